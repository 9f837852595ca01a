"""Wall time beside a baseline script and the peers: python -m benchmarks.speed BASELINE.py

The machine's speed drifts, so the two sides of each ratio take turns, and each keeps its best time.
"""

import contextlib
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import psutil

import reportgen
from benchmarks import peers
from benchmarks.reading import write_lives
from benchmarks.study import observe, publish, weibull

BUILD = [sys.executable, "-m", "reportgen", "build", "--force", "--out"]


# A process inherits its parent's peak memory, so a small one stands between.
_TIMER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def timed(command):
    """Seconds, and the peak megabytes of the largest process."""
    return tuple(map(float, subprocess.check_output([sys.executable, "-c", _TIMER, *map(str, command)]).split()))


def measured(command, folder):
    """Seconds, and the peak memory of all the build's processes together, with shared pages counted once."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as build:
        while build.poll() is None:
            with contextlib.suppress(psutil.Error):
                parent = psutil.Process(build.pid)
                peak = max(peak, sum(own.memory_full_info().pss for own in (parent, *parent.children())))
            time.sleep(0.25)
    assert build.returncode == 0
    return time.perf_counter() - start, peak


def best_of(rounds, *commands):
    return [
        min(times) for times in zip(*([timed(command) for command in commands] for _ in range(rounds)), strict=True)
    ]


def job_for(data):
    job = data.with_suffix(".yaml")
    job.write_text(f"mission_times: [3]\ndatasets: [{{file: {data.name}}}]\n")
    return job


def small_jobs(folder, count):
    files = [folder / f"lives-{number}.csv" for number in range(count)]
    for number, file in enumerate(files):
        np.savetxt(file, weibull(np.random.default_rng(number), 45, 1.35), "%.4f", header="time", comments="")
    return files, [job_for(file) for file in files]


def reports(baseline, folder):
    files, jobs = small_jobs(folder, 16)
    for label, count, rounds in ("One report of 45 lives, cold", 1, 4), ("16 such reports", 16, 4):
        ours, theirs = best_of(
            rounds,
            [*BUILD, folder / "out", *jobs[:count]],
            [sys.executable, baseline, folder / "theirs", *files[:count]],
        )
        yield [label, f"{ours[0]:.1f} s", f"{theirs[0]:.1f} s (baseline)", f"{theirs[0] / ours[0]:.1f}"]


def briefs(folder):
    """What one more job adds to a batch, so without the start."""
    commands = []
    for template in "brief", "sheet":
        (folder / template).mkdir()
        jobs = small_jobs(folder / template, 44)[1]
        for job in jobs:
            job.write_text(f"template: {template}\n{job.read_text()}")
        commands += [[*BUILD, folder / "out", *jobs[:count]] for count in (4, 44)]
    seconds = [own[0] for own in best_of(3, *commands)]
    brief, sheet = ((many - few) / 40 for few, many in (seconds[:2], seconds[2:]))
    return ["A brief, in a batch", f"{brief:.2f} s", f"{sheet:.2f} s (a sheet)", f"{sheet / brief:.1f}"]


def fits():
    def seconds(function):
        function()
        return min(timeit.repeat(function, number=1, repeat=7))

    def ours(failures, suspensions):
        return reportgen.fit(reportgen.LifeData(failures, suspensions), bounds="fisher")

    for units in 45, 100_000:
        random = np.random.default_rng(units)
        data = observe(weibull(random, units, 1.5), random.uniform(5, 30, units))
        times = {
            name: seconds(partial(fit, data.start[data.failed], data.start[~data.failed]))
            for name, fit in {"ours": ours, **peers.FITS}.items()
        }
        own, fastest = times.pop("ours"), min(times, key=times.get)
        label = f"A fit with Fisher bounds, {units:,} units with suspensions"
        yield [
            label,
            f"{1000 * own:.2g} ms",
            f"{1000 * times[fastest]:.0f} ms ({fastest})",
            f"{times[fastest] / own:.0f}",
        ]


def growth(folder):
    sizes = (45, 100_000, 1_000_000)
    jobs = [small_jobs(folder, 1)[1][0], *(job_for(write_lives(folder / f"{size}.csv", size)) for size in sizes[1:])]
    found = best_of(3, *([*BUILD, folder / "out", job] for job in jobs))
    for size, (seconds, memory) in zip(sizes, found, strict=True):
        yield [f"{size:,}", f"{seconds:.1f} s", f"{seconds / found[0][0]:.1f}", f"{memory:.0f} MB"]


def main(baseline):
    if not Path(baseline).is_file():
        raise SystemExit(f"There is no baseline script {baseline}. Name one: make bench BASELINE=path")
    with tempfile.TemporaryDirectory() as name:
        publish(
            "speed",
            ["Work", "reportgen", "Compared with", "Times as fast"],
            [*reports(baseline, Path(name)), briefs(Path(name)), *fits()],
            "performance.md",
        )
        publish(
            "growth",
            ["Lives in the report", "Time", "Against 45 lives", "Peak memory"],
            growth(Path(name)),
            "performance.md",
        )


if __name__ == "__main__":
    main(sys.argv[1])
