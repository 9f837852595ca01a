"""These sentences give the verdicts on requirements, and the basis of each verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from reportgen.analysis.break_even import BreakEvenShapes, BreakEvenValue
from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import Judgement
from reportgen.analysis.verdict_bounds import NONPARAMETRIC, Bounded
from reportgen.doubts.about_the_model import when_it_failed
from reportgen.doubts.table import DOUBTS
from reportgen.job.decisions import Requirement
from reportgen.job.requirement_text import in_its_unit, required_quantity, requirement_in_words
from reportgen.stats.base import finite
from reportgen.text import listed
from reportgen.text.names import BOUNDS, MODELS, SHORT_NAMES, VERDICTS
from reportgen.text.numbers import MISSING, as_given, beside_target, number, percent
from reportgen.text.words import Words, with_unit
from reportgen.wording.advice import to_settle_in_words, way_forward
from reportgen.wording.break_even import break_even_shapes_in_words, break_even_values_in_words
from reportgen.wording.obstacles import obstacle_in_words

NO_BOUND = "none"
"""The pages print this in place of a lower bound that the data cannot give."""

_INSTANTANEOUS = "instantaneous MTBF"
_METHODS = {CONSTANT_RATE: "constant rate", "system": "combined"}
_PARTS_OF_THE_MODEL = {"distribution": "distribution", "relation": "life-stress model", "path": "degradation path"}
_READINGS = {
    "coarse-times": "each way in which the values may have been rounded",
    "rounded-suspensions": "rounding of the suspensions",
    "heavy-ties": "interval censoring of the tied failures",
    "stop-unknown": "a time-terminated test",
}
"""This maps a doubt about how the data were recorded to what a verdict's bounds then allow for."""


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
        margin = percent(excess / target, 2) if is_a_life else number(excess, 2)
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


def reasons_for(
    judgement: Judgement, questions: Questions, words: Words, beside_the_warnings: bool = False, brief: bool = False
) -> list[str]:
    """Return the distinct sentences that give the basis of a verdict, and the doubts (warnings) that stand in its way.

    In order, and where they apply, the sentences say: which model or nonparametric bound decides, and why; which failed
    checks `accept_model` overrides; that the bound is extrapolated below the earliest failure; whether the
    nonparametric bound or the two-parameter Weibull would also pass; at which assumed shape, acceleration factor or
    life-stress coefficient the verdict would turn; that the bounds were widened for rounded or tied times; and which
    doubts block it.

    `beside_the_warnings` leaves out what a warning on the same page says. `brief` is for one verdict among many, and
    leaves out the nonparametric bound. Where there is no bound at all (`only_by_model`), the first sentence explains
    the doubt that bars the model, so it is not repeated.
    """
    reasons = [_grounds(judgement, questions, words), _acceptance(judgement, questions, words)]
    reasons.append(_in_the_unit_of_the_data(judgement.requirement, words))
    if judgement.first_failure is not None and not beside_the_warnings:
        when = when_it_failed(words, judgement.first_failure)
        verb = "is" if judgement.requirement.time < judgement.first_failure[0] else "may be"
        reasons.append(f"The bound {verb} extrapolated below the first {words.failure}, which {when}.")
    if not brief:
        reasons.append(_without_the_model(judgement, words))
    if judgement.weibull_falls_short:
        reasons.append("A two-parameter Weibull also fits the data, and would not meet the requirement.")
    if judgement.break_even_shapes and judgement.grounds == "assumed":
        reasons.append(break_even_shapes_in_words(judgement.break_even_shapes))
    reasons += break_even_values_in_words(judgement.break_even_values, judgement.requirement.failure_rate is not None)
    reasons.append(_as_recorded(judgement.bounded))
    already_explained = judgement.grounds if judgement.only_by_model else None
    reasons += [DOUBTS[code].effect for code in judgement.doubts if code != already_explained]
    return list(dict.fromkeys(filter(None, reasons)))


def _in_the_unit_of_the_data(requirement: Requirement, words: Words) -> str:
    """Return the sentence that converts a requirement by the product's duty, or "" if it is not converted."""
    written = requirement.written
    if written is requirement or not written.unit:
        return ""
    stated = in_its_unit(requirement, words).given(written.time)
    return f"At the product’s duty, a time of {stated} is {words.seen(requirement.time)}."


def kind_of_bound(judgement: Judgement) -> str:
    """Return the name of the bound that assumes no distribution, which is binomial if no unit failed."""
    if judgement.requirement.is_pass_or_fail and judgement.has_failures:
        return "exact binomial (Clopper-Pearson) bound"
    return "nonparametric bound" if judgement.has_failures else "binomial (success-run) bound"


