"""This module expands the named jobs into the reports to be built. A job with `for_each` stands for its parts."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from reportgen.batch.task import Origin, Task, guarded
from reportgen.errors import InputError, refuse
from reportgen.inputs.database.address import sqlite_file
from reportgen.inputs.files import Files


@dataclass(frozen=True)
class SplitJob:
    """A job with `for_each`, and its `parts`: a task for each value of the `column` that `for_each` names.

    `task` is the whole job's. `notes` and `alerts` are messages about the whole job, and alerts are urgent.
    """

    task: Task
    column: str
    parts: list[Task]
    notes: list[str]
    alerts: list[str]

    @property
    def warnings(self) -> list[str]:
        """Return every message about the job as a whole, with the alerts first."""
        return [*self.alerts, *self.notes]


@dataclass
class Plan:
    """The reports to build, the jobs that failed while being planned, and the jobs that have parts."""

    tasks: list[Task] = field(default_factory=list)
    failed: dict[Task, InputError] = field(default_factory=dict)
    fleets: list[SplitJob] = field(default_factory=list)


def plan(jobs: list[Task], others: list[Task], query_seconds: float | None = None) -> Plan:
    """Load the jobs, run their queries, split those with `for_each` into parts, and return the tasks that result.

    A part is the report on one value of the `for_each` column, and the plan lists the split jobs as `fleets`. An error
    in one job is recorded and does not stop the others. `others` are the run's remaining jobs, such as those that are
    up to date. They are not planned, but no part may take one of their names. `query_seconds` limits each query, and
    None sets no limit.
    """
    planned = Plan()
    for job in jobs:
        found = guarded(job, _expanded, job, Files(query_seconds))
        if isinstance(found, InputError):
            planned.failed[job] = found
        elif isinstance(found, SplitJob):
            planned.fleets.append(found)
        else:
            planned.tasks.append(found)
    parts = [part for fleet in planned.fleets for part in fleet.parts]
    names = Counter(task.name.casefold() for task in (*jobs, *others, *parts))
    for part in parts:
        if names[part.name.casefold()] > 1:
            cause = f"the report on this part would be named {part.name}, which is the name of another report"
            planned.failed[part] = refuse(part.job, None, cause, "Rename one of the jobs")
        else:
            planned.tasks.append(part)
    return planned


def _expanded(task: Task, files: Files) -> Task | SplitJob:
    """Load a job, and return its task with any query's rows fetched, or a `SplitJob` if the job has `for_each`."""
    from reportgen.job.load import load_job

    job = load_job(task.job, files)
    if not job.needs_preparing:
        return task
    from reportgen.prepare import prepare

    preparation = prepare(job, files)
    databases = {table.database for table in job.tables().values() if table.database}
    on_disk = [path for name in sorted(databases) if "${" not in name and (path := sqlite_file(name, job.folder))]
    on_disk = [path for path in on_disk if not Path(f"{path}-wal").exists()]  # Its log changes, and not the file.
    read = [path for path, digest in files.seen.items() if digest]
    task = replace(task, origin=Origin((*read, *on_disk), is_live=len(on_disk) < len(databases)))
    prepared_tasks = [replace(task, prepared=prepared) for prepared in preparation.each]
    return (
        SplitJob(task, job.for_each, prepared_tasks, preparation.notes, preparation.alerts)
        if job.for_each
        else prepared_tasks[0]
    )
