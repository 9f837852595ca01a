"""What only the pages show of repaired systems."""

from dataclasses import dataclass

import numpy as np

from reportgen.stats.base import Array, Estimate
from reportgen.stats.numerics.round_numbers import round_numbers
from reportgen.stats.plotting import keep_tails
from reportgen.stats.repairs.mean import MeanFunction, difference
from reportgen.studies.repairs.estimates import MeanAt, Repairs, mean_at

MOST_SYSTEMS = 36
_MOST_STEPS = 400
_MOST_MARKS = 120
_BOUNDS = 30


@dataclass(frozen=True, eq=False)
class ObservationPeriod:
    """One system's observation period, from `entry` to `end`, with the ages of its repairs."""

    name: str
    entry: float
    end: float
    repairs: Array
    frequent: bool


@dataclass(frozen=True, eq=False)
class Bounded:
    """A curve, as its estimate and confidence interval at each time."""

    time: Array
    estimates: list[Estimate]


@dataclass(frozen=True, eq=False)
class RepairPlots:
    """The data for the figures and the further tables of repairable systems.

    The MCF (`mean`) and the power law both count from the first observed age, which is where `law_time` starts.
    """

    age: Array
    mean: Array
    band: Bounded
    law_time: Array
    law: Array | None
    watches: list[ObservationPeriod]
    round_times: list[MeanAt]
    differences: list[Bounded]


def plot_repairs(repairs: Repairs, groups: list[MeanFunction], confidence: float) -> RepairPlots:
    """Return the data for the plots of the MCF, of the systems' histories, and of a difference between groups.

    Of the `groups`, only the second is drawn against the first.
    """
    function = repairs.function
    histories = repairs.function.histories
    first, last = float(histories.entry.min()), float(histories.end.max())
    steps = keep_tails(histories.age.size, _MOST_STEPS)
    fine = np.linspace(first, last, 80)
    times = _where_it_steps(histories.age, first, last)
    round_times = [time for time in round_numbers(last / 8, last, 6) if time <= last] if last else []
    return RepairPlots(
        age=np.concatenate([[first], histories.age[steps], [last]]),
        mean=np.concatenate([[0], np.cumsum(function.steps)[steps], [function.steps.sum()]]),
        band=Bounded(times, [function.at(time, confidence) for time in times.tolist()]),
        law_time=fine,
        law=repairs.law.mean(fine) - repairs.law.mean(fine[:1]) if repairs.law else None,
        watches=_observation_periods(repairs),
        round_times=[mean_at(time, function, repairs.law, confidence) for time in round_times],
        differences=[
            _difference(group, groups[0], known.time, confidence)
            for group, known in zip(groups[1:2], repairs.differences, strict=False)
        ],
    )


def _where_it_steps(ages: Array, first: float, last: float) -> Array:
    """Return the ages at which to compute an MCF's bounds: `first`, `last`, and the repair ages between them.

    `ages` must be sorted. If there are more than 120, only those next to 30 evenly spaced ages are kept.
    """
    if ages.size > 4 * _BOUNDS:
        ages = ages[np.minimum(np.searchsorted(ages, np.linspace(first, last, _BOUNDS)), ages.size - 1)]
    return np.unique(np.concatenate([[first, last], ages[(ages > first) & (ages < last)]]))


def _difference(group: MeanFunction, first: MeanFunction, last: float, confidence: float) -> Bounded:
    """Return a group's MCF less the first group's, with confidence intervals, from age zero to `last`."""
    times = _where_it_steps(np.sort(np.append(group.histories.age, first.histories.age)), 0.0, last)
    return Bounded(times, [difference(group, first, time, confidence) for time in times.tolist()])


def _observation_periods(repairs: Repairs) -> list[ObservationPeriod]:
    """Return the observation period and the repairs of each system to draw, in order of their last ages.

    If there are too many systems, the most frequently repaired are shown with an even spread of the others.
    """
    histories = repairs.function.histories
    frequent = [system.index for system in repairs.each.frequent[: MOST_SYSTEMS // 4]]
    order = np.argsort(histories.end, kind="stable")
    if order.size > MOST_SYSTEMS:
        spread = order[np.linspace(0, order.size - 1, MOST_SYSTEMS - len(frequent)).round().astype(int)]
        order = order[np.isin(order, [*spread, *frequent])]
    watches = []
    for index in order.tolist():
        ages = histories.age[histories.system == index]
        marks = ages[np.unique(np.linspace(0, ages.size - 1, min(ages.size, _MOST_MARKS)).round().astype(int))]
        is_frequent = any(system.index == index for system in repairs.each.frequent)
        watches.append(
            ObservationPeriod(histories.names[index], histories.entry[index], histories.end[index], marks, is_frequent)
        )
    return watches
