"""What a sample holds, before any model is fitted."""

from dataclasses import dataclass

import numpy as np

from reportgen.readers.labels import NOT_GIVEN
from reportgen.stats.data.descriptive import Summary, Trend, order_trend, summarise
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample


@dataclass(frozen=True)
class Description:
    """The counts and descriptive statistics of the life data as they were recorded.

    `oldest` is the longest observed time, and `has_entry` says whether any unit is left-truncated.
    """

    units: int
    failures: int
    suspensions: int
    dead_on_arrival: int
    oldest: float
    has_exact: bool
    has_intervals: bool
    has_entry: bool
    summary: Summary | None
    trend: Trend | None
    sole_mode: str | None = None
    """The failure mode, if the data name one and every failure has it."""
    retired: int = 0
    """The number of the suspended units that have left service."""


def describe(sample: Sample, rows_are_in_order: bool = True) -> Description:
    """Return a sample's counts and descriptive statistics, with a test for a trend in the times down the rows.

    Such a trend can show a drift in the order of build or test. Set `rows_are_in_order` to false where the order means
    nothing, to skip that test. It is also skipped where the rows have stress levels, which would cause a trend.
    """
    recorded = sample.recorded
    return Description(
        units=recorded.units,
        failures=recorded.failures,
        suspensions=recorded.suspensions,
        dead_on_arrival=sample.lives.dead_on_arrival,
        oldest=sample.oldest,
        retired=recorded.retired,
        sole_mode=_sole_mode(recorded),
        has_exact=bool(recorded.exact.any()),
        has_intervals=recorded.has_intervals,
        has_entry=recorded.has_entry,
        summary=summarise(recorded),
        trend=order_trend(recorded) if rows_are_in_order and recorded.stress is None else None,
    )


def _sole_mode(lives: LifeData) -> str | None:
    if lives.mode is None:
        return None
    modes = np.unique(lives.mode.index[lives.failed])
    name = lives.mode.names[modes[0]] if modes.size == 1 and modes[0] >= 0 else None
    return None if name == NOT_GIVEN else name
