"""These sentences say what to do next about a system: which component to improve, and which test to extend."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.judgement import shows_nothing
from reportgen.doubts.table import DOUBTS
from reportgen.job.requirement_text import in_its_unit
from reportgen.system.analysis import Judged, SystemAnalysis, mtbfs, reliabilities
from reportgen.system.components import Tested, names, tested_in
from reportgen.system.state import State
from reportgen.text import counted
from reportgen.text.numbers import number, probability
from reportgen.text.words import Words, with_unit
from reportgen.wording.members import short_name
from reportgen.wording.narrator import Narrator


@dataclass(frozen=True)
class SystemAdvice:
    """The writer of the advice on a system. `datasets` has the narrator of each of the job's data sets."""

    analysis: SystemAnalysis
    datasets: Sequence[Narrator]
    words: Words

    def _tested(self, state: State) -> list[Tested]:
        return tested_in(state, self.datasets)

    def next_step(self) -> str:
        """Return what would settle the worst requirement or, if it is met, what would add to its margin."""
        worst = self.analysis.worst
        return (self.way_forward(worst) if worst else "") or self._on_a_further_test(self.analysis.focus, worst)

    def best_further_test(self) -> str:
        """Return the short sentence on the test that would raise the bound most, or "" if that is not the next step."""
        worst, state = self.analysis.worst, self.analysis.focus
        if state.without_a_bound or (worst and self._before_any_test(worst)) or not (test := state.further_test):
            return ""
        dataset = next(each.dataset for each in self._tested(state) if each.part is test.part)
        if any(each.estimate_misses for each in dataset.judgements):
            return ""
        return f"More units in the test “{dataset.short_name}” would improve the bound most."

    def on_short_tests(self) -> str:
        """Return the action on the components that the product needs for far longer than they were tested, or ""."""
        short = [each.part for each in self._tested(self.analysis.focus) if each.outlives_its_test]
        if not short or self.analysis.estimate_misses:
            return ""
        return (
            f"Before relying on this result, confirm that no other failure mechanism of {names(short)} begins "
            "within the mission. That takes a longer test or other evidence, and not more units."
        )

    def on_the_job(self) -> Iterator[str]:
        """Yield the warnings and the settings that concern whoever wrote the job.

        No setting is offered to give a component a bound if the product's estimate misses its target in any case.
        """
        state = self.analysis.focus
        for each in self._tested(state):
            if warning := each.on_a_short_requirement():
                yield f"{warning} If that time is in another unit, give the requirement its `unit`."
            if warning := each.on_a_short_test():
                yield warning
            if self.analysis.estimate_misses:
                continue
            if (rule := DOUBTS.get(each.judgement.grounds)) and rule.setting:
                yield f"{each.on_the_model()} {rule.setting}"
            elif each.part in state.without_a_bound:
                yield f"{each.part.block.name}: If earlier tests give the Weibull shape, set `assumed_shape`."

    def way_forward(self, judged: Judged) -> str:
        """Return what would settle a requirement that is not met or not demonstrated, or "" if it is met."""
        if judged.judgement.verdict == "met":
            return ""
        return self._before_any_test(judged) or self._on_a_further_test(judged.state, judged)

    def _before_any_test(self, judged: Judged) -> str:
        """Return the step that must come before a test is extended, or "" if there is none."""
        judgement, state = judged.judgement, judged.state
        if judgement.verdict == "met":
            return ""
        if judgement.estimate_misses:
            block = state.riskiest.block
            first = f"Find a more reliable alternative to {short_name(block.name)}"
            if block.dataset is not None:
                first = f"Start with the cause of the failures in {self.datasets[block.dataset].short_name}"
            return (
                f"{first}, which has the highest estimated risk. The estimate itself misses the target, so more "
                "testing of the present design is unlikely to help."
            )
        if state.given:
            return f"Test {names(state.given)}, because a model without data cannot demonstrate a requirement."
        if judgement.bounded.lower >= judgement.requirement.target or shows_nothing(judgement.doubts):
            return f"Resolve the warning about {names(state.in_doubt)}, and then repeat the analysis."
        return ""

    def _on_a_further_test(self, state: State, judged: Judged | None) -> str:
        """Return the sentence on the test that would raise the system's bound most."""
        tested = self._tested(state)
        if state.without_a_bound:
            return " ".join(_to_get_a_bound(each) for each in tested if each.part in state.without_a_bound)
        if (test := state.further_test) is None:
            return "No test bears on this result. Confirm the assumed failure rates."
        dataset = next(each.dataset for each in tested if each.part is test.part)
        if any(each.estimate_misses for each in dataset.judgements):
            return f"Start with the cause of the failures in {dataset.short_name}, which misses its own target."
        description = dataset.analysis.evidence.description
        more = counted(description.units, "more unit") if description and description.units else "twice the exposure"
        requirement = judged.judgement.requirement if judged else None
        if requirement and requirement.is_a_rate:
            unit = in_its_unit(requirement, self.words).unit
            before, after = (number(requirement.as_written(mtbfs(each)[1]), 3) for each in (state, test.state))
            change = f"the bound from {before} to about {with_unit(after, unit)}"
        else:
            before, after = (probability(reliabilities(each)[1]) for each in (state, test.state))
            change = f"the lower bound on reliability at {self.words.at(state.time)} from {before} to about {after}"
            if requirement and reliabilities(test.state)[1] < math.exp(-requirement.hazard):
                change += ", which would still miss the target"
        opening = "For more margin on the whole product, the" if judged and judged.judgement.verdict == "met" else "The"
        return (
            f"{opening} further test that would help most is {dataset.short_name}. With {more} and a similar result, "
            f"it would move {change}."
        )


def _to_get_a_bound(component: Tested) -> str:
    """Return the step that would give a confidence bound to a component that has none."""
    judgement, words = component.judgement, component.dataset.words
    if (rule := DOUBTS.get(judgement.grounds)) and rule.next_step:
        return f"{component.name}: {rule.next_step}"
    if judgement.only_by_model:
        return f"Resolve the warnings about the model of {component.name}, or justify that model."
    time = words.seen(judgement.requirement.time) + " at use conditions" * words.is_converted
    return f"Test {component.name} to {time}, or justify a model that extends its data so far."
