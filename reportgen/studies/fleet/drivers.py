"""What drives a fleet's claims: its months of shipment, its other factors, its groups and its failure modes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from reportgen.job.sources import factor_key
from reportgen.results.declared.warranty import Cause, Factor
from reportgen.stats.base import SIGNIFICANCE, finite
from reportgen.stats.data.claims import Claims
from reportgen.stats.data.factors import Factors
from reportgen.stats.warranty.scan import MONTH, Compared, Exposure, Scan
from reportgen.studies.fleet.cohorts import Cohorts


@dataclass(frozen=True, eq=False)
class Drivers:
    """The scan of a whole fleet for excess claims, as its `cohorts` and the values of its other `factors`."""

    scan: Scan
    cohorts: Cohorts
    factors: tuple[Factor, ...]

    @classmethod
    def of(cls, claims: Claims, acknowledged: Mapping[str, str]) -> "Drivers":
        """Scan a fleet. `acknowledged` has the job's reason for each alarm that is already known."""
        exposure = Exposure(claims)
        scan = exposure.scan()
        factors = tuple(
            _value_of(each, index, acknowledged.get(factor_key(each.column, name)))
            for each in scan.factors[MONTH + 1 :]
            for index, name in enumerate(each.names)
        )
        return cls(scan, Cohorts.of(exposure, scan.factors[MONTH], acknowledged), factors)

    @property
    def explained(self) -> list[tuple[str, str]]:
        """Return the column and the value of each excess that vanishes once the alarms are allowed for."""
        return [(self.scan.factors[factor].column, name) for factor, name in self.scan.explained if factor != MONTH]

    @property
    def factor_alarms(self) -> list[Factor]:
        """Return the values of the factors that have an alarm, with the greatest excess of claims first."""
        alarms = (value for value in self.factors if value.alarm)
        return sorted(alarms, key=lambda value: (value.expected or 0) - value.failures)


def _value_of(compared: Compared, index: int, acknowledged: str | None) -> Factor:
    return Factor(
        column=compared.column,
        value=compared.names[index],
        units=int(compared.units[index]),
        failures=int(compared.failures[index]),
        expected=finite(compared.expected[index]),
        ratio=finite(compared.ratio[index]),
        p_value=finite(compared.p_value[index]),
        adjusted_p_value=finite(compared.adjusted[index]),
        alarm=bool(compared.alarm[index]),
        acknowledged=acknowledged,
    )


def worst_group(claims: Claims) -> Factor | None:
    """Return the group whose claim rate is most significantly above that of the others, or None if none is."""
    lots = claims.lots
    if lots.group is None:
        return None
    shipped, group = np.flatnonzero(lots.is_shipped), lots.group.index[:, None]
    groups = Factors(("Group",), (lots.group.names,), shipped, lots.units[shipped], group[shipped], group[claims.lot])
    compared = Exposure(replace(claims, factors=groups)).compare(MONTH + 1)
    worst = int(np.argmin(np.nan_to_num(compared.p_value, nan=1)))
    found = _value_of(compared, worst, None)
    return found if compared.p_value[worst] * len(compared.names) <= SIGNIFICANCE else None


def causes_of(claims: Claims) -> list[Cause]:
    """Return each failure mode's claims and cost, with the greatest cost or else the most claims first."""
    if claims.mode is None:
        return []
    counts = np.bincount(claims.mode.index, claims.count)
    costs = None if claims.cost is None else np.bincount(claims.mode.index, np.nan_to_num(claims.cost) * claims.count)
    causes = [
        Cause(claims.mode.names[index], int(counts[index]), None if costs is None else float(costs[index]))
        for index in np.flatnonzero(counts)
    ]
    return sorted(causes, key=lambda cause: (-(cause.cost or 0), -cause.failures))
