"""The sentence that opens a report, and the summary that closes it."""

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.doubts import FEW_FAILURES
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.text import listed
from reportgen.wording.models import MODELS, a_model
from reportgen.wording.names import REGIMES, part_name
from reportgen.wording.numbers import as_given, number, percent, probability
from reportgen.wording.requirements import tally
from reportgen.wording.words import Words


def headline(analysis: Analysis, words: Words) -> str:
    evidence, lives, weibull = analysis.evidence, words.lives, analysis.evidence.weibull
    if evidence.only_returns:
        return "These are only the units that failed, out of more, so no reliability follows from them."
    if evidence.by_group:
        return "The groups differ, so each has its own figures, and they are not pooled."
    if evidence.one_sided:
        if evidence.failures:
            return "These data do not fix a Weibull distribution, and give only bounds."
        return "No unit has failed, so nothing can be fitted. The data give only lower bounds."
    if evidence.modes and evidence.model_name == "modes" and evidence.choice.poor_fit:
        rejected = listed([part_name(mode.labels) for mode in evidence.modes.parts if mode.analysis.evidence.rejected])
        return f"The failure modes differ in shape, and a Weibull does not fit the failures by {rejected}."
    if evidence.model_name == "modes":
        return "The failure modes differ in shape, so each has a Weibull of its own, and reliability is their product."
    if evidence.model_name != "weibull":
        follow = f"figures follow the {MODELS[evidence.model_name or '']}"
        if analysis.questions.named_model:
            return f"The {follow}, which the job chose."
        return f"A plain Weibull does not fit these {lives}. The {follow}, which does clearly better."
    shows = what_it_shows(weibull, words)
    if evidence.assessment is None:
        return f"The given Weibull model describes {shows}." if shows else "These figures follow from a given model."
    better = a_model(evidence.better[0].name) if evidence.better else None
    if evidence.rejected:
        return f"A Weibull distribution does not fit these {lives}." + (
            f" {better[0].upper()}{better[1:]} does better." if better else ""
        )
    if weibull.assumed and weibull.fit:
        return f"The figures rest on an assumed Weibull shape of {as_given(weibull.fit.shape.value)}."
    if better:
        return f"The Weibull is in doubt: {better} fits these {lives} clearly better."
    if evidence.assessment.verdict == "inconclusive":
        return "A Weibull is fitted, but the data are too few to test it."
    if evidence.failures < FEW_FAILURES:
        return "The few failures give no evidence against a Weibull" + (f", and they show {shows}." if shows else ".")
    return f"A Weibull distribution is a fair model for these {lives}" + (f", and it shows {shows}." if shows else ".")


def conclusion(analysis: Analysis, words: Words) -> str:
    """The closing summary: the verdict, the one figure most likely to be quoted, and what to do next."""
    evidence, answers, confidence = analysis.evidence, analysis.answers, analysis.questions.confidence
    fit, text = evidence.weibull.fit, headline(analysis, words)
    if answers.requirements:
        text = f"{tally([judgement.verdict for judgement in answers.requirements])} {text}"
    if evidence.only_returns:
        return text + f" An estimate needs the {words.time}s of the units that still run as well."
    if evidence.by_group:
        return text + " Quote the figures of the group that a decision is about."
    if evidence.one_sided:
        return text + f" A fit needs failures at different {words.time}s, with some units outlasting the first."
    if evidence.choice.poor_fit or evidence.choice.beaten_by:
        name = MODELS[evidence.choice.candidate.name] if evidence.choice.candidate else "Weibull"
        text += (
            f" The {name}’s figures should not carry a decision by themselves. "
            "Look for the cause in the failed parts and their records."
        )
        if evidence.better and evidence.model_name not in ("modes", evidence.better[0].name):
            text += f" If it bears this out, set the job’s model to {evidence.better[0].name}."
        return text
    if fit and evidence.model_name == "weibull":
        text += f" The shape is {number(fit.shape.value)} and the scale is {words.amount(fit.scale.value)}."
    if at := max(answers.missions or answers.warranties, key=lambda at: at.time, default=None):
        text += f" Reliability at {words.at(at.time)} is {probability(at.reliability.value)}"
        if at.reliability.lower is not None:
            level = percent((1 + confidence) / 2, 5)
            text += f", and at least {probability(at.reliability.lower)} with {level} one-sided confidence"
        text += ", if the model holds beyond the data." if at.extrapolated else "."
    if analysis.every_doubt and evidence.assessment:
        text += f" Read this with the warning{'s' if len(analysis.every_doubt) > 1 else ''} in the findings."
    return text


def what_it_shows(weibull: WeibullEstimate, words: Words) -> str | None:
    """Such as wear-out, where the shape tells."""
    return REGIMES.get(weibull.distribution.regime) if words.ageing and weibull.distribution else None
