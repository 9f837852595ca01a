"""What a kind of study is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.parts.cutting import Cutter
from reportgen.parts.dividing import Division, divide_rows
from reportgen.readers.fetching import Extracts
from reportgen.readers.reading import Source
from reportgen.results.declared.job import DatasetResults
from reportgen.stats.codes import Doubt
from reportgen.stats.data.lifedata import LifeData
from reportgen.studies.monitor import Monitor
from reportgen.studies.pages import PageText, Section, sections_on_the_lives
from reportgen.studies.starters import FOR_LIFE_DATA, Starter
from reportgen.studies.unused import ACKNOWLEDGED, unused_in_reading
from reportgen.text.words import Words
from reportgen.wording.narrator import Narrator
from reportgen.wording.reading import source_in_words


@dataclass(frozen=True, kw_only=True)
class Study(ABC):
    """One data set as it was read, with all that is particular to its kind.

    A subclass adds its data as fields, and implements the abstract methods. The others have defaults.

    `spec` is the data set's entry in the job file, and `source` records which files were read, and how. A job with
    `for_each` is split into parts: one report for each value of that column, such as a part number. A `Cutter` holds
    one whole table from which each part's rows are cut, and `cutters` has one for each of the data set's tables, by its
    key. The key of a sole table is `()`. A doubt is a coded warning.
    """

    source: Source
    unit: str | None
    """The unit of time that the job or the file states."""

    narrator: ClassVar[type[Narrator]] = Narrator
    """Puts its analyses into words."""
    monitor: ClassVar[Monitor] = Monitor()
    """Compares its results from night to night."""
    starter: ClassVar[Starter] = FOR_LIFE_DATA
    """The settings that `reportgen init` suggests for it."""
    is_plain_life_data: ClassVar[bool] = False
    """Whether `lives` say all that is known of its units, so that the Python API can hand them out."""
    can_be_compared: ClassVar[bool] = True
    """Whether an overview can rank its main result among those of other data sets."""

    # Reading.

    @classmethod
    @abstractmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether a data set's keys ask for this kind of study."""

    @classmethod
    @abstractmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the data set at `index` in the job, read through `files`. Raises InputError.

        `extracts` holds rows that were fetched beforehand, for a query or for one part, by their table's key in the
        job. Any other table, or every table if it is None, is read from its file or database.
        """

    @abstractmethod
    def contents(self) -> str:
        """Return what was read, in a few words, such as "45 units, 30 failures"."""

    def read_as(self) -> str:
        """Return what was read, in a few words, for the comment "Read as ..." in a job that `reportgen init` writes."""
        return self.contents()

    def how_read(self) -> list[str]:
        """Return the sentences that say how its files were read."""
        return source_in_words(self.source)

    @property
    def lives(self) -> LifeData | None:
        """Return the life data, row by row with their groups and failure modes, or None if the study has none."""
        return None

    @property
    def suspensions(self) -> int | None:
        """Return the number of units that its data record as suspended, or None if they record no such thing."""
        return self.lives.suspensions if self.lives else None

    @property
    def has_times(self) -> bool:
        """Return whether its results depend on a time, so that a system must know its duty."""
        return True

    def has_a_constant_rate(self, spec: Dataset) -> bool:
        """Return whether a system takes its failure rate to be constant, whatever its data."""
        return (spec.assumed_shape or 0) == 1

    def rows(self) -> list[list[float]]:
        """Return the start, end and count columns of the life data, by which two readings of one file are compared.

        Equal rows are merged, and values keep ten significant digits. The list is empty if there are no life data.
        """
        lives = self.lives.merged if self.lives else None
        columns = (lives.start, lives.end, lives.count) if lives else ()
        return [[float(f"{value:.10g}") for value in column] for column in columns]

    # Cutting its tables, for a job with `for_each` or a query.

    @classmethod
    def check_tables(cls, job: Job, index: int, cutters: Mapping[Key, Cutter]) -> None:
        """Raise InputError for a fault between the tables of the data set at `index` that would stop every part.

        The fault is then reported once, and not for each part. A study with one table has nothing to check.
        """
        return

    @classmethod
    def divide(cls, spec: Dataset, cutters: Mapping[Key, Cutter]) -> Division:
        """Return the rows that belong to each value of `for_each`."""
        return divide_rows(cutters[()])

    @classmethod
    def keys_of_a_part(cls, keys: Mapping[str, Any]) -> dict[str, Any]:
        """Return the settings to override when a data set with the settings `keys` is cut down to one part.

        By default there are none.
        """
        return {}

    # Analysing.

    @abstractmethod
    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Answer the job's questions. `doubts` are those about the job and about the reading of its files."""

    def analyse_again(self, analysis: Analysis, questions: Questions) -> Analysis | None:
        """Return a new analysis of the sample in `analysis`, for other `questions` such as another confidence level.

        The default is None, for a study with no sample. A study of life data overrides this.
        """
        return None

    def judge_as_a_component(self, analysis: Analysis, requirement: Requirement) -> Judgement:
        """Return the verdict on a reliability at some time, whose bounds and doubts a system takes over.

        `System.check_against` refuses the kinds of study that give no reliability, so they need not implement this.
        """
        raise NotImplementedError

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that would have no effect on this data set, each with a clause that says why.

        The caller warns of those that the job actually sets. The default needs no `spec`: it lists the keys that do not
        suit the table's layout, and `acknowledged`, which only a fleet uses.
        """
        return unused_in_reading(self.source.reading) | ACKNOWLEDGED

    def of_a_group(self) -> Self:
        """Return a copy of the study for one of its groups, without the record of how the files were read.

        The data set's own pages give that record. The data are not filtered, since each group has its own analysis.
        """
        return replace(self, source=self.source.of_a_part())

    # Reporting.

    def words(self, job: Job) -> Words:
        """Return the nouns and the unit with which sentences speak of the measured quantity, such as life in hours."""
        return Words.of(job.quantity, self.unit, job.ageing, job.currency)

    def narrate(self, name: str, analysis: Analysis, words: Words) -> Narrator:
        """Return the object that writes page one for an analysis of the data set, or of a group, called `name`."""
        return self.narrator(name, analysis, words)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the data set's entry in the JSON results. A subclass fills in its own keys from `analysis`."""
        return results

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the sections that follow page one, in their order."""
        return sections_on_the_lives(analysis, figure_data)

    def page_text(self, analysis: Analysis) -> PageText:
        """Return the sentences and switches by which a kind of study adapts the report's shared sections.

        They cover the assumptions, the references, the notes on a forecast and the figures of page one. The defaults
        are for plain life data, and `analysis` is for subclasses.
        """
        return PageText()

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the further values that the study's own templates and figures need. By default there are none.

        They are merged with `results`, the data set's JSON results, into the mapping that templates call `d`.
        """
        return {}

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the functions that draw its own figures, by the names that templates ask for.

        Import them inside this method, since matplotlib is slow to load, and a build of results alone needs none.
        """
        return {}
