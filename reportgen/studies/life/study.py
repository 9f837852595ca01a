"""The study of plain life data. Other studies of lives extend it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import judge
from reportgen.analysis.tree import Analysis
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.stats.base import finite
from reportgen.stats.codes import Doubt
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.studies.base import Study
from reportgen.studies.life.late_failures import doubt_of_late_failures, weight_of_late_failures
from reportgen.studies.life.reading import read_sample
from reportgen.studies.pages import PageText, Section
from reportgen.studies.unused import NO_EXACT_TIMES
from reportgen.text import counted


@dataclass(frozen=True, kw_only=True)
class LifeStudy(Study):
    """A sample of units, each with its time to failure or to suspension.

    `spec` is the data set's entry in the job file, and a doubt is a coded warning. Failures that were recorded after
    the job's `warranty` are left out of the sample, and counted in `late_failures`.
    """

    sample: Sample
    late_failures: int = 0
    """The failures that were recorded after the `warranty`, and are therefore not in the sample."""

    is_plain_life_data: ClassVar[bool] = True

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return True: data that no other study takes are life data."""
        return True

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the job's data set at `index`, read from its file or query, or from the job itself.

        `extracts` holds rows that were fetched beforehand, for a query or for one value of `for_each`. If it is None or
        lacks this table, the table is read through `files`. Raises InputError.
        """
        read = read_sample(job, index, files, extracts)
        return cls(source=read.source, unit=read.unit, sample=read.sample, late_failures=read.late_failures)

    @property
    def lives(self) -> LifeData:
        """The life data, row by row, with their groups and failure modes."""
        return self.sample.labelled

    def contents(self) -> str:
        """Return the numbers of units and of failures."""
        return f"{counted(self.lives.units, 'unit')}, {counted(self.lives.failures, 'failure')}"

    def read_as(self) -> str:
        """Return the numbers of units, failures and suspensions, for a comment that `reportgen init` writes."""
        lives = self.lives
        return f"{counted(lives.units, 'unit')}: {lives.failures:,} failed and {lives.suspensions:,} suspended"

    def has_a_constant_rate(self, spec: Dataset) -> bool:
        """Return whether the job takes the failure rate to be constant, by its `assumed_shape` or by its requirements.

        A requirement on a rate assumes that. If nothing else is asked, and the failures are too few to test a Weibull,
        that assumption becomes the model.
        """
        if spec.assumed_shape or spec.model != "weibull" or self.sample.has_fitted_acceleration:
            return super().has_a_constant_rate(spec)
        return spec.asks_only_for_a_rate and self.lives.failures < FEWEST_FAILURES

    def life_analysis(self) -> LifeAnalysis:
        """Return the steps by which the sample and its groups are analysed."""
        return LifeAnalysis()

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Fit and test the models, and answer the questions by the one that is chosen."""
        if self.has_a_constant_rate(spec):
            questions = replace(questions, assumed_shape=1)
        return self.life_analysis().analyse(self.sample, questions, [*doubts, *self.doubts_of_late_failures(spec)])

    def analyse_again(self, analysis: Analysis, questions: Questions) -> Analysis | None:
        """Return a new analysis of the sample in `analysis`, for other `questions` such as another confidence level.

        That sample may be a group's. The result is None if `analysis` has no sample.
        """
        sample = analysis.evidence.sample
        return self.life_analysis().analyse(sample, questions) if sample else None

    def judge_as_a_component(self, analysis: Analysis, requirement: Requirement) -> Judgement:
        """Return the verdict on a reliability at some time.

        Where the groups differ, it has the bounds of the worst group, and the doubts of them all.
        """
        if analysis.evidence.by_group:
            judgements = [
                replace(self.judge_as_a_component(group, requirement), group=group.labels[0])
                for group in analysis.groups
            ]
            worst = min(judgements, key=lambda judgement: finite(judgement.bounded.lower) or 0)
            return replace(worst, doubts=tuple(dict.fromkeys(code for each in judgements for code in each.doubts)))
        groups = {group.labels[0]: group.evidence for group in analysis.groups}
        return judge(Obstacles.of(requirement, analysis.questions, analysis.evidence, analysis.doubts, groups))

    def doubts_of_late_failures(self, spec: Dataset) -> list[Doubt]:
        """Return the doubt about the failures that the warranty leaves out, if there are any."""
        late, lives = self.late_failures, self.sample.recorded
        return [doubt_of_late_failures(late, lives, spec, weight_of_late_failures(late, lives, spec))] if late else []

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the keys that have no effect on this fit or on this table, each with the reason."""
        return self.unused_in_the_fit(spec) | super().unused_settings(spec)

    def unused_in_the_fit(self, spec: Dataset) -> dict[str, str]:
        """Return the keys that have no effect on the fit of this sample, each with the reason.

        The keys are the job's settings, and a dot names one within another. The caller warns only of those that the job
        actually sets.
        """
        unused = {
            "accept_model.path": "the data are not degradation measurements",
            "accept_model.relation": "the data set is not an accelerated test",
        }
        is_a_weibull = spec.model in ("weibull", "best")
        if not is_a_weibull:
            unused["method"] = (
                "the model in use is fitted by maximum likelihood, and the setting applies only to the Weibull"
            )
        if spec.bounds == "fisher" and (
            spec.assumed_shape or not (is_a_weibull or self.sample.has_fitted_acceleration)
        ):
            unused["bounds"] = "Fisher-matrix bounds are given only for a Weibull whose shape is fitted"
        if spec.assumed_shape:
            unused["model"] = "a Weibull of assumed shape is always the model in use"
        tested = self.sample.as_tested
        if spec.stopped == "at-failure" and tested.lives.has_intervals:
            unused["stopped"] = NO_EXACT_TIMES
        has_only_intervals = tested.recorded.has_intervals and not tested.recorded.exact.any()
        moves_suspensions = tested.suspensions_may_be_rounded or (tested.rounding and tested.rounding.suspensions)
        if has_only_intervals and not moves_suspensions:
            unused["rounding"] = NO_EXACT_TIMES
        return unused

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the report's sections after page one: those on the data, then those on the model and its results."""
        return [*self.sections_on_the_data(analysis), *super().sections(analysis, figure_data)]

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what the forecast's section says of retired units and of replacements."""
        text, sample = super().page_text(analysis), analysis.evidence.sample
        if sample and (retired := sample.recorded.retired):
            basis = "The forecast assumes that every unit in service is in use for the whole period."
            text = replace(text, forecast_basis=f"{basis} It leaves out {counted(retired, 'unit')} that left service.")
        if sample and sample.is_renewed:
            replaced = "Each failed unit is at once replaced by a new one, whose failures are counted too."
            text = replace(text, forecast_basis=f"{text.forecast_basis} {replaced}", not_replaced="")
        return text

    def sections_on_the_data(self, analysis: Analysis) -> list[Section]:
        """Return the report's section that describes the data. Only subclasses need `analysis`."""
        return [Section("data", "Data")]
