"""Ranks of failures among suspensions, and the straight lines that rank regression draws through them."""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.numerics.regression import least_squares

_MOST_POINTS = 5_000_000


@dataclass(frozen=True, eq=False)
class RankedFailures:
    """Failures in order of life. A point stands for `weight` failures: one, unless there are millions."""

    life: Array
    rank: Array
    weight: Array
    units: int

    @property
    def median_rank(self) -> Array:
        return median_rank(self.rank, self.units)


def median_rank(rank: Array, units: float) -> Array:
    """Benard's approximation."""
    return (rank - 0.3) / (units + 0.4)


def rank_failures(data: LifeData) -> RankedFailures:
    """Johnson's adjusted ranks. Tied failures take successive ranks, before any suspension at the same time."""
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
    return RankedFailures(life[row], before[row] + step[row] * ((within + 0.5) * weight + 0.5), weight, data.units)


def regress_ranks(ranked: RankedFailures, method: str, shape: float | None = None) -> tuple[float, float]:
    """Shape and log scale by least squares of y = ln ln(1/(1 − p)) on x = ln t (`rry`), or of x on y (`rrx`).

    A fixed shape leaves only the scale, and both directions then pass through the mean of the points.
    """
    x, y = np.log(ranked.life), np.log(-np.log1p(-ranked.median_rank))
    if shape is None:
        if x[0] == x[-1]:
            raise NoFit(Reason.RANKS_NEED_TWO_TIMES)
        forward = method == "rry"
        slope = float(least_squares(*((x, y) if forward else (y, x)), ranked.weight).slope)
        shape = slope if forward else 1 / slope
    return shape, float(np.average(x - y / shape, weights=ranked.weight))
