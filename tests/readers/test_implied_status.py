"""A column that says which units failed is never left unused in silence, unless it agrees with the implied status."""

import pytest

from tests.helpers import analysed
from tests.readers.helpers import outcome, silently

INTERVALS = {"columns": {"start": "Good", "end": "Found"}}
WORDS = {"failed": ["NOK"], "suspended": ["Withdrawn", "Still OK"]}
ROWS = "0,5,NOK|5,10,NOK|10,20,NOK|10,,Withdrawn|20,,Still OK"


@pytest.mark.parametrize("header", ["Disposition", "Zq", "Remarks"])
def test_a_column_that_agrees_with_the_intervals_is_no_doubt(header):
    assert silently(f"Good,Found,{header}|{ROWS}", **INTERVALS) == "0-5 5-10 10-20 10S 20S"


@pytest.mark.parametrize("header", ["Disposition", "Zq", "Remarks"])
@pytest.mark.parametrize(
    ("right", "wrong", "line", "settled"),
    [
        ("10,,W", "5,10,W", 5, "0-5 5-10 10-20 10S 20S"),
        ("20,,S", "20,20,S", 6, "0-5 5-10 10-20 10S 20S"),
        ("5,10,N", "5,,N", 3, None),
    ],
)
def test_a_word_that_contradicts_its_interval_is_a_doubt(header, right, wrong, line, settled):
    content = f"Good,Found,{header}|{ROWS.replace(right, wrong)}"
    found = outcome(content, **INTERVALS)
    assert found.choices == [(f"columns: {{status: '{header}'}}", f"ignore: ['{header}']")]
    assert f"Line {line} has" in found.text
    assert outcome(content, found.choices[0][0], **INTERVALS, **WORDS).lives == settled
    assert silently(content, found.choices[0][1], **INTERVALS) == found.lives


@pytest.mark.parametrize(
    ("header", "rows", "is_doubted"),
    [
        ("Disposition", "0,5,Kaputt|5,9,Kaputt|9,,Heil", False),
        ("Disposition", "0,5,Kaputt|5,,Kaputt|9,,Heil", True),
        ("Disposition", "0,5,Kaputt|5,9,Entnommen|9,,Heil", True),
        ("Zq", "0,5,Kaputt|5,9,Kaputt|9,,Heil|" * 3, False),
        ("Zq", "0,5,Kaputt|5,9,Kaputt|9,,Heil|" * 3 + "5,,Kaputt", True),
        ("Zq", "0,5,1|5,9,1|9,,0|" * 3 + "5,,1", True),
        ("Zq", "0,5,1|5,9,1|9,9,0", True),
        ("Zq", "0,5,Red|5,9,Blue|9,,Red|9,,Blue|" * 3, False),
        ("Finding", "0,5,worn|5,9,|5,9,cracked|9,,", False),
    ],
)
def test_unknown_words_must_split_the_rows_as_the_intervals_do(header, rows, is_doubted):
    found = outcome(f"Good,Found,{header}|{rows}", **INTERVALS)
    assert (f"columns: {{status: '{header}'}}" in found.text) == is_doubted


@pytest.mark.parametrize(
    "content",
    [
        "Installed,Removed,Zq|2020-01-01,2020-01-06,NOK|2020-01-01,2020-01-07,Withdrawn",
        "Installed,Failed,Zq|2020-01-01,2020-01-06,NOK|2020-01-01,2020-01-07,Withdrawn",
        "Hours,Failure date,Zq|5,2020-01-06,NOK|6,2020-01-07,Withdrawn",
        "Hours,Zq|5+,NOK|6+,Withdrawn",
        "Hours,Mode,Zq|5,Seal,NOK|6,Seal,Withdrawn",
        "Hours,Zq|5,NOK|6,Withdrawn",
        "Failures,Zq|5,NOK|6,Withdrawn",
    ],
)
def test_the_other_layouts_that_imply_a_status_are_checked_too(content):
    found = outcome(content)
    assert found.codes == ("unused-column",)
    settled = outcome(content.replace("5+", "5"), found.choices[0][0], **WORDS)
    assert (settled.lives, settled.text) == ("5F 6S", "") or "is suspended, but has the failure date" in settled.text


def test_one_row_far_down_a_long_table_is_found():
    found = outcome(
        "Good,Found,Disposition|" + "0,5,NOK|9,,Still OK|" * 1750 + "5,,NOK|" + "9,,Still OK|" * 6000, **INTERVALS
    )
    assert "Line 3502 has 'NOK'" in found.text


def test_the_doubt_keeps_a_requirement_from_being_met(tmp_path, write):
    data = write("lives.csv", "Start,End,Qty,Disposition\n500,,2,NOK\n900,,90,Still OK\n")
    found = analysed(tmp_path, data, requirements=[{"reliability": 0.9, "at": 400}])
    (requirement,) = found["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["unused-column"])
