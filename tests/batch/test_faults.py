"""Real processes, really killed."""

import os
import pty
import resource
import signal
import subprocess
import sys
import time

import psutil
import pytest

from reportgen.batch.folder import OutputFolder
from tests.batch.test_rebuilding import history
from tests.forked import run_forked
from tests.helpers import REPORTGEN, run, strict_json

pytestmark = pytest.mark.slow


def start(*arguments, **options):
    return subprocess.Popen(
        [*REPORTGEN, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def start_with(setting, *arguments):
    """After statements that change something in modules of `reportgen.batch`."""
    modules = ", ".join(statement.partition(".")[0] for statement in setting.split("; "))
    code = f"from reportgen.batch import {modules}; {setting}; import reportgen.__main__"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def busy_worker(pid, seconds=1.5):
    return next(
        (child for child in psutil.Process(pid).children(recursive=True) if child.cpu_times().user > seconds), None
    )


def idle(processes):
    """These, if there are two and both sleep for a second."""
    for _ in range(20):
        if len(processes) < 2 or any(own.status() != psutil.STATUS_SLEEPING for own in processes):
            return None
        time.sleep(0.05)
    return processes


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def whole(fleet):
    return [strict_json(path.read_text())["title"] for path in sorted(fleet.glob("build/?.json"))]


ALL = ["Product a", "Product b", "Product c"]


def test_a_killed_worker_stops_no_other_job(fleet, hanging_job):
    with start("build", hanging_job, "jobs", "--jobs", 1, "--format", "json,html") as build:
        wait_for(lambda: busy_worker(build.pid)).kill()
        errors = build.communicate()[1]
    assert (build.returncode, "hang.yaml: the worker died" in errors, whole(fleet)) == (1, True, ALL)


def test_killed_idle_workers_cost_no_job(fleet, write):
    for name in "def":
        write(f"jobs/{name}.yaml", f"title: Product {name}\ndatasets: [{{suspensions: [1]}}]")
    with OutputFolder(fleet / "build").locked():  # Nothing can be stored, so the workers run out of work.
        skip_the_first_lock = "folder.OutputFolder.tidy = lambda self: None"
        build = start_with(skip_the_first_lock, "build", "jobs", "--jobs", 2, "--format", "json")
        workers = wait_for(lambda: idle(psutil.Process(build.pid).children()))
        for worker in workers:
            worker.kill()
    errors = build.communicate(timeout=30)[1]
    assert (build.returncode, len(workers), len(whole(fleet))) == (0, 2, 6), errors


def test_spawned_workers_give_the_same_bytes(fleet):
    arguments = "build", "jobs/a.yaml", "jobs/b.yaml", "--jobs", 1
    with start_with("processes.START_METHOD = 'spawn'", *arguments, "--out", "spawned") as build:
        errors = build.communicate()[1]
    assert (build.returncode, run(*arguments).returncode) == (0, 0), errors
    assert (fleet / "spawned/b.pdf").read_bytes() == (fleet / "build/b.pdf").read_bytes()


def test_a_time_out_stops_no_other_job(fleet, hanging_job):
    done = run("build", hanging_job, "jobs", "--jobs", 1, "--timeout", 8, "--format", "json,html")
    assert (done.returncode, "hang.yaml: the build timed out" in done.stderr, whole(fleet)) == (1, True, ALL)


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_a_stopped_build_leaves_no_worker(fleet, hanging_job, sent, status):
    with start(
        "build",
        hanging_job,
        "jobs/a.yaml",
        "--jobs",
        2,
        "--format",
        "html",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as build:
        wait_for(lambda: busy_worker(build.pid))
        workers = psutil.Process(build.pid).children(recursive=True)
        build.send_signal(sent)
        errors = build.communicate()[1]
    assert (build.returncode, "Traceback" in errors) == (status, False)
    wait_for(lambda: gone(workers), 10)


def test_nor_does_a_killed_build_leave_a_spawned_one(fleet, hanging_job):
    with start_with(
        "processes.START_METHOD = 'spawn'", "build", hanging_job, "jobs/a.yaml", "--format", "html"
    ) as build:
        worker = wait_for(lambda: busy_worker(build.pid, 3))
        build.kill()
        wait_for(lambda: gone([worker]), 10)


@pytest.mark.parametrize("renames", [0, 1, 2])
def test_a_build_killed_while_writing_is_repaired(fleet, write, renames):
    arguments = ["build", "jobs/a.yaml", "--format", "json,html"]
    run_forked(*arguments)
    write("jobs/a.csv", "time,status\n7,S\n")
    die = f"""
import os, pathlib, sys
real, calls = pathlib.Path.replace, iter(range(99))
pathlib.Path.replace = lambda *paths: os.kill(os.getpid(), 9) if next(calls) == {renames} else real(*paths)
import reportgen.__main__"""
    assert subprocess.run([sys.executable, "-c", die, *arguments], check=False).returncode == -9
    assert whole(fleet) == ["Product a"]
    assert (fleet / "build/a.html").read_text().rstrip().endswith("</html>")
    assert list(fleet.rglob(".reportgen-draft-*"))
    assert run_forked(*arguments).stdout.split() == ["build/a.json", "build/a.html"]
    assert (list(fleet.rglob(".reportgen-draft-*")), history()) == ([], "aa")


def test_a_failed_write_keeps_the_old_files(fleet, write):
    arguments = ["build", "jobs/a.yaml", "--format", "json,html"]
    run_forked(*arguments)
    before = {path: path.read_bytes() for path in fleet.glob("build/a.*")}
    write("jobs/a.csv", "time,status\n7,S\n")
    done = run(*arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)))
    assert (done.returncode, "a.html: this path cannot be written" in done.stderr) == (1, True)
    assert {path: path.read_bytes() for path in fleet.glob("build/a.*")} == before
    assert not list(fleet.rglob(".reportgen-draft-*"))
    assert (run_forked(*arguments).returncode, history()) == (0, "aa")


def test_a_build_leaves_no_temporary_file(fleet):
    (fleet / "temporary").mkdir()
    done = run("build", "jobs/a.yaml", "--digest", env=os.environ | {"TMPDIR": str(fleet / "temporary")})
    assert (done.returncode, list(fleet.glob("temporary/*"))) == (0, [])


def test_two_builds_at_once_do_no_harm(fleet):
    builds = [start("build", "jobs", "--format", "json", "--force", "--digest") for _ in range(2)]
    assert [(build.communicate(), build.returncode)[1] for build in builds] == [0, 0]
    assert (whole(fleet), history(), run("build", "jobs", "--format", "json").stdout) == (ALL, "abc", "")


def test_a_terminal_gets_a_bar_and_a_log_gets_lines(fleet):
    assert "[3/3] built jobs/" in run_forked("build", "jobs", "--format", "json").stderr
    ours, theirs = pty.openpty()
    subprocess.run(
        [*REPORTGEN, "build", "jobs", "--format", "json"], stderr=theirs, env=os.environ | {"TERM": "xterm"}, check=True
    )
    shown = os.read(ours, 99_999).decode()
    os.close(ours)
    os.close(theirs)
    assert "Building" in shown
    assert "[3/3]" not in shown
