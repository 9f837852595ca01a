"""Costly work is done once, and only where it is needed."""

import cProfile
import json
import pstats
from collections import Counter
from pathlib import Path

import pytest

from reportgen.inputs.files import Files
from reportgen.pipeline import produce
from tests.helpers import ROOT

DATA = ROOT / "tests/stored/cd287d7/jobs/data"
REQUIREMENTS = [{"reliability": 0.6, "at": 200}, {"reliability": 0.5, "at": 250}]


@pytest.fixture
def calls_in(write):
    """How often each function runs in a build, by its file and name."""

    def count(kind, **dataset):
        job = write("job.yaml", json.dumps({"b_lives": [], "datasets": [dataset]}))
        with cProfile.Profile() as profile:
            produce(job, [kind], Files())
        calls = Counter()
        for (file, _, function), (_, times, *_) in pstats.Stats(profile).stats.items():
            calls[f"{Path(file).stem}.{function}"] += times
        return calls

    return count


def test_the_modes_are_fitted_jointly_once(calls_in):
    calls = calls_in("json", file=str(DATA / "inspected-modes.csv"), accept_model="Known", requirements=REQUIREMENTS)
    assert (calls["modes._fit"], calls["verdict_bounds.by_model"]) == (1, 2)


def test_the_modes_are_not_fitted_jointly_for_a_job_that_names_another_model(calls_in):
    dataset = {"file": str(DATA / "modes.csv"), "columns": {"mode": "Why"}}
    assert [calls_in("json", **dataset, model=model)["modes._fit"] for model in ("weibull", "lognormal")] == [1, 0]


def test_the_groups_are_compared_once(calls_in):
    assert calls_in("json", file=str(DATA / "groups.csv"))["comparison.common_distribution"] == 1


def test_json_alone_computes_nothing_for_a_figure(calls_in):
    dataset = {"file": str(DATA / "stopped.csv"), "forecast": {"horizons": [100]}}
    for_pages = {"curve.band", "plots.histogram", "nonparametric.observed_points", "reliability.reliability_table"}
    alone, with_pages = calls_in("json", **dataset), calls_in("html", **dataset)
    assert (for_pages & set(alone), for_pages & set(with_pages)) == (set(), for_pages)
    assert alone["decisions.at"] == 1 < with_pages["decisions.at"]
