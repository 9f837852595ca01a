"""The history, or the file in which its entries wait, is damaged, locked or replaced."""

import contextlib
import sqlite3

import pytest

from reportgen import InputError, build
from reportgen.batch.history import Digested, History
from tests.batch.test_bad_nights import digest, statuses
from tests.batch.test_held_history import BUILD, held, units_in_the_history_of
from tests.forked import run_forked
from tests.helpers import pdf_text

pytestmark = pytest.mark.slow


def test_a_damaged_history_costs_no_report_and_no_result_and_heads_the_digest(fleet, write):
    run_forked(*BUILD)
    sound = (fleet / "build/history.sqlite").read_bytes()
    write("build/history.sqlite", "not a database" * 99)
    write("jobs/a.csv", "time,status\n7,S\n")
    write("jobs/c.csv", "time\noops\n")
    done = run_forked(*BUILD, "--digest")
    assert (done.returncode, done.stderr.count("the history cannot be used")) == (1, 1)
    assert "2 built, 0 unchanged, 1 failed" in done.stderr
    assert (digest()["compared"], statuses()) == (False, {"c": "failed"})
    text = pdf_text(fleet / "build/digest.pdf")
    assert "changes and alarms are missing from this digest. 1 job failed to build." in text
    assert "file is not a database" in text

    write("jobs/a.csv", "time,status,count\n7,S,3\n")
    with pytest.raises(InputError, match="history cannot be used"):
        build("jobs/a.yaml", formats=["json"])
    write("build/history.sqlite", sound)
    assert run_forked("build", "jobs/a.yaml", "--format", "json").returncode == 0
    assert (units_in_the_history_of("a"), units_in_the_history_of("b")) == ([2, 1, 3], [2])


def test_a_digest_that_is_locked_out_of_the_history_says_so_and_the_next_has_the_changes(fleet, write):
    run_forked(*BUILD, "--digest")
    write("jobs/a.csv", "time,status\n97,S\n200,S\n7,F\n")
    with held("EXCLUSIVE"):
        assert run_forked(*BUILD, "--digest", timeout=45).returncode == 1
    assert (digest()["compared"], statuses()) == (False, {})
    assert "has locked the history" in digest()["problems"][0]
    assert "No job was found" not in (fleet / "build/index.html").read_text()
    assert run_forked(*BUILD, "--digest").returncode == 0
    assert (digest()["compared"], statuses()) == (True, {"a": "changed", "b": "unchanged", "c": "unchanged"})


def test_damage_within_an_entry_makes_the_digest_incomplete(fleet):
    run_forked(*BUILD)
    with contextlib.closing(sqlite3.connect("build/history.sqlite")) as database, database:
        database.execute("UPDATE results SET document = substr(document, 1, 99) WHERE job = 'b'")
    assert run_forked(*BUILD, "--digest").returncode == 1
    assert (digest()["compared"], "an entry is damaged" in digest()["problems"][0]) == (False, True)


@pytest.fixture
def history(fleet):
    (fleet / "build").mkdir()
    history = History(fleet / "build")
    history.record("a", b'{"night": 1}')
    return history


def nights(history, job):
    return [entry.document["night"] for entry in history.recent(job, 30, None)]


@pytest.mark.parametrize("place", [0, 4096], ids=["header", "page"])
def test_a_damaged_waiting_file_is_named_and_kept_and_holds_back_no_entry(history, place):
    with held("DEFERRED"):
        history.record("a", b'{"night": 2}')
    sound = history.waiting.read_bytes()
    history.waiting.write_bytes(damaged := sound[:place] + b"x" * 99 + sound[place + 99 :])
    history.record("a", b'{"night": 3}')
    assert ([fault.file for fault in history.faults], history.delay()) == ([str(history.waiting)], None)
    assert history.waiting.read_bytes() == damaged
    history.waiting.unlink()
    assert nights(history, "a") == [1, 3]


def test_a_result_that_the_history_has_does_not_wait_again(history):
    with held("DEFERRED"):
        history.record("a", b'{"night": 1}')
        assert (nights(history, "a"), history.delay()) == ([1], None)


def test_a_mark_from_another_history_points_at_no_other_jobs_entry(history):
    with held("DEFERRED"):
        history.record("b", b'{"night": 2}')
        history.mark({job: Digested(1, history.recent(job, 1, None)[0].id, False) for job in "ab"})
    history.path.unlink()
    history.catch_up()
    assert history.digested() == {"b": Digested(1, 1, False)}
    assert history.recent("a", 30, also=1) == []
