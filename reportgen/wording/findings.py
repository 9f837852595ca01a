"""These paragraphs describe the data, the model that the results follow, and how well that model fits."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.description import Description
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.key_results import KeyResult, lead_result
from reportgen.analysis.tree import Analysis
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.text import counted, listed, those_that_apply
from reportgen.text.names import METHODS, MODELS, a_model, part_name
from reportgen.text.numbers import as_given, in_letters, number, p_equals, probability
from reportgen.text.reasons import REASONS
from reportgen.text.words import Words
from reportgen.wording.departure import (
    is_approximate,
    likely_cause,
    own_test_in_words,
    threshold_in_words,
    verdict_in_words,
)
from reportgen.wording.estimates import level_of
from reportgen.wording.key_table import nonparametric_name, nonparametric_subject
from reportgen.wording.members import short_name
from reportgen.wording.models import (
    SPACINGS,
    against_the_weibull,
    better_in_words,
    by_aic,
    has_a_loose_split,
    parameters_in_words,
)
from reportgen.wording.shape import failure_rate, what_it_shows

MOST_IN_SENTENCES = 3
"""At most this many results of one kind are given in sentences."""


@dataclass(frozen=True)
class Finding:
    """A finding is a paragraph of page one, with the topic that labels it. The topic may be empty."""

    topic: str
    text: str


def as_findings(pairs: Iterable[tuple[str, str]]) -> list[Finding]:
    """Return a finding for each topic whose text is not empty."""
    return [Finding(topic, text) for topic, text in pairs if text]


def about_the_lives(analysis: Analysis, words: Words, model: str) -> Iterator[tuple[str, str]]:
    """Yield page one's paragraph on the model, as a topic and a text. `model` describes the model in use."""
    yield "Model", " ".join(filter(None, [model, _b_life_caveat(analysis, words)]))


def about_the_fit(analysis: Analysis, words: Words, known_cause: str) -> Iterator[tuple[str, str]]:
    """Yield page one's paragraphs on how well the model fits, each as a topic and a text, which may be empty.

    `known_cause` is the study's own explanation of a poor fit, which replaces the guess from the plot unless it is "".
    There is nothing without a point estimate, or where the data reject an accelerated test's life-stress model, which
    has its own warning. `reported` follows a better model where the one in use is rejected. The model `modes` is a
    Weibull for each failure mode.
    """
    evidence, reported = analysis.evidence, analysis.reported.evidence
    if evidence.has_only_lower_bounds or evidence.specifics.conversion_is_rejected:
        return
    if analysis.modes:
        yield "Failure modes", _modes(analysis, words)
    if analysis.questions.is_about_a_constant_rate and evidence.failures < FEWEST_FAILURES:
        return  # A warning says that there are too few failures for a test.
    if evidence.assessment:
        tests = (
            threshold_in_words(reported),
            own_test_in_words(reported),
            verdict_in_words(reported, not analysis.questions.in_group),
        )
        yield "Fit", " ".join(filter(None, tests))
    if reported.model_name != "modes" and (evidence.weibull_is_rejected or evidence.better):
        heavy_ties = any(doubt.code == "heavy-ties" for doubt in analysis.doubts)
        yield "Other models", better_in_words(reported) + _next_best_model(analysis.reported, words)
        yield "Likely cause", known_cause or likely_cause(reported, words, heavy_ties)
    else:
        yield "Other models", against_the_weibull(reported)
    yield "Failure rate", failure_rate(reported, words)


