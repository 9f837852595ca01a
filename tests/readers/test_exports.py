"""Files as programs export them. In their text, | ends a line."""

import bz2
import gzip
import io
import json
import zipfile

import pytest
import yaml
from pytest import approx

import reportgen
from reportgen import InputError
from tests.forked import run_forked
from tests.helpers import analysed, codes, page_of
from tests.readers.helpers import outcome, silently
from tests.references import EXPORTS, answers_for, names_in

AS_OF = {"as_of": "2020-01-31"}
EASY = [{"reliability": 0.5, "at": 0.5, "confidence": 0.6}]


def described(path):
    """Return what the table beside an export says of it: what must happen, its settings, and the answer to give."""
    lines = path.with_name("README.md").read_text("utf-8").splitlines()
    (line,) = (line for line in lines if line.startswith(f"| `{path.name}`"))
    _, _, must, *settings = (cell.strip(" `") for cell in line.split("|")[1:-1])
    return must, *(yaml.load(text or "{}", yaml.BaseLoader) for text in settings)


@pytest.mark.parametrize("name", names_in(EXPORTS))
def test_every_shared_export(name):
    expected = dict(answers_for(name, EXPORTS))
    path = expected.pop("path")
    content, (must, settings, answer) = path.read_bytes(), described(path)

    def is_right(found):
        if found.text or not expected:
            return False
        lives = found.loaded.lives
        fit = reportgen.fit(lives, bounds="fisher")
        return [lives.units, lives.failures, fit.shape.value, fit.scale.value] == approx(list(expected.values()), 1e-6)

    first = outcome(content, **settings)
    assert is_right(first) if must in ("clean", "read") else is_right(first) or first.text
    assert first.lives or must == "ask"
    if answer:
        assert is_right(outcome(content, **settings | answer))
    if first.text and expected and name not in ("web-page.xls", "second-block-below.csv"):
        assert is_right(outcome(content, first.choices[0][0], **settings))


