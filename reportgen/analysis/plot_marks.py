"""The points that a job asks about, which the probability plot must reach and mark."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.judgement import Judgement
from reportgen.analysis.tree import Analysis
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.models.measures import mean_value

Point = tuple[float, float]
"""A time and a cumulative hazard, for the units that worked on arrival."""

LOWEST_ESTIMATE = 1e-6
"""The plot does not follow an estimate to a smaller unreliability than this."""

_MOST_AGES = 2
_HIGHEST_HAZARD = 7.0
_FURTHEST = 1e6
"""The plot does not reach a time that is more than this factor away from the data."""


@dataclass(frozen=True, kw_only=True)
class Target:
    """A requirement on the plot, with the one-sided confidence bound that its verdict uses.

    A requirement with neither `reliability` nor `b_life` is on the mean life.
    """

    point: Point
    bound: Point | None
    confidence: float
    reliability: float | None
    b_life: float | None


@dataclass(frozen=True, kw_only=True)
class Marks:
    """What the probability plot marks, beside the data and the model."""

    times: tuple[float, ...] = ()
    """The mission times, the warranty times and the replacement age, in order."""
    targets: tuple[Target, ...] = ()
    return_limit: float | None = None
    """The cumulative hazard at which the returns reach `max_return_rate`."""
    b_life: tuple[float, Point] | None = None
    """The percent and the point of the B-life that is the answer where the job asks no other question."""
    in_view: tuple[Point, ...] = ()
    """The points that the axes must take in."""
    omits_a_time: bool = False
    """Whether a time is too far from the data to be marked."""
    omits_an_estimate: bool = False
    """Whether the estimate at a marked time is under `LOWEST_ESTIMATE`."""


def ages_in_question(analysis: Analysis) -> list[float]:
    """Return the ages of the used units that the job asks about, and the ages at which their longest mission ends.

    The list is empty if the job gives more than two ages, or a requirement or a replacement age is the main question.
    """
    questions = analysis.questions
    if len(questions.ages) > _MOST_AGES or questions.requirements or questions.replacement:
        return []
    mission = max(questions.mission_times, default=0)
    return sorted({end for age in questions.ages for end in (age, age + mission)})


def marks_for(analysis: Analysis, judgements: Sequence[Judgement], low: float, high: float) -> Marks:
    """Return the marks for the plot of an analysis that has a model, and whose data span `low` to `high`.

    `judgements` are the data set's verdicts, which the analysis by a fallback model does not hold itself. The plot is
    of the units that worked on arrival, so the cumulative hazard of those that were dead on arrival is subtracted.
    """
    model = analysis.evidence.model
    assert model is not None
    plot = _Plot(model, low, high)
    answers = analysis.answers
    asked = {*analysis.questions.warranty_times, *(ages_in_question(analysis) or analysis.questions.mission_times)}
    if answers.replacement:
        asked.add(float(f"{answers.replacement.age:.3g}"))  # The text gives the age to three digits.
    times = sorted(filter(plot.reaches, asked))
    estimates = [(time, plot.hazard_at(time)) for time in times]
    targets = [target for judgement in judgements if (target := plot.target(judgement))]
    limit, at_the_limit = _return_limit(analysis, plot)
    b_life, at_the_b_life = _b_life(analysis, plot)

    in_view = [point for point in (*estimates, *_upper_ends(analysis, plot)) if point[1] >= LOWEST_ESTIMATE]
    in_view += [point for target in targets for point in (target.point, target.bound) if point]
    in_view += at_the_limit + at_the_b_life
    in_view += [point for judgement in judgements if (point := plot.required(judgement, judgement.estimate))]
    return Marks(
        times=tuple(times),
        targets=tuple(targets),
        return_limit=limit,
        b_life=b_life,
        in_view=tuple((time, min(hazard, _HIGHEST_HAZARD)) for time, hazard in in_view),
        omits_a_time=len(times) < len(asked),
        omits_an_estimate=any(hazard < LOWEST_ESTIMATE for _, hazard in estimates),
    )


@dataclass(frozen=True)
class _Plot:
    """The probability plot of a model, for data that span `low` to `high`. It turns results into points."""

    model: LifeModel
    low: float
    high: float

    def reaches(self, time: float) -> bool:
        """Return whether the time axis can be extended to this time."""
        return self.low / _FURTHEST < time < self.high * _FURTHEST

    def hazard_at(self, time: float) -> float:
        """Return the model's cumulative hazard at this time, for the units that worked on arrival."""
        return float(self.model.working.hazard(np.array([time]))[0])

    def point(self, time: float | None, unreliability: float | None) -> Point | None:
        """Return the point for this unreliability of new units, or None if the plot has no place for it."""
        if not (time and self.reaches(time) and unreliability and 0 < unreliability < 1):
            return None
        dead_on_arrival = float(self.model.curve.hazard(np.array([self.low]))[0]) - self.hazard_at(self.low)
        hazard = -math.log1p(-unreliability) - dead_on_arrival
        return (time, hazard) if hazard > 0 else None

    def required(self, judgement: Judgement, value: float) -> Point | None:
        """Return the point for a value of the required quantity: its target, its estimate or a bound.

        A mean life has no percentage of its own, so it is placed at the percentage that fails by the model's mean life.
        A rate, or a requirement in another unit, has no place. Nor has an unreliability under both the target's and
        `LOWEST_ESTIMATE`.
        """
        requirement = judgement.requirement
        if requirement.unit or requirement.is_a_rate:
            return None
        if requirement.reliability:
            is_in_reach = value <= max(requirement.reliability, 1 - LOWEST_ESTIMATE)
            return self.point(requirement.time, 1 - value) if is_in_reach else None
        if requirement.b_life:
            return self.point(value, requirement.b_life / 100)
        mean = mean_value(self.model.curve)
        hazard = self.hazard_at(mean if math.isfinite(mean) else self.high)
        return (value, hazard) if self.reaches(value) and hazard > 0 else None

    def target(self, judgement: Judgement) -> Target | None:
        """Return a requirement's mark, if it has a place. "Not met" uses the upper bound, and the rest the lower."""
        requirement, bounded = judgement.requirement, judgement.bounded
        point = self.required(judgement, requirement.target)
        if point is None:
            return None
        return Target(
            point=point,
            bound=self.required(judgement, bounded.upper if judgement.verdict == "not-met" else bounded.lower),
            confidence=judgement.confidence,
            reliability=requirement.reliability,
            b_life=requirement.b_life,
        )


