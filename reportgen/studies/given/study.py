"""The study of a given model. It answers every question about life, but has no bounds, and can demonstrate nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from reportgen.analysis.answers import answer
from reportgen.analysis.choice import Choice
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import judge_without_a_sample
from reportgen.analysis.tree import Analysis
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.dataset_keys import GivenWeibull
from reportgen.job.decisions import Requirement
from reportgen.job.model import Job
from reportgen.readers.fetching import Extracts
from reportgen.readers.reading import Source
from reportgen.stats.codes import Doubt
from reportgen.stats.models.life_model import GivenModel
from reportgen.stats.models.weibull_fit import given_weibull
from reportgen.studies.base import Study
from reportgen.studies.monitor import Monitor, Stored
from reportgen.studies.pages import OF_THE_WEIBULL, PageText
from reportgen.studies.unused import OF_A_FIT
from reportgen.text.numbers import as_given
from reportgen.wording.narrator import Narrator

_PAGE_TEXT = PageText(
    has_data=False,
    without_a_table="A model given in the job file",
    references=OF_THE_WEIBULL,
    assumptions_alone="The results apply to units that are built and used like those from which the model was "
    "estimated. Those data are not part of this report, so the uncertainty of the model is unknown.",
    forecast_interval=(
        "The prediction interval allows only for random variation, because the model is treated as exact."
    ),
)


class GivenNarrator(Narrator):
    """The writer of page one for a Weibull whose shape and scale the job gives, so that nothing was fitted."""

    def model(self) -> str:
        """Return page one's paragraph on the model: its shape and scale, and that it has no bounds and no test."""
        fit = self.analysis.evidence.weibull.fit
        assert fit is not None
        return (
            f"The results are based on a given Weibull, with a shape β of {as_given(fit.shape.value)} and a "
            "characteristic "
            f"{self.words.life} α of {self.words.given(fit.scale.value)}. Without data, there are no confidence "
            "intervals and no goodness-of-fit test."
        )

    def in_brief(self) -> str:
        """Return the sentence that the model is given."""
        return "The results are based on a given Weibull, without data or confidence intervals."


class GivenMonitor(Monitor):
    """The rules for comparing one run with the last, for a Weibull whose shape and scale the job gives.

    Such a model changes only when someone edits the job. Any change is listed in the digest, and none is urgent.
    """

    has_bounds = False
    model_changes_are_urgent = False

    def recognises(self, results: Stored) -> bool:
        """Return whether these are the results of a given model."""
        return bool(results["outcome"] == "given")


@dataclass(frozen=True, kw_only=True)
class GivenStudy(Study):
    """A Weibull whose shape and scale are written in the job."""

    weibull: GivenWeibull

    narrator = GivenNarrator
    monitor = GivenMonitor()

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has the key `weibull`."""
        return spec.weibull is not None

    @classmethod
    def read(cls, job: Job, index: int, files: Files, extracts: Extracts | None) -> Self:
        """Return the study with the parameters of the job's data set at `index`. `files` and `extracts` are unused."""
        spec = job.datasets[index]
        assert spec.weibull is not None
        return cls(source=Source(), unit=spec.unit, weibull=spec.weibull)

    def contents(self) -> str:
        """Return the phrase that `reportgen check` prints where another study would count its units and failures."""
        return "a given model"

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Return the answers to the job's questions by the given Weibull.

        No requirement can be met, because a model with no data has no confidence bounds. `doubts` are the coded
        warnings about the job, and one that says the model is given is added to them.
        """
        fit = given_weibull(self.weibull.shape, self.weibull.scale, questions.confidence)
        weibull = WeibullEstimate("given", fit, GivenModel("weibull", fit.line))
        evidence = Evidence(weibull, Choice(weibull.model, wears_out=weibull.wears_out))
        doubts = (*doubts, Doubt.of("given-model"))
        judgements = tuple(
            judge_without_a_sample(requirement, questions, evidence, "given", "given-model")
            for requirement in questions.requirements
        )
        return Analysis(questions, evidence, doubts, answer(questions, evidence, doubts, judgements))

    def judge_as_a_component(self, analysis: Analysis, requirement: Requirement) -> Judgement:
        """Return the verdict on a reliability at some time, which has an estimate but no bounds."""
        return judge_without_a_sample(requirement, analysis.questions, analysis.evidence, "given", "given-model")

    def unused_settings(self, spec: Dataset) -> dict[str, str]:
        """Return the job's keys that have no effect here, such as those on how to fit, each with the reason."""
        return dict.fromkeys(OF_A_FIT, "a given model has no data") | super().unused_settings(spec)

    def page_text(self, analysis: Analysis) -> PageText:
        """Return the wording that the report's shared sections use in place of their sentences about data.

        It names the job as the source, replaces the assumptions about the units, and says that a forecast's interval
        allows for chance alone. It is the same for every `analysis`.
        """
        return _PAGE_TEXT
