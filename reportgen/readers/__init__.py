"""Files to LifeData. An ordinary file reads as a clean one would; an ambiguous one is refused, with the setting that
settles it."""

import contextlib
import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.errors import InputError, refuse
from reportgen.inputs.clock import today
from reportgen.inputs.decoding import decode
from reportgen.inputs.files import Files
from reportgen.job.model import Dataset, Job
from reportgen.readers.columns.names import known_unit
from reportgen.readers.layouts.grid import read_grid, rows_of_text
from reportgen.readers.layouts.nevada import looks_like_chart, read_chart
from reportgen.readers.layouts.records import Records
from reportgen.readers.reading import Reading, Source, as_in_a_job
from reportgen.readers.sources.cells import Complaints, Row, Table
from reportgen.readers.sources.delimited import open_text
from reportgen.readers.sources.workbook import is_workbook, open_sheet
from reportgen.readers.table.body import Body
from reportgen.readers.table.header import find_start
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.data.sample import Sample
from reportgen.text import quoted

_LABELS = ("group", "mode", "status")


@dataclass(frozen=True)
class Loaded:
    """A data set as it was read. A given model has no sample."""

    sample: Sample | None
    source: Source
    unit: str | None

    @property
    def lives(self) -> LifeData | None:
        """Row by row, with their groups and modes."""
        return self.sample.labelled if self.sample else None


def read_dataset(job: Job, index: int, files: Files) -> Loaded:
    spec = job.datasets[index]
    rounding = None
    if rule := spec.rounding:
        rounded = None if rule.suspensions is None else rule.suspensions == "rounded"
        rounding = Rounding(rule.step, rule.direction, suspensions=rounded)
    if spec.weibull:
        return Loaded(None, Source(), spec.unit)
    if spec.file is None:
        return Loaded(Sample(LifeData(spec.failures or (), spec.suspensions or ()), rounding), Source(), spec.unit)
    path = job.folder / spec.file
    content = files.read(path)
    if content is None:
        fix = "Check its name; a job's paths start at its own folder"
        raise InputError([job.problem(("datasets", index, "file"), f"there is no file {quoted(path, 200)}", fix)])
    reading = Reading()
    lives = read_content(content, str(path), spec, reading, today() if spec.as_of == "today" else spec.as_of)
    stated, in_file = known_unit(spec.unit or ""), known_unit(reading.unit or "")
    if stated and in_file and stated != in_file:
        cause = f"the unit is {quoted(spec.unit)}, but the lives in {quoted(spec.file, 200)} are in {in_file}"
        key = ("datasets", index, "unit") if "unit" in spec.model_fields_set else ("unit",)
        raise InputError(
            [job.problem(key, cause, f"Nothing is converted, so set `unit: {in_file}` and give the times in it")]
        )
    return Loaded(Sample(lives, rounding), Source(spec.file, files.seen[path], reading), spec.unit or reading.unit)


def open_table(content: bytes, file: str, spec: Dataset, reading: Reading) -> Table:
    if is_workbook(content):
        sheet = open_sheet(content, file, spec)
        reading.sheet = sheet.name
        return sheet
    table = open_text(_text(content, file, spec, reading), file, spec)
    reading.separator = table.separator
    return table


def _text(content: bytes, file: str, spec: Dataset, reading: Reading) -> str:
    if spec.sheet:
        raise refuse(file, None, "this is not a workbook, so `sheet` has no meaning", "Remove `sheet`")
    decoded = decode(content, file, spec.encoding)
    reading.encoding = decoded.encoding
    if decoded.guessed:
        reading.notes.append("The file is not UTF-8 and names no encoding. If a name looks wrong, set `encoding`.")
    return decoded.text


def _every_row(table: Table) -> Iterator[Row]:
    return (block.row(at) for block in table.blocks(1) for at in range(block.lines.size))


def read_content(content: bytes, file: str, spec: Dataset, reading: Reading, as_of: datetime.date | None) -> LifeData:
    complaints = Complaints(file)
    if spec.layout == "list":
        reading.layout = "list"
        if not is_workbook(content):
            return read_grid(
                rows_of_text(_text(content, file, spec, reading), spec, complaints), spec, reading, complaints
            )
        return read_grid(_every_row(open_table(content, file, spec, reading)), spec, reading, complaints)
    table = open_table(content, file, spec, reading)
    start = find_start(table.head, spec)
    if not start.data:
        line = table.head[-1].line if table.head else 1
        raise refuse(
            file, line, "the file holds no lives", "Give it a header such as time,status and a row for each unit"
        )
    body = Body(table, start, spec, complaints)
    reading.header_line = body.header.line if body.header else None
    titles = [*start.titles, *([start.header] if start.header and not body.header else [])]
    reading.skip("a title above the table", [row.line for row in titles])
    if spec.layout == "nevada" or (spec.layout is None and looks_like_chart(body)):
        return read_chart(body, reading)
    return Records(body, reading, as_of).read()


def picked_rows(content: bytes, file: str, spec: Dataset) -> Iterator[Sequence[str]]:
    """The header and the rows that a data set reads, and nothing else of a file that has already been read."""
    table = open_table(content, file, spec, Reading())
    if spec.layout == "list":
        yield from (row.cells for row in _every_row(table))
        return
    body = Body(table, find_start(table.head, spec), spec, Complaints(file))
    if body.header:
        yield body.headers
    yield from zip(
        *(column.cells for column in body.columns(range(len(body.headers)), Reading()).values()), strict=True
    )


def label_columns(content: bytes, file: str, spec: Dataset, reading: Reading) -> set[int]:
    """The indexes of the columns that are compared as text, in a file that has already been read."""
    names = [*spec.where, *(as_in_a_job(reading.columns[role]) for role in _LABELS if role in reading.columns)]
    if not names:
        return set()
    table = open_table(content, file, spec, Reading())
    body, indexes = Body(table, find_start(table.head, spec), spec, Complaints(file)), set()
    for name in names:
        with contextlib.suppress(InputError):  # Several columns may have its header.
            indexes.add(body.find(name, "columns"))
    return indexes
