"""Adjusted ranks of failures among suspensions, their plotting positions, and rank regression.

Sources: the documentation of the Python package `reliability`, "How are the plotting positions calculated", and the
SurPyval documentation, "Parametric Estimation".
"""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.numerics.regression import least_squares

_MOST_POINTS = 5_000_000
_LAST_LEFT = 0.1
"""An unreliability of 1 is off the paper, so the last Kaplan-Meier step stops short by this fraction of a step."""


@dataclass(frozen=True, eq=False)
class RankedFailures:
    """Failures in order of time. Each point stands for `weight` failures, which is one unless there are millions."""

    life: Array
    rank: Array
    weight: Array
    share: Array
    """The plotting position of each point, which is its estimated unreliability."""


def median_rank(rank: Array, units: float) -> Array:
    """Return Benard's approximation to the median rank, (i − 0.3) / (n + 0.4)."""
    return (rank - 0.3) / (units + 0.4)


def rank_failures(data: LifeData, ranks: str = "median") -> RankedFailures:
    """Return the failures with Johnson's adjusted ranks and their plotting positions.

    With n units, each failure's rank exceeds the previous rank i by (n + 1 − i) / (1 + the number at risk). Tied
    failures take successive ranks, before any suspension at the same time. `ranks` names the plotting position: median,
    mean for i / (n + 1), hazen for (i − 0.5) / n, or kaplan-meier.
    """
    data = data.in_service().merged
    at_risk = np.cumsum(data.count[::-1])[::-1][data.failed]
    life, count = data.start[data.failed], data.count[data.failed]
    log_left = np.cumsum(np.log1p(-count / (at_risk + 1)))
    previous_rank = -(data.units + 1) * np.expm1(np.concatenate([[0.0], log_left[:-1]]))
    step = (data.units + 1 - previous_rank) / (at_risk + 1)

    most = np.inf if data.failures <= _MOST_POINTS else max(1, _MOST_POINTS // 5 // life.size)
    points = np.minimum(count, most).astype(np.int64)
    row = np.repeat(np.arange(life.size), points)
    weight = (count / points)[row]
    within = np.arange(row.size) - (np.cumsum(points) - points)[row]
    order = (within + 0.5) * weight + 0.5
    rank = previous_rank[row] + step[row] * order
    units = data.units
    if ranks == "kaplan-meier":
        surviving = np.append(1, np.cumprod(1 - count / at_risk))[row]
        position = 1 - surviving * np.maximum(at_risk[row] - order, _LAST_LEFT) / at_risk[row]
    else:
        position = {"median": median_rank(rank, units), "mean": rank / (units + 1), "hazen": (rank - 0.5) / units}[
            ranks
        ]
    return RankedFailures(life[row], rank, weight, position)


def regress_ranks(ranked: RankedFailures, method: str, shape: float | None = None) -> tuple[float, float]:
    """Return the Weibull shape and log scale, by rank regression on the points x = ln t, y = ln ln(1/(1 − p)).

    p is each failure's plotting position, `ranked.share`. `method` is "rry" for least squares of y on x, or "rrx" for x
    on y. If `shape` is given, only the scale is estimated, and by either method the line passes through the points'
    mean. Otherwise NoFit is raised if all the failures are at one time.
    """
    x, y = np.log(ranked.life), np.log(-np.log1p(-ranked.share))
    if shape is None:
        if x[0] == x[-1]:
            raise NoFit(Reason.RANKS_NEED_TWO_TIMES)
        forward = method == "rry"
        slope = float(least_squares(*((x, y) if forward else (y, x)), ranked.weight).slope)
        shape = slope if forward else 1 / slope
    return shape, float(np.average(x - y / shape, weights=ranked.weight))
