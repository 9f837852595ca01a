"""Which model the figures follow. Later steps read the `Choice`, and never ask what kind of model it holds."""

from dataclasses import dataclass

from reportgen.analysis.parts import Modes
from reportgen.analysis.questions import Questions
from reportgen.analysis.ranking import Ranking
from reportgen.analysis.weibull import WeibullEstimate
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


def choose_model(
    questions: Questions, ranking: Ranking, weibull: WeibullEstimate, assessment: Assessment, modes: Modes | None
) -> Choice:
    """The job's own model, else the product over modes that differ, else the Weibull."""
    if questions.model != "weibull" and (named := ranking.named(questions.model)):
        is_a_weibull = named.name == "exponential"
        return Choice(named.model, poor_fit=is_a_weibull and assessment.rejected, wears_out=weibull.wears_out)
    if modes and not weibull.assumed and (in_series := modes.in_series()):
        each = [part.analysis.evidence for part in modes.parts]
        tests = tuple(mode.assessment for mode in each if mode.assessment)
        wears_out = any(mode.weibull.wears_out for mode in each)
        return Choice(in_series, tests, any(test.rejected for test in tests), wears_out)
    if weibull.model:
        return Choice(weibull.model, (assessment,), assessment.rejected, weibull.wears_out, ranking.better)
    return Choice(None)
