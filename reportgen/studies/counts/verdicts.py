"""Verdicts on requirements from counts of failures.

A failure rate or an MTBF is judged on the chi-square bound. Counts cannot show how the rate changes with age, so any
other requirement is judged on the binomial bound, unless the job assumes a shape or accepts a constant rate.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from reportgen.analysis.break_even import BreakEvenValue, first_turn, shapes_that_turn
from reportgen.analysis.constant_rate import CONSTANT_RATE, ConstantRate
from reportgen.analysis.further_testing import FurtherTesting
from reportgen.analysis.judgement import NO_BOUNDS, Judgement, against_any_verdict, shows_nothing
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import further_exposure
from reportgen.analysis.verdict_bounds import NONPARAMETRIC, Bounded, from_curve, from_units
from reportgen.job.decisions import Requirement
from reportgen.stats.base import exp
from reportgen.stats.codes import Doubt
from reportgen.stats.data.nonparametric import binomial_bound
from reportgen.stats.data.observed import Observed
from reportgen.stats.planning.demonstration import MOST_UNITS, exposure_needed, units_needed
from reportgen.stats.planning.extension import likely_extension
from reportgen.stats.stress.relations import Conditions
from reportgen.studies.counts.data import Counts
from reportgen.studies.stresses import HIGHER_MULTIPLES, LOWER_MULTIPLES

_NOT_ASSUMED = "rate-not-assumed"
_FACTORS = np.geomspace(1, 1e8, 17).tolist()
"""A break-even value is sought among these multiples of an assumed factor."""


def binomial_bounds(counts: Counts, level: float) -> Bounded:
    """Return the fraction of units that passed, with its one-sided Clopper-Pearson bounds."""
    failures, units = counts.lots.total_failures, counts.lots.units or 0
    lower, upper = (1 - float(binomial_bound(failures, units, side)) for side in (level, 1 - level))
    return Bounded(NONPARAMETRIC, 1 - failures / units if failures else math.nan, lower, upper)


def _grounds(requirement: Requirement, counts: Counts, questions: Questions, in_a_system: bool) -> str:
    """Return the code of the basis on which a requirement is judged. A system takes a constant rate for granted."""
    if counts.is_pass_or_fail:
        return "no-model"
    if questions.assumed_shape and not requirement.is_a_rate:
        return "assumed"
    if requirement.is_a_rate or in_a_system:
        return CONSTANT_RATE
    return "accepted" if questions.accepted.distribution else _NOT_ASSUMED


def _bounds(requirement: Requirement, counts: Counts, questions: Questions, grounds: str) -> Bounded:
    """Return the bounds that decide a requirement on these grounds."""
    level = questions.level_of(requirement)
    if counts.is_pass_or_fail:
        return binomial_bounds(counts, level)
    if grounds == _NOT_ASSUMED:
        return NO_BOUNDS if counts.is_exposure else from_units(Observed(counts.at_use.as_lives()), requirement, level)
    if not counts.at_use.exposures.any():
        return NO_BOUNDS
    if grounds == "assumed":
        return replace(from_curve(counts.line(questions.assumed_shape or 1), requirement, level), method="weibayes")
    return from_curve(counts.line(), requirement, level)


def judge(requirement: Requirement, counts: Counts, questions: Questions, in_a_system: bool = False) -> Judgement:
    """Return the verdict on one requirement, with the doubts that stand in its way."""
    grounds = _grounds(requirement, counts, questions, in_a_system)
    bounded = _bounds(requirement, counts, questions, grounds)
    brings = list[Doubt]()
    if bounded.lower >= requirement.target:
        brings += _doubts_of_a_pass(requirement, counts, questions, grounds)
    elif grounds == _NOT_ASSUMED and _bounds(requirement, counts, questions, CONSTANT_RATE).lower >= requirement.target:
        brings.append(Doubt.of(_NOT_ASSUMED))
    unsettled = questions.unsettled if bounded.lower >= requirement.target else ()
    codes = (*against_any_verdict(requirement, questions), *unsettled, *(doubt.code for doubt in brings))
    has_failures = counts.lots.total_failures > 0
    model = "weibull" if grounds == "assumed" else None if counts.is_pass_or_fail else "exponential"
    has_estimate = has_failures and math.isfinite(bounded.value)
    return Judgement(
        requirement=requirement,
        confidence=questions.confidence_of(requirement),
        bounded=bounded,
        grounds=grounds,
        model=model,
        estimate=bounded.value if has_estimate else math.nan,
        estimated_by=("observed" if bounded.method == NONPARAMETRIC else model) if has_estimate else None,
        beyond=requirement.time > (counts.longest or math.inf),
        has_failures=has_failures,
        only_by_model=bounded is NO_BOUNDS,
        doubts=tuple(dict.fromkeys(codes)),
        brings=tuple(brings),
    )


def _doubts_of_a_pass(requirement: Requirement, counts: Counts, questions: Questions, grounds: str) -> Iterator[Doubt]:
    """Yield the doubts that keep a bound which reaches its target from meeting the requirement."""
    if requirement.is_a_rate and (questions.assumed_shape or 1) > 1:
        yield Doubt.of("rate-rises", shape=questions.assumed_shape, p_value=None)
    short = [
        counts.lots.labels.names[label]
        for label in counts.outliers
        if not _bounds(requirement, counts.of_a_label(label), questions, grounds).upper >= requirement.target
    ]
    if short:
        yield Doubt.of("group-falls-short", groups=short)


def explained(judgement: Judgement, counts: Counts, questions: Questions, rate: ConstantRate | None) -> Judgement:
    """Return a verdict with its break-even values, and with the further testing that would demonstrate it."""
    requirement, grounds = judgement.requirement, judgement.grounds
    if shows_nothing(judgement.doubts):
        return judgement

    def margin(other: Counts, asked: Questions = questions) -> float:
        """Return the lower bound's relative excess over the target, limited to ±1."""
        lower = _bounds(requirement, other, asked, grounds).lower
        return float(np.clip(np.nan_to_num(lower) / requirement.target, 0, 2) - 1)

    if grounds == "assumed" and not counts.is_exposure:
        start = questions.assumed_shape or 1
        shapes = shapes_that_turn(lambda shape: margin(counts, replace(questions, assumed_shape=shape)), start)
        judgement = replace(judgement, break_even_shapes=shapes)
    if counts.conditions and judgement.bounded is not NO_BOUNDS:
        values = _break_even_values(counts.conditions, lambda other: margin(replace(counts, conditions=other)))
        judgement = replace(judgement, break_even_values=tuple(values))
    if judgement.verdict == "not-shown" and not judgement.bounded.lower >= requirement.target:
        judgement = replace(judgement, further_testing=_further_testing(judgement, counts, questions, rate))
    return judgement


