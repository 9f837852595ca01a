"""These sentences give a system's verdicts, the component that limits it, and its assumptions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.judgement import Judgement, shows_nothing
from reportgen.doubts.table import DOUBTS
from reportgen.system.advice import SystemAdvice
from reportgen.system.analysis import Judged, SystemAnalysis
from reportgen.system.components import names, tested_in
from reportgen.system.state import State
from reportgen.text import some_of
from reportgen.text.names import VERDICTS, WHOLE_PRODUCT
from reportgen.text.numbers import MISSING, number, percent, probability_and_interval, rounded_towards
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.requirements import Verdict, as_a_verdict, shown

_CLEAR_LEAD = 1.1
"""A component is said to limit the product if its share of the risk is at least this many times the next."""


@dataclass(frozen=True)
class SystemNarrator:
    """The writer of all that a report says about the product as a whole.

    `datasets` has the narrator of each of the job's data sets, and `words` has the system's unit.
    """

    analysis: SystemAnalysis
    datasets: Sequence[Narrator]
    words: Words
    name: str = WHOLE_PRODUCT

    @property
    def judgements(self) -> list[Judgement]:
        """Return the verdict on each of the system's requirements."""
        return [judged.judgement for judged in self.analysis.requirements]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        """Return each verdict with its reason and its advice, for the results and the requirements matrix."""
        advised = ((judged, self.advice.way_forward(judged)) for judged in self.analysis.requirements)
        return [as_a_verdict(each.judgement, self.words, self._reason(each), step, step) for each, step in advised]

    @property
    def advice(self) -> SystemAdvice:
        """Return the writer of what to do next."""
        return SystemAdvice(self.analysis, self.datasets, self.words)

    # The headline.

    def answer(self) -> list[str]:
        """Return the sentences that give the system's worst verdict, or else its reliability at the longest time."""
        if (worst := self.analysis.worst) is None:
            return self._on_the_longest_mission()
        judgement = worst.judgement
        printed = shown(judgement, self.words)
        bound, upper, target, estimate = (
            with_unit(text, printed.unit) for text in (printed.bound, printed.upper, printed.target, printed.estimate)
        )
        level = percent(judgement.confidence, 4)
        reaching, missing = ("most", "least") if printed.is_a_ceiling else ("least", "most")
        subject = (
            "The product’s tightest requirement" if self.judgements[1:] else "The requirement on the whole product"
        )
        verdict = f"{subject} is {VERDICTS[judgement.verdict]}{', but only narrowly' * judgement.is_marginal}"
        claim = f"its {printed.figure} is at {reaching} {bound} with {level} confidence, against a required {target}"
        on_the_estimate = "" if printed.estimate == MISSING else f"The estimate is {_nearly(estimate)}."
        if judgement.verdict == "met":
            sentences = [f"{verdict}: {claim}."]
        elif judgement.verdict == "not-met":
            falls_short = f"its {printed.figure} is at {missing} {upper} with {level} confidence"
            sentences = [f"{verdict}: {falls_short}, against a required {target}.", on_the_estimate]
        elif unbounded := worst.state.without_a_bound:
            sentences = [f"{verdict}, because the data give no confidence bound for {names(unbounded)}."]
            if judgement.estimate < judgement.requirement.target:
                sentences.append(
                    f"The estimate, by extrapolation, is {_nearly(estimate)}, against a required {target}."
                )
        elif given := worst.state.given:
            sentences = [f"{verdict}, because the model of {names(given)} is given without data.", on_the_estimate]
        elif judgement.bounded.lower >= judgement.requirement.target or shows_nothing(judgement.doubts):
            otherwise = "" if shows_nothing(judgement.doubts) else f"Otherwise it would be met: {claim}."
            sentences = [f"{verdict}, because of a warning about {names(worst.state.in_doubt)}.", otherwise]
        else:
            misses = f"the {level} {printed.side} confidence bound on its {printed.figure} is {bound}"
            sentences = [f"{verdict}: {misses}, against a required {target}.", on_the_estimate]
        return list(filter(None, sentences))

    def _on_the_longest_mission(self) -> list[str]:
        time = max(self.analysis.missions)
        reliability, level = self.analysis.missions[time], percent(self.analysis.confidence, 4)
        subject = f"The reliability of the whole product at {self.words.at(time)}"
        if unbounded := self.analysis.longest.without_a_bound:
            return [f"{subject} has no lower confidence bound, because the data give none for {names(unbounded)}."]
        value, lower, upper = probability_and_interval(reliability)
        if reliability.value is None and reliability.upper is None:
            return [f"{subject} is at least {lower} with {level} confidence."]
        if reliability.value is None:
            return [f"{subject} lies between {lower} and {upper} with {level} confidence."]
        return [f"{subject} is {value}{between(lower, upper, f'{level} CI ')}."]

    def limit(self) -> str:
        """Return the sentence that names the component which limits the product, or "" if there is only one."""
        state = self.analysis.focus
        if len(state.parts) == 1:
            return ""
        if state.without_a_bound:
            name = short_name(state.riskiest.block.name)
            return f"The limiting component is {name}, by its estimate." if self.analysis.estimate_misses else ""
        part = state.limiting
        name = short_name(part.block.name)
        share = percent(max(state.contributions) / state.hazard.upper, 2)
        largest, second = sorted(state.contributions, reverse=True)[:2]
        if largest < _CLEAR_LEAD * second:
            text = "With the uncertainty included, no single component dominates the risk."
            return f"{text} The largest share is {share}, for {name}. {_on_the_estimated_risk(state)}".strip()
        text = f"The limiting component is {name}, with {share} of the risk, including its uncertainty"
        if part.judgement and not part.hazard.value:
            return f"{text}. That reflects the size of its test, and not any failure within the mission."
        return f"{text}." if part.judgement else f"{text}. Its failure rate is assumed."

    def scope(self) -> str:
        """Return the sentence that names the data sets which are no part of the system, or "" if there are none."""
        used = {block.dataset for block in self.analysis.structure.blocks}
        others = [dataset.short_name for index, dataset in enumerate(self.datasets) if index not in used]
        return f"The product’s reliability does not include {named(others)}." if others else ""

    # The basis.

    def structure(self) -> str:
        """Return the sentences on how the components make up the product."""
        blocks = self.analysis.structure.blocks
        redundant = [
            f"For {short_name(block.name)}, {block.needed} of the {block.quantity} units must work, with no repair."
            for block in blocks
            if block.needed < block.quantity
        ]
        series = [f"The product fails if any of its {len(blocks)} components fails."] if blocks[1:] else []
        unit = self.analysis.structure.unit
        duties = [
            f"{with_unit(number(block.duty, 4, trim=True), block.unit)} for {short_name(block.name)}"
            for block in blocks
            if block.duty and not (block.duty == 1 and block.unit == unit)
        ]
        use = [f"The use in {with_unit('1', self.words.one_unit)} is {some_of(duties, 6)}."] if duties and unit else []
        return " ".join([*series, *redundant, *use, "Failures are assumed to be independent."])

    def assumptions(self, judged: Judged | None = None) -> str:
        """Return the sentences on what one verdict, or else page one, assumes beyond the components' own analyses."""
        judged = judged or self.analysis.worst
        state = judged.state if judged else self.analysis.focus
        tested = tested_in(state, self.datasets)
        constant = [each.part for each in tested if each.has_a_constant_rate]
        demands = [part for part in state.parts if part.block.duty is None]
        sentences = [
            constant and f"A constant failure rate is assumed for {names(constant)}.",
            *(each.on_an_assumed_shape() for each in tested),
            *(each.on_its_evidence() for each in tested),
            _on_the_suppliers(state, judged),
            state.given and f"The model of {names(state.given)} is given without data, and has no confidence bound.",
            demands and f"Each pass-or-fail result ({names(demands)}) counts as one demand in the mission.",
        ]
        return " ".join(sentence for sentence in sentences if sentence and isinstance(sentence, str))

    def warnings(self) -> list[str]:
        """Return the warnings that only the system's requirements and times bring about its components."""
        states = [judged.state for judged in self.analysis.requirements] or [self.analysis.longest]
        tested = (each for state in states for each in tested_in(state, self.datasets))
        return list(dict.fromkeys(warning for each in tested for warning in each.warnings() if warning))

    def _reason(self, judged: Judged) -> str:
        """Return the basis of one verdict, with whatever keeps a component from supporting it."""
        sentences = ["The bound combines the confidence bounds of the components.", self.assumptions(judged)]
        for each in tested_in(judged.state, self.datasets):
            sentences += [f"{each.name}: {effect}" for code in each.judgement.doubts if (effect := DOUBTS[code].effect)]
            sentences += [each.on_the_model(), each.on_a_short_test()]
        return " ".join(dict.fromkeys(filter(None, sentences)))


def _on_the_estimated_risk(state: State) -> str:
    """Return the sentence on the component that has most of the estimated risk, or "" if none has."""
    share = max(share or 0 for share in state.shares)
    name = short_name(state.riskiest.block.name)
    return f"Of the estimated risk alone, {name} has {share:.0%}." if share > 0.5 else ""


def _nearly(estimate: str) -> str:
    """Return a printed estimate, in words if it is too small to have any digits."""
    return "nearly zero" if estimate in ("0", "≈ 0") else estimate


def _on_the_suppliers(state: State, judged: Judged | None) -> str:
    """Return the sentence on the suppliers' rates, with the factor by which they could rise if the verdict is met."""
    if not (supplied := [part for part in state.parts if part.judgement is None]):
        return ""
    subject = f"rates of {names(supplied)} are" if supplied[1:] else f"rate of {names(supplied)} is"
    value = "" if supplied[1:] else f" ({supplied[0].block.rate_as_given})"
    text = f"The failure {subject} assumed{value}, with no confidence bound"
    if factor := judged and judged.break_even(supplied):
        rates = "those failure rates" if supplied[1:] else "that failure rate"
        return f"{text}. The verdict would change at {rounded_towards(factor, up=False)} times {rates}."
    return f"{text}."
