"""These sentences say what a system assumes of one component, and what is in doubt about it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.analysis.constant_rate import CONSTANT_RATE
from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.judgement import Judgement
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.system.state import Part, State
from reportgen.text.numbers import as_given, number
from reportgen.text.words import with_unit
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.obstacles import obstacle_in_words
from reportgen.wording.warnings import warning_on_a_page

_NEARLY_ALL = 0.99
"""A test that covers this share of the mission is not said to fall short of it."""
_SHORT = 0.02
"""A component's own requirement is queried if it covers at most this share of its use in the product."""


def names(parts: Sequence[Part]) -> str:
    """Return the names of these components as a list in words."""
    return named([short_name(part.block.name) for part in parts])


@dataclass(frozen=True)
class Tested:
    """A component that has a data set, with its `judgement` at one of the product's times."""

    part: Part
    judgement: Judgement
    dataset: Narrator

    @property
    def name(self) -> str:
        """Return the component's name, as a sentence has it."""
        return short_name(self.part.block.name)

    @property
    def has_a_constant_rate(self) -> bool:
        """Return whether its bound assumes a constant failure rate."""
        grounds, shape = self.judgement.grounds, self.dataset.analysis.questions.assumed_shape
        return grounds == CONSTANT_RATE or (grounds == "assumed" and shape == 1)

    @property
    def outlives_its_test(self) -> bool:
        """Return whether a model or an assumption carries its bound far beyond the end of its test."""
        longest = self.dataset.analysis.evidence.oldest or math.inf
        return self.judgement.requirement.time > FARTHEST * longest and math.isfinite(self.part.hazard.upper)

    @property
    def use(self) -> str:
        """Return how much the product uses it, such as "43,800 hours"."""
        return with_unit(number(self.judgement.requirement.time, 6, trim=True), self.dataset.words.unit)

    def on_an_assumed_shape(self) -> str:
        """Return the sentence on its assumed shape, unless its own verdict states that already."""
        shape = self.dataset.analysis.questions.assumed_shape
        if not shape or self.has_a_constant_rate or self.dataset.judgements:
            return ""
        return f"A Weibull shape of {as_given(shape)} is assumed for {self.name}."

    def on_its_evidence(self) -> str:
        """Return the sentences on a bound that is that of its worst group, or that reaches somewhat beyond its test."""
        sentences = []
        if group := self.judgement.group:
            sentences.append(f"The groups of {self.name} differ, so the worst, {short_name(group)}, stands for all.")
        longest, needed = self.dataset.analysis.evidence.oldest, self.judgement.requirement.time
        if longest and needed / FARTHEST <= longest < _NEARLY_ALL * needed:
            sentences.append(f"The test of {self.name} covers {longest / needed:.0%} of its use in the mission.")
        return " ".join(sentences)

    def on_the_model(self) -> str:
        """Return the sentence that says why its model does not give its bound, or "" if it does."""
        judgement, words = self.judgement, self.dataset.words
        if judgement.overridden:
            return f"An engineering justification overrides a failed check of {self.name}."
        if judgement.grounds in DOUBTS:
            because = obstacle_in_words(judgement.grounds, judgement.model, words)
            return f"The model of {self.name} is not used for the product’s bound, because {because}."
        if math.isinf(self.part.hazard.upper):
            return f"The data of {self.name} give no bound at {words.seen(judgement.requirement.time)}."
        return ""

    def on_a_short_test(self) -> str:
        """Return the warning that the product needs it for far longer than it was tested, or ""."""
        if not self.outlives_its_test:
            return ""
        times = self.judgement.requirement.time / (self.dataset.analysis.evidence.oldest or math.nan)
        return (
            f"{self.name}: The product needs {self.use}, which is {number(times, 2)} times the "
            f"{self.dataset.words.longest}. The test could not reveal a failure mechanism that begins later."
        )

    def on_a_short_requirement(self) -> str:
        """Return the warning that its own requirement is far shorter than its mission, or "".

        That happens when its time is meant in the product's unit, but is read in that of the test.
        """
        times = [each.requirement.at for each in self.dataset.judgements if each.requirement.at]
        if self.part.block.duty is None or not times or max(times) > _SHORT * self.judgement.requirement.time:
            return ""
        return (
            f"{self.name}: Its own requirement applies at only {self.dataset.words.seen(max(times))}, "
            f"although the product needs {self.use}."
        )

    def warnings(self) -> Iterator[str]:
        """Yield the warnings that only the product's time brings about it. Some may be empty."""
        known = {doubt.code for doubt in self.dataset.analysis.every_doubt}
        if self.judgement.grounds in DOUBTS:
            yield self.on_the_model()
        for doubt in self.judgement.brings:
            if doubt.code not in known and DOUBTS[doubt.code].blocks is not Blocks.THE_MODEL:
                warning = warning_on_a_page(doubt, self.dataset.words)
                yield f"{self.name}, at the {self.use} that the whole product needs: {warning}"
        yield self.on_a_short_requirement()
        yield self.on_a_short_test()


def tested_in(state: State, datasets: Sequence[Narrator]) -> list[Tested]:
    """Return those components of a state that have a data set. `datasets` are the narrators of all the job's."""
    return [
        Tested(part, part.judgement, datasets[part.block.dataset])
        for part in state.parts
        if part.judgement and part.block.dataset is not None
    ]
