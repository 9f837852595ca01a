"""The summary is page one in words. The PDF, the terminal and the digest all print it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.job.decisions import Requirement
from reportgen.job.requirement_text import not_evaluated, requirement_in_words
from reportgen.text.names import VERDICTS, lowered
from reportgen.text.words import Words
from reportgen.wording.findings import Finding
from reportgen.wording.table import Table
from reportgen.wording.verdict_table import TableOfTests, VerdictTable


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A summary holds all the text and the tables of page one, ready to print.

    `further` has the sentences that follow the decision in its box. `figures` is the table of main results. `members`
    is the table that describes several data sets or groups side by side.
    """

    decision: str
    further: str
    verdicts: VerdictTable | None
    figures: Table | None
    members: Table | None = None
    tests: TableOfTests | None = None
    """For different tests, the pages print this table in place of the other three."""
    basis: Sequence[Finding]
    warnings: Sequence[str]
    model: Sequence[Finding]
    advice: Sequence[Finding]


def with_unevaluated(
    summary: Summary, requirements: Sequence[Requirement], verdict: str | None, words: Words
) -> Summary:
    """Return page one, changed to report the job's `requirements` that apply to no data set.

    That happens when every data set replaces the job's requirements with its own. They and the overall `verdict` become
    the headline, which the former decision follows. They are also added to the table of verdicts, if there is one. With
    no such requirements, or no verdict, the summary is returned as it is.
    """
    if not (requirements and verdict):
        return summary
    headline = f"The overall verdict is “{VERDICTS[verdict]}”. {not_evaluated(requirements, words)}"
    others = f"Apart from that, {lowered(summary.decision)}" if summary.verdicts else summary.decision
    labels = [
        ": ".join(filter(None, [requirement.name, requirement_in_words(requirement, words)]))
        for requirement in requirements
    ]
    table = summary.verdicts
    if table:
        table = replace(table, unevaluated=labels, lines=table.lines + len(labels))
    return replace(summary, decision=headline, further=f"{others} {summary.further}".strip(), verdicts=table)
