"""Reading the one file or query of a data set. The study says what its rows become."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from reportgen.errors import InputError
from reportgen.inputs.clock import today
from reportgen.inputs.files import MEGABYTE, Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts, fetch
from reportgen.readers.maintenance.log import read_log
from reportgen.readers.questions import with_later_questions
from reportgen.readers.reading import ReadContext, Reading, Source
from reportgen.readers.sources.workbook import reusing_workbooks
from reportgen.readers.units import doubt_a_multiplier, doubt_another_unit
from reportgen.text import quoted
from reportgen.text.units import known_unit

_LARGEST_TO_READ_AGAIN = 10 * MEGABYTE

_Data = TypeVar("_Data")


@dataclass(frozen=True)
class FileData(Generic[_Data]):
    """What was read from a file, with the record of its reading, and the unit that the job or the file states."""

    data: _Data
    source: Source
    unit: str | None


def read_file(
    job: Job,
    index: int,
    files: Files,
    extracts: Extracts | None,
    read: Callable[[bytes, str, Dataset, Reading, ReadContext], _Data],
    check: Callable[[bytes, str, Dataset, ReadContext, _Data, Reading], None] | None = None,
) -> FileData[_Data]:
    """Read the file of the job's data set at `index`, and return its data with their source and unit.

    `extracts` has the rows that were fetched beforehand, by each table's key in the job. A job with a database or
    `for_each` must pass the `extracts` that `prepare` made. With None, the file is read through `files`.

    `read` turns the bytes into data. It gets the content, the file's name, the data set's settings, a `Reading` to fill
    in with how the file was read, and a `ReadContext`. Where it raises an InputError that offers settings, and the file
    has at most 10 MB, it is called again with each of them, so that the later questions come in the same run. `check`,
    if given, is called once after a successful read, and may add warnings to the `Reading`.

    InputError is raised for bad input, and if the job and the file name different units.
    """
    spec = job.datasets[index]
    fetched = fetch(job, ("datasets", index), spec, files, extracts)

    def context_under(settings: Dataset) -> ReadContext:
        return replace(context_of(job, spec, settings), cut_from=fetched.sheets)

    def reading_under(settings: Dataset) -> Reading:
        """Return the record of a reading under a possible answer, which may make the file another kind of data.

        The record is empty for a table of counts, whose reader asks its own questions.
        """
        if settings.holds_counts:
            return Reading()
        reading = fetched.new_reading()
        reader = read_log if settings.is_a_repair_log else read
        reader(fetched.content, fetched.place, settings, reading, context_under(settings))
        return reading

    context = context_under(spec)
    with fetched.blamed(), reusing_workbooks():
        try:
            reading = fetched.new_reading()
            data = read(fetched.content, fetched.place, spec, reading, context)
        except InputError as error:
            if len(fetched.content) > _LARGEST_TO_READ_AGAIN:
                raise
            raise with_later_questions(error, spec, reading_under) from None
        if check:
            check(fetched.content, fetched.place, spec, context, data, reading)
    doubt_a_multiplier(spec.unit or "", reading)
    doubt_another_unit(spec.unit or "", reading)
    reading.close(spec.as_read)
    stated, in_file = known_unit(spec.unit or ""), known_unit(reading.unit or "")
    if stated and in_file and stated != in_file:
        cause = f"the unit is {quoted(spec.unit)}, but the times in {quoted(fetched.name, 200)} are in {in_file}"
        fix = f"Set `unit: {in_file}` and give the job's times in that unit, because reportgen does not convert units"
        raise InputError([job.problem(job.key_of_the_unit(index), cause, fix)])
    return FileData(data, fetched.source(reading), spec.unit or reading.unit)


def context_of(job: Job, spec: Dataset, settings: Dataset) -> ReadContext:
    """Return the date of the `settings`, and what the job's other data sets read of the same file as `spec`."""
    others = [
        other for other in job.datasets if (other.file, other.query) == (spec.file, spec.query) and other is not spec
    ]
    sheets = frozenset(name for other in others for name in other.sheets)
    beside = [other for other in others if other.sheet == spec.sheet]
    columns = frozenset(name for other in beside for name in (*other.columns.given().values(), *other.stress_columns))
    return ReadContext(today() if settings.as_of == "today" else settings.as_of, columns, sheets)
