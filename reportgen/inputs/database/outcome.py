"""These types are what a query gives: rows, or a fault."""

from typing import Any

QueryRow = tuple[Any, ...]


class DatabaseFault(Exception):
    """A query that could not be run. `key` is the job's key that is to blame: database or query."""

    def __init__(self, key: str, cause: str, fix: str) -> None:
        super().__init__(key, cause, fix)
        self.key = key
        self.cause = cause
        self.fix = fix

    def __str__(self) -> str:
        return self.cause


def query_failed(error: object) -> DatabaseFault:
    """Return the fault of a query that the database refused."""
    return DatabaseFault(
        "query",
        f"the query failed ({error})",
        "Test the query in the database's own client, and check that it only reads data",
    )


def timed_out(seconds: float) -> DatabaseFault:
    """Return the fault of a query that passed its deadline."""
    fix = "Check that the database responds, make the query faster, or increase `--timeout`"
    return DatabaseFault("query", f"the query timed out after {seconds:g} seconds", fix)


def no_such_file(path: str) -> DatabaseFault:
    """Return the fault of a database file that is not there. `path` is in quotes already."""
    fix = "Give a path relative to the job's folder, or a server's URL that contains ://"
    return DatabaseFault("database", f"there is no database file {path}", fix)
