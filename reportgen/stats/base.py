"""The small types that all of the statistics share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

SEED = 1951
"""Every simulation starts from this seed, so the same data always give the same answers."""

SIGNIFICANCE = 0.05
"""The significance level (false alarm rate) of every statistical test that leads to a verdict."""
ABOVE_A_HALF = 0.5 + 1e-9
"""A one-sided level must exceed a half, so that the lower bound stays below the upper one."""
CERTAIN_FAILURE = 1e6
"""A cumulative hazard is capped here, where no unit is left, so that it cannot overflow."""
B10_HAZARD = -math.log(0.9)
"""The cumulative hazard at the B10 life, when 10% of units have failed."""


@dataclass(frozen=True)
class Estimate:
    """A point estimate with its confidence bounds. Any of the three is None if the data do not determine it."""

    value: float | None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Parameter(Estimate):
    """The estimate of a model's parameter, with its standard error."""

    se: float | None = None


def sum_of_independent(parts: Sequence[Estimate]) -> Estimate:
    """Return the sum of independent estimates that have both limits. The distances to the limits add in quadrature."""
    value, lower, upper = np.array([[part.value, part.lower, part.upper] for part in parts], dtype=float).T
    total = float(value.sum())
    return Estimate(total, total - math.hypot(*(value - lower)), total + math.hypot(*(upper - value)))


def finite(value: float) -> float | None:
    """Return the value as a float, or None if it is infinite or NaN."""
    return float(value) if math.isfinite(value) else None


def exp(value: float) -> float:
    """Return e to the power of `value`, or infinity where `math.exp` would overflow."""
    return math.inf if value > 709.78 else math.exp(value)


def as_one_of(tests: float, p_value: float) -> float:
    """Return a p-value adjusted for so many tests by Šidák's rule, which is 1 − (1 − p)^tests."""
    return -math.expm1(tests * math.log1p(-p_value)) if p_value < 1 else 1.0
