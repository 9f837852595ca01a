"""What the histories show of each system by itself: its record, its trend, and any excess of repairs."""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import SIGNIFICANCE, finite
from reportgen.stats.repairs.downtime import Downtime
from reportgen.stats.repairs.mean import MeanFunction, repaired_most
from reportgen.stats.repairs.trend import Trend, laplace_by_system

MOST_LISTED = 20
_MUCH_MORE = 2
"""A system stands out only if it has at least this many times the expected repairs."""


@dataclass(frozen=True, kw_only=True)
class System:
    """One system's record. `p_value` tests its excess of repairs, and allows for the number of systems."""

    index: int
    name: str
    description: str | None
    repairs: int
    expected: float | None
    p_value: float
    mtbf: float
    hours_down: float | None
    cost: float | None
    trend: Trend | None
    is_retired: bool

    @property
    def is_worsening(self) -> bool:
        """Return whether the system is in service, and its own repair rate rises significantly."""
        return self.trend is not None and self.trend.verdict == "worsening" and not self.is_retired


@dataclass(frozen=True)
class Systems:
    """The systems of a fleet that deserve attention.

    The `frequent` are repaired much more often than the rest, with the greatest excess first. The `worst` have the
    most repairs. The `tested` have enough repairs for a trend of their own, with the clearest deterioration first.
    """

    frequent: list[System]
    worst: list[System]
    tested: list[System]

    @property
    def worsening(self) -> list[System]:
        """Return the systems in service whose own repair rates rise significantly."""
        return [system for system in self.tested if system.is_worsening]


def examine_systems(function: MeanFunction, downtime: Downtime | None) -> Systems:
    """Return the systems that stand out in the fleet whose mean cumulative function this is.

    By this project's own rule, a frequent system has at least twice the expected repairs, and a p-value under 5%.
    """
    histories = function.histories
    expected, p_values = repaired_most(function)
    found = histories.by_system(histories.count)
    trends = laplace_by_system(histories)

    def system(index: int) -> System:
        return System(
            index=index,
            name=histories.names[index],
            description=histories.descriptions[index] if histories.descriptions else None,
            repairs=int(found[index]),
            expected=finite(expected[index]),
            p_value=float(p_values[index]),
            mtbf=float((histories.end[index] - histories.entry[index]) / found[index]),
            hours_down=float(downtime.by_system[index]) if downtime else None,
            cost=None if histories.costs is None else float(histories.costs[index]),
            trend=trends.get(index),
            is_retired=not histories.running[index],
        )

    def ranked(indexes: list[int], scores: list[float]) -> list[System]:
        return [system(index) for index in sorted(indexes, key=lambda index: (-scores[index], histories.names[index]))]

    frequent = np.flatnonzero((p_values < SIGNIFICANCE) & (found >= _MUCH_MORE * expected))
    least_listed = max(np.sort(found)[-MOST_LISTED:][0], 1)
    worst = np.flatnonzero(found >= least_listed).tolist() if histories.systems > 1 else []
    statistics = [(trends[index].statistic or 0) if index in trends else 0 for index in range(histories.systems)]
    return Systems(
        frequent=ranked(frequent.tolist(), (found - expected).tolist()),
        worst=ranked(worst, found.tolist())[:MOST_LISTED],
        tested=ranked(list(trends), statistics),
    )
