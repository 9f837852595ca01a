"""`reportgen verify`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.terminal import show, tell
from reportgen.errors import MOST_LISTED
from reportgen.formatting import counted

_LIMITS = (
    "This is no signature. It does not show who made the dossier, that the data are true, or that the text on its "
    "pages was not edited."
)


def verify(report: Annotated[Path, typer.Argument(metavar="REPORT.pdf", help="A dossier.")]) -> None:
    """Recompute a dossier from the files inside it."""
    from reportgen.dossier.verify import TOLERANCE, verify

    found = verify(report)
    if found.differences:
        tell(f"{report}: NOT verified. {counted(len(found.differences), 'difference')}:")
        for difference in found.differences[:MOST_LISTED]:
            tell(f"  {difference}")
    else:
        show(
            f"{report}: verified. The hashes of {counted(found.data_files, 'data file')} match, and "
            f"{found.figures:,} values recomputed from the attachments agree within a relative {TOLERANCE:g}."
        )
    for note in [*found.notes, _LIMITS]:
        (tell if found.differences else show)(note)
    raise typer.Exit(1 if found.differences else 0)
