"""Verdicts on requirements, each from one-sided bounds at its own confidence."""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reportgen.analysis.results import Judgement, Population
from reportgen.analysis.subject import Basis, Subject
from reportgen.analysis.words import MODELS, Words
from reportgen.formatting import as_given, counted, number
from reportgen.job.decisions import Requirement
from reportgen.stats import calibrated
from reportgen.stats.base import FitError, exp, finite
from reportgen.stats.bounds import LikelihoodBounds
from reportgen.stats.conditional import ConditionalBounds
from reportgen.stats.curve import Curve, Line
from reportgen.stats.families import WEIBULL
from reportgen.stats.fit import for_new_units, has_exact_bounds
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import check_estimable, maximise
from reportgen.stats.models import MODELS as FITTERS
from reportgen.stats.models.base import Context
from reportgen.stats.modes import fit_in_series
from reportgen.stats.nonparametric import Tally
from reportgen.stats.planning import units_needed
from reportgen.stats.terms import Terms
from reportgen.stats.weibayes import fit_weibayes, log_exposure

FARTHEST = 2
"""A model carries a requirement by itself up to this many times the oldest unit's age."""

_ORDER = ("not-met", "not-shown", "met")


def overall(judgements: list[Judgement]) -> str | None:
    return min((judgement.verdict for judgement in judgements), key=_ORDER.index, default=None)


def in_words(requirement: Requirement, words: Words) -> str:
    if requirement.b_life is None:
        return f"Reliability at {words.at(requirement.time)} of at least {as_given(requirement.reliability)}"
    return f"B{as_given(requirement.b_life)} of at least {words.given(requirement.time)}"


@dataclass(frozen=True)
class _Evidence:
    """An estimate and its one-sided bounds, in the requirement's own terms: a reliability, or a life."""

    method: str
    value: float
    lower: float
    upper: float


def _judgement(
    requirement: Requirement, confidence: float, words: Words, evidence: _Evidence, reason: str
) -> Judgement:
    target = requirement.target
    verdict = "met" if evidence.lower >= target else "not-met" if evidence.upper < target else "not-shown"
    return Judgement(
        name=requirement.name,
        requirement=in_words(requirement, words),
        measure="reliability" if requirement.b_life is None else "life",
        target=target,
        confidence=confidence,
        verdict=verdict,
        estimate=finite(evidence.value),
        bound=finite(evidence.lower),
        upper=finite(evidence.upper),
        margin=finite(evidence.lower - target),
        method=evidence.method,
        reason=reason,
    )


def for_given_model(found: Population, requirement: Requirement, confidence: float) -> Judgement:
    assert found.fit is not None
    evidence = replace(_from_curve(found.fit.curve, requirement, 0.9, "none"), lower=math.nan, upper=math.nan)
    reason = "A given model has no data behind it, so it can show nothing."
    return _judgement(requirement, requirement.confidence or confidence, found.words, evidence, reason)


def for_groups(groups: list[Population], index: int) -> Judgement:
    """Every group must meet it, so the data set has the verdict of its worst."""
    worst = min(
        groups,
        key=lambda group: (_ORDER.index(group.requirements[index].verdict), group.requirements[index].bound or 0),
    )
    judgement = worst.requirements[index]
    return replace(judgement, reason=f"The groups differ, and {worst.name} does worst. {judgement.reason}")


def judge(found: Population, subject: Subject, basis: Basis | None, requirement: Requirement) -> Judgement:
    confidence = requirement.confidence or subject.confidence
    level = max(confidence, 0.5 + 1e-9)
    readings = [rounding.intervals(subject.recorded) for rounding in subject.coarse] or [subject.labelled]
    carries, reason = _carries(found, subject, requirement)
    evidence = None
    if carries and basis:
        try:
            evidence = _least_favourable([_by_model(basis, lives, subject, requirement, level) for lives in readings])
        except FitError:
            reason = "The model cannot be fitted to the lives taken as rounded, so the distribution-free bound decides."
    if evidence and evidence.lower >= requirement.target and (rival := _contradicting(found, subject, requirement)):
        evidence = None
        reason = f"The {MODELS[rival]} fits better and misses the target, so the distribution-free bound decides."
    evidence = evidence or _least_favourable([_by_counting(lives, requirement, level) for lives in readings])
    if subject.coarse:
        reason += " The lives are coarse, so the least favourable way of rounding them is taken."
    judgement = _judgement(requirement, confidence, found.words, evidence, reason)
    if judgement.verdict != "not-shown":
        return judgement
    return replace(judgement, to_settle=_to_settle(found, subject, requirement, evidence, level, readings))


