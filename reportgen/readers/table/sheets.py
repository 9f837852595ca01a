"""This module chooses which of a workbook's sheets hold the life data.

Each of the other sheets is plainly irrelevant, or brings a doubt.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

from reportgen.errors import refuse
from reportgen.job.dataset import Dataset
from reportgen.job.spelling import advice_for_unknown
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.status_words import key_of, title_meaning, word_meaning
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Complaints, Table, in_yaml
from reportgen.readers.sources.sheet import Sheet
from reportgen.readers.table.header import find_start, is_data, is_value
from reportgen.text import folded, quoted, some_of

_ABOUT_THE_DATA = re.compile(
    r"\b(notes?|read ?me|info(rmation)?|about|legend|meta ?data|summary|charts?|plots?|graphs?|cover|instructions?"
    r"|settings|set ?up|conditions|parameters|revisions?|contents|lookups?|pivot|costs?|prices?)\b"
)
_FEWEST_ROWS_OF_A_TABLE = 3
_ADD_A_SHEET = "Add a worksheet with a row for each unit"


@dataclass(frozen=True)
class Opened:
    """The tables of a file that a data set reads, with all the sheets of its workbook."""

    tables: list[Table]
    sheets: list[Sheet]
    """For a workbook, these are the same objects as `tables`. For a text file, the list is empty."""
    all_sheets: list[Sheet]

    @property
    def other_sheets(self) -> list[Sheet]:
        """Return the sheets that the data set does not read, hidden or not."""
        return [sheet for sheet in self.all_sheets if sheet not in self.sheets]

    def unread(self, context: ReadContext) -> list[Sheet]:
        """Return the sheets that none of the job's data sets reads."""
        elsewhere = set(named_sheets(self.all_sheets, context.sheets_elsewhere))
        return [sheet for sheet in self.other_sheets if sheet not in elsewhere]


def named_sheets(sheets: list[Sheet], names: Collection[str]) -> list[Sheet]:
    """Return the sheets with these names. A name that no sheet has may be a sheet's number, counted from 1."""
    by_name = {folded(sheet.name): sheet for sheet in reversed(sheets)}
    found = []
    for name in names:
        if sheet := by_name.get(folded(name)):
            found.append(sheet)
        elif name.isdecimal() and len(name) < 9:
            found += sheets[int(name) - 1 : int(name)]
    return found


def choose_sheets(sheets: list[Sheet], spec: Dataset, file: str) -> list[Sheet]:
    """Return the sheets that the data set `spec` names, or else the only visible sheet that seems to hold life data.

    If none seems to, a visible sheet with any data will do, and then the first sheet. Raise an InputError if several
    sheets could hold the data, or if the job names a sheet twice or one that is not there. `file` is the name for
    messages.
    """
    for name in spec.sheets:
        if not named_sheets(sheets, [name]):
            known = [sheet.name for sheet in sheets]
            fix = advice_for_unknown(name, known, "sheets") if known else _ADD_A_SHEET
            raise refuse(file, None, f"the workbook has no sheet {quoted(name)}", fix)
    if chosen := named_sheets(sheets, spec.sheets):
        if len(set(chosen)) < len(chosen):
            raise refuse(
                file,
                None,
                "`sheet` names the same sheet twice, which would count its units twice",
                "Name each sheet once",
            )
        return chosen
    starts = {sheet: find_start(sheet.head, spec) for sheet in sheets if sheet.visible}
    likely = [sheet for sheet, start in starts.items() if start.data and (start.named or is_data(start.data[0]))]
    likely = likely or [sheet for sheet, start in starts.items() if start.data] or [*starts, *sheets][:1]
    if not likely:
        raise refuse(file, None, "the workbook has no worksheet", _ADD_A_SHEET)
    if len(likely) > 1:
        with_tables = [sheet for sheet in starts if sheet in likely or _holds_a_table(sheet, spec)]
        alone = [] if any(_all_rows_are(sheet, spec) is False for sheet in with_tables) else likely[:12]
        choices = _choice(with_tables), *(_choice([sheet]) for sheet in alone)
        raise Complaints(file).question(None, "several sheets could hold the life data", *choices)
    return likely


def _choice(sheets: list[Sheet]) -> str:
    """Return the `sheet` setting that would read these sheets."""
    names = ", ".join(in_yaml(sheet.name) for sheet in sheets)
    return f"sheet: [{names}]" if len(sheets) > 1 else f"sheet: {names}"


def _holds_a_table(sheet: Sheet, spec: Dataset) -> bool:
    """Return whether a sheet may hold units, rather than notes, a summary or a few stray values."""
    start = find_start(sheet.head, spec)
    values = [sum(map(is_value, row.filled)) for row in sheet.head]
    if not any(values) or _ABOUT_THE_DATA.search(words_of(sheet.name)):
        return False
    long = max(sum(map(bool, values)), *values) >= _FEWEST_ROWS_OF_A_TABLE
    return long or start.named or _all_rows_are(sheet, spec) is not None


def _all_rows_are(sheet: Sheet, spec: Dataset) -> bool | None:
    """Return True if a sheet holds only failures, False if it holds only suspensions, and otherwise None.

    The sheet's name decides, or else the statuses in its first rows.
    """
    if (by_name := title_meaning(sheet.name)) is not None:
        return by_name
    cells = {cell for row in find_start(sheet.head, spec).data for cell in row.filled}
    meanings = {word_meaning(key_of(cell)) for cell in cells} - {None}
    return meanings.pop() if len(meanings) == 1 else None


def doubt_other_sheets(
    opened: Opened, spec: Dataset, kinds_read: set[bool], reading: Reading, context: ReadContext
) -> None:
    """Add a doubt if a sheet that is not read may hold more units.

    If the job names its sheets, another sheet matters only if it has the failures, or the suspensions, that they lack.
    `kinds_read` holds True if any failure was read, and False if any suspension was.

    A sheet that another data set reads, as `context` says, is not doubted. With `all_failed` or `returns_only` in the
    data set `spec`, no suspensions are lacking. The doubt, a warning for the user to settle, goes into `reading`.
    """
    if spec.sheets and len(kinds_read) != 1:
        return
    chosen = opened.sheets
    left_out = [sheet for sheet in opened.unread(context) if _holds_a_table(sheet, spec)]
    if spec.sheets:
        lacking = {True, False} - kinds_read - ({False} if spec.all_failed or spec.returns_only else set())
        left_out = [sheet for sheet in left_out if _all_rows_are(sheet, spec) in lacking]
    if left_out:
        names = some_of([quoted(sheet.name) for sheet in left_out], 5)
        cause = (
            f"The sheet{'s' if len(left_out) > 1 else ''} {names} may hold more units, but "
            f"{'they are' if len(left_out) > 1 else 'it is'} not included in the analysis."
        )
        as_it_is = "as_read: [unread-sheet]" if spec.sheets else _choice(chosen)
        reading.doubt("unread-sheet", cause, _choice([*chosen, *left_out]), as_it_is)
