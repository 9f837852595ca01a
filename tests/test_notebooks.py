"""`reportgen.analyse`, with jobs as dicts and data as DataFrames."""

import copy
import dataclasses
import datetime
import json
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib.figure import Figure

import reportgen
from reportgen import InputError, analyse
from reportgen.dossier.verify import verify
from tests.cli.test_commands import modules_loaded_by
from tests.fleet.tables import AS_OF, TABLES
from tests.helpers import ROOT, pdf_text

DATA = ROOT / "configs/data"
COLUMNS = {"Hours": [1.234, 2.345, 3.456, 4.567, 5.678, 7.125], "Failed": [True, True, False, True, True, False]}


def job_with(data, **keys):
    return {"datasets": [{"data": data, **keys}]}


def but_the_source(results):
    return results.to_dict()["datasets"][0] | {"source": None, "name": None}


@pytest.mark.slow
def test_the_typed_results_are_the_jsons(example):
    results = analyse(ROOT / "configs/suspended-test.yaml")
    stored = json.loads(example("suspended-test")[1].read_bytes())
    assert (
        results.to_dict() == stored == json.loads(json.dumps(dataclasses.asdict(results), default=str, allow_nan=False))
    )
    assert type(results.datasets[0].fit.shape.value) is float
    with pytest.raises(dataclasses.FrozenInstanceError):
        results.verdict = "met"


@pytest.mark.slow
@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv, lambda path: pd.read_csv(path).to_dict("list")])
@pytest.mark.parametrize("name", ["suspended-test.csv", "fleet-warranty.csv"])
def test_a_frame_gives_what_its_file_gives(read, name):
    from_the_file = analyse({"datasets": [{"file": DATA / name}]})
    assert but_the_source(analyse(job_with(read(DATA / name)))) == but_the_source(from_the_file)


@pytest.mark.parametrize(
    ("data", "keys"),
    [
        (pd.DataFrame(COLUMNS), {"decimal": ","}),
        (pd.DataFrame(COLUMNS).set_index("Hours"), {}),
        (pd.DataFrame(COLUMNS, index=[9, 7, 5, 3, 1, 0]).convert_dtypes(), {}),
        (pd.DataFrame(COLUMNS).set_axis([0, 1], axis=1), {"columns": {"time": 1, "status": 2}, "failed": [True]}),
        (COLUMNS | {"Hours": pd.to_timedelta(COLUMNS["Hours"], unit="h").to_numpy()}, {}),
        (pl.DataFrame({"start": COLUMNS["Hours"], "end": [1.234, 2.345, None, 4.567, 5.678, np.nan]}), {}),
    ],
)
def test_typed_values_keep_their_meaning(data, keys):
    expected = reportgen.fit(reportgen.LifeData([1.234, 2.345, 4.567, 5.678], [3.456, 7.125]))
    assert reportgen.fit(reportgen.read_data(data, **keys)).scale.value == pytest.approx(expected.scale.value)


def test_a_missing_date_means_that_the_unit_still_runs():
    dates = {"Installed": ["2024-01-01"] * 3, "Removed": ["2024-01-11", None, "2024-01-21"]}
    frame = pd.DataFrame(dates).apply(pd.to_datetime)
    (found,) = analyse(job_with(frame, as_of=datetime.date(2024, 1, 31))).datasets
    assert (found.failures, found.suspensions, found.oldest, found.unit) == (2, 1, 30, "days")


@pytest.mark.slow
@pytest.mark.parametrize(
    "as_frame", [pd.DataFrame, lambda columns: pl.DataFrame({k: list(v) for k, v in columns.items()})]
)
def test_ages_allow_for_time_zones_and_the_change_to_summer_time(as_frame):
    installed = pd.Series(pd.to_datetime(["2025-03-29 20:00"] * 3)).dt.tz_localize("Europe/Berlin")
    failed = installed + pd.to_timedelta([12, 20, 26], unit="h")
    for zone in "Europe/Berlin", "America/Los_Angeles":
        data = as_frame({"Installed": installed, "Failed": failed.dt.tz_convert(zone)})
        summary = analyse(job_with(data, unit="hours", all_failed=True)).datasets[0].summary
        assert [summary.min, summary.median, summary.max] == pytest.approx([12, 20, 26])


