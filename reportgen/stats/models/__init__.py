"""The models that are set beside the Weibull. A new one is a file here, and a line in `MODELS`."""

from collections.abc import Callable

from reportgen.stats.base import FitError
from reportgen.stats.lifedata import LifeData
from reportgen.stats.models import limited, lines, mixture, threshold
from reportgen.stats.models.base import Context, FittedModel

MODELS: dict[str, Callable[[Context], FittedModel]] = {
    "weibull": lines.weibull,
    "exponential": lines.exponential,
    "lognormal": lines.lognormal,
    "loglogistic": lines.loglogistic,
    "weibull-3p": threshold.fit,
    "weibull-mixture": mixture.fit,
    "limited-failure": limited.fit,
}


def fit_models(data: LifeData, confidence: float) -> tuple[list[FittedModel], dict[str, str]]:
    """The models that converged, lowest AIC first, and the reason for each that did not."""
    context, fitted, reasons = Context(data.in_service().merged, confidence), [], {}
    for name, fit in MODELS.items():
        try:
            fitted.append(fit(context))
        except FitError as error:
            reasons[name] = str(error)
    return sorted(fitted, key=lambda model: model.aic), reasons


def clearly_better(fitted: list[FittedModel]) -> list[FittedModel]:
    """The models whose lead over the Weibull is more than chance gives, and that no other clearly leads in turn.

    The simplest comes first.
    """
    weibull = next((model for model in fitted if model.name == "weibull"), None)
    ahead = [model for model in fitted if weibull and model.leads(weibull)]
    unbeaten = [model for model in ahead if not any(other.leads(model) for other in ahead)]
    return sorted(unbeaten, key=lambda model: (model.size, model.aic))
