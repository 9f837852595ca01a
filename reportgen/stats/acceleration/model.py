"""The life distribution at use conditions, from a life-stress model that was fitted to an accelerated test."""

from dataclasses import dataclass

from reportgen.stats.acceleration.sample import FAMILIES, AcceleratedSample, accelerated
from reportgen.stats.base import exp
from reportgen.stats.bounds.choose import choose_relation_bounds
from reportgen.stats.bounds.relation import LifeStressBounds
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.curve import Curve, Line
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.region import Region, region_of
from reportgen.stats.models.candidates import Candidate, Context
from reportgen.stats.models.life_model import FittedModel
from reportgen.stats.models.lines import mu_and_sigma, shape_and_scale
from reportgen.stats.models.weibull_fit import Fit, fit_along


@dataclass(frozen=True, eq=False)
class LifeStressModel(FittedModel):
    """The life distribution at use conditions, from a life-stress model that was fitted to an accelerated test.

    `working` is that distribution, a straight line on its probability paper, for the units that worked on arrival. Its
    confidence bounds, `limits`, allow for the errors of the life-stress coefficients. `bounds` is the method of
    confidence bounds: likelihood (ratio), fisher (matrix), or auto for the one that suits the data.
    """

    working: Line
    sample: AcceleratedSample
    limits: LifeStressBounds
    bounds: str
    """The job's `bounds` setting, with which `working` was built."""

    @classmethod
    def of(cls, name: str, sample: AcceleratedSample, bounds: str) -> "LifeStressModel":
        """Return the model with the life distribution `name`: weibull, lognormal or exponential. Raises NoFit.

        The model's sample has its times converted to use conditions by that distribution's own life-stress fit.
        """
        limits = choose_relation_bounds(sample.studies[name], bounds)
        line = Line(FAMILIES[name], limits.line.shape, limits.line.log_scale, limits)
        return cls(name, line, sample.converted_by(name), limits, bounds)

    @property
    def region(self) -> None:
        """Return None in place of the parameters' likelihood. That serves forecasts, and units on test have none."""

    @property
    def fitted_parameters(self) -> Region:
        """Return the likelihood of the parameters of the line at use conditions, for a goodness-of-fit test.

        That line is the distribution of the test times once they are converted to use conditions.
        """
        return region_of(self.limits.line)

    def as_a_fit(self, confidence: float) -> Fit:
        """Return the model as a Weibull `Fit`, whose AIC counts the coefficients too. The family must be Weibull."""
        line = self.limits.line
        size = self.limits.fit.theta.size
        errors = line.shape_se, exp(line.log_scale) * line.log_scale_se
        return fit_along(self.working, self.curve, "mle", errors, line.loglik, confidence, size)

    def for_verdict(self, variant: Sample) -> Curve:
        """Return the line at use conditions on which a requirement is judged: the fit to `variant`, with `auto` bounds.

        `variant` is the model's own sample, or another interpretation of its records, such as times rounded up.
        """
        assert isinstance(variant, AcceleratedSample)
        if variant is self.sample and self.bounds == "auto":
            return self.working
        return self.of(self.name, variant, "auto").working


@dataclass(frozen=True)
class LifeStressContext(Context):
    """The context of an accelerated test, in which every candidate model fits its own life-stress coefficients."""

    sample: AcceleratedSample

    def fit(self, name: str) -> Candidate:
        """Return the named life distribution with its own life-stress fit, as a candidate for ranking by AIC.

        Raises NoFit unless it is the Weibull, the lognormal, or `sample.by`, the distribution whose fit converted the
        sample's times to use conditions.
        """
        if name not in ("weibull", "lognormal", self.sample.by):
            raise NoFit(Reason.NOT_WITH_A_RELATION)
        return self._candidate(name)

    def exponential(self) -> Candidate:
        """Return the exponential with its own life-stress fit, whichever model converted the sample. Raises NoFit."""
        return self._candidate("exponential")

    def _candidate(self, name: str) -> Candidate:
        model = LifeStressModel.of(name, self.sample, self.bounds)
        fit = model.limits.fit
        parameters = (mu_and_sigma if name == "lognormal" else shape_and_scale)(self, fit.at_use)
        if fit.shape_is_fixed:
            del parameters["shape"]
        return Candidate(model, fit.loglik, fit.free_parameters, parameters)


def context_for(sample: Sample, confidence: float, bounds: str = "auto") -> Context:
    """Return the context in which to fit models to this sample: the sample with its settings and shared work.

    An accelerated test with fitted life-stress coefficients gets a context in which each model fits its own.
    `confidence` is two-sided. `bounds` is the method of confidence bounds: likelihood (ratio), fisher (matrix), or auto
    for the one that suits the data.
    """
    test = accelerated(sample)
    if test and test.has_fitted_acceleration:
        return LifeStressContext(test, confidence, bounds)
    return Context(sample, confidence, bounds)
