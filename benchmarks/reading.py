"""Reading a clean CSV of a million rows, beside pandas."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.study import publish

_TIMED = """
import resource, sys, time
{prepare}
times = []
for _ in range(5):
    start = time.perf_counter()
    read(sys.argv[1])
    times.append(time.perf_counter() - start)
print(min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def write_lives(path, rows, digits=6):
    """A fleet of staggered age, about half of it failed."""
    random = np.random.default_rng(rows)
    lives, limits = 1000 * random.weibull(1.5, rows), random.uniform(1, 2000, rows)
    lines = (
        f"{life:.{digits}g},failed,1\n" if life <= limit else f"{limit:.{digits}g},suspended,1\n"
        for life, limit in zip(lives.tolist(), limits.tolist(), strict=True)
    )
    with path.open("w") as file:
        file.write("time,status,count\n")
        file.writelines(lines)
    return path


def measure(prepare, path):
    done = subprocess.run([sys.executable, "-c", _TIMED.format(prepare=prepare), path], capture_output=True, check=True)
    return map(float, done.stdout.split())


def row(digits):
    with tempfile.TemporaryDirectory() as folder:
        path = write_lives(Path(folder, "lives.csv"), 1_000_000, digits)
        readers = "from pandas import read_csv as read", "from reportgen import read_data as read"
        rounds = [[list(measure(prepare, path)) for prepare in readers] for _ in range(5)]
    (theirs, _), (ours, memory) = np.min(rounds, axis=0)
    return [f"Lives of {digits} digits", f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.1f}", f"{memory:.0f} MB"]


def main():
    header = ["1,000,000 rows of `time,status,count`", "reportgen", "`pandas.read_csv`", "Ratio", "Peak memory"]
    publish("reading", header, map(row, (6, 17)), "performance.md")


if __name__ == "__main__":
    main()
