"""This module reads a repair log from one file, whichever of its forms the file has."""

import contextlib

from reportgen.compat.reading import is_uncorrected
from reportgen.errors import InputError, refuse
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.end_of_service import with_the_words_of_a_log
from reportgen.readers.columns.pool import Pool
from reportgen.readers.content import doubt_the_rest, read_content
from reportgen.readers.fetching import Fetched
from reportgen.readers.layouts.histories import read_histories
from reportgen.readers.layouts.system_rows import looks_like_system_rows
from reportgen.readers.maintenance.dated_log import read_dated_log, roles_of_a_dated_log
from reportgen.readers.maintenance.periods import (
    counts_an_end_row,
    doubt_counts_by_period,
    read_periods,
    roles_of_periods,
)
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Complaints
from reportgen.readers.whole import WholeTable, doubt_skipped_failures
from reportgen.stats.repairs.histories import Histories


def read_log(content: bytes, file: str, spec: Dataset, reading: Reading, context: ReadContext) -> Histories:
    """Return the systems' histories in a file of ages, of dated stoppages, or of a growth test's counts by period."""
    fetched = Fetched(content, file, file)
    pool = periods = dated = None
    if found := _plain_table(fetched, spec):
        table, pool = found
        periods = roles_of_periods(pool)
        if periods and spec.growth and counts_an_end_row(table, periods):
            periods = None
        dated = None if periods else roles_of_a_dated_log(table, pool)
    if spec.one_repair_a_day and not dated:
        cause = "`one_repair_a_day` needs a table of dated work orders or stoppages"
        raise refuse(file, None, cause, "Remove that setting")
    if roles := dated or (periods if spec.growth else None):
        table = WholeTable.of(fetched, spec, reading=reading)
        histories = read_dated_log(table, roles, context) if dated else read_periods(table, roles)
        doubt_skipped_failures(reading)
        table.doubt_unread_sheets(context)
    else:
        if pool and periods and "start" in periods:
            cause = "the failures are counted by period, which only the analysis of a growth test allows for"
            raise pool.ask(cause, "growth: true")
        histories = _read_ages(content, file, spec, reading, context)
        if not is_uncorrected():
            doubt_counts_by_period(histories, bool(periods), spec, reading)
    reading.close(spec.as_read)
    return histories


def _plain_table(fetched: Fetched, spec: Dataset) -> tuple[WholeTable, Pool] | None:
    """Return a table with a header and the plain layout, and its columns. Any fault is left for the reader of ages."""
    if spec.layout in (None, "table") and not is_uncorrected():
        with contextlib.suppress(InputError):
            table = WholeTable.of(fetched, spec)
            if table.first.header and not looks_like_system_rows(table.first):
                return table, Pool(table.first, ())
    return None


def _read_ages(content: bytes, file: str, spec: Dataset, reading: Reading, context: ReadContext) -> Histories:
    spec = with_the_words_of_a_log(spec)
    found = read_content(content, file, spec, reading, context)
    histories = read_histories(found.rows, spec, reading, Complaints(file))
    doubt_the_rest(found, found.rows.lives, spec, reading, context)
    reading.doubts = [doubt for doubt in reading.doubts if doubt.code != "no-suspensions" or is_uncorrected()]
    return histories
