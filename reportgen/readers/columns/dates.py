"""This module parses dates into days since 1970.

The file's own dates or the user must tell the day from the month. The order is never guessed.
"""

import datetime
import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.columns.months import month_number
from reportgen.readers.columns.numbers import NOTHING, complain_of_errors, is_error_value
from reportgen.readers.columns.status_words import key_of, says_suspended
from reportgen.readers.sources.cells import Column, Complaints, Marks
from reportgen.stats.base import Array
from reportgen.text import quoted

DATES = ("installed", "removed", "reported", "restored")
"""These are the roles of the columns that hold dates."""
EPOCH = datetime.datetime(1970, 1, 1)
DAYS_IN = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1,
    "weeks": 7,
    "months": 30.4375,
    "years": 365.25,
}

_CLOCK = re.compile(
    r"[ T,:]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ]?)(\d\d)\2(\d\d)|(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:[a-z]+day,? |(?:mon|tue|wed|thu|fri|sat|sun),? )?"
    r"(\w+?)(?:(?<=\d)(?:st|nd|rd|th|er|o))?[-/., ]+(?:de |of )?"
    r"(\w+?)(?:(?<=\d)(?:st|nd|rd|th))?[-/., ]+(?:del? )?(\d+)"
)
_JOINED = re.compile(r"(\d\d?)([^\W\d]{3,4})(\d{4}|\d\d)", re.IGNORECASE)
_THREE_PAIRS = re.compile(r"\d\d-\d\d-\d\d(?!\d)")
_PLACEHOLDER = re.compile(
    r"(0+[-/.]0+[-/.]0+|0{8}|9999[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\w{1,3}[-/.]9999|99991231|31dec9999|2958465)([ t].*)?"
)
UNIX_TIME = re.compile(r"([3-9]\d{8}|[12]\d{9})(\.\d+|\d{3})?")
"""This matches seconds or milliseconds since 1970, for the years 1979 to 2065."""
_EXCEL_1970 = 25569
_DAYS_FROM_1900_TO_1904 = 1462
_FIRST_DAYS = [
    (datetime.datetime(*day) - EPOCH).days
    for day in ((1, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 1), (1904, 1, 1))
]
"""Databases and spreadsheets write these first days of their calendars where a date is empty."""
_YEAR_1995 = 9131


def in_1900_system(column: Column, marks: Marks) -> Column:
    """Return a column of dates with its day numbers in the 1900 date system, whichever system its sheet has.

    Spreadsheets store a date as a number of days, counted from 1900 or from 1904. Only a bare day number of five digits
    is changed.
    """
    return replace(column, cells=list(map(_counted_from_1900, column.cells))) if marks.from_1904 else column


def _counted_from_1900(cell: str) -> str:
    is_day_number = re.fullmatch(r"[1-7]\d{4}(\.\d+)?", cell.strip())
    return type(cell)(f"{float(cell) + _DAYS_FROM_1900_TO_1904:.15g}") if is_day_number else cell


@lru_cache(maxsize=256)
def is_no_date(cell: str) -> bool:
    """Return whether a cell is a blank, a word for a unit that still runs, or a database's placeholder for no date."""
    text = cell.strip().lower()
    if text in NOTHING or text == "active" or _PLACEHOLDER.fullmatch(text):
        return True
    return text[0].isalpha() and not re.search(r"\d", text) and says_suspended(key_of(text))


def looks_like_date(cell: str) -> bool:
    """Return whether a cell is a date, with either the day or the month first. A bare number does not count."""
    return not cell.replace(".", "", 1).isdigit() and any(
        _parse(cell, day_first) is not None for day_first in (True, False)
    )


def _calendar_day(text: str, day_first: bool) -> tuple[str, int | str | None, str] | None:
    """Return the year, month and day in a text, or None if it has no known form. They are not yet checked."""
    if match := _YEAR_FIRST.fullmatch(text):
        return (match[1], match[3], match[4]) if match[1] else (match[5], match[6], match[7])
    if match := _YEAR_LAST.fullmatch(text):
        return (match[4], match[3], match[1]) if day_first else (match[4], match[1], match[3])
    if match := _JOINED.fullmatch(text):
        return match[3], month_number(match[2]), match[1]
    if match := _NAMED.fullmatch(text.lower()):
        first, second, last = match.groups()
        if len(first) == 4 and first.isdigit():
            return first, month_number(second), last
        return (last, month_number(second), first) if first.isdigit() else (last, month_number(first), second)
    return None


