"""Small fleets for the tests: typed by hand, or simulated."""

import json
from pathlib import Path

from scripts.simulated_fleet import Fleet, Part, write_csv
from tests.forked import run_forked
from tests.helpers import results_of

AS_OF = "2026-06-30"
FILES = {"shipments": {"file": "shipments.csv"}, "claims": {"file": "claims.csv"}}
TWO_PARTS = Fleet([Part("A", monthly=60, first="2024-07"), Part("B", monthly=2, returned=1e-6, first="2026-01")])
TABLES = TWO_PARTS.tables(AS_OF)


def write_job(folder, sources=FILES, dataset=None, **keys):
    dataset = {**sources, "as_of": AS_OF, "warranty": 24, **(dataset or {})}
    path = folder / "fleet.yaml"
    path.write_text(json.dumps({"unit": "months", **keys, "datasets": [dataset]}, indent=1))
    return path


def from_text(folder, shipments, claims, sources=FILES, **dataset):
    """The results for two tables, whose rows are parted by slashes. Times are in days."""
    for name, text in ("shipments", shipments), ("claims", claims):
        (folder / f"{name}.csv").write_text("\n".join(map(str.strip, text.split(" /"))) + "\n")
    return results_of(write_job(folder, sources, {"warranty": 365, **dataset}, unit="days"))["datasets"][0]


def simulated(folder, fleet, dataset=None, serial=False, **keys):
    write_csv(folder, fleet.tables(AS_OF, serial))
    return results_of(write_job(folder, dataset=dataset, **keys))["datasets"][0]


def left_out(dataset, table="claims"):
    account = dataset["fleet"][table]
    assert account["used"] + sum(own["rows"] for own in account["left_out"]) == account["rows"]
    return {own["kind"]: own["rows"] for own in account["left_out"]}


def stored(name, folder="build"):
    return json.loads(Path(folder, f"{name}.json").read_text("utf-8"))


def night(*options, **keys):
    """Builds fleet.yaml in this folder. Gives the run, and the digest's jobs by name."""
    done = run_forked("build", "fleet.yaml", "--format", "json", "--digest", *options, **keys)
    return done, {job["name"]: job for job in stored("digest")["jobs"]}
