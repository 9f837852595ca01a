"""The life data of an accelerated test, divided by stress level."""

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
    """Return the likelihood terms (life data as log times and weights) with `by` added to every log time."""
    return replace(
        terms, exact=terms.exact + by, survived=terms.survived + by, low=terms.low + by, high=terms.high + by
    )


def failures_in(terms: Terms) -> Array:
    """Return the number of failures in the terms, exact or interval-censored, along the last axis."""
    return np.asarray(terms.exact_weight.sum(axis=-1) + terms.interval_weight.sum(axis=-1))


def has_two_times(terms: Terms) -> Array:
    """Return whether the failures have two different times or intervals, and so can estimate a shape of their own."""
    times = np.concatenate([terms.exact, terms.high], axis=-1)
    real = np.concatenate([terms.exact_weight, terms.interval_weight], axis=-1) > 0
    return np.asarray(times.max(axis=-1, where=real, initial=-np.inf) > times.min(axis=-1, where=real, initial=np.inf))


def stress_table(conditions: Conditions, recorded: Array | None, rows: int) -> Array:
    """Return each row's level of each stress: the level that all were `tested` at, or the next `recorded` column."""
    columns = iter(() if recorded is None else recorded.T)
    table = [next(columns) if stress.tested is None else np.full(rows, stress.tested) for stress in conditions.stresses]
    return np.reshape(table, (len(table), rows)).T


@dataclass(frozen=True, eq=False)
class Levels:
    """The life data of an accelerated test, divided by stress level. A level is one combination of stresses.

    `lives` are in test time, and `conditions` holds the stresses and their life-stress models. Arrays have a row for
    each level, in order of stress. A level's log acceleration factor is `known`, the part that is assumed, less
    Σ(coefficient × `x`) over the fitted coefficients. `terms` is the data as log times and weights, for the likelihood.
    Its log times have `known` added, and the reference log time `pivot` subtracted.
    """

    lives: LifeData
    conditions: Conditions

    @cached_property
    def _distinct(self) -> tuple[Array, Array]:
        size = self.lives.start.size
        table = stress_table(self.conditions, self.lives.stress, size)
        level = np.zeros(size, dtype=int)
        for column in table.T:
            level = np.unique(level * size + np.unique(column, return_inverse=True)[1], return_inverse=True)[1]
        values = np.empty((level.max() + 1, table.shape[1]))
        values[level] = table
        return values, level

    @property
    def values(self) -> Array:
        """Return the stresses of each level, with a column for each stress."""
        return self._distinct[0]

    @property
    def of_row(self) -> Array:
        """Return the index of the level that each row of `lives` was tested at."""
        return self._distinct[1]

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def x(self) -> Array:
        """Return each level's transformed stresses, with a column for each stress whose coefficient is fitted.

        Each is the `Stress.term` that the coefficient multiplies in ln life, such as (1/T − 1/T_use) / k for Arrhenius.
        """
        columns = [self.conditions.stresses[index].term(self.values[:, index]) for index in self.conditions.fitted]
        return np.reshape(columns, (len(columns), len(self))).T

    @cached_property
    def known(self) -> Array:
        """Return the part of each level's log acceleration factor that is assumed and not fitted."""
        return self.conditions.log_factors(self.values)

    @cached_property
    def each(self) -> list[LifeData]:
        """Return each level's units in service, with equal rows merged so that counts and repeated rows are alike."""
        return [self.lives.take(self.of_row == level).in_service().merged for level in range(len(self))]

    @cached_property
    def pivot(self) -> float:
        """Return the log time from which `terms` are measured: the mean over the failures, after the known factors."""
        failed = self.lives.failed & (self.lives.end > 0)
        log_times = np.log(self.lives.end[failed]) + self.known[self.of_row[failed]]
        return float(np.average(log_times, weights=self.lives.count[failed])) if failed.any() else 0.0

    @cached_property
    def terms(self) -> Terms:
        """Return each level's likelihood terms, with its times multiplied by the known part of its factor."""
        by_level = stacked([Terms.of(lives).manageable() for lives in self.each])
        return moved(by_level, self.known[:, None] - self.pivot)

    @property
    def jacobian(self) -> float:
        """Return the constant that turns a log-likelihood of `terms` into one of the times as they were tested."""
        return float(self.terms.exact_weight.sum(axis=-1) @ (self.known - self.pivot))

    @cached_property
    def failures(self) -> Array:
        """Return the number of failures in service at each level."""
        return failures_in(self.terms)

    def can_fix_the_coefficients(self, used: Array) -> Array:
        """Return whether the levels in the mask `used`, along its last axis, can determine every fitted coefficient.

        They can if each fitted stress varies independently of the others, so that the design matrix has full rank.
        """
        spread = np.maximum(np.ptp(self.x, axis=0), 1e-300)
        design = np.column_stack([np.ones(len(self)), (self.x - self.x[0]) / spread])
        return np.asarray(np.linalg.matrix_rank(design * used[..., None], tol=1e-6) == design.shape[1])

    def converted(self, log_factors: Array) -> LifeData:
        """Return the life data at use conditions, with each time multiplied by its level's acceleration factor."""
        factor = np.exp(log_factors)[self.of_row]
        lives = self.lives
        return with_equal_ages(lives.with_ages(lives.start * factor, lives.end * factor, lives.entry * factor))
