"""These sentences give each model's parameters, and what it says about a product when that model fits best."""

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Parameter
from reportgen.stats.models.candidates import CHANCE_LEAD, Candidate
from reportgen.text import capitalised, listed
from reportgen.text.names import MODELS, a_model
from reportgen.text.numbers import as_given, fixed, number, percent
from reportgen.text.words import Words

SPACINGS = "maximum product of spacings"
NONE_BETTER = "No other model fits significantly better than the two-parameter Weibull."


def parameters_in_words(candidate: Candidate, words: Words) -> str:
    """Return a model's parameter estimates as a phrase, such as "shape 2.000, scale 900.0 and threshold 50.00"."""

    def value(name: str, parameter: Parameter) -> str:
        is_a_time = name.startswith(("scale", "threshold")) or candidate.name == "normal"
        return words.amount(parameter.value) if is_a_time else number(parameter.value)

    parameters = candidate.parameters
    values = {name: value(name, parameter) for name, parameter in parameters.items()}
    if candidate.name == "weibull-mixture":
        first, second = (
            f"{percent(parameters[f'weight_{index}'].value)} of units "
            f"with β\u00a0=\u00a0{values[f'shape_{index}']} and α\u00a0=\u00a0{values[f'scale_{index}']}"
            for index in (1, 2)
        )
        return f"{first}, and {second}"
    if candidate.name == "limited-failure":
        share = percent(parameters["fraction"].value)
        return f"{share} of units defective, with β\u00a0=\u00a0{values['shape']} and α\u00a0=\u00a0{values['scale']}"
    if candidate.name == "lognormal":
        return f"μ\u00a0=\u00a0{values['mu']} and σ\u00a0=\u00a0{values['sigma']} (natural logarithms)"
    if candidate.name == "normal":
        return f"mean {values['mu']} and standard deviation {values['sigma']}"
    if candidate.name == "exponential":
        return f"mean {words.life} {values['scale']}"
    return listed([f"{name} {text}" for name, text in values.items()])


def model_in_legend(analysis: Analysis, words: Words) -> str:
    """Return the legend of a plot's curve: its model, with the parameters.

    A `candidate` is a distribution other than the usual Weibull, and `modes` is a Weibull for each failure mode. A
    Weibull with no sample is given by the job, so its parameters are not rounded. The text is empty if there is no fit.
    """
    evidence = analysis.evidence
    fit, candidate = evidence.weibull.fit, evidence.choice.candidate
    rejected = " (rejected)" if evidence.choice.poor_fit else ""
    if candidate:
        return f"{capitalised(MODELS[candidate.name])}{rejected}: {parameters_in_words(candidate, words)}"
    if evidence.model_name == "modes":
        return f"Competing-risks model{rejected}"
    if fit is None:
        return ""
    show = as_given if evidence.sample is None or evidence.weibull.assumed else number
    shape = show(fit.shape.value)
    if evidence.weibull.assumed:
        shape += " (assumed)"
    scale = words.given(fit.scale.value) if evidence.sample is None else words.amount(fit.scale.value)
    return f"Weibull{rejected}: shape β = {shape}, α = {scale}"


def about_parameters(candidate: Candidate, words: Words) -> str:
    """Return the note that follows the mention of a model's table of parameters, or "" if it needs none.

    The note warns of other maxima of the likelihood, explains a fit by maximum product of spacings, or says what the
    parameters of a normal or lognormal distribution mean.
    """
    if maxima := close_maxima(candidate):
        others = listed([fixed(loglik, 2) for loglik in maxima])
        return (
            f"The log-likelihood has other local maxima ({others}), so another split of the units fits nearly as well."
        )
    if candidate.method == "spacings":
        return (
            f"Its likelihood has no maximum, so it is fitted by {SPACINGS}. The log-likelihood shown for it is "
            "that of the two-parameter Weibull, plus the gain in the log product of spacings."
        )
    meanings = {
        "lognormal": f"They are the mean and standard deviation of the natural log of {words.life}.",
        "normal": f"They are the mean and standard deviation of {words.life}.",
    }
    return meanings.get(candidate.name, "")


