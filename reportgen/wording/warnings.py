"""These functions word doubts as warnings, either for the results and the terminal or for the pages."""

import re

from reportgen.analysis.tree import Analysis
from reportgen.doubts.about_the_data import effect_of_rounding
from reportgen.doubts.rule import Message
from reportgen.doubts.table import DOUBTS
from reportgen.readers.reading import READING_DOUBTS
from reportgen.stats.codes import Doubt
from reportgen.text.names import MODELS
from reportgen.text.words import Words
from reportgen.wording.models import close_maxima

LEVELS_DISAGREE = {"relation-rejected", "shapes-differ"}
"""These are the codes of the doubts that the stress levels of an accelerated test disagree."""

_QUOTED = r"(?<!\w)'[^']*'(?!\w)"
_SENTENCE = re.compile(rf"(?:{_QUOTED}|`[^`]*`|.)+?(?:\.(?=\s|$)|$)", re.DOTALL)


def without_settings(text: str) -> str:
    """Return a message from a file reader without the sentences that name a setting of the job.

    A setting is recognised by its backticks. Backticks within a user's quoted text do not count.
    """
    sentences = _SENTENCE.findall(text)
    return "".join(sentence for sentence in sentences if "`" not in re.sub(_QUOTED, "", sentence)).strip()


def warning_for(doubt: Doubt, words: Words) -> str:
    """Return the text of a doubt (a coded warning) for whoever wrote the job, with the setting that bears on it.

    `doubt.figures` holds the values that the text quotes. A `no-failures` doubt with no `reason` comes from a Weibull
    whose shape is fixed already, so the advice to assume a shape is left out.
    """
    rule = DOUBTS[doubt.code]
    message = _filled_in(rule.message, doubt, words)
    if doubt.code == "no-failures" and not doubt.figures["reason"]:  # The shape is known already.
        return message
    return f"{message} {rule.setting}".rstrip()


def warning_on_a_page(doubt: Doubt, words: Words) -> str:
    """Return the text of a doubt (a coded warning) for the reader of a report, or "" if the pages omit that doubt.

    The text names no setting of the job. A rule's `on_a_page` replaces its usual message. The messages about reading a
    file (`READING_DOUBTS`) have their advice on settings built in, so it is cut out.
    """
    rule = DOUBTS[doubt.code]
    message = _filled_in(rule.message if rule.on_a_page is None else rule.on_a_page, doubt, words)
    return without_settings(message) if doubt.code in READING_DOUBTS else message


def _filled_in(message: Message, doubt: Doubt, words: Words) -> str:
    """Return a message as text. A message that is a function is called with the words and the doubt's values."""
    return message if isinstance(message, str) else message(words, **doubt.figures)


def warning_beside_the_results(doubt: Doubt, analysis: Analysis, words: Words) -> str:
    """Return the text of one of an analysis's doubts (coded warnings), for the JSON results and the terminal.

    If the data reject the model, the text never quotes that model without saying so. It uses the version of the doubt
    from `fallback`, the analysis by a better model that the pages give instead, where there is one. Where the groups
    differ, the pooled model is not reported, and the usual text is given.
    """
    evidence = analysis.evidence
    fallback = analysis.fallback
    if not evidence.choice.is_rejected or evidence.by_group:
        return warning_for(doubt, words)
    rejected = MODELS[evidence.model_name or ""]
    if doubt.code == "poor-fit" and fallback:
        return (
            f"The data reject the {rejected}, so the report follows the {MODELS[fallback.evidence.model_name or '']}. "
            "The results file has that model under `better_model`. Its other results are those of the rejected fit, "
            "and are for comparison only. With `model: best`, they all follow the better model."
        )
    if doubt.code == "poor-fit":
        return (
            f"The data reject the {rejected}, so the report gives the nonparametric estimates. The results file has "
            "those under `observed`. Its other results are those of the rejected fit, and are for comparison only."
        )
    if doubt.code == "coarse-times" and not fallback:
        return warning_for(Doubt.of(doubt.code, step=doubt.figures["step"]), words)
    of_the_fallback = [other for other in fallback.every_doubt if other.code == doubt.code] if fallback else []
    if len(of_the_fallback) == 1:
        return warning_for(of_the_fallback[0], words)
    message = warning_for(doubt, words)
    return f"For the rejected {rejected} only: {message}" if DOUBTS[doubt.code].is_about_one_fit else message


_NEGLIGIBLE_ROUNDING = 0.02
"""Rounding gets no warning on a page if it changes the B10 life by less than this fraction, and turns no verdict."""
_SAID_IN_THE_TEXT = (
    *("no-failures", "no-finite-estimate", "given-model", "groups-differ"),
    *("no-forecast", "no-spares", "no-replacement-age", "scale-beyond-data"),
)
"""Page one's own sentences report these doubts, so they need no warning there."""


def doubts_for_the_reader(analysis: Analysis) -> list[Doubt]:
    """Return the doubts (coded warnings) for page one: those about the reported model, or that bear on a verdict.

    The reported model is a better one where the data reject the model in use. Left out are the doubts that the page's
    text covers, and those about a `pooled` fit that it does not show. An assumed shape is warned of only if the data
    contradict it, in which case its doubt has values (`figures`). If no model fits, the doubt about coarse
    times loses the estimates that came from the rejected model.
    """
    reported = analysis.reported.every_doubt
    on_verdicts = analysis.answers.doubts_on_verdicts
    further_codes = {*on_verdicts, "lower-tail"} - {doubt.code for doubt in reported}
    further = {doubt.code: doubt for doubt in analysis.every_doubt if doubt.code in further_codes}
    rejected = analysis.reported.evidence.choice.is_rejected
    needless = _needless_on_a_page(analysis) | (_harmless_records(analysis) - on_verdicts)
    return [
        Doubt.of(doubt.code, step=doubt.figures["step"]) if rejected and doubt.code == "coarse-times" else doubt
        for doubt in (*reported, *further.values())
        if not doubt.pooled and doubt.code not in needless and (doubt.figures or doubt.code != "assumed-shape")
    ]


def _needless_on_a_page(analysis: Analysis) -> set[str]:
    """Return the codes of the doubts that page one's text covers, or that concern results which it does not give."""
    rejected = analysis.evidence.choice.is_rejected
    codes = set(_SAID_IN_THE_TEXT)
    if rejected:
        codes.add("poor-fit")
    if analysis.evidence.specifics.conversion_is_rejected:
        codes |= {"poor-fit", "better-model"}
    if (candidate := analysis.reported.evidence.choice.candidate) and not close_maxima(candidate):
        codes.add("several-maxima")
    if rejected and not analysis.fallback:
        codes |= {"extrapolation", "forecast-extrapolation", "steep-shape", "likelihood-bounds"}
    return codes


def _harmless_records(analysis: Analysis) -> set[str]:
    """Return the codes of the doubts about the records that change no result by a noticeable amount.

    Ties need no warning of their own where the doubt about coarse times explains them, unless the values are ages,
    which could have been found at inspections.
    """
    coarse = next((doubt for doubt in analysis.reported.doubts if doubt.code == "coarse-times"), None)
    if coarse is None:
        return set()
    if not analysis.evidence.failures or effect_of_rounding(coarse.figures.get("b10_lives", ())) < _NEGLIGIBLE_ROUNDING:
        return {"coarse-times", "heavy-ties"}
    return set() if analysis.questions.ageing else {"heavy-ties"}