@pytest.mark.parametrize(
    ("text", "lives"),
    [
        ("Hours,Censoring|4,Left|5,Failed|6,Right", "0-4 5F 6S"),
        ("Hours,Type|4,left-censored|5,exact|6,right-censored", "0-4 5F 6S"),
        ("Hours,Status|4,Left|6,Right", "0-4 6S"),
        ("2 units at 85 °C, 2020-01-06||Hours|5|6||Source: report 12, page 4", "5F 6F"),
        ("Unit,Hours,Cost,Price|A,5,1,2|B,6,3,4|Mean,5.5,2,3", "5F 6F"),
        ("Hours,Censor|4,L|5,None|6,R", "0-4 5F 6S"),
        ("Hours Lower,Hours Upper,Kind|4,4,Left|4,5,Interval|6,6,Right", "0-4 4-5 6S"),
        (
            "Lower km,Upper km,Censoring|4,,Left|,3,Left|4,5,Interval|,6,Right|7,9999,Right|8,8,Failed",
            "0-3 0-4 4-5 6S 7S 8F",
        ),
        ("start,end,Type|4,4,Left|6,6,Right|4,5,Interval", "0-4 4-5 6S"),
        ("L,R|0,4|4,5|6,", "0-4 4-5 6S"),
        ("Hours,Mode|4,Left|6,Right", "4F 6F"),
        ("Hours,Tested,Failed|2,10,1|4,12,6", "0-2 0-4x6 2Sx9 4Sx6"),
        ("Failures,5,6,7|Suspensions,8", "5F 6F 7F 8S"),
        ("Rig 4|Hours;5;6;7|Status;F;S;F", "5F 6S 7F"),
        ("Hours Lower,Hours Upper,Cost|-,-,$|4,5,70", "4-5"),
        ("Y,5,6+,7,8,9", "5F 6S 7F 8F 9F"),
        ("Thousands of cycles|5|6", "5F 6F"),
        (",Hours|3,5|7,6|8,9", "5F 6F 9F"),
        ("Status,F,S,F|Hours,5,6,7", "5F 6S 7F"),
        ("Life of 5 springs, rig 2|Number of lines = 5|SKIP 4|Y|----|5|6|7|8|9", "5F 6F 7F 8F 9F"),
        ("Time on test was 9 hours at most|2 columns, in this order|X K|5 F|6 F|7 F|8 F|9 S", "5F 6F 7F 8F 9S"),
        ("Report of 3 May 1991, page 12|Lives are in hours|Pump,Y,K|A,5,F|B,6,F|C,7,F|D,8,F|E,9,S", "5F 6F 7F 8F 9S"),
        ("Lot,Shipped,1,2|B,9,,1|A,10,2,3", "0-1x3 1-2x3 1Sx8 2Sx5"),
        ("Mois,Shipped,mars,févr.|févr.,9,1,|janv.,10,3,2", "0-1x3 1-2x3 1Sx8 2Sx5"),
        (gzip.compress(b"time,status\n5,F\n6,S"), "5F 6S"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_read_at_once(text, lives):
    assert silently(text) == lives


@pytest.mark.parametrize(
    ("installed", "failed"),
    [
        ("28. Dezember 2019", "2. Jänner 2020"),
        ("28 déc. 2019", "2 janv. 2020"),
        ("1\u00a0Ma\u0308r\u00a02019", "6 Mär 2019"),
        ("1er août 2019", "6 AOÛT 2019"),
        ("28 de diciembre de 2019", "2-ene-20"),
        ("29 mag 2019", "3 giu 2019"),
        ("28-set-2019", "3-out-2019"),
        ("28 mrt 2019", "2 april 2019"),
        ("29 października 2019", "3 lis 2019"),
        ("1 augusti 2019", "August 6th 2019"),
        ("2019-05-01 02:00:00+02", "2019-05-05T19:00:00-05"),
        ("1556668800", "1557100800.000"),
        ("1556668800000", "1557100800000"),
    ],
)
@pytest.mark.parametrize("header", ["Installed;Failed", "started_at;ended_at"])
def test_dates_as_they_are_written(header, installed, failed):
    assert silently(f"{header}|{installed};{failed}", **AS_OF) == "5F"


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Thousands of Cycles", "thousand cycles"),
        ("Cycles (x1000)", "thousand cycles"),
        ("Cycles (000s)", "thousand cycles"),
        ("kcycles", "thousand cycles"),
        ("Kilocycles", "thousand cycles"),
        ("cycles_k", "thousand cycles"),
        ("Hours x 100", "100 hours"),
        ("Hundreds of hours", "100 hours"),
        ("Miles/1000", "thousand miles"),
        ("Mrev", "million revolutions"),
        ("Revolutions (10⁶)", "million revolutions"),
        ("Life (million revs)", "million revs"),
        ("Distance (1000 km)", "1000 km"),
        ("Life (thousands)", "thousands"),
        ("Hours at 100 V", None),
        ("km", "km"),
        ("Months", "months"),
    ],
)
def test_a_multiplier_stays_in_the_unit(header, unit):
    found = outcome(f"{header};Status|5;F|6;S")
    assert (found.lives, found.loaded.unit, found.text) == ("5F 6S", unit, "")


@pytest.mark.parametrize(
    "extras",
    [
        "Serial,Comment|A1,ok at 5 h|A2,|A3,noisy",
        "No.,Lot,Rig,Operator ID|1,17,2,4|2,17,1,4|3,21,2,9",
        "Repair cost,Downtime (h),Price ($)|70,4,9|12,6,8|33,1,7",
        "Weight (g),Ambient,Median rank|512,23,0.2|498,25,0.5|503,22,0.8",
        "Test date,Work order,Cycles|2020-01-01,5521,50|2020-01-03,5570,61|2020-01-09,5599,72",
        "Offset,Voltage,Reworked|-4,12,0|-2,12,1|3,12,0",
    ],
)
def test_plain_extras_are_silent(extras):
    rows = zip(("Hours,Status", "5,F", "6,S", "7,F"), extras.split("|"), strict=True)
    assert silently("|".join(map(",".join, rows)), columns={"time": "Hours"}) == "5F 6S 7F"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Hours,Status,No|5,F,1|6,F,1|7,S,20", "unused-column"),
        ("Hours,Repair cost|5,70|6,", "unused-column"),
        ("Hours,Ticket date|5,2020-01-06|6,", "unused-column"),
        ("Km,Claim|5,Failed|0,Running|0,Running", "missing-value"),
        ("20 units on test||Hours|5|6", "unread-numbers"),
        ("Unit,Hours|A,5|B,6||N,20", "unread-numbers"),
        ("Hours|5|6||Noch in Betrieb: 900 950", "unread-numbers"),
        ("Hours,Status|5,F|6,S||Also failed: 2 3", "unread-numbers"),
    ],
)
def test_what_a_label_or_a_note_may_hide_is_a_doubt(text, code):
    assert outcome(text).codes == (code,)


def test_a_title_can_give_the_multiplier():
    assert outcome("Lives in thousands of hours||Hours|5|6").loaded.unit == "thousand hours"


def test_unknown_columns_share_one_doubt():
    found = outcome("Hours,Status,P,Q,W,Z|5,F,1.5,20,7.5,31|6,S,9.5,40,2.5,12")
    assert (found.lives, found.codes) == ("5F 6S", ("unused-column",))


