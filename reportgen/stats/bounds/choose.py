"""The choice among the methods of confidence bounds for a single distribution."""

import math

from reportgen.stats.bounds.calibrated import CalibratedBounds
from reportgen.stats.bounds.conditional import ConditionalBounds
from reportgen.stats.bounds.fisher import FisherBounds
from reportgen.stats.bounds.known_shape import ChiSquareBounds, IntegratedBounds, log_exposure
from reportgen.stats.bounds.ratio import LikelihoodBounds
from reportgen.stats.bounds.region import RegionCurve
from reportgen.stats.bounds.relation import LifeStressBounds
from reportgen.stats.curve import Line, LineBounds
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import HEAVY_TIES, coarse_grid, tied_share
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.likelihood.region import Region
from reportgen.stats.stress.study import StressStudy

_MOST_TO_CALIBRATE = 300  # With more failures, the usual bounds are within about a point of their confidence.
_MOST_FOR_INTEGRALS = 10**9  # With more failures a likelihood's differences drown in rounding, and all methods agree.
_MARGIN = 0.8
"""The widening of the critical value is this × parameters / √failures. A Weibull needs about 0.6 in its place."""


def choose_bounds(fit: LineFit, wanted: str = "auto") -> LineBounds:
    """Return the confidence bounds that suit this fit. `wanted` is the job's `bounds`: auto, likelihood or fisher.

    Under auto, the first of these that applies is chosen:

    - A fixed shape gets chi-square bounds, or integrated bounds for interval-censored data.
    - A Weibull of a complete or failure-censored sample gets exact conditional bounds.
    - A fit to at most 300 failures gets parametric bootstrap bounds.
    - Any other fit gets likelihood-ratio bounds.

    Only a Weibull with a free shape can have Fisher-matrix bounds. It always has them above 10^9 failures.
    """
    data = fit.data
    is_weibull = fit.family is WEIBULL
    if fit.fixed_shape is not None:
        if data.has_intervals:
            return IntegratedBounds.of(fit.mle) if wanted == "auto" else LikelihoodBounds(fit.mle)
        exposure = log_exposure(data, fit.fixed_shape)
        return ChiSquareBounds(fit.fixed_shape, exposure, data.in_service().failures, _was_ended_by_a_failure(data))
    if is_weibull and (wanted == "fisher" or data.failures > _MOST_FOR_INTEGRALS):
        return FisherBounds(fit.mle)
    if is_weibull and wanted == "auto" and _has_exact_bounds(data):
        return ConditionalBounds(fit.mle)
    if wanted == "auto" and data.in_service().failures <= _MOST_TO_CALIBRATE:
        return CalibratedBounds(fit.mle, data.in_service())
    return LikelihoodBounds(fit.mle)


def choose_relation_bounds(study: StressStudy, wanted: str = "auto") -> LifeStressBounds:
    """Return the confidence bounds at use conditions, for a life-stress model with fitted coefficients.

    `study` is the accelerated test's fit and simulation. `wanted` is auto, likelihood or fisher. Auto gives parametric
    bootstrap ("calibrated") bounds for at most 300 failures, and likelihood-ratio bounds for more.
    """
    if wanted == "auto" and study.levels.failures.sum() <= _MOST_TO_CALIBRATE:
        return LifeStressBounds(study, "calibrated")
    return LifeStressBounds(study, "fisher" if wanted == "fisher" else "likelihood")


def bounded_line(fit: LineFit, wanted: str = "auto") -> Line:
    """Return the maximum-likelihood distribution of this fit, with confidence bounds.

    `wanted` is the method of bounds: likelihood (ratio), fisher (matrix), or auto for the one that suits the data.
    `choose_bounds` makes the final choice, because not every fit can have every method.
    """
    return Line(fit.family, fit.mle.shape, fit.mle.log_scale, choose_bounds(fit, wanted))


def bounded_region(region: Region, data: LifeData, wanted: str = "auto") -> RegionCurve:
    """Return the curve of a model with more than two parameters, with likelihood-ratio bounds.

    `region` is the model's likelihood, as fitted to `data`. `wanted` is the method of bounds asked for, and any but
    auto gives the usual likelihood-ratio bounds. A bootstrap would cost too much here. So under auto the normal
    critical value, such as 1.96, is raised by 0.8 × parameters / √failures, to be conservative. The rule is this
    project's own, and `benchmarks/promise.py` measures its risk.
    """
    return RegionCurve(region, margin_for(region, data.in_service().failures) if wanted == "auto" else 0.0)


def margin_for(region: Region, failures: float) -> float:
    """Return the amount by which the critical value of a model's likelihood-ratio bounds is raised."""
    return _MARGIN * region.theta.size / math.sqrt(failures)


def _has_exact_bounds(data: LifeData) -> bool:
    """Return whether exact bounds exist: the times are finely measured, and the sample is complete or Type II."""
    return data.in_service().stopped_at_failure and tied_share(data) < HEAVY_TIES and not coarse_grid(data)


def _was_ended_by_a_failure(data: LifeData) -> bool:
    """Return whether the chi-square bound may have 2r degrees of freedom, in place of the cautious 2r + 2.

    The data alone can show this only where every unit failed. A failure that is recorded at the same time as the
    survivors is more often a reject that was found at the final read-out.
    """
    working = data.in_service()
    if data.stopped == "at-failure":
        return working.ends_with_a_failure
    return not working.suspensions and _has_exact_bounds(data)
