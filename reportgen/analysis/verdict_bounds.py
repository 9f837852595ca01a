"""The one-sided bounds that a requirement is judged on: from a model, or by counting units."""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.job.decisions import Requirement
from reportgen.stats.curve import Curve
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.nonparametric import Tally
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.life_model import LifeModel

BY_COUNTING = "distribution-free"


@dataclass(frozen=True)
class Bounded:
    """An estimate and its one-sided bounds, in the requirement's own terms: a reliability, or a life."""

    method: str
    value: float
    lower: float
    upper: float


def by_model(model: LifeModel, requirement: Requirement, level: float) -> Bounded:
    """Raises NoFit where some variant of the sample has no fit."""
    return _least_favourable([_from_curve(curve, requirement, level) for curve in model.verdict_curves])


def by_counting(sample: Sample, requirement: Requirement, level: float) -> Bounded:
    return _least_favourable([_from_tally(variant.lives, requirement, level) for variant in sample.variants])


def _least_favourable(readings: list[Bounded]) -> Bounded:
    worst = min(readings, key=lambda bounded: bounded.lower)
    return replace(worst, upper=max(bounded.upper for bounded in readings))


def _from_curve(curve: Curve, requirement: Requirement, level: float) -> Bounded:
    if requirement.b_life is None:
        at = np.array([requirement.time])
        figures = np.exp(
            -np.array([curve.hazard(at), curve.hazard_bound(at, level), curve.hazard_bound(at, 1 - level)])
        )
    else:
        at = np.array([requirement.hazard])
        figures = np.array([curve.life(at), curve.life_bound(at, 1 - level), curve.life_bound(at, level)])
    return Bounded(curve.bounds_name, *figures[:, 0].tolist())


def _from_tally(lives: LifeData, requirement: Requirement, level: float) -> Bounded:
    wanted = math.exp(-requirement.hazard)
    if requirement.b_life is None:
        tally = Tally.of(lives, requirement.time)
        all_known = tally.survived + tally.failed == tally.units
        return Bounded(
            BY_COUNTING,
            tally.survived / tally.units if all_known else math.nan,
            tally.lower(level),
            tally.upper(level),
        )
    # Both bounds on R fall in steps, at the ages in the data. A failure's step comes just before its age.
    ages = np.unique(np.concatenate([lives.start, lives.last_seen, lives.start[lives.failed] * (1 - 1e-9), [0]]))
    shown = bisect.bisect(ages, False, key=lambda age: Tally.of(lives, age).lower(level) < wanted)
    allowed = bisect.bisect(ages, False, key=lambda age: Tally.of(lives, age).upper(level) < wanted)
    return Bounded(
        BY_COUNTING,
        math.nan,
        float(ages[max(shown - 1, 0)]),
        float(ages[allowed]) if allowed < ages.size else math.inf,
    )
