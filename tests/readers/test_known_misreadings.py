"""The simulated inputs in faults/ are read rightly, at once or by following the first piece of advice."""

import csv
import datetime
import io
import json
import re

import pytest
import yaml
from pytest import approx

import reportgen
from reportgen.cli.starter import starter_job
from reportgen.dossier.verify import verify
from tests.helpers import ROOT, analysed, page_of, results_of
from tests.readers.books import book
from tests.readers.helpers import outcome

FAULTS = ROOT / "tests/readers/faults"


def settings_of(name):
    job = yaml.safe_load((FAULTS / name).with_name("job.yaml").read_text("utf-8"))
    return {key: value for key, value in job["datasets"][0].items() if key != "file"}


def read(name, *advice, **settings):
    return outcome((FAULTS / name).read_bytes(), *advice, **settings)


def after_the_first_advice(name, **settings):
    found = read(name, read(name, **settings).choices[0][0].replace("USE", "180"), **settings)
    assert not found.text
    return found.loaded


@pytest.mark.parametrize(
    ("name", "units", "failures", "weibull"),
    [
        ("tmin-tmax-silent/data.csv", 60, 22, (2.201, 848.8)),
        ("semicolon-in-text/data.csv", 12, 12, None),
        ("semicolon-in-text/refused.csv", 6, 6, None),
        ("lot-table/data.csv", 231, 1, None),
        ("lot-table/slash.csv", 231, 0, None),
        ("nevada-common-layouts/data.csv", 20_100, 346, (1.333, 52.17)),
        ("nevada-common-layouts/wide.csv", 20_100, 346, (1.333, 52.17)),
        ("prose-above-a-column/data.csv", 12, 12, (6.675, 83.01)),
        ("count-headers-not-known/data.csv", 2772, 24, None),
        ("count-headers-not-known/group.csv", 46, 6, None),
    ],
)
def test_read_with_no_setting(name, units, failures, weibull):
    for found in read(name), read(name, **settings_of(name)):
        lives = found.loaded.lives
        assert (found.text, lives.units, lives.failures) == ("", units, failures)
    if weibull:
        fit = reportgen.fit(lives, bounds="fisher")
        assert (fit.shape.value, fit.scale.value) == approx(weibull, rel=5e-4)


def test_the_hours_are_read_and_not_the_fault_codes():
    assert read("semicolon-in-text/data.csv").lives.startswith("86.2F 169.8F")


def test_a_reject_failed_at_some_time_during_the_test():
    assert read("lot-table/data.csv").lives == "0-1000 1000Sx230"


@pytest.mark.parametrize(
    ("folder", "kind", "code"),
    [
        ("readouts-as-units", "read-outs of the same units", "repeated-unit"),
        ("system-column-not-recognised", "a repair log", "repeated-unit"),
        ("many-stress-levels-pooled", "life data at several levels of stress", "unused-column"),
    ],
)
def test_a_false_met_is_a_doubt_that_says_what_the_file_looks_like(tmp_path, folder, kind, code):
    (path,) = reportgen.build(FAULTS / folder / "job.yaml", tmp_path, ["json"])
    (requirement,) = json.loads(path.read_text("utf-8"))["datasets"][0]["requirements"]
    assert (requirement["verdict"], code in requirement["doubts"]) == ("not-shown", True)
    assert read(f"{folder}/data.csv").text.startswith(f"The file looks like {kind}: ")


def test_readouts_are_eight_units(tmp_path):
    advice = yaml.safe_load(read("readouts-as-units/data.csv").choices[0][0])
    asked = [{"reliability": 0.9, "at": 2000, "confidence": 0.9}]
    found = analysed(tmp_path, FAULTS / "readouts-as-units/data.csv", requirements=asked, **advice)
    assert (found["units"], found["requirements"][0]["bound"]) == (8, approx(0.1 ** (1 / 8)))


@pytest.mark.parametrize("name", ["data.csv", "numbered.csv"])
def test_repair_times_are_the_histories_of_six_systems(name):
    histories = after_the_first_advice(f"system-column-not-recognised/{name}").histories
    assert (histories.systems, histories.events, round(histories.end.sum() / 42)) == (6, 42, 158)


def test_many_levels_become_a_stress():
    assert after_the_first_advice("many-stress-levels-pooled/data.csv").sample.has_fitted_acceleration


def test_claim_numbers_are_not_dates(tmp_path):
    (path,) = reportgen.build(FAULTS / "claim-number-as-date/job.yaml", tmp_path, ["json"])
    found = json.loads(path.read_text("utf-8"))["datasets"][0]
    assert (found["failures"], found["requirements"][0]["verdict"]) == (39, "not-met")


def test_a_log_without_names_is_asked_about():
    settings = settings_of("log-without-system/log.csv")
    assert "several systems" in read("log-without-system/log.csv", **settings).text
    settings["columns"] |= yaml.safe_load(read("log-without-system/log.csv", **settings).choices[0][0])["columns"]
    named = read("log-without-system/log2.csv", **settings_of("log-without-system/log.csv"))
    assert read("log-without-system/log.csv", **settings).lives == named.lives


