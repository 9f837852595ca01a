"""The one interface through which every question about life is answered."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from numpy.typing import ArrayLike

from reportgen.stats.base import Array, Estimate, finite
from reportgen.stats.bounds.choose import bounded_line, bounded_region
from reportgen.stats.bounds.region import RegionCurve
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.curve import Curve, Line
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.likelihood.region import Region, region_of
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.models.measures import mean_life
from reportgen.stats.planning.replacement import Policy, best_replacement


@dataclass(frozen=True, eq=False)
class LifeModel(ABC):
    """A life distribution with confidence bounds at any level.

    Its answers are for new units, including those that are dead on arrival (failed at age zero). `curve` is the
    distribution of all new units, and `working` that of the units that worked on arrival. `region` is the likelihood of
    the parameters, or None if there is none to use. A `confidence` is two-sided.
    """

    name: str
    working: Curve
    """The life distribution of the units that worked on arrival."""

    @property
    @abstractmethod
    def curve(self) -> Curve:
        """Return the life distribution of all new units."""

    @property
    @abstractmethod
    def region(self) -> Region | None:
        """Return the likelihood of the parameters, or None if the model is treated as exact."""

    @property
    @abstractmethod
    def verdict_curves(self) -> list[Curve]:
        """Return the curves on which a requirement is judged, one for each of the sample's `readings`.

        A reading is one interpretation of ambiguous records, such as times rounded up or rounded down. Each curve is
        `curve` as fitted by maximum likelihood, with the default (`auto`) method of bounds. Raises NoFit if a reading
        has no fit.
        """

    @property
    def fitted_parameters(self) -> Region | None:
        """Return the likelihood of the fitted parameters of `working`, or None if no parameter was fitted.

        A goodness-of-fit test uses it to allow for their having been estimated from the data.
        """
        return self.region

    @abstractmethod
    def for_verdict(self, variant: Sample) -> Curve:
        """Return `working` as refitted for judging a requirement: by maximum likelihood, with `auto` bounds.

        `variant` is the sample under one interpretation of its records, such as times rounded up or rounded down.
        `auto` bounds are those of the method that is chosen by default for such data.
        """

    @property
    def has_estimate(self) -> bool:
        """Return whether there is a point estimate. If not, there are only one-sided lower bounds on life."""
        return True

    def hazards(self, times: ArrayLike, confidence: float) -> Array:
        """Return three rows: −ln R at each time, its lower confidence bound and its upper one.

        Both R and 1 − R follow from them at full precision.
        """
        return self.curve.hazards(times, confidence)

    def b_lives(self, percents: ArrayLike, confidence: float) -> list[Estimate]:
        """Return the age by which each percentage of new units has failed, with its confidence interval."""
        return self.curve.b_lives(percents, confidence)

    def mean(self, confidence: float) -> Estimate | None:
        """Return the mean life with its confidence interval, or None if the mean is infinite."""
        value, lower, upper = mean_life(self.curve, self.curve.upper_level(confidence))
        return None if value == math.inf else Estimate(finite(value), finite(lower), finite(upper))

    def best_replacement(self, planned: float, unplanned: float) -> Policy | None:
        """Return the cheapest age-replacement policy for these costs, or None if running to failure is as cheap.

        `planned` is the cost of one preventive replacement, and `unplanned` that of one replacement after a failure.
        """
        return best_replacement(self.curve, planned, unplanned)

    def at_likeliest(self) -> Self:
        """Return the model with its maximum-likelihood estimate, in place of one by rank regression.

        A model with no `region` is returned unchanged.
        """
        return replace(self, working=RegionCurve(self.region)) if self.region else self


@dataclass(frozen=True, eq=False)
class GivenModel(LifeModel):
    """A distribution whose parameters the job gives. It has no data, and so no confidence bounds.

    `working` is that distribution.
    """

    @property
    def curve(self) -> Curve:
        """Return the given distribution."""
        return self.working

    @property
    def region(self) -> None:
        """Return None, because parameters that are treated as exact have no likelihood."""
        return None

    @property
    def verdict_curves(self) -> list[Curve]:
        """Return the curves on which a requirement is judged, which here are the given distribution alone."""
        return [self.working]

    def for_verdict(self, variant: Sample) -> Curve:
        """Return the distribution on which a requirement is judged: the given one, whatever the sample `variant`."""
        return self.working


@dataclass(frozen=True, eq=False)
class FittedModel(LifeModel):
    """A model that was fitted to `sample`.

    `working` is the life distribution of the units that worked on arrival, which are all but those that failed at age
    zero.
    """

    sample: Sample

    @cached_property
    def curve(self) -> Curve:
        """Return the life distribution of all new units, allowing for the sample's fraction dead on arrival."""
        return for_new_units(self.working, self.sample.lives)

    @cached_property
    def verdict_curves(self) -> list[Curve]:
        """Return the curves on which a requirement is judged: that of all new units, under each reading of the sample.

        A reading is one interpretation of ambiguous records, such as times rounded up or rounded down. Raises NoFit if
        a reading has no fit.
        """
        return [for_new_units(self.for_verdict(variant), variant.lives) for _, variant in self.sample.readings]

    @cached_property
    def has_estimate(self) -> bool:
        """Return whether the model has a point estimate, which takes at least one failure after age zero."""
        return self.sample.lives.in_service().failures > 0


@dataclass(frozen=True, eq=False)
class LineModel(FittedModel):
    """A fitted distribution that is a straight line on its own probability paper.

    `working` is that line, for the units that worked on arrival, and may come from rank regression. `line_fit` is the
    maximum-likelihood fit. `bounds` is the method of confidence bounds: likelihood (ratio), fisher (matrix), or auto
    for the one that suits the data.
    """

    working: Line
    line_fit: LineFit
    bounds: str
    """The job's `bounds` setting, with which `working` was built."""

    @cached_property
    def region(self) -> Region:
        """Return the likelihood of the line's parameters."""
        return region_of(self.line_fit.mle)

    def for_verdict(self, variant: Sample) -> Curve:
        """Return the line on which a requirement is judged: the maximum-likelihood fit, with `auto` bounds.

        `variant` is the data to fit: the model's own sample, or another interpretation of its records, such as times
        rounded up. For the model's own sample, bounds that are already `auto` are reused.
        """
        fit = self.line_fit
        if variant is self.sample and self.bounds == "auto":  # Its bounds may have taken a simulation.
            return replace(self.working, shape=fit.mle.shape, log_scale=fit.mle.log_scale)
        return bounded_line(LineFit(variant.lives, Terms.of(variant.lives).manageable(), fit.family))


@dataclass(frozen=True, eq=False)
class RegionModel(FittedModel):
    """A model of any number of parameters. `refit` fits it to another sample, with `auto` bounds.

    `working` is the life distribution of the units that worked on arrival. Its bounds are likelihood-ratio bounds,
    which `auto`, the default, widens to be conservative with few failures.
    """

    working: RegionCurve
    refit: Callable[[Sample], LifeModel]

    @property
    def region(self) -> Region:
        """Return the likelihood of the model's parameters."""
        return self.working.region

    def for_verdict(self, variant: Sample) -> Curve:
        """Return the curve on which a requirement is judged: the fit to `variant`, with widened bounds.

        `variant` is the model's own sample, or another interpretation of its records, such as times rounded up.
        """
        if variant is self.sample:
            return bounded_region(self.region, variant.lives)
        return self.refit(variant).working
