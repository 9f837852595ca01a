"""The scan of a fleet's months of shipment, and of its other factors, for values with significantly many claims.

The strongest excess raises an alarm first. Its units then leave the comparison for their own factor, and are compared
only among themselves for every other factor. So a supplier that looks bad only because it serves a bad plant raises no
alarm of its own. That repeats until no excess is significant.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.stats.base import SIGNIFICANCE, Array
from reportgen.stats.data.claims import Claims
from reportgen.stats.data.factors import Factors
from reportgen.stats.warranty.excess import against_the_others, at_least, rate_ratio

MONTH = 0
"""The index of the month of shipment among the factors."""
RECENT_MONTHS = 12
_WEIGHT_OF_A_RECENT_MONTH = 4
"""Recent months get most of the allowed false alarms, because they have the fewest claims and can still be acted on."""
_FEWEST_MONTHS, _LEAST_STEP, _STEP_SIGNIFICANCE = 6, 1.5, 0.01
_LEAST_ARRIVED = 0.005
"""One claim that comes sooner than the delay allows must not make an alarm."""


class Value(NamedTuple):
    """One value of one factor: the factor's index, and the value's name, such as 2025-03 or East."""

    factor: int
    name: str


@dataclass(frozen=True, eq=False)
class Compared:
    """The test of each value of one factor. The arrays have an element for each of `names`.

    `expected` is the number of claims predicted by the other values that have no alarm. It and the p-values are NaN for
    a value that has no other to compare with. `ratio` is the claim rate over theirs, at the ages that both have
    reached. `adjusted` is the p-value after a weighted Bonferroni correction for all
    the values of all the factors.
    """

    column: str
    names: tuple[str, ...]
    units: Array
    failures: Array
    expected: Array
    ratio: Array
    p_value: Array
    adjusted: Array
    alarm: Array


@dataclass(frozen=True)
class Step:
    """A lasting change: the units shipped from the month `period` on have `ratio` times the earlier claim rate."""

    period: str
    ratio: float
    p_value: float


@dataclass(frozen=True, eq=False)
class Scan:
    """The tests of a fleet's factors, of which the month of shipment is the first.

    `alarms` has the strongest first. `explained` has the values whose excess vanishes when the alarms are allowed for.
    """

    factors: tuple[Compared, ...]
    alarms: tuple[Value, ...]
    explained: tuple[Value, ...]
    step: Step | None

    @property
    def divides_the_units(self) -> bool:
        """Return whether some units have been shown to claim at another rate than the rest."""
        return bool(self.alarms or self.step)


@dataclass(frozen=True, eq=False)
class Exposure:
    """A fleet's claims beside the units that could have made them, at each age at which there is a claim.

    Replacements have no month of shipment, so they and their claims are left out.
    """

    fleet: Claims

    @cached_property
    def claims(self) -> Claims:
        """Return the claims on the units as they were shipped."""
        return self.fleet.take(self.fleet.lots.is_shipped[self.fleet.lot])

    @cached_property
    def factors(self) -> Factors:
        """Return the month of shipment, followed by the fleet's own factors."""
        return with_months(self.claims)

    @cached_property
    def ages(self) -> Array:
        """Return the different ages of the claims, in days."""
        return np.unique(self.claims.age)

    @cached_property
    def _arrived(self) -> Array:
        """Return, for each shipped lot and each age, the probability that a claim at that age has arrived by now."""
        lots = self.fleet.lots
        waited = lots.age[lots.is_shipped, None] - self.ages
        return np.where(waited >= 0, np.maximum(self.fleet.delay.arrived(waited), _LEAST_ARRIVED), 0)

    def tables(self, factor: int, apart: Sequence[Value] = ()) -> tuple[Array, Array]:
        """Return the claims and the units exposed, with a row for each value of a factor and a column for each age.

        The units that have one of the values in `apart` get further columns of their own.
        """
        factors, claims = self.factors, self.claims
        shape = len(factors.names[factor]), len(self._arrived)
        of_cell, of_claim = first_match(factors, apart)
        blocks = []
        for stratum in range(len(apart) + 1):
            cells, rows = of_cell == stratum, (of_claim == stratum) & (factors.claimed[:, factor] >= 0)
            ages, of_row = np.unique(np.searchsorted(self.ages, claims.age[rows]), return_inverse=True)
            found, units = np.zeros((shape[0], ages.size)), np.zeros(shape)
            np.add.at(found, (factors.claimed[rows, factor], of_row), claims.count[rows])
            np.add.at(units, (factors.values[cells, factor], factors.lot[cells]), factors.units[cells])
            blocks.append([found, units @ self._arrived[:, ages]])
        return np.hstack([found for found, _ in blocks]), np.hstack([exposed for _, exposed in blocks])

    @cached_property
    def unevenness(self) -> tuple[float, float]:
        """Return the relative variance of the claim rate among repaired units, and the dispersion that it causes.

        A unit that is expected to make m claims makes m²/2 pairs of claims if all units are alike. The excess of pairs
        gives the variance. The dispersion is the variance of the total number of claims, over that of a Poisson count.
        """
        claims, units = self.claims, self.fleet.lots.units
        if claims.repeats != "repair" or claims.earlier is None or not claims.earlier.any():
            return 0.0, 1.0
        found, exposed = (table.sum(axis=0) for table in self.tables(MONTH))
        expected = self._arrived @ (found / exposed)
        variance = max(2 * claims.earlier.sum() / (units @ expected**2) - 1, 0)
        return float(variance), float(1 + variance * (units @ expected**2) / (units @ expected))

    def compare(self, factor: int, alarms: Sequence[Value] = ()) -> Compared:
        """Return the test of each value of one factor, allowing for the alarms that have been raised."""
        factors = self.factors
        names = factors.names[factor]
        alarm = np.array([Value(factor, name) in alarms for name in names])
        claims, exposed = self.tables(factor, [value for value in alarms if value.factor != factor])
        expected, ratio, p_value = against_the_others(claims, exposed, ~alarm, self.unevenness[1])
        weight = np.ones(len(names))
        if factor == MONTH:
            months = np.array(names, dtype="datetime64[M]").astype(int)
            weight[months > months.max() - RECENT_MONTHS] = _WEIGHT_OF_A_RECENT_MONTH
        adjusted = np.minimum(p_value * len(factors.names) * weight.sum() / weight, 1)
        units = np.bincount(factors.values[:, factor], factors.units, len(names))
        return Compared(
            factors.columns[factor], names, units, claims.sum(axis=1), expected, ratio, p_value, adjusted, alarm
        )

    def scan(self) -> Scan:
        """Return the tests of every factor. They share equally a 5% probability of any false alarm."""
        alarms: list[Value] = []
        suspects: set[Value] = set()
        while True:
            compared = [self.compare(factor, alarms) for factor in range(len(self.factors.names))]
            significant = {
                Value(factor, name): p_value
                for factor, each in enumerate(compared)
                for name, p_value in zip(each.names, each.adjusted, strict=True)
                if p_value <= SIGNIFICANCE
            }
            if not alarms:
                suspects = set(significant)
            if not (new := [value for value in significant if value not in alarms]):
                return Scan(tuple(compared), tuple(alarms), tuple(sorted(suspects - set(alarms))), self._step(alarms))
            alarms.append(min(new, key=significant.__getitem__))

    def _step(self, alarms: Sequence[Value]) -> Step | None:
        """Return the clearest lasting change in the claim rate among the months with no alarm, or None.

        The months before each possible change are compared with those after it. By this project's own rule, both need
        six months, the rates must differ by a factor of 1.5, and p must be under 1% after a Bonferroni correction.
        """
        names = np.array(self.factors.names[MONTH])
        sound = ~np.isin(names, [name for factor, name in alarms if factor == MONTH])
        starts = np.arange(_FEWEST_MONTHS, sound.sum() - _FEWEST_MONTHS + 1)
        if not (starts.size and self.ages.size):
            return None
        claims, exposed = (
            table[sound] for table in self.tables(MONTH, [each for each in alarms if each.factor != MONTH])
        )
        later, later_exposed = (np.cumsum(table[::-1], axis=0)[::-1][starts] for table in (claims, exposed))
        share = np.clip(later_exposed / np.maximum(exposed.sum(axis=0), 1e-300), 0, 1)
        earlier, dispersion = claims.sum(axis=0) - later, self.unevenness[1]
        trials = (later + earlier) / dispersion
        tails = [
            at_least(side.sum(axis=1) / dispersion, trials, chance)
            for side, chance in ((later, share), (earlier, 1 - share))
        ]
        p_value = np.minimum(2 * starts.size * np.minimum(*tails), 1)
        best = int(np.argmin(p_value))
        ratio = float(rate_ratio(later, earlier, share)[best])
        if p_value[best] < _STEP_SIGNIFICANCE and not 1 / _LEAST_STEP < ratio < _LEAST_STEP:
            return Step(str(names[sound][starts[best]]), ratio, float(p_value[best]))
        return None


