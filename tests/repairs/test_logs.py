"""Maintenance logs, as they are read."""

import pytest

import reportgen
from tests.readers.helpers import outcome, silently

DATES = {"columns": {"installed": "In service", "removed": "Repair date"}, "as_of": "2026-01-31"}
MODES = "Machine,Hours,Event,Mode|a,5,repair,Seal|a,6,repair,Valve|a,9,end,|b,7,end,"
READ = [
    ("System,Hours,Event|b,7,end|a,5,repair|a,8,repair|A,8,repair|a,9,end", {}, "0-9:5,8x2 0-7:"),
    ("System,Hours,Type|a,5,Breakdown|a,9,Current|b,2,Repair", {}, "0-9:5 0-2:2"),
    ("S/N,Hours,Status|a,5,F|a,6,S|a,8,F|a,9,S", {}, "0-9:5,8"),
    ("Hours|5|8|20", {}, "0-20:5,8,20"),
    ("Machine,Hours,Event|a,5,repair|b,1,repair|a,2,repair|a,1,end", {"cumulative": False}, "0-8:5,7 0-1:1"),
    ("Machine,Hours,Event,Entry|a,5,repair,10|a,2,repair,|a,1,end,", {"cumulative": False}, "10-18:15,17"),
    ("Machine,Hours,Event,Entry|a,15,repair,10|a,20,end,|b,4,end,", {}, "10-20:15 0-4:"),
    ("Machine,Hours,Count|a,5,2|a,9,0|b,4,0", {}, "0-9:5x2 0-4:"),
    ("Machine,Hours,Repairs|a,1,1|a,2,0|a,3,2|b,1,0|b,2,1|b,3,0", {}, "0-3:1,3x2 0-3:2"),
    ("Machine,Hours,Count,Event|a,1,0,repair|a,2,1,repair|a,4,0,end", {}, "0-4:2"),
    ("Machine,Hours,Event,Qty|a,5,repair,1|a,9,end,", {}, "0-9:5"),
    ("Work order,Machine,Hours,Event|W1,a,5,repair|W2,a,5,repair|W1,b,5,repair|,a,9,end", {}, "0-9:5x2 0-5:5"),
    (MODES, {"where": {"Mode": ["Seal", ""]}}, "0-9:5 0-7:"),
    ("Machine,Hours,Event,Count|a,5,repair,1|a,6,repair,2|a,7,repair,3|a,9,end,", {}, "0-9:5,6x2,7x3"),
    ("Machine,Hours,Event,Group|a,5,repair,X|a,9,end,|a,3,end,Y|b,4,end,X", {}, None),
    ("Machine,Hours,Event,Group|a,5,repair,X|a,9,end,|b,4,end,Y", {}, "0-9:5 0-4:"),
    (
        "Unit,In service,Repair date|a,2026-01-01,2026-01-21|a,2026-01-01,2026-01-06|b,2026-01-11,",
        DATES,
        "0-30:5,20 0-20:",
    ),
    ("Unit,Installed,Failed|a,2026-01-01,2026-01-06|a,2026-01-06,2026-01-21", {"as_of": "2026-01-31"}, "0-30:5,20"),
]
REFUSED = [
    ("System,Hours,Event|a,5,repair|a,9,end|a,12,repair", {}, "lives.csv:4: this repair of 'a' comes after the end"),
    (
        "System,Hours,Event|a,50,repair|a,9,repair",
        {},
        "lives.csv:3: the time of 'a' decreases here, so a meter reading is wrong",
    ),
    ("System,Hours,Event|a,5,repair|,9,repair", {}, "lives.csv:3: the row does not name a system"),
    ("System,Hours,Event|a,5,retired|a,9,end", {}, "lives.csv:2: 'a' is retired in this row"),
    (MODES, {"where": {"Mode": "Seal"}}, "lives.csv:4: this row ends a system's observation period"),
    ("System,Hours,Entry|a,5,1|a,9,2", {}, "disagree on the age at which observation began"),
    ("System,From,To|a,1,2|a,3,4", {}, "is interval-censored"),
    ("Who,Hours|x y z,5|p q r,6", {}, "a column that identifies the systems"),
    (
        "Hours|5",
        {"requirements": [{"reliability": 0.9, "at": 5}]},
        "a requirement on reliability or life cannot be judged",
    ),
    ("Hours|5", {"b_lives": [10]}, "no B-life"),
    ("Hours|5", {"acceleration_factor": 2}, "does not apply to repairable systems"),
]


@pytest.mark.parametrize(("content", "settings", "histories"), READ)
def test_each_form(content, settings, histories):
    found = outcome(content, repeats="repair", **settings)
    assert (found.lives, bool(found.text)) == (histories, histories is None), found.text


@pytest.mark.parametrize(("content", "settings", "words"), REFUSED)
def test_each_fault_has_its_own_message(content, settings, words):
    found = outcome(content, repeats="repair", **settings)
    assert (found.lives, words in found.text) == (None, True), found.text


def test_a_log_is_never_read_as_lives_in_silence():
    content = "System,Hours,Event|a,5,repair|a,8,repair|a,9,end"
    found = [outcome(content, choice).lives for choice in outcome(content).choices[0]]
    assert found == ["0-9:5,8", "1S 3F 5F", "5F", "5F 8F 9S"]
    assert outcome(content, failed=["repair"], suspended=["end"]).codes == ("repeated-unit",)


def test_a_misspelt_group_does_not_split_a_system_in_silence():
    found = outcome("Machine,Hours,Event,Group|a,5,repair,Nort|a,9,end,North", repeats="repair")
    assert (found.lives, found.codes) == ("0-5:5 0-9:", ("missing-value",))


def test_times_that_fall_are_asked_about_and_each_answer_gives_its_reading():
    content = "System,Hours|a,8|a,5"
    as_gaps, as_ages = (
        outcome(content, choice, repeats="repair") for choice in outcome(content, repeats="repair").choices[0]
    )
    assert (as_gaps.lives, as_gaps.codes, as_ages.lives, as_ages.codes) == (
        "0-13:8,13",
        (),
        "0-8:5,8",
        ("meter-falls",),
    )


def test_a_quantity_may_count_parts():
    content = "System,Hours,Event,Qty|a,5,repair,8|a,9,end,"
    choices = outcome(content, repeats="repair").choices[0]
    assert [silently(content, choice, repeats="repair") for choice in choices] == ["0-9:5x8", "0-9:5"]


def test_a_work_order_that_repeats_brings_a_doubt():
    content = "WO,System,Hours,Event|W1,a,5,repair|W1,a,5,repair|,a,9,end|,b,9,end"
    found = outcome(content, repeats="repair")
    assert (found.codes, "1 row, first on line 3" in found.text) == (("repeated-unit",), True)
    assert silently(content, *found.choices[0], repeats="repair") == found.lives == "0-9:5x2 0-9:"


def test_parts_do_not_lose_the_ends_of_their_watches(write, tmp_path):
    write("log.csv", MODES.replace("|", "\n"))
    job = write("job.yaml", "for_each: Mode\ndatasets: [{file: log.csv, repeats: repair}]")
    with pytest.raises(reportgen.InputError, match=r"log\.csv:4: this row ends a system's observation period"):
        reportgen.build(job, tmp_path / "out", ["json"])
