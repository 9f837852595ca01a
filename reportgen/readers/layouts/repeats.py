"""This module handles units that appear in more than one row, as the job's `repeats` says."""

from typing import NamedTuple

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.labels import Serials
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.layouts.totals import earlier_rows
from reportgen.readers.reading import Reading, ReadingDoubt
from reportgen.readers.recognition.patterns import Events, Pattern
from reportgen.readers.recognition.readouts import were_found_at_readouts
from reportgen.readers.sources.cells import Complaints
from reportgen.stats.base import Array
from reportgen.stats.data.equal_ages import with_equal_ages
from reportgen.stats.data.lifedata import LifeData
from reportgen.text import counted

_MOST_RIGS = 3
"""So few names over many rows are seldom the units whose first failures are wanted."""
_FEWEST_FALLS = 2


class _Repeats(NamedTuple):
    """How many units have several rows, the first two such lines, and what those rows hold."""

    units: int
    lines: tuple[int, int]
    have_counts: bool
    times_rise: bool


class Settled(NamedTuple):
    """Life data once repeats are settled. For renewals, `began` is the age of each row's unit when that life began."""

    lives: LifeData
    began: Array | None = None


def settle_repeats(part: TableLifeData, spec: Dataset, reading: Reading, complaints: Complaints) -> Settled:
    """Return the life data, with the units that have several rows treated as the job's `repeats` says.

    `first` keeps each unit's first failure, `renewal` makes each gap between failures a life, and `separate` makes each
    row a unit. Without the setting each row is a unit too, but a name that repeats brings a doubt.

    `part` is the table as it was read, whose `serials` name each row's unit. A unit's times are ages since new, unless
    they come from dates (`part.installed`), or the data set `spec` sets `cumulative: false` for gaps between failures.
    The doubt, a warning for the user to settle, goes into `reading`. Rows that do not suit the setting raise an
    InputError, made by `complaints`.
    """
    lives, serials = part.lives, part.serials
    if serials is None or spec.repeats == "separate" or len(set(serials.names)) == len(serials.names):
        return Settled(lives)
    unit = serials.first_rows(lives.group)
    earlier = earlier_rows(np.arange(unit.size), unit)
    again = np.flatnonzero(earlier >= 0)
    if not again.size:
        return Settled(lives)
    line = int(part.lines[again[0]])
    several = bool((lives.count[again] > 1).any())
    rising = bool((lives.last_seen[again] >= lives.last_seen[earlier[again]]).all())
    if spec.repeats is None:
        repeats = _Repeats(np.unique(unit[again]).size, (int(part.lines[earlier[again[0]]]), line), several, rising)
        _doubt_repeats(serials, lives, repeats, reading)
        return Settled(lives)
    if several:
        raise complaints.question(line, "a unit that appears twice has a count of more than 1", "repeats: separate")
    if spec.repeats == "renewal" and spec.cumulative is None and part.installed is None and not rising:
        cause = "a unit's times do not always increase, so they may be either ages since new or times between failures"
        raise complaints.question(line, cause, "cumulative: true", "cumulative: false")
    origin = part.installed if part.installed is not None else np.zeros(unit.size)
    if spec.cumulative is False and part.installed is None:
        origin = _sums_before(lives.last_seen, unit)
    has_shared_clocks = np.unique([unit, origin], axis=1).shape[1] < unit.size
    if spec.records_began and has_shared_clocks:
        cause = "before `records_began` a unit may have had other failures, so the ages of its parts are unknown"
        raise complaints.question(line, cause, "repeats: repair")
    if spec.repeats == "first":
        if spec.cumulative is None and part.installed is None:
            _doubt_gaps(lives, unit, reading)
        return Settled(_first_failures(part, unit, origin, reading))
    if lives.has_intervals or (lives.has_entry and not spec.records_began):
        cause = "times between failures can be calculated only from exact ages of units that were observed from new"
        raise complaints.question(line, cause, "repeats: first")
    return _renewals(part, unit, origin, spec, reading, complaints)


