"""The analysis of a fleet whose warranty also ends at a limit on usage.

Heavily used units leave the warranty early, at ages that are unknown. So the claims are not a sample of lives, and
there is no nonparametric estimate of reliability. Every answer comes from the model of claims.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.choice import Choice
from reportgen.analysis.doubts import FARTHEST, doubts_of_reach
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement, against_any_verdict
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import Bounded, by_model
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.job.decisions import Requirement
from reportgen.job.warranty import DRIVERS
from reportgen.stats.assessment.any_model import ModelTest
from reportgen.stats.codes import Doubt
from reportgen.stats.data.sample import Sample
from reportgen.stats.warranty.life import TwoLimitModel
from reportgen.stats.warranty.model import fit_claims
from reportgen.studies.fleet.analysis import FleetAnalysis

_DECISIVE = 10
"""A driver is ruled out if its log-likelihood falls this far short of the other's."""
_DRIVER_UNKNOWN = (
    "The claims alone cannot show whether age or usage drives the failures. The results assume {}, which gives the "
    "lower reliability."
)


def analyse_two_limits(
    steps: FleetAnalysis, sample: Sample, driven_by: str | None, questions: Questions, input_doubts: Sequence[Doubt]
) -> Analysis:
    """Return the analysis with the failures driven by age or by usage. Raises NoFit if the claims give no estimate.

    If `driven_by` is None, the less favourable driver gives the results, and the other is their `alternative`.
    """
    evidences = {
        driver: _examine(steps, sample, driver, questions) for driver in ([driven_by] if driven_by else DRIVERS)
    }
    evidences = _not_ruled_out(evidences)
    longest = np.array([max([questions.warranty, *questions.times])])
    worst_first = sorted(evidences, key=lambda driver: -model_of(evidences[driver]).curve.hazard(longest)[0])
    evidence, *others = (evidences[driver] for driver in worst_first)
    doubts = (*input_doubts, *evidence.specifics.alarms, *doubts_of_reach(evidence, questions))
    alternative = None
    if others:
        both = " A requirement must be met under both." if questions.requirements else ""
        doubts += (Doubt.of("driver-unknown", message=_DRIVER_UNKNOWN.format(worst_first[0]) + both),)
        alternative = Analysis(questions, others[0], (), steps.answer(questions, others[0], (), (), {}))
    judgements = tuple(judge(asked, questions, [evidence, *others]) for asked in questions.requirements)
    answers = steps.answer(questions, evidence, doubts, judgements, {})
    return Analysis(questions, evidence, doubts, answers, alternative=alternative)


def _not_ruled_out(evidences: dict[str, Evidence]) -> dict[str, Evidence]:
    """Return the evidence under each driver that the claims allow. Only known usage rates can rule one out."""
    fits = {driver: model_of(evidence).fitted for driver, evidence in evidences.items()}
    best = max(fitted.loglik for fitted in fits.values())
    return {
        driver: evidences[driver]
        for driver, fitted in fits.items()
        if fitted.rates.fits_the_median or fitted.loglik > best - _DECISIVE
    }


def model_of(evidence: Evidence) -> TwoLimitModel:
    """Return the model of an analysis under two limits, as its own type."""
    assert isinstance(evidence.model, TwoLimitModel)
    return evidence.model


def _examine(steps: FleetAnalysis, sample: Sample, driver: str, questions: Questions) -> Evidence:
    """Return the evidence with the failures driven by this one of age and usage.

    Repaired units may differ in their rates, so only their first claims give the reliability.
    """
    assert sample.claims is not None
    claims, scan = sample.claims, steps.drivers.scan
    of_lives = fit_claims(claims.ending_a_life, scan, driver)
    fitted = of_lives if claims.ending_a_life is claims else fit_claims(claims, scan, driver)
    model = TwoLimitModel.of(of_lives)
    test = ModelTest.at(of_lives.test.p_value, 0) if of_lives.test and not of_lives.hazard.knots else None
    return Evidence(
        WeibullEstimate("fit"),
        Choice(model, wears_out=model.wears_out(questions.confidence), test=test),
        description=steps.describe(sample),
        specifics=steps.specifics(claims, fitted, questions),
    )


def judge(requirement: Requirement, questions: Questions, evidences: Sequence[Evidence]) -> Judgement:
    """Return the verdict on a requirement, from the widest confidence bounds of these drivers' models."""
    level = questions.level_of(requirement)
    each = [(by_model(model_of(evidence), None, requirement, level), evidence) for evidence in evidences]
    worst, evidence = min(each, key=lambda pair: np.nan_to_num(pair[0].lower))
    bounded = replace(worst, upper=max(bounds.upper for bounds, _ in each))
    barring = {doubt.code: doubt for bounds, own in each for doubt in _against_the_model(requirement, bounds, own)}
    accepted = questions.accepted.distribution
    passes = bounded.lower >= requirement.target
    brings = tuple(barring.values()) if passes and not accepted else ()
    codes = against_any_verdict(requirement, questions)
    if passes:
        codes = (*codes, *questions.unsettled, *(doubt.code for doubt in brings))
    return Judgement(
        requirement=requirement,
        confidence=questions.confidence_of(requirement),
        bounded=bounded,
        grounds="accepted" if accepted else "two-limit" if barring else "passed",
        model=evidence.model_name,
        estimate=bounded.value,
        estimated_by=evidence.model_name if math.isfinite(bounded.value) else None,
        beyond=evidence.is_beyond(requirement.time),
        doubts=tuple(dict.fromkeys(codes)),
        brings=brings,
        overridden=tuple(barring) if accepted else (),
    )


def _against_the_model(requirement: Requirement, bounded: Bounded, evidence: Evidence) -> Iterator[Doubt]:
    """Yield the doubts that keep a model from demonstrating a requirement, unless the job accepts the model."""
    fitted, oldest = model_of(evidence).fitted, evidence.oldest or 0
    if fitted.hazard.knots:
        yield Doubt.of("model-not-accepted", model=evidence.model_name)
    elif fitted.test is None:
        yield Doubt.of("model-untested")
    age = max(requirement.time, bounded.value) if requirement.mean_life else requirement.time
    if age > FARTHEST * oldest:
        yield Doubt.of("requirement-beyond-data", oldest=oldest, age=age, is_a_mean=bool(requirement.mean_life))
