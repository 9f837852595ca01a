"""The outlook for a fleet in which a few systems deteriorate by themselves, so that one power law would understate it.

Each such system has a power law of its own, in the time since its observation began, and the others share one. The
intervals come from seeded draws of the parts' sum. The method is this project's own, and `benchmarks/maintenance.py`
measures it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.stats.base import SEED, Array, Estimate, finite
from reportgen.stats.codes import NoFit
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.power_law import PowerLaw
from reportgen.stats.repairs.trend import laplace_by_system

_DRAWS = 40_000
_MOST_APART = 50
_LARGEST_MEAN = 1e15


@dataclass(frozen=True, eq=False)
class SplitFleet:
    """The power law of the `rest` of a fleet, and those of the systems that stand `apart`, by their indexes."""

    rest: PowerLaw
    apart: dict[int, PowerLaw]

    bounds = PowerLaw.bounds

    @classmethod
    def of(cls, law: PowerLaw) -> "SplitFleet | None":
        """Return the split of a fleet with this pooled power law, or None if no system needs a law of its own.

        A system does if it is running, and its repair rate rises significantly, and faster than the pooled law's.
        """
        histories = law.histories
        entry, end, age = map(law.mean, (histories.entry, histories.end, histories.age))
        by_the_law = replace(histories, entry=entry, end=end, age=age)
        rising, rising_faster = (
            {index: trend for index, trend in laplace_by_system(each).items() if trend.verdict == "worsening"}
            for each in (histories, by_the_law)
        )
        indexes = [index for index in rising if index in rising_faster and histories.running[index]]
        indexes = sorted(indexes, key=lambda index: -(rising[index].statistic or 0))[:_MOST_APART]
        if not 0 < len(indexes) < histories.systems:
            return None
        every = np.arange(histories.systems)
        rest = PowerLaw(histories.of_systems(~np.isin(every, indexes)))
        apart = {index: PowerLaw(_since_entry(histories.of_systems(every == index))) for index in indexes}
        try:
            return cls(rest, apart) if all(part.shape for part in (rest, *apart.values())) else None
        except NoFit:
            return None

    @property
    def running_laws(self) -> list[PowerLaw]:
        """Return the power laws that have a system in service."""
        return [part for part in (self.rest, *self.apart.values()) if part.histories.running.any()]

    @property
    def fits_poorly(self) -> bool:
        """Return whether the repairs of the other systems depart from their power law."""
        return self.rest.fits_poorly

    def instantaneous_mtbf(self, confidence: float, is_for_a_verdict: bool = False) -> Estimate:
        """Return the reciprocal of the running systems' mean repair rate, with its confidence interval."""
        random = np.random.default_rng(SEED)
        rates = [part.present_rate() for part in self.running_laws]
        higher = drawn = np.sum([rate.draw(random, _DRAWS) for rate in rates], axis=0)
        if is_for_a_verdict:
            higher = np.sum([rate.with_one_more_event().draw(random, _DRAWS) for rate in rates], axis=0)
        limits = np.quantile(higher, (1 + confidence) / 2), np.quantile(drawn, (1 - confidence) / 2)
        totals = sum(rate.value for rate in rates), *limits
        running = sum(np.count_nonzero(part.histories.running) for part in self.running_laws)
        return Estimate(*(finite(running / total) for total in totals))

    def predict(self, horizon: float, levels: Sequence[float]) -> tuple[float | None, list[int]]:
        """Return the repairs expected of the running systems in the further time `horizon`, and their quantiles."""
        return drawn_demand(self.running_laws, horizon, levels, np.ones(1))


def drawn_demand(
    laws: Sequence[PowerLaw], horizon: float, levels: Sequence[float], used: Array
) -> tuple[float | None, list[int]]:
    """Return the expected demand of these laws' running systems within a horizon, and its quantiles, by seeded draws.

    Each repair draws its number of parts from `used`. There is no estimate if the demand is zero or absurdly large.
    """
    random = np.random.default_rng(SEED)
    means = [law.future_mean(horizon) for law in laws]
    if not 0 < (expected := sum(mean.value for mean in means)) < _LARGEST_MEAN:
        return None, []
    drawn = np.minimum(np.sum([mean.draw(random, _DRAWS) for mean in means], axis=0), _LARGEST_MEAN)
    sizes, repairs = np.unique(used, return_counts=True)
    demand = sum(size * random.poisson(drawn * count / used.size) for size, count in zip(sizes, repairs, strict=True))
    quantiles = np.quantile(demand, levels, method="inverted_cdf")
    return expected * float(used.mean()), [math.ceil(quantile) for quantile in quantiles]


def _since_entry(system: Histories) -> Histories:
    entry = system.entry[0]
    return replace(system, entry=0 * system.entry, end=system.end - entry, age=system.age - entry)
