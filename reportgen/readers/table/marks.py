"""What a sheet's hidden rows and uncalculated formulas mean for the rows that are read."""

import numpy as np

from reportgen.errors import Problem
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.relevance import is_irrelevant
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Marks, in_yaml
from reportgen.readers.table.body import Body
from reportgen.stats.base import Array

_RECALCULATE = "Recalculate the whole workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it"


def doubt_hidden_rows(marks: Marks, lines: Array, reading: Reading, body: Body | None = None) -> None:
    """They are read like any others. A `where` on a filter's own column shows that the job means that."""
    hidden = np.unique(lines[np.isin(lines, list(marks.hidden))]) if marks.hidden else np.empty(0)
    if not hidden.size or (body and marks.filtered & {body.find(name, "where") for name in body.spec.where}):
        return
    cause = f"Line {hidden[0]}{f' (and {hidden.size - 1:,} more)' if hidden.size > 1 else ''} is hidden, but is read."
    choices = _as_filtered(body) if body else []
    cause += "" if choices else " To leave such rows out, pick the others with `where`."
    reading.doubt("hidden-rows", cause, *choices, "as_read: [hidden-rows]")


def _as_filtered(body: Body) -> list[str]:
    """The `where` that picks the visible rows, if a short one does."""
    marks = body.table.marks
    columns = list(body.columns([at for at in marks.filtered if 0 <= at < len(body.headers)], Reading()).values())
    if not columns:
        return []
    visible = ~np.isin(columns[0].lines, list(marks.hidden))
    picked, parts = np.ones(visible.size, dtype=bool), []
    for column in columns:
        texts, index = column.distinct()
        shown = np.unique(index[visible])
        picked &= np.isin(index, shown) & (shown.size <= 12)
        parts.append(f"{Guess(column)}: [{', '.join(in_yaml(texts[at]) for at in shown)}]")
    return [f"where: {{{', '.join(parts)}}}"] if visible.any() and (picked == visible).all() else []


def doubt_uncalculated(problem: Problem, reading: Reading) -> None:
    reading.doubt("uncalculated-formulas", f"From line {problem.line}, {problem.cause}. {problem.fix}.")


def uncalculated(body: Body, lines: Array | None = None) -> Problem | None:
    """The first column that may matter in which formulas, on these lines or the first ones, all store zero."""
    zeros, spec = body.table.marks.zero_formulas, body.spec
    if not zeros or "uncalculated-formulas" in spec.as_read:
        return None
    among = {row.line for row in body.start.data[:-1] or body.start.data} if lines is None else set(lines.tolist())
    ignored = {body.find(name, "ignore") for name in spec.ignore}
    named = {body.find(name, "columns") for name in spec.named_columns() if body.has(name)}
    for at, header in enumerate(body.headers):
        column, own = Column(header, at + 1, ["0"], np.zeros(1)), zeros.get(at, set()) & among
        if own and at not in ignored and (at in named or not is_irrelevant(Guess(column))):
            cause = f"every formula in {column} stores 0, as formulas do that were never calculated"
            return Problem(body.complaints.file, min(own), cause, _RECALCULATE)
    return None
