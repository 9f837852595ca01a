"""This module builds page one's table of different tests, which has one row for each, with its verdicts."""

from collections.abc import Mapping, Sequence

from reportgen.text import capitalised, those_that_apply
from reportgen.text.numbers import MISSING
from reportgen.wording.members import HasVerdicts
from reportgen.wording.narrator import Narrator
from reportgen.wording.requirements import NO_BOUND
from reportgen.wording.verdict_table import Row, TableOfTests, TestRow, verdict_row


def table_of_tests(
    members: Sequence[Narrator], product: TestRow | None = None, components: Mapping[str, str] | None = None
) -> TableOfTests:
    """Return the table of these data sets or groups, in the job's order. `components` says what each stands for."""
    rows = [
        TestRow(
            member.name,
            member.extent(),
            member.row()[0],
            verdicts_of(member),
            _result(member),
            (components or {}).get(member.name, ""),
        )
        for member in members
    ]
    verdicts = [verdict for row in (*rows, *filter(None, [product])) for verdict in row.verdicts]
    judgements = [judgement for member in members for judgement in member.judgements]
    notes = {
        "* This is the favourable bound, and even it misses the target.": any(
            row.verdict == "not-met" for row in verdicts
        ),
        "The entry “none” means that the data give no bound.": any(
            row.shown.bound == NO_BOUND and row.verdict != "not-met" for row in verdicts
        ),
        "In the text below, a break-even value is the value of an assumption at which a verdict would change.": any(
            judgement.verdict == "met" and (judgement.break_even_shapes or judgement.break_even_values)
            for judgement in judgements
        ),
    }
    return TableOfTests(rows, product, those_that_apply(notes), any(member.words.is_converted for member in members))


def verdicts_of(member: HasVerdicts) -> list[Row]:
    """Return a line for each of a member's verdicts."""
    return [verdict_row(member, judgement, 0, True) for judgement in member.judgements]


def _result(member: Narrator) -> str:
    if member.judgements:
        return ""
    return f"{capitalised(clause)}." if (clause := member.main_result()) else MISSING
