"""This module reads the factors of a fleet's shipments, and finds their values for each claim."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.readers.columns.dates import looks_like_date, rough_days
from reportgen.readers.fleet.join import Joined
from reportgen.readers.fleet.roles import factor_role
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.labels import labels_of
from reportgen.readers.materiality import moves_the_answer
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column
from reportgen.stats.base import Array
from reportgen.stats.data.factors import Factors
from reportgen.stats.data.lifedata import Labels
from reportgen.text import counted, folded, quoted

MOST_VALUES = 500


def read_factors(
    names: Sequence[str], shipments: Rows, claims: Rows, joined: Joined, date_format: str | None, reading: Reading
) -> Factors | None:
    """Return the factors with these names, for the shipments and the claims in use, or None if none can be scanned.

    A factor with too many values, or whose value is unknown for many claims, gets a warning in `reading` instead.
    """
    rows = np.flatnonzero(joined.lot_of_shipment >= 0)
    lot = joined.lot_of_shipment[rows]
    unit = _row_of_each_claim(shipments, rows, claims, joined) if names else rows
    found: dict[str, tuple[Labels, Array]] = {}
    for role in map(factor_role, names):
        column = shipments.columns[role].name
        labels = _labels(shipments.columns[role], rows, date_format)
        of_the_lot = _sole_values(labels, lot, joined.claims.lots.age.size)[joined.claims.lot]
        claimed = np.where(unit >= 0, labels.index[unit], of_the_lot)
        if role in claims.columns:
            stated = _as_in(labels, _labels(claims.columns[role], joined.rows, date_format))
            claimed = np.where(claimed >= 0, claimed, stated)
        unknown = int(joined.claims.count[(claimed < 0) & joined.claims.lots.is_shipped[joined.claims.lot]].sum())
        if len(labels.names) > MOST_VALUES:
            cause = f"it has {len(labels.names):,} different values, and the limit is {MOST_VALUES}."
        elif moves_the_answer(unknown, joined.of_claims.units):
            cause = (
                f"its value is unknown for {counted(unknown, 'claim')}. Name a `serial` column in both tables, or give "
                "the claims that column too."
            )
        else:
            found[column] = labels, claimed
            continue
        reading.remark("factor-skipped", f"The factor {quoted(column)} is not scanned, because {cause}")
    if not found:
        return None
    values = np.column_stack([labels.index for labels, _ in found.values()])
    cell = lot
    for column_of_values in values.T:
        _, first, cell = np.unique(cell * MOST_VALUES + column_of_values, return_index=True, return_inverse=True)
    return Factors(
        tuple(found),
        tuple(labels.names for labels, _ in found.values()),
        lot[first],
        np.bincount(cell, shipments.count[rows]),
        values[first],
        np.column_stack([claimed for _, claimed in found.values()]),
    )


def _labels(column: Column, rows: Array, date_format: str | None) -> Labels:
    """Return the values that occur in these rows of a column. A column of dates, such as of build, gives months."""
    texts, index = column.distinct()
    used, index = np.unique(index[rows], return_inverse=True)
    texts = [texts[place] for place in used]
    if any(texts) and all(map(looks_like_date, filter(None, texts))):
        (days,) = rough_days([replace(column, cells=texts)], date_format)
        if np.isfinite(days).sum() == sum(map(bool, texts)):
            months = np.floor(days).astype("datetime64[D]").astype("datetime64[M]").astype(str)
            texts = [text and str(month) for text, month in zip(texts, months, strict=True)]
    return labels_of(texts, index)


def _row_of_each_claim(shipments: Rows, rows: Array, claims: Rows, joined: Joined) -> Array:
    """Return, for each claim in use, the place among the shipments' `rows` of its serial number, or else -1."""
    serials, shipped = claims.names("serial"), shipments.names("serial")
    wanted = set(serials) - {""}
    places: dict[str, int] = {}
    for place, row in enumerate(rows.tolist()):
        if shipped[row] in wanted:
            places[shipped[row]] = -1 if shipped[row] in places else place
    return np.array([places.get(serials[row], -1) for row in joined.rows], dtype=int)


def _sole_values(labels: Labels, lot: Array, lots: int) -> Array:
    """Return the value that all the units of each of so many `lots` share, or -1. `lot` has the lot of each row."""
    least, greatest = np.full(lots, len(labels.names)), np.full(lots, -1)
    np.minimum.at(least, lot, labels.index)
    np.maximum.at(greatest, lot, labels.index)
    return np.where(least == greatest, least, -1)


def _as_in(shipped: Labels, claimed: Labels) -> Array:
    """Return the index of each claim's value among the values of the shipments, or -1."""
    places = {folded(name).rstrip("."): place for place, name in enumerate(shipped.names)}
    return np.array([places.get(folded(name).rstrip("."), -1) for name in claimed.names], dtype=int)[claimed.index]
