"""The keys of the results, in their order. The history hashes them, so that order stays. See docs/results.md."""

import dataclasses
import datetime
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.answers import Answers
from reportgen.analysis.comparison import Comparison
from reportgen.results.revisions import current_revision
from reportgen.stats.assessment.any_model import ModelTest
from reportgen.stats.curve import Curve
from reportgen.stats.models.candidates import Candidate
from reportgen.version import __version__
from reportgen.wording.reasons import REASONS, assessment_in_words
from reportgen.wording.report import Chapter, Report

FORMAT = 1


def to_json(report: Report) -> str:
    return json.dumps(plain(results_of(report)), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def results_of(report: Report) -> dict[str, Any]:
    """Its values are still the analysis's own objects, for `plain` to flatten."""
    job = report.job
    return {
        "format": FORMAT,
        "version": __version__,
        "methods": current_revision(),
        "title": job.title,
        "product": job.product.model_dump() if job.product else None,
        "organisation": job.organisation,
        "date": job.date,
        "unit": job.unit,
        "confidence": job.confidence,
        "verdict": report.analysis.verdict,
        "decision": report.decision,
        "datasets": [dataset_results(chapter) for chapter in report.datasets],
        "comparison": _comparison(report.analysis.comparison, report.datasets),
    }


def dataset_results(chapter: Chapter) -> dict[str, Any]:
    evidence, answers = chapter.analysis.evidence, chapter.analysis.answers
    description, ranking, shifted = evidence.description, evidence.ranking, evidence.choice.less_threshold
    counts = "units", "failures", "suspensions", "dead_on_arrival", "oldest"
    return {
        "name": chapter.name,
        "source": chapter.source,
        "unit": chapter.words.unit,
        **{key: getattr(description, key) if description else None for key in counts},
        "outcome": evidence.weibull.outcome,
        "summary": description and description.summary,
        "model": evidence.model_name,
        "bounds": evidence.model and evidence.model.curve.bounds_name,
        "fit": evidence.weibull.fit,
        "distribution": evidence.weibull.distribution,
        "assessment": evidence.assessment and assessment_in_words(evidence.assessment),
        "threshold_assessment": shifted and assessment_in_words(shifted),
        "model_test": _model_test(evidence.choice.test),
        **_lives(answers),
        "models": [_model(candidate, chapter.analysis) for candidate in evidence.candidates],
        "unfitted_models": [
            {"name": name, "reason": REASONS[reason]} for name, reason in (ranking.unfitted.items() if ranking else ())
        ],
        "exponential_test": ranking and ranking.exponential_test,
        "requirements": chapter.requirements,
        **_plans(answers),
        "fleet": chapter.source.fleet,
        "cohorts": evidence.cohorts.each if evidence.cohorts else [],
        "acceleration": _acceleration(chapter),
        "repairs": plain(evidence.repairs),
        "better_model": _better_model(chapter),
        "groups": [dataset_results(group) for group in chapter.groups],
        "group_comparison": None
        if evidence.repairs
        else evidence.groups and _comparison(evidence.groups.comparison, chapter.groups),
        "modes": [dataset_results(mode) for mode in chapter.modes],
        "mode_shape_test": evidence.modes and evidence.modes.shape_test,
        "warnings": chapter.warnings,
    }


def _model_test(test: ModelTest | None) -> ModelTest | None:
    return test and dataclasses.replace(test, reason=test.reason and REASONS[test.reason])


def _lives(answers: Answers) -> dict[str, Any]:
    keys = "missions", "warranties", "b_lives", "b10", "mean_life", "mean_life_extrapolated", "remaining"
    return {key: getattr(answers, key) for key in keys}


def _plans(answers: Answers) -> dict[str, Any]:
    return {key: getattr(answers, key) for key in ("forecast", "longest_warranty", "replacement")}


def _acceleration(chapter: Chapter) -> dict[str, Any] | None:
    acceleration, without = chapter.analysis.evidence.acceleration, chapter.analysis.evidence.without
    if acceleration is None:
        return None
    rest = without and dataset_results(dataclasses.replace(chapter, analysis=without))
    keys = (
        "acceleration",
        "model",
        "bounds",
        "fit",
        "assessment",
        "missions",
        "warranties",
        "b_lives",
        "b10",
        "mean_life",
    )
    return {**plain(acceleration), "without": rest and {key: rest[key] for key in keys}}


def _better_model(chapter: Chapter) -> dict[str, Any] | None:
    """The keys that would differ if the job had chosen it."""
    analysis = chapter.analysis.stand_in
    if analysis is None or analysis.evidence.model is None:
        return None
    model, shifted = analysis.evidence.model, analysis.evidence.choice.less_threshold
    return {
        "model": model.name,
        "bounds": model.curve.bounds_name,
        "threshold_assessment": shifted and assessment_in_words(shifted),
        "model_test": _model_test(analysis.evidence.choice.test),
        **_lives(analysis.answers),
        **_plans(analysis.answers),
        "warnings": dataclasses.replace(chapter, analysis=analysis).warnings,
    }


def _model(candidate: Candidate, analysis: Analysis) -> dict[str, Any]:
    missions = zip(analysis.questions.mission_times, analysis.answers.missions_by_model[candidate.name], strict=True)
    return {
        "name": candidate.name,
        "loglik": candidate.loglik,
        "aic": candidate.aic,
        "parameters": candidate.parameters,
        "better": candidate in analysis.evidence.better,
        "missions": [{"time": time, "reliability": reliability} for time, reliability in missions],
        "other_maxima": candidate.other_maxima,
        "method": candidate.method,
    }


def _comparison(comparison: Comparison | None, members: Sequence[Chapter]) -> dict[str, Any] | None:
    if comparison is None:
        return None
    return {
        "members": [{"name": member.name, "b10": member.analysis.answers.b10} for member in members],
        "common_shape": comparison.common_shape,
        "common_distribution": comparison.common_distribution,
        "differ": comparison.differ,
        **vars(comparison.head_to_head),
    }


def plain(value: Any, everything: bool = False) -> Any:
    """As lists, dicts, text and numbers, with None for what is not finite.

    A field marked `repr=False` is only for the pages, and is left out unless `everything` is asked for.
    """
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Curve):
        return None
    if dataclasses.is_dataclass(value):
        names = (part.name for part in dataclasses.fields(value) if part.repr or everything)
        return {name: plain(getattr(value, name), everything) for name in names}
    if isinstance(value, dict):
        return {key: plain(item, everything) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, everything) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return value.isoformat() if isinstance(value, datetime.date) else value
