"""What Windows needs, as far as it can be tried without it."""

import sqlite3
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from reportgen.batch.depfile import _escaped
from reportgen.inputs.database.sqlite import read_only_uri


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"C:\Life data\claims.db", "file:///C:/Life%20data/claims.db?mode=ro"),
        (r"\\server\share\claims.db", "file:////server/share/claims.db?mode=ro"),
    ],
)
def test_a_database_on_a_drive_or_a_share_names_no_host(path, uri):
    assert read_only_uri(PureWindowsPath(path)) == uri


def test_a_database_opens_whatever_its_name(tmp_path):
    path = tmp_path / "50% of #2?ä.db"
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 7")
    with closing(sqlite3.connect(read_only_uri(path), uri=True)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (7,)


def test_make_gets_forward_slashes():
    assert _escaped(PureWindowsPath(r"jobs\life data\a.csv")) == r"jobs/life\ data/a.csv"
