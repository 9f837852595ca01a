"""Weibayes: the Weibull with a shape that is assumed and not estimated."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array, FitError, Parameter, exp, finite
from reportgen.stats.bounds import LikelihoodBounds
from reportgen.stats.curve import Line
from reportgen.stats.families import WEIBULL
from reportgen.stats.fit import Fit, for_new_units, has_exact_bounds
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import Likelihood, maximise
from reportgen.stats.ranks import rank_failures, regress_ranks
from reportgen.stats.terms import Terms


@dataclass(frozen=True)
class ChiSquareBounds:
    """With the shape known, the sum of (t/α)^β over all units is Gamma(r, 1) in a test stopped at its r-th failure.

    In any other test the next failure may have been about to come, so the cautious bound counts one more.
    """

    assumed: float
    log_exposure: float
    failures: int
    stopped_at_failure: bool
    name: str = "chi-square"

    def shape(self, level: float) -> float:
        return self.assumed

    def _log_rate(self, level: float) -> float:
        count = self.failures + (level >= 0.5 and not self.stopped_at_failure)
        return math.log(special.gammaincinv(count, level)) - self.log_exposure if count else -math.inf

    def z(self, log_time: Array, level: float) -> Array:
        return self._log_rate(level) + self.assumed * log_time

    def log_time(self, z: Array, level: float) -> Array:
        return (z - self._log_rate(1 - level)) / self.assumed


class _NoFailures(Line):
    """With no failure there is no estimate, and one bound, which takes the whole risk."""

    def upper_level(self, confidence: float) -> float:
        return max(confidence, 0.5 + 1e-12)


def log_exposure(data: LifeData, shape: float) -> float:
    """The log of the sum of t^β over the time for which units were watched."""
    data = data.in_service()
    longest = float(data.start.max())
    return shape * math.log(longest) + float(
        np.log(np.vecdot(data.count, (data.start / longest) ** shape - (data.entry / longest) ** shape))
    )


def fit_weibayes(data: LifeData, shape: float, method: str = "mle", confidence: float = 0.95) -> Fit:
    working = data.in_service()
    if not (working.start > working.entry).any():
        raise FitError("no unit is known to have run for any time")
    failures, terms = working.failures, Terms.of(working)
    if working.has_intervals:
        top = maximise(terms, fixed_shape=shape)
        line, spread = Line(WEIBULL, shape, top.log_scale, LikelihoodBounds(top)), float(top.z_se(top.pivot))
    else:
        bounds = ChiSquareBounds(shape, log_exposure(working, shape), failures, has_exact_bounds(data))
        if not failures:
            line, spread = _NoFailures(WEIBULL, shape, math.nan, bounds), math.nan
        elif method != "mle" and working.is_plain:
            line, spread = (
                Line(WEIBULL, shape, regress_ranks(rank_failures(working), method, shape)[1], bounds),
                math.nan,
            )
        else:
            line, spread = (
                Line(WEIBULL, shape, (bounds.log_exposure - math.log(failures)) / shape, bounds),
                failures**-0.5,
            )
    loglik = finite(float(Likelihood(WEIBULL, terms).at(shape, line.log_scale, 0.0).value))
    scale = line.lives(np.ones(1), confidence)[0]
    return Fit(
        method if failures and method != "mle" and working.is_plain else "weibayes",
        line.bounds.name if line.bounds else None,
        Parameter(shape),
        Parameter(scale.value, scale.lower, scale.upper, finite(exp(line.log_scale) * spread / shape)),
        loglik,
        None if loglik is None else 2 - 2 * loglik,
        confidence,
        line,
        for_new_units(line, data),
    )
