"""These checks cover what a workbook says by its sheets, which is lost when its rows are cut into extracts."""

import contextlib
from dataclasses import replace

from reportgen.errors import InputError, refuse
from reportgen.readers.columns.end_of_service import with_the_words_of_a_log
from reportgen.readers.columns.status_words import title_meaning
from reportgen.readers.content import kinds_in, read_content
from reportgen.readers.fetching import Fetched
from reportgen.readers.layouts.records import needs_its_title
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Complaints
from reportgen.readers.table.sheets import doubt_other_sheets
from reportgen.readers.whole import WholeTable
from reportgen.text import quoted


def check_the_sheets(fetched: Fetched, table: WholeTable, context: ReadContext) -> None:
    """Refuse a sheet whose name is all that marks its units as suspensions, and doubt the sheets that are not read.

    `table` was opened from `fetched`, and its reading receives the doubt.
    """
    opened, spec = table.opened, table.first.spec
    if spec.holds_counts or spec.degradation:  # A sheet's name gives no status to such data.
        table.doubt_unread_sheets(context)
        return
    settings = with_the_words_of_a_log(spec) if spec.is_a_repair_log else spec
    for body in table.bodies if len(opened.sheets) > 1 else ():
        name = next(sheet.name for sheet in opened.sheets if sheet is body.table)
        alone = replace(body, spec=settings, complaints=Complaints(fetched.place))
        if title_meaning(name) is False and needs_its_title(alone, context):
            cause = (
                f"only the name of the sheet {quoted(name)} says that its units have not failed, "
                "but `for_each` reads the sheets as one table"
            )
            fix = "Give every sheet a status column, or select one part with `where` in place of `for_each`"
            raise refuse(fetched.place, body.top_line, cause, fix)
    kinds = {True}  # A table that cannot be read whole may lack its suspensions.
    if spec.sheets and opened.unread(context):
        with contextlib.suppress(InputError):
            kinds = kinds_in(read_content(fetched.content, fetched.place, settings, Reading(), context).rows.lives)
    doubt_other_sheets(opened, spec, kinds, table.reading, context)
