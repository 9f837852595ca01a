"""Reading the answers off a model: reliability at the job's times, B-lives, and the curves to draw."""

import contextlib
import math

import numpy as np

from reportgen.analysis import plots
from reportgen.analysis.results import AtTime, BLife, Distribution, DistributionFree, IfShape, Population
from reportgen.analysis.subject import Basis, Subject
from reportgen.formatting import round_numbers, round_numbers_by_ratio
from reportgen.job.model import Dataset
from reportgen.stats.base import FitError
from reportgen.stats.curve import as_reliability, as_unreliability
from reportgen.stats.fit import Fit
from reportgen.stats.lifedata import LifeData
from reportgen.stats.nonparametric import Tally
from reportgen.stats.weibayes import fit_weibayes

_SHAPES_TO_TRY = (1.0, 1.5, 2.0, 3.0, 4.0)


def from_model(
    found: Population,
    basis: Basis,
    spec: Dataset,
    confidence: float,
    low: float,
    high: float,
    lives: LifeData | None = None,
) -> None:
    """`low` and `high` span the lives."""
    if fit := found.fit:
        weibull = fit.weibull
        moments = (weibull.mean, weibull.median, weibull.mode, weibull.variance, weibull.sd, weibull.skewness)
        found.distribution = Distribution(*moments, _regime(fit))
    asked = [*spec.mission_times, *spec.warranty_times]
    low = min(low, high * 0.999) if low < high else high / 2
    rounds = (round_numbers if high < 20 * low else round_numbers_by_ratio)(low, high, 9)
    _answers(found, basis, spec, confidence, rounds, lives if found.assumed else None)

    times = plots.paper_times(low, high, asked)
    found.plots.paper = plots.Band.of(basis.working, times, confidence)
    found.plots.fine_times = np.geomspace(times[0], times[-1], 120)
    found.plots.basis = basis.working.hazard(found.plots.fine_times)
    high = max([high, *(time for time in asked if time < 3 * high)]) * 1.001
    found.plots.curve = plots.Band.of(basis.curve, plots.linear_times(low, high, 36), confidence)
    if fit and basis.name == "weibull" and found.exponential_mean and math.isfinite(found.exponential_mean):
        found.plots.shapes = plots.shapes(fit.weibull, found.exponential_mean, low, high)


def from_bounds(found: Population, basis: Basis | None, subject: Subject) -> None:
    """With no estimate: Weibayes' lower bounds where a shape is assumed, and the binomial ones in any case."""
    lives, confidence = subject.lives, subject.confidence
    found.one_sided = True
    rounds = round_numbers(lives.oldest / 5, lives.oldest, 5) if lives.oldest else []
    _answers(found, basis, subject.spec, confidence, rounds, lives)
    with contextlib.suppress(FitError):
        for shape in _SHAPES_TO_TRY if basis is None else ():
            line = fit_weibayes(lives, shape).line
            scale, b10 = line.life_bound(np.array([1, -math.log(0.9)]), min(1 - confidence, 0.499999))
            found.if_shapes.append(IfShape(shape, scale, b10))


def _regime(fit: Fit) -> str:
    shape = fit.line.shape
    if fit.shape.lower is None:
        return "early-failures" if shape < 1 else "wear-out" if shape > 1 else "random"
    if fit.shape.lower > 1:
        return "wear-out"
    return "early-failures" if (fit.shape.upper or math.inf) < 1 else "cannot-tell"


def _answers(
    found: Population,
    basis: Basis | None,
    spec: Dataset,
    confidence: float,
    rounds: list[float],
    lives: LifeData | None,
) -> None:
    """With `lives`, each time also gets its distribution-free bound."""
    asked = [*spec.mission_times, *spec.warranty_times]
    times = list(dict.fromkeys([*asked, *rounds]))
    hazards = basis.curve.hazards(times, confidence).T if basis else np.full((len(times), 3), np.nan)
    level, mean, at = confidence if found.one_sided else (1 + confidence) / 2, found.exponential_mean, {}
    for time, hazard in zip(times, hazards, strict=True):
        free = None
        if lives:
            tally = Tally.of(lives, time)
            free = DistributionFree(
                tally.lower(level), tally.survived + tally.failed_or_doubtful, tally.failed_or_doubtful
            )
            hazard[2] = hazard[2] if basis or not free.lower else -math.log(free.lower)
        if found.one_sided:
            hazard[1] = np.nan
        exponential = (math.exp(-time / mean), -math.expm1(-time / mean)) if mean else (None, None)
        at[time] = AtTime(
            time,
            as_reliability(hazard),
            as_unreliability(hazard),
            exponential[0],
            _beyond(found, time),
            free,
            exponential[1],
        )
    found.missions, found.warranties = ([at[time] for time in own] for own in (spec.mission_times, spec.warranty_times))
    found.round_times = [at[time] for time in rounds if time not in asked]
    found.contrast = found.missions or found.warranties or found.round_times[1::3]
    if basis:
        percents = list(dict.fromkeys([*spec.b_lives, 10]))
        life = dict(zip(percents, basis.curve.b_lives(percents, confidence), strict=True))
        found.b10 = life[10]
        found.b_lives = [
            BLife(p, life[p], _beyond(found, life[p].lower if found.one_sided else life[p].value)) for p in spec.b_lives
        ]


def _beyond(found: Population, time: float | None) -> bool:
    return found.oldest is not None and (time is None or time > found.oldest)
