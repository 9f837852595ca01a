"""Tables of units inspected and failures found. | ends a line."""

import pytest

from tests.readers.helpers import outcome, silently

HEAT = {"stresses": [{"column": "Temp", "relation": "arrhenius", "unit": "C", "use": 55}]}
LOTS = "Lot,Hours,Tested,Failed|A,2,9,0|A,4,9,1|B,2,9,1|B,4,9,3"


@pytest.mark.parametrize(
    ("rows", "lives"),
    [
        ("2,9,1|4,9,3|6,9,3", "0-2 2-4x2 6Sx6"),
        ("2,9,1|4,8,2|6,6,0", "0-2 2-4x2 6Sx6"),
        ("6,4,0|2,9,1|4,8,2", "0-2 2-4x2 4Sx2 6Sx4"),
    ],
)
def test_the_same_units_with_totals_or_with_fewer_each_time(rows, lives):
    content = f"Hours,Inspected,Failed|{rows}"
    assert outcome(content).choices == [("cumulative: true", "cumulative: false")]
    assert silently(content, cumulative=True) == lives


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ("Temp,Hours,Inspected,Failed|90,2,9,1|90,4,8,1|120,2,9,3|120,4,6,2", HEAT),
        ("Temp,Hours,Inspected,Failed|90,2,9,1|120,2,9,3|90,4,9,2|120,4,9,5", HEAT),
        ("Supplier,Hours,Inspected,Failed|A,2,9,1|A,4,8,1|B,2,20,3|B,4,17,2", {}),
        (LOTS, {}),
        ("Lot,Hours,Tested,Failed|A,2,9,1|A,4,8,1|B,2,20,3|B,4,17,2|B,5,15,0|C,4,50,1|C,6,49,0", {}),
    ],
)
def test_several_series_are_asked_about_too(content, settings):
    found = outcome(content, **settings)
    assert (found.lives, "may count the same units" in found.text) == (None, True)


def test_columns_that_the_job_names_bring_a_doubt():
    found = outcome("t,n,r|2,9,1|4,8,2", columns={"time": "t", "inspected": "n", "failures": "r"})
    assert found.codes == ("running-totals",)


def test_lots_are_not_merged():
    assert "columns: {group: NAME}" in outcome(LOTS, cumulative=True).text
    lives = outcome(LOTS, cumulative=True, columns={"group": "Lot"}).loaded.lives
    assert (lives.units, lives.failures) == (18, 4)


def test_lots_at_one_time_need_no_question():
    assert silently("Lot,Hours,Tested,Failed|A,1000,77,0|B,1000,77,0|C,1000,77,0") == "1000Sx231"


def test_units_that_come_back_are_refused():
    assert "lives.csv:3: " in outcome("Hours,Inspected,Failed|2,9,3|4,8,1", cumulative=True).text