def test_the_counts_that_pandas_leaves_unnamed_are_not_taken_for_a_row_or_passed_over():
    counts = (
        pd.DataFrame({"Hours": [1, 1, 2, 3, 3, 3, 9, 9], "Status": [*"FFFFFFSS"]}).groupby(["Hours", "Status"]).size()
    )
    assert reportgen.read_data(counts.reset_index(), columns={"count": "column 0"}).units == 8
    assert "unused-column" in [row["code"] for row in analyse(job_with(counts.reset_index())).table("warnings")]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (job_with({"time": [1, np.nan, 3], "status": [*"FFS"]}), r"job\['datasets'\]\[0\]\['data'\]: row 2: .*missing"),
        (job_with({"time": [1, None, 3]}), "row 2: the value is missing"),
        (job_with({"time": [1, 2, 3], "status": [1, 0, 1]}), "which value means a failure"),
        (job_with({"time": [1, 2], "status": ["F"]}), "'time' has 2 values, but 'status' has 1"),
        (job_with({"time": pd.Series([1, 2]), "status": pd.Series([*"FS"], [1, 0])}), "different indexes"),
        (job_with(pd.DataFrame({500: [1, 2]})), "numbers in place of names"),
        (job_with({"time": [[1, 2]]}), "several values in one cell"),
        (job_with({"time": 5}), "not a list of values"),
        (job_with("lives.csv"), "name a data file under `file`"),
        (job_with(COLUMNS, file="lives.csv"), "both `data` and `file`"),
        (job_with(COLUMNS, model="wiebull"), r"\[0\]\['model'\]: .*Write 'weibull'"),
        ({"data": COLUMNS}, "Only in Python can a data set have"),
    ],
)
def test_bad_input_says_where_it_is(job, words):
    with pytest.raises(InputError, match=words):
        analyse(job)


def test_a_row_with_no_value_is_counted():
    (found,) = analyse(job_with({name: [*values, None] for name, values in COLUMNS.items()})).datasets
    assert (found.units, found.warnings[0].code) == (6, "rows-left-out")


def test_a_dict_may_extend_a_file_and_hold_arrays_and_is_not_changed(write):
    shared = write("site.yaml", "organisation: Works\nconfidence: 90")
    job = {
        "extends": shared,
        "mission_times": (np.float64(2), 3),
        "datasets": [{"data": COLUMNS}, {"failures": range(1, 5)}],
    }
    before = copy.deepcopy(job)
    results = analyse(job)
    assert (results.organisation, results.confidence, results.datasets[1].failures, job) == ("Works", 0.9, 4, before)


def test_a_fleet_from_two_frames_is_analysed_one_part_at_a_time():
    frames = {name: {"data": pd.DataFrame(rows, columns=header)} for name, (header, *rows) in TABLES.items()}
    job = {"for_each": "Part", "unit": "months", "datasets": [{**frames, "as_of": AS_OF, "warranty": 24}]}
    with pytest.raises(InputError, match="`part` set to one of 'A' or 'B'"):
        analyse(job)
    results = analyse(job, part="A")
    assert sum(row["units"] for row in results.table("cohorts")) == sum(
        row[2] for row in TABLES["shipments"] if row[0] == "A"
    )


def test_a_notebook_shows_the_answer_its_warnings_and_the_users_text_as_text():
    results = analyse({"title": "<script>$x$", "mission_times": [2], **job_with(COLUMNS, name="<i>")})
    page = results._repr_html_()
    assert (results.decision in page, "With only 4 failures" in page, "<script>" in page) == (True, True, False)
    assert "&lt;i&gt;" in results.table("reliability")._repr_html_()
    assert pd.DataFrame(results.table("reliability"))["value"][0] == results.datasets[0].missions[0].reliability.value
    figure = results.figure("probability-plot")
    assert (isinstance(figure, Figure), figure._repr_png_()[:4]) == (True, b"\x89PNG")
    assert (results.table("forecast"), len(repr(results)) < 200) == ([], True)
    with pytest.raises(KeyError, match="Write 'reliability'"):
        results.table("reliabilty")
    with pytest.raises(KeyError, match="Its figures are probability-plot"):
        results.figure("forecast")


@pytest.mark.slow
def test_a_dossier_made_from_a_frame_verifies(tmp_path):
    results = analyse({"template": "dossier", **job_with(pd.DataFrame(COLUMNS))})
    pdf = results.save(tmp_path / "new/report.PDF")
    assert (verify(pdf).status, "a data frame" in pdf_text(pdf)) == (0, True)
    assert json.loads(results.save(tmp_path / "report.json").read_bytes()) == results.to_dict()
    with pytest.raises(ValueError, match=r"must end in \.pdf"):
        results.save(tmp_path / "report.docx")


@pytest.mark.slow
def test_neither_pandas_nor_apprise_is_needed(write, tmp_path):
    job = write("job.yaml", "datasets: [{failures: [1, 2]}]")
    loaded = modules_loaded_by("build", job, "--format", "xlsx", "--digest", "--out", tmp_path)
    assert ("xlsxwriter" in loaded, loaded & {"pandas", "polars", "apprise"}) == (True, set())


@pytest.mark.slow
def test_the_examples_in_the_manual_print_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    page = (ROOT / "docs/notebooks.md").read_text("utf-8")
    examples = re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", page, re.DOTALL)
    assert len(examples) > 4
    names = {}
    for code, printed in examples:
        exec(code, names)
        assert capsys.readouterr().out == printed
