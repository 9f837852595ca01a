"""Demonstration tests: how many units, for how long, to show a reliability at a confidence."""

import math
from dataclasses import dataclass

from scipy import special

from reportgen.stats.base import exp

MOST_UNITS = 10**15


def _shown(units: int, failures: int, confidence: float) -> float:
    """The cumulative hazard that a passed test shows the truth to be below."""
    failed = float(special.betaincinv(failures + 1, units - failures, confidence))
    return -math.log1p(-failed) if failed < 1 else math.inf


def units_needed(hazard: float, confidence: float, failures: int = 0) -> int | None:
    """The fewest units that show the cumulative hazard at the end of the test to be below `hazard`, if no more than
    `failures` of them fail. None where that is more than could ever be built."""
    low, high = failures, MOST_UNITS
    if _shown(high, failures, confidence) > hazard:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if _shown(middle, failures, confidence) <= hazard * (1 + 1e-12) else (middle, high)
    return high


def time_needed(hazard: float, confidence: float, failures: int, units: int, shape: float) -> float:
    """How long these units must run, as a multiple of the time at which the cumulative hazard must be below
    `hazard`."""
    return exp(math.log(_shown(units, failures, confidence) / hazard) / shape)


@dataclass(frozen=True)
class Plan:
    reliability: float
    confidence: float
    at: float | None
    shape: float | None
    failures: int
    units: int
    test_time: float | None


def plan_test(
    reliability: float,
    confidence: float,
    at: float | None,
    shape: float | None,
    failures: int,
    test_time: float | None,
    units: int | None,
) -> Plan | None:
    """Give `units` to find the time, or `test_time` (by default the mission) to find the units. Trading one for the
    other needs `at` and `shape`. None where no test that could be run would do."""
    hazard = -math.log(reliability)
    if units and at and shape:
        test_time = at * time_needed(hazard, confidence, failures, units, shape)
    else:
        stretch = exp(shape * math.log(test_time / at)) if test_time and at and shape else 1.0
        units, test_time = units_needed(hazard * stretch, confidence, failures), test_time or at
    if units is None or test_time in (0, math.inf):
        return None
    return Plan(reliability, confidence, at, shape, failures, units, test_time)
