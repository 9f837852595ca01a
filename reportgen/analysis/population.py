"""The analysis of one data set, from its lives to its results."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from reportgen.analysis import plots, readoff, rivals
from reportgen.analysis.cautions import cautions
from reportgen.analysis.compare import compare
from reportgen.analysis.decisions import decide
from reportgen.analysis.findings import conclusion, findings, headline
from reportgen.analysis.results import ByMethod, Caution, Gap, Population
from reportgen.analysis.subject import Basis, Subject
from reportgen.analysis.words import Words, reading_in_words
from reportgen.job.model import Dataset, Job
from reportgen.readers import Loaded
from reportgen.stats.assessment.assess import assess
from reportgen.stats.assessment.result import inconclusive
from reportgen.stats.base import FitError, exp
from reportgen.stats.comparison import common_distribution, common_shape
from reportgen.stats.descriptive import order_trend, summarise
from reportgen.stats.fit import Fit, fit_weibull, for_new_units, given_weibull
from reportgen.stats.models import fit_models
from reportgen.stats.models.base import FittedModel
from reportgen.stats.modes import each_alone, fit_in_series, split_by_mode
from reportgen.stats.nonparametric import observed_points
from reportgen.stats.ranks import rank_failures, regress_ranks
from reportgen.stats.weibayes import fit_weibayes

MOST_GROUPS = 30


def analyse_dataset(job: Job, spec: Dataset, loaded: Loaded) -> Population:
    found = Population(spec.name or "", loaded.source, loaded.unit, Words.of(job.quantity, loaded.unit))
    if reading := loaded.source.reading:
        found.warnings, found.how_read = [Caution(*doubt) for doubt in reading.doubts], reading_in_words(reading)
    inherited = not spec.model_fields_set & {"mission_times", "warranty_times"}
    if job.unit and loaded.unit != job.unit and inherited and (job.mission_times or job.warranty_times):
        message = f"The job’s times are in {job.unit}, and are taken here as {loaded.unit}, with no conversion."
        found.warnings.append(Caution("unit-differs", message))
    if loaded.recorded is None:
        _given(found, spec, job.confidence)
    else:
        _from_data(found, Subject(loaded.recorded, loaded.rounding, spec, job.confidence))
    return found


def _given(found: Population, spec: Dataset, confidence: float) -> None:
    assert spec.weibull is not None
    fit = found.fit = given_weibull(spec.weibull.shape, spec.weibull.scale, confidence)
    found.outcome, found.model, found.exponential_mean = "given", "weibull", fit.weibull.mean
    low, high = np.clip(fit.weibull.quantile([0.005, 0.99]), 1e-100, 1e100)
    basis = Basis("weibull", fit.line, fit.curve)
    readoff.from_model(found, basis, spec, confidence, low, high)
    found.warnings += cautions(found, None)
    decide(found, spec, confidence, basis, None)
    _put_in_words(found, confidence)


def _from_data(found: Population, subject: Subject) -> list[FittedModel]:
    spec, lives = subject.spec, subject.lives
    _describe(found, subject)
    fitted, reasons = fit_models(lives, subject.confidence)
    found.exponential_mean = rivals.exponential_mean(lives, fitted)
    found.fit = _fit(found, subject)
    if "weibull" in reasons:
        found.assessment = inconclusive("the data give no fit of their own to test")
    elif subject.imputed:
        found.assessment = inconclusive("the other modes’ failures are known only to an interval")
    else:
        found.assessment = assess(subject.recorded, subject.rounding)
    _groups(found, subject)
    basis = _basis(found, subject, fitted, _modes(found, subject))
    found.model = basis.name if basis else None
    if basis and lives.in_service().failures:
        _against_the_data(found, subject, basis)
        low = float(lives.in_service().end.min())
        readoff.from_model(found, basis, spec, subject.confidence, low, lives.oldest, lives)
    else:
        readoff.from_bounds(found, basis, subject)
    step = subject.rounding or next(iter(subject.coarse), None)
    weibull = found.fit.weibull if found.fit and found.distribution and not found.by_group else None
    found.plots.histogram = (
        None
        if subject.recorded.has_intervals
        else plots.histogram(subject.recorded, weibull, step.step if step else None)
    )
    rivals.list_models(found, subject, fitted, reasons)
    found.warnings += cautions(found, subject)
    decide(found, spec, subject.confidence, basis, subject)
    _put_in_words(found, subject.confidence)
    return fitted


def _put_in_words(found: Population, confidence: float) -> None:
    found.headline = headline(found)
    found.findings, found.conclusion = findings(found, confidence), conclusion(found, confidence)


def _describe(found: Population, subject: Subject) -> None:
    recorded = subject.recorded
    found.units, found.failures, found.suspensions = recorded.units, recorded.failures, recorded.suspensions
    found.dead_on_arrival, found.oldest = subject.lives.dead_on_arrival, recorded.oldest
    found.summary, found.trend, found.listing = summarise(recorded), order_trend(recorded), plots.Listing.of(recorded)


def _fit(found: Population, subject: Subject) -> Fit | None:
    spec, lives = subject.spec, subject.lives
    rankable = lives.is_plain and (spec.assumed_shape or lives.in_service().failed.sum() > 1)
    method = spec.method if rankable else "mle"
    found.outcome = "fit" if lives.failures else "no-failures"
    try:
        if spec.assumed_shape is None:
            return fit_weibull(lives, method, subject.confidence, spec.bounds)
        fit, found.assumed = fit_weibayes(lives, spec.assumed_shape, method, subject.confidence), True
        if fit.scale.value is None:
            found.outcome = "no-finite-estimate" if lives.failures else "no-failures"
    except FitError as error:
        found.outcome, found.no_fit_reason = "no-finite-estimate" if lives.failures else "no-failures", str(error)
        return None
    return fit


def _part(found: Population, name: str) -> Population:
    return Population(name, replace(found.source, reading=None), found.unit, found.words)


def _groups(found: Population, subject: Subject) -> None:
    labels = subject.recorded.group
    groups = labels.present() if labels else []
    if len(groups) > MOST_GROUPS:
        message = f"There are more than {MOST_GROUPS} groups, so they are pooled untested. Pick some with `where`."
        found.warnings.append(Caution("too-many-groups", message))
    elif labels and len(groups) > 1:
        parts = [replace(subject, recorded=subject.recorded.take(labels.index == at)) for at in groups]
        found.groups = [_part(found, labels.names[at]) for at in groups]
        lives, shape = [part.lives for part in parts], subject.spec.assumed_shape
        test = common_distribution(lives, shape)
        if test is None and (subject.lives.failures or subject.spec.requirements):
            message = "The groups cannot be tested against each other, so they are pooled. One may be much worse."
            found.warnings.append(Caution("groups-untested", message))
        for group, part in zip(found.groups, parts, strict=True):
            own = part.spec.for_share(part.recorded.units / subject.recorded.units)
            _from_data(group, replace(part, spec=own if test and test.significant else own.without_decisions()))
        found.group_comparison = compare(found.groups, [*lives], "groups", shape)


def _modes(found: Population, subject: Subject) -> list[FittedModel]:
    """A Weibull for each mode. Returns them where they differ in shape and every mode has one."""
    spec = subject.spec.for_mode()
    modes = split_by_mode(subject.recorded)
    parts = [
        Subject(lives, subject.rounding, spec, subject.confidence, subject.recorded.take(~rows).has_intervals)
        for lives, (_, rows) in zip(each_alone(subject.recorded), modes, strict=True)
    ]
    found.modes = [_part(found, name) for name, _ in modes]
    fits = [
        model
        for mode, part in zip(found.modes, parts, strict=True)
        for model in _from_data(mode, part)
        if model.name == "weibull"
    ]
    found.mode_shape_test = common_shape([part.lives for part in parts])
    return fits if found.mode_shape_test and found.mode_shape_test.significant and len(fits) == len(modes) else []


def _basis(found: Population, subject: Subject, fitted: list[FittedModel], modes: list[FittedModel]) -> Basis | None:
    wanted, fit = subject.spec.model, found.fit
    by_name = {model.name: model for model in fitted}
    if wanted != "weibull" and wanted in by_name:
        working = by_name[wanted].curve
        return Basis(wanted, working, for_new_units(working, subject.lives), [by_name[wanted]])
    if modes and not found.assumed:
        with contextlib.suppress(FitError):
            working = fit_in_series(subject.labelled)
            return Basis("modes", working, for_new_units(working, subject.lives), modes)
    return Basis("weibull", fit.line, fit.curve, [] if found.assumed else [by_name["weibull"]]) if fit else None


def _against_the_data(found: Population, subject: Subject, basis: Basis) -> None:
    """The plotting points, how far the Weibull strays from them, and the other methods' estimates."""
    lives, fit = subject.lives, found.fit
    points = observed_points(lives, basis.working)
    if points.time.size:
        found.plots.points, found.plots.thinned = plots.thinned(points), points.time.size > plots.MOST_POINTS
    if fit is None or found.assumed:
        return
    if points.time.size:
        first = np.flatnonzero(np.diff(points.time, prepend=-1))  # Tied failures are compared at their middle rank.
        observed = (points.failed[first] + points.failed[np.append(first[1:], 0) - 1]) / 2
        fitted = -np.expm1(-fit.line.hazard(points.time[first]))
        worst = np.argmax(np.abs(observed - fitted))
        found.gap = Gap(float(points.time[first[worst]]), float(observed[worst]), float(fitted[worst]))
    if lives.is_plain:
        mle = fit.line if fit.method == "mle" else fit_weibull(lives, bounds="fisher").line
        lines, ranked = {"mle": (mle.shape, mle.log_scale)}, rank_failures(lives)
        with contextlib.suppress(FitError):
            lines |= {method: regress_ranks(ranked, method) for method in ("rry", "rrx")}
        b10 = math.log(-math.log(0.9))
        found.methods = [ByMethod(name, shape, exp(at), exp(at + b10 / shape)) for name, (shape, at) in lines.items()]
