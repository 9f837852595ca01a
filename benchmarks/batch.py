"""Many jobs: the time to build them, the time to find nothing to do, and the workers' memory."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.speed import small_jobs, timed
from benchmarks.study import publish


def row(count):
    with tempfile.TemporaryDirectory() as folder:
        small_jobs(Path(folder), count)
        command = [sys.executable, "-m", "reportgen", "build", folder, "--out", f"{folder}/out"]
        start, worker, parent = time.perf_counter(), 0, 0
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as build:
            while build.poll() is None:
                with contextlib.suppress(psutil.Error):
                    process = psutil.Process(build.pid)
                    parent = max(parent, process.memory_info().rss)
                    worker = max([worker, *(child.memory_info().rss for child in process.children())])
                time.sleep(0.2)
        seconds = time.perf_counter() - start
        assert build.returncode == 0
        idle = min(timed(command)[0] for _ in range(3))
    return [
        count,
        f"{seconds:.0f} s",
        f"{seconds / count:.2f} s",
        f"{idle:.2f} s",
        f"{worker / 2**20:.0f} MB",
        f"{parent / 2**20:.0f} MB",
    ]


def main():
    header = ["Jobs", "To build", "For each", "With nothing to do", "Largest worker", "Parent"]
    publish("batch", header, map(row, (20, 200)), "performance.md")


if __name__ == "__main__":
    main()
