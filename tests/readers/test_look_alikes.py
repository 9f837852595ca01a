"""Tables that resemble another kind: each is read rightly, read with a warning, or asked about. | ends a line."""

import datetime

import pytest

from reportgen import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.content import read_lives
from reportgen.readers.reading import ReadContext, Reading
from tests.readers.test_forms import INF, rows, workbook


def read(content, **settings):
    """The lives, written like "5F 6Sx2 0-7", and the warnings."""
    reading = Reading()
    content = content if isinstance(content, bytes) else content.replace("|", "\n").encode()
    spec = Dataset.model_validate({"file": "lives.csv", **settings})
    data = read_lives(content, "lives.csv", spec, reading, ReadContext(datetime.date(2020, 1, 31)))
    lives = [
        f"{start:g}{'F' if start == end else 'S' if end == INF else f'-{end:g}'}{f'x{count:g}' * (count != 1)}"
        for start, end, count in sorted(rows(data.lives))
    ]
    return " ".join(lives), " ".join(doubt.message for doubt in reading.doubts)


@pytest.mark.parametrize(
    ("text", "lives"),
    [
        ("Hours,Failure date|5,|6,", "5S 6S"),
        ("Hours,Failure date|5,01/02/2021|6,still running|7,0000-00-00|8,9999-12-31", "5F 6S 7S 8S"),
        ("Hours,Failure date,Mode|5,2021-01-01,Seal|6,2021-01-01,|7,,", "5F 6F 7S"),
        ("Installed,Failed|01JAN2020,06JAN2020|01JAN2020,31.12.9999", "5F 30S"),
        ("Installed,Failed|15-01-99,20-01-99", "5F"),
        ("Installed,End date,Status|2020-01-01,2020-01-06,F|2020-01-01,2020-01-07,S", "5F 6S"),
        ("Hours,Failure code|5,BRG|6,none", "5F 6S"),
        ("Hours,Failure code,Failure mode|5,17,Seal|6,17,Censored", "5F 6S"),
        ("Hours,Mode|5,Suspension arm|6,Still in service|7,No failures|8,Suspension (test ended)", "5F 6S 7S 8S"),
        ("Hours,Event (1 censored / 0 failed)|5,0|6,1", "5F 6S"),
        ("Hours,Event (censored=1; failed=0)|5,0|6,1", "5F 6S"),
        ("Hours,Failure (0: yes)|5,0|6,1", "5F 6S"),
        ("Hours,Failed (1=yes 0=no)|5,1|6,0", "5F 6S"),
        ("Hours,Censored (1=yes)|5,0|6,1", "5F 6S"),
        ("Hours,Failed (0/1)|5,1|6,0", "5F 6S"),
        ("Hours,Still running|5,No|6,Yes", "5F 6S"),
        *((f"Failed,{name}|5,6|7,", "5F 6S 7F") for name in ("Survived", "Unfailed", "Still running")),
        ("Failure times,Suspension times|5,6|7,", "5F 6S 7F"),
        ("Time to failure,Time to suspension|5,6|7,8", "5F 6S 7F 8S"),
        ("Failure hours,Censoring hours|5,|,6", "5F 6S"),
        ("Hours,Failures,Survived|5,1,0|6,0,40", "5F 6Sx40"),
        *((f"Hours,Status,{name}|5,F,1|6,S,40", "5F 6Sx40") for name in ("Pieces", "No. of pumps")),
        ("Last Inspected,State F or S,State End Time|0,F,5|0,S,6", "0-5 6S"),
        *(
            (f"Unit,Hours|A,5|B,6|{footer}", "5F 6F")
            for footer in (
                "Total hours,11",
                "Rig 4 Total,11",
                "Mittelwert,5.5|Gesamt,11",
                "Mean life,5.5|N,2",
                "MTBF,5.5",
                "Beta,2.1|Eta,5.8",
                "|N,2",
                "(2 rows affected)",
            )
        ),
        ("Supplier,Hours|Total,5|Total,6|Shell,7", "5F 6F 7F"),
        ("Supplier,Hours,Status|Total,5,F|Max,6,S", "5F 6S"),
        ("Mode,Hours|Seal,5|Total loss,6", "5F 6F"),
        (workbook([["Run time"], [datetime.timedelta(hours=100, minutes=30)]]), "100.5F"),
    ],
    ids=lambda value: value if isinstance(value, str) else "workbook",
)
def test_read_without_a_warning(text, lives):
    assert read(text) == (lives, "")


