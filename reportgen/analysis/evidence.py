"""All that is known of a population, before any question is put to it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from reportgen.analysis.choice import Choice
from reportgen.analysis.comparison import Comparison
from reportgen.analysis.description import Description
from reportgen.analysis.ranking import Ranking
from reportgen.analysis.specifics import Specifics
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.comparison import RatioTest
from reportgen.stats.curve import Line
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.data.nonparametric import Points, observed_points
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Candidate
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.models.modes import CompetingModes

_Specifics = TypeVar("_Specifics", bound=Specifics)

_NEAR = 10.0
"""A model whose ΔAIC is this or more has next to no support."""


@dataclass(frozen=True)
class Gap:
    """The time at which the nonparametric and the fitted unreliability differ most, with both values."""

    time: float
    observed: float
    fitted: float


@dataclass(frozen=True)
class Evidence:
    """The fits, the tests and the chosen model of one data set, group or failure mode.

    `weibull` is the two-parameter Weibull, which is always tried, and `assessment` is its goodness-of-fit test.
    `ranking` has the candidate models that are compared by AIC. `choice` has the model in use, which the results
    follow. If the data reject that model, `choice.fallback` may hold a better one for the pages to give instead.
    `specifics` holds what only one kind of study knows, such as a life-stress model. Without a sample, the evidence has
    at most a model and a description.
    """

    weibull: WeibullEstimate
    choice: Choice
    sample: Sample | None = None
    description: Description | None = None
    ranking: Ranking | None = None
    assessment: Assessment | None = None
    group_comparison: Comparison | None = None
    competing_modes: CompetingModes | None = None
    mode_shape_test: RatioTest | None = None
    ranks: str = "median"
    specifics: Specifics = field(default_factory=Specifics)

    @classmethod
    def without_a_model(cls, outcome: str, description: Description, specifics: Specifics) -> Self:
        """Return the evidence of data to which no life distribution is fitted.

        `outcome` is the code that says why in the results, such as `repairs` or `returns-only`.
        """
        return cls(WeibullEstimate(outcome), Choice(None), description=description, specifics=specifics)

    def specifics_as(self, kind: type[_Specifics]) -> _Specifics:
        """Return `specifics`, typed as the subclass `kind` in which a study keeps its own results.

        The caller must know the kind of study, so any other `kind` is a bug.
        """
        assert isinstance(self.specifics, kind)
        return self.specifics

    @property
    def model(self) -> LifeModel | None:
        """Return the model in use, or None if there is none. The data may have rejected it."""
        return self.choice.model

    @property
    def model_name(self) -> str | None:
        """Return the name of the model in use, or None if there is no model."""
        return self.model.name if self.model else None

    @property
    def trusted_model(self) -> LifeModel | None:
        """Return the model whose estimates the report gives: the model in use, or its fallback model.

        The result is None if the model is rejected and has no fallback, or if there is no point estimate.
        """
        choice = self.choice.fallback or self.choice
        return None if choice.is_rejected or self.has_only_lower_bounds else choice.model

    @property
    def has_only_lower_bounds(self) -> bool:
        """Return whether there is no point estimate, as when no unit has failed.

        There are then only lower confidence bounds, which are one-sided and take the whole risk.
        """
        return self.model is None or not self.model.has_estimate

    def level_of_bounds(self, confidence: float) -> float:
        """Return the one-sided level of each bound of the report's intervals, at the job's two-sided confidence."""
        return confidence if self.has_only_lower_bounds else (1 + confidence) / 2

    @property
    def weibull_is_rejected(self) -> bool:
        """Return whether the goodness-of-fit test rejects a single two-parameter Weibull for all units.

        That test combines the seven properties of Romeu's START sheet, such as a straight probability plot, into one
        p-value by a parametric bootstrap, and rejects below 5%. So one property can fail without rejecting the Weibull.
        For an accelerated test, it includes the checks of the life-stress model. An untested Weibull is not rejected.
        """
        return self.assessment is not None and self.assessment.rejected

    @property
    def fits_but_for_its_levels(self) -> bool:
        """Return whether the Weibull is in use, and is rejected only by the checks of its life-stress model.

        This arises only in an accelerated test. The Weibull distribution itself passes, but the stress levels differ in
        shape or do not follow the life-stress model.
        """
        is_in_use = self.model is not None and self.model is self.weibull.model
        return is_in_use and self.assessment is not None and self.assessment.rejected_for_its_levels

    @property
    def by_group(self) -> bool:
        """Return whether the groups differ, so that their results are reported in place of the pooled results.

        They differ if a likelihood-ratio test rejects one common distribution for them at 5%.
        """
        return self.group_comparison is not None and self.group_comparison.differ

    @property
    def has_data(self) -> bool:
        """Return whether there are data behind the results, as there are not for a model that the job gives."""
        return self.description is not None

    @property
    def failures(self) -> int:
        """Return the number of recorded failures, which is 0 where there are no data."""
        return self.description.failures if self.description else 0

    @property
    def oldest(self) -> float | None:
        """Return the longest observed time, or None where there are no data."""
        return self.description.oldest if self.description else None

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        """Return every model that could be fitted to the sample, the lowest AIC first."""
        return self.ranking.fitted if self.ranking else ()

    @property
    def better(self) -> tuple[Candidate, ...]:
        """Return the models whose AIC beats the Weibull's by more than chance would, the simplest first."""
        return self.ranking.better if self.ranking else ()

    @property
    def runner_up(self) -> Candidate | None:
        """Return the next-best model, other than the Weibull, if its AIC is less than 10 above the chosen one's.

        The result is None unless a candidate, such as the lognormal, is in use in place of the usual Weibull.
        """
        chosen = self.choice.candidate
        others = (model for model in self.candidates if model is not chosen and model.name != "weibull")
        return next((model for model in others if chosen and model.aic < chosen.aic + _NEAR), None)

    def candidate(self, name: str | None) -> Candidate | None:
        """Return the fitted candidate model of this name, or None if it was not fitted."""
        return self.ranking.named(name) if self.ranking else None

    @property
    def exponential_mean(self) -> float | None:
        """Return the mean life at a constant failure rate, or None if it has no estimate.

        A Weibull whose parameters the job gives has no data and no `ranking`, so its own mean is returned.
        """
        if self.ranking:
            return self.ranking.exponential_mean
        return self.weibull.fit.weibull.mean if self.weibull.fit else None

    def is_beyond(self, time: float | None) -> bool:
        """Return whether a result at this time is an extrapolation beyond the longest observed time.

        A `time` of None stands for an age that is never reached. Without data, nothing is called an extrapolation.
        """
        return self.oldest is not None and (time is None or exceeds(time, self.oldest))

    @cached_property
    def points(self) -> Points | None:
        """Return the nonparametric estimate of unreliability as points to plot, or None if there is no fit or point.

        Only sentences and figures need the points, so they are computed on demand.
        """
        if self.sample is None or self.model is None or self.has_only_lower_bounds:
            return None
        points = observed_points(self.sample.lives, self.model.working.hazard, self.ranks)
        return points if points.time.size else None

    @cached_property
    def gap(self) -> Gap | None:
        """Return the point at which the plotted unreliability is furthest from the fitted Weibull's.

        The result is None if there is no point or no fit, or if the shape is assumed.
        """
        fit = self.weibull.fit
        return _widest_gap(self.points, fit.line) if self.points and fit and not self.weibull.assumed else None


def _widest_gap(points: Points, line: Line) -> Gap:
    """Return the point at which the plotted unreliability is furthest from the fitted line's."""
    first = np.flatnonzero(np.diff(points.time, prepend=-1))  # Tied failures are compared at their middle rank.
    observed = (points.failed[first] + points.failed[np.append(first[1:], 0) - 1]) / 2
    fitted = -np.expm1(-line.hazard(points.time[first]))
    worst = np.argmax(np.abs(observed - fitted))
    return Gap(float(points.time[first[worst]]), float(observed[worst]), float(fitted[worst]))
