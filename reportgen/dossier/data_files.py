"""The attachment for one table: its file, or an extract of the rows and columns that the analysis uses."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from reportgen.dossier.workbook import as_workbook
from reportgen.errors import refuse
from reportgen.inputs.files import sha256
from reportgen.inputs.tabular import csv_lines, safe_cells
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import looks_like_date
from reportgen.readers.columns.numbers import NOTHING, looks_numeric
from reportgen.readers.extract import Extract, extracts, has_other_sheets, ignored_columns
from reportgen.readers.fetching import Fetched
from reportgen.readers.reading import Reading, Source, as_in_a_job
from reportgen.readers.sources.cells import Stored
from reportgen.readers.sources.formats import is_workbook, unpacked
from reportgen.text import folded, in_ascii


def data_file(
    fetched: Fetched, spec: Dataset, source: Source, keys: dict[str, Any], left_out: Collection[str] | None
) -> tuple[bytes, str]:
    """Return the content and the name of the attachment for one table.

    That is the file itself, or only the rows in use where the rest may belong to another product. In the second case,
    the table's `keys` in the attached job are changed to read the extract. InputError is raised if the file has changed
    since it was analysed.

    `left_out` is None if all columns are attached. Otherwise it names the columns to leave out, and whatever else lies
    outside the table is left out too, such as its titles and a workbook's comments.
    """
    content = fetched.content
    path = Path(spec.file or "")
    reading = source.reading
    assert reading is not None
    if sha256(content) != source.sha256:
        raise refuse(fetched.place, None, "the file changed while it was being read", "Run the build again")
    has_asides = any(skipped.reason != "empty" for skipped in reading.skipped)
    is_private = left_out is not None and (left_out or has_asides or is_workbook(unpacked(content, str(path))))
    is_shared = not source.is_extract and (spec.where or spec.sheet or has_other_sheets(content, str(path), spec))
    if not (is_private or is_shared):
        return content, _file_name(path.stem, path.suffix)
    tables = list(extracts(content, str(path), spec, reading))
    if left_out:
        keeps_places = _names_columns_by_number(spec, reading)
        tables = [_without_columns(table, left_out, keeps_places) for table in tables]
        ignored = ignored_columns(content, str(path), spec)
        keys["ignore"] = [as_in_a_job(name) for name in ignored if name not in left_out]
    mark = reading.decimal or "."
    if len(tables) > 1:
        keys["sheet"] = reading.sheet
        return as_workbook(tables), _file_name(spec.name or "", ".xlsx")
    labels = tables[0].labels
    rows = (
        [
            cell.replace(".", mark) if isinstance(cell, Stored) and index not in labels else cell
            for index, cell in enumerate(row)
        ]
        for row in _with_gap(tables[0].rows, reading)
    )
    text = "".join(csv_lines(map(safe_cells, rows), ";" if mark == "," or spec.layout == "list" else ","))
    for key in "sheet", "encoding":
        keys.pop(key, None)
    keys["decimal"] = mark
    return text.encode(), _file_name(spec.name or "", ".csv")


def _with_gap(rows: list[Sequence[str]], reading: Reading) -> list[Sequence[str]]:
    """Return the rows with one empty row put back, if an empty line in the file raised a warning.

    Without that row the extract would raise no warning, and so would give other results than the file.
    """
    left_out = [line for skipped in reading.skipped for line in skipped.lines]
    empty = [line for skipped in reading.skipped if skipped.reason == "empty" for line in skipped.lines]
    if not empty or "missing-value" not in [doubt.code for doubt in reading.doubts]:
        return rows
    first = 2 if reading.header_line else 1
    places = (line - 1 - sum(other < line for other in left_out) for line in empty)
    gap = min(next((place for place in places if place >= first), first), len(rows) - 1)
    return [*rows[:gap], [], *rows[gap:]]


def _file_name(stem: str, suffix: str) -> str:
    """Return a short ASCII name for an attachment, which is "data" if nothing is left of the stem."""
    stem, suffix = in_ascii(stem)[-70:].strip("._-") or "data", in_ascii(suffix)[:10].strip("._-")
    return f"{stem}.{suffix}" if suffix else stem


def _without_columns(table: Extract, names: Collection[str], keeps_places: bool) -> Extract:
    """Return a table without the named columns. With `keeps_places` they are emptied, so that none is renumbered."""
    unwanted = {index for index, name in enumerate(table.names) if name in names}
    if keeps_places:
        rows = [["" if index in unwanted else cell for index, cell in enumerate(row)] for row in table.rows]
        return replace(table, rows=list(rows))
    kept = [index for index in range(len(table.names)) if index not in unwanted]
    labels = {place for place, index in enumerate(kept) if index in table.labels}
    return replace(
        table, rows=[[row[index] for index in kept if index < len(row)] for row in table.rows], labels=labels
    )


def _names_columns_by_number(spec: Dataset, reading: Reading) -> bool:
    """Return whether a column's place matters to the reading, because the job or a missing header numbers it."""
    by_number = any(name.isdecimal() for name in spec.named_columns())
    return by_number or reading.layout not in ("table", "trials") or not reading.header_line


def unused_columns(fetched: Fetched, spec: Dataset, reading: Reading) -> list[str]:
    """Return the columns of a table that neither the analysis nor the job's `where` reads."""
    picking = {folded(name) for name in spec.where}
    unused = dict.fromkeys([*reading.unused_columns, *ignored_columns(fetched.content, spec.file or "", spec)])
    return [name for name in unused if folded(name) not in picking and as_in_a_job(name) not in picking]


def unused_text_columns(fetched: Fetched, spec: Dataset, reading: Reading) -> list[str]:
    """Return those of a table's unused columns that hold any text, as opposed to numbers and dates."""
    unused = unused_columns(fetched, spec, reading)
    found = []
    for table in extracts(fetched.content, spec.file or "", spec, reading) if unused else ():
        rows = table.rows[1:] if reading.header_line else table.rows
        for index, name in enumerate(table.names):
            cells = {row[index].strip() for row in rows if index < len(row)} if name in unused else set()
            if any(not (cell.lower() in NOTHING or looks_numeric(cell) or looks_like_date(cell)) for cell in cells):
                found.append(name)
    return list(dict.fromkeys(found))