def _is_a_time_of_day(clock: re.Match[str]) -> bool:
    """Return whether a clock's fields are in range. 24:00 is the end of a day, and a minute may have a leap second."""
    hours, minutes, seconds = int(clock[1]), int(clock[2]), float(clock[3] or 0)
    has_valid_offset = int(clock[6] or 0) <= 14 and int(clock[7] or 0) < 60
    return minutes < 60 and seconds < 61 and (hours, minutes, seconds) <= (24, 0, 0) and has_valid_offset


def _placeholders(days: Array) -> Array:
    """Return which of a column's dates stand for an empty one.

    1 January 1970 is a real date too, so it counts only where every other date is at least 25 years later.
    """
    if is_uncorrected():
        return np.zeros(days.size, dtype=bool)
    is_first_day = np.isin(np.floor(days), _FIRST_DAYS)
    is_unix_zero = days == 0
    others_are_recent = not (days[~is_first_day & ~is_unix_zero] < _YEAR_1995).any()
    return np.asarray(is_first_day | (is_unix_zero & others_are_recent))


def _parse(text: str, day_first: bool) -> float | None:
    """Return a date with any time of day as days since 1970, or None if the text is not a date."""
    if len(text) > 60:
        return None
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", text):  # A spreadsheet's day number.
        return float(text) - _EXCEL_1970
    if unix := UNIX_TIME.fullmatch(text):
        return float(f"{unix[1]}.{(unix[2] or '0').lstrip('.')}") / 86400
    hours = 0.0
    if clock := _CLOCK.search(text):
        if not (_is_a_time_of_day(clock) or is_uncorrected()):
            return None
        text = text[: clock.start()]
        hours = int(clock[1])
        if clock[4]:
            hours = hours % 12 + (12 if clock[4].lower() == "pm" else 0)
        hours += int(clock[2]) / 60 + float(clock[3] or 0) / 3600
        if clock[5]:
            hours -= int(clock[5] + "1") * (int(clock[6]) + int(clock[7] or 0) / 60)
    year, month, day = _calendar_day(text, day_first) or ("", None, "")
    try:
        full_year = int(year) + (0 if len(year) > 2 else 1900 if int(year) >= 69 else 2000)
        return (datetime.datetime(full_year, int(month or 0), int(day)) - EPOCH).days + hours / 24
    except (ValueError, OverflowError):
        return None


def _by_format(text: str, date_format: str) -> float | None:
    """Return a date in the job's `date_format` as days since 1970, or None if the text is not a date.

    Other forms are tried too, because a workbook's date cells arrive year first, whatever format the user names for the
    dates that were typed as text.
    """
    try:
        moment = datetime.datetime.strptime(text, date_format)
        offset = None if is_uncorrected() else moment.utcoffset()
        return (moment.replace(tzinfo=None) - EPOCH - (offset or datetime.timedelta())) / datetime.timedelta(1)
    except (ValueError, re.error):
        if _YEAR_LAST.match(text):
            ordered = re.match(r"%([dm])\W%[dm]\W%[Yy]", date_format)
            return _parse(text, ordered[1] == "d") if ordered else None
        return None if date_format.startswith("%Y") and "%m" not in date_format[:5] else _parse(text, True)


def _refuse_a_doubtful_year(columns: list[Column], complaints: Complaints) -> None:
    """Raise a question if dates such as 21-03-20 could start or end with the year.

    One date in the file that cannot start with a year settles the matter.
    """
    short = [
        (column, text)
        for column in columns
        for text in dict.fromkeys(column.cells)
        if _THREE_PAIRS.match(text.strip()) and not is_no_date(text)
    ]
    if short and all(_parse("20" + text.strip(), True) is not None for _, text in short):
        column, text = short[0]
        cause = f"{column}: no date shows whether the year comes first or last in {quoted(text)}"
        choices = (f'date_format: "{choice}"' for choice in ("%y-%m-%d", "%d-%m-%y", "%m-%d-%y"))
        raise complaints.question(int(column.lines[column.cells.index(text)]), cause, *choices)


