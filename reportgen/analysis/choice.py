"""Which model the figures follow. Later steps read the `Choice`, and never ask what kind of model it holds."""

from dataclasses import dataclass, replace
from typing import Self

from reportgen.analysis.parts import Modes
from reportgen.analysis.questions import Questions
from reportgen.analysis.ranking import Ranking
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.stats.assessment.assess import assess_less
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.models.candidates import Candidate
from reportgen.stats.models.life_model import LifeModel


@dataclass(frozen=True)
class Choice:
    model: LifeModel | None
    tests: tuple[Assessment, ...] = ()
    """The assessments that put this very model to the test. Most models have none."""
    poor_fit: bool = False
    """Whether it rests on a Weibull that the data reject."""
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


def choose_model(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    choice = _in_use(questions, ranking, weibull, assessment, modes)
    if not choice.poor_fit or questions.accept_model or questions.of_a_mode:
        return choice
    others = (model for model in ranking.better if assessment.rejected and model is not choice.candidate)
    each = (_of_candidate(model, ranking, weibull, assessment) for model in others)
    return replace(choice, disowned=True, stand_in=next((other for other in each if not other.poor_fit), None))


def _in_use(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    """The job's own model, else the product over modes that differ, else the Weibull. With `best`, a clearly better
    model replaces either of the last two where the data reject it."""
    if named := ranking.named(questions.named_model):
        return _of_candidate(named, ranking, weibull, assessment)
    usual = _usual(questions, ranking, weibull, assessment, modes)
    if questions.model == "best" and usual.poor_fit and assessment.rejected and ranking.better and not weibull.assumed:
        return _of_candidate(ranking.better[0], ranking, weibull, assessment)
    return usual


def _of_candidate(candidate: Candidate, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment) -> Choice:
    sample, threshold = ranking.context.sample, candidate.parameters.get("threshold")
    shifted = assess_less(threshold.value or 0.0, sample.recorded, sample.rounding) if threshold else None
    poor_fit = shifted.rejected if shifted else candidate.name == "exponential" and assessment.rejected
    return Choice(candidate.model, (), poor_fit, weibull.wears_out, candidate=candidate, less_threshold=shifted)


def _usual(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    if modes and not weibull.assumed and (in_series := modes.in_series(questions.bounds)):
        each = [part.analysis.evidence for part in modes.in_service]
        tests = tuple(mode.assessment for mode in each if mode.assessment)
        wears_out = any(mode.weibull.wears_out for mode in each)
        return Choice(in_series, tests, any(test.rejected for test in tests), wears_out)
    if weibull.model:
        return Choice(weibull.model, (assessment,), assessment.rejected, weibull.wears_out, ranking.better)
    return Choice(None)
