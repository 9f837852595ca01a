"""This module walks a job's JSON results, and yields the record from which each row of a table is read.

A record names its `job`, `dataset` and `group`, and holds the whole `results`. Under `stored` it has the results of its
data set, group or failure mode. Under `reported` it has the same, with the fallback model's in place of a rejected
model's, as on the report's pages. Under `entry` it has the item that the row is about.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from reportgen.results.reported import fallback_results, parts_in_use, withholds_estimates
from reportgen.tables.columns import Record

Entry = dict[str, Any]
Entries = Callable[[Record], Iterable[Entry]]
"""Such a function returns the entries that a table has for one data set, group or failure mode."""


def of_the_job(job: str, results: Entry) -> Iterator[Record]:
    """Yield the one record of a job as a whole."""
    yield {"job": job, "results": results}


def of_the_data_sets(job: str, results: Entry) -> Iterator[Record]:
    """Yield a record for each data set, followed by one for each of its groups."""
    for dataset in results["datasets"]:
        primary = parts_in_use(dataset)
        for part in dataset, *dataset["groups"]:
            place = {"job": job, "dataset": dataset["name"], "group": None if part is dataset else part["name"]}
            yield place | {"results": results, "primary": any(part is each for each in primary)} | _results_of(part)


def of_the_modes(job: str, results: Entry) -> Iterator[Record]:
    """Yield a record for each failure mode of each data set and group."""
    for record in of_the_data_sets(job, results):
        for mode in record["stored"]["modes"]:
            yield {**record, "mode": mode["name"], **_results_of(mode)}


def of_the_job_and_its_data_sets(job: str, results: Entry) -> Iterator[Record]:
    """Yield the record of the job as a whole, and then those of its data sets and groups."""
    yield from of_the_job(job, results)
    yield from of_the_data_sets(job, results)


def of_the_system(job: str, results: Entry) -> Iterator[Record]:
    """Yield the record of the whole product, if the job has a system. It names no data set."""
    if system := results.get("system"):
        yield {"job": job, "results": results, "reported": system, "primary": True}


def of_the_data_sets_and_the_system(job: str, results: Entry) -> Iterator[Record]:
    """Yield the records of the data sets and their groups, and then that of the whole product."""
    yield from of_the_data_sets(job, results)
    yield from of_the_system(job, results)


def _results_of(part: Entry) -> Entry:
    fallback = fallback_results(part)
    return {
        "stored": part,
        "reported": part | (fallback or {}),
        "model_rejected": withholds_estimates(part) and not fallback,
        "warnings": [warning["code"] for warning in part["warnings"]],
    }


def under(*keys: str) -> Entries:
    """Return a function that finds the entries under these nested keys of a record's reported results."""

    def entries(record: Record) -> Iterable[Entry]:
        found = record["reported"]
        for key in keys:
            found = found and found.get(key)
        return [found] if isinstance(found, dict) else found or []

    return entries


def requirements(record: Record) -> Iterator[Entry]:
    """Yield each requirement. In the results of an earlier release, its unit is that of its data set."""
    return ({"unit": record["reported"]["unit"]} | entry for entry in under("requirements")(record))


def terms(record: Record) -> Iterator[Entry]:
    """Yield the terms of each Norris-Landzberg model."""
    for stress in under("acceleration", "stresses")(record):
        yield from (term | {"stress": stress["name"]} for term in stress.get("terms", ()))


def phases(record: Record) -> Iterator[Entry]:
    """Yield the phases of the mission profile for each stress, or for each of its terms."""
    for stress in under("acceleration", "stresses")(record):
        for part in stress.get("terms") or [stress]:
            name = stress["name"] if part is stress else f"{stress['name']}: {part['term']}"
            yield from (phase | {"stress": name} for phase in part.get("profile", ()))


def reliabilities(record: Record) -> Iterator[Entry]:
    """Yield the reliability at each mission time, and then at the end of each warranty period."""
    for kind, key in ("mission", "missions"), ("warranty", "warranties"):
        yield from (entry | {"kind": kind} for entry in record["reported"][key])


def conditional_reliabilities(record: Record) -> Iterator[Entry]:
    """Yield the reliability for each further mission from each age."""
    for remaining in under("remaining")(record):
        yield from (mission | {"age": remaining["age"]} for mission in remaining["missions"])


def parameters(record: Record) -> Iterator[Entry]:
    """Yield the parameters of the two-parameter Weibull, and those of any other model that the report uses."""
    reported = record["reported"]
    by_model = {}
    if fit := reported["fit"]:
        by_model["weibull"] = {name: fit[name] for name in ("shape", "scale")}
    for model in reported["models"]:
        if model["name"] == reported["model"]:
            by_model.setdefault(model["name"], model["parameters"])
    is_the_weibull_rejected = (reported["assessment"] or {}).get("verdict") == "rejected"
    for model, estimates in by_model.items():
        in_use = model == reported["model"]
        about = {"in_use": in_use, "model_rejected": record["model_rejected"] if in_use else is_the_weibull_rejected}
        yield from ({"model": model, "parameter": name, **estimate, **about} for name, estimate in estimates.items())


def cohorts(record: Record) -> Iterator[Entry]:
    """Yield each month of shipment, with its first day for programs that need a date."""
    return (cohort | {"first_day": f"{cohort['period']}-01"} for cohort in under("cohorts")(record))


def comparisons(record: Record) -> Iterator[Entry]:
    """Yield the comparison of a data set's groups, or for a whole job, that of its data sets."""
    if comparison := record["stored"]["group_comparison"] if "stored" in record else record["results"]["comparison"]:
        yield comparison | {"members": [member["name"] for member in comparison["members"]]}


def comparisons_at_times(record: Record) -> Iterator[Entry]:
    """Yield the test of equal reliability at each time of a comparison."""
    for comparison in comparisons(record):
        tests = {test["time"]: test for key in ("missions", "warranties") for test in comparison.get(key, ())}
        yield from (test | {"members": comparison["members"]} for test in tests.values())


def warnings(record: Record) -> list[Entry]:
    """Return the warnings of a data set or group, followed by those that only its fallback model has."""
    further = (warning for warning in record["reported"]["warnings"] if warning["code"] not in record["warnings"])
    return [*record["stored"]["warnings"], *further]
