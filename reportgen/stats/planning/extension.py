"""The extension of a test that has had failures, if further units fail as often as the estimate says.

A test that allows more failures must be longer, but it is likelier to pass, so long as the estimate beats the target.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

LEAST_CHANCE = 0.2
"""A success run (a test with no failure) is advised only if its estimated chance is at least this."""

_MOST_TIMES_AS_MANY = 100
_PLANS_TRIED = 80


@dataclass(frozen=True)
class Extension:
    """A further `amount` of units or of exposure, which has this `chance` of at most `allowed` further failures."""

    amount: float
    allowed: int
    chance: float


def likely_extension(
    failures: int, amount_for: Callable[[int], float], chance_of: Callable[[int, float], float]
) -> Extension | None:
    """Return the success run if it has a fair chance, and otherwise a plan with about an even chance.

    The test has had `failures` so far. `amount_for(k)` is the further amount that passes with k further failures, and
    `chance_of(k, amount)` is the probability of at most k failures in it. The result is None if an even chance would
    take about 100 times the failures so far.
    """
    counts = np.unique(np.geomspace(1, _MOST_TIMES_AS_MANY * (failures + 1), _PLANS_TRIED).round().astype(int))
    for allowed in 0, *counts.tolist():
        amount = amount_for(allowed)
        chance = chance_of(allowed, amount)
        if chance >= (0.5 if allowed else LEAST_CHANCE):
            return Extension(amount, allowed, chance)
    return None
