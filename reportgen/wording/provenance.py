"""These texts name a data set's chapter, and record the settings with which it was analysed."""

import re
from pathlib import Path

from reportgen.analysis.tree import Analysis
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.job.section import Section
from reportgen.job.stresses import StressSetting
from reportgen.text import abridged, listed, some_of
from reportgen.text.names import MODELS
from reportgen.text.numbers import as_given, percent


def chapter_title(spec: Dataset, is_one_of_several: bool) -> str:
    """Return the title of a data set's chapter.

    That is its name, unless the name is only that of its file, or a number.
    """
    name = spec.name or ""
    is_a_file_name = spec.file is not None and name == Path(spec.file).stem
    if not is_one_of_several and (is_a_file_name or re.fullmatch(r"Data set \d+", name)):
        return "Data and analysis"
    return f"Data set “{name}”" if is_a_file_name else name


def settings_in_words(spec: Dataset, analysis: Analysis, confidence: float) -> list[tuple[str, str]]:
    """Return the provenance's rows on a data set's settings, each as a label and a text.

    The settings are given under the job's own names, so that the analysis can be repeated. `confidence` is that of the
    pages, which can be the requirements' where there are only lower bounds.
    """
    is_fitted = analysis.evidence.weibull.outcome == "fit" and analysis.evidence.sample is not None
    settings = {
        "model": is_fitted and ("constant rate" if analysis.questions.is_about_a_constant_rate else spec.model),
        "method": is_fitted and spec.method,
        "bounds": is_fitted and spec.bounds,
        "confidence": percent(confidence, 4),
        "assumed shape": spec.assumed_shape and as_given(spec.assumed_shape),
        "rounding": spec.rounding and f"{spec.rounding.direction}, in steps of {as_given(spec.rounding.step)}",
        "acceleration factor": spec.acceleration_factor and as_given(spec.acceleration_factor),
        "warranty": spec.warranty and as_given(spec.warranty),
        "usage limit": spec.usage and f"{as_given(spec.usage.limit)} {spec.usage.unit}",
        "repeats": spec.claims and spec.repeats,
        "records began": spec.records_began,
        "one repair a day": spec.one_repair_a_day and "true",
    }
    rows = [("Settings", "; ".join(f"{name}: {value}" for name, value in settings.items() if value))]
    if degradation := spec.degradation:
        stated = degradation.model_dump(exclude_defaults=True) | {"limit": as_given(degradation.limit)}
        rows.append(
            ("Degradation", "; ".join(f"{key}: {'true' if value is True else value}" for key, value in stated.items()))
        )
    rows += [("Stress", _stress(stress)) for stress in spec.stresses]
    rows += [
        ("Rows used", f"Those with {listed([f'“{value}”' for value in values], 'or')} in the column “{column}”")
        for column, values in _conditions(spec).items()
    ]
    if analysis.fallback and (model := analysis.fallback.evidence.model_name):
        rows.append(("Model reported", f"The {MODELS[model]}, because the data reject the model in the settings"))
    return rows


def _conditions(spec: Dataset) -> dict[str, list[str]]:
    return spec.where | (spec.shipments.where | spec.claims.where if spec.shipments and spec.claims else {})


def selection_of(job: Job, index: int) -> str:
    """Return the sentence that says which rows of a data set its `where` selects, or "" if it takes them all."""
    conditions = [
        f"{abridged(column, 30)} is {some_of([abridged(value, 30) or 'blank' for value in values], 4, 'or')}"
        for column, values in _conditions(job.datasets[index]).items()
    ]
    return f"Only rows in which {', and '.join(conditions)} are used." if conditions else ""


def _stress(stress: StressSetting) -> str:
    """Return the settings of one stress of an accelerated test."""
    unit = f" {stress.unit}" if stress.unit else ""
    tested = f"column: “{stress.column}”" if stress.column else f"tested: {_values(stress.tested, unit)}"
    use = [_values(level, unit) for level in stress.use_levels]
    if stress.shares:
        use = [f"{percent(share, 4)} at {level}" for share, level in zip(stress.shares, use, strict=True)]
    coefficient = "" if stress.coefficient is None else f"; coefficient: {_values(stress.coefficient)}"
    return f"{tested}; use: {listed(use)}; relation: {stress.relation}{coefficient}"


def _values(setting: float | Section | None, unit: str = "") -> str:
    """Return a level with its unit, or a coefficient. For Norris-Landzberg it has three values, each with its key."""
    if isinstance(setting, Section):
        return f"({', '.join(f'{key} {as_given(value)}' for key, value in setting)})"
    return as_given(setting) + unit
