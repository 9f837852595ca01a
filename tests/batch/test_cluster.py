"""A real Dask cluster on 127.0.0.1. Its workers run in an empty folder, and the jobs' paths are relative."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys

import psutil
import pytest

from scripts.simulated_fleet import write_sqlite
from tests.batch.test_faults import ALL, busy_worker, gone, start, start_with, wait_for, whole
from tests.fleet.tables import write_job
from tests.fleet.test_databases import TABLES, queries
from tests.helpers import ROOT, run

pytestmark = pytest.mark.slow


@contextlib.contextmanager
def dask(folder, *arguments, **environment):
    command = [
        sys.executable,
        "-m",
        "dask",
        *arguments,
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def cluster_in(folder, **environment):
    file = folder / "scheduler.json"
    with dask(folder, "scheduler", "--port", "0", "--scheduler-file", str(file)) as scheduler:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with dask(
            folder, "worker", address, "--nthreads", "2", "--no-nanny", "--local-directory", str(folder), **environment
        ) as worker:
            yield address, worker, scheduler


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with cluster_in(tmp_path_factory.mktemp("cluster")) as started:
        yield started


def test_a_cluster_gives_the_same_bytes_as_a_local_build(fleet, write, cluster):
    write("jobs/common/look/sections/masthead.html.j2", '{% include "more.html" %}')
    write("jobs/common/look/more.html", '<img src="logo.svg">')
    write("jobs/logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>')
    write("jobs/b.yaml", "template: dossier\ndatasets: [{file: b.csv, as_of: today}]")
    write("jobs/b.csv", "installed,failed\n2026-01-01,\n2026-01-01,2026-02-11\n2026-01-01,2026-03-19\n")
    write("jobs/c.csv", "time\noops\n")
    write_sqlite(fleet / "jobs/fleet.sqlite", TABLES)
    write_job(fleet / "jobs", queries("fleet.sqlite"), for_each="Part", template="brief")
    build = "build", "jobs", "--format", "pdf,json,xlsx,csv,png,svg"
    local, remote = run(*build), run(*build, "--out", "remote", "--scheduler", cluster[0])
    assert local.returncode == remote.returncode == 1
    assert "jobs/c.csv:2: " in remote.stderr
    exports = "b.xlsx", "b.tables/datasets.csv", "b.figures/probability-plot.png", "fleet-A.figures/returns.svg"
    for name in "a.pdf", "a.json", "b.pdf", "b.json", "fleet-A.pdf", "fleet-B.json", "fleet.parts.json", *exports:
        assert (fleet / "build" / name).read_bytes() == (fleet / "remote" / name).read_bytes()
    assert run("build", "jobs", "--out", "remote").stdout == "remote/fleet.parts.json\n"


def test_a_killed_job_a_time_out_and_ctrl_c_leave_the_cluster_working(fleet, hanging_job, cluster):
    address, worker, _ = cluster
    done = run("build", hanging_job, "--format", "html", "--timeout", 3, "--scheduler", address)
    assert "timed out" in done.stderr
    for stop in "the job", "the build":
        with start("build", hanging_job, "--format", "html", "--scheduler", address) as build:
            child = wait_for(lambda: busy_worker(worker.pid))
            child.kill() if stop == "the job" else build.send_signal(signal.SIGTERM)
            assert ("worker died" if stop == "the job" else "Stopped") in build.communicate()[1]
        wait_for(lambda child=child: gone([child]), 30)
    assert run("build", "jobs", "--format", "json", "--scheduler", address).returncode == 0
    assert whole(fleet) == ALL


def test_a_worker_with_another_version_is_refused(fleet, tmp_path_factory):
    folder = tmp_path_factory.mktemp("other")
    shutil.copytree(ROOT / "reportgen", folder / "reportgen")
    (folder / "reportgen/version.py").write_text('__version__ = "0.0.1"')
    with cluster_in(folder, PYTHONPATH=str(folder)) as (address, _, _):
        done = run("build", "jobs", "--scheduler", address)
    assert (done.returncode, "this worker has reportgen 0.0.1" in done.stderr, whole(fleet)) == (1, True, [])


@pytest.mark.parametrize(
    ("lost", "sent", "words"),
    [
        ("worker", signal.SIGKILL, "has no worker"),
        ("scheduler", signal.SIGKILL, "scheduler was lost"),
        ("scheduler", signal.SIGSTOP, "scheduler was lost"),
    ],
)
def test_a_loss_ends_the_build_and_heads_the_digest(fleet, hanging_job, tmp_path_factory, lost, sent, words):
    impatient = "cluster._WORKER_SECONDS = cluster._ANSWER_SECONDS = 10"
    with cluster_in(tmp_path_factory.mktemp("lost")) as (address, worker, scheduler):
        build = start_with(impatient, "build", hanging_job, "--format", "html", "--digest", "--scheduler", address)
        child = wait_for(lambda: busy_worker(worker.pid))
        if lost == "scheduler":
            child.suspend()  # It hangs as well that way, and leaves its core to other tests.
        (worker if lost == "worker" else scheduler).send_signal(sent)
        errors = build.communicate(timeout=60)[1]
        assert lost != "worker" or gone([child])
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()
    assert (build.returncode, words in errors, "Traceback" in errors) == (1, True, False), errors
    assert words in json.loads((fleet / "build/digest.json").read_text())["jobs"][0]["error"]


@pytest.mark.parametrize("scheme", ["tcp", "tls"])
def test_a_scheduler_that_cannot_be_reached_is_a_clear_error(fleet, scheme):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        done = run("build", "jobs", "--scheduler", f"{scheme}://127.0.0.1:{ours.getsockname()[1]}")
    assert (done.returncode, "cannot be reached" in done.stderr) == (1, True)
