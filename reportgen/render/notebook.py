"""This module makes the HTML by which a notebook displays results. It takes its fonts and colours from the notebook."""

from collections.abc import Sequence
from typing import Any

from reportgen.inputs.files import FilesInMemory
from reportgen.render.page import render_page
from reportgen.report.chapter import Chapter
from reportgen.report.report import Report
from reportgen.results.plain import plain

_MOST_ROWS = 60


def report_as_html(report: Report, tables: Sequence[str], figures: Sequence[str]) -> str:
    """Return page one of a report without its plots, followed by the names of its `tables` and `figures`."""
    warnings = [
        f"{chapter.name}: {warning}" if len(report.datasets) > 1 else warning
        for chapter in report.datasets
        for warning in _warnings_of(chapter)
    ]
    values = {"title": report.job.title, "summary": plain(report.summary), "warnings": warnings}
    return render_page("notebook.html.j2", values | {"tables": tables, "figures": figures}, None, FilesInMemory({}))


def _warnings_of(chapter: Chapter) -> list[str]:
    """Return a data set's warnings. If its groups differ, the warnings that only a group has follow, with its name."""
    messages = [warning.message for warning in chapter.warnings if not warning.pooled]
    groups = chapter.groups if chapter.analysis.evidence.by_group else []
    return messages + [
        f"{group.name}: {warning.message}"
        for group in groups
        for warning in group.warnings
        if warning.message not in messages
    ]


def rows_as_html(rows: Sequence[dict[str, Any]]) -> str:
    """Return the first rows of a flat table, without the columns that are empty."""
    names = [name for name in (rows[0] if rows else ()) if any(row.get(name) is not None for row in rows)]
    cells = [[_cell(row.get(name)) for name in names] for row in rows[:_MOST_ROWS]]
    return render_page(
        "notebook-rows.html.j2", {"head": names, "rows": cells, "total": len(rows)}, None, FilesInMemory({})
    )


def _cell(value: object) -> str:
    """Return a value as text. A number has six digits, or all its digits if six would round it to 1."""
    if isinstance(value, float):
        return text if (text := f"{value:,.6g}") != "1" or value == 1 else repr(value)
    return "" if value is None else str(value)