def _carries(found: Population, subject: Subject, requirement: Requirement) -> tuple[bool, str]:
    """Whether the model may decide, and why or why not."""
    spec, name = subject.spec, MODELS.get(found.model or "")
    if found.assumed:
        return True, f"The job assumes a shape of {as_given(spec.assumed_shape)}."
    tested = found.modes if found.model == "modes" else [found]
    verdicts = {part.assessment.verdict for part in tested if part.assessment}
    if found.model is None:
        obstacle = "No model is fitted"
    elif spec.model not in ("weibull", found.model):
        obstacle = "The job’s model cannot be fitted"
    elif spec.accept_model:
        return True, f"The job accepts the {name}: “{spec.accept_model}”"
    elif found.model not in ("weibull", "modes"):
        obstacle = f"The job gives no reason to accept the {name}"
    elif verdicts != {"consistent"}:
        whose = "A mode’s Weibull" if found.model == "modes" else "The Weibull"
        untested = "cannot be tested" if found.model == "modes" else "has too few failures to be tested"
        obstacle = f"{whose} is rejected" if "rejected" in verdicts else f"{whose} {untested}"
    elif subject.lives.entry.all():
        obstacle = "No unit was watched from new"
    elif requirement.time > FARTHEST * subject.lives.oldest:
        obstacle = f"The {found.words.time} is more than twice what the data reach"
    else:
        return (
            True,
            "Each mode’s Weibull passed its test." if found.model == "modes" else "The Weibull passed its test.",
        )
    return False, f"{obstacle}, so the distribution-free bound decides."


def _contradicting(found: Population, subject: Subject, requirement: Requirement) -> str | None:
    """A clearly better model whose very estimate misses the target, where the job has not answered for the Weibull."""
    if subject.spec.accept_model or found.assumed or found.model != "weibull":
        return None
    context = Context(subject.lives.in_service().merged, subject.confidence)
    curves = {name: for_new_units(FITTERS[name](context).curve, subject.lives) for name in found.better}
    return next(
        (name for name, curve in curves.items() if curve.hazard(np.array([requirement.time]))[0] > requirement.hazard),
        None,
    )


def _least_favourable(readings: list[_Evidence]) -> _Evidence:
    worst = min(readings, key=lambda evidence: evidence.lower)
    return replace(worst, upper=max(evidence.upper for evidence in readings))


def _by_model(basis: Basis, lives: LifeData, subject: Subject, requirement: Requirement, level: float) -> _Evidence:
    """Always from the likelihood, whatever estimator and bounds the job chose for the rest of the report."""
    working: Curve
    if basis.name == "modes":
        working, method = fit_in_series(lives), "likelihood"
    elif subject.spec.assumed_shape:
        working, method = fit_weibayes(lives.merged, subject.spec.assumed_shape).line, "weibayes"
    elif basis.name in ("weibull", "lognormal", "loglogistic") and isinstance(basis.working, Line):
        working = _line(lives.merged, basis.working)
        method = working.bounds.name if working.bounds else ""
    else:
        working = FITTERS[basis.name](Context(lives.in_service().merged, subject.confidence)).curve
        method = working.bounds.name if isinstance(working, Line) and working.bounds else "likelihood"
    return _from_curve(for_new_units(working, lives), requirement, level, method)


