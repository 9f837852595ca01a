"""Workbooks as programs and people save them, in each format."""

import datetime
import gzip
import io
import json
import zipfile

import pytest
import xlsxwriter

import reportgen
from reportgen.dossier.opening import open_dossier
from reportgen.dossier.verify import verify
from reportgen.readers.sources.sheet import as_text
from reportgen.wording.reading import source_in_words
from tests.helpers import ROOT
from tests.readers.books import ERROR, KINDS, Hidden, Merged, Plus, book
from tests.readers.helpers import outcome, silently

each_kind = pytest.mark.parametrize("kind", KINDS)
AS_OF = {"as_of": "2020-01-31"}
NEW_YEAR = datetime.date(2020, 1, 1)
FROM_1904 = (NEW_YEAR - datetime.date(1904, 1, 1)).days


@each_kind
def test_marks_that_change_the_lives(kind):
    assert silently(book(kind, [["Hours"], [5.5], [Plus(6)]])) == "5.5F 6S"
    merged = [["Hours", "Status"], [5, Merged("Failed", 2)], [6], [7, Merged("Running", 3)], [], [8]]
    assert silently(book(kind, merged)) == "5F 6F 7S 8S"
    dates = [["Installed", "Failed"], [NEW_YEAR, FROM_1904 + 5], [FROM_1904, None]]
    assert silently(book(kind, dates, from_1904=True), **AS_OF) == "5F 30S"
    assert silently(gzip.compress(book(kind, [["Hours"], [5]]))) == "5F"


@each_kind
def test_marks_that_stop_the_reading_or_bring_a_doubt(kind):
    error = [[], [None, "Installed", "Failed"], [None, NEW_YEAR, ERROR], [None, NEW_YEAR, NEW_YEAR]]
    assert (
        "lives.csv:3: column 3 ('Failed'): '#DIV/0!' is a spreadsheet error" in outcome(book(kind, error), **AS_OF).text
    )
    assert "merged over several rows" in outcome(book(kind, [["Hours", "Qty"], [5, Merged(4, 2)], [6]])).text
    hidden = book(kind, [["Hours", "Line"], [5, "A"], Hidden([6, "B"])])
    assert outcome(hidden).text.startswith("Line 3 is hidden")
    assert silently(hidden, where={"Line": "A"}) == "5F"


@pytest.mark.parametrize(
    ("number_format", "plus"),
    [
        *((marked, True) for marked in ('0"+"', "0\\+", '#,##0.0" +"_)', 'General"+"', '">"0', '[Red]0"+";0')),
        *((plain, False) for plain in ("0.00E+00", "+0;-0", '0" h"', "General", "[>100]0;0")),
    ],
)
def test_which_formats_show_a_plus(number_format, plus):
    assert as_text(5, number_format) == "5" + "+" * plus


