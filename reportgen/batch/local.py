"""This module builds jobs on this machine's cores."""

import concurrent.futures
import contextlib
import gc
import multiprocessing
import tempfile
import threading
import time
from collections import deque
from collections.abc import Generator
from typing import Any

from reportgen.batch import processes
from reportgen.batch.spare_cores import SpareCores
from reportgen.batch.task import Attempt, Task, attempt, timed_out, worker_died
from reportgen.outputs.formats import RENDERED

_JOBS_FOR_A_WORKER = 10  # A worker is then replaced, so whatever the libraries keep cannot pile up.
_MOST_STARTS = 3
_SECONDS_TO_START = 60


def build_locally(tasks: list[Task], workers: int | None, timeout: float | None) -> Generator[tuple[Task, Attempt]]:
    """Build the tasks in worker processes, and yield each with its product or error as it finishes.

    There is one worker for each core unless `workers` says otherwise. A single task with no `timeout` is built in this
    process, and the other cores help it. Closing the generator stops every worker.
    """
    cores = workers or processes.available_cores()
    if len(tasks) == 1 and timeout is None:
        yield tasks[0], _build_alone(tasks[0], cores)
        return
    if processes.START_METHOD == "fork":
        _preload(tasks[0].formats)
    waiting = deque(tasks)
    busy: list[_Worker] = []
    with tempfile.TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch:
        all_workers = [_Worker(scratch, timeout) for _ in range(min(cores, len(tasks)))]
        try:
            for worker in all_workers:
                busy.append(worker.start(waiting.popleft()))
            while busy:
                concurrent.futures.wait([worker.future for worker in busy], 1, "FIRST_COMPLETED")
                finished = [(worker, worker.task, built) for worker in busy if (built := worker.poll()) is not None]
                for worker, _, _ in finished:  # They go on while their last reports are stored.
                    if waiting:
                        worker.start(waiting.popleft())
                    else:
                        busy.remove(worker)
                yield from ((task, built) for _, task, built in finished)
        finally:
            for worker in all_workers:
                worker.pool.stop()
            for worker in all_workers:
                worker.pool.join()


def _build_alone(task: Task, cores: int) -> Attempt:
    """Build a run's only task in this process, with other processes to draw and print if there is a core to spare."""
    if cores == 1 or not RENDERED.intersection(task.formats):
        return attempt(task)
    with (
        tempfile.TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch,
        contextlib.closing(SpareCores(cores, scratch, task.formats)) as spare_cores,
    ):
        return attempt(task, spread=spare_cores.map)


def _preload(formats: tuple[str, ...]) -> None:
    """Load the libraries for these formats before forking, so that the workers share them."""
    gc.disable()
    from reportgen.pipeline import preload

    preload(formats)
    gc.freeze()  # The collector then leaves the libraries' objects alone, and their memory stays shared.
    gc.enable()


class _Worker:
    """A pool of one process.

    In a larger pool, a process that is killed while idle keeps a lock that the others need.
    """

    def __init__(self, scratch: str, timeout: float | None) -> None:
        self._scratch = scratch
        self._timeout = timeout
        self._open_a_pool()

    def _open_a_pool(self) -> None:
        import pebble

        context: Any = multiprocessing.get_context(
            processes.START_METHOD
        )  # pebble's own type for it is wrong on Windows.
        self.pool = pebble.ProcessPool(1, _JOBS_FOR_A_WORKER, processes.start_worker, [self._scratch], context)

    def _renew(self) -> None:
        """Replace the pool with a new one.

        Nothing waits for the old pool, which may be stuck in the middle of a dead process's last message.
        """
        self.pool.stop()
        threading.Thread(target=self.pool.join, daemon=True).start()
        self._open_a_pool()

    def start(self, task: Task, starts: int = 1) -> "_Worker":
        """Send a task to the process, and return this worker. `starts` counts the tries at starting this task."""
        self.task = task
        self._starts = starts
        self.future = concurrent.futures.Future[Attempt]()
        self._sent = time.monotonic()
        with contextlib.suppress(RuntimeError):  # The pool is broken, as `poll` will find.
            self.future = self.pool.schedule(attempt, [task], timeout=self._timeout)
        return self

    def poll(self) -> Attempt | None:
        """Return the task's product or error, or None while it is still being built.

        A task that was sent to a dead or frozen process is sent again, to a new process.
        """
        import pebble

        try:
            # pebble's time-out runs only from the moment that a process takes the task.
            is_alive = self.pool.active and (self.future.running() or time.monotonic() < self._sent + _SECONDS_TO_START)
            if self.future.done():
                return self.future.result()
            if is_alive:
                return None
        except TimeoutError:
            return timed_out(self.task, self._timeout)
        except pebble.ProcessExpired as error:
            self._renew()
            return worker_died(self.task, f"exit status {error.exitcode}")
        except concurrent.futures.BrokenExecutor:
            pass
        self._renew()
        if self._starts == _MOST_STARTS:
            return worker_died(self.task, "no process could start it")
        self.start(self.task, self._starts + 1)
        return None
