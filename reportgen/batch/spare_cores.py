"""A job that is built alone has the other cores draw its figures and print its pages."""

import gc
import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from reportgen.batch import processes
from reportgen.batch.task import collector_paused

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_PROCESSES = 8  # Each takes about 200 MB, and with more the analysis would be nearly all of the time.


class SpareCores:
    """Worker processes for the rendering of one job. Call `close` when the job is done.

    One worker starts at once, and loads matplotlib and WeasyPrint while this process loads and runs the analysis. It
    does all the rendering of a report of ordinary length. The others start only for work that comes in several parts.
    `scratch` is a folder for their temporary files.
    """

    def __init__(self, cores: int, scratch: str, formats: Sequence[str]) -> None:
        self._cores = min(cores, _MOST_PROCESSES)
        self._scratch = scratch
        self._formats = formats
        self._earlier_children = multiprocessing.active_children()
        self._pools: dict[int, ProcessPoolExecutor] = {}
        self._pool_of(1)

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Return the function's result for each item, in order. Items and results are pickled."""
        pool = self._pool_of(1 if len(items) < 2 else self._cores)
        return pool.map(_call, [function] * len(items), items) if pool else map(function, items)

    def close(self) -> None:
        """End the workers at once, whatever they are doing."""
        for process in multiprocessing.active_children():
            if process not in self._earlier_children:
                process.kill()
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)

    def _pool_of(self, workers: int) -> ProcessPoolExecutor | None:
        """Return the pool of this many workers, or None if the system does not let this process start them."""
        if workers not in self._pools:
            context = multiprocessing.get_context(processes.START_METHOD)
            try:
                pool = ProcessPoolExecutor(workers, context, _start, (self._scratch, self._formats))
                pool.submit(bool)  # A pool starts its processes only when it is given work.
            except (OSError, NotImplementedError):
                return None
            self._pools[workers] = pool
        return self._pools[workers]


def _start(scratch: str, formats: Sequence[str]) -> None:
    """Set up a worker, and load the libraries for these formats. Its parent deals with Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    processes.start_worker(scratch)
    gc.disable()
    from reportgen.render.libraries import warm_up

    warm_up(formats)
    gc.freeze()


def _call(function: Callable[[Item], Result], item: Item) -> Result:
    with collector_paused():
        return function(item)
