"""What the models share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from scipy import special

from reportgen.stats.base import Array, FitError, Parameter, finite
from reportgen.stats.curve import Curve
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import Maximum, check_estimable, maximise
from reportgen.stats.region import Region, RegionCurve
from reportgen.stats.search import Peak, climb
from reportgen.stats.terms import Terms

CHANCE_LEAD = 4.0
"""A lead in AIC that a wrong model seldom gets by chance; docs/validation.md has the rates."""


@dataclass(frozen=True)
class Context:
    data: LifeData
    confidence: float

    @cached_property
    def terms(self) -> Terms:
        return Terms.of(self.data)

    @cached_property
    def binned(self) -> Terms:
        return self.terms.manageable()

    @cached_property
    def weibull(self) -> Maximum:
        check_estimable(self.data)
        return maximise(self.terms)

    def parameter(self, centre: float, se: float, convert: Callable[[Array], Array] = np.exp) -> Parameter:
        """From an estimate on the scale where it is roughly normal, and the function that leads back from there."""
        reach = special.ndtri((1 + self.confidence) / 2) * se
        with np.errstate(all="ignore"):
            value, *ends, before, after = convert(centre + np.array([0, -reach, reach, -1e-6, 1e-6]))
            slope = abs(after - before) / 2e-6
        if not np.isfinite(value):
            raise FitError("its likelihood is highest too far from the data to be written as a number")
        return Parameter(float(value), finite(min(ends)), finite(max(ends)), finite(slope * se))


@dataclass(frozen=True)
class FittedModel:
    """`size` is the number of free parameters. `other_maxima` are the log-likelihoods of other good solutions."""

    name: str
    loglik: float
    size: int
    parameters: dict[str, Parameter]
    curve: Curve
    region: Region
    chance_lead: float = CHANCE_LEAD
    other_maxima: list[float] = field(default_factory=list)

    @property
    def aic(self) -> float:
        return 2 * self.size - 2 * self.loglik

    def leads(self, other: "FittedModel") -> bool:
        return other.aic - self.aic > self.chance_lead


class Model(ABC):
    """A distribution of log time, for `climb`. Parameters lie along the last axis of `theta`."""

    limits: Array

    def __init__(self, weibull: Maximum) -> None:
        self.weibull = weibull

    def standard(self, log_time: Array) -> Array:
        """Log time on the scale of the plain Weibull's fit, where all parameters are of a size near one."""
        return self.weibull.shape * (log_time - self.weibull.pivot)

    @abstractmethod
    def log_survival(self, theta: Array, log_time: Array) -> Array: ...

    @abstractmethod
    def log_density(self, theta: Array, log_time: Array) -> Array: ...

    def log_interval(self, theta: Array, low: Array, high: Array) -> Array:
        before = self.log_survival(theta, low)
        return np.asarray(before + np.log(-np.expm1(self.log_survival(theta, high) - before)))

    def loglik(self, terms: Terms, theta: Array) -> Array:
        with np.errstate(all="ignore"):
            total = np.vecdot(self.log_density(theta, terms.exact) - terms.exact, terms.exact_weight)
            if terms.survived.size:
                total = total + np.vecdot(self.log_survival(theta, terms.survived), terms.survived_weight)
            if terms.low.size:
                total = total + np.vecdot(self.log_interval(theta, terms.low, terms.high), terms.interval_weight)
        return np.asarray(total)

    def climb(self, terms: Terms, starts: Array, most_steps: int = 100) -> list[Peak]:
        return climb(partial(self.loglik, terms), starts, self.limits, most_steps)

    def fitted(self, name: str, context: Context, peaks: list[Peak], parameters: dict[str, Parameter]) -> FittedModel:
        """The model at the first of these peaks. Each of these models holds the Weibull, so it must do no worse."""
        best = peaks[0]
        assert best.covariance is not None
        loglik = float(self.loglik(context.terms, best.theta))
        if not loglik >= context.weibull.loglik:
            raise FitError("it does no better than the plain Weibull, which is a special case of it")
        region = Region(
            partial(self.loglik, context.binned),
            lambda theta, log_time: -self.log_survival(theta, log_time),
            best.theta,
            best.covariance,
            self.limits,
            [peak.theta for peak in peaks[1:]],
        )
        return FittedModel(name, loglik, best.theta.size, parameters, RegionCurve(region), region)

    def shape_and_scale(self, context: Context, peak: Peak, at: int) -> tuple[Parameter, Parameter]:
        """Of a Weibull held at `at` as its log shape and log scale, both in standard terms."""
        weibull, se = self.weibull, errors(peak)
        return (
            context.parameter(peak.theta[at] + np.log(weibull.shape), se[at]),
            context.parameter(weibull.pivot + peak.theta[at + 1] / weibull.shape, se[at + 1] / weibull.shape),
        )


def errors(peak: Peak) -> Array:
    assert peak.covariance is not None
    return np.asarray(np.sqrt(np.diag(peak.covariance)))


def columns(theta: Array) -> Array:
    """The parameters one by one, each ready to broadcast against an axis of times."""
    return np.moveaxis(theta, -1, 0)[..., None]


def hazard_of(z: Array) -> Array:
    return np.exp(np.minimum(z, 200))
