"""This module decides which of a data set's JSON results its report gives, for the digest and the tables.

The results may come from an earlier release, by way of the history.
"""

from typing import Any

from reportgen.text.names import WHOLE_PRODUCT


def parts_in_use(dataset: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the results of a data set's groups if their comparison found that they differ, or else the data set alone.

    `dataset` is an entry of `datasets` in the JSON results, and each group's results have the same form.
    """
    return dataset["groups"] if dataset["group_comparison"] and dataset["group_comparison"]["differ"] else [dataset]


def withholds_estimates(dataset: dict[str, Any]) -> bool:
    """Return whether the model in use fits so poorly that the report withholds its estimates.

    A poor fit that the job accepts does not count. The results of earlier releases have only the warning to go by.
    """
    is_warned_of = any(warning["code"] == "poor-fit" for warning in dataset["warnings"])
    return bool(dataset.get("estimates_withheld", is_warned_of))


def fallback_results(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the results of the fallback model, if the report gives them in place of a rejected model's."""
    return dataset.get("better_model") if withholds_estimates(dataset) else None


def results_to_print(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the results whose estimates the report prints, or None if it prints no model's estimates.

    The results keep the estimates of a rejected model, but those are never printed.
    """
    return fallback_results(dataset) if withholds_estimates(dataset) else dataset


def b10_to_print(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the B10 life that the report prints for a data set's JSON results, or None if it prints none."""
    printed = results_to_print(dataset)
    return printed["b10"] if printed else None


def returns_to_print(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Return the fraction of units that fail within the longest warranty, or None if there is no such estimate.

    The result has the `warranty` as a time and its unit, the `value`, and whether that is `extrapolated`. If the report
    prints no model's estimates, the value is the nonparametric estimate.
    """
    printed = results_to_print(dataset)
    longest = max((printed or dataset)["warranties"], key=lambda warranty: warranty["time"], default=None)
    if longest is None:
        return None
    observed = (longest.get("observed") or {}).get("value")
    value = longest["unreliability"]["value"] if printed else None if observed is None else 1 - observed
    about = {"warranty": (longest["time"], dataset["unit"]), "extrapolated": longest["extrapolated"]}
    return about | {"value": value} if value else None


def with_requirements(results: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the parts of a job's JSON results that have a name and requirements: its data sets, and any system."""
    system = results.get("system")
    return [*results["datasets"], *([system | {"name": WHOLE_PRODUCT, "groups": []}] if system else [])]
