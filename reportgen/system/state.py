"""The state of a system at one time: each component's cumulative hazard, and their combination."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from reportgen.analysis.judgement import Judgement
from reportgen.analysis.tree import Analysis
from reportgen.doubts.table import DOUBTS
from reportgen.job.decisions import Requirement
from reportgen.stats.bounds.system import Hazard, contributions, in_series
from reportgen.system.structure import Block

_ANY_HAZARD = 600.0
"""A component that is allowed this cumulative hazard meets its requirement whenever it has a bound."""


@dataclass(frozen=True)
class Part:
    """One block at one time, with the `hazard` of one of its components.

    `judgement` is the component's own verdict at that time, from which its bounds come. A supplier's rate has none.
    """

    block: Block
    hazard: Hazard
    judgement: Judgement | None

    @cached_property
    def of_the_block(self) -> Hazard:
        """Return the cumulative hazard of the whole block."""
        return self.hazard.of_a_block(self.block.quantity, self.block.needed)


@dataclass(frozen=True)
class State:
    """All the blocks of a system at one `time`, with bounds that are each one-sided at `level`."""

    time: float
    level: float
    parts: tuple[Part, ...]

    @classmethod
    def of(
        cls,
        blocks: Sequence[Block],
        analyses: Sequence[Analysis],
        time: float,
        level: float,
        allowed: Sequence[float] | None = None,
    ) -> Self:
        """Return the state of these blocks, whose data sets have these `analyses`.

        Some doubts depend on what is required of a component. `allowed` is the cumulative hazard that each may have.
        """
        limits = allowed or [_ANY_HAZARD] * len(blocks)
        pairs = zip(blocks, limits, strict=True)
        return cls(time, level, tuple(_part(block, analyses, time, level, limit) for block, limit in pairs))

    @cached_property
    def _terms(self) -> dict[Hashable, Hazard]:
        """Return the independent terms. The blocks that share their data make one term."""
        terms = dict[Hashable, Hazard]()
        for part in self.parts:
            terms[part.block.evidence] = terms.get(part.block.evidence, Hazard(0, 0, 0)) + part.of_the_block
        return terms

    @cached_property
    def hazard(self) -> Hazard:
        """Return the system's cumulative hazard."""
        return in_series(list(self._terms.values()))

    @cached_property
    def contributions(self) -> list[float]:
        """Return each block's part of the system's upper bound on its cumulative hazard."""
        terms = [self._terms[part.block.evidence] for part in self.parts]
        return contributions([part.of_the_block for part in self.parts], terms)

    @property
    def limiting(self) -> Part:
        """Return the block that lowers the bound on the system's reliability most."""
        return self.parts[self.contributions.index(max(self.contributions))]

    @property
    def riskiest(self) -> Part:
        """Return the block with the highest estimated risk."""
        return max(self.parts, key=lambda part: np.nan_to_num(part.of_the_block.value))

    @property
    def without_a_bound(self) -> list[Part]:
        """Return the blocks whose data give no confidence bound at this time."""
        return [part for part in self.parts if part.judgement and math.isinf(part.hazard.upper)]

    @property
    def given(self) -> list[Part]:
        """Return the blocks whose model the job gives without data."""
        return [part for part in self.parts if part.judgement and part.judgement.grounds == "given"]

    @property
    def in_doubt(self) -> list[Part]:
        """Return the blocks against which a doubt stands, or else those whose model a doubt bars."""
        judged = [(part, part.judgement) for part in self.parts if part.judgement]
        doubted = [part for part, judgement in judged if judgement.doubts]
        return doubted or [part for part, judgement in judged if judgement.grounds in DOUBTS]

    @property
    def shares(self) -> list[float | None]:
        """Return each block's fraction of the estimated cumulative hazard, or None for each if there is no estimate."""
        total = self.hazard.value
        return [part.of_the_block.value / total if 0 < total < math.inf else None for part in self.parts]

    def bound_by_factor(self, parts: Sequence[Part]) -> Callable[[float], float]:
        """Return the system's upper bound on its hazard, as a function of a factor on the hazard of these components.

        The terms that the factor leaves alone are combined just once.
        """
        touched = {part.block.evidence for part in parts}
        others = [term for evidence, term in self._terms.items() if evidence not in touched]
        centre = sum(term.centre for term in others)
        rest = Hazard(centre, 0, centre + math.hypot(*(term.uncertainty for term in others)))
        changing = replace(self, parts=tuple(part for part in self.parts if part.block.evidence in touched))
        return lambda factor: in_series([rest, *changing._scaled(factor, parts)._terms.values()]).upper

    def _scaled(self, factor: float, parts: Sequence[Part]) -> Self:
        """Return the state if the hazard of these components, with its bounds, were so many times as high."""
        names = {part.block.name for part in parts}

        def changed(part: Part) -> Part:
            return replace(part, hazard=Hazard(*(factor * each for each in vars(part.hazard).values())))

        return replace(self, parts=tuple(changed(part) if part.block.name in names else part for part in self.parts))

    @cached_property
    def further_test(self) -> "FurtherTest | None":
        """Return the test whose repetition would raise the lower bound most, or None if none would raise it."""
        options = (FurtherTest(part, self._with_a_test_repeated(part)) for part in self.parts if part.judgement)
        best = min(options, key=lambda option: option.state.hazard.upper, default=None)
        return best if best and best.state.hazard.upper < self.hazard.upper else None

    def _with_a_test_repeated(self, tested: Part) -> Self:
        """Return about what the state would be if the test behind one block were repeated, with the same outcome."""
        parts = (
            replace(part, hazard=part.hazard.with_twice_the_data(self.level))
            if part.block.evidence == tested.block.evidence
            else part
            for part in self.parts
        )
        return replace(self, parts=tuple(parts))


@dataclass(frozen=True)
class FurtherTest:
    """The block whose test would raise the system's bound most if it were repeated, and the `state` after that."""

    part: Part
    state: State


def _part(block: Block, analyses: Sequence[Analysis], time: float, level: float, allowed: float) -> Part:
    """Return one block at the system's `time`, with the bounds that would decide its own requirement there."""
    used = block.duty and block.duty * time
    if block.study is None or block.dataset is None:
        hazard = block.rate * (used or 0)
        return Part(block, Hazard(hazard, hazard, hazard), None)
    reliability = math.exp(-min(allowed, _ANY_HAZARD))
    requirement = Requirement.model_construct(reliability=reliability, at=used, confidence=level)
    judgement = block.study.judge_as_a_component(analyses[block.dataset], requirement)
    return Part(block, _hazard_of(judgement), judgement)


def _hazard_of(judgement: Judgement) -> Hazard:
    """Return the cumulative hazard behind a verdict on a reliability. A missing bound allows any value."""

    def hazard(reliability: float, otherwise: float) -> float:
        return otherwise if math.isnan(reliability) else abs(math.log(reliability)) if reliability else math.inf

    bounded = judgement.bounded
    value = hazard(bounded.value, hazard(judgement.estimate, math.nan)) if judgement.has_failures else 0.0
    upper = value if judgement.grounds == "given" else hazard(bounded.lower, math.inf)
    return Hazard(value, hazard(bounded.upper, 0.0), upper)
