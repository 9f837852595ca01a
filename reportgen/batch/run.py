"""This module conducts a whole run: it finds what is stale, builds it, and stores what comes back."""

import contextlib
import os
from collections import defaultdict
from collections.abc import Generator
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.batch.folder import OutputFolder
from reportgen.batch.local import build_locally
from reportgen.batch.manifest import write_manifest
from reportgen.batch.planning import plan
from reportgen.batch.record import Record
from reportgen.batch.task import Attempt, Task
from reportgen.errors import InputError, Problem, system_fault
from reportgen.text import listed

DIGEST_FILES = ("digest.pdf", "digest.json", "index.html", "digest.xlsx", "digest.tables")


@dataclass(frozen=True)
class Options:
    """The options of `reportgen build` that say how to build.

    `workers` is the number of jobs at once, with None for the default. `force` builds even what is up to date.
    `timeout` is in seconds for each job. `depfile` writes rules for make. `scheduler` is the address of a Dask cluster,
    or None to build on this machine.
    """

    workers: int | None = None
    force: bool = False
    timeout: float | None = None
    depfile: bool = False
    scheduler: str | None = None


@dataclass(frozen=True)
class Outcome:
    """What became of one task, with its messages. `status` is "built", "unchanged" or "failed"."""

    task: Task
    status: str
    error: InputError | None = None
    verdict: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    decision: str = ""


def failures_of_the_rest(tasks: list[Task], outcomes: list[Outcome], error: InputError) -> list[Outcome]:
    """Return a failed outcome with this error for each task that has no outcome, after a run that ended early."""
    done = {outcome.task for outcome in outcomes}
    return [Outcome(task, "failed", error) for task in tasks if task not in done]


def name_clashes(tasks: list[Task], folder: OutputFolder) -> list[Problem]:
    """Return a problem for each set of tasks that would write the same files.

    Names that differ only in case clash too, because they would on some disks.
    """
    by_name = defaultdict[str, list[Task]](list)
    problems = []
    for task in tasks:
        by_name[task.name.casefold()].append(task)
    for first, *others in by_name.values():
        if others:
            cause = (
                f"this job and {listed([str(task.job) for task in others])} would write the same "
                f"{folder.targets(first)[0]}"
            )
            problems.append(
                Problem(str(first.job), None, cause, "Rename one of the jobs, or build them into different folders")
            )
    return problems


def refuse_clashes(tasks: list[Task], folder: OutputFolder, digest: bool) -> None:
    """Raise an InputError if the tasks' outputs in `folder` would overwrite each other, a job file, or the digest.

    `digest` says that this run also writes the digest, its summary of all the jobs. Only then are `DIGEST_FILES`
    reserved.
    """
    problems = []
    for task in tasks:
        for path in folder.targets(task):
            if digest and path.name.casefold() in DIGEST_FILES:
                problems.append(
                    Problem(str(task.job), None, f"this job and the digest would both write {path}", "Rename the job")
                )
            if os.path.realpath(path) == os.path.realpath(task.job):
                problems.append(
                    Problem(
                        str(task.job),
                        None,
                        "the job would be overwritten by its own output",
                        "Rename the job, or choose another folder with --out",
                    )
                )
    problems += name_clashes(tasks, folder)
    if problems:
        raise InputError(problems)


class Run:
    """One run of `reportgen build`. Creating it plans the work, and `outcomes` does the work.

    A job whose record is up to date is not even parsed, so a run with nothing to do is quick.

    A task is one report. A job with `for_each` has a task, called a part, for each value of that column, and
    `plan.fleets` lists such jobs. `current` has the tasks that need no building, each with the record of its last
    build. `manifests` collects the paths of the lists of parts that were written.
    """

    def __init__(self, jobs: list[Task], folder: OutputFolder, options: Options) -> None:
        folder.tidy()
        self.folder = folder
        self.options = options
        self.manifests: list[Path] = []
        self.current = {} if options.force else folder.current(jobs)
        self.plan = plan([job for job in jobs if job not in self.current], list(self.current), options.timeout)
        self.tasks = [*self.current, *self.plan.failed, *self.plan.tasks]
        if not options.force:
            self.current |= folder.current([task for task in self.plan.tasks if task.prepared])

    def outcomes(self) -> Generator[Outcome]:
        """Build the stale tasks, and yield every task's outcome as soon as it is known.

        At the end, write the list of parts of each job with `for_each`.
        """
        errors: dict[Task, InputError] = {}
        with contextlib.closing(self._outcomes_of_tasks()) as task_outcomes:
            for outcome in task_outcomes:
                if outcome.error:
                    errors[outcome.task] = outcome.error
                yield outcome
        for fleet in self.plan.fleets:
            try:
                self.manifests.append(write_manifest(fleet, errors, self.folder, self.options.depfile))
            except InputError as error:
                yield Outcome(fleet.task, "failed", error)

    def _outcomes_of_tasks(self) -> Generator[Outcome]:
        folder, options = self.folder, self.options
        yield from (Outcome(task, "failed", error) for task, error in self.plan.failed.items())
        for task, record in self.current.items():
            yield _finish(task, "unchanged", record, folder, options)
        if stale := [task for task in self.plan.tasks if task not in self.current]:
            with contextlib.closing(_attempts(stale, options)) as attempts:
                for task, built in attempts:
                    yield _finish(task, "built", built, folder, options)


def _attempts(tasks: list[Task], options: Options) -> Generator[tuple[Task, Attempt]]:
    if options.scheduler is None:
        try:
            yield from build_locally(tasks, options.workers, options.timeout)
        except OSError as error:
            raise system_fault("reportgen", error) from None
        return
    from reportgen.batch.cluster import build_on_cluster

    yield from build_on_cluster(tasks, options.scheduler, options.workers, options.timeout)


def _finish(task: Task, status: str, built: Attempt | Record, folder: OutputFolder, options: Options) -> Outcome:
    """Store a new product, write make's rules if they are wanted, and return the task's outcome."""
    if isinstance(built, InputError):
        return Outcome(task, "failed", built)
    try:
        record = built if isinstance(built, Record) else folder.store(task, built)
        if options.depfile and task.value is None:
            folder.tell_make(task, record)
    except InputError as error:
        return Outcome(task, "failed", error)
    return Outcome(task, status, None, record.verdict, record.notes, record.doubts, record.advice, record.decision)
