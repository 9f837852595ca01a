"""This module reads Nevada warranty charts.

A chart has a row for each shipping period, with its label, the units shipped, and the returns in each later period.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reportgen.readers.columns.months import month_number
from reportgen.readers.columns.names import roles_for, words_of
from reportgen.readers.columns.numbers import NumberReader, decimal_mark, looks_numeric
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.layouts.totals import doubt_totals, look_like_totals
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Complaints
from reportgen.readers.table.body import Body
from reportgen.readers.table.views import exceeds_the_rest
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.text import quoted

_MOST_PERIODS = 2000


def looks_like_chart(body: Body) -> bool:
    """Return whether a table looks like a Nevada warranty chart, judged by its headers and its first row of data.

    A chart has a column of units shipped, then columns headed as periods, and no column of times. The units shipped are
    known by their header or, where the periods are months, by being at least the sum of the rest of the row. A table
    whose `columns` the job names is never taken for a chart.
    """
    shipped = _shipped_column(body)
    first_row = body.start.data[0].cells
    if body.spec.columns.given() or not looks_numeric("".join(first_row[shipped : shipped + 1])):
        return False
    periods = [header for header in body.headers[shipped + 1 :] if _is_period(header)]
    lives = any("time" in roles_for(header) for header in body.headers if header not in periods)
    has_months = sum(_month(header) is not None for header in periods) > 1
    is_named = roles_for("".join(body.headers[shipped : shipped + 1])) & {"shipped", "count"}
    is_shipped = is_named or (has_months and exceeds_the_rest(first_row[shipped:]))
    return bool(periods and is_shipped) and not lives


def _shipped_column(body: Body) -> int:
    """Return the index of the numeric column that is named for the units shipped, or else of the second column."""
    first_row = body.start.data[0].cells
    named = (
        index for index, header in enumerate(body.headers[: len(first_row)]) if index and "shipped" in roles_for(header)
    )
    return next((index for index in named if looks_numeric(first_row[index])), 1)


def _is_period(header: str) -> bool:
    """Return whether a header names a period, such as "Mar", "2026-03", "Q2" or "3 months"."""
    return _month(header) is not None or bool(
        re.fullmatch(
            r"(?i)(?:q|m|w|month|week|period|quarter|after)?\W?\d[\d\Wq]*(?:(?:month|week|quarter)s?(?: later)?)?",
            header,
        )
    )


def _chart_columns(body: Body) -> list[int]:
    """Return the indexes of the label, the units shipped and the periods, or [] if there is no label.

    If some headers are plainly periods, the other columns are left out. Raise a question if one of those holds numbers.
    """
    left_out = body.left_out
    shipped = _shipped_column(body)
    kept = [index for index in range(len(body.headers)) if index not in left_out]
    if body.header is None or not any("shipped" in roles_for(header) for header in body.headers):
        shipped = kept[1] if len(kept) > 1 else shipped
    labels = [index for index in kept if index < shipped]
    later = [
        index
        for index in kept
        if index > shipped and not (body.header and re.match("total|sum|$", words_of(body.headers[index])))
    ]
    periods = [index for index in later if _is_period(body.headers[index])] or later
    for index in later:
        if index not in periods and any(
            looks_numeric("".join(row.cells[index : index + 1])) for row in body.start.data
        ):
            header = quoted(body.headers[index])
            cause = f"column {index + 1} ({header}) holds numbers, but its header is not a known period"
            choice = f"ignore: [{index + 1}]"
            fix = f"Head every period like 2026-03 or Mar, or set `{choice}` if the column holds no returns"
            raise body.complaints.question(body.header and body.header.line, cause, choice, fix=fix)
    return [*labels[-1:], shipped, *periods] if labels else []


def _refuse_uneven_numbers(periods: list[Column], line: int | None, complaints: Complaints) -> None:
    """Refuse numbered periods unless each goes up by one, or starts again with a new year."""
    matches = [re.fullmatch(r"(?i)(?:[a-z]+\W?)?(\d{1,3})", column.header.strip()) for column in periods]
    numbers = [int(match[1]) for match in matches if match]
    if len(numbers) < len(periods) or any(_month(column.header) for column in periods):
        return
    for column, (before, now) in zip(periods[1:], pairwise(numbers), strict=True):
        if now != before + 1 and not (now == 1 and before in (4, 12, 13, 52, 53)):
            fix = "Give every period a column, or write the returns as a table of start, end and count"
            raise complaints.question(line, f"{column} does not follow period {before}", fix=fix)


def _month(label: str) -> tuple[int | None, int] | None:
    """Return the year, or None, and the month of a label such as June, Jun-25 or 2025-06. Other labels give None."""
    label = label.strip()
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)(?:[-/.]01)?|(\d\d?)[-/.](\d{4})", label):
        return int(match[1] or match[4]), int(match[2] or match[3])
    match = re.fullmatch(r"([^\W\d_]+)\.?[-/ ']*(\d{4}|\d\d)?", label)
    if not (match and (month := month_number(match[1]))):
        return None
    return (int(match[2]) + (2000 if len(match[2]) == 2 else 0) if match[2] else None), month


def _months_after(first: str, labels: Sequence[str]) -> Array | None:
    """Return how many months each label lies after `first`, or None if some label is not a month.

    Labels with no year are taken to run forwards.
    """
    months = [_month(label) for label in (first, *labels)]
    known = [month for month in months if month is not None]
    if len(known) < len(months):
        return None
    if all(year is not None for year, _ in known):
        serial = np.array([12 * (year or 0) + month for year, month in known])
        return np.asarray(serial[1:] - serial[0])
    return np.cumsum(np.diff([month for _, month in known]) % 12)


def read_chart(body: Body, reading: Reading) -> TableLifeData:
    """Return the life data of a Nevada chart, with ages counted in periods.

    A return in period k of service failed between ages k − 1 and k, or at age k with `reading: end-of-period`. The
    units that did not come back are suspended (right-censored) at the end of the last period.

    `body` is the table with its data set's settings. Each row has a shipping period, the units shipped, and the returns
    in each later period. The job's key `reading` is unrelated to the argument `reading`, which is filled in with how
    the table was read. A faulty chart raises InputError.
    """
    spec, complaints = body.spec, body.complaints
    wanted = _chart_columns(body)
    if not 3 <= len(wanted) <= _MOST_PERIODS:
        fix = f"Give each row a label, the units shipped, and the returns in up to {_MOST_PERIODS:,} periods"
        raise complaints.question(body.first_line, "the table is not a Nevada chart", fix=fix)
    labels, shipped_column, *periods = body.columns(wanted, reading).values()
    periods = periods[::-1] if _run_backwards([column.header for column in periods]) else periods
    if _is_newest_first(labels, periods):
        labels, shipped_column, *periods = (_upside_down(column) for column in (labels, shipped_column, *periods))
    _refuse_uneven_numbers(periods, reading.header_line, complaints)
    reading.layout = "nevada"
    reading.rows += labels.lines.size
    reading.columns = {
        "period": labels.name,
        "shipped": shipped_column.name,
        "returns": f"{periods[0].name} to {periods[-1].name}",
    }
    reading.unused_columns += [header for index, header in enumerate(body.headers) if header and index not in wanted]
    reading.decimal = spec.decimal or decimal_mark([shipped_column, *periods], body.table.separator, complaints)
    numbers = NumberReader(reading.decimal, complaints, reading)
    shipped = numbers.counts(shipped_column).value
    returns = np.column_stack([numbers.counts(column, blank=True).value for column in periods])
    complaints.check()
    returns = _for_each_period(returns, shipped, periods, body, reading)

    first, periods_observed = _service(labels, periods, returns, reading, complaints)
    age = np.arange(len(periods)) - first[:, None] + 1.0
    returns = np.nan_to_num(returns)
    for column, early in zip(periods, ((age < 1) & (returns > 0)).T, strict=True):
        complaints.add(
            column,
            early,
            "{} returns are recorded before the units entered service",
            "Check that the returns are in the right row and column",
        )
    complaints.add(
        shipped_column, returns.sum(axis=1) > shipped, "more units were returned than the {} shipped", "Correct the row"
    )
    complaints.check()

    came_back = returns > 0
    survivors = shipped - returns.sum(axis=1)
    if not shipped.any():
        raise complaints.question(body.first_line, "the chart holds no units", fix="Enter the number of units shipped")
    as_intervals = spec.reading == "interval"
    when = "between ages k − 1 and k" if as_intervals else "at age k"
    reading.notes.append(
        f"A unit returned in period k of service is treated as having failed {when}. The other units are suspended "
        "(right-censored) after a whole number of periods."
    )
    lives = LifeData.from_rows(
        np.append(age[came_back] - as_intervals, periods_observed[survivors > 0]),
        np.append(age[came_back], np.full(np.count_nonzero(survivors), np.inf)),
        np.append(returns[came_back], survivors[survivors > 0]),
    )
    return TableLifeData(lives, np.append(labels.lines[np.nonzero(came_back)[0]], labels.lines[survivors > 0]))


def _run_backwards(labels: Sequence[str]) -> bool:
    """Return whether the labels are months with the newest first.

    Without years, a step of more than six months forwards is taken as a step backwards.
    """
    months = _months_after(labels[0], labels)
    steps = np.diff(months) if months is not None else np.empty(0)
    has_years = all((_month(label) or (None,))[0] for label in labels)
    return bool(steps.size and (steps < 0 if has_years else steps > 6).all())


def _is_newest_first(labels: Column, periods: list[Column]) -> bool:
    """Return whether the newest shipment is in the top row, judged by the months or else by the empty cells."""
    if _months_after(labels.cells[0], labels.cells) is not None:
        return _run_backwards(labels.cells)
    top, bottom = ([bool(column.cells[row].strip()) for column in periods] for row in (0, -1))
    return bottom[0] and not top[0] and top[-1] and sum(top) < sum(bottom)


def _upside_down(column: Column) -> Column:
    return replace(column, cells=column.cells[::-1], lines=column.lines[::-1])


def _for_each_period(returns: Array, shipped: Array, periods: list[Column], body: Body, reading: Reading) -> Array:
    """Return the returns in each period alone, where the job says that the chart holds running totals.

    An empty cell stays empty. If the job does not say, returns that look like totals bring a doubt or a question.
    """
    reached = np.column_stack([np.zeros(len(returns)), np.fmax.accumulate(np.nan_to_num(returns), axis=1)[:, :-1]])
    if body.spec.cumulative:
        for column, falls in zip(periods, (returns < reached).T, strict=True):
            body.complaints.add(
                column, falls, "the running total decreases to {}", "Correct the total, or remove `cumulative`"
            )
        body.complaints.check()
        reading.notes.append(
            "The chart holds running totals, so the returns in each period are the increase over the previous period."
        )
        return np.asarray(returns - reached)
    filled = ~np.isnan(returns)
    titles = " ".join(aside.text for aside in reading.asides if aside.is_a_title)
    too_many = (np.nansum(returns, axis=1) > shipped).any()
    if body.spec.cumulative is None and look_like_totals(reached[filled], returns[filled], titles):
        if too_many:
            cause = "more units were returned than were shipped, unless the chart holds running totals"
            raise body.complaints.question(reading.header_line, cause, "cumulative: true")
        doubt_totals("returns along each row", reading)
    return returns


def _service(
    labels: Column, periods: list[Column], returns: Array, reading: Reading, complaints: Complaints
) -> tuple[Array, Array]:
    """Return, for each row, the column of its first period in service, and the number of periods it was observed."""
    filled = ~np.isnan(returns)
    width = len(periods)
    shipped_in = _months_after(labels.cells[0], labels.cells)
    returned_in = _months_after(labels.cells[0], [column.header for column in periods])
    dated = [months for months in (shipped_in, returned_in) if months is not None]
    if dated and all(np.abs(np.diff(months)).min() == 1 for months in dated if months.size > 1):
        reading.unit = "months"
    if returned_in is None and filled[:, 0].sum() > 1 and not filled[1:, -1].any():
        reading.notes.append(
            "The columns are periods in service, and each row ends at the age that its units have reached."
        )
        return np.zeros(len(filled), dtype=int), np.where(
            filled.any(axis=1), width - np.argmax(filled[:, ::-1], axis=1), 0
        ).astype(float)
    if not filled[:, -1].any():
        known = int(np.flatnonzero(filled.any(axis=0)).max(initial=0)) + 1
        empty = periods[min(known, width - 1) :]
        choice = f"ignore: [{', '.join(str(column.number) for column in empty)}]"
        fix = f"Write 0 where no unit was returned, or set `{choice}` if these periods are in the future"
        cause = f"the chart is empty from {empty[0]} onwards, so it is not clear how long the units were observed"
        raise complaints.question(reading.header_line, cause, choice, fix=fix)
    first = np.arange(len(filled))
    if shipped_in is not None and returned_in is not None:
        step = int(returned_in[1] - returned_in[0]) if width > 1 else 1
        gap = returned_in[0] - shipped_in.min()
        if step < 1 or (np.diff(returned_in) != step).any() or (shipped_in % step).any() or gap > step:
            cause = "the return periods do not follow the first shipment in an unbroken sequence"
            raise complaints.question(
                reading.header_line, cause, fix="Give every period a column, with 0 where no unit was returned"
            )
        first = (shipped_in - returned_in[0]) // step + (gap > 0)
    elif shipped_in is not None and reading.unit:
        first = shipped_in - shipped_in.min()
    on_diagonal = filled[np.flatnonzero(first < width), first[first < width]]
    if not on_diagonal.any() and filled.any() and (returned_in is None or returned_in[0] <= 0):
        first = first + 1  # The chart has a column for the period of shipping, and leaves it empty.
    if first[0] < width:
        reading.notes.append(
            f"For the units of '{labels.cells[0].strip()}', the first period of service is '{periods[first[0]].name}'."
        )
    return first, np.maximum(width - first, 0).astype(float)
