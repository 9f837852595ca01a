"""Which model the figures follow. Later steps read the `Choice`, and never ask what kind of model it holds."""

from dataclasses import dataclass, replace
from typing import Self

from reportgen.analysis.model_test import goodness_of_fit
from reportgen.analysis.parts import Modes
from reportgen.analysis.questions import Questions
from reportgen.analysis.ranking import Ranking
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.stats.assessment.any_model import ModelTest
from reportgen.stats.assessment.assess import assess_less
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Candidate
from reportgen.stats.models.life_model import LifeModel


@dataclass(frozen=True)
class Choice:
    model: LifeModel | None
    tests: tuple[Assessment, ...] = ()
    """The seven-property assessments of this very model. A model without any decides only where it is accepted."""
    poor_fit: bool = False
    """Whether the data reject it, or a Weibull on which it rests."""
    wears_out: bool = False
    beaten_by: tuple[Candidate, ...] = ()
    """The models that were measured against this one, and fit clearly better."""
    candidate: Candidate | None = None
    """Where it is another of the candidates than the Weibull."""
    less_threshold: Assessment | None = None
    """Of the lives less its threshold, where it has one."""
    disowned: bool = False
    """Whether it is a poor fit that nobody vouches for. The results keep its figures, and no page answers with them."""
    stand_in: Self | None = None
    """The clearly better model whose figures the pages give in place of a disowned one's."""
    test: ModelTest | None = None
    """Its goodness-of-fit test. A model with no data behind it has none."""
    rejected_rivals: tuple[Candidate, ...] = ()
    """The clearly better models that could not stand in for a disowned one, because the data reject them too."""


def choose_model(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    choice = _in_use(questions, ranking, weibull, assessment, modes)
    if not choice.poor_fit or questions.accepted.distribution or questions.of_a_mode:
        return choice
    rejected: list[Candidate] = []
    for candidate in ranking.better if assessment.rejected else ():
        if candidate is not choice.candidate:
            other = _of_candidate(candidate, ranking, weibull, assessment)
            if not other.poor_fit:
                return replace(choice, disowned=True, stand_in=other)
            rejected.append(candidate)
    return replace(choice, disowned=True, rejected_rivals=tuple(rejected))


def _in_use(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    """The job's own model, else the product over modes that differ, else the Weibull. With `best`, a clearly better
    model replaces either of the last two where the data reject it."""
    if named := ranking.named(questions.named_model):
        return _of_candidate(named, ranking, weibull, assessment)
    if weibull.model and weibull.model.name == questions.named_model:  # The exponential, with no failure.
        return Choice(weibull.model, test=goodness_of_fit(weibull.model, ranking.context.sample).test)
    usual = _usual(questions, ranking, weibull, assessment, modes)
    if questions.model == "best" and usual.poor_fit and assessment.rejected and ranking.better and not weibull.assumed:
        return _of_candidate(ranking.better[0], ranking, weibull, assessment)
    return usual


def _of_candidate(candidate: Candidate, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment) -> Choice:
    sample, threshold = ranking.context.sample, candidate.parameters.get("threshold")
    shifted = _assess_less_its_threshold(sample, threshold.value or 0.0) if threshold else None
    if shifted:
        test, poor_fit = ModelTest.of(shifted), shifted.rejected
    else:
        as_a_weibull = assessment if candidate.name == "exponential" else None
        goodness = goodness_of_fit(candidate.model, sample, as_a_weibull)
        is_no_weibull = as_a_weibull is not None and assessment.rejected and not assessment.rejected_for_its_levels
        test, poor_fit = goodness.test, goodness.distribution_is_rejected or is_no_weibull
    return Choice(
        candidate.model, (), poor_fit, weibull.wears_out, candidate=candidate, less_threshold=shifted, test=test
    )


def _assess_less_its_threshold(sample: Sample, threshold: float) -> Assessment:
    """Assess the lives less a fitted threshold. Coarse lives count as intervals around their recorded values.

    Whether they were rounded up or down does not matter, because the threshold has absorbed that shift.
    """
    centred = next((way for way in sample.coarse if way.direction in ("nearest", "middle")), None)
    return assess_less(threshold, sample.recorded, sample.rounding or centred)


def _usual(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    if modes and not weibull.assumed and (in_series := modes.in_series(questions.bounds)):
        each = [part.analysis.evidence for part in modes.in_service]
        tests = tuple(mode.assessment for mode in each if mode.assessment)
        wears_out = any(mode.weibull.wears_out for mode in each)
        together = ModelTest.of_all(list(map(ModelTest.of, tests)))
        return Choice(in_series, tests, any(test.rejected for test in tests), wears_out, test=together)
    if weibull.model is None:
        return Choice(None)
    test = ModelTest.of(assessment)
    if weibull.assumed:
        test = goodness_of_fit(weibull.model, ranking.context.sample, assessment).test
    return Choice(weibull.model, (assessment,), assessment.rejected, weibull.wears_out, ranking.better, test=test)
