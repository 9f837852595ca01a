"""The study of a fleet."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.compat.reading import is_uncorrected
from reportgen.errors import InputError
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.job.warranty import Usage
from reportgen.parts.cutting import Cutter
from reportgen.parts.dividing import Division
from reportgen.readers.fetching import Extracts
from reportgen.readers.fleet.read import check_the_join, read_fleet, terms_of
from reportgen.results.declared.job import DatasetResults
from reportgen.stats.codes import Doubt, NoFit
from reportgen.studies.fleet import pages
from reportgen.studies.fleet import results as written
from reportgen.studies.fleet.analysis import FleetAnalysis, specifics_of
from reportgen.studies.fleet.dividing import column_of_parts, divide_fleet
from reportgen.studies.fleet.drivers import Drivers, causes_of
from reportgen.studies.fleet.money import counts_repeats
from reportgen.studies.fleet.monitor import FleetMonitor
from reportgen.studies.fleet.reconciliation import reconciliation
from reportgen.studies.fleet.reserve import forecast_by_month, reported_reserve
from reportgen.studies.fleet.text import FleetNarrator
from reportgen.studies.fleet.two_limit_text import TwoLimitNarrator
from reportgen.studies.fleet.two_limits import analyse_two_limits, judge
from reportgen.studies.life.late_failures import doubt_of_late_failures, weight_of_late_failures
from reportgen.studies.life.study import LifeStudy
from reportgen.studies.pages import PageText, Section, forecast_section, shown
from reportgen.studies.unused import NO_EXACT_TIMES
from reportgen.text import counted, quoted
from reportgen.text.words import Words
from reportgen.wording.narrator import Narrator
from reportgen.wording.reading import tables_in_words


@dataclass(frozen=True, kw_only=True)
class FleetStudy(LifeStudy):
    """Units in service, whose lives come from joining a table of shipments to a table of claims.

    `spec` is the data set's entry in the job file. A job with `for_each` is split into parts: one report for each value
    of that column, such as a part number. `cutters` holds the whole tables from which each part's rows are cut, the
    shipments first. `source.fleet` is the record of the join, and is None for a group. A cohort is one month of
    shipment, and has an alarm if it has significantly more claims than the others.
    """

    acknowledged: Mapping[str, str]
    """The job's reason for each alarm that is known."""
    usage: Usage | None = None
    may_model_claims: bool = True
    """This is false only while an earlier release's results are reproduced."""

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
            usage=spec.usage,
            may_model_claims=not is_uncorrected(),
        )

    def contents(self) -> str:
        """Return the numbers of units shipped and of claims, which leave out replacements and include repeat claims."""
        if (record := self.source.fleet) is None:
            return super().contents()
        return f"{counted(record.shipments.units, 'unit')}, {counted(record.claims.units, 'failure')}"

    def how_read(self) -> list[str]:
        """Return the sentences on each table, and then those on their join."""
        return tables_in_words(self.source, ("Shipments", "Claims"))

    @classmethod
    def check_tables(cls, job: Job, index: int, cutters: Mapping[Key, Cutter]) -> None:
        """Raise InputError for a fault that would stop every part of the job's data set at `index`.

        The unit must be a calendar time, and the tables must be joinable. With `for_each`, the claims need that column
        too, unless serial numbers can link them to the shipments. The shipments may lack it, but must not have it under
        another header. `terms_of` and `find` are called only for their errors.
        """
        if len(cutters) < 2:  # The other table is a file, which is left for the build to read.
            return
        terms_of(job, index)
        shipments, claims = cutters.values()
        check_the_join(job, index, shipments.roles, claims.roles)
        if job.for_each and claims.by is None and (shipments.by is None or "serial" not in shipments.roles):
            claims.body.find(job.for_each, "for_each")
        if job.for_each and shipments.by is None and (header := column_of_parts(shipments, claims)):
            cause = f"the shipments lack {quoted(job.for_each)}, but their column {quoted(header)} names the parts"
            fix = "Give it the same header in both tables, or `ignore` it if every unit has every part"
            raise InputError([job.problem(("for_each",), cause, fix)])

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

    @cached_property
    def _drivers(self) -> Drivers:
        assert self.sample.claims is not None
        return Drivers.of(self.sample.claims, self.acknowledged)

    def life_analysis(self) -> FleetAnalysis:
        """Return the life analysis with the scan for excess claims, and the forecast of claims."""
        return FleetAnalysis(self._drivers, self.may_model_claims)

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Return the life analysis of the fleet. `doubts` are the coded warnings about the job and its files.

        Three flags adapt it. `in_field` says that the units go on ageing, so that waiting may settle a requirement.
        `is_near_term` keeps page one to the ages near the warranty. `is_one_of_many` makes the analysis of failure
        modes cheaper, because hundreds of fleets may be built in a night.
        """
        questions = replace(questions, in_field=True, is_near_term=True, is_one_of_many=True)
        if self.usage:
            driver = self.usage.driver_of(part=None)
            with contextlib.suppress(NoFit):
                return analyse_two_limits(self.life_analysis(), self.sample, driver, questions, doubts)
            doubts = [*doubts, Doubt.of("usage-unknown")]
        return super().analyse(spec, questions, doubts)

    def judge_as_a_component(self, analysis: Analysis, requirement: Requirement) -> Judgement:
        """Return the verdict on a reliability at some time, under each driver if the warranty has two limits."""
        if not pages.has_two_limits(analysis):
            return super().judge_as_a_component(analysis, requirement)
        evidences = [each.evidence for each in (analysis, analysis.alternative) if each]
        return judge(requirement, analysis.questions, evidences)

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
        unused = self.unused_in_the_fit(spec) | {"stopped": NO_EXACT_TIMES}
        if self.source.fleet and self.source.fleet.spend and self.source.fleet.spend.total:
            unused["forecast.cost_per_failure"] = "the claims have costs of their own"
        if self.usage:
            unused |= dict.fromkeys(("model", "method", "bounds", "ranks"), "a limit on usage has a model of its own")
        return unused

    def words(self, job: Job) -> Words:
        """Return the nouns and unit for sentences, which speak of claims, and print ages from dates to four digits."""
        return replace(super().words(job), event="claim", digits=4)

    def narrate(self, name: str, analysis: Analysis, words: Words) -> Narrator:
        """Return the narrator, with the record of the join."""
        if self.usage and pages.has_two_limits(analysis):
            return TwoLimitNarrator(name, analysis, words, self.source, self.usage)
        return FleetNarrator(name, analysis, words, self.source, self.usage)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the JSON results with the reserve, and for a whole fleet with the join and what drives the claims."""
        specifics, record = specifics_of(analysis), self.source.fleet
        claims, drivers = specifics.claims, specifics.drivers
        results = replace(results, failures=int(claims.count.sum()), reserve=written.reserve_results(analysis))
        if record is None or drivers is None:
            return results
        return replace(
            results,
            fleet=written.fleet_results(record),
            cohorts=[written.cohort_results(month) for month in drivers.cohorts.each],
            spend=written.spend_results(record, analysis),
            forecast_by_month=forecast_by_month(analysis, record.as_of, claims.day),
            returns=written.returns_results(drivers.cohorts),
            causes=causes_of(claims),
            factors=list(drivers.factors),
            usage=written.usage_results(self.usage, analysis)
            if self.usage and pages.has_two_limits(analysis)
            else None,
        )

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the report's sections after page one, which end with the reserve and the claims by month."""
        if pages.has_two_limits(analysis):
            of_lives = shown(
                ("usage", "Usage and reliability", True),
                ("assumptions", "Assumptions", True),
                forecast_section(analysis),
                ("spares", "Spares", analysis.answers.spares),
            )
            sections = [*self.sections_on_the_data(analysis), *of_lives]
        else:
            sections = super().sections(analysis, figure_data)
        record = self.source.fleet
        is_asked = record and (record.spend or analysis.questions.forecast)
        return sections + shown(("reserve", "Reserve and cost", is_asked and reported_reserve(analysis)))

    def sections_on_the_data(self, analysis: Analysis) -> list[Section]:
        """Return the sections on the two tables, and on what drives the claims."""
        return pages.sections_on_the_claims(analysis) if self.source.fleet else super().sections_on_the_data(analysis)

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what a fleet changes in the report's shared sections."""
        return pages.page_text(analysis, has_a_delay=bool(self.source.fleet and self.source.fleet.delay))

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the further values for the templates: which rows of each table were used, and the tables and charts.

        For templates, `returns` is the chart, which is None unless there are several months of shipment and some
        claims. `failures` counts the lives that were fitted, which leave out the repeat claims on repaired units.
        """
        record, cohorts = self.source.fleet, pages.months_to_compare(analysis)
        return {
            "failures": analysis.evidence.failures,
            "reconciliation": record
            and {"shipments": reconciliation(record.shipments), "claims": reconciliation(record.claims)},
            "returns": cohorts and {"lines": cohorts.lines(), "by_quarter": cohorts.by_quarter},
            "returns_table": pages.returns_table(results, specifics_of(analysis).claims.day),
            "factor_tables": pages.factor_tables(results, analysis),
            "two_limits": pages.two_limit_plot(analysis),
            "repeats": specifics_of(analysis).claims.repeats,
            "counts_repeats": counts_repeats(analysis),
        }

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the charts of the returns, the causes, the claims by month, and the failures under two limits."""
        from reportgen.studies.fleet import figures

        return {
            "returns": figures.returns,
            "pareto": figures.pareto,
            "forecast-by-month": figures.forecast_by_month,
            "two-limits": figures.two_limits,
        }
