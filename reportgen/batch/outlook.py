"""The forecasts of a job's parts: their ranking and their total. Everything here works on results documents."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from reportgen.results.reported import fallback_results, parts_in_use, withholds_estimates
from reportgen.stats.base import Estimate, sum_of_independent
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
        is_unsound = withholds_estimates(part) and not (better or row.get("has_its_own_model"))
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


def _total(amounts: Iterable[float | None]) -> float | None:
    """Return the sum of the amounts that are known, or None if none is."""
    known = [amount for amount in amounts if amount is not None]
    return sum(known) if known else None


def _reserve(datasets: list[dict[str, Any]]) -> dict[str, float | None] | None:
    """Return the expected claims and cost of these data sets' reserves together, or None if none has a reserve.

    `lower` and `upper` are the prediction limits of the cost. The data sets are taken to be independent.
    """
    reserves = [dataset["reserve"] for dataset in datasets if dataset.get("reserve")]
    if not reserves:
        return None
    costs = [Estimate(**reserve["cost"]) for reserve in reserves if reserve["cost"]]
    cost = sum_of_independent(costs) if costs else Estimate(None)
    failures = sum(reserve["failures"]["value"] for reserve in reserves)
    return {"failures": failures, "cost": cost.value, "lower": cost.lower, "upper": cost.upper}


def _lacks_a_group(dataset: dict[str, Any]) -> bool:
    """Return whether a data set's reserve and forecast leave out a group that has had no claims."""
    return any(warning["code"] == "group-left-out" for warning in dataset["warnings"])


def _by_month(datasets: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the claims and the cost that these data sets together expect in each calendar month."""
    by_period = defaultdict[str, list[dict[str, Any]]](list)
    for dataset in datasets:
        for month in dataset.get("forecast_by_month", ()):
            by_period[month["period"]].append(month)
    return [
        {"period": period} | {key: _total(month[key] for month in by_period[period]) for key in ("failures", "cost")}
        for period in sorted(by_period)
    ]


def _units(results: Mapping[str, dict[str, Any]]) -> int:
    """Return the number of units in all the parts. A table of shipments that several parts read is counted once.

    Such a table is one that no column divides, so that the parts' rows have the same hash.
    """
    by_table: dict[object, int] = {}
    for name, document in results.items():
        for dataset in document["datasets"]:
            shipments = dataset["source"].get("shipments")
            by_table[dataset["name"], shipments["sha256"] if shipments else name] = _units_of(dataset)
    return sum(by_table.values())


def _units_of(dataset: dict[str, Any]) -> int:
    """Return the number of units in a data set. Those of a fleet are the units shipped, without any replacements."""
    return int(dataset["fleet"]["shipments"]["units"] if dataset.get("fleet") else dataset["units"] or 0)


def outlook(results: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    """Return the totals of a job's parts, and the parts in order of their forecasts, from their results by name.

    The parts are ranked by the cost at the furthest horizon, then by the reserve's cost and the spend, then by the
    failures forecast, and then by the failures so far. Units that several parts share are counted once in the total.

    A part is the report on one value of the job's `for_each` column, and `results` has the parsed JSON results of each.
    """
    parts: list[dict[str, Any]] = [
        {
            "name": name,
            "units": sum(map(_units_of, document["datasets"])),
            "failures": sum(monitor_for(dataset).failures(dataset) for dataset in document["datasets"]),
            "forecast": forecast_of(*document["datasets"]),
            "spend": _total(dataset["spend"]["to_date"] for dataset in document["datasets"] if dataset.get("spend")),
            "reserve": _reserve(document["datasets"]),
            "lacks_a_group": any(map(_lacks_a_group, document["datasets"])),
        }
        for name, document in results.items()
    ]

    def weight(part: dict[str, Any]) -> tuple[float, ...]:
        """Return a sort key that puts the part with the most costly forecast first."""
        last = part["forecast"][-1] if part["forecast"] else {"cost": 0, "failures": 0}
        reserve = part["reserve"] and part["reserve"]["cost"]
        return -(last["cost"] or 0), -(reserve or 0), -(part["spend"] or 0), -last["failures"], -part["failures"]

    totals = _summed(part["forecast"] for part in parts)
    datasets = [dataset for document in results.values() for dataset in document["datasets"]]
    return {
        "units": _units(results),
        "failures": sum(part["failures"] for part in parts),
        "spend": _total(part["spend"] for part in parts),
        "reserve": _reserve(datasets),
        "as_of": max((dataset["fleet"]["as_of"] for dataset in datasets if dataset.get("fleet")), default=None),
        "by_month": _by_month(datasets),
        "currency": next((document.get("currency") for document in results.values()), None),
        "forecast": [{key: row[key] for key in ("horizon", "unit", "failures", "cost")} for row in totals],
        "parts": sorted(parts, key=weight),
    }
