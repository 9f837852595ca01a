"""Counts of failures, with what converts them to use conditions and to a life distribution."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from reportgen.analysis.acceleration import Acceleration, Level, effects_of
from reportgen.analysis.specifics import Specifics
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import SIGNIFICANCE, Array, Estimate
from reportgen.stats.bounds.known_shape import ChiSquareBounds
from reportgen.stats.curve import Line
from reportgen.stats.data.lots import Lots
from reportgen.stats.models.weibayes import line_of_counts
from reportgen.stats.stress.levels import stress_table
from reportgen.stats.stress.relations import Conditions


@dataclass(frozen=True, eq=False)
class Counts:
    """The `lots` as they were recorded. `conditions` converts them to use conditions, if the test was accelerated."""

    lots: Lots
    conditions: Conditions | None = None
    stopped_at_failure: bool = False

    @property
    def is_pass_or_fail(self) -> bool:
        """Return whether each unit only passed or failed, with no time."""
        return self.lots.time is None

    @property
    def is_exposure(self) -> bool:
        """Return whether the rows are total times in service, and not lots on test."""
        return self.lots.tested is None

    @cached_property
    def levels(self) -> Array:
        """Return the stress levels of each row."""
        return stress_table(self.conditions or Conditions(), self.lots.stress, self.lots.failures.size)

    @cached_property
    def log_factors(self) -> Array:
        """Return the log of each row's acceleration factor."""
        return (self.conditions or Conditions()).log_factors(self.levels)

    @cached_property
    def at_use(self) -> Lots:
        """Return the lots with their times at use conditions."""
        return self.lots.accelerated(np.exp(self.log_factors))

    @property
    def longest(self) -> float | None:
        """Return the longest duration of a trial at use conditions. Exposure and pass-or-fail tests have none."""
        time = self.at_use.time
        return None if time is None or self.is_exposure else float(time.max())

    def line(self, shape: float = 1.0) -> Line:
        """Return the Weibull of this assumed shape, with its chi-square bounds. A shape of 1 is a constant rate."""
        failures = self.lots.total_failures
        log_exposure = self.at_use.log_exposure(shape)
        return line_of_counts(ChiSquareBounds(shape, log_exposure, failures, self.stopped_at_failure and failures > 0))

    def of_a_label(self, label: int) -> Self:
        """Return the counts of one lot or group."""
        return replace(self, lots=self.lots.take(self.lots.labels.index == label), stopped_at_failure=False)

    @cached_property
    def ranking(self) -> list[int]:
        """Return the labels from the highest failure rate down. Of equal rates, the less certain comes first."""
        labels = self.lots.labels
        failures, exposures = (np.bincount(labels.index, each) for each in (self.lots.failures, self.at_use.exposures))
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = np.nan_to_num(failures / exposures)
        return sorted(labels.present(), key=lambda label: (-rates[label], exposures[label]))

    @cached_property
    def outliers(self) -> dict[int, float]:
        """Return the p-value of each label that has significantly more failures than the others, the surest first."""
        if len(self.lots.labels.present()) < 2 or self.lots.total_failures < 2:
            return {}
        p_values = self.at_use.p_values_of_an_excess()
        return {int(label): float(p_values[label]) for label in np.argsort(p_values) if p_values[label] < SIGNIFICANCE}

    @cached_property
    def acceleration(self) -> Acceleration | None:
        """Return the life-stress model with each level of the test, or None if the test was not accelerated."""
        if self.conditions is None:
            return None
        levels = []
        for values in np.unique(self.levels, axis=0) if self.levels.size else self.levels[:1]:
            rows = (self.levels == values).all(axis=1)
            lots = self.lots.take(rows)
            factor = Estimate(float(np.exp(self.log_factors[rows][0])))
            levels.append(Level(values.tolist(), lots.units or 0, lots.total_failures, factor, None))
        return Acceleration(effects_of(self.conditions, {}), levels, self.conditions.shares)


@dataclass(frozen=True, kw_only=True, eq=False)
class CountSpecifics(Specifics):
    """The counts behind an analysis, and for a pass-or-fail test, the probability of passing it."""

    counts: Counts
    passing: Estimate | None


def specifics_of(analysis: Analysis) -> CountSpecifics:
    """Return what is particular to the analysis of some counts."""
    return analysis.evidence.specifics_as(CountSpecifics)
