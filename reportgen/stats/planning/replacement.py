"""Age replacement: renew a unit when it fails or reaches a set age, whichever comes first."""

from dataclasses import dataclass, field

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve

_JUST_AFTER_ZERO = 1e-300
"""An age at which to read the failures that a model puts at the very start, such as units dead on arrival."""


@dataclass(frozen=True, eq=False)
class Policy:
    """The best replacement age, with long-run costs per unit of time in service.

    `saving` is a fraction of the cost of running to failure. `ages` and `cost_rates` are the cost curve for a plot.
    Of the `running_units`, the `overdue_units` are already past that age.
    """

    age: float
    cost_rate: float
    run_to_failure_cost_rate: float
    saving: float
    ages: Array = field(repr=False)
    cost_rates: Array = field(repr=False)
    running_units: int = 0
    overdue_units: int = 0


def best_replacement(curve: Curve, planned: float, unplanned: float) -> Policy | None:
    """Return the policy with the least cost per unit time, or None if no age saves 0.1% over running to failure.

    Under the policy, a unit is replaced when it fails or reaches a set age. `curve` is the life distribution. `planned`
    is the cost of a preventive replacement, and `unplanned` that of a replacement after a failure. The result is also
    None if no finite range of ages can be searched, as when some units never fail.

    At the replacement age t, the cost per unit time is (planned × R(t) + unplanned × F(t)) / ∫ R, with the integral
    from 0 to t. Source: ReliaSoft's Reliability HotWire 96, "Preventive Maintenance and the Cost Per Unit Time
    Equation".
    """
    at_zero = float(curve.hazard(np.array([_JUST_AFTER_ZERO]))[0])
    first, last = curve.life(at_zero + np.array([min(1e-4, planned / unplanned * 1e-4), 25.0]))
    if not 0 < first < last < np.inf:
        return None
    ages = np.append(0, np.geomspace(first, last, 20_000))
    surviving = np.exp(-curve.hazard(ages))
    service = np.cumsum(np.diff(ages) * (surviving[1:] + surviving[:-1]) / 2)
    ages = ages[1:]
    rates = (planned * surviving[1:] + unplanned * (1 - surviving[1:])) / service
    best = int(np.argmin(rates))
    saving = 1 - rates[best] / rates[-1]
    if saving < 0.001:
        return None
    shown = np.linspace(ages[best] / 8, min(3.5 * ages[best], last), 100)
    failed = -np.expm1(-curve.hazard(shown))
    shown_rates = (planned + (unplanned - planned) * failed) / np.interp(
        shown, np.append(0, ages), np.append(0, service)
    )
    return Policy(float(ages[best]), float(rates[best]), float(rates[-1]), float(saving), shown, shown_rates)
