"""One data set in generated layouts, words, extra columns, sheets and formats: never other lives in silence."""

import csv
import datetime
import gzip
import io

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from reportgen import LifeData
from tests.readers.books import KINDS, Merged, Plus, book
from tests.readers.helpers import in_short, outcome

pytestmark = pytest.mark.slow

AS_OF = datetime.date(2026, 3, 31)
TIMES = ["Hours", "Life (h)", "TTF", "Laufzeit", "horas", "Meter", "Y", "Age at removal", "Thousands of cycles"]
STATUSES = ["Status", "Result", "Zustand", "Estado", "K", "Censoring", "Flag", "Code"]
WORDS = [("F", "S"), ("Failed", "Running"), ("defekt", "läuft"), (1, 0), (2, 1), ("x", ""), ("Exact", "Right")]
COUNTS = ["Qty", "Weight", "Occurrences", "Menge", "w", "Batch size", "No. of valves", "Cases"]
DATES = [("Installed", "Failed"), ("Ship date", "Return date"), ("Einbau", "Ausfall"), ("start_ts", "end_ts")]
BOUNDS = [("start", "end"), ("Hours Lower", "Hours Upper"), ("L", "U"), ("von", "bis"), ("Min life", "Max life")]
EXTRAS = {
    "Serial": lambda at: f"SN-{at}",
    "Comment": lambda at: ["", "noisy at 20 h", "see log"][at % 3],
    "Cost": lambda at: 12.5 * at,
    "Rig": lambda at: 1 + at % 2,
    "Ambient": lambda at: 23,
    "Inspected on": lambda at: AS_OF,
    "Z": lambda at: 3 + 7 * at % 5,
    "": lambda at: at + 1,
}

lives = st.lists(st.integers(11, 2000), min_size=4, max_size=9)
rarely = st.sampled_from([False, False, False, True])


def spelt(day, form):
    return (
        int((day - datetime.date(1970, 1, 1)).total_seconds())
        if form == "unix"
        else day.strftime(form)
        if form
        else day
    )


@st.composite
def tables(draw, failed, running, is_book):
    """A header, the rows of failures, and those of suspensions."""

    def one(choices):
        return draw(st.sampled_from(choices))

    time, status, (yes, no) = one(TIMES), one(STATUSES), one(WORDS)
    layout = one(["status", "count", "plus", "two columns", "bounds", "dates", "failure date", "tallies", "merged"])
    if layout == "count":
        return [time, status, one(COUNTS)], *(
            [[life, word, own.count(life)] for life in sorted(set(own))] for own, word in ((failed, yes), (running, no))
        )
    if layout == "plus":
        return [time], [[life] for life in failed], [[Plus(life) if is_book else f"{life}+"] for life in running]
    if layout == "two columns":
        header = one(
            [["Failures", "Suspensions"], ["Hours", "Still running"], ["Ausfall", "Läufer"], ["Life", "OK at"]]
        )
        return header, [[life, ""] for life in failed], [["", life] for life in running]
    if layout == "bounds":
        return list(one(BOUNDS)), [[life, life] for life in failed], [[life, ""] for life in running]
    if layout == "dates":
        form = one(["", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y%m%d", "unix"])

        def ago(days):
            return spelt(AS_OF - datetime.timedelta(days), form)

        return list(one(DATES)), [[ago(life + 20), ago(20)] for life in failed], [[ago(life), ""] for life in running]
    if layout == "failure date":
        header = [time, one(["Failure date", "data_falha", "Ausfall am", "Claim"])]
        return header, [[life, AS_OF] for life in failed], [[life, ""] for life in running]
    if layout == "tallies":
        header = [time, *one([("Failures", "Suspensions"), ("d", "c"), ("No. failed", "Withdrawn")])]
        return (
            header,
            [[life, failed.count(life), 0] for life in set(failed)],
            [[life, 0, running.count(life)] for life in set(running)],
        )
    rows = [[[life, word] for life in own] for own, word in ((failed, yes), (running, no))]
    for own in rows if layout == "merged" and is_book and no != "" else ():
        own[0][1], own[1:] = Merged(own[0][1], len(own)), [[row[0], ""] for row in own[1:]]
    return [time, status], *rows


@st.composite
def files(draw):
    failed, running, kind = draw(lives), draw(lives), draw(st.sampled_from([*KINDS, ",", ";", "\t", "gzip"]))
    failed, running = failed + failed[:1], running + running[:1] * 2
    header, upper, lower = draw(tables(failed, running, kind in KINDS))
    for name in draw(st.lists(st.sampled_from(sorted(EXTRAS)), max_size=3, unique=True)):
        place = draw(st.sampled_from([0, len(header)])) if name else 0
        header.insert(place, name)
        for at, row in enumerate([*upper, *lower]):
            row.insert(place, EXTRAS[name](at))
    header = list(map(draw(st.sampled_from([str, str.upper, str.lower])), header))
    other = [f"{name} b" if name else "" for name in header] if draw(rarely) else header
    rows, sheets = [header, *upper, *lower], {}
    arrangement = draw(st.sampled_from(["whole", "whole", "whole", "sheets", "beside", "below", "note", "across"]))
    if arrangement == "sheets" and kind in KINDS:
        rows, sheets = [header, *upper], {draw(st.sampled_from(["Running", "Rig 2", "Tabelle2"])): [other, *lower]}
    elif arrangement == "beside":
        left, right, blank = [header, *upper], [other, *lower], [""] * len(header)
        rows = [
            [*(left[at:] or [blank])[0], "", *(right[at:] or [blank])[0]] for at in range(max(len(left), len(right)))
        ]
    elif arrangement == "below":
        rows = [header, *upper, [], other, *lower]
    elif arrangement == "note":
        rows = [header, *upper, [], ["Not yet failed: " + " ".join(map(str, running))]]
    elif arrangement == "across" and not any(isinstance(cell, Merged) for cell in upper[0]):
        rows = [list(row) for row in zip(*rows, strict=True)]
    rows = [["Rig 4, March 2026"], [], *rows] if draw(rarely) else rows
    if kind in KINDS:
        return book(kind, {"Data": rows, **sheets}), LifeData(failed, running), rows
    csv.writer(text := io.StringIO(), delimiter="," if kind == "gzip" else kind).writerows(rows)
    content = text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])))
    return gzip.compress(content) if kind == "gzip" else content, LifeData(failed, running), rows


@settings(max_examples=700)
@given(files())
def test_the_same_lives_or_a_question_or_a_doubt(file):
    content, data, _ = file
    found = outcome(content, as_of=AS_OF)
    event("a question" if found.lives is None else "a doubt" if found.text else "read")
    assert found.text or found.lives == in_short(data)
