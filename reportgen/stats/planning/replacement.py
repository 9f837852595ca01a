"""Age replacement: renew a unit when it fails or reaches a set age, whichever comes first."""

from dataclasses import dataclass, field

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve

_JUST_AFTER_ZERO = 1e-300
"""A model may put some failures at the very start."""


@dataclass(frozen=True, eq=False)
class Policy:
    """Costs are for each unit of time in service, over a long run."""

    age: float
    cost_rate: float
    run_to_failure_cost_rate: float
    saving: float
    ages: Array = field(repr=False)
    cost_rates: Array = field(repr=False)


def best_replacement(curve: Curve, planned: float, unplanned: float) -> Policy | None:
    """The age that minimises (planned × R + unplanned × F) / ∫R, or None where no age beats running to failure."""
    at_zero = float(curve.hazard(np.array([_JUST_AFTER_ZERO]))[0])
    first, last = curve.life(at_zero + np.array([min(1e-4, planned / unplanned * 1e-4), 25.0]))
    if not 0 < first < last < np.inf:
        return None
    ages = np.append(0, np.geomspace(first, last, 20_000))
    surviving = np.exp(-curve.hazard(ages))
    service = np.cumsum(np.diff(ages) * (surviving[1:] + surviving[:-1]) / 2)
    ages, rates = ages[1:], (planned * surviving[1:] + unplanned * (1 - surviving[1:])) / service
    best = int(np.argmin(rates))
    saving = 1 - rates[best] / rates[-1]
    if saving < 0.001:
        return None
    shown = np.linspace(ages[best] / 8, min(3.5 * ages[best], last), 100)
    return Policy(
        float(ages[best]), float(rates[best]), float(rates[-1]), float(saving), shown, np.interp(shown, ages, rates)
    )
