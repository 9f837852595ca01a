"""`reportgen check`."""

from pathlib import Path

import typer

from reportgen.cli.options import Jobs
from reportgen.cli.terminal import show, tell
from reportgen.errors import InputError
from reportgen.inputs.files import Files
from reportgen.job.discovery import find_jobs
from reportgen.text import counted


def check(paths: Jobs) -> None:
    """Validate jobs and their data, and build nothing."""
    from reportgen.batch.folder import OutputFolder
    from reportgen.batch.run import name_clashes
    from reportgen.batch.task import Task
    from reportgen.job.load import load_job
    from reportgen.pipeline import read_inputs, reading_doubts

    jobs, problems = find_jobs(paths)
    problems += name_clashes([Task(job, ("pdf",)) for job in jobs], OutputFolder(Path("build")))
    faults = [str(problem) for problem in problems]
    for fault in faults:
        tell(fault)
    for path in jobs:
        files = Files()
        try:
            job = load_job(path, files)
            loaded = read_inputs(job, files)
        except InputError as error:
            faults.append(str(error))
            tell(faults[-1])
            continue
        show(f"{path}: ok")
        for spec, data in zip(job.datasets, loaded, strict=True):
            lives = data.lives
            held = f"{counted(lives.units, 'unit')}, {counted(lives.failures, 'failure')}" if lives else "a given model"
            show(f"  {spec.name}: {held}")
        for doubt in reading_doubts(job, loaded):
            tell(f"{path}: warning: {doubt}")
    raise typer.Exit(1 if faults else 0)
