"""This module holds the life data of one table, and joins those of several sheets or blocks into one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.recognition.patterns import Pattern
from reportgen.readers.sources.cells import Column, trimmed
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData
from reportgen.text import folded

NOT_GIVEN = "(not given)"


@dataclass(frozen=True, eq=False)
class Serials:
    """The column that identifies the units, and each row's name in it. A blank name identifies no unit.

    `column` is empty where only the order of the rows tells the units apart.
    """

    column: str
    names: Sequence[str]
    spelt: Sequence[str]
    """These are the names as the file spells them. `names` has them in the form in which they are compared."""
    pattern: Pattern | None = None
    """The rows of each unit show this pattern, if they show any."""
    by_values: bool = False
    """This is true if only that pattern marks the column as naming units."""

    @classmethod
    def of(cls, name: str, column: Column, rows: Array) -> "Serials":
        """Return the serial numbers in these `rows` of a column, which a job calls `name`.

        Case and spacing are ignored, and a placeholder such as "n/a" or "unknown" becomes a blank.
        """
        spelt = [trimmed(column.cells[row]) for row in rows.tolist()]
        names = [" ".join(cell.casefold().split()) for cell in spelt]
        return cls(name, ["" if serial in NOTHING or serial in ("unknown", "?") else serial for serial in names], spelt)

    def first_rows(self, groups: Labels | None) -> Array:
        """Return, for each row, the index of the first row of its unit.

        Each of the `groups` may number its units afresh, and a row with no name is a unit by itself.
        """
        numbers = groups.index.tolist() if groups else [0] * len(self.names)
        first: dict[tuple[int, str], int] = {}
        rows = enumerate(zip(numbers, self.names, strict=True))
        return np.array([first.setdefault(key, row) if key[1] else row for row, key in rows])


class LogRows(NamedTuple):
    """Two masks for the rows of a repair log that have no repair.

    `only_seen` marks a row that need not end the observation, and `retires` a row after which the system is out of
    service.
    """

    only_seen: Array
    retires: Array


@dataclass(frozen=True, eq=False)
class TableLifeData:
    """The life data of one table, with what else is known of each row.

    `lines`, `serials`, `installed` and `log` have an entry for each row of `lives`. `installed` is in the unit of the
    lives, counted from 1970.

    `lines` are lines of the file, and `serials` name the units. `has_status` says that the table itself tells which
    units failed. `log` is set for a log of repairable systems, and says what its rows without a repair mean.
    """

    lives: LifeData
    lines: Array
    has_status: bool = True
    serials: Serials | None = None
    installed: Array | None = None
    log: LogRows | None = None

    @property
    def log_rows(self) -> LogRows:
        """Return the masks of a repair log's rows, or masks that are all false if this table has none."""
        return self.log or LogRows(*np.zeros((2, self.lines.size), dtype=bool))

    def take(self, rows: Array) -> "TableLifeData":
        """Return the rows in the mask `rows`."""
        serials = self.serials and replace(
            self.serials, names=list(compress(self.serials.names, rows)), spelt=list(compress(self.serials.spelt, rows))
        )
        installed = None if self.installed is None else self.installed[rows]
        log = self.log and LogRows(self.log.only_seen[rows], self.log.retires[rows])
        return TableLifeData(self.lives.take(rows), self.lines[rows], self.has_status, serials, installed, log)


def labels_of(texts: Sequence[str], index: Array) -> Labels:
    """Return labels for rows that each have an `index` into `texts`, with the names in natural order.

    Texts that differ only in case, spacing or a final full stop become one name, and blanks become `NOT_GIVEN`. An
    index of -1, for no label, stays -1.
    """
    texts = [NOT_GIVEN if text.lower() in ("", "-", "*") else " ".join(text.split()) for text in texts]
    keys = [folded(text).rstrip(".") for text in texts]
    spelling = dict(sorted(zip(keys, texts, strict=True), reverse=True))
    order = {key: position for position, key in enumerate(sorted(spelling, key=_natural_order))}
    return Labels(tuple(spelling[key] for key in order), np.array([*(order[key] for key in keys), -1])[index])


def _natural_order(name: str) -> list[tuple[int, float, str]]:
    """Return a sort key that compares the numbers in a name by value, so that "9 kV" comes before "26 kV"."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name, flags=re.ASCII)
    return [(index % 2, float(part) if index % 2 else 0.0, part) for index, part in enumerate(parts)]


def joined(parts: Sequence[TableLifeData]) -> TableLifeData:
    """Return the life data of several tables as those of one table, with the rows in order.

    Stresses and dates of installation are kept only if every table has them.
    """
    if len(parts) == 1:
        return parts[0]
    all_lives = [part.lives for part in parts]
    start, end, count, entry = (
        np.concatenate([getattr(lives, name) for lives in all_lives]) for name in ("start", "end", "count", "entry")
    )
    mode = _joined_labels([(lives.mode, lives.failed) for lives in all_lives])
    group = _joined_labels([(lives.group, lives.count > 0) for lives in all_lives])
    serials = next((part.serials for part in parts if part.serials), None)
    names = [name for part in parts for name in (part.serials.names if part.serials else [""] * part.lines.size)]
    spelt = [name for part in parts for name in (part.serials.spelt if part.serials else [""] * part.lines.size)]
    installed = [part.installed for part in parts if part.installed is not None]
    stresses = [lives.stress for lives in all_lives if lives.stress is not None]
    stress = np.concatenate(stresses) if len(stresses) == len(parts) else None
    running = np.concatenate([lives.is_running for lives in all_lives])
    return TableLifeData(
        LifeData.from_rows(start, end, count, entry, mode, group, stress, running=running),
        np.concatenate([part.lines for part in parts]),
        serials=replace(serials, names=names, spelt=spelt) if serials else None,
        installed=np.concatenate(installed) if len(installed) == len(parts) else None,
        log=LogRows(*np.concatenate([part.log_rows for part in parts], axis=1)),
    )


def _joined_labels(by_table: list[tuple[Labels | None, Array]]) -> Labels | None:
    """Return the labels of several tables as one set, or None if no table has any.

    Each table comes with a mask of the rows that need a label. They get `NOT_GIVEN` if that table has no labels.
    """
    if not any(labels for labels, _ in by_table):
        return None
    texts: list[str] = []
    indexes = []
    for labels, needed in by_table:
        filled = labels or Labels((NOT_GIVEN,) if needed.any() else (), needed.astype(int) - 1)
        indexes.append(np.where(filled.index < 0, -1, filled.index + len(texts)))
        texts += filled.names
    return labels_of(texts, np.concatenate(indexes))
