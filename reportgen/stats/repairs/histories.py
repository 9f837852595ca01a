"""Repairable systems, with each one's observation period and repairs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels

_CHANCE_TIES = 1.1


@dataclass(frozen=True, eq=False)
class Outages:
    """Each repair's system, its age, and its downtime in `hours`, which is NaN if unknown."""

    system: Array
    age: Array
    hours: Array
    hours_in_the_unit: float


@dataclass(frozen=True, eq=False)
class Parts:
    """Each repair's system, and the number of spare parts that it used, which is NaN if unknown."""

    system: Array
    used: Array


@dataclass(frozen=True, eq=False)
class Histories:
    """The repair histories of a fleet. Each system is observed from age `entry` to age `end`.

    `names`, `entry`, `end`, `running` and `group` have one element for each system. A system that is not `running` is
    retired. `system`, `age` and `count` have one element for each visit, in order of age. A visit is all the repairs of
    one system at one age. Where repairs were only counted by period, a visit's period runs from `since` to `age`.
    """

    names: Sequence[str]
    entry: Array
    end: Array
    running: Array
    system: Array
    age: Array
    count: Array
    group: Labels | None = None
    since: Array | None = None
    outages: Outages | None = None
    costs: Array | None = None
    """The total cost of each system's repairs."""
    parts: Parts | None = None
    descriptions: Sequence[str] | None = None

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
        """Return the histories with repairs merged into visits.

        `repairs` holds three arrays, in any row order: the system's index, its age, and the number of repairs. If
        `running` is None, every system is still running.
        """
        order = np.lexsort(repairs[:2])
        system, age, count = (column[order] for column in repairs)
        is_new = np.ones(age.size, dtype=bool)
        is_new[1:] = (np.diff(age) != 0) | (np.diff(system) != 0)
        count = np.bincount(np.cumsum(is_new) - 1, count) * 1.0
        running = np.ones(end.size, dtype=bool) if running is None else running
        return cls(names, entry, end, running, system[is_new], age[is_new], count, group)

    @property
    def systems(self) -> int:
        """Return the number of systems."""
        return self.end.size

    @cached_property
    def events(self) -> int:
        """Return the total number of repairs."""
        return int(self.count.sum())

    def by_system(self, amounts: Array) -> Array:
        """Return each system's total of `amounts`, which has one element for each visit."""
        return np.bincount(self.system, amounts, self.systems) * 1.0

    @cached_property
    def ends_observation(self) -> Array:
        """Return a mask of the visits at which a system's observation ends (failure truncation).

        Their ages say nothing about a trend, because the observation period was chosen to end there.
        """
        return np.asarray((self.age == self.end[self.system]) & (self.since is None))

    @cached_property
    def overdispersion(self) -> float:
        """Return the factor by which simultaneous repairs inflate the Poisson variance of a count.

        It is Σc² / Σc over the visits' counts c. A ratio of up to 1.1 is taken as 1, because rounding causes a few
        ties.
        """
        ratio = float(self.count @ self.count / self.events) if self.events and self.since is None else 1.0
        return ratio if ratio > _CHANCE_TIES else 1.0

    @property
    def exposure(self) -> float:
        """Return the total time for which the systems were observed."""
        return float(np.sum(self.end - self.entry))

    def of_visits(self, visits: Array) -> "Histories":
        """Return the same systems with only the visits in this mask."""
        return replace(self, system=self.system[visits], age=self.age[visits], count=self.count[visits])

    def of_group(self, group: int) -> "Histories":
        """Return the histories of the systems in one group."""
        assert self.group is not None
        return self.of_systems(self.group.index == group)

    def of_systems(self, in_group: Array) -> "Histories":
        """Return the histories of the systems in a mask, as one group."""
        visits = in_group[self.system]
        names = [self.names[index] for index in np.flatnonzero(in_group).tolist()]
        renumbered = np.cumsum(in_group) - 1
        by_system = self.entry[in_group], self.end[in_group], self.running[in_group]
        group_alone = Histories(
            names, *by_system, renumbered[self.system[visits]], self.age[visits], self.count[visits]
        )
        if outages := self.outages:
            rows = in_group[outages.system]
            system = renumbered[outages.system[rows]]
            outages = replace(outages, system=system, age=outages.age[rows], hours=outages.hours[rows])
        if parts := self.parts:
            rows = in_group[parts.system]
            parts = Parts(renumbered[parts.system[rows]], parts.used[rows])
        costs = None if self.costs is None else self.costs[in_group]
        descriptions = self.descriptions and list(compress(self.descriptions, in_group))
        return replace(group_alone, outages=outages, costs=costs, parts=parts, descriptions=descriptions)
