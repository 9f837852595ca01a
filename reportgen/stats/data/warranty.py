"""Life data that are recorded only until a warranty ends."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData

_MOST_EDGES = 200
_USUAL_FALL, _DEAD_STOP = 0.5, 0.15
"""Ratios of the failure rate after an age to the rate before it. Infant mortality can give the first, not the second.
"""
_CHANCE = 0.001


def until(data: LifeData, warranty: float | Array) -> LifeData:
    """Return the data with every unit that outlasted the warranty suspended at the warranty's end.

    `warranty` is that age, either one for all rows or one for each. A failure interval that spans it remains a failure,
    and is cut off there.
    """
    limit = warranty * (1 + 1e-9)
    within = np.where(data.exact, data.end <= limit, data.failed & (data.start < warranty * (1 - 1e-9)))
    start = np.minimum(data.start, warranty)
    end = np.where(within, np.minimum(data.end, warranty), np.inf)
    mode = data.mode and Labels(data.mode.names, np.where(within, data.mode.index, -1))
    return LifeData.from_rows(
        start, end, data.count, np.minimum(data.entry, start), mode, data.group, running=data.running
    )


@dataclass(frozen=True)
class Edge:
    """An age at which failures stop. There are `failures` beyond `age`, where the earlier rate gives `expected`."""

    age: float
    failures: int
    expected: float


def dead_stop(data: LifeData) -> Edge | None:
    """Return an age at which failures stop abruptly although many units are older, or None if there is none.

    Such an age suggests a warranty limit that the job does not state. For each failure age t, the failure rate in (t,
    2t] must be under 15% of the rate in (t/2, t], and a binomial test must reject a mere halving with p < 0.001. The
    rule is this project's own, and `benchmarks/fleets.py` counts the doubts that are raised on sound fleets.
    """
    data = data.in_service().merged
    failed_at, count = data.end[data.failed], data.count[data.failed]
    edges = np.unique(failed_at)[-_MOST_EDGES:]
    if not edges.size:
        return None

    ages = np.concatenate([edges / 2, 0.8 * edges, edges, 2 * edges])
    order = np.argsort(failed_at)
    failures = np.append(0, np.cumsum(count[order]))[np.searchsorted(failed_at[order], ages, side="right")]
    exposure = _time_until(ages, data.last_seen, data.count) - _time_until(ages, data.entry, data.count)
    at_half, just_short, at_edge, at_double = np.split(np.array([failures, exposure]), 4, axis=1)
    before, exposure_before = np.maximum(at_edge - at_half, 0)
    just_before, exposure_just_before = np.maximum(at_edge - just_short, 0)
    after, exposure_after = np.maximum(at_double - at_edge, 0)
    with np.errstate(all="ignore"):
        expected = before / exposure_before * exposure_after
        is_abrupt = just_before / exposure_just_before >= _USUAL_FALL * before / exposure_before
        share_before = exposure_before / (exposure_before + _USUAL_FALL * exposure_after)
        p_value = np.where(
            is_abrupt & (after < _DEAD_STOP * expected), special.betainc(before, after + 1, share_before), 1
        )
    best = int(np.argmin(p_value))
    return Edge(float(edges[best]), int(after[best]), float(expected[best])) if p_value[best] < _CHANCE else None


def _time_until(ages: Array, ends: Array, count: Array) -> Array:
    """Return Σ count × min(end, age) for each of the ages."""
    order = np.argsort(ends)
    ended = np.searchsorted(ends[order], ages)
    time, units = (np.append(0, np.cumsum(each[order]))[ended] for each in (count * ends, count))
    return np.asarray(time + ages * (count.sum() - units))
