"""Opening a database: its address, what a query may say, the deadline, and leaving no file behind."""

import contextlib
import shutil
import socket
import sqlite3
import time

import pytest

from reportgen.inputs.database import run_query
from reportgen.inputs.database.outcome import DatabaseFault
from reportgen.inputs.database.sqlite import read_sqlite
from reportgen.inputs.database.statement import reading_statement

LARGEST = 10**8


def test_the_deadline_covers_all_batches_of_rows(tmp_path, postgres):
    """Each batch of 20,000 rows takes 0.6 seconds, and all take a minute."""
    query = "SELECT pg_sleep(CASE WHEN n % 20000 = 1 THEN 0.6 ELSE 0 END) FROM generate_series(1, 2000000) AS n"
    with pytest.raises(DatabaseFault, match="timed out after 1 seconds"):
        run_query(postgres.render_as_string(hide_password=False), query, tmp_path, LARGEST, seconds=1)


def test_a_query_within_its_deadline_gives_its_rows_or_its_fault(tmp_path, postgres):
    url = postgres.render_as_string(hide_password=False)
    assert run_query(url, ";WITH one AS (SELECT 1 AS n) SELECT n # 3 AS n FROM one;", tmp_path, 99, 60) == [
        ("n",),
        (2,),
    ]
    with pytest.raises(DatabaseFault, match='column "nothing" does not exist'):
        run_query(url, "SELECT nothing", tmp_path, 99, 60)


def test_a_silent_server_is_given_up_at_the_deadline(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql+psycopg://me@127.0.0.1:{silent.getsockname()[1]}/fleet?connect_timeout=600"
        started = time.monotonic()
        with pytest.raises(DatabaseFault, match="timed out"):
            run_query(url, "SELECT 1", tmp_path, LARGEST, seconds=0.5)
    assert time.monotonic() - started < 60


@pytest.mark.parametrize(
    ("dialect", "query", "sent"),
    [
        ("mysql", "SELECT TRUNCATE(x, 0) FROM t # don't; update", None),
        ("mysql", r"SELECT 'it\'s; fine', `update` FROM t", None),
        (
            "mssql",
            ";WITH a AS (SELECT 1 AS [delete]) SELECT * FROM a",
            "WITH a AS (SELECT 1 AS [delete]) SELECT * FROM a",
        ),
        ("oracle", "SELECT x FROM t; -- the end", "SELECT x FROM t"),
        ("postgresql", "SELECT last.update, $$a;b$$ FROM last", None),
    ],
)
def test_a_query_that_only_reads_is_sent_without_its_semicolons(dialect, query, sent):
    assert reading_statement(query, dialect, is_read_only=dialect != "mssql") == (sent or query)


@pytest.mark.parametrize(
    ("dialect", "query", "cause"),
    [
        ("mssql", "SELECT 1 TRUNCATE TABLE t", "contains the word TRUNCATE"),
        ("mssql", "SELECT 1 EXEC('DROP TABLE t')", "contains the word EXEC"),
        ("mysql", "SELECT * FROM t INTO OUTFILE 'copy'", "contains the word INTO"),
        ("postgresql", "SELECT 1 # 2; COMMIT; DELETE FROM t", "has 3 statements"),
        ("postgresql", "-- why\nDELETE FROM t", "starts with DELETE"),
    ],
)
def test_a_query_that_could_write_is_refused_by_its_word(dialect, query, cause):
    with pytest.raises(DatabaseFault, match=cause):
        reading_statement(query, dialect, is_read_only=dialect != "mssql")


def test_an_unknown_scheme_is_named_with_its_fix(tmp_path):
    with pytest.raises(DatabaseFault, match="'postgres' is not a known kind") as raised:
        run_query("postgres://me:secret@127.0.0.1:1/fleet", "SELECT 1", tmp_path, LARGEST)
    assert "postgresql+psycopg://" in raised.value.fix


def test_a_duckdb_file_is_looked_for_beside_the_job_and_never_created(here):
    (here / "jobs").mkdir()
    with pytest.raises(DatabaseFault, match=r"no database file .*jobs.lives\.duckdb"):
        run_query("duckdb:///lives.duckdb", "SELECT 1", here / "jobs", LARGEST)
    assert [path.name for path in here.rglob("*")] == ["jobs"]


@contextlib.contextmanager
def owner_of(path):
    """A connection to a new database in WAL mode, with one row."""
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as owner:
        owner.executescript("PRAGMA journal_mode = WAL; CREATE TABLE t (x); INSERT INTO t VALUES (1)")
        yield owner


def test_a_database_in_wal_mode_is_read_whole_and_gains_no_file(tmp_path):
    live, backup = tmp_path / "live", tmp_path / "backup"
    live.mkdir()
    with owner_of(live / "my lives.db"):
        assert run_query("my lives.db", "SELECT x FROM t", live, LARGEST) == [("x",), (1,)]
        shutil.copytree(live, backup, ignore=shutil.ignore_patterns("*-shm"))
    for folder, names in (live, ["my lives.db"]), (backup, ["my lives.db", "my lives.db-wal"]):
        assert run_query("sqlite:///my%20lives.db", "SELECT x FROM t", folder, LARGEST) == [("x",), (1,)]
        assert sorted(path.name for path in folder.iterdir()) == names


def test_a_database_that_is_written_during_the_query_is_read_again(tmp_path):
    with owner_of(tmp_path / "lives.db"):
        pass
    with contextlib.closing(sqlite3.connect(tmp_path / "lives.db", isolation_level=None)) as writer:

        def collect_and_write(rows):
            found = list(rows)
            writer.execute("INSERT INTO t SELECT 2 WHERE (SELECT count(*) FROM t) = 1")
            return found

        assert read_sqlite(tmp_path / "lives.db", "SELECT x FROM t", None, collect_and_write) == [("x",), (1,), (2,)]
