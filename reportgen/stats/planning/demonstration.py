"""Reliability demonstration tests: how many units, tested for how long, demonstrate a reliability at a confidence.

A test of n units that allows f failures demonstrates the reliability R at its end with the one-sided confidence C,
where 1 − C is the binomial probability of at most f failures. With f = 0 this is the success-run formula 1 − C = R^n.
An assumed Weibull shape converts between test time and mission time (the parametric binomial method). Source:
ReliaSoft's Reliability HotWire 165, "Understanding the Effect of the Beta Parameter on Demonstration Testing".
"""

import math
from dataclasses import dataclass

from scipy import special

from reportgen.stats.base import exp
from reportgen.stats.numerics.beta import beta_quantile
from reportgen.stats.numerics.roots import least_whole_number

MOST_UNITS = 10**15


def _demonstrated_hazard(units: int, failures: int, confidence: float) -> float:
    """Return the upper confidence bound on the cumulative hazard that a passed test demonstrates."""
    failed = float(beta_quantile(failures + 1, units - failures, confidence))
    return -math.log1p(-failed) if failed < 1 else math.inf


def units_needed(hazard: float, confidence: float, failures: int = 0) -> int | None:
    """Return the fewest units that demonstrate a cumulative hazard, −ln R, of at most `hazard` at the end of the test.

    The test passes with at most `failures` failures, and `confidence` is one-sided. The result is None if it would take
    more than 10^15 units.
    """
    low, high = failures, MOST_UNITS
    if _demonstrated_hazard(high, failures, confidence) > hazard:
        return None
    return least_whole_number(
        lambda units: _demonstrated_hazard(units, failures, confidence) <= hazard * (1 + 1e-12), low, high
    )


def time_needed(hazard: float, confidence: float, failures: int, units: int, shape: float) -> float:
    """Return the test time that demonstrates a reliability, as a multiple of the mission time.

    `hazard` is the required −ln R at the mission time, and `confidence` is one-sided. The test has `units` units, and
    passes with at most `failures` failures. `shape` is the assumed Weibull shape.
    """
    return exp(math.log(_demonstrated_hazard(units, failures, confidence) / hazard) / shape)


def exposure_needed(mtbf: float, confidence: float, failures: int) -> float:
    """Return the total time on test that demonstrates an MTBF at a constant failure rate, with so many failures.

    That is MTBF × χ²(confidence; 2r + 2) / 2, for a test that ends at a fixed time with r failures.
    """
    return mtbf * float(special.gammaincinv(failures + 1, confidence))


@dataclass(frozen=True)
class Plan:
    """A demonstration test. It passes if at most `failures` of `units` fail within `test_time`.

    `at` is the mission time at which `reliability` is to be demonstrated, and `shape` is the assumed Weibull shape.

    `confidence` is one-sided. One unit of test time is worth `acceleration_factor` units in use. Without `at` and
    `shape`, the test is taken to last one mission.
    """

    reliability: float
    confidence: float
    at: float | None
    shape: float | None
    failures: int
    units: int
    test_time: float | None
    acceleration_factor: float = 1.0

    def chance_of_passing(self, true_reliability: float) -> float:
        """Return the probability that a product with this reliability at the mission time passes the test."""
        stretch = _stretch(self.test_time and self.test_time * self.acceleration_factor, self.at, self.shape)
        surviving = math.exp(math.log(true_reliability) * stretch)
        return float(special.betainc(self.units - self.failures, self.failures + 1, surviving))


def _stretch(time: float | None, at: float | None, shape: float | None) -> float:
    """Return (time / at)^shape, the cumulative hazard at this time in use as a multiple of that at the mission time."""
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
    """Return the plan of a test that demonstrates `reliability` at the mission time `at`, or None if none is feasible.

    `confidence` is one-sided, and the test passes with at most `failures` failures. Give `units` to find the test time,
    or `test_time` (by default one mission) to find the units. Trading one for the other needs `at` and the assumed
    Weibull `shape`. Without both, `units` is ignored, and the result has the units for a test of one mission. `factor`
    is the acceleration factor: one unit of test time is worth that many in use.
    """
    hazard = -math.log(reliability)
    if units and at and shape:
        test_time = at / factor * time_needed(hazard, confidence, failures, units, shape)
    else:
        units = units_needed(hazard * _stretch(test_time and test_time * factor, at, shape), confidence, failures)
        test_time = test_time or (at and at / factor)
    if units is None or test_time in (0, math.inf):
        return None
    return Plan(reliability, confidence, at, shape, failures, units, test_time, factor)
