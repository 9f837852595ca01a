"""The findings of page one, in plain sentences."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.description import Description
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.parts import Modes
from reportgen.analysis.reliability import AtTime
from reportgen.analysis.whole_life import Remaining
from reportgen.text import counted, listed
from reportgen.wording.comparison import groups_in_words
from reportgen.wording.decisions import decision_findings
from reportgen.wording.departure import likely_cause, threshold_in_words, verdict_in_words
from reportgen.wording.headline import what_it_shows
from reportgen.wording.models import MODELS, SPACINGS, better_in_words, parameters_in_words
from reportgen.wording.names import BOUNDS, METHODS, part_name
from reportgen.wording.numbers import as_given, number, p_equals, percent, probability
from reportgen.wording.words import Words, between, reliability_in_words

MOST_IN_SENTENCES = 3
"""With more mission or warranty times than this, page one has a table of them."""

_CLOSE_TO_CONSTANT = (0.8, 1.25)


@dataclass(frozen=True)
class Finding:
    topic: str
    text: str


def findings(analysis: Analysis, words: Words) -> list[Finding]:
    every = [*_findings(analysis, words), *decision_findings(analysis, words)]
    return [Finding(topic, text) for topic, text in every if text]


def _findings(analysis: Analysis, words: Words) -> Iterator[tuple[str, str]]:
    evidence, answers = analysis.evidence, analysis.answers
    if evidence.description:
        yield "Data", _data(evidence.description, words)
    if evidence.only_returns:
        yield "The returns", _returns(evidence.description, words)
        return
    if evidence.groups:
        yield "Groups", groups_in_words(evidence.groups, words)
    if evidence.by_group:
        return
    if evidence.one_sided:
        yield from _bounds_only(analysis, words)
        return
    if evidence.assessment:
        yield "Model", verdict_in_words(evidence, words)
    if evidence.modes:
        yield "Failure modes", _modes(evidence.modes, words)
    if evidence.model_name != "modes" and (evidence.rejected or evidence.better):
        heavy_ties = any(doubt.code == "heavy-ties" for doubt in analysis.doubts)
        yield "Likely cause", likely_cause(evidence, words, heavy_ties)
        yield "Other models", better_in_words(evidence)
    yield "Threshold", threshold_in_words(evidence, words)
    poor = " (poor fit)" if evidence.choice.poor_fit else ""
    estimates = _estimates(evidence, words, analysis.questions.confidence)
    yield ("Estimates" if evidence.assessment else "Model") + poor, estimates
    yield "Failure rate", _meaning(evidence, words)
    yield "B-life" + poor, _b_life(analysis, words)
    if len(answers.missions) <= MOST_IN_SENTENCES:
        missions = " ".join(_mission(at, words) + "." for at in answers.missions)
        yield "Mission" + poor, missions + _by_the_better_model(analysis)
    if len(answers.warranties) <= MOST_IN_SENTENCES:
        yield "Warranty" + poor, " ".join(_warranty(at, words) for at in answers.warranties)
    if len(answers.remaining) <= MOST_IN_SENTENCES:
        yield "Life left" + poor, " ".join(_life_left(row, words) for row in answers.remaining)


def _returns(data: Description | None, words: Words) -> str:
    if not (data and data.summary and data.units > 3):
        return ""
    summary = data.summary
    return (
        f"Half of them had failed by {words.amount(summary.median)}, and the middle half between "
        f"{number(summary.q1)} and {words.amount(summary.q3)}. That describes the returns, and not the product."
    )


def _life_left(row: Remaining, words: Words) -> str:
    units = f"Of the units that have reached {words.at(row.age)}"
    if row.median.value is None:
        return f"{units}, more than half never fail by this model."
    beyond = ", by extrapolation" if row.extrapolated else ""
    return f"{units}, half last a further {words.estimate(row.median)}{beyond}."


def _data(data: Description, words: Words) -> str:
    summary, units, reach = data.summary, counted(data.units, "unit"), f"The data reach {words.seen(data.oldest)}."
    kinds = " Failures are known only to an interval." if data.has_intervals and not data.has_exact else ""
    kinds += " Some failures are known only to an interval." if data.has_intervals and data.has_exact else ""
    kinds += " Some units came under watch only when already in service." if data.has_entry else ""
    if summary and not data.suspensions:
        if summary.min == summary.max:
            return f"{units}, {'which' if data.units == 1 else 'all of which'} failed at {words.at(summary.max)}."
        span = f"from {number(summary.min, 6, trim=True)} to {words.seen(summary.max)}"
        return f"{units}, {'both' if data.units == 2 else 'all'} failed, with {words.lives} {span}.{kinds}"
    if not (data.failures and data.suspensions):
        return f"{units}, {'all failed' if data.failures else 'with no failure'}.{kinds} {reach}"
    suspended = f"{data.suspensions:,} {'was' if data.suspensions == 1 else 'were'} suspended"
    return f"{units}: {data.failures:,} failed and {suspended} (not failed when last seen).{kinds} {reach}"


def _modes(modes: Modes, words: Words) -> str:
    described = []
    for part in modes.parts:
        mode, fit = part.analysis.evidence, part.analysis.evidence.weibull.fit
        shape = f", shape {number(fit.shape.value, 3)}" if fit else ""
        shape = shape if part in modes.in_service else ", dead on arrival"
        regime = "its Weibull is rejected" if mode.rejected else what_it_shows(mode.weibull, words)
        details = f"{counted(mode.failures, 'failure')}{shape}{f': {regime}' if regime else ''}"
        described.append(f"{part_name(part.labels)} ({details})")
    text, test = f"The modes are {listed(described)}.", modes.shape_test
    if test is None:
        return text + " They have too few failures for their shapes to be compared."
    if not test.significant:
        return text + f" They could share a shape ({p_equals(test.p_value)}), so one distribution serves for all."
    return text + f" Their shapes differ ({p_equals(test.p_value)})."


def _estimates(evidence: Evidence, words: Words, confidence: float) -> str:
    fit, level = evidence.weibull.fit, percent(confidence, 4)
    assert evidence.model is not None
    brackets = f"Brackets hold two-sided {level} {BOUNDS[evidence.model.curve.bounds_name]}."
    if evidence.model_name == "modes":
        return f"A unit must outlast every mode. {brackets}"
    if model := evidence.choice.candidate:
        method = f", by {SPACINGS}" if model.method == "spacings" else ""
        return f"The {MODELS[model.name]} has {parameters_in_words(model, words)}{method}. {brackets}"
    assert fit is not None
    if fit.bounds is None:
        return f"The given shape β is {as_given(fit.shape.value)} and the scale α is {words.given(fit.scale.value)}."
    shape = (
        f"is assumed to be {as_given(fit.shape.value)},"
        if evidence.weibull.assumed
        else f"is {words.estimate(fit.shape, unit=False)}"
    )
    bounds = BOUNDS[fit.bounds].removeprefix("exact " if evidence.rejected or evidence.better else "")
    return (
        f"The shape β {shape} and the scale α is {words.estimate(fit.scale)}, by {METHODS[fit.method]}. "
        f"Brackets hold two-sided {level} {bounds}."
    )


def _meaning(evidence: Evidence, words: Words) -> str:
    fit, distribution = evidence.weibull.fit, evidence.weibull.distribution
    if not (words.ageing and evidence.model_name == "weibull" and fit and distribution) or evidence.weibull.assumed:
        return ""
    if evidence.rejected:
        return "With so poor a fit, the shape is no safe guide to how the failure rate changes with age."
    shape = fit.shape
    subject = "The shape is" if shape.lower is None else "Both bounds on the shape are"
    follows = "by the Weibull the failure rate" if evidence.better else "the failure rate"
    match distribution.regime:
        case "wear-out":
            return f"{subject} above 1, so {follows} rises with age: wear-out."
        case "early-failures":
            return f"{subject} below 1, so {follows} falls with age: early failures."
        case "random":
            return "The shape is 1, so the failure rate is constant: random failures."
    if _CLOSE_TO_CONSTANT[0] < (shape.lower or 0) and shape.upper and shape.upper < _CLOSE_TO_CONSTANT[1]:
        return "The shape’s bounds cover 1, so the data cannot tell the rate from a constant one. Any trend is slight."
    return "The shape’s bounds cover 1, so the data cannot tell early failures, random failures and wear-out apart."


def _b_life(analysis: Analysis, words: Words) -> str:
    evidence, answers = analysis.evidence, analysis.answers
    if not answers.b_lives:
        return ""
    chosen = min(answers.b_lives, key=lambda b: abs(b.percent - 10))
    share = as_given(chosen.percent)
    if chosen.life.value is None:
        return f"By this model, the share failed never reaches {share}%."
    if chosen.life.value == 0:
        data = evidence.description
        if data and 100 * data.dead_on_arrival < chosen.percent * data.units and evidence.model_name == "normal":
            return f"B{share} is zero, because by this model {share}% of units or more fail at once."
        return f"B{share} is zero, because {share}% of units or more are dead on arrival."
    beyond = ", which lies beyond the data" if chosen.extrapolated else ""
    points, inspected = evidence.points, evidence.description and not evidence.description.has_exact
    if inspected and points and chosen.life.value < points.time[0] and points.failed[0] > 2 * chosen.percent / 100:
        beyond = ", which lies before the first inspection and so rests on the model"
    return f"{share}% of units fail by B{share}\u00a0=\u00a0{words.estimate(chosen.life)}{beyond}."


def _mission(at: AtTime, words: Words) -> str:
    beyond = ", by extrapolation" if at.extrapolated else ""
    return f"Reliability at {words.at(at.time)} is {reliability_in_words(at.reliability)}{beyond}"


def _by_the_better_model(analysis: Analysis) -> str:
    better, answers = analysis.evidence.choice.beaten_by, analysis.answers
    if not (better and answers.missions):
        return ""
    name = better[0].name
    return f" The {MODELS[name]} gives {listed([probability(value) for value in answers.missions_by_model[name]])}."


def _warranty(at: AtTime, words: Words) -> str:
    failed = at.unreliability
    if max(failed.value or 0, failed.upper or 0) < 1e-6:
        return f"{_mission(at, words)}: fewer than one return in a million units."
    value, lower, upper = (
        number(None if x is None else 1000 * x, 3) for x in (failed.value, failed.lower, failed.upper)
    )
    return f"{_mission(at, words)}: {value} returns per 1,000 units{between(lower, upper)}."


def _bounds_only(analysis: Analysis, words: Words) -> Iterator[tuple[str, str]]:
    fit, answers = analysis.evidence.weibull.fit, analysis.answers
    level = f"with {percent(analysis.questions.confidence, 4)} one-sided confidence"
    if fit:
        shape, scale = as_given(fit.shape.value), words.amount(fit.scale.lower)
        yield "Weibayes", f"If the shape is {shape}, as assumed, then the scale is at least {scale}, {level}."
    elif example := next((row for row in answers.if_shapes if row.shape == 2), None):
        yield (
            "The way forward",
            "An assumed shape, from earlier tests of the same failure mode, gives a bound on the scale. If it were 2, "
            f"the scale would be at least {words.amount(example.scale)}, {level}. Set it with assumed_shape.",
        )
    for topic, times in ("Mission", answers.missions), ("Warranty", answers.warranties):
        if len(times) <= MOST_IN_SENTENCES:
            yield topic, " ".join(_lower_bound(at, words, fit is not None) for at in times)


def _lower_bound(at: AtTime, words: Words, shape_is_assumed: bool) -> str:
    free, when = at.distribution_free, words.at(at.time)
    assert free is not None
    counts = f"{free.units - free.failures:,} of {counted(free.units, 'unit')} survived it"
    if not free.lower and free.units > free.failures:
        counts = "some younger ages went unwatched"
        if not shape_is_assumed:
            return f"Without a model nothing can be said of {when}, because {counts}."
        return f"Reliability at {when} is at least {probability(at.reliability.lower)} under that shape, but {counts}."
    if shape_is_assumed:
        alone = (
            f"at least {probability(free.lower)} with no model ({counts})" if free.lower else "no unit has reached it"
        )
        return f"Reliability at {when} is at least {probability(at.reliability.lower)} under that shape; {alone}."
    if not free.lower:
        return f"No unit is known to have survived to {when}, so without a model nothing can be said of it."
    return f"With no model at all, reliability at {when} is at least {probability(free.lower)}: {counts}."
