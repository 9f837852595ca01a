"""Building on a Dask cluster. Inputs go out and outputs come back as bytes, so the workers need no shared disk."""

import logging
from collections.abc import Generator
from itertools import islice
from typing import Any

from reportgen.batch.remote import Answers, Request, build_in_child
from reportgen.batch.task import Attempt, Task, worker_died
from reportgen.errors import refuse
from reportgen.inputs.clock import today
from reportgen.installation.layout import fingerprint

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30
_MOST_ROUNDS = 12


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        fix = "Install reportgen with its `cluster` extra: pip install '.[cluster]' in the checkout"
        raise refuse("--scheduler", None, "Dask is not installed", fix) from None
    for name in "distributed", "distributed.client", "tornado", "asyncio":
        logging.getLogger(name).setLevel(logging.CRITICAL)  # Its faults reach the user as this module's errors.
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        fix = "Check the address, such as tcp://host:8786, and that `dask scheduler` is running there"
        raise refuse(address, None, "the scheduler cannot be reached", fix) from None


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise refuse(address, None, "the scheduler has no worker", f"Start one with `dask worker {address}`") from None
    for worker, theirs in client.run(fingerprint, on_error="return").items():
        if theirs != fingerprint():
            has = f"reportgen {theirs}" if isinstance(theirs, str) else "no reportgen that this one knows"
            raise refuse(
                worker,
                None,
                f"this worker has {has}, and the build has version {fingerprint()}",
                "Install the same version on both",
            )


def build_on_cluster(
    tasks: list[Task], address: str, most: int | None, timeout: float | None
) -> Generator[tuple[Task, Attempt]]:
    """Each task with its attempt, as they finish. A job that turns out to need more files is sent again with them."""
    with _connect(address) as client:
        import distributed

        _check_workers(client, address)
        most = most or 2 * sum(client.nthreads().values())
        waiting, running, date = iter(tasks), dict[Any, tuple[Request, int]](), today()
        finished = distributed.as_completed(loop=client.loop)

        def send(request: Request, round_number: int) -> None:
            future = client.submit(build_in_child, request, pure=False)
            running[future] = request, round_number
            finished.add(future)

        while True:
            for task in islice(waiting, most - len(running)):
                send(Request(task, Answers.likely_for(task), date, fingerprint(), timeout), 1)
            if not running:
                return
            future = next(finished)
            request, round_number = running.pop(future)
            reply = _reply(future, request.task, address)
            if isinstance(reply, list) and round_number < _MOST_ROUNDS:
                request.answers.look_up(reply)
                send(request, round_number + 1)
            elif isinstance(reply, list):
                yield (
                    request.task,
                    refuse(
                        request.task.job,
                        None,
                        "its templates lead from file to file too many times",
                        "Nest fewer of them",
                    ),
                )
            else:
                yield request.task, reply


def _reply(future: Any, task: Task, address: str) -> Any:
    import distributed

    try:
        return future.result()
    except distributed.KilledWorker:
        return worker_died(task, "each Dask worker that tried it was lost")
    except Exception as error:
        if future.client.status != "running" or future.cancelled():
            raise refuse(
                address, None, "the scheduler was lost", "Start it, and build again; what is built is kept"
            ) from None
        return worker_died(task, f"{type(error).__name__}: {error}")
