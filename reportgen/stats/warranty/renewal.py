"""The renewal function: the number of failures in a position whose part is replaced by a new one at each failure."""

from collections.abc import Callable

import numpy as np

from reportgen.stats.base import Array

_STEPS = 120
_STEPS_TO_THE_FIRST = 12

CumulativeHazard = Callable[[Array], Array]
"""A function that gives a row of cumulative hazards for each of several distributions, with the shape of its ages."""


def renewals(first: CumulativeHazard, new: CumulativeHazard, now: Array, then: Array) -> tuple[Array, Array]:
    """Return the mean and the mean square of the number of failures while a position ages from `now` to `then`.

    The part in place has the cumulative hazard `first`, and has survived to the age `now`. Its replacements have the
    cumulative hazard `new`. If it fails with the time w left, the count is one more than that of a new part in w.
    """
    window = (then - now)[..., None]
    edges = np.linspace(0, 1, _STEPS_TO_THE_FIRST + 1)
    hazard = first(now[..., None] + window * edges)
    failing = -np.diff(np.exp(hazard[..., :1] - hazard))
    longest = max(float(window.max(initial=0)), 1e-300)
    place = window * (1 - (edges[1:] + edges[:-1]) / 2) / longest * _STEPS
    below = place.astype(int)
    mean, square = (
        each[:, below] + (place - below) * (each[:, below + 1] - each[:, below]) for each in _from_new(new, longest)
    )
    return np.vecdot(failing, 1 + mean), np.vecdot(failing, 1 + 2 * mean + square)


def _from_new(new: CumulativeHazard, longest: float) -> tuple[Array, Array]:
    """Return the mean and the mean square of a new part's failures, at even steps from 0 to the time `longest`.

    They solve the renewal equations M = F * (1 + M) and Q = F * (1 + 2M + Q), where * is a convolution, by the
    trapezoidal rule.
    """
    failed = -np.expm1(-new(np.linspace(0, longest, _STEPS + 1)))
    steps = np.diff(failed, append=failed[:, -1:])
    kernel = (steps + np.pad(steps[:, :-1], ((0, 0), (1, 0)))) / 2
    mean, square = np.zeros((2, *failed.shape))
    for step in range(1, _STEPS + 1):
        weights = kernel[:, step::-1]
        mean[:, step] = (failed[:, step] + np.vecdot(weights, mean[:, : step + 1])) / (1 - kernel[:, 0])
        earlier = np.vecdot(weights, 2 * mean[:, : step + 1] + square[:, : step + 1])
        square[:, step] = (failed[:, step] + earlier) / (1 - kernel[:, 0])
    return mean, square
