"""This module reads any database other than SQLite, through SQLAlchemy."""

import os
from collections.abc import Generator
from pathlib import Path
from typing import Any

from reportgen.inputs.database.outcome import DatabaseFault, QueryRow, no_such_file, query_failed
from reportgen.inputs.database.statement import reading_statement
from reportgen.text import quoted

_CONNECT_SECONDS = 15
_DRIVERS_WITH_A_CONNECT_TIMEOUT = ("psycopg", "psycopg2", "pymysql", "mysqldb")
_READ_ONLY = {
    **dict.fromkeys(("postgresql", "oracle"), "SET TRANSACTION READ ONLY"),
    **dict.fromkeys(("mysql", "mariadb"), "START TRANSACTION READ ONLY"),
}


def rows_from_server(address: str, query: str, folder: Path, seconds: float | None) -> Generator[QueryRow]:
    """Yield the names of the query's columns, and then its rows. The transaction is never committed.

    `address` is a SQLAlchemy URL, and `folder` is where the path of a DuckDB file starts. `seconds`, if given, sets a
    time limit on a PostgreSQL server only, and the caller must enforce it otherwise. Any failure raises DatabaseFault.
    """
    url = _parsed(address)
    dialect = url.get_backend_name()
    statement = reading_statement(query, dialect, is_read_only=dialect in _READ_ONLY)
    with _connect(url, folder) as connection:
        try:
            if dialect in _READ_ONLY:
                connection.exec_driver_sql(_READ_ONLY[dialect])
            if dialect == "postgresql" and seconds:  # Or the server would work on after its client is killed.
                milliseconds = min(round(1000 * (seconds + 1)), 2**31 - 1)
                connection.exec_driver_sql(f"SET LOCAL statement_timeout = {milliseconds}")
            with connection.execution_options(no_parameters=True, yield_per=20_000).exec_driver_sql(statement) as rows:
                yield tuple(rows.keys())
                for row in rows:
                    yield tuple(bytes(value) if isinstance(value, memoryview) else value for value in row)
        except Exception as error:  # Drivers have no common class of error.
            raise query_failed(_first_line(error)) from None


def _parsed(address: str) -> Any:
    try:
        import sqlalchemy
    except ImportError:
        fix = "Install the `database` extra by running `pip install '.[database]'` in the reportgen source folder"
        raise DatabaseFault("database", "SQLAlchemy is not installed", fix) from None
    try:
        url = sqlalchemy.make_url(address)
    except (sqlalchemy.exc.ArgumentError, ValueError):  # Their messages can quote a piece of the password.
        url = None
    if url is None or "@" in (url.host or ""):
        fix = (
            "Write it like postgresql+psycopg://USER:${PASSWORD}@HOST/NAME, "
            "with %40 for any other @ that is not in a variable"
        )
        raise DatabaseFault("database", "the database's URL cannot be understood", fix)
    return url


def _connect(url: Any, folder: Path) -> Any:
    import sqlalchemy

    options: dict[str, object] = {}
    if url.get_backend_name() == "duckdb" and url.database and not url.database.startswith((":memory:", "md:")):
        path = folder / url.database
        if not os.path.isfile(path):  # noqa: PTH113 (it never raises)
            raise no_such_file(quoted(path, 200))
        url = url.set(database=str(path))
        options["read_only"] = True
    try:
        if url.get_driver_name() in _DRIVERS_WITH_A_CONNECT_TIMEOUT and "connect_timeout" not in url.query:
            options["connect_timeout"] = _CONNECT_SECONDS
        return sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool, connect_args=options).connect()
    except sqlalchemy.exc.NoSuchModuleError:
        fix = "Install the package that adds it to SQLAlchemy, or correct the start of the URL"
        if url.drivername.startswith("postgres"):
            fix = "Start the URL with postgresql+psycopg://"
        raise DatabaseFault("database", f"{quoted(url.drivername)} is not a known kind of database", fix) from None
    except ImportError as error:
        fix = "Install the driver, or name another driver in the URL, such as postgresql+psycopg://"
        raise DatabaseFault("database", f"the driver is not installed ({_first_line(error)})", fix) from None
    except Exception as error:
        fix = "Check the URL, the password, and that the server is running"
        raise DatabaseFault("database", f"the database cannot be reached ({_first_line(error)})", fix) from None


def _first_line(error: Exception) -> str:
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
