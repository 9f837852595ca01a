"""`reportgen build`."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.terminal import show, tell
from reportgen.errors import InputError
from reportgen.outputs import check_formats


def build(
    jobs: Annotated[list[Path], typer.Argument(metavar="JOB...", help="Job files.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for NAME.pdf and NAME.json.")] = Path("build"),
    formats: Annotated[str, typer.Option("--format", metavar="LIST", help="Any of pdf,json,html.")] = "pdf,json",
) -> None:
    """Build the report of each job."""
    from reportgen import pipeline

    try:
        kinds = check_formats(formats)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--format") from None
    failed = False
    for job in jobs:
        try:
            show("\n".join(map(str, pipeline.build(job, out, kinds))))
        except InputError as error:
            tell(str(error))
            failed = True
    raise typer.Exit(1 if failed else 0)
