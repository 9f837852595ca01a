"""The analysis of one data set, from its lives to its results."""

import contextlib
import math

import numpy as np

from reportgen.analysis import plots
from reportgen.analysis.cautions import cautions
from reportgen.analysis.findings import conclusion, findings, headline
from reportgen.analysis.results import AtTime, BLife, ByMethod, Distribution, Gap, Population
from reportgen.analysis.words import Words
from reportgen.formatting import round_numbers, round_numbers_by_ratio
from reportgen.job.model import Dataset, Job
from reportgen.readers import Loaded
from reportgen.stats.assessment.assess import assess
from reportgen.stats.assessment.result import inconclusive
from reportgen.stats.base import FitError, exp
from reportgen.stats.curve import Curve, as_reliability, as_unreliability
from reportgen.stats.descriptive import order_trend, summarise
from reportgen.stats.fit import Fit, fit_weibull, given_weibull
from reportgen.stats.lifedata import LifeData
from reportgen.stats.ranks import rank_failures, regress_ranks
from reportgen.stats.rounding import coarse_grid
from reportgen.stats.weibull import Weibull


def analyse_dataset(job: Job, spec: Dataset, loaded: Loaded) -> Population:
    found = Population(spec.name or "", loaded.source, spec.unit, Words.of(job.quantity, spec.unit))
    if loaded.lives is None:
        _given(found, spec, job.confidence)
    else:
        _from_data(found, loaded.lives, spec, job.confidence)
    found.warnings = cautions(found, loaded.lives, spec)
    found.headline, found.findings = headline(found), findings(found, job.confidence)
    found.conclusion = conclusion(found, job.confidence)
    return found


def _given(found: Population, spec: Dataset, confidence: float) -> None:
    assert spec.weibull is not None
    weibull = Weibull(spec.weibull.shape, spec.weibull.scale)
    found.outcome, found.exponential_mean = "given", weibull.mean
    found.fit = given_weibull(weibull.shape, weibull.scale, confidence)
    low, high = np.clip(weibull.quantile([0.005, 0.99]), 1e-100, 1e100)
    _read_off(found, found.fit, spec, low, high)


def _from_data(found: Population, data: LifeData, spec: Dataset, confidence: float) -> None:
    found.units, found.failures, found.suspensions = data.units, data.failures, data.suspensions
    found.dead_on_arrival, found.oldest = data.dead_on_arrival, data.oldest
    found.summary, found.trend, found.listing = summarise(data), order_trend(data), plots.Listing.of(data)
    data = data.merged
    grid = coarse_grid(data)
    exposure = float(np.vecdot(data.count, data.start - data.entry))
    found.exponential_mean = exposure / data.failures if data.failures and exposure else None
    try:
        fit = found.fit = fit_weibull(data, spec.method, confidence, spec.bounds)
    except FitError as error:
        found.outcome = "no-finite-estimate" if data.failures else "no-failures"
        found.no_fit_reason, found.assessment = str(error), inconclusive("there is no fit to test")
        found.plots.histogram = plots.histogram(data, None, None)
        return
    found.assessment = assess(data)
    ranked = rank_failures(data)
    points = plots.Points(ranked.life, ranked.median_rank, "ranks", ranked.life.size)
    found.plots.points, found.gap = points.thinned(), _largest_gap(points, fit.line)
    found.plots.histogram = plots.histogram(data, _weibull(fit), grid[0].step if grid else None)
    found.methods = [_by_method("mle", *_mle(data, fit))]
    with contextlib.suppress(FitError):
        found.methods += [_by_method(method, *regress_ranks(ranked, method)) for method in ("rry", "rrx")]
    _read_off(found, fit, spec, float(points.time[0]), data.oldest)


def _mle(data: LifeData, fit: Fit) -> tuple[float, float]:
    line = fit.line if fit.method == "mle" else fit_weibull(data, bounds="fisher").line
    return line.shape, line.log_scale


def _by_method(method: str, shape: float, log_scale: float) -> ByMethod:
    return ByMethod(method, shape, exp(log_scale), exp(log_scale + math.log(-math.log(0.9)) / shape))


def _weibull(fit: Fit) -> Weibull:
    return Weibull(fit.line.shape, exp(fit.line.log_scale))


def _largest_gap(points: plots.Points, curve: Curve) -> Gap:
    """Tied failures are compared at the middle of their ranks."""
    times, first, count = np.unique(points.time, return_index=True, return_counts=True)
    observed = (points.failed[first] + points.failed[first + count - 1]) / 2
    fitted = -np.expm1(-curve.hazard(times))
    worst = np.argmax(np.abs(observed - fitted))
    return Gap(float(times[worst]), float(observed[worst]), float(fitted[worst]))


def _regime(fit: Fit) -> str:
    shape = fit.line.shape
    if fit.shape.lower is None:
        return "early-failures" if shape < 1 else "wear-out" if shape > 1 else "random"
    if fit.shape.lower > 1:
        return "wear-out"
    return "early-failures" if (fit.shape.upper or math.inf) < 1 else "cannot-tell"


def _read_off(found: Population, fit: Fit, spec: Dataset, low: float, high: float) -> None:
    """All that follows from the fitted curve. `low` and `high` span the lives."""
    weibull, curve, confidence = _weibull(fit), fit.curve, fit.confidence
    moments = (weibull.mean, weibull.median, weibull.mode, weibull.variance, weibull.sd, weibull.skewness)
    found.distribution = Distribution(*moments, _regime(fit))
    found.missions = _at_times(found, curve, spec.mission_times, confidence)
    found.warranties = _at_times(found, curve, spec.warranty_times, confidence)
    lives = curve.b_lives(spec.b_lives, confidence)
    found.b_lives = [BLife(p, life, _beyond(found, life.value)) for p, life in zip(spec.b_lives, lives, strict=True)]

    asked = [*spec.mission_times, *spec.warranty_times]
    low = min(low, high * 0.99) if low < high else low / 2
    rounds = (round_numbers if high < 20 * low else round_numbers_by_ratio)(low, high, 9)
    found.round_times = _at_times(found, curve, [time for time in rounds if time not in asked], confidence)
    found.contrast = found.missions or found.warranties or found.round_times[1::3]
    found.plots.paper = plots.Band.of(fit.line, plots.paper_times(low, high, asked), confidence)
    high = max([high, *(time for time in asked if time < 3 * high)]) * 1.001
    found.plots.curve = plots.Band.of(curve, plots.linear_times(low, high, 36), confidence)
    if found.exponential_mean:
        found.plots.shapes = plots.shapes(weibull, found.exponential_mean, low, high)


def _beyond(found: Population, time: float | None) -> bool:
    return found.oldest is not None and (time is None or time > found.oldest)


def _at_times(found: Population, curve: Curve, times: list[float], confidence: float) -> list[AtTime]:
    mean = found.exponential_mean
    return [
        AtTime(
            time,
            as_reliability(hazard),
            as_unreliability(hazard),
            math.exp(-time / mean) if mean else None,
            _beyond(found, time),
            -math.expm1(-time / mean) if mean else None,
        )
        for time, hazard in zip(times, curve.hazards(times, confidence).T, strict=True)
    ]
