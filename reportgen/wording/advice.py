"""These sentences tell the reader of a report what to do about a requirement that is not met or not demonstrated.

They name no setting of a job. Advice on settings is in the table of doubts.
"""

from reportgen.analysis.further_testing import SURER_CHANCE, FurtherTesting
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import NONPARAMETRIC
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.text import counted
from reportgen.text.names import MODELS, a_model
from reportgen.text.numbers import number, percent, rounded_towards
from reportgen.text.words import Words, with_unit
from reportgen.wording.obstacles import obstacle_in_words

_CONTRADICTIONS = frozenset({"poor-fit", "better-model", "assumed-shape", "observed-falls-short"})
"""With these doubts, the data speak against the model, so the reader is not invited to justify it."""


def to_settle_in_words(judgement: Judgement, questions: Questions, words: Words) -> str:
    """Return the advice on how much further testing would demonstrate a requirement, or why none is likely to.

    The code of `judgement.further_testing` selects the text, which is empty if the judgement has no such advice. The
    advice's `units` are a number of further, running or total units, as each text says. Its `time` is a wait in
    service, or 0. Advice to wait states that it needs units in service, unless the job or its file shows them to be.
    """
    advice = judgement.further_testing
    if advice is None:
        return ""
    if advice.code == "model-barred":
        because = obstacle_in_words(judgement.grounds, judgement.model, words)
        return (
            "More units like these are unlikely to demonstrate the requirement with a nonparametric bound, and the "
            f"model cannot be used, because {because}."
        )
    if advice.code in ("more-exposure", "more-survivors", "longer-run"):
        return _to_extend(judgement, advice, words)
    proviso = "" if questions.in_field else " That assumes that the suspended units are still running."
    if advice.code == "wait":
        return _to_wait(judgement, advice, words) + proviso
    total_units = advice.units if advice.units < 100 else number(advice.units, 2)
    misses = (
        f"{_to_correct(questions, words)} The estimate itself misses the target, so more testing of the present "
        "design is unlikely to help."
    )
    if judgement.bounded.method != NONPARAMETRIC or judgement.grounds == "no-model":
        misses += " The data do not prove a shortfall, however."
    if advice.time:
        misses = (
            "Plan for a shortfall. The estimate itself misses the target, so a larger sample of these ages is unlikely "
            "to help. The estimate is a long extrapolation, so repeat the analysis in about "
            f"{words.amount(advice.time, 2)}, when the oldest units reach half the required age.{proviso}"
        )
    why_not_wait = "the estimate is too close to the target"
    if advice.units:
        why_not_wait = f"there are too few units. If the estimate is right, about {total_units} such units are needed"
    opening = "Test more units in the same way."
    if advice.is_impractical:
        opening = "Improve the design margin, or plan a much larger test."
    return {
        "estimate-misses": misses,
        "between-inspections": (
            f"Inspect the units of a further test at {words.at(judgement.requirement.time)}. The estimate would reach "
            "the target if the failures that were found at the next inspection came after that time, and these data "
            "cannot show when they came."
        ),
        "no-wait": f"More time in service is unlikely to demonstrate the requirement, because {why_not_wait}.",
        "beyond-warranty": (
            "Run a life test, or collect records from beyond the warranty. Warranty claims cannot demonstrate a "
            "requirement at such a late age."
        ),
        "no-estimate": "No model describes these data, so they cannot show how much more testing is needed.",
        "too-near": (
            "The design needs more margin. The estimate is so close to the target that no practical "
            "amount of testing is likely to demonstrate the requirement."
        ),
        "too-wide": "Collect more failure data. The confidence interval is too wide to show how much more is needed.",
        "would-show": (
            f"{opening} If the estimate is right, about {total_units} units in all would give "
            f"an even chance of a pass, and about {number(advice.surer_units, 2, trim=True)} "
            f"would give an {percent(SURER_CHANCE)} chance."
        ),
    }[advice.code]


def _to_extend(judgement: Judgement, advice: FurtherTesting, words: Words) -> str:
    """Return the advice to extend a test, with the failures that it may have, and its chance if that is in doubt."""
    where = " at use conditions" if words.is_converted else ""
    allowed = advice.allowed_failures
    condition = f"at most {allowed:,} of them {'fails' if allowed == 1 else 'fail'}" if allowed else "none fails"
    if advice.code == "more-exposure":
        step = f"Accumulate {with_unit(rounded_towards(advice.time, up=True), words.exposure)} more{where}"
        failures = f"at most {counted(allowed, 'further failure')}" if allowed else "no further failure"
        condition = f"there {'are' if allowed > 1 else 'is'} {failures}"
    elif advice.code == "longer-run":
        age = words.moment(rounded_towards(advice.time, up=True))
        have = "has" if advice.units == 1 else "have"
        step = f"Extend the test until {counted(advice.units, 'unit')} {have} reached {age}{where}"
    else:
        duration = "" if judgement.requirement.is_pass_or_fail else f" to {words.at(judgement.requirement.time)}"
        step = f"Test {counted(advice.units, 'more unit')}{duration}"
    text = f"{step}. If {condition}, the requirement is demonstrated."
    if advice.chance < SURER_CHANCE:
        text += f" If the estimate is right, the chance of that is about {percent(round(advice.chance, 1))}."
    return f"Improve the design margin, or plan a much larger test. {text}" if advice.is_impractical else text


