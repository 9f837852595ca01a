"""The study of repairable systems."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.compat.reading import is_uncorrected
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.data_file import read_file
from reportgen.readers.fetching import Extracts
from reportgen.readers.maintenance.log import read_log
from reportgen.results.declared.job import DatasetResults
from reportgen.stats.codes import Doubt
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import MeanFunction
from reportgen.studies.base import Study
from reportgen.studies.monitor import Change, Monitor, Stored, in_words
from reportgen.studies.pages import PageText, Section, forecast_section, shown
from reportgen.studies.repairs.analysis import analyse_repairs
from reportgen.studies.repairs.estimates import Methods, repairs_of
from reportgen.studies.repairs.plots import plot_repairs
from reportgen.studies.repairs.results import repair_results
from reportgen.studies.repairs.system_text import nearest_to_frequent, own_power_laws, parts_in_words
from reportgen.studies.repairs.text import RepairNarrator
from reportgen.studies.starters import FOR_REPAIRS
from reportgen.studies.unused import OF_A_FIT
from reportgen.text import counted
from reportgen.text.words import Words
from reportgen.wording.members import named
from reportgen.wording.provenance import selection_of

_ASSUMPTIONS = (
    "For repairable systems, the analysis assumes that every repair within a system’s observation period is recorded, "
    "and that the end of observation is unrelated to the system’s condition. It treats the systems as independent. "
    "The power-law NHPP assumes minimal repair: a repair restores the system to its condition just before the failure "
    "(as bad as old)."
)


class RepairMonitor(Monitor):
    """The rules by which a batch's digest compares a repair log's stored JSON results with those of the previous run.

    It reports a change in the trend of the repair rate, which is urgent when the systems begin to deteriorate.
    """

    event = "repair"
    counts = "{:,} in {:,}"
    nouns = "system", "repair"
    headings = "Systems", "Repairs"

    def recognises(self, results: Stored) -> bool:
        """Return whether these are the results of a repair log, and not of a growth test."""
        return bool(results["outcome"] == "repairs" and not results.get("growth"))

    def changes(self, old: Stored, new: Stored) -> Iterator[Change]:
        """Yield the change in the verdict on the trend, and each system that has begun to deteriorate by itself."""
        if old["outcome"] == "repairs":
            was, now = old["repairs"]["trend"]["verdict"], new["repairs"]["trend"]["verdict"]
            if was != now:
                yield Change("verdict", f"Trend: {in_words(now)} (was {in_words(was)}).", is_urgent=now == "worsening")
            if new["repairs"]["systems"] > 1 and (names := sorted(_worsening(new) - _worsening(old))):
                yield Change("verdict", f"The repair rate is now rising for {named(names)}.", is_urgent=True)


def _worsening(results: Stored) -> set[str]:
    return {trend["system"] for trend in results["repairs"].get("trends", ()) if trend["verdict"] == "worsening"}


@dataclass(frozen=True, kw_only=True)
class RepairStudy(Study):
    """Systems that are repaired and go on running, each with the ages of its repairs."""

    histories: Histories
    may_split: bool = field(default_factory=lambda: not is_uncorrected())
    """Whether a deteriorating system gets a power law of its own, as it did not in earlier releases."""
    selection: str = ""
    """The sentence that says which rows the job selected, and so what a repair and a spare are."""

    monitor = RepairMonitor()
    starter = FOR_REPAIRS

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `repeats: repair`."""
        return spec.is_a_repair_log

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, in which a failure is a repair and a suspension ends an observation.

        `extracts` holds rows that were fetched beforehand, for a query or for one value of `for_each`. If it is None or
        lacks this table, the table is read through `files`. Raises InputError.
        """
        found = read_file(job, index, files, extracts, read_log)
        return cls(source=found.source, unit=found.unit, histories=found.data, selection=selection_of(job, index))

    def contents(self) -> str:
        """Return the numbers of systems and of repairs."""
        return f"{counted(self.histories.systems, 'system')}, {counted(self.histories.events, 'repair')}"

    def read_as(self) -> str:
        """Return the numbers of systems and of repairs, for a comment in the job that `reportgen init` writes."""
        return f"{counted(self.histories.systems, 'system')} with {counted(self.histories.events, 'repair')}"

    def rows(self) -> list[list[float]]:
        """Return each system's observation period, and the age and count of each repair.

        These four columns serve to compare two readings of one file.
        """
        histories = self.histories
        return [column.tolist() for column in (histories.entry, histories.end, histories.age, histories.count)]

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Estimate the mean cumulative function and the power law, and test for a trend."""
        return analyse_repairs(MeanFunction(self.histories), questions, doubts, Methods(may_split=self.may_split))

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect here, such as those on how to fit, each with the reason."""
        unused = dict.fromkeys(OF_A_FIT, "no life distribution is fitted to a repair log")
        del unused["accept_model"]
        unused |= dict.fromkeys(("accept_model.path", "accept_model.relation"), "a repair log has no such model")
        if not spec.requirements:
            unused["accept_model"] = "there is no requirement to judge"
        return unused | super().unused_settings(spec)

    def words(self, job: Job) -> Words:
        """Return the nouns and unit for sentences, in which a forecast counts repairs and not failures."""
        words, reading = replace(super().words(job), event="repair"), self.source.reading
        return replace(words, digits=4) if reading and (reading.as_of or "removed" in reading.columns) else words

    def narrate(self, name: str, analysis: Analysis, words: Words) -> RepairNarrator:
        """Return the writer of page one, which says which rows the job selected."""
        return RepairNarrator(name, analysis, words, self.selection)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the data set's JSON results, with the estimates for repairable systems under `repairs`."""
        return replace(results, repairs=repair_results(repairs_of(analysis)))

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the sections on the repairs, the systems, the forecast and the assumptions."""
        repairs = repairs_of(analysis)
        return shown(
            ("repairs", "Repair history", True),
            (
                "systems",
                "Systems and groups" if analysis.groups else "Individual systems",
                repairs.systems > 1 and repairs.events,
            ),
            forecast_section(analysis),
            ("spares", "Spares", analysis.answers.spares),
            ("assumptions", "Assumptions", True),
        )

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what a repair log changes in the report's shared sections.

        It has its own template for page one, and its own references, assumptions and basis for the forecast. An empty
        `not_replaced` drops the forecast's note that failed units are not replaced, since these are repaired.
        """
        repairs = repairs_of(analysis)
        systems = "the system" if repairs.systems == 1 else "every system"
        systems += " that is not retired" if repairs.retired else ""
        return PageText(
            has_lives=False,
            page_one="repairs.html.j2",
            references=("lawless-nadeau", "nelson-2003"),
            further_assumptions=_ASSUMPTIONS,
            forecast_basis=f"The forecast assumes that {systems} stays in service for the whole period, from its last "
            "observed age, and follows the power-law NHPP."
            + f" {own_power_laws(repairs)}".rstrip()
            + (" The counts are totals for all those systems." if repairs.systems > 1 else ""),
            not_replaced="",
            spares_used=parts_in_words(repairs),
            spares_basis="The demand follows the forecast of repairs.",
        )

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the data for the templates' plots, and the sentence on the system with the clearest excess."""
        groups = [repairs_of(group).function for group in analysis.groups]
        return {
            "repair_plots": plot_repairs(repairs_of(analysis), groups, analysis.questions.confidence),
            "nearest_to_frequent": nearest_to_frequent(repairs_of(analysis)),
        }

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the plots of the mean cumulative function, of the events, and of a difference between groups."""
        from reportgen.studies.repairs import figures

        return {"mean-function": figures.mean_function, "events": figures.events, "difference": figures.difference}
