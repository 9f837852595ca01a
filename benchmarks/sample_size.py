"""Measure the chance of a pass that the advised sample sizes really give.

Run with `python -m benchmarks.sample_size`. Each case is a test whose B10 requirement is not demonstrated. Its fitted
Weibull is taken as the truth, and tests of the advised sizes are simulated from it and judged.
"""

import json
import math
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.study import publish
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.pipeline import report_on
from reportgen.stats.base import B10_HAZARD
from reportgen.stats.bounds.choose import bounded_line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.line import LineFit

TRIALS = 300
CASES = [(18, 1.8, 0.9, 0.8), (10, 3.0, math.inf, 0.8), (40, 2.0, 0.7, 0.88)]
"""The units, the Weibull shape, the end of the test over α, and the target over the fitted B10."""


def censored(times: np.ndarray, stop: float) -> tuple[list[float], list[float]]:
    """Return the failures and the suspensions of a test that ends at `stop`."""
    return times[times <= stop].tolist(), [stop] * int((times > stop).sum())


def rows():
    """Yield, for each case, the advised sample sizes and the fraction of simulated tests that pass with them."""
    generator = np.random.default_rng(1)
    for units, shape, stop, ratio in CASES:
        failures, suspensions = censored((-np.log1p(-(np.arange(units) + 0.5) / units)) ** (1 / shape), stop)
        fit = LineFit.of(LifeData(failures, suspensions)).mle
        scale = math.exp(fit.log_scale)
        target = ratio * scale * B10_HAZARD ** (1 / fit.shape)
        job = {
            "requirements": [{"b_life": 10, "at_least": target, "confidence": 0.9}],
            "datasets": [{"failures": failures, "suspensions": suspensions}],
        }
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "job.yaml"
            path.write_text(json.dumps(job))
            advice = (
                report_on(load_job(path, Files()), Files()).analysis.datasets[0].answers.requirements[0].further_testing
            )
        assert advice is not None
        row = [f"{units} units, shape {shape:g}, " + ("all failed" if stop == math.inf else f"stopped at {stop} α")]
        for size in advice.units, advice.surer_units:
            samples = (LifeData(*censored(scale * generator.weibull(fit.shape, size), stop)) for _ in range(TRIALS))
            bounds = [bounded_line(LineFit.of(lives)).life_bound(np.array([B10_HAZARD]), 0.1)[0] for lives in samples]
            row += [f"{size} units", f"{np.mean(np.array(bounds) >= target):.0%}"]
        yield row


if __name__ == "__main__":
    header = ["The first test", "Advised for an even chance", "Passed", "Advised for an 80% chance", "Passed"]
    publish("sample-size", header, rows())
