"""These sentences give the basis of a verdict on a requirement, and the doubts that stand in its way."""

import math

from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import NONPARAMETRIC, Bounded
from reportgen.doubts.about_the_model import when_it_failed
from reportgen.doubts.table import DOUBTS
from reportgen.job.decisions import Requirement
from reportgen.job.requirement_text import in_its_unit
from reportgen.text.names import MODELS
from reportgen.text.numbers import as_given, beside_target
from reportgen.text.words import Words, with_unit
from reportgen.wording.break_even import break_even_shapes_in_words, break_even_values_in_words
from reportgen.wording.obstacles import obstacle_in_words

_PARTS_OF_THE_MODEL = {"distribution": "distribution", "relation": "life-stress model", "path": "degradation path"}
_READINGS = {
    "coarse-times": "each way in which the values may have been rounded",
    "rounded-suspensions": "rounding of the suspensions",
    "heavy-ties": "interval censoring of the tied failures",
    "stop-unknown": "a time-terminated test",
}
"""This maps a doubt about how the data were recorded to what a verdict's bounds then allow for."""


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
    elif count := judgement.failures_on_either_side:
        text += (
            f" Of the failures, {count:,} may have come before or after {words.at(judgement.requirement.time)}. The "
            f"lower bound counts {'it' if count == 1 else 'them'} as before"
            f"{', and the estimate is interpolated' if judgement.estimated_by == 'observed' else ''}."
        )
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
