"""The goodness-of-fit test of the model in use, from the tests that bear on it."""

from dataclasses import dataclass

from reportgen.stats.acceleration.sample import accelerated
from reportgen.stats.assessment.any_model import ModelTest, assess_model
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.life_model import LifeModel


@dataclass(frozen=True)
class GoodnessOfFit:
    """The `test` of a whole model, and whether its distribution is to blame and not only its life-stress model."""

    test: ModelTest
    distribution_is_rejected: bool


def goodness_of_fit(model: LifeModel, sample: Sample, also: Assessment | None = None) -> GoodnessOfFit:
    """Test a model that the seven properties do not test.

    A Weibull of fixed shape must `also` pass their assessment, which leaves the shape free. With several stress
    levels, the test shares its false alarms with the checks of the life-stress model, as the Weibull's does.
    """
    converted = accelerated(sample)
    converted = converted and converted.for_model(model.name)
    test = assess_model(model, converted or sample)
    if test.p_value is not None and converted and len(converted.levels) > 1:
        p_values = converted.checks.together(test.p_value)
        whole = ModelTest.at(min(p_values.values()), test.simulations)
        return GoodnessOfFit(whole, p_values["properties"] < SIGNIFICANCE)
    if test.p_value is not None and also and also.p_value is not None:
        test = ModelTest.of_all([test, ModelTest.of(also)])
    return GoodnessOfFit(test, test.rejected)
