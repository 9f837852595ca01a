"""All that is known of a population, before any question is put to it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from reportgen.analysis.acceleration import Acceleration
from reportgen.analysis.choice import Choice
from reportgen.analysis.cohorts import Cohort, Cohorts
from reportgen.analysis.description import Description
from reportgen.analysis.parts import Groups, Modes
from reportgen.analysis.ranking import Ranking
from reportgen.analysis.repairs import Repairs
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.curve import Line
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.nonparametric import Points, observed_points
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Candidate
from reportgen.stats.models.life_model import LifeModel

if TYPE_CHECKING:
    from reportgen.analysis.analyse import Analysis

_NEAR = 10.0
"""In AIC. A model that is further behind has next to no support."""


@dataclass(frozen=True)
class Gap:
    """The largest distance between the observed share failed and the fitted one."""

    time: float
    observed: float
    fitted: float


@dataclass(frozen=True)
class Evidence:
    """A given model has only the first two. `returns` are failed units out of more: they are no sample."""

    weibull: WeibullEstimate
    choice: Choice
    sample: Sample | None = None
    description: Description | None = None
    ranking: Ranking | None = None
    assessment: Assessment | None = None
    groups: Groups | None = None
    modes: Modes | None = None
    ranks: str = "median"
    returns: LifeData | None = None
    cohorts: Cohorts | None = None
    repairs: Repairs | None = None
    acceleration: Acceleration | None = None
    without: Analysis | None = None
    """Of the same test, less the level that breaks its relation."""

    @property
    def model(self) -> LifeModel | None:
        """The model in use."""
        return self.choice.model

    @property
    def model_name(self) -> str | None:
        return self.model.name if self.model else None

    @property
    def trusted_model(self) -> LifeModel | None:
        """The model whose estimates the report stands by, if there is one."""
        choice = self.choice.stand_in or self.choice
        return None if choice.disowned or self.one_sided else choice.model

    @property
    def one_sided(self) -> bool:
        """With no estimate there are only lower bounds, and they take the whole risk."""
        return self.model is None or not self.model.has_estimate

    @property
    def only_returns(self) -> bool:
        return self.returns is not None

    @property
    def rejected(self) -> bool:
        """Whether the data reject one Weibull for all units."""
        return self.assessment is not None and self.assessment.rejected

    @property
    def levels_disagree(self) -> bool:
        """Whether an accelerated test's relation, or its one shape, is rejected."""
        return self.acceleration is not None and bool(self.acceleration.rejected)

    @property
    def fits_but_for_its_levels(self) -> bool:
        """Whether the Weibull is in use, and is rejected only because the checks of its life-stress model fail."""
        is_in_use = self.model is not None and self.model is self.weibull.model
        return is_in_use and self.assessment is not None and self.assessment.rejected_for_its_levels

    @property
    def by_group(self) -> bool:
        """Whether the groups differ, so that their figures stand in place of the pooled ones."""
        return self.groups is not None and self.groups.comparison.differ

    @property
    def failures(self) -> int:
        return self.description.failures if self.description else 0

    @property
    def alarms(self) -> tuple[Cohort, ...]:
        return tuple(own for own in self.cohorts.each if own.alarm) if self.cohorts else ()

    @property
    def oldest(self) -> float | None:
        return self.description.oldest if self.description else None

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        return self.ranking.fitted if self.ranking else ()

    @property
    def better(self) -> tuple[Candidate, ...]:
        """The models that clearly beat the Weibull, the simplest first."""
        return self.ranking.better if self.ranking else ()

    @property
    def runner_up(self) -> Candidate | None:
        """The best of the others, the Weibull aside, if it comes near the candidate in use."""
        chosen = self.choice.candidate
        others = (model for model in self.candidates if model is not chosen and model.name != "weibull")
        return next((model for model in others if chosen and model.aic < chosen.aic + _NEAR), None)

    def candidate(self, name: str | None) -> Candidate | None:
        return self.ranking.named(name) if self.ranking else None

    @property
    def exponential_mean(self) -> float | None:
        """The mean life at a constant failure rate. A given model lends its own."""
        if self.ranking:
            return self.ranking.exponential_mean
        return self.weibull.fit.weibull.mean if self.weibull.fit else None

    def is_beyond(self, time: float | None) -> bool:
        """Whether a figure at this time is an extrapolation. None is a time that never comes."""
        return self.oldest is not None and (time is None or exceeds(time, self.oldest))

    @cached_property
    def points(self) -> Points | None:
        """The share failed, with no model. Only sentences and figures need it."""
        if self.sample is None or self.model is None or self.one_sided:
            return None
        points = observed_points(self.sample.lives, self.model.working.hazard, self.ranks)
        return points if points.time.size else None

    @cached_property
    def gap(self) -> Gap | None:
        fit = self.weibull.fit
        return _widest_gap(self.points, fit.line) if self.points and fit and not self.weibull.assumed else None


def _widest_gap(points: Points, line: Line) -> Gap:
    first = np.flatnonzero(np.diff(points.time, prepend=-1))  # Tied failures are compared at their middle rank.
    observed = (points.failed[first] + points.failed[np.append(first[1:], 0) - 1]) / 2
    fitted = -np.expm1(-line.hazard(points.time[first]))
    worst = np.argmax(np.abs(observed - fitted))
    return Gap(float(points.time[first[worst]]), float(observed[worst]), float(fitted[worst]))