def data_in_words(data: Description, words: Words, reach: str | None = None) -> str:
    """Return the sentences that count a sample's units and failures.

    `reach` replaces the sentence on the longest observed time: None keeps the usual one, and "" omits it. A complete
    sample with descriptive statistics gets the range of its times instead.
    """
    summary = data.summary
    if reach is None:
        reach = f"The {words.longest} is {words.seen(data.oldest)}."
    everyone = {1: "The only unit", 2: "Both units"}.get(data.units, f"All {data.units:,} units")
    if summary and not data.suspensions:
        span = f"between {number(summary.min, 6, trim=True)} and {words.seen(summary.max)}"
        counts, reach = (
            f"{everyone} failed, {f'at {words.at(summary.max)}' if summary.min == summary.max else span}.",
            "",
        )
    elif not data.suspensions:
        counts = f"{everyone} failed."
    elif not data.failures:
        counts = (
            f"There were no failures among the {data.units:,} units."
            if data.units > 1
            else "The only unit did not fail."
        )
    else:
        suspended = f"{data.suspensions:,} {'was' if data.suspensions == 1 else 'were'} suspended (right-censored)"
        counts = f"Of {data.units:,} units, {data.failures:,} failed and {suspended}."
        if data.retired and data.retired == data.suspensions:
            counts += " No unit is still in service."
        elif data.retired:
            counts += (
                f" Of the suspended units, {data.retired:,} {'has' if data.retired == 1 else 'have'} left service."
            )
    mode = data.sole_mode and f"The only failure mode is “{short_name(data.sole_mode)}”."
    return " ".join(filter(None, [counts, mode, _censoring(data), reach]))


def _censoring(data: Description) -> str:
    """Return the sentences on any interval censoring and left truncation."""
    sentences = {
        f"{'Some' if data.has_exact else 'The'} failures are interval-censored.": data.has_intervals,
        "The data are left-truncated (delayed entry): observation began after some service.": data.has_entry,
    }
    return those_that_apply(sentences)


