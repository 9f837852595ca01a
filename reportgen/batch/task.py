"""This module defines one job's build, as it travels to a worker and back."""

import contextlib
import gc
import os
import shutil
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from reportgen.errors import InputError, refuse, system_fault
from reportgen.inputs.files import Files
from reportgen.outputs.product import Product
from reportgen.progress import Map
from reportgen.text import quoted, without_passwords

if TYPE_CHECKING:
    from reportgen.prepare import Prepared

T = TypeVar("T")


@dataclass(frozen=True)
class Origin:
    """The files from which a job's rows were fetched before its build, for make's list of dependencies.

    `is_live` says that the rows can change while these files do not, as on a database server.
    """

    files: tuple[Path, ...] = ()
    is_live: bool = False


@dataclass(frozen=True)
class Task:
    """One report to build: a job file and its formats.

    A job with `for_each` has a task, called a part, for each value of that column. `prepared` holds the job and the
    rows for a part, or for a job with a database, and is None for any other job. `origin` says where those rows came
    from.
    """

    job: Path
    formats: tuple[str, ...]
    prepared: "Prepared | None" = None
    origin: Origin = Origin()

    @property
    def name(self) -> str:
        """Return the name of the task's output files without their extension: the job's stem, and a part's suffix."""
        return self.job.stem + (self.prepared.suffix if self.prepared else "")

    @property
    def value(self) -> str | None:
        """Return the value of the `for_each` column if the task is one part of a job, and otherwise None."""
        return self.prepared.value if self.prepared else None

    @property
    def label(self) -> str:
        """Return the task's name for messages: the job's path, followed by the value if the task is a part."""
        return f"{self.job} ({quoted(self.value, 80)})" if self.value else str(self.job)

    def fault(self, error: InputError) -> str:
        """Return an error's message. For a part, the task's label comes first, since all parts share one job file."""
        return f"{self.label}: {error}" if self.value else str(error)

    @property
    def rows(self) -> str | None:
        """Return the hash of the rows and settings that the task was prepared with, or None if it was not prepared."""
        return self.prepared.fingerprint() if self.prepared else None


Attempt = Product | InputError


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector during this block, and collect once afterwards.

    A layout is a great many objects that all live to its end. Searching them for garbage as they grow costs a fifth of
    the time, and finds none. One search afterwards frees them all, and with them a job's temporary fonts.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        gc.enable()


def attempt(task: Task, files: Files | None = None, spread: Map = map) -> Attempt:
    """Build a task in this process, and return its product, or the error that stopped it. No report is written yet.

    `files` reads the inputs, by default from this machine's disk. The product holds the documents as bytes.
    `spread` may hand the drawing and the printing to other processes.
    """
    with collector_paused():
        return guarded(task, _produce, task, files or Files(), spread)


def _produce(task: Task, files: Files, spread: Map) -> Product:
    from reportgen.pipeline import produce

    return produce(task.job, task.formats, files, task.prepared, spread)


def guarded(task: Task, work: Callable[..., T], *arguments: Any) -> T | InputError:
    """Return `work(*arguments)`, or an `InputError` for the task in place of any exception that it raises.

    Even a bug in one job must not stop the other jobs.
    """
    try:
        return work(*arguments)
    except InputError as error:
        return error
    except BrokenExecutor:
        return worker_died(task, "a process that drew or printed for it was ended")
    except MemoryError:
        return refuse(
            task.job,
            None,
            "the build ran out of memory",
            "Use a lower --jobs, or combine identical rows and add a count column",
        )
    except Exception as error:
        if os.environ.get("REPORTGEN_DEBUG"):
            traceback.print_exc()
        if isinstance(error, OSError) and error.errno:
            return system_fault(task.job, error)
        cause = f"reportgen itself failed ({type(error).__name__}: {without_passwords(str(error))[:200]})"
        return refuse(
            task.job, None, cause, "Report this bug, with the traceback that is printed when you set REPORTGEN_DEBUG=1"
        )


def timed_out(task: Task, seconds: float | None) -> InputError:
    """Return the error for a task whose build took longer than `seconds`."""
    return refuse(
        task.job,
        None,
        f"the build timed out after {seconds:g} seconds",
        "Increase --timeout, or check your templates for an endless loop",
    )


def worker_died(task: Task, how: str) -> InputError:
    """Return the error for a task whose worker died. `how` says what is known, such as the exit status."""
    return refuse(
        task.job,
        None,
        f"the worker died while building this job ({how})",
        "Check the free memory, and run the build again",
    )


def die_with_parent(parent_lives: Callable[[], bool], scratch: str) -> None:
    """Start a thread that deletes the folder `scratch` and ends this process once `parent_lives` returns False.

    A parent that is killed cannot stop its workers, so each worker must check for itself.
    """

    def watch() -> None:
        while parent_lives():
            time.sleep(0.5)
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
