"""Life data: one type for every kind of observation, checked once when it is built."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.base import Array


@dataclass(frozen=True, eq=False)
class Labels:
    """A name for each row, held as an index into `names`. An index of -1 means no name."""

    names: tuple[str, ...]
    index: Array

    def take(self, rows: Array) -> "Labels":
        """Return the labels of the rows that `rows` selects."""
        return Labels(self.names, self.index[rows])

    def present(self) -> list[int]:
        """Return the indexes of the names that at least one row has."""
        return [int(index) for index in np.flatnonzero(np.bincount(self.index + 1)[1:])]


def look_like_flags(suspensions: ArrayLike, failures: int) -> bool:
    """Return whether the values given as suspension times seem to be failed/suspended flags, passed by mistake.

    They do if they consist of both zeros and ones, and their number equals `failures`, the number of failure times
    given. The lifelines package takes its data in that form: times, and then a flag for each.
    """
    values = np.asarray(suspensions)
    return values.size == failures and set(values.tolist()) == {0, 1}


def _flags_in_place_of(name: str) -> ValueError:
    return ValueError(
        f"the {name} look like flags, and must be times. With arrays of times and of flags that are 1 for a failure, "
        "write LifeData(failures=times[flags == 1], suspensions=times[flags == 0])"
    )


def _as_times(times: ArrayLike, name: str) -> Array:
    """Return a list of times as an array. A table, or a list of booleans, raises ValueError."""
    given = np.asarray(times)
    if given.dtype == bool or (given.dtype == object and any(isinstance(x, bool | np.bool_) for x in given.flat)):
        raise _flags_in_place_of(name)
    if given.ndim > 1 and given.size != len(given):
        raise ValueError(
            f"the {name} are a table of shape {given.shape}, and must be one list of times. For columns of times and "
            "flags, write LifeData(table[table[:, 1] == 1, 0], table[table[:, 1] == 0, 0])"
        )
    return np.asarray(given, dtype=float).ravel()


class LifeData:
    """Times to failure and suspension times: `LifeData(failures=[16, 34, 53], suspensions=[120, 120])`.

    Each row says that `count` units, observed from age `entry`, failed after age `start` and by age `end`:

    - An exact failure has `end == start`.
    - A suspended (right-censored) unit has an infinite `end`.
    - Any other row is interval-censored, or left-censored if `start` is zero.
    - An `entry` above zero is left truncation (delayed entry).

    Counts are weights. In an accelerated test, `stress` has a column for each stress that the file gives. `stopped` is
    how the test ended, at-failure or at-time, where the job says.

    `running` marks the rows that are in service when the data end, if those are not simply the suspensions. A suspended
    unit may have been retired, and a failed one may have been replaced by a new unit that has no row of its own.
    """

    start: Array
    end: Array
    count: Array
    entry: Array
    mode: Labels | None = None
    group: Labels | None = None
    stress: Array | None = None
    stopped: str | None = None
    running: Array | None = None

    def __init__(self, failures: ArrayLike = (), suspensions: ArrayLike = ()) -> None:
        failed, running = _as_times(failures, "failures"), _as_times(suspensions, "suspensions")
        if look_like_flags(running, failed.size):
            raise _flags_in_place_of("suspensions")
        self.start = np.concatenate([failed, running])
        self.end = np.concatenate([failed, np.full(running.size, np.inf)])
        self.count = np.ones(self.start.size)
        self.entry = np.zeros(self.start.size)
        self._check()

    @classmethod
    def from_rows(
        cls,
        start: ArrayLike,
        end: ArrayLike,
        count: ArrayLike = 1.0,
        entry: ArrayLike = 0.0,
        mode: Labels | None = None,
        group: Labels | None = None,
        stress: Array | None = None,
        stopped: str | None = None,
        running: Array | None = None,
    ) -> Self:
        """Return life data from its columns, which are broadcast together. An impossible row raises ValueError."""
        data = cls.__new__(cls)
        columns = (np.asarray(column, dtype=float) for column in (start, end, count, entry))
        data.start, data.end, data.count, data.entry = np.broadcast_arrays(*columns)
        data.mode, data.group, data.stress = mode, group, stress
        data.stopped = stopped
        data.running = running
        data._check()
        return data

    def _check(self) -> None:
        if not ((self.start >= 0) & (self.start < np.inf)).all():
            raise ValueError("every time must be a finite number of zero or more")
        if not (self.end >= self.start).all():
            raise ValueError("an interval must not end before it starts")
        if not ((self.entry >= 0) & (self.entry <= self.start)).all():
            raise ValueError("an entry age must lie between zero and the unit's time of failure or suspension")
        if not (self.count > 0).all():
            raise ValueError("every count must be greater than zero")

    def __repr__(self) -> str:
        return f"<LifeData: {self.failures} failures, {self.suspensions} suspensions>"

    @cached_property
    def units(self) -> int:
        """Return the number of units, failed or suspended."""
        return int(self.count.astype(np.int64).sum())

    @cached_property
    def failures(self) -> int:
        """Return the number of failed units, including those that were dead on arrival."""
        return int(self.count[self.failed].astype(np.int64).sum())

    @property
    def suspensions(self) -> int:
        """Return the number of suspended units."""
        return self.units - self.failures

    @property
    def units_from_new(self) -> int:
        """Return the number of units that were observed from age zero."""
        return int(self.count[self.entry == 0].sum())

    @property
    def time_at_risk(self) -> float:
        """Return the total time for which the units were seen working. An interval of failure adds none."""
        return float(np.vecdot(self.count, self.start - self.entry))

    @cached_property
    def failed(self) -> Array:
        """Return a mask of the rows that are failures, whether exact or interval-censored."""
        return np.isfinite(self.end)

    @property
    def is_running(self) -> Array:
        """Return a mask of the rows whose units, or the new units that replaced them, are still in service."""
        return ~self.failed if self.running is None else self.running

    @property
    def retired(self) -> int:
        """Return the number of suspended units that have left service."""
        return int(self.count[~self.failed & ~self.is_running].sum())

    @cached_property
    def exact(self) -> Array:
        """Return a mask of the rows that are failures at a known time."""
        return np.equal(self.start, self.end)

    @cached_property
    def has_intervals(self) -> bool:
        """Return whether any failure is interval-censored."""
        return bool((self.failed & ~self.exact).any())

    @cached_property
    def has_entry(self) -> bool:
        """Return whether any unit is left-truncated, which means that it was not observed from new."""
        return bool(self.entry.any())

    @cached_property
    def has_overlaps(self) -> bool:
        """Return whether any unit was seen within another's failure interval, as when inspection schedules differ."""
        seen = np.unique(np.concatenate([self.entry, self.start, self.last_seen]))
        spans = self.failed & ~self.exact
        inside = self.start[spans] * (1 + 1e-9), self.end[spans] * (1 - 1e-9)
        return bool((np.searchsorted(seen, inside[0], side="right") < np.searchsorted(seen, inside[1])).any())

    @property
    def inspected_once(self) -> bool:
        """Return whether these are current-status data, in which each unit was inspected once and the ages differ.

        Every failure must have been found at its unit's first inspection, and some unit must have been found working
        before the last failure was found.
        """
        last_found = self.end[self.failed].max(initial=0)
        working_earlier = (~self.failed & (self.start > 0) & (self.start < last_found)).any()
        return bool(working_earlier and not (self.has_entry or self.start[self.failed].any()))

    @property
    def is_plain(self) -> bool:
        """Return whether the data have neither interval censoring nor left truncation."""
        return not (self.has_intervals or self.has_entry)

    @property
    def dead_on_arrival(self) -> int:
        """Return the number of units that failed at age zero."""
        return int(self.count[self.end == 0].sum())

    @property
    def last_seen(self) -> Array:
        """Return each row's age at its last observation: `end` for a failure, and `start` for a suspension."""
        return np.where(self.failed, self.end, self.start)

    @property
    def oldest(self) -> float:
        """Return the longest observed time, or 0 if there are no rows."""
        return float(self.last_seen.max(initial=0))

    @property
    def ends_with_a_failure(self) -> bool:
        """Return whether the failure times are exact, and no unit outlasted the last of them."""
        return bool(self.failures and not self.has_intervals and self.end[self.failed].max() == self.oldest)

    @property
    def stopped_at_failure(self) -> bool:
        """Return whether the sample is complete or failure-censored (Type II).

        The failures must be exact, with no left truncation, and all suspensions must be at the last failure. If there
        are suspensions, several failures tied at that time suggest a final inspection instead, so the result is False
        unless `stopped` is "at-failure". It is always False if `stopped` is "at-time".
        """
        if not (self.is_plain and self.ends_with_a_failure) or self.stopped == "at-time":
            return False
        if not self.suspensions:
            return True
        is_alone = self.count[self.end == self.oldest].sum() == 1
        return bool((is_alone or self.stopped == "at-failure") and (self.start[~self.failed] == self.oldest).all())

    @property
    def has_an_unknown_stop(self) -> bool:
        """Return whether the last failure could either have stopped the test or have been found at a fixed end time.

        That is so if `stopped` is None, some units are suspended, and the data look failure-censored (Type II).
        """
        working = self.in_service()
        return self.stopped is None and working.suspensions > 0 and working.stopped_at_failure

    def as_stopped(self, stopped: str | None) -> "LifeData":
        """Return the same rows, with another account of how the test ended.

        `stopped` is "at-failure" (Type II censoring), "at-time" (Type I), or None if that is unknown.
        """
        columns = self.start, self.end, self.count, self.entry
        return LifeData.from_rows(*columns, self.mode, self.group, self.stress, stopped, self.running)

    def with_running(self, running: Array) -> "LifeData":
        """Return the same rows, of which those in the mask `running` are in service when the data end."""
        columns = self.start, self.end, self.count, self.entry
        return LifeData.from_rows(*columns, self.mode, self.group, self.stress, self.stopped, running)

    def take(self, rows: Array) -> "LifeData":
        """Return the rows that a mask or an array of indexes selects, with their labels and stresses."""
        mode, group = (labels.take(rows) if labels else None for labels in (self.mode, self.group))
        columns = self.start[rows], self.end[rows], self.count[rows], self.entry[rows]
        stress, running = (None if column is None else column[rows] for column in (self.stress, self.running))
        return LifeData.from_rows(*columns, mode, group, stress, self.stopped, running)

    def with_ages(self, start: ArrayLike, end: ArrayLike, entry: ArrayLike) -> "LifeData":
        """Return the same units, with their labels and stresses, at other ages."""
        labels = self.mode, self.group, self.stress
        return LifeData.from_rows(start, end, self.count, entry, *labels, self.stopped, self.running)

    def at_midpoints(self) -> "LifeData":
        """Return the sample with each failure at the middle of its interval, and every unit observed from new."""
        middle = (self.start + self.last_seen) / 2
        return LifeData.from_rows(middle, np.where(self.failed, middle, np.inf), self.count)

    def in_service(self) -> "LifeData":
        """Return the rows that carry information on life: all but units dead on arrival and units that never ran."""
        ran = (self.end > 0) & (self.failed | (self.start > self.entry))
        return self if ran.all() else self.take(ran)

    @cached_property
    def merged(self) -> "LifeData":
        """Return the data in order of age, with equal rows merged and without labels.

        A failure comes before a suspension at the same age. Every simulation starts from this form, so that neither row
        order nor the use of counts can change its result.
        """
        order = np.argsort(self.start)
        if (np.diff(self.start[order]) == 0).any():
            order = order[np.lexsort((self.entry[order], self.end[order], self.start[order]))]
        start, end, entry = self.start[order], self.end[order], self.entry[order]
        new = np.ones(start.size, dtype=bool)
        new[1:] = (start[1:] != start[:-1]) | (end[1:] != end[:-1]) | (entry[1:] != entry[:-1])
        count = np.bincount(np.cumsum(new) - 1, self.count[order])
        data = LifeData.from_rows(start[new], end[new], count, entry[new], stopped=self.stopped)
        data.__dict__["merged"] = data
        return data
