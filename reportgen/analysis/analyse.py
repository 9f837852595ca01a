"""The analysis of one data set, group or failure mode. Each step is a function of those before it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from reportgen.analysis.acceleration import describe_acceleration
from reportgen.analysis.answers import Answers, answer
from reportgen.analysis.choice import Choice, choose_model
from reportgen.analysis.cohorts import compare_cohorts
from reportgen.analysis.comparison import Comparison
from reportgen.analysis.decisions import forecast_repairs
from reportgen.analysis.description import describe, describe_histories
from reportgen.analysis.doubts import find_doubts
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.inheritance import doubts_to_inherit, of_the_data_set, with_input_doubts
from reportgen.analysis.parts import MOST_GROUPS, Groups, Part, split_groups, split_modes
from reportgen.analysis.questions import Questions
from reportgen.analysis.ranking import rank_models
from reportgen.analysis.repairs import doubts_of_repairs, examine_repairs
from reportgen.analysis.weibull import WeibullEstimate, assess_weibull, estimate_weibull, take_as_given
from reportgen.job.dataset import GivenWeibull
from reportgen.stats.acceleration.model import context_for
from reportgen.stats.acceleration.sample import accelerated
from reportgen.stats.codes import Doubt
from reportgen.stats.data.sample import Sample
from reportgen.stats.repairs.mean import MeanFunction


@dataclass(frozen=True)
class Analysis:
    questions: Questions
    evidence: Evidence
    doubts: tuple[Doubt, ...]
    """About the evidence. The answers have those that only they bring."""
    answers: Answers
    stand_in: Self | None = None
    """The same questions, but for the requirements, put to the better model where the one in use is disowned."""

    @property
    def front(self) -> "Analysis":
        """The analysis whose figures the pages give."""
        return self.stand_in or self

    @property
    def every_doubt(self) -> tuple[Doubt, ...]:
        return *self.doubts, *self.answers.doubts


def analyse(sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
    """Analyse a sample. `input_doubts` are those about its job and its file, or those that a group inherits."""
    evidence, found = examine(sample, questions, input_doubts)
    doubts = with_input_doubts(input_doubts, found)
    stand_in = _by_the_stand_in(questions, evidence, input_doubts)
    return Analysis(questions, evidence, doubts, answer(questions, evidence, doubts), stand_in)


def _by_the_stand_in(questions: Questions, evidence: Evidence, input_doubts: Sequence[Doubt]) -> Analysis | None:
    if evidence.choice.stand_in is None or evidence.by_group:
        return None
    questions, evidence = replace(questions, model="best"), replace(evidence, choice=evidence.choice.stand_in)
    doubts = with_input_doubts(input_doubts, find_doubts(evidence, questions))
    return Analysis(questions, evidence, doubts, answer(replace(questions, requirements=()), evidence, doubts))


def examine(
    sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()
) -> tuple[Evidence, tuple[Doubt, ...]]:
    """Return all that is known of a sample before any question is put to it, and the doubts that this brings."""
    description = describe(sample)
    context = context_for(sample, questions.confidence, questions.bounds)
    weibull = estimate_weibull(context, questions)
    assessment = assess_weibull(context, questions)
    ranking = rank_models(context, questions, assessment)
    modes = split_modes(sample, questions, analyse)
    choice = choose_model(questions, ranking, weibull, assessment, modes)
    cohorts = compare_cohorts(sample, questions)
    evidence = Evidence(
        weibull, choice, sample, description, ranking, assessment, ranks=questions.ranks, cohorts=cohorts
    )
    evidence = _with_acceleration(evidence, questions)
    inherited = doubts_to_inherit(input_doubts, evidence)
    groups = split_groups(sample, questions, partial(analyse, input_doubts=inherited))
    evidence = replace(evidence, groups=groups, modes=modes and modes.inheriting(inherited))
    evidence = replace(evidence, without=_without_the_odd_level(evidence, questions))
    return evidence, tuple(find_doubts(evidence, questions))


def _with_acceleration(evidence: Evidence, questions: Questions) -> Evidence:
    """The model in use converts the lives. Where its relation is fitted or rejected, nothing was observed that could
    stand in for a poor fit."""
    test, choice, fit = accelerated(evidence.sample), evidence.choice, evidence.choice.candidate or evidence.weibull.fit
    if not (test and evidence.assessment):
        return evidence
    test = test.for_model(evidence.model_name)
    loglik = fit.loglik if fit and evidence.model_name != "modes" else None
    acceleration = describe_acceleration(test, questions, loglik, evidence.assessment)
    if acceleration.is_fitted or acceleration.rejected:
        choice = replace(choice, disowned=False, stand_in=None, rejected_rivals=())
    return replace(evidence, sample=test, description=describe(test), choice=choice, acceleration=acceleration)


def _without_the_odd_level(evidence: Evidence, questions: Questions) -> Analysis | None:
    test, level = accelerated(evidence.sample), evidence.acceleration.odd_level if evidence.acceleration else None
    if test is None or level is None or questions.lacks_a_level or evidence.by_group:
        return None
    return analyse(test.without_a_level(level), replace(questions, lacks_a_level=True))


def analyse_returns(sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
    """The failed units alone, out of more. They are described, but are no sample of lives, so nothing is estimated."""
    evidence = Evidence(
        WeibullEstimate("returns-only"), Choice(None), description=describe(sample), returns=sample.recorded
    )
    asked = replace(
        questions.without_decisions(), requirements=questions.requirements, mission_times=(), warranty_times=()
    )
    return Analysis(asked, evidence, tuple(input_doubts), answer(asked, evidence, input_doubts))


def analyse_repairs(function: MeanFunction, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
    """Systems that are repaired have no lives, so of the usual answers only the forecast is left."""
    histories, labels = function.histories, function.histories.group
    present = labels.present() if labels else []
    each = [
        (labels.names[at], MeanFunction(histories.of_group(at)))
        for at in present
        if labels and 1 < len(present) <= MOST_GROUPS
    ]
    repairs = examine_repairs(function, questions, each)
    parts = tuple(Part((name,), analyse_repairs(own, questions, of_the_data_set(input_doubts))) for name, own in each)
    evidence = Evidence(
        WeibullEstimate("repairs"),
        Choice(None),
        description=describe_histories(histories),
        groups=Groups(parts, Comparison(obstacle="repairs")) if parts else None,
        repairs=repairs,
    )
    doubts = (
        *input_doubts,
        *[Doubt.of("too-many-groups")] * (len(present) > MOST_GROUPS),
        *doubts_of_repairs(repairs, questions),
    )
    unasked = replace(questions.without_decisions(), mission_times=(), warranty_times=())
    answers = replace(answer(unasked, evidence, doubts), forecast=forecast_repairs(repairs, questions))
    return Analysis(questions, evidence, doubts, answers)


def analyse_given(given: GivenWeibull, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
    """A model with no data behind it."""
    weibull = take_as_given(given, questions)
    evidence = Evidence(weibull, Choice(weibull.model, wears_out=weibull.wears_out))
    doubts = (*input_doubts, Doubt.of("given-model"))
    return Analysis(questions, evidence, doubts, answer(questions, evidence, doubts))
