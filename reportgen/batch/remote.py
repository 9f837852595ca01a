"""This module builds a job on a Dask worker, in a child process, from the files that travel with the job.

A child is needed because a time-out must be able to kill the build, a crash must not take the worker with it, and a
process lays out only one PDF at a time.
"""

import contextlib
import datetime
import gc
import os
import pickle
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from reportgen.batch.task import Attempt, Task, attempt, die_with_parent, timed_out, worker_died
from reportgen.errors import InputError, refuse
from reportgen.inputs.clock import as_epoch
from reportgen.inputs.files import Files
from reportgen.installation.layout import fingerprint, template_names

Question = tuple[Any, ...]
"""A question is the name of a method of `Files` that touches the disk, followed by its arguments."""


class RemoteFiles(Files):
    """A copy of what the client's disk holds, which travels with a job to a Dask worker that cannot see that disk.

    A question is a call on `Files` that touches the disk: the method's name, followed by its arguments. `known` has the
    answers so far. On the client, `unsent` is None, and an unknown answer is looked up on the disk. On a worker, the
    question is noted in `unsent`, so that the client can answer it and send the job again.
    """

    def __init__(self) -> None:
        super().__init__()
        self.known: dict[Question, Any] = {}
        self.unsent: list[Question] | None = None

    @classmethod
    def likely_for(cls, task: Task) -> "RemoteFiles":
        """Return answers that hold a task's job, data and templates, so that most jobs need only one trip.

        Reading a file stores its answer. A table whose rows the task already carries (`extracts`) is not read. Bad
        input is left for the worker to report, and `seen` is cleared so that it lists only what the build itself reads.
        """
        from reportgen.job.load import load_job

        answers = cls()
        with contextlib.suppress(InputError):
            job = task.prepared.job if task.prepared else load_job(task.job, answers)
            for key, table in job.tables().items():
                if table.file and not (task.prepared and key in task.prepared.extracts):
                    answers.read(job.folder / table.file)
            if job.own_templates and answers.is_folder(job.own_templates):
                for name in template_names():
                    answers.read_inside(job.own_templates, name)
        answers.seen.clear()
        return answers

    def look_up(self, questions: list[Question]) -> None:
        """Answer these questions from the client's disk. An error is kept as the answer, to be raised on the worker."""
        for question in questions:
            with contextlib.suppress(InputError):
                self._ask(*question)

    def _ask(self, *question: Any) -> Any:
        """Return the answer to a question. On a worker that lacks it, note the question and return a stand-in."""
        if question not in self.known:
            if self.unsent is not None:
                self.unsent.append(question)
                return True if question[0] == "_contains" else None  # Going on finds more of what is missing.
            try:
                self.known[question] = getattr(Files, question[0])(self, *question[1:])
            except InputError as error:
                self.known[question] = error
        if isinstance(self.known[question], InputError):
            raise self.known[question]
        return self.known[question]

    def is_folder(self, path: Path) -> bool:
        """Return whether the path is a folder on the client's disk."""
        return bool(self._ask("is_folder", path))

    def _contains(self, folder: Path, name: str) -> bool:
        return bool(self._ask("_contains", folder, name))

    def _load(self, path: Path, limit: int) -> bytes | None:
        content: bytes | None = self._ask("_load", path, limit)
        return content


@dataclass
class Request:
    """All that a worker needs to build one task. `date` and `program` are the client's date and fingerprint."""

    task: Task
    answers: RemoteFiles = field(repr=False)
    date: datetime.date
    program: str
    timeout: float | None


def build_in_child(request: Request) -> Attempt | list[Question]:
    """Build a task in a child process of this Dask worker, and return its product or error.

    If the build needed files that were not sent, return the questions that the client must answer first.

    A question is a call on `Files`, such as to read a path. The child is killed at the request's `timeout`, or if the
    Dask task is cancelled. A worker with another state of the program than the client's returns an error.
    """
    task = request.task
    if request.program != fingerprint():  # A worker may join after the build has checked them all.
        return refuse(
            task.job,
            None,
            f"a worker has reportgen {fingerprint()}, but the build uses version {request.program}",
            "Install the same version on the worker",
        )
    with tempfile.TemporaryDirectory(prefix="reportgen-") as scratch:
        exchange = Path(scratch, "exchange")
        exchange.write_bytes(pickle.dumps(request))
        environment = os.environ | {
            "SOURCE_DATE_EPOCH": as_epoch(request.date),
            "TMPDIR": scratch,
            "OPENBLAS_NUM_THREADS": "1",
        }
        command = [sys.executable, "-c", f"from {__name__} import serve; serve()", str(exchange), str(os.getpid())]
        with subprocess.Popen(command, env=environment, cwd=scratch, stdin=subprocess.DEVNULL) as child:
            deadline = time.monotonic() + (request.timeout or float("inf"))
            while child.poll() is None:
                if time.monotonic() > deadline or _cancelled():
                    child.kill()
                    return timed_out(task, request.timeout or 0)
                time.sleep(0.05)
        reply: Attempt | list[Question] = (
            worker_died(task, f"exit status {child.returncode}")
            if child.returncode
            else pickle.loads(exchange.read_bytes())
        )
    return reply


def _cancelled() -> bool:
    """Return whether the current Dask task was cancelled. When its client goes, Dask marks a task but lets it run."""
    from distributed import get_worker

    worker = get_worker()
    state = worker.state.tasks.get(worker.get_current_task())
    return state is not None and state.state == "cancelled"


def serve() -> None:
    """Run the child's side of a build: read the request from a file, and replace it with the reply.

    The command line gives that file and the worker's process id.
    """
    exchange = Path(sys.argv[1])
    die_with_parent(partial(_lives, int(sys.argv[2])), str(exchange.parent))
    request = pickle.loads(exchange.read_bytes())
    request.answers.unsent = []
    built = attempt(request.task, request.answers)
    exchange.write_bytes(pickle.dumps(request.answers.unsent or built))
    gc.freeze()  # It then exits sooner.


def _lives(worker: int) -> bool:
    """Return whether the worker with this process id is still running.

    On Windows a launcher stands between the worker and its child, so the id of the child's parent does not tell.
    """
    import psutil

    try:
        return bool(psutil.Process(worker).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