def model_in_words(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> str:
    """Return the paragraph that says which model the results follow, with its parameters.

    That is the `reported` model, which is a better one where the data reject the first choice. A `candidate` is a
    distribution other than the usual Weibull, and `modes` is a Weibull for each failure mode.
    """
    evidence = analysis.reported.evidence
    if evidence.model is None:
        why = REASONS[evidence.weibull.reason] if evidence.failures and evidence.weibull.reason else "no unit failed"
        if analysis.answers.constant_rate:
            return f"No Weibull can be fitted, because {why}. So a constant failure rate cannot be tested."
        return f"No distribution can be fitted, because {why}. The bounds hold only up to the {words.longest}."
    if evidence.choice.is_rejected:
        return (
            f"{nonparametric_subject(analysis)} are nonparametric ({nonparametric_name(evidence)}) estimates, which "
            f"assume no distribution and end at the {words.longest}.{_effect_of_the_misfit(analysis, results, words)}"
        )
    if model := evidence.choice.candidate:
        why = ", as specified" if analysis.reported.questions.named_model else ""
        method = SPACINGS if model.method == "spacings" else METHODS["mle"]
        text = (
            f"The results are based on {a_model(model.name)}{why}, fitted by {method}: "
            f"{parameters_in_words(model, words)}."
        )
        return text + (" The sizes of the two subpopulations are very uncertain." if has_a_loose_split(model) else "")
    if evidence.model_name == "modes":
        return (
            "The results are based on a competing-risks model. Each failure mode has its own Weibull, and the modes "
            "are "
            "assumed to be independent."
        )
    if analysis.questions.is_about_a_constant_rate:
        return "The results are based on a constant failure rate (the exponential distribution), which is assumed."
    if evidence.model_name == "exponential":
        return (
            "The results are based on an exponential distribution (a constant failure rate), as specified. With no "
            "failures, "
            "there are only lower confidence bounds, and the distribution cannot be tested."
        )
    return _weibull_in_words(analysis, words)


def _weibull_in_words(analysis: Analysis, words: Words) -> str:
    """Return the paragraph on a two-parameter Weibull that is in use, whose shape is fitted or assumed."""
    evidence = analysis.evidence
    fit = evidence.weibull.fit
    assert fit is not None
    label = f"{level_of(analysis)} CI "
    scale = f"characteristic {words.life} α"
    if evidence.weibull.assumed:
        text = f"The results are based on a Weibull with an assumed shape β of {as_given(fit.shape.value)} (Weibayes)."
        if not evidence.has_only_lower_bounds:
            text += f" The {scale} is {words.estimate(fit.scale, label)}."
        return f"{text} The confidence bounds treat the assumed shape as exact."
    text = (
        f"The results are based on a two-parameter Weibull, fitted by {METHODS[fit.method]}. "
        f"The shape β{' (Weibull modulus)' if words.life.endswith('strength') else ''} is "
        f"{words.estimate(fit.shape, label, unit=False)}"
    )
    is_far = any(doubt.code == "scale-beyond-data" for doubt in analysis.doubts)
    if is_far or (analysis.questions.is_near_term and evidence.is_beyond(fit.scale.value)):
        return f"{text}. The {scale} lies {'far ' if is_far else ''}beyond the data, and is not a prediction."
    return f"{text}, and the {scale} is {words.estimate(fit.scale, label)}."


def _effect_of_the_misfit(analysis: Analysis, results: Sequence[KeyResult], words: Words) -> str:
    """Return the sentence that the fitted models agree with the nonparametric estimate, or "" unless they all do.

    It is about the mission that the headline quotes, and starts with a space.
    """
    mission = lead_result([result for result in results if result.kind == "mission"])
    if mission is None or mission.estimate.value is None or analysis.evidence.model_name == "modes":
        return ""
    index = analysis.questions.mission_times.index(mission.at)
    fitted = sorted(values[index] for values in analysis.answers.missions_by_model.values())
    if len(fitted) < 2 or fitted[0] < (mission.estimate.lower or 0) or fitted[-1] > (mission.estimate.upper or 1):
        return ""
    all_of_them = "both" if len(fitted) == 2 else f"all {in_letters(len(fitted))}"
    return (
        f" At {words.at(mission.at)}, {all_of_them} fitted models agree with that estimate: their "
        f"reliabilities, {probability(fitted[0])} to {probability(fitted[-1])}, lie within its confidence interval."
    )


def _b_life_caveat(analysis: Analysis, words: Words) -> str:
    """Return the sentence that explains an odd value of the B-life nearest to B10, which page one tabulates.

    That B-life may not exist, may be zero, or may lie before the first inspection. Otherwise the text is empty.
    """
    evidence = analysis.reported.evidence
    b_lives = analysis.reported.answers.b_lives
    if not (b_lives and evidence.trusted_model):
        return ""
    data = evidence.description
    chosen = min(b_lives, key=lambda b_life: abs(b_life.percent - 10))
    share = as_given(chosen.percent)
    name = f"B{share} {words.life}"
    life = chosen.life.value
    if life is None:
        return f"By this model, the percent failed never reaches {share}%, so there is no {name}."
    if life == 0 and data and 100 * data.dead_on_arrival < chosen.percent * data.units:
        return f"The {name} is zero, because by this model {share}% of units or more fail immediately."
    if life == 0:
        return f"The {name} is zero, because {share}% of units or more are dead on arrival."
    points = evidence.points if data and not data.has_exact else None
    if points and life < points.time[0] and points.failed[0] > 2 * chosen.percent / 100:
        return f"The {name} lies before the first inspection, so it depends on the model."
    return ""


def _next_best_model(reported: Analysis, words: Words) -> str:
    """Return the sentences on the next-best model: its ΔAIC, and its reliability at the first mission times.

    They show how far the answer depends on the choice among the models other than the Weibull. The text starts with a
    space. It is empty if the Weibull is in use, or if no other model comes near the one in use.
    """
    chosen, rival = reported.evidence.choice.candidate, reported.evidence.runner_up
    if rival is None or chosen is None:
        return ""
    difference = by_aic(rival, chosen)
    text = f" The next-best model is the {MODELS[rival.name]} ({difference})."
    if rival.leads(chosen):
        text = f" The {MODELS[rival.name]} fits better than the model in use ({difference})."
    elif not chosen.leads(rival):
        text = f" The {MODELS[rival.name]} fits about as well as the model in use ({difference})."
    missions = list(zip(reported.questions.mission_times, reported.answers.missions_by_model[rival.name], strict=True))
    estimates = [f"{probability(value)} at {words.at(time)}" for time, value in missions[:MOST_IN_SENTENCES]]
    return f"{text} That model gives a reliability of {listed(estimates)}." if estimates else text


def _modes(analysis: Analysis, words: Words) -> str:
    """Return the paragraph that gives each failure mode's count and Weibull shape, and whether the shapes differ."""
    described = []
    in_service = [mode.labels for mode in analysis.modes_in_service]
    for mode in analysis.modes:
        evidence = mode.evidence
        details = [counted(evidence.failures, "failure")]
        if mode.labels not in in_service:
            details.append("dead on arrival")
        elif fit := evidence.weibull.fit:
            details.append(f"β\u00a0=\u00a0{number(fit.shape.value, 3)}")
        if regime := "poor fit" if evidence.weibull_is_rejected else what_it_shows(evidence.weibull, words):
            details.append(regime)
        described.append(f"{part_name(mode.labels)} ({', '.join(details)})")
    text = f"The modes are {listed(described)}."
    test = analysis.evidence.mode_shape_test
    if test is None:
        return text + " There are too few failures to compare their shapes."
    if not test.significant:
        return text + f" Their shapes do not differ significantly ({p_equals(test.p_value)}), so they are pooled."
    return text + f" Their shapes differ significantly ({p_equals(test.p_value)})."


def model_in_brief(evidence: Evidence, words: Words, with_the_shape: bool) -> str:
    """Return one line on which model the results follow and how well it fits, for a brief or an overview.

    `evidence` must be that of the reported analysis, which follows a better model where the first choice is rejected. A
    Weibull that fails its goodness-of-fit test is still in use only in an accelerated test (`is_converted`), or where
    the job accepts it. A pass is strained if it is narrow, or if some single check fails.
    """
    weibull, choice = evidence.weibull, evidence.choice
    if evidence.by_group:
        return "The groups differ, so each has its own results, and they are not pooled."
    if weibull.assumed and weibull.fit and not choice.is_rejected:
        return f"The results assume a Weibull distribution with a shape of {as_given(weibull.fit.shape.value)}."
    if evidence.model is None:
        return "No distribution can be fitted, so the results are nonparametric confidence bounds."
    if choice.is_rejected:
        p_value = f" ({p_equals(choice.test.p_value)})" if choice.test and choice.test.rejected else ""
        return (
            f"The goodness-of-fit test rejects the {MODELS[evidence.model.name]}{p_value}, and no other model can "
            "replace it."
        )
    if evidence.model_name != "weibull":
        if choice.poor_fit:
            return (
                f"The goodness-of-fit test rejects the {MODELS[evidence.model.name]}, on which the results are based."
            )
        fits = "could not be tested" if choice.test is None or choice.test.p_value is None else "fits the data"
        return f"The results are based on {a_model(evidence.model.name)}, which {fits}."
    assert evidence.assessment is not None
    if evidence.weibull_is_rejected and evidence.specifics.is_converted:
        return "The Weibull life-stress model does not fit the data."
    if evidence.weibull_is_rejected:
        return "The Weibull does not fit the data, and is used with an engineering justification."
    if evidence.better:
        return f"The Weibull passes its goodness-of-fit test, but {a_model(evidence.better[0].name)} fits better."
    if evidence.assessment.verdict == "inconclusive":
        return "The results are based on a Weibull distribution, but there are too few failures to test its fit."
    fits = "fits the data approximately" if is_approximate(evidence.assessment) else "is consistent with the data"
    shows = what_it_shows(weibull, words) if with_the_shape else None
    shape = f", and its shape suggests {shows.removeprefix('probably ')}" if shows else ""
    return f"A Weibull distribution {fits}{shape}."
