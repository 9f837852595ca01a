"""What a fleet's parts are expected to bring: their order, and the total. It works on results documents."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from reportgen.batch.changes import fits_poorly, parts_in_use

_SUMMED = ("failures", "upper", "cost")


def _summed(forecasts: Iterable[Iterable[dict[str, Any]]]) -> list[dict[str, Any]]:
    """By horizon. A cost is known only where every row has one."""
    totals: dict[tuple[str, float], dict[str, Any]] = {}
    for row in (row for rows in forecasts for row in rows):
        if total := totals.get((row["unit"], row["horizon"])):
            total |= {key: None if None in (total[key], row[key]) else total[key] + row[key] for key in _SUMMED}
            total |= {"rough": total["rough"] or row["rough"], "lower": None}
        else:
            totals[row["unit"], row["horizon"]] = dict(row)
    return sorted(totals.values(), key=lambda row: row["horizon"])


def _own_forecast(part: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """As its report has it: where the job's model is rejected, by the better one, or else with no model. Failing
    both, the rejected one's is kept, as `rough`."""
    better = part.get("better_model") if fits_poorly(part) else None
    for row in (better or part)["forecast"]:
        is_unsound = fits_poorly(part) and not better
        failures = (is_unsound and row.get("observed")) or row["failures"]
        yield {
            "horizon": row["horizon"],
            "unit": part["unit"],
            "failures": failures["value"],
            "lower": failures["lower"],
            "upper": failures["upper"],
            "cost": row["cost"] and row["cost"]["value"] * (failures["value"] / (row["failures"]["value"] or 1)),
            "rough": is_unsound and failures is row["failures"],
        }


def forecast_of(*datasets: dict[str, Any]) -> list[dict[str, Any]]:
    """A sum of several forecasts has no `lower` end, and its `upper` end is on the safe side."""
    return _summed(_own_forecast(part) for dataset in datasets for part in parts_in_use(dataset))


def outlook(results: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    """From the parts' results by name. They are ranked by cost, or else by failures, at the furthest horizon."""
    parts: list[dict[str, Any]] = [
        {
            "name": name,
            **{key: sum(own[key] or 0 for own in document["datasets"]) for key in ("units", "failures")},
            "forecast": forecast_of(*document["datasets"]),
        }
        for name, document in results.items()
    ]

    def weight(part: dict[str, Any]) -> tuple[float, float, int]:
        last = part["forecast"][-1] if part["forecast"] else {"cost": 0, "failures": 0}
        return -(last["cost"] or 0), -last["failures"], -part["failures"]

    totals = _summed(part["forecast"] for part in parts)
    return {
        **{key: sum(part[key] for part in parts) for key in ("units", "failures")},
        "forecast": [{key: row[key] for key in ("horizon", "unit", "failures", "cost")} for row in totals],
        "parts": sorted(parts, key=weight),
    }
