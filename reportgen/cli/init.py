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
    work_orders: Annotated[
        Path | None, typer.Argument(help="A file of work orders. The first file is then the register of their assets.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write the job to this file. The default is NAME.yaml in the current folder."
        ),
    ] = None,
    settings: Settings = None,
) -> None:
    """Write a job file, with explanatory comments, for a data file, or for assets and their work orders."""
    from reportgen.cli.starter import starter_job, starter_job_for_a_register

    job = out or Path(data.stem.lstrip("_.") + ".yaml")
    if os.path.lexists(job):
        raise refuse(job, None, "the file already exists, so it was not overwritten", "Choose another name with --out")
    given = read_settings(settings)
    if work_orders:
        text, questions = starter_job_for_a_register(data, work_orders, job.parent, given)
    else:
        text, questions = starter_job(data, job.parent, given)
    write_all({job: text.encode()})
    show(str(job))
    if work_orders and "as_of" not in given:
        tell(f"If the work orders were not exported today, set `as_of` in {job} to the date of the export.")
    for question in questions:
        tell(str(question))
    if questions:
        tell(f"Before you build the report, open {job} and resolve each comment that is marked CHOOSE or OPEN.")
