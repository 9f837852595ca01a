"""Each setting that a message offers is pasted into the job, and must give the reading that it stands for."""

import re

import pytest

from reportgen.cli.starter import starter_job
from tests.helpers import results_of
from tests.readers.books import Hidden, book
from tests.readers.helpers import outcome, silently

AS_OF = {"as_of": "2020-01-31"}
TOTALS = "Month,Shipped,Feb,Mar,Apr,May|Jan,50,1,2,4,7|Feb,50,,1,3,4"

# The file, the job's settings, the lives as first read (None for a question), and the lives under each choice.
CASES = [
    ("Hours,K|5,1|6,0", {}, None, ["5S 6F", "5F 6S"], "columns: {status: K}"),
    ("Hours,Status|5,Kaputt|6,Heil", {}, None, ["5S 6F", "5F 6S", "5F 6F", "5S 6S"]),
    ("hours,cycles|5,100|6,200", {}, None, ["5F 6F", "100F 200F"]),
    ("Von,Bis|1,4|2,6", {}, None, ["1-4 2-6", "4F@1 6F@2", "1F 2F", "4F@1 6F@2", "4F 6F"]),
    ("Defekt,Laufend|5,3|4,9|7,", {}, None, ["3S 4F 5F 7F 9S", "3F 4S 5S 7S 9F", "4F 5F 7F", None]),
    ("T,L,U|2,1,4|3,2,6", {}, "2F 3F", ["1-4 2-6", "2F@1 3F@2", "2F 3F"]),
    ("Hours,Status,Weight|5,F,1|6,S,40", {}, "5F 6S", ["5F 6Sx40", "5F 6S"]),
    ("Hours,Status,Z|50,F,10|60,S,20", {}, "50F 60S", ["10-50 60S", "50F@10 60S@20", "50F 60S"]),
    ("Hours,Status,Temp|" + "5,F,80|6,S,120|" * 3, {}, "5Fx3 6Sx3", [None, *["5Fx3 6Sx3"] * 2]),
    ("Hours,Ausfall|5,2020-01-06|6,", {}, "5F 6F", ["5F 6S", "5F 6F"]),
    ("Hours,Ausfall|5,1556668800|6,", {}, "5F 6F", ["5F 6S", "5F 6F"]),
    ("Meter,Failures,Suspensions|50,2,0|60,0,3", {}, "0F 0S 2F 3S", ["50Fx2 60Sx3", ...]),
    ("Hours,Mode|5,Seal|6,", {}, "5F 6S", ["5F 6S", "5F 6F"]),
    ("Hours,Failed,Running|5,1,0|6,0,40", {}, None, ["5F 6Sx40", "5F 6S"]),
    ("Hours,n,Failed|2,9,3|4,8,5", {}, None, ["0-2x3 0-4x5 2Sx6 4Sx3"] * 2 + ["2Fx3 4Fx5"] * 2),
    ("Hours,Units,Failures|2,9,3|4,8,5", {}, None, ["0-2x3 0-4x5 2Sx6 4Sx3", *["2Fx3 4Fx5"] * 2]),
    ("Hours,Tested,Failed|2,9,3|4,9,5", {}, None, ["0-2x3 2-4x2 4Sx4", "0-2x3 0-4x5 2Sx6 4Sx4"]),
    ("Hours,Failures|2,3|4,5", {}, "2Fx3 4Fx5", ["2Fx3 4Fx5"] * 2),
    ("Hours,Cum. failures|2,3|4,5", {"all_failed": True}, None, ["2Fx3 4Fx2", "2Fx3 4Fx5", "2F 4F"]),
    (TOTALS, {}, "0-1x2 1-2x5 2-3x8 3-4x7 3Sx42 4Sx36", ["0-1x2 1-2x3 2-3x3 3-4x3 3Sx46 4Sx43", ...]),
    ("Cumulative|Month,Shipped,Feb,Mar|Jan,9,5,6", {}, None, ["0-1x5 1-2 2Sx3"]),
    ("S/N,Hours|a,5|a,8|b,6", {}, "5F 6F 8F", ["5F 6F", "3F 5F 6F", "5F 6F 8F", "0-8:5,8 0-6:6"]),
    ("Aggregat,Hours|P-1,5|P-1,8|P-2,6", {}, "5F 6F 8F", ["5F 6F", "3F 5F 6F", "5F 6F 8F", "0-8:5,8 0-6:6"]),
    ("S/N,Hours|a,8|a,5", {"repeats": "renewal"}, None, ["3F 5F", "5F 8F"]),
    ("Sold,Failed|2020-01-01,2020-01-06|2020-01-02,2020-01-09", {}, "5F 7F", ["5F 7F"] * 2),
    ("Installed,Failed,km|2020-01-01,2020-01-06,90|2020-01-01,,", AS_OF, None, ["5F 30S"]),
    ("Installed,Failed,Duration|2020-01-01,2020-01-06,3", {}, "3F", ["3F", "5F"]),
    ("Installed,Failed|01/02/2019,01/03/2019", {}, None, ["28F", "1F"]),
    ("Hours,Status,,Hours,Status|5,F,,7,S|6,F,,,", {}, None, ["5F 6F 7S", "5F 6F"]),
    ("Hours,K,,Meter,Z|5,F,,3,S|6,F,,9,F", {"columns": {"status": "K"}}, "5F 6F", ["3S 5F 6F 9F", "5F 6F"]),
    ("Hours,Status,Hours,Status|5,F,7,S", {}, None, ["5F 7S", "5F"]),
    ("Broken,,In use|Hours,,Hours|5,,7|6,,8", {}, None, ["5F 6F 7S 8S", "5F 6F"]),
    ("Hours,,Meter|5,,3|6,,9", {}, "5F 6F", ["3F 5F 6F 9F", "5F 6F"]),
    ("Hours|5|6||Note: 4 units were still running at 9 h", {}, "5F 6F", ["5F 6F"]),
    ("Hours|5|# Suspensions|6", {}, "5F 6F", ["5F 6F"]),
    ("start,end|1,2|3,9999", {}, "1-2 3-9999", ["1-2 3-9999"]),
    (book("xlsx", {"Failed": [["Hours"], [5]], "Running": [["Meter"], [7]]}), {}, None, ["5F 7S"]),
    (book("xlsx", {"A": [["Hours"], [5]], "B": [["Hours"], [7]]}), {}, None, ["5F 7F", "5F", "7F"]),
    (book("xlsx", {"A": [["Hours"], [5]], "B": [["Who", "Meter"], *[["Ann", 7]] * 3]}), {}, "5F", ["5F 7Fx3", "5F"]),
    (book("xlsx", [["Hours"], [5], Hidden([6])]), {}, "5F 6F", ["5F 6F"]),
]


