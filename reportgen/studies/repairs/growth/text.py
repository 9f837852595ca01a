"""This module writes page one for a reliability growth test."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.doubts import FARTHEST
from reportgen.stats.base import Estimate
from reportgen.studies.repairs.estimates import repairs_of
from reportgen.studies.repairs.growth.estimates import Growth, Target
from reportgen.studies.repairs.text import RepairNarrator
from reportgen.studies.repairs.trend_text import instantaneous_mtbf
from reportgen.text import counted
from reportgen.text.names import TESTS
from reportgen.text.numbers import fixed, p_equals, percent
from reportgen.text.words import between
from reportgen.wording.estimates import level_of

_VERDICTS = {
    "improving": "The test shows reliability growth",
    "worsening": "The test shows deterioration, and not growth",
    "none-shown": "The test does not show significant reliability growth",
}


@dataclass(frozen=True)
class GrowthNarrator(RepairNarrator):
    """The writer of page one for a growth test, in which the times of so many `prototypes` are added up."""

    prototypes: int = 1

    @cached_property
    def growth(self) -> Growth:
        """Return the growth rate, and the time to each target."""
        return Growth.of(self.analysis)

    def findings(self) -> Iterator[str]:
        """Yield the sentences on the growth, the instantaneous MTBF, and the time to the first target not yet met."""
        analysis, growth = self.analysis, self.growth
        if growth.rate is None:
            yield "There are too few failures to estimate the reliability growth."
        else:
            value, lower, upper = (fixed(each, 2) for each in (growth.rate.value, growth.rate.lower, growth.rate.upper))
            interval = between(lower, upper, f"{level_of(analysis)} confidence interval ")
            yield f"{_VERDICTS[growth.verdict]}: the growth rate is {value}{interval}."
        if not self.judgements:
            yield instantaneous_mtbf(analysis, self.words)
        if repairs_of(analysis).fits_poorly:
            yield "The Crow-AMSAA model does not fit the failures, so these estimates are only a rough guide."
        elif target := self._target_to_reach():
            yield self._time_to(target)

    def _target_to_reach(self) -> Target | None:
        """Return the lowest target that the estimate of the MTBF has not reached, or None."""
        short = (target for target in self.growth.targets if target.time != self.growth.test_time)
        return min(short, key=lambda target: target.mtbf, default=None)

    def _time_to(self, target: Target) -> str:
        words, so_far = self.words, self.growth.test_time
        mtbf = words.amount(target.mtbf) if target.mtbf % 1 else words.given(target.mtbf)
        if target.time is None:
            return f"At this rate, no practical amount of testing brings the MTBF to {mtbf}."
        text = (
            f"If growth goes on at this rate, the MTBF reaches {mtbf} at a test time of about "
            f"{words.amount(target.time, 3)}, which is {words.amount(target.time - so_far, 3)} more."
        )
        if target.sure_time is None:
            return f"{text} That is only a rough guide, because the data also allow growth too slow ever to reach it."
        text += f" With {percent(target.confidence, 4)} confidence, it does so by {words.amount(target.sure_time, 2)}."
        return f"{text} These times are long extrapolations." if target.time > FARTHEST * so_far else text

    def own_estimates(self) -> list[tuple[str, Estimate]]:
        """Return the growth rate and the shape, for the table of results."""
        fit, rate = repairs_of(self.analysis).power_law, self.growth.rate
        return [("Growth rate, 1 − β", rate), ("Shape β", fit.shape)] if fit and rate else []

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph that counts the failures, and says how the test was recorded and how it ended."""
        histories = repairs_of(self.analysis).function.histories
        failures = counted(histories.events, "failure") if histories.events else "no failures"
        text = f"The test had {failures} in {self.words.seen(histories.exposure)}"
        text += f", added up over {self.prototypes:,} prototypes that ran side by side." if self.prototypes > 1 else "."
        if histories.since is not None:
            return [("Data", f"{text} They were counted by period (grouped data).")]
        if histories.ends_observation.any():
            return [("Data", f"{text} It is taken to have ended at its last failure (failure-terminated).")]
        return [("Data", f"{text} It ended at a time, and not at a failure (time-terminated).")]

    def checks(self) -> list[tuple[str, str]]:
        """Return the paragraphs on the model with its bounds, and on its goodness of fit."""
        repairs = repairs_of(self.analysis)
        if repairs.law is None:
            return []
        bounds = "are Crow’s exact bounds" if repairs.law.bounds == "crow" else "come from the likelihood"
        model = (
            "The results are based on the Crow-AMSAA model, a power-law non-homogeneous Poisson process (NHPP). The "
            f"confidence intervals {bounds}. The model takes fixes to be made during the test, and gives no credit for "
            "a fix that is delayed until its end."
        )
        fit = "The failures or the periods are too few to test the fit of the model."
        if repairs.function.histories.entry.any():
            fit = "The fit of the model is not tested, because the test was not observed from its start."
        if test := repairs.fit_test:
            name = TESTS[test.name].replace("Chi", "chi")
            outcome = "rejects" if test.rejects else "does not reject"
            fit = f"The {name} test {outcome} the model ({p_equals(test.p_value)})."
        return [("Model", model), ("Goodness of fit", fit)]

    def in_brief(self) -> str:
        """Return one line on the model and on how well it fits, which claims no fit that was not tested."""
        repairs = repairs_of(self.analysis)
        if repairs.law and not (repairs.fit_test or repairs.fits_poorly):
            return "The results are based on a power-law NHPP (Crow-AMSAA), whose fit could not be tested."
        return super().in_brief()

    def advice(self) -> Iterator[str]:
        """Yield the action on the growth, unless the advice on a requirement that is not met covers it."""
        if any(judgement.verdict != "met" for judgement in self.judgements):
            return
        if self.growth.rate is None:
            yield "Repeat the analysis when the test has had more failures."
            return
        yield {
            "improving": "Quote the instantaneous MTBF, and not the cumulative one, for the design as it now stands.",
            "worsening": "Find out whether a change brought a new failure mode, or the test articles are wearing out.",
            "none-shown": "Check that each failure leads to a corrective action, and that the actions are effective.",
        }[self.growth.verdict]

    def advice_on_the_job(self) -> list[str]:
        """Return the advice to give a target, if the job has none."""
        has_none = self.growth.verdict == "improving" and not self.judgements
        return ["For the test time that a target needs, add it as `requirements: [{mtbf: ...}]`."] if has_none else []
