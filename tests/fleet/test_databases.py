"""Queries on SQLite, and on the PostgreSQL server that .ci/with-postgres starts."""

import contextlib
import os
import socket
import uuid

import pytest
import sqlalchemy

from reportgen.inputs.database import DatabaseFault, run_query
from scripts.simulated_fleet import write_csv, write_sqlite
from tests.dossier.test_verify import attachments
from tests.fleet.tables import AS_OF, FILES, TWO_PARTS, night, stored, write_job
from tests.forked import run_forked
from tests.helpers import pdf_text

TABLES = TWO_PARTS.tables(AS_OF)


def queries(database, claims="SELECT * FROM claims"):
    return {
        "shipments": {"database": database, "query": "SELECT * FROM shipments"},
        "claims": {"database": database, "query": claims},
    }


@pytest.fixture
def postgres():
    """The URL of a new database that holds the tables, with dates as dates."""
    if not (server := os.environ.get("REPORTGEN_TEST_POSTGRES")):
        pytest.skip("there is no PostgreSQL server: run .ci/with-postgres make test")
    url = sqlalchemy.make_url(server).set(database=f"fleet_{uuid.uuid4().hex}")
    options = {"isolation_level": "AUTOCOMMIT", "poolclass": sqlalchemy.NullPool}
    with sqlalchemy.create_engine(server, **options).connect() as owner:
        owner.exec_driver_sql(f"CREATE DATABASE {url.database}")
        with sqlalchemy.create_engine(url, **options).connect() as database:
            for name, (header, *rows) in TABLES.items():
                kinds = {column: "date" if "date" in column else "text" for column in header} | {"Qty": "numeric(9, 2)"}
                columns = ", ".join(f'"{column}" {kinds[column]}' for column in header)
                database.exec_driver_sql(f"CREATE TABLE {name} ({columns})")
                values = ", ".join(["%s"] * len(header))
                database.exec_driver_sql(f"INSERT INTO {name} VALUES ({values})", list(map(tuple, rows)))
            database.exec_driver_sql("CREATE FUNCTION wipe() RETURNS void AS 'DELETE FROM claims' LANGUAGE sql")
        yield url
        owner.exec_driver_sql(f"DROP DATABASE {url.database}")


def figures_from(folder, sources):
    write_job(folder, sources, for_each="Part", forecast={"horizons": [3, 12]})
    assert run_forked("build", "fleet.yaml", "--format", "json", "--force").returncode == 0
    return [stored(name)["datasets"][0] | {"source": None} for name in ("fleet-A", "fleet-B")]


def test_sqlite_gives_what_csv_gives(here):
    write_csv(here, TABLES)
    write_sqlite(here / "odd #1 ?.sqlite", TABLES)
    assert figures_from(here, queries("odd #1 ?.sqlite")) == figures_from(here, FILES)


def test_postgres_gives_what_csv_and_sqlite_give(here, postgres, monkeypatch):
    write_csv(here, TABLES)
    write_sqlite(here / "fleet.sqlite", TABLES)
    monkeypatch.setenv("FLEET_PASSWORD", postgres.password)
    url = str(postgres).replace("***", "${FLEET_PASSWORD}")
    found = figures_from(here, queries(url, """SELECT * FROM claims WHERE "Cause" LIKE 'S%' OR "Cause" = ':x'"""))
    assert found == figures_from(here, FILES) == figures_from(here, queries("fleet.sqlite"))


def test_a_password_in_the_job_reaches_no_output(here, postgres):
    url = postgres.render_as_string(hide_password=False)
    write_job(here, queries(url), for_each="Part", template="dossier")
    good = run_forked("build", "fleet.yaml", "--digest", "--depfile", "--format", "pdf,html,json")
    assert (good.returncode, run_forked("verify", "build/fleet-A.pdf").returncode) == (0, 0)
    outputs = [path.read_bytes() for path in (here / "build").rglob("*") if path.is_file()]
    outputs += [*attachments("build/fleet-A.pdf").values(), pdf_text("build/fleet-A.pdf").encode()]
    write_job(here, queries(url, "SELECT nothing FROM claims"), for_each="Part")
    bad, jobs = night()
    assert "nothing" in jobs["fleet"]["error"]
    outputs.append(repr([good.stdout, good.stderr, bad.stdout, bad.stderr, jobs]).encode())
    assert not any(postgres.password.encode() in content for content in outputs)


@pytest.mark.parametrize("query", ["DELETE FROM claims", "SELECT wipe()", "SELECT 1; COMMIT; DELETE FROM claims"])
def test_postgres_is_only_read(tmp_path, postgres, query):
    url = postgres.render_as_string(hide_password=False)
    with pytest.raises(DatabaseFault, match="read"):
        run_query(url, query, tmp_path, 10**6)
    assert run_query(url, "SELECT count(*) FROM claims", tmp_path, 99).split()[-1] == b"%d" % (
        len(TABLES["claims"]) - 1
    )


def test_sqlite_is_only_read(here):
    write_sqlite(here / "fleet.sqlite", TABLES)
    before = (here / "fleet.sqlite").read_bytes()
    for query in "DELETE FROM claims", "VACUUM INTO 'copy'", "ATTACH 'new' AS new", "PRAGMA user_version = 3":
        with pytest.raises(DatabaseFault):
            run_query("fleet.sqlite", query, here, 10**6)
    assert ([path.name for path in here.iterdir()], (here / "fleet.sqlite").read_bytes()) == (["fleet.sqlite"], before)


def test_a_query_that_never_ends_is_stopped(here):
    write_sqlite(here / "fleet.sqlite", TABLES)
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"
    with pytest.raises(DatabaseFault, match="timed out"):
        run_query("fleet.sqlite", endless, here, 10**6, seconds=0.1)


def test_each_fault_of_a_source_keeps_the_reports_and_heads_the_digest(here):
    write_sqlite(here / "fleet.sqlite", TABLES)
    write_job(here, queries("fleet.sqlite"), for_each="Part")
    night()
    good = stored("fleet-A"), stored("fleet.parts")
    with contextlib.closing(socket.socket()) as deaf:
        deaf.bind(("127.0.0.1", 0))
        server = f"postgresql+psycopg://reader:%s@127.0.0.1:{deaf.getsockname()[1]}/fleet"
        for sources, words in (
            (queries(server % "hunter2"), "cannot be reached"),
            (queries(server % "${NO_SUCH_PASSWORD}"), "no variable NO_SUCH_PASSWORD"),
            (queries("fleet.sqlite", "SELECT * FROM gone"), "no such table"),
            (queries("fleet.sqlite", "SELECT * FROM claims WHERE 0"), "no rows"),
        ):
            write_job(here, sources, for_each="Part")
            done, jobs = night()
            first, *parts = jobs.values()
            assert (done.returncode, first["name"], first["attention"]) == (1, "fleet", True)
            assert (words in done.stderr, words in first["error"], "hunter2" in f"{done}{jobs}") == (True, True, False)
            assert ([own["stale"] for own in parts], stored("digest")["missing"]) == ([True, True], [])
            assert (stored("fleet-A"), stored("fleet.parts")) == good
