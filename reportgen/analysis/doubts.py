"""Finding the doubts about a sample: the caveats that a reader must know before trusting the numbers.

The thresholds in this module are the project's own.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.choice import Choice
from reportgen.analysis.comparison import MOST_GROUPS, count_groups
from reportgen.analysis.constant_rate import doubt_of_a_constant_rate
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.analysis.ranking import Ranking
from reportgen.analysis.records import doubts_of_the_records
from reportgen.stats.base import B10_HAZARD
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.comparison import RatioTest
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.likelihood.terms import LARGE
from reportgen.stats.models.candidates import CHANCE_LEAD

FEW_FAILURES = 10
FARTHEST = 2
"""Beyond this many times the longest observed time, an estimate depends on the model alone."""

_FARTHEST_SCALE = 10
_STEEP_SHAPE = 20
_TREND_SIGNIFICANCE = 0.01


def find_doubts(evidence: Evidence, questions: Questions) -> list[Doubt]:
    """Return all the doubts (coded warnings) about a sample and its model, in the order in which to show them.

    The evidence must have a sample. `specifics` holds the doubts that the kind of study raised, of which the `alarms`
    are the urgent ones, such as a month of shipment with too many claims. Where the groups differ (`by_group`), the
    doubts about the fit to all units together are marked as `pooled`, because the report does not show that fit.
    """
    sample = evidence.sample
    assert sample is not None
    specifics = evidence.specifics
    doubts = [
        *_of_the_model(evidence, questions, sample),
        *_of_the_fit(evidence, questions, sample),
        *_of_the_data(evidence, questions, sample),
        *doubts_of_reach(evidence, questions),
    ]
    if evidence.by_group:
        return [
            Doubt.of("groups-differ"),
            *specifics.alarms,
            *specifics.doubts,
            *(replace(doubt, pooled=True) for doubt in doubts),
        ]
    return [*specifics.alarms, *_of_pooling(evidence, questions, sample), *specifics.doubts, *doubts]


def _of_pooling(evidence: Evidence, questions: Questions, sample: Sample) -> Iterator[Doubt]:
    """Yield a doubt if groups are pooled without a test, because they are too many or the test was impossible."""
    if count_groups(sample) > MOST_GROUPS:
        yield Doubt.of("too-many-groups", most=MOST_GROUPS)
    untested = evidence.group_comparison and evidence.group_comparison.common_distribution is None
    if untested and (sample.lives.failures or questions.requirements):
        yield Doubt.of("groups-untested")


def _of_the_model(evidence: Evidence, questions: Questions, sample: Sample) -> Iterator[Doubt]:
    """Yield the doubts about the choice of the model: none could be fitted, it fits poorly, or another is better.

    A model that the job names is compared with the models of at most two parameters, and with those that clearly beat
    the Weibull. Failure modes, an assumed shape and the candidate itself can add further doubts.
    """
    weibull, choice, ranking = evidence.weibull, evidence.choice, evidence.ranking
    assert ranking is not None
    wanted = questions.named_model
    used = evidence.model_name
    if weibull.reason or evidence.has_only_lower_bounds:
        yield Doubt.of(weibull.outcome, reason=weibull.reason)
    if wanted and used not in (wanted, None):
        yield Doubt.of("model-not-fitted", wanted=wanted, reason=ranking.unfitted[wanted], used=used)
    if choice.poor_fit:
        yield Doubt.of("poor-fit")
    elif choice.beaten_by:
        yield Doubt.of("better-model")
    if wanted and (named := choice.candidate):
        simple = [model for model in ranking.fitted if model in ranking.better or len(model.parameters) <= 2]
        if (best := min(simple, key=lambda model: model.aic)).aic < named.aic - CHANCE_LEAD:
            yield Doubt.of("better-model", best=best.name, lead=named.aic - best.aic)
    if choice.candidate:
        yield from choice.candidate.doubts
    if evidence.mode_shape_test and evidence.mode_shape_test.significant and used != "modes":
        yield Doubt.of("modes-differ")
    if evidence.competing_modes and sample.lives.has_intervals:
        yield Doubt.of("modes-approximate")
    if weibull.assumed:
        yield _of_the_assumed_shape(ranking, questions, choice)
    if questions.asks_for_a_rate and (doubt := doubt_of_a_constant_rate(evidence, questions)):
        yield doubt


def _of_the_assumed_shape(ranking: Ranking, questions: Questions, choice: Choice) -> Doubt:
    """Return the doubt that every assumed shape brings, with a p-value if the data contradict that shape.

    They contradict it if a likelihood-ratio test prefers the freely fitted shape. They also do if the model fails its
    goodness-of-fit test, where that is not already reported as a poor fit.
    """
    fitted_shape = None
    if free := ranking.named("weibull"):
        held = replace(ranking.context.weibull, fixed_shape=questions.assumed_shape).mle
        test = RatioTest.of(free.loglik, held.loglik, 1)
        fitted_shape = free.parameters["shape"].value
        if test.significant:
            return Doubt.of("assumed-shape", own_shape=fitted_shape, p_value=test.p_value)
    if choice.test and choice.test.rejected and not choice.poor_fit:
        return Doubt.of("assumed-shape", own_shape=fitted_shape, p_value=choice.test.p_value)
    return Doubt.of("assumed-shape")


def _of_the_fit(evidence: Evidence, questions: Questions, sample: Sample) -> Iterator[Doubt]:
    """Yield the doubts about how the parameters were estimated.

    They concern fewer than 10 failures, a fitted shape above 20, rank regression, and the shortcuts for a large sample.
    Both limits are the project's own.
    """
    if evidence.has_only_lower_bounds:
        return
    fit = evidence.weibull.fit
    failures = sample.lives.in_service().failures
    shape = fit.line.shape if fit and not evidence.weibull.assumed else None
    if failures < FEW_FAILURES:
        yield Doubt.of("few-failures", failures=failures, shape_is_fitted=shape is not None)
    if shape and shape > _STEEP_SHAPE and questions.ageing:
        yield Doubt.of("steep-shape", shape=shape)
    if questions.method != "mle" and evidence.choice.candidate is None:
        is_by_ranks = fit is not None and fit.method == questions.method
        yield Doubt.of("likelihood-bounds") if is_by_ranks else Doubt.of("method-not-possible")
    subsample = evidence.assessment.subsample if evidence.assessment else None
    binned = sample.lives.start.size > LARGE
    if subsample or binned:
        yield Doubt.of("large-sample", subsample=subsample, binned=binned)


def _of_the_data(evidence: Evidence, questions: Questions, sample: Sample) -> Iterator[Doubt]:
    """Yield the doubts about the life data themselves.

    They concern units that were dead on arrival, left truncation of every unit, coarse records, a test whose stopping
    rule is unknown, and a trend in the order of the rows (p < 0.01).
    """
    data = sample.lives
    working = sample.lives.in_service()
    if data.dead_on_arrival:
        yield Doubt.of("dead-on-arrival", dead=data.dead_on_arrival, units=data.units, fitted=bool(evidence.model))
    if evidence.model and working.units and (youngest := float(working.entry.min())):
        yield Doubt.of("none-from-new", youngest=youngest)
    for doubt in doubts_of_the_records(sample):
        yield _of_coarse_lives(evidence, sample) if doubt.code == "coarse-times" else doubt
    has_a_known_shape = evidence.weibull.assumed or evidence.model_name == "exponential"
    if data.has_an_unknown_stop and (has_a_known_shape or questions.asks_for_a_rate):
        yield Doubt.of("stop-unknown")
    trend = evidence.description.trend if evidence.description else None
    if trend and trend.p_value < _TREND_SIGNIFICANCE:
        yield Doubt.of("row-order-trend", correlation=trend.correlation, p_value=trend.p_value)


def _of_coarse_lives(evidence: Evidence, sample: Sample) -> Doubt:
    """Return the doubt about coarsely recorded times, with how far rounding could move the results.

    The doubt lists the B10 life by the model in use, and the Weibull shape if that was fitted. Each list starts with
    the times as recorded, and then has an entry for each way of rounding them.
    """
    model = evidence.model
    step = sample.coarse[0].step
    if model is None:
        return Doubt.of("coarse-times", step=step)
    try:
        curves = [model.working, *(model.for_verdict(variant) for variant in sample.variants)]
    except NoFit:
        return Doubt.of("coarse-times", step=step)
    b10 = np.array([B10_HAZARD])
    readings = [sample, *sample.variants]
    b10_lives = [
        float(for_new_units(curve, reading.lives).life(b10)[0]) for curve, reading in zip(curves, readings, strict=True)
    ]
    shapes = []
    if (
        evidence.weibull.fit
        and model is evidence.weibull.model
        and not (evidence.weibull.assumed or sample.has_fitted_acceleration)
    ):
        shapes = [
            evidence.weibull.fit.line.shape,
            *(LineFit.of(variant.lives).mle.shape for variant in sample.variants),
        ]
    return Doubt.of(
        "coarse-times", step=step, shapes=shapes, b10_lives=b10_lives if np.isfinite(b10_lives).all() else []
    )


def doubts_of_reach(evidence: Evidence, questions: Questions) -> Iterator[Doubt]:
    """Yield the doubts about results that lie beyond the longest observed time.

    One doubt lists the job's times that are extrapolated. Another is raised, by the project's own rule, if the
    Weibull's characteristic life is more than 10 times the longest observed time.
    """
    description = evidence.description
    fit = evidence.weibull.fit
    if evidence.model is None or description is None or not description.oldest:
        return
    oldest = description.oldest
    if times := sorted(set(filter(evidence.is_beyond, questions.times))):
        yield Doubt.of("extrapolation", times=times, oldest=oldest, far=times[-1] > FARTHEST * oldest)
    scale = fit.scale.value if fit and evidence.model is evidence.weibull.model else None
    if scale and evidence.sample and scale > _FARTHEST_SCALE * evidence.sample.recorded.oldest:
        yield Doubt.of("scale-beyond-data", scale=scale, oldest=oldest, failed=description.failures / description.units)
