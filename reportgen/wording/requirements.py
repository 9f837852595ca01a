"""This module gives the verdicts on requirements as the results and the pages show them."""

from dataclasses import dataclass, field, replace

from reportgen.analysis.break_even import BreakEvenShapes, BreakEvenValue
from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import NONPARAMETRIC
from reportgen.job.requirement_text import in_its_unit, required_quantity, requirement_in_words
from reportgen.stats.base import finite
from reportgen.text.names import BOUNDS, SHORT_NAMES
from reportgen.text.numbers import MISSING, as_given, beside_target, number, percent
from reportgen.text.words import Words
from reportgen.wording.advice import to_settle_in_words, way_forward
from reportgen.wording.grounds import reasons_for

NO_BOUND = "none"
"""The pages print this in place of a lower bound that the data cannot give."""

_INSTANTANEOUS = "instantaneous MTBF"
_METHODS = {CONSTANT_RATE: "constant rate", "system": "combined"}


@dataclass(frozen=True, kw_only=True)
class Shown:
    """These are a verdict's numbers and advice, formatted as the pages print them.

    `figure` names the required quantity, such as B10. `bound` is its lower confidence bound, and `basis` names the
    model behind that bound.
    """

    figure: str
    estimate: str
    bound: str
    upper: str
    target: str
    margin: str
    unit: str | None
    basis: str
    advice: str = ""
    is_mixed: bool
    """This is true if the bounds are nonparametric, and the estimate comes from a model."""
    is_a_ceiling: bool
    """This is true for a failure rate. `bound` is then its upper confidence bound, and `upper` its lower one."""
    sign: str
    """This goes before the target where it could be a minimum or a maximum."""

    @property
    def side(self) -> str:
        """Return "lower" or "upper", for the confidence bound that must reach the target."""
        return "upper" if self.is_a_ceiling else "lower"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A verdict is a judgement as the results give it. `measure` says what its numbers are."""

    name: str | None
    requirement: str
    measure: str
    unit: str | None
    target: float
    confidence: float
    verdict: str
    estimate: float | None
    estimated_by: str | None
    bound: float | None
    upper: float | None
    margin: float | None
    method: str
    reason: str
    to_settle: str | None
    turning_shapes: BreakEvenShapes | None
    turning_acceleration: tuple[BreakEvenValue, ...]
    doubts: tuple[str, ...]
    overridden: tuple[str, ...]
    grounds: str = field(repr=False)
    """This is the reason followed by the kind of confidence bound, as the pages print it."""
    shown: Shown = field(repr=False)


def judgement_in_words(judgement: Judgement, questions: Questions, words: Words) -> Verdict:
    """Return the verdict on a requirement for the results and the pages: its numbers, its reason and its advice.

    A number that is not finite becomes None. The margin is the lower bound less the target. The `turning_` fields are
    the break-even values of an assumed shape or acceleration, and the shapes are given only where the verdict rests on
    an assumed shape. The judgement's `grounds` is a code for its basis, but the verdict's is the printed reason.
    """
    reason = " ".join(reasons_for(judgement, questions, words))
    if judgement.group:
        reason = f"The groups differ, and {judgement.group} does worst. {reason}"
    to_settle, advice = to_settle_in_words(judgement, questions, words), way_forward(judgement, questions, words)
    return as_a_verdict(judgement, words, reason, to_settle, advice)


def as_a_verdict(judgement: Judgement, words: Words, reason: str, to_settle: str, advice: str) -> Verdict:
    """Return a judgement with these texts, and with its numbers in the terms that the job used.

    `to_settle` is the further testing for the results, and `advice` is the next step for the pages.
    """
    requirement, bounded = judgement.requirement, judgement.bounded
    target, bound = requirement.written_target, requirement.as_written(bounded.lower)
    measure = "failure_rate" if requirement.failure_rate else "reliability" if requirement.reliability else "life"
    by_a_model = judgement.model and bounded.method not in ("none", NONPARAMETRIC)
    return Verdict(
        name=requirement.name,
        requirement=requirement_in_words(requirement, words),
        measure=measure,
        unit=in_its_unit(requirement, words).unit,
        target=target,
        confidence=judgement.confidence,
        verdict=judgement.verdict,
        estimate=finite(requirement.as_written(judgement.estimate)),
        estimated_by=judgement.estimated_by,
        bound=finite(bound),
        upper=finite(requirement.as_written(bounded.upper)),
        margin=finite(target - bound if requirement.failure_rate else bound - target),
        method=bounded.method,
        reason=reason,
        to_settle=to_settle or None,
        turning_shapes=judgement.break_even_shapes if judgement.grounds == "assumed" else None,
        turning_acceleration=judgement.break_even_values,
        doubts=judgement.doubts,
        overridden=judgement.overridden,
        grounds=f"{reason} The confidence bounds are one-sided {BOUNDS[bounded.method]}." if by_a_model else reason,
        shown=replace(shown(judgement, words), advice=advice),
    )


def shown(judgement: Judgement, words: Words) -> Shown:
    """Return a judgement's estimate, bounds, target and margin, formatted as the pages print them.

    The margin is the lower bound's distance from the target: a percentage for a life, and a difference for a
    reliability. A lower bound of zero, its margin, and an upper bound of 1 on a reliability say nothing, so they are
    not printed as numbers.

    `only_by_model` says that no nonparametric bound is possible, as with a fitted life-stress model, so a missing bound
    is printed as "none" too. The `grounds` are `assumed` where the verdict rests on an assumed Weibull shape.
    """
    requirement, bounded = judgement.requirement, judgement.bounded
    requirement_words = in_its_unit(requirement, words)
    target = requirement.written_target
    is_a_life = not requirement.reliability
    estimate, lower, upper = (
        finite(requirement.as_written(x)) for x in (judgement.estimate, bounded.lower, bounded.upper)
    )
    upper = upper if is_a_life or bounded.upper < 1 else None
    has_no_bound = bounded.lower == 0 or (judgement.only_by_model and lower is None)
    margin = MISSING
    if lower:
        excess = target - lower if requirement.failure_rate else lower - target
        margin = percent(excess / target, 2 if abs(excess) < target else 3) if is_a_life else number(excess, 2)
        if excess > 0:
            margin = "+" + margin
    basis = "Weibayes" if judgement.grounds == "assumed" else SHORT_NAMES.get(judgement.model or "", MISSING)
    if judgement.grounds in _METHODS:
        basis = _METHODS[judgement.grounds]
    elif bounded.method == NONPARAMETRIC:
        basis = "nonparametric" if judgement.has_failures and not requirement.is_pass_or_fail else "binomial"
    return Shown(
        figure=_INSTANTANEOUS
        if requirement.mtbf and judgement.grounds == "instantaneous"
        else required_quantity(requirement, requirement_words),
        estimate=beside_target(estimate, target, is_a_life),
        bound=NO_BOUND if has_no_bound else beside_target(lower, target, is_a_life),
        upper=beside_target((upper or None) if requirement.failure_rate else upper, target, is_a_life),
        target=as_given(target),
        margin=margin,
        unit=requirement_words.unit if is_a_life else None,
        basis=basis,
        is_mixed=bounded.method == NONPARAMETRIC and judgement.estimated_by not in (None, "observed"),
        is_a_ceiling=requirement.failure_rate is not None,
        sign="≤\u00a0" if requirement.failure_rate else "≥\u00a0",
    )
