"""Simulated samples as counts on a grid, with the real sample's entry ages, inspections and censoring times.

All samples share their cells, so the likelihood of thousands of them, under thousands of lines, is one matrix product.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.stats.base import SEED, Array
from reportgen.stats.curve import Curve, Line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.families import Family
from reportgen.stats.simulation.grid import grid_for, nearest
from reportgen.stats.simulation.samples import Samples, in_rows

_NEIGHBOURS = 20
"""What a unit's own row does not tell is taken from about this many units that are most like it."""
_MOST_FIXED_LIMITS = 12
_IMPOSSIBLE = -1e4  # Stands in for the logarithm of no chance, which a count of zero must cancel.


class Cohort(NamedTuple):
    """Units that share an entry age and a pattern of observation.

    `spans[i, j]` is the probability that a surviving unit is seen at ages i and j of the grid, and not in between.
    """

    entry: int
    units: int
    spans: Array


@dataclass(frozen=True, eq=False)
class Schedule:
    """The observation scheme of a sample, as cells on a grid of ages.

    A cell holds the units that failed after `ages[low]` and by `ages[high]`. The last age is infinite, so a cell that
    ends there holds suspensions.

    A cohort is a set of units with the same entry age and pattern of inspection. For each cohort, `entry` is the index
    of that age, `units` is its size, and `looks` is the probability, for each cell, that a surviving unit is seen at
    both ends and not in between. `observed` is the real sample's count in each cell. An argument `log_survival` holds
    ln R at each of `ages`, along its last axis.
    """

    ages: Array
    low: Array
    high: Array
    entry: Array
    units: Array
    looks: Array
    """`entry`, `units` and `looks` have a row for each cohort: its entry, its size, and its `spans` for each cell."""
    observed: Array
    """The real sample's count in each cell."""
    once: bool
    """Whether each unit is inspected just once."""
    seed: int

    @classmethod
    def of(cls, data: LifeData, lines: Sequence[Curve]) -> "Schedule":
        """Return the scheme of the data. `lines` are the models to be simulated, with the best fit first."""
        data = data.in_service().merged
        ages = grid_for(data, lines)
        rows = _Rows.of(data, ages)
        cohorts = (
            _inspected_once(rows) if data.inspected_once else _followed(rows, _next_inspection(data, rows, lines[0]))
        )
        observed = rows.tally(rows.low, rows.high, rows.count)
        low, high = np.nonzero(observed + sum(cohort.spans for cohort in cohorts) > 1e-9)
        entry, units, spans = map(np.array, zip(*cohorts, strict=True))
        seed = round(1e5 * float(np.log(data.last_seen).std())) + data.failures
        return cls(ages, low, high, entry, units, spans[:, low, high], observed[low, high], data.inspected_once, seed)

    def log_survival_of(self, curve: Curve) -> Array:
        """Return one row of ln R at each of `ages`, for this distribution."""
        return np.append(-curve.hazard(self.ages[:-1]), -np.inf)[None]

    @property
    def failed(self) -> Array:
        """Return a mask of the cells that hold failures."""
        return np.asarray(self.high < self.ages.size - 1)

    @property
    def oldest(self) -> float:
        """Return the greatest age on the grid at which a real unit was seen."""
        return float(self.ages[np.where(self.failed, self.high, self.low)[self.observed > 0].max()])

    @property
    def entered(self) -> Array:
        """Return the number of units that come under observation at each age."""
        return np.bincount(self.entry, self.units, self.ages.size)

    def random(self) -> np.random.Generator:
        """Return a new random generator, seeded from the data."""
        return np.random.default_rng([SEED, self.seed])

    def log_survival(self, family: Family, shape: Array, pivot: Array | float, height: Array) -> Array:
        """Return ln R at each age, along a last axis, for the lines z = height + shape × (ln t − pivot).

        Each line is a distribution of `family` on its probability paper. z is the ordinate of the probability plot,
        ln(−ln R) for the Weibull. `pivot` is a reference log time, and `height` is z there.
        """
        z = height[..., None] + shape[..., None] * (np.log(self.ages[1:-1]) - np.asarray(pivot)[..., None])
        with np.errstate(all="ignore"):
            inner = family.log_survival(z)[0]
        edge = np.zeros((*inner.shape[:-1], 1))
        return np.concatenate([edge, inner, edge - np.inf], axis=-1)

    def log_chances(self, log_survival: Array) -> Array:
        """Return each cell's term of the log-likelihood, which is ln(R(low) − R(high)) for one unit.

        Each includes an equal part of the correction for left truncation, so the sum of the cells' counts times these
        terms is the log-likelihood. An impossible cell gets a very low finite value.
        """
        before = log_survival[..., self.low]
        with np.errstate(all="ignore"):
            chances = before + np.log(-np.expm1(log_survival[..., self.high] - before))
            chances -= (log_survival[..., self.entry] @ self.units / self.units.sum())[..., None]
        return np.asarray(np.where(np.abs(chances) < -_IMPOSSIBLE, chances, _IMPOSSIBLE))

    def draw(self, log_survival: Array, samples: Array, random: np.random.Generator) -> Array:
        """Return a row of cell counts for each simulated sample.

        Each row of `log_survival` is one distribution, and `samples[i]` is the number of samples to draw from row i.
        """
        source = np.repeat(np.arange(samples.size), samples)
        counts = np.zeros((self.low.size, source.size))
        for entry, units, looks in zip(self.entry, self.units, self.looks, strict=True):
            cells = np.flatnonzero(looks > 1e-9)
            before = log_survival[:, self.low[cells]]
            within = -np.expm1(log_survival[:, self.high[cells]] - before)
            chances = looks[cells] * np.exp(before - log_survival[:, [entry]]) * within
            counts[cells] += _multinomial(units, chances / chances.sum(axis=1, keepdims=True), source, random).T
        return counts.T

    def exact_lives(self, line: Line, counts: Array, random: np.random.Generator) -> Samples:
        """Return these counts as samples of exact times, with each failure drawn at random within its cell.

        `counts` has a row for each sample and a column for each cell. `line` is the life distribution to draw from.
        """
        failed = counts[:, self.failed].astype(np.int64)
        cell = np.repeat(np.tile(np.flatnonzero(self.failed), len(counts)), failed.ravel())
        before, after = (line.hazard(self.ages[ends[cell]]) for ends in (self.low, self.high))
        hazards = before - np.log1p(random.random(cell.size) * np.expm1(before - after))
        hazards, used = in_rows(hazards, failed.sum(axis=1))
        life = line.log_scale + line.family.z_at(hazards) / line.shape
        entries = np.broadcast_to(-self.units, (len(counts), self.units.size))
        ages = self.ages[np.concatenate([self.low[~self.failed], self.entry])]
        return Samples.with_entries(life, used, ages, np.concatenate([counts[:, ~self.failed], entries], axis=1))


