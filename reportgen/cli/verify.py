"""`reportgen verify`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.terminal import show, tell
from reportgen.errors import MOST_LISTED
from reportgen.text import counted

_LIMITS = (
    "This is no signature. It does not show who made the dossier, that the data are true, or that the text on its "
    "pages was not edited."
)


def verify(report: Annotated[Path, typer.Argument(metavar="REPORT.pdf", help="A dossier.")]) -> None:
    """Recompute a dossier from the files inside it."""
    from reportgen.dossier.verify import TOLERANCE, verify

    outcome = verify(report)
    if outcome.differences:
        tell(f"{report}: NOT verified. {counted(len(outcome.differences), 'difference')}:")
        for difference in outcome.differences[:MOST_LISTED]:
            tell(f"  {difference}")
    else:
        show(
            f"{report}: verified. The hashes of {counted(outcome.data_files, 'data file')} match, and "
            f"{outcome.figures:,} values recomputed from the attachments agree within a relative {TOLERANCE:g}."
        )
    for note in [*outcome.notes, _LIMITS]:
        (tell if outcome.differences else show)(note)
    raise typer.Exit(1 if outcome.differences else 0)