def _line(lives: LifeData, fitted: Line) -> Line:
    check_estimable(lives)
    top = maximise(Terms.of(lives).manageable(), fitted.family)
    if fitted.family is WEIBULL and has_exact_bounds(lives):
        return Line(WEIBULL, top.shape, top.log_scale, ConditionalBounds(top))
    few = lives.failures <= calibrated.MOST_FAILURES
    return Line(
        fitted.family,
        top.shape,
        top.log_scale,
        calibrated.CalibratedBounds(top, lives) if few else LikelihoodBounds(top),
    )


def _from_curve(curve: Curve, requirement: Requirement, level: float, method: str) -> _Evidence:
    if requirement.b_life is None:
        at = np.array([requirement.time])
        figures = np.exp(
            -np.array([curve.hazard(at), curve.hazard_bound(at, level), curve.hazard_bound(at, 1 - level)])
        )
    else:
        at = np.array([requirement.hazard])
        figures = np.array([curve.life(at), curve.life_bound(at, 1 - level), curve.life_bound(at, level)])
    return _Evidence(method, *figures[:, 0].tolist())


def _by_counting(lives: LifeData, requirement: Requirement, level: float) -> _Evidence:
    lives, wanted = lives.merged, math.exp(-requirement.hazard)
    if requirement.b_life is None:
        tally = Tally.of(lives, requirement.time)
        all_known = tally.survived + tally.failed == tally.units
        return _Evidence(
            "distribution-free",
            tally.survived / tally.units if all_known else math.nan,
            tally.lower(level),
            tally.upper(level),
        )
    # Both bounds on R fall in steps, at the ages in the data. A failure's step comes just before its age.
    ages = np.unique(np.concatenate([lives.start, lives.last_seen, lives.start[lives.failed] * (1 - 1e-9), [0]]))
    shown = bisect.bisect(ages, False, key=lambda age: Tally.of(lives, age).lower(level) < wanted)
    allowed = bisect.bisect(ages, False, key=lambda age: Tally.of(lives, age).upper(level) < wanted)
    return _Evidence(
        "distribution-free",
        math.nan,
        float(ages[max(shown - 1, 0)]),
        float(ages[allowed]) if allowed < ages.size else math.inf,
    )


def _to_settle(
    found: Population,
    subject: Subject,
    requirement: Requirement,
    evidence: _Evidence,
    level: float,
    readings: list[LifeData],
) -> str:
    words, lives, shape = found.words, subject.lives, subject.spec.assumed_shape
    more = None
    if evidence.method == "distribution-free":
        tally = min((Tally.of(reading, requirement.time) for reading in readings), key=lambda tally: tally.lower(level))
        needed = units_needed(requirement.hazard, level, tally.failed_or_doubtful)
        more = needed and needed - tally.survived - tally.failed_or_doubtful
    elif shape and not (lives.has_intervals or lives.dead_on_arrival):
        have = exp(log_exposure(lives, shape) - shape * math.log(requirement.time))
        more = math.ceil(special.gammaincinv(lives.failures + 1, level) / requirement.hazard - have)
    if more:
        return (
            f"{counted(max(more, 1), 'more unit')} surviving to {words.at(requirement.time)}, "
            "with no further failure, would show it."
        )
    if found.one_sided or not math.isfinite(evidence.value):
        return "With no estimate, these data cannot say how much more testing would settle it."
    # Bounds close in on the estimate as the square root of the number of units.
    with np.errstate(all="ignore"):
        figures = np.log([evidence.value, evidence.lower, evidence.upper, requirement.target])
        value, lower, upper, target = figures if requirement.b_life else -np.log(-figures)
        factor = ((value - (lower if value >= target else upper)) / (value - target)) ** 2
    if not factor < 100:
        return (
            "The estimate is too near the target, or too loosely bound, for any likely amount of testing to settle it."
        )
    units = number(math.ceil(factor * lives.units) + 1, 2)
    if value >= target:
        return f"If the estimate holds, about {units} units in all, tested as these were, would show it."
    return f"The estimate misses the target. If it holds, about {units} units in all would show that it is not met."