def test_a_space_in_a_list_parts_values():
    lives = after_the_first_advice("list-joins-numbers/data.csv", layout="list").lives
    assert (lives.units, lives.oldest) == (13, 731)


def test_a_kind_with_no_analysis_is_named_and_init_still_writes_a_job(tmp_path):
    found = read(name := "degradation-read-as-lives/destructive.csv")
    assert (found.lives, found.choices) == (None, [()])
    assert re.search("the file looks like degradation measurements.*cannot be analysed yet", found.text)
    text, _ = starter_job(FAULTS / name, tmp_path, {})
    assert "# OPEN: on line 1, the file looks like" in text
    assert yaml.safe_load(text)["datasets"][0]["file"].endswith(name)


def test_degradation_measurements_are_offered_their_settings():
    name = "degradation-read-as-lives/data.csv"
    choice = "columns: {serial: 'Unit', time: 'Hours'}\ndegradation: {measurement: 'Percent drift', limit: LIMIT}"
    for found in read(name), read(name, **settings_of(name)):
        assert (found.lives, found.choices) == (None, [(choice,)])
        assert "the file looks like degradation measurements" in found.text


def test_counts_of_failures_are_offered_as_exposure(tmp_path):
    found = read("failure-counts-as-lives/data.csv")
    assert (found.lives, found.choices[0][0]) == (None, "columns: {exposure: 'Calendar days', failures: 'Failures'}")
    columns = {"exposure": "Calendar days", "failures": "Failures"}
    results = analysed(tmp_path, FAULTS / "failure-counts-as-lives/data.csv", columns=columns)
    assert (results["failures"], results["constant_rate"]["exposure"]) == (204, 73_139)


def test_row_numbers_are_not_systems(tmp_path):
    found = analysed(tmp_path, FAULTS / "growth-row-numbers/data.csv", repeats="repair")["repairs"]
    assert (found["systems"], found["power_law"]["shape"]["value"]) == (1, approx(0.4934, abs=1e-4))


def test_a_row_for_each_system():
    histories = "0-900:120,410 0-870: 0-905:55,300,620,815 0-760:480 0-880:210,700"
    assert read("row-per-system/data.csv", repeats="repair").lives == histories
    assert after_the_first_advice("row-per-system/data.csv").histories.events == 9


def test_a_repair_time_is_not_a_temperature():
    assert "stresses" not in read("tempo-taken-for-temperature/data.csv").text
    assert after_the_first_advice("tempo-taken-for-temperature/data.csv").lives.units == 30


def test_units_can_be_read():
    assert read("unit-words/dash.csv").loaded.unit == "cycles"
    page = page_of(FAULTS / "unit-words/job.yaml")
    assert "10.32 × 100 hours" in page
    assert not re.search(r"\d 100 hours", page)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["row-per-system/data.csv", "lot-table/slash.csv", "nevada-common-layouts/data.csv"])
def test_a_job_from_init_builds_a_dossier_that_verifies(write, tmp_path, name):
    text, _ = starter_job(FAULTS / name, tmp_path, settings_of(name) | {"template": "dossier"})
    job = write("job.yaml", text.replace("# template: dossier", "template: dossier"))
    (pdf,) = reportgen.build(job, tmp_path, ["pdf"])
    assert (verify(pdf).differences, verify(pdf).notes) == ([], [])
    assert results_of(job)["datasets"][0]["source"]["reading"]["rows"] in (3, 4, 5)


def saved_in_other_ways(rows):
    def as_text(separator, decimal=".", **options):
        cells = [[re.sub(r"^(\d+)\.(\d+)$", rf"\1{decimal}\2", cell) for cell in row] for row in rows]
        csv.writer(text := io.StringIO(), delimiter=separator, **options).writerows(cells)
        return text.getvalue()

    def typed(cell):
        if re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", cell):
            return datetime.datetime.fromisoformat(cell)
        return float(cell) if re.fullmatch(r"[\d.]+", cell) else cell

    yield as_text(";", ",").encode("cp1252")
    yield as_text("\t").encode("utf-16")
    yield as_text(",", quoting=csv.QUOTE_ALL).encode("utf-8-sig")
    yield ("Export of the lab\n\n" + as_text("|")).encode()
    yield from (book(kind, [list(map(typed, row)) for row in rows]) for kind in ("xlsx", "ods"))


TABLES = [
    path.relative_to(FAULTS).as_posix()
    for path in sorted(FAULTS.glob("*/*.csv"))
    if path.parent.name not in ("list-joins-numbers", "prose-above-a-column", "claim-number-as-date")
]


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES)
def test_the_same_however_the_table_is_saved(name):
    settings = settings_of(name)
    first = read(name, **settings)
    for content in saved_in_other_ways(list(csv.reader((FAULTS / name).read_text("utf-8").splitlines()))):
        found = outcome(content, **settings)
        assert (found.lives, found.choices) == (first.lives, first.choices)
        assert ("looks like" in found.text) == ("looks like" in first.text)
