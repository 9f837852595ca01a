"""What matters in a job's results, and how it has changed.

Everything here works on results documents, as the history holds them.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from reportgen.results.reported import b10_to_print, parts_in_use, withholds_estimates
from reportgen.studies.kinds import monitor_for
from reportgen.studies.monitor import STOPPED_FEED, Change, Monitor, in_words
from reportgen.text import counted
from reportgen.text.names import WHOLE_PRODUCT
from reportgen.text.numbers import number
from reportgen.text.units import is_the_same_unit

KINDS = ("tables", "data-shrank", "requirement", "cohort", "forecast", "doubt", "verdict", "b10", "failures", "job")
"""The kinds of change, the weightiest first."""
_GRAVE_DOUBTS = ("unmatched-rows", "warranty-edge")


def _lines_of_one(dataset: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the digest's lines for one data set, by name: one for each group if they differ, and else one."""
    name = dataset["name"]
    return {name if part is dataset else f"{name}: {part['name']}": part for part in parts_in_use(dataset)}


def lines_of(results: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the results of each data set in a job's JSON `results`, by the name of its line in the digest of a run.

    Where a data set's groups differ, they replace it, each under the name "data set: group".
    """
    return {name: part for dataset in results["datasets"] for name, part in _lines_of_one(dataset).items()}


def verdict_of(dataset: dict[str, Any]) -> str:
    """Return the goodness-of-fit verdict on a data set's Weibull, or the outcome that says why it has no fit."""
    if dataset["outcome"] != "fit":
        return str(dataset["outcome"])
    return str((dataset["assessment"] or dataset["model_test"] or {"verdict": "inconclusive"})["verdict"])


def alarms_of(results: dict[str, Any]) -> dict[tuple[str, str], tuple[str, dict[str, Any]]]:
    """Return the sentence and the cohort of each alarm, by data set name and by month or value of a factor.

    `results` is a job's JSON results. A cohort is the entry for the units shipped in one month, and an alarm says that
    they have too many failures. If the job has several data sets, each sentence starts with its data set's name.
    """
    several = len(results["datasets"]) > 1
    alarms = {}
    for dataset in results["datasets"]:
        for text, cohort in monitor_for(dataset).alarms(dataset):
            lead = f"{dataset['name']}: " if several else ""
            which = cohort["period"] or f"{cohort['column']}={cohort['value']}"
            alarms[dataset["name"], which] = lead + text, cohort
    return alarms


def changes_between(before: dict[str, Any] | None, after: dict[str, Any]) -> list[Change]:
    """Return the changes from a job's earlier JSON results, `before`, to its latest, `after`.

    Data sets are compared by name, or their groups where those differ. An alarm, a month of shipment with too many
    failures, is a change if it is new and the job does not acknowledge it. If `before` is None, the only changes are
    such alarms, and the two gravest warnings: unmatched rows, and failures that stop abruptly as at a warranty's end.
    """
    known = alarms_of(before) if before else {}
    earlier = {dataset["name"]: dataset for dataset in before["datasets"]} if before else {}
    changes = [
        Change("cohort", text)
        for key, (text, cohort) in alarms_of(after).items()
        if key not in known and not cohort["acknowledged"]
    ]
    for dataset in after["datasets"]:
        lead = f"{dataset['name']}: " if len(after["datasets"]) > 1 else ""
        changes += [
            replace(change, text=lead + change.text) for change in _of_the_whole(earlier.get(dataset["name"]), dataset)
        ]
    if before is None:
        return changes
    old, new = lines_of(before), lines_of(after)
    changes += [Change("job", f"{name} is no longer reported.") for name in old if name not in new]
    monitors = {name: monitor_for(dataset) for dataset in after["datasets"] for name in _lines_of_one(dataset)}
    for name, dataset in new.items():
        lead = f"{name}: " if len(new) > 1 else ""
        first_time = Change("job", "These data are reported for the first time.")
        of_the_line = _of_one(old[name], dataset, monitors[name]) if name in old else [first_time]
        changes += [replace(change, text=lead + change.text) for change in of_the_line]
    was_required, is_required = (results.get("system") or {"requirements": []} for results in (before, after))
    changes += [
        replace(change, text=f"{WHOLE_PRODUCT}: {change.text}")
        for change in _of_requirements(was_required, is_required)
    ]
    if before["verdict"] != after["verdict"] and not any(change.kind == "requirement" for change in changes):
        now, was = (in_words(results["verdict"] or "none") for results in (after, before))
        changes.append(Change("requirement", f"Overall verdict: {now} (was {was}).", is_urgent=True))
    return changes


def _of_the_whole(old: dict[str, Any] | None, new: dict[str, Any]) -> Iterator[Change]:
    """Yield the changes in a data set as a whole: new grave doubts, another unit, and data that have lost rows.

    Fewer rows are not news if the `as_of` date moved back. Where groups split or merge, no line is left to compare. The
    requirements are then compared here, because the data set has the worst of its groups' verdicts, and so are the
    failures if no line is left at all.
    """
    known = {warning["code"] for warning in old["warnings"]} if old else set()
    for warning in new["warnings"]:
        if warning["code"] in _GRAVE_DOUBTS and warning["code"] not in known:
            yield Change("doubt", warning["message"], is_urgent=True)
    if old is None:
        return
    if _is_in_another_unit(old, new):
        yield Change("job", f"Unit: {new['unit'] or 'not stated'} (was {old['unit'] or 'not stated'}).")
    was, now = monitor_for(old).sizes(old), monitor_for(new).sizes(new)
    if lost := [f"{counted(was[noun] - now[noun], noun)} fewer" for noun in now if now[noun] < was.get(noun, 0)]:
        dates = [dataset["source"]["reading"] and dataset["source"]["reading"]["as_of"] for dataset in (old, new)]
        if not (all(dates) and dates[1] < dates[0]):
            yield Change(
                "data-shrank",
                f"The data have lost rows, and now have {' and '.join(lost)} than before.",
                is_urgent=True,
            )
    if _lines_of_one(old).keys() != _lines_of_one(new).keys():
        yield from _of_requirements(old, new)
        if not _lines_of_one(old).keys() & _lines_of_one(new).keys():
            yield from _of_failures(old, new, monitor_for(new).event)


def _is_in_another_unit(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """Return whether the unit has changed in more than its spelling, so that the lives cannot be compared."""
    return old["unit"] != new["unit"] and not is_the_same_unit(old["unit"], new["unit"])


def _of_requirements(old: dict[str, Any], new: dict[str, Any]) -> Iterator[Change]:
    """Yield a change for each requirement that was added or removed, or whose verdict changed.

    A changed verdict is urgent, and so is a new requirement that is not met. A stopped feed has an alert of its own, so
    it is not urgent that a requirement loses `met` while claims are missing, or regains it afterwards. It is urgent if
    the requirement does not regain it.
    """
    was, now = (
        {(entry["requirement"], entry["confidence"]): entry for entry in dataset["requirements"]}
        for dataset in (old, new)
    )
    for key in was | now:
        earlier, latest = was.get(key), now.get(key)
        before = earlier["verdict"] if earlier else "not required"
        after = latest["verdict"] if latest else "no longer required"
        if before != after:
            has_turned = bool(earlier and latest and not (_is_held_up(earlier) or _is_held_up(latest)))
            text = f"{key[0]}: {in_words(after)} (was {in_words(before)})."
            yield Change("requirement", text, is_urgent=has_turned or after == "not-met")
        elif earlier and latest and _is_held_up(earlier) and not _is_held_up(latest) and _lacks_only_claims(earlier):
            yield Change(
                "requirement", f"{key[0]}: not demonstrated, now that the claims have arrived.", is_urgent=True
            )


def _is_held_up(requirement: dict[str, Any]) -> bool:
    """Return whether a requirement is not demonstrated while its claims have stopped arriving."""
    return bool(requirement["verdict"] == "not-shown" and STOPPED_FEED in requirement.get("doubts", ()))


def _lacks_only_claims(requirement: dict[str, Any]) -> bool:
    """Return whether a requirement would be met, but for the warning that claims have stopped arriving."""
    return bool(requirement["doubts"] == [STOPPED_FEED] and (requirement["margin"] or 0) > 0)


def _of_failures(old: dict[str, Any], new: dict[str, Any], event: str) -> Iterator[Change]:
    """Yield a change if the number of failures has risen or fallen. `event` is the study's word for a failure."""
    if more := monitor_for(new).failures(new) - monitor_for(old).failures(old):
        text = (
            f"The data have {counted(more, f'new {event}')}."
            if more > 0
            else f"The data have {counted(-more, event)} fewer than before."
        )
        yield Change("failures", text)


def _of_one(old: dict[str, Any], new: dict[str, Any], monitor: Monitor) -> Iterator[Change]:
    """Yield the changes in one line of the digest. A group has the monitor of its data set."""
    yield from _of_requirements(old, new)
    if verdict_of(old) != verdict_of(new):
        text = f"Weibull fit: {in_words(verdict_of(new))} (was {in_words(verdict_of(old))})."
        yield Change("verdict", text, is_urgent=verdict_of(new) == "rejected" and monitor.model_changes_are_urgent)
    yield from monitor.changes(old, new)
    if not _is_in_another_unit(old, new):
        yield from _of_b10(old, new, monitor)
    yield from _of_failures(old, new, monitor.event)


def _of_b10(old: dict[str, Any], new: dict[str, Any], monitor: Monitor) -> Iterator[Change]:
    """Yield a change if the B10 life has left its earlier confidence interval.

    The B10 lives that the pages print are compared. If either report printed none, the model in use is compared
    instead, because a fall in a rejected model's B10 is still a sign.
    """
    earlier, latest = b10_to_print(old), b10_to_print(new)
    label = "The B10 life"
    if not (earlier and latest):
        earlier, latest = old["b10"], new["b10"]
        label = "The B10 life of the rejected model" if withholds_estimates(new) else label
    if not earlier or not latest or (value := latest["value"]) is None:
        return
    has_bounds = monitor_for(old).has_bounds
    lower, upper = (earlier[end] if has_bounds else earlier["value"] for end in ("lower", "upper"))
    lower_name, upper_name = (f"{end} confidence limit" if has_bounds else "value" for end in ("lower", "upper"))
    if lower is not None and value < lower:
        text = f"{label} fell to {number(value)}, below its earlier {lower_name} of {number(lower)}."
        yield Change("b10", text, is_urgent=monitor.model_changes_are_urgent)
    elif upper is not None and value > upper:
        yield Change("b10", f"{label} rose to {number(value)}, above its earlier {upper_name} of {number(upper)}.")
