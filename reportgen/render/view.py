"""What templates get as `report`: the keys of the results, and beside them what only the pages show.

Users' templates read these names, so they stay, however the analysis is arranged.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reportgen.analysis.comparison import Comparison
from reportgen.analysis.figure_data import at_the_required_confidence, judged_otherwise, prepare_figure_data
from reportgen.analysis.judgement import Judgement
from reportgen.compat.templates import for_earlier_templates
from reportgen.report.chapter import Chapter
from reportgen.report.report import Report
from reportgen.report.results import dataset_results, results_as_data
from reportgen.results.details import with_details
from reportgen.results.plain import plain
from reportgen.studies.pages import OF_THE_FIT, body_of_a_dossier
from reportgen.system.pages import system_pages
from reportgen.text.reasons import REASONS
from reportgen.wording.assumed_values import assumed_values, record_of_the_test
from reportgen.wording.captions import captions_for
from reportgen.wording.comparison import groups_in_words, pair_in_words
from reportgen.wording.constant_rate import rate_table, table_of_groups
from reportgen.wording.models import model_in_legend
from reportgen.wording.presentation import presentation_of
from reportgen.wording.provenance import chapter_title, settings_in_words
from reportgen.wording.remarks import other_bounds, remarks_on

Values = dict[str, Any]

_NOT_COMPARABLE = ("units-differ", "no-lives")


def view_of(report: Report) -> Values:
    """Return what the templates get as `report`: the JSON results, with the text and plots that only the pages show.

    The values are plain data, since a sandboxed template can still call any public method of an object. The built-in
    `brief` is page one alone, so the costly figures of later pages are skipped for it. `opening` is page one.
    `is_compared` says that there are data sets which can stand side by side, and `explains` that the document is one
    that teaches the method.
    """
    results = results_as_data(report)
    page_one = report.job.kind == "brief" and not report.job.own_templates
    datasets = [_in_detail(*pair) for pair in zip(results["datasets"], report.datasets, strict=True)]
    comparison = report.analysis.comparison
    is_comparable = comparison is not None and comparison.obstacle not in _NOT_COMPARABLE
    views = _each(datasets, report.datasets, len(report.datasets) > 1, page_one)
    return results | {
        "kind": report.job.kind,
        "explains": report.job.kind == "sheet",
        "has_an_overview": report.job.has_an_overview,
        "is_compared": is_comparable and not (report.members.are_unlike or "comparison" in report.job.omit),
        "system": report.system and results["system"] | plain(system_pages(report.system)),
        "front_matter": plain(report.front_matter),
        "assumed_values": plain(assumed_values(report.job, [chapter.narrator for chapter in report.datasets])),
        "datasets": [_as_a_chapter(view, report, index) for index, view in enumerate(views)],
        "comparison": results["comparison"]
        and results["comparison"] | _for_the_pages(report.analysis.comparison, report.comparison_text, report.datasets),
        "verdict_text": report.verdict_text,
        "opening": plain(report.summary),
        "unevaluated": plain(report.unevaluated),
    }


def _as_a_chapter(dataset: Values, report: Report, index: int) -> Values:
    """Return the values of the job's data set at `index`, with its chapter's title and the record of its settings."""
    spec = report.job.datasets[index]
    settings = settings_in_words(spec, report.datasets[index].analysis, (dataset["front"] or dataset)["confidence"])
    kept = _without_sections(dataset, report.job.omit)
    return kept | {
        "title": chapter_title(spec, report.job.has_an_overview),
        "settings": plain(settings),
        "test": plain(record_of_the_test(spec, dataset["unit"])),
    }


def _without_sections(dataset: Values, omitted: Sequence[str]) -> Values:
    """Return a data set's values without the sections that the job omits, whichever document names them."""
    names = {*omitted, *(OF_THE_FIT if {"fit", "properties"} & {*omitted} else ())}
    lists = {
        key: [each for each in dataset[key] if each["name"] not in names] for key in ("sections", "dossier_sections")
    }
    front = dataset["front"] and _without_sections(dataset["front"], omitted)
    has_worksheets = dataset["has_worksheets"] and not {"worksheets", "properties"} & {*omitted}
    return dataset | lists | {"front": front, "has_worksheets": has_worksheets}


def _for_the_pages(comparison: Comparison | None, text: str, members: Sequence[Chapter]) -> Values:
    """Return what the pages show of a comparison between these data sets or groups, beyond its results."""
    words = members[0].words
    return {
        "text": text,
        "pair": pair_in_words(comparison, [(member.name, member.analysis) for member in members], words),
        "words": plain(words),
        "common_scale": plain(comparison and comparison.common_scale),
    }


def _in_detail(results: Values, chapter: Chapter) -> Values:
    """Return a data set's results, with the further fields that the pages show of them and of its children."""
    details: Values = {
        "source": chapter.study.source,
        "requirements": chapter.requirements,
        "warnings": chapter.warnings,
    }
    if results.get("better_model") and (fallback := chapter.analysis.fallback):
        details["better_model"] = _in_detail(results["better_model"], replace(chapter, analysis=fallback))
    for key, children in ("groups", chapter.groups), ("modes", chapter.modes):
        details[key] = [_in_detail(*pair) for pair in zip(results.get(key, ()), children, strict=False)]
    return {key: details.get(key, value) for key, value in with_details(results, chapter.analysis).items()}


