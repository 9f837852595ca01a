"""How much a plot shows of a large sample, or of many populations. Nothing here needs matplotlib."""

from typing import Any

import numpy as np

from reportgen.stats.base import Array

MOST_POINTS = 300
MOST_MEMBERS = 12
"""The number of populations that one figure can tell apart."""


def keep_tails(size: int, most: int) -> Array:
    """Return up to `most` indexes into a sorted array of this size: all near the ends, and fewer in the middle."""
    if size <= most:
        return np.arange(size)
    ends = np.geomspace(1, size / 2, most // 4).astype(int) - 1
    return np.unique(np.concatenate([ends, size - 1 - ends, np.linspace(0, size - 1, most // 2).astype(int)]))


def shared_paper(members: list[dict[str, Any]]) -> str:
    """Return the name of the paper for one plot of these populations: their own if they agree, and else Weibull."""
    papers: set[str] = {member["plots"]["paper_name"] for member in members[:MOST_MEMBERS]}
    return papers.pop() if len(papers) == 1 else "Weibull"
