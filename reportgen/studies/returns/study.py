"""The study of returns alone. They are described, but they are not a sample of the product, so nothing is estimated."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.analysis.answers import answer
from reportgen.analysis.description import describe
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.figure_data import Listing
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import judge_without_a_sample
from reportgen.analysis.specifics import Specifics
from reportgen.analysis.tree import Analysis
from reportgen.job.dataset import Dataset
from reportgen.stats.codes import Doubt
from reportgen.studies.life.study import LifeStudy
from reportgen.studies.unused import OF_A_FIT
from reportgen.text.numbers import number
from reportgen.text.words import Words
from reportgen.wording.narrator import Narrator
from reportgen.wording.verdicts import on_requirements

_DECISIONS = ("forecast", "spares", "max_return_rate", "replacement")
_QUESTIONS = ("mission_times", "warranty_times", "ages", "b_lives", *_DECISIONS)
_FEWEST_FOR_QUARTILES = 4


class ReturnsNarrator(Narrator):
    """The writer of page one for data on the failed (returned) units alone, from which no reliability follows."""

    def answers(self) -> Iterator[str]:
        """Yield the verdict on any requirement, and then the reason why there is no estimate."""
        yield from on_requirements(self.analysis, self.words)
        yield "Reliability cannot be estimated from returns alone, because the units that did not fail are missing."

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield a topic and a paragraph with the quartiles of the times to failure, in place of one on a model.

        There is none for fewer than four units, or for data with no descriptive statistics.
        """
        data, words = self.analysis.evidence.description, self.words
        if data and data.summary and data.units >= _FEWEST_FOR_QUARTILES:
            summary = data.summary
            text = (
                f"The median age at failure is {words.amount(summary.median)}, and the quartiles are "
                f"{number(summary.q1)} and {words.amount(summary.q3)}. These values describe the returned units, and "
                "not the product."
            )
            yield "The returns", text

    def advice(self) -> Iterable[str]:
        """Ask for the units that have not failed."""
        return ["Obtain the shipment records, so that the units still in service can be included as suspensions."]

    def in_brief(self) -> str:
        """Return the sentence that the data hold only failures."""
        return "The data include only the units that failed, so no distribution is fitted."


@dataclass(frozen=True, kw_only=True)
class ReturnsStudy(LifeStudy):
    """Life data that lack the units which are still running."""

    narrator = ReturnsNarrator

    @classmethod
    def applies_to(cls, spec: Dataset) -> bool:
        """Return whether the data set has `returns_only`."""
        return spec.returns_only

    def analyse(self, spec: Dataset, questions: Questions, doubts: Sequence[Doubt]) -> Analysis:
        """Return a description of the failed units, with no model and no estimate.

        Of the job's questions, only the requirements are kept, and none is demonstrated. `doubts` are the coded
        warnings about the job and its file.
        """
        doubts = (*doubts, *self.doubts_of_late_failures(spec))
        evidence = Evidence.without_a_model("returns-only", describe(self.sample), Specifics())
        asked = replace(
            questions.without_decisions(), requirements=questions.requirements, mission_times=(), warranty_times=()
        )
        judgements = tuple(
            judge_without_a_sample(requirement, asked, evidence, "returns-only", "returns-only")
            for requirement in asked.requirements
        )
        return Analysis(asked, evidence, doubts, answer(asked, evidence, doubts, judgements))

    def unused_in_the_fit(self, spec: Dataset) -> dict[str, str]:
        """Return every key that asks for an estimate, or says how to make one."""
        keys = (*OF_A_FIT, *_QUESTIONS, "assumed_shape", "columns.group", "columns.mode")
        return dict.fromkeys(keys, "nothing is estimated from returns alone")

    def template_values(self, analysis: Analysis, words: Words, results: Mapping[str, Any]) -> dict[str, Any]:
        """Return the table of the failed units' times, as `listing`, for the section on the data.

        The usual listing comes from the analysis's sample, and this study's analysis has none.
        """
        return {"listing": Listing.of(self.sample.recorded)}
