"""Forecasts of first failures among the units still running and those yet to be shipped.

The expected count is the sum over the units of 1 − R(age + horizon) / R(age). The prediction intervals are this
project's own, and `benchmarks/decisions.py` and `benchmarks/fleets.py` measure their coverage.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate
from reportgen.stats.curve import Curve
from reportgen.stats.data.claims import Claims
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.region import Region
from reportgen.stats.numerics.roots import least_whole_number

_MOST_COHORTS = 150
_DRAWS = 1000
_MOST_FOR_EACH_SEEN = 4


@dataclass(frozen=True, eq=False)
class Fleet:
    """The units that a forecast covers: running units by age, and `shipped` new units at the start of each `period`.

    `dead` is the fraction of new units that is dead on arrival. A failure counts only up to the age in `covered`, or up
    to `warranty` for a new unit. If a failure counts when its claim arrives, `age` is the age up to which failures have
    been reported, and may be negative.

    `count` is the number of units at each `age`. `horizon` is the time from now to the end of the forecast. A cohort is
    a set of units of one age. `behind` holds the times by which the reports on a new unit lag behind its shipment, and
    the probability of each.
    """

    age: Array
    count: Array
    covered: Array
    running_units: int
    shipped: float = 0.0
    period: float = 1.0
    warranty: float = math.inf
    dead: float = 0.0
    behind: tuple[Array, Array] = (np.zeros(1), np.ones(1))
    """The times by which the reports on a new unit lag behind its shipment, and the probability of each."""

    @classmethod
    def running(
        cls,
        data: LifeData | None,
        shipped: float,
        period: float,
        warranty: float = math.inf,
        warranty_left: Array | None = None,
    ) -> "Fleet":
        """Return the fleet of the data's units that are still in service, and within the warranty.

        If `data` is None, the fleet has only the units yet to be shipped. Otherwise the data also supply the fraction
        dead on arrival. For renewals, `warranty_left` holds the age at which each row's warranty ends.
        """
        data = data or LifeData()
        dead = data.dead_on_arrival / data.units_from_new if data.dead_on_arrival else 0.0
        covered = np.full(data.start.size, warranty) if warranty_left is None else warranty_left
        rows = data.is_running & (data.start < covered * (1 - 1e-9))
        replaced_at = np.where(data.failed, data.start, 0)
        age, count, covered = (each[rows] for each in (data.start - replaced_at, data.count, covered - replaced_at))
        order = np.lexsort((covered, age))
        age, count, covered = age[order], count[order], covered[order]
        first = np.flatnonzero((age != np.append(np.nan, age[:-1])) | (covered != np.append(np.nan, covered[:-1])))
        age, count, covered = age[first], np.add.reduceat(count, first), covered[first]
        return cls(age, count, covered, int(count.sum()), shipped, period, warranty, dead)

    @classmethod
    def unclaimed(cls, claims: Claims, shipped: float, period: float, warranty: float = math.inf) -> "Fleet":
        """Return the fleet of unclaimed units. Its forecast counts future claims, including those on their way."""
        lots, day = claims.lots, claims.day
        ages, units = claims.reported_until
        delays, chances = claims.delay.points
        covered = np.broadcast_to(lots.covered[:, None], ages.shape)
        rows = (ages < covered) & (units > 0)
        order = np.argsort(ages[rows], kind="stable")
        age, count, covered = (column[rows][order] for column in (ages * day, units, covered * day))
        running = int(claims.unclaimed[lots.age < lots.covered].sum())
        behind = (delays + claims.lag) * day, chances
        return cls(age, count, covered, running, shipped, period, warranty, behind=behind)

    def periods(self, horizon: float) -> int:
        """Return the number of shipments before the horizon."""
        return max(math.ceil(horizon / self.period - 1e-9), 1) if self.shipped else 0

    def expected(self, curve: Curve, horizon: float) -> float:
        """Return the number of failures that are expected within the horizon, with the cohorts pooled for speed."""
        return float(self.moments(curve.hazard, horizon, 10 * _MOST_COHORTS)[0])

    def within(self, age: float, curve: Curve, horizon: float) -> float:
        """Return the fraction of the failures forecast within the horizon that happen by this age of the unit.

        `curve` is the life distribution. The result is 1 if no failure is forecast.
        """
        every = self.moments(curve.hazard, horizon, _MOST_COHORTS)[0]
        early = self.moments(lambda time: curve.hazard(np.minimum(time, age)), horizon, _MOST_COHORTS)[0]
        return float(early / every) if every else 1.0

    def cohorts(self, horizon: float, most: int) -> tuple[Array, Array, Array, Array]:
        """Return each cohort's age now, its age at the horizon, its units, and its fraction dead on arrival.

        Neighbours are pooled, so that there are at most `most` cohorts of running units, and as many shipments.
        """
        periods = self.periods(horizon)
        edges = np.unique(np.rint(np.linspace(0, float(periods), min(periods, most) + 1)))
        time_in_service = horizon - self.period * (edges[:-1] + edges[1:] - 1) / 2
        shipped = self.shipped * np.diff(edges)
        now, then = (np.clip(self.age + ahead, 0, self.covered) for ahead in (0, horizon))
        count = self.count
        if now.size > most:
            first = np.unique(np.linspace(0, now.size, most, endpoint=False).astype(int))
            pooled = np.add.reduceat(count, first)
            now, then = (np.add.reduceat(age * count, first) / pooled for age in (now, then))
            count = pooled
        time_in_service = np.clip(np.subtract.outer(time_in_service, self.behind[0]), 0, self.warranty).ravel()
        new = np.zeros(time_in_service.size)
        return (
            np.append(now, new),
            np.append(then, time_in_service),
            np.append(count, np.outer(shipped, self.behind[1])),
            np.append(0 * now, new + self.dead),
        )

    def moments(self, hazard: Callable[[Array], Array], horizon: float, most: int) -> tuple[Array, Array]:
        """Return Σp and Σp² over all units, where p is a unit's probability of failing by the horizon.

        `hazard` maps ages to cumulative hazards. If it returns a row for each of several distributions, the sums have
        an element for each. `most` limits the number of cohorts, which are pooled beyond it.
        """
        now, then, count, dead = self.cohorts(horizon, most)
        with np.errstate(all="ignore"):
            chance = -np.expm1(np.nan_to_num(hazard(now) - hazard(then), nan=-np.inf))
        chance = dead + (1 - dead) * np.clip(chance, 0, 1)
        return np.vecdot(chance, count), np.vecdot(chance * chance, count)


@dataclass(frozen=True, eq=False)
class PredictedCount:
    """A future count, by its `expected` value and by its moments under equally likely parameters.

    Under each, the count has one of the `means`, and a variance of that mean less one of the `squares`. It is taken as
    binomial, or as negative binomial if the variance exceeds the mean. It cannot exceed `most`.
    """

    expected: float
    means: Array
    squares: Array
    most: float = math.inf

    def quantile(self, level: float) -> int:
        """Return the least number that the count stays within, with at least this probability."""
        return int(min(_count_at(self.means, self.squares, level), self.most))

    def interval(self, confidence: float) -> Estimate:
        """Return the expected count with its two-sided prediction interval, which always includes it."""
        lower = min(self.quantile((1 - confidence) / 2), math.floor(self.expected + 1e-9))
        upper = max(self.quantile((1 + confidence) / 2), math.ceil(self.expected - 1e-9))
        return Estimate(self.expected, lower, int(min(upper, self.most)))


def first_failures(fleet: Fleet, curve: Curve, region: Region | None, horizon: float) -> PredictedCount:
    """Return the number of the fleet's units that will fail within the time `horizon`.

    `curve` is the fitted life distribution, and gives each unit's probability p of failing. The count is taken as
    binomial, with the mean Σp and the variance Σp(1 − p). That distribution is averaged over parameters drawn in
    proportion to their likelihood, which `region` holds. With no region, the model is treated as exact.
    """
    expected, squares = fleet.moments(curve.hazard, horizon, 20_000)
    means = np.atleast_1d(expected)
    if region and expected > 0:
        theta = region.resampled(_DRAWS)
        means, squares = fleet.moments(
            lambda t: np.where(t > 0, region.hazard(theta, np.log(t)), 0.0), horizon, _MOST_COHORTS
        )
        rough = float(fleet.moments(curve.hazard, horizon, _MOST_COHORTS)[0])
        means = means * (expected / rough if rough else 1.0)  # Undoes what pooling the cohorts changed.
    most = math.ceil(fleet.count.sum() + fleet.shipped * fleet.periods(horizon) - 1e-6)
    return PredictedCount(float(expected), means, np.atleast_1d(squares), most)


def observed_forecast(fleet: Fleet, lives: LifeData, horizon: float, confidence: float) -> Estimate | None:
    """Return a nonparametric forecast, in which units fail at each age as earlier units did.

    It counts the failures in `fleet` within the time `horizon`, from the earlier units' life data in `lives`. The
    prediction interval is two-sided, at `confidence`.

    Each observed failure stands for w future ones, where w is the number of units that will pass its age over the
    number that were at risk there. The count is negative binomial, with the variance mean + Σw². That sum includes one
    extra failure at the greatest age. The data must have no left truncation. The result is None if no failure is
    expected, or if the units will reach ages at which too few were observed.
    """
    now, then, count, _ = fleet.cohorts(horizon, 20_000)
    lives = lives.at_midpoints().merged
    ages = np.append(lives.start[lives.failed], then.max())
    failures = np.append(lives.count[lives.failed], 1)

    def reaching(ends: Array, units: Array) -> Array:
        order = np.argsort(ends)
        return np.asarray(np.append(np.cumsum(units[order][::-1])[::-1], 0)[np.searchsorted(ends[order], ages)])

    at_risk = reaching(lives.start, lives.count)
    with np.errstate(divide="ignore", invalid="ignore"):
        stands_for = np.where(ages <= ages[-1], reaching(then, count) - reaching(now, count), 0) / at_risk
    if not stands_for.max() <= _MOST_FOR_EACH_SEEN:
        return None
    hazard = np.append(0, -np.cumsum(np.log1p(-np.minimum(failures / at_risk, 1 - 1e-12)))[:-1])
    before, after = (hazard[np.searchsorted(ages[:-1], ends, side="right")] for ends in (now, then))
    expected = float(-np.expm1(before - after) @ count)
    if not expected:
        return None
    size = expected**2 / max(float(failures @ stands_for**2), 1e-12)
    levels = np.array([1 - confidence, 1 + confidence]) / 2
    lower, upper = np.ceil(special.nbdtrik(levels, size, size / (size + expected)) - 1e-9).astype(int).tolist()
    return Estimate(expected, min(lower, math.floor(expected)), max(upper, math.ceil(expected)))


def _count_at(means: Array, squares: Array, level: float) -> int:
    """Return the least count whose cumulative probability, averaged over the distributions, reaches the level."""
    chance = np.clip(squares / np.maximum(means, 1e-300), 1e-15, 1 - 1e-12)
    trials = means / chance
    excess = np.maximum(-squares, 0)
    spread = np.sqrt(means * (1 - chance) + excess)
    centre = means.mean()
    scatter = math.sqrt(means.var() + np.mean(spread**2))  # Cantelli's inequality brackets it.
    low = math.floor(max(centre - scatter * math.sqrt((1 - level) / level) - 2, -1))
    high = math.ceil(min(trials.max(), centre + scatter * math.sqrt(level / (1 - level)) + 2, 1e30))
    normal = spread > 1000  # There the binomial is normal, and its own function is very slow.

    def is_enough(count: int) -> bool:
        below = np.ones(means.size)
        wide = ~normal & (excess > 1e-9 * means)
        size = means[wide] ** 2 / excess[wide]
        below[wide] = special.betainc(size, count + 1.0, size / (size + means[wide]))
        binomial = ~normal & ~wide & (trials > count + 1e-6)
        below[binomial] = 1 - special.betainc(
            count + 1.0, np.maximum(trials[binomial] - float(count), 1e-6), chance[binomial]
        )
        below[normal] = special.ndtr((count + 0.5 - means[normal]) / spread[normal])
        return bool(below.mean() >= level)

    return least_whole_number(is_enough, low, high)
