"""What the data say with no model: the observed share failed, and binomial bounds on reliability."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.ranks import rank_failures
from reportgen.stats.numerics.beta import beta_quantile

_MOST_STEPS = 4000
_MOST_INSPECTIONS = 300


@dataclass(frozen=True, eq=False)
class Points:
    """The share failed at each time, by the method that `kind` names: ranks, kaplan-meier or turnbull."""

    time: Array
    failed: Array
    kind: str


def product_limit(data: LifeData) -> tuple[Array, Array, Array]:
    """The nonparametric maximum-likelihood estimate: times, the failures put at each, and the share failed by then.

    Each step shares out an interval's failures among the times within it, and then takes the Kaplan-Meier estimate
    with delayed entry. The fixed point is Turnbull's estimate. Exact lives need one step.
    """
    failed = data.failed
    times, last = np.unique(data.end[failed], return_inverse=True)
    first = np.where(data.exact[failed], last, np.searchsorted(times, data.start[failed], side="right"))
    count, size = data.count[failed], times.size

    def up_to(ages: Array, weights: Array) -> Array:
        """For each time, the units whose age lies before it."""
        return np.cumsum(np.bincount(np.searchsorted(times, ages, side="right"), weights, size + 1))[:size]

    present = up_to(data.entry, data.count) - up_to(data.start[~failed], data.count[~failed])
    mass, share = np.full(size, 1 / size), np.zeros(size)
    for _ in range(_MOST_STEPS):
        below = np.concatenate([[0.0], np.cumsum(mass)])
        pull = count / np.maximum(below[last + 1] - below[first], 1e-300)
        shared = mass * np.cumsum(np.bincount(first, pull, size + 1) - np.bincount(last + 1, pull, size + 1))[:size]
        failures = np.maximum(shared, 0) if data.has_intervals else np.bincount(last, count)
        at_risk = np.maximum(present - np.cumsum(failures) + failures, np.maximum(failures, 1e-300))
        # If all units at risk fail while others have yet to enter, the estimate would end there. Let it go on.
        at_risk[:-1] += (at_risk[:-1] <= failures[:-1] * (1 + 1e-9)) & (failures[:-1] > 0) & data.has_entry
        with np.errstate(divide="ignore"):
            before, share = share, -np.expm1(np.cumsum(np.log1p(-failures / at_risk)))
        mass = np.maximum(np.diff(share, prepend=0), 1e-14 * share[-1])
        if not data.has_intervals or np.abs(share - before).max() < 1e-8 * share[-1]:
            break
    return times, failures, share


def observed_points(data: LifeData, fitted_hazard: Callable[[Array], Array], ranks: str = "median") -> Points:
    """The plotting points that suit the data. Where no unit was seen when new, the fit supplies the unseen start."""
    data = data.in_service().merged
    if data.is_plain:
        ranked = rank_failures(data, ranks)
        return Points(ranked.life, ranked.share, "ranks")
    times, failures, share = product_limit(
        fewer_inspections(as_inspected(data) or data) if data.has_intervals else data
    )
    if not data.has_intervals:
        share = (share + np.concatenate([[0.0], share[:-1]])) / 2
    if data.entry.min() > 0:
        share = 1 - (1 - share) * np.exp(-fitted_hazard(np.asarray(data.entry.min())))
    shown = (failures > 0.02) & (share < 1 - 1e-7)
    return Points(times[shown], share[shown], "turnbull" if data.has_intervals else "kaplan-meier")


def fewer_inspections(data: LifeData) -> LifeData:
    """Very many different times, moved out to a grid. It bounds the cost, and a plot could not show more."""
    ends = np.unique(data.end[data.failed])
    if ends.size <= _MOST_INSPECTIONS:
        return data
    odds = np.geomspace(1 / ends.size, ends.size, _MOST_INSPECTIONS)
    grid = np.concatenate([[0.0], np.unique(ends[(odds / (1 + odds) * ends.size).astype(int)]), [np.inf]])
    end = grid[np.searchsorted(grid, data.end)]
    start, entry = (grid[np.searchsorted(grid, ages, side="right") - 1] for ages in (data.start, data.entry))
    return LifeData.from_rows(np.where(data.exact, end, start), end, data.count, entry).merged


def as_inspected(data: LifeData) -> LifeData | None:
    """Each exact failure that lies within a shared interval, as if it had been found at that interval's end.

    Turnbull's estimate would heap all of the interval's failures on the few exact ones, and bend the plot. None where
    there is no such reading: the intervals overlap, or the exact failures are the majority.
    """
    data = data.merged
    spans = data.failed & ~data.exact
    if not (spans.any() and data.exact.any()):
        return data
    starts, ends = np.unique(np.column_stack([data.start, data.end])[spans], axis=0).T
    if (starts[1:] < ends[:-1]).any():
        return None
    span = np.minimum(np.searchsorted(ends, data.end), ends.size - 1)
    within = data.exact & (starts[span] < data.end) & (data.end <= ends[span])
    if within.any() and data.count[data.exact].sum() > data.count[spans].sum():
        return None
    start = np.where(within, np.maximum(starts[span], data.entry), data.start)
    return LifeData.from_rows(start, np.where(within, ends[span], data.end), data.count, data.entry).merged


def binomial_bound(failed: ArrayLike, units: ArrayLike, level: float) -> Array:
    """The Clopper-Pearson bound on the share that fails: the truth lies below it with confidence `level`."""
    failed, worked = np.asarray(failed, dtype=float), np.subtract(units, failed, dtype=float)
    if level >= 0.5:
        return np.where(worked > 0, beta_quantile(failed + 1, np.maximum(worked, 1), level), 1.0)
    return np.where(failed > 0, beta_quantile(np.maximum(failed, 1), worked + 1, level), 0.0)