def by_aic(model: Candidate, other: Candidate) -> str:
    """Return how a model's AIC compares with another's, such as "AIC lower by 4.2"."""
    return f"AIC {'lower' if model.aic < other.aic else 'higher'} by {fixed(abs(model.aic - other.aic), 1)}"


def close_maxima(candidate: Candidate) -> list[float]:
    """Return the other local maxima of a model's log-likelihood that are not clearly worse than the highest."""
    return [loglik for loglik in candidate.other_maxima if 2 * (candidate.loglik - loglik) < CHANCE_LEAD]


def better_in_words(evidence: Evidence) -> str:
    """Return the sentences that name the models which fit clearly better than the Weibull, with their leads.

    They also say if no model does, or if the goodness-of-fit test rejects the better models too.
    """
    weibull = evidence.candidate("weibull")
    better = evidence.better
    if weibull is None or not better:
        return NONE_BETTER
    names = listed([a_model(model.name) for model in better])
    leads = listed([fixed(weibull.aic - model.aic, 1) for model in better])
    fits = "fits" if len(better) == 1 else "fit"
    text = f"{capitalised(names)} {fits} clearly better than the two-parameter Weibull (AIC lower by {leads})."
    if len(better) > 1 and not (evidence.choice.candidate or evidence.choice.rejected_rivals):
        text += " The data cannot distinguish between them."
    if rivals := [f"the {MODELS[model.name]}" for model in evidence.choice.rejected_rivals]:
        text += f" However, the goodness-of-fit test also rejects {listed(rivals)}."
    return text


def against_the_weibull(evidence: Evidence) -> str:
    """Return the sentence that compares the AIC of the job's specified model with that of the Weibull.

    It is for the case where no model clearly beats the Weibull, so the two fit about equally well unless the Weibull
    `leads` by more than chance would give. The text is empty if the Weibull is in use, or was not fitted.
    """
    chosen, weibull = evidence.choice.candidate, evidence.candidate("weibull")
    if chosen is None or weibull is None:
        return ""
    how = "clearly better than" if weibull.leads(chosen) else "about as well as"
    return f"A two-parameter Weibull fits {how} the {MODELS[chosen.name]} ({by_aic(weibull, chosen)})."


def cause_in_words(better: Candidate, words: Words, in_use: bool) -> str:
    """Return the phrase that says what a better model suggests about the product.

    The phrase follows "The better fit suggests". It quotes no parameter if the model is `in_use`, because the page has
    given the parameters already.
    """
    parameters = better.parameters
    match better.name:
        case "lognormal" | "loglogistic":
            return "a longer upper tail than a Weibull distribution has"
        case "normal":
            return "a symmetric distribution"
        case "weibull-3p":
            cause = "a failure-free period" if words.ageing else f"a minimum {words.life}"
            return cause if in_use else f"{cause} of about {words.amount(parameters['threshold'].value, 3)}"
        case "limited-failure":
            cause = "a defective subpopulation"
            return cause if in_use else f"{cause} of about {percent(parameters['fraction'].value)} of units"
        case "weibull-mixture":
            cause = "two subpopulations or failure modes"
            is_quoted = not (in_use or has_a_loose_split(better))
            return (
                f"{cause}, the weaker with about {percent(parameters['weight_1'].value, 2)} of units"
                if is_quoted
                else cause
            )
    return a_model(better.name)


def _is_loose(weight: Parameter) -> bool:
    """Return whether the confidence interval of a mixture's weight spans more than half of the range from 0 to 1."""
    return (weight.upper or 1) - (weight.lower or 0) > 0.5


def has_a_loose_split(candidate: Candidate) -> bool:
    """Return whether a model is a mixture for which the data fix the shares of the two populations only loosely."""
    return "weight_1" in candidate.parameters and _is_loose(candidate.parameters["weight_1"])
