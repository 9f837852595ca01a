"""When the machine fails the build, it still ends, and its status and the digest say what happened."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from reportgen.batch.folder import OutputFolder
from tests.batch.test_faults import ALL, busy_worker, gone, idle, start, start_with, wait_for, whole
from tests.batch.test_held_history import BUILD
from tests.forked import run_forked
from tests.helpers import REPORTGEN, pdf_text

pytestmark = pytest.mark.slow


def digest():
    return json.loads(Path("build/digest.json").read_text())


def statuses():
    return {job["name"]: job["status"] for job in digest()["jobs"]}


def test_a_stopped_build_writes_its_digest_and_the_next_loses_no_change(fleet, hanging_job):
    with start("build", "jobs/a.yaml", hanging_job, "--jobs", 1, "--format", "html", "--digest") as stopped:
        wait_for(lambda: (fleet / "build/.reportgen/a.built").exists() and busy_worker(stopped.pid))
        stopped.send_signal(signal.SIGTERM)
        errors = stopped.communicate(timeout=45)[1]
    assert (stopped.returncode, statuses()) == (130, {"hang": "failed", "a": "new"}), errors
    assert "was stopped" in digest()["jobs"][0]["error"]
    run_forked("build", "jobs/a.yaml", "--format", "html", "--digest")
    assert (statuses(), digest()["missing"]) == ({"a": "new"}, [])


STOPPED_AT = """
import os, signal, sys

def watch(frame, event, _):
    if event == "call" and frame.f_code.co_name == {function!r} and frame.f_code.co_filename.endswith({file!r}):
        sys.setprofile(None)
        os.kill(os.getpid(), signal.SIGTERM)

sys.addaudithook(lambda event, given: event == "import" and given[0] == "weasyprint" and sys.setprofile(watch))
import reportgen.__main__"""


@pytest.mark.parametrize(
    ("file", "function", "formats", "status"),
    [
        ("weasyprint/css/__init__.py", "<module>", "pdf", "failed"),
        ("weasyprint/svg/__init__.py", "draw_node", "pdf", "failed"),
        ("weasyprint/css/__init__.py", "<module>", "json", "new"),
    ],
    ids=["in an import", "in a figure", "in the digest"],
)
def test_a_stop_at_an_awkward_moment_leaves_a_true_digest(fleet, write, file, function, formats, status):
    write("jobs/a.yaml", "template: brief\ndatasets: [{failures: [3, 5, 9, 12]}]")
    code = STOPPED_AT.format(file=file, function=function)
    command = [sys.executable, "-c", code, "build", "jobs/a.yaml", "--format", formats, "--digest", "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, statuses()) == (130 if status == "failed" else 0, {"a": status}), done.stderr
    assert ("was stopped" in pdf_text(fleet / "build/digest.pdf")) == (status == "failed")


def test_a_pdf_that_cannot_be_replaced_keeps_back_no_other_file_of_the_digest(fleet):
    (fleet / "build/digest.pdf").mkdir(parents=True)
    done = run_forked(*BUILD, "--digest")
    assert (done.returncode, "digest.pdf: this path cannot be written" in done.stderr) == (1, True)
    assert statuses() == dict.fromkeys("abc", "new")


def test_a_frozen_build_that_holds_the_folder_is_waited_for_once(fleet, write):
    for number in range(47):  # A wait for each would pass the limit below.
        write(f"jobs/more-{number}.yaml", "datasets: [{suspensions: [1]}]")
    with OutputFolder(fleet / "build").locked():
        waiting = start_with("folder._SECONDS_TO_WAIT = 1", *BUILD, "--jobs", 1)
        errors = waiting.communicate(timeout=45)[1]
    assert (waiting.returncode, errors.count("has kept the folder locked"), whole(fleet)) == (1, 50, []), errors


def test_frozen_idle_workers_cost_no_job(fleet, write):
    for name in "def":
        write(f"jobs/{name}.yaml", f"title: Product {name}\ndatasets: [{{suspensions: [1]}}]")
    with OutputFolder(fleet / "build").locked():  # Nothing can be stored, so the workers run out of work.
        settings = "folder.OutputFolder.tidy = lambda self: None; local._SECONDS_TO_START = 2"
        waiting = start_with(settings, *BUILD, "--jobs", 2)
        workers = wait_for(lambda: idle(psutil.Process(waiting.pid).children()))
        for worker in workers:
            worker.suspend()
    errors = waiting.communicate(timeout=45)[1]
    assert (waiting.returncode, len(whole(fleet)), gone(workers)) == (0, 6, True), errors


@pytest.mark.parametrize(
    ("denied", "number", "words"),
    [("os.fork", errno.EAGAIN, "no process could start it"), ("tempfile.mkdtemp", errno.ENOSPC, "No space left")],
)
def test_what_the_system_denies_is_a_clear_error(fleet, denied, number, words):
    denial = f"__import__('unittest.mock').mock.Mock(side_effect=OSError({number}, {os.strerror(number)!r}))"
    refused = start_with(f"processes.{denied} = {denial}", *BUILD, "--jobs", 1, "--digest")
    errors = refused.communicate(timeout=45)[1]
    assert (refused.returncode, words in errors, "Traceback" in errors) == (1, True, False), errors
    assert statuses() == dict.fromkeys("abc", "failed")


@pytest.mark.parametrize(
    ("redirection", "status", "last_words"),
    [
        (">/dev/full", 1, "could not be written"),
        (">/dev/full 2>&1", 1, ""),
        ("| true", 1, "3 built"),
        (">&- 2>&-", 0, ""),
    ],
)
def test_a_log_that_cannot_be_written_stops_no_job(fleet, redirection, status, last_words):
    command = ["bash", "-o", "pipefail", "-c", f'"$@" {redirection}', "-", *REPORTGEN, *BUILD]
    done = subprocess.run(command, capture_output=True, text=True, timeout=45)
    assert (done.returncode, whole(fleet)) == (status, ALL), done.stderr
    assert last_words in done.stderr.rstrip().rpartition("\n")[2]
