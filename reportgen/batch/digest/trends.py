"""This module follows a report's estimates through its recent results in the history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from typing import Any

from reportgen.batch.changes import lines_of, verdict_of
from reportgen.batch.history import Entry
from reportgen.results.declared.answers import Mission
from reportgen.results.reported import b10_to_print, returns_to_print
from reportgen.studies.kinds import monitor_for
from reportgen.tables.columns import Column, Value, declared_columns
from reportgen.tables.layout import MODEL_REJECTED, PRIMARY, Layout, job_columns, reported_columns

TREND_POINTS = 30


@dataclass(frozen=True)
class Trends:
    """What the digest keeps of a report's recent results, which are too large to hold for hundreds of parts.

    `lines` has the B10 lives of each data set for digest.json, and `printed_lines` has those that the report prints.
    `returns` has the warranty returns of each result. `history` has the rows of the table of that name.
    """

    lines: Sequence[dict[str, Any]] = ()
    printed_lines: Sequence[dict[str, Any]] = ()
    returns: Sequence[dict[str, Any]] = ()
    history: Sequence[Sequence[Value]] = ()


def trends_in(job: str, entries: list[Entry]) -> Trends:
    """Return the trends in a job's entries in the history, of which the oldest comes first."""
    history = history_layout().table((job, entry.document | {"recorded": entry.date}) for entry in entries)
    return Trends(_lines(entries, itemgetter("b10")), _lines(entries, b10_to_print), _returns(entries), history.rows)


@cache
def history_layout() -> Layout:
    """Return the definition of the digest's table of recent results."""
    return Layout(
        "history",
        (
            f"The last {TREND_POINTS} different results of each job, the oldest first. The file history.sqlite has "
            "them all."
        ),
        [
            Column("date", "date", "The day on which the result was first built.", ("results", "recorded")),
            *reported_columns("units", "failures", "b10"),
            Column("warranty", "number", "The longest warranty period in the job.", ("entry", "time")),
            *declared_columns(Mission, "unreliability"),
            Column(
                "job_verdict", "text", "The worst verdict on any requirement of the whole job.", ("results", "verdict")
            ),
            *job_columns("confidence"),
            *reported_columns("unit", "model"),
            MODEL_REJECTED,
            PRIMARY,
        ],
        lambda record: [max(record["reported"]["warranties"], key=itemgetter("time"), default={})],
    )


def _returns(entries: list[Entry]) -> list[dict[str, Any]]:
    """Return the fraction of units returned within the longest warranty, by each entry, with the latest last.

    Of several data sets or differing groups, the one with the most returns is taken. An entry is left out if it has
    no estimate, or another warranty than the latest. The list is empty if the latest entry has no estimate.
    """
    points = []
    for entry in entries:
        estimates = filter(None, map(returns_to_print, lines_of(entry.document).values()))
        points.append(max(estimates, key=itemgetter("value"), default=None))
    latest = points[-1] if points else None
    return [point for point in points if point and latest and point["warranty"] == latest["warranty"]]


def _lines(entries: list[Entry], b10_of: Callable[[dict[str, Any]], Any]) -> list[dict[str, Any]]:
    """Return a line for each data set of the latest entry, with the trend of its B10 life over the recent entries.

    `b10_of` picks the B10 life from a data set's results. An entry in another unit of time is left out of the trend.
    """
    past = [(entry.date, lines_of(entry.document)) for entry in entries]
    return [
        {
            "name": name,
            **{key: dataset[key] for key in ("unit", "units")},
            "failures": dataset["failures"] and monitor_for(dataset).failures(dataset),
            "b10": b10_of(dataset),
            "weibull": verdict_of(dataset),
            "trend": [
                {"date": date, "b10": b10["value"]}
                for date, lines in past
                if name in lines and lines[name]["unit"] == dataset["unit"]
                if (b10 := b10_of(lines[name])) and b10["value"]
            ],
        }
        for name, dataset in (past[-1][1] if past else {}).items()
    ]
