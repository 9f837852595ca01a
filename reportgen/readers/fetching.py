"""A table's content: from its file, from its query, or as it was cut out beforehand for one part."""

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
from reportgen.readers.reading import Reading, ReadingDoubt, Source
from reportgen.stats.base import Array
from reportgen.text import quoted, without_passwords


@dataclass(frozen=True, eq=False)
class Fetched:
    """`name` is the file or database as a report may print it, and `place` what an error calls it."""

    content: bytes = field(repr=False)
    name: str
    place: str
    query: str | None = None
    lines: Array | None = None
    """For rows that were cut out of a table, the line that each of these lines has there."""
    doubts: tuple[ReadingDoubt, ...] = ()
    """About that table, which these rows alone would not bring."""
    rows: Sequence[QueryRow] = field(default=(), repr=False)
    """A query's column names and rows. They stand in place of `content` until an extract is cut from them."""

    def source(self, reading: Reading) -> Source:
        return Source(self.name, sha256(self.content), reading, query=self.query, is_extract=self.lines is not None)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Errors name the place that the user can find."""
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
        if self.query is None:
            return replace(problem, line=line)
        return replace(problem, line=None, cause=f"row {line - 1}: {problem.cause}" if line > 1 else problem.cause)


Extracts = Mapping[Key, Fetched]
"""By the tables' places in the job."""


def fetch(job: Job, key: Key, table: Dataset, files: Files, extracts: Extracts | None = None) -> Fetched:
    if extracts and key in extracts:
        return extracts[key]
    if table.database and table.query:
        try:
            rows = files.query(table.database, table.query, job.folder)
        except DatabaseFault as fault:
            raise InputError([job.problem((*key, fault.key), fault.cause, fault.fix)]) from None
        place = job.problem((*key, "query"), "", "").place + ": the query’s result"
        return Fetched(b"", public_address(table.database), place, without_passwords(table.query), rows=rows)
    path = job.folder / (table.file or "")
    if (found := files.read(path)) is None:
        fix = "Check its name; a job's paths start at its own folder"
        raise InputError([job.problem((*key, "file"), f"there is no file {quoted(path, 200)}", fix)])
    return Fetched(found, table.file or "", str(path))
