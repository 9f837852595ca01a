import os
import uuid

import pytest
import sqlalchemy

from tests.fleet.tables import TABLES


@pytest.fixture
def here(tmp_path, monkeypatch):
    """The test runs in its own folder, on a fixed date."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1783000000")
    return tmp_path


@pytest.fixture
def postgres():
    """The URL of a new database that holds the tables, with dates as dates."""
    if not (server := os.environ.get("REPORTGEN_TEST_POSTGRES")):
        pytest.skip("there is no PostgreSQL server: run .ci/with-postgres make test test-slow")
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
