"""The kind of study that joins two others: a degradation test at raised stress.

The paths give pseudo-failure times on test, and the life-stress model converts those to use conditions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts
from reportgen.studies.accelerated.analysis import AcceleratedAnalysis
from reportgen.studies.accelerated.levels import AcceleratedSpecifics
from reportgen.studies.accelerated.study import AcceleratedStudy
from reportgen.studies.accelerated.text import AcceleratedNarrator
from reportgen.studies.degradation.analysis import DegradationAnalysis
from reportgen.studies.degradation.study import DegradationStudy
from reportgen.studies.degradation.text import DegradationNarrator
from reportgen.studies.pages import Section
from reportgen.wording.acceleration import in_brief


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
