"""The points and curves that the figures draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.plot_marks import Marks, marks_for
from reportgen.analysis.reliability import span
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Array
from reportgen.stats.curve import Curve
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.nonparametric import Points
from reportgen.stats.likelihood.weibull import Weibull
from reportgen.stats.numerics.round_numbers import round_numbers
from reportgen.stats.plotting import MOST_POINTS, keep_tails

_MOST_TICKS = 150
_WITH_THEIR_OWN_PAPER = ("lognormal", "loglogistic", "normal")


@dataclass(frozen=True, eq=False)
class Band:
    """The cumulative hazard at some times, with its confidence bounds, which are NaN where there are none."""

    time: Array
    hazard: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, curve: Curve, times: Array, confidence: float) -> "Band":
        """Return a curve's cumulative hazard at these times, with two-sided confidence bounds."""
        return cls(times, *curve.band(times, confidence))


@dataclass(frozen=True, eq=False)
class Shapes:
    """The Weibull's density and failure rate, beside those of an exponential distribution."""

    time: Array
    density: Array
    rate: Array
    constant_density: Array
    constant_rate: float


@dataclass(frozen=True, eq=False)
class Histogram:
    """The numbers of failed and suspended units in each bin.

    For a complete sample, `expected` is the fitted density at each `time`, scaled to the counts.
    """

    edges: Array
    failures: Array
    suspensions: Array
    logarithmic: bool
    time: Array | None = None
    expected: Array | None = None


@dataclass(frozen=True)
class Plots:
    """The data for all the standard figures of one analysis. A field is None if its figure cannot be drawn."""

    points: Points | None = None
    thinned: bool = False
    paper: Band | None = None
    """The model's band for the probability plot."""
    fine_times: Array | None = None
    """Times over the same span, spaced closely enough to draw a curved model."""
    basis: Array | None = None
    """The cumulative hazard at the `fine_times`, under the model in use."""
    curve: Band | None = None
    shapes: Shapes | None = None
    histogram: Histogram | None = None
    suspensions: Array | None = None
    """The ages of units that had not failed, no closer together than a plot can show."""
    required: tuple[tuple[float, float], ...] = ()
    """For each requirement, its time and the cumulative hazard that it allows the units that worked on arrival."""
    modes: tuple[tuple[tuple[str, ...], Array], ...] = ()
    """For a competing-risks model, each failure mode's labels and its cumulative hazard at the `fine_times`."""
    marks: Marks = field(default_factory=Marks)
    paper_name: str = "Weibull"
    """The distribution that is straight on the probability paper: Weibull, lognormal, loglogistic or normal."""


def plot(analysis: Analysis, judgements: Sequence[Judgement]) -> Plots:
    """Return the points and curves for the figures of one analysis. Without an estimate, there is only a histogram.

    The probability plot is of the units that worked on arrival. It is on the paper of the model in use, and reaches
    what the job asks about. `judgements` are the data set's verdicts.
    """
    evidence, questions = analysis.evidence, analysis.questions
    model = evidence.model
    fit = evidence.weibull.fit
    mean = evidence.exponential_mean
    histogram = _histogram_of(evidence)
    if model is None or evidence.has_only_lower_bounds:
        return Plots(histogram=histogram)
    low, high = span(evidence)
    points = evidence.points
    marks = marks_for(analysis, judgements, low, high)
    marked_times = [*marks.times, *(time for time, _ in marks.in_view)]
    times = paper_times(low, high, marked_times, 25, is_linear=model.name == "normal")
    fine_times = paper_times(low, high, marked_times, 120, is_linear=model.name == "normal")
    high = max([high, *(time for time in questions.times if time < 3 * high)]) * 1.001
    weibull = fit.weibull if fit and model is evidence.weibull.model and not evidence.choice.is_rejected else None
    return Plots(
        points=thinned(points) if points else None,
        thinned=points is not None and points.time.size > MOST_POINTS,
        paper=Band.of(model.working, times, questions.confidence),
        fine_times=fine_times,
        basis=model.working.hazard(fine_times),
        curve=Band.of(model.curve, linear_times(low, high, 36), questions.confidence),
        shapes=shapes(weibull, mean, low, high) if weibull and mean and math.isfinite(mean) else None,
        histogram=histogram,
        suspensions=_suspensions(evidence.sample.lives, times[0], times[-1]) if evidence.sample else None,
        required=tuple(target.point for target in marks.targets if target.reliability or target.b_life),
        modes=_each_mode(analysis, fine_times) if model.name == "modes" else (),
        marks=marks,
        paper_name=model.name if model.name in _WITH_THEIR_OWN_PAPER else "Weibull",
    )


def _each_mode(analysis: Analysis, times: Array) -> tuple[tuple[tuple[str, ...], Array], ...]:
    """Return the labels of each failure mode that has a Weibull, with its cumulative hazard at these times."""
    models = [(mode.labels, mode.evidence.model) for mode in analysis.modes_in_service]
    return tuple((labels, model.working.hazard(times)) for labels, model in models if model)


def _suspensions(lives: LifeData, first: float, last: float) -> Array:
    """Return the ages of suspended units to mark on the plot, at most one in each 150th of its log time axis."""
    ages = lives.start[~lives.failed & (lives.start > first)]
    places = np.log(ages / first) / math.log(last / first)
    return np.asarray(ages[np.unique(np.rint(places * _MOST_TICKS), return_index=True)[1]])


