"""The total sample size that would demonstrate a requirement, if further units behaved as the estimate says.

The methods are the project's own. `benchmarks/sample_size.py` measures the chance of a pass that they really give.
"""

import math

import numpy as np
from scipy import special

from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.verdict_bounds import NONPARAMETRIC, Bounded, from_curve
from reportgen.stats.base import Array

_MOST_TIMES_AS_MANY = 100
_DEVIATES = np.array([0.25, 0.75, 1.5, 2.5, 4.0])


def units_in_all(obstacles: Obstacles, bounded: Bounded, chance: float = 0.5) -> int:
    """Return the total sample size that has this chance of demonstrating the requirement.

    The target lies r normal deviates below the estimate, and r grows with the square root of the sample size. A pass
    needs z + δ deviates, where z is that of the confidence level, and δ is the small-sample correction of the bound,
    which shrinks with the same square root. For k times the present sample, r √k = z + z(chance) + δ / √k is solved.
    The result is 0 if an even chance would take 100 times the present sample or more.
    """
    confidence = float(special.ndtri(obstacles.level))
    to_the_target, to_the_bound = _deviates(obstacles, bounded) or (0.0, 0.0)
    if not 0 < to_the_target < to_the_bound:
        return 0

    def times_as_many(needed: float) -> float:
        """Return k for a pass that needs this many deviates, apart from the correction."""
        correction = max(to_the_bound - confidence, 0)
        return ((needed + math.sqrt(needed**2 + 4 * to_the_target * correction)) / (2 * to_the_target)) ** 2

    if times_as_many(confidence) >= _MOST_TIMES_AS_MANY:
        return 0
    return math.ceil(times_as_many(confidence + float(special.ndtri(chance))) * obstacles.sample.lives.units) + 1


def _deviates(obstacles: Obstacles, bounded: Bounded) -> tuple[float, float] | None:
    """Return how many normal deviates the target and the deciding bound lie below the estimate, or None if unknown.

    Where a model decides, they are signed roots of its likelihood ratio, which scale exactly with the sample size.
    Otherwise the deviate is taken to be proportional to the distance from the estimate.
    """
    requirement, model = obstacles.requirement, obstacles.evidence.model
    values = [bounded.value, requirement.target, bounded.lower]
    are_reliabilities = bool(requirement.reliability)
    if bounded.method == NONPARAMETRIC and not requirement.mean_life:
        lower = obstacles.sample.observed.lower(requirement.time, obstacles.level)
        values = [reliability_at_the_requirement(obstacles), math.exp(-requirement.hazard), lower]
        are_reliabilities = True
    value, target, lower = _scaled(values, are_reliabilities).tolist()
    if not (math.isfinite(value - lower) and value > target > lower):
        return None
    if bounded.method != NONPARAMETRIC and model and model.region and model.has_estimate:
        curve = model.at_likeliest().curve
        bounds = [from_curve(curve, requirement, level).lower for level in special.ndtr(_DEVIATES).tolist()]
        distances = np.append(0, value - _scaled(bounds, are_reliabilities))
        if np.isfinite(distances).all() and (np.diff(distances) > 0).all():
            near, far = np.interp([value - target, value - lower], distances, np.append(0, _DEVIATES)).tolist()
            return near, far
    confidence = float(special.ndtri(obstacles.level))
    return confidence * (value - target) / (value - lower), confidence


def _scaled(values: list[float], are_reliabilities: bool) -> Array:
    """Return reliabilities as −ln(−ln R), or lives as logarithms, on which scales their errors are nearly normal."""
    with np.errstate(all="ignore"):
        return np.asarray(-np.log(-np.log(values)) if are_reliabilities else np.log(values))


def reliability_at_the_requirement(obstacles: Obstacles) -> float:
    """Return the reliability at the requirement's time by the trusted model, else nonparametrically, else NaN."""
    model = obstacles.evidence.trusted_model
    time = obstacles.requirement.time
    if model:
        return math.exp(-model.curve.hazard(np.array([time]))[0])
    observed = obstacles.sample.observed.value(time)
    return math.nan if observed is None else observed
