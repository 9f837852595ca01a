"""Another program has the history open."""

import contextlib
import json
import sqlite3

import pytest

from tests.forked import run_forked

pytestmark = pytest.mark.slow

BUILD = "build", "jobs", "--format", "json"
SECONDS = 45


@contextlib.contextmanager
def held(how):
    with contextlib.closing(sqlite3.connect("build/history.sqlite", isolation_level=None)) as database:
        database.execute(f"BEGIN {how}")
        database.execute("SELECT * FROM results").fetchall()
        yield


def units_in_the_history_of(job):
    with contextlib.closing(sqlite3.connect("build/history.sqlite")) as database:
        rows = database.execute("SELECT document FROM results WHERE job = ? ORDER BY id", [job])
        return [json.loads(text)["datasets"][0]["units"] for (text,) in rows]


def test_a_reader_holds_up_no_report_and_no_digest_and_costs_no_result(fleet, write):
    def night(failures):
        write("jobs/a.csv", "time,status\n200,S\n300,S\n" + "7,F\n" * failures)
        done = run_forked(*BUILD, "--digest", timeout=SECONDS)
        digest = json.loads((fleet / "build/digest.json").read_text())
        assert done.returncode == 0
        assert ("history-waiting" in done.stderr) == bool(digest["problems"])
        return [job["name"] for job in digest["jobs"] if job["status"] == "changed"], bool(digest["problems"])

    assert night(0) == ([], False)
    with held("DEFERRED"):
        assert night(1) == night(2) == (["a"], True)
    assert night(2) == ([], False)
    assert night(3) == (["a"], False)
    assert (units_in_the_history_of("a"), list(fleet.glob("build/history-*"))) == ([2, 3, 4, 5], [])


@pytest.mark.parametrize("how", ["IMMEDIATE", "EXCLUSIVE"])
def test_nor_does_a_writer_hold_up_a_report(fleet, write, how):
    run_forked(*BUILD)
    write("jobs/a.csv", "time,status\n7,S\n")
    with held(how):
        assert run_forked(*BUILD, timeout=SECONDS).returncode == 0
    assert run_forked(*BUILD).stdout == ""
    assert (units_in_the_history_of("a"), units_in_the_history_of("b")) == ([2, 1], [2])
