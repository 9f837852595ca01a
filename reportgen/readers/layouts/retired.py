"""This module tells the suspended units that are still in service from those that left it without failing."""

import numpy as np

from reportgen.readers.columns.end_of_service import is_a_removal, marked_as_retired, says_running
from reportgen.readers.columns.status_words import key_of, word_meaning
from reportgen.readers.layouts.fields import Fields
from reportgen.readers.sources.cells import in_yaml
from reportgen.stats.base import Array
from reportgen.text import counted, quoted, some_of

_LONG_AGO = 90
"""A unit whose end date lies more than this many days before the end of the data may have left service."""
_MOST_NAMED = 6


def running_rows(fields: Fields, is_suspended: Array, days_ago: Array | None) -> Array:
    """Return a mask of the suspended rows whose units are still in service, and doubt those that may not be.

    In a table of dates, `days_ago` has the time from each row's end date to the end of the data, or NaN if the row has
    no end date. A status such as "suspended" can stand for running and retired units alike. So where the job lists
    such a word under `retired`, only the rows that ended long ago are retired.
    """
    column = fields.columns.get("status") or fields.columns.get("mode")
    if column is None:
        return is_suspended
    values, index = column.distinct()
    keys = [key_of(value) for value in values]
    is_retired = is_suspended & marked_as_retired(column, fields.spec)
    may_have_left = np.array([is_a_removal(key) for key in keys])[index]
    if days_ago is not None:
        is_vague = np.array([word_meaning(key) is False or not key for key in keys])[index]
        is_listed_as_suspended = np.isin(keys, list(map(key_of, fields.spec.suspended)))[index]
        has_no_date = np.isnan(days_ago)
        is_retired &= np.where(is_vague, days_ago > _LONG_AGO, ~(is_listed_as_suspended & has_no_date))
        may_have_left = (may_have_left & ~has_no_date) | (days_ago > _LONG_AGO)
        may_have_left &= ~np.array([says_running(key) for key in keys])[index]
        _doubt_missing_dates(is_retired & has_no_date, fields)
    if is_retired.any():
        names = sorted({values[value] for value in index[is_retired]})
        fields.reading.notes.append(
            f"A unit that is marked {_in_words(names)} has left service. It is a suspension, and is in no forecast."
        )
    if fields.spec.asks_about_running_units and (unclear := is_suspended & ~is_retired & may_have_left).any():
        names = sorted({values[value] for value in index[unclear]})
        sign = "a status of" if days_ago is None else "an earlier end date, and a status of"
        cause = (
            f"In {counted(int(unclear.sum()), 'row')}, first on line {fields.lines[np.argmax(unclear)]}, the unit has "
            f"{sign} {_in_words(names)}. Such units are counted as still in service. If they were retired, too many "
            "failures are forecast."
        )
        choice = f"retired: [{', '.join(map(in_yaml, names[:_MOST_NAMED]))}]"
        fields.reading.doubt("maybe-retired", cause, choice, "as_read: [maybe-retired]")
    return np.asarray(is_suspended & ~is_retired)


def _in_words(statuses: list[str]) -> str:
    return some_of([quoted(status) if status else "blank" for status in statuses], _MOST_NAMED, "or")


def _doubt_missing_dates(is_undated: Array, fields: Fields) -> None:
    if is_undated.any():
        cause = (
            f"In {counted(int(is_undated.sum()), 'row')}, first on line {fields.lines[np.argmax(is_undated)]}, a "
            "retired unit has no end date. It is taken to have run until the data end, which overestimates its life."
        )
        fields.reading.doubt("missing-value", cause)
