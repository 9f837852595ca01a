"""These sentences give a system's verdicts, the component that limits it, its assumptions, and what to do next."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.requirements import Judgement, shows_nothing
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.job.requirement_text import in_its_unit
from reportgen.system.analysis import Judged, SystemAnalysis, further_test, mtbfs, reliabilities
from reportgen.system.state import Part, State
from reportgen.text import counted
from reportgen.text.names import VERDICTS, WHOLE_PRODUCT
from reportgen.text.numbers import MISSING, as_given, number, percent, probability, probability_and_interval
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.obstacles import obstacle_in_words
from reportgen.wording.requirements import Verdict, as_a_verdict, shown
from reportgen.wording.warnings import warning_on_a_page

_CLEAR_LEAD = 1.1
"""A component is said to limit the product if its share of the risk is at least this many times the next."""

_SHORT = 0.02
"""A component's own requirement is queried if it covers at most this share of its use in the product."""


def _names(parts: Sequence[Part]) -> str:
    return named([short_name(part.block.name) for part in parts])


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

    @property
    def verdicts(self) -> list[Verdict]:
        """Return each verdict with its reason and its advice, for the results and the requirements matrix."""
        advised = ((judged, self._way_forward(judged)) for judged in self.analysis.requirements)
        return [as_a_verdict(each.judgement, self.words, self._reason(each), step, step) for each, step in advised]

    def _dataset(self, part: Part) -> Narrator:
        assert part.block.dataset is not None
        return self.datasets[part.block.dataset]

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
        on_the_estimate = "" if printed.estimate == MISSING else f"The estimate is {estimate}."
        if judgement.verdict == "met":
            sentences = [f"{verdict}: {claim}."]
        elif judgement.verdict == "not-met":
            falls_short = f"its {printed.figure} is at {missing} {upper} with {level} confidence"
            sentences = [f"{verdict}: {falls_short}, against a required {target}.", on_the_estimate]
        elif unbounded := _without_a_bound(worst.state):
            sentences = [f"{verdict}, because the data give no confidence bound for {_names(unbounded)}."]
            if judgement.estimate < judgement.requirement.target:
                sentences.append(f"The estimate, by extrapolation, is only {estimate} against a required {target}.")
        elif given := _given(worst.state):
            sentences = [f"{verdict}, because the model of {_names(given)} is given without data.", on_the_estimate]
        elif judgement.bounded.lower >= judgement.requirement.target or shows_nothing(judgement.doubts):
            otherwise = "" if shows_nothing(judgement.doubts) else f"Otherwise it would be met: {claim}."
            sentences = [f"{verdict}, because of a warning about {_names(_in_doubt(worst.state))}.", otherwise]
        else:
            misses = f"the {level} {printed.side} confidence bound on its {printed.figure} is {bound}"
            sentences = [f"{verdict}: {misses}, against a required {target}.", on_the_estimate]
        return list(filter(None, sentences))

    def _on_the_longest_mission(self) -> list[str]:
        time = max(self.analysis.missions)
        reliability, level = self.analysis.missions[time], percent(self.analysis.confidence, 4)
        subject = f"The reliability of the whole product at {self.words.at(time)}"
        if unbounded := _without_a_bound(self.analysis.longest):
            return [f"{subject} has no lower confidence bound, because the data give none for {_names(unbounded)}."]
        value, lower, upper = probability_and_interval(reliability)
        if reliability.value is None and reliability.upper is None:
            return [f"{subject} is at least {lower} with {level} confidence."]
        if reliability.value is None:
            return [f"{subject} lies between {lower} and {upper} with {level} confidence."]
        return [f"{subject} is {value}{between(lower, upper, f'{level} CI ')}."]

    def limit(self) -> str:
        """Return the sentence that names the component which limits the product, or "" if there is only one."""
        state = self.analysis.focus
        if len(state.parts) == 1 or _without_a_bound(state):
            return ""
        part = state.limiting
        share = percent(max(state.contributions) / state.hazard.upper, 2)
        largest, second = sorted(state.contributions, reverse=True)[:2]
        if largest < _CLEAR_LEAD * second:
            return (
                f"No one component dominates the risk. The largest share is {share}, for {short_name(part.block.name)}."
            )
        text = f"The limiting component is {short_name(part.block.name)}, with {share} of the risk at the bound"
        if part.judgement and not part.hazard.value:
            return f"{text}. That reflects the size of its test, in which nothing failed."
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
        return " ".join([*series, *redundant, "Failures are assumed to be independent."])

    def assumptions(self, state: State | None = None) -> str:
        """Return the sentences on what the system assumes of its components, beyond their own analyses."""
        parts = (state or self.analysis.focus).parts
        supplied = [part for part in parts if part.judgement is None]
        constant = [part for part in parts if part.judgement and part.judgement.grounds == CONSTANT_RATE]
        given = _given(state or self.analysis.focus)
        demands = [part for part in parts if part.block.duty is None]
        unfailed = [part for part in parts if part.judgement and not part.hazard.value]
        sentences = [
            constant and f"A constant failure rate is assumed for {_names(constant)}.",
            *map(self._on_an_assumed_shape, parts),
            supplied and f"The failure rate of {_names(supplied)} is assumed, and has no confidence bound.",
            given and f"The model of {_names(given)} is given without data, and has no confidence bound.",
            demands and f"Each pass-or-fail result ({_names(demands)}) counts as one demand in the mission.",
            unfailed
            and f"With no failure within the mission, the risk from {_names(unfailed)} counts only in the bound.",
        ]
        return " ".join(sentence for sentence in sentences if sentence and isinstance(sentence, str))

    def _on_an_assumed_shape(self, part: Part) -> str:
        """Return the sentence on a component's assumed shape, unless its own verdict states that already."""
        if part.judgement is None or part.judgement.grounds == CONSTANT_RATE:
            return ""
        dataset = self._dataset(part)
        shape = dataset.analysis.questions.assumed_shape
        if not shape or dataset.judgements:
            return ""
        return f"A Weibull shape of {as_given(shape)} is assumed for {short_name(part.block.name)}."

    def warnings(self) -> list[str]:
        """Return the warnings that only the system's requirements and times bring about its components."""
        states = [judged.state for judged in self.analysis.requirements] or [self.analysis.longest]
        warnings = [
            warning for state in states for part in state.parts for warning in self._warnings_of(part) if warning
        ]
        return list(dict.fromkeys(warnings))

    def _warnings_of(self, part: Part) -> Iterator[str]:
        if part.judgement is None:
            return
        dataset, requirement = self._dataset(part), part.judgement.requirement
        known = {doubt.code for doubt in dataset.analysis.every_doubt}
        name = short_name(part.block.name)
        if part.judgement.grounds in DOUBTS:
            yield self._on_the_model(part, part.judgement)
        for doubt in part.judgement.brings:
            if doubt.code not in known and DOUBTS[doubt.code].blocks is not Blocks.THE_MODEL:
                yield f"{name}: {warning_on_a_page(doubt, dataset.words)}"
        yield self._on_a_short_requirement(part)
        longest = dataset.analysis.evidence.oldest
        if longest and requirement.time > FARTHEST * longest and math.isfinite(part.hazard.upper):
            yield (
                f"{name}: The product needs {dataset.words.amount(requirement.time, 3)}, which is "
                f"{number(requirement.time / longest, 2)} times the {dataset.words.longest}. The test could not reveal "
                "a failure mechanism that begins later."
            )

    def _on_a_short_requirement(self, part: Part) -> str:
        """Return the warning that a component's own requirement is far shorter than its mission, or "".

        That happens when its time is meant in the product's unit, but is read in that of the test.
        """
        if part.judgement is None or part.block.duty is None:
            return ""
        dataset, needed = self._dataset(part), part.judgement.requirement.time
        times = [each.requirement.at for each in dataset.judgements if each.requirement.at]
        if not times or max(times) > _SHORT * needed:
            return ""
        return (
            f"{short_name(part.block.name)}: Its own requirement applies at only {dataset.words.seen(max(times))}, "
            f"although the product needs {dataset.words.amount(needed, 3)}."
        )

    def _reason(self, judged: Judged) -> str:
        """Return the basis of one verdict, with whatever keeps a component from supporting it."""
        sentences = ["The bound combines the confidence bounds of the components.", self.assumptions(judged.state)]
        for part in judged.state.parts:
            if judgement := part.judgement:
                name = short_name(part.block.name)
                sentences += [f"{name}: {effect}" for code in judgement.doubts if (effect := DOUBTS[code].effect)]
                sentences.append(self._on_the_model(part, judgement))
        return " ".join(dict.fromkeys(filter(None, sentences)))

    def _on_the_model(self, part: Part, judgement: Judgement) -> str:
        """Return the sentence that says why a component's model does not give its bound, or "" if it does."""
        name, words = short_name(part.block.name), self._dataset(part).words
        if judgement.overridden:
            return f"An engineering justification overrides a failed check of {name}."
        if judgement.grounds in DOUBTS:
            because = obstacle_in_words(judgement.grounds, judgement.model, words)
            return f"The model of {name} is not used, because {because}."
        if math.isinf(part.hazard.upper):
            return f"The data of {name} give no bound at {words.seen(judgement.requirement.time)}."
        return ""

    # The advice.

    def advice(self) -> str:
        """Return what to do next about the product as a whole."""
        worst = self.analysis.worst
        return (self._way_forward(worst) if worst else "") or self._on_a_further_test(self.analysis.focus, worst)

    def advice_on_the_job(self) -> list[str]:
        """Return the settings that would let a component's model give its bound, for whoever wrote the job."""
        lines = []
        for part in self.analysis.focus.parts:
            if warning := self._on_a_short_requirement(part):
                lines.append(f"{warning} If that time is in another unit, give the requirement its `unit`.")
            grounds = part.judgement.grounds if part.judgement else ""
            if grounds in DOUBTS and part.judgement and DOUBTS[grounds].setting:
                lines.append(f"{self._on_the_model(part, part.judgement)} {DOUBTS[grounds].setting}")
            elif part in _without_a_bound(self.analysis.focus):
                lines.append(f"{part.block.name}: If earlier tests give the Weibull shape, set `assumed_shape`.")
        return lines

    def _way_forward(self, judged: Judged) -> str:
        """Return what would settle a requirement that is not met or not demonstrated, or "" if it is met."""
        judgement, state = judged.judgement, judged.state
        if judgement.verdict == "met":
            return ""
        if judgement.estimate < judgement.requirement.target and not shows_nothing(judgement.doubts):
            worst = max(state.parts, key=lambda part: part.of_the_block.value)
            return (
                f"Improve {short_name(worst.block.name)} first, because it has the highest estimated risk. The "
                "estimate itself misses the target, so more testing of the present design is unlikely to help."
            )
        if given := _given(state):
            return f"Test {_names(given)}, because a model without data cannot demonstrate a requirement."
        if judgement.bounded.lower >= judgement.requirement.target or shows_nothing(judgement.doubts):
            return f"Resolve the warning about {_names(_in_doubt(state))}, and then repeat the analysis."
        return self._on_a_further_test(state, judged)

    def _to_get_a_bound(self, parts: Sequence[Part]) -> str:
        steps = []
        for part in parts:
            assert part.judgement is not None
            name, words = short_name(part.block.name), self._dataset(part).words
            if next_step := part.judgement.grounds in DOUBTS and DOUBTS[part.judgement.grounds].next_step:
                steps.append(f"{name}: {next_step}")
            elif part.judgement.only_by_model:
                steps.append(f"Resolve the warnings about the model of {name}, or justify that model.")
            else:
                time = words.seen(part.judgement.requirement.time) + " at use conditions" * words.is_converted
                steps.append(f"Test {name} to {time}, or justify a model that extends its data so far.")
        return " ".join(steps)

    def _on_a_further_test(self, state: State, judged: Judged | None) -> str:
        """Return the sentence on the test that would raise the system's bound most."""
        if unbounded := _without_a_bound(state):
            return self._to_get_a_bound(unbounded)
        if (test := further_test(state)) is None:
            return "No test bears on this result. Confirm the assumed failure rates."
        dataset = self._dataset(test.part)
        description = dataset.analysis.evidence.description
        more = (
            f"{counted(description.units, 'more unit')}" if description and description.units else "twice the exposure"
        )
        requirement = judged.judgement.requirement if judged else None
        if requirement and requirement.is_a_rate:
            unit = in_its_unit(requirement, self.words).unit
            before, after = (number(requirement.as_written(mtbfs(each)[1]), 3) for each in (state, test.state))
            change = f"the bound from {before} to about {with_unit(after, unit)}"
        else:
            before, after = (probability(reliabilities(each)[1]) for each in (state, test.state))
            change = f"the lower bound on reliability at {self.words.at(state.time)} from {before} to about {after}"
        return (
            f"The further test that would help most is {dataset.short_name}. With {more} and a similar result, "
            f"it would move {change}."
        )


def _without_a_bound(state: State) -> list[Part]:
    """Return the blocks whose data give no confidence bound at this time."""
    return [part for part in state.parts if part.judgement and math.isinf(part.hazard.upper)]


def _given(state: State) -> list[Part]:
    """Return the blocks whose model the job gives without data."""
    return [part for part in state.parts if part.judgement and part.judgement.grounds == "given"]


def _in_doubt(state: State) -> list[Part]:
    """Return the blocks against which a doubt stands, or whose model a doubt bars."""
    judged = [(part, part.judgement) for part in state.parts if part.judgement]
    return [part for part, each in judged if each.doubts] or [part for part, each in judged if each.grounds in DOUBTS]
