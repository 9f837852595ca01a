"""What a data set's figures rest on, and what its data say about the model, in plain sentences."""

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.analysis.acceleration import Acceleration
from reportgen.analysis.analyse import Analysis
from reportgen.analysis.description import Description
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.parts import Modes
from reportgen.analysis.whole_life import Remaining
from reportgen.text import counted, listed
from reportgen.wording.acceleration import assumption, checks_passed, relations
from reportgen.wording.cohorts import months_in_words
from reportgen.wording.comparison import groups_in_words
from reportgen.wording.departure import (
    is_strained,
    likely_cause,
    own_test_in_words,
    threshold_in_words,
    verdict_in_words,
)
from reportgen.wording.models import (
    MODELS,
    SPACINGS,
    a_model,
    against_the_weibull,
    better_in_words,
    has_a_loose_split,
    parameters_in_words,
)
from reportgen.wording.names import METHODS, part_name
from reportgen.wording.numbers import as_given, fixed, number, p_equals, percent, probability
from reportgen.wording.reasons import REASONS
from reportgen.wording.repair_trend import trend_in_words
from reportgen.wording.shape import failure_rate, what_it_shows
from reportgen.wording.words import Words

MOST_IN_SENTENCES = 3


@dataclass(frozen=True)
class Finding:
    topic: str
    text: str


def basis(analysis: Analysis, words: Words) -> Iterator[tuple[str, str]]:
    evidence, answers = analysis.evidence, analysis.front.answers
    if evidence.description:
        yield "Data", data_in_words(evidence.description, words, evidence.acceleration)
    if evidence.acceleration:
        unsaid = assumption(evidence.acceleration) if evidence.levels_disagree else ""
        yield "Stress", f"{relations(evidence.acceleration)} {unsaid}".strip()
    if evidence.only_returns:
        yield "The returns", _returns(evidence.description, words)
        return
    yield "Model", " ".join(filter(None, [_model(analysis, words), _b_life(analysis)]))
    if len(answers.remaining) <= MOST_IN_SENTENCES and analysis.evidence.trusted_model:
        yield "Life left", " ".join(_life_left(row, words) for row in answers.remaining)


def about_the_model(analysis: Analysis, words: Words) -> Iterator[tuple[str, str]]:
    evidence, front = analysis.evidence, analysis.front.evidence
    if evidence.groups:
        yield "Groups", groups_in_words(evidence.groups, words)
    if evidence.cohorts:
        yield "Months", months_in_words(evidence.cohorts)
    if evidence.one_sided:
        return
    if evidence.acceleration:
        yield "Levels", checks_passed(evidence.acceleration)
    if evidence.levels_disagree:
        return
    yield "Threshold", threshold_in_words(front, words)
    if evidence.modes:
        yield "Failure modes", _modes(evidence.modes, words)
    if evidence.assessment:
        yield "Test", f"{own_test_in_words(front)} {verdict_in_words(front, words)}".strip()
    if front.model_name != "modes" and (evidence.rejected or evidence.better):
        heavy_ties = any(doubt.code == "heavy-ties" for doubt in analysis.doubts)
        yield "Other models", better_in_words(front) + _runner_up(analysis.front, words)
        cause = "A bad month can bend the plot." if evidence.alarms else likely_cause(front, words, heavy_ties)
        yield "Likely cause", cause
    else:
        yield "Other models", against_the_weibull(front)
    yield "Failure rate", failure_rate(front, words)