def _histogram_of(evidence: Evidence) -> Histogram | None:
    """Return the histogram of the sample, or None if its times are intervals or not those of single units.

    The fitted density is added only if the report uses the Weibull, and the groups do not differ.
    """
    sample = evidence.sample
    fit = evidence.weibull.fit
    if sample is None or sample.recorded.has_intervals or not evidence.specifics.has_histogram:
        return None
    rounding = sample.rounding or next(iter(sample.coarse), None)
    weibull = (
        fit.weibull if fit and evidence.trusted_model is evidence.weibull.model and not evidence.by_group else None
    )
    return histogram(sample.recorded, weibull, rounding.step if rounding else None)


def thinned(points: Points) -> Points:
    """Return at most `MOST_POINTS` of a probability plot's points, keeping those in both tails."""
    rows = keep_tails(points.time.size, MOST_POINTS)
    return Points(points.time[rows], points.failed[rows], points.kind)


def paper_times(low: float, high: float, marked: Sequence[float], count: int, is_linear: bool) -> Array:
    """Return `count` times spread evenly along the axis of a probability plot, which is logarithmic or linear.

    The axis takes in the data, from `low` to `high`, and the `marked` times. If those make it over twice as long, the
    data get further times of their own, so that a curve keeps its shape there.
    """
    first, last = min([low, *marked]), max([high, *marked])
    if is_linear:
        margin = 0.05 * (last - first)
        times = np.linspace(max(first - margin, first / 2), last + margin, count)
    else:
        margin = 0.05 * math.log(last / first) or 0.7
        times = np.exp(np.linspace(math.log(first) - margin, math.log(last) + margin, count))
    if np.count_nonzero((low <= times) & (times <= high)) < count / 2:
        return np.union1d(times, np.geomspace(low, high, count // 3))
    return times


def linear_times(low: float, high: float, count: int) -> Array:
    """Return `count` times up to `high` for a linear axis, starting from zero and closely spaced there.

    If the data from `low` to `high` lie in a narrow range, the times are spread evenly across that range instead.
    """
    if low > 0.6 * high:
        return np.linspace(low - 0.15 * (high - low), high, count)
    return np.multiply(high, np.linspace(0, 1, count) ** 1.5)


def shapes(weibull: Weibull, constant_mean: float, low: float, high: float) -> Shapes:
    """Return the density and failure rate of a Weibull, and of an exponential whose mean life is `constant_mean`.

    `low` and `high` are the ages that the data span, which set the times of the curves.
    """
    time = linear_times(low, high, 120)[1:]
    constant = Weibull(1.0, constant_mean)
    return Shapes(time, weibull.density(time), weibull.hazard(time), constant.density(time), 1 / constant_mean)


def histogram(data: LifeData, weibull: Weibull | None, step: float | None) -> Histogram | None:
    """Return the histogram of failures and suspensions, or None if no unit failed or all ages are equal.

    The bins have round edges. They are logarithmic if the ages span a factor of over 300, and over 70% of the failures
    would fall in the first linear bin. `step` is the grid on which the times were recorded. For a complete sample, the
    density of `weibull` is added.

    `step` is None for times on no grid, and `weibull` is None to draw no density.
    """
    data = data.in_service().merged
    age = data.last_seen
    if not data.failures or age.min() == age.max():
        return None
    low, high = float(age.min()), float(age.max())
    bins = int(np.clip(2 * data.units ** (1 / 3) + 1, 6, 24))
    logarithmic = high > 300 * low and data.count[data.failed & (age < high / bins)].sum() > 0.7 * data.failures
    edges = _log_edges(low, high, bins) if logarithmic else _linear_edges(low, high, bins, step)
    cell = np.clip(np.searchsorted(edges, age * (1 - 1e-12)) - 1, 0, edges.size - 2)
    failures, suspensions = (
        np.bincount(cell[rows], data.count[rows], edges.size - 1) for rows in (data.failed, ~data.failed)
    )
    if weibull is None or data.suspensions or not data.is_plain:
        return Histogram(edges, failures, suspensions, logarithmic)
    time = (np.geomspace if logarithmic else np.linspace)(edges[0], edges[-1], 150)[1:]
    widths = time * math.log(edges[1] / edges[0]) if logarithmic else edges[1] - edges[0]
    return Histogram(edges, failures, suspensions, logarithmic, time, data.units * widths * weibull.density(time))


def _log_edges(low: float, high: float, bins: int) -> Array:
    """Return bin edges at the powers of ten around `low` and `high`, with half decades if `bins` allows them."""
    first, last = math.floor(math.log10(low) - 1e-9), math.ceil(math.log10(high))
    per_decade = 2 if last - first <= bins / 2 else 1
    return np.logspace(first, last, (last - first) * per_decade + 1)


def _linear_edges(low: float, high: float, bins: int, step: float | None) -> Array:
    """Return the edges of about `bins` equal bins around `low` and `high`, each a whole number of `step` wide."""
    marks = round_numbers(low, high, bins + bins // 2)
    width = marks[1] - marks[0]
    if step:  # Each bin must hold the same number of recorded values.
        width = step * max(round(width / step), 1)
    return width * np.arange(max(math.ceil(low / width - 1e-9) - 1, 0), math.ceil(high / width - 1e-9) + 1)
