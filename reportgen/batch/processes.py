"""This module says how worker processes start on this machine, and makes them end with their parent."""

import multiprocessing
import os
import sys
import tempfile

from reportgen.batch.task import die_with_parent

# Forking shares the loaded libraries. Elsewhere than on Linux, system libraries do not survive it.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


def available_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_worker(scratch: str) -> None:
    """Set up a new worker process, which keeps its temporary files in the folder `scratch`."""
    tempfile.tempdir = scratch
    # The parent's streams may have been in use at the fork.
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, closefd=False)
    die_with_parent(_parent_lives, scratch)


def _parent_lives() -> bool:
    """Return whether the process that started this worker is still running.

    Two checks are needed. Windows goes on giving a dead parent's id, and after a fork a sibling may hold the pipe that
    `is_alive` reads.
    """
    parent = multiprocessing.parent_process()
    return parent is not None and os.getppid() == parent.pid and parent.is_alive()
