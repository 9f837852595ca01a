"""This module matches each claim to its lot.

It matches by serial number where both tables have one, and otherwise by the date of shipment.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.duplicates import earlier_rows
from reportgen.readers.fleet.ledger import Ledger
from reportgen.readers.fleet.money import Payments
from reportgen.readers.fleet.record import Account, Spend
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.labels import NOT_GIVEN
from reportgen.stats.base import Array
from reportgen.stats.data.claims import Claims, ShippedLots, UsageLimit
from reportgen.stats.data.delay import Delay
from reportgen.stats.data.lifedata import Labels
from reportgen.stats.warranty.screening import YOUNGEST_READING, implausible_readings
from reportgen.text import folded

_SEVERAL = -2
"""This stands in place of a lot's index where more than one lot matches."""


@dataclass(frozen=True)
class Terms:
    """The settings of a fleet, converted to days.

    `now` is the job's `as_of`, in days since 1970. `lag` is the time from shipment to first use. `day` is the length of
    a day in the unit of the life data.

    A fleet is a data set of shipments and warranty claims. `warranty` is infinite if the job sets none. `repeats` says
    what a unit's later claims are: left out ("first"), failures of its replacements ("renewal"), repairs ("repair"), or
    failures of other units ("separate"). `usage` is the warranty's second limit, if it has one.
    """

    now: int
    warranty: float
    lag: int
    day: float
    repeats: str
    usage: UsageLimit | None = None
    keeps_extreme_costs: bool = False


@dataclass(frozen=True, eq=False)
class Joined:
    """The claims matched to their lots, with an account of what became of each table's rows."""

    claims: Claims
    of_shipments: Account
    of_claims: Account
    used: Array
    """This mask is true for each row of the claims table that is used."""
    rows: Array
    """These are the indexes of the used rows, in the order of `claims`."""
    lot_of_shipment: Array
    """This is the lot of each row of the shipments, or -1 for a row that is left out."""
    spend: Spend | None


def join(shipments: Rows, claims: Rows, terms: Terms, delay: Delay) -> Joined:
    """Match each claim to the lot that its unit was shipped in, and account for every row of both tables.

    The checks run in order, so a row that is left out is counted under the first reason that applies. Of a unit's
    claims only the earliest is a failure, unless `terms.repeats` says otherwise.

    A lot is the units of one group that were shipped on one day. In both tables, "installed" is the date of shipment. A
    claim's "removed" is its date of failure, and "reported" its date of arrival. `terms` has the end of observation,
    the warranty and the time in stock (`lag`), in days. `delay`, the distribution of the reporting delay, is only
    passed on to the result.
    """
    shipped = _Shipped(shipments, terms)
    lots = shipped.lots
    ledger = Ledger(claims)
    failed, reported = claims.days["removed"], claims.days["reported"]
    serials = claims.names("serial")
    units = serials if terms.repeats != "separate" and not shipped.names_are_lots else [""] * len(serials)
    mode = claims.labels("mode")
    by_mode = claims.count if mode is None else mode.index
    if claims.cost is not None:  # Of the lines of one claim, the first must be one that gives its cause.
        by_mode = np.where(_has_no_mode(claims), np.inf, by_mode)
    order = np.lexsort((claims.count, by_mode, claims.days["installed"], reported, failed))

    ledger.set_aside("after-as-of", np.fmax(failed, reported) > terms.now)
    ledger.set_aside("no-date", np.isnan(failed))
    ledger.set_aside("no-units", claims.count == 0)
    numbers = claims.names("claim")
    names = (
        unit or (number and (number, serial)) for unit, number, serial in zip(units, numbers, serials, strict=True)
    )
    keys = [name and (name, day) for name, day in zip(names, failed.tolist(), strict=True)]
    same_day, payments = _set_duplicates_aside(claims, keys, order, terms, ledger)
    lot = shipped.lots_of(claims, serials)
    ledger.set_aside("no-shipment", lot < 0)
    age = failed - (terms.now - lots.age[lot])
    ledger.set_aside("before-shipment", age < -terms.lag)
    ledger.set_aside("beyond-warranty", age > terms.warranty * (1 + 1e-9))
    ledger.set_aside("after-retirement", age > lots.covered[lot] * (1 + 1e-9))
    rate = _usage_rates(claims, age, terms.usage, ledger) if terms.usage else None
    earlier = earlier_rows(units, order[ledger.kept[order]])
    if terms.repeats not in ("renewal", "repair"):
        ledger.set_aside("later-claim", earlier >= 0)
    ledger.set_aside(
        "more-than-shipped", _too_many(lot, claims.count, lots, order[(ledger.kept & (earlier < 0))[order]])
    )

    ledger.remark("other-ship-date", abs(claims.days["installed"] - (terms.now - lots.age[lot] - terms.lag)) > 0)
    ledger.remark("other-group", _in_another_group(claims, lots, lot))
    ledger.remark("claimed-before-failure", reported < failed)
    ledger.remark("before-first-use", age < 0)
    alike = [not key and row for key, row in zip(keys, contents(claims), strict=True)]
    ledger.remark("alike", earlier_rows(alike, order[ledger.kept[order]]) >= 0)
    rows = order[ledger.kept[order]]
    earlier = np.where(ledger.kept & ledger.kept[earlier], earlier, -1)
    fleet = Claims(lots, lot, age, claims.count, mode, delay, terms.day, terms.lag, terms.repeats, usage=terms.usage)
    fleet = replace(fleet, earlier=_places_in_turn(earlier, rows), rate=rate)
    if terms.repeats == "renewal":
        fleet = _with_replacements(fleet, earlier, ledger.kept)
    spend = None
    if payments:
        costs = payments.by_claim(same_day, order)
        fleet, spend = replace(fleet, cost=costs / np.maximum(claims.count, 1)), payments.spend(costs[rows])
    return Joined(fleet.take(rows), shipped.ledger.close(), ledger.close(), ledger.kept, rows, shipped.lot, spend)


