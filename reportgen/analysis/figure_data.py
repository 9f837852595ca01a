"""The numbers that only the pages show, in figures and further tables. The results need none of them."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.decisions import Forecast, Forecaster
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.plots import Plots, plot
from reportgen.analysis.questions import Questions
from reportgen.analysis.reliability import AtTime, reliability_table, under_each_model
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import B10_HAZARD, Array, Estimate, exp
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import NoFit
from reportgen.stats.curve import Curve, Line
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.ranks import rank_failures, regress_ranks
from reportgen.stats.likelihood.contour import contour
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.models.candidates import Candidate

_CHART_POINTS = 10
_MOST_LISTED = 90
_MOST_ROUND_TIMES = 5
_NO_HAZARD = 1e-9


@dataclass(frozen=True, eq=False)
class Listing:
    """The rows of life data that a report prints, merged and in order of time.

    It holds all `total` rows, or else the first and the last rows, with a gap after `gap_after` of them.
    """

    start: Array
    end: Array
    count: Array
    entry: Array
    total: int
    gap_after: int | None
    has_exact: bool
    has_intervals: bool
    has_entry: bool

    @classmethod
    def of(cls, data: LifeData) -> "Listing":
        """Return the listing of some life data, without its middle rows if it would be too long.

        Plain life data are listed whole up to 90 rows, and otherwise show 24 at each end. For other data the limits are
        30 and 10.

        The data are plain if they have neither interval censoring nor left truncation.
        """
        data = data.merged
        total = data.start.size
        half = 24 if data.is_plain else 10
        short = total <= (_MOST_LISTED if data.is_plain else 30)
        rows = np.arange(total) if short else np.r_[:half, total - half : total]
        if data.has_intervals:
            rows = np.argsort(data.last_seen, kind="stable")[rows]
        columns = (data.start[rows], data.end[rows], data.count[rows].astype(np.int64), data.entry[rows])
        return cls(*columns, total, None if short else half, bool(data.exact.any()), data.has_intervals, data.has_entry)


@dataclass(frozen=True)
class ByMethod:
    """The Weibull's shape, characteristic life and B10 life by one estimator: mle, rry or rrx."""

    method: str
    shape: float
    scale: float
    b10: float


@dataclass(frozen=True, eq=False)
class ByModel:
    """What the comparison of models shows for one candidate."""

    b10: float
    b_life: float
    """The B-life at `FigureData.b_percent`."""
    contrast: list[float]
    """The reliability at the times of `FigureData.contrast`."""
    hazard: Array | None
    """The cumulative hazard at the plots' `fine_times`."""
    threshold: Estimate | None
    """The threshold, for a model that is in use or clearly better."""


@dataclass(frozen=True)
class Survival:
    """The numbers of units known to have survived and failed by an age, and the nonparametric reliability there."""

    time: float
    survived: int
    failed: int
    reliability: Estimate


@dataclass(frozen=True, eq=False)
class Contour:
    """The points around a joint confidence region of the Weibull's two parameters."""

    log_scale: Array
    shape: Array


@dataclass(frozen=True)
class FigureData:
    """The numbers behind the figures and the further tables of one analysis."""

    plots: Plots
    listing: Listing | None
    round_times: Sequence[AtTime]
    contrast: Sequence[AtTime]
    """The rows in which the report compares the Weibull with a constant failure rate, and with the other models."""
    b_percent: float
    """The percent of the B-life on which the models are compared."""
    methods: Sequence[ByMethod]
    models: Mapping[str, ByModel]
    forecast_curve: Sequence[Forecast]
    survival: Sequence[Survival]
    contour: Contour | None
    """The confidence region of the Weibull's parameters, if this analysis is compared with others."""


