"""The other models, as results and in words."""

import math

import numpy as np

from reportgen.analysis.results import ModelResult, Population, Unfitted
from reportgen.analysis.subject import Subject
from reportgen.analysis.words import MODELS
from reportgen.formatting import fixed, listed, percent
from reportgen.stats.comparison import RatioTest
from reportgen.stats.fit import for_new_units
from reportgen.stats.lifedata import LifeData
from reportgen.stats.models import clearly_better, fit_models
from reportgen.stats.models.base import FittedModel


def exponential_mean(lives: LifeData, fitted: list[FittedModel]) -> float | None:
    """Total time for each failure. Intervals do not give the total time, so there it is the exponential's own fit."""
    if lives.has_intervals:
        return next((model.parameters["scale"].value for model in fitted if model.name == "exponential"), None)
    exposure = float(np.vecdot(lives.count, lives.start - lives.entry))
    return exposure / lives.failures if lives.failures and exposure else None


def _better(subject: Subject, fitted: list[FittedModel]) -> list[str]:
    """Rounding alone can look like a threshold, so with coarse lives a model must lead however they were rounded."""
    for rounding in subject.coarse:
        if not clearly_better(fitted):
            break
        again = {model.name: model for model in fit_models(rounding.intervals(subject.lives), subject.confidence)[0]}
        ahead = {name for name, model in again.items() if "weibull" in again and model.leads(again["weibull"])}
        fitted = [model for model in fitted if model.name in {"weibull", *ahead}]
    return [model.name for model in clearly_better(fitted)]


def list_models(found: Population, subject: Subject, fitted: list[FittedModel], reasons: dict[str, str]) -> None:
    found.better = [] if subject.imputed else _better(subject, fitted)
    found.unfitted_models = [Unfitted(*pair) for pair in reasons.items()]
    missions, fine_times = subject.spec.mission_times, found.plots.fine_times
    for model in fitted:
        curve = for_new_units(model.curve, subject.lives)
        at_missions, contrast = (
            np.exp(-curve.hazard(np.array(times))).tolist() for times in (missions, [at.time for at in found.contrast])
        )
        found.models.append(
            ModelResult(
                model.name,
                model.loglik,
                model.aic,
                model.parameters,
                model.name in found.better,
                [{"time": time, "reliability": value} for time, value in zip(missions, at_missions, strict=True)],
                model.other_maxima,
                float(curve.life(np.array([-math.log(0.9)]))[0]),
                contrast,
                None if fine_times is None else model.curve.hazard(fine_times),
            )
        )
    weibull, exponential = found.model_named("weibull"), found.model_named("exponential")
    if weibull and exponential:
        found.exponential_test = RatioTest.of(weibull.loglik, exponential.loglik, 1)


def a_model(name: str) -> str:
    return f"{'an' if name == 'exponential' else 'a'} {MODELS[name]}"


def better_in_words(found: Population) -> str:
    weibull = found.model_named("weibull")
    better = [model for name in found.better if (model := found.model_named(name))]
    if weibull is None or not better:
        return "No other model beats the Weibull by more than chance would explain."
    names = listed([a_model(model.name) for model in better])
    leads = listed([fixed(weibull.aic - model.aic, 1) for model in better])
    text = (
        f"{names[0].upper()}{names[1:]} {'fits' if len(better) == 1 else 'fit'} clearly better, "
        f"with an AIC lower by {leads}."
    )
    return text + (" The data cannot choose between them." if len(better) > 1 else "")


def cause_in_words(found: Population, name: str) -> str:
    """What a better model says about the product."""
    model, words = found.model_named(name), found.words
    assert model is not None
    value = {key: parameter.value for key, parameter in model.parameters.items()}
    match name:
        case "weibull-3p":
            return f"a threshold: no unit fails before about {words.amount(value['threshold'], 3)}"
        case "limited-failure":
            return (
                f"a weak fraction: about {percent(value['fraction'])} of units can fail in this way, "
                "and the rest will not"
            )
        case "weibull-mixture":
            weight = model.parameters["weight_1"]
            scales = [words.amount(value[name], 3) for name in ("scale_1", "scale_2")]
            split = f"about {percent(weight.value, 2)} of units have a scale of {scales[0]}, and the rest {scales[1]}"
            if (weight.upper or 1) - (weight.lower or 0) > 0.5:
                split = "the data do not fix their shares"
            elif any(
                (p.upper or math.inf) > 100 * (p.lower or 0)
                for p in map(model.parameters.__getitem__, ("scale_1", "scale_2"))
            ):
                split = (
                    f"about {percent(weight.value, 2)} of units are in the weaker, but the data do not fix both scales"
                )
            return f"two populations, such as batches or duty cycles, or to mixed failure modes; {split}"
    return f"{words.lives} with a longer upper tail than a Weibull has, as is common in fatigue"
