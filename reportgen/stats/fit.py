"""The Weibull fit: an estimate by the chosen method, with the bounds that suit the data."""

import math
from dataclasses import dataclass, field

import numpy as np

from reportgen.stats.base import Estimate, FitError, Parameter, exp, finite
from reportgen.stats.bounds import FisherBounds, LikelihoodBounds, LineBounds
from reportgen.stats.conditional import ConditionalBounds
from reportgen.stats.curve import Curve, Line, NewUnits
from reportgen.stats.families import WEIBULL
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import Maximum, check_estimable, maximise
from reportgen.stats.ranks import rank_failures, regress_ranks
from reportgen.stats.rounding import coarse_grid, tied_share
from reportgen.stats.terms import Terms
from reportgen.stats.weibull import Weibull

METHODS = ("mle", "rry", "rrx")
BOUNDS = ("auto", "likelihood", "fisher")

HEAVY_TIES = 0.3
_MOST_FOR_INTEGRALS = 10**9  # With more failures a likelihood's differences drown in rounding, and all methods agree.


@dataclass(frozen=True)
class Fit:
    """A fitted Weibull. Bounds are two-sided, at `confidence`, by the method that `bounds` names."""

    method: str
    bounds: str | None
    shape: Parameter
    scale: Parameter
    loglik: float | None
    aic: float | None
    confidence: float
    line: Line = field(repr=False, compare=False)
    """The lives of the units that worked on arrival."""
    curve: Curve = field(repr=False, compare=False)
    """The lives of all new units."""

    @property
    def weibull(self) -> Weibull:
        return Weibull(self.line.shape, exp(self.line.log_scale))

    def reliability(self, time: float) -> Estimate:
        """The chance that a new unit outlasts `time`."""
        if not 0 <= time < math.inf:
            raise ValueError(f"the time must be finite, and zero or more, not {time}")
        return self.curve.reliability([time], self.confidence)[0]

    def b_life(self, percent: float) -> Estimate:
        """The age by which `percent` of new units have failed."""
        if not 0 < percent < 100:
            raise ValueError(f"the percent must lie between 0 and 100, not {percent}")
        return self.curve.b_lives([percent], self.confidence)[0]


def fit_weibull(data: LifeData, method: str = "mle", confidence: float = 0.95, bounds: str = "auto") -> Fit:
    """Raises FitError where no finite estimate exists. Rank regression takes the likelihood's bounds."""
    if method not in METHODS or bounds not in BOUNDS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, and bounds one of {', '.join(BOUNDS)}")
    check_estimable(data)
    top = maximise(Terms.of(data))
    limits = _choose_bounds(data, top, bounds)
    shape, log_scale, loglik = top.shape, top.log_scale, top.loglik
    shape_se, scale_se = top.shape_se, exp(log_scale) * float(top.z_se(log_scale)) / shape
    if method != "mle":
        if not data.is_plain:
            raise FitError("rank regression needs exact lives of units watched from new")
        shape, log_scale = regress_ranks(rank_failures(data), method)
        loglik = float(top.likelihood.at(shape, log_scale, 0.0).value)
        shape_se = scale_se = math.nan
    if abs(log_scale) > 700:
        raise FitError("the likelihood is highest at a scale too far from the data to be written as a number")
    line = Line(WEIBULL, shape, log_scale, limits)
    scale, level = line.lives(np.ones(1), confidence)[0], line.upper_level(confidence)
    return Fit(
        method,
        limits.name,
        Parameter(shape, finite(limits.shape(1 - level)), finite(limits.shape(level)), finite(shape_se)),
        Parameter(scale.value, scale.lower, scale.upper, finite(scale_se)),
        loglik,
        4 - 2 * loglik,
        confidence,
        line,
        for_new_units(line, data),
    )


def given_weibull(shape: float, scale: float, confidence: float) -> Fit:
    line = Line(WEIBULL, shape, math.log(scale))
    return Fit("given", None, Parameter(shape), Parameter(scale), None, None, confidence, line, line)


def for_new_units(working: Curve, data: LifeData) -> Curve:
    """Allow for the share dead on arrival, among the units that were seen when new."""
    dead = data.dead_on_arrival
    return NewUnits(working, dead, int(data.count[data.entry == 0].sum())) if dead else working


def has_exact_bounds(data: LifeData) -> bool:
    """Conditional bounds are exact only for lives measured finely, in a complete sample or one stopped at a failure."""
    return data.in_service().stopped_at_failure and tied_share(data) < HEAVY_TIES and not coarse_grid(data)


def _choose_bounds(data: LifeData, top: Maximum, bounds: str) -> LineBounds:
    if bounds == "fisher" or data.failures > _MOST_FOR_INTEGRALS:
        return FisherBounds(top)
    return ConditionalBounds(top) if bounds == "auto" and has_exact_bounds(data) else LikelihoodBounds(top)
