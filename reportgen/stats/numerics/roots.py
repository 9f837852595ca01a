"""Roots of many increasing functions at once.

Bounds and simulations need thousands of small roots. SciPy's scalar solvers would take them one at a time, and its
elementwise ones use no slope and need a bracket, which an unbounded confidence limit does not have.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.base import Array

_MOST_STEPS = 200


def solve_increasing(
    function: Callable[[Array], tuple[Array, Array]],
    start: ArrayLike,
    limits: tuple[ArrayLike, ArrayLike],
    tolerance: float = 1e-11,
) -> Array:
    """Newton's method with bisection as its guard, on each element of `start`.

    `function` returns values and slopes; a slope may be NaN. Where the root lies outside `limits` the answer is an
    infinity on that side, and where the search does not settle it is NaN.
    """
    lowest, highest = limits
    x = np.clip(np.asarray(start, dtype=float), lowest, highest)
    below, above = np.full(x.shape, -np.inf), np.full(x.shape, np.inf)
    last, root = np.full(x.shape, np.inf), np.full(x.shape, np.nan)
    done = np.zeros(x.shape, dtype=bool)
    reach = 1.0
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            value, slope = function(x)
            below, above = np.where(value < 0, x, below), np.where(value > 0, x, above)
            size = np.where((slope > 0) & (slope < np.inf), np.abs(value / slope), np.inf)
            size = np.where(value == 0, 0.0, size)
            slow = size > 0.5 * last
            width = above - below
            bracketed = np.where(slow | (size >= width), width / 2, size)
            searching = np.minimum(np.where(slow, np.maximum(size, 2 * last), size), reach)
            last = np.where(width < np.inf, bracketed, searching)
            moved = x - np.sign(value) * last
            outside = ((x <= lowest) & (value > 0)) | ((x >= highest) & (value < 0))
            settled = ~done & (outside | np.isnan(value) | (last <= tolerance * (1 + np.abs(x))))
            root = np.where(settled, np.where(outside, -np.sign(value) * np.inf, moved), root)
            done = done | settled
            if done.all():
                break
            x = np.where(done, x, np.clip(moved, lowest, highest))
            reach *= 2
    return root


def least_whole_number(is_enough: Callable[[int], bool], low: int, high: int) -> int:
    """Above `low`, which is not enough, and at most `high`, which is."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
