"""`reportgen check`."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from reportgen.cli.options import Jobs
from reportgen.cli.terminal import show, show_paragraph, tell
from reportgen.errors import InputError
from reportgen.inputs.files import Files
from reportgen.job.discovery import find_jobs, names_one_job
from reportgen.text import counted

if TYPE_CHECKING:
    from reportgen.batch.task import Task
    from reportgen.studies.base import Study


def check(paths: Jobs) -> None:
    """Check jobs and their data for errors, without building reports."""
    from reportgen.batch.folder import OutputFolder
    from reportgen.batch.planning import plan
    from reportgen.batch.run import name_clashes
    from reportgen.batch.task import Task

    job_files, problems = find_jobs(paths)
    jobs = [Task(job, ("pdf",)) for job in job_files]
    problems += name_clashes(jobs, OutputFolder(Path("build")))
    planned = plan(jobs, [])
    faults = [*map(str, problems), *map(str, planned.failed.values())]
    for fault in faults:
        tell(fault)
    for task in planned.tasks:
        try:
            _check(task, in_full=names_one_job(paths) and not planned.fleets)
        except InputError as error:
            faults.append(task.fault(error))
            tell(faults[-1])
    for fleet in planned.fleets:
        for note in fleet.warnings:
            tell(f"{fleet.task.job}: warning: {note}")
    raise typer.Exit(1 if faults else 0)


def _contents(study: "Study") -> str:
    """Return the counts of what was read, with the unit in which it is measured."""
    suspensions = f", {counted(study.suspensions, 'suspension')}" if study.suspensions is not None else ""
    unit = f" ({f'in {study.unit}' if study.unit else 'no unit of time is stated'})" if study.has_times else ""
    return study.contents() + suspensions + unit


def _check(task: "Task", in_full: bool) -> None:
    """Read one job's data, and print what was read and any doubts about it. Bad input raises InputError.

    `in_full` adds a paragraph on how each file was read.
    """
    from reportgen.authored.front_matter import read_front_matter
    from reportgen.job.load import load_job
    from reportgen.pipeline import read_inputs, reading_doubts

    files = Files()
    job = task.prepared.job if task.prepared else load_job(task.job, files)
    studies = read_inputs(job, files, task.prepared.extracts if task.prepared else None)
    read_front_matter(job, files)
    show(f"{task.label}: ok")
    for spec, study in zip(job.datasets, studies, strict=True):
        show(f"  {spec.name}: {_contents(study)}")
        if in_full and (sentences := study.how_read()):
            show_paragraph("  How the data were read: " + " ".join(sentences))
    for doubt in reading_doubts(job, studies):
        tell(f"{task.label}: warning: {doubt}")
