"""Verdicts on requirements, each from one-sided bounds at its own confidence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.parts import Part
from reportgen.analysis.questions import Questions
from reportgen.analysis.settling import ToSettle, to_settle
from reportgen.analysis.verdict_bounds import Bounded, by_counting, by_model
from reportgen.job.decisions import Requirement
from reportgen.stats.base import finite
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.models.candidates import Candidate

WORST_FIRST = ("not-met", "not-shown", "met")
_MODEL_DECIDES = ("given", "assumed", "accepted", "passed")


@dataclass(frozen=True)
class Grounds:
    """Why the model decides, or why it does not. `model` is the one that `code` is about."""

    code: str
    model: str | None = None


@dataclass(frozen=True, kw_only=True)
class Judgement:
    requirement: Requirement
    confidence: float
    bounded: Bounded
    grounds: Grounds
    coarse: bool = False
    """Whether the least favourable of several ways of rounding was taken."""
    to_settle: ToSettle | None = None
    group: Part | None = None
    """Where groups differ, the one that does worst, whose judgement this is."""

    @property
    def verdict(self) -> str:
        return verdict_on(self.bounded.lower, self.bounded.upper, self.requirement.target)


def verdict_on(lower: float, upper: float, target: float) -> str:
    return "met" if lower >= target else "not-met" if upper < target else "not-shown"


def worst_verdict(verdicts: Iterable[str]) -> str | None:
    return min(verdicts, key=WORST_FIRST.index, default=None)


def judge_requirements(questions: Questions, evidence: Evidence, doubts: Sequence[Doubt]) -> tuple[Judgement, ...]:
    if evidence.groups and evidence.by_group:
        return tuple(_of_the_worst(evidence.groups.parts, index) for index in range(len(questions.requirements)))
    codes = {doubt.code for doubt in doubts}
    return tuple(_judge(requirement, questions, evidence, codes) for requirement in questions.requirements)


def _of_the_worst(groups: Sequence[Part], index: int) -> Judgement:
    """Every group must meet it."""
    each = [replace(group.analysis.answers.requirements[index], group=group) for group in groups]
    return min(each, key=lambda own: (WORST_FIRST.index(own.verdict), finite(own.bounded.lower) or 0))


def _judge(requirement: Requirement, questions: Questions, evidence: Evidence, doubts: set[str]) -> Judgement:
    confidence, sample = requirement.confidence or questions.confidence, evidence.sample
    level = max(confidence, 0.5 + 1e-9)
    grounds = Grounds(_standing(requirement, questions, evidence, doubts), evidence.model_name)
    bounded, grounds = _deciding_bounds(requirement, evidence, grounds, level)
    judgement = Judgement(
        requirement=requirement,
        confidence=confidence,
        bounded=bounded,
        grounds=grounds,
        coarse=bool(sample and sample.coarse),
    )
    if judgement.verdict != "not-shown" or sample is None:
        return judgement
    advice = to_settle(sample, requirement, bounded, level, questions.assumed_shape, not evidence.one_sided)
    return replace(judgement, to_settle=advice)


def _standing(requirement: Requirement, questions: Questions, evidence: Evidence, doubts: set[str]) -> str:
    """Whether the model has earned the decision, or the job answers for it: one of _MODEL_DECIDES, or the obstacle."""
    tests = evidence.choice.tests
    if evidence.sample is None:
        return "given"
    if "assumed-shape" in doubts:
        return "assumed"
    if evidence.model is None:
        return "no-model"
    if "model-not-fitted" in doubts:
        return "model-not-fitted"
    if questions.accept_model:
        return "accepted"
    if not tests:
        return "not-accepted"
    if "poor-fit" in doubts:
        return "rejected"
    if any(test.verdict != "consistent" for test in tests):
        return "untested"
    if "none-from-new" in doubts:
        return "none-from-new"
    return "too-far" if requirement.time > FARTHEST * evidence.sample.lives.oldest else "passed"


def _deciding_bounds(
    requirement: Requirement, evidence: Evidence, grounds: Grounds, level: float
) -> tuple[Bounded, Grounds]:
    """The model's, where it may decide and nothing speaks against it. Otherwise the units are counted."""
    if evidence.model and grounds.code in _MODEL_DECIDES:
        try:
            bounded = by_model(evidence.model, requirement, level)
        except NoFit:
            grounds = Grounds("unfit-as-rounded")
        else:
            would_pass = grounds.code == "passed" and bounded.lower >= requirement.target
            rival = _missing_the_target(evidence.choice.beaten_by, requirement) if would_pass else None
            if rival is None:
                return replace(bounded, method="weibayes") if grounds.code == "assumed" else bounded, grounds
            grounds = Grounds("contradicted", rival)
    assert evidence.sample is not None
    return by_counting(evidence.sample, requirement, level), grounds


def _missing_the_target(rivals: Sequence[Candidate], requirement: Requirement) -> str | None:
    """The first of these models whose very estimate misses it."""
    at = np.array([requirement.time])
    return next((rival.name for rival in rivals if rival.model.curve.hazard(at)[0] > requirement.hazard), None)