@pytest.mark.parametrize("late", ["2020-01-01", "40", "still running"])
def test_a_column_that_fills_only_far_down_is_noticed(late):
    assert outcome("Hours,K|" + "5,|" * 2500 + f"6,{late}").codes == ("unused-column",)


def test_a_column_that_another_data_set_reads_is_accounted_for(write, tmp_path):
    write("wide.csv", "North,South\n5,16\n9,4\n7,8\n")
    job = write("job.yaml", json.dumps({"datasets": [{"file": "wide.csv", "columns": {"time": at}} for at in "12"]}))
    assert "warning" not in run_forked("check", job).stderr


def archive(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as packed:
        packed.writestr(name, "time\n5\n")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("<html><body><table><tr><td>5</td></tr></table>", "an HTML page"),
        ("<meta charset=x>\n<table border=1>".encode("utf-16"), "an HTML page"),
        ('<?xml version="1.0"?>|<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "Excel 2003"),
        ('[{"time": 5}]', "JSON"),
        ("%PDF-1.7", "a PDF"),
        ("PAR1", "Parquet"),
        (bz2.compress(b"time\n5"), "bzip2"),
        (archive("lives.csv"), "a zip archive"),
        (archive("xl/workbook.bin"), "xlsb"),
        (gzip.compress(b"time\n5")[:-9], "damaged or incomplete"),
    ],
    ids=range(10),
)
def test_another_format_is_named(content, words):
    assert words in outcome(content).text


def test_gzip_is_unpacked_only_up_to_the_limit(monkeypatch):
    monkeypatch.setattr("reportgen.readers.sources.formats.LARGEST_DATA", 1_000_000)
    assert "exceeds the limit of 1 MB" in outcome(gzip.compress(b"5\n" * 600_000)).text


@pytest.mark.parametrize("row", ['7, ""', '7,"S"  ', '"7",S', ' 7 , " S"'])
@pytest.mark.parametrize("footer", ["", "Mean,5.5\nMedian,5\n"])
def test_a_row_means_the_same_at_any_size(monkeypatch, row, footer):
    monkeypatch.setattr("reportgen.readers.sources.delimited._CHUNK", 400)
    for copies in 1, 99, 100, 101, 102, 103, 3000:
        found = outcome("time,status\n" + "5,F\n" * copies + f"{row}\n{footer}", suspended=[""])
        assert (found.lives, found.text) == (f"5Fx{copies} 7S".replace("x1 ", " "), "")


@pytest.mark.parametrize("header", ["Serial,Hours,Status", "Nummer,Laufleistung,K"])
@pytest.mark.parametrize("fault", ["", "n/a", "#DIV/0!", "about 7", "soon"])
def test_a_faulty_first_row_is_not_taken_for_the_header(header, fault):
    found = outcome(
        f"{header}|P0,{fault},Running|" + "|".join(f"P{at},{at}0,{['Failed', 'Running'][at % 2]}" for at in range(1, 9))
    )
    assert (found.lives, found.text[:12]) == (None, "lives.csv:2:")


LOG = "Serial,Hours,Status|a,5,F|b,4,S|a,12,F|a,20,S|b,9,F|c,3,S|c,8,S|,2,F|,2,F"


