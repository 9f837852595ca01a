"""This module decides which of a data set's JSON results its report gives, for the digest and the tables.

The results may come from an earlier release, by way of the history.
"""

from typing import Any


def parts_in_use(dataset: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the results of a data set's groups if their comparison found that they differ, or else the data set alone.

    `dataset` is an entry of `datasets` in the JSON results, and each group's results have the same form.
    """
    return dataset["groups"] if dataset["group_comparison"] and dataset["group_comparison"]["differ"] else [dataset]


def fits_poorly(dataset: dict[str, Any]) -> bool:
    """Return whether a data set's results warn that the model in use fits poorly."""
    return any(warning["code"] == "poor-fit" for warning in dataset["warnings"])


def fallback_results(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the results of the fallback model, if the report gives them in place of a rejected model's."""
    return dataset.get("better_model") if fits_poorly(dataset) else None


def results_to_print(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the results whose estimates the report prints, or None if it prints no model's estimates.

    The results keep the estimates of a model that fits poorly, but those are never printed.
    """
    return fallback_results(dataset) if fits_poorly(dataset) else dataset


def b10_to_print(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the B10 life that the report prints for a data set's JSON results, or None if it prints none."""
    printed = results_to_print(dataset)
    return printed["b10"] if printed else None


def returns_to_print(dataset: dict[str, Any]) -> tuple[float, float | None] | None:
    """Return the longest warranty time and the fraction of units that fail by then, or None if there is no such time.

    If the report prints no model's estimates, the fraction is the nonparametric estimate. It may then be None.
    """
    printed = results_to_print(dataset)
    longest = max((printed or dataset)["warranties"], key=lambda warranty: warranty["time"], default=None)
    if longest is None:
        return None
    if printed:
        return longest["time"], longest["unreliability"]["value"]
    reliability = (longest.get("observed") or {}).get("value")
    return longest["time"], None if reliability is None else 1 - reliability
