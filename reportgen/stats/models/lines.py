"""The models that are a straight line on their own paper: Weibull, exponential, lognormal and loglogistic."""

import numpy as np

from reportgen.stats.base import Array, FitError, Parameter
from reportgen.stats.bounds import LikelihoodBounds
from reportgen.stats.curve import Line
from reportgen.stats.families import LOGLOGISTIC, LOGNORMAL, Family
from reportgen.stats.likelihood import LOG_SHAPE_LIMITS, Likelihood, Maximum, check_estimable, maximise
from reportgen.stats.models.base import Context, FittedModel
from reportgen.stats.region import Region
from reportgen.stats.weibayes import fit_weibayes


def region_of(top: Maximum) -> Region:
    """A line's parameters as its height and, unless that is fixed, its log shape."""
    likelihood = Likelihood(top.likelihood.family, top.likelihood.terms.manageable())
    size = 1 if top.shape_is_fixed else 2

    def line(theta: Array) -> tuple[Array, Array]:
        return theta[..., 0], np.exp(theta[..., 1]) if size == 2 else np.asarray(top.shape)

    def loglik(theta: Array) -> Array:
        height, shape = line(theta)
        return likelihood.at(shape, top.pivot, height).value

    def hazard(theta: Array, log_time: Array) -> Array:
        height, shape = line(theta)
        return np.negative(
            likelihood.family.log_survival(height[..., None] + shape[..., None] * (log_time - top.pivot))[0]
        )

    to_log = np.array([1, 1 / top.shape])
    theta = np.array([top.height, np.log(top.shape)])
    limits = np.array([[-np.inf, LOG_SHAPE_LIMITS[0]], [np.inf, LOG_SHAPE_LIMITS[1]]])
    return Region(
        loglik, hazard, theta[:size], (top.covariance * np.outer(to_log, to_log))[:size, :size], limits[:, :size]
    )


def _fitted(
    name: str, context: Context, top: Maximum, parameters: dict[str, Parameter], line: Line | None = None
) -> FittedModel:
    family = top.likelihood.family
    loglik = float(Likelihood(family, context.terms).at(top.shape, top.pivot, top.height).value)
    line = line or Line(family, top.shape, top.log_scale, LikelihoodBounds(top))
    return FittedModel(name, loglik, len(parameters), parameters, line, region_of(top))


def _maximum(context: Context, family: Family) -> Maximum:
    check_estimable(context.data)
    return maximise(context.binned, family)


def _log_scale(top: Maximum) -> tuple[float, float]:
    return top.log_scale, float(top.z_se(top.log_scale)) / top.shape


def _shape_and_scale(context: Context, top: Maximum) -> dict[str, Parameter]:
    return {
        "shape": context.parameter(np.log(top.shape), top.shape_se / top.shape),
        "scale": context.parameter(*_log_scale(top)),
    }


def weibull(context: Context) -> FittedModel:
    return _fitted("weibull", context, context.weibull, _shape_and_scale(context, context.weibull))


def exponential(context: Context) -> FittedModel:
    if not context.data.failures:
        raise FitError("no unit failed in service")
    fit = fit_weibayes(context.data, 1.0, confidence=context.confidence)
    top = maximise(context.binned, fixed_shape=1.0)
    return _fitted("exponential", context, top, {"scale": fit.scale}, fit.line)


def lognormal(context: Context) -> FittedModel:
    top = _maximum(context, LOGNORMAL)
    mu = context.parameter(*_log_scale(top), convert=np.asarray)
    return _fitted(
        "lognormal", context, top, {"mu": mu, "sigma": context.parameter(-np.log(top.shape), top.shape_se / top.shape)}
    )


def loglogistic(context: Context) -> FittedModel:
    top = _maximum(context, LOGLOGISTIC)
    return _fitted("loglogistic", context, top, _shape_and_scale(context, top))
