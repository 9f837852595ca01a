"""A job that is built alone, with other processes to draw and print for it."""

import os
import pty
import signal
import subprocess

import psutil
import pytest

from reportgen.batch import spare_cores
from reportgen.batch.local import build_locally
from reportgen.batch.task import Task
from tests.batch.test_faults import busy_worker, gone, start, start_with, wait_for
from tests.helpers import REPORTGEN, run

pytestmark = pytest.mark.slow

JOB = "mission_times: [20]\ndatasets: [{failures: [30, 52, 71, 95, 120]}]\n"


def test_other_processes_change_no_byte(write, tmp_path):
    arguments = "build", write("job.yaml", JOB), "--format", "pdf,html,svg,png", "--out"
    assert run(*arguments, tmp_path / "alone", "--jobs", 1).returncode == 0
    assert run(*arguments, tmp_path / "forked", "--jobs", 2).returncode == 0
    with start_with("processes.START_METHOD = 'spawn'", *arguments, tmp_path / "spawned", "--jobs", 2) as build:
        assert build.wait() == 0, build.stderr.read()

    def documents(folder):
        paths = [path for path in (tmp_path / folder).rglob("*") if path.suffix in (".pdf", ".html", ".svg", ".png")]
        return {path.name: path.read_bytes() for path in paths}

    assert len(documents("alone")) > 4
    assert documents("forked") == documents("alone") == documents("spawned")


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_build_leaves_no_process(write, tmp_path, sent, status):
    def allow_ctrl_c():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with start("build", write("job.yaml", JOB), "--jobs", 2, "--out", tmp_path, preexec_fn=allow_ctrl_c) as build:
        wait_for(lambda: busy_worker(build.pid, 0.3))
        workers = psutil.Process(build.pid).children(recursive=True)
        build.send_signal(sent)
        errors = build.communicate()[1]
    assert (build.returncode, "Traceback" in errors) == (status, False)
    wait_for(lambda: gone(workers), 10)


def test_a_killed_process_fails_the_job_plainly(write, tmp_path):
    with start("build", write("job.yaml", JOB), "--jobs", 2, "--out", tmp_path) as build:
        wait_for(lambda: busy_worker(build.pid, 0.3)).kill()
        errors = build.communicate(timeout=120)[1]
    assert (build.returncode, "job.yaml: the worker died" in errors, "Traceback" in errors) == (1, True, False)


def test_a_job_is_built_where_no_process_can_start(write, monkeypatch):
    def refuse(*_):
        raise OSError(38, "Function not implemented")

    monkeypatch.setattr(spare_cores, "ProcessPoolExecutor", refuse)
    ((_, product),) = build_locally([Task(write("job.yaml", JOB), ("html",))], 2, None)
    assert b"data:image/svg+xml" in product.content["html"]


def test_a_terminal_shows_the_steps_of_a_single_job(write, tmp_path):
    job = write("job.yaml", "template: brief\ndatasets: [{failures: [30, 52, 71]}, {failures: [35, 52, 71]}]")
    ours, theirs = pty.openpty()
    command = [*REPORTGEN, "build", job, "--out", tmp_path]
    shown = b""
    with subprocess.Popen(command, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as build:
        while b"[1/1] built" not in shown and build.poll() is None:
            shown += os.read(ours, 99_999)
    os.close(ours)
    os.close(theirs)
    places = [shown.index(step) for step in (b"Reading", b"Analysing", b"Drawing", b"Printing")]
    assert (build.returncode, places) == (0, sorted(places))
