"""The systems, the ages between which each was watched, and their repairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels

_CHANCE_TIES = 1.1


@dataclass(frozen=True, eq=False)
class Histories:
    """`names`, `entry`, `end`, `running` and `group` go by system. `system`, `age` and `count` go by visit, in order
    of age: a visit is all the repairs of one system at one age. A system that is not `running` is retired."""

    names: Sequence[str]
    entry: Array
    end: Array
    running: Array
    system: Array
    age: Array
    count: Array
    group: Labels | None = None

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        entry: Array,
        end: Array,
        repairs: tuple[Array, Array, Array],
        group: Labels | None = None,
        running: Array | None = None,
    ) -> "Histories":
        """`repairs` has their systems, ages and counts, in any order."""
        order = np.lexsort(repairs[:2])
        system, age, count = (column[order] for column in repairs)
        is_new = np.ones(age.size, dtype=bool)
        is_new[1:] = (np.diff(age) != 0) | (np.diff(system) != 0)
        count = np.bincount(np.cumsum(is_new) - 1, count) * 1.0
        running = np.ones(end.size, dtype=bool) if running is None else running
        return cls(names, entry, end, running, system[is_new], age[is_new], count, group)

    @property
    def systems(self) -> int:
        return self.end.size

    @cached_property
    def events(self) -> int:
        return int(self.count.sum())

    def by_system(self, amounts: Array) -> Array:
        """The sums of one amount for each visit."""
        return np.bincount(self.system, amounts, self.systems) * 1.0

    @cached_property
    def ends_the_watch(self) -> Array:
        """Which visits do. Their ages say nothing of a trend, since the watch was made to fit them."""
        return np.asarray(self.age == self.end[self.system])

    @cached_property
    def clumping(self) -> float:
        """How much repairs that come several at once widen the variance of a count. A few ties come from rounding."""
        ratio = float(self.count @ self.count / self.events) if self.events else 1.0
        return ratio if ratio > _CHANCE_TIES else 1.0

    def of_group(self, group: int) -> "Histories":
        assert self.group is not None
        own = self.group.index == group
        visits, names = own[self.system], [self.names[at] for at in np.flatnonzero(own).tolist()]
        system = (np.cumsum(own) - 1)[self.system[visits]]
        by_system = self.entry[own], self.end[own], self.running[own]
        return Histories(names, *by_system, system, self.age[visits], self.count[visits])
