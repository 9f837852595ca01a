"""An accelerated test's lives, level by level."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.equal_ages import with_equal_ages
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.stress.regression import stacked
from reportgen.stats.stress.relations import Conditions


def moved(terms: Terms, by: Array | float) -> Terms:
    """With this added to every log time."""
    return replace(
        terms, exact=terms.exact + by, survived=terms.survived + by, low=terms.low + by, high=terms.high + by
    )


def failures_in(terms: Terms) -> Array:
    return np.asarray(terms.exact_weight.sum(axis=-1) + terms.interval_weight.sum(axis=-1))


def has_two_times(terms: Terms) -> Array:
    """Whether the failures have two different times, or intervals, and so can give a shape of their own."""
    times = np.concatenate([terms.exact, terms.high], axis=-1)
    real = np.concatenate([terms.exact_weight, terms.interval_weight], axis=-1) > 0
    return np.asarray(times.max(axis=-1, where=real, initial=-np.inf) > times.min(axis=-1, where=real, initial=np.inf))


@dataclass(frozen=True, eq=False)
class Levels:
    """`lives` are as they were tested. Arrays have a row for each level, in order of the stresses."""

    lives: LifeData
    conditions: Conditions

    @cached_property
    def _distinct(self) -> tuple[Array, Array]:
        stresses, size = self.conditions.stresses, self.lives.start.size
        columns = iter(() if self.lives.stress is None else self.lives.stress.T)
        table = [next(columns) if own.tested is None else np.full(size, own.tested) for own in stresses]
        level = np.zeros(size, dtype=int)
        for column in table:
            level = np.unique(level * size + np.unique(column, return_inverse=True)[1], return_inverse=True)[1]
        values = np.empty((level.max() + 1, len(stresses)))
        values[level] = np.reshape(table, (len(stresses), size)).T
        return values, level

    @property
    def values(self) -> Array:
        """With a column for each stress."""
        return self._distinct[0]

    @property
    def of_row(self) -> Array:
        return self._distinct[1]

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def x(self) -> Array:
        """The terms of the stresses whose coefficients are fitted."""
        columns = [self.conditions.stresses[at].term(self.values[:, at]) for at in self.conditions.fitted]
        return np.reshape(columns, (len(columns), len(self))).T

    @cached_property
    def known(self) -> Array:
        """The part of the log of each acceleration factor that is not fitted."""
        each = zip(self.conditions.stresses, self.values.T, strict=True)
        plain = np.full(len(self), np.log(self.conditions.factor))
        return sum((stress.log_factor(values, stress.coefficient or 0) for stress, values in each), plain)

    @cached_property
    def each(self) -> list[LifeData]:
        """The units that worked on arrival, with equal rows merged, so that counts and repeated rows are alike."""
        return [self.lives.take(self.of_row == at).in_service().merged for at in range(len(self))]

    @cached_property
    def pivot(self) -> float:
        """A log time among the failures, from which `terms` are counted."""
        failed = self.lives.failed & (self.lives.end > 0)
        log_times = np.log(self.lives.end[failed]) + self.known[self.of_row[failed]]
        return float(np.average(log_times, weights=self.lives.count[failed])) if failed.any() else 0.0

    @cached_property
    def terms(self) -> Terms:
        """Of the lives times the known part of their factors."""
        each = stacked([Terms.of(own).manageable() for own in self.each])
        return moved(each, self.known[:, None] - self.pivot)

    @property
    def jacobian(self) -> float:
        """What turns a log-likelihood of `terms` into one of the lives as they were tested."""
        return float(self.terms.exact_weight.sum(axis=-1) @ (self.known - self.pivot))

    @cached_property
    def failures(self) -> Array:
        return failures_in(self.terms)

    def can_fix_the_coefficients(self, used: Array) -> Array:
        """Whether the levels that are `used`, along the last axis, vary each fitted stress apart from the others."""
        spread = np.maximum(np.ptp(self.x, axis=0), 1e-300)
        design = np.column_stack([np.ones(len(self)), (self.x - self.x[0]) / spread])
        return np.asarray(np.linalg.matrix_rank(design * used[..., None], tol=1e-6) == design.shape[1])

    def converted(self, log_factors: Array) -> LifeData:
        factor, lives = np.exp(log_factors)[self.of_row], self.lives
        return with_equal_ages(lives.with_ages(lives.start * factor, lives.end * factor, lives.entry * factor))
