"""This package runs a job's query. The query runs read-only, and no error that leaves the package holds a password."""

import contextlib
import multiprocessing
import os
import sys
import threading
from collections.abc import Generator
from pathlib import Path
from typing import Any

from reportgen.inputs.database.address import sqlite_file, with_variables, without_secrets
from reportgen.inputs.database.outcome import DatabaseFault, QueryRow, timed_out
from reportgen.inputs.database.server import rows_from_server
from reportgen.inputs.database.sqlite import read_sqlite

_BYTES_OF_A_NUMBER = 8
_SECONDS_OF_GRACE = 5


def run_query(database: str, query: str, folder: Path, largest: int, seconds: float | None = None) -> list[QueryRow]:
    """Return the names of the query's columns, and then its rows, with each value in the type that the driver gives.

    `largest` limits the rows' size in bytes, and `seconds` the whole time. Raises DatabaseFault.

    `database` is a SQLite file, relative to `folder`, or a SQLAlchemy URL, in which ${NAME} stands for an environment
    variable. With `seconds` as None there is no time limit. With a limit, a server is queried from a child process that
    can be killed. Passwords are removed from the fault's message.
    """
    try:
        if path := sqlite_file(database, folder):
            return read_sqlite(path, query, seconds, lambda rows: _collect(rows, largest))
        request = with_variables(database), query, folder, largest, seconds
        return _query_in_a_process(request, seconds) if seconds else _query_server(*request)
    except DatabaseFault as fault:
        raise DatabaseFault(fault.key, without_secrets(fault.cause, database, query), fault.fix) from None


def _query_server(url: str, query: str, folder: Path, largest: int, seconds: float | None) -> list[QueryRow]:
    return _collect(rows_from_server(url, query, folder, seconds), largest)


def _query_in_a_process(request: tuple[Any, ...], seconds: float) -> list[QueryRow]:
    """Query a server from a process that is killed at the deadline.

    A server's own limit starts again at each batch of rows, and a server that has gone silent applies none.
    """
    import pebble

    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = pebble.ProcessPool(1, initializer=_exit_after, initargs=[seconds + _SECONDS_OF_GRACE], context=context)
    try:
        rows: list[QueryRow] = pool.schedule(_query_server, list(request), timeout=seconds).result()
    except TimeoutError:
        raise timed_out(seconds) from None
    except pebble.ProcessExpired as error:
        cause = f"the process that ran the query died (exit status {error.exitcode})"
        raise DatabaseFault("query", cause, "Check the free memory and the database driver") from None
    finally:
        pool.stop()
        pool.join()
    return rows


def _exit_after(seconds: float) -> None:
    """End this process after so long, in case the parent that should kill it has been killed itself."""
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), os._exit, [1])
    timer.daemon = True
    timer.start()


def _collect(rows: Generator[QueryRow], largest: int) -> list[QueryRow]:
    """Return all the rows as a list. Refuse a result of over `largest` bytes, or one with no columns."""
    collected = []
    size = 0
    with contextlib.closing(rows):
        for row in rows:
            collected.append(row)
            size += sum(len(value) if isinstance(value, str | bytes) else _BYTES_OF_A_NUMBER for value in row)
            if size > largest:
                cause = f"the result of the query exceeds the limit of {largest // 10**6} MB"
                raise DatabaseFault("query", cause, "Select fewer columns")
    if not collected[0]:
        raise DatabaseFault("query", "the query does not return a table", "Write one SELECT statement")
    return collected
