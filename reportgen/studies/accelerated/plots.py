"""What the figures and the listing of an accelerated test show."""

from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.figure_data import Listing
from reportgen.analysis.plots import Band
from reportgen.analysis.questions import Questions
from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.base import Array, Estimate
from reportgen.stats.data.nonparametric import Points, observed_points
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.numerics.round_numbers import round_numbers
from reportgen.stats.plotting import keep_tails
from reportgen.studies.accelerated.levels import AcceleratedSpecifics

_MOST_LINES = 8
_MOST_POINTS = 40
_MOST_LIVES = 300
_MOST_LEVELS_LISTED = 30


@dataclass(frozen=True, eq=False)
class LevelLine:
    """A level's index, its probability-plot points in the time of the test, and its acceleration factor."""

    level: int
    points: Points
    factor: float


@dataclass(frozen=True, eq=False)
class AgainstStress:
    """The data of the plot of life against one stress, with the other stresses at their use values.

    A place is a position on the axis that makes the life-stress model straight, with use conditions at zero.
    """

    failed: tuple[Array, Array]
    """The places and the times of the failed units."""
    suspended: tuple[Array, Array]
    """The places and the times of the suspended units."""
    path: Array
    share: Array
    """The life at each place of the `path`, as a fraction of the life at use."""
    ticks: list[tuple[float, float]]
    """The place and the stress value of each tick on the axis."""


@dataclass(frozen=True, eq=False)
class StressPlots:
    """The data of a test's probability plot by level, and of its plots of life against each stress."""

    hazard: Array
    life: Array
    """The age at use conditions at which each cumulative `hazard` is reached."""
    band: Band
    lines: list[LevelLine]
    b10: Estimate
    b50: Estimate
    against: list[AgainstStress]


def plot_stresses(evidence: Evidence, questions: Questions) -> StressPlots | None:
    """Return the data for an accelerated test's probability plot by level, and for its plots of life against stress.

    The result is None if the test has one level, if there is no point estimate, or if the model is rejected with no
    better one to replace it. The confidence band runs past the data and past every time in `questions`.
    """
    specifics = evidence.specifics_as(AcceleratedSpecifics)
    model = evidence.trusted_model
    sample, acceleration = specifics.sample, specifics.acceleration
    if model is None or len(sample.levels) <= 1:
        return None
    confidence = questions.confidence
    hazard = np.exp(np.linspace(-20, 2.5, 90))
    coefficients = [stress.coefficient.value or 0 for stress in acceleration.stresses]
    b10, b50 = model.working.b_lives([10, 50], confidence)
    against = [_against(sample, index, coefficient) for index, coefficient in enumerate(coefficients)]
    life = model.working.life(hazard)
    lines = _lines(sample, model, evidence.ranks)
    first = min(line.points.time.min(initial=sample.lives.oldest) for line in lines)
    asked = [*questions.times, *(requirement.time for requirement in questions.requirements)]
    ends = min([first, *asked]) / 10, 30 * max([sample.lives.oldest, *asked])
    band = Band.of(model.working, np.geomspace(*ends, 40), confidence)
    return StressPlots(hazard, life, band, lines, b10, b50, against)


def listings_as_tested(sample: AcceleratedSample) -> list[Listing]:
    """Return a table of life data for each of the first 30 stress levels, with the times before conversion to use."""
    levels = range(min(len(sample.levels), _MOST_LEVELS_LISTED))
    return [Listing.of(sample.tested.recorded.take(sample.levels.of_row == level)) for level in levels]


def _lines(sample: AcceleratedSample, model: LifeModel, ranks: str) -> list[LevelLine]:
    """Return the probability-plot points of up to eight levels with failures, spread evenly among those levels."""
    failed = np.flatnonzero(sample.levels.failures)
    lines = []
    for level in np.unique(failed[np.linspace(0, failed.size - 1, _MOST_LINES).round().astype(int)]).tolist():
        factor = float(np.exp(sample.log_factors[level]))
        points = observed_points(sample.recorded.take(sample.levels.of_row == level), model.working.hazard, ranks)
        shown = keep_tails(points.time.size, _MOST_POINTS)
        lines.append(LevelLine(level, Points(points.time[shown] / factor, points.failed[shown], points.kind), factor))
    return lines


def _against(sample: AcceleratedSample, index: int, coefficient: float) -> AgainstStress:
    """Return the plot of life against the stress with this index, whose coefficient is `coefficient`.

    Each unit's time is converted from use conditions to its own level of this one stress. An interval-censored failure
    is drawn at the middle of its interval. A mission profile is drawn at the constant level that gives the same life.
    """
    conditions = sample.levels.conditions
    stress = conditions.stresses[index]
    if stress.profile and abs(conditions.log_ageing) < abs(coefficient) * np.ptp(stress.term(stress.profile)):
        stress = replace(stress, use=stress.level_with(-conditions.log_ageing / coefficient))
    values = sample.levels.values[:, index]
    lives = sample.recorded
    of_row = values[sample.levels.of_row]
    life = (lives.start + lives.last_seen) / 2 * np.exp(-stress.log_factor(of_row, coefficient))

    def points(rows: Array) -> tuple[Array, Array]:
        """Return the places and the times of the rows in this mask, without duplicates, and thinned if many."""
        distinct = np.unique([-stress.term(of_row[rows & (life > 0)]), life[rows & (life > 0)]], axis=1)
        places, ages = distinct[:, keep_tails(distinct.shape[1], _MOST_LIVES)]
        return places, ages

    low, high = min(values.min(), stress.use), max(values.max(), stress.use)
    path = np.linspace(low, high, 20)
    marks = round_numbers(low, high, 8) if low < high else []
    ticks = [(0.0, float(f"{stress.use:.3g}") if stress.profile else stress.use)]
    ticks += [(float(-stress.term(mark)), mark) for mark in marks if low <= mark <= high]
    share = np.exp(-stress.log_factor(path, coefficient))
    return AgainstStress(points(lives.failed), points(~lives.failed), -stress.term(path), share, ticks)
