"""The three-parameter Weibull, in which nothing fails before a threshold.

Its likelihood has no bound as the threshold nears the first failure with a shape below 1. Only a true local maximum
short of that edge counts as a fit.
"""

from dataclasses import replace

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import Likelihood
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.models.candidates import Candidate, Context
from reportgen.stats.models.searched import Extension, columns, errors, hazard_of

_BEFORE_THRESHOLD = -2000.0  # Stands in for the logarithm of no age at all.


class Threshold(Extension):
    """Parameters: log shape, log scale, and the log of the gap from the threshold to the first failure.

    Scale and gap are in multiples of that first failure, so a log gap of 0 is a threshold of zero.
    """

    def __init__(self, context: Context) -> None:
        super().__init__(context.weibull.top)
        self.first = float(np.log(context.data.end.min()))
        self.limits = np.array([[0.0 if context.terms.exact.size else -4.0, -60, -30], [12, 300, 0]])

    def log_age(self, log_gap: Array, log_time: Array) -> Array:
        with np.errstate(all="ignore"):
            age = np.expm1(log_time - self.first) + np.exp(log_gap)
            return np.where(age > 0, np.log(age), _BEFORE_THRESHOLD)

    def log_survival(self, theta: Array, log_time: Array) -> Array:
        log_shape, log_scale, log_gap = columns(theta)
        age = self.log_age(log_gap, log_time)
        return np.where(age > _BEFORE_THRESHOLD, -hazard_of(np.exp(log_shape) * (age - log_scale)), 0.0)

    def log_density(self, theta: Array, log_time: Array) -> Array:
        log_shape, log_scale, log_gap = columns(theta)
        age = self.log_age(log_gap, log_time)
        z = np.exp(log_shape) * (age - log_scale)
        return np.asarray(log_shape + z - hazard_of(z) + log_time - self.first - age)

    def profile(self, terms: Terms) -> tuple[Array, Array]:
        """The best parameters for each of a range of thresholds, from zero upwards, and their log-likelihoods."""
        log_gap = -np.concatenate([[0, 0.05, 0.15], np.geomspace(0.3, 16, 24)])
        exact, survived, low, high = (
            self.log_age(log_gap[:, None], x) for x in (terms.exact, terms.survived, terms.low, terms.high)
        )
        shifted = replace(
            terms, exact=exact, survived=survived, low=np.where(low > _BEFORE_THRESHOLD, low, -np.inf), high=high
        )
        pivot = self.log_age(log_gap, np.asarray(self.weibull.pivot))
        start = np.ones(log_gap.size)
        shape, height = Likelihood(WEIBULL, shifted).best_line(
            start * min(self.weibull.shape, 5), pivot, start * self.weibull.height
        )
        with np.errstate(all="ignore"):
            theta = np.column_stack([np.log(shape), pivot - height / shape, log_gap])
        return theta, np.nan_to_num(self.loglik(terms, theta), nan=-np.inf)


def fit(context: Context) -> Candidate:
    model = Threshold(context)
    if context.data.failed.sum() < 3:
        raise NoFit(Reason.NEEDS_THREE_TIMES)
    theta, loglik = model.profile(context.binned.binned(100))
    rises = loglik[1:] > loglik[:-1]
    tops = np.append(True, rises) & np.append(~rises, False)
    peaks = (
        [peak for peak in model.climb(context.binned, theta[tops]) if peak.covariance is not None] if tops.any() else []
    )
    if not peaks and tops[0]:
        raise NoFit(Reason.THRESHOLD_IS_ZERO)
    if not peaks:
        raise NoFit(Reason.THRESHOLD_AT_FIRST_FAILURE)
    (log_shape, log_scale, log_gap), se, first = peaks[0].theta, errors(peaks[0]), np.exp(model.first)
    parameters = {
        "shape": context.parameter(log_shape, se[0]),
        "scale": context.parameter(log_scale + model.first, se[1]),
        "threshold": context.parameter(log_gap, se[2], lambda gap: -first * np.expm1(np.minimum(gap, 0))),
    }
    return model.fitted("weibull-3p", context, peaks, parameters)
