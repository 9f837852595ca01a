"""The warranty analysis against simulated vehicles whose truth is known.

python -m benchmarks.warranty [coverage] [alarms] [stops] [scale]
"""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import psutil

import reportgen
from benchmarks.study import percent, publish, run
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.stats.warranty.scan import Exposure, Value
from reportgen.studies.kinds import read_dataset
from scripts.simulated_vehicles import FACTORS, Part, Vehicles

FEWEST_CLAIMS = 30
PARTS = 200
RECENT = np.arange("2025-04", "2026-07", dtype="datetime64[M]").astype(str).tolist()
CASES = {
    "Two limits, driven by age": ("age", "first", 36_000, {}),
    "Two limits, driven by usage": ("usage", "first", 36_000, {}),
    "Two limits, repairs by usage": ("usage", "repair", 36_000, {}),
    "Two limits, renewals by age": ("age", "renewal", 36_000, {}),
    "One limit, repairs of units that differ": ("age", "repair", None, {}),
    "One limit, renewals": ("age", "renewal", None, {}),
    "One limit, a month with 6 times the hazard": ("age", "first", None, {"2025-09": 6}),
    "One limit, improved threefold 15 months ago": ("age", "first", None, dict.fromkeys(RECENT, 1 / 3)),
}


def varied_part(random, driven_by="age", repeats="first", failing=(0.02, 0.15), **keys):
    """A part with a random shape and spread of costs, whose cumulative hazard at 36 months is in the given range."""
    shape, hazard = random.uniform(0.7, 3), np.exp(random.uniform(*np.log(failing)))
    scale = (39_000 if driven_by == "usage" else 36) / hazard ** (1 / shape)
    return Part("Part", shape, scale, driven_by, repeats, cost_sigma=random.uniform(0.3, 1), **keys)


def written(folder, vehicles, parts, **keys):
    truth = vehicles.write(Path(folder), parts)
    path = Path(folder, "vehicles.yaml")
    job = vehicles.job(**keys) | ({"for_each": "Part", "template": "brief"} if parts[1:] else {})
    path.write_text(json.dumps(job | {"b_lives": [10]}))
    return path, truth


def covers(driven_by, repeats, limit, worse, random):
    """Whether the intervals for a year's cost, the reserve and the reliability hold, and the reserve's error."""
    failing = (0.02, 0.15) if repeats == "first" else (0.2, 1.5)
    unevenness = 0.5 if repeats == "repair" and not limit else 0
    part = varied_part(random, driven_by, repeats, failing, worse=worse, unevenness=unevenness)
    size = int(np.exp(random.uniform(*np.log([3000, 15_000] if repeats == "first" else [400, 2500]))))
    vehicles = Vehicles(random, size, limit, months=random.choice([30, 48]), delay=random.choice([0, 20]))
    usage = limit and {"unit": "miles", "limit": limit, "driven_by": driven_by}
    with tempfile.TemporaryDirectory() as folder:
        path, truths = written(folder, vehicles, [part], usage=usage, repeats=repeats)
        if len(Path(folder, "claims.csv").read_text().splitlines()) <= FEWEST_CLAIMS:
            return None
        return _held(path, truths["Part"])


def _held(path, truth):
    found = reportgen.analyse(path).to_dict()["datasets"][0]
    reported = found["better_model"] or found
    if found["reserve"] is None:
        return 0, 0, 0, np.nan
    intervals = reported["forecast"][0]["cost"], found["reserve"]["cost"], reported["warranties"][0]["reliability"]
    actual = truth["year"][1], truth["reserve"][1], truth["reliability"]
    held = [each["lower"] <= value <= each["upper"] for each, value in zip(intervals, actual, strict=True)]
    return *held, found["reserve"]["cost"]["value"] / max(actual[1], 1)


def covers_two_causes(random):
    """The same for a young product that has a cheap early cause, and a costly one that wears out."""
    early = Part("Early", 0.7, 2500, repeats="repair", cost=100, causes={"Trim": (1, 1)})
    late = Part("Late", 3, 85, repeats="repair", cost=1500, causes={"Gearbox": (1, 1)})
    return _held_together(Vehicles(random, 6000, None, months=28), [early, late])


def covers_a_costly_month(random):
    """The same where the vehicles of one month have a further cause of failure, which costs ten times the usual."""
    usual = Part("Usual", 1, 900, repeats="repair", cost=100, causes={"Trim": (1, 1)})
    month, shape = str(np.datetime64("2026-06") - random.integers(6, 28)), random.uniform(0.7, 2)
    rare = 1e-9  # The other months have the defect at this fraction of the rate.
    scale = 36 / (1.5 * rare) ** (1 / shape)
    defect = Part("Defect", shape, scale, repeats="repair", cost=1000, worse={month: 1 / rare}, causes={"Seal": (1, 1)})
    return _held_together(Vehicles(random, 6000, None, months=30), [usual, defect])


def _held_together(vehicles, parts):
    with tempfile.TemporaryDirectory() as folder:
        truths = vehicles.write(Path(folder), parts).values()
        (path := Path(folder, "vehicles.yaml")).write_text(json.dumps(vehicles.job(repeats="repair")))
        truth = {key: np.sum([each[key] for each in truths], axis=0) for key in ("year", "reserve")}
        return _held(path, truth | {"reliability": np.prod([each["reliability"] for each in truths])})


