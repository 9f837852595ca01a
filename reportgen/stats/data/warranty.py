"""Lives that are recorded only until a warranty ends."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData

_MOST_EDGES = 200
_USUAL_FALL, _DEAD_STOP = 0.5, 0.15
"""The failure rate beyond an age, over the rate before it: what early failures can give, and what they cannot."""
_CHANCE = 0.001


def until(data: LifeData, warranty: float | Array) -> LifeData:
    """Return the data with every unit that outlasted the warranty suspended there. Each row may have its own.

    An interval across the warranty's end stops at it.
    """
    limit = warranty * (1 + 1e-9)
    within = np.where(data.exact, data.end <= limit, data.failed & (data.start < warranty * (1 - 1e-9)))
    start = np.minimum(data.start, warranty)
    end = np.where(within, np.minimum(data.end, warranty), np.inf)
    mode = data.mode and Labels(data.mode.names, np.where(within, data.mode.index, -1))
    return LifeData.from_rows(start, end, data.count, np.minimum(data.entry, start), mode, data.group)


@dataclass(frozen=True)
class Edge:
    """Beyond `age` there are `failures`, where the rate before it would give `expected`."""

    age: float
    failures: int
    expected: float


def dead_stop(data: LifeData) -> Edge | None:
    """An age at which failures all but stop, abruptly, though many units are older."""
    data = data.in_service().merged
    failed_at, count = data.end[data.failed], data.count[data.failed]
    edges = np.unique(failed_at)[-_MOST_EDGES:]
    if not edges.size:
        return None

    def between(low: Array, high: Array) -> tuple[Array, Array]:
        """The failures, and the time for which units were watched."""
        low, high = low[:, None], high[:, None]
        watched = np.maximum(np.minimum(data.last_seen, high) - np.maximum(data.entry, low), 0)
        return ((failed_at > low) & (failed_at <= high)) @ count, watched @ data.count

    before, watched_before = between(edges / 2, edges)
    just_before, watched_just_before = between(0.8 * edges, edges)
    after, watched_after = between(edges, 2 * edges)
    with np.errstate(all="ignore"):
        expected = before / watched_before * watched_after
        is_abrupt = just_before / watched_just_before >= _USUAL_FALL * before / watched_before
        share_before = watched_before / (watched_before + _USUAL_FALL * watched_after)
        chance = np.where(
            is_abrupt & (after < _DEAD_STOP * expected), special.betainc(before, after + 1, share_before), 1
        )
    best = int(np.argmin(chance))
    return Edge(float(edges[best]), int(after[best]), float(expected[best])) if chance[best] < _CHANCE else None
