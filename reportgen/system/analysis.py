"""The analysis of a system: its reliability, its B10 life and its verdicts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

from reportgen.analysis.judgement import Judgement
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import Bounded
from reportgen.doubts.table import DOUBTS
from reportgen.job.decisions import Requirement
from reportgen.stats.base import ABOVE_A_HALF, B10_HAZARD, Estimate, finite
from reportgen.system.state import Part, State
from reportgen.system.structure import Structure

_WIDEST_SEARCH = 40
"""A search for a B-life steps at most so many factors of e away from its start."""
_ROUNDING = 1 + 1e-6

StateAt = Callable[..., State]
"""This gives the system's state for a time, a one-sided level, and optionally the hazard allowed to each component."""


@dataclass(frozen=True)
class Judged:
    """The verdict on one of the system's requirements, with the `state` of the system that decides it."""

    judgement: Judgement
    state: State
    allowed: float
    """The cumulative hazard that the requirement allows at the time of that state."""

    def break_even(self, parts: Sequence[Part]) -> float | None:
        """Return the factor by which the hazard of these components could rise, or None if the verdict is not met."""
        return _margin(self.state, self.allowed, parts) if self.judgement.verdict == "met" else None


@dataclass(frozen=True, kw_only=True)
class SystemAnalysis:
    """The results for a system. If nothing in it has a failure rate above zero, they have only one-sided bounds."""

    structure: Structure
    confidence: float
    requirements: tuple[Judged, ...]
    longest: State
    """The state at the longest time that the job asks about, with the bounds of the report's confidence intervals."""
    state_at: StateAt

    @property
    def has_an_estimate(self) -> bool:
        """Return whether some component has a failure, or a supplier's rate."""
        return self.longest.hazard.value != 0

    def _estimate(self, value: float, lower: float, upper: float) -> Estimate:
        return Estimate(finite(value), finite(lower), finite(upper)) if self.has_an_estimate else Estimate(None, lower)

    @cached_property
    def missions(self) -> dict[float, Estimate]:
        """Return the reliability at each mission time."""
        states = (self.state_at(time, self.longest.level) for time in self.structure.mission_times)
        return {state.time: self._estimate(*reliabilities(state)) for state in states}

    @cached_property
    def b10(self) -> Estimate:
        """Return the B10 life."""
        return self._estimate(*_b_life(self.state_at, B10_HAZARD, self.longest.level, self.longest.time))

    @property
    def worst(self) -> Judged | None:
        """Return the requirement that does worst, or None if there are none."""
        return min(self.requirements, key=lambda judged: judged.judgement.standing, default=None)

    @property
    def estimate_misses(self) -> bool:
        """Return whether the estimate misses the target of the worst requirement, so that testing cannot help."""
        return self.worst is not None and self.worst.judgement.estimate_misses

    @property
    def focus(self) -> State:
        """Return the state that page one explains: that of the worst requirement, or else at the longest time."""
        return self.worst.state if self.worst else self.longest


def analyse_system(structure: Structure, analyses: Sequence[Analysis], confidence: float) -> SystemAnalysis:
    """Return the analysis of a system. `analyses` are those of all the job's data sets, and `confidence` the job's."""
    state_at = cache(partial(State.of, structure.blocks, analyses))
    required = [requirement.time for requirement in structure.requirements if not requirement.is_a_rate]
    time = max([*structure.mission_times, *required], default=1.0)
    longest = state_at(time, (1 + confidence) / 2)
    return SystemAnalysis(
        structure=structure,
        confidence=confidence,
        requirements=tuple(
            _judge(each, state_at, each.confidence or confidence, time) for each in structure.requirements
        ),
        longest=longest if longest.hazard.value else state_at(time, max(confidence, ABOVE_A_HALF)),
        state_at=state_at,
    )


def reliabilities(state: State) -> tuple[float, float, float]:
    """Return the system's reliability, with its lower and its upper bound. With no failures, the estimate is NaN."""
    hazard = state.hazard
    return math.exp(-(hazard.value or math.nan)), math.exp(-hazard.upper), math.exp(-hazard.lower)


