"""The candidate models that are compared with the two-parameter Weibull, and their ranking by AIC."""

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
"""These models are fitted to every sample. Any other in the catalogue is fitted only when a job names it."""

CHANCE_LEAD = 4.0
"""A ΔAIC that a wrong model seldom gets by chance. It is this project's own limit; see `benchmarks/models.py`."""


@dataclass(frozen=True)
class Context:
    """One sample with the job's settings, and the work that all the models fitted to it share.

    `confidence` is two-sided. `bounds` is the method of confidence bounds: likelihood (ratio), fisher (matrix), or auto
    for the one that suits the data. Units in service are all but those that failed at age zero (dead on arrival) or
    were suspended without running. Likelihood terms are the data as log times and weights.
    """

    sample: Sample
    confidence: float
    bounds: str = "auto"

    @cached_property
    def data(self) -> LifeData:
        """Return the life data of the units in service, with equal rows merged."""
        return self.sample.lives.in_service().merged

    @cached_property
    def terms(self) -> Terms:
        """Return the likelihood terms of every row."""
        return Terms.of(self.data)

    @property
    def binned(self) -> Terms:
        """Return the likelihood terms for searches, which are binned in a very large sample."""
        return self.terms.manageable()

    @cached_property
    def weibull(self) -> LineFit:
        """Return the two-parameter Weibull fit, from which the other searches start."""
        return LineFit(self.sample.lives, self.terms)

    def exponential(self) -> "Candidate":
        """Return the exponential, for a requirement that assumes a constant failure rate. Raises NoFit."""
        return self.fit("exponential")

    def fit(self, name: str) -> "Candidate":
        """Return the named model, fitted by the function `fit` in the catalogue's file of that name. Raises NoFit."""
        candidate: Candidate = import_module(f"reportgen.stats.models.catalogue.{name.replace('-', '_')}").fit(self)
        return candidate

    def parameter(self, centre: float, se: float, convert: Callable[[Array], Array] = np.exp) -> Parameter:
        """Return a parameter with its Fisher-matrix confidence interval and its delta-method standard error.

        `centre` and `se` are on a scale where the estimate is nearly normal, and `convert` leads back from that scale.
        The interval is convert(centre ± z × se). Raises NoFit if the estimate overflows.
        """
        reach = special.ndtri((1 + self.confidence) / 2) * se
        with np.errstate(all="ignore"):
            value, *ends, before, after = convert(centre + np.array([0, -reach, reach, -1e-6, 1e-6]))
            slope = abs(after - before) / 2e-6
        if not np.isfinite(value):
            raise NoFit(Reason.PARAMETER_TOO_FAR)
        return Parameter(float(value), finite(min(ends)), finite(max(ends)), finite(slope * se))


@dataclass(frozen=True, eq=False)
class Candidate:
    """A fitted model with what is needed to rank it.

    `size` is the number of free parameters. `chance_lead` is the ΔAIC that it needs to be called better than another
    model. `other_maxima` are the log-likelihoods of other good local maxima.
    """

    model: LifeModel
    loglik: float
    size: int
    parameters: dict[str, Parameter]
    chance_lead: float = CHANCE_LEAD
    other_maxima: tuple[float, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    """The warnings that a reader must be given if this is the model in use."""
    method: str = "mle"
    """The estimator, `mle` or `spacings`. With `spacings`, `loglik` is the Weibull's log-likelihood plus this model's
    lead over the Weibull in the log product of spacings.
    """

    @property
    def name(self) -> str:
        """Return the model's name, as a job writes it."""
        return self.model.name

    @property
    def aic(self) -> float:
        """Return Akaike's information criterion, 2k − 2 ln L for k parameters. Lower is better."""
        return 2 * self.size - 2 * self.loglik

    def leads(self, other: "Candidate") -> bool:
        """Return whether this model's AIC is lower than the other's by more than this model's `chance_lead`."""
        return other.aic - self.aic > self.chance_lead


def fit_models(context: Context, names: Iterable[str] = RANKED) -> tuple[list[Candidate], dict[str, Reason]]:
    """Return the models that have a fit, lowest AIC first, and the reason for each that has none.

    `context` holds the sample and the settings. `names` are the models to fit, by default those that are compared for
    every sample.
    """
    fitted, reasons = [], {}
    for name in names:
        try:
            fitted.append(context.fit(name))
        except NoFit as error:
            reasons[name] = error.reason
    return sorted(fitted, key=lambda candidate: candidate.aic), reasons


def clearly_better(fitted: Sequence[Candidate]) -> list[Candidate]:
    """Return the models that clearly beat the Weibull on AIC and are not clearly beaten in turn, simplest first.

    One model clearly beats another if its AIC is lower by more than its `chance_lead`, a margin that chance seldom
    gives. The simplest has the fewest parameters. The list is empty if the two-parameter Weibull is not in `fitted`.
    """
    weibull = next((model for model in fitted if model.name == "weibull"), None)
    ahead = [model for model in fitted if weibull and model.leads(weibull)]
    unbeaten = [model for model in ahead if not any(other.leads(model) for other in ahead)]
    return sorted(unbeaten, key=lambda model: (model.size, model.aic))
