"""Crow's exact confidence bounds for the power-law NHPP of one system that was observed from new.

With n failures at the ages t_j of a test that ends at T, let W = Σ ln(T / t_j). Then βW has a gamma distribution, of
shape n if the test ended at a fixed time, and n − 1 if it ended at a failure. The instantaneous MTBF is T W / x, where
x = β W (T / scale)^β. In a failure-terminated test, x is the product of two independent gamma variables, of shapes n
and n − 1. In a time-terminated test, given W, the number of failures k has a probability in proportion to
x^k / (k! (k − 1)!), which gives conservative bounds. See the appendix on Crow-AMSAA confidence bounds in ReliaSoft's
reliability growth reference.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate, finite
from reportgen.stats.numerics.roots import solve_increasing
from reportgen.stats.repairs.growth import on_one_clock
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.power_law import PowerLaw

_NODES = 400
_NEGLIGIBLE = 1e-13


@dataclass(frozen=True, eq=False)
class ExactPowerLaw(PowerLaw):
    """The power-law NHPP of a single system, with Crow's bounds on its shape and on its instantaneous MTBF."""

    bounds = "crow"

    @staticmethod
    def suits(histories: Histories) -> bool:
        """Return whether these are the single repairs of one system, at known ages, and it was observed from new."""
        is_plain = histories.since is None and histories.overdispersion == 1 and bool(histories.age.all())
        return is_plain and histories.systems == 1 and not histories.entry.any()

    @property
    def ends_at_a_failure(self) -> bool:
        """Return whether the test was failure-terminated, as opposed to time-terminated."""
        return bool(self.histories.ends_observation.any())

    def _shape_bounds(self, confidence: float) -> tuple[float | None, float | None]:
        events = self.histories.events
        levels = np.array([1 - confidence, 1 + confidence]) / 2
        lower, upper = self.shape / events * special.gammaincinv(events - self.ends_at_a_failure, levels)
        return float(lower), float(upper)

    def instantaneous_mtbf(self, confidence: float, is_for_a_verdict: bool = False) -> Estimate | None:
        """Return the MTBF at the end of the test, T / (nβ), with Crow's bounds, or None if the system is retired.

        The bounds are exact, so a verdict has the same ones.
        """
        if not self.histories.running.any():
            return None
        events, tail = self.histories.events, (1 - confidence) / 2
        if self.ends_at_a_failure:
            most, least = (_solve(_product_below, events, level) for level in (1 - tail, tail))
        else:
            most = _solve(_more_than, events, 1 - tail)
            least = _solve(_at_least, events, tail)
        mtbf = float(self.histories.end[0]) / (events * self.shape)
        return Estimate(mtbf, finite(mtbf * events**2 / most), finite(mtbf * events**2 / least))


def least_mtbf_with_few_repairs(histories: Histories, level: float) -> float:
    """Return Crow's time-terminated lower bound on the instantaneous MTBF, which needs only one repair.

    The clock is the systems' total time under observation. The confidence `level` is one-sided.
    """
    pooled = on_one_clock(histories)
    with np.errstate(divide="ignore"):
        logs = float(pooled.count @ np.log(pooled.exposure / (pooled.age - pooled.entry[0])))
    return pooled.exposure * logs / _solve(_more_than, pooled.events, level)


def _solve(probability: Callable[[float, int], float], events: int, level: float) -> float:
    """Return the x at which a probability, which rises with x and is near a half at events², reaches the level."""

    def excess(log_x: Array) -> tuple[Array, Array]:
        here, beyond = (probability(math.exp(log_x + step), events) for step in (0, 1e-6))
        return np.asarray(here - level), np.asarray((beyond - here) / 1e-6)

    centre = 2 * math.log(events)
    return math.exp(solve_increasing(excess, centre, (centre - 40, centre + 10), 1e-11))


def _product_below(x: float, events: int) -> float:
    """Return the probability that the product of gamma variables of shapes `events` and `events` − 1 is below x."""
    shape = events - 1
    least, most = special.gammaincinv(shape, [_NEGLIGIBLE, 1 - _NEGLIGIBLE])
    second = np.geomspace(least, most, _NODES)
    return float(special.gammainc(events, x / second) @ special.softmax(shape * np.log(second) - second))


def _more_than(x: float, events: int) -> float:
    return _at_least(x, events + 1)


def _at_least(x: float, events: int) -> float:
    """Return the conditional probability of at least so many failures in a time-terminated test."""
    reach = 60 + 30 * math.isqrt(events)
    counts = np.arange(max(events - reach, 1), events + reach)
    weights = special.softmax(counts * math.log(x) - special.gammaln(counts + 1) - special.gammaln(counts))
    return float(weights[counts >= events].sum())
