"""The key results on page one: by the reported model, nonparametrically, and by a second model for comparison."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.decisions import Forecast, Forecaster
from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.reliability import AtTime, BLife
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import life_bounds
from reportgen.stats.base import Estimate, finite
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.models.measures import mean_value

_MOST_B_LIVES = 4
_WIDEST_B_LIFE = 10
"""An extrapolated B-life that was not asked for is left off page one if its limits differ by more than this factor."""
_WIDEST_MEAN = 100
"""A mean life is left off page one if its upper bound is more than this many times its lower bound."""


@dataclass(frozen=True)
class KeyResult:
    """One result on page one.

    `kind` is mission, warranty, b-life, mean, mtbf or forecast, and `at` is its time, percent or horizon. `estimate`
    comes from the reported model, or is nonparametric where every model is rejected. `observed` is the nonparametric
    estimate, and `beside` is the value under the model from `model_beside`.
    """

    kind: str
    at: float
    estimate: Estimate
    extrapolated: bool = False
    observed: Estimate | None = None
    beside: float | None = None
    straddling: int = 0
    """For a nonparametric reliability, this counts the failures that may lie on either side of `at`."""
    required: bool = False
    """Whether a requirement is on this very result, and so already gives a bound on it."""
    cost: Estimate | None = None
    """The cost of a forecast, if one is known."""

    @property
    def is_a_reliability(self) -> bool:
        """Return whether the result is a reliability at a mission time or a warranty time."""
        return self.kind in ("mission", "warranty")


def chief_result(results: Sequence[KeyResult]) -> KeyResult | None:
    """Return the one of page one's results that matters most, or None if none is of these kinds.

    That is the furthest forecast, else the reliability at the longest mission, else at the longest warranty, else the
    B-life, else the MTBF.
    """
    for kind in "forecast", "mission", "warranty", "b-life", "mtbf":
        if of_this_kind := [result for result in results if result.kind == kind]:
            return max(of_this_kind, key=lambda result: result.at)
    return None


def lead_result(results: Sequence[KeyResult]) -> KeyResult | None:
    """Return the one of page one's results that the headline quotes, or None if none suits.

    That is the furthest forecast, else the longest mission, else the longest warranty, else the B-life, else the MTBF.
    If that result is an extrapolation, another of its kind that lies within the data is firmer, and is preferred.
    """
    chief = chief_result(results)
    if chief is None or not chief.extrapolated:
        return chief
    within_the_data = [result for result in results if result.kind == chief.kind and not result.extrapolated]
    return chief_result(within_the_data) or chief


def model_beside(analysis: Analysis) -> LifeModel | None:
    """Return the second model that a reader will ask about, to show beside the reported model, or None.

    The first of these that exists is taken: the fit that leaves out some doubtful data, such as one stress level
    (`alternative`); the model in use, if the data reject it and the pages give other estimates; a rejected Weibull that
    another model (`candidate`) replaced; or a model with a clearly lower AIC.
    """
    evidence = analysis.evidence
    choice = analysis.evidence.choice
    if analysis.alternative:
        return analysis.alternative.evidence.model
    if choice.is_rejected:
        return choice.model
    if choice.candidate and evidence.weibull_is_rejected:
        return evidence.weibull.model
    return choice.beaten_by[0].model if choice.beaten_by else None


def key_results(analysis: Analysis) -> list[KeyResult]:
    """Return the results that page one gives: reliabilities, a B-life, the mean life and forecasts.

    They come from the `reported` analysis, which is that of a better model if the data reject the model in use. Only
    the B-life nearest to B10 is given, unless the job chose a few. A result is marked as `required` if a requirement is
    on that very quantity, and a requirement has a `unit` only if that is not the data's, so it matches no result.
    `alternative` is the analysis without a doubtful stress level.
    """
    reported = analysis.reported
    asked = [requirement for requirement in analysis.questions.requirements if not requirement.unit]
    answers = reported.answers
    beside = model_beside(analysis)
    times = {requirement.at for requirement in asked}
    percents = {requirement.b_life for requirement in asked}
    results = [
        *(_reliability("mission", row, reported, beside, row.time in times) for row in answers.missions),
        *(_reliability("warranty", row, reported, beside, row.time in times) for row in answers.warranties),
        *(
            _b_life(life, reported, beside, life.percent in percents)
            for life in _b_lives_to_show(reported, bool(asked))
        ),
    ]
    if mean := _mean_life_to_show(reported):
        required = any(requirement.mean_life and not requirement.is_a_rate for requirement in asked)
        other = finite(mean_value(beside.curve)) if beside and analysis.alternative else None
        results.append(KeyResult("mean", 0, mean, answers.mean_life_extrapolated, beside=other, required=required))
    return results + _forecasts(reported, beside)


def _b_lives_to_show(reported: Analysis, has_requirements: bool) -> Sequence[BLife]:
    """Return the B-lives for page one: the few that the job chose, or else the nearest to B10 if it is useful."""
    questions, b_lives = reported.questions, reported.answers.b_lives
    if questions.names_its_b_lives and len(b_lives) <= _MOST_B_LIVES:
        return b_lives
    nearest = min(b_lives, key=lambda life: abs(life.percent - 10), default=None)
    if nearest is None or (has_requirements and reported.evidence.has_only_lower_bounds):
        return []  # It would be the requirement's own bound again, at another confidence.
    if nearest.extrapolated and (questions.is_near_term or questions.warranty < math.inf) and questions.times:
        return []  # Claims say nothing of an age so far past the warranty.
    asks_for_a_decision = has_requirements or questions.forecast or questions.spares or questions.replacement
    is_asked = not (questions.times or asks_for_a_decision)
    is_vague = (nearest.life.upper or math.inf) > _WIDEST_B_LIFE * (nearest.life.lower or 0)
    is_a_guess = nearest.extrapolated and is_vague and not reported.evidence.has_only_lower_bounds
    return [nearest] if is_asked or not (is_a_guess and reported.evidence.has_data) else []


def _mean_life_to_show(reported: Analysis) -> Estimate | None:
    """Return the mean life if it is firm enough for page one, and else None.

    By the project's own rule, the model must not be rejected, the confidence bounds must lie within a factor of 100,
    and the mean must be under twice the longest observed time.
    """
    mean = reported.answers.mean_life
    if mean is None or reported.evidence.choice.is_rejected:
        return None
    is_precise = (mean.upper or 0) <= _WIDEST_MEAN * (mean.lower or 0)
    is_near_the_data = (mean.value or math.inf) < FARTHEST * (reported.evidence.oldest or math.inf)
    return mean if is_precise and is_near_the_data else None


def _reliability(kind: str, row: AtTime, reported: Analysis, beside: LifeModel | None, required: bool) -> KeyResult:
    """Return the key result for the reliability at one time. It is nonparametric if the model is rejected."""
    other = finite(math.exp(-beside.curve.hazard(np.array([row.time]))[0])) if beside else None
    if reported.evidence.choice.is_rejected:
        assert reported.evidence.sample is not None
        observed = row.observed or Estimate(None)
        straddling = reported.evidence.sample.observed.straddling(row.time)
        is_beyond = row.extrapolated and observed.value is None
        return KeyResult(kind, row.time, observed, is_beyond, beside=other, straddling=straddling, required=required)
    extrapolated = row.extrapolated and reported.evidence.model is not None
    return KeyResult(kind, row.time, row.reliability, extrapolated, row.observed, other, required=required)


def _b_life(life: BLife, reported: Analysis, beside: LifeModel | None, required: bool) -> KeyResult:
    """Return the key result for a B-life. It has nonparametric confidence bounds if the model is rejected.

    The nonparametric estimate is given only if there is a model `beside`, and the data are not interval-censored.
    """
    sample = reported.evidence.sample
    reliability = 1 - life.percent / 100
    other = finite(beside.curve.life(np.array([-math.log(reliability)]))[0]) if beside else None
    is_dated = sample is not None and not sample.lives.has_intervals  # Otherwise only a model can place it.
    observed = sample.observed.life(reliability) if sample and is_dated and beside else None
    if sample and reported.evidence.choice.is_rejected:
        lower, upper = life_bounds(sample.observed, reliability, (1 + reported.questions.confidence) / 2)
        estimate = Estimate(observed, lower or None, finite(upper))
        return KeyResult("b-life", life.percent, estimate, beside=other, required=required)
    return KeyResult(
        "b-life",
        life.percent,
        life.life,
        life.extrapolated,
        None if observed is None else Estimate(observed),
        other,
        required=required,
    )


def _forecasts(reported: Analysis, beside: LifeModel | None) -> list[KeyResult]:
    """Return the forecast at the furthest horizon, and for warranty claims at the nearest too, if there is any."""
    if not reported.answers.has_units_to_forecast:
        return []
    rows = sorted({row.horizon: row for row in reported.answers.forecast}.values(), key=lambda row: row.horizon)
    nearest = rows[:-1][:1] if reported.questions.is_near_term else []
    return [_forecast(row, reported, beside) for row in (*nearest, *rows[-1:])]


def _forecast(row: Forecast, reported: Analysis, beside: LifeModel | None) -> KeyResult:
    """Return the key result for one forecast, with the count that the model `beside` expects of the same units.

    If the model is rejected, the nonparametric forecast takes its place.
    """
    other = None
    if row.has_its_own_model:
        others = reported.alternative.answers.forecast if reported.alternative else ()
        other = next((each.failures.value for each in others if each.horizon == row.horizon), None)
    elif beside:
        other = Forecaster.of(reported.questions, reported.evidence).by_model(beside).expected(row.horizon)
    if reported.evidence.choice.is_rejected and not row.has_its_own_model:
        cost = row.observed and Forecaster.of(reported.questions, reported.evidence).cost_of(row.observed, row.horizon)
        return KeyResult("forecast", row.horizon, row.observed or Estimate(None), beside=other, cost=cost)
    return KeyResult("forecast", row.horizon, row.failures, row.extrapolated, beside=other, cost=row.cost)
