"""Two tables become lives, and every row is used or accounted for. The cases are worked by hand."""

import random

import pytest

from reportgen import InputError
from scripts.simulated_fleet import Fleet, Part, write_csv
from tests.fleet.tables import AS_OF, from_text, left_out, simulated, write_job
from tests.helpers import analysed, codes, page_of, results_of

UNITS = "Serial,Ship date / A,2025-01-01 / B,2025-01-01 / C,2026-01-01 / D,2026-06-20 / E,2026-07-01 / C,2026-02-01"
CLAIMS = """Serial,Failure date /
    A,2025-04-11 / A,2025-04-11 / A,2025-05-31 / B,2026-03-01 / C,2026-01-31 /
    D,2026-06-01 / Z,2026-01-01 / E,2026-07-09 / B,"""


def same_fit(found, expected):
    for name in "shape", "scale":
        assert found["fit"][name]["value"] == pytest.approx(expected["fit"][name]["value"], rel=1e-6)


def test_by_serial_number(tmp_path):
    found = from_text(tmp_path, UNITS, CLAIMS)
    assert left_out(found, "shipments") == {"after-as-of": 1, "duplicate": 1}
    kinds = "after-as-of no-date duplicate no-shipment before-shipment beyond-warranty later-claim"
    assert left_out(found) == dict.fromkeys(kinds.split(), 1)
    assert (found["units"], found["failures"], found["fleet"]["joined_by"]) == (4, 2, "serial")
    page = page_of(tmp_path / "fleet.yaml")
    assert all(words in page for words in ("no matching shipment", "before shipment", "after the warranty"))
    same_fit(found, analysed(tmp_path, failures=[100, 30], suspensions=[365, 10]))


def test_a_replacement_has_what_is_left_of_the_warranty(tmp_path):
    found = from_text(tmp_path, UNITS, CLAIMS, repeats="renewal")
    same_fit(found, analysed(tmp_path, failures=[100, 50, 30], suspensions=[215, 365, 150, 10]))


def test_by_lot(tmp_path):
    shipments = "Ship date,Qty / 2026-01-01,2 / 2026-03-02,700 / 2026-03-02,300"
    claims = """Ship date,Failure date / 2026-01-01,2026-01-11 / 2026-01-01,2026-01-21 / 2026-01-01,2026-01-31 /
        2026-03-02,2026-05-01 / 2026-03-02,2026-05-01 / 2026-03-03,2026-05-01"""
    found = from_text(tmp_path, shipments, claims)
    assert left_out(found) == {"no-shipment": 1, "more-than-shipped": 1}
    same_fit(found, analysed(tmp_path, failures=[10, 20, 60, 60], suspensions=[120] * 998))


def test_a_claim_on_the_day_of_shipment_is_not_dead_on_arrival(tmp_path):
    claims = "Ship date,Failure date / 2026-01-01,2026-01-01 / 2026-01-01,2026-02-01 / 2026-01-01,2026-04-01"
    found = from_text(tmp_path, "Ship date,Qty / 2026-01-01,100", claims)
    assert (found["failures"], found["outcome"]) == (3, "fit")
    assert not [code for code in codes(found) if "arrival" in code]


def test_lots_serial_numbers_and_the_order_of_rows_give_one_answer(tmp_path):
    fleet = Fleet([Part("P", monthly=80)])
    by_lot, tables = simulated(tmp_path, fleet), fleet.tables(AS_OF, serial=True)
    write_csv(
        tmp_path, {name: [head, *random.Random(0).sample(rows, len(rows))] for name, (head, *rows) in tables.items()}
    )
    by_serial = results_of(write_job(tmp_path))["datasets"][0]
    assert (by_lot["fit"], by_lot["cohorts"]) == (by_serial["fit"], by_serial["cohorts"])


def test_a_past_night_is_built_again_from_todays_tables(tmp_path):
    fleet = Fleet([Part("P", monthly=80)])
    then = simulated(tmp_path, fleet, forecast={"horizons": [3]})
    write_csv(tmp_path, fleet.tables("2026-12-31"))
    again = results_of(tmp_path / "fleet.yaml")["datasets"][0]
    assert [again[key] for key in ("fit", "forecast", "cohorts")] == [
        then[key] for key in ("fit", "forecast", "cohorts")
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "code", "verdict"),
    [
        (lambda rows: [*rows, ["P", "2019-01-01", *rows[0][2:]]], "rows-left-out", "met"),
        (lambda rows: [["P", "2019-01-01", *row[2:]] for row in rows[:40]] + rows[40:], "unmatched-rows", "not-shown"),
        (lambda rows: rows + rows[::2], "unmatched-rows", "not-shown"),
        (lambda rows: [row for row in rows if row[3] < "2026-03-01"], "claims-stopped", "not-shown"),
    ],
)
def test_a_few_faults_bring_a_warning_and_many_a_doubt(tmp_path, spoil, code, verdict):
    tables = Fleet([Part("P")]).tables(AS_OF)
    write_csv(tmp_path, tables | {"claims": [tables["claims"][0], *spoil(tables["claims"][1:])]})
    found = results_of(write_job(tmp_path, requirements=[{"reliability": 0.9, "at": 24}]))["datasets"][0]
    assert (code in codes(found), found["requirements"][0]["verdict"]) == (True, verdict)


def test_mileage_is_left_unused_and_the_report_says_why(tmp_path):
    claims = "Ship date,Failure date,Mileage / 2026-01-01,2026-02-01,900 / 2026-01-01,2026-04-01,2500"
    assert from_text(tmp_path, "Ship date,Qty / 2026-01-01,100", claims)["units"] == 100
    assert "Mileage" in page_of(tmp_path / "fleet.yaml")


@pytest.mark.parametrize(
    ("shipments", "claims", "words"),
    [
        ("Ship date,Qty / 2026-01-01,5", "Ship date,Failure date", "may_be_empty"),
        ("Ship date,Qty / 2026-01-01,5", "Failure date,Cause / 2026-02-01,Seal", "no column links"),
        ("Ship date,Qty / 2026-01-01,-5", "Ship date,Failure date / 2026-01-01,2026-02-01", r"shipments\.csv:2"),
        ("Ship date,Qty / 2026-01-01,5", "Ship date,Failure date / 2026-01-01,soon", r"claims\.csv:2"),
        ("Ship date,Cartons / 2026-01-01,5", "Ship date,Failure date / 2026-01-01,2026-02-01", "count: .Cartons"),
    ],
)
def test_tables_that_cannot_be_joined_are_refused(tmp_path, shipments, claims, words):
    with pytest.raises(InputError, match=words):
        from_text(tmp_path, shipments, claims)
