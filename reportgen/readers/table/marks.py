"""These checks say what a sheet's hidden rows and uncalculated formulas mean for the rows that are read."""

import numpy as np

from reportgen.errors import Problem
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.relevance import is_irrelevant
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Marks, in_yaml
from reportgen.readers.table.body import Body
from reportgen.stats.base import Array

_RECALCULATE = "Recalculate the whole workbook (`Ctrl+Alt+F9` in Excel, `Ctrl+Shift+F9` in LibreOffice), and save it"


def doubt_hidden_rows(marks: Marks, lines: Array, reading: Reading, body: Body | None = None) -> None:
    """Add a warning (doubt) to `reading` if any of the `lines` that were read is hidden in its sheet.

    Hidden rows are read like any others. `marks` says which lines are hidden, and by which columns the sheet is
    filtered. `body` is the table with its settings, or None for a bare list of numbers. With it, the warning may offer
    a `where` (the job's row filter) that picks the visible rows. There is no warning if `where` already names a column
    that the sheet filters by, which shows that the job means those rows.
    """
    hidden = np.unique(lines[np.isin(lines, list(marks.hidden))]) if marks.hidden else np.empty(0)
    if not hidden.size or (body and marks.filtered & {body.find(name, "where") for name in body.spec.where}):
        return
    cause = (
        f"Line {hidden[0]}{f' (and {hidden.size - 1:,} more)' if hidden.size > 1 else ''} is hidden in the "
        "spreadsheet, but is included in the analysis."
    )
    choices = _as_filtered(body) if body else []
    cause += "" if choices else " To leave hidden rows out, select the other rows with `where`."
    reading.doubt("hidden-rows", cause, *choices, "as_read: [hidden-rows]")


def _as_filtered(body: Body) -> list[str]:
    """Return a list with the `where` setting that picks exactly the visible rows, or [] if no short one does."""
    marks = body.table.marks
    columns = list(
        body.columns(
            [column_index for column_index in marks.filtered if 0 <= column_index < len(body.headers)], Reading()
        ).values()
    )
    if not columns:
        return []
    visible = ~np.isin(columns[0].lines, list(marks.hidden))
    picked = np.ones(visible.size, dtype=bool)
    conditions = []
    for column in columns:
        texts, index = column.distinct()
        shown = np.unique(index[visible])
        picked &= np.isin(index, shown) & (shown.size <= 12)
        conditions.append(f"{Guess(column)}: [{', '.join(in_yaml(texts[text_index]) for text_index in shown)}]")
    return [f"where: {{{', '.join(conditions)}}}"] if visible.any() and (picked == visible).all() else []


def doubt_uncalculated(problem: Problem, reading: Reading) -> None:
    """Add the problem that `uncalculated` found to the reading as a doubt, so that the build can go on."""
    reading.doubt("uncalculated-formulas", f"From line {problem.line}, {problem.cause}. {problem.fix}.")


def uncalculated(body: Body, lines: Array | None = None) -> Problem | None:
    """Return a problem for the first relevant column whose formulas all store zero, or None.

    Such formulas may never have been calculated. Some must lie on `lines`, which are by default the first data rows.

    `body` is the sheet's table, with its data set's settings. A column is relevant unless the job ignores it, or it is
    headed as a remark, a cost or a label and the job does not name it. The user turns this check off by listing its
    code under `as_read`.
    """
    zeros = body.table.marks.zero_formulas
    spec = body.spec
    if not zeros or "uncalculated-formulas" in spec.as_read:
        return None
    lines_read = {row.line for row in body.start.data[:-1] or body.start.data} if lines is None else set(lines.tolist())
    ignored = {body.find(name, "ignore") for name in spec.ignore}
    named = {body.find(name, "columns") for name in spec.named_columns() if body.has(name)}
    for index, header in enumerate(body.headers):
        column = Column(header, index + 1, ["0"], np.zeros(1))
        zero_lines = zeros.get(index, set()) & lines_read
        if zero_lines and index not in ignored and (index in named or not is_irrelevant(Guess(column))):
            cause = f"every formula in {column} has the value 0, so the formulas may never have been calculated"
            return Problem(body.complaints.file, min(zero_lines), cause, _RECALCULATE)
    return None
