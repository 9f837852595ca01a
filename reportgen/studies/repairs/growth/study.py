"""The study of a reliability growth test."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.analysis.figure_data import FigureData
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.doubts.table import DOUBTS
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.results.declared.job import DatasetResults
from reportgen.stats.codes import Doubt
from reportgen.stats.repairs.growth import on_one_clock
from reportgen.stats.repairs.mean import MeanFunction
from reportgen.studies.monitor import Stored
from reportgen.studies.pages import PageText, Section, forecast_section, shown
from reportgen.studies.repairs.analysis import analyse_repairs
from reportgen.studies.repairs.estimates import Methods
from reportgen.studies.repairs.growth.estimates import Growth, growth_results, plot_growth
from reportgen.studies.repairs.growth.text import GrowthNarrator
from reportgen.studies.repairs.study import RepairMonitor, RepairStudy
from reportgen.text.words import Words

_MOST_PRACTICAL = 5
"""A growth test is not advised to go on for more than this many times its length so far."""
_ASSUMPTIONS = (
    "For a reliability growth test, the analysis assumes that every failure is recorded, that the conditions of the "
    "test stay the same, and that fixes are made as the test goes on. The time to a target assumes that fixes go on "
    "being found and made at the same pace."
)


class GrowthMonitor(RepairMonitor):
    """The digest's rules for a growth test. They are those of a repair log, but speak of failures."""

    event = "failure"

    def recognises(self, results: Stored) -> bool:
        """Return whether these are the results of a growth test."""
        return bool(results.get("growth"))


@dataclass(frozen=True, kw_only=True)
class GrowthStudy(RepairStudy):
    """Prototypes that are tested, and improved after their failures. Their test times are added up."""

    monitor = GrowthMonitor()

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `growth: true`."""
        return spec.growth

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Fit and test the Crow-AMSAA model, and judge the requirements on the MTBF at the end of the test."""
        function = MeanFunction(on_one_clock(self.histories))
        analysis = analyse_repairs(function, questions, doubts, Methods(tests_growth=True))
        growth = Growth.of(analysis)
        longest = _MOST_PRACTICAL * float(function.histories.end.max())
        judgements = tuple(_with_the_next_step(each, growth, longest) for each in analysis.answers.requirements)
        return replace(analysis, answers=replace(analysis.answers, requirements=judgements))

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect here, each with the reason."""
        return super().unused_settings(spec) | {"columns.group": "the prototypes of a growth test are pooled"}

    def words(self, job: Job) -> Words:
        """Return the nouns and unit for sentences, which speak of failures."""
        return replace(super().words(job), event="failure")

    def narrate(self, name: str, analysis: Analysis, words: Words) -> GrowthNarrator:
        """Return the writer of page one."""
        return GrowthNarrator(name, analysis, words, self.selection, self.histories.systems)

    def with_results(self, results: DatasetResults, analysis: Analysis) -> DatasetResults:
        """Return the results of a repair log, with those of the growth under `growth`."""
        return replace(super().with_results(results, analysis), growth=growth_results(analysis, self.histories.systems))

    def sections(self, analysis: Analysis, figure_data: FigureData) -> list[Section]:
        """Return the sections on the growth, the forecast, the spares and the assumptions."""
        return shown(
            ("growth", "Reliability growth", True),
            forecast_section(analysis),
            ("spares", "Spares", analysis.answers.spares),
            ("assumptions", "Assumptions", True),
        )

    def page_text(self, analysis: Analysis) -> PageText:
        """Return what a growth test changes in the report's shared sections."""
        return replace(
            super().page_text(analysis),
            page_one="growth.html.j2",
            further_assumptions=_ASSUMPTIONS,
            forecast_basis="The forecast is for further test time, in which growth goes on at the same rate.",
        )

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the data for the plots, with that of the MTBF against test time."""
        return {**super().template_values(analysis, words, results), "growth_plot": plot_growth(analysis)}

    @classmethod
    def figures(cls) -> dict[str, Callable[..., Any]]:
        """Return the plot of the MTBF against test time."""
        from reportgen.studies.repairs.growth import figures

        return {"growth": figures.growth}


def _with_the_next_step(judgement: Judgement, growth: Growth, longest: float) -> Judgement:
    """Return the verdict with the advice for a test in which the design is still changing.

    More testing is advised only if the present growth would reach the target by the test time `longest`.
    """
    is_for_a_misfit = judgement.next_step == DOUBTS["power-law-misfit"].next_step
    if is_for_a_misfit or not (judgement.next_step and judgement.grounds == "instantaneous"):
        return judgement
    is_improving = growth.verdict == "improving"
    times = [target.time for target in growth.targets if target.mtbf == judgement.requirement.target]
    if is_improving and judgement.estimate_misses and any(time is None or time > longest for time in times):
        step = (
            "Make design changes of greater effect, or review the target. At the present rate of growth, testing "
            "would take too long to reach it."
        )
        return replace(judgement, next_step=step)
    if is_improving or not judgement.estimate_misses:
        return replace(judgement, next_step="Continue to test, analyse and fix, and repeat the analysis.")
    step = "Review the corrective actions before testing further, because the data do not show that they are working."
    return replace(judgement, next_step=step)
