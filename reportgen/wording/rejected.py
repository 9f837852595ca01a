"""Warnings where the model in use is rejected, so that the headline and the pages give other results than its own."""

from reportgen.analysis.analyse import Analysis
from reportgen.stats.codes import Doubt
from reportgen.wording.doubts import warning_for
from reportgen.wording.models import MODELS
from reportgen.wording.words import Words

_OF_ONE_MODELS_RESULTS = (
    *("steep-shape", "scale-beyond-data", "likelihood-bounds", "method-not-possible", "several-maxima"),
    *("negative-lives", "forecast-extrapolation", "no-replacement-age"),
)


def warning_beside_the_results(doubt: Doubt, analysis: Analysis, words: Words) -> str:
    """Return the warning for one of the analysis's doubts. It quotes no rejected model without saying so."""
    evidence, shown = analysis.evidence, analysis.stand_in
    if not evidence.choice.disowned or evidence.by_group:
        return warning_for(doubt, words)
    rejected = MODELS[evidence.model_name or ""]
    if doubt.code == "poor-fit" and shown:
        return (
            f"The data reject the {rejected}, so the report follows the {MODELS[shown.evidence.model_name or '']}. "
            "The results file has that model under `better_model`. Its other results are those of the rejected fit, "
            "and are for comparison only. With `model: best`, they all follow the better model."
        )
    if doubt.code == "poor-fit":
        return (
            f"The data reject the {rejected}, so the report gives the nonparametric estimates. The results file has "
            "those under `observed`. Its other results rest on a poor fit, and their bounds do not allow for that."
        )
    if doubt.code == "coarse-times" and not shown:
        return warning_for(Doubt.of(doubt.code, step=doubt.figures["step"]), words)
    same = [own for own in shown.every_doubt if own.code == doubt.code] if shown else []
    if len(same) == 1:
        return warning_for(same[0], words)
    message = warning_for(doubt, words)
    return f"For the rejected {rejected} only: {message}" if doubt.code in _OF_ONE_MODELS_RESULTS else message
