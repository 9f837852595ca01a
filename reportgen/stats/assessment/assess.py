"""The verdict on a sample: each property, and the whole, ranked among true Weibull samples observed in the same way."""

from dataclasses import replace

import numpy as np

from reportgen.stats.assessment.broken_line import assess_by_likelihood
from reportgen.stats.assessment.calibrate import Calibration
from reportgen.stats.assessment.goodness import cell_count, goodness
from reportgen.stats.assessment.result import FEWEST_FAILURES, Assessment, Property, Test, inconclusive, not_applicable
from reportgen.stats.assessment.sheet import Sheet
from reportgen.stats.assessment.worksheet import Worksheet
from reportgen.stats.base import SIGNIFICANCE, Array
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.curve import Line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding, coarse_grid
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import check_estimable, maximise
from reportgen.stats.likelihood.terms import Terms
from reportgen.stats.simulation.design import Design, thin
from reportgen.stats.simulation.samples import Samples

MOST_FAILURES = 3000
"""A sample with more is judged on a random subsample of about two thirds of this."""

_JUDGED_BY = {
    1: ("percentile",),
    2: ("bend",),
    3: ("slope_ratio",),
    4: ("percentile", "slope_ratio"),
    5: ("sd_ratio", "mean_ratio"),
    6: ("probability_r2", "score_r2"),
    7: ("probability_slope", "score_slope"),
}
_TESTS = ("anderson-darling", "kolmogorov-smirnov", "chi-square")


def assess(recorded: LifeData, rounding: Rounding | None = None) -> Assessment:
    """Is the Weibull a fair model for these lives? `rounding` says how they were recorded, where that is known."""
    lives = rounding.intervals(recorded) if rounding else recorded
    try:
        if not recorded.is_plain:
            if lives.in_service().failures < FEWEST_FAILURES:
                return inconclusive(Reason.TOO_FEW_FAILURES)
            readings = [way.intervals(recorded.in_service()) for way in coarse_grid(lives)] or [lives]
            return max(map(assess_by_likelihood, readings), key=_p_value)
        data = (lives.at_midpoints() if rounding else lives).in_service().merged
        subsample = None
        if data.failures > MOST_FAILURES:
            data = thin(data, MOST_FAILURES * 2 // 3)
            subsample = data.failures
        worksheet = work_sheet(data) if data.failed.sum() >= 3 else None
        if data.failures < FEWEST_FAILURES:
            return inconclusive(Reason.TOO_FEW_FAILURES, worksheet)
        if worksheet is None:
            return inconclusive(Reason.TOO_FEW_TIMES)
        if rounding:
            verdict = _judge(data, worksheet, replace(rounding, centred=True), _model(lives))
        elif roundings := coarse_grid(recorded):
            verdict = _kindest(data, worksheet, roundings, recorded)
        else:
            verdict = _judge(data, worksheet, None, _model(data))
    except NoFit as error:
        return inconclusive(error.reason)
    return replace(verdict, subsample=subsample)


def _p_value(verdict: Assessment) -> float:
    return verdict.p_value or 0.0


def work_sheet(data: LifeData, model: tuple[float, float] | None = None) -> Worksheet:
    data = data.merged
    life = np.repeat(data.start[data.failed], data.count[data.failed].astype(int))
    return Worksheet.of(Sheet(Samples.of(data), model), life)


def _kindest(data: LifeData, worksheet: Worksheet, roundings: list[Rounding], recorded: LifeData) -> Assessment:
    """A file rarely says how it rounds, and simulating the wrong way raises false alarms. Keep the largest p-value.

    Rounding up and to the nearest are always tried, and the rarer habits before the Weibull is rejected.
    """
    usual, rarer = roundings[:2], roundings[2:]
    if rarer and not recorded.dead_on_arrival:
        down = rarer[0]
        zeros_expected = data.units * -np.expm1(-_model(data, down).hazard(np.asarray(down.step)))
        rarer = [Rounding(down.step, "nearest", never_zero=True), *([down] if zeros_expected < 3 else [])]
    verdicts = [_judge(data, worksheet, rounding, _model(data, rounding)) for rounding in usual]
    if all(verdict.rejected for verdict in verdicts):
        verdicts += [_judge(data, worksheet, rounding, _model(data, rounding)) for rounding in rarer]
    return max(verdicts, key=_p_value)


def _model(data: LifeData, rounding: Rounding | None = None) -> Line:
    """The Weibull to simulate from. Rounded lives are fitted as intervals, given that none was recorded as zero."""
    if rounding:
        data = rounding.intervals(data)
        data = LifeData.from_rows(data.start, data.end, data.count, np.minimum(rounding.hidden_below, data.start))
    check_estimable(data)
    top = maximise(Terms.of(data).manageable())
    return Line(WEIBULL, top.shape, top.log_scale)


def _statistics(samples: Samples, cells: int) -> dict[str, Array]:
    with np.errstate(all="ignore"):
        sheet = Sheet(samples)
        return sheet.statistics() | goodness(samples, sheet.shape, cells)


def _calibrate(data: LifeData, rounding: Rounding | None, model: Line) -> Calibration:
    wanted = 4000 if data.failures <= 100 else 2000 if data.failures <= 1000 else 1000
    cells = cell_count(data.failures)
    parts = [_statistics(Samples.of(data), cells)]
    kept = drawn = 0
    for samples in Design.of(data).batches(model, rounding):
        drawn += len(samples.life)
        distinct = 1 + np.count_nonzero(np.diff(samples.life), axis=-1)
        usable = np.flatnonzero((samples.failures >= FEWEST_FAILURES) & (distinct >= 3))[: wanted - kept]
        if usable.size:
            parts.append(_statistics(samples.take(usable), cells))
            kept += usable.size
        if kept == wanted:
            break
        if drawn > 50 * (kept + 20):
            raise NoFit(Reason.TOO_FEW_SIMULATED_TIMES)
    return Calibration({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _judge(data: LifeData, worksheet: Worksheet, rounding: Rounding | None, model: Line) -> Assessment:
    calibration = _calibrate(data, rounding, model)
    properties = [_property(number, calibration, worksheet) for number in _JUDGED_BY]
    names = {check.name for part in properties for check in part.checks}
    p_value = calibration.p_value("anderson-darling", *names)
    tests = [
        Test(name, float(calibration.statistics[name][0]), calibration.p_value(name))
        for name in _TESTS
        if calibration.applies(name)
    ]
    return Assessment(
        "rejected" if p_value < SIGNIFICANCE else "consistent",
        p_value,
        properties,
        tests,
        simulations=calibration.statistics["bend"].size - 1,
        rounding=rounding,
        worksheet=worksheet,
    )


def _property(number: int, calibration: Calibration, worksheet: Worksheet) -> Property:
    names = [name for name in _JUDGED_BY[number] if calibration.applies(name)]
    if not names:
        reason = Reason.PERCENTILE_NOT_REACHED if number == 1 else Reason.NOT_COMPUTABLE
        return not_applicable(number, reason, worksheet.figures(number))
    p_value = calibration.p_value(*names)
    verdict = "fails" if p_value < SIGNIFICANCE else "holds"
    return Property(number, verdict, p_value, worksheet.figures(number), [calibration.check(name) for name in names])
