"""Repaired systems, against R and direct calculations."""

import json
import re

import numpy as np
import pytest
from scipy import optimize, stats

import reportgen
from reportgen.batch.changes import changes_between
from reportgen.dossier.verify import verify
from tests.forked import run_forked
from tests.helpers import ROOT, analysed, codes, page_of, results_of
from tests.references import REPAIRS, answers_for, names_in

TRENDS = dict.fromkeys(["engine-cylinders", "halfbeak", "uneven-fleet"], "worsening")
TRENDS |= dict.fromkeys(["growth-test", "one-prototype"], "improving")


def log(write, *systems):
    """Each system is the ages of its repairs, and last its end."""
    rows = [
        f"M{at},{age},{'repair' if left else 'end'}"
        for at, ages in enumerate(systems)
        for left, age in zip(range(len(ages))[::-1], ages, strict=True)
    ]
    return write("log.csv", "\n".join(["System,Hours,Event", *rows]))


def check(found, wanted):
    assert (found["systems"], found["events"]) == (wanted["systems"], wanted["repairs"])
    by_time = {own["time"]: own for own in found["mean"]}
    for known in (own for own in wanted["mcf"] if own["age"] in by_time):
        own = by_time[known["age"]]
        assert (own["watched"], own["repairs"]["value"]) == (known["at_risk"], pytest.approx(known["mean"], rel=1e-6))
        assert own["repairs"]["se"] == (pytest.approx(known["se"], rel=1e-6) if "se" in known else None)
    law = found["power_law"]
    figures = law["shape"]["value"], law["scale"]["value"], law["loglik"]
    assert figures == pytest.approx([wanted["power_law"][key] for key in ("shape", "scale", "loglik")], rel=1e-6)


@pytest.mark.parametrize("name", names_in(REPAIRS))
def test_logs_agree_with_r(tmp_path, name):
    wanted = answers_for(name, REPAIRS)
    times = [own["age"] for own in wanted["mcf"]]
    found = analysed(tmp_path, wanted["path"], repeats="repair", mission_times=times)
    repairs, trend = found["repairs"], found["repairs"]["trend"]
    check(repairs, wanted)
    for group in found["groups"]:
        check(group["repairs"], wanted["groups"][group["name"]])
    test = wanted["robust_laplace" if trend["robust"] else "laplace"]
    assert (trend["statistic"], trend["p_value"]) == pytest.approx((test["statistic"], test["p"]), rel=1e-5)
    assert (found["outcome"], trend["verdict"]) == ("repairs", TRENDS.get(name, "none-shown"))
    if "mtbf_at_end" in wanted["power_law"]:
        assert repairs["mtbf"]["value"] == pytest.approx(wanted["power_law"]["mtbf_at_end"], rel=1e-6)
    shape = repairs["power_law"]["shape"]
    if name in ("halfbeak", "growth-test", "one-prototype"):
        events = wanted["repairs"]
        pivots = stats.chi2.interval(0.95, 2 * (events - wanted.get("systems_ending_at_a_repair", 0)))
        exact = wanted["power_law"].get("shape_exact_bounds") or np.array(pivots) * shape["value"] / (2 * events)
        assert [shape["lower"], shape["upper"]] == pytest.approx(exact, rel=1e-5)
    if name in ("braking-grids", "five-pumps"):
        assert [shape["lower"], shape["upper"]] == pytest.approx(wanted["power_law"]["shape_bounds"], rel=1e-5)
    assert ("power-law-misfit" in codes(found)) == (name in ("halfbeak", "engine-cylinders"))
    assert [own["p_value"] < 0.05 for own in repairs["differences"]] == [True] * (name == "braking-grids")


def test_late_entry_by_hand(tmp_path, write):
    file = write(
        "log.csv",
        "System,Hours,Event,Entry\na,2,repair,0\na,6,repair,0\na,7,end,0\nb,6,repair,4\nb,9,repair,4\nb,10,end,4",
    )
    found = analysed(tmp_path, file, repeats="repair", mission_times=[3, 6, 10, 11])["repairs"]
    assert [own["repairs"]["value"] for own in found["mean"]] == [1, 2, 3, None]

    def cost(parameters):
        shape, scale = np.exp(parameters)
        mean = (np.array([7, 10, 4]) / scale) ** shape
        return mean @ [1, 1, -1] - np.log(shape / scale * (np.array([2, 6, 6, 9]) / scale) ** (shape - 1)).sum()

    best = optimize.minimize(cost, [0, 1])
    law = found["power_law"]
    assert [law["shape"]["value"], law["scale"]["value"], law["loglik"]] == pytest.approx(
        [*np.exp(best.x), -best.fun], rel=1e-4
    )
    assert found["trend"]["statistic"] == pytest.approx((-1.5 + 2.5 - 1 + 2) / np.sqrt((2 * 49 + 2 * 36) / 12))


def test_the_mean_since_new_is_not_given_where_nobody_watched(tmp_path, write):
    file = write("log.csv", "System,Hours,Event,Entry\na,12,repair,10\na,16,repair,10\na,18,repair,10\na,20,end,10")
    found = analysed(tmp_path, file, repeats="repair", mission_times=[15])
    assert (found["repairs"]["mean"][0]["repairs"]["value"], "ages-unwatched" in codes(found)) == (None, True)


