"""Identities that hold for any valid job, on seeded jobs that combine the features.

REPORTGEN_TEST_JOBS=200 tries more of them than the suite has time for.
"""

import json
import math
import os
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx

from tests.helpers import codes, results_of

pytestmark = pytest.mark.slow

SEEDS = range(int(os.environ.get("REPORTGEN_TEST_JOBS", "12")))
INHERITED = {"relation-rejected", "shapes-differ", "life-grows-with-stress", "modes-pooled", "unused-column"}
INHERITED |= {"failures-after-warranty", "coarse-times", "heavy-ties", "rounded-suspensions"}
TIMES = ("Time", "Start", "End")
STEP = 0.3


@dataclass(frozen=True)
class Case:
    """Rows as dicts, and the data set's keys. Times are in the unit of the rows times `scale`."""

    rows: list
    keys: dict
    scale: float = 1.0
    confidence: float = 0.9
    counted: bool = False
    grouped: bool = True

    def results(self, folder):
        header = [name for name in self.rows[0] if self.grouped or name != "Group"]
        lines = [",".join(self._cell(name, row[name]) for name in header) for row in self.rows]
        if self.counted:
            header, lines = [*header, "Qty"], [f"{line},{count}" for line, count in Counter(lines).items()]
        (folder / "lives.csv").write_text("\n".join([",".join(header), *lines]))
        keys = dict(self.keys, file="lives.csv", mission_times=[0.9 * self.scale, 3 * self.scale], b_lives=[10])
        keys["requirements"] = [
            {"reliability": 0.6, "at": 0.9 * self.scale, "confidence": 0.8},
            {"b_life": 10, "at_least": 0.6 * self.scale, "confidence": 0.8},
        ]
        if "warranty" in keys:
            keys["warranty"] *= self.scale
        if "rounding" in keys:
            keys["rounding"] = keys["rounding"] | {"step": float(self._cell("Time", STEP))}
        (folder / "job.yaml").write_text(json.dumps({"confidence": self.confidence, "datasets": [keys]}))
        return results_of(folder / "job.yaml")["datasets"][0]

    def _cell(self, name, value):
        return f"{value * self.scale:.12g}" if name in TIMES and value != "" else str(value)


def generated(seed):
    """The seed's remainders choose the main features, so that the first twelve jobs have each in several."""
    random = np.random.default_rng([25, seed])
    kind = ("fitted", "renewal", "assumed factor", "warranty")[seed % 4]
    recording = ("rounded", "exact", "intervals")[seed % 3]
    recording = "whole steps" if recording == "exact" and random.random() < 0.4 else recording
    recording = "exact" if kind == "renewal" and recording == "intervals" else recording
    shape, has_modes = random.choice([1.0, 1.5, 2.5]), random.random() < 0.35
    keys, rows = {}, []
    for unit in range(48):
        group, load = unit % 2, 1 + unit % 3
        scale = 4 * (1 + group * (seed % 5 > 1) * 1.5)
        row = {"Group": "AB"[group]}
        if kind in ("fitted", "assumed factor"):
            row["Load"] = load
            scale /= load * (4 if load == 3 and seed % 8 > 3 else 1)
        if kind == "renewal":
            row["Serial"] = f"U{unit}"
        if seed % 7 == 3:
            row["Depth"] = round(random.uniform(10, 99), 2)
        age = 0
        while True:
            age += scale * random.weibull(shape) + STEP * (kind == "renewal")
            mode = {"Failure mode": random.choice(["Seal", "Wear"]) if age <= 6 else ""} if has_modes else {}
            rows.append(row | recorded(age, recording) | mode)
            if age > 6 or kind != "renewal":
                break
    if kind in ("fitted", "assumed factor"):
        keys["stresses"] = [{"column": "Load", "relation": "power", "use": 0.8}]
        keys["stresses"][0]["coefficient"] = None if kind == "fitted" else 1
    if kind == "renewal":
        keys |= {"repeats": "renewal", "cumulative": True}
    if kind == "warranty" or (kind == "renewal" and random.random() < 0.6):
        keys["warranty"] = float(random.choice([2.1, 4.5]))
    if recording == "rounded":
        keys["rounding"] = {"direction": "up", "suspensions": "exact"}
    if kind != "fitted" and random.random() < 0.4:
        keys["assumed_shape"] = shape
    return Case(rows, keys)


def recorded(age, recording):
    if recording == "intervals":
        start = min(math.floor(age / 1.2), 5) * 1.2
        return {"Start": start, "End": start + 1.2 if age <= 6 else ""}
    time = round(age, 4) + 1e-4 if recording == "exact" else math.ceil(age / STEP) * STEP
    return {"Time": min(time, 6), "Status": "F" if age <= 6 else "S"}


def answers(dataset, scale=1.0):
    """The verdicts and doubts of a data set and its groups, and their numbers with times in the first unit."""
    words, numbers = [], []
    for part in dataset, *dataset["groups"]:
        words += [part["model"], part["failures"], sorted(codes(part) - {"row-order-trend"})]
        words += [(own["verdict"], own["method"], own["doubts"]) for own in part["requirements"]]
        estimates = [own[key] or {} for own in part["missions"] for key in ("reliability", "observed")]
        numbers += [value for estimate in estimates for value in estimate.values()]
        numbers += [value and value / scale for value in (part["b10"] or {}).values()]
        for own in part["requirements"]:
            unit = scale if own["measure"] == "life" else 1
            numbers += [own[key] and own[key] / unit for key in ("estimate", "bound")]
    return words, np.array(numbers, dtype=float)


def intervals(dataset):
    every = [own[key] for own in dataset["missions"] for key in ("reliability", "observed")] + [dataset["b10"]]
    return [(own["lower"] or 0, own["upper"] or math.inf) for own in every if own]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_job_gives_one_answer_however_it_is_written(tmp_path, seed):
    case = generated(seed)
    first = case.results(tmp_path)
    words, numbers = answers(first)

    shuffled = [case.rows[index] for index in np.random.default_rng(seed).permutation(len(case.rows))]
    rewritten = replace(case, rows=shuffled, scale=3600.0, counted="repeats" not in case.keys)
    other_words, other_numbers = answers(rewritten.results(tmp_path), rewritten.scale)
    assert other_words == words
    assert other_numbers == approx(numbers, rel=1e-3, nan_ok=True)

    pooled = replace(case, grouped=False, confidence=0.99).results(tmp_path)
    for (lower, upper), (wider_lower, wider_upper) in zip(intervals(first), intervals(pooled), strict=True):
        assert wider_lower <= lower <= upper <= wider_upper
    for part in first, *first["groups"], *first["modes"]:
        assert codes(pooled) & INHERITED <= codes(part)
    for without_groups, with_groups in zip(pooled["requirements"], first["requirements"], strict=True):
        if set(without_groups["doubts"]) & (INHERITED - {"modes-pooled", "coarse-times", "heavy-ties"}):
            assert with_groups["verdict"] != "met"