def _multinomial(units: int, chances: Array, source: Array, random: np.random.Generator) -> Array:
    """Return multinomial counts for each `source`, which names a row of `chances`.

    A few units are placed one by one, which is quicker.
    """
    cells = chances.shape[1]
    if units > cells:
        return random.multinomial(units, chances[source])
    edges = np.cumsum(chances, axis=1) + np.arange(len(chances))[:, None]
    cell = np.searchsorted(edges.ravel(), source[:, None] + random.random((source.size, units)))
    cell = np.clip(cell - cells * source[:, None], 0, cells - 1) + cells * np.arange(source.size)[:, None]
    return np.bincount(cell.ravel(), minlength=cells * source.size).reshape(-1, cells)


@dataclass(frozen=True, eq=False)
class _Rows:
    """The real rows, with each age moved to the nearest on the grid. A failure always keeps a cell of its own."""

    ages: Array
    entry: Array
    low: Array
    high: Array
    failed: Array
    count: Array

    @classmethod
    def of(cls, data: LifeData, ages: Array) -> "_Rows":
        last = ages.size - 2
        entry, low, high = (nearest(ages[:-1], column) for column in (data.entry, data.start, data.last_seen))
        holding = np.clip(np.searchsorted(ages, (data.start + data.last_seen) / 2), 1, last)
        narrow = data.failed & (low == high)
        low, high = np.where(narrow, holding - 1, low), np.where(narrow, holding, high)
        return cls(ages, np.minimum(entry, low), low, np.where(data.failed, high, last + 1), data.failed, data.count)

    def tally(self, low: Array, high: Array, weight: Array) -> Array:
        """Return the total weight for each pair of grid indexes (low, high), as a square table."""
        size = self.ages.size
        return np.bincount(low * size + high, weight, size * size).reshape(size, size)

    @property
    def last_seen(self) -> Array:
        return np.where(self.failed, self.high, self.low)


def _inspected_once(rows: _Rows) -> list[Cohort]:
    """Return the cohorts of current-status data. Each unit keeps its one inspection, so nothing is unknown."""
    units = np.bincount(rows.last_seen, rows.count)
    never = rows.ages.size - 1
    return [
        Cohort(0, int(units[look]), rows.tally(np.array([0, look]), np.array([look, never]), np.array([look > 0, 1.0])))
        for look in np.flatnonzero(units)
    ]