def _break_even_values(conditions: Conditions, margin: Callable[[Conditions], float]) -> Iterator[BreakEvenValue]:
    """Yield the value of the assumed factor, or of each coefficient with the others held, at which the margin is 0."""
    reaches = margin(conditions) >= 0
    if not conditions.stresses:
        steps = [conditions.factor / step if reaches else conditions.factor * step for step in _FACTORS]
        value = first_turn(lambda factor: margin(replace(conditions, factor=factor)), steps, reaches, rtol=1e-9)
        yield BreakEvenValue(None, value, None, conditions.factor, reaches)
    for index, stress in enumerate(conditions.stresses):
        assumed = stress.coefficient or 0

        def margin_at(coefficient: float, index: int = index) -> float:
            return margin(conditions.with_coefficient(index, coefficient))

        sides = ([assumed * each for each in multiples] for multiples in (LOWER_MULTIPLES, HIGHER_MULTIPLES))
        turns = (first_turn(margin_at, coefficients, reaches, xtol=1e-9) for coefficients in sides)
        value = next((turn for turn in turns if turn and turn > 0), None)
        yield BreakEvenValue(stress.name, value, stress.relation, assumed, reaches)


def _further_testing(
    judgement: Judgement, counts: Counts, questions: Questions, rate: ConstantRate | None
) -> FurtherTesting | None:
    """Return the further exposure, or the further units, that would demonstrate a requirement."""
    requirement = judgement.requirement
    level = questions.level_of(requirement)
    failures = counts.lots.total_failures
    if judgement.estimate < requirement.target:
        return FurtherTesting("estimate-misses")
    if rate and requirement.is_a_rate:
        return further_exposure(judgement, rate, level)
    if requirement.mean_life or judgement.bounded is NO_BOUNDS:
        return None
    if judgement.bounded.method == NONPARAMETRIC:
        lots = counts.at_use
        reached = lots if lots.time is None else lots.take(lots.time >= requirement.time)
        so_far: float = (reached.units or 0) + failures - reached.total_failures
        failing = failures / so_far if failures else 0.0

        def needed(allowed: int) -> float:
            return units_needed(requirement.hazard, level, failures + allowed) or MOST_UNITS

    else:
        shape = questions.assumed_shape or 1
        so_far = exp(counts.at_use.log_exposure(shape) - shape * math.log(requirement.time))
        failing = -math.expm1(-failures / so_far) if failures else 0.0

        def needed(allowed: int) -> float:
            return exposure_needed(1 / requirement.hazard, level, failures + allowed)

    if needed(0) >= MOST_UNITS:
        return None
    extension = likely_extension(
        failures,
        lambda allowed: max(math.ceil(needed(allowed) - so_far), allowed + 1),
        lambda allowed, units: float(special.betaincc(allowed + 1, units - allowed, failing)),
    )
    return FurtherTesting.to_extend("more-survivors", extension, so_far)