def _doubt_repeats(serials: Serials, lives: LifeData, repeats: _Repeats, reading: Reading) -> None:
    """Add a doubt that says what the repeated names look like, and offers the likeliest `repeats` setting first."""
    names = len(set(serials.names))
    if serials.pattern and 2 * repeats.units > names:
        cause, ways = _by_the_pattern(serials, serials.pattern, lives, repeats)
    else:
        cause = (
            f"Column {serials.column} names {counted(repeats.units, 'unit')} more than once, first on lines "
            f"{repeats.lines[0]} and {repeats.lines[1]}. Each row is treated as a separate unit."
        )
        ways = ["separate", "repair"] if repeats.have_counts else ["first", "renewal", "separate", "repair"]
        if names <= _MOST_RIGS and lives.start.size >= 4 * names:
            ways.sort(key=lambda way: way != ("repair" if repeats.times_rise else "separate"))
    naming = f"columns: {{serial: {serials.column}}}\n" if serials.by_values else ""
    choices = [f"repeats: {way}" if way == "separate" else f"{naming}repeats: {way}" for way in ways]
    place = 0 if serials.pattern else len(reading.doubts)  # The kind of data comes before the doubts about columns.
    reading.doubts.insert(place, ReadingDoubt("repeated-unit", cause, tuple(choices)))


def _by_the_pattern(serials: Serials, pattern: Pattern, lives: LifeData, repeats: _Repeats) -> tuple[str, list[str]]:
    """Return what a pattern says of the file, and the values of `repeats` that fit it."""
    evidence = f"each of {counted(repeats.units, 'value')} in column {serials.column} {pattern.value}"
    if not serials.column:
        evidence = "the rows repeat the same sequence of times, as if for one unit after another"
    if repeats.have_counts:
        cause = (
            f"The file looks like read-outs of the same units: {evidence}. Each row is nevertheless treated as "
            "different units, so survivors may be counted more than once. If so, keep their `count` only in their "
            "last row."
        )
        return cause, ["separate"]
    kind = "read-outs of the same units"
    ways = ["first", "separate"]
    if pattern is Pattern.ENDS_LAST or (pattern is Pattern.IN_ORDER and lives.suspensions <= lives.failures):
        kind = "a repair log"
        ways = ["repair", "renewal", "first", "separate"]
        evidence += ", although sorting the file would have the same effect" if pattern is Pattern.IN_ORDER else ""
    return f"The file looks like {kind}: {evidence}. Each row is nevertheless treated as a separate unit.", ways


def _doubt_gaps(lives: LifeData, unit: Array, reading: Reading) -> None:
    """Add a doubt if the failure times follow no order within their units.

    They may be gaps between failures, and the least gap is then not the first failure.
    """
    failures = Events(unit, lives.end, lives.failed, np.zeros_like(unit)).take(lives.failed)
    before, after = failures.steps
    falls = failures.time[after] < failures.time[before]
    if falls.sum() >= _FEWEST_FALLS and 0.2 < falls.mean() < 0.8 and not lives.suspensions:
        cause = (
            "The failure times of a unit both increase and decrease, so they may be times between failures. They are "
            "treated as ages, and the smallest is taken as the first failure."
        )
        reading.doubt("running-totals", cause, "cumulative: false", "cumulative: true")


def _sums_before(gaps: Array, unit: Array) -> Array:
    """Return, for each row, the sum of the gaps in the earlier rows of its unit."""
    sums = np.zeros(unit.size)
    reached: dict[int, float] = {}
    for row, (row_unit, gap) in enumerate(zip(unit.tolist(), gaps.tolist(), strict=True)):
        sums[row] = reached.get(row_unit, 0.0)
        reached[row_unit] = sums[row] + gap
    return sums


def _first_failures(part: TableLifeData, unit: Array, origin: Array, reading: Reading) -> LifeData:
    """Return one life for each unit: the earliest failure of its original part, or else that part's greatest age.

    A failure that was found at a read-out becomes an interval that starts at the read-out before.
    """
    lives = part.lives
    order = np.lexsort((np.where(lives.failed, lives.end, -lives.start), ~lives.failed, origin, unit))
    keep = np.zeros(unit.size, dtype=bool)
    keep[order[np.append(True, np.diff(unit[order]) != 0)]] = True
    entry = np.full(unit.size, np.inf)
    np.minimum.at(entry, unit, lives.entry)
    reading.skip("further rows of a unit, because only first failures are analysed", part.lines[~keep])
    reading.rows -= int((~keep).sum())
    if later := int((lives.failed & ~keep).sum()):
        reading.not_counted.append(f"{counted(later, 'later failure')} of units that had already failed")
    start = lives.start
    if (lives.exact & keep).any() and were_found_at_readouts(lives, unit) and not is_uncorrected():
        start = np.where(lives.exact, np.maximum(_last_passed(lives, unit, keep), entry[unit]), start)
        reading.notes.append(
            "A failure that was found at a read-out is interval-censored between that read-out and the previous one."
        )
    return lives.with_ages(start, lives.end, entry[unit]).take(keep)


