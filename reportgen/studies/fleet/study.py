"""The study of a fleet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.parts.cutting import Cutter
from reportgen.parts.dividing import Division
from reportgen.readers.fetching import Extracts
from reportgen.readers.fleet.read import check_the_join, read_fleet, terms_of
from reportgen.results.declared.job import DatasetResults
from reportgen.stats.codes import Doubt
from reportgen.studies.fleet.analysis import FleetAnalysis, cohorts_of
from reportgen.studies.fleet.cohorts import Cohorts
from reportgen.studies.fleet.dividing import divide_fleet
from reportgen.studies.fleet.monitor import FleetMonitor
from reportgen.studies.fleet.reconciliation import reconciliation
from reportgen.studies.fleet.results import cohort_results, fleet_results
from reportgen.studies.fleet.text import FleetNarrator
from reportgen.studies.life.late_failures import doubt_of_late_failures, weight_of_late_failures
from reportgen.studies.life.study import LifeStudy
from reportgen.studies.pages import OF_LIFE_DATA, USUAL_FIGURES, PageText, Section, shown
from reportgen.studies.unused import NO_EXACT_TIMES
from reportgen.text.words import Words
from reportgen.wording.narrator import Narrator
from reportgen.wording.reading import source_in_words
from reportgen.wording.warnings import without_settings

_FORECAST_OF_LATE_CLAIMS = (
    "The forecast counts the claims that will be received within each period, including late claims for units that "
    "have already failed. It assumes that every other unit with no claim is still in service."
)


@dataclass(frozen=True, kw_only=True)
class FleetStudy(LifeStudy):
    """Units in service, whose lives come from joining a table of shipments to a table of claims.

    `spec` is the data set's entry in the job file. A job with `for_each` is split into parts: one report for each value
    of that column, such as a part number. `cutters` holds the whole tables from which each part's rows are cut, the
    shipments first. `source.fleet` is the record of the join, and is None for a group. A cohort is one month of
    shipment, and has an alarm if it has significantly more claims than the others.
    """

    acknowledged: Mapping[str, str]
    """The job's reason for each month whose alarm is known."""

    monitor = FleetMonitor()

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `shipments` and `claims`."""
        return spec.claims is not None

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, with its shipments joined to its claims. Raises InputError.

        `extracts` holds rows that were fetched beforehand, for a query or for one part. If it is None or lacks a table,
        that table is read through `files`.
        """
        spec = job.datasets[index]
        sample, source = read_fleet(job, index, files, extracts)
        return cls(
            source=source,
            unit=spec.unit or "days",
            sample=sample,
            late_failures=source.fleet.claims.units_of("beyond-warranty") if source.fleet else 0,
            acknowledged=spec.acknowledged_months,
        )

    def how_read(self) -> list[str]:
        """Return the sentences on each table, and then those on their join."""
        source = self.source
        if not (source.reading and source.shipments and source.claims):
            return super().how_read()
        tables = "Shipments:", *source_in_words(source.shipments), "Claims:", *source_in_words(source.claims)
        return [*tables, *map(without_settings, source.reading.notes)]

    @classmethod
    def check_tables(cls, job: Job, index: int, cutters: Mapping[Key, Cutter]) -> None:
        """Raise InputError for a fault that would stop every part of the job's data set at `index`.

        The unit must be a calendar time, and the tables must be joinable. With `for_each`, the claims need that column
        too, unless serial numbers can link them to the shipments. `terms_of` and `find` are called only for their
        errors.
        """
        if len(cutters) < 2:  # The other table is a file, which is left for the build to read.
            return
        terms_of(job, index)
        shipments, claims = cutters.values()
        check_the_join(job, index, shipments.roles, claims.roles)
        if job.for_each and claims.by is None and "serial" not in shipments.roles:
            claims.body.find(job.for_each, "for_each")

    @classmethod
    def divide(cls, spec: Dataset, cutters: Mapping[Key, Cutter]) -> Division:
        """Return the shipments and the claims of each part."""
        return divide_fleet(spec, *cutters.values())

    @classmethod
    def keys_of_a_part(cls, keys: Mapping[str, Any]) -> dict[str, Any]:
        """Return the settings to override when a data set with the settings `keys` is cut down to one part.

        A part may have no claim. The settings for reading that both tables shared now belong to each table, so None
        removes them from the data set.
        """
        of_both_tables = dict.fromkeys(("where", "encoding", "decimal", "date_format"))
        return {"claims": keys["claims"] | {"may_be_empty": True}, **of_both_tables}

    def life_analysis(self) -> LifeAnalysis:
        """Return the life analysis with the months of shipment and the forecast of claims."""
        return FleetAnalysis(self.acknowledged)

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Return the life analysis of the fleet. `doubts` are the coded warnings about the job and its files.

        Three flags adapt it. `in_field` says that the units go on ageing, so that waiting may settle a requirement.
        `is_near_term` keeps page one to the ages near the warranty. `is_one_of_many` makes the analysis of failure
        modes cheaper, because hundreds of fleets may be built in a night.
        """
        questions = replace(questions, in_field=True, is_near_term=True, is_one_of_many=True)
        return super().analyse(spec, questions, doubts)

    def doubts_of_late_failures(self, spec: Dataset) -> list[Doubt]:
        """Return a warning only where many claims came after the warranty, and a requirement reaches their ages.

        Those claims are left out of the sample, and page one counts them in any case. Where most claims are late, the
        code that reads the tables raises a warning of its own.
        """
        late, lives = self.late_failures, self.sample.recorded
        reaches_them = any(asked.mean_life or asked.time > (spec.warranty or 0) for asked in spec.requirements)
        if not (late and reaches_them) or weight_of_late_failures(late, lives, spec) == "few":
            return []
        return [doubt_of_late_failures(late, lives, spec, "many")]

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect here, each with the reason. A fleet has no test to be `stopped`."""
        return self.unused_in_the_fit(spec) | {"stopped": NO_EXACT_TIMES}

    def words(self, job: Job) -> Words:
        """Return the nouns and unit for sentences, which speak of claims, and print ages from dates to four digits."""
        return replace(super().words(job), event="claim", digits=4)

    def narrate(self, name: str, analysis: Analysis, words: Words) -> Narrator:
        """Return the narrator, with the record of the join."""
        return FleetNarrator(name, analysis, words, self.source)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the JSON results, with the join under `fleet` and the months of shipment under `cohorts`."""
        record, cohorts = self.source.fleet, cohorts_of(analysis)
        return replace(
            results,
            fleet=fleet_results(record) if record else None,
            cohorts=[cohort_results(month) for month in cohorts.each] if cohorts else [],
        )

    def sections_on_the_data(self, analysis: Analysis) -> list[Section]:
        """Return the sections on the two tables and on the months of shipment."""
        if self.source.fleet is None:
            return super().sections_on_the_data(analysis)
        return shown(("fleet", "Shipments and claims", True), ("cohorts", "Months of shipment", _to_compare(analysis)))

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what a fleet changes in the report's shared sections: the tables' labels and the notes on claims.

        Page one gets the chart of returns by month of shipment if there are several months, some claims, and no groups
        that differ. If claims arrive with a reporting delay, the forecast's note and the references say so.
        """
        text = PageText(
            figures="studies/fleet.html.j2"
            if _to_compare(analysis) and not analysis.evidence.by_group
            else USUAL_FIGURES,
            tables=("Shipments", "Claims"),
            not_replaced="Units that fail from now on",
            note_on_modes=" For warranty claims, the modes are tested only if their shapes differ.",
        )
        if self.source.fleet and self.source.fleet.delay:
            return replace(text, references=(*OF_LIFE_DATA, "kalbfleisch"), forecast_basis=_FORECAST_OF_LATE_CLAIMS)
        return text

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the further values for the templates: which rows of each table were used, and the chart of returns.

        The chart is None unless there are several months of shipment and some claims. A group has neither value.
        """
        record, cohorts = self.source.fleet, _to_compare(analysis)
        return {
            "reconciliation": record
            and {"shipments": reconciliation(record.shipments), "claims": reconciliation(record.claims)},
            "returns": cohorts and {"lines": cohorts.lines(), "by_quarter": cohorts.by_quarter},
        }

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the chart of returns by month of shipment."""
        from reportgen.studies.fleet import figures

        return {"returns": figures.returns}


def _to_compare(analysis: Analysis) -> Cohorts | None:
    """Return the months of shipment, if there are several of them and some claims."""
    cohorts = cohorts_of(analysis)
    return cohorts if cohorts and len(cohorts.each) > 1 and analysis.evidence.failures else None
