"""Ranks of failures among suspensions, and the straight lines that rank regression draws through them."""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.numerics.regression import least_squares

_MOST_POINTS = 5_000_000
_LAST_LEFT = 0.1
"""A share of 1 is off the paper, so the last Kaplan-Meier step stops this much short."""


@dataclass(frozen=True, eq=False)
class RankedFailures:
    """Failures in order of life. A point stands for `weight` failures: one, unless there are millions."""

    life: Array
    rank: Array
    weight: Array
    units: int
    share: Array
    """The share failed at which each is plotted."""


def median_rank(rank: Array, units: float) -> Array:
    """Benard's approximation."""
    return (rank - 0.3) / (units + 0.4)


def rank_failures(data: LifeData, ranks: str = "median") -> RankedFailures:
    """Johnson's adjusted ranks. Tied failures take successive ranks, before any suspension at the same time.

    `ranks` names the plotting position: median, mean, hazen or kaplan-meier.
    """
    data = data.in_service().merged
    at_risk = np.cumsum(data.count[::-1])[::-1][data.failed]
    life, count = data.start[data.failed], data.count[data.failed]
    log_left = np.cumsum(np.log1p(-count / (at_risk + 1)))
    before = -(data.units + 1) * np.expm1(np.concatenate([[0.0], log_left[:-1]]))
    step = (data.units + 1 - before) / (at_risk + 1)

    most = np.inf if data.failures <= _MOST_POINTS else max(1, _MOST_POINTS // 5 // life.size)
    points = np.minimum(count, most).astype(np.int64)
    row = np.repeat(np.arange(life.size), points)
    weight = (count / points)[row]
    within = np.arange(row.size) - (np.cumsum(points) - points)[row]
    order = (within + 0.5) * weight + 0.5
    rank, units = before[row] + step[row] * order, data.units
    if ranks == "kaplan-meier":
        left = np.append(1, np.cumprod(1 - count / at_risk))[row]
        share = 1 - left * np.maximum(at_risk[row] - order, _LAST_LEFT) / at_risk[row]
    else:
        share = {"median": median_rank(rank, units), "mean": rank / (units + 1), "hazen": (rank - 0.5) / units}[ranks]
    return RankedFailures(life[row], rank, weight, units, share)


def regress_ranks(ranked: RankedFailures, method: str, shape: float | None = None) -> tuple[float, float]:
    """Shape and log scale by least squares of y = ln ln(1/(1 − p)) on x = ln t (`rry`), or of x on y (`rrx`).

    A fixed shape leaves only the scale, and both directions then pass through the mean of the points.
    """
    x, y = np.log(ranked.life), np.log(-np.log1p(-ranked.share))
    if shape is None:
        if x[0] == x[-1]:
            raise NoFit(Reason.RANKS_NEED_TWO_TIMES)
        forward = method == "rry"
        slope = float(least_squares(*((x, y) if forward else (y, x)), ranked.weight).slope)
        shape = slope if forward else 1 / slope
    return shape, float(np.average(x - y / shape, weights=ranked.weight))