def mtbfs(state: State) -> tuple[float, float, float]:
    """Return the MTBF of a system whose failure rate is constant, with its lower and its upper bound."""
    hazard = state.hazard
    value, lower, upper = (
        state.time / each if each else math.inf for each in (hazard.value, hazard.upper, hazard.lower)
    )
    return value if hazard.value else math.nan, lower, upper


def _b_life(state_at: StateAt, hazard: float, level: float, start: float) -> tuple[float, float, float]:
    """Return the time at which the system's cumulative hazard reaches a value, with its lower and its upper bound."""
    value = _time_of(lambda time: state_at(time, level).hazard.value, hazard, start)
    lower = _time_of(lambda time: state_at(time, level).hazard.upper, hazard, start)
    upper = _time_of(lambda time: state_at(time, level).hazard.lower, hazard, start)
    return value if math.isfinite(value) else math.nan, lower, upper


def _time_of(hazard_at: Callable[[float], float], wanted: float, start: float) -> float:
    """Return the time at which a rising hazard passes `wanted`, searching outwards from the time `start`.

    The result is 0 or infinite if it never does, and NaN if the hazard becomes unknown first.
    """
    from scipy.optimize import brentq

    def excess(steps: float) -> float:
        hazard = hazard_at(start * math.exp(steps))
        return 1.0 if math.isnan(hazard) else min(hazard / wanted - 1, 1e3)

    direction = -1 if excess(0) > 0 else 1
    for near in range(0, direction * _WIDEST_SEARCH, 2 * direction):
        far = near + 2 * direction
        if (excess(far) > 0) == (direction > 0):
            steps = brentq(excess, near, far, xtol=1e-9, maxiter=200)
            return math.nan if math.isnan(hazard_at(start * math.exp(steps + 1e-8))) else start * math.exp(steps)
    return math.inf if direction > 0 else 0.0


def _judge(requirement: Requirement, state_at: StateAt, confidence: float, longest: float) -> Judged:
    """Return the verdict on one requirement of the system, with every doubt that stands against a component.

    Some doubts depend on a component's target, as when a better model would miss it. So if the system's bound passes,
    each component is judged again, against its own bound with the system's margin added.
    """
    level = max(confidence, ABOVE_A_HALF)
    time = longest if requirement.is_a_rate else requirement.time
    allowed = time / requirement.time if requirement.is_a_rate else requirement.hazard
    state = state_at(time, level)
    if state.hazard.upper <= allowed:
        margin = _margin(state, allowed, state.parts) * _ROUNDING
        state = state_at(time, level, tuple(margin * part.hazard.upper + 1e-15 for part in state.parts))
    if requirement.b_life:
        values = _b_life(state_at, allowed, level, time)
    else:
        values = mtbfs(state) if requirement.is_a_rate else reliabilities(state)
    judgements = [part.judgement for part in state.parts if part.judgement]
    doubts = [code for judgement in judgements for code in judgement.doubts]
    if state.hazard.upper > allowed:
        doubts += [judgement.grounds for judgement in judgements if judgement.grounds in DOUBTS]
    judgement = Judgement(
        requirement=requirement,
        confidence=confidence,
        bounded=Bounded("combined", *values),
        grounds="system",
        model=None,
        estimate=values[0],
        estimated_by="components" if math.isfinite(values[0]) else None,
        has_failures=state.hazard.value != 0,
        doubts=tuple(dict.fromkeys(doubts)),
        overridden=tuple(dict.fromkeys(code for judgement in judgements for code in judgement.overridden)),
    )
    return Judged(judgement, state, allowed)


def _margin(state: State, allowed: float, parts: Sequence[Part]) -> float:
    """Return the factor by which the hazard of these `parts` could rise before the system's bound passed `allowed`."""
    return max(min(_time_of(state.bound_by_factor(parts), allowed, 1.0), 1e17), 1.0)