def data_in_words(
    data: Description, words: Words, acceleration: Acceleration | None = None, by_group: bool = False
) -> str:
    summary, units, reach = data.summary, counted(data.units, "unit"), f"The data reach {words.seen(data.oldest)}."
    if acceleration:
        units += f" at {len(acceleration.levels)} levels of stress" * (len(acceleration.levels) > 1)
        summary = None
        reach = "" if by_group else f"Converted to use conditions, the data reach {words.seen(data.oldest)}."
    kinds = " Failures are known only to an interval." if data.has_intervals and not data.has_exact else ""
    kinds += " Some failures are known only to an interval." if data.has_intervals and data.has_exact else ""
    kinds += " Some units came under watch only when already in service." if data.has_entry else ""
    if summary and not data.suspensions:
        if summary.min == summary.max:
            return f"{units}, {'which' if data.units == 1 else 'all of which'} failed at {words.at(summary.max)}."
        span = f"from {number(summary.min, 6, trim=True)} to {words.seen(summary.max)}"
        return f"{units}, {'both' if data.units == 2 else 'all'} failed, with {words.lives} {span}.{kinds}"
    if not (data.failures and data.suspensions):
        return f"{units}, {'all failed' if data.failures else 'with no failure'}.{kinds} {reach}".rstrip()
    suspended = f"{data.suspensions:,} {'was' if data.suspensions == 1 else 'were'} suspended"
    return f"{units}: {data.failures:,} failed and {suspended} (not failed when last seen).{kinds} {reach}".rstrip()


def _returns(data: Description | None, words: Words) -> str:
    if not (data and data.summary and data.units > 3):
        return ""
    summary = data.summary
    return (
        f"Half of them had failed by {words.amount(summary.median)}, and the middle half between "
        f"{number(summary.q1)} and {words.amount(summary.q3)}. That describes the returns, and not the product."
    )


def _model(analysis: Analysis, words: Words) -> str:
    evidence, fit = analysis.front.evidence, analysis.evidence.weibull.fit
    if evidence.model is None:
        why = "No unit has failed, so nothing can be fitted."
        if evidence.failures and evidence.weibull.reason:
            why = f"Nothing can be fitted, because {REASONS[evidence.weibull.reason]}."
        return f"{why} The bounds go no further than the units did."
    if evidence.choice.disowned:
        return "No model can be trusted here, so the figures are the observed ones. They end where the data do."
    if model := evidence.choice.candidate:
        why = "as specified" if analysis.front.questions.named_model else "which fits clearly better than the Weibull"
        method = f", by {SPACINGS}" if model.method == "spacings" else ""
        return (
            f"The figures follow {a_model(model.name)}, {why}. It has {parameters_in_words(model, words)}{method}."
            + (" The data fix that split only loosely." * has_a_loose_split(model))
        )
    if evidence.model_name == "modes":
        return "The failure modes differ in shape, so each has a Weibull of its own, and a unit must outlast them all."
    assert fit is not None
    if evidence.sample is None:
        return (
            f"The figures follow a given Weibull, with shape β {as_given(fit.shape.value)} and scale α "
            f"{words.given(fit.scale.value)}. With no data behind it, it has no bounds and cannot be tested."
        )
    if evidence.model_name == "exponential":
        return (
            "The results follow an exponential distribution (a constant failure rate), as specified. With no failure "
            "there is no estimate, only lower bounds, and the distribution cannot be tested."
        )
    brackets = f"Brackets hold two-sided {percent(analysis.questions.confidence, 4)} bounds."
    if evidence.weibull.assumed:
        text = f"A Weibull whose shape β is assumed to be {as_given(fit.shape.value)} (Weibayes)."
        text += " With no failure there is no estimate, only lower bounds." * evidence.one_sided
        text += f" Its scale α is {words.estimate(fit.scale)}. {brackets}" * (not evidence.one_sided)
        return text + " No bound allows for the shape’s being wrong."
    scale = f" and its scale α is {words.estimate(fit.scale)}."
    if analysis.questions.of_claims and evidence.is_beyond(fit.scale.value):
        scale = ". Its scale α lies beyond the data, and is no usable life."
    return (
        f"The figures follow a Weibull, fitted by {METHODS[fit.method]}. Its shape β is "
        f"{words.estimate(fit.shape, unit=False)}{scale} {brackets}"
    )


