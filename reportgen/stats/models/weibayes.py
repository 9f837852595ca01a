"""Weibayes: the Weibull fit with a shape β that is assumed and not estimated.

With r exact failures, the maximum-likelihood scale is (Σ t^β / r)^(1/β), where the sum is over all units. This is the
exponential estimate, total time over failures, applied to t^β (NIST/SEMATECH e-Handbook of Statistical Methods, section
8.4.5.1). The confidence bounds are in `bounds/known_shape.py`.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.stats.base import ABOVE_A_HALF, Parameter, exp, finite
from reportgen.stats.bounds.choose import choose_bounds
from reportgen.stats.bounds.known_shape import ChiSquareBounds
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.curve import Curve, Line
from reportgen.stats.data.ranks import rank_failures, regress_ranks
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import Likelihood, LineFit
from reportgen.stats.models.life_model import LineModel
from reportgen.stats.models.weibull_fit import Fit


class _NoFailures(Line):
    """The line of a sample with no failure. It has no estimate, and one bound at the full confidence."""

    def upper_level(self, confidence: float) -> float:
        return max(confidence, ABOVE_A_HALF)


@dataclass(frozen=True, eq=False)
class KnownShapeModel(LineModel):
    """A Weibull with an assumed shape. The exponential is one, with a shape of 1."""

    def for_verdict(self, variant: Sample) -> Curve:
        """Return the line on which a requirement is judged: the fit with the same assumed shape, and `auto` bounds.

        `variant` is the data to fit: the model's own sample, or another interpretation of its records, such as times
        rounded up. `auto` bounds are those of the method that is chosen by default for such data.
        """
        return _line(LineFit.of(variant.lives, self.line_fit.fixed_shape), "auto")[0]


def _line(line_fit: LineFit, wanted: str) -> tuple[Line, float]:
    """Return the maximum-likelihood line with its bounds, and the standard error of its height."""
    working = line_fit.data.in_service()
    shape = line_fit.fixed_shape
    assert shape is not None
    if not (working.start > working.entry).any():
        raise NoFit(Reason.NO_TIME_RUN)
    bounds = choose_bounds(line_fit, wanted)
    if isinstance(bounds, ChiSquareBounds):
        return line_of_counts(bounds), working.failures**-0.5 if working.failures else math.nan
    mle = line_fit.mle
    return Line(WEIBULL, shape, mle.log_scale, bounds), float(mle.z_se(mle.pivot))


def line_of_counts(bounds: ChiSquareBounds) -> Line:
    """Return the Weibayes line for the number of failures and the exposure that these chi-square bounds hold."""
    if not bounds.failures:
        return _NoFailures(WEIBULL, bounds.assumed, math.nan, bounds)
    return Line(WEIBULL, bounds.assumed, (bounds.log_exposure - math.log(bounds.failures)) / bounds.assumed, bounds)


def fit_weibayes(
    line_fit: LineFit, method: str = "mle", confidence: float = 0.95, bounds: str = "auto", ranks: str = "median"
) -> Fit:
    """Return the Weibayes fit, a Weibull with the shape held at `line_fit.fixed_shape`. Raises NoFit if no unit ran.

    `method` is mle, or rry or rrx for rank regression with the plotting positions that `ranks` names. Rank regression
    is used only if there are failures, all exact and with no left truncation. `bounds` is the method of confidence
    bounds: likelihood (ratio), fisher (matrix), or auto for the one that suits the data. `confidence` is two-sided.
    With no failure, however, the scale has no estimate and only a lower bound, which is one-sided at `confidence`.
    """
    line, height_se = _line(line_fit, bounds)
    working = line_fit.data.in_service()
    shape = line.shape
    by_ranks = method != "mle" and working.failures and working.is_plain
    if by_ranks:
        line = replace(line, log_scale=regress_ranks(rank_failures(working, ranks), method, shape)[1])
        height_se = math.nan
    loglik = finite(float(Likelihood(WEIBULL, line_fit.terms).at(shape, line.log_scale, 0.0).value))
    scale = line.lives(np.ones(1), confidence)[0]
    return Fit(
        method if by_ranks else "weibayes",
        line.bounds_name,
        Parameter(shape),
        Parameter(scale.value, scale.lower, scale.upper, finite(exp(line.log_scale) * height_se / shape)),
        loglik,
        None if loglik is None else 2 - 2 * loglik,
        confidence,
        line,
        for_new_units(line, line_fit.data),
    )
