"""Reliability with no model: the product-limit estimate, with beta product bounds (Fay, Brittain and Proschan).

Where d of Y units at risk fail, the share that survives is taken as Beta(Y − d + 1, d). The bounds are quantiles of the
product of those, and the lower one lets one more unit fail. With no unit leaving early, they are Clopper and Pearson's.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array, Estimate
from reportgen.stats.data.equal_ages import on_record
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.nonparametric import binomial_bound, fewer_inspections, product_limit
from reportgen.stats.numerics.beta import beta_quantile

_SAME_TIME = 1 - 1e-12


class _Ages:
    """Units by age, to count those below any other."""

    def __init__(self, ages: Array, count: Array) -> None:
        order = np.argsort(ages, kind="stable")
        self.ages, self.reached = ages[order], np.append(0, np.cumsum(count[order]))

    def below(self, ages: Array | float) -> Array:
        return np.asarray(self.reached[np.searchsorted(self.ages, ages)])

    def up_to(self, ages: Array | float) -> Array:
        return np.asarray(self.reached[np.searchsorted(self.ages, ages, side="right")])


@dataclass(frozen=True, eq=False)
class Observed:
    data: LifeData

    @cached_property
    def _entered(self) -> _Ages:
        return _Ages(self.data.entry, self.data.count)

    @cached_property
    def _left(self) -> _Ages:
        return _Ages(self.data.last_seen, self.data.count)

    @cached_property
    def _ages_on_record(self) -> Array:
        return np.unique(np.append(self.data.start, self.data.last_seen))

    def _at_risk(self, ages: Array) -> Array:
        """The units under watch just before each age. At zero, those that were seen when new."""
        return np.where(ages > 0, self._entered.below(ages) - self._left.below(ages), self._entered.up_to(0.0))

    @cached_property
    def _failures(self) -> tuple[Array, Array, Array, Array]:
        """The ages at which failures were found, their numbers, the units at risk, and those of them that cannot have
        entered since the failures came."""
        data = self.data
        ages, row = np.unique(data.end[data.failed], return_inverse=True)
        count, at_risk, since = np.bincount(row, data.count[data.failed], ages.size), self._at_risk(ages), ages.copy()
        np.minimum.at(since, row, data.start[data.failed])
        latecomers = np.maximum(self._entered.below(ages) - self._entered.up_to(since), 0)
        return ages, count, np.maximum(at_risk, count), np.maximum(at_risk - latecomers, count)

    def fewest_watched(self, time: float) -> float:
        """The fewest units under watch when another entered, before this age. Infinite with no late entry."""
        entries = np.unique(self.data.entry[(self.data.entry > 0) & (self.data.entry < time)])
        return float(self._at_risk(entries).min(initial=np.inf)) if self.data.entry.min() < time else 0.0

    def survived(self, time: float) -> int:
        """The units that are known to have outlasted this age while under watch."""
        data, time = self.data, on_record(time, self._ages_on_record)
        return int(data.count[(data.entry < time) & (data.start >= time * _SAME_TIME) & (data.end > time)].sum())

    def failed_or_doubtful(self, time: float) -> int:
        """An interval across the time counts as a failure before it."""
        data, time = self.data, on_record(time, self._ages_on_record)
        return int(data.count[data.failed & ((data.start < time * _SAME_TIME) | (data.end <= time))].sum())

    def lower(self, time: float, level: float, more: int = 0) -> float:
        """`more` units are added that survive from new. An age that nobody watched shows nothing."""
        time = on_record(time, self._ages_on_record)
        ages, count, everyone, at_risk = self._failures
        found = ages <= time
        doubtful, survived = self.failed_or_doubtful(time) - count[found].sum(), self.survived(time)
        latecomers = self._entered.below(time) - self._entered.up_to(self._first_start_across(time)) if doubtful else 0
        outlasted = np.min(at_risk - count, where=found & (at_risk < everyone), initial=survived)
        fewest = min(outlasted, max(survived - latecomers, 0), self.fewest_watched(time)) + more
        if not fewest:
            return 0.0
        last = max(survived - latecomers, 0) + doubtful + more, fewest
        return _beta_product(np.append(at_risk[found] + more, last), np.append(count[found], [doubtful, 1]), 1 - level)

    def _first_start_across(self, time: float) -> float:
        return float(self.data.start[self.data.failed & (self.data.end > time)].min(initial=time))

    def upper(self, time: float, level: float) -> float:
        """Where inspections differ, an unseen failure and a suspension are not alike, so all doubtful units survive."""
        time = on_record(time, self._ages_on_record)
        ages, count, at_risk, _ = self._failures
        found = ages <= time
        if self.data.has_overlaps:
            return float(binomial_bound(self.data.units - count[found].sum(), self.data.units, level))
        return _beta_product(at_risk[found], count[found], level) if found.any() else 1.0

    @cached_property
    def _curve(self) -> tuple[Array, Array, Array]:
        """Where each drop of the estimate may start, where it ends, and the reliability before each and after all."""
        data, dead = self.data.in_service().merged, self.data.dead_on_arrival
        worked = 1 - dead / self._entered.up_to(0.0) if dead else 1.0
        if not data.failures:
            return np.empty(0), np.empty(0), np.array([worked])
        data = fewer_inspections(data) if data.has_intervals else data
        ends, _, share = product_limit(data)
        seen = np.unique(np.concatenate([[0.0], data.start, ends]))
        starts = np.where(np.isin(ends, data.start[data.exact]), ends, seen[np.searchsorted(seen, ends) - 1])
        return starts, ends, worked * (1 - np.append(0, share))

    def value(self, time: float) -> float | None:
        """Kaplan-Meier's estimate, or Turnbull's, taken as straight between inspections. None where nobody watched."""
        time = on_record(time, self._ages_on_record)
        if not (self._at_risk(np.asarray(time * _SAME_TIME)) and self.fewest_watched(time)):
            return None
        starts, ends, left = self._curve
        at = int(np.searchsorted(ends, time, side="right"))
        if at == ends.size or time <= starts[at]:
            return float(left[at])
        return float(np.interp(time, [starts[at], ends[at]], left[at : at + 2]))

    def life(self, reliability: float) -> float | None:
        """The age at which the estimate falls to this. None if it never does, or if an earlier age went unwatched."""
        starts, ends, left = self._curve
        at = int(np.searchsorted(-left, -reliability / _SAME_TIME))
        if at in (0, left.size):
            return None if at else 0.0
        age = float(np.interp(-reliability, -left[at - 1 : at + 1], [starts[at - 1], ends[at - 1]]))
        return age if self.fewest_watched(age) else None

    def estimate(self, time: float, level: float) -> Estimate | None:
        """With each bound at this one-sided level."""
        value = self.value(time)
        if value is None:
            return None
        return Estimate(value, min(self.lower(time, level), value), max(self.upper(time, level), value))


class Unobserved(Observed):
    """Of lives that only a model has brought to these conditions. Without that model they show nothing."""

    def lower(self, time: float, level: float, more: int = 0) -> float:
        return 0.0

    def upper(self, time: float, level: float) -> float:
        return 1.0

    def value(self, time: float) -> None:
        return None

    def life(self, reliability: float) -> None:
        return None


def _beta_product(at_risk: Array, failed: Array, level: float) -> float:
    """The quantile of the beta distribution that has the product's mean and variance."""
    at_risk, failed = at_risk[failed > 0], failed[failed > 0]
    log_mean = np.log1p(-failed / (at_risk + 1)).sum()
    relative_variance = np.expm1(np.log1p(failed / (at_risk - failed + 1) / (at_risk + 2)).sum())
    size = np.expm1(-log_mean) / relative_variance - 1
    return float(beta_quantile(size * np.exp(log_mean), -size * np.expm1(log_mean), level))
