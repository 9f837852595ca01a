"""These checks find what may be wrong with a fleet's tables.

Real tables always have a few faulty rows, so a few bring only a warning.
"""

import math
from collections import Counter
from itertools import compress
from typing import Any

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import as_day
from reportgen.readers.columns.end_of_service import marked_as_retired
from reportgen.readers.fleet.arrivals import silence
from reportgen.readers.fleet.join import Joined, Terms, contents
from reportgen.readers.fleet.record import in_words
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.materiality import FEWEST_LATE_CLAIMS, moves_the_answer
from reportgen.readers.reading import Reading
from reportgen.readers.records_began import doubt_a_late_start
from reportgen.stats.data.late_records import late_start
from reportgen.text import counted, listed

_COULD_BE_FAILURES = ("no-date", "no-shipment", "before-shipment", "after-retirement", "more-than-shipped")
_FAULTS = (*_COULD_BE_FAILURES, "duplicate")
_MOST_UNITS_LOST = 0.05
_MOST_BEFORE_USE = 0.1
_FEWEST_LOTS = 3
_NEIGHBOURS = ((1,), (7,), (28, 29, 30, 31))
"""These are the days from one date to the next, where claims are dated by the day, the week or the month."""


def _pairs(counts: Counter[Any]) -> int:
    """Return the number of pairs of equal items, given how often each item occurs."""
    return sum(math.comb(count, 2) for count in counts.values())


def _is_beyond_chance(pairs: int, by_chance: float) -> bool:
    """Return whether `pairs` exceeds its expected value by more than three Poisson standard deviations plus 3."""
    return pairs - by_chance > 3 + 3 * math.sqrt(by_chance)


def doubt_rows_left_out(joined: Joined, reading: Reading) -> None:
    """Add a warning to `reading` if faulty rows were left out when the claims were matched to the shipments.

    `joined` accounts for the rows of both tables. The warning is a doubt, which the user must settle, if the lost
    claims are enough to move the estimates, or if the lost shipments exceed 5% of the units in use. Otherwise it is a
    harmless remark.
    """
    claims, shipments = joined.of_claims, joined.of_shipments
    of_claims = _COULD_BE_FAILURES if joined.spend and joined.spend.duplicated else _FAULTS  # Those have their own.
    faults = in_words(claims.of_kinds(*of_claims), "claim") + in_words(shipments.of_kinds(*_FAULTS), "shipment")
    if not faults:
        return
    lost = claims.units_of(*_COULD_BE_FAILURES)
    unshipped = shipments.units_of(*_FAULTS)
    if moves_the_answer(lost, claims.units) or unshipped > _MOST_UNITS_LOST * shipments.units:
        beside = f"{counted(claims.units, 'claim')} and {counted(shipments.units, 'unit')}"
        reading.doubt(
            "unmatched-rows",
            f"The analysis leaves out {listed(faults)}. It uses {beside}, "
            "so the omitted rows could change the results.",
        )
    else:
        reading.remark(
            "rows-left-out",
            f"The analysis leaves out {listed(faults)}. The omitted rows are too few to change the results noticeably.",
        )


def doubt_undated_retirements(shipments: Rows, spec: Dataset, reading: Reading) -> None:
    """Add a doubt if the status of some units says retired, but no date says when they left service."""
    if "status" in shipments.columns:
        is_retired = marked_as_retired(shipments.columns["status"], spec)
        if undated := int((is_retired & np.isnan(shipments.days["removed"])).sum()):
            cause = (
                f"The table has {counted(undated, 'retired unit')} with no date of retirement. Such a unit is counted "
                "as still in service, which overestimates both the reliability and the forecast."
            )
            reading.doubt("missing-value", cause)


def doubt_lost_claims(shipments: Rows, claims: Rows, joined: Joined, terms: Terms, reading: Reading) -> None:
    """Add a doubt if units that are listed one by one have no failure before some date, although many were due."""
    if "serial" not in shipments.columns or shipments.names_are_lots:
        return
    lot = joined.lot_of_shipment[joined.lot_of_shipment >= 0]
    lots = joined.claims.lots
    failed_on = claims.days["removed"][joined.rows]
    is_first = lots.is_shipped[joined.claims.lot]
    installed, oldest = terms.now - lots.age[lot], np.minimum(lots.age, lots.covered)[lot]
    ages = np.maximum(joined.claims.age[is_first], 0)
    found = late_start(*(days * terms.day for days in (installed, oldest, failed_on[is_first], ages)))
    doubt_a_late_start(found, "failure", "reliability is overestimated", reading, also="repeats: repair")


def doubt_claims_that_are_alike(claims: Rows, joined: Joined, reading: Reading) -> None:
    """Add a doubt if far more claims are identical than chance explains, and enough to move the estimates.

    A claim with no serial or claim number cannot be shown to be a duplicate by itself. So the number of identical pairs
    is compared with the number of pairs that would be identical if one claim came a day, a week or a month later.

    `joined` says which rows of `claims` are used. Claims that failed on their day of shipment are not compared. The
    doubt, a warning with the settings that would settle it, goes into `reading`.
    """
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
            f"Far more claims are identical than chance would explain, with {in_words(alike, 'claim')[0]}. All of "
            "them are counted, but they may be duplicates."
        )
        reading.doubt("unmatched-rows", cause, "columns: {claim: NAME}", "as_read: [unmatched-rows]")


