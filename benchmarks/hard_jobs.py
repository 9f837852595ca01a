"""Wall time of the jobs that ask most of the statistics: python -m benchmarks.hard_jobs [EARLIER_CHECKOUT]

With the folder of another checkout, its reports are timed too, and the two take turns.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.speed import best_of
from benchmarks.study import life_at, publish, weibull

HERE = Path(__file__).parent.parent


def write_job(folder, name, header, rows, **keys):
    (folder / f"{name}.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    job = folder / f"{name}.yaml"
    job.write_text(json.dumps({**keys, "datasets": [{"file": f"{name}.csv"}]}))
    return job


def groups_of_modes(folder):
    """Each group has 200 units, of which about two thirds fail."""
    random, rows = np.random.default_rng(1), []
    shapes, scales = np.array([0.7, 1, 1.5, 2.2, 3, 4.5]), np.array([110, 62, 36, 25, 21, 17])
    for group in range(30):
        lives = scales * (0.8 + group / 75) * random.weibull(shapes, (200, 6))
        for life, mode in zip(lives.min(axis=1), lives.argmin(axis=1), strict=True):
            fate = [f"{life:.5f}", "failed", f"Mode {mode}"] if life < 12 else [12, "suspended", ""]
            rows.append([*fate, f"Lot {group}"])
    requirement = {"reliability": 0.7, "at": 2, "confidence": 0.9}
    return write_job(folder, "groups", "time,status,mode,group", rows, mission_times=[2, 6], requirements=[requirement])


def stopped(folder, name, units, **keys):
    limit, lives = round(life_at(0.5, 1.5), 2), weibull(np.random.default_rng(units), units, 1.5)
    rows = ([f"{life:.5f}", "failed"] if life < limit else [limit, "suspended"] for life in lives)
    return write_job(folder, name, "time,status", rows, mission_times=[3], **keys)


def jobs(folder):
    """Each with its format, and how often to time it."""
    many = [{"b_life": 1 + at / 3, "at_least": 1 + at / 20, "confidence": 0.8 + at / 600} for at in range(50)]
    many += [{"reliability": 0.9, "at": 0.5 + at / 10, "confidence": 0.9} for at in range(50)]
    yield "30 groups of 6 modes, 6,000 units; JSON", groups_of_modes(folder), "json", 1
    yield (
        "100 requirements on 200 units stopped at a time; JSON",
        stopped(folder, "many", 200, requirements=many),
        "json",
        1,
    )
    for units in 6, 20, 400:
        yield f"A report on {units} units stopped at a time", stopped(folder, f"stopped-{units}", units), "pdf,json", 12


def rows(folder, checkouts):
    for label, job, formats, rounds in jobs(folder):
        build = [sys.executable, "-P", "-m", "reportgen", "build", job, "--force", "--out", folder, "--format", formats]
        timed = checkouts if "pdf" in formats else checkouts[:1]
        found = best_of(rounds, *(["env", f"PYTHONPATH={checkout}", *build] for checkout in timed))
        yield [label, *(f"{seconds:.2f} s" for seconds, _ in found), *[""] * (len(checkouts) - len(timed))]


def main(*earlier):
    checkouts = [HERE, *(Path(folder).resolve() for folder in earlier)]
    with tempfile.TemporaryDirectory() as name:
        header = ["Job", "Time", *(["The other checkout"] if earlier else [])]
        publish("hard-jobs", header, rows(Path(name), checkouts), "performance.md")


if __name__ == "__main__":
    main(*sys.argv[1:])
