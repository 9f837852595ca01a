"""Descriptive statistics of the times to failure, and a test for a trend in their row order."""

import math
from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.screening import p_of_correlation, rank_correlation


@dataclass(frozen=True)
class Summary:
    """Descriptive statistics of the times to failure. `sd` is None for a single failure."""

    mean: float
    median: float
    sd: float | None
    min: float
    max: float
    q1: float
    q3: float


def quantile(ordered: Array, count: Array, probability: float) -> float:
    """Return the value at position (n + 1)p among the ordered units, interpolated as Minitab does for quartiles.

    `ordered` holds sorted values, and `count` the number of units at each. n is the total count, and p is
    `probability`. A position outside 1 to n gives the first or the last value.
    """
    reached = np.cumsum(count)
    position = min(max((reached[-1] + 1) * probability, 1), reached[-1])
    low, high = ordered[np.searchsorted(reached, [math.floor(position), math.ceil(position)])]
    return float(low + (position - math.floor(position)) * (high - low))


def summarise(data: LifeData) -> Summary | None:
    """Return the descriptive statistics of the failures, or None if there are none or some are interval-censored."""
    if not data.failures or data.has_intervals:
        return None
    data = data.merged
    life, count = data.start[data.failed], data.count[data.failed]
    size = float(life[-1]) or 1.0
    mean = float(np.average(life / size, weights=count))
    squares = float(np.vecdot((life / size - mean) ** 2, count))
    sd = size * math.sqrt(squares / (data.failures - 1)) if data.failures > 1 else None
    q1, median, q3 = (quantile(life, count, p) for p in (0.25, 0.5, 0.75))
    return Summary(mean * size, median, sd, float(life[0]), float(life[-1]), q1, q3)


@dataclass(frozen=True)
class Trend:
    """Spearman's correlation of time to failure with row order, and its two-sided p-value."""

    correlation: float
    p_value: float


def order_trend(data: LifeData) -> Trend | None:
    """Return Spearman's test of a trend in life with row order, or None where the order carries no information.

    The statistic t = r √((n − 2) / (1 − r²)) has n − 2 degrees of freedom, as in `scipy.stats.spearmanr`. The test
    needs a complete, unsorted and ungrouped sample of at least eight exact failures.
    """
    steps = np.diff(data.start)
    grouped = (data.count != 1).any() or data.group is not None or data.mode is not None
    if data.suspensions or not data.is_plain or grouped or data.units < 8 or (steps >= 0).all() or (steps <= 0).all():
        return None
    correlation = rank_correlation(data.start, np.arange(data.units))
    return Trend(correlation, p_of_correlation(correlation, data.units))