def _most_alike(distance: Array, count: Array) -> Array:
    """Return a mask of the nearest rows that together hold about 20 units."""
    order = np.argsort(distance, kind="stable")
    enough = min(int(np.searchsorted(np.cumsum(count[order]), _NEIGHBOURS)), order.size - 1)
    return np.asarray(distance <= distance[order[enough]])


def _next_inspection(data: LifeData, rows: _Rows, line: Curve) -> Array:
    """Return a matrix whose row for each age gives the probabilities of where the next inspection comes.

    Unless all units share their inspections, the step is drawn from the intervals that start near that age. A long
    interval is more likely to hold a failure, and so to appear in the data. The weights correct for that.
    """
    ages, failed = rows.ages, rows.failed
    size = ages.size
    steps = np.eye(size, k=1)
    low, high, count = rows.low[failed], rows.high[failed], rows.count[failed]
    if (high == low + 1).all():
        return steps
    weight = count / np.maximum(-np.expm1(line.hazard(ages[low]) - line.hazard(ages[high])), 1e-12)
    width = (data.end - data.start)[failed]
    first = low == 0
    for index in range(size - 2):
        kind = first if index == 0 else ~first
        distance = np.where(kind, np.abs(low - index), np.inf) if kind.any() else np.abs(low - index)
        alike = _most_alike(distance, count) & np.isfinite(distance)
        reached = np.maximum(nearest(ages[:-1], ages[index] + width[alike]), index + 1)
        steps[index] = np.bincount(reached, weight[alike], size) / weight[alike].sum()
    if _is_periodic(width[first], width[~first]):
        phase = np.where(first, width, data.start[failed] % width)
        looks = np.maximum(nearest(ages[:-1], np.where(phase > 1e-6 * width, phase, width)), 1)
        steps[0] = np.bincount(looks, count, size) / count.sum()
    return steps


def _is_periodic(first_widths: Array, later_widths: Array) -> bool:
    """Return whether each unit seems to be inspected at a steady pace, so that any interval dates the first."""
    return bool(later_widths.size and later_widths.all() and first_widths.max(initial=0) <= 1.01 * later_widths.max())


def _followed(rows: _Rows, steps: Array) -> list[Cohort]:
    """Return a cohort for each entry age. If censoring times are few, each gets its own cohort, of a fixed size."""
    units = np.bincount(rows.entry, rows.count)
    limits = {entry: _limits(rows, entry) for entry in np.flatnonzero(units).tolist()}
    if sum(map(np.count_nonzero, limits.values())) > _MOST_FIXED_LIMITS:
        return [Cohort(entry, int(units[entry]), _spans(entry, steps, chances)) for entry, chances in limits.items()]
    cohorts = []
    for entry, chances in limits.items():
        sizes = np.diff(np.rint(np.cumsum(chances) * units[entry]), prepend=0)
        only = np.eye(chances.size)
        cohorts += [
            Cohort(entry, int(sizes[limit]), _spans(entry, steps, only[limit])) for limit in np.flatnonzero(sizes)
        ]
    return cohorts


def _limits(rows: _Rows, entry: int) -> Array:
    """Return the probability that observation ends at each age, by reverse Kaplan-Meier on units of similar entry."""
    size = rows.ages.size
    alike = _most_alike(np.abs(rows.entry - entry), rows.count)
    entered, lost, stopped = (
        np.bincount(age[alike], (rows.count * kind)[alike], size)
        for age, kind in ((rows.entry, True), (rows.last_seen, rows.failed), (rows.last_seen, ~rows.failed))
    )
    at_risk = np.cumsum(entered - lost - stopped) + stopped
    rate = np.where(np.arange(size) >= entry, stopped / np.maximum(at_risk, 1), 0.0)
    rate[-2] = 1
    return np.asarray(rate * np.append(1, np.cumprod(1 - rate)[:-1]))


def _spans(entry: int, steps: Array, limits: Array) -> Array:
    """Return a cohort's `spans`. A step between inspections that would pass the censoring time ends at that time."""
    size = limits.size
    visits = np.linalg.solve(np.eye(size) - steps.T, np.eye(size)[entry])
    lasting = np.cumsum(limits[::-1])[::-1]
    overshoot = np.triu(np.maximum(1 - np.cumsum(steps, axis=1), 0), 1)
    spans = visits[:, None] * (steps * lasting + overshoot * limits)
    spans[:, -1] = limits
    return np.asarray(spans)