def _b_life(analysis: Analysis) -> str:
    """What the table's B-life needs said of it."""
    evidence, lives = analysis.front.evidence, analysis.front.answers.b_lives
    if not (lives and evidence.trusted_model):
        return ""
    chosen, data = min(lives, key=lambda life: abs(life.percent - 10)), evidence.description
    share, life = as_given(chosen.percent), chosen.life.value
    if life is None:
        return f"By it, the share failed never reaches {share}%, so there is no B{share}."
    if life == 0 and data and 100 * data.dead_on_arrival < chosen.percent * data.units:
        return f"B{share} is zero, because by this model {share}% of units or more fail at once."
    if life == 0:
        return f"B{share} is zero, because {share}% of units or more are dead on arrival."
    points = evidence.points if data and not data.has_exact else None
    if points and life < points.time[0] and points.failed[0] > 2 * chosen.percent / 100:
        return f"B{share} lies before the first inspection, and so rests on the model."
    return ""


def _runner_up(front: Analysis, words: Words) -> str:
    """How far the answer depends on the choice among the models that are not the Weibull."""
    evidence, rival = front.evidence, front.evidence.runner_up
    if rival is None or evidence.choice.candidate is None:
        return ""
    behind = rival.aic - evidence.choice.candidate.aic
    text = (
        f" The nearest rival is the {MODELS[rival.name]}, {fixed(abs(behind), 1)} {'behind' if behind > 0 else 'ahead'}"
    )
    text += ", which is too close to choose by" * (
        not evidence.choice.candidate.leads(rival) and not rival.leads(evidence.choice.candidate)
    )
    each = zip(front.questions.mission_times, front.answers.missions_by_model[rival.name], strict=True)
    figures = [f"{probability(value)} at {words.at(time)}" for time, value in list(each)[:MOST_IN_SENTENCES]]
    return f"{text}. It puts reliability at {listed(figures)}." if figures else text + "."


def _life_left(row: Remaining, words: Words) -> str:
    units = f"Of the units that have reached {words.at(row.age)}"
    if row.median.value is None:
        return f"{units}, more than half never fail by this model."
    beyond = ", by extrapolation" if row.extrapolated else ""
    return f"{units}, half last a further {words.estimate(row.median)}{beyond}."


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


def model_in_brief(evidence: Evidence, words: Words) -> str:
    """One sentence on the model, for a summary. `evidence` is that of the analysis in front."""
    lives, weibull = words.lives, evidence.weibull
    if evidence.repairs:
        return trend_in_words(evidence.repairs)
    if evidence.only_returns:
        return "The data hold only the units that failed."
    if evidence.by_group:
        return "The groups differ, so each has its own figures, and they are not pooled."
    if weibull.assumed and weibull.fit and not evidence.choice.disowned:
        return f"The figures rest on an assumed Weibull shape of {as_given(weibull.fit.shape.value)}."
    if evidence.model is None:
        return "No model can be fitted, so there are only bounds from counting survivors."
    if evidence.choice.disowned:
        return f"No model can be trusted for these {lives}, so the figures are the observed ones."
    if evidence.model_name == "modes":
        return "The failure modes differ in shape, so each has a Weibull of its own, and reliability is their product."
    if evidence.model_name != "weibull":
        rejected = ", which the data reject" if evidence.choice.poor_fit else ""
        return f"The figures follow the {MODELS[evidence.model.name]}{rejected}."
    if evidence.assessment is None:
        return "The figures follow a given Weibull, with no data behind it."
    if evidence.rejected and evidence.acceleration:
        return "The data reject the model."
    if evidence.rejected:
        return "The data reject the Weibull, which is accepted on other grounds."
    if evidence.better:
        return f"The Weibull passes its test, but {a_model(evidence.better[0].name)} fits clearly better."
    if evidence.assessment.verdict == "inconclusive":
        return "A Weibull is fitted, but the data are too few to test it."
    if is_strained(evidence.assessment):
        return "The Weibull passes its overall test, though not every check is clean."
    shows = what_it_shows(weibull, words)
    return "The data give no evidence against the Weibull." + (
        f" Its shape suggests {shows.removeprefix('probably ')}." if shows else ""
    )
