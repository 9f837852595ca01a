"""What may be wrong with a fleet's tables. Real ones always have a few faults, which bring only a warning."""

import math
from collections import Counter
from itertools import compress
from typing import Any

import numpy as np

from reportgen.readers.columns.dates import as_day
from reportgen.readers.fleet.arrivals import silence
from reportgen.readers.fleet.join import Joined, Terms, contents
from reportgen.readers.fleet.record import KINDS, Entry
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.reading import Reading
from reportgen.text import counted, listed

_COULD_BE_FAILURES = ("no-date", "no-shipment", "before-shipment", "more-than-shipped")
_FAULTS = (*_COULD_BE_FAILURES, "duplicate")
_MOST_UNITS_LOST, _MOST_BEFORE_USE = 0.05, 0.1
_FEWEST_LOTS, FEWEST_LATE_CLAIMS = 3, 5
_NEIGHBOURS = ((1,), (7,), (28, 29, 30, 31))
"""The steps from one date to the next, for claims that are dated by the day, the week or the month."""


def moves_the_answer(claims: float, failures: float) -> bool:
    """By half a standard error, or by 2% where that is more."""
    return claims > max(math.sqrt(failures) / 2, 0.02 * failures)


def _pairs(counts: Counter[Any]) -> int:
    return sum(math.comb(count, 2) for count in counts.values())


def _is_beyond_chance(pairs: int, by_chance: float) -> bool:
    return pairs - by_chance > 3 + 3 * math.sqrt(by_chance)


def _in_words(entries: list[Entry], noun: str) -> list[str]:
    return [
        f"{counted(own.rows, noun)} {KINDS[own.kind]} ({'such as ' * (own.rows > 1)}{own.examples[0]})"
        for own in entries
    ]


def doubt_rows_left_out(joined: Joined, reading: Reading) -> None:
    claims, shipments = joined.of_claims, joined.of_shipments
    faults = _in_words(claims.of_kinds(*_FAULTS), "claim") + _in_words(shipments.of_kinds(*_FAULTS), "shipment")
    if not faults:
        return
    lost = claims.units_of(*_COULD_BE_FAILURES)
    unshipped = shipments.units_of(*_FAULTS)
    if moves_the_answer(lost, claims.units) or unshipped > _MOST_UNITS_LOST * shipments.units:
        beside = f"{counted(claims.units, 'claim')} and {counted(shipments.units, 'unit')}"
        reading.doubt(
            "unmatched-rows", f"Left out: {listed(faults)}. Beside {beside} in use, that could move the answer."
        )
    else:
        reading.remark("rows-left-out", f"Left out, and too few to move the answer: {listed(faults)}.")


def doubt_claims_that_are_alike(claims: Rows, joined: Joined, reading: Reading) -> None:
    """With nothing to name its unit, a duplicate shows only in bulk: as more like pairs than neighbouring days have."""
    if not (alike := joined.of_claims.of_kinds("alike")):
        return
    used = joined.used & (claims.days["removed"] != claims.days["installed"])
    counts = Counter(compress(contents(claims), used))
    pairs = _pairs(counts)
    by_chance = max(
        sum(counts[row] for step in steps for row in compress(contents(claims, step), used)) / 2
        for steps in _NEIGHBOURS
    )
    if _is_beyond_chance(pairs, by_chance) and moves_the_answer(pairs - by_chance, used.sum()):
        cause = (
            f"Far more claims are alike than chance would make so: {_in_words(alike, 'claim')[0]}. "
            "Each is counted, but they may be duplicates."
        )
        reading.doubt("unmatched-rows", cause, "columns: {claim: NAME}", "as_read: [unmatched-rows]")


def doubt_shipments_that_are_alike(shipments: Rows, terms: Terms, reading: Reading) -> None:
    """Like lots on one day are usual. A table that was exported twice, or joined badly, shows as every row repeated,
    or as like sizes far more often within a day than between days."""
    rows = np.flatnonzero((shipments.count > 1) & (shipments.days["installed"] <= terms.now))
    if rows.size < 2 * _FEWEST_LOTS:
        return
    names, group = shipments.names("serial"), shipments.labels("group")
    occasions = [(shipments.days["installed"][row], names[row], group and group.index[row]) for row in rows]
    sizes = shipments.count[rows].tolist()
    lots = Counter(zip(occasions, sizes, strict=True))
    like, together = _pairs(lots), _pairs(Counter(occasions))
    by_chance = together * (_pairs(Counter(sizes)) - like) / max(math.comb(rows.size, 2) - together, 1)
    is_all_repeated = len(lots) >= _FEWEST_LOTS and math.gcd(*lots.values()) > 1
    repeated = sum(size * (count - 1) for (_, size), count in lots.items())
    if (is_all_repeated or _is_beyond_chance(like, by_chance)) and repeated > _MOST_UNITS_LOST * sum(sizes):
        cause = (
            f"{rows.size - len(lots):,} shipments, of {repeated:,.0f} units, repeat the date and size of another. "
            "Each is counted. If they are duplicates, every figure is too good."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_the_warranty(joined: Joined, reading: Reading) -> None:
    late, used = joined.of_claims.units_of("beyond-warranty"), joined.of_claims.units
    if late > max(used, FEWEST_LATE_CLAIMS):
        cause = (
            f"{late:,} claims are left out as past the warranty, and only {used:,} are within it. "
            "The warranty may be given in another unit than the ages."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_renewals_without_a_unit(claims: Rows, joined: Joined, terms: Terms, reading: Reading) -> None:
    """Doubt renewals where many claims name no unit. Their replacements would seem never to fail."""
    if terms.repeats != "renewal":
        return
    unnamed = claims.count[joined.used & np.array([not name for name in claims.names("serial")], dtype=bool)].sum()
    if moves_the_answer(unnamed, joined.of_claims.units):
        cause = (
            f"{unnamed:,.0f} of {joined.of_claims.units:,} claims have no serial number, so each is taken as a first "
            "failure. If some are failures of replacements, the product looks better than it is."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_the_sales_lag(joined: Joined, reading: Reading) -> None:
    early, failures = joined.of_claims.units_of("before-first-use"), joined.of_claims.units
    if early > max(2, _MOST_BEFORE_USE * failures):
        cause = (
            f"{early:,} of {failures:,} failures came before the usual first use, so the time in stock is shorter "
            "than given, or varies too much for one figure. The ages of early failures are unsure."
        )
        reading.doubt("early-claims", cause)


def doubt_a_silence(claims: Rows, joined: Joined, terms: Terms, reading: Reading) -> None:
    """Claims do stop when units leave their warranty."""
    lots, has_dates = joined.claims.lots, "reported" in claims.columns
    now = terms.now if has_dates else terms.now - joined.claims.delay.within(0.5)
    if found := silence(np.fmax(claims.days["removed"], claims.days["reported"]), now):
        then = lots.age - (terms.now - as_day(found.last))
        if 2 * lots.units[lots.age < lots.covered].sum() > lots.units[(then >= 0) & (then < lots.covered)].sum():
            cause = (
                f"The last claim is of {found.last}, and about {found.missed:,} more were due since. "
                "If claims have stopped reaching the table, every figure is too good."
            )
            reading.doubt("claims-stopped", cause)
