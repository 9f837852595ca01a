"""The forecasts of a job's parts: their ranking and their total. Everything here works on results documents."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from reportgen.results.reported import fallback_results, fits_poorly, parts_in_use
from reportgen.studies.kinds import monitor_for

_SUMMED = ("failures", "upper", "cost")


def _summed(forecasts: Iterable[Iterable[dict[str, Any]]]) -> list[dict[str, Any]]:
    """Return the sum of several forecasts for each unit of time and horizon, the nearest horizon first.

    A cost is known only where every row has one. A sum of several rows has no lower limit, and is `rough` if any of
    them is.
    """
    totals: dict[tuple[str, float], dict[str, Any]] = {}
    for row in (row for rows in forecasts for row in rows):
        if total := totals.get((row["unit"], row["horizon"])):
            total |= {key: None if None in (total[key], row[key]) else total[key] + row[key] for key in _SUMMED}
            total |= {"rough": total["rough"] or row["rough"], "lower": None}
        else:
            totals[row["unit"], row["horizon"]] = dict(row)
    return sorted(totals.values(), key=lambda row: row["horizon"])


def _reported_forecast(part: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yield the forecast of one data set or group at each horizon, as its report gives it.

    Where the job's model is rejected, the fallback model's forecast is used, or else the nonparametric forecast. If
    there is neither, the rejected model's forecast is kept, and marked as `rough`.
    """
    better = fallback_results(part)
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
    """Return the total forecast of these data sets at each horizon, using their groups where those differ.

    A sum of several forecasts has no `lower` limit. Its `upper` limit is the sum of theirs, which is conservative.

    Each argument is a data set's entry in the JSON results. Each row returned has `horizon`, `unit`, `failures`,
    `lower`, `upper`, `cost` and `rough`, which says that the row rests on a rejected model. The nearest horizon comes
    first.
    """
    return _summed(_reported_forecast(part) for dataset in datasets for part in parts_in_use(dataset))


def outlook(results: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    """Return the totals of a job's parts, and the parts in order of their forecasts, from their results by name.

    The parts are ranked by the cost at the furthest horizon, then by the failures forecast there, and then by the
    failures so far.

    A part is the report on one value of the job's `for_each` column, and `results` has the parsed JSON results of each.
    """
    parts: list[dict[str, Any]] = [
        {
            "name": name,
            "units": sum(dataset["units"] or 0 for dataset in document["datasets"]),
            "failures": sum(monitor_for(dataset).failures(dataset) for dataset in document["datasets"]),
            "forecast": forecast_of(*document["datasets"]),
        }
        for name, document in results.items()
    ]

    def weight(part: dict[str, Any]) -> tuple[float, float, int]:
        """Return a sort key that puts the part with the most costly forecast first."""
        last = part["forecast"][-1] if part["forecast"] else {"cost": 0, "failures": 0}
        return -(last["cost"] or 0), -last["failures"], -part["failures"]

    totals = _summed(part["forecast"] for part in parts)
    return {
        **{key: sum(part[key] for part in parts) for key in ("units", "failures")},
        "currency": next((document.get("currency") for document in results.values()), None),
        "forecast": [{key: row[key] for key in ("horizon", "unit", "failures", "cost")} for row in totals],
        "parts": sorted(parts, key=weight),
    }
