"""Failures to come: among the units still running, and those yet to be shipped. Failed units are not replaced."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate
from reportgen.stats.curve import Curve
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.region import Region

_MOST_COHORTS = 150
_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class Fleet:
    """Running units by age, and `shipped` new ones at the start of each `period`, of which `dead` are dead on
    arrival."""

    age: Array
    count: Array
    shipped: float = 0.0
    period: float = 1.0
    dead: float = 0.0

    @classmethod
    def running(cls, data: LifeData | None, shipped: float, period: float) -> "Fleet":
        if data is None:
            return cls(np.empty(0), np.empty(0), shipped, period)
        data = data.merged
        dead = data.dead_on_arrival / data.count[data.entry == 0].sum() if data.dead_on_arrival else 0.0
        return cls(data.start[~data.failed], data.count[~data.failed], shipped, period, dead)

    def periods(self, horizon: float) -> int:
        """How many shipments come before the horizon."""
        return max(math.ceil(horizon / self.period - 1e-9), 1) if self.shipped else 0

    def within(self, age: float, curve: Curve, horizon: float) -> float:
        """The share of the failures to come that happen by this age."""
        every = self.moments(curve.hazard, horizon, _MOST_COHORTS)[0]
        early = self.moments(lambda time: curve.hazard(np.minimum(time, age)), horizon, _MOST_COHORTS)[0]
        return float(early / every) if every else 1.0

    def _cohorts(self, horizon: float, most: int) -> tuple[Array, Array, Array, Array]:
        """Each cohort's age now, its age at the horizon, its units, and its share dead on arrival."""
        periods = self.periods(horizon)
        edges = np.unique(np.rint(np.linspace(0, float(periods), min(periods, most) + 1)))
        watched, shipped = horizon - self.period * (edges[:-1] + edges[1:] - 1) / 2, self.shipped * np.diff(edges)
        age, count = self.age, self.count
        if age.size > most:
            first = np.unique(np.linspace(0, age.size, most, endpoint=False).astype(int))
            age, count = (
                np.add.reduceat(age * count, first) / np.add.reduceat(count, first),
                np.add.reduceat(count, first),
            )
        new = np.zeros(watched.size)
        return (
            np.append(age, new),
            np.append(age + horizon, watched),
            np.append(count, shipped),
            np.append(0 * age, new + self.dead),
        )

    def moments(self, hazard: Callable[[Array], Array], horizon: float, most: int) -> tuple[Array, Array]:
        """The sums, over all units, of the chance of failing by the horizon and of its square."""
        now, then, count, dead = self._cohorts(horizon, most)
        with np.errstate(all="ignore"):
            chance = -np.expm1(np.nan_to_num(hazard(now) - hazard(then), nan=-np.inf))
        chance = dead + (1 - dead) * np.clip(chance, 0, 1)
        return np.vecdot(chance, count), np.vecdot(chance * chance, count)


def forecast(fleet: Fleet, curve: Curve, region: Region | None, horizon: float, confidence: float) -> Estimate:
    """The count expected at the fitted parameters, with a prediction interval.

    The count's own scatter is binomial, matched in mean and variance. That is averaged over parameters drawn from the
    likelihood in `region`; with no region, the model is taken as exact.
    """
    expected, squares = fleet.moments(curve.hazard, horizon, 20_000)
    means = np.atleast_1d(expected)
    if region and expected > 0:
        theta, _, weight = region.draws
        theta = theta[np.searchsorted(np.cumsum(weight), (np.arange(_DRAWS) + 0.5) / _DRAWS)]
        means, squares = fleet.moments(
            lambda t: np.where(t > 0, region.hazard(theta, np.log(t)), 0.0), horizon, _MOST_COHORTS
        )
        rough = float(fleet.moments(curve.hazard, horizon, _MOST_COHORTS)[0])
        means = means * (expected / rough if rough else 1.0)  # Undoes what pooling the cohorts changed.
    lower, upper = (
        _count_at(means, np.atleast_1d(squares), level) for level in ((1 - confidence) / 2, (1 + confidence) / 2)
    )
    most = math.ceil(fleet.count.sum() + fleet.shipped * fleet.periods(horizon))
    return Estimate(
        float(expected), min(lower, math.floor(expected + 1e-9)), min(max(upper, math.ceil(expected - 1e-9)), most)
    )


def _count_at(means: Array, squares: Array, level: float) -> int:
    """The least count whose cumulative probability reaches the level."""
    chance = np.clip(squares / np.maximum(means, 1e-300), 1e-15, 1 - 1e-12)
    trials = means / chance
    low, high = -1, math.ceil(min(trials.max(), 1e30))
    spread = np.sqrt(means * (1 - chance))
    normal = spread > 1000  # There the binomial is normal, and its own function is very slow.
    while high - low > 1:
        middle = (low + high) // 2
        below, some = np.ones(means.size), ~normal & (trials > middle + 1e-6)
        below[some] = special.betaincc(middle + 1.0, np.maximum(trials[some] - float(middle), 1e-6), chance[some])
        below[normal] = special.ndtr((middle + 0.5 - means[normal]) / spread[normal])
        low, high = (low, middle) if below.mean() >= level else (middle, high)
    return high
