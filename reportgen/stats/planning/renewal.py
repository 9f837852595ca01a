"""The renewal function: the number of failures in a position whose part is replaced by a new one at each failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve
from reportgen.stats.likelihood.region import Region
from reportgen.stats.numerics.roots import least_whole_number
from reportgen.stats.planning.forecast import Fleet, PredictedCount

_STEPS = 120
_STEPS_FOR_EACH_OF_THE_FIRST = 10
"""The first failure is placed on a grid that is this many times coarser than that of the later ones."""
_STEPS_IN_A_LIFE = 40
_MOST_STEPS = 800
_MOST_LIVES = 50
"""Beyond this many median lives, the mean and the variance of the count grow in proportion to the time."""
_DRAWS = 400
_MOST_COHORTS = 40

CumulativeHazard = Callable[[Array], Array]
"""A function that gives a row of cumulative hazards for each of several distributions, with the shape of its ages."""


@dataclass(frozen=True, eq=False)
class _RenewalCount(PredictedCount):
    """A count of renewals. Under wear-out it varies little, but lacks the short upper tail of such a binomial."""

    def quantile(self, level: float) -> int:
        """Return the binomial quantile, or in the upper tail the normal one if that is greater."""
        binomial = super().quantile(level)
        spread = np.sqrt(np.maximum(self.means - self.squares, 1e-12))

        def is_enough(count: int) -> bool:
            return bool(special.ndtr((count + 0.5 - self.means) / spread).mean() >= level)

        if level < 0.5 or is_enough(binomial):
            return binomial
        return least_whole_number(is_enough, binomial, math.ceil(min((self.means + 10 * spread).max(), 1e30)))


@dataclass(frozen=True, eq=False)
class RenewalForecast:
    """The forecast of a fleet's failures, if each failed unit is at once replaced by a new one that can fail too.

    `curve` is the life distribution. `region` is the likelihood of its parameters, or None if they are exact.
    """

    fleet: Fleet
    curve: Curve
    region: Region | None

    def expected(self, horizon: float) -> float:
        """Return the number of failures that are expected within the horizon."""
        return float(self._moments(self._fitted, horizon, 50 * _MOST_COHORTS)[0][0])

    def predicted(self, horizon: float) -> PredictedCount:
        """Return the number of failures within the horizon, with the uncertainty of the parameters."""
        expected = self.expected(horizon)
        rough = self._moments(self._fitted, horizon, _MOST_COHORTS)
        means, variances = self._moments(self._drawn, horizon, _MOST_COHORTS) if self.region else rough
        unpooling = expected / rough[0][0] if rough[0][0] else 1.0
        return _RenewalCount(expected, unpooling * means, unpooling * (means - variances))

    def within(self, age: float, horizon: float) -> float:
        """Return the fraction of those failures that happen by this age of the unit.

        The replacements are taken to fail by that age as often as a new unit that fails within the horizon does.
        """
        first, every = self.fleet.expected(self.curve, horizon), self.expected(horizon)
        if not (first and every):
            return 1.0
        early, in_all = -np.expm1(-self.curve.hazard(np.array([min(age, horizon), horizon])))
        of_replacements = max(every - first, 0) * (early / in_all if in_all else 1)
        return float(min((first * self.fleet.within(age, self.curve, horizon) + of_replacements) / every, 1))

    def without_new_units(self) -> "RenewalForecast":
        """Return the forecast for the units in service alone."""
        return replace(self, fleet=replace(self.fleet, shipped=0))

    def _fitted(self, ages: Array) -> Array:
        return self.curve.hazard(ages.ravel()).reshape(1, *ages.shape)

    @cached_property
    def _draws(self) -> Array:
        assert self.region is not None
        return self.region.resampled(_DRAWS)

    def _drawn(self, ages: Array) -> Array:
        assert self.region is not None
        hazards = np.where(ages.ravel() > 0, self.region.hazard(self._draws, np.log(ages.ravel())), 0.0)
        return hazards.reshape(_DRAWS, *ages.shape)

    def _moments(self, hazard: CumulativeHazard, horizon: float, most_cohorts: int) -> tuple[Array, Array]:
        """Return the mean and the variance of the fleet's failures, for each of the distributions in `hazard`."""
        now, then, units, dead = self.fleet.cohorts(horizon, most_cohorts)
        median = float(self.curve.life(np.array([math.log(2)]))[0]) or horizon
        window = np.minimum(then - now, _MOST_LIVES * median)
        steps = int(np.clip(_STEPS_IN_A_LIFE * window.max(initial=0) / median, _STEPS, _MOST_STEPS))

        def of_the_first(ages: Array) -> Array:
            return np.asarray(np.minimum(hazard(ages), 1e300) - (ages > 0) * np.log1p(-dead)[:, None])

        def of_a_new_unit(ages: Array) -> Array:
            return np.asarray(hazard(ages) - (ages > 0) * np.log1p(-self.fleet.dead))

        with np.errstate(all="ignore"):
            mean, square = renewals(of_the_first, of_a_new_unit, now, now + window, steps)
            weights = units * np.where(window > 0, (then - now) / window, 0)
        return np.nan_to_num(mean) @ weights, np.nan_to_num(np.maximum(square - mean**2, 0)) @ weights


def renewals(
    first: CumulativeHazard, new: CumulativeHazard, now: Array, then: Array, steps: int = _STEPS
) -> tuple[Array, Array]:
    """Return the mean and the mean square of the number of failures while a position ages from `now` to `then`.

    The part in place has the cumulative hazard `first`, and has survived to the age `now`. Its replacements have the
    cumulative hazard `new`. If it fails with the time w left, the count is one more than that of a new part in w.
    """
    window = (then - now)[..., None]
    edges = np.linspace(0, 1, steps // _STEPS_FOR_EACH_OF_THE_FIRST + 1)
    hazard = first(now[..., None] + window * edges)
    failing = -np.diff(np.exp(hazard[..., :1] - hazard))
    longest = max(float(window.max(initial=0)), 1e-300)
    place = window * (1 - (edges[1:] + edges[:-1]) / 2) / longest * steps
    below = place.astype(int)
    mean, square = (
        each[:, below] + (place - below) * (each[:, below + 1] - each[:, below])
        for each in _from_new(new, longest, steps)
    )
    return np.vecdot(failing, 1 + mean), np.vecdot(failing, 1 + 2 * mean + square)


def _from_new(new: CumulativeHazard, longest: float, steps: int) -> tuple[Array, Array]:
    """Return the mean and the mean square of a new part's failures, at even steps from 0 to the time `longest`.

    They solve the renewal equations M = F * (1 + M) and Q = F * (1 + 2M + Q), where * is a convolution, by the
    trapezoidal rule.
    """
    failed = -np.expm1(-new(np.linspace(0, longest, steps + 1)))
    rises = np.diff(failed, append=failed[:, -1:])
    kernel = (rises + np.pad(rises[:, :-1], ((0, 0), (1, 0)))) / 2
    backwards = np.ascontiguousarray(kernel[:, ::-1])
    mean, square, further = np.zeros((3, *failed.shape))
    for step in range(1, steps + 1):
        weights = backwards[:, steps - step :]
        mean[:, step] = (failed[:, step] + np.vecdot(weights, mean[:, : step + 1])) / (1 - kernel[:, 0])
        further[:, step] = 2 * mean[:, step]
        square[:, step] = (failed[:, step] + np.vecdot(weights, further[:, : step + 1])) / (1 - kernel[:, 0])
        further[:, step] += square[:, step]
    return mean, square
