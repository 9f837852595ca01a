"""Competing failure modes: each is analysed as a sample of its own, with the other modes' failures as suspensions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from reportgen.analysis.choice import Choice
from reportgen.analysis.inheritance import with_input_doubts
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.stats.assessment.any_model import ModelTest
from reportgen.stats.base import CERTAIN_FAILURE
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.comparison import RatioTest, common_shape
from reportgen.stats.curve import Curve
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.models.modes import CompetingModes, fit_in_series


@dataclass(frozen=True)
class Modes:
    """A sample's failure modes, each with its analysis, and the test of one shape for them all."""

    analyses: tuple[Analysis, ...]
    shape_test: RatioTest | None
    sample: Sample
    competing: CompetingModes
    """The modes of the life data as recorded. Their joint fit serves only if the times are not rounded."""

    def inheriting(self, doubts: Sequence[Doubt]) -> tuple[Analysis, ...]:
        """Return the modes' analyses, each with its data set's `doubts` (coded warnings) added to its own.

        A failure mode decides no requirement, so its answers stay as they are.
        """
        return tuple(replace(mode, doubts=with_input_doubts(doubts, mode.doubts)) for mode in self.analyses)

    def in_series(self, bounds: str) -> Choice | None:
        """Return the competing-risks model, the product of the modes' Weibull reliabilities, as the model in use.

        The result is None unless the modes differ significantly in shape and all can be fitted. A mode whose units were
        all dead on arrival is not `in_service`, and is left out. `bounds` is the job's method for confidence bounds.
        The model fits poorly if any mode's Weibull fails its goodness-of-fit test. The fit can take a long search.
        """
        in_service = [mode.evidence for mode in compress(self.analyses, self.competing.in_service)]
        curves = [mode.model.working for mode in in_service if mode.model]
        if self.shape_test is None or not self.shape_test.significant or len(curves) < len(in_service):
            return None
        try:
            model = self._fit(bounds, curves)
        except NoFit:
            return None
        tests = tuple(mode.assessment for mode in in_service if mode.assessment)
        return Choice(
            model,
            tests,
            poor_fit=any(test.rejected for test in tests),
            wears_out=any(mode.weibull.wears_out for mode in in_service),
            test=ModelTest.of_all([ModelTest.of(test) for test in tests]),
        )

    def _fit(self, bounds: str, curves: Sequence[Curve]) -> LifeModel:
        """Return the series model over the modes, reusing their fitted `curves` where possible. It may raise NoFit."""
        if self.sample.rounding:
            return fit_in_series(self.sample, bounds)
        can_reuse_the_curves = bounds == "auto" and self.analyses[0].questions.method == "mle"
        return self.competing.in_series(self.sample, bounds, curves if can_reuse_the_curves else ())


def split_modes(sample: Sample, questions: Questions, analyse: Callable[[Sample, Questions], Analysis]) -> Modes | None:
    """Return the analysis of each failure mode of a sample, with the test of a common shape.

    The result is None if the sample has no modes, or if its times were converted by a fitted life-stress model.

    `analyse` is called on each mode, with the other modes' failures as suspensions. If any of those is
    interval-censored, its suspension time is an estimate, and the mode's sample is marked as `imputed`.
    """
    competing = CompetingModes(sample.recorded)
    if not competing.modes or sample.has_fitted_acceleration:
        return None
    rounding = sample.rounding and replace(sample.rounding, suspensions=bool(sample.rounding.suspensions))
    samples = [
        Sample(lives, rounding, imputed=sample.recorded.take(~mode.rows).has_intervals)
        for mode, lives in zip(competing.modes, competing.each_alone(), strict=True)
    ]
    shape_test = common_shape([alone.lives for alone in samples])
    differ = shape_test is not None and shape_test.significant
    analyses = tuple(
        replace(analyse(alone, questions.for_mode(differ, alone.recorded.failures)), labels=mode.labels)
        for mode, alone in zip(competing.modes, samples, strict=True)
    )
    return Modes(analyses, shape_test, sample, competing)


def shares_of_the_modes(analysis: Analysis, time: float) -> list[tuple[Analysis, float]]:
    """Return each failure mode with its fraction of the failures in service up to this age, the greatest first.

    Mode k causes ∫ R dH_k of the failures, where H_k is its cumulative hazard and R = exp(−Σ H_k). The list is empty
    unless there are at least two modes that occur in service, each has a Weibull, and the model in use is not
    rejected.
    """
    modes = analysis.modes_in_service
    curves = [mode.evidence.model.working for mode in modes if mode.evidence.model]
    if not len(curves) == len(modes) > 1 or analysis.evidence.choice.is_rejected:
        return []
    ages = np.append(0, time * np.geomspace(1e-9, 1, 2000))
    hazards = np.minimum([curve.hazard(ages) for curve in curves], CERTAIN_FAILURE)
    total = hazards.sum(axis=0)
    failing = np.exp(-total[:-1]) * -np.expm1(-np.diff(total))
    by_mode = (np.diff(hazards) / np.maximum(np.diff(total), 1e-300)) @ failing
    if not by_mode.sum() > 0:
        return []
    return sorted(zip(modes, (by_mode / by_mode.sum()).tolist(), strict=True), key=lambda pair: -pair[1])
