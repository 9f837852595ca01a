"""Turning a file's content into life data.

Whatever else the file holds is either plainly irrelevant, or brings a question or a doubt.
"""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath

from reportgen.compat.reading import is_literal, is_uncorrected
from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.status_words import title_meaning
from reportgen.readers.layouts.grid import read_grid, rows_of_text
from reportgen.readers.layouts.nevada import looks_like_chart, read_chart
from reportgen.readers.layouts.records import read_records
from reportgen.readers.layouts.repeats import settle_repeats
from reportgen.readers.layouts.returns import check_all_failed
from reportgen.readers.layouts.system_rows import looks_like_system_rows, read_system_rows
from reportgen.readers.layouts.table_life_data import TableLifeData, joined
from reportgen.readers.reading import A_TITLE, ReadContext, Reading
from reportgen.readers.records_began import doubt_lost_failures, since_records_began
from reportgen.readers.sources.cells import Complaints, Table
from reportgen.readers.sources.formats import is_workbook, unpacked
from reportgen.readers.table.asides import doubt_asides, take_multiplier
from reportgen.readers.table.body import Body
from reportgen.readers.table.marks import doubt_hidden_rows, doubt_uncalculated, uncalculated
from reportgen.readers.table.sheets import Opened, doubt_other_sheets
from reportgen.readers.table.views import Across, sides
from reportgen.readers.tables import blocks_of, body_of, every_row, open_tables, text_of, with_matching_columns
from reportgen.readers.warranty import Covered, doubt_a_dead_stop, within_warranty
from reportgen.stats.data.lifedata import LifeData
from reportgen.text import quoted


@dataclass(frozen=True)
class Content:
    """The rows of a file, with the sheets that they came from, and the names of the file and of those sheets."""

    rows: TableLifeData
    opened: Opened
    titles: list[str]


def read_lives(content: bytes, file: str, spec: Dataset, reading: Reading, context: ReadContext) -> Covered:
    """Return the life data in a file, censored at the end of the data set's `warranty` if it has one.

    `content` is the file's bytes, `file` its name for messages, and `spec` the data set's settings. `context` has the
    date of the data, and what other data sets read of the file. `reading` is filled in with how the file was read, and
    with warnings (doubts). With no `warranty`, field data (a Nevada chart, or dates of installation) are checked for
    failures that stop abruptly at some age. Bad input raises InputError.
    """
    found = read_content(content, file, spec, reading, context)
    if spec.records_began:
        found = replace(found, rows=since_records_began(found.rows, spec, reading, Complaints(file)))
    elif not is_uncorrected():
        doubt_lost_failures(found.rows, reading)
    lives, began = settle_repeats(found.rows, spec, reading, Complaints(file))
    check_all_failed(found.rows, lives, found.titles, spec, reading, file)
    doubt_the_rest(found, lives, spec, reading, context)
    covered = within_warranty(lives, spec.warranty, reading, began) if spec.warranty else Covered(lives)
    if not spec.warranty and (reading.layout == "nevada" or "installed" in reading.columns):
        doubt_a_dead_stop(lives, reading)
    reading.close(spec.as_read)
    return covered


def read_content(content: bytes, file: str, spec: Dataset, reading: Reading, context: ReadContext) -> Content:
    """Return the rows of all the tables that a data set reads from a file, whatever their layout.

    `content` is the file's bytes, perhaps gzipped, `file` its name for messages, and `spec` the data set's settings.
    `layout: list` means that every number in the file is a time to failure or suspension. `context` has the date of the
    data, and what other data sets read of the file. `reading` is filled in with how the file was read. Several rows of
    one unit are not yet merged.
    """
    content = unpacked(content, file)
    reading.layout = spec.layout or reading.layout
    if spec.layout == "list" and not is_workbook(content):
        rows = rows_of_text(text_of(content, file, spec, reading), spec, reading, Complaints(file))
        opened = Opened([], [], [])
        parts = [read_grid(rows, spec, reading, Complaints(file))]
    else:
        opened = open_tables(content, file, spec, reading)
        parts = _read_tables(opened, file, spec, reading, context)
    titles = [PurePath(file).stem, *(sheet.name for sheet in opened.sheets), *context.cut_from]
    return Content(joined(parts), opened, titles)


def doubt_the_rest(found: Content, lives: LifeData, spec: Dataset, reading: Reading, context: ReadContext) -> None:
    """Add a warning (doubt) to `reading` if a skipped note or an unread sheet of the file may hold more units.

    `found` is what was read of the file, and `lives` the life data made from it. Sheets that other data sets read, as
    `context` says, are not doubted. A sample size in a note is not checked if the data set `spec` holds only some of
    the units, through `where` or `returns_only`. A title such as "Lives in thousands of hours" also sets
    `reading.unit`, except when the earliest revision's reading is reproduced (`is_literal`).
    """
    lacks_survivors = not (lives.suspensions or spec.all_failed or spec.returns_only)
    doubt_asides(reading, lacks_survivors, math.inf if spec.where or spec.returns_only else lives.units)
    if not is_literal():
        take_multiplier(reading)
    doubt_other_sheets(found.opened, spec, kinds_in(lives), reading, context)


def kinds_in(lives: LifeData) -> set[bool]:
    """Return a set that holds True if the life data have a failure, and False if they have a suspension."""
    return {failed for failed, units in ((True, lives.failures), (False, lives.suspensions)) if units}


