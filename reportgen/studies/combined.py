"""The kinds of study that join two others.

In a degradation test at raised stress, the paths give pseudo-failure times, and the life-stress model converts those to
use conditions. An asset register with its work orders is divided as a fleet is, and analysed as a repair log.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.document import Key
from reportgen.job.model import Job
from reportgen.parts.cutting import Cutter
from reportgen.parts.dividing import Division
from reportgen.readers.fetching import Extracts
from reportgen.readers.maintenance.doubts import KINDS_OF_ASSETS, KINDS_OF_ORDERS
from reportgen.readers.maintenance.register import read_register
from reportgen.results.declared.job import DatasetResults
from reportgen.studies.accelerated.analysis import AcceleratedAnalysis
from reportgen.studies.accelerated.levels import AcceleratedSpecifics
from reportgen.studies.accelerated.study import AcceleratedStudy
from reportgen.studies.accelerated.text import AcceleratedNarrator
from reportgen.studies.degradation.analysis import DegradationAnalysis
from reportgen.studies.degradation.study import DegradationStudy
from reportgen.studies.degradation.text import DegradationNarrator
from reportgen.studies.fleet.reconciliation import reconciliation
from reportgen.studies.fleet.results import fleet_results
from reportgen.studies.fleet.study import FleetStudy
from reportgen.studies.pages import PageText, Section, shown
from reportgen.studies.repairs.study import RepairStudy
from reportgen.text.words import Words
from reportgen.wording.acceleration import in_brief
from reportgen.wording.provenance import selection_of
from reportgen.wording.reading import tables_in_words


class _Analysis(DegradationAnalysis, AcceleratedAnalysis):
    """The life analysis with the checks of both the path and the life-stress model."""


class _Narrator(DegradationNarrator, AcceleratedNarrator):
    """The writer of page one, who speaks first of the paths and then of the life-stress model."""


@dataclass(frozen=True, kw_only=True)
class AcceleratedDegradationStudy(DegradationStudy, AcceleratedStudy):
    """A degradation test with `stresses` or an `acceleration_factor`. All its results are at use conditions."""

    narrator = _Narrator

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set is both a degradation test and an accelerated test."""
        return DegradationStudy.applies_to(spec) and AcceleratedStudy.applies_to(spec)

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, with its pseudo-failure times converted. Raises InputError."""
        return super().read(job, index, files, extracts).at_use_conditions(job, index)

    def life_analysis(self) -> LifeAnalysis:
        """Return the life analysis with the checks of both kinds."""
        return _Analysis()

    def sections_on_the_data(self, analysis: Analysis) -> list[Section]:
        """Return the section on the paths, and then that on the stress levels."""
        return [*super().sections_on_the_data(analysis), *AcceleratedStudy.sections_on_the_data(self, analysis)]

    def conditions_of(self, analysis: Analysis, unit: int) -> list[str]:
        """Return the names of a unit's group, if it has one, and of its stress level."""
        specifics = analysis.evidence.specifics_as(AcceleratedSpecifics)
        level = specifics.acceleration.levels[specifics.sample.levels.of_row[unit]]
        return [*super().conditions_of(analysis, unit), in_brief(specifics.acceleration, level.stresses)]

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the figures of both kinds."""
        return DegradationStudy.figures() | AcceleratedStudy.figures()


@dataclass(frozen=True, kw_only=True)
class RegisterStudy(RepairStudy):
    """Repairable systems that are read from two tables, as a fleet is: an asset register and its work orders."""

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has two tables and `repeats: repair`, and asks nothing about a warranty."""
        return spec.is_a_repair_log and FleetStudy.applies_to(spec)

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, with its work orders joined to its assets. Raises InputError."""
        histories, source = read_register(job, index, files, extracts)
        unit = job.datasets[index].unit or "days"
        return cls(source=source, unit=unit, histories=histories, selection=selection_of(job, index))

    @classmethod
    def check_tables(cls, job: Job, index: int, cutters: Mapping[Key, Cutter]) -> None:
        """Raise InputError for a fault between the tables that would stop every part."""
        FleetStudy.check_tables(job, index, cutters)

    @classmethod
    def divide(cls, spec: Dataset, cutters: Mapping[Key, Cutter]) -> Division:
        """Return the assets and the work orders of each part."""
        return FleetStudy.divide(spec, cutters)

    @classmethod
    def keys_of_a_part(cls, keys: Mapping[str, Any]) -> dict[str, Any]:
        """Return the settings to override when the data set is cut down to one part."""
        return FleetStudy.keys_of_a_part(keys)

    def how_read(self) -> list[str]:
        """Return the sentences on each table, and then those on their join."""
        return tables_in_words(self.source, ("Assets", "Work orders"))

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect here. `retired` has one if the register has a status."""
        unused, assets = super().unused_settings(spec), self.source.shipments
        if assets and assets.reading and "status" in assets.reading.columns:
            del unused["retired"]
        return unused

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the results of a repair log, with the account of both tables' rows under `fleet`."""
        record = self.source.fleet
        return replace(super().with_results(results, analysis), fleet=fleet_results(record) if record else None)

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the sections of a repair log, with the account of the rows before the assumptions."""
        *answers, assumptions = super().sections(analysis, figure_data)
        return [*answers, *shown(("register", "Assets and work orders", self.source.fleet)), assumptions]

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what a repair log changes in the shared sections, with the labels of the two tables."""
        return replace(super().page_text(analysis), tables=("Assets", "Work orders"))

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the data for the plots, and the lines that account for each table's rows."""
        lines = (record := self.source.fleet) and {
            "shipments": reconciliation(record.shipments, KINDS_OF_ASSETS),
            "claims": reconciliation(record.claims, KINDS_OF_ORDERS),
        }
        return {**super().template_values(analysis, words, results), "reconciliation": lines}
