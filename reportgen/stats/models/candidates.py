"""The models that are set beside the Weibull, and their ranking."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Parameter, finite
from reportgen.stats.codes import Doubt, NoFit, Reason
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.models.life_model import LifeModel

SEARCHED = ("weibull-3p", "weibull-mixture", "limited-failure")
RANKED = ("weibull", "exponential", "lognormal", "loglogistic", *SEARCHED)
"""These are fitted to every sample. Any other in the catalogue is fitted when a job names it."""

CHANCE_LEAD = 4.0
"""A lead in AIC that a wrong model seldom gets by chance; docs/validation.md has the rates."""


@dataclass(frozen=True)
class Context:
    """What the models that are fitted to one sample share."""

    sample: Sample
    confidence: float
    bounds: str = "auto"

    @cached_property
    def data(self) -> LifeData:
        return self.sample.lives.in_service().merged

    @cached_property
    def terms(self) -> Terms:
        return Terms.of(self.data)

    @property
    def binned(self) -> Terms:
        return self.terms.manageable()

    @cached_property
    def weibull(self) -> LineFit:
        return LineFit(self.sample.lives, self.terms)

    def fit(self, name: str) -> "Candidate":
        """By the function `fit` in the catalogue's file of that name. Raises NoFit."""
        candidate: Candidate = import_module(f"reportgen.stats.models.catalogue.{name.replace('-', '_')}").fit(self)
        return candidate

    def parameter(self, centre: float, se: float, convert: Callable[[Array], Array] = np.exp) -> Parameter:
        """From an estimate on the scale where it is roughly normal, and the function that leads back from there."""
        reach = special.ndtri((1 + self.confidence) / 2) * se
        with np.errstate(all="ignore"):
            value, *ends, before, after = convert(centre + np.array([0, -reach, reach, -1e-6, 1e-6]))
            slope = abs(after - before) / 2e-6
        if not np.isfinite(value):
            raise NoFit(Reason.PARAMETER_TOO_FAR)
        return Parameter(float(value), finite(min(ends)), finite(max(ends)), finite(slope * se))


@dataclass(frozen=True, eq=False)
class Candidate:
    """`size` is the number of free parameters. `other_maxima` are the log-likelihoods of other good solutions."""

    model: LifeModel
    loglik: float
    size: int
    parameters: dict[str, Parameter]
    chance_lead: float = CHANCE_LEAD
    other_maxima: tuple[float, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    """What a reader must be told where this is the model in use."""
    method: str = "mle"
    """Or `spacings`. Then `loglik` is the Weibull's, plus this model's lead over it in the product of spacings."""

    @property
    def name(self) -> str:
        return self.model.name

    @property
    def aic(self) -> float:
        return 2 * self.size - 2 * self.loglik

    def leads(self, other: "Candidate") -> bool:
        return other.aic - self.aic > self.chance_lead


def fit_models(context: Context, names: Iterable[str] = RANKED) -> tuple[list[Candidate], dict[str, Reason]]:
    """The models that converged, lowest AIC first, and the reason for each that did not."""
    fitted, reasons = [], {}
    for name in names:
        try:
            fitted.append(context.fit(name))
        except NoFit as error:
            reasons[name] = error.reason
    return sorted(fitted, key=lambda candidate: candidate.aic), reasons


def clearly_better(fitted: Sequence[Candidate]) -> list[Candidate]:
    """The models whose lead over the Weibull is more than chance gives, and that no other clearly leads in turn.

    The simplest comes first.
    """
    weibull = next((model for model in fitted if model.name == "weibull"), None)
    ahead = [model for model in fitted if weibull and model.leads(weibull)]
    unbeaten = [model for model in ahead if not any(other.leads(model) for other in ahead)]
    return sorted(unbeaten, key=lambda model: (model.size, model.aic))
