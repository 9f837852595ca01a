"""Break-even values: the assumed shapes at which the verdict on a requirement would change."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.verdict_bounds import by_model
from reportgen.analysis.weibull import estimate_weibull
from reportgen.stats.codes import NoFit
from reportgen.stats.models.candidates import Context

LIKELY_SHAPES = (0.25, 10.0)
"""The search for a break-even shape covers at least this range."""
_USUAL_SHAPE = 2.0
_STEPS = 8


@dataclass(frozen=True)
class BreakEvenShapes:
    """The nearest shapes `below` and `above` the assumed shape at which the lower bound crosses the target.

    A side is None if the bound does not cross the target within the range that was searched.
    """

    below: float | None
    above: float | None
    reaches: bool
    """Whether the lower bound reaches the target for the shapes between `below` and `above`."""


def break_even_shapes(obstacles: Obstacles) -> BreakEvenShapes | None:
    """Return the Weibayes shapes at which the lower confidence bound would just meet a requirement's target.

    `obstacles` supplies the requirement, the sample and the job's settings. The search runs down and up from the
    assumed shape, or from 2 if the job assumes none. It covers `LIKELY_SHAPES`, and at least half to twice its start.
    The result is None if a shape that is tried gives no bound.
    """
    start = obstacles.questions.assumed_shape or _USUAL_SHAPE

    def margin(shape: float) -> float:
        """Return the lower bound's relative excess over the target under this shape, limited to ±1."""
        questions = replace(obstacles.questions, assumed_shape=shape, method="mle")
        weibull = estimate_weibull(Context(obstacles.sample, questions.confidence), questions)
        if weibull.model is None:
            assert weibull.reason is not None
            raise NoFit(weibull.reason)
        lower = by_model(weibull.model, obstacles.sample, obstacles.requirement, obstacles.level).lower
        return float(np.clip(np.nan_to_num(lower) / obstacles.requirement.target, 0, 2) - 1)

    try:
        return shapes_that_turn(margin, start)
    except NoFit:
        return None


def shapes_that_turn(margin: Callable[[float], float], start: float) -> BreakEvenShapes:
    """Return the nearest shapes on each side of `start` at which a lower bound's `margin` over its target is zero."""
    reaches = margin(start) >= 0
    ends = min(LIKELY_SHAPES[0], start / 2), max(LIKELY_SHAPES[1], 2 * start)
    directions = (np.geomspace(start, end, _STEPS + 1).tolist() for end in ends)
    below, above = (first_turn(margin, steps, reaches, rtol=1e-9) for steps in directions)
    return BreakEvenShapes(below, above, reaches)


def first_turn(
    margin: Callable[[float], float], steps: Iterable[float], reaches: bool, **within: float
) -> float | None:
    """Return the first point along `steps` at which `margin` changes sign, or None if it never does.

    `reaches` says whether the margin is at least zero at the first step. `within` holds the tolerances for SciPy's
    `brentq`, which finds the root between two steps.
    """
    from scipy.optimize import brentq

    for near, far in itertools.pairwise(steps):
        if (margin(far) >= 0) != reaches:
            return float(brentq(margin, near, far, **within))
    return None


@dataclass(frozen=True)
class BreakEvenValue:
    """The stress coefficient, or acceleration factor, at which the lower bound just meets the target.

    `stress` and `relation` are None for a plain acceleration factor. `value` is None if no likely value would change
    the verdict.
    """

    stress: str | None
    value: float | None
    relation: str | None
    assumed: float
    reaches: bool
    """Whether the bound reaches the target at the assumed value."""