def _grounds(judgement: Judgement, questions: Questions, words: Words) -> str:
    """Return the sentences that say whether a verdict is based on the model or on the nonparametric bound, and why."""
    name = MODELS.get(judgement.model or "")
    passed = "the Weibull, which passes its goodness-of-fit test"
    if judgement.model == "modes":
        passed = "the competing-risks model, in which each mode passes its goodness-of-fit test"
    elif judgement.model in ("weibull-in-age", "weibull-in-usage"):
        passed = f"the {name}, which passes its goodness-of-fit test"
    elif judgement.overridden and words.is_converted:
        passed = "the Weibull, which fits the data after their conversion to use conditions"
    reason = _quotation(questions.accepted.distribution)
    the_model_decides = {
        "given": "A model that is given without data has no confidence bounds.",
        CONSTANT_RATE: "The verdict assumes a constant failure rate.",
        "returns-only": "The data include only the units that failed.",
        "assumed": f"The verdict is based on an assumed Weibull shape of {as_given(questions.assumed_shape)}.",
        "accepted": f"The verdict is based on the {name}, with this engineering justification: {reason}",
        "passed": f"The verdict is based on {passed}.",
        "instantaneous": "The verdict is on the instantaneous MTBF at the end of the data, by the power-law NHPP.",
        "two-limit": f"The verdict is based on the {name}, because no nonparametric bound is possible.",
    }
    if text := the_model_decides.get(judgement.grounds):
        return text
    because = obstacle_in_words(judgement.grounds, judgement.model, words)
    if judgement.only_by_model:
        where = " at use conditions" if words.is_converted else ""
        why = because or "it cannot be fitted to these data"
        return f"Only the model could give a bound{where}, and the model cannot be used, because {why}."
    text = f"The verdict is based on the {kind_of_bound(judgement)}"
    text += f", because {because}." if because else ", which assumes no distribution."
    if judgement.bounded.lower == 0:
        lack = "no unit has reached the required value" if judgement.beyond else "there are too few units"
        text += f" That method gives no bound here, because {lack}."
    return text


def _quotation(reason: str | None) -> str:
    """Return the engineer's own words in quotes, as the end of a sentence."""
    return f"“{reason}”" + ("" if (reason or "").endswith((".", "!", "?")) else ".")


def _acceptance(judgement: Judgement, questions: Questions, words: Words) -> str:
    """Return the failed checks that `accept_model` overrides, with any reason that the grounds have not quoted."""
    if not judgement.overridden:
        return ""
    accepted = questions.accepted
    parts = {part for code in judgement.overridden for part in DOUBTS[code].answered_by}
    quoted_already = accepted.distribution if judgement.grounds == "accepted" else None
    sentences = []
    for part, name in _PARTS_OF_THE_MODEL.items():
        if part in parts and (reason := getattr(accepted, part)) != quoted_already:
            sentences.append(f"The {name} is accepted with this engineering justification: {_quotation(reason)}")
            quoted_already = reason
    checks = [obstacle_in_words(code, judgement.model, words) for code in judgement.overridden]
    these = "this failed check" if len(checks) == 1 else "these failed checks"
    return " ".join([*sentences, f"That justification overrides {these}: {'; '.join(checks)}."])


def _as_recorded(bounded: Bounded) -> str:
    """Return the sentence that says which doubt about the records a verdict's bounds were widened for, or ""."""
    if not (bounded.read_as and bounded.lower):
        return ""
    return f"The confidence bounds of the verdict allow for {_READINGS[bounded.read_as]}."


def _without_the_model(judgement: Judgement, words: Words) -> str:
    """Return the sentence that gives the nonparametric bound, and says whether it would also meet the requirement.

    The text is empty unless the requirement is met by a model's bound and a nonparametric bound is possible.
    """
    if judgement.verdict != "met" or judgement.bounded.method == NONPARAMETRIC or judgement.only_by_model:
        return ""
    if judgement.requirement.is_a_rate or math.isnan(judgement.nonparametric_lower):
        return ""
    method = kind_of_bound(judgement).removesuffix(" bound")
    if not judgement.nonparametric_lower > 0:
        return f"The {method} method gives no lower bound here, so the verdict depends on the model."
    requirement = judgement.requirement
    is_a_life = not requirement.reliability
    lower = beside_target(requirement.as_written(judgement.nonparametric_lower), requirement.written_target, is_a_life)
    unit = in_its_unit(requirement, words).unit if is_a_life else None
    text = f"The lower bound by the {method} method is {with_unit(lower, unit)}"
    if judgement.needs_model:
        return f"{text}, which misses the target, so the verdict depends on the model."
    return f"{text}, so the requirement is also met without assuming a distribution."


def count_of_verdicts(verdicts: Sequence[str]) -> str:
    """Return a sentence that counts verdicts by kind, such as "Of the 5 verdicts, 3 are met and 2 are not met."."""
    if len(set(verdicts)) == 1:
        return f"{'Both' if len(verdicts) == 2 else f'All {len(verdicts)}'} verdicts are “{VERDICTS[verdicts[0]]}”."
    return f"Of the {len(verdicts)} verdicts, {_counts(verdicts)}."


def _counts(verdicts: Sequence[str]) -> str:
    """Return the clause that counts verdicts by kind, such as "2 are met and 1 is not demonstrated"."""
    counts = {words: verdicts.count(verdict) for verdict, words in VERDICTS.items()}
    return listed([f"{count} {'is' if count == 1 else 'are'} {words}" for words, count in counts.items() if count])


def tally(verdicts: Sequence[str]) -> str:
    """Return the sentence that sums up the verdicts on one data set's requirements.

    An example is "Of 3 requirements, 2 are met and 1 is not demonstrated."
    """
    total = len(verdicts)
    if total == 1:
        return f"The requirement is {VERDICTS[verdicts[0]]}."
    if set(verdicts) == {"met"}:
        return "Both requirements are met." if total == 2 else f"All {total} requirements are met."
    if len(set(verdicts)) == 1:
        subject = "Neither requirement" if total == 2 else f"Not one of the {total} requirements"
        return f"{subject} is {'met' if verdicts[0] == 'not-met' else 'demonstrated'}."
    return f"Of {total} requirements, {_counts(verdicts)}."
