"""This module holds the life data of one table, and joins those of several sheets or blocks into one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from reportgen.readers.labels import NOT_GIVEN, Serials, labels_of
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData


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