def _last_passed(lives: LifeData, unit: Array, is_kept: Array) -> Array:
    """Return for each row the last age at which its unit was seen working before its kept row's end, or else 0."""
    end = np.zeros(unit.size)
    passed = np.zeros(unit.size)
    end[unit[is_kept]] = lives.end[is_kept]
    is_earlier = ~lives.failed & (lives.start < end[unit])
    np.maximum.at(passed, unit[is_earlier], lives.start[is_earlier])
    return np.asarray(np.minimum(passed[unit], lives.start))


def _renewals(
    part: TableLifeData, unit: Array, origin: Array, spec: Dataset, reading: Reading, complaints: Complaints
) -> Settled:
    """Return each gap between a unit's failures as a life, with the unit's age when that life began.

    Rows of a unit that share an `origin` share a clock. A life starts at the previous failure, and only the last life
    on a clock can be a suspension.
    """
    lives = part.lives
    clock = np.unique([unit, origin], axis=1, return_inverse=True)[1]
    order = np.lexsort((~lives.failed, lives.start, clock))
    keep = np.ones(unit.size, dtype=bool)
    keep[order[:-1]] = lives.failed[order[:-1]] | (np.diff(clock[order]) != 0)
    rows = order[keep[order]]
    follows = np.diff(clock[rows]) == 0
    life = lives.start.copy()
    life[rows[1:][follows]] = np.diff(lives.start[rows])[follows]
    twice = keep & lives.failed & (life == 0) & (lives.start > 0)
    if part.installed is not None and twice.any():
        keep &= ~twice
        reading.skip("a further failure of the same unit on the same date", part.lines[twice])
        reading.not_counted.append(f"{counted(int(twice.sum()), 'further failure')} of a unit on the same date")
    elif twice.any():
        fix = "Keep one of the two rows, or set `cumulative: false` if the values are times between failures"
        raise complaints.question(int(part.lines[np.argmax(twice)]), "a unit fails twice at the same age", fix=fix)
    keep &= lives.failed | (life > 0)
    reading.skip("a suspension that another row of the same unit already covers", part.lines[~keep & ~twice])
    reading.rows -= int((~keep).sum())
    reading.notes.append(
        "Each failed part is assumed to have been replaced by a new part, so each time between a unit’s failures is "
        "a separate time to failure."
    )
    end = np.where(lives.failed, life, np.inf)
    first_origin = np.full(unit.size, np.inf)
    np.minimum.at(first_origin, unit, origin)
    began = origin - first_origin[unit] + lives.start - life
    gaps = lives.with_ages(life, end, lives.entry)
    if is_uncorrected():
        return Settled(gaps.take(keep), began[keep])
    gaps = gaps.with_running(_in_service(part, unit, origin, keep, spec, reading))
    return Settled(with_equal_ages(gaps.take(keep)), began[keep])


def _in_service(part: TableLifeData, unit: Array, origin: Array, keep: Array, spec: Dataset, reading: Reading) -> Array:
    """Return a mask of the one row, among those to `keep`, that stands for each unit which is still in service.

    That is the unit's last row. If it is a failure, a new part has taken its place. A unit whose record ends at a
    failure may have been scrapped instead, which brings a doubt.
    """
    lives = part.lives
    order = np.lexsort((~lives.failed, origin + lives.start, unit))

    def last_of_each_unit(rows: Array) -> Array:
        return np.asarray(rows[np.diff(unit[rows], append=-1) != 0])

    last = last_of_each_unit(order)
    goes_on = np.zeros(unit.size, dtype=bool)
    goes_on[unit[last]] = (lives.failed | lives.is_running)[last]
    running = np.zeros(unit.size, dtype=bool)
    running[last_of_each_unit(order[keep[order]])] = True
    if spec.asks_about_running_units and (ending := int(lives.failed[last].sum())):
        cause = (
            f"For {counted(ending, 'unit')}, the last row is a failure. Each is taken to be in service with a new "
            "part, of age zero. To say otherwise, give it a last row as running or as retired."
        )
        reading.doubt("maybe-retired", cause)
    return np.asarray(running & goes_on[unit])
