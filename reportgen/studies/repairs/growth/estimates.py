"""What a reliability growth test shows, beyond the estimates of any repair log."""

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.results.declared import repairs as declared
from reportgen.results.declared.estimates import Estimate as DeclaredEstimate
from reportgen.results.writing.estimates import estimate
from reportgen.stats.base import Array, Estimate
from reportgen.stats.repairs.growth import time_to_be_sure, time_to_reach
from reportgen.studies.repairs.estimates import Repairs, repairs_of

_MOST_POINTS = 150
_FARTHEST_DRAWN = 10


@dataclass(frozen=True)
class Target:
    """A required `mtbf`, with the total test time by which it is reached: as estimated, and with this `confidence`."""

    mtbf: float
    confidence: float
    time: float | None
    sure_time: float | None


@dataclass(frozen=True)
class Growth:
    """The growth rate, which is 1 − β, what its confidence interval shows, and the time to each target."""

    test_time: float
    rate: Estimate | None
    verdict: str
    targets: list[Target]

    @classmethod
    def of(cls, analysis: Analysis) -> "Growth":
        """Return the growth that the analysis of one system, or of prototypes on one clock, shows."""
        repairs = repairs_of(analysis)
        test_time = float(repairs.function.histories.end[0])
        if repairs.power_law is None:
            return cls(test_time, None, "none-shown", [])
        shape = repairs.power_law.shape
        rate = Estimate(*(None if each is None else 1 - each for each in (shape.value, shape.upper, shape.lower)))
        verdict = "improving" if (rate.lower or 0) > 0 else "worsening" if (rate.upper or 0) < 0 else "none-shown"
        return cls(test_time, rate, verdict, _targets(repairs, analysis.questions))


def _targets(repairs: Repairs, questions: Questions) -> list[Target]:
    """Return the time to each requirement that is in the unit of the data."""
    assert repairs.law is not None
    return [
        Target(
            requirement.target,
            questions.confidence_of(requirement),
            time_to_reach(repairs.law, requirement.target),
            time_to_be_sure(repairs.law, requirement.target, questions.level_of(requirement)),
        )
        for requirement in questions.requirements
        if not requirement.unit
    ]


def growth_results(analysis: Analysis, prototypes: int) -> declared.Growth:
    """Return the results of a growth test that are not those of any repair log."""
    growth, repairs = Growth.of(analysis), repairs_of(analysis)
    histories, test = repairs.function.histories, repairs.fit_test
    return declared.Growth(
        test_time=growth.test_time,
        prototypes=prototypes,
        stopped="at-failure" if histories.ends_observation.any() else "at-time",
        grouped=histories.since is not None,
        growth_rate=estimate(DeclaredEstimate, growth.rate),
        verdict=growth.verdict,
        fit_test=declared.GrowthFit(test.name, test.statistic, test.p_value) if test else None,
        targets=[declared.GrowthTarget(target.mtbf, target.time, target.sure_time) for target in growth.targets],
    )


@dataclass(frozen=True, eq=False)
class GrowthPlot:
    """The observed cumulative MTBF at each `time`, and the fitted MTBFs at the `law_time`s.

    Those are the first failure's time, the end of the test, and the furthest time to which the growth is projected.
    """

    time: Array
    observed: Array
    law_time: Array
    cumulative: Array
    instantaneous: Array
    targets: list[float]


def plot_growth(analysis: Analysis) -> GrowthPlot | None:
    """Return the data for the plot of the MTBF against test time, or None if the model was not fitted from new."""
    repairs, growth = repairs_of(analysis), Growth.of(analysis)
    histories, law = repairs.function.histories, repairs.law
    if law is None or histories.entry.any():
        return None
    drawn = np.flatnonzero(histories.age > 0)
    drawn = drawn[np.unique(np.geomspace(1, drawn.size, _MOST_POINTS).round().astype(int) - 1)]
    time = histories.age[drawn]
    furthest = max((target.time or 0 for target in growth.targets), default=0)
    end = growth.test_time
    law_time = np.array([time[0], end, np.clip(furthest, end, _FARTHEST_DRAWN * end)])
    observed = time / np.cumsum(histories.count)[drawn]
    targets = sorted({target.mtbf for target in growth.targets})
    return GrowthPlot(time, observed, law_time, law_time / law.mean(law_time), law.mtbf_at(law_time), targets)
