"""This module shows how far a build has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING

from reportgen.cli.terminal import tell
from reportgen.progress import reporting_to

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn


@contextmanager
def progress(total: int) -> Iterator[Callable[[str], None]]:
    """Provide a function to call, with a description, as each of `total` jobs ends.

    In a log, or for a single job, it prints a numbered line. On a terminal, a bar counts the jobs, or else the steps of
    the only job.
    """
    numbers = count(1)

    def print_a_line(description: str) -> None:
        tell(f"[{next(numbers)}/{total}] {description}")

    if total == 0 or not sys.stderr.isatty():
        yield print_a_line
    elif total == 1:
        with _showing_steps():
            yield print_a_line
    else:
        from rich.progress import TimeRemainingColumn

        with _bar(TimeRemainingColumn(), has_a_clock=False) as bar:
            task = bar.add_task("Building", total=total)
            yield lambda _: bar.update(task, advance=1, refresh=True)


@contextmanager
def _showing_steps() -> Iterator[None]:
    """Show what the job in this thread is doing, and how long it has taken."""
    from rich.progress import TimeElapsedColumn

    with _bar(TimeElapsedColumn(), has_a_clock=True) as bar:
        task = bar.add_task("Building", total=1)

        def show(activity: str, finished: int, total: int) -> None:
            # A bar that is full stops its clock, and more activities are to come.
            bar.update(
                task, description=activity, completed=min(finished, total - 1), total=total, refresh=not finished
            )

        with reporting_to(show):
            yield


def _bar(time: "ProgressColumn", has_a_clock: bool) -> "Progress":
    """Return a progress bar on standard error, which vanishes at the end. One with a clock redraws itself."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    return Progress(
        "{task.description}",
        BarColumn(),
        MofNCompleteColumn(),
        time,
        console=Console(stderr=True, soft_wrap=True, highlight=False, markup=False, emoji=False),
        auto_refresh=has_a_clock,
        refresh_per_second=2,
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
