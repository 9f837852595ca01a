"""The models: their names, their parameters, and what it says about a product when one of them fits best."""

import math

from reportgen.analysis.evidence import Evidence
from reportgen.stats.base import Parameter
from reportgen.stats.models.candidates import Candidate
from reportgen.text import listed
from reportgen.wording.numbers import fixed, number, percent
from reportgen.wording.words import Words

MODELS = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "loglogistic": "loglogistic",
    "weibull-3p": "three-parameter Weibull",
    "weibull-mixture": "Weibull mixture",
    "limited-failure": "limited-failure model",
    "normal": "normal distribution",
    "modes": "combined modes",
}


SPACINGS = "maximum product of spacings"
NONE_BETTER = "No other model beats the Weibull by more than chance would explain."


def a_model(name: str) -> str:
    return f"{'an' if name == 'exponential' else 'a'} {MODELS[name]}"


def parameters_in_words(candidate: Candidate, words: Words) -> str:
    def value(name: str, parameter: Parameter) -> str:
        is_a_time = name.startswith(("scale", "threshold")) or candidate.name == "normal"
        return words.amount(parameter.value) if is_a_time else number(parameter.value)

    return listed([f"{name.replace('_', ' ')} {value(name, part)}" for name, part in candidate.parameters.items()])


def about_parameters(candidate: Candidate, words: Words) -> str:
    """It follows the mention of their table."""
    if candidate.other_maxima:
        others = listed([fixed(loglik, 2) for loglik in candidate.other_maxima])
        return f"Its likelihood has other good maxima, at {others}, so another split of the units is nearly as likely."
    if candidate.method == "spacings":
        return (
            f"Its likelihood has no maximum, so it is fitted by {SPACINGS}. The log-likelihood shown for it is the "
            "Weibull’s, plus its lead over the Weibull by that measure."
        )
    meanings = {
        "lognormal": f"They are the mean and standard deviation of the natural log of {words.life}.",
        "normal": f"They are the mean and standard deviation of {words.life}.",
    }
    return meanings.get(candidate.name, "")


def better_in_words(evidence: Evidence) -> str:
    weibull, better = evidence.candidate("weibull"), evidence.better
    if weibull is None or not better:
        return NONE_BETTER
    names = listed([a_model(model.name) for model in better])
    leads = listed([fixed(weibull.aic - model.aic, 1) for model in better])
    text = (
        f"{names[0].upper()}{names[1:]} {'fits' if len(better) == 1 else 'fit'} clearly better, "
        f"with an AIC lower by {leads}."
    )
    return text + (" The data cannot choose between them." if len(better) > 1 else "")


def cause_in_words(better: Candidate, words: Words) -> str:
    """What a better model says about the product. It follows "The evidence points to"."""
    parameters = better.parameters
    match better.name:
        case "lognormal" | "loglogistic":
            return f"{words.lives} with a longer upper tail than a Weibull has, as is common in fatigue"
        case "normal":
            return f"{words.lives} that spread evenly to either side of their mean"
        case "weibull-3p":
            threshold = words.amount(parameters["threshold"].value, 3)
            return f"a threshold, or failure-free period: no unit fails before about {threshold}"
        case "limited-failure":
            return (
                f"a weak fraction: about {percent(parameters['fraction'].value)} of units can fail in this way, "
                "and the rest will not"
            )
        case "weibull-mixture":
            split = _two_populations(parameters, words)
            return f"two populations, such as batches or duty cycles, or to mixed failure modes; {split}"
    return f"{words.lives} that follow {a_model(better.name)}"


def _two_populations(parameters: dict[str, Parameter], words: Words) -> str:
    weight, scales = parameters["weight_1"], (parameters["scale_1"], parameters["scale_2"])
    if (weight.upper or 1) - (weight.lower or 0) > 0.5:
        return "the data do not fix their shares"
    share = f"about {percent(weight.value, 2)} of units"
    if any((scale.upper or math.inf) > 100 * (scale.lower or 0) for scale in scales):
        return f"{share} are in the weaker, but the data do not fix both scales"
    first, second = (words.amount(scale.value, 3) for scale in scales)
    return f"{share} have a scale of {first}, and the rest {second}"
