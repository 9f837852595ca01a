"""Writing the results of a job, and of each data set, group and failure mode in it."""

import json
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from reportgen.analysis.comparison import Comparison
from reportgen.report.chapter import Chapter
from reportgen.report.report import Report
from reportgen.results.declared import job as declared
from reportgen.results.declared.estimates import ModelEstimate, RatioTest
from reportgen.results.declared.evidence import Caution, UnfittedModel
from reportgen.results.plain import plain
from reportgen.results.revisions import current_revision
from reportgen.results.writing import answers, evidence, sources
from reportgen.results.writing.estimates import estimate, ratio_test
from reportgen.system.results import system_results
from reportgen.text.reasons import REASONS
from reportgen.version import __version__


def to_json(report: Report) -> str:
    """Return a job's results as strict JSON, at full precision."""
    return json.dumps(results_as_data(report), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def results_as_data(report: Report) -> dict[str, Any]:
    """Return a job's results as plain data, as the results file holds them."""
    results: dict[str, Any] = plain(results_of(report))
    return results


def results_of(report: Report) -> declared.Results:
    """Return all the results of a job."""
    job = report.job
    product = report.job.product
    comparison = report.analysis.comparison
    return declared.Results(
        format=declared.FORMAT,
        version=__version__,
        methods=current_revision(),
        title=job.title,
        product=declared.Product(product.name, product.part, product.revision) if product else None,
        organisation=job.organisation,
        date=job.date,
        unit=job.unit,
        currency=job.currency,
        confidence=job.confidence,
        verdict=report.analysis.verdict,
        decision=report.decision,
        datasets=[dataset_results(chapter) for chapter in report.datasets],
        comparison=_comparison(comparison, report.datasets) if comparison else None,
        system=system_results(report.system) if report.system else None,
    )


def dataset_results(chapter: Chapter) -> declared.DatasetResults:
    """Return the results of one data set, group or failure mode, with those of its own groups and modes."""
    analysis = chapter.analysis
    found = chapter.analysis.evidence
    answered = chapter.analysis.answers
    description, weibull, choice, ranking = found.description, found.weibull, found.choice, found.ranking
    groups = found.group_comparison
    unfitted = ranking.unfitted if ranking else {}
    shared = declared.DatasetResults(
        name=chapter.name,
        source=sources.source(chapter.study.source),
        unit=chapter.words.unit,
        units=description.units if description else None,
        failures=description.failures if description else None,
        suspensions=description.suspensions if description else None,
        dead_on_arrival=description.dead_on_arrival if description else None,
        oldest=description.oldest if description else None,
        outcome=weibull.outcome,
        summary=evidence.summary(description.summary) if description and description.summary else None,
        model=found.model_name,
        bounds=found.model.curve.bounds_name if found.model else None,
        fit=evidence.weibull_fit(weibull.fit) if weibull.fit else None,
        distribution=evidence.distribution(weibull.distribution) if weibull.distribution else None,
        assessment=evidence.assessment(found.assessment) if found.assessment else None,
        threshold_assessment=evidence.assessment(choice.less_threshold) if choice.less_threshold else None,
        model_test=evidence.model_test(choice.test) if choice.test else None,
        estimates_withheld=choice.is_rejected,
        missions=[answers.mission(mission) for mission in answered.missions],
        warranties=[answers.mission(warranty) for warranty in answered.warranties],
        b_lives=[answers.b_life(life) for life in answered.b_lives],
        b10=estimate(ModelEstimate, answered.b10),
        mean_life=estimate(ModelEstimate, answered.mean_life),
        mean_life_extrapolated=answered.mean_life_extrapolated,
        remaining=[answers.remaining_life(remaining) for remaining in answered.remaining],
        models=[evidence.candidate(model, analysis) for model in found.candidates],
        unfitted_models=[UnfittedModel(name, REASONS[reason]) for name, reason in unfitted.items()],
        exponential_test=ratio_test(RatioTest, ranking.exponential_test if ranking else None),
        constant_rate=answers.constant_rate(answered.constant_rate) if answered.constant_rate else None,
        requirements=[answers.requirement(verdict) for verdict in chapter.requirements],
        forecast=[answers.forecast(forecast) for forecast in answered.forecast],
        spares=answers.spares(answered.spares) if answered.spares else None,
        longest_warranty=answers.longest_warranty(answered.longest_warranty, answered.return_limit),
        replacement=answers.replacement(answered.replacement) if answered.replacement else None,
        better_model=_better_model(chapter),
        groups=[dataset_results(group) for group in chapter.groups],
        group_comparison=_comparison(groups, chapter.groups) if groups else None,
        modes=[dataset_results(mode) for mode in chapter.modes],
        mode_shape_test=ratio_test(RatioTest, found.mode_shape_test),
        warnings=[Caution(warning.code, warning.message) for warning in chapter.warnings],
    )
    return chapter.study.with_results(shared, analysis)


def _better_model(chapter: Chapter) -> declared.BetterModel | None:
    """Return the results of the fallback model, which the pages give in place of a rejected model's, or None."""
    analysis = chapter.analysis.fallback
    if analysis is None or analysis.evidence.model is None:
        return None
    results = dataset_results(replace(chapter, analysis=replace(analysis, groups=(), modes=())))
    return declared.BetterModel(**{key.name: getattr(results, key.name) for key in fields(declared.BetterModel)})


def _comparison(comparison: Comparison, members: Sequence[Chapter]) -> declared.Comparison:
    """Return the results of comparing groups or data sets, with the B10 life of each member."""
    return declared.Comparison(
        members=[
            declared.Member(member.name, estimate(ModelEstimate, member.analysis.answers.b10)) for member in members
        ],
        common_shape=ratio_test(RatioTest, comparison.common_shape),
        common_distribution=ratio_test(RatioTest, comparison.common_distribution),
        differ=comparison.differ,
        outlasts=estimate(ModelEstimate, comparison.head_to_head.outlasts),
        b10_ratio=estimate(ModelEstimate, comparison.head_to_head.b10_ratio),
        extrapolated=comparison.head_to_head.extrapolated,
        missions=[declared.EqualReliability(test.time, test.p_value) for test in comparison.missions],
        warranties=[declared.EqualReliability(test.time, test.p_value) for test in comparison.warranties],
    )
