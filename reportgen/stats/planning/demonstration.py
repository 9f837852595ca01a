"""Demonstration tests: how many units, for how long, to show a reliability at a confidence."""

import math
from dataclasses import dataclass

from scipy import special

from reportgen.stats.base import exp
from reportgen.stats.numerics.beta import beta_quantile
from reportgen.stats.numerics.roots import least_whole_number

MOST_UNITS = 10**15


def _shown(units: int, failures: int, confidence: float) -> float:
    """The cumulative hazard that a passed test shows the truth to be below."""
    failed = float(beta_quantile(failures + 1, units - failures, confidence))
    return -math.log1p(-failed) if failed < 1 else math.inf


def units_needed(hazard: float, confidence: float, failures: int = 0) -> int | None:
    """The fewest units that show the cumulative hazard at the end of the test to be below `hazard`, if no more than
    `failures` of them fail. None where that is more than could ever be built."""
    low, high = failures, MOST_UNITS
    if _shown(high, failures, confidence) > hazard:
        return None
    return least_whole_number(lambda units: _shown(units, failures, confidence) <= hazard * (1 + 1e-12), low, high)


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
    acceleration_factor: float = 1.0

    def chance_of_passing(self, true_reliability: float) -> float:
        """For a product that has this reliability at the mission time."""
        stretch = _stretch(self.test_time and self.test_time * self.acceleration_factor, self.at, self.shape)
        surviving = math.exp(math.log(true_reliability) * stretch)
        return float(special.betainc(self.units - self.failures, self.failures + 1, surviving))


def _stretch(time: float | None, at: float | None, shape: float | None) -> float:
    """The cumulative hazard by this time in use, as a multiple of that at the mission time."""
    return exp(shape * math.log(time / at)) if time and at and shape else 1.0


def plan_test(
    reliability: float,
    confidence: float,
    at: float | None,
    shape: float | None,
    failures: int,
    test_time: float | None,
    units: int | None,
    factor: float = 1.0,
) -> Plan | None:
    """Give `units` to find the time, or `test_time` (by default the mission) to find the units. Trading one for the
    other needs `at` and `shape`. The test ages units `factor` times as fast as use. None where no test that
    could be run would do."""
    hazard = -math.log(reliability)
    if units and at and shape:
        test_time = at / factor * time_needed(hazard, confidence, failures, units, shape)
    else:
        units = units_needed(hazard * _stretch(test_time and test_time * factor, at, shape), confidence, failures)
        test_time = test_time or (at and at / factor)
    if units is None or test_time in (0, math.inf):
        return None
    return Plan(reliability, confidence, at, shape, failures, units, test_time, factor)
