"""Words in a file that change what its lives mean bring a doubt, and like words that do not, bring none."""

import pytest

from tests.helpers import analysed
from tests.readers.helpers import outcome, silently


def at_two_levels(header, one, other):
    return f"Hours,Status,{header}|" + f"5,F,{one}|6,S,{other}|" * 2


@pytest.mark.parametrize(
    "column",
    [
        ("Temperature", "25C", "85C"),
        ("Temperature", "Hot", "Cold"),
        ("Oven", "85 °C", "125 °C"),
        ("Level", "24V", "12V"),
        ("Force", "3 lbf", "5 lbf"),
        ("Test condition", "Hot", "Ambient"),
        ("Load level", "High", "Low"),
    ],
    ids=str,
)
def test_levels_of_stress_in_words_are_not_pooled_in_silence(column):
    found = outcome(at_two_levels(*column))
    assert (found.codes, "several levels" in found.text) == (("unused-column",), True)
    assert any("stresses" in choice for choice in found.choices[0]) == column[1][0].isdigit()
    assert silently(at_two_levels(*column), where={column[0]: column[1]}) == "5Fx2"


@pytest.mark.parametrize(
    "column",
    [("Temperature", "85C", "85C"), ("Field office", "Leeds", "York"), ("Lot", "25C", "26C"), ("Slot", "1A", "2C")],
    ids=str,
)
def test_one_level_or_a_label_is_passed_over(column):
    assert silently(at_two_levels(*column)) == "5Fx2 6Sx2"


@pytest.mark.parametrize("header", ["Reason", "Removal reason", "Reason for removal", "Removal type", "Why", "Notes"])
@pytest.mark.parametrize(
    "rows",
    ["Hours,{}|5,Leak|6,Scheduled", "Installed,Removed,{}|2020-01-01,2020-01-06,Leak|2020-01-01,2020-01-07,Scheduled"],
)
def test_a_planned_removal_is_not_a_failure_in_silence(header, rows):
    found = outcome(rows.format(header))
    assert (found.lives, found.codes) == ("5F 6F", ("unused-column",))
    assert silently(rows.format(header), found.choices[0][0], suspended=["Scheduled"]) == "5F 6S"


def test_reasons_in_any_words_are_doubted_unless_the_failures_are_known():
    assert outcome("Hours,Removal reason|5,Leak|6,Swapped").codes == ("unused-column",)
    assert silently("Hours,Removal reason|5,Leak|6,Swapped", all_failed=True) == "5F 6F"
    assert silently("Hours,Status,Reason|5,F,Leak|6,S,Scheduled") == "5F 6S"


@pytest.mark.parametrize("header", ["Downtime (h)", "log10 Cycles", "Repair cost"])
def test_the_only_numbers_may_be_no_lives(header):
    found = outcome(f"Serial,{header}|A,4.5|B,5.5")
    assert "suggests that it holds something else" in found.text
    assert silently(f"Serial,{header}|A,4.5|B,5.5", *found.choices[0]) == "4.5F 5.5F"


@pytest.mark.parametrize(
    ("top", "stated"),
    [
        *((f"Time ({unit})", "seconds") for unit in ("ms", "msec", "µs", "us", "ns")),
        *((f"Life ({unit})", "hours") for unit in ("kWh", "shots", "quarters")),
        ("Operations", "hours"),
        ("Time (h)", "ms"),
        ("Life test: all times in days|Life", "hours"),
        ("Units: km|Life", "miles"),
    ],
)
def test_a_rarer_unit_or_one_in_a_title_is_not_relabelled(top, stated):
    found = outcome(f"{top}|5|6", unit=stated)
    assert found.codes == ("other-unit",)
    assert silently(f"{top}|5|6", found.choices[0][0]) == "5F 6F"
    assert silently(f"{top}|5|6", found.choices[0][1], unit=stated) == "5F 6F"


@pytest.mark.parametrize(
    ("top", "stated"),
    [
        ("Life (shots)", "cycles"),
        ("Time (ms)", "milliseconds"),
        ("Life (measured)", "hours"),
        ("All times in hrs|Life", "hours"),
        ("All times in March|Life", "hours"),
        ("Ages in days are on the other sheet|Hours", "hours"),
    ],
)
def test_the_same_unit_under_another_name_is_no_doubt(top, stated):
    assert silently(f"{top}|5|6", unit=stated) == "5F 6F"


@pytest.mark.parametrize("at_least", [1, 1e6])
def test_lives_in_another_unit_decide_nothing(tmp_path, write, at_least):
    data = write("lives.csv", "Time (ms),Status\n" + "900,S\n" * 30 + "800,F\n" * 30)
    found = analysed(tmp_path, data, unit="hours", requirements=[{"b_life": 10, "at_least": at_least}])
    assert found["requirements"][0]["verdict"] == "not-shown"


def test_survivors_that_dwindle_are_not_taken_for_a_test_with_no_failure():
    columns, dwindling = {"time": 1, "suspensions": 2}, "Hours,Survivors|100,9|200,8|300,8|400,5"
    assert outcome(dwindling, columns=columns).codes == ("running-totals",)
    assert silently(dwindling, columns=columns, cumulative=False) == "100Sx9 200Sx8 300Sx8 400Sx5"
    assert silently("Hours,Survivors|100,9|200,2|300,8|400,5", columns=columns) == "100Sx9 200Sx2 300Sx8 400Sx5"
