"""Nonparametric reliability: the Kaplan-Meier or Turnbull estimate, with beta product confidence bounds.

Where d of Y units at risk fail, the fraction that survives is taken as Beta(Y − d + 1, d). The bounds are quantiles of
the product of those variables, and the lower bound lets one more unit fail. If no unit is suspended early, they are the
Clopper-Pearson bounds.

The procedure is that of Fay, Brittain and Proschan (2013), as the documentation of R's bpcp package describes it. Its
cautious extension to interval censoring and left truncation is this project's own. `benchmarks/promise.py` measures the
risk of the verdicts that use it.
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
    """Units sorted by age, so that those below any age can be counted quickly."""

    def __init__(self, ages: Array, count: Array) -> None:
        order = np.argsort(ages, kind="stable")
        self.ages, self.reached = ages[order], np.append(0, np.cumsum(count[order]))

    def below(self, ages: Array | float) -> Array:
        """Return the number of units whose age is less than each of `ages`."""
        return np.asarray(self.reached[np.searchsorted(self.ages, ages)])

    def up_to(self, ages: Array | float) -> Array:
        """Return the number of units whose age is at most each of `ages`."""
        return np.asarray(self.reached[np.searchsorted(self.ages, ages, side="right")])


@dataclass(frozen=True, eq=False)
class Observed:
    """The nonparametric (Kaplan-Meier or Turnbull) estimate of reliability from one sample, with confidence bounds.

    Unlike elsewhere, `level` is here the one-sided confidence of either bound, such as 0.975 for both. A unit's entry
    is the age at which its observation began, and is above zero under left truncation (delayed entry).
    """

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
        """Return the number at risk just before each age. At age zero, it is the number observed from new."""
        return np.where(ages > 0, self._entered.below(ages) - self._left.below(ages), self._entered.up_to(0.0))

    @cached_property
    def _failures(self) -> tuple[Array, Array, Array, Array]:
        """Return the ages at which failures were found, the failures at each, and two counts of the units at risk.

        The second count leaves out units that entered during the failures' interval, and so perhaps after the failures.
        """
        data = self.data
        ages, row = np.unique(data.end[data.failed], return_inverse=True)
        count = np.bincount(row, data.count[data.failed], ages.size)
        at_risk = self._at_risk(ages)
        since = ages.copy()
        np.minimum.at(since, row, data.start[data.failed])
        latecomers = np.maximum(self._entered.below(ages) - self._entered.up_to(since), 0)
        return ages, count, np.maximum(at_risk, count), np.maximum(at_risk - latecomers, count)

    def fewest_at_risk(self, time: float) -> float:
        """Return the least number at risk at any delayed entry before this age.

        It is infinite if there is no such entry, and 0 if no unit at all had entered before this age.
        """
        entries = np.unique(self.data.entry[(self.data.entry > 0) & (self.data.entry < time)])
        return float(self._at_risk(entries).min(initial=np.inf)) if self.data.entry.min() < time else 0.0

    def survived(self, time: float) -> int:
        """Return the number of units that are known to have outlasted this age while under observation."""
        data = self.data
        time = on_record(time, self._ages_on_record)
        return int(data.count[(data.entry < time) & (data.start >= time * _SAME_TIME) & (data.end > time)].sum())

    def failed(self, time: float) -> int:
        """Return the number of units that are known to have failed by this age."""
        time = on_record(time, self._ages_on_record)
        return int(self.data.count[self.data.end <= time].sum())

    def failed_or_doubtful(self, time: float) -> int:
        """Return the number of failures by this age, counting those whose interval spans it."""
        data = self.data
        time = on_record(time, self._ages_on_record)
        return int(data.count[data.failed & ((data.start < time * _SAME_TIME) | (data.end <= time))].sum())

    def straddling(self, time: float) -> int:
        """Return the number of interval-censored failures that may lie on either side of this age."""
        return self.failed_or_doubtful(time) - self.failed(time)

    def lower(self, time: float, level: float, more: int = 0) -> float:
        """Return the lower confidence bound on reliability at this age, by the beta product procedure.

        The bound is conservative. A failure whose interval spans this age counts as having happened, a unit that
        entered during a failure's interval is not counted at risk for it, and one more unit is taken to fail. `more`
        adds that many imagined units that survive from new, to show what further testing would demonstrate. Without
        such units, the bound is 0 if no unit is known to have outlasted this age, or if none was at risk at some
        earlier age.
        """
        time = on_record(time, self._ages_on_record)
        ages, count, everyone, at_risk = self._failures
        found = ages <= time
        doubtful = self.failed_or_doubtful(time) - count[found].sum()
        survived = self.survived(time)
        latecomers = self._entered.below(time) - self._entered.up_to(self._first_start_across(time)) if doubtful else 0
        outlasted = np.min(at_risk - count, where=found & (at_risk < everyone), initial=survived)
        fewest = min(outlasted, max(survived - latecomers, 0), self.fewest_at_risk(time)) + more
        if not fewest:
            return 0.0
        last = max(survived - latecomers, 0) + doubtful + more, fewest
        return _beta_product(np.append(at_risk[found] + more, last), np.append(count[found], [doubtful, 1]), 1 - level)

    def _first_start_across(self, time: float) -> float:
        return float(self.data.start[self.data.failed & (self.data.end > time)].min(initial=time))

    def upper(self, time: float, level: float) -> float:
        """Return the upper confidence bound on reliability at this age.

        It is normally the beta product bound, which is 1 before the first failure is found. Where inspection schedules
        differ (`has_overlaps`), a suspension may hide a failure. The bound is then binomial, and every unit that is not
        known to have failed counts as a survivor.
        """
        time = on_record(time, self._ages_on_record)
        ages, count, at_risk, _ = self._failures
        found = ages <= time
        if self.data.has_overlaps:
            return float(binomial_bound(self.data.units - count[found].sum(), self.data.units, level))
        return _beta_product(at_risk[found], count[found], level) if found.any() else 1.0

    @cached_property
    def _curve(self) -> tuple[Array, Array, Array]:
        """Return the ages at which each drop of the estimate may start and at which it ends, and the reliabilities.

        There is a reliability before each drop, and one after the last.
        """
        data = self.data.in_service().merged
        dead = self.data.dead_on_arrival
        worked = 1 - dead / self._entered.up_to(0.0) if dead else 1.0
        if not data.failures:
            return np.empty(0), np.empty(0), np.array([worked])
        data = fewer_inspections(data) if data.has_intervals else data
        ends, _, unreliability = product_limit(data)
        seen = np.unique(np.concatenate([[0.0], data.start, ends]))
        starts = np.where(np.isin(ends, data.start[data.exact]), ends, seen[np.searchsorted(seen, ends) - 1])
        return starts, ends, worked * (1 - np.append(0, unreliability))

    def value(self, time: float) -> float | None:
        """Return the estimated reliability at this age, or None if no unit was at risk at this or some earlier age.

        It is the Kaplan-Meier estimate, or Turnbull's estimate interpolated linearly between inspections.
        """
        time = on_record(time, self._ages_on_record)
        if not (self._at_risk(np.asarray(time * _SAME_TIME)) and self.fewest_at_risk(time)):
            return None
        starts, ends, surviving = self._curve
        step = int(np.searchsorted(ends, time, side="right"))
        if step == ends.size or time <= starts[step]:
            return float(surviving[step])
        return float(np.interp(time, [starts[step], ends[step]], surviving[step : step + 2]))

    def at_most(self, time: float) -> float | None:
        """Return the estimate at this age without interpolation, as if each failure came only when it was found."""
        if self.value(time) is None:
            return None
        _, ends, surviving = self._curve
        return float(surviving[np.searchsorted(ends, on_record(time, self._ages_on_record), side="right")])

    def life(self, reliability: float) -> float | None:
        """Return the age at which the estimate falls to this reliability.

        The result is None if the estimate never falls so far, or if no unit was at risk at some earlier age.
        """
        starts, ends, surviving = self._curve
        step = int(np.searchsorted(-surviving, -reliability / _SAME_TIME))
        if step in (0, surviving.size):
            return None if step else 0.0
        age = float(np.interp(-reliability, -surviving[step - 1 : step + 1], [starts[step - 1], ends[step - 1]]))
        return age if self.fewest_at_risk(age) else None

    def estimate(self, time: float, level: float) -> Estimate | None:
        """Return the reliability at this age with both bounds at this one-sided level, or None with no estimate."""
        value = self.value(time)
        if value is None:
            return None
        return Estimate(value, min(self.lower(time, level), value), max(self.upper(time, level), value))


class NoNonparametricEstimate(Observed):
    """A placeholder for the nonparametric estimate, for data that cannot have one.

    It serves an accelerated test whose times were converted to use conditions by a fitted life-stress model. Those
    times depend on that model, so they give no model-free evidence. Estimates are None, and the bounds on reliability
    are 0 and 1, whatever the arguments.
    """

    def lower(self, time: float, level: float, more: int = 0) -> float:
        """Return 0, because the data give no lower bound without the model."""
        return 0.0

    def upper(self, time: float, level: float) -> float:
        """Return 1, because the data give no upper bound without the model."""
        return 1.0

    def value(self, time: float) -> None:
        """Return None, because there is no nonparametric estimate of reliability."""
        return

    def life(self, reliability: float) -> None:
        """Return None, because there is no nonparametric estimate of a B-life."""
        return


def _beta_product(at_risk: Array, failed: Array, level: float) -> float:
    """Return a quantile of the product of beta variables, from the one beta that has the same mean and variance."""
    at_risk, failed = at_risk[failed > 0], failed[failed > 0]
    log_mean = np.log1p(-failed / (at_risk + 1)).sum()
    relative_variance = np.expm1(np.log1p(failed / (at_risk - failed + 1) / (at_risk + 2)).sum())
    size = np.expm1(-log_mean) / relative_variance - 1
    return float(beta_quantile(size * np.exp(log_mean), -size * np.expm1(log_mean), level))
