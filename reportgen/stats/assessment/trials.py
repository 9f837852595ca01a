"""The parametric bootstrap: the statistics of the real sample, and of Weibull samples observed in the same way."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.stats.assessment.calibrate import Calibration
from reportgen.stats.assessment.goodness import cell_count, goodness
from reportgen.stats.assessment.inspected import Inspected
from reportgen.stats.assessment.plotted import Plotted
from reportgen.stats.assessment.result import FEWEST_FAILURES
from reportgen.stats.assessment.scores import of_exact_lives
from reportgen.stats.assessment.sheet import FEWEST_POINTS, Sheet
from reportgen.stats.assessment.threshold import less_fitted_thresholds
from reportgen.stats.assessment.worksheet import Worksheet
from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.curve import Line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.simulation.design import Design
from reportgen.stats.simulation.samples import Samples
from reportgen.stats.simulation.schedule import Schedule

Statistics = dict[str, Array]

_AT_ONCE = 500
_UNRANKED_PLOT_WEIGHT = 4.0
"""Points without ranks differ much in precision. The sheet's regressions ignore that, so they get less weight."""


@dataclass(frozen=True)
class Trial:
    """A finished simulation: every sample's statistics, and the real sample's worksheet if it has enough points.

    The simulation is the parametric bootstrap of the Weibull's goodness-of-fit test. `calibration` ranks the real
    sample among the simulated ones, and `worksheet` holds the calculations that the report shows.
    """

    calibration: Calibration
    worksheet: Worksheet | None


def work_sheet(data: LifeData, model: tuple[float, float] | None = None) -> Worksheet:
    """Return the worksheet of exact failures and suspensions with no left truncation, without any simulation.

    The worksheet holds the calculations for the seven properties (the checks of a Weibull in Romeu's START sheet, such
    as a straight probability plot). `model` is a Weibull (shape, scale) to check. If it is None, both come from rank
    regression, as they do in every report. A given model serves to check the worksheet against the START sheet's own.
    """
    return Worksheet.of(Sheet(Plotted.ranked(Samples.of(data)), model), _failures_of(data))


def bootstrap_ranked(
    data: LifeData, model: Line, rounding: Rounding | None, wanted: int, threshold: bool = False
) -> Trial:
    """Return the goodness-of-fit statistics of the data, ranked among `wanted` samples drawn from the Weibull `model`.

    The data must be exact or rounded times with no left truncation. The samples are censored as the data were, and
    rounded by `rounding` unless it is None. With `threshold`, a fitted threshold was subtracted from the data, so each
    simulated sample has its own fitted and subtracted too.
    """
    batches = _usable(Design.of(data).batches(model, rounding), wanted)
    return rank_among(data, (less_fitted_thresholds(samples, model) for samples in batches) if threshold else batches)


def rank_among(data: LifeData, simulated: Iterable[Samples]) -> Trial:
    """Return the Weibull goodness-of-fit statistics of the data, ranked among those of the `simulated` batches.

    The data and the samples must all have exact times and no left truncation.
    """
    cells = cell_count(data.failures)

    def statistics(samples: Samples) -> Statistics:
        sheet = Sheet(Plotted.ranked(samples))
        fit = samples.weibull(sheet.shape)
        return sheet.statistics() | goodness(samples, *fit, cells, late=False) | of_exact_lives(samples, *fit)

    with np.errstate(all="ignore"):
        return Trial(Calibration(_joined(map(statistics, [Samples.of(data), *simulated]))), work_sheet(data))


def bootstrap_truncated(data: LifeData, model: Line, wanted: int) -> Trial:
    """Return the goodness-of-fit statistics of left-truncated data, ranked among `wanted` simulated samples.

    Failure times must be exact. The samples are drawn from the Weibull `model`, with the data's entry ages and
    censoring. Raises NoFit if too few of them have enough failures to be tested.
    """
    schedule = Schedule.of(data, [model])
    cells = cell_count(data.failures)
    youngest = data.entry.min()

    def sheet_and_tests(samples: Samples) -> tuple[Sheet, Statistics]:
        shape, log_scale = samples.weibull(np.full(len(samples.life), model.shape))
        points = Plotted.entered_late(samples, data.units, np.exp(shape * (np.log(youngest) - log_scale)))
        tests = goodness(samples, shape, log_scale, cells, late=True) | of_exact_lives(samples, shape, log_scale)
        return Sheet(points), tests

    random = schedule.random()
    batches = (schedule.exact_lives(model, counts, random) for counts in _counts(schedule, model, random))
    with np.errstate(all="ignore"):
        return _of_unranked(list(map(sheet_and_tests, [Samples.of(data), *_usable(batches, wanted)])))


def bootstrap_inspected(data: LifeData, model: Line, wanted: int) -> Trial:
    """Return the goodness-of-fit statistics of interval-censored data, ranked among `wanted` simulated samples.

    The samples are drawn from the Weibull `model`, and inspected as the data were. Those with fewer than five failures
    are discarded, and NoFit is raised if nearly all are.
    """
    schedule = Schedule.of(data, [model])
    batches = [schedule.observed[None]]
    kept = 0
    for counts in _counts(schedule, model, schedule.random()):
        batches.append(counts[counts @ schedule.failed >= FEWEST_FAILURES][: wanted - kept])
        kept += len(batches[-1])
        if kept == wanted:
            break
        _check_progress(len(counts) * (len(batches) - 1), kept)
    with np.errstate(all="ignore"):
        inspected = [Inspected(schedule, counts, model) for counts in batches if len(counts)]
        return _of_unranked([(Sheet(samples.plotted), samples.tests()) for samples in inspected])


def _of_unranked(batches: list[tuple[Sheet, Statistics]]) -> Trial:
    """Return the trial for batches of samples without ranks. The first batch must be the real sample."""
    real = batches[0][0]
    worksheet = Worksheet.of(real, np.exp(real.x[0])) if real.count[0] >= FEWEST_POINTS else None
    statistics = _joined(sheet.statistics() | tests for sheet, tests in batches)
    return Trial(Calibration(statistics, _UNRANKED_PLOT_WEIGHT), worksheet)


def _failures_of(data: LifeData) -> Array:
    data = data.merged
    return np.repeat(data.start[data.failed], data.count[data.failed].astype(int))


def _counts(schedule: Schedule, model: Line, random: np.random.Generator) -> Iterator[Array]:
    log_survival = schedule.log_survival_of(model)
    while True:
        yield schedule.draw(log_survival, np.array([_AT_ONCE]), random)


def _usable(batches: Iterable[Samples], wanted: int) -> Iterator[Samples]:
    """Yield batches until there are `wanted` samples with enough failures to be judged as the real one is."""
    kept = drawn = 0
    for samples in batches:
        drawn += len(samples.life)
        distinct = 1 + np.count_nonzero(np.diff(samples.life), axis=-1)
        usable = np.flatnonzero((samples.failures >= FEWEST_FAILURES) & (distinct >= FEWEST_POINTS))[: wanted - kept]
        if usable.size:
            yield samples.take(usable)
            kept += usable.size
        if kept == wanted:
            return
        _check_progress(drawn, kept)


def _check_progress(drawn: int, kept: int) -> None:
    """Raise NoFit if fewer than about one simulated sample in 50 is usable."""
    if drawn > 50 * (kept + 20):
        raise NoFit(Reason.TOO_FEW_SIMULATED_TIMES)


def _joined(batches: Iterable[Statistics]) -> Statistics:
    parts = list(batches)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
