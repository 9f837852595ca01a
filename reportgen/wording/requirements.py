"""Requirements, and the verdicts on them."""

from dataclasses import dataclass, field

from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import Grounds, Judgement
from reportgen.analysis.settling import ToSettle
from reportgen.analysis.verdict_bounds import BY_COUNTING
from reportgen.job.decisions import Requirement
from reportgen.stats.base import finite
from reportgen.text import counted, listed
from reportgen.wording.models import MODELS
from reportgen.wording.names import BOUNDS, VERDICTS, part_name
from reportgen.wording.numbers import as_given, number
from reportgen.wording.words import Words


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
    grounds: str = field(repr=False)
    """The reason with the kind of bound, for the pages."""


def judgement_in_words(judgement: Judgement, questions: Questions, words: Words) -> Verdict:
    requirement, bounded = judgement.requirement, judgement.bounded
    reason = _grounds(judgement.grounds, questions, words)
    if judgement.coarse:
        reason += " The lives are coarse, so the least favourable way of rounding them is taken."
    if judgement.group:
        reason = f"The groups differ, and {part_name(judgement.group.labels)} does worst. {reason}"
    by_a_model = bounded.method not in ("none", BY_COUNTING)
    return Verdict(
        name=requirement.name,
        requirement=_requirement(requirement, words),
        measure="reliability" if requirement.b_life is None else "life",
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
        grounds=f"{reason} The verdict rests on one-sided {BOUNDS[bounded.method]}." if by_a_model else reason,
    )


def _requirement(requirement: Requirement, words: Words) -> str:
    if requirement.b_life is None:
        return f"Reliability at {words.at(requirement.time)} of at least {as_given(requirement.reliability)}"
    return f"B{as_given(requirement.b_life)} of at least {words.given(requirement.time)}"


def _grounds(grounds: Grounds, questions: Questions, words: Words) -> str:
    name, by_mode = MODELS.get(grounds.model or ""), grounds.model == "modes"
    the_model_decides = {
        "given": "A given model has no data behind it, so it can show nothing.",
        "assumed": f"The job assumes a shape of {as_given(questions.assumed_shape)}.",
        "accepted": f"The job accepts the {name}: “{questions.accept_model}”",
        "passed": "Each mode’s Weibull passed its test." if by_mode else "The Weibull passed its test.",
    }
    obstacles = {
        "no-model": "No model is fitted",
        "model-not-fitted": "The job’s model cannot be fitted",
        "not-accepted": f"The job gives no reason to accept the {name}",
        "rejected": "A mode’s Weibull is rejected" if by_mode else "The Weibull is rejected",
        "untested": "A mode’s Weibull cannot be tested" if by_mode else "The Weibull has too few failures to be tested",
        "none-from-new": "No unit was watched from new",
        "too-far": f"The {words.time} is more than twice what the data reach",
        "unfit-as-rounded": "The model cannot be fitted to the lives taken as rounded",
        "contradicted": f"The {name} fits better and misses the target",
    }
    return the_model_decides.get(grounds.code) or f"{obstacles[grounds.code]}, so the distribution-free bound decides."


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
