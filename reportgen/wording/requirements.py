"""Requirements, and the verdicts on them."""

from dataclasses import dataclass, field

from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import Judgement
from reportgen.analysis.settling import ToSettle
from reportgen.analysis.verdict_bounds import BY_COUNTING
from reportgen.job.decisions import Requirement
from reportgen.readers.reading import READING_DOUBTS
from reportgen.stats.base import finite
from reportgen.text import counted, listed
from reportgen.wording.models import MODELS
from reportgen.wording.names import BOUNDS, VERDICTS, part_name
from reportgen.wording.numbers import as_given, number
from reportgen.wording.words import Words

_READINGS = {
    "coarse-times": "The lives are coarse, so the least favourable way of rounding them is taken.",
    "rounded-suspensions": "The suspensions may have been rounded, and are taken so, which is less favourable.",
    "heavy-ties": "Tied failures may have been found at inspections, and are taken so, which is less favourable.",
}
_OF_THE_DATA = {
    **dict.fromkeys(READING_DOUBTS, "It cannot be met while there is a doubt about how the file was read."),
    "unit-differs": "It is in another unit than the lives, so the figures say nothing about it.",
    "unit-multiplier": "It may be in another unit than the lives, so the figures say nothing about it.",
    "returns-only": "Failed units alone say nothing about it, unless they are all the units.",
    "too-many-groups": "It cannot be met while the groups are pooled untested.",
    "group-falls-short": "It cannot be met while a group’s own data speak against it.",
    "row-order-trend": "It cannot be met while the lives drift, and half of them speak against it.",
}


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A judgement as the results have it. Its figures are reliabilities or lives, as `measure` says."""

    name: str | None
    requirement: str
    measure: str
    target: float
    confidence: float
    verdict: str
    estimate: float | None
    bound: float | None
    upper: float | None
    margin: float | None
    method: str
    reason: str
    to_settle: str | None
    doubts: tuple[str, ...]
    grounds: str = field(repr=False)
    """The reason with the kind of bound, for the pages."""


def judgement_in_words(judgement: Judgement, questions: Questions, words: Words) -> Verdict:
    requirement, bounded = judgement.requirement, judgement.bounded
    notes = [_READINGS.get(bounded.read_as or ""), *(_OF_THE_DATA.get(code) for code in judgement.doubts)]
    reason = " ".join(dict.fromkeys(filter(None, [_grounds(judgement, questions, words), *notes])))
    if judgement.group:
        reason = f"The groups differ, and {part_name(judgement.group.labels)} does worst. {reason}"
    by_a_model = bounded.method not in ("none", BY_COUNTING)
    return Verdict(
        name=requirement.name,
        requirement=_requirement(requirement, words),
        measure="reliability" if requirement.reliability else "life",
        target=requirement.target,
        confidence=judgement.confidence,
        verdict=judgement.verdict,
        estimate=finite(bounded.value),
        bound=finite(bounded.lower),
        upper=finite(bounded.upper),
        margin=finite(bounded.lower - requirement.target),
        method=bounded.method,
        reason=reason,
        to_settle=_to_settle(judgement.to_settle, requirement, words) if judgement.to_settle else None,
        doubts=judgement.doubts,
        grounds=f"{reason} The verdict rests on one-sided {BOUNDS[bounded.method]}." if by_a_model else reason,
    )


def _requirement(requirement: Requirement, words: Words) -> str:
    words = Words.of(words.life, requirement.unit, words.ageing) if requirement.unit else words
    if requirement.reliability:
        return f"Reliability at {words.at(requirement.time)} of at least {as_given(requirement.reliability)}"
    measure = f"B{as_given(requirement.b_life)}" if requirement.b_life else f"Mean {words.life}"
    return f"{measure} of at least {words.given(requirement.time)}"


def _grounds(judgement: Judgement, questions: Questions, words: Words) -> str:
    name, by_mode = MODELS.get(judgement.model or ""), judgement.model == "modes"
    the_model_decides = {
        "given": "A given model has no data behind it, so it can show nothing.",
        "returns-only": "The data hold only returns.",
        "assumed": f"The job assumes a shape of {as_given(questions.assumed_shape)}.",
        "accepted": f"The job accepts the {name}: “{questions.accept_model}”",
        "passed": "Each mode’s Weibull passed its test." if by_mode else "The Weibull passed its test.",
    }
    obstacles = {
        "no-model": "No model is fitted",
        "unfit-as-read": "The model cannot be fitted to the lives taken as intervals",
        "model-not-fitted": "The job’s model cannot be fitted",
        "no-mean-life": f"The {name} has no finite mean",
        "model-not-accepted": f"The job gives no reason to accept the {name}",
        "poor-fit": "A mode’s Weibull is rejected" if by_mode else "The Weibull is rejected",
        "model-untested": "A mode’s Weibull cannot be tested"
        if by_mode
        else "The data are too few to test the Weibull",
        "none-from-new": "No unit was watched from new",
        "few-watched-young": "Too few units were watched when young",
        "requirement-beyond-data": f"It rests on {words.time}s of more than twice what the data reach",
        "before-first-inspection": f"The {words.time} lies well before the first inspection",
        "modes-differ": "The failure modes differ in shape, and have no joint fit",
        "better-model": "Another model fits better and does not show it",
        "assumed-shape": "The data speak against the assumed shape, and their own shape does not show it",
        "observed-falls-short": "The units themselves contradict the model",
    }
    grounds = judgement.grounds
    return the_model_decides.get(grounds) or f"{obstacles[grounds]}, so the distribution-free bound decides."


def _to_settle(advice: ToSettle, requirement: Requirement, words: Words) -> str:
    units = number(advice.units, 2)
    return {
        "more-survivors": (
            f"{counted(advice.units, 'more unit')} surviving to {words.at(requirement.time)}, "
            "with no further failure, would show it."
        ),
        "no-estimate": "With no estimate, these data cannot say how much more testing would settle it.",
        "too-near": (
            "The estimate is too near the target, or too loosely bound, for any likely amount of testing to settle it."
        ),
        "would-show": f"If the estimate holds, about {units} units in all, tested as these were, would show it.",
        "would-refute": (
            f"The estimate misses the target. If it holds, about {units} units in all would show that it is not met."
        ),
    }[advice.code]


def tally(verdicts: list[str]) -> str:
    """Such as "2 are met and 1 is not shown"."""
    total = len(verdicts)
    if total == 1:
        return f"The requirement is {VERDICTS[verdicts[0]]}."
    if set(verdicts) == {"met"}:
        return "Both requirements are met." if total == 2 else f"All {total} requirements are met."
    if len(set(verdicts)) == 1:
        subject = "Neither requirement" if total == 2 else f"Not one of the {total} requirements"
        return f"{subject} is {'met' if verdicts[0] == 'not-met' else 'shown to be met'}."
    parts = [
        f"{count} {'is' if count == 1 else 'are'} {words}"
        for verdict, words in VERDICTS.items()
        if (count := verdicts.count(verdict))
    ]
    return f"Of {len(verdicts)} requirements, {listed(parts)}."
