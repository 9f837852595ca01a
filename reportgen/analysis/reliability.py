"""Reliability at a time, and B-lives, read off the model in use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.stats.base import ABOVE_A_HALF, B10_HAZARD, Estimate
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.curve import as_reliability, as_unreliability
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.models.weibayes import fit_weibayes
from reportgen.stats.numerics.round_numbers import round_numbers, round_numbers_by_ratio

_SHAPES_TO_TRY = (1.0, 1.5, 2.0, 3.0, 4.0)


@dataclass(frozen=True)
class DistributionFree:
    """A nonparametric lower bound on reliability, with the units that reached the time or failed before it."""

    lower: float
    units: int
    failures: int


@dataclass(frozen=True)
class AtTime:
    """The reliability at one time, by the model in use.

    `observed` is the nonparametric estimate, and `exponential` is the reliability at a constant failure rate.
    """

    time: float
    reliability: Estimate
    unreliability: Estimate
    exponential: float | None
    extrapolated: bool
    distribution_free: DistributionFree | None
    observed: Estimate | None
    exponential_unreliability: float | None


@dataclass(frozen=True)
class BLife:
    """The age by which `percent` of the units fail, with its confidence interval."""

    percent: float
    life: Estimate
    extrapolated: bool


@dataclass(frozen=True)
class IfShape:
    """The one-sided lower bounds on the characteristic life and on B10, under a shape that a reader might assume."""

    shape: float
    scale: float
    b10: float


def span(evidence: Evidence) -> tuple[float, float]:
    """Return the range of ages to show: from the first failure to the longest observed time.

    For a Weibull that the job gives with no data, the range runs from 0.5% to 99% failed. A range of no width starts at
    half its end instead. The evidence must have a point estimate.
    """
    if evidence.sample:
        low, high = float(evidence.sample.lives.in_service().end.min()), evidence.sample.lives.oldest
    elif evidence.oldest:  # The study's own model has data, but no sample of lives.
        low, high = evidence.oldest / 10, evidence.oldest
    else:
        assert evidence.weibull.fit is not None
        low, high = np.clip(evidence.weibull.fit.weibull.quantile([0.005, 0.99]), 1e-100, 1e100)
    return min(low, high * 0.999) if low < high else high / 2, high


def _round_times(evidence: Evidence) -> list[float]:
    """Return round times across the data for the reliability table, spaced by ratio if the data span 20-fold."""
    if evidence.has_only_lower_bounds:
        oldest = evidence.sample.lives.oldest if evidence.sample else 0
        return round_numbers(oldest / 5, oldest, 5) if oldest else []
    low, high = span(evidence)
    return (round_numbers if high < 20 * low else round_numbers_by_ratio)(low, high, 9)


def reliability_table(questions: Questions, evidence: Evidence) -> dict[float, AtTime]:
    """Return the reliability at the job's times and at round times across the data, by time.

    All times are computed together, because where a bound takes a search, the search at one time can find a wider bound
    for another. With an assumed shape, or no estimate, each time also gets its nonparametric lower bound.

    With no point estimate (`has_only_lower_bounds`), the bound is one-sided at the job's confidence. Otherwise the
    intervals are two-sided.
    """
    times = list(dict.fromkeys([*questions.times, *_round_times(evidence)]))
    model = evidence.model
    mean = evidence.exponential_mean
    confidence = questions.confidence
    hazards = model.hazards(times, confidence).T if model else np.full((len(times), 3), np.nan)
    level = evidence.level_of_bounds(confidence)
    rows = {}
    observed = evidence.sample.observed if evidence.sample else None
    for time, (value, lower, upper) in zip(times, hazards, strict=True):
        distribution_free = None
        if observed and (evidence.has_only_lower_bounds or evidence.weibull.assumed):
            failed = observed.failed_or_doubtful(time)
            distribution_free = DistributionFree(observed.lower(time, level), observed.survived(time) + failed, failed)
            upper = upper if model or not distribution_free.lower else -math.log(distribution_free.lower)
        hazard = np.array([value, np.nan if evidence.has_only_lower_bounds else lower, upper])
        rows[time] = AtTime(
            time=time,
            reliability=as_reliability(hazard),
            unreliability=as_unreliability(hazard),
            exponential=math.exp(-time / mean) if mean else None,
            extrapolated=evidence.is_beyond(time),
            distribution_free=distribution_free,
            observed=observed.estimate(time, level) if observed else None,
            exponential_unreliability=-math.expm1(-time / mean) if mean else None,
        )
    return rows


def doubts_of_disagreement(rows: Sequence[AtTime]) -> list[Doubt]:
    """Return a doubt where the confidence intervals of the model and of the nonparametric estimate do not overlap.

    It names the first such time among those that the job asks about.
    """
    for row in rows:
        fitted, observed = row.reliability, row.observed
        if observed is None or fitted.lower is None or fitted.upper is None:
            continue
        if (observed.upper or 0) < fitted.lower or fitted.upper < (observed.lower or 0):
            return [Doubt.of("observed-disagrees", time=row.time, fitted=fitted, observed=observed)]
    return []


def lives_at(percents: Sequence[float], evidence: Evidence, confidence: float) -> dict[float, BLife]:
    """Return the B-life at each of these percents failed, by percent. The result is empty if there is no model."""
    if evidence.model is None:
        return {}
    percents = list(dict.fromkeys(percents))
    return {
        percent: BLife(percent, life, evidence.is_beyond(life.lower if evidence.has_only_lower_bounds else life.value))
        for percent, life in zip(percents, evidence.model.b_lives(percents, confidence), strict=True)
    }


def under_each_model(times: Sequence[float], evidence: Evidence) -> dict[str, list[float]]:
    """Return the reliability at these times under each candidate model, by the model's name."""
    return {
        candidate.name: np.exp(-candidate.model.curve.hazard(np.array(times))).tolist()
        for candidate in evidence.candidates
    }


def if_shapes_were_assumed(evidence: Evidence, confidence: float) -> tuple[IfShape, ...]:
    """Return the lower bounds that Weibayes would give under several usual shapes, for a sample with no model.

    The result is empty if there is a model, or if Weibayes cannot be applied either.
    """
    if evidence.model or evidence.sample is None:
        return ()
    try:
        fits = [fit_weibayes(LineFit.of(evidence.sample.lives, shape)) for shape in _SHAPES_TO_TRY]
    except NoFit:
        return ()
    scale = np.ones(1)
    b10 = np.array([B10_HAZARD])
    level = 1 - max(confidence, ABOVE_A_HALF)
    return tuple(
        IfShape(fit.line.shape, fit.line.life_bound(scale, level)[0], fit.curve.life_bound(b10, level)[0])
        for fit in fits
    )
