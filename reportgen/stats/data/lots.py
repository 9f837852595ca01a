"""Data that count failures and give no times to failure: lots on test, or the exposure of units in service."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData

MOST_COUNTED_IN_FULL = 0.1
"""While no more than this fraction of a lot fails, its failed units count for the whole duration of the test."""


@dataclass(frozen=True, eq=False)
class Lots:
    """Rows that each count some `failures`, with the `labels` of the lots or groups that the rows belong to.

    In a trial, `tested` units were on test for `time` each, and their failures were found by then. A pass-or-fail test
    has no `time`. Exposure has no `tested`, and its `time` is a total over all units.
    """

    failures: Array
    tested: Array | None
    time: Array | None
    labels: Labels
    stress: Array | None = None
    """The levels of the stresses that are read from columns, with a row for each row here."""

    def take(self, rows: Array) -> Self:
        """Return these rows alone."""
        tested, time, stress = (each if each is None else each[rows] for each in (self.tested, self.time, self.stress))
        return type(self)(self.failures[rows], tested, time, self.labels.take(rows), stress)

    def accelerated(self, factors: Array) -> Self:
        """Return the rows with each time multiplied by its acceleration factor."""
        return self if self.time is None else replace(self, time=self.time * factors)

    @property
    def total_failures(self) -> int:
        """Return the number of failures in all rows."""
        return int(self.failures.sum())

    @property
    def units(self) -> int | None:
        """Return the number of units tested, which exposure does not give."""
        return None if self.tested is None else int(self.tested.sum())

    @property
    def has_many_failures(self) -> bool:
        """Return whether so much of some lot failed that its failed units do not count for the whole test."""
        return self.tested is not None and bool((self.failures > MOST_COUNTED_IN_FULL * self.tested).any())

    @property
    def units_at_risk(self) -> Array:
        """Return the number of units that count for each row's whole `time`.

        By the convention for device-hours, that is every unit tested. It overstates the exposure by about half the
        fraction that failed. So where that fraction is over a tenth, this project uses r / −ln(1 − r/n) for r failures
        in n units, which gives the maximum-likelihood rate. A lot in which every unit failed then counts for nothing.
        """
        if self.tested is None:
            return np.ones(self.failures.size)
        fraction = self.failures / self.tested
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(fraction > MOST_COUNTED_IN_FULL, self.failures / -np.log1p(-fraction), self.tested)

    @property
    def exposures(self) -> Array:
        """Return each row's total time at risk, such as its device-hours. For a pass-or-fail test, its units."""
        if self.time is None:
            assert self.tested is not None
            return self.tested
        return np.asarray(self.units_at_risk * self.time)

    def log_exposure(self, shape: float) -> float:
        """Return the log of Σ t^β over the units at risk, for a Weibull of shape β."""
        assert self.time is not None
        with np.errstate(divide="ignore"):
            return float(special.logsumexp(shape * np.log(self.time) + np.log(self.units_at_risk)))

    def as_lives(self) -> LifeData:
        """Return trials as life data, in which each failure is left-censored. A pass-or-fail test takes a time of 1."""
        assert self.tested is not None
        time = np.ones(self.tested.size) if self.time is None else self.time
        count = np.append(self.failures, self.tested - self.failures)
        start, end = np.append(0 * time, time), np.append(time, np.inf * time)
        return LifeData.from_rows(start[count > 0], end[count > 0], count[count > 0])

    def p_values_of_an_excess(self) -> Array:
        """Return, for each label, the exact one-sided p-value that it has more failures than the others predict.

        Given the total, a label's failures are binomial in its share of the exposure, or for a pass-or-fail test
        hypergeometric. Each p-value is multiplied by the number of labels (the Bonferroni correction).
        """
        size = len(self.labels.names)
        failures, exposures = (np.bincount(self.labels.index, each, size) for each in (self.failures, self.exposures))
        if self.time is None:
            from scipy.stats import hypergeom  # It is slow to load.

            p_values = hypergeom.sf(failures - 1, exposures.sum(), failures.sum(), exposures)
        else:
            shares = np.minimum(exposures / exposures.sum(), 1)
            p_values = np.where(failures, special.betainc(failures, failures.sum() - failures + 1, shares), 1)
        return np.asarray(np.minimum(size * p_values, 1))