def _to_correct(questions: Questions, words: Words) -> str:
    units = "units that drift fastest" if words.is_pseudo else "failed units"
    proof = "test the corrected design" if questions.in_field else "repeat the test"
    return f"Analyse the {units} to find the cause, correct it, and {proof}."


def _to_wait(judgement: Judgement, advice: FurtherTesting, words: Words) -> str:
    """Return the advice to let the running units age, with the reason why that would be enough."""
    text = (
        f"Repeat the analysis when the {counted(advice.units, 'running unit')} "
        f"{'has' if advice.units == 1 else 'have'} had about {words.given(advice.time)} more in service. "
    )
    if judgement.grounds == "requirement-beyond-data":
        return (
            f"{text}If failures continue as estimated, the data will then be long enough to use the model’s bound, "
            "which would pass."
        )
    condition = "If failures continue as estimated" if judgement.estimated_by else "If none fails"
    return f"{text}{condition}, the data will then demonstrate the requirement."


def way_forward(judgement: Judgement, questions: Questions, words: Words) -> str:
    """Return what the reader can do about a requirement that is not met or not demonstrated.

    The text is empty for a requirement that is met. If a doubt that blocks the verdict has a next step, that step
    replaces the advice on further testing.

    A doubt is a coded warning, and `DOUBTS` has the rule for each code. The `grounds` are `given` for a Weibull that
    the job gives with no data. If every doubt only bars the model, and a setting can lift it (`answered_by`), the text
    adds that an engineering case for the model would do, unless the data speak against that model.
    """
    if judgement.verdict == "met":
        return ""
    if judgement.next_step:
        return judgement.next_step
    if judgement.verdict == "not-met":
        side = "lower" if judgement.requirement.failure_rate else "upper"
        return (
            f"{_to_correct(questions, words)} More testing of the present design is unlikely to help, because even "
            f"the {side} confidence bound misses the target."
        )
    if judgement.grounds == "given":
        return "Run a life test, or collect field data, to demonstrate the requirement."
    rules = [DOUBTS[code] for code in judgement.doubts]
    if steps := dict.fromkeys(rule.next_step for rule in rules if rule.next_step):
        return " ".join(steps)
    text = to_settle_in_words(judgement, questions, words)
    if judgement.weibull_is_sound:
        name = MODELS[judgement.model or ""]
        return f"Repeat the analysis with the Weibull, which fits these data, in place of the rejected {name}."
    if judgement.better_model_misses and text and judgement.further_testing:
        return (
            f"{text} However, {a_model(judgement.better_model_misses)} fits better, and its estimate misses the "
            "target, so further data may never demonstrate the requirement."
        )
    if not _CONTRADICTIONS.isdisjoint(judgement.doubts):
        return text or "Find a model that the data support, or collect enough data for a nonparametric bound."
    if rules and all(rule.blocks is Blocks.THE_MODEL and rule.answered_by for rule in rules):
        return f"{text} With an engineering justification for the model, these data would be sufficient.".lstrip()
    return f"{text} {_shapes_that_would_suffice(judgement)}".strip()


def _shapes_that_would_suffice(judgement: Judgement) -> str:
    """Return the sentence that says which assumed Weibull shapes would let the data demonstrate a requirement.

    This advice is for a sample with no failure. The text is empty if a shape is assumed already, or if there is no
    break-even shape. Each limit is rounded to its safe side.
    """
    shapes = judgement.break_even_shapes
    if shapes is None or judgement.grounds == "assumed":
        return ""
    least, most = (shapes.below, shapes.above) if shapes.reaches else (shapes.above, shapes.below)
    limits = [f"above {rounded_towards(least, up=True)}"] if least else []
    limits += [f"below {rounded_towards(most, up=False)}"] if most else []
    if not limits:
        return ""
    shape = (" and " if shapes.reaches else " or ").join(limits)
    return f"These data would be sufficient if earlier tests showed a Weibull shape {shape}."