@pytest.mark.parametrize(
    ("text", "settings", "lives", "words"),
    [
        ("Installed,Failed,Retired|2020-01-01,2020-01-06,|2020-01-01,,2020-01-09", {}, "5F 30S", "'Retired'"),
        ("Installed,Failed,Duration|2020-01-01,2020-01-06,3", {}, "3F", "the dates could also give"),
        ("Installed,Failed,Incoming test|2020-01-01,2020-01-06,Pass", {}, "5F", "'Incoming test'"),
        ("Hours,Mode,Leak test|5,Seal,Pass|6,Censored,Fail", {}, "5F 6S", "'Leak test'"),
        ("Hours at install,Hours at removal|2,5", {}, "5F", "meter readings"),
        ("Model,Hours|a,5|b,6", {"where": {"Model": ["a", "bb"]}}, "5F", "No row has 'bb'"),
        ("Model,Hours|a,5|,6|b,7", {"where": {"Model": "a"}}, "5F", "Line 3 is blank"),
        ("Supplier,Hours|A,5|A Total,5|B,6", {}, "5F 6F", "Line 3 lies among"),
        ("Hours,Status|5,F|# 7,F|6,S", {}, "5F 6S", "Line 3 lies among"),
        ("Unit,Hours|A,5|B,6|C,7|,18", {}, "5F 6F 7F 18F", "sum of all the other times"),
        ("Hours,Earlier failures|5,0|6+,3", {}, "5F 6S", "'Earlier failures'"),
        ("Unit,Hours|M,5|N,6", {}, "5F 6F", "unit named 'N'"),
    ],
)
def test_read_with_a_warning(text, settings, lives, words):
    found, warnings = read(text, **settings)
    assert found == lives
    assert words in warnings


CHART = "Month,Shipped,Jul,Aug,"


@pytest.mark.parametrize(
    ("text", "words", "settings", "lives"),
    [
        ("Hours,Failure date|5,2021-01-01|6,tbd", "'tbd' is not a date", None, None),
        ("Installed,Failed|20-01-15,20-01-20", "year comes first", {"date_format": "%y-%m-%d"}, "5F"),
        ("Installed,Failed,Cost|1. jui 2020,6. jui 2020,50", "is not a date", None, None),
        ("Installed,Failed,Cost|2010,2018,50", "is not a date", None, None),
        (
            "Einbau,Ausbau,Kosten|2020-01-01,2020-01-06,50",
            "no header identifies",
            {"columns": {"installed": "Einbau", "removed": "Ausbau"}},
            "5F",
        ),
        ("Installed,Failure date,Status|2020-01-01,2020-01-06,S", "has the failure date", None, None),
        ("Hours,Failure date,Status|5,2020-01-06,S", "has the failure date", {"ignore": ["Failure date"]}, "5S"),
        ("Installed,Removed,Type|2020-01-01,2020-01-06,S", "may be the status", {"columns": {"status": "Type"}}, "5S"),
        ("Hours,Unit disposition|5,Replaced|6,Active", "no status was found", {"ignore": ["2"]}, "5F 6F"),
        ("Hours,Comment|5,|6,still running", "may be the status", None, None),
        (
            "Hours,Date of last failure|5,2020-01-06|6,",
            "{time: 'Hours', removed: 'Date of last failure'}",
            {"columns": {"time": "Hours", "removed": "Date of last failure"}},
            "5F 6S",
        ),
        ("Hours,Event (1 = gone)|5,0|6,1", "which value means a failure", {"failed": ["0"]}, "5F 6S"),
        ("Hours,Failed (0 when broken)|5,0|6,1", "which value means a failure", None, None),
        *(
            (f"Hours,Mode|5,Unscheduled|6,{mode}", "is not recognised", {"suspended": [mode]}, "5F 6S")
            for mode in ("Preventive change", "Scheduled", "No fault found", "Active")
        ),
        (
            "Hours,Failed,Running|5,1,0|6,0,40",
            "may hold suspensions",
            {"columns": {"time": "Hours", "failures": "Failed", "suspensions": "Running"}},
            "5F 6Sx40",
        ),
        ("Time,Failed,Survived|5,2,48|6,3,45", "still on test", None, None),
        ("Failure time,Censoring time|5,6|7,8", "one unit or two", None, None),
        ("Hours,No. of valves|5,1|6,4", "may count", {"columns": {"count": "No. of valves"}}, "5F 6Fx4"),
        ("Life,UOM|5,hours|6,days", "different units", None, None),
        ("start,stop,event|0,5,1|2,6,1", "age at entry", {"columns": {"entry": "start", "time": "stop"}}, "5F 6F"),
        (CHART + "Sep (partial)|Jun,9,1,2,3", "not a known period", {"ignore": ["5"]}, "0-1 1-2x2 2Sx6"),
        (CHART + "Sep|Jun,9,1,2,", "empty from column 5", {"ignore": ["5"]}, "0-1 1-2x2 2Sx6"),
        ("Kuukausi;Shipped;Feb;Maalis;Apr|Jan;9;1;2;3", "not a known period", None, None),
        ("Month,Shipped,3,6,12|Jun,9,1,2,3", "does not follow period 3", None, None),
    ],
)
def test_refused_until_the_job_settles_it(text, words, settings, lives):
    with pytest.raises(InputError) as caught:
        read(text)
    assert words in str(caught.value)
    if settings:
        assert read(text, **settings)[0] == lives


def test_a_time_column_is_not_left_out_beside_named_counts():
    with pytest.raises(InputError, match="may hold times to failure"):
        read("Hours,Failed,Running|5,1,0|6,0,40", columns={"suspensions": "Running"})
