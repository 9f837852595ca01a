"""Life data sorted into the three kinds of term that a log-likelihood has."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData

LARGE = 20_000
"""Above this many rows, bounds and searches work on finely binned lives."""


@dataclass(frozen=True, eq=False)
class Terms:
    """Log times with their weights, along the last axis.

    A late entry divides the likelihood by R(entry), so it stands among the survivors with a negative weight.
    An interval that starts at age zero has a `low` of −∞.
    """

    exact: Array
    exact_weight: Array
    survived: Array
    survived_weight: Array
    low: Array
    high: Array
    interval_weight: Array

    @classmethod
    def of(cls, data: LifeData) -> "Terms":
        data = data.in_service()
        running, late, interval = ~data.failed, data.entry > 0, data.failed & ~data.exact
        with np.errstate(divide="ignore"):
            start = np.log(data.start)
        return cls(
            start[data.exact],
            data.count[data.exact],
            np.concatenate([start[running], np.log(data.entry[late])]),
            np.concatenate([data.count[running], -data.count[late]]),
            start[interval],
            np.log(data.end[interval]),
            data.count[interval],
        )

    @property
    def size(self) -> int:
        return int(self.exact.shape[-1] + self.survived.shape[-1] + self.low.shape[-1])

    def failure_times(self) -> tuple[Array, Array]:
        """A log time for each failure row (an interval's middle), in order, with its weight."""
        middle = np.logaddexp(self.low, self.high) - np.log(2)
        times = np.concatenate([self.exact, middle])
        order = np.argsort(times, kind="stable")
        return times[order], np.concatenate([self.exact_weight, self.interval_weight])[order]

    def manageable(self) -> "Terms":
        """These terms, binned if they are many. The bins are fine enough to move a bound by about one part in 10^5."""
        return self._finely_binned if self.size > LARGE else self

    @cached_property
    def _finely_binned(self) -> "Terms":
        return self.binned(600)

    def binned(self, bins: int) -> "Terms":
        """Neighbouring times replaced by their mean, which changes a smooth likelihood only in the second order."""
        exact, exact_weight = _pool([self.exact], self.exact_weight, bins)
        entered = self.survived_weight < 0
        ran, ran_weight = _pool([self.survived[~entered]], self.survived_weight[~entered], bins)
        late, late_weight = _pool([self.survived[entered]], self.survived_weight[entered], bins)
        first = np.isinf(self.low)
        by, by_weight = _pool([self.high[first]], self.interval_weight[first], bins)
        spans = [self.low[~first], self.high[~first]]
        between, between_weight = _pool(spans, self.interval_weight[~first], max(bins // 8, 12))
        return replace(
            self,
            exact=exact[0],
            exact_weight=exact_weight,
            survived=np.concatenate([ran[0], late[0]]),
            survived_weight=np.concatenate([ran_weight, late_weight]),
            low=np.concatenate([np.full(by_weight.size, -np.inf), between[0]]),
            high=np.concatenate([by[0], between[1]]),
            interval_weight=np.concatenate([by_weight, between_weight]),
        )


def _pool(columns: list[Array], weight: Array, bins: int) -> tuple[list[Array], Array]:
    """Weighted means within cells. Edges go by width and by count, and close up in the tails."""
    if weight.size <= 2 * bins:
        return columns, weight
    cell = np.zeros(weight.size, dtype=np.int64)
    for column in columns:
        ordered = np.sort(column)
        odds = np.geomspace(1 / ordered.size, ordered.size, bins)
        by_count = ordered[(odds / (1 + odds) * ordered.size).astype(int)]
        edges = np.unique(np.concatenate([np.linspace(ordered[0], ordered[-1], bins), by_count]))
        cell = cell * (edges.size + 1) + np.searchsorted(edges, column, side="right")
    total = np.bincount(cell, weight)
    used = total != 0
    return [np.bincount(cell, weight * column)[used] / total[used] for column in columns], total[used]
