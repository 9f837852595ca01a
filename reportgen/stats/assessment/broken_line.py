"""A test of the Weibull for inspection data and late entry, where the sheet's ranks do not exist.

It asks whether a broken line on Weibull paper is likelier than a straight one. Being a likelihood ratio, it needs no
knowledge of when a failed unit would next have been inspected, which a simulation would.
"""

from dataclasses import replace

import numpy as np

from reportgen.stats.assessment.result import (
    FIGURES,
    Assessment,
    Property,
    Segments,
    Test,
    inconclusive,
    not_applicable,
)
from reportgen.stats.base import SIGNIFICANCE, Array
from reportgen.stats.codes import Reason
from reportgen.stats.comparison import RatioTest
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.line import Maximum, check_estimable, maximise
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.models.searched import Extension, hazard_of

_SMALL_SAMPLE = 2.0
"""The ratio runs a little high with few failures. Dividing it by 1 + this/failures restores its false alarm rate."""


class BrokenLine(Extension):
    """Parameters: the height at the first knot, and the log slope of each segment."""

    def __init__(self, weibull: Maximum, knots: Array) -> None:
        super().__init__(weibull)
        self.knots = self.standard(knots)
        self.limits = np.array([[-200, *[-12] * (knots.size + 1)], [200, *[6] * (knots.size + 1)]], dtype=float)

    def _z(self, theta: Array, log_time: Array) -> Array:
        u, knots = np.maximum(self.standard(log_time), -1e12), self.knots
        lows, highs = np.append(-np.inf, knots), np.append(knots, np.inf)
        covered = np.clip(u, lows[:, None], highs[:, None]) - np.append(knots[0], knots)[:, None]
        return np.asarray(theta[..., :1] + np.exp(theta[..., 1:]) @ covered)

    def log_survival(self, theta: Array, log_time: Array) -> Array:
        return -hazard_of(self._z(theta, log_time))

    def log_density(self, theta: Array, log_time: Array) -> Array:
        z, segment = self._z(theta, log_time), np.searchsorted(self.knots, self.standard(log_time))
        return np.asarray(theta[..., 1 + segment] + np.log(self.weibull.shape) + z - hazard_of(z))


def _knots(data: LifeData) -> Array:
    """Log times that part the failures evenly: at an inspection, or else between two exact failures."""
    ends, row = np.unique(data.end[data.failed], return_inverse=True)
    reached = np.cumsum(np.bincount(row, data.count[data.failed])) / data.failures
    known = np.unique(np.concatenate([ends, data.start[data.start > 0]]))
    inside = (ends > known[0]) & (ends < known[-1])
    segments = min(2 if data.failures < 40 else 3 if data.failures < 300 else 4, known.size - 1)
    if segments < 2 or not inside.any():
        return np.empty(0)
    chosen = np.unique(
        [np.argmin(np.where(inside, np.abs(reached - part / segments), 2)) for part in range(1, segments)]
    )
    following = known[np.searchsorted(known, ends[chosen]) + 1]
    return np.asarray(
        np.where(
            np.isin(ends[chosen], data.start[data.exact]),
            np.log(ends[chosen]) / 2 + np.log(following) / 2,
            np.log(ends[chosen]),
        )
    )


def assess_by_likelihood(data: LifeData) -> Assessment:
    """Raises NoFit where there is no Weibull to test."""
    data = data.in_service().merged
    check_estimable(data)
    knots = _knots(data)
    if not knots.size:
        return inconclusive(Reason.TOO_FEW_AGES)
    terms = Terms.of(data).manageable()
    straight = maximise(terms)
    model = BrokenLine(straight, knots)
    peaks = model.climb(terms, np.array([[float(straight.z(knots[0])), *np.zeros(knots.size + 1)]]))
    if not peaks:
        return inconclusive(Reason.NO_BROKEN_LINE)
    gain = (peaks[0].loglik - straight.loglik) / (1 + _SMALL_SAMPLE / data.failures)
    test = RatioTest.of(gain, 0.0, knots.size)
    reason = Reason.INTERVALS_HAVE_NO_RANKS if data.has_intervals else Reason.LATE_ENTRY_HAS_NO_RANKS
    properties = [not_applicable(number, reason) for number in FIGURES]
    properties[1] = Property(2, "fails" if test.significant else "holds", test.p_value, properties[1].figures)
    verdict = Assessment("rejected" if test.p_value < SIGNIFICANCE else "consistent", test.p_value, properties)
    segments = Segments(np.exp(knots).tolist(), (straight.shape * np.exp(peaks[0].theta[1:])).tolist())
    return replace(verdict, tests=[Test("broken-line", test.statistic, test.p_value)], segments=segments)
