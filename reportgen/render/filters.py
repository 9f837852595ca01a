"""The filters that templates can use. Users' templates call them by these names, so the names stay."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from markupsafe import Markup, escape

from reportgen.render.intervals import interval_cells, per_thousand_cells, reliability_cells
from reportgen.render.tables import as_lines, fixed_columns, has_a_long_word, letters_across
from reportgen.stats.plotting import shared_paper
from reportgen.studies.kinds import monitor_for
from reportgen.studies.monitor import Monitor
from reportgen.text import abridged, capitalised, counted, listed, numbers, some_of
from reportgen.text.words import Words, with_unit
from reportgen.wording.warnings import without_settings

_ROWS_OF_A_SHORTENED_TABLE = 24


def pick(rows: list[Any], values: Any) -> list[Any]:
    """Return the values at these row indexes, in the order of the indexes."""
    return [values[row] for row in rows]


def table_rows(size: int, most: int) -> list[int]:
    """Return the indexes of the rows to print: all if there are at most `most`, or else 24 spread evenly."""
    if size <= most:
        return list(range(size))
    steps = _ROWS_OF_A_SHORTENED_TABLE - 1
    return [round(step * (size - 1) / steps) for step in range(steps + 1)]


def beside_target(value: float | None, judgement: dict[str, Any]) -> str:
    """Return an estimate or a bound with enough digits to show on which side of a requirement's target it lies."""
    return numbers.beside_target(value, judgement["target"], judgement["measure"] != "reliability")


def in_front(dataset: dict[str, Any]) -> dict[str, Any]:
    """Return the results that the pages give for a data set: those under its key `front`, or else its own.

    `front` has the results of a better model where the data reject the first, or the results at the requirements'
    confidence where there are only lower bounds.
    """
    reported: dict[str, Any] = dataset["front"] or dataset
    return reported


def apart(datasets: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the reported results of each data set. One whose groups differ is replaced by its groups."""
    return [
        in_front(part) | ({"name": f"{dataset['name']}: {part['name']}"} if dataset["by_group"] else {})
        for dataset in datasets
        for part in (dataset["groups"] if dataset["by_group"] else [dataset])
    ]


def as_in_a_dossier(dataset: dict[str, Any]) -> dict[str, Any]:
    """Return a data set whose `sections` are those of a dossier's chapter."""
    front = dataset["front"] and as_in_a_dossier(dataset["front"])
    return dataset | {"sections": dataset["dossier_sections"], "front": front}


def tests_at_times(comparison: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a comparison's tests of equal reliability that could be made, one for each time, in order of time."""
    tests = [*comparison.get("missions", []), *comparison.get("warranties", [])]
    by_time = {test["time"]: test for test in tests if test["p_value"] is not None}
    return [by_time[time] for time in sorted(by_time)]


def has_tests(comparison: dict[str, Any] | None) -> bool:
    """Return whether any test for a difference could be made between the groups or data sets."""
    return comparison is not None and bool(comparison["common_distribution"] or tests_at_times(comparison))


def tables(source: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the source of each table that a data set reads: two for a fleet, and none for data in the job itself."""
    return [table for table in (source, source["shipments"], source["claims"]) if table and table["file"]]


def origin(source: dict[str, Any]) -> str:
    """Return the phrase for a source that follows "The data come from", such as "the file pumps.csv"."""
    return whence(source) if source["query"] or source["is_extract"] else f"the file {source['file']}"


def whence(source: dict[str, Any]) -> str:
    """Return a source's name, after "a query on" or "rows of" where the whole file was not used."""
    lead = "a query on " if source["query"] else "rows of " if source["is_extract"] else ""
    return f"{lead}{source['file']}"


def counting(lines: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the format, nouns and headings with which these lines of a batch's digest count units and failures.

    The first line whose kind of study has nouns of its own, such as systems and repairs, decides. A line's `weibull`
    holds its data set's outcome, by which that kind is recognised.
    """
    monitors = [monitor_for({"outcome": line["weibull"]}) for line in lines]
    monitor = next((monitor for monitor in monitors if monitor.nouns != Monitor.nouns), Monitor())
    return {"counts": monitor.counts, "nouns": monitor.nouns, "headings": monitor.headings}


def bound_heading(verdicts: list[dict[str, Any]], is_unfavourable: bool = True) -> str:
    """Return the heading for these verdicts' unfavourable confidence bounds, or for their favourable ones.

    The unfavourable bound is the lower one, except for a failure rate.
    """
    sides = {"Upper" if verdict["shown"]["is_a_ceiling"] == is_unfavourable else "Lower" for verdict in verdicts}
    if len(sides) > 1:
        return "Unfavourable bound" if is_unfavourable else "Favourable bound"
    return f"{sides.pop() if sides else 'Lower' if is_unfavourable else 'Upper'} bound"


def latest_revision(revisions: list[dict[str, Any]]) -> str:
    """Return the name of the document's current revision, which is the last one unless the dates say otherwise."""
    are_dated = all(revision["date"] for revision in revisions)
    return str(max(reversed(revisions), key=lambda revision: revision["date"] if are_dated else "")["revision"])


def citing(sentence: str, citation: Markup) -> Markup:
    """Return a sentence as HTML, with the link to a table or a figure in place of its {}."""
    return escape(sentence).replace("{}", citation)


def distinct_sentences(paragraphs: Iterable[str]) -> str:
    """Return paragraphs as one, in which a sentence that several of them share comes only once."""
    return " ".join(dict.fromkeys(sentence for text in paragraphs for sentence in re.split(r"(?<=\.) ", text)))


def moment(text: str, of: dict[str, Any]) -> str:
    """Return a formatted time with its unit, such as "500 hours". `of` is the data set's `words`."""
    return Words(**of).moment(text)


_FUNCTIONS: list[Callable[..., Any]] = [
    numbers.amount_of_money,
    numbers.as_given,
    numbers.count_of_failures,
    numbers.expected_demand,
    beside_target,
    numbers.column,
    capitalised,
    counted,
    numbers.digits_to_tell_apart,
    numbers.fixed,
    listed,
    numbers.number,
    abridged,
    numbers.observed_share,
    numbers.p_equals,
    numbers.p_value,
    numbers.percent,
    numbers.probability,
    numbers.small,
    some_of,
    with_unit,
    without_settings,
    apart,
    as_in_a_dossier,
    bound_heading,
    citing,
    counting,
    in_front,
    interval_cells,
    per_thousand_cells,
    reliability_cells,
    shared_paper,
    latest_revision,
    letters_across,
    has_a_long_word,
    fixed_columns,
    as_lines,
    moment,
    distinct_sentences,
    pick,
    table_rows,
    tables,
    tests_at_times,
    has_tests,
    origin,
    whence,
]
FILTERS: dict[str, Callable[..., Any]] = {function.__name__: function for function in _FUNCTIONS} | {
    "zip": lambda first, second: list(zip(first, second, strict=True))
}
