"""This module finds the settings that cannot be used with a particular kind of data set."""

from collections.abc import Iterator

from reportgen.job.dataset import Dataset
from reportgen.job.degradation import DEGRADATION_ROLES
from reportgen.job.stresses import have_the_same_phases


def conflicts(dataset: Dataset) -> Iterator[tuple[str, str, str]]:
    """Yield (key, cause, fix) for each setting that is at odds with the kind of its data set.

    The key is the setting that makes the data set that kind. The job's shared choices must already be filled into
    the data set.
    """
    if dataset.degradation:
        yield from (("degradation", *fault) for fault in _with_degradation(dataset))
    elif dataset.layout == "wide":
        yield "layout", "`layout: wide` is for degradation measurements", "Add `degradation`, or remove `layout`"
    if dataset.is_accelerated:
        key = "stresses" if dataset.stresses else "acceleration_factor"
        yield from ((key, *fault) for fault in _with_acceleration(dataset))
    if dataset.is_a_repair_log:
        yield from (("repeats", *fault) for fault in _with_repairs(dataset))
    if dataset.usage:
        yield from (("usage", *fault) for fault in _with_a_usage_limit(dataset))
    if not dataset.is_a_repair_log:
        yield from _without_a_repair_analysis(dataset)
    if dataset.holds_counts:
        key = "trials" if dataset.trials else "columns" if dataset.columns.exposure else "layout"
        yield from ((key, *fault) for fault in _with_counts(dataset))


def _without_a_repair_analysis(dataset: Dataset) -> Iterator[tuple[str, str, str]]:
    """Yield the key, the cause and the fix for each setting that only an analysis of repairs can have."""
    to_analyse_repairs = "Set `repeats: repair`"
    if dataset.repeats == "repair":
        to_analyse_repairs = "Analyse the repairs in a second data set that has no warranty settings"
        if any(asked.is_a_rate for asked in dataset.requirements):
            cause = "under a warranty, a requirement is judged on each unit's first claim, which gives no MTBF"
            yield "repeats", cause, f"{to_analyse_repairs}, or require a `reliability`"
    if dataset.growth:
        yield "growth", "a reliability growth test is a repair log", "Remove `repeats`"
    if dataset.one_repair_a_day:
        yield "one_repair_a_day", "`one_repair_a_day` applies only to an analysis of repairs", to_analyse_repairs
    if dataset.claims and dataset.records_began:
        cause = "with two tables, `records_began` applies only to an analysis of repairs"
        yield "records_began", cause, f"{to_analyse_repairs}, or give one table with a row for each unit"
    for role in dataset.columns.given().keys() | (dataset.claims.columns.given() if dataset.claims else {}):
        if role in ("restored", "downtime", "quantity"):
            yield "columns", f"a `{role}` column applies only to an analysis of repairs", to_analyse_repairs