def _day_comes_first(columns: list[Column], complaints: Complaints) -> tuple[bool, str | None]:
    """Return whether the day comes before the month, and the format if a date had to show the order.

    Raise a question if the order matters and no date shows it.
    """
    _refuse_a_doubtful_year(columns, complaints)
    doubtful = None
    for column in columns:
        for text in dict.fromkeys(column.cells):
            if (match := _YEAR_LAST.match(text.strip())) and not is_no_date(text):
                first, mark, second, year = match.groups()
                tail = mark + ("%Y" if len(year) == 4 else "%y")
                formats = f"%d{mark}%m{tail}", f"%m{mark}%d{tail}"
                readings = [_parse(text.strip(), day_first) for day_first in (True, False)]
                if readings.count(None) == 1:
                    return readings[0] is not None, formats[readings[0] is None]
                if int(first) != int(second) and None not in readings:
                    doubtful = doubtful or (column, text, formats)
    if doubtful is None:
        return True, None
    column, text, formats = doubtful
    cause = f"{column}: no date shows whether the day or the month comes first in {quoted(text)}"
    line = int(column.lines[column.cells.index(text)])
    raise complaints.question(line, cause, *(f'date_format: "{choice}"' for choice in formats))


def _in_any_order(text: str, date_format: str | None) -> float | None:
    readings = [_parse(text, True), _parse(text, False), _by_format(text, date_format) if date_format else None]
    return next((day for day in readings if day is not None), None)


def rows_with_a_date(column: Column, date_format: str | None, complaints: Complaints) -> Array:
    """Return a mask of the rows that have a date, and complain of cells that are neither a date nor blank.

    Only the presence of a date matters here, so the day and the month may come in either order.

    `date_format` is the job's `strptime` format, if it gives one, and is tried beside the usual forms. A placeholder
    such as 1900-01-01 counts as no date. Faulty cells are added to `complaints`, for the caller to raise, and are true
    in the mask.
    """
    texts, index = column.distinct()
    days = np.array([_in_any_order(text, date_format) for text in texts], dtype=float)
    dated = np.array([not is_no_date(text) for text in texts]) & ~_placeholders(days)
    valid = ~np.isnan(days)
    complain_of_errors(column, np.array(list(map(is_error_value, texts)))[index], complaints)
    fix = "Write the date like 2026-03-31, leave it empty for a unit that is still running, or set `date_format`"
    complaints.add(column, (dated & ~valid)[index], "{} is not a date", fix)
    return np.asarray(dated[index])


def read_dates(
    columns: list[Column], date_format: str | None, complaints: Complaints
) -> tuple[list[Array], str | None]:
    """Return each column's dates as days since 1970, with NaN for no date, and the format of the dates.

    `date_format` is the job's `strptime` format. If it is None, the dates themselves must show the order of day, month
    and year, or an InputError asks for it. The format returned is the given one, or the one that a date such as
    31/03/2026 showed, or None if the order never mattered. Faulty cells are added to `complaints`, for the caller to
    raise.
    """
    day_first, found_format = (True, date_format) if date_format else _day_comes_first(columns, complaints)
    results = []
    for column in columns:
        texts, index = column.distinct()
        blank = np.array([is_no_date(text) for text in texts])
        days = np.array(
            [_by_format(text, date_format) if date_format else _parse(text, day_first) for text in texts], dtype=float
        )
        blank |= _placeholders(days)
        bad = np.isnan(days) & ~blank
        complain_of_errors(column, np.array(list(map(is_error_value, texts)))[index], complaints)
        fault = "{} is not a date" + (f" of the form {found_format}" if found_format else "")
        complaints.add(column, bad[index], fault, "Write the date like 2026-03-31, or set `date_format`")
        results.append(np.where(blank, np.nan, days)[index])
    return results, found_format


def as_date(day: float) -> datetime.date:
    """Return the date that lies this many days after 1 January 1970."""
    return EPOCH.date() + datetime.timedelta(day)


def as_day(date: datetime.date) -> int:
    """Return the number of days from 1 January 1970 to this date."""
    return (date - EPOCH.date()).days


def rough_days(columns: list[Column], date_format: str | None = None) -> list[Array]:
    """Return each column's dates as days since 1970, with NaN for a cell that is not a date.

    The result is only for comparing columns, so nothing is refused. `date_format` is the job's `strptime` format, if it
    gives one. Without it the day is taken to come first, unless more cells are dates with the month first. A cell that
    is a date only in the other order is read in that order.
    """

    def days_in(column: Column, day_first: bool) -> Array:
        texts = [cell.strip() for cell in column.cells]
        return np.array(
            [_by_format(text, date_format) if date_format else _parse(text, day_first) for text in texts], float
        )

    readings = ([days_in(column, day_first) for column in columns] for day_first in (True, False))
    likelier, other = sorted(readings, key=lambda days: int(np.isnan(days).sum()))
    return list(np.where(np.isnan(likelier), other, likelier))
