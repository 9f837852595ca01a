"""This module prepares what people see of the digest, in index.html, in digest.pdf and in a notification."""

import json
from typing import Any

from reportgen.batch.attention import has_lost_its_claims
from reportgen.batch.digest.rows import Row
from reportgen.job.model import DEFAULT_TITLES

Values = dict[str, Any]

_MOST_BARS = 15


def for_the_page(document: Values, rows: dict[str, Row]) -> Values:
    """Return the content of digest.json, with the values that people see in addition to, or in place of, its own.

    Each job has a `label`, by which people know it, and a `context` that tells it from others with the same label.
    """
    fleets = {fleet["name"]: _title_of(fleet["name"], document["jobs"]) for fleet in document["fleets"]}
    is_one_fleet = len({job["part_of"] or job["name"] for job in document["jobs"]}) == 1
    jobs = {
        job["name"]: job | _names(job, fleets, is_one_fleet) | _details(rows.get(job["name"]))
        for job in document["jobs"]
    }
    page = document | {
        "jobs": list(jobs.values()),
        "fleets": [_fleet(fleet, fleets[fleet["name"]], jobs) for fleet in document["fleets"]],
    }
    # A file's name need not be valid text, and a link or a message can hold nothing else.
    as_valid_text: Values = json.loads(json.dumps(page, ensure_ascii=False).encode("utf-8", "replace"))
    return as_valid_text


def _title_of(fleet: str, jobs: list[Values]) -> str | None:
    """Return the title of a job with `for_each`, from that of one of its parts, or None if it has none of its own."""
    titles = (job["title"].removesuffix(f": {job['part']}") for job in jobs if job["part_of"] == fleet and job["title"])
    return next((title for title in titles if title not in DEFAULT_TITLES), None)


def _names(job: Values, fleets: dict[str, str | None], is_one_fleet: bool) -> Values:
    """Return a job's label and context: a part's value with its job, or a job's title with the name of its files."""
    if job["part"]:
        return {"label": job["part"], "context": None if is_one_fleet else job["part_of"]}
    title = fleets.get(job["name"]) or job["title"]
    has_a_title = title not in (None, job["name"], *DEFAULT_TITLES)
    return {"label": title, "context": job["name"]} if has_a_title else {"label": job["name"], "context": None}


def _details(row: Row | None) -> Values:
    return {
        "doubts": row.outcome.doubts if row and row.outcome else [],
        "datasets": list(row.trends.printed_lines) if row else [],
        "returns": row.trends.returns if row else [],
        "has_earlier_figures": bool(row and row.has_earlier_results),
    }


def _fleet(fleet: Values, title: str | None, jobs: dict[str, Values]) -> Values:
    """Return a job with `for_each`, with each part's own entry, its trend, and the chart of the parts' forecasts.

    The trend is of the returns within the `warranty`, which is a time and its unit. A job without one shows B10.
    """
    entries = [jobs[part["name"]] for part in fleet["parts"]]
    warranty = next((job["returns"][-1]["warranty"] for job in entries if job["returns"]), None)
    parts = [
        part | {"job": job, "trend": _trend(job, warranty)} for part, job in zip(fleet["parts"], entries, strict=True)
    ]
    return fleet | {
        "title": title,
        "warranty": warranty,
        "lacks_claims": fleet["name"] in jobs and has_lost_its_claims(jobs[fleet["name"]]["reasons"]),
        "parts": parts,
        "left_out": [jobs[name]["label"] for name in fleet["left_out"]],
        "chart": _chart(fleet["forecast"], parts),
    }


def _trend(job: Values, warranty: object) -> list[float]:
    """Return a part's recent estimates of the returns within the warranty, or of its lowest B10 life."""
    if warranty:
        return [point["value"] for point in job["returns"] if point["warranty"] == warranty]
    estimated = [line for line in job["datasets"] if line["b10"] and line["b10"]["value"]]
    lowest = min(estimated, key=lambda line: line["b10"]["value"], default=None)
    return [point["b10"] for point in lowest["trend"]] if lowest else []


def _chart(totals: list[Values], parts: list[Values]) -> Values | None:
    """Return the bars of the parts with the greatest forecast at the furthest horizon, or None if there is no forecast.

    The chart is of the cost if every part has one, and otherwise of the failures. A bar's `length` is a percentage of
    the longest, and its `share` is a fraction of the total.
    """
    if not totals:
        return None
    total = totals[-1]
    key = "cost" if total["cost"] else "failures"
    period = total["horizon"], total["unit"]
    bars = [
        {"job": part["job"], "value": row[key], "share": row[key] / total[key], "rough": row["rough"]}
        for part in parts
        for row in part["forecast"]
        if (row["horizon"], row["unit"]) == period and row[key]
    ]
    bars.sort(key=lambda bar: -bar["value"])
    if len(bars) < 2:
        return None
    rest = bars[_MOST_BARS:]
    return total | {
        "is_of_cost": key == "cost",
        "bars": [bar | {"length": 100 * bar["value"] / bars[0]["value"]} for bar in bars[:_MOST_BARS]],
        "rest": {"parts": len(rest), **{name: sum(bar[name] for bar in rest) for name in ("value", "share")}},
    }
