"""A query's values reach the analysis as the database holds them."""

import contextlib
import datetime
import json
import sqlite3

import pytest
from pytest import approx

from reportgen import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.sources.query import QueryTable
from tests.fleet.tables import TABLES, stored, write_job
from tests.forked import run_forked
from tests.helpers import codes, results_of


@pytest.fixture
def url(postgres):
    return postgres.render_as_string(hide_password=False)


@pytest.fixture
def sqlite(here):
    with contextlib.closing(sqlite3.connect(here / "empty.db")) as database:
        database.execute("CREATE TABLE nothing_in_it (x)")
    return "empty.db"


def queried(folder, database, query, **keys):
    (folder / "job.yaml").write_text(json.dumps({"datasets": [{"database": database, "query": query, **keys}]}))
    return results_of(folder / "job.yaml")["datasets"][0]


@pytest.mark.slow
@pytest.mark.parametrize("decimal", [",", ".", None])
def test_a_typed_quantity_is_the_same_under_any_decimal_mark(here, url, decimal):
    shipments = """SELECT "Ship date", "Qty"::numeric(13, 3) AS "Qty" FROM shipments WHERE "Part" = 'A'"""
    sources = {
        "shipments": {"database": url, "query": shipments},
        "claims": {"database": url, "query": "SELECT * FROM claims", "where": {"Part": "A"}},
    }
    found = results_of(write_job(here, sources, {"decimal": decimal}))["datasets"][0]
    assert found["units"] == sum(int(row[-1]) for row in TABLES["shipments"][1:] if row[0] == "A")


def test_typed_numbers_stay_right_beside_text_with_decimal_commas(here, url):
    query = """SELECT hours::numeric(9, 3) AS "Hours", entry AS "Entry", size AS "Size", 'S' AS "Status"
        FROM (VALUES (1.5, '0,5', 2.5), (7.25, '0', 2.5), (99, '0', 3.5)) AS lives (hours, entry, size)"""
    for decimal in ",", None:
        found = queried(here, url, query, decimal=decimal, where={"Size": "2.5"})
        assert (found["units"], found["oldest"]) == (2, 7.25)


def test_a_number_names_its_part_as_the_database_has_it(here, url):
    query = """SELECT size AS "Size", 1.500 AS "Hours", 'S' AS "Status" FROM (VALUES (2.5), (3.5)) AS sizes (size)"""
    job = {"for_each": "Size", "datasets": [{"database": url, "query": query, "decimal": ","}]}
    (here / "job.yaml").write_text(json.dumps(job))
    assert run_forked("build", "job.yaml", "--format", "json").returncode == 0
    assert stored("job-2.5")["datasets"][0]["oldest"] == 1.5


@pytest.mark.parametrize("columns", ["hours", "hours, status"])
def test_a_row_of_nulls_among_the_lives_is_refused(here, url, columns):
    query = f"SELECT {columns} FROM (VALUES (5, 'F'), (NULL, NULL), (7, 'F'), (NULL, NULL)) AS lives (hours, status)"
    with pytest.raises(InputError, match="row 2: the value is missing, here and in 1 more row"):
        queried(here, url, query)


def test_a_fleets_row_of_nulls_is_left_out_with_a_warning(here, url):
    claims = "SELECT claims.* FROM (VALUES ('A'), ('Z')) AS parts (name) LEFT JOIN claims ON name = \"Part\""
    sources = {
        "shipments": {"database": url, "query": "SELECT * FROM shipments", "where": {"Part": "A"}},
        "claims": {"database": url, "query": claims},
    }
    assert "rows-left-out" in codes(results_of(write_job(here, sources))["datasets"][0])


def test_a_carriage_return_in_a_comment_adds_no_unit(here, url):
    query = r"""SELECT hours, status, comment
        FROM (VALUES (5, 'S', E'see\r17'), (8, 'S', E'a;\r\n9'), (9, 'S', 'ok')) AS lives (hours, status, comment)"""
    found = queried(here, url, query, ignore=["comment"])
    assert (found["units"], found["failures"]) == (3, 0)


@pytest.mark.parametrize(("unit", "oldest"), [(None, 36), ("hours", 36), ("days", 1.5)])
def test_an_interval_is_a_life_in_the_data_sets_unit(here, url, unit, oldest):
    query = "SELECT life, 'S' AS status FROM (VALUES (interval '1 day 12 hours'), (interval '90 min')) AS lives (life)"
    found = queried(here, url, query, unit=unit, decimal=",")
    assert (found["oldest"], found["unit"]) == (approx(oldest), unit or "hours")


def test_mysqls_bit_and_time_values_are_converted():
    rows = [("failed", "life"), (b"\x01", datetime.timedelta(hours=30, minutes=30)), (b"\x00", datetime.timedelta(0))]
    (block,) = QueryTable(rows, Dataset(file="x")).blocks(2)
    assert block.columns == [["1", "0"], ["30.5000000000 hours", "0.0000000000 hours"]]


def test_a_huge_cell_is_refused_with_its_row_and_column(here, url):
    query = "SELECT 5 AS hours, 'S' AS status, repeat('a;', 70000) AS comment"
    with pytest.raises(InputError, match=r"row 1: column 3 \('comment'\): the cell exceeds the limit"):
        queried(here, url, query)


def test_sqlites_table_functions_work(here, sqlite):
    found = queried(here, sqlite, "SELECT value AS hours, 'S' AS status FROM json_each('[1.5, 2.25]');", decimal=",")
    assert (found["units"], found["oldest"]) == (2, 2.25)
