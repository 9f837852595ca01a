"""Reliability at a time, and B-lives, read off the model in use."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.stats.base import B10_HAZARD, Estimate
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.curve import as_reliability, as_unreliability
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.models.weibayes import fit_weibayes
from reportgen.stats.numerics.round_numbers import round_numbers, round_numbers_by_ratio

_SHAPES_TO_TRY = (1.0, 1.5, 2.0, 3.0, 4.0)


@dataclass(frozen=True)
class DistributionFree:
    """A lower bound on reliability with no model, and the units that reached the time or failed before it."""

    lower: float
    units: int
    failures: int


@dataclass(frozen=True)
class AtTime:
    time: float
    reliability: Estimate
    unreliability: Estimate
    exponential: float | None
    extrapolated: bool
    distribution_free: DistributionFree | None
    observed: Estimate | None
    exponential_unreliability: float | None = field(repr=False)


@dataclass(frozen=True)
class BLife:
    percent: float
    life: Estimate
    extrapolated: bool


@dataclass(frozen=True)
class IfShape:
    """One-sided lower bounds under a shape that the reader might assume."""

    shape: float
    scale: float
    b10: float


def span(evidence: Evidence) -> tuple[float, float]:
    """From the first failure to the oldest unit, or across most of a given model's lives. It needs an estimate."""
    if evidence.sample:
        low, high = float(evidence.sample.lives.in_service().end.min()), evidence.sample.lives.oldest
    else:
        assert evidence.weibull.fit is not None
        low, high = np.clip(evidence.weibull.fit.weibull.quantile([0.005, 0.99]), 1e-100, 1e100)
    return min(low, high * 0.999) if low < high else high / 2, high


def _round_times(evidence: Evidence) -> list[float]:
    if evidence.one_sided:
        oldest = evidence.sample.lives.oldest if evidence.sample else 0
        return round_numbers(oldest / 5, oldest, 5) if oldest else []
    low, high = span(evidence)
    return (round_numbers if high < 20 * low else round_numbers_by_ratio)(low, high, 9)


def reliability_table(questions: Questions, evidence: Evidence) -> dict[float, AtTime]:
    """At the times asked for, and at round ones across the data.

    They are worked out together, because where a bound takes a search, the search at one time can find a wider bound
    for another. With an assumed shape, or no estimate, each time also gets its distribution-free bound.
    """
    times = list(dict.fromkeys([*questions.times, *_round_times(evidence)]))
    model, mean, confidence = evidence.model, evidence.exponential_mean, questions.confidence
    hazards = model.hazards(times, confidence).T if model else np.full((len(times), 3), np.nan)
    level, rows = confidence if evidence.one_sided else (1 + confidence) / 2, {}
    observed = evidence.sample.observed if evidence.sample else None
    for time, (value, lower, upper) in zip(times, hazards, strict=True):
        free = None
        if observed and (evidence.one_sided or evidence.weibull.assumed):
            failed = observed.failed_or_doubtful(time)
            free = DistributionFree(observed.lower(time, level), observed.survived(time) + failed, failed)
            upper = upper if model or not free.lower else -math.log(free.lower)
        hazard = np.array([value, np.nan if evidence.one_sided else lower, upper])
        rows[time] = AtTime(
            time=time,
            reliability=as_reliability(hazard),
            unreliability=as_unreliability(hazard),
            exponential=math.exp(-time / mean) if mean else None,
            extrapolated=evidence.is_beyond(time),
            distribution_free=free,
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
    """Empty where there is no model."""
    if evidence.model is None:
        return {}
    percents = list(dict.fromkeys(percents))
    return {
        percent: BLife(percent, life, evidence.is_beyond(life.lower if evidence.one_sided else life.value))
        for percent, life in zip(percents, evidence.model.b_lives(percents, confidence), strict=True)
    }


def under_each_model(times: Sequence[float], evidence: Evidence) -> dict[str, list[float]]:
    """Reliability at these times, by each candidate's name."""
    return {
        candidate.name: np.exp(-candidate.model.curve.hazard(np.array(times))).tolist()
        for candidate in evidence.candidates
    }


def if_shapes_were_assumed(evidence: Evidence, confidence: float) -> tuple[IfShape, ...]:
    """What Weibayes would give, where there is no model."""
    if evidence.model or evidence.sample is None:
        return ()
    try:
        fits = [fit_weibayes(LineFit.of(evidence.sample.lives, shape)) for shape in _SHAPES_TO_TRY]
    except NoFit:
        return ()
    scale, b10, level = np.ones(1), np.array([B10_HAZARD]), min(1 - confidence, 0.499999)
    return tuple(
        IfShape(fit.line.shape, fit.line.life_bound(scale, level)[0], fit.curve.life_bound(b10, level)[0])
        for fit in fits
    )
