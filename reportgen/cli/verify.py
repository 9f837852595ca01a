"""This module implements `reportgen verify`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.terminal import show, tell
from reportgen.errors import MOST_LISTED
from reportgen.text import counted, listed

_LIMITS = (
    "This check is not a digital signature. It does not show who made the dossier, that the data are true, or that "
    "the text on the pages is unedited."
)


def verify(
    report: Annotated[
        Path, typer.Argument(metavar="REPORT.pdf", help="The PDF to verify, which was built with `template: dossier`.")
    ],
) -> None:
    """Verify a dossier by recomputing it from its attached job and data."""
    from reportgen.dossier.verify import verify

    outcome = verify(report)
    say = tell if outcome.status else show
    if outcome.differences:
        say(f"{report}: NOT verified. The check found {counted(len(outcome.differences), 'difference')}:")
        say(_indented(outcome.differences, MOST_LISTED))
    else:
        agreeing = outcome.figures - sum(map(len, outcome.explained.values()))
        verdict = (
            "intact, but this version does not confirm every requirement that the dossier shows as met"
            if outcome.lapsed
            else "verified"
        )
        hashed = ["the job", "the results"]
        if outcome.data_files:
            hashed.append(counted(outcome.data_files, "data file"))
        say(
            f"{report}: {verdict}. The hashes of {listed(hashed)} match, and {agreeing:,} values recomputed from the "
            "attachments agree within the tolerance for differences between computers."
        )
        if outcome.lapsed:
            say(_indented(outcome.lapsed))
        for cause, figures in outcome.explained.items():
            say(f"{counted(len(figures), 'value differs', 'values differ')} because {cause}:\n{_indented(figures)}")
    for note in [*outcome.notes, _LIMITS]:
        say(note)
    raise typer.Exit(outcome.status)


def _indented(lines: list[str], most: int | None = None) -> str:
    shown = lines[:most]
    rest = [f"... and {len(lines) - len(shown):,} more."] if len(shown) < len(lines) else []
    return "\n".join(f"  {line}" for line in [*shown, *rest])