@pytest.mark.parametrize(
    ("text", "settings", "lives"),
    [
        ("Hours,At risk,Failed|2,3,1|4,2,2", {"all_failed": True}, "2F 4Fx2"),
        (LOG, {"repeats": "first"}, "2Fx2 5F 8S 9F"),
        (LOG, {"repeats": "renewal"}, "2Fx2 5F 7F 8Sx2 9F"),
        (LOG, {"repeats": "separate"}, "2Fx2 3S 4S 5F 8S 9F 12F 20S"),
        ("Pump,Hours|a,9|a,4|b,6", {"repeats": "first"}, "4F 6F"),
        ("Pump,Hours|a,9|a,4|b,6", {"repeats": "first", "cumulative": False}, "6F 9F"),
        ("Unit,Group,Hours|1,A,5|2,A,6|1,B,7|2,B,8", {}, "5F 6F 7F 8F"),
        ("id,entry,time,status|a,1,4,S|a,4,9,F|b,0,5,S", {"repeats": "first"}, "5S 9F@1"),
        *(
            (f"Serial,Installed,Failed|a,2020-01-01,2020-01-06|a,{second},2020-01-13|a,{third},", settings, lives)
            for second, third in (("2020-01-01", "2020-01-01"), ("2020-01-06", "2020-01-13"))
            for settings, lives in (({"repeats": "renewal"} | AS_OF, "5F 7F 18S"), ({"repeats": "first"} | AS_OF, "5F"))
        ),
        ("Hours,Failures,Suspensions|1,2,1|3,7,0|2,3,4", {"cumulative": True}, "1Fx2 1S 2F 2Sx4 3Fx4"),
        ("Hours,Status,Count|1,F,2|2,F,2|3,F,7|3,S,40", {"cumulative": True}, "1Fx2 3Fx5 3Sx40"),
    ],
)
def test_repeats_and_running_totals(text, settings, lives):
    assert silently(text, **settings) == lives


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        ("Serial,Hours|a,5|a,5", {"repeats": "renewal"}, "lives.csv:3: a unit fails twice at the same age"),
        ("Hours|5|6", {"repeats": "first"}, "needs a column that identifies the units"),
        (
            "Hours,Failures,Suspensions|1,4,0|2,3,9",
            {"cumulative": True},
            ":3: column 2 ('Failures'): the running total",
        ),
        ("Hours|5|6", {"cumulative": True}, "no column of counts"),
        ("Hours,Inspected,Failed|2,5,6", {"columns": {"inspected": 2}}, "exceeds the number of units inspected"),
        ("Hours,Censoring|5,Interval|6,Right", {}, "needs two ages"),
        ("Hours,Status|5,Left|6,Running", {}, "'Left' is not recognised"),
        ("Hours,Status|5,F|6,S", {"all_failed": True}, "lives.csv:3: the unit has not failed"),
    ],
)
def test_a_contradiction_is_refused(text, settings, words):
    found = outcome(text, **settings)
    assert (found.lives, words in found.text) == (None, True)


CLAIMS = "Claim,Hours\n" + "".join(f"C{at},{100 + 37 * at % 310}\n" for at in range(30))


def test_returns_alone_neither_meet_nor_miss_a_requirement(write, tmp_path):
    path, requirements = write("a.csv", CLAIMS), [*EASY, {"reliability": 0.9, "at": 400}]
    verdicts = [
        (own["verdict"], own["doubts"]) for own in analysed(tmp_path, path, requirements=requirements)["requirements"]
    ]
    assert verdicts == [("not-shown", ["returns-only"])] * 2
    found = analysed(tmp_path, path, requirements=requirements, all_failed=True)
    assert [own["verdict"] for own in found["requirements"]] == ["met", "not-met"]


def test_returns_are_described_and_nothing_is_estimated(write, tmp_path):
    asked = {"requirements": EASY, "mission_times": [200], "forecast": {"horizons": [9]}, "max_return_rate": 0.1}
    found = analysed(tmp_path, write("a.csv", CLAIMS), returns_only=True, **asked)
    assert (found["outcome"], found["units"], found["summary"]["min"]) == ("returns-only", 30, 100)
    assert not any(found[key] for key in ("fit", "b10", "missions", "models", "forecast", "longest_warranty"))
    assert (found["requirements"][0]["verdict"], found["requirements"][0]["bound"]) == ("not-shown", None)
    assert "Reliability cannot be estimated from returns alone" in page_of(tmp_path / "job.yaml")


def test_a_doubt_keeps_a_requirement_from_met_until_the_job_settles_it(write, tmp_path):
    path = write(
        "a.csv", "Hours\n" + "".join(f"{100 + 37 * at % 310}\n" for at in range(30)) + "\nand 2 more failed early\n"
    )
    (requirement,) = analysed(tmp_path, path, requirements=EASY)["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["unread-numbers"])
    found = analysed(tmp_path, path, requirements=EASY, as_read=["unread-numbers"])
    assert found["requirements"][0]["verdict"] == "met"
    assert "and 2 more failed early" in found["source"]["reading"]["notes"][-1]


@pytest.mark.parametrize(
    ("line", "warned"),
    [("title: Lot #A7", True), ("document: #A7", True), ("title: Lot  # note", False), ("paper: a4 #big", False)],
)
def test_a_title_that_a_comment_cuts_short_is_warned_of(write, tmp_path, line, warned):
    job = write("job.yaml", f"{line}\ndatasets:\n- failures: [5, 6, 9]\n")
    (path,) = reportgen.build(job, tmp_path, ["json"])
    assert ("cut-text" in codes(json.loads(path.read_text("utf-8"))["datasets"][0])) == warned


def test_two_answers_that_contradict_each_other_are_refused(write):
    job = write("job.yaml", "datasets:\n- file: a.csv\n  columns: {time: 1}\n  columns: {time: 2}\n")
    with pytest.raises(InputError, match=r":4: .*contradicts"):
        reportgen.build(job)
