"""The candidate models that are fitted to a sample, the Weibull among them, and which of them beat the Weibull."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from reportgen.analysis.questions import Questions
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.codes import Reason
from reportgen.stats.comparison import RatioTest
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import RANKED, SEARCHED, Candidate, Context, clearly_better, fit_models


@dataclass(frozen=True)
class Ranking:
    """The candidate models of one sample.

    `fitted` has the lowest AIC first. `better` has the models that clearly beat the Weibull, the simplest first.
    `unfitted` gives the reason why each of the other models has no fit.
    """

    context: Context
    fitted: tuple[Candidate, ...]
    unfitted: Mapping[str, Reason]
    better: tuple[Candidate, ...]

    def named(self, name: str | None) -> Candidate | None:
        """Return the fitted candidate of this name, or None if it was not fitted."""
        return next((candidate for candidate in self.fitted if candidate.name == name), None)

    @property
    def exponential_test(self) -> RatioTest | None:
        """Return the likelihood-ratio test of a constant failure rate against the Weibull, if both were fitted."""
        weibull = self.named("weibull")
        exponential = self.named("exponential")
        return RatioTest.of(weibull.loglik, exponential.loglik, 1) if weibull and exponential else None

    @property
    def exponential_mean(self) -> float | None:
        """Return the mean life at a constant failure rate: the total time at risk divided by the failures.

        Interval-censored or converted data do not give the total time, so there the exponential's fit is used. The
        result is None if there is no estimate.
        """
        lives = self.context.sample.lives
        exponential = self.named("exponential")
        if lives.has_intervals or self.context.sample.has_fitted_acceleration:
            return exponential.parameters["scale"].value if exponential else None
        exposure = lives.time_at_risk
        return exposure / lives.failures if lives.failures and exposure else None


def rank_models(
    context: Context, questions: Questions, assessment: Assessment, context_of: Callable[[Sample, float], Context]
) -> Ranking:
    """Fit the candidate models, and return them with those whose AIC clearly beats the Weibull's.

    `assessment` is the Weibull's goodness-of-fit test. `context_of` makes the context in which a rounded variant of the
    sample is fitted. A failure mode within a group or a fleet (`brief`) skips the models that need a numerical search,
    unless the Weibull is rejected. No model counts as better if some suspension times are only estimates (`imputed`),
    because those times are no evidence.
    """
    skipped = SEARCHED if questions.brief and not assessment.rejected else ()
    names = [name for name in dict.fromkeys([*RANKED, questions.named_model]) if name and name not in skipped]
    fitted, unfitted = fit_models(context, names)
    better = () if context.sample.imputed else tuple(_better(context, fitted, context_of))
    return Ranking(context, tuple(fitted), unfitted | dict.fromkeys(skipped, Reason.NOT_SEARCHED), better)


def _better(
    context: Context, fitted: list[Candidate], context_of: Callable[[Sample, float], Context]
) -> list[Candidate]:
    """Return the fitted models that clearly beat the Weibull, the simplest first.

    Rounding alone can look like a threshold. So with coarse times, a model must lead under every way of rounding.
    """
    for variant in context.sample.variants:
        if not clearly_better(fitted):
            break
        refitted, _ = fit_models(context_of(variant, context.confidence), [model.name for model in fitted])
        again = {model.name: model for model in refitted}
        ahead = {name for name, model in again.items() if "weibull" in again and model.leads(again["weibull"])}
        fitted = [model for model in fitted if model.name in {"weibull", *ahead}]
    return clearly_better(fitted)
