"""This module applies `records_began`, the date before which failures were not kept on record.

Without that setting, an old fleet with no failure before some date brings a doubt.
"""

import datetime
from dataclasses import replace

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import DAYS_IN, as_date, as_day
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Complaints
from reportgen.stats.base import Array
from reportgen.stats.data.late_records import LateStart, late_start
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.late_records import late_start_of_repairs
from reportgen.text import counted
from reportgen.text.dates import long_date


def _days_in_the_unit(reading: Reading) -> float:
    return DAYS_IN[reading.unit or "days"]


def entry_ages(installed: Array, began: datetime.date, reading: Reading) -> Array:
    """Return each unit's age when the records began, or 0 if it is younger, and note that in `reading`.

    `installed` is in the reading's unit of time, counted from 1970.
    """
    entry = np.maximum(np.round(as_day(began) - installed * _days_in_the_unit(reading), 5), 0)
    reading.notes.append(
        f"The records began on {long_date(began)}, so older units are left-truncated at their ages on that date."
    )
    return np.asarray(entry / _days_in_the_unit(reading))


def since_records_began(part: TableLifeData, spec: Dataset, reading: Reading, complaints: Complaints) -> TableLifeData:
    """Return a table's life data, left-truncated at `records_began`, without the rows that ended before that date."""
    assert spec.records_began is not None
    installed = require_dates(part, reading, complaints)
    lives = part.lives
    entry = np.maximum(lives.entry, entry_ages(installed, spec.records_began, reading))
    is_earlier = lives.last_seen < entry * (1 - 1e-9)
    if is_earlier.all():
        cause = f"every row ends before `records_began`, {spec.records_began}"
        raise complaints.question(reading.header_line, cause, fix="Correct that date")
    leave_out_earlier(part.lines, is_earlier & lives.failed, reading)
    reading.skip("the unit left service before the records began", part.lines[is_earlier & ~lives.failed])
    reading.rows -= int((is_earlier & ~lives.failed).sum())
    truncated = lives.with_ages(lives.start, lives.end, np.minimum(entry, lives.start))
    return replace(part, lives=truncated).take(~is_earlier)


def require_dates(part: TableLifeData, reading: Reading, complaints: Complaints) -> Array:
    """Return each row's time of installation, or raise InputError because `records_began` cannot do without it."""
    if part.installed is None:
        cause = "`records_began` is a date, but no column of installation dates is read"
        fix = "Name `installed` and `removed` under `columns`, or give each unit's age on that date as `entry`"
        raise complaints.question(reading.header_line, cause, fix=fix)
    return part.installed


def leave_out_earlier(lines: Array, is_earlier: Array, reading: Reading) -> None:
    """Record that the failures in the mask `is_earlier` predate the records, and warn that they are left out."""
    if count := int(is_earlier.sum()):
        reading.skip("the failure is dated before the records began", lines[is_earlier])
        reading.rows -= count
        reading.remark(
            "rows-left-out",
            f"The analysis leaves out {counted(count, 'row')} with a failure before the records began, first on line "
            f"{lines[is_earlier][0]}. The records of that time are taken to be incomplete.",
        )


def doubt_lost_failures(part: TableLifeData, reading: Reading) -> None:
    """Add a doubt if a table of dated lives has no failure before some date, although many were due."""
    lives = part.lives
    if part.installed is None or lives.has_entry:
        return
    failed_at = lives.end[lives.failed]
    found = late_start(part.installed, lives.last_seen, part.installed[lives.failed] + failed_at, failed_at)
    doubt_a_late_start(found, "failure", "reliability is overestimated", reading)


def doubt_lost_repairs(histories: Histories, installed: Array, reading: Reading) -> None:
    """Add a doubt if systems that were `installed` at these times have no repair before some date, against the odds."""
    effect = "the MTBF and the trend are wrong, because the systems seem to have run that long without a repair"
    doubt_a_late_start(late_start_of_repairs(histories, installed), "repair", effect, reading)


def doubt_a_late_start(found: LateStart | None, event: str, effect: str, reading: Reading, also: str = "") -> None:
    """Add the doubt that offers `records_began`, with the further setting `also`, if a late start was `found`."""
    if found:
        first = as_date(np.floor(found.time * _days_in_the_unit(reading) + 1e-6))
        few = f"Only {counted(found.failures, event)} {'is' if found.failures == 1 else 'are'}"
        cause = (
            f"{few if found.failures else f'No {event} is'} on record before {long_date(first)}, although units were "
            f"in service long before. If earlier {event}s were not kept, {effect}."
        )
        choice = f"{also}\nrecords_began: {first.replace(day=1)}".strip()
        reading.doubt("records-begin", cause, choice, "as_read: [records-begin]")
