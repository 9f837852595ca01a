"""The test of whether independent populations have the same reliability at one time.

Each population's confidence bounds on its cumulative hazard H say how far any value of H lies from its data: the bound
at the one-sided level Φ(r) lies r normal deviates away. The statistic is the least sum of squares Σ r_i(H)² over a
common H, and is referred to the chi-square distribution with k − 1 degrees of freedom for k populations. With
likelihood-ratio bounds, r² is the profile deviance, and this is the likelihood-ratio test.

Working from the bounds is this project's own method. It serves every model and the nonparametric estimate alike, and
keeps the small-sample corrections of their bounds. `benchmarks/equal_reliability.py` measures its size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve
from reportgen.stats.data.observed import Observed

_DEVIATES = np.array([0.01, 1.0, 2.0, 3.0])
"""The bounds are computed at these distances, and interpolated between them on the scale of ln H."""
_LEVELS = special.ndtr(_DEVIATES).tolist()
_STEPS = 400
"""The search for the common value takes this many steps between each pair of neighbouring bounds."""
_MOST_KNOTS = 48
"""With more bounds than this, the search first narrows to those near the best, to keep its cost linear."""


@dataclass(frozen=True, eq=False)
class NestedBounds:
    """The lower and the upper confidence bounds on ln H at one time, at each of `_DEVIATES`, from the inside out."""

    lower: Array
    upper: Array

    @classmethod
    def of_a_model(cls, curve: Curve, times: Sequence[float]) -> list[Self]:
        """Return the bounds that a fitted distribution gives at each time."""
        ages = np.array(times, dtype=float)
        lower = np.transpose([curve.hazard_bound(ages, 1 - level) for level in _LEVELS])
        upper = np.transpose([curve.hazard_bound(ages, level) for level in _LEVELS])
        return [cls._of_hazards(*bounds) for bounds in zip(lower, upper, strict=True)]

    @classmethod
    def nonparametric(cls, observed: Observed, times: Sequence[float]) -> list[Self]:
        """Return the bounds that a sample gives at each time, without assuming a distribution."""
        with np.errstate(divide="ignore"):
            return [
                cls._of_hazards(
                    -np.log([observed.upper(time, level) for level in _LEVELS]),
                    -np.log([observed.lower(time, level) for level in _LEVELS]),
                )
                for time in times
            ]

    @classmethod
    def _of_hazards(cls, lower: Array, upper: Array) -> Self:
        """Return the logarithms of these bounds on H. A missing bound sets no limit."""
        with np.errstate(divide="ignore"):
            lower = np.log(np.where(np.isnan(lower), 0.0, np.abs(lower)))
            upper = np.log(np.where(np.isnan(upper), np.inf, np.abs(upper)))
        return cls(np.minimum.accumulate(lower), np.maximum.accumulate(upper))

    def deviates(self, log_hazards: Array) -> Array:
        """Return the distance of each value of ln H from the data, in normal deviates."""
        return np.maximum(_beyond(log_hazards, self.upper), _beyond(-log_hazards, -self.lower))


def _beyond(values: Array, bounds: Array) -> Array:
    """Return the deviate at which the upper `bounds` reach each value, or 0 for a value within them all.

    Past the last bound, the line through the last two goes on. If an outer bound is infinite, no value is further away
    than the last finite bound.
    """
    is_finite = np.isfinite(bounds)
    if not is_finite.any():
        return np.zeros(values.shape)
    deviates = np.interp(values, bounds[is_finite], _DEVIATES[is_finite], left=0.0)
    if is_finite.all() and bounds[-1] > bounds[-2]:
        slope = (_DEVIATES[-1] - _DEVIATES[-2]) / (bounds[-1] - bounds[-2])
        deviates += slope * np.maximum(values - bounds[-1], 0)
    return np.asarray(deviates)


def p_of_equal_reliability(populations: Sequence[NestedBounds]) -> float:
    """Return the p-value of the test that two or more independent populations have the same reliability."""
    knots = np.unique([[population.lower, population.upper] for population in populations])
    knots = knots[np.isfinite(knots)]
    if knots.size < 2:
        return 1.0

    def sum_of_squares(common: Array) -> Array:
        return np.asarray(sum(population.deviates(common) ** 2 for population in populations))

    while knots.size > _MOST_KNOTS:
        tried = np.linspace(0, knots.size - 1, _MOST_KNOTS).astype(int)
        best = int(sum_of_squares(knots[tried]).argmin())
        knots = knots[tried[max(best - 2, 0)] : tried[min(best + 2, tried.size - 1)] + 1]
    statistic = sum_of_squares(np.linspace(knots[:-1], knots[1:], _STEPS).ravel()).min()
    return float(special.chdtrc(len(populations) - 1, statistic))
