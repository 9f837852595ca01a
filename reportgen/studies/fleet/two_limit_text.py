"""This module writes page one for a fleet whose warranty also ends at a limit on usage."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.key_results import KeyResult
from reportgen.job.warranty import Usage
from reportgen.readers.columns.dates import DAYS_IN
from reportgen.stats.warranty.life import TwoLimitModel
from reportgen.studies.fleet.text import FleetNarrator
from reportgen.studies.fleet.two_limits import model_of
from reportgen.text import those_that_apply
from reportgen.text.numbers import MISSING, as_given, number, number_and_interval, p_equals, percent
from reportgen.text.words import between
from reportgen.wording.estimates import level_of


@dataclass(frozen=True)
class TwoLimitNarrator(FleetNarrator):
    """The writer of page one where every result comes from the model of claims under two limits."""

    usage: Usage

    @property
    def _model(self) -> TwoLimitModel:
        return model_of(self.analysis.evidence)

    def alerts(self) -> list[str]:
        """Return the sentence that sets the failures against the claims, and that on the main cause."""
        limit = f"{as_given(self._model.fitted.rates.limit)} {self.usage.unit}"
        claimed = percent(self._model.claimed(self.analysis.questions.warranty), 2)
        scope = (
            f"Reliability includes the failures beyond {limit}. By the end of their warranty, an estimated {claimed} "
            "of units will have made a claim."
        )
        return [scope, *super().alerts()]

    def key_results(self) -> list[KeyResult]:
        """Return the results, with the warranty's length as a mission, since not every failure by then is covered."""
        results = (replace(each, kind="mission") if each.kind == "warranty" else each for each in super().key_results())
        return list({(result.kind, result.at): result for result in results}.values())

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield the paragraphs on the usage rates and on the model."""
        yield "Usage", self._usage()
        yield "Model", self.model()

    def _usage(self) -> str:
        """Return the paragraph on the fleet's usage rates, and on how much of the result lies beyond the limit."""
        model, questions = self._model, self.analysis.questions
        median = model.median_usage(DAYS_IN["years"], questions.confidence)
        value, lower, upper = number_and_interval(median, 3)
        basis = between(lower, upper, f"{level_of(self.analysis)} CI ") or ", as specified"
        failed = -np.expm1(-model.curve.hazard(np.array([questions.warranty]))[0])
        beyond = percent(max(1 - model.claimed(questions.warranty) / failed, 0), 2)
        otherwise = ""
        if not (self.analysis.alternative or self.usage.driven_by):
            otherwise = f"The claims then fit only if {model.driven_by} drives the failures. "
        if self.analysis.alternative and median.lower:
            other = model_of(self.analysis.alternative.evidence)
            its_median = number(other.median_usage(DAYS_IN["years"], questions.confidence).value, 3)
            otherwise = f"If {other.driven_by} drives the failures, the median is {its_median}. "
        return (
            f"The median usage is {value} {self.usage.unit} a year{basis}, and the rates are lognormal with σ = "
            f"{number(model.sigma(questions.confidence).value, 2)}. {otherwise}An estimated {beyond} of the failures "
            f"by {self.words.at(questions.warranty)} lie beyond the limit, where no claim can show them."
        )

    def model(self) -> str:
        """Return the paragraph on the life distribution and its goodness of fit."""
        model = self._model
        test, shape = model.fitted.test, model.shape(self.analysis.questions.confidence)
        scale = "age" if model.driven_by == "age" else f"usage ({self.usage.unit})"
        hazard = model.fitted.hazard
        curvature = p_equals(test.p_value) if test else ""
        interval = shape and self.words.estimate(shape, f"{level_of(self.analysis)} CI ", unit=False)
        sentences = {
            f"The results are based on a {'piecewise ' if hazard.knots else ''}Weibull in {scale}.": True,
            "The units that the warnings name have their own rate.": hazard.strata > 1,
            "The causes that come later have their own Weibull.": hazard.has_later_causes,
            f"The shape β{' of the other units' if hazard.has_own_modes else ''} is {interval}.": shape,
            f"The shape changes twice, because a single shape does not fit ({curvature}).": hazard.knots,
            f"The model passes a test for curvature ({curvature}).": test and not hazard.knots,
            "The fit cannot be tested.": not test,
        }
        return those_that_apply(sentences)

    def in_brief(self) -> str:
        """Return the same paragraph, because a brief has no later section on the model."""
        return self.model()

    def row(self) -> tuple[str, str, str, str]:
        """Return this fleet's cells in an overview, with the shape of its Weibull."""
        shape = self._model.shape(self.analysis.questions.confidence)
        return *super().row()[:3], number(shape.value, 3) if shape else MISSING