def endings(content, advice, settings, depth=0):
    """The lives at the end of each way through the questions. None for one that runs into a fault in the file."""
    found = outcome(content, *advice, **settings)
    assert "job.yaml" not in found.text or "use: USE" in advice[-1], found.text
    if not found.text or not found.choices[0]:
        return [found.lives]
    assert depth < 3
    return [end for choice in found.choices[0] for end in endings(content, [*advice, choice], settings, depth + 1)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0] if isinstance(case[0], str) else "workbook")
def test_each_choice_gives_its_reading(case):
    content, settings, at_first, wanted, *advice = case
    first = outcome(content, *advice, **settings)
    assert (first.lives, bool(first.text)) == (at_first, True)
    assert endings(content, advice, settings) == [at_first if lives is ... else lives for lives in wanted]


def test_a_multiplier_that_the_job_leaves_out_is_a_doubt():
    first = outcome("kcycles|5|6", unit="cycles")
    assert (first.lives, first.choices) == ("5F 6F", [("unit: 'thousand cycles'",)])
    assert silently("kcycles|5|6", *first.choices[0]) == "5F 6F"


def test_one_bound_of_a_pair_is_never_taken_in_silence():
    assert outcome("Hours Lower,Hours Upper|1,4|2,6", columns={"time": "Hours Upper"}).codes == ("unused-column",)


MANY_QUESTIONS = "hours;cycles;Status;n\n1.500;100;1;1\n900;200;0;2\n2.500;300;1;3\n"


def test_all_questions_are_asked_at_once():
    found = outcome(MANY_QUESTIONS)
    assert [choices[0] for choices in found.choices] == [
        "columns: {time: 'hours'}",
        "columns: {count: 'n'}",
        'decimal: "."',
        "failed: [0]",
    ]
    assert "with `columns: {time: 'hours'}`" not in found.text.splitlines()[1]
    assert silently(MANY_QUESTIONS, *(choices[0] for choices in found.choices)) == "1.5S 2.5Sx3 900Fx2"


@pytest.mark.parametrize(("text", "units"), [(MANY_QUESTIONS, 6), ("S/N,Hours,Weight\na,5,1\na,8,1\nb,6,4\n", 5)])
def test_init_writes_every_question_and_doubt_into_the_job(write, tmp_path, text, units):
    job, _ = starter_job(write("lives.csv", text), tmp_path, {})
    found = results_of(write("job.yaml", re.sub("(is true:\n +)# ", r"\1", job)))["datasets"][0]
    assert found["units"] == units
    assert not {warning["code"] for warning in found["warnings"]} & {"unused-column", "repeated-unit"}
