"""This module implements `reportgen init`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.options import Settings, read_settings
from reportgen.cli.terminal import show, tell
from reportgen.errors import refuse
from reportgen.outputs.writing import write_all


def init(
    data: Annotated[Path, typer.Argument(help="The file of life data, as CSV, xlsx, xls or ods.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write the job to this file. The default is NAME.yaml in the current folder."
        ),
    ] = None,
    settings: Settings = None,
) -> None:
    """Write a job file, with explanatory comments, for a data file."""
    from reportgen.cli.starter import starter_job

    job = out or Path(data.stem.lstrip("_.") + ".yaml")
    if os.path.lexists(job):
        raise refuse(job, None, "the file already exists, so it was not overwritten", "Choose another name with --out")
    text, questions = starter_job(data, job.parent, read_settings(settings))
    write_all({job: text.encode()})
    show(str(job))
    for question in questions:
        tell(str(question))
    if questions:
        tell(f"Before you build the report, open {job} and resolve each comment that is marked CHOOSE or OPEN.")