def _upper_ends(analysis: Analysis, plot: _Plot) -> list[Point]:
    """Return the upper confidence bound on unreliability at each mission and warranty time, unless it is not drawn."""
    if analysis.evidence.choice.is_rejected:
        return []
    rows = (*(() if ages_in_question(analysis) else analysis.answers.missions), *analysis.answers.warranties)
    return [point for row in rows if (point := plot.point(row.time, row.unreliability.upper))]


def _return_limit(analysis: Analysis, plot: _Plot) -> tuple[float | None, list[Point]]:
    """Return the cumulative hazard of `max_return_rate`, and the points at which the model and its bound reach it."""
    longest = analysis.answers.longest_warranty
    in_the_data = longest and plot.point(plot.high, longest.max_return_rate)
    if not (longest and in_the_data):
        return None, []
    crossings = (plot.point(time, longest.max_return_rate) for time in (longest.time, longest.estimate))
    return in_the_data[1], [in_the_data, *filter(None, crossings)]


def _b_life(analysis: Analysis, plot: _Plot) -> tuple[tuple[float, Point] | None, list[Point]]:
    """Return the mark of a B-life, and the points of that life and of its lower confidence bound.

    It is the lowest B-life that the job names, or else the nearest to B10. There is no mark if the job asks another
    question, or if the model is rejected.
    """
    questions, answers = analysis.questions, analysis.answers
    asks_more = (
        questions.times or questions.ages or questions.requirements or answers.forecast or answers.longest_warranty
    )
    wanted = 0 if questions.names_its_b_lives else 10
    nearest = min(answers.b_lives, key=lambda life: abs(life.percent - wanted), default=None)
    if nearest is None or asks_more or answers.replacement or analysis.evidence.choice.is_rejected:
        return None, []
    estimate, lower = (plot.point(time, nearest.percent / 100) for time in (nearest.life.value, nearest.life.lower))
    if estimate is None:
        return None, []
    return (nearest.percent, estimate), [estimate, lower or estimate]
