"""Simulated vehicles, and small tables that are typed out, for the tests of the warranty analysis."""

import json

import numpy as np

import reportgen
from scripts.simulated_vehicles import Vehicles
from tests.fleet.tables import from_text


def job_of(folder, parts, count=4000, seed=1, fleet=None, job=None, **dataset):
    """The path of a job on simulated vehicles, and the truth about each part."""
    vehicles = Vehicles(np.random.default_rng(seed), count, **(fleet or {}))
    truth = vehicles.write(folder, parts)
    path = folder / "vehicles.yaml"
    path.write_text(json.dumps(vehicles.job(**dataset) | {"b_lives": [10]} | (job or {})))
    return path, truth


def analysed(folder, part, *arguments, **keys):
    """The results of a job on one part, those of its data set, and the truth."""
    path, truth = job_of(folder, [part], *arguments, **keys)
    results = reportgen.analyse(path).to_dict()
    return results, results["datasets"][0], truth[part.name]


def holds(estimate, truth):
    return estimate["lower"] <= truth <= estimate["upper"]


def typed(folder, claims, columns, units=40, **dataset):
    """The results for these rows of claims, on so many units U0, U1, ... that were all shipped on 1 January 2026."""
    shipments = " / ".join(["Serial,Shipped,Plant", *(f"U{unit},2026-01-01,{'AB'[unit % 2]}" for unit in range(units))])
    of_claims = {"file": "claims.csv", "columns": {"serial": "Serial", "removed": "Failed", **columns}}
    return from_text(
        folder, shipments, claims, {"shipments": {"file": "shipments.csv"}, "claims": of_claims}, **dataset
    )


def remarks(dataset):
    return {entry["kind"]: entry["rows"] for entry in dataset["fleet"]["claims"]["remarks"]}
