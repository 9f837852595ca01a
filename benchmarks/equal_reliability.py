"""Measure how often the test of equal reliability at a mission time rejects at 5%, when the reliabilities are equal.

Run with `python -m benchmarks.equal_reliability`. The Weibull shapes differ between the populations, so that only the
reliability at the mission time is the same.
"""

import math

import numpy as np

from benchmarks.study import percent, publish
from reportgen.stats.bounds.choose import bounded_line
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.observed import Observed
from reportgen.stats.equal_reliability import NestedBounds, p_of_equal_reliability
from reportgen.stats.likelihood.line import LineFit

TRIALS = 1000
RELIABILITY = 0.8
CASES = {
    "2 of 15 units, all failed": ((1.5, 3.0), 15, math.inf),
    "2 of 30 units, stopped at 1.5 times the mission": ((1.5, 3.0), 30, 1.5),
    "4 of 20 units, all failed": ((1.0, 1.5, 2.0, 3.0), 20, math.inf),
}


def simulate(generator: np.random.Generator, shape: float, units: int, stop: float) -> LifeData:
    """Return a Weibull sample whose true reliability at time 1 is `RELIABILITY`, suspended at `stop`."""
    times = generator.weibull(shape, units) / (-math.log(RELIABILITY)) ** (1 / shape)
    return LifeData(times[times <= stop], np.full((times > stop).sum(), stop))


def by_weibull(lives: LifeData) -> NestedBounds:
    """Return the Weibull's bounds at time 1, or the nonparametric bounds if there is no fit."""
    try:
        return NestedBounds.of_a_model(bounded_line(LineFit.of(lives)), [1.0])[0]
    except NoFit:
        return nonparametric(lives)


def nonparametric(lives: LifeData) -> NestedBounds:
    """Return the nonparametric bounds at time 1."""
    return NestedBounds.nonparametric(Observed(lives), [1.0])[0]


def rows():
    """Yield the fraction of false rejections in each case, for both kinds of bound."""
    generator = np.random.default_rng(1)
    for name, (shapes, units, stop) in CASES.items():
        trials = [[simulate(generator, shape, units, stop) for shape in shapes] for _ in range(TRIALS)]
        rates = []
        for bounds in by_weibull, nonparametric:
            p_values = np.array([p_of_equal_reliability([bounds(lives) for lives in samples]) for samples in trials])
            rates.append(percent(np.mean(p_values < 0.05)))
        yield [name, *rates]


if __name__ == "__main__":
    publish("equal-reliability", ["Populations", "With Weibull bounds", "With nonparametric bounds"], rows())