def _each(results: list[Values], chapters: Sequence[Chapter], compared: bool, page_one: bool) -> list[Values]:
    return [_dataset(*pair, compared, page_one) for pair in zip(results, chapters, strict=True)]


def _dataset(results: Values, chapter: Chapter, compared: bool, page_one: bool) -> Values:
    """Return what a template calls `d`. Where the pages follow another model or confidence, `d.front` has that.

    `compared` says that it stands beside others. `page_one` is for the built-in brief, which needs none of the costly
    figures of later pages.
    """
    analysis = chapter.analysis
    reported = analysis.fallback
    if not (reported or compared) and (questions := at_the_required_confidence(analysis)):
        reported = chapter.study.analyse_again(analysis, questions)
    comparison = results["group_comparison"]
    children = {
        "groups": _each(results["groups"], chapter.groups, True, page_one),
        "modes": plain(results["modes"]) if page_one else _each(results["modes"], chapter.modes, False, page_one),
    }
    whatever_the_model = {
        "requirements": results["requirements"],
        "group_comparison": comparison
        and comparison
        | _for_the_pages(analysis.evidence.group_comparison, groups_in_words(analysis, chapter.words), chapter.groups),
        "opening": chapter.summary,
        "conclusion": chapter.conclusion,
        "other_bounds": ""
        if reported and reported.evidence.has_only_lower_bounds
        else other_bounds(analysis, chapter.words),
        "judged_otherwise": judged_otherwise(analysis),
        "front": None,
    }

    def values(results: Values, chapter: Chapter) -> Values:
        by_its_model = _by_its_model(results, chapter, analysis.answers.requirements, compared, page_one)
        return for_earlier_templates(plain(by_its_model | whatever_the_model | dict.fromkeys(children))) | children

    view = values(results, chapter)
    if reported:
        in_front = replace(chapter, analysis=reported)
        view["front"] = values(_in_detail(plain(dataset_results(in_front)), in_front), in_front)
    return view


def _by_its_model(
    results: Values, chapter: Chapter, judgements: Sequence[Judgement], compared: bool, page_one: bool
) -> Values:
    """Return the results with the values that depend on the model and the confidence of the chapter's analysis.

    `judgements` are the data set's verdicts, which are the same whatever model the pages follow.
    """
    analysis, study, words = chapter.analysis, chapter.study, chapter.words
    evidence = analysis.evidence
    figure_data = prepare_figure_data(analysis, judgements, compared, page_one)
    sections = study.sections(analysis, figure_data)
    names = {section.name for section in sections}
    rate = analysis.answers.constant_rate
    shows = presentation_of(analysis, words)
    shared = {
        "models": [model | vars(figure_data.models[model["name"]]) for model in results["models"]],
        "confidence": analysis.questions.confidence,
        "ranks": evidence.ranks,
        "words": words,
        "legend": model_in_legend(analysis, words),
        "remarks": remarks_on(analysis, words, figure_data.contrast),
        "captions": captions_for(analysis, words, figure_data.plots),
        "shows": shows,
        "how_read": study.how_read(),
        "no_fit_reason": evidence.weibull.reason and REASONS[evidence.weibull.reason],
        "better": [candidate.name for candidate in evidence.better],
        "assumed": evidence.weibull.assumed,
        "one_sided": evidence.has_only_lower_bounds,
        "rejected": evidence.weibull_is_rejected,
        "poor_fit": evidence.choice.poor_fit,
        "disowned": evidence.choice.is_rejected,
        "by_group": evidence.by_group,
        "exponential_mean": evidence.exponential_mean,
        "failures_seen": evidence.sample.seen.failures if words.is_pseudo and evidence.sample else results["failures"],
        "gap": evidence.gap,
        "trend": evidence.description and evidence.description.trend,
        "if_shapes": analysis.answers.if_shapes,
        "plots": figure_data.plots,
        "listing": figure_data.listing,
        "round_times": figure_data.round_times,
        "contrast": figure_data.contrast,
        "b_percent": figure_data.b_percent,
        "methods": figure_data.methods,
        "forecast_curve": figure_data.forecast_curve,
        "survival": figure_data.survival,
        "rate_table": rate and rate_table(rate, words, analysis.questions.confidence),
        "group_rates": table_of_groups(analysis, words) if "constant-rate" in names else None,
        "is_about_a_constant_rate": analysis.questions.is_about_a_constant_rate and not evidence.choice.is_rejected,
        "contour": figure_data.contour,
        "study": study.page_text(analysis),
        "sections": sections,
        "has_worksheets": "properties" in names and shows.is_the_weibull_relevant,
        "dossier_sections": body_of_a_dossier(sections),
    }
    return results | shared | study.template_values(analysis, words, results)
