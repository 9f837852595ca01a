"""The flat tables hold the JSON's numbers, and say which of them the report stands by."""

import csv
import datetime
import io
import json
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest

import reportgen
from reportgen.tables import workbook
from reportgen.tables.catalogue import layouts, tables_of
from reportgen.tables.columns import Table, added_column
from reportgen.tables.files import table_files
from tests.forked import run_forked
from tests.helpers import EXAMPLES, ROOT, weibull_sample

OFFICE = shutil.which("soffice")


def sheets_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {sheet.title: [[cell.value for cell in row] for row in sheet.rows] for sheet in book}


def rows_in(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def numbers_in(value):
    if isinstance(value, dict | list):
        return {
            number for item in (value.values() if isinstance(value, dict) else value) for number in numbers_in(item)
        }
    return {value} if isinstance(value, int | float) else set()


@pytest.mark.slow
@pytest.mark.parametrize("job", EXAMPLES, ids=lambda job: job.stem)
def test_every_number_equals_the_jsons_in_both_formats(job, example):
    results = json.loads(example(job.stem)[1].read_bytes())
    tables = tables_of({"x": results})
    files = table_files(tables, ["xlsx", "csv"])
    sheets, known = sheets_of(files["xlsx"]), numbers_in(results)
    assert list(sheets) == [*(table.name for table in tables), "about"]
    for table in tables:
        header, *lines = rows_in(files[f"tables/{table.name}.csv"])
        assert (header[:3], header, len(set(header))) == (
            ["job", "dataset", "group"],
            sheets[table.name][0],
            len(header),
        )
        for line, cells in zip(lines, sheets[table.name][1:], strict=True):
            for column, text, cell in zip(table.columns, line, cells, strict=True):
                if text and column.kind in ("number", "integer"):
                    assert (float(text), cell in known) == (cell, True)
                elif text and column.kind == "date":
                    assert datetime.datetime.fromisoformat(text) == cell


@pytest.mark.slow
def test_each_number_is_in_its_place(example):
    results = json.loads(example("two-suppliers")[1].read_bytes())
    by_name = {table.name: table for table in tables_of({"x": results})}

    def columns(name, *keys):
        return [[row[by_name[name].header.index(key)] for key in keys] for row in by_name[name].rows]

    sets = results["datasets"]
    assert columns("datasets", "dataset", "units", "failures", "model") == [
        [each[key] for key in ("name", "units", "failures", "model")] for each in sets
    ]
    assert columns("reliability", "time", "value", "lower", "upper") == [
        [row["time"], *row["reliability"].values()] for each in sets for row in each["missions"] + each["warranties"]
    ]
    keys = "name", "verdict", "target", "estimate", "bound"
    assert columns("requirements", *keys) == [
        [row[key] for key in keys] for each in sets for row in each["requirements"]
    ]
    assert columns("parameters", "parameter", "value", "lower", "upper", "se") == [
        [name, *each["fit"][name].values()] for each in sets for name in ("shape", "scale")
    ]


def test_every_column_is_explained_by_its_own_sentence():
    for layout in layouts().values():
        assert [column.name for column in layout.columns if not column.description.endswith(".")] == []
        meanings = [column.description for column in layout.columns if not column.name.startswith("stress_")]
        assert len(set(meanings)) == len(meanings), layout.name


def test_the_fallback_model_replaces_a_rejected_one_as_it_does_on_the_pages():
    results = reportgen.analyse({"mission_times": [400], "datasets": [{"file": ROOT / "configs/data/not-weibull.csv"}]})
    better, (row,) = results.datasets[0].better_model, results.table("reliability")
    assert (row["model"], row["value"], row["model_rejected"]) == (
        better.model,
        better.missions[0].reliability.value,
        False,
    )
    flags = {(row["model"], row["in_use"], row["model_rejected"]) for row in results.table("parameters")}
    assert flags == {("weibull", False, True), (better.model, True, False)}
    without = results.to_dict()
    without["datasets"][0]["better_model"] = None
    table = layouts()["reliability"].table([("x", without)])
    assert table.rows[0][table.header.index("model_rejected")] is True


@pytest.mark.slow
@pytest.mark.parametrize(("scale", "primary"), [(100, [None]), (10, ["A", "B"])])
def test_the_primary_rows_count_each_unit_once(scale, primary):
    times = [*weibull_sample(1, 20).start, *weibull_sample(1, 20, scale=scale).start]
    data = {"time": times, "group": ["A"] * 20 + ["B"] * 20, "mode": ["seal", "wear"] * 20}
    results = reportgen.analyse({"datasets": [{"data": data}]})
    rows = [row for row in results.table("datasets") if row["primary"]]
    assert ([row["group"] for row in rows], sum(row["units"] for row in rows)) == (primary, 40)
    assert {row["mode"] for row in results.table("modes")} == {"seal", "wear"}


def table_of(kind, *values):
    return Table("t", "A test.", [added_column("x", kind, "A value.")], [[value] for value in values])


def test_text_stays_text():
    texts = ["=1+1", "+cmd|x", "@SUM(A1)", "\t=2", "#N/A", "007", "a\rb", "α\x01", "<r><&</r>", "x" * 40_000]
    files = table_files([table_of("text", *texts)], ["xlsx", "csv"])
    assert files["tables/t.csv"].startswith(b"\xef\xbb\xbf")
    assert [text for (text,) in rows_in(files["tables/t.csv"])[1:8]] == [
        *("'=1+1", "'+cmd|x", "'@SUM(A1)", "'=2", "#N/A", "007", "a\nb")
    ]
    cells = [cell for (cell,) in openpyxl.load_workbook(io.BytesIO(files["xlsx"]))["t"].rows][1:]
    assert ({cell.data_type for cell in cells}, [cell.value for cell in cells[:6]]) == ({"s"}, texts[:6])
    assert cells[-2].value.strip() == texts[-2]
    assert (len(cells[-1].value), cells[-1].value.endswith("The CSV file has all of it.]")) == (32_767, True)


def test_a_table_too_long_for_a_worksheet_is_split(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 2)
    sheets = sheets_of(workbook.as_workbook([table_of("integer", 1, 2, 3, 4, 5)]))
    assert [sheets[name] for name in ("t", "t_2", "t_3")] == [[["x"], [1], [2]], [["x"], [3], [4]], [["x"], [5]]]
    assert ["t_2", None, "table", "A test. This worksheet has rows 3 to 4 of 5."] in sheets["about"]


@pytest.mark.skipif(not OFFICE, reason="LibreOffice is not installed")
def test_libreoffice_opens_the_workbook_and_shows_sensible_digits(tmp_path):
    tables = [
        table_of("number", 0.95, 0.853412, 0.9999624, 3.2e-7, 12345.678, 0.1 + 0.2),
        replace(table_of("text", "=1+1", "_x0041_"), name="u"),
    ]
    (tmp_path / "book.xlsx").write_bytes(workbook.as_workbook(tables))
    as_shown = "csv:Text - txt - csv (StarCalc):9,34,76,1,,1033,false,true,true,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", as_shown, "book.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    shown = [(tmp_path / f"book-{name}.csv").read_text("utf-8").split()[1:] for name in "tu"]
    assert shown == [["0.9500", "0.8534", "0.999962", "3.20E-7", "12,345.7", "0.3000"], ["=1+1", "_x0041_"]]


@pytest.mark.slow
def test_the_digests_tables_have_every_job_its_status_and_its_history(write, tmp_path):
    def night(**lives):
        for name, times in lives.items():
            write(f"jobs/{name}.yaml", f"mission_times: [2]\ndatasets: [{{failures: {times}}}]")
        run_forked("build", "jobs", "--format", "csv", "--digest", cwd=tmp_path)

    def table(name, *keys):
        header, *rows = rows_in((tmp_path / f"build/{name}.csv").read_bytes())
        return [[row[header.index(key)] for key in keys] for row in rows] if keys else rows

    night(a=[1, 2, 4], b=[3, 5, 9])
    night(a=[1, 2, 4, 7], b="[oops]")
    assert table("digest.tables/reliability") == table("a.tables/reliability") + table("b.tables/reliability")
    assert table("digest.tables/status", "job", "status", "stale") == [
        ["b", "failed", "true"],
        ["a", "changed", "false"],
    ]
    assert table("digest.tables/history", "job", "failures") == [["a", "3"], ["a", "4"], ["b", "3"]]
    book = openpyxl.load_workbook(tmp_path / "build/digest.xlsx")
    assert set(book.sheetnames) == {"about", *(path.stem for path in (tmp_path / "build/digest.tables").iterdir())}
    assert all(sheet.freeze_panes.endswith("2") for sheet in book)
