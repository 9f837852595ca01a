"""This module implements `reportgen build`."""

import contextlib
import os
import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.options import Jobs, positive
from reportgen.cli.progress_bars import progress
from reportgen.cli.stopping import Stop
from reportgen.cli.terminal import show, tell
from reportgen.errors import InputError, refuse
from reportgen.job.discovery import find_jobs, names_one_job
from reportgen.outputs.formats import check_formats
from reportgen.text.names import VERDICTS

if TYPE_CHECKING:
    from reportgen.batch.folder import OutputFolder
    from reportgen.batch.run import Outcome


def build(
    paths: Jobs,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the reports to this folder.")] = Path("build"),
    formats: Annotated[
        str,
        typer.Option(
            "--format",
            metavar="LIST",
            help="Write these formats, separated by commas: any of pdf, json, html, xlsx, csv, png and svg.",
        ),
    ] = "pdf,json",
    jobs: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Use this many processor cores, each for one job at a time. The default is all."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Build every report, even if it is up to date.")] = False,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", callback=positive, help="Stop any job that takes longer than this."),
    ] = None,
    gate: Annotated[
        bool, typer.Option("--gate", help="Exit with status 3 if any requirement is not met or not demonstrated.")
    ] = False,
    depfile: Annotated[
        bool, typer.Option("--depfile", help="Also write DIR/NAME.d, which tells make the inputs of each report.")
    ] = False,
    digest: Annotated[
        bool,
        typer.Option(
            "--digest",
            help="Also write the digest, a summary of all the jobs and their changes, and print what needs attention.",
        ),
    ] = False,
    attention: Annotated[
        bool,
        typer.Option("--attention", help="Exit with status 4 if something needs attention. This implies --digest."),
    ] = False,
    notify: Annotated[
        list[str] | None,
        typer.Option(
            metavar="URL",
            help="Send a message to this Apprise URL if a job fails or something needs attention. ${NAME} stands for "
            "an environment variable. You can repeat this option. It implies --digest.",
        ),
    ] = None,
    notify_always: Annotated[
        bool, typer.Option("--notify-always", help="Also send a message when nothing needs attention.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Build on the Dask cluster whose scheduler has this address.")
    ] = None,
) -> None:
    """Build the report of each job, unless it is already up to date."""
    from reportgen.batch.folder import OutputFolder
    from reportgen.batch.run import Options, Outcome, Run, failures_of_the_rest, refuse_clashes
    from reportgen.batch.task import Task

    try:
        kinds = check_formats(formats)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--format") from None
    _check_notifications(paths, notify, notify_always)
    digest = digest or attention or bool(notify)
    job_files, problems = find_jobs(paths)
    tasks = [Task(job, kinds) for job in job_files]
    folder = OutputFolder(out)
    for problem in problems:
        tell(str(problem))
    outcomes: list[Outcome] = []
    fleets = []
    stop = Stop()
    try:
        refuse_clashes(tasks, folder, digest)
        run = Run(tasks, folder, Options(jobs, force, timeout, depfile, scheduler))
        tasks = run.tasks
        fleets = run.plan.fleets
        with progress(len(tasks)) as advance, contextlib.closing(run.outcomes()) as running:
            for outcome in running:
                stop.raise_if_asked()
                outcomes.append(outcome)
                _report(outcome, folder)
                advance(f"{outcome.status} {outcome.task.label}")
        for fleet in fleets:
            for note in fleet.warnings:
                tell(f"{fleet.task.job}: warning: {note}")
        for path in run.manifests:
            show(str(path))
    except InputError as error:  # Names clash or the cluster is of no use, so every job not yet built has failed.
        tell(str(error))
        outcomes += failures_of_the_rest(tasks, outcomes, error)
    except KeyboardInterrupt:
        tell(f"Stopped after {len(outcomes)} of {len(tasks)} jobs. The reports that were finished are kept.")
        unbuilt = refuse(out, None, "the build was stopped before this job was done", "Run the build again")
        outcomes += failures_of_the_rest(tasks, outcomes, unbuilt)
    stop.is_finishing = True
    was_stopped = stop.was_asked
    faults = list(folder.history.faults)
    needs_attention = False
    if digest:
        from reportgen.cli.digest import finish_with_a_digest

        needs_attention, faults = finish_with_a_digest(
            outcomes, folder, fleets, problems, not was_stopped, notify or [], notify_always
        )
    if faults:
        tell(str(InputError(faults)))
    if was_stopped:
        raise typer.Exit(130)
    if delay := folder.history.delay():
        tell(f"warning: {delay}")
    counts = Counter(outcome.status for outcome in outcomes)
    if len(tasks) > 1:
        tell(f"{counts['built']} built, {counts['unchanged']} unchanged, {counts['failed']} failed.")
    if names_one_job(paths) and not (fleets or digest or depfile or scheduler):
        _tell_headlines(outcomes, gate)
    held = gate and _gate_holds(outcomes)
    raise typer.Exit(
        1 if problems or faults or counts["failed"] else 3 if held else 4 if attention and needs_attention else 0
    )


def _check_notifications(paths: list[Path], urls: list[str] | None, always: bool) -> None:
    """Refuse `--notify-always` by itself, and a URL among the jobs, whose secrets a later error would print."""
    if always and not urls:
        raise typer.BadParameter("there is no address to notify. Add --notify URL", param_hint="--notify-always")
    if any(re.match(r"\w\w+:[/\\]", str(path)) and not os.path.lexists(path) for path in paths):
        raise typer.BadParameter("a URL is given in place of a job. Put --notify before each URL")


def _report(outcome: "Outcome", folder: "OutputFolder") -> None:
    """Print a task's error, or the warnings, advice and files of a task that was just built."""
    if outcome.error:
        tell(outcome.task.fault(outcome.error))
    if outcome.status == "built":
        for note in *outcome.doubts, *outcome.notes:
            tell(f"{outcome.task.label}: warning: {note}")
        for advice in outcome.advice:
            tell(f"{outcome.task.label}: advice: {advice}")
        for path in folder.files(outcome.task):
            show(str(path))


def _tell_headlines(outcomes: list["Outcome"], gate: bool) -> None:
    """Print the headline of each report that was just built, or that is up to date and fails the `gate`."""
    for outcome in outcomes:
        if outcome.decision and (outcome.status == "built" or (gate and outcome.verdict not in (None, "met"))):
            tell(f"{outcome.task.label}: {outcome.decision}".replace("\u00a0", " "))


def _gate_holds(outcomes: list["Outcome"]) -> bool:
    """Return whether `--gate` must fail the run because a requirement is not met, and name each such job."""
    short = [outcome for outcome in outcomes if outcome.verdict not in (None, "met")]
    for outcome in short:
        tell(f"{outcome.task.label}: a requirement is {VERDICTS[str(outcome.verdict)]}.")
    if not any(outcome.verdict or outcome.error for outcome in outcomes):
        tell("warning: --gate has no effect, because no job has a requirement.")
    return bool(short)