def test_a_filter_is_offered_as_a_where():
    with xlsxwriter.Workbook(content := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        for at, row in enumerate([["Hours", "Line"], [5, "A"], [6, "B"], [7, "C"]]):
            sheet.write_row(at, 1, row)
        sheet.autofilter("B1:C4")
        sheet.filter_column_list("C", ["A", "C"])
        sheet.set_row(2, options={"hidden": True})
    ((where, _),) = outcome(content.getvalue()).choices
    assert silently(content.getvalue(), where) == "5F 7F"
    assert silently(content.getvalue(), where={"Line": ["A", "B", "C"]}) == "5F 6F 7F"


def test_formulas_that_were_never_calculated():
    flags = book("xlsx", [["Hours", "Failed"], [5, "=A2<6"], [7, "=A3<6"]])
    assert outcome(flags).codes == ("uncalculated-formulas",)
    assert silently(flags, as_read="uncalculated-formulas") == "5S 7S"
    for rows in [["Hours", "Status"], [5, '=IF(A2<6,"F","S")']], [["Hours"], ["=2+3"], ["=3+3"]]:
        found = outcome(book("xlsx", rows))
        assert (found.lives, found.choices, "Recalculate" in found.text) == (None, [()], True)
    harmless = [["Unit", "Hours", "Cost"], ["a", 5, "=B2*2"], ["b", 7, "=B3*2"], ["Total", "=SUM(B2:B3)"]]
    assert silently(book("xlsx", harmless)) == "5F 7F"


SPLIT = {
    "Failures": [["Serial", "Life (h)", "Mode", "Lot"], ["a", 5.25, "Seal", 1], ["b", 6, "Wear", 1], ["c", 1, "x", 2]],
    "Still running": [["Serial", "Meter", "Lot"], ["d", 7, 1], ["e", Plus(8), 1], ["f", 9, 2]],
    "Notes": [["Chamber", 4], ["Degrees", 85], ["Volts", 12]],
}


@each_kind
def test_sheets_are_read_as_one(kind):
    both = {"sheet": ["failures", "2"], "where": {"Lot": 1}}
    found = outcome(book(kind, SPLIT), columns={"time": "Meter"}, **both)
    lives = found.loaded.lives
    assert (found.lives, found.text, found.loaded.unit) == ("5.25F 6F 7S 8S", "", "hours")
    assert "from sheets “Failures” and “Still running”" in source_in_words(found.loaded.source)[0]
    assert (lives.mode.names, lives.mode.index.tolist()) == (("Seal", "Wear"), [0, 1, -1, -1])
    assert outcome(book(kind, SPLIT), sheet="Failures").codes == ("unread-sheet",)


def test_faults_across_sheets():
    def found(second, **settings):
        first = [["Serial", "Hours", "Status"], ["a", 5, "F"]]
        return outcome(book("xlsx", {"A": first, "B": second}), **{"sheet": ["A", "B"]} | settings)

    assert "lives.csv:2: sheet 'B': column 1 ('Hours'): '-6' is negative" in found([["Hours"], [-6]]).text
    assert "is not in hours" in found([["Days"], [6]]).text
    assert "'B' has no status" in found([["Hours"], [6]]).text
    assert "twice" in found([["Hours"], [6]], sheet=["A", "1"]).text
    assert found([["Serial", "Hours", "Status"], ["a", 9, "S"]]).codes == ("repeated-unit",)


def test_a_sheet_of_running_units_needs_no_second_date():
    sheets = {"Failed": [["Installed", "Failed"], [NEW_YEAR, "2020-01-06"]], "In service": [["Installed"], [NEW_YEAR]]}
    assert silently(book("xlsx", sheets), sheet=list(sheets), **AS_OF) == "5F 30S"


def test_a_cell_repeated_beyond_the_limit_is_refused():
    with zipfile.ZipFile(io.BytesIO(book("ods", [[5]]))) as small, zipfile.ZipFile(huge := io.BytesIO(), "w") as copy:
        for name in small.namelist():
            part = small.read(name).replace(
                b"<table:table-row ", b'<table:table-row table:number-rows-repeated="999999" '
            )
            copy.writestr(
                name, part.replace(b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="999" ')
            )
    assert "limit of 20,000,000 cells" in outcome(huge.getvalue()).text


@pytest.mark.slow
def test_a_dossier_attaches_what_was_read_and_verifies(write, tmp_path):
    dates = [["Installed", "Failed"], [FROM_1904, FROM_1904 + 5], [FROM_1904, None]]
    sides = [["Failed", None, "Running"], ["Hours", None, "Hours"], [5, None, 7], [6]]
    write("split.ods", book("ods", SPLIT))
    write("other.xls", book("xls", {"Dates": dates, "Sides": sides, "Across": [["Hours", 1, Plus(2), 3]]}, True))
    datasets = [
        {"file": "split.ods", "sheet": [1, 2], "where": {"Lot": 1}, "ignore": ["Mode"]},
        {"file": "other.xls", "sheet": "Dates", **AS_OF},
        {"file": "other.xls", "sheet": "Sides", "layout": "side-by-side"},
        {"file": "other.xls", "sheet": "Across", "name": "Across"},
    ]
    job = write("job.yaml", json.dumps({"template": "dossier", "attach": "all", "datasets": datasets}))
    (pdf,) = reportgen.build(job, tmp_path, ["pdf"])
    found, dossier = verify(pdf), open_dossier(pdf)
    assert (found.differences, found.notes) == ([], [])
    assert [(own["units"], own["failures"]) for own in dossier.results["datasets"]] == [(4, 2), (2, 1), (3, 2), (3, 2)]
    assert silently(dossier.attached["split.xlsx"], sheet=[1, 2]) == "5.25F 6F 7S 8S"


def test_an_old_dossier_is_read_as_its_release_read_it():
    found = verify(ROOT / "tests/stored/misread-1.pdf")
    assert (found.status, found.differences) == (0, [])
    assert sum("would read the file differently" in note for note in found.notes) == 5
