"""Verdicts on the requirements of life data, each from one-sided bounds at its own confidence."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from scipy import special

from reportgen.analysis.break_even import break_even_shapes
from reportgen.analysis.constant_rate import CONSTANT_RATE, ConstantRate, constant_rate_of
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.further_testing import FurtherTesting, further_testing
from reportgen.analysis.judgement import (
    NO_BOUNDS,
    Judgement,
    against_any_verdict,
)
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import NONPARAMETRIC, Bounded, by_model, nonparametric_bounds, shows, value_on
from reportgen.job.decisions import Requirement
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.planning.demonstration import exposure_needed
from reportgen.stats.planning.extension import likely_extension

_EARLY_AGES_UNOBSERVED = ("none-from-new", "few-watched-young")
"""With these doubts, early failures could be missing from the data, and so from any model of them."""


def judge_requirements(
    questions: Questions, evidence: Evidence, doubts: Sequence[Doubt], groups: Mapping[str, Evidence]
) -> tuple[Judgement, ...]:
    """Return the verdict on each of the job's requirements, from evidence that has a sample.

    `doubts` are the sample's coded warnings, some of which block a verdict. `groups` has the evidence of each group
    that is pooled in the sample, by name, because one poor group can keep the pooled data from meeting a requirement.
    """
    cases = (Obstacles.of(requirement, questions, evidence, doubts, groups) for requirement in questions.requirements)
    return tuple(_with_further_testing(_with_break_even_shapes(judge(case), case), case) for case in cases)


def judge_without_a_sample(
    requirement: Requirement, questions: Questions, evidence: Evidence, grounds: str, doubt: str
) -> Judgement:
    """Return the verdict on a requirement where there is no sample, so that it cannot be met.

    That is the case for a Weibull that the job gives, and for data on failed units alone. `grounds` is the code for the
    basis of the verdict (`given` or `returns-only`), and `doubt` is the code of the warning that blocks it. A model, if
    there is one, still gives the estimate.
    """
    model = None if requirement.is_a_rate else evidence.model
    level = questions.level_of(requirement)
    bounded = by_model(model, None, requirement, level) if model else NO_BOUNDS
    return Judgement(
        requirement=requirement,
        confidence=questions.confidence_of(requirement),
        bounded=bounded,
        grounds=grounds,
        model=evidence.model_name,
        estimate=bounded.value,
        estimated_by=evidence.model_name,
        doubts=(*against_any_verdict(requirement, questions), doubt),
    )


def _with_break_even_shapes(judgement: Judgement, obstacles: Obstacles) -> Judgement:
    """Return the verdict with the shapes at which it would change, if those are worth finding.

    They are if an assumed shape decides it, or if no unit failed and only an assumed shape could demonstrate it.
    """
    requirement = judgement.requirement
    if requirement.is_a_rate or against_any_verdict(requirement, obstacles.questions):
        return judgement
    passes = judgement.bounded.lower >= requirement.target
    could_assume = judgement.grounds == "no-model" and not (passes or judgement.has_failures)
    if judgement.grounds == "assumed" or could_assume:
        return replace(judgement, break_even_shapes=break_even_shapes(obstacles))
    return judgement


def further_exposure(judgement: Judgement, rate: ConstantRate, level: float) -> FurtherTesting:
    """Return the advice on a requirement for a failure rate or an MTBF whose bound misses its target."""
    target = judgement.requirement.target
    if judgement.estimate < target:
        return FurtherTesting("estimate-misses")
    lacking = max(rate.exposure_lacking(target, level), rate.exposure * (target / judgement.bounded.lower - 1))
    needed_so_far = exposure_needed(target, level, rate.failures)
    extension = likely_extension(
        rate.failures,
        lambda allowed: lacking + exposure_needed(target, level, rate.failures + allowed) - needed_so_far,
        lambda allowed, exposure: float(special.pdtr(allowed, exposure * (rate.rate.value or 0))),
    )
    return FurtherTesting.to_extend("more-exposure", extension, rate.exposure)


def _with_further_testing(judgement: Judgement, obstacles: Obstacles) -> Judgement:
    """Return the verdict on one requirement, with advice on further testing if that could demonstrate it."""
    bounded = judgement.bounded
    if bounded is NO_BOUNDS or bounded.lower >= judgement.requirement.target:
        return judgement
    if not _testing_could_settle(judgement, obstacles):
        return judgement
    if judgement.requirement.is_a_rate:
        rate = None if judgement.only_by_model else constant_rate_of(obstacles.evidence, obstacles.questions)
        advice = further_exposure(judgement, rate, obstacles.level) if rate else FurtherTesting("too-wide")
        return replace(judgement, further_testing=advice)
    advice = further_testing(obstacles, bounded, judgement.estimate, judgement.grounds)
    return replace(judgement, further_testing=advice)


def judge(obstacles: Obstacles) -> Judgement:
    """Return the verdict on one requirement, with all that explains it.

    The model's confidence bounds decide, unless a doubt bars the model and leaves the verdict to the nonparametric
    bounds.
    """
    requirement, questions, evidence = obstacles.requirement, obstacles.questions, obstacles.evidence
    nonparametric = nonparametric_bounds(obstacles.sample, requirement, obstacles.level)
    bounded, grounds, barring = _deciding_bounds(obstacles, nonparametric)
    passes = bounded.lower >= requirement.target
    needs_model = passes and nonparametric.lower < requirement.target

    codes, brings = _doubts_in_the_way(obstacles, bounded, barring)
    estimate, estimated_by = _estimate(evidence, requirement, bounded, grounds)
    first_failure = _first_failure_above(obstacles) if needs_model else None
    if first_failure:
        brings += (Doubt.of("lower-tail", first=first_failure, units=obstacles.sample.lives.units),)

    judgement = Judgement(
        requirement=requirement,
        confidence=questions.confidence_of(requirement),
        model=evidence.model_name,
        bounded=bounded,
        grounds=grounds,
        doubts=codes,
        brings=brings,
        overridden=obstacles.overridden(bounded, nonparametric),
        first_failure=first_failure,
        estimate=estimate,
        estimated_by=estimated_by,
        beyond=evidence.is_beyond(requirement.time),
        needs_model=needs_model,
        has_failures=evidence.failures > 0,
        nonparametric_lower=nonparametric.lower,
        weibull_falls_short=passes and grounds == "accepted" and _weibull_falls_short(obstacles),
        weibull_is_sound=grounds == "poor-fit" and _weibull_is_sound(evidence),
        better_model_misses=_better_model_that_misses(evidence, requirement)
        if estimate >= requirement.target
        else None,
        failures_on_either_side=obstacles.failures_on_either_side if bounded.method == NONPARAMETRIC else 0,
        only_by_model=obstacles.sample.has_fitted_acceleration,
    )
    if (judgement.only_by_model or requirement.is_a_rate) and bounded.method == NONPARAMETRIC:
        return _without_bounds(judgement, evidence)
    return judgement


def _doubts_in_the_way(
    obstacles: Obstacles, bounded: Bounded, barring: Sequence[Doubt]
) -> tuple[tuple[str, ...], tuple[Doubt, ...]]:
    """Return the codes of the doubts that keep a requirement from being met, and the doubts that it raises.

    `barring` are the doubts that barred a model from deciding. Where the bound would miss the target in any case, no
    doubt is to blame, and only those that block every verdict are listed.
    """
    requirement, questions = obstacles.requirement, obstacles.questions
    codes = against_any_verdict(requirement, questions)
    brings: tuple[Doubt, ...] = ()
    passes = bounded.lower >= requirement.target
    if passes or barring or bounded.turned_by:
        brings = (*([] if passes else barring), *obstacles.against_any_bound(bounded))
        codes = (*codes, *questions.unsettled, *(doubt.code for doubt in brings), *bounded.turned_by)
    return tuple(dict.fromkeys(codes)), brings


def _without_bounds(judgement: Judgement, evidence: Evidence) -> Judgement:
    """Return the judgement without its nonparametric bounds, where only a model can give a bound.

    That is so for a rate, and for times that a fitted life-stress model converted, since such bounds would ignore the
    uncertainty of the conversion. The only advice is that the estimate misses the target, and that is given only if the
    life-stress model is not rejected.
    """
    misses = judgement.estimate < judgement.requirement.target and not evidence.specifics.conversion_is_rejected
    advice = FurtherTesting("estimate-misses") if misses else None
    return replace(judgement, bounded=NO_BOUNDS, further_testing=advice, only_by_model=True)


def _testing_could_settle(judgement: Judgement, obstacles: Obstacles) -> bool:
    """Return whether the verdict is still open, and no doubt stands that further data would leave standing."""
    if judgement.verdict != "not-shown" or against_any_verdict(obstacles.requirement, obstacles.questions):
        return False
    return not obstacles.against_the_conversion()


def _first_failure_above(obstacles: Obstacles) -> tuple[float, float] | None:
    """Return the ages between which the first failure came, which are equal unless it is interval-censored.

    The result is None unless the requirement lies below it, and allows less than one failure in the sample.
    """
    lives = obstacles.sample.lives.in_service()
    requirement = obstacles.requirement
    if requirement.mean_life or obstacles.evidence.weibull.assumed or not lives.failures:
        return None
    first = float(lives.start[lives.failed].min()), float(lives.end.min())
    return first if requirement.time < first[1] and lives.units * -math.expm1(-requirement.hazard) < 1 else None


def _weibull_falls_short(obstacles: Obstacles) -> bool:
    """Return whether another model is in use, and a Weibull that is not rejected would miss the target."""
    evidence = obstacles.evidence
    weibull = obstacles.evidence.weibull.model
    if weibull is None or evidence.choice.candidate is None or evidence.weibull_is_rejected:
        return False
    return not shows(weibull, obstacles.requirement, obstacles.level)


def _weibull_is_sound(evidence: Evidence) -> bool:
    """Return whether another model is in use, and the Weibull passes its own goodness-of-fit test."""
    is_consistent = evidence.assessment is not None and evidence.assessment.verdict == "consistent"
    return evidence.choice.candidate is not None and is_consistent


def _better_model_that_misses(evidence: Evidence, requirement: Requirement) -> str | None:
    """Return the name of the first clearly better model whose estimate misses the target, or None."""
    rivals = evidence.choice.beaten_by
    return next((rival.name for rival in rivals if value_on(rival.model.curve, requirement) < requirement.target), None)


def _estimate(evidence: Evidence, requirement: Requirement, bounded: Bounded, grounds: str) -> tuple[float, str | None]:
    """Return the point estimate to report for a requirement, and its source: a model's name, `observed` or None.

    Where a model decides, the estimate is that model's. Otherwise it is the nonparametric estimate, or failing that the
    trusted model's. That no unit has failed yet is not taken as a reliability of 1. A nonparametric B-life is just one
    unit's age, so it gives way to that of the model in use, if that is trusted and within the bounds.
    """
    if bounded.method != NONPARAMETRIC:
        return bounded.value, evidence.model_name if math.isfinite(bounded.value) else None
    model = None if grounds in _EARLY_AGES_UNOBSERVED else evidence.trusted_model
    modelled = value_on(model.curve, requirement) if model else math.nan
    gives_way = requirement.b_life and model is evidence.model and bounded.lower <= modelled <= bounded.upper
    if math.isfinite(bounded.value) and not (gives_way or (requirement.reliability and bounded.value == 1)):
        return bounded.value, "observed"
    return (modelled, model.name) if model and math.isfinite(modelled) else (math.nan, None)


def _deciding_bounds(obstacles: Obstacles, nonparametric: Bounded) -> tuple[Bounded, str, list[Doubt]]:
    """Return the bounds that decide a requirement, the grounds for using them, and the doubts that bar the model.

    The model's bounds decide, unless there is no model or a doubt bars it. The barring doubts are returned only if the
    model would have demonstrated the requirement, or cannot be fitted to some interpretation of the records.
    """
    evidence, sample, requirement = obstacles.evidence, obstacles.sample, obstacles.requirement
    if evidence.model is None:
        return nonparametric, "no-model", []
    try:
        modelled = by_model(evidence.model, sample, requirement, obstacles.level)
    except NoFit:
        return nonparametric, "unfit-as-read", obstacles.standing(code for code, _ in sample.readings if code)
    if barring := obstacles.against_the_model(modelled, nonparametric):
        codes = [doubt.code for doubt in barring]
        # That a model is rejected matters more than that nobody has justified it.
        grounds = "poor-fit" if codes[0] == "model-not-accepted" and "poor-fit" in codes else codes[0]
        return nonparametric, grounds, barring if modelled.lower >= requirement.target else []
    if requirement.is_a_rate:
        return modelled, CONSTANT_RATE, []
    if evidence.weibull.assumed:
        return replace(modelled, method="weibayes"), "assumed", []
    return modelled, "accepted" if obstacles.questions.accepted.distribution else "passed", []
