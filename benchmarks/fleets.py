"""Fleets whose truth is known: how often the bounds and forecasts hold, and what the alarms find."""

import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.study import percent, publish
from reportgen.batch.attention import discoveries
from reportgen.batch.planning import plan
from reportgen.batch.task import Task, attempt
from reportgen.inputs.files import Files
from reportgen.stats.warranty.scan import MONTH, Exposure
from reportgen.studies.kinds import read_dataset
from scripts.simulated_fleet import DAY, Fleet, Part, batched_delay, lognormal_delay, write_csv

AS_OF = "2026-06-30"
JOB = """\
for_each: Part
unit: months
forecast: {{horizons: [3, 12]}}
{more}
datasets:
  - shipments: {{file: shipments.csv}}
    claims: {{file: claims.csv}}
    as_of: {as_of}
    warranty: 24
"""


def varied_parts(seed, count, bad_month=None):
    """Shapes of 0.6 to 3, 0.5% to 5% returned, and 30 to 2,000 units a month. One in eight is new, and large."""
    random, parts = np.random.default_rng(seed), []
    for number in range(count):
        shape, returned, monthly = np.exp(random.uniform(np.log([0.6, 0.005, 30]), np.log([3, 0.05, 2000])))
        first = "2022-07"
        if bad_month:
            monthly = max(monthly, 800)
        elif number % 8 == 3:
            shape, monthly, first = (
                min(shape, 1.4),
                6000,
                str(np.datetime64("2025-08") + np.timedelta64(random.integers(6), "M")),
            )
        parts.append(Part(f"P{number:03}", shape, returned, int(monthly), first, bad_month, causes=("A", "B", "C")))
    return parts


def tasks_for(fleet, folder, as_of=AS_OF, more=""):
    write_csv(folder, fleet.tables(as_of))
    (folder / "fleet.yaml").write_text(JOB.format(as_of=as_of, more=more))
    planned = plan([Task(folder / "fleet.yaml", ("json",))], [])
    assert not planned.failed, planned.failed
    return planned.tasks


def _results(task):
    return json.loads(attempt(task).results)["datasets"][0]


def _holds(estimate, truth):
    return np.nan if estimate is None else estimate["lower"] <= truth <= estimate["upper"]


def coverage(label, seed, delay, pool):
    fleet, rows = Fleet(varied_parts(seed, 300), seed, delay=delay), []
    with tempfile.TemporaryDirectory() as folder:
        results = list(pool.map(_results, tasks_for(fleet, Path(folder))))
    for part, own in zip(fleet.parts, results, strict=True):
        if own["failures"] >= 10:
            arriving = [fleet.to_arrive(part.name, AS_OF, row["horizon"]) for row in own["forecast"]]
            rows.append(
                [
                    _holds(own["fit"]["shape"], part.shape),
                    _holds(own["warranties"][0]["unreliability"], part.returned),
                    *(_holds(row["failures"], truth) for row, truth in zip(own["forecast"], arriving, strict=True)),
                    _holds(own["forecast"][1]["observed"], arriving[1]),
                    own["assessment"]["verdict"] == "rejected",
                ]
            )
    return [label, len(rows), *map(percent, np.nanmean(np.array(rows, dtype=float), axis=0))]


def months_on(night):
    """Each part's months, and the codes of its doubts about reading, by the fleet's own way to them."""
    seed, bad_month, as_of = night
    fleet = Fleet(varied_parts(seed, 200, bad_month), seed, last="2027-12-31")
    with tempfile.TemporaryDirectory() as folder:
        each = [task.prepared for task in tasks_for(fleet, Path(folder), as_of)]
    loaded = [read_dataset(own.job, 0, Files(), extracts=own.extracts) for own in each]
    months = [Exposure(own.sample.claims).scan().factors[MONTH] for own in loaded]
    doubted = [bool(own.source.reading.doubts) for own in loaded]
    return [
        (np.array(own.names, "datetime64[M]").astype(float), own.failures, own.adjusted, own.alarm) for own in months
    ], doubted


def false_alarms(pool):
    alarmed, attended, doubts = [], [], []
    for parts, doubted in pool.map(months_on, [(100 + seed, None, AS_OF) for seed in range(20)]):
        worst = {at: np.nanmin(adjusted) for at, (_, _, adjusted, _) in enumerate(parts)}
        limit = discoveries(worst)
        alarmed += [alarm.any() for *_, alarm in parts]
        attended.append(sum(alarm.any() and worst[at] <= limit for at, (*_, alarm) in enumerate(parts)))
        doubts += doubted
    return [[f"{len(alarmed):,}", percent(np.mean(alarmed)), f"{np.mean(attended):.2f}", max(attended), sum(doubts)]]


def replay(pool):
    """200 parts whose June 2025 has four times the hazard, at the end of each of the 18 months after it."""
    bad, steps = np.datetime64("2025-06"), range(1, 19)
    nights = [(7, str(bad), str(bad + np.timedelta64(step + 1, "M") - DAY)) for step in steps]
    found, claims, others = [], [], []
    for parts, _ in pool.map(months_on, nights):
        own = [month == bad.astype(int) for month, *_ in parts]
        found.append([alarm[at][0] for at, (*_, alarm) in zip(own, parts, strict=True)])
        claims.append([failures[at][0] for at, (_, failures, *_) in zip(own, parts, strict=True)])
        others.append([alarm[~at].any() for at, (*_, alarm) in zip(own, parts, strict=True)])
    found, ample, others = np.array(found), np.array(claims) >= 10, np.array(others)
    rows = [
        [
            step,
            percent(found[at].mean()),
            ample[at].sum(),
            percent(found[at][ample[at]].mean()),
            percent(others[at].mean()),
        ]
        for at, step in enumerate(steps)
        if step in (2, 3, 6, 9, 12, 18)
    ]
    first = np.where(found.any(axis=0), found.argmax(axis=0) + 1, np.inf)
    at_first = np.array(claims)[found.argmax(axis=0), np.arange(first.size)][np.isfinite(first)]
    quartiles = np.quantile(first, [0.25, 0.5, 0.75], method="inverted_cdf")
    return rows, [[*(f"{months:.0f}" for months in quartiles), f"{np.median(at_first):.0f}"]]


def main():
    with ProcessPoolExecutor() as pool:
        header = [
            "Sound parts",
            "With an alarm",
            "Asking for attention, a night",
            "At most",
            "With a doubt about reading",
        ]
        publish("fleet-false-alarms", header, false_alarms(pool))
        rows, speed = replay(pool)
        header = ["Months after", "Found", "With 10 or more claims", "Found among those", "Another month alarmed"]
        publish("fleet-replay", header, rows)
        publish("fleet-speed", ["Months to find a quarter", "Half", "Three quarters", "Median claims by then"], speed)
        header = [
            "Delay",
            "Parts",
            "Shape",
            "Share returned",
            "3 months",
            "12 months",
            "12, no model",
            "Weibull rejected",
        ]
        delays = ("Lognormal", 1, lognormal_delay), ("Batched", 2, batched_delay)
        publish("fleet-coverage", header, (coverage(*delay, pool) for delay in delays))


if __name__ == "__main__":
    main()
