"""This module builds page one's table of verdicts, with a row for each requirement of each data set or group."""

import bisect
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.judgement import Judgement
from reportgen.text import capitalised, listed, those_that_apply
from reportgen.text.names import MODELS
from reportgen.text.numbers import MISSING, percent
from reportgen.wording.members import HasVerdicts
from reportgen.wording.requirements import NO_BOUND, Shown, shown

_MOST_LINES = 22
"""A table of more printed lines than this does not fit on page one."""
_LINES_OF_THE_WORST = 12
"""Page one then gives this many lines to the worst verdicts."""
_LETTERS_IN_A_LINE = 52


@dataclass(frozen=True)
class Row:
    """A row gives the verdict on one requirement. `member` is empty if the table is for a single data set or group."""

    member: str
    requirement: str
    confidence: str
    verdict: str
    shown: Shown


@dataclass(frozen=True)
class VerdictTable:
    """This is the table of verdicts. Page one has its `rows`, and the `rest` follow later if they do not fit.

    `heading` says what the members are, such as "Group". It is empty if there is only one.
    """

    heading: str
    rows: Sequence[Row]
    rest: Sequence[Row]
    note: str
    lines: int
    """This is roughly how many printed lines the `rows` take."""
    unevaluated: Sequence[str] = ()
    """These are the job's requirements that apply to no data set."""


def verdict_table(members: Sequence[HasVerdicts], heading: str) -> VerdictTable:
    """Return the table of the verdicts on the `members`, which are data sets or groups.

    `heading` heads the column of their names, or is "" for no such column. If all rows fit on page one, they keep the
    job's order. Otherwise they are sorted with the worst first, and split between page one and a later page.
    """
    judged = [
        (judgement, verdict_row(member, judgement, number, bool(heading)))
        for member in members
        for number, judgement in enumerate(member.judgements, 1)
    ]
    rows = [row for _, row in judged]
    note = note_on_verdicts([judgement for judgement, _ in judged], rows)
    if (lines := sum(map(_lines, rows))) <= _MOST_LINES:
        return VerdictTable(heading, rows, (), note, lines)
    rows = [row for _, row in sorted(judged, key=lambda pair: pair[0].standing)]
    fitting = max(bisect.bisect(list(itertools.accumulate(map(_lines, rows))), _LINES_OF_THE_WORST), 1)
    return VerdictTable(heading, rows[:fitting], rows[fitting:], note, _LINES_OF_THE_WORST)


def note_on_verdicts(judgements: Sequence[Judgement], rows: Sequence[Row]) -> str:
    """Return the note that explains the table's missing values, and the estimates that are by another method."""
    models = dict.fromkeys(
        f"the {MODELS[judgement.estimated_by or '']}"
        for judgement, row in zip(judgements, rows, strict=True)
        if row.shown.is_mixed
    )
    without_estimate = [
        judgement for judgement, row in zip(judgements, rows, strict=True) if row.shown.estimate == MISSING
    ]
    sides = sorted({row.shown.side for row in rows if row.shown.bound == NO_BOUND})
    usable = " that a verdict may use" * any(judgement.only_by_model for judgement in judgements)
    notes = {
        f"* This estimate comes from {listed([*models] or [''], 'or')}, and the bound does not.": models,
        "With no failures, there is no point estimate.": any(
            not judgement.has_failures for judgement in without_estimate
        ),
        "A dash means that the data give no estimate.": any(judgement.has_failures for judgement in without_estimate),
        f"The entry “none” means that the data give no {' or '.join(sides)} bound{usable}.": sides,
    }
    return those_that_apply(notes)


def verdict_row(member: HasVerdicts, judgement: Judgement, number: int, one_of_several: bool) -> Row:
    """Return the row for one verdict.

    The row names its member if that is `one_of_several`. A lone member's requirements are labelled with their `number`
    instead, if there are several.
    """
    printed = shown(judgement, member.words)
    name = judgement.requirement.name
    quantity = printed.figure + (f" ({printed.unit})" if printed.unit else "")
    label = f"{name}: {quantity}" if name else capitalised(quantity)
    if not one_of_several and len(member.judgements) > 1:
        label = f"{number}. {label}"
    return Row(
        member.name if one_of_several else "", label, percent(judgement.confidence, 4), judgement.verdict, printed
    )


def _lines(row: Row) -> int:
    """Return an estimate of how many printed lines a row takes, from the length of its labels."""
    return math.ceil((len(row.member) + len(row.requirement)) / _LETTERS_IN_A_LINE)


@dataclass(frozen=True)
class TestRow:
    """One test, or the whole product. `result` is its main estimate, which is given if it has no verdicts."""

    name: str
    extent: str
    failures: str
    verdicts: Sequence[Row]
    result: str = ""
    components: str = ""
    """The components of the product that this test stands for, if they have other names."""


@dataclass(frozen=True)
class TableOfTests:
    """The rows of the tests, and that of the `product` if the job has a system."""

    rows: Sequence[TestRow]
    product: TestRow | None
    note: str
    is_converted: bool
    """This is true if some test was accelerated, so that its result is at use conditions."""
