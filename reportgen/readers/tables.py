"""This module turns a file's bytes into the tables that a data set reads.

There may be one table, several sheets, or several blocks side by side.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from reportgen.errors import InputError, refuse
from reportgen.inputs.decoding import decode
from reportgen.job.dataset import Dataset
from reportgen.job.sources import Columns
from reportgen.job.spelling import advice_for_unknown
from reportgen.readers.reading import Reading
from reportgen.readers.recognition.wide import refuse_a_column_for_each_time
from reportgen.readers.sources.cells import Complaints, Row, Table
from reportgen.readers.sources.delimited import open_text
from reportgen.readers.sources.formats import is_workbook, refuse_markup
from reportgen.readers.sources.workbook import open_workbook
from reportgen.readers.table.body import Body
from reportgen.readers.table.header import find_start
from reportgen.readers.table.sheets import Opened, choose_sheets
from reportgen.readers.table.views import Across, Side, rows_across, sides
from reportgen.text import quoted

_A_RESULT = re.compile(r"\b(pass(ed)?|fail(ed)?|ok)\b", re.IGNORECASE)


def open_tables(content: bytes, file: str, spec: Dataset, reading: Reading) -> Opened:
    """Open a text file or a workbook, and return the tables that the data set reads.

    The encoding and separator, or the chosen sheets, are noted in `reading`.

    `content` is the file's bytes, `file` its name for messages, and `spec` the data set's settings. A text file has one
    table, and a workbook has one for each chosen sheet.
    """
    if not is_workbook(content):
        table = open_text(text_of(content, file, spec, reading), file, spec)
        reading.separator = table.separator
        return Opened([table], [], [])
    all_sheets = open_workbook(content, file)
    sheets = choose_sheets(all_sheets, spec, file)
    reading.sheet = [sheet.name for sheet in sheets] if len(sheets) > 1 else sheets[0].name
    return Opened(list(sheets), sheets, all_sheets)


def text_of(content: bytes, file: str, spec: Dataset, reading: Reading) -> str:
    """Decode a text file, and note its encoding in `reading`.

    Refuse markup such as HTML or JSON, and a `sheet` setting, which only a workbook can have.
    """
    decoded = decode(content, file, spec.encoding)
    refuse_markup(decoded.text, file)
    if spec.sheet:
        raise refuse(file, None, "the job sets `sheet`, but this file is not a workbook", "Remove `sheet`")
    reading.encoding = decoded.encoding
    if decoded.guessed:
        reading.notes.append(
            "The file is not UTF-8, so its encoding was assumed. If a name looks wrong, set `encoding`."
        )
    return decoded.text


def every_row(table: Table) -> Iterator[Row]:
    """Yield every row of a table, from its first line, including any titles and headers."""
    return (block.row(index) for block in table.blocks(1) for index in range(block.lines.size))


def body_of(table: Table, file: str, spec: Dataset) -> Body:
    """Find a table's header, and return its data rows as a `Body`, to be read with the data set's settings `spec`.

    A table whose headers stand to the left of their values is first turned upright. Raise an InputError, which names
    `file`, if the table has no data, or has measurements or read-outs in a column for each time.
    """
    if across := rows_across(table, spec):
        upright = Across(table, across)
        if (start := find_start(upright.head, spec)).data:
            return Body(upright, replace(start, titles=table.head[: -len(across)]), spec, Complaints(file))
    refuse_a_column_for_each_time(table.head, spec, Complaints(file))
    start = find_start(table.head, spec)
    if not start.data:
        if sum(bool(_A_RESULT.search(" ".join(row.filled))) for row in table.head) > max(len(table.head) / 2, 1):
            cause = "the file has no times, and looks like the results of a pass-or-fail test"
            raise Complaints(file).question(table.head[0].line, cause, "layout: trials")
        line = table.head[-1].line if table.head else 1
        fix = "Give the file a header such as time,status and a row for each unit"
        raise refuse(file, line, "the file contains no life data", fix)
    return Body(table, start, spec, Complaints(file))


def blocks_of(body: Body) -> list[tuple[str, Body]]:
    """Return the tables that stand side by side in `body`, each with the title just above it.

    Raise an `InputError` if there are no such tables.
    """
    found = sides(body.start)
    if not found:
        cause = "`layout: side-by-side` is set, but no similar tables were found side by side under one row of headers"
        raise InputError([body.problem(cause, "Separate the tables with an empty column, or remove `layout`")])
    above = body.start.titles[-1].cells if body.start.titles else []
    return [
        (
            " ".join(above[side.start : side.stop]).strip(),
            body_of(Side(body.table, side), body.complaints.file, body.spec),
        )
        for side in found
    ]


def with_matching_columns(bodies: list[Body]) -> list[Body]:
    """Return the tables, with the job's `columns` and `ignore` settings reduced to the names that each table has.

    `bodies` are the sheets or side-by-side tables of one data set. They share its settings, but may differ in their
    headers. Among several tables, a name that none has raises InputError. A single table is returned unchanged and
    unchecked, because its names are checked when its columns are read.
    """
    if len(bodies) == 1:
        return bodies
    spec = bodies[0].spec
    for name in (*spec.columns.given().values(), *spec.ignore):
        if not any(body.has(name) for body in bodies):
            known = list(dict.fromkeys(header for body in bodies for header in body.headers if header))
            fix = advice_for_unknown(name, known, "columns") if known else "Give the number of the column"
            raise InputError([bodies[0].problem(f"no table has the column {quoted(name)}", fix)])
    return [replace(body, spec=spec.model_copy(update=_names_in(body))) for body in bodies]


def _names_in(body: Body) -> dict[str, object]:
    """Return the job's `columns` and `ignore` settings, reduced to the columns that this table has."""
    given = {role: name for role, name in body.spec.columns.given().items() if body.has(name)}
    return {"columns": Columns.model_construct(None, **given), "ignore": list(filter(body.has, body.spec.ignore))}
