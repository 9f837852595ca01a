"""The study of a degradation test."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.degradation import Degradation
from reportgen.job.model import Job
from reportgen.readers.data_file import read_file
from reportgen.readers.degradation.read import read_degradation
from reportgen.readers.fetching import Extracts
from reportgen.results.declared.job import DatasetResults
from reportgen.stats.degradation.readings import Readings
from reportgen.stats.degradation.sample import DegradationSample, fits_of
from reportgen.studies.degradation.analysis import DegradationAnalysis
from reportgen.studies.degradation.checks import as_tested
from reportgen.studies.degradation.plots import plot_paths
from reportgen.studies.degradation.results import degradation_results
from reportgen.studies.degradation.tables import table_of_paths, table_of_units
from reportgen.studies.degradation.text import DegradationNarrator, criterion
from reportgen.studies.life.study import LifeStudy
from reportgen.studies.monitor import Monitor, Stored
from reportgen.studies.pages import PageText, Section
from reportgen.studies.starters import FOR_DEGRADATION
from reportgen.text import counted
from reportgen.text.words import Words

_ASSUMPTION = (
    "In a degradation test, each unit is assumed to keep to its path after the test, and to fail only by reaching the "
    "limit. The confidence intervals treat the pseudo-failure times as exact."
)


class DegradationMonitor(Monitor):
    """The digest's rules for a degradation test, in which a pseudo-failure is no failure."""

    def recognises(self, results: Stored) -> bool:
        """Return whether the results are those of a degradation test."""
        return bool(results.get("degradation"))

    def failures(self, results: Stored) -> int:
        """Return the number of units that crossed the limit or failed outright."""
        return sum(unit["crossed"] or unit["failed_outright"] for unit in results["degradation"]["units"])

    def sizes(self, results: Stored) -> dict[str, int]:
        """Return the numbers of units and of readings."""
        return {"unit": results["units"], "reading": results["degradation"]["readings"]}


@dataclass(frozen=True, kw_only=True)
class DegradationStudy(LifeStudy):
    """Repeated readings of each unit. Its sample holds the times at which their fitted paths reach a limit."""

    settings: Degradation
    missing_readings: int | None

    narrator = DegradationNarrator
    monitor = DegradationMonitor()
    is_plain_life_data = False
    starter = FOR_DEGRADATION

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `degradation`."""
        return spec.degradation is not None

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, with the job's path or else the best one fitted. Raises InputError."""
        settings = job.datasets[index].degradation
        assert settings is not None
        found = read_file(job, index, files, extracts, read_degradation)
        fits = fits_of(found.data.readings)
        fit = next(fit for fit in fits if settings.path in (None, fit.path.name))
        return cls(
            source=found.source,
            unit=found.unit,
            sample=DegradationSample.of(fit, fits),
            settings=settings,
            missing_readings=found.data.missing,
        )

    @property
    def _readings(self) -> Readings:
        tested = self.sample.as_tested
        assert isinstance(tested, DegradationSample)
        return tested.fit.readings

    @property
    def suspensions(self) -> None:
        """Return None, because it is the fitted paths, and not the data, that suspend a unit."""

    def contents(self) -> str:
        """Return the numbers of readings, of units, and of those that crossed the limit or failed outright."""
        readings = self._readings
        outright = f", {readings.failed_outright.sum():,} failed outright" * bool(readings.failed_outright.any())
        measured = f"{counted(readings.time.size, 'reading')} of {counted(len(readings), 'unit')}"
        return f"{measured}, {readings.crossed.sum():,} beyond the limit{outright}"

    def read_as(self) -> str:
        """Return the same counts, for a comment that `reportgen init` writes."""
        return self.contents()

    def life_analysis(self) -> LifeAnalysis:
        """Return the life analysis with the checks of the path."""
        return DegradationAnalysis()

    def unused_in_the_fit(self, spec: Dataset) -> dict[str, str]:
        """Return the keys that have no effect on the fit, among which `accept_model.path` is not."""
        unused = super().unused_in_the_fit(spec)
        del unused["accept_model.path"]
        return unused

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the keys that have no effect. `failed` always has one, because it also applies to the readings."""
        return {key: cause for key, cause in super().unused_settings(spec).items() if key != "failed"}

    def of_a_group(self) -> Self:
        """Return the study for one of its groups, for which the missing readings are not counted."""
        return replace(super().of_a_group(), missing_readings=None)

    def words(self, job: Job) -> Words:
        """Return the nouns and the unit for sentences, in which the lives are pseudo-failure times."""
        return replace(
            super().words(job), lives="pseudo-failure times", failure="pseudo-failure", digits=4, is_pseudo=True
        )

    def narrate(self, name: str, analysis: Analysis, words: Words) -> DegradationNarrator:
        """Return the writer of page one, which needs the job's measurement and limit."""
        return self.narrator(name, analysis, words, self.settings)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the data set's JSON results, with the path and each unit's life under `degradation`."""
        degradation = degradation_results(analysis, self.settings, self.missing_readings)
        return replace(super().with_results(results, analysis), degradation=degradation)

    def sections_on_the_data(self, analysis: Analysis) -> list[Section]:
        """Return the section on the paths, which lists the units."""
        return [Section("degradation", "Degradation paths")]

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what a degradation test changes in the shared sections: an assumption, and page one's plot."""
        text = super().page_text(analysis)
        return replace(
            text, figures="studies/degradation.html.j2", assumption=f"{_ASSUMPTION} {text.assumption}".strip()
        )

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the further values for the templates: the plots, the tables and the failure criterion."""
        fit = as_tested(analysis.evidence).fit
        units = np.unique(fit.readings.condition, return_index=True)[1]
        conditions = [", ".join(self.conditions_of(analysis, unit)) for unit in units]
        return super().template_values(analysis, words, results) | {
            "path_plots": plot_paths(fit, self.settings, conditions),
            "path_table": table_of_paths(analysis, words),
            "unit_table": table_of_units(fit, words),
            "criterion": criterion(self.settings, fit.readings.direction),
        }

    def conditions_of(self, analysis: Analysis, unit: int) -> list[str]:
        """Return the names of what sets a unit apart from others in the plot, which is its group if it has one."""
        group = as_tested(analysis.evidence).fit.readings.group
        return [group.names[group.index[unit]]] if group else []

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the plot of the paths, and that of their residuals."""
        from reportgen.studies.degradation import figures

        return {"degradation-paths": figures.paths_plot, "path-residuals": figures.residual_plot}
