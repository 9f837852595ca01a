"""What templates get as `report`: the keys of the results, and beside them what only the pages show.

Users' templates read these names, so they stay, however the analysis is arranged.
"""

from collections.abc import Sequence
from typing import Any

from reportgen.analysis.exhibits import prepare_exhibits
from reportgen.results.document import plain, results_of
from reportgen.wording.comparison import groups_in_words
from reportgen.wording.reasons import REASONS
from reportgen.wording.remarks import remarks_on
from reportgen.wording.report import Chapter, Report


def view_of(report: Report) -> dict[str, Any]:
    """As plain data, since a sandboxed template can still call any public method of what it is given."""
    results = results_of(report)
    view: dict[str, Any] = plain(
        results
        | {
            "datasets": _each(results["datasets"], report.datasets),
            "comparison": results["comparison"] and results["comparison"] | {"text": report.comparison_text},
            "verdict_text": report.verdict_text,
        },
        everything=True,
    )
    return view


def _each(results: list[dict[str, Any]], chapters: Sequence[Chapter]) -> list[dict[str, Any]]:
    return [_dataset(own, chapter) for own, chapter in zip(results, chapters, strict=True)]


def _dataset(results: dict[str, Any], chapter: Chapter) -> dict[str, Any]:
    """What a template calls `d`."""
    evidence, exhibits = chapter.analysis.evidence, prepare_exhibits(chapter.analysis)
    groups, reason, assessment = evidence.groups, evidence.weibull.reason, results["assessment"]
    return results | {
        "groups": _each(results["groups"], chapter.groups),
        "modes": _each(results["modes"], chapter.modes),
        "group_comparison": groups and results["group_comparison"] | {"text": groups_in_words(groups, chapter.words)},
        "models": [model | vars(exhibits.models[model["name"]]) for model in results["models"]],
        "assessment": assessment and vars(assessment) | {"segments": None},
        "ranks": evidence.ranks,
        "words": chapter.words,
        "headline": chapter.headline,
        "findings": chapter.findings,
        "conclusion": chapter.conclusion,
        "remarks": remarks_on(chapter.analysis, chapter.words, exhibits.contrast),
        "how_read": chapter.how_read,
        "no_fit_reason": reason and REASONS[reason],
        "better": [candidate.name for candidate in evidence.better],
        "assumed": evidence.weibull.assumed,
        "one_sided": evidence.one_sided,
        "rejected": evidence.rejected,
        "poor_fit": evidence.choice.poor_fit,
        "by_group": evidence.by_group,
        "exponential_mean": evidence.exponential_mean,
        "gap": evidence.gap,
        "trend": evidence.description and evidence.description.trend,
        "if_shapes": chapter.analysis.answers.if_shapes,
        "plots": exhibits.plots,
        "listing": exhibits.listing,
        "round_times": exhibits.round_times,
        "contrast": exhibits.contrast,
        "methods": exhibits.methods,
        "forecast_curve": exhibits.forecast_curve,
    }