def _with_acceleration(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix for each setting that an accelerated test cannot have."""
    if dataset.stresses and dataset.acceleration_factor:
        yield "the data set has both `stresses` and an `acceleration_factor`", "Remove one of them"
    for key in "weibull", "shipments", "returns_only", "warranty", "forecast", "spares":
        if getattr(dataset, key):
            yield (
                f"`{key}` does not apply to an accelerated test",
                "Remove it, or set it only in the data sets to which it applies",
            )
    if dataset.stress_columns and not dataset.tables():
        yield (
            "a stress names a `column`, but this data set has no file",
            "Give the stress level of the test as `tested`",
        )
    if len(dataset.stress_columns) < sum(stress.tested is None for stress in dataset.stresses):
        yield "two stresses name the same column", "Remove one of them"
    if not have_the_same_phases(dataset.stresses):
        yield (
            "the mission profiles of the stresses have different shares, but they must describe the same phases",
            "List the same phases in the same order for each stress, repeating a level where it does not change",
        )
    if any(stress.coefficient is None for stress in dataset.stresses):
        if dataset.assumed_shape:
            fix = "Give each stress its `coefficient`, or set `model: exponential` instead for a constant failure rate"
            yield "the coefficient of a life-stress model cannot be fitted with an `assumed_shape`", fix
        if dataset.model not in ("weibull", "lognormal", "exponential", "best"):
            yield (
                f"a life-stress model cannot be fitted with `model: {dataset.model}`",
                "Set `model` to weibull, lognormal or exponential",
            )


def _with_degradation(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix for each setting that degradation measurements cannot have."""
    if not (dataset.file or dataset.database):
        yield "degradation measurements are read from a table, but this data set has none", "Give its `file`"
    if dataset.layout not in (None, "table", "wide"):
        yield f"degradation measurements cannot have `layout: {dataset.layout}`", "Remove it, or set `layout: wide`"
    if role := next((role for role in dataset.columns.given() if role not in DEGRADATION_ROLES), None):
        yield f"degradation measurements have no `{role}` column", "Remove it from `columns`"
    of_a_fleet = "warranty", "forecast", "spares", "retired", "records_began"
    for key in (*of_a_fleet, "rounding", "repeats", "cumulative", "stopped", "all_failed", "returns_only"):
        if getattr(dataset, key):
            yield (
                f"`{key}` does not apply to degradation measurements",
                "Remove it, or set it only in the data sets to which it applies",
            )
    if any(requirement.is_a_rate for requirement in dataset.requirements):
        yield (
            "a drift towards a limit is wear-out, so it has no constant failure rate or MTBF",
            "Require a `reliability` at the service life, or a `b_life`",
        )


def _with_a_usage_limit(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix for each setting that a warranty with two limits cannot have."""
    if not dataset.warranty:
        yield "`usage` is the warranty's second limit, but the job gives no limit on age", "Set `warranty`"
    if dataset.shipments and dataset.shipments.columns.group:
        yield "groups are not fitted separately under a limit on usage", "List that column under `factors` instead"
    for key in "assumed_shape", "max_return_rate":
        if getattr(dataset, key):
            yield f"`{key}` cannot be used with a limit on usage", "Remove one of them"
    if any(requirement.is_a_rate for requirement in dataset.requirements):
        yield "a failure rate or an MTBF is not judged under a limit on usage", "Require a `reliability` or a `b_life`"


def _with_repairs(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix for each setting that a repair log cannot have."""
    elsewhere = "Remove it, or set it only in the data sets to which it applies"
    if not all(requirement.is_a_rate for requirement in dataset.requirements):
        cause = (
            "a repairable system has no single time to failure, "
            "so a requirement on reliability or life cannot be judged"
        )
        yield cause, "Require an `mtbf`, or use `mission_times` for the mean number of repairs by a given age"
    if dataset.b_lives not in ([], type(dataset).model_fields["b_lives"].default):
        yield (
            "a repairable system has no single time to failure, so it has no B-life",
            "Remove `b_lives`, or set it only in the data sets to which it applies",
        )
    of_lives = "ages", "max_return_rate", "replacement", "warranty", "assumed_shape", "rounding", "returns_only"
    for key in (*of_lives, "stresses", "acceleration_factor"):
        if getattr(dataset, key):
            yield f"`{key}` does not apply to repairable systems (`repeats: repair`)", elsewhere
    if dataset.forecast and dataset.forecast.new_units_per_period:
        yield "a forecast of repairs covers only the systems in the file", "Remove `new_units_per_period`"


def _with_counts(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Yield the cause and the fix for each setting that trials, or exposure and counts, cannot have."""
    for key in "rounding", "returns_only", "repeats", "retired", "records_began":
        if getattr(dataset, key):
            yield f"`{key}` does not apply to data that only count the failures", "Remove it"
    if any(stress.coefficient is None for stress in dataset.stresses):
        yield (
            "the coefficient of a life-stress model is not fitted to trials, or to exposure and counts",
            "Give an assumed `coefficient`, or read a table of lots as life data, without `layout: trials`",
        )
    if dataset.columns.exposure and (dataset.assumed_shape or 1) != 1:
        yield (
            "a total time in service does not give the units' ages, so only a constant failure rate can be applied",
            "Set `assumed_shape` to 1, or give each unit's age as life data",
        )
