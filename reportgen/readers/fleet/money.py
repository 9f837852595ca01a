"""This module finds the usable cost of each claim, and the spend to date."""

from dataclasses import dataclass

import numpy as np

from reportgen.readers.fleet.ledger import Ledger
from reportgen.readers.fleet.record import Spend
from reportgen.stats.base import Array
from reportgen.stats.warranty.screening import extreme_costs


@dataclass(frozen=True, eq=False)
class Payments:
    """The cost in each row of the claims, as it was `recorded` and as it is `usable`.

    A usable cost is NaN if it is missing or extreme, or if its row is not a payment that was made by the end of the
    data. So is a negative cost, unless it is a credit against another row of the same unit and day.
    """

    recorded: Array
    usable: Array
    is_extreme: Array
    duplicated: float = 0.0
    """The total cost of the rows that were left out as copies of others."""

    @classmethod
    def of(cls, costs: Array, count: Array, is_paid: Array, same_day: Array, keeps_extremes: bool) -> "Payments":
        """Return the payments in the rows of the mask `is_paid`. A row's cost is for all of its `count` units.

        `same_day` has each row's earlier row of the same unit and day, or -1.
        """
        recorded = np.where(is_paid, costs, np.nan)
        is_extreme = extreme_costs(recorded / np.maximum(count, 1)) & (not keeps_extremes)
        is_alone = (same_day < 0) & ~np.isin(np.arange(costs.size), same_day[is_paid])
        return cls(recorded, np.where(((recorded < 0) & is_alone) | is_extreme, np.nan, recorded), is_extreme)

    @property
    def _is_negative(self) -> Array:
        return np.asarray((self.recorded < 0) & np.isnan(self.usable))

    def remark_on(self, ledger: Ledger) -> None:
        """Record which of the rows that are still in use have no usable cost, and which have a cost of zero."""
        ledger.remark("no-cost", np.isnan(self.recorded))
        ledger.remark("negative-cost", self._is_negative)
        ledger.remark("zero-cost", self.recorded == 0)
        ledger.remark("extreme-cost", self.is_extreme)

    def by_claim(self, same_day: Array, order: Array) -> Array:
        """Return the usable costs, with each further row of one unit and day added to the first.

        `same_day` has each row's earlier row of that unit and day, or -1, when the rows are taken in this `order`.
        """
        costs = self.usable.copy()
        for row in order[same_day[order] >= 0][::-1]:
            if not np.isnan(costs[row]):
                costs[same_day[row]] = np.nansum([costs[same_day[row]], costs[row]])
        return np.asarray(np.maximum(costs, 0))

    def spend(self, used: Array) -> Spend:
        """Return the spend to date. `used` has the costs of the claims that the analysis uses."""
        total = float(np.nansum(self.usable))
        negative, extreme = (float(self.recorded[rows].sum()) for rows in (self._is_negative, self.is_extreme))
        return Spend(total, round(total - float(np.nansum(used)), 4) + 0.0, negative, extreme, self.duplicated)
