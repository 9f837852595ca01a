"""A fleet's units, divided into the strata that fail at different rates, with the ages to which they were observed."""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.claims import Claims
from reportgen.stats.warranty.scan import MONTH, Scan, first_match, with_months

_MOST_STRATA = 6
"""The weakest alarms share the last stratum, so that the number of parameters stays small."""


@dataclass(frozen=True, eq=False)
class Stratum:
    """The units that share an alarm, or those that have none, with their `claims`.

    `rows` is the mask of those among the fleet's claims, and `units` counts the stratum's units in each lot.
    `at_risk` counts the units from which a claim can still come. It has a row for each lot and a column for each
    reporting delay, as has `reported_until`, the age in days up to which a failure would have been reported. `share` is
    the stratum's fraction of the units shipped, and `share_to_come` is its fraction of the future shipments.
    """

    claims: Claims
    rows: Array
    units: Array
    reported_until: Array
    at_risk: Array
    share: float
    share_to_come: float


def split_by_rate(claims: Claims, scan: Scan) -> list[Stratum]:
    """Return the units with no alarm, and then those of each alarm. Every stratum has claims, if any has.

    A unit with several alarms belongs to the strongest, which is the first. Replacements have no alarm. A bad month
    cannot recur, so future shipments have only the alarms of the other factors. If the rate has changed for good, the
    units with no alarm from before the change come last.
    """
    factors, alarms = with_months(claims), scan.alarms
    of_cell, of_claim = first_match(factors, alarms)
    if scan.step:
        is_earlier = np.append(np.array(factors.names[MONTH]) < scan.step.period, False)
        of_cell[(of_cell == 0) & is_earlier[factors.values[:, MONTH]]] = len(alarms) + 1
        of_claim[(of_claim == 0) & is_earlier[factors.claimed[:, MONTH]]] = len(alarms) + 1
    recurs = np.array([True, *(value.factor != MONTH for value in alarms), False])[of_cell]
    with_claims = np.unique(of_claim)
    renumbered = np.zeros(len(alarms) + 2, dtype=int)
    renumbered[with_claims] = np.minimum(np.arange(with_claims.size), _MOST_STRATA - 1)
    of_cell, of_claim = renumbered[of_cell], renumbered[of_claim]

    lots = claims.lots
    ages, by_delay = _by_delay(claims)
    to_come = factors.units * (recurs if recurs.any() else 1)
    strata = []
    for index in range(renumbered.max() + 1):
        cells, rows = of_cell == index, of_claim == index
        own_claims = claims.take(rows)
        units = np.bincount(factors.lot[cells], factors.units[cells], lots.age.size)
        if index == 0:
            units = np.where(lots.is_shipped, units, lots.units)
        at_risk = units
        if claims.repeats != "repair":
            at_risk = np.maximum(units - np.bincount(own_claims.lot, own_claims.count, units.size), 0)
        shares = (float(each[cells].sum() / each.sum()) for each in (factors.units, to_come))
        strata.append(Stratum(own_claims, rows, units, ages, at_risk[:, None] * by_delay, *shares))
    return strata


def _by_delay(claims: Claims) -> tuple[Array, Array]:
    """Return each lot's age less each reporting delay, and the fraction of its units at risk that has each delay."""
    if claims.repeats == "repair":
        delays, chances = claims.delay.points
        return claims.lots.age[:, None] - delays, chances
    ages, units = claims.reported_until
    return ages, units / np.maximum(claims.unclaimed[:, None], 1e-300)


def pooled(keys: Array, weights: Array, *columns: Array) -> tuple[Array, ...]:
    """Return the total weight of each different key, and each column's weighted mean there. Empty keys are dropped."""
    _, cell = np.unique(keys, return_inverse=True)
    total = np.bincount(cell.ravel(), weights.ravel())
    used = total > 0
    means = (np.bincount(cell.ravel(), (weights * column).ravel())[used] / total[used] for column in columns)
    return total[used], *means