def with_months(claims: Claims) -> Factors:
    """Return a fleet's factors, with the month of shipment before them. A claim on a replacement has no values."""
    lots = claims.lots
    shipped = np.flatnonzero(lots.is_shipped)
    no_values = np.empty((shipped.size, 0), dtype=int), np.empty((claims.lot.size, 0), dtype=int)
    given = claims.factors or Factors((), (), shipped, lots.units[shipped], *no_values)
    months = np.unique(lots.month[shipped])
    names = tuple(months.astype(int).astype("datetime64[M]").astype(str).tolist())
    of_lot = np.searchsorted(months, lots.month)
    claimed = np.where(lots.is_shipped[claims.lot, None], np.column_stack([of_lot[claims.lot], given.claimed]), -1)
    values = np.column_stack([of_lot[given.lot], given.values])
    return Factors(
        ("Month of shipment", *given.columns), (names, *given.names), given.lot, given.units, values, claimed
    )


def first_match(factors: Factors, values: Sequence[Value]) -> tuple[Array, Array]:
    """Return the place, counted from 1, of the first of `values` that each cell and each claim has, or else 0."""
    of_cell, of_claim = np.zeros(len(factors.values), dtype=int), np.zeros(len(factors.claimed), dtype=int)
    for place, (factor, name) in reversed(list(enumerate(values, 1))):
        if name in factors.names[factor]:
            index = factors.names[factor].index(name)
            of_cell[factors.values[:, factor] == index] = place
            of_claim[factors.claimed[:, factor] == index] = place
    return of_cell, of_claim