def at_the_required_confidence(analysis: Analysis) -> Questions | None:
    """Return the questions with the requirements' confidence in place of the job's, or None to keep the job's.

    With no point estimate, as when no unit failed, the pages would give a one-sided lower bound at the job's confidence
    beside the verdict's bound on the same quantity. So they use the requirements' confidence, provided that all
    requirements share it, there are no groups, and the job asks for no other time, remaining life or longest warranty.
    The returned questions have no requirements, because those are judged already.
    """
    questions = analysis.questions
    levels = {requirement.confidence or questions.confidence for requirement in questions.requirements}
    others = set(questions.times) - {requirement.at for requirement in questions.requirements} or questions.ages
    if others or questions.max_return_rate or len(levels) != 1 or levels == {questions.confidence}:
        return None
    if not analysis.evidence.has_only_lower_bounds or analysis.groups:
        return None
    return replace(questions, confidence=levels.pop(), requirements=())


def judged_otherwise(analysis: Analysis) -> list[float]:
    """Return the percents, such as 10 for B10, of required B-lives that are judged by another method of bounds.

    That is a method other than the one behind the reported model's intervals: the verdict may use a nonparametric
    bound, for example. The two kinds of interval need not lie one inside the other. Weibayes bounds, and verdicts with
    no bounds, are not counted.
    """
    model = analysis.reported.evidence.model
    return [
        judgement.requirement.b_life
        for judgement in analysis.answers.requirements
        if judgement.requirement.b_life
        and model
        and judgement.bounded.method not in (model.curve.bounds_name, "weibayes", "none")
    ]


def prepare_figure_data(
    analysis: Analysis, judgements: Sequence[Judgement], compared: bool, page_one: bool = False
) -> FigureData:
    """Return the numbers for the figures and the further tables of an analysis.

    `judgements` are the data set's verdicts, which the probability plot marks. `compared` says that the analysis is
    shown beside others, and so needs its confidence contour. `page_one` says that only the summary page is drawn, which
    needs no forecast curve.
    """
    questions, evidence, answers = analysis.questions, analysis.evidence, analysis.answers
    plots = plot(analysis, judgements)
    table = answers.reliability or reliability_table(questions, evidence)
    round_times = [row for time, row in table.items() if time not in questions.times]
    contrast = answers.missions or answers.warranties or round_times[1::3]
    return FigureData(
        plots=plots,
        listing=Listing.of(evidence.sample.recorded) if evidence.sample else None,
        round_times=round_times,
        contrast=contrast,
        b_percent=_b_percent(questions),
        methods=_by_each_method(evidence),
        models=_by_each_model(evidence, [row.time for row in contrast], plots.fine_times, questions),
        forecast_curve=[] if page_one else _forecast_curve(analysis),
        survival=_survival(evidence, [*answers.missions, *answers.warranties, *_a_few(round_times)]),
        contour=_contour(analysis) if compared else None,
    )


def _b_percent(questions: Questions) -> float:
    """Return the percent of the first B-life that the job requires or names, or else 10."""
    required = [requirement.b_life for requirement in questions.requirements if requirement.b_life]
    return next(iter([*required, *(questions.b_lives if questions.names_its_b_lives else ())]), 10)


def _a_few(rows: Sequence[AtTime]) -> Sequence[AtTime]:
    """Return the rows themselves if there are at most five, and else every second row, backwards from the last."""
    return rows[::-2] if len(rows) > _MOST_ROUND_TIMES else rows


def _survival(evidence: Evidence, rows: Sequence[AtTime]) -> list[Survival]:
    """Return the survivors, the failures and the nonparametric estimate at each distinct time of these rows."""
    if evidence.sample is None:
        return []
    observed = evidence.sample.observed
    return [
        Survival(row.time, observed.survived(row.time), observed.failed(row.time), row.observed)
        for _, row in sorted({row.time: row for row in rows}.items())
        if row.observed
    ]