def _set_duplicates_aside(
    claims: Rows, keys: Sequence[Hashable], order: Array, terms: Terms, ledger: Ledger
) -> tuple[Array, Payments | None]:
    """Leave out each row with the key of an earlier one. Return that earlier row or -1 for each, and any payments.

    A key names a unit and a day. Rows that share it, and differ in their number, mode, line or cost, are separate
    payments. For repaired units, those with different numbers are separate claims too, or else those with different
    modes.
    """
    rows, numbers = order[ledger.kept[order]], claims.names("claim")
    modes, lines = (
        (labels.index if (labels := claims.labels(role)) else 0 * order).tolist() for role in ("mode", "line")
    )
    same_day = earlier_rows(keys, rows)
    if terms.repeats == "repair":
        of_a_claim = [key and (key, number or mode) for key, number, mode in zip(keys, numbers, modes, strict=True)]
        is_unnamed = _has_no_mode(claims) & np.array([not number for number in numbers], dtype=bool)
        same_day = np.where(is_unnamed, same_day, earlier_rows(of_a_claim, rows))
    if claims.cost is None:
        ledger.set_aside("duplicate", same_day >= 0)
        return same_day, None
    in_full = zip(keys, numbers, modes, lines, np.nan_to_num(claims.cost).tolist(), strict=True)
    is_a_copy = earlier_rows([row[0] and row for row in in_full], rows) >= 0
    ledger.set_aside("duplicate", is_a_copy)
    is_paid = ledger.kept | np.isnan(claims.days["removed"])
    payments = Payments.of(claims.cost, claims.count, is_paid, same_day, terms.keeps_extreme_costs)
    payments = replace(payments, duplicated=float(np.nansum(claims.cost[is_a_copy])))
    payments.remark_on(ledger)
    ledger.set_aside("same-day", same_day >= 0)
    return same_day, payments


def _has_no_mode(claims: Rows) -> Array:
    """Return a mask of the claims whose cell for the failure mode is blank."""
    mode = claims.labels("mode")
    return np.array(mode.names)[mode.index] == NOT_GIVEN if mode else np.zeros(claims.count.size, dtype=bool)


