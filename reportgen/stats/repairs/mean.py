"""Nelson's mean cumulative function, with Lawless and Nadeau's variance, which lets the systems differ."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate, Parameter
from reportgen.stats.repairs.histories import Histories

ENOUGH_SYSTEMS = 8
"""With fewer, their spread says too little, and the repairs are taken to come at random."""


@dataclass(frozen=True)
class Sum:
    """Of the function's steps, each with a weight. `robust` and `poisson` are its two variances."""

    value: float
    robust: float
    poisson: float
    systems: int

    @property
    def variance(self) -> float:
        """For bounds. The robust one is too small in a small fleet, and can be zero."""
        robust = self.robust * self.systems / max(self.systems - 1, 1)
        return robust if self.systems >= ENOUGH_SYSTEMS and robust > 1e-9 * self.poisson else max(robust, self.poisson)

    def critical(self, confidence: float) -> float:
        level = (1 + confidence) / 2
        return float(
            special.stdtrit(self.systems - 1, level) if self.systems >= ENOUGH_SYSTEMS else special.ndtri(level)
        )


@dataclass(frozen=True, eq=False)
class MeanFunction:
    histories: Histories

    @cached_property
    def _ends(self) -> tuple[Array, Array]:
        return np.sort(self.histories.entry), np.sort(self.histories.end)

    def watched(self, ages: Array) -> Array:
        """The number of systems."""
        return np.asarray(np.searchsorted(self._ends[0], ages, side="right") - np.searchsorted(self._ends[1], ages))

    @cached_property
    def _at_risk(self) -> Array:
        return self.watched(self.histories.age)

    @cached_property
    def steps(self) -> Array:
        """At each visit."""
        return np.asarray(self.histories.count / self._at_risk)

    @cached_property
    def _spans(self) -> tuple[Array, Array]:
        """For each system, the visits that came during its watch, as the ends of a slice."""
        own = self.histories
        return np.searchsorted(own.age, own.entry), np.searchsorted(own.age, own.end, side="right")

    def during_each_watch(self, amounts: Array) -> Array:
        """The sums of one amount for each visit, whichever system it was to."""
        total = np.append(0, np.cumsum(amounts))
        return np.asarray(total[self._spans[1]] - total[self._spans[0]])

    @cached_property
    def known_until(self) -> float:
        """The age up to which some system was always watched, from new."""
        entries, ends = self._ends
        gaps = np.flatnonzero(entries > np.append(0, ends[:-1]))
        return float(np.append(0, ends)[gaps[0]] if gaps.size else ends[-1])

    def sum(self, weight: Callable[[Array], Array]) -> Sum:
        """`weight` is a function of age."""
        own, weights = self.histories, weight(self.histories.age)
        steps = self.steps * weights
        errors = own.by_system(steps) - self.during_each_watch(steps / self._at_risk)
        poisson = own.clumping * float(steps @ (weights / self._at_risk))
        return Sum(float(steps.sum()), float(errors @ errors), poisson, own.systems)

    def up_to(self, age: float) -> Sum:
        return self.sum(lambda ages: (ages <= age) * 1.0)

    def at(self, age: float, confidence: float) -> Parameter:
        """From the first age that was watched. The bounds are those of a count, scaled to have its variance."""
        own, tail = self.up_to(age), (1 - confidence) / 2
        se = math.sqrt(own.robust) if own.systems > 1 else None
        if not own.value:
            fewest = self.watched(np.array([self._ends[0][0], min(age, self._ends[1][-1])])).min()
            return Parameter(0.0, 0.0, -math.log(tail) / max(float(fewest), 1), se)
        unit = own.variance / own.value * (own.critical(confidence) / special.ndtri(1 - tail)) ** 2
        lower, upper = unit * special.gammaincinv(own.value / unit + np.array([0, 1]), [tail, 1 - tail])
        return Parameter(own.value, float(lower), float(upper), se)


def difference(first: MeanFunction, second: MeanFunction, age: float, confidence: float) -> Estimate:
    """The first less the second, over the ages up to this one at which both were watched."""
    one, other = (own.sum(lambda ages: (ages <= age) * _both(first, second, ages) > 0) for own in (first, second))
    value = one.value - other.value
    reach = math.hypot(*(own.critical(confidence) * own.variance**0.5 for own in (one, other)))
    return Estimate(value, value - reach, value + reach)


def _both(first: MeanFunction, second: MeanFunction, ages: Array) -> Array:
    one, other = first.watched(ages), second.watched(ages)
    return np.asarray(one * other / np.maximum(one + other, 1))


def chance_of_the_difference(first: MeanFunction, second: MeanFunction) -> float | None:
    """The p-value of one function for both. None with no repair at a shared age.

    One test weights each age as the log-rank test does. That misses functions which part and meet again, so another
    counts early repairs for more, as the area between the functions does. The better of the two is doubled.
    """
    last = min(own.histories.end.max() for own in (first, second))
    weights = (lambda ages: _both(first, second, ages), lambda ages: _both(first, second, ages) * (last - ages))
    each = [chance for weight in weights if (chance := _chance(first, second, weight)) is not None]
    return min(2 * min(each), 1) if each else None


def _chance(first: MeanFunction, second: MeanFunction, weight: Callable[[Array], Array]) -> float | None:
    one, other = each = first.sum(weight), second.sum(weight)
    if not (variance := one.variance + other.variance):
        return None
    if min(one.systems, other.systems) < ENOUGH_SYSTEMS or not (one.value and other.value):
        variance = max(variance, sum(_under_one_rate(first, second, own, weight) for own in (first, second)))
    spread = sum(own.variance**2 / (own.systems - 1) for own in each if own.systems >= ENOUGH_SYSTEMS)
    freedom = variance**2 / spread if spread else 1e9
    return float(2 * special.stdtr(freedom, -abs(one.value - other.value) / math.sqrt(variance)))


def _under_one_rate(
    first: MeanFunction, second: MeanFunction, own: MeanFunction, weight: Callable[[Array], Array]
) -> float:
    """What one side's repairs add to the variance. A group with few systems, or no repair, cannot give its own."""
    ages = own.histories.age
    return float(
        (own.histories.count * weight(ages)) ** 2 @ (1 / np.maximum(first.watched(ages) * second.watched(ages), 1))
    )


def repaired_most(function: MeanFunction) -> tuple[Array, Array]:
    """For each system: the repairs that the others lead one to expect at its ages, and the chance of as many as it
    had, allowing for the number of systems."""
    own = function.histories
    found = own.by_system(own.count)
    share = np.minimum(function.during_each_watch(function.steps) / max(own.events, 1), 1)
    with np.errstate(all="ignore"):
        expected = (own.events - found) * share / (1 - share)
        chance = special.betainc(found / own.clumping, (own.events - found) / own.clumping + 1, share)
    return expected, np.where(found > 0, np.minimum(chance * own.systems, 1), 1.0)