def coverage():
    rows = []
    trials = {name: partial(covers, *case) for name, case in CASES.items()}
    trials["One limit, a cheap early cause and a costly late one"] = covers_two_causes
    trials["One limit, a month with a costly defect"] = covers_a_costly_month
    for name, trial in trials.items():
        found = run(name, trial, int(1.15 * PARTS))
        rows.append([name, len(found), *map(percent, found[:, :3].mean(axis=0)), f"{np.nanmedian(found[:, 3]):.2f}"])
        print(rows[-1], flush=True)
    header = ["Case", "Parts", "Cost in 12 months", "Reserve", "Reliability at 36 months", "Median reserve / truth"]
    publish("warranty-coverage", header, rows)


def _read(vehicles, part, **keys):
    with tempfile.TemporaryDirectory() as folder:
        path, _ = written(folder, vehicles, [part], **keys)
        return read_dataset(load_job(path, Files()), 0, Files())


def alarmed(worse, repeats, random):
    """Whether any alarm was raised, and whether one names the plant East. A bad plant needs 30 claims of its own."""
    failing = (0.2, 1.5) if repeats == "repair" else (0.008, 0.04) if worse else (0.008, 0.15)
    part = varied_part(random, "age", repeats, failing, worse=worse, unevenness=float(repeats == "repair"))
    vehicles = Vehicles(random, 1000 if repeats == "repair" else 4000, delay=random.choice([0, 20]))
    scan = Exposure(_read(vehicles, part, factors=list(FACTORS), repeats=repeats).sample.claims).scan()
    if worse and scan.factors[1].failures[0] < FEWEST_CLAIMS:
        return None
    return bool(scan.alarms), Value(1, "East") in scan.alarms, any(value != (1, "East") for value in scan.alarms)


def alarms():
    sound = run("sound parts", partial(alarmed, {}, "first"), 1000)
    repaired = run("sound repaired parts", partial(alarmed, {}, "repair"), 500)
    bad = run("a bad plant", partial(alarmed, {"East": 4}, "first"), 500)
    rows = [
        ["A sound part raises any alarm", len(sound), percent(sound[:, 0].mean())],
        ["The same, with repairs of units that differ", len(repaired), percent(repaired[:, 0].mean())],
        ["A plant with 4 times the hazard is named", len(bad), percent(bad[:, 1].mean())],
        ["Something else is named too", len(bad), percent(bad[:, 2].mean())],
    ]
    publish("warranty-alarms", ["Event", "Parts", "Frequency"], rows)


def doubted(limit, random):
    """Whether the usage readings bring the doubt `usage-edge`, and how many claims there are."""
    part = varied_part(random, random.choice(["age", "usage"]), failing=(0.01, 0.3))
    study = _read(Vehicles(random, 3000, limit), part, usage=None)
    return any(doubt.code == "usage-edge" for doubt in study.source.reading.doubts), study.lives.failures


def stops():
    rows = []
    for name, limit in ("No limit", None), ("36,000 miles", 36_000):
        raised, claims = run(f"stops at {limit}", partial(doubted, limit), 600).T
        bands = (claims >= 10) & (claims < 30), (claims >= 30) & (claims < 100), claims >= 100
        rows.append([name, *(percent(raised[band].mean()) for band in bands)])
    publish("warranty-stops", ["Limit on usage", "10 to 29 claims", "30 to 99 claims", "100 claims or more"], rows)


def scale():
    """Build the briefs and the digest of 200,000 vehicles with 50 parts, and watch the memory of all the processes."""
    random = np.random.default_rng(1)
    parts = [
        replace(
            varied_part(random, driver, failing=(0.001, 0.05), worse={"East": 3} if number % 5 == 0 else {}),
            name=f"P{number:02}",
        )
        for number, driver in enumerate(["age", "usage"] * 25)
    ]
    with tempfile.TemporaryDirectory() as folder:
        path, _ = written(folder, Vehicles(random, 200_000, delay=20), parts, factors=list(FACTORS))
        claims = len(Path(folder, "claims.csv").read_text().splitlines()) - 1
        command = [
            sys.executable,
            "-m",
            "reportgen",
            "build",
            path,
            "--out",
            Path(folder, "out"),
            "--digest",
            "--jobs",
            "2",
        ]
        start, peak = time.monotonic(), 0
        build = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while build.poll() is None:
            peak = max(peak, _memory(build))
            time.sleep(0.25)
        seconds = time.monotonic() - start
        assert build.returncode == 0
    rows = [["200,000", 50, f"{claims:,}", f"{seconds:.0f} s", f"{peak / 1e6:,.0f} MB"]]
    publish("warranty-scale", ["Vehicles", "Parts", "Claims", "Time", "Peak memory"], rows, "performance.md")


def _memory(process):
    """The proportional set size of a process and its children, which counts shared pages once."""
    try:
        return sum(each.memory_full_info().pss for each in [process, *process.children(recursive=True)])
    except psutil.Error:
        return 0


if __name__ == "__main__":
    for study in sys.argv[1:] or ["coverage", "alarms", "stops"]:
        {"coverage": coverage, "alarms": alarms, "stops": stops, "scale": scale}[study]()
