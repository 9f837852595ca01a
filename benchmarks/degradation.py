"""The risk of a verdict from degradation measurements, and the time that a large test takes.

python -m benchmarks.degradation [speed]
"""

import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.study import percent, publish, run
from reportgen.analysis.verdict_bounds import from_curve
from reportgen.dossier.rereading import as_files
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.pipeline import read_inputs
from reportgen.report.job_analysis import analyse_job
from reportgen.stats.stress.relations import BOLTZMANN

DURATION, SHAPE = 1000.0, 4.0
TRUTHS = {
    "linear": (10, lambda times, lives: 2 + 8 * times / lives),
    "exponential": (70, lambda times, lives: 100 * 0.7 ** (times / lives)),
    "power": (10, lambda times, lives: 10 * (times / lives) ** 0.7),
    "logarithmic": (10, lambda times, lives: 10 * np.log(np.maximum(times, 20) / 20) / np.log(lives / 20)),
    "square-root": (10, lambda times, lives: 2 + 8 * np.sqrt(times / lives)),
    "t^1.1": (10, lambda times, lives: 2 + 8 * (times / lives) ** 1.1),
    "t^1.3": (10, lambda times, lives: 2 + 8 * (times / lives) ** 1.3),
    "t^2": (10, lambda times, lives: 2 + 8 * (times / lives) ** 2),
    "growth": (10, lambda times, lives: 2 * 5 ** (times / lives)),
    "knee": (10, lambda times, lives: 2 + 4 * times / lives + 4 * (times / lives) ** 4),
}
"""Each true path has its limit, and its value at some times for units with some lives."""


@dataclass(frozen=True)
class Plan:
    """Twenty units are read 11 times. Their B10 life, at the mildest test conditions, is `reach` times the duration.

    `noise` is the standard deviation of a reading, as a share of the distance from the start to the limit. For a power
    path, it is four times that share of the reading. With `celsius`, each temperature has ten units.
    """

    truth: str
    path: str | None
    noise: float
    reach: float = 2.0
    celsius: tuple[float, ...] = ()
    variant: str = ""
    """With "known shape" the job assumes the true shape, and with "mean life" the requirement is on the mean."""

    def draw(self, random):
        """The data set with its table, and the true B10 life at use conditions."""
        celsius = np.repeat(self.celsius or [50], 10 if self.celsius else 20)
        factors = np.exp(0.5 / BOLTZMANN * (1 / 323.15 - 1 / (celsius + 273.15)))
        b10 = self.reach * DURATION * factors.min()
        lives = b10 / (-np.log(0.9)) ** (1 / SHAPE) * random.weibull(SHAPE, celsius.size) / factors
        times = np.linspace(0, DURATION, 11)
        limit, value = TRUTHS[self.truth]
        values = value(times, lives[:, None])
        errors = self.noise * random.normal(size=values.shape)
        values = values * np.exp(4 * errors) if self.truth == "power" else values + abs(limit - values[0, 0]) * errors
        rows = [f"U{unit},{celsius[unit]},{times[at]},{value}" for (unit, at), value in np.ndenumerate(values)]
        dataset = {"file": "test.csv", "degradation": {"measurement": "Reading", "limit": limit, "path": self.path}}
        if self.variant == "known shape":
            dataset["assumed_shape"] = SHAPE
        if self.celsius:
            dataset["stresses"] = {"column": "Temp", "relation": "arrhenius", "unit": "C", "use": 50}
        return dataset, "\n".join(["Serial,Temp,Hours,Reading", *rows]), b10


def trial(plan, random):
    """A verdict of met, a pass by the bound alone, a misfit, a pass of half the life, and a verdict of not met."""
    dataset, table, b10 = plan.draw(random)
    job = Job.model_validate({"datasets": [dataset]})
    (study,) = read_inputs(job, as_files({"test.csv": table.encode()}))
    (analysis,) = analyse_job(job, [study]).datasets
    required = [Requirement(b_life=10, at_least=life, confidence=0.9) for life in (b10, b10 / 2)]
    if plan.variant == "mean life":
        mean = b10 / (-np.log(0.9)) ** (1 / SHAPE) * math.gamma(1 + 1 / SHAPE)
        required = [Requirement(mean_life=life, confidence=0.9) for life in (mean, mean / 2)]
    # This gives the usual verdict without the advice on further testing, which takes most of the time.
    exact, half = (study.judge_as_a_component(analysis, requirement) for requirement in required)
    model = analysis.evidence.model
    passes = model is not None and from_curve(model.curve, required[0], 0.9).lower >= required[0].target
    is_a_misfit = "path-misfit" in [doubt.code for doubt in analysis.doubts]
    return [exact.verdict == "met", passes, is_a_misfit, half.verdict == "met", exact.verdict == "not-met"]