def _read_tables(
    opened: Opened, file: str, spec: Dataset, reading: Reading, context: ReadContext
) -> list[TableLifeData]:
    """Return the life data of each table in the opened sheets, or of each block that stands side by side.

    Among several tables, a table's title says whether its units failed, unless the table has a status of its own. A
    table with neither is read as failures, with a doubt if other tables do say.
    """
    several = len(opened.tables) > 1
    titles = [sheet.name for sheet in opened.sheets] if several else [""]
    if spec.layout == "list":
        parts = [
            _read_list(title, table, file, spec, reading) for title, table in zip(titles, opened.tables, strict=True)
        ]
    else:
        found = []
        for sheet, table in zip(titles, opened.tables, strict=True):
            with _within(sheet, reading):
                body = body_of(table, file, spec)
                blocks = blocks_of(body) if spec.layout == "side-by-side" else [("", body)]
            found += [(sheet, title if title_meaning(title) is not None else sheet, body) for title, body in blocks]
        sheets, titles, bodies = (list(column) for column in zip(*found, strict=True))
        parts = []
        for sheet, title, body in zip(sheets, titles, with_matching_columns(bodies), strict=True):
            with _within(sheet, reading, body.table):
                parts.append(_read_table(body, title_meaning(title) is False, reading, context))
    known = [part.has_status or title_meaning(title) is not None for part, title in zip(parts, titles, strict=True)]
    for part, title, is_known in zip(parts, titles, known, strict=True):
        if any(known) and not is_known:
            table_name = f"The table {quoted(title)}" if title else "One table"
            reading.doubt("missing-value", f"{table_name} has no status, so all its units are treated as failures.")
        elif not part.has_status and title_meaning(title) is False:
            reading.notes.append(f"The units under {quoted(title)} are treated as suspensions (right-censored).")
    return parts


@contextlib.contextmanager
def _within(sheet: str, reading: Reading, table: Table | None = None) -> Iterator[None]:
    """Add to the errors and doubts of the block what their line numbers do not tell.

    That is the name of the `sheet`, if it is one of several, and for an error, that the rows of `table` were read as
    columns.
    """
    known = len(reading.doubts)
    try:
        yield
    except InputError as error:
        problems = error.problems
        if isinstance(table, Across):
            problems = [
                replace(
                    problem,
                    line=table.first_line,
                    cause=f"with the rows read as columns, at cell {problem.line}: {problem.cause}",
                )
                for problem in problems
            ]
        problems = [
            replace(problem, cause=f"sheet {quoted(sheet)}: {problem.cause}") if sheet else problem
            for problem in problems
        ]
        raise InputError(problems, error.more) from None
    if sheet:
        reading.doubts[known:] = [
            replace(doubt, cause=f"Sheet {quoted(sheet)}: {doubt.cause}") for doubt in reading.doubts[known:]
        ]


def _read_list(sheet: str, table: Table, file: str, spec: Dataset, reading: Reading) -> TableLifeData:
    """Return the life data of a sheet with `layout: list`, and doubt its hidden rows and uncalculated formulas.

    If the list has no status marks and the sheet's name says that its units survived, they are all suspensions.
    """
    with _within(sheet, reading):
        part = read_grid(every_row(table), spec, reading, Complaints(file))
        doubt_hidden_rows(table.marks, part.lines, reading)
        if zeros := [line for lines in table.marks.zero_formulas.values() for line in lines.intersection(part.lines)]:
            reading.doubt("uncalculated-formulas", f"The formula on line {min(zeros)} may never have been calculated.")
    if title_meaning(sheet) is False and not part.has_status:
        return replace(part, lives=LifeData(suspensions=part.lives.start))
    return part


def _read_table(body: Body, running: bool, reading: Reading, context: ReadContext) -> TableLifeData:
    """Return the life data of one table, read as a Nevada chart, as a row for each system, or as plain records.

    The layout is the job's, or else it is recognised from the table. `running` says that the table's title calls its
    units survivors. Where uncalculated formulas or tables side by side explain an error, that cause is raised instead.
    """
    spec = body.spec
    start = body.start
    known = len(reading.doubts)
    reading.header_line = body.header.line if body.header else None
    titles = [*start.titles, *([start.header] if start.header and not body.header else [])]
    reading.set_aside(A_TITLE, titles)
    if isinstance(body.table, Across):
        reading.notes.append(
            "The headers are to the left of their values, so each row of the file is read as a column."
        )
    side_by_side = [] if spec.layout else sides(start)
    try:
        if spec.layout == "nevada" or (spec.layout is None and looks_like_chart(body)):
            part = read_chart(body, reading)
        elif spec.layout == "row-per-system" or (spec.layout is None and looks_like_system_rows(body)):
            part = read_system_rows(body, reading)
        else:
            part = read_records(body, reading, context, running)
    except InputError as error:
        if problem := uncalculated(body):
            raise InputError([problem]) from None
        if (
            side_by_side
            and error.problems[-1].line == reading.header_line
            and not (spec.named_columns() or spec.ignore)
        ):
            raise _ask_about_blocks(body, side_by_side) from None
        raise
    if side_by_side:
        reading.doubts[known:] = [
            replace(doubt, choices=("layout: side-by-side", doubt.choices[-1]))
            if doubt.code == "unused-column"
            else doubt
            for doubt in reading.doubts[known:]
        ]
    if problem := uncalculated(body, part.lines):
        if not part.lives.oldest:
            raise InputError([problem])
        doubt_uncalculated(problem, reading)
    doubt_hidden_rows(body.table.marks, part.lines, reading, body)
    return part


def _ask_about_blocks(body: Body, blocks: list[range]) -> InputError:
    """Return the error that asks whether tables side by side are one sample, or only the first is wanted."""
    others = ", ".join(str(index + 1) for block in blocks[1:] for index in block)
    cause = f"{len(blocks)} tables are side by side, and they may be one sample or different products"
    line = body.header and body.header.line
    return Complaints(body.complaints.file).question(line, cause, "layout: side-by-side", f"ignore: [{others}]")
