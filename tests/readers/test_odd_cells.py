"""Workbooks and dates that libraries take otherwise than their authors meant."""

import datetime
import io
import re
import zipfile

import pytest
import xlwt

from tests.readers.books import Plus, book
from tests.readers.helpers import outcome


def edited(content, part, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            text, edits = re.subn(pattern, replacement, source.read(name), count=1)
            assert edits or name != part
            copy.writestr(name, text if name == part else source.read(name))
    return result.getvalue()


@pytest.mark.parametrize(
    "edit",
    [
        ("xl/styles.xml", rb"<fill>.*?</fill>", b"<fill/>"),
        ("xl/styles.xml", rb'<family val="2"/>', b'<family val="34"/>'),
        (
            "xl/workbook.xml",
            rb"</sheets>",
            b'</sheets><definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A</definedName>'
            b"</definedNames>",
        ),
    ],
    ids=["empty fill", "font family", "print titles"],
)
def test_a_workbook_with_odd_styles_is_read_with_its_number_formats(edit):
    assert outcome(edited(book("xlsx", [["Hours"], [5], [Plus(8)], [7]]), *edit)).lives == "5F 7F 8S"
    dated = [["Installed", "Failed on"], [datetime.date(2025, 1, 1), datetime.date(2025, 1, 11)]]
    assert outcome(edited(book("xlsx", dated), *edit), all_failed=True).lives == "10F"


def test_an_escaped_line_end_is_no_part_of_a_label():
    content = book("xlsx", [["Hours", "Status", "Group"], [5, "F", "Lot\r\nA"], [8, "S\r", "Lot A"]])
    assert b"_x000D_" in zipfile.ZipFile(io.BytesIO(content)).read("xl/sharedStrings.xml")
    found = outcome(content)
    assert (found.lives, found.loaded.lives.group.names) == ("5F 8S", ("Lot A",))


@pytest.mark.parametrize("number_format", ["[s]", "[m]", "[Red][h]:mm", "[h]:mm:ss"])
def test_a_duration_in_an_xls_is_read_in_hours(number_format):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("Data")
    sheet.write(0, 0, "Time")
    for row, days in enumerate([0.25, 1.5], 1):
        sheet.write(row, 0, days, xlwt.easyxf(num_format_str=number_format))
    workbook.save(content)
    found = outcome(content.getvalue())
    assert (found.lives, found.loaded.unit) == ("6F 36F", "hours")


@pytest.mark.parametrize("empty", ["1900-01-01", "1900-01-01 00:00:00", "30/12/1899", "0001-01-01", "1970-01-01"])
def test_a_calendars_first_day_stands_for_an_empty_date(empty):
    rows = "Installed,Failed on|2025-01-01,2025-01-11|"
    assert "the date is missing" in outcome(f"{rows}{empty},", as_of="2025-01-31").text
    assert outcome(f"{rows}2025-01-01,{empty}", as_of="2025-01-31").lives == "10F 30S"
    assert outcome(f"Hours,Failure date|5,2025-01-11|8,{empty}").lives == "5F 8S"


def test_1970_is_a_real_date_among_others_of_its_time():
    assert outcome("Installed,Failed on|1970-01-01,1970-01-11|1971-01-01,", as_of="1971-01-31").lives == "10F 30S"


@pytest.mark.parametrize("clock", ["99:99", "24:01", "12:60", "12:00:75"])
def test_an_impossible_time_of_day_is_refused(clock):
    rows = f"Installed,Failed on|2025-01-01 00:00,2025-01-11 24:00|2025-01-01 00:00,2025-01-11 {clock}"
    found = outcome(rows, columns={"installed": "Installed", "removed": "Failed on"})
    assert f"'2025-01-11 {clock}' is not a date" in found.text
    assert "24:00" not in found.text


def test_an_offset_in_the_date_format_is_kept():
    rows = "Installed,Failed on|30.03.2025 00:00 +0100,30.03.2025 12:00 +0200"
    assert outcome(rows, date_format="%d.%m.%Y %H:%M %z", unit="hours", all_failed=True).lives == "11F"
