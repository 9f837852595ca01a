"""What matters in a job's results, and how it has changed. Both work on results documents, as the history holds
them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from reportgen.text import counted
from reportgen.wording.names import VERDICTS
from reportgen.wording.numbers import number


@dataclass(frozen=True)
class Change:
    """`kind` is requirement, verdict, b10, failures or job."""

    kind: str
    text: str


def lines_of(results: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The data sets by name, with groups that differ in place of their data set."""
    lines: dict[str, dict[str, Any]] = {}
    for dataset in results["datasets"]:
        if dataset["group_comparison"] and dataset["group_comparison"]["differ"]:
            lines |= {f"{dataset['name']}: {group['name']}": group for group in dataset["groups"]}
        else:
            lines[dataset["name"]] = dataset
    return lines


def verdict_of(dataset: dict[str, Any]) -> str:
    """On the Weibull, or else why there is none."""
    return str(dataset["assessment"]["verdict"] if dataset["outcome"] == "fit" else dataset["outcome"])


def fits_poorly(dataset: dict[str, Any]) -> bool:
    return any(warning["code"] == "poor-fit" for warning in dataset["warnings"])


def b10_to_print(dataset: dict[str, Any]) -> dict[str, Any] | None:
    """Never that of a poor fit, which the results keep: the better model's, if there is one."""
    source = dataset.get("better_model") if fits_poorly(dataset) else dataset
    return source["b10"] if source else None


def changes_between(before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    old, new = lines_of(before), lines_of(after)
    changes = [Change("job", f"{name} is no longer reported.") for name in old if name not in new]
    for name, dataset in new.items():
        lead = f"{name}: " if len(new) > 1 else ""
        own = _of_one(old[name], dataset) if name in old else [Change("job", "Reported for the first time.")]
        changes += [Change(change.kind, lead + change.text) for change in own]
    return changes


def _spaced(word: str) -> str:
    return VERDICTS.get(word) or word.replace("-", " ")


def _of_one(old: dict[str, Any], new: dict[str, Any]) -> Iterator[Change]:
    was, now = (
        {(entry["requirement"], entry["confidence"]): entry["verdict"] for entry in dataset["requirements"]}
        for dataset in (old, new)
    )
    for key in was | now:
        if was.get(key) != now.get(key):
            yield Change(
                "requirement",
                f"{key[0]}: {_spaced(now.get(key, 'no longer required'))} (was "
                f"{_spaced(was.get(key, 'not required'))}).",
            )
    if verdict_of(old) != verdict_of(new):
        yield Change("verdict", f"Weibull: {_spaced(verdict_of(new))} (was {_spaced(verdict_of(old))}).")
    earlier, value = old["b10"] or {}, (new["b10"] or {}).get("value")
    if value is not None and earlier:
        lower, upper = (earlier[end] if old["outcome"] != "given" else earlier["value"] for end in ("lower", "upper"))
        b10 = "The rejected model’s B10" if fits_poorly(new) else "B10"
        if lower is not None and value < lower:
            yield Change("b10", f"{b10} fell to {number(value)}, below its earlier lower bound of {number(lower)}.")
        elif upper is not None and value > upper:
            yield Change("b10", f"{b10} rose to {number(value)}, above its earlier upper bound of {number(upper)}.")
    if more := (new["failures"] or 0) - (old["failures"] or 0):
        yield Change(
            "failures",
            f"{counted(more, 'new failure')}." if more > 0 else f"{counted(-more, 'failure')} fewer than before.",
        )
