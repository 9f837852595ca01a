"""Files to LifeData. An ordinary file reads as a clean one would; an ambiguous one is refused, with the setting that
settles it."""

from dataclasses import dataclass

from reportgen.errors import InputError
from reportgen.inputs.clock import today
from reportgen.inputs.files import MEGABYTE, Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.accelerated import at_use_conditions
from reportgen.readers.columns.names import known_unit
from reportgen.readers.content import read_content
from reportgen.readers.fetching import Extracts, Fetched, fetch
from reportgen.readers.fleet.read import read_fleet
from reportgen.readers.questions import with_later_questions
from reportgen.readers.reading import Occasion, Reading, Source
from reportgen.readers.units import doubt_a_multiplier, doubt_another_unit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.data.sample import Sample
from reportgen.stats.data.warranty import until
from reportgen.stats.repairs.histories import Histories
from reportgen.text import quoted

_LARGEST_TO_READ_AGAIN = 10 * MEGABYTE


@dataclass(frozen=True)
class Loaded:
    """A data set as it was read. A given model has no sample, and repaired systems have `histories` in its place."""

    sample: Sample | None
    source: Source
    unit: str | None
    histories: Histories | None = None

    @property
    def lives(self) -> LifeData | None:
        """Row by row, with their groups and modes."""
        return self.sample.labelled if self.sample else None


def read_dataset(job: Job, index: int, files: Files, literal: bool = False, extracts: Extracts | None = None) -> Loaded:
    """`literal` is as in `Occasion`."""
    spec = job.datasets[index]
    rounding = None
    if rule := spec.rounding:
        rounded = None if rule.suspensions is None else rule.suspensions == "rounded"
        rounding = Rounding(rule.step, rule.direction, suspensions=rounded)
    if spec.weibull:
        return Loaded(None, Source(), spec.unit)
    if spec.claims:
        return Loaded(*read_fleet(job, index, files, extracts), spec.unit or "days")
    if not spec.tables():
        given = LifeData(spec.failures or (), spec.suspensions or ())
        given = until(given, spec.warranty) if spec.warranty else given
        return Loaded(at_use_conditions(Sample(given, rounding), job, index), Source(), spec.unit)
    fetched = fetch(job, ("datasets", index), spec, files, extracts)
    with fetched.blamed():
        lives, reading = _read_file(fetched, job, spec, literal)
    doubt_a_multiplier(spec.unit or "", reading)
    doubt_another_unit(spec.unit or "", reading)
    reading.close(spec.as_read)
    stated, in_file = known_unit(spec.unit or ""), known_unit(reading.unit or "")
    if stated and in_file and stated != in_file:
        cause = f"the unit is {quoted(spec.unit)}, but the lives in {quoted(fetched.name, 200)} are in {in_file}"
        fix = f"Nothing is converted, so set `unit: {in_file}` and give the times in it"
        raise InputError([job.problem(job.key_of_the_unit(index), cause, fix)])
    if isinstance(lives, Histories):
        return Loaded(None, fetched.source(reading), spec.unit or reading.unit, lives)
    return Loaded(
        at_use_conditions(Sample(lives, rounding), job, index), fetched.source(reading), spec.unit or reading.unit
    )


def _read_file(fetched: Fetched, job: Job, spec: Dataset, literal: bool) -> tuple[LifeData | Histories, Reading]:
    content, file = fetched.content, fetched.place
    others = [own for own in job.datasets if (own.file, own.query) == (spec.file, spec.query) and own is not spec]
    sheets = frozenset(name for other in others for name in other.sheets)
    beside = [other for other in others if other.sheet == spec.sheet]
    columns = frozenset(name for other in beside for name in (*other.columns.given().values(), *other.stress_columns))

    def read(settings: Dataset) -> tuple[LifeData | Histories, Reading]:
        reading = Reading(doubts=list(fetched.doubts))
        as_of = today() if settings.as_of == "today" else settings.as_of
        return read_content(content, file, settings, reading, Occasion(as_of, columns, sheets, literal)), reading

    try:
        return read(spec)
    except InputError as error:
        if len(content) > _LARGEST_TO_READ_AGAIN:
            raise
        raise with_later_questions(error, spec, lambda settings: read(settings)[1]) from None
