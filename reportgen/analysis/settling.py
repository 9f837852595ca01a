"""What more testing would settle a requirement that is not shown."""

import bisect
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.analysis.verdict_bounds import BY_COUNTING, Bounded
from reportgen.job.decisions import Requirement
from reportgen.stats.base import exp
from reportgen.stats.bounds.known_shape import log_exposure
from reportgen.stats.data.sample import Sample

_MOST_TIMES_AS_MANY = 100


@dataclass(frozen=True)
class ToSettle:
    """`code` is more-survivors, would-show or would-refute, each with its `units`; or no-estimate, or too-near."""

    code: str
    units: int = 0


def to_settle(
    sample: Sample,
    requirement: Requirement,
    bounded: Bounded,
    level: float,
    assumed_shape: float | None,
    has_estimate: bool,
) -> ToSettle:
    if more := _more_survivors(sample, requirement, bounded, level, assumed_shape):
        return ToSettle("more-survivors", max(more, 1))
    if not (has_estimate and math.isfinite(bounded.value)):
        return ToSettle("no-estimate")
    # Bounds close in on the estimate as the square root of the number of units.
    with np.errstate(all="ignore"):
        figures = np.log([bounded.value, bounded.lower, bounded.upper, requirement.target])
        value, lower, upper, target = -np.log(-figures) if requirement.reliability else figures
        factor = ((value - (lower if value >= target else upper)) / (value - target)) ** 2
    if not factor < _MOST_TIMES_AS_MANY:
        return ToSettle("too-near")
    return ToSettle("would-show" if value >= target else "would-refute", math.ceil(factor * sample.lives.units) + 1)


def _more_survivors(
    sample: Sample, requirement: Requirement, bounded: Bounded, level: float, shape: float | None
) -> int | None:
    """How many further units must reach the time with no failure, where the bound can tell."""
    lives = sample.lives
    if requirement.mean_life:
        return None
    if bounded.method == BY_COUNTING:
        wanted, each = math.exp(-requirement.hazard), [reading.observed for _, reading in sample.readings]

        def is_enough(more: int) -> bool:
            return all(observed.lower(requirement.time, level, more) >= wanted for observed in each)

        most = next((most for most in (100**power for power in range(1, 7)) if is_enough(most)), None)
        return None if most is None else bisect.bisect(range(most), False, key=is_enough)
    if shape and not (lives.has_intervals or lives.dead_on_arrival):
        have = exp(log_exposure(lives, shape) - shape * math.log(requirement.time))
        return math.ceil(float(special.gammaincinv(lives.failures + 1, level)) / requirement.hazard - have)
    return None
