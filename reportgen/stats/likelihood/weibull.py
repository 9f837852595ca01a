"""The two-parameter Weibull distribution, and its maximum-likelihood fit to exact and suspended lives."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.base import Array, exp
from reportgen.stats.numerics.roots import solve_increasing


@dataclass(frozen=True)
class Weibull:
    """F(t) = 1 − exp(−(t/scale)^shape). A figure too large for a float is infinite."""

    shape: float
    scale: float

    def cumulative_hazard(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore"):
            return np.power(np.divide(time, self.scale), self.shape)

    def hazard(self, time: ArrayLike) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            return np.multiply(self.shape / self.scale, np.power(np.divide(time, self.scale), self.shape - 1))

    def reliability(self, time: ArrayLike) -> Array:
        return np.exp(-self.cumulative_hazard(time))

    def cdf(self, time: ArrayLike) -> Array:
        return np.negative(np.expm1(-self.cumulative_hazard(time)))

    def density(self, time: ArrayLike) -> Array:
        surviving = self.reliability(time)
        return np.multiply(np.where(surviving > 0, self.hazard(time), 0.0), surviving)

    def quantile(self, probability: ArrayLike) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            return np.multiply(self.scale, np.power(-np.log1p(np.negative(probability)), 1 / self.shape))

    def moment(self, order: float) -> float:
        """E(X^order), which is infinite for an order of −shape or less."""
        if order <= -self.shape:
            return math.inf
        return exp(order * math.log(self.scale) + math.lgamma(1 + order / self.shape))

    def _relative_moment(self, order: int) -> float:
        """E(X^order) / mean^order − 1, which keeps its digits when a steep shape makes it tiny."""
        log_ratio = math.lgamma(1 + order / self.shape) - order * math.lgamma(1 + 1 / self.shape)
        return math.expm1(log_ratio) if log_ratio < 700 else math.inf

    @property
    def mean(self) -> float:
        return self.moment(1)

    @property
    def median(self) -> float:
        return float(self.quantile(0.5))

    @property
    def mode(self) -> float:
        return self.scale * math.pow(1 - 1 / self.shape, 1 / self.shape) if self.shape > 1 else 0.0

    @property
    def sd(self) -> float:
        return self.mean * math.sqrt(max(self._relative_moment(2), 0.0))

    @property
    def variance(self) -> float:
        return self.sd * self.sd

    @property
    def skewness(self) -> float:
        if self.shape > 1000:  # The moments cancel to noise here; two terms of the series in 1/shape are enough.
            return -1.1395470994 + 5.9666 / self.shape
        second, third = self._relative_moment(2), self._relative_moment(3)
        return (third - 3 * second) / second / math.sqrt(second)


class Solution(NamedTuple):
    """`mean` and `variance` are those of log time, with each unit weighted by its fitted cumulative hazard."""

    shape: Array
    log_scale: Array
    mean: Array
    variance: Array


def solve_weibull(log_time: Array, count: Array, failed_mean: Array, failures: Array, start: ArrayLike) -> Solution:
    """The maximum-likelihood Weibull of each sample along the last axis, from a first guess at the shape.

    `count` weighs every column, failed or not, and `failed_mean` is the mean log time of the failures. The scale drops
    out of the likelihood, which leaves one increasing equation in the shape. Times are measured down from the longest,
    so no power of them overflows.
    """
    longest = np.max(log_time, axis=-1, where=count > 0, initial=-np.inf)
    x = np.minimum(log_time - longest[..., None], 0.0)
    weighted = np.empty(x.shape)
    last: list[Array] = []

    def equation(log_shape: Array) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        power = np.exp(np.multiply(shape[..., None], x, out=weighted), out=weighted)
        total = np.vecdot(power, count)
        moment = np.multiply(np.multiply(power, count, out=weighted), x, out=weighted)
        mean = moment.sum(axis=-1) / total
        last[:] = shape, total, mean, np.vecdot(moment, x) / total - mean * mean
        excess = shape * (mean + longest - failed_mean)
        return excess - 1, excess + shape * shape * last[3]

    shape = np.exp(solve_increasing(equation, np.log(start), (-30.0, 60.0), tolerance=1e-7))
    tried, total, mean, variance = last  # So near the root that one more term of each series reaches it.
    with np.errstate(all="ignore"):
        log_total = np.log(total / failures) + (shape - tried) * mean
        return Solution(shape, longest + log_total / shape, longest + mean + (shape - tried) * variance, variance)