def test_a_well_known_steady_rate_has_poissons_forecast(tmp_path, write):
    steady = [[*(np.arange(100) + (at + 0.5) / 200) * 10, 1000] for at in range(200)]
    forecast = {"horizons": [5], "cost_per_failure": 3}
    found = analysed(tmp_path, log(write, *steady), repeats="repair", forecast=forecast)
    (row,), mtbf = found["forecast"], found["repairs"]["mtbf"]
    assert list(row["failures"].values()) == pytest.approx([100, *stats.poisson.interval(0.95, 100)], abs=1.01)
    assert (row["cost"]["upper"], mtbf["value"]) == (3 * row["failures"]["upper"], pytest.approx(10, rel=1e-3))
    assert mtbf["upper"] / mtbf["lower"] == pytest.approx(np.exp(2 * 1.96 * np.sqrt(2 / 20_000)), rel=1e-3)


def test_a_system_that_stands_out_is_set_against_the_others(tmp_path, write):
    found = analysed(tmp_path, log(write, [*range(5, 100, 5), 100], *[[30, 70, 100]] * 9), repeats="repair")["repairs"]
    (own,) = found["most_frequent"]
    assert (own["system"], own["repairs"], own["expected"]) == ("M0", 19, pytest.approx(2))
    assert own["p_value"] == pytest.approx(10 * stats.binom.sf(18, 37, 0.1))


@pytest.mark.parametrize(
    "systems", [[[9]], [[9], [4]], [[3, 9]], [[0, 0, 2, 5, 9]], [[9, 9, 9, 9]], [[1, 2, 3, 9], [0]]], ids=str
)
def test_too_little_gives_a_page_that_says_so(tmp_path, write, systems):
    found = analysed(tmp_path, log(write, *systems), repeats="repair", mission_times=[5], forecast={"horizons": [1]})
    assert bool(found["forecast"]) == ("no-power-law" not in codes(found)) == (len(set(systems[0])) > 3)
    assert found["repairs"]["trend"] == {"verdict": "none-shown", "p_value": None, "statistic": None, "robust": None}
    assert not re.search(r"\b(nan|None|inf)\b", page_of(tmp_path / "job.yaml"))


@pytest.mark.slow
def test_a_dossier_beside_lives_verifies(write, tmp_path):
    repairs = {"file": str(ROOT / "configs/data/repaired-systems.csv"), "repeats": "repair", "where": {"Site": "Coast"}}
    repairs |= {"columns": {"serial": "Compressor"}}
    job = {
        "template": "dossier",
        "unit": "hours",
        "datasets": [repairs | {"forecast": {"horizons": [99]}}, {"suspensions": [5]}],
    }
    pdf, _ = reportgen.build(write("job.yaml", json.dumps(job)), tmp_path)
    assert verify(pdf).differences == []
    assert "12 systems, 99 repairs" in run_forked("check", tmp_path / "job.yaml").stdout


def test_a_trend_that_sets_in_asks_for_attention(write):
    def results(*ages):
        log(write, ages)
        return results_of(write("job.yaml", "datasets: [{file: log.csv, repeats: repair}]"))

    changes = changes_between(results(10, 30, 50, 70, 80), results(10, 30, 50, 70, *range(81, 100), 100))
    assert [(own.kind, own.text) for own in changes if own.is_urgent] == [
        ("verdict", "Trend: worsening (was none shown).")
    ]


def test_retired_systems_count_in_the_fit_and_not_in_the_forecast(tmp_path, write):
    def with_retired(number):
        file = log(write, *[[300, 600, 800, 1000]] * 4)
        write("log.csv", file.read_text().replace(",end", ",Scrapped", number))
        return analysed(tmp_path, file, repeats="repair", forecast={"horizons": [500, 2000]})

    every, half, none = map(with_retired, (0, 2, 4))
    assert every["repairs"]["power_law"] == half["repairs"]["power_law"] == none["repairs"]["power_law"]
    shape = every["repairs"]["power_law"]["shape"]["value"]
    assert half["forecast"][0]["failures"]["value"] == pytest.approx(2 * 3 * (1.5**shape - 1))
    assert half["forecast"][0]["running_units"] == 2
    assert half["repairs"]["mtbf"]["value"] == pytest.approx(1000 / (3 * shape))
    assert (none["repairs"]["retired"], none["repairs"]["mtbf"], none["forecast"]) == (4, None, [])
    assert ["long-forecast" in codes(own) for own in (half, none)] == [True, False]


def test_no_figure_is_credited_to_a_power_law_that_was_not_fitted(write):
    write("log.csv", "System,Hours,Event\nA,1200,repair\nA,4000,end\nB,3500,end\n")
    text = page_of(write("job.yaml", "mission_times: [10000]\ndatasets: [{file: log.csv, repeats: repair}]"))
    assert ("MCF at 10,000 hours" in text, "comes from the power-law NHPP" in text) == (True, False)