LOW, HIGH = 0.005, 0.025
PLANS = [
    *(Plan(path, path, noise) for path in list(TRUTHS)[:5] for noise in (LOW, HIGH)),
    *(Plan(truth, None, HIGH) for truth in ("linear", "exponential", "square-root")),
    *(Plan("exponential", "exponential", noise, celsius=(70, 85, 100)) for noise in (LOW, HIGH)),
    *(Plan("linear", "linear", HIGH, variant=variant) for variant in ("known shape", "mean life")),
    *(Plan(truth, "linear", noise) for truth in list(TRUTHS)[5:] for noise in (LOW, HIGH)),
    Plan("t^1.1", "linear", LOW, reach=5),
    Plan("t^1.3", None, HIGH),
    replace(Plan("t^1.3", "linear", HIGH), celsius=(70, 85, 100)),
]


def risk():
    rows = []
    for plan in PLANS:
        truth = plan.truth + ", accelerated" * bool(plan.celsius) + ", far" * (plan.reach > 2)
        truth += f", {plan.variant}" * bool(plan.variant)
        label = [truth, plan.path or "best fit", percent(plan.noise)]
        samples = 800 if plan.truth == plan.path and plan.noise == LOW else 300  # The first lie nearest to 10%.
        results = run(" ".join(label), partial(trial, plan), samples // 2 if plan.celsius else samples)
        met, passes, misfit, half, refuted = map(percent, results.mean(axis=0))
        rows.append([*label, f"{len(results):,}", met, passes, misfit, refuted, half])
        print(rows[-1], flush=True)
    header = ["True path", "Path in the job", "Noise", "Samples", "Met", "Bound alone", "Misfit", "Not met"]
    publish("degradation", [*header, "Half the life is met"], rows)


def write_a_large_test(folder, is_wide):
    """Write 1,000 units with 1,000 readings each, and a job that chooses the path and judges a requirement."""
    random = np.random.default_rng(0)
    times = np.arange(1000.0)
    values = TRUTHS["linear"][1](times, 4000 * random.weibull(SHAPE, (1000, 1))) + random.normal(0, 0.05, (1000, 1000))
    if is_wide:
        header, table = ",".join(["Hours", *(f"U{unit}" for unit in range(1000))]), np.column_stack([times, values.T])
    else:
        header = "Serial,Hours,Reading"
        table = np.column_stack([np.repeat(np.arange(1000), 1000), np.tile(times, 1000), values.ravel()])
    np.savetxt(folder / "test.csv", table, "%.6g", ",", header=header, comments="")
    layout = "wide" if is_wide else "table"
    (folder / "job.yaml").write_text(
        "requirements: [{b_life: 10, at_least: 1500, confidence: 0.9}]\n"
        f"datasets: [{{file: test.csv, layout: {layout}, degradation: {{measurement: Reading, limit: 10}}}}]\n"
    )


def seconds_to_build(folder, formats):
    command = [sys.executable, "-m", "reportgen", "build", "job.yaml", "--force", "--format", formats]
    durations = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        durations.append(time.perf_counter() - start)
    return f"{min(durations):.1f} s"


def speed():
    rows = []
    for label in "Long", "Wide":
        with tempfile.TemporaryDirectory() as folder:
            write_a_large_test(Path(folder), label == "Wide")
            rows.append([label, *(seconds_to_build(folder, formats) for formats in ("json", "pdf,json"))])
    publish("degradation", ["Table", "Results alone", "Results and PDF"], rows, "performance.md")


if __name__ == "__main__":
    speed() if sys.argv[1:] == ["speed"] else risk()
