"""The two-parameter Weibull fit: an estimate by the chosen method, with the confidence bounds that suit the data."""

import math
from dataclasses import dataclass, field

import numpy as np

from reportgen.stats.base import Estimate, Parameter, exp, finite
from reportgen.stats.bounds.choose import choose_bounds
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.curve import Curve, Line
from reportgen.stats.data.ranks import rank_failures, regress_ranks
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.likelihood.weibull import Weibull

METHODS = ("mle", "rry", "rrx")
BOUNDS = ("auto", "likelihood", "fisher")


@dataclass(frozen=True)
class Fit:
    """A fitted Weibull. Its confidence intervals are two-sided, at `confidence`, by the method that `bounds` names."""

    method: str
    bounds: str | None
    shape: Parameter
    scale: Parameter
    loglik: float | None
    aic: float | None
    confidence: float
    line: Line = field(repr=False, compare=False)
    """The life distribution of the units that worked on arrival."""
    curve: Curve = field(repr=False, compare=False)
    """The life distribution of all new units."""

    @property
    def weibull(self) -> Weibull:
        """Return the Weibull distribution at the point estimates."""
        return Weibull(self.line.shape, exp(self.line.log_scale))

    def reliability(self, time: float) -> Estimate:
        """Return the probability that a new unit outlasts `time`, with its confidence interval."""
        if not 0 <= time < math.inf:
            raise ValueError(f"the time must be a finite number of zero or more, not {time}")
        return self.curve.reliability([time], self.confidence)[0]

    def b_life(self, percent: float) -> Estimate:
        """Return the age by which `percent` of new units have failed, with its confidence interval."""
        if not 0 < percent < 100:
            raise ValueError(f"the percentage must lie between 0 and 100, not {percent}")
        return self.curve.b_lives([percent], self.confidence)[0]


def fit_weibull(
    line_fit: LineFit, method: str = "mle", confidence: float = 0.95, bounds: str = "auto", ranks: str = "median"
) -> Fit:
    """Return the Weibull fit by maximum likelihood (`mle`) or by rank regression (`rry` or `rrx`).

    `line_fit` holds the data and their maximum-likelihood fit. `confidence` is two-sided. `bounds` is the method of
    confidence bounds: likelihood (ratio), fisher (matrix), or auto for the one that suits the data. `ranks` names the
    plotting positions for rank regression: median, mean, hazen or kaplan-meier. Rank regression raises NoFit for
    interval-censored or left-truncated data.

    A rank regression has the confidence bounds of the maximum-likelihood fit, and no standard errors. Raises NoFit if
    no finite estimate exists.
    """
    if method not in METHODS or bounds not in BOUNDS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, and bounds one of {', '.join(BOUNDS)}")
    data, mle = line_fit.data, line_fit.mle
    line_bounds = choose_bounds(line_fit, bounds)
    shape, log_scale, loglik = mle.shape, mle.log_scale, mle.loglik
    shape_se, scale_se = mle.shape_se, exp(log_scale) * mle.log_scale_se
    if method != "mle":
        if not data.is_plain:
            raise NoFit(Reason.RANKS_NEED_EXACT_LIVES)
        shape, log_scale = regress_ranks(rank_failures(data, ranks), method)
        loglik = float(mle.likelihood.at(shape, log_scale, 0.0).value)
        shape_se = scale_se = math.nan
    if abs(log_scale) > 700:
        raise NoFit(Reason.SCALE_TOO_FAR)
    line = Line(WEIBULL, shape, log_scale, line_bounds)
    return fit_along(line, for_new_units(line, data), method, (shape_se, scale_se), loglik, confidence)


def fit_along(
    line: Line, curve: Curve, method: str, errors: tuple[float, float], loglik: float, confidence: float, size: int = 2
) -> Fit:
    """Return the `Fit` of an estimated Weibull, with two-sided confidence intervals on its shape and scale.

    `line` is the Weibull of the units that worked on arrival, and must have bounds. `curve` is the distribution of all
    new units, including any that are dead on arrival. `method` names the estimator. `errors` are the standard errors of
    the shape and the scale, and `size` is the number of parameters for the AIC.
    """
    shape_se, scale_se = errors
    bounds = line.bounds
    assert bounds is not None
    scale = line.lives(np.ones(1), confidence)[0]
    level = line.upper_level(confidence)
    return Fit(
        method,
        bounds.name,
        Parameter(line.shape, finite(bounds.shape(1 - level)), finite(bounds.shape(level)), finite(shape_se)),
        Parameter(scale.value, scale.lower, scale.upper, finite(scale_se)),
        loglik,
        2 * size - 2 * loglik,
        confidence,
        line,
        curve,
    )


def given_weibull(shape: float, scale: float, confidence: float) -> Fit:
    """Return a `Fit` for parameters that the job gives. It has no confidence bounds and no likelihood."""
    line = Line(WEIBULL, shape, math.log(scale))
    return Fit("given", None, Parameter(shape), Parameter(scale), None, None, confidence, line, line)
