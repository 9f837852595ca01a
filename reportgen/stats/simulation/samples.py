"""Samples of exact and suspended lives, real or simulated, laid out so that one array operation serves them all."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.likelihood.weibull import solve_weibull


@dataclass(frozen=True, eq=False)
class Samples:
    """One sample in each row. Times are logarithms, and an array with a single row holds for every sample.

    `life` has a sample's failures in order, padded at the end with its last one; `used` is 1 for the real ones and 0
    for the padding. `survivors` were suspended at the times in `limit`, which are in order too.
    """

    life: Array
    used: Array
    limit: Array
    survivors: Array
    units: float

    @classmethod
    def of(cls, data: LifeData) -> "Samples":
        """The real sample. Each failure gets a column, so thin a very large one first."""
        data = data.merged
        life = np.repeat(np.log(data.start[data.failed]), data.count[data.failed].astype(int))[None]
        running = ~data.failed
        return cls(life, np.ones(life.shape), np.log(data.start[running])[None], data.count[running][None], data.units)

    def take(self, rows: Array) -> "Samples":
        arrays = (self.life, self.used, self.limit, self.survivors)
        life, used, limit, survivors = (a[rows] if len(a) == len(self.life) else a for a in arrays)
        return Samples(life, used, limit, survivors, self.units)

    @property
    def complete(self) -> bool:
        return not self.limit.size

    @cached_property
    def failures(self) -> Array:
        return np.asarray(self.used.sum(axis=-1))

    @cached_property
    def _limits_passed(self) -> Array:
        """For each failure, how many of the limits lie before it."""
        if len(self.limit) > 1:  # Each sample has one limit of its own, at its last failure.
            return np.zeros((1, self.life.shape[1]), dtype=int)
        return np.searchsorted(self.limit[0], self.life - 1e-12)

    def before_each_failure(self, amounts: Array) -> Array:
        """For each failure, the sum of `amounts` over the limits that lie before it."""
        sums = np.concatenate([np.zeros((len(amounts), 1)), np.cumsum(amounts, axis=-1)], axis=-1)
        return np.take_along_axis(sums, self._limits_passed, axis=-1)

    @cached_property
    def at_risk(self) -> Array:
        """How many units were running just before each failure."""
        running = self.units - np.arange(self.life.shape[1])[None]
        if not self.complete:
            running = running - self.before_each_failure(self.survivors)
        return np.asarray(np.maximum(running, 1.0))

    @cached_property
    def rank(self) -> Array:
        """Johnson's adjusted rank of each failure."""
        return np.asarray(
            np.multiply(-(self.units + 1), np.expm1(np.cumsum(self.used * np.log1p(-1 / (self.at_risk + 1)), axis=-1)))
        )

    def weibull(self, first_shape: Array) -> tuple[Array, Array]:
        """Each sample's maximum-likelihood shape and log scale."""

        def side_by_side(failed: Array, suspended: Array) -> Array:
            return np.concatenate(
                [np.broadcast_to(a, (len(self.life), a.shape[1])) for a in (failed, suspended)], axis=-1
            )

        times, count = side_by_side(self.life, self.limit), side_by_side(self.used, self.survivors)
        failed_mean = np.vecdot(self.life, self.used) / self.failures
        return solve_weibull(times, count, failed_mean, self.failures, first_shape)[:2]

    def terms(self) -> Terms:
        none = np.empty(0)
        return Terms(self.life, self.used, self.limit, self.survivors, none, none, none)
