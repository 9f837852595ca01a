"""The columns of a fleet's shipments, such as the plant or the supplier, by which its units can be compared."""

from dataclasses import dataclass, replace

import numpy as np

from reportgen.stats.base import Array


@dataclass(frozen=True, eq=False)
class Factors:
    """The value of each factor for a fleet's units and for its claims.

    A cell is the `units` of one `lot` that agree in every factor. `values` has a row for each cell and `claimed` a row
    for each claim. Both have a column for each of `columns`, which holds indexes into that factor's `names`. A claim
    whose value is unknown has -1.
    """

    columns: tuple[str, ...]
    names: tuple[tuple[str, ...], ...]
    lot: Array
    units: Array
    values: Array
    claimed: Array

    def of_lots(self, lots: Array) -> "Factors":
        """Return the cells of the lots in this mask, with those lots numbered afresh."""
        cells = lots[self.lot]
        lot = (np.cumsum(lots) - 1)[self.lot[cells]]
        return replace(self, lot=lot, units=self.units[cells], values=self.values[cells])
