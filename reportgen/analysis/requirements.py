"""Verdicts on requirements, each from one-sided bounds at its own confidence."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.parts import Part
from reportgen.analysis.questions import Questions
from reportgen.analysis.settling import ToSettle, to_settle
from reportgen.analysis.verdict_bounds import Bounded, by_counting, by_model
from reportgen.job.decisions import Requirement
from reportgen.stats.base import finite
from reportgen.stats.codes import Doubt, NoFit

WORST_FIRST = ("not-met", "not-shown", "met")
_SHOW_NOTHING = {"unit-differs", "unit-multiplier", "returns-only"}


@dataclass(frozen=True, kw_only=True)
class Judgement:
    requirement: Requirement
    confidence: float
    bounded: Bounded
    grounds: str
    """Why the model decides: given, assumed, accepted or passed. Or why it does not: no-model, unfit-as-read, or the
    code of the weightiest doubt against it."""
    model: str | None
    doubts: tuple[str, ...] = ()
    """The codes of the doubts without which it would be met. Another unit, and returns alone, are always among them."""
    brings: tuple[Doubt, ...] = ()
    """Those of them that may have no warning yet."""
    to_settle: ToSettle | None = None
    group: Part | None = None
    """Where groups differ, the one that does worst, whose judgement this is."""

    @property
    def verdict(self) -> str:
        return verdict_on(self.bounded.lower, self.bounded.upper, self.requirement.target, self.doubts)


def verdict_on(lower: float, upper: float, target: float, doubts: Sequence[str] = ()) -> str:
    """The one gate: nothing is met while a doubt stands. Some lives show nothing either way."""
    if lower >= target and not doubts:
        return "met"
    return "not-met" if upper < target and not set(doubts) & _SHOW_NOTHING else "not-shown"


def worst_verdict(verdicts: Iterable[str]) -> str | None:
    return min(verdicts, key=WORST_FIRST.index, default=None)


def judge_requirements(questions: Questions, evidence: Evidence, doubts: Sequence[Doubt]) -> tuple[Judgement, ...]:
    if evidence.groups and evidence.by_group:
        return tuple(_of_the_worst(evidence.groups.parts, index) for index in range(len(questions.requirements)))
    codes = {doubt.code: doubt for doubt in doubts}
    return tuple(_judge(requirement, questions, evidence, codes) for requirement in questions.requirements)


def _of_the_worst(groups: Sequence[Part], index: int) -> Judgement:
    """Every group must meet it."""
    each = [replace(group.analysis.answers.requirements[index], group=group) for group in groups]
    return min(each, key=lambda own: (WORST_FIRST.index(own.verdict), finite(own.bounded.lower) or 0))


def _judge(
    requirement: Requirement, questions: Questions, evidence: Evidence, doubts: Mapping[str, Doubt]
) -> Judgement:
    confidence, sample, target = requirement.confidence or questions.confidence, evidence.sample, requirement.target
    level, foreign = max(confidence, 0.5 + 1e-9), tuple(code for code in questions.unsettled if code in _SHOW_NOTHING)
    foreign = ("unit-differs", *foreign) if requirement.unit else foreign
    judgement = partial(Judgement, requirement=requirement, confidence=confidence, model=evidence.model_name)
    if evidence.only_returns:
        nothing = Bounded("none", math.nan, math.nan, math.nan)
        return judgement(bounded=nothing, grounds="returns-only", doubts=(*foreign, "returns-only"))
    if sample is None:
        assert evidence.model is not None
        bounded = by_model(evidence.model, None, requirement, level)
        return judgement(bounded=bounded, grounds="given", doubts=(*foreign, "given-model"))
    obstacles = Obstacles(requirement, level, questions, sample, evidence, doubts)
    bounded, grounds, barring = _deciding_bounds(obstacles)
    passes = bounded.lower >= target
    brings: tuple[Doubt, ...] = ()
    codes: tuple[str, ...] = foreign
    if passes or barring or bounded.turned_by:
        brings = (*([] if passes else barring), *obstacles.against_pooling())
        codes = (*foreign, *questions.unsettled, *(doubt.code for doubt in brings), *bounded.turned_by)
    judged = judgement(bounded=bounded, grounds=grounds, doubts=tuple(dict.fromkeys(codes)), brings=brings)
    if judged.verdict != "not-shown" or passes or foreign:
        return judged  # Either it is settled, or more testing would not settle it.
    advice = to_settle(sample, requirement, bounded, level, questions.assumed_shape, not evidence.one_sided)
    return replace(judged, to_settle=advice)


def _deciding_bounds(obstacles: Obstacles) -> tuple[Bounded, str, list[Doubt]]:
    """The model's, unless a doubt bars it; the grounds; and the doubts that bar a model which would have passed."""
    evidence, sample, requirement = obstacles.evidence, obstacles.sample, obstacles.requirement
    counted = by_counting(sample, requirement, obstacles.level)
    if evidence.model is None:
        return counted, "no-model", []
    try:
        modelled = by_model(evidence.model, sample, requirement, obstacles.level)
    except NoFit:
        return counted, "unfit-as-read", obstacles.standing(*(code or "" for code, _ in sample.readings))
    if barring := list(obstacles.against_the_model(modelled, counted)):
        return counted, barring[0].code, barring if modelled.lower >= requirement.target else []
    if evidence.weibull.assumed:
        return replace(modelled, method="weibayes"), "assumed", []
    return modelled, "accepted" if obstacles.questions.accept_model else "passed", []