def doubt_shipments_that_are_alike(shipments: Rows, terms: Terms, reading: Reading) -> None:
    """Add a doubt if the table of shipments seems to hold many of its lots more than once.

    Equal lots on one day are usual. A table that was exported twice, or joined badly, shows in one of two ways: every
    row is repeated, or lots have equal sizes far more often within a day than between days.

    Only rows of several units, shipped by the end of observation (`terms.now`), are compared, and the repeats must hold
    over 5% of their units. The doubt, a warning for the user to settle, goes into `reading`.
    """
    rows = np.flatnonzero((shipments.count > 1) & (shipments.days["installed"] <= terms.now))
    if rows.size < 2 * _FEWEST_LOTS:
        return
    names = shipments.names("serial")
    group = shipments.labels("group")
    occasions = [(shipments.days["installed"][row], names[row], group and group.index[row]) for row in rows]
    sizes = shipments.count[rows].tolist()
    lots = Counter(zip(occasions, sizes, strict=True))
    like_pairs = _pairs(lots)
    same_day_pairs = _pairs(Counter(occasions))
    by_chance = (
        same_day_pairs * (_pairs(Counter(sizes)) - like_pairs) / max(math.comb(rows.size, 2) - same_day_pairs, 1)
    )
    is_all_repeated = len(lots) >= _FEWEST_LOTS and math.gcd(*lots.values()) > 1
    repeated = sum(size * (count - 1) for (_, size), count in lots.items())
    if (is_all_repeated or _is_beyond_chance(like_pairs, by_chance)) and repeated > _MOST_UNITS_LOST * sum(sizes):
        cause = (
            f"{rows.size - len(lots):,} shipments, with {repeated:,.0f} units in total, have the same date and size "
            "as another shipment. All of them are counted. If they are duplicates, reliability is overestimated."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_the_warranty(joined: Joined, reading: Reading) -> None:
    """Add a doubt if most claims lie past the warranty, which suggests that the warranty is in the wrong unit.

    There must be more than five such claims. `joined` accounts for the claims that were used and left out. The doubt, a
    warning for the user to settle, goes into `reading`.
    """
    late = joined.of_claims.units_of("beyond-warranty")
    used = joined.of_claims.units
    if late > max(used, FEWEST_LATE_CLAIMS):
        cause = (
            f"{late:,} claims are left out because they fall after the warranty period, and only {used:,} fall within "
            "it. The warranty period may have been given in a different unit from the ages."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_renewals_without_a_unit(claims: Rows, joined: Joined, terms: Terms, reading: Reading) -> None:
    """Add a warning (doubt) to `reading` if the job counts repeat claims, and many claims have no serial number.

    With renewal, a unit's later claim is the failure of its replacement. A claim with no serial number cannot be tied
    to an earlier one, so replacements would seem never to fail. `joined` says which rows of `claims` are used.
    """
    if terms.repeats not in ("renewal", "repair"):
        return
    unnamed = claims.count[joined.used & np.array([not name for name in claims.names("serial")], dtype=bool)].sum()
    if moves_the_answer(unnamed, joined.of_claims.units):
        effect = "are failures of replacement parts, reliability is overestimated"
        effect = effect if terms.repeats == "renewal" else "are repeat claims, reliability is underestimated"
        cause = (
            f"{unnamed:,.0f} of {joined.of_claims.units:,} claims have no serial number, so each is treated as a "
            f"first failure. If some {effect}."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_the_sales_lag(joined: Joined, reading: Reading) -> None:
    """Add a warning (doubt) to `reading` if over a tenth of the failures, and more than two, precede their first use.

    A unit's first use is taken as its date of shipment plus the job's `sales_lag`, the usual time in stock. `joined`
    accounts for the claims.
    """
    early = joined.of_claims.units_of("before-first-use")
    failures = joined.of_claims.units
    if early > max(2, _MOST_BEFORE_USE * failures):
        cause = (
            f"{early:,} of {failures:,} failures occurred before the assumed date of first use. The time in stock is "
            "therefore shorter than assumed, or varies too much for a single value. The ages at early failures are "
            "uncertain."
        )
        reading.doubt("early-claims", cause)


def doubt_a_silence(claims: Rows, joined: Joined, terms: Terms, reading: Reading) -> None:
    """Add a doubt if claims have stopped arriving.

    Claims do stop when units leave their warranty. So the doubt is added only if the units under warranty now are more
    than half as many as at the last claim.

    `terms.now` is the end of observation. If the claims have no date of arrival ("reported"), their dates of failure
    ("removed") are used, and the end is moved back by the median reporting delay. A lot is under warranty while its age
    in days is below `covered`. The doubt, a warning for the user to settle, goes into `reading`.
    """
    lots = joined.claims.lots
    has_claim_dates = "reported" in claims.columns
    now = terms.now if has_claim_dates else terms.now - joined.claims.delay.within(0.5)
    if found := silence(np.fmax(claims.days["removed"], claims.days["reported"]), now):
        age_at_last_claim = lots.age - (terms.now - as_day(found.last))
        if (
            2 * lots.units[lots.age < lots.covered].sum()
            > lots.units[(age_at_last_claim >= 0) & (age_at_last_claim < lots.covered)].sum()
        ):
            cause = (
                f"The last claim is dated {found.last}, and about {found.missed:,} more were expected since then. If "
                "claims are missing from the data, reliability is overestimated."
            )
            reading.doubt("claims-stopped", cause)
