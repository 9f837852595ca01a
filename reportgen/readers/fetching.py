"""This module fetches a table's content from its file, from its query, or from an extract that was cut for one part."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from reportgen.errors import InputError, Problem
from reportgen.inputs.database.address import public_address
from reportgen.inputs.database.outcome import DatabaseFault, QueryRow
from reportgen.inputs.files import Files, sha256
from reportgen.job.dataset import Dataset
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.readers.reading import Aside, Reading, ReadingDoubt, Source
from reportgen.stats.base import Array
from reportgen.text import quoted, without_passwords


@dataclass(frozen=True, eq=False)
class Fetched:
    """The raw content of one table.

    `name` is the file or database as a report may print it, and `place` is what an error message calls it.

    An extract is some rows of a larger table, rewritten as CSV, such as those of one product. For an extract, `lines`
    has each line's number in the larger table, and otherwise it is None. `query` is the SQL, if the rows came from a
    database.
    """

    content: bytes = field(repr=False)
    name: str
    place: str
    query: str | None = None
    lines: Array | None = None
    doubts: tuple[ReadingDoubt, ...] = ()
    """These doubts are about the larger table, and the extract alone would not bring them."""
    asides: tuple[Aside, ...] = ()
    sheets: tuple[str, ...] = ()
    """These are the larger table's titles and notes, and the names of its sheets, which the extract does not hold."""
    rows: Sequence[QueryRow] = field(default=(), repr=False)
    """These are a query's column names and rows. They replace `content` until an extract is cut from them."""
    is_a_file: bool = True
    """A file has lines. The result of a query, or a data frame, has only rows."""

    def new_reading(self) -> Reading:
        """Return a record of reading that starts with what is known of the larger table, if this is an extract."""
        return Reading(doubts=list(self.doubts), asides=list(self.asides))

    def source(self, reading: Reading) -> Source:
        """Return the record of where this content came from, with its SHA-256 hash and how it was read."""
        return Source(self.name, sha256(self.content), reading, query=self.query, is_extract=self.lines is not None)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Rewrite any `InputError` raised in this block, so that it points to a place that the user can find.

        A line of an extract becomes the line of the original table, and a line of a query's result becomes a row
        number.
        """
        try:
            yield
        except InputError as error:
            raise InputError(map(self._placed, error.problems), error.more) from None

    def _placed(self, problem: Problem) -> Problem:
        line = problem.line
        if line is None or problem.file != self.place:
            return problem
        if self.lines is not None:
            line = int(self.lines[min(line, self.lines.size) - 1])
        if self.is_a_file:
            return replace(problem, line=line)
        return replace(problem, line=None, cause=f"row {line - 1}: {problem.cause}" if line > 1 else problem.cause)


Extracts = Mapping[Key, Fetched]
"""This maps a table's key in the job to the rows that were cut out of that table beforehand."""


def fetch(job: Job, key: Key, table: Dataset, files: Files, extracts: Extracts | None = None) -> Fetched:
    """Return the content of the table at `key` in the job: from `extracts`, or else from its query or its file.

    Raise an `InputError` that points into the job if the query fails or the file is missing.

    `key` is the table's path in the job, such as ("datasets", 0), and `table` has its settings. `extracts` has the rows
    that `prepare` cut out beforehand, by such keys, and is None if there are none. A query's result comes back in
    `rows`, with an empty `content`.
    """
    if extracts and key in extracts:
        return extracts[key]
    if table.database and table.query:
        try:
            rows = files.query(table.database, table.query, job.folder)
        except DatabaseFault as fault:
            raise InputError([job.problem((*key, fault.key), fault.cause, fault.fix)]) from None
        place = job.problem((*key, "query"), "", "").place + ": the query’s result"
        return Fetched(
            b"", public_address(table.database), place, without_passwords(table.query), rows=rows, is_a_file=False
        )
    path = job.folder / (table.file or "")
    if (found := files.read(path)) is None:
        fix = "Check the path, which is relative to the job's folder"
        raise InputError([job.problem((*key, "file"), f"there is no file {quoted(path, 200)}", fix)])
    return Fetched(found, table.file or "", str(path))
