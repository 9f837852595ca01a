"""Queries on SQLite, and on the PostgreSQL server that .ci/with-postgres starts."""

import contextlib
import socket
import uuid

import pytest
import sqlalchemy

from reportgen.inputs.database import run_query
from reportgen.inputs.database.address import public_address
from reportgen.inputs.database.outcome import DatabaseFault
from scripts.simulated_fleet import write_csv, write_sqlite
from tests.dossier.test_verify import attachments
from tests.fleet.tables import FILES, TABLES, night, stored, write_job
from tests.forked import run_forked
from tests.helpers import pdf_text


def queries(database, claims="SELECT * FROM claims"):
    return {
        "shipments": {"database": database, "query": "SELECT * FROM shipments"},
        "claims": {"database": database, "query": claims},
    }


def figures_from(folder, sources):
    write_job(folder, sources, for_each="Part", forecast={"horizons": [3, 12]})
    assert run_forked("build", "fleet.yaml", "--format", "json", "--force").returncode == 0
    return [stored(name)["datasets"][0] | {"source": None} for name in ("fleet-A", "fleet-B")]


@pytest.mark.slow
def test_sqlite_gives_what_csv_gives(here):
    write_csv(here, TABLES)
    write_sqlite(here / "odd #1 ?.sqlite", TABLES)
    assert figures_from(here, queries("odd #1 ?.sqlite")) == figures_from(here, FILES)


@pytest.mark.slow
def test_postgres_gives_what_csv_and_sqlite_give(here, postgres, monkeypatch):
    write_csv(here, TABLES)
    write_sqlite(here / "fleet.sqlite", TABLES)
    monkeypatch.setenv("FLEET_PASSWORD", postgres.password)
    url = str(postgres).replace("***", "${FLEET_PASSWORD}")
    found = figures_from(here, queries(url, """SELECT * FROM claims WHERE "Cause" LIKE 'S%' OR "Cause" = ':x'"""))
    assert found == figures_from(here, FILES) == figures_from(here, queries("fleet.sqlite"))


@pytest.fixture
def corporate_user(postgres):
    """The URL of a user whose name holds an @, with a second secret among its options. Both secrets follow it."""
    user, password, passphrase = f"{uuid.uuid4().hex}@corp.example", "Zq7/pw:x9?Kd", "Vv4keyphrase"
    options = {"isolation_level": "AUTOCOMMIT", "poolclass": sqlalchemy.NullPool}
    with sqlalchemy.create_engine(postgres, **options).connect() as owner:
        owner.exec_driver_sql(f"""CREATE ROLE "{user}" LOGIN PASSWORD '{password}' IN ROLE pg_read_all_data""")
        place = f"{postgres.host}:{postgres.port}/{postgres.database}"
        yield f"postgresql+psycopg://{user}:{password}@{place}?sslpassword={passphrase}", password, passphrase
        owner.exec_driver_sql(f'DROP ROLE "{user}"')


@pytest.mark.slow
def test_a_password_in_the_job_reaches_no_output(here, postgres, corporate_user):
    url, password, passphrase = corporate_user
    write_job(here, queries(url), for_each="Part", template="dossier")
    good = run_forked("build", "fleet.yaml", "--digest", "--depfile", "--format", "pdf,html,json")
    assert (good.returncode, run_forked("verify", "build/fleet-A.pdf").returncode) == (0, 0)
    source = stored("fleet-A")["datasets"][0]["source"]["claims"]["file"]
    assert source == f"postgresql+psycopg://127.0.0.1:{postgres.port}/{postgres.database}"
    outputs = [path.read_bytes() for path in (here / "build").rglob("*") if path.is_file()]
    for pdf in (here / "build").glob("*.pdf"):
        outputs += [*attachments(pdf).values(), pdf_text(pdf).replace(" ", "").encode()]
    outputs.append(repr(good).encode())
    for sources, cause in (
        (queries(url, "SELECT nothing FROM claims"), "nothing"),
        (queries(url.replace(password, password + "x")), "authentication failed"),
        (queries(url.replace("+psycopg", "+psycopg9")), "not a known kind"),
        ({"shipments": {"file": url}, "claims": {"file": url}}, "no file"),
    ):
        write_job(here, sources, for_each="Part")
        bad, jobs = night()
        assert cause in jobs["fleet"]["error"]
        outputs += [repr(bad).encode(), *(path.read_bytes() for path in (here / "build").rglob("*") if path.is_file())]
    pieces = [b"Zq7/pw", b"x9?Kd", passphrase.encode()]
    assert [piece for piece in pieces if any(piece in content for content in outputs)] == []


@pytest.mark.parametrize(
    ("address", "printed"),
    [
        ("postgresql://me@corp.example:secret@host/sales", "postgresql://host/sales"),
        ("postgresql://host:5432/sales?sslpassword=secret&anything=secret", "postgresql://host:5432/sales"),
        ("postgresql://me:se?cr/et@[::1]/sales", "postgresql://[::1]/sales"),
        ("postgresql://me:se@cr/et@host/sales", "postgresql://"),
        ("trino://secret@host/sales", "trino://host/sales"),
        ("mssql+pyodbc:///?odbc_connect=PWD%3Dsecret", "mssql+pyodbc:///"),
        ("db2://host/sales;PWD=secret", "db2://host/sales"),
        ("mysql://me:${PASSWORD}@${HOST}/sales", "mysql://${HOST}/sales"),
        ("sqlite:///data/me@home.db", "sqlite:///data/me@home.db"),
        ("${URL}", "${URL}"),
    ],
)
def test_only_the_scheme_host_and_database_are_printed(address, printed):
    assert public_address(address) == printed


@pytest.mark.parametrize("query", ["DELETE FROM claims", "SELECT wipe()", "SELECT 1; COMMIT; DELETE FROM claims"])
def test_postgres_is_only_read(tmp_path, postgres, query):
    url = postgres.render_as_string(hide_password=False)
    with pytest.raises(DatabaseFault, match="read"):
        run_query(url, query, tmp_path, 10**6)
    assert run_query(url, "SELECT count(*) FROM claims", tmp_path, 99)[1] == (len(TABLES["claims"]) - 1,)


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


@pytest.mark.slow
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
