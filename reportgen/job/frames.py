"""This module takes the rows out of a pandas or Polars DataFrame, or a dict of columns, without importing either."""

import datetime
import math
import numbers
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Protocol

import numpy as np

from reportgen.inputs.database.outcome import QueryRow
from reportgen.job.values import BadValue
from reportgen.text import counted, quoted


class DataFrame(Protocol):
    """A pandas or Polars DataFrame."""

    @property
    def columns(self) -> Any:
        """Return the names of the columns."""


Frame = DataFrame | Mapping[str, Iterable[Any]]


def rows_of(frame: Any) -> list[QueryRow]:
    """Return the names of a frame's columns and then its rows, as a query would, or raise `BadValue`.

    Every kind of missing value becomes None. Columns that pandas has only numbered give no row of names.
    """
    names, columns = _columns_of(frame)
    values = [_values(name, column) for name, column in zip(names, columns, strict=True)]
    for name, column in zip(names, values, strict=True):
        if len(column) != len(values[0]):
            cause = f"{quoted(names[0])} has {counted(len(values[0]), 'value')}, but {quoted(name)} has {len(column):,}"
            fix = "Give each column a value for every row, or list the times under `failures` and `suspensions`"
            raise BadValue(cause, fix)
    rows = list(zip(*values, strict=True))
    if not names:
        raise BadValue("the data have no columns", "Give a column of times, and one that says which units failed")
    if names == list(range(len(names))) and rows:
        return rows
    if all(isinstance(name, numbers.Number) for name in names):
        raise BadValue("the columns have numbers in place of names", "Give them names, such as time and status")
    if sum(isinstance(name, numbers.Number) for name in names) == 1:
        # pandas calls a column of counts 0, and the readers would take a header with one number for a row of data.
        names = [f"column {name}" if isinstance(name, numbers.Number) else name for name in names]
    return [tuple(map(_header, names)), *rows]


def _columns_of(frame: Any) -> tuple[list[Any], list[Any]]:
    """Return the names of the columns, and the columns. A pandas index counts unless it only numbers the rows."""
    if isinstance(frame, Mapping):
        indexes = [column.index for column in frame.values() if hasattr(column, "iloc")]
        if not all(index.equals(indexes[0]) for index in indexes):
            raise BadValue("the columns are Series with different indexes", "Join them in one DataFrame first")
        return list(frame), list(frame.values())
    if hasattr(frame, "get_columns"):  # Polars
        return list(frame.columns), frame.get_columns()
    if hasattr(frame, "iloc") and hasattr(frame, "columns"):  # pandas
        if any(frame.index.names) or (len(frame) and frame.index.inferred_type != "integer"):
            frame = frame.reset_index(allow_duplicates=True)
        return list(frame.columns), [column for _, column in frame.items()]
    fix = "Give a pandas or Polars DataFrame or a dict of columns, or name a data file under `file`"
    raise BadValue(f"the data are a {type(frame).__name__}, and not a table", fix)


def _header(name: Any) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _values(name: Any, column: Any) -> list[Any]:
    """Return a column's values as Python's own types."""
    if isinstance(column, str | bytes | Mapping | set) or not isinstance(column, Iterable):
        raise BadValue(f"the column {quoted(name)} is not a list of values", "Give a list, an array or a Series")
    values = list(map(_plain, column))
    if any(isinstance(value, Collection) and not isinstance(value, str | bytes) for value in values):
        raise BadValue(f"the column {quoted(name)} has several values in one cell", "Give each value a row of its own")
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):  # In nanoseconds, either would become an integer.
        value = value.astype(f"{value.dtype.kind}8[us]")
    if isinstance(value, np.generic):
        value = value.item()
    is_missing = value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType")
    if is_missing or (isinstance(value, float) and math.isnan(value)):
        return None
    has_a_zone = isinstance(value, datetime.datetime) and value.tzinfo is not None
    return value.isoformat(" ", "seconds") if has_a_zone else value  # The readers allow for a zone in a date's text.
