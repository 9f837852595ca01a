"""This module builds jobs on a Dask cluster. Inputs and outputs travel as bytes, so workers need no shared disk."""

import contextlib
import logging
import time
from collections.abc import Collection, Generator, Iterator
from itertools import islice
from typing import Any

from reportgen.batch.remote import RemoteFiles, Request, build_in_child
from reportgen.batch.task import Attempt, Task, worker_died
from reportgen.errors import InputError, refuse
from reportgen.inputs.clock import today
from reportgen.installation.layout import fingerprint

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30
_ANSWER_SECONDS = 30
_TRANSFER_SECONDS = 300
_MOST_ROUNDS = 12


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        fix = "Install the `cluster` extra by running `pip install '.[cluster]'` in the reportgen source folder"
        raise refuse("--scheduler", None, "Dask is not installed", fix) from None
    for name in "distributed", "distributed.client", "tornado", "asyncio":
        logging.getLogger(name).setLevel(logging.CRITICAL)  # Its faults reach the user as this module's errors.
    try:
        is_secure = address.startswith(("tls:", "wss:"))
        if is_secure and not distributed.Security().get_connection_args("client")["ssl_context"]:
            fix = "Name the certificates under `distributed.comm.tls` in Dask's configuration"
            raise refuse(address, None, "the scheduler cannot be reached without certificates", fix)
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        fix = "Check the address, such as tcp://host:8786, and that `dask scheduler` is running there"
        raise refuse(address, None, "the scheduler cannot be reached", fix) from None


@contextlib.contextmanager
def _connected(address: str) -> Iterator[Any]:
    client = _connect(address)
    try:
        yield client
    except OSError:  # Dask's closed connections and time-outs are OSErrors too.
        raise _scheduler_lost(address) from None
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=5)


def _scheduler_lost(address: str) -> InputError:
    return refuse(
        address,
        None,
        "the connection to the scheduler was lost",
        "Start the scheduler, and run the build again to finish the remaining jobs",
    )


def _threads(client: Any, address: str) -> int:
    """Wait until the cluster has a worker, and return the number of threads of all its workers."""
    deadline = time.monotonic() + _WORKER_SECONDS
    while client.status == "running":
        if threads := sum(client.nthreads(callback_timeout=_ANSWER_SECONDS).values()):
            return int(threads)
        if time.monotonic() > deadline:
            fix = f"Start a worker with `dask worker {address}`, and run the build again to finish the remaining jobs"
            raise refuse(address, None, "the scheduler has no worker", fix)
        time.sleep(0.2)
    raise _scheduler_lost(address)


def _next_finished(futures: Collection[Any], client: Any, address: str) -> Any:
    """Wait for one of the futures to finish, and return it.

    Dask would keep a task for ever while it waits for a worker, so the cluster is checked every second.
    """
    while True:
        for _ in range(50):
            if (future := next((sent for sent in futures if sent.done()), None)) is not None:
                return future
            time.sleep(0.02)
        _threads(client, address)


def _check_versions(client: Any) -> None:
    """Refuse a cluster in which some worker does not have exactly this state of the program."""
    for worker, theirs in client.run(fingerprint, on_error="return").items():
        if theirs != fingerprint():
            has = f"reportgen {theirs}" if isinstance(theirs, str) else "no recognisable version of reportgen"
            raise refuse(
                worker,
                None,
                f"this worker has {has}, but the build uses version {fingerprint()}",
                "Install the same version on both machines",
            )


def build_on_cluster(
    tasks: list[Task], address: str, most: int | None, timeout: float | None
) -> Generator[tuple[Task, Attempt]]:
    """Build the tasks on the Dask cluster at `address`, and yield each with its product or error as it finishes.

    At most `most` tasks are out at once, which by default is twice the cluster's threads. A job that turns out to need
    more files is sent again with them.

    `timeout` limits the seconds of each build, and None sets no limit. The inputs travel with each task, so the workers
    need no shared disk. A cluster that cannot be used raises InputError.
    """
    with _connected(address) as client:
        threads = _threads(client, address)
        most = most or 2 * threads
        _check_versions(client)
        waiting = iter(tasks)
        running: dict[Any, tuple[Request, int]] = {}
        date = today()

        def send(request: Request, round_number: int) -> None:
            future = client.submit(build_in_child, request, pure=False)
            running[future] = request, round_number

        while True:
            for task in islice(waiting, most - len(running)):
                send(Request(task, RemoteFiles.likely_for(task), date, fingerprint(), timeout), 1)
            if not running:
                return
            future = _next_finished(running, client, address)
            request, round_number = running.pop(future)
            reply = _reply(future, request.task, address)
            if isinstance(reply, list) and round_number < _MOST_ROUNDS:
                request.answers.look_up(reply)
                send(request, round_number + 1)
            elif isinstance(reply, list):
                cause = "the job's templates include each other too deeply for a build on a cluster"
                yield request.task, refuse(request.task.job, None, cause, "Use fewer levels of included templates")
            else:
                yield request.task, reply


def _reply(future: Any, task: Task, address: str) -> Any:
    """Return a finished future's result, or an error for the task if its worker died.

    Raise if the scheduler is lost.
    """
    import distributed

    try:
        return future.result(timeout=_TRANSFER_SECONDS)
    except distributed.KilledWorker:
        return worker_died(task, "each Dask worker that tried it was lost")
    except Exception as error:
        if future.client.status != "running" or future.cancelled():
            raise _scheduler_lost(address) from None
        return worker_died(task, f"{type(error).__name__}: {error}")