def _contour(analysis: Analysis) -> Contour | None:
    """Return the joint confidence region of the Weibull's parameters, or None where it would mislead.

    It is drawn only for a Weibull that the report uses, with a fitted shape, no fitted life-stress model, and no groups
    that differ.
    """
    evidence = analysis.evidence
    is_a_free_weibull = evidence.trusted_model is evidence.weibull.model and not evidence.weibull.assumed
    if not (is_a_free_weibull and evidence.weibull.fit and evidence.ranking) or evidence.by_group:
        return None
    if evidence.ranking.context.sample.has_fitted_acceleration:
        return None
    return Contour(*contour(evidence.ranking.context.weibull.mle, analysis.questions.confidence))


def _by_each_method(evidence: Evidence) -> list[ByMethod]:
    """Return the Weibull by maximum likelihood and, where possible, by rank regression on Y and on X.

    The list is empty unless the data can be ranked, the shape was fitted, and no life-stress model was fitted.
    """
    weibull, ranking = evidence.weibull, evidence.ranking
    if weibull.fit is None or weibull.assumed or ranking is None or not ranking.context.sample.lives.is_plain:
        return []
    if ranking.context.sample.has_fitted_acceleration or evidence.has_only_lower_bounds:
        return []
    lives = ranking.context.sample.lives
    mle = ranking.context.weibull.mle
    ranked = rank_failures(lives, evidence.ranks)
    lines = {"mle": (mle.shape, mle.log_scale)}
    with contextlib.suppress(NoFit):
        lines |= {method: regress_ranks(ranked, method) for method in ("rry", "rrx")}
    return [
        ByMethod(name, shape, exp(log_scale), _b10(for_new_units(Line(WEIBULL, shape, log_scale), lives)))
        for name, (shape, log_scale) in lines.items()
    ]


def _b10(curve: Curve) -> float:
    """Return the age by which 10% of units fail on this curve."""
    return float(curve.life(np.array([B10_HAZARD]))[0])


def _by_each_model(
    evidence: Evidence, times: list[float], fine_times: Array | None, questions: Questions
) -> dict[str, ByModel]:
    """Return what the comparison of models shows for each candidate, by name, with its reliability at `times`."""
    contrast = under_each_model(times, evidence)
    confidence = questions.confidence
    hazard = -np.log1p([-_b_percent(questions) / 100])
    return {
        candidate.name: ByModel(
            _b10(candidate.model.curve),
            float(candidate.model.curve.life(hazard)[0]),
            contrast[candidate.name],
            None if fine_times is None else candidate.model.working.hazard(fine_times),
            _threshold(candidate, confidence) if candidate in (*evidence.better, evidence.choice.candidate) else None,
        )
        for candidate in evidence.candidates
    }


def _threshold(candidate: Candidate, confidence: float) -> Estimate | None:
    """Return a model's threshold with a confidence interval, or None if the model has no threshold.

    The interval takes in two others: the Fisher-matrix interval of the parameter, and the likelihood-ratio interval of
    the age at which the cumulative hazard first leaves zero. The search for the second can stall at the estimate.
    """
    if "threshold" not in candidate.parameters:
        return None
    (first_failures,) = candidate.model.working.lives(np.array([_NO_HAZARD]), confidence)
    threshold = candidate.parameters["threshold"]
    lowers = [end for end in (threshold.lower, first_failures.lower) if end is not None]
    uppers = [end for end in (threshold.upper, first_failures.upper) if end is not None]
    return Estimate(threshold.value, min(lowers, default=None), max(uppers, default=None))


def _forecast_curve(analysis: Analysis) -> list[Forecast]:
    """Return the forecasts that the chart joins: those at the job's horizons, and at ten even steps to the last."""
    known = {row.horizon: row for row in analysis.answers.forecast}
    if not analysis.answers.has_units_to_forecast or analysis.evidence.model is None:
        return []
    forecaster = Forecaster.of(analysis.questions, analysis.evidence)
    steps = np.linspace(0, max(known), _CHART_POINTS + 1)[1:].tolist()
    return [known.get(horizon) or forecaster.at(horizon) for horizon in sorted({*known, *steps})]
