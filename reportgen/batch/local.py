"""Building on this machine's cores."""

import concurrent.futures
import gc
import multiprocessing
import os
import sys
import tempfile
from collections.abc import Generator
from itertools import islice

from reportgen.batch.task import Attempt, Task, attempt, die_with_parent, timed_out, worker_died

_JOBS_FOR_A_WORKER = 10  # A worker is then replaced, so whatever the libraries keep cannot pile up.


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def build_locally(tasks: list[Task], workers: int | None, timeout: float | None) -> Generator[tuple[Task, Attempt]]:
    """Each task with its attempt, as they finish. Closing the generator stops every worker."""
    if len(tasks) == 1 and timeout is None:
        yield tasks[0], attempt(tasks[0])
        gc.freeze()  # Or the interpreter would search all of it once more as it exits.
        return
    gc.disable()
    import pebble

    from reportgen.pipeline import preload

    preload(tasks[0].formats)
    gc.freeze()  # The collector then leaves the libraries' objects alone, and their memory stays shared.
    gc.enable()
    workers = min(workers or available_cores(), len(tasks))
    # Forking shares the loaded libraries. Elsewhere than on Linux, system libraries do not survive it.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    with tempfile.TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch:
        pool = pebble.ProcessPool(workers, _JOBS_FOR_A_WORKER, _start_worker, [os.getpid(), scratch], context)
        waiting, running = iter(tasks), dict[concurrent.futures.Future[Attempt], Task]()
        try:
            while running := running | {
                pool.schedule(attempt, [task], timeout=timeout): task
                for task in islice(waiting, 2 * workers - len(running))
            }:
                for future in concurrent.futures.wait(running, return_when="FIRST_COMPLETED").done:
                    task = running.pop(future)
                    try:
                        yield task, future.result()
                    except TimeoutError:
                        yield task, timed_out(task, timeout)
                    except pebble.ProcessExpired as error:
                        yield task, worker_died(task, f"exit status {error.exitcode}")
        finally:
            pool.stop()
            pool.join()


def _start_worker(parent: int, scratch: str) -> None:
    tempfile.tempdir = scratch
    sys.stdout = sys.stderr = os.fdopen(
        2, "w", buffering=1, closefd=False
    )  # The parent's may have been in use at the fork.
    die_with_parent(parent, scratch)
