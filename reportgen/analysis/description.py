"""What a sample holds, before any model."""

from dataclasses import dataclass

from reportgen.stats.data.descriptive import Summary, Trend, order_trend, summarise
from reportgen.stats.data.sample import Sample
from reportgen.stats.repairs.histories import Histories


@dataclass(frozen=True)
class Description:
    """Of the lives as they were recorded."""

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


def describe(sample: Sample) -> Description:
    recorded = sample.recorded
    return Description(
        units=recorded.units,
        failures=recorded.failures,
        suspensions=recorded.suspensions,
        dead_on_arrival=sample.lives.dead_on_arrival,
        oldest=recorded.oldest,
        has_exact=bool(recorded.exact.any()),
        has_intervals=recorded.has_intervals,
        has_entry=recorded.has_entry,
        summary=summarise(recorded),
        trend=None if sample.claims or recorded.stress is not None else order_trend(recorded),
    )


def describe_histories(histories: Histories) -> Description:
    """Its units are the systems, and its failures their repairs."""
    running, oldest = histories.systems - int(histories.ends_the_watch.sum()), float(histories.end.max())
    return Description(
        histories.systems, histories.events, running, 0, oldest, True, False, bool(histories.entry.any()), None, None
    )