def _usage_rates(claims: Rows, age: Array, usage: UsageLimit, ledger: Ledger) -> Array:
    """Leave out the claims beyond the limit on usage, and return each claim's daily usage, or NaN if unknown."""
    if claims.usage is None:
        return np.full(age.size, np.nan)
    is_odd = implausible_readings(np.where(ledger.kept, claims.usage, np.nan), age)
    ledger.set_aside("beyond-usage-limit", ~is_odd & (claims.usage > usage.limit))
    ledger.remark("no-reading", np.isnan(claims.usage))
    ledger.remark("odd-reading", is_odd)
    return np.where(is_odd | (age < YOUNGEST_READING), np.nan, claims.usage / np.maximum(age, 1))


def _places_in_turn(earlier: Array, rows: Array) -> Array:
    """Return the number of claims that precede each one on its unit. `earlier` has the row of the last, or -1."""
    places = np.zeros(earlier.size, dtype=int)
    for row in rows[earlier[rows] >= 0]:
        places[row] = places[earlier[row]] + 1
    return places


def _in_another_group(claims: Rows, lots: ShippedLots, lot: Array) -> Array:
    """Return which claims name another group than their unit was shipped in. The shipment's group is the one used."""
    claimed = claims.labels("group")
    if not (claimed and lots.group) or is_uncorrected():
        return np.zeros(lot.size, dtype=bool)
    named, shipped = (np.array(list(map(folded, groups.names)))[groups.index] for groups in (claimed, lots.group))
    return np.asarray((named != shipped[lot]) & (named != NOT_GIVEN))


def contents(claims: Rows, days_later: int = 0) -> list[tuple[float, ...]]:
    """Return the dates, count, mode and group of each claim as a tuple, so that claims can be compared.

    The dates of the failure and of the claim are first moved forward by `days_later`.

    The dates are those of shipment ("installed"), failure ("removed") and the claim's arrival ("reported"), in days
    since 1970. A missing date becomes 0. Shifted claims show how many would be identical by chance.
    """
    labels = [column.index for role in ("mode", "group") if (column := claims.labels(role))]
    dates = [claims.days["installed"], claims.days["removed"] + days_later, claims.days["reported"] + days_later]
    return list(map(tuple, np.nan_to_num(np.column_stack([*dates, claims.count, *labels])).tolist()))


def _too_many(lot: Array, count: Array, lots: ShippedLots, rows: Array) -> Array:
    """Return a mask of the claims that exceed the units left in their lot, when `rows` are taken in order."""
    units_left = lots.units.copy()
    beyond = np.zeros(lot.size, dtype=bool)
    for row in rows:
        beyond[row] = count[row] > units_left[lot[row]]
        units_left[lot[row]] -= 0 if beyond[row] else count[row]
    return beyond


def _with_replacements(claims: Claims, earlier: Array, used: Array) -> Claims:
    """Return the claims with a further lot for the replacements of each one that is `used`.

    A replacement starts a new life, under what is left of the first unit's warranty. A claim that follows an `earlier`
    claim of the same unit moves to the lot of that replacement, and its age counts from then. A replacement whose
    unit's usage rate is unknown gets the median rate of the claims.
    """
    lots, age = claims.lots, claims.age
    rows = np.flatnonzero(used)
    parent = claims.lot[rows]
    replaced_at = np.maximum(age[rows], 0)
    covered, rate = lots.covered[parent], None
    if claims.usage and claims.rate is not None:
        known = claims.rate[used & ~np.isnan(claims.rate)]
        typical = np.median(known) if known.size else claims.usage.median or claims.usage.limit / lots.covered[0]
        rate = np.append(np.full(lots.age.size, np.nan), np.nan_to_num(claims.rate[rows], nan=typical))
        covered = np.clip(claims.usage.limit / rate[lots.age.size :], replaced_at, covered)
    all_lots = ShippedLots(
        np.append(lots.age, lots.age[parent] - replaced_at),
        np.append(lots.units, claims.count[rows]),
        np.append(lots.covered, covered - replaced_at),
        np.append(lots.month, np.full(rows.size, np.nan)),
        lots.group and lots.group.take(np.append(np.arange(lots.age.size), parent)),
        rate,
    )
    lot = np.where(earlier >= 0, lots.age.size + np.searchsorted(rows, earlier), claims.lot)
    age = np.where(earlier >= 0, np.maximum(age, 0) - np.maximum(age[earlier], 0), age)
    if rate is not None and claims.rate is not None:
        claims = replace(claims, rate=np.where(earlier >= 0, rate[lot], claims.rate))
    return replace(claims, lots=all_lots, lot=lot, age=age)


