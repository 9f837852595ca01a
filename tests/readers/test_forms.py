"""Files as people save them: each reads as the clean one does, or asks for the setting that settles it."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from pytest import approx

import reportgen
from reportgen import InputError
from tests.helpers import analysed, codes, page_of
from tests.references import FORMS, answers_for, names_in

INF = np.inf
CLEAN = [(12.5, 12.5, 1), (900, INF, 2), (1500, 1500, 1)]


def rows(data):
    data = data.merged
    return list(zip(data.start.tolist(), data.end.tolist(), data.count.tolist(), strict=True))


@pytest.fixture
def read(write):
    return lambda content, **settings: reportgen.read_data(
        write("lives.csv", content if isinstance(content, bytes) else content.encode()), **settings
    )


@pytest.mark.parametrize("name", names_in(FORMS))
def test_every_shared_form(name):
    expected = answers_for(name, FORMS)
    data = reportgen.read_data(expected["path"], **expected["settings"])
    fit = reportgen.fit(data)
    assert (data.units, data.failures) == (expected["units"], expected["failures"])
    assert (fit.shape.value, fit.scale.value) == approx((expected["shape"], expected["scale"]), rel=1e-6)
    for setting in expected["settings"].keys() & {"layout", "failed", "date_format", "as_of"} - (
        {"as_of"} if "ambiguous" in name else set()
    ):
        others = {key: value for key, value in expected["settings"].items() if key not in (setting, "suspended")}
        with pytest.raises(InputError, match=setting):
            reportgen.read_data(expected["path"], **others)


@pytest.mark.parametrize(("reading", "key"), [("interval", "interval"), ("end-of-period", "end_of_month")])
def test_both_nevada_readings(reading, key):
    chart = answers_for("nevada-three-months")
    fit = reportgen.fit(reportgen.read_data(chart["path"], reading=reading))
    expected = chart["readings"][key]["weibull"]
    assert (fit.shape.value, fit.scale.value, fit.loglik) == approx([expected[k] for k in ("shape", "scale", "loglik")])


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nTime;Status;Qty\n12,5;F;1\n900;S;2\n1.500;F;1",
        "Life [h]|State\r12.5|Failed\r900|Running\r900|still running\r1 500|FAILURE\r",
        "Serial   Time (h)   Failure mode\nA1       12.5       Seal leak\nA2       900\nA3       900\nA4       "
        "1500       Wear",
        "time status\n---- ------\n12.5 F\n900 S\n900 S\n1500 F",
        "12.5 F\n900 S\n900 S\n1500 F",
        "Rig 4 results\n12.5,F\n900,S\n900,S\n1500,F",
        "Exported:,2026-03-31\nTemperature,85\n\nSN,TimeToFailure,Result\n1,12.5,fail\n2,900,pass\n3,900,pass\n4,1500,fail",
        "Laufzeit;Ausgang\n12,5;F\n900;S\n900;S\n1500;F",
        "Hours\n12,5\n900+\n900 +\n1500",
        "Life,Status\n(h),\n12.5,F\n900,S\nLife,Status\n900,S\n1500,F\n\nSource: rig log",
        "# made by a script\n# time,event\n12.5,1.0\n900,0.0\n900,0.0\n1.5e3,1.0",
        '"","time","censored"\n"1",12.5,FALSE\n"2",900,TRUE\n"3",900,TRUE\n"4",1500,FALSE',
        "time,Status (0=failed)\n12.5,0\n900,1\n900,1\n1500,0",
        "time,failures,suspensions\n12.5,1,0\n900,0,2\n1500,1,",
        "Unit,Hours,Status\nA,12.5,F\nB,900,S\nC,900,S\nD,1500,F\nTotal,3312.5,\nMean,828.1,",
        "Hours,Failure date\n12.5,2025-01-03\n900,\n900,\n1500,2025-06-30",
        "start,end,count\n12.5,12.5,1\n900,*,2\n1500,1500,1\n40,50,0",
        'time,status,note\n12.5,F,"two\nlines, ""quoted"""\n900,S,5" pipe\n900,S,\n1500,F,',
        "life\n12.5 h\n900 h+\n900 h+\n1,500 h",
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(read, text):
    assert rows(read(text)) == CLEAN


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("life\n1,500\n2,400", "decimal"),
        ("life;status\n900;S\n1.500;F", "decimal"),
        ("time,status\n5,1\n6,0", "failed: [1]"),
        ("time,censored\n5,1\n6,0", "failed: [1]"),
        ("time,failed\n5,1\n6,2\n7,0", "'2' is not recognised"),
        ("time,status\n5,F\n6,Removed\n7,S", "the column holds 'F', 'Removed', 'S'"),
        ("time,status\n5,C\n6,S", "'C' is not recognised"),
        ("time,status\n5,F\n6,", "blank"),
        ("time,delta\n5,1\n6,0\n7,1", "may be the status"),
        ("time,mode\n5,A\n6,B\n7,C", "'C' is not recognised"),
        ("hours,cycles\n5,100\n6,200", "columns: {time: 'hours'}"),
        ("n,time\n1,5.5\n2,6.5\n3,7.5", "count of units, or only a number"),
        ("time,unit\n5,hours\n6,days", "different units"),
        ("start,stop,event\n0,5,1\n2,9,0", "age at entry"),
        ("time,status\n1,500,F\n900,S", "beyond the last column"),
        ("12O0\n900\n1500", ":1: column 1: '12O0' is not a number"),
        ("time\n5\n-6", ":3: column 1 ('time'): '-6' is negative"),
        ("time\n5\n1e999", "not finite"),
        ("time\n5\nnan", "not a number"),
        ("time\n5\n1_0", "not a number"),
        ("id,time\na,5\nb,#REF!", ":3: column 2 ('time'): '#REF!' is a spreadsheet error"),
        ("start,end\n5,3", ":2: column 2 ('end'): the end '3' is before the start"),
        ("time,entry\n5,6", "later than the unit's failure"),
        ("time,count\n5,1.5", "not a count"),
        ("time,count\n5,1e13", "10^12"),
        ("time,status\n5+,F", "plus sign, which marks a suspension"),
        ('time,note\n5,"open\n6,x\n7,y', "quotation mark is not closed"),
        ("Failures\n5\n6\nSuspensions\n9", "'Suspensions' is not a number"),
        ("Installed,Failed\n13/01/2025,14/02/2025\n01/15/2025,02/16/2025", "not a date of the form %d/%m/%Y"),
        ("Installed,Failed\n2025-03-01,2025-02-01", "before the unit was installed"),
        ("month,shipped,Feb,Mar\nJan,10,8,5\nFeb,10,,1", "more units were returned"),
        ("month,shipped,Feb,Mar\nJan,10,1,1\nFeb,10,2,1", "before the units entered service"),
        ("month,shipped,Feb,Apr,May\nJan,10,1,1,1", "in an unbroken sequence"),
        ("", "no life data"),
    ],
)
def test_doubt_or_a_fault_is_refused_with_its_cause(read, text, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert words in str(caught.value)


def test_about_twenty_faults_are_listed_at_once(read):
    with pytest.raises(InputError) as caught:
        read("time\n" + "-1\n" * 50)
    assert (len(caught.value.problems), caught.value.more) == (20, 30)


def test_a_typo_is_not_taken_for_the_other_status(read):
    with pytest.raises(InputError, match="Fial"):
        read("time,status\n5,F\n6,Fial", failed=["F"])


def test_where_picks_rows_and_ignores_the_others_faults(read):
    text = "Part,Hours,Status\n0123,5,F\n123,oops,F\n0123,9,S"
    assert rows(read(text, where={"part": "0123"})) == [(5, 5, 1), (9, INF, 1)]
    with pytest.raises(InputError, match=r"selects no rows.*'0123', '123'"):
        read(text, where={"Part": "9"})


@pytest.mark.parametrize(
    "dates",
    [
        ("2025-01-13", "2025/03/02", "2025.2.1"),
        ("13/01/2025", "02/03/2025", "01/02/2025"),
        ("1/13/25 12:00 AM", "3/2/25 0:00", "2/1/25"),
        ("13-Jan-25", '"March 2nd, 2025"', "1 Feb 2025"),
        ("45670", "45718", "45689"),
        ("20250113", "20250302", "20250201"),
    ],
)
def test_ages_from_dates(read, dates):
    text = "In service,Failure date\n{},{}\n{},".format(*dates)
    assert rows(read(text, as_of="2025-03-15", unit="weeks")) == [(6, INF, 1), (approx(48 / 7), approx(48 / 7), 1)]


@pytest.mark.parametrize(
    "chart",
    [
        "Month,Shipped,Feb-25,Mar-25,Apr-25,Total\nJan-25,100,1,2,3,6\nMar-25,50,,,4,4\nTotal,150,1,2,7,10",
        "Month,Sold,2025-01,2025-02,2025-03,2025-04\n2025-01,100,,1,2,3\n2025-03,50,,,,4",
        "Lot,Shipped,1,2,3\nA,100,1,2,3\nB,50,4,,",
    ],
)
def test_nevada_charts_in_several_layouts(read, chart):
    assert rows(read(chart)) == [(0, 1, 5), (1, 2, 2), (1, INF, 46), (2, 3, 3), (3, INF, 94)]


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, table in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in table:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def test_workbooks(read):
    lives = [["Life"], [1.234], [900]]
    assert rows(read(workbook([["Notes"]], lives))) == [(1.234, 1.234, 1), (900, 900, 1)]
    assert rows(read(workbook(lives, [["Life"], [7]]), sheet="s2")) == [(7, 7, 1)]
    dated = [["Installed", "Failed"], [datetime.date(2025, 1, 2), datetime.datetime(2025, 1, 4, 12)]]
    assert rows(read(workbook(dated))) == [(2.5, 2.5, 1)]
    for content, words in [
        (workbook(lives, lives), "sheet: 'S1'"),
        (workbook([["Life"], [5], ["=A2*2"]]), ":3: .*spreadsheet error"),
        (workbook(lives)[:-200], "damaged"),
    ]:
        with pytest.raises(InputError, match=words):
            read(content)


def test_limits_are_refused_by_name(read, write):
    with pytest.raises(InputError, match="5,000,000 rows"):
        read("time\n" + "1\n" * 5_000_001)
    bomb = io.BytesIO()
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/a.xml", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(10_000_000))
    with pytest.raises(InputError, match="500 MB"):
        read(bomb.getvalue())
    huge = write("huge.csv", "")
    with huge.open("wb") as file:
        file.truncate(500_000_001)
    with pytest.raises(InputError, match="500 MB"):
        reportgen.read_data(huge)


@pytest.mark.parametrize("ending", ["", "\n\n", "Total,5,\n", "A,5+,S\n"])
def test_a_large_file_reads_as_a_small_one_does(read, ending):
    body = '"A-1",1250.5,F\nA-2,980,S\n'
    small, large = (read("serial,time,status\n" + body * copies + ending) for copies in (1, 90_000))
    assert (large.failures, large.units - 180_000) == (90_000, small.units - 2)
    assert large.merged.start.tolist() == small.merged.start.tolist()


def test_a_fault_deep_in_a_large_file_has_its_line(read):
    with pytest.raises(InputError, match=r":300002: .*'-4' is negative"):
        read("time,status\n" + "1250.5,F\n" * 300_000 + "-4,F\n")


def test_the_results_and_the_report_say_how_the_file_was_read(write, tmp_path):
    path = write("lives.csv", "Rig 4\nSN;Life (h);State;Product\na;1,5;F;X\nb;2;F;X\n;;;\nc;9;Susp;Y\nd;4;F;Y")
    found = analysed(tmp_path, path)
    reading = found["source"]["reading"]
    assert (found["unit"], reading["columns"], reading["suspended"]) == (
        "hours",
        {"time": "Life (h)", "status": "State"},
        ["Susp"],
    )
    assert [(skipped["reason"], skipped["lines"]) for skipped in reading["skipped"]] == [
        ("a title above the table", [1]),
        ("empty", [5]),
    ]
    assert "unused-column" in codes(found)
    assert "It skipped 1 row (line 5): empty" in page_of(tmp_path / "job.yaml")
    with pytest.raises(InputError, match="are in hours"):
        analysed(tmp_path, path, unit="days")
