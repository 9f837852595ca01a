"""The seven properties, on lives converted to use conditions. Each simulated sample is converted by its own fit."""

from dataclasses import replace

import numpy as np

from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.assessment.assess import judge
from reportgen.stats.assessment.result import FEWEST_FAILURES, Assessment, inconclusive
from reportgen.stats.assessment.sheet import FEWEST_POINTS
from reportgen.stats.assessment.trials import try_beside, work_sheet
from reportgen.stats.base import SEED, SIGNIFICANCE
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.simulation.design import with_drawn_times
from reportgen.stats.simulation.samples import Samples
from reportgen.stats.stress.fit import SHAPE
from reportgen.stats.stress.levels import Levels
from reportgen.stats.stress.study import MOST_TO_SIMULATE, Study

_FEWEST_SAMPLES = 100


def assess_levels(sample: AcceleratedSample) -> Assessment:
    """The Weibull's verdict from all three checks. Where rounding may be what fails them, the kindest way counts."""
    each = [_assess_converted(sample.studies["weibull"])]
    for reading in sample.variants if each[0].rejected else ():
        assert isinstance(reading, AcceleratedSample)
        each.append(_assess_converted(reading.studies["weibull"]))
    assessment = max(each, key=lambda own: own.p_value or 0)
    if assessment.p_value is None:
        return assessment
    checks = sample.converted_by("weibull").checks
    p_value = min(checks.together(assessment.p_value).values())
    return replace(assessment, p_value=p_value, verdict="rejected" if p_value < SIGNIFICANCE else "consistent")


def _assess_converted(study: Study) -> Assessment:
    """For the Weibull's study. Failures that are known only to an interval are tested at times drawn within it."""
    lives = study.levels.lives.in_service()
    is_large, drawn = lives.failures > MOST_TO_SIMULATE, lives.has_intervals
    try:
        study = _exact(_thinned(study) if is_large else study)
        converted = study.levels.converted(study.fit.log_factors).in_service().merged
        has_points = converted.failed.sum() >= FEWEST_POINTS
        if converted.failures < FEWEST_FAILURES + study.fit.coefficients.size:
            return inconclusive(Reason.TOO_FEW_FAILURES, work_sheet(converted) if has_points and not drawn else None)
        if not has_points:
            return inconclusive(Reason.TOO_FEW_TIMES)
        verdict = judge(try_beside(converted, [_simulated(study, converted.units)]))
    except NoFit as error:
        return inconclusive(error.reason)
    return replace(verdict, drawn=drawn, subsample=converted.failures if is_large else None)


def _thinned(study: Study) -> Study:
    lives = study.levels.lives
    order = np.lexsort((lives.count, lives.end, lives.start, study.levels.of_row))
    lives, share = lives.take(order), 0.7 * MOST_TO_SIMULATE / lives.failures
    kept = np.random.default_rng(SEED).binomial(lives.count.astype(np.int64), share)
    lives = lives.take(kept > 0)
    thinned = LifeData.from_rows(lives.start, lives.end, kept[kept > 0], stress=lives.stress)
    return Study(Levels(thinned, study.levels.conditions), study.family)


def _exact(study: Study) -> Study:
    levels = study.levels
    if not levels.lives.has_intervals:
        return study
    each = [with_drawn_times(*own, at) for at, own in enumerate(zip(levels.each, study.fit.lines, strict=True), 1)]
    start, end, count = (np.concatenate([getattr(own, name) for own in each]) for name in ("start", "end", "count"))
    in_columns = [stress.tested is None for stress in levels.conditions.stresses]
    stress = np.repeat(levels.values[:, in_columns], [own.start.size for own in each], axis=0)
    return Study(Levels(LifeData.from_rows(start, end, count, stress=stress), levels.conditions), study.family)


def _simulated(study: Study, units: int) -> Samples:
    terms, theta = study.simulated.regression.terms, study.simulated.top.theta
    usable = terms.exact_weight.sum(axis=(1, 2)) >= FEWEST_FAILURES + study.fit.coefficients.size
    if usable.sum() < _FEWEST_SAMPLES:
        raise NoFit(Reason.TOO_FEW_SIMULATED_TIMES)
    shift = (theta[:, 2:] / theta[:, [SHAPE]] @ study.levels.x.T)[..., None]
    life, used, limit, survivors = (
        own[usable].reshape(usable.sum(), -1)
        for own in (terms.exact - shift, terms.exact_weight, terms.survived - shift, terms.survived_weight)
    )
    failures, order = used.sum(axis=1, keepdims=True), np.argsort(limit)
    life = np.sort(np.where(used > 0, life, np.inf))[:, : int(failures.max())]
    used = np.arange(life.shape[1]) < failures
    life = np.where(used, life, life.max(axis=1, keepdims=True, where=used, initial=-np.inf))
    limit, survivors = (np.take_along_axis(own, order, axis=1) for own in (limit, survivors))
    passed = np.array([np.searchsorted(limits, lives - 1e-12) for limits, lives in zip(limit, life, strict=True)])
    return Samples(life, used.astype(float), limit, survivors, units, passed)