class _Shipped:
    """The shipments as lots, with one lot for each day and group. Units that were retired at one age form a lot too.

    Where serial numbers come with counts, they name lots and not units.
    """

    def __init__(self, rows: Rows, terms: Terms) -> None:
        day = rows.days["installed"]
        self.names = rows.names("serial")
        self.ledger = Ledger(rows)
        self.names_are_lots = rows.names_are_lots
        self.ledger.set_aside("after-as-of", day > terms.now)
        self.ledger.set_aside("no-date", np.isnan(day))
        self.ledger.set_aside("no-units", rows.count == 0)
        if "serial" in rows.columns and terms.repeats != "separate" and not self.names_are_lots:
            order = np.argsort(day, kind="stable")
            self.ledger.set_aside("duplicate", earlier_rows(self.names, order[self.ledger.kept[order]]) >= 0)
        kept = self.ledger.kept
        labels = rows.labels("group")
        groups = len(labels.names) if labels else 1
        left = rows.days["removed"]
        retired_at = np.where(left <= terms.now, np.maximum(left - day - terms.lag, 0), np.inf)
        covers, cover = np.unique(np.minimum(retired_at, terms.warranty), return_inverse=True)
        keys = (day * groups + (labels.index if labels else 0)) * covers.size + cover
        keys, index = np.unique(keys[kept], return_inverse=True)
        keys, cover = np.divmod(keys, covers.size)
        self.days = keys // groups
        self.lot = np.full(day.size, -1)
        self.lot[kept] = index
        month = self.days.astype("datetime64[D]").astype("datetime64[M]").astype(float)
        group = labels and Labels(labels.names, (keys % groups).astype(int))
        units = np.bincount(index, rows.count[kept])
        covered = covers[cover.astype(int)]
        self.lots = ShippedLots(terms.now - self.days - terms.lag, units, covered, month, group)

    def lots_of(self, claims: Rows, serials: list[str]) -> Array:
        """Return the index of each claim's lot, or a negative number where no single lot matches.

        The serial number decides, and the date of shipment is used where that number is blank or is in several lots. A
        serial number that was never shipped may belong to one of the unnamed units of the lot with the claim's date.
        """
        wanted = set(serials)
        by_name: dict[str, int] = {}
        unnamed: set[int] = set()
        for name, lot in zip(self.names, self.lot.tolist(), strict=True):
            if not name:
                unnamed.add(lot)
            elif lot >= 0 and name in wanted and by_name.setdefault(name, lot) != lot:
                by_name[name] = _SEVERAL
        found = []
        for serial, dated in zip(serials, self._by_date(claims), strict=True):
            lot = by_name.get(serial, -1)
            found.append(dated if lot == _SEVERAL or not serial or (lot < 0 and dated in unnamed) else lot)
        return np.array(found, dtype=int)

    def _by_date(self, claims: Rows) -> list[int]:
        """Return the index of the lot with each claim's date of shipment and group, or a negative number.

        Where the claims name no groups, a claim finds its lot only if that day had a single lot.
        """
        lots: dict[tuple[float, str], int] = {}
        claimed = claims.labels("group") if self.lots.group else None
        for lot, day in enumerate(self.days.tolist()):
            key = day, folded(self.lots.group.names[self.lots.group.index[lot]]) if self.lots.group and claimed else ""
            lots[key] = _SEVERAL if key in lots else lot
        groups = [folded(claimed.names[index]) for index in claimed.index] if claimed else [""] * claims.count.size
        return [lots.get(key, -1) for key in zip(claims.days["installed"].tolist(), groups, strict=True)]
