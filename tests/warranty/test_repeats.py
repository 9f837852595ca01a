"""Repeat claims, as repairs and as renewals."""

import numpy as np
import pytest
from pytest import approx

import reportgen
from reportgen.stats.planning.renewal import renewals
from scripts.simulated_vehicles import Part
from tests.helpers import SHARED, codes, needs_shared
from tests.warranty.vehicles import analysed, holds

ONE_LIMIT = {"limit": None}


def test_exponential_renewals_are_a_poisson_process():
    mean, square = renewals(
        lambda age: 3 * age[None], lambda age: 3 * age[None], np.array([0.0, 5]), np.array([1.0, 5.5])
    )
    assert mean[0] == approx([3, 1.5], rel=0.01)
    assert (square - mean**2)[0] == approx([3, 1.5], rel=0.03)


def test_renewals_of_a_gamma_life_follow_its_known_renewal_function():
    def hazard(age):
        return (age - np.log1p(age))[None]

    time = np.array([0.5, 2, 6])
    assert renewals(hazard, hazard, 0 * time, time)[0][0] == approx(time / 2 - (1 - np.exp(-2 * time)) / 4, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("limit", [None, 36_000])
@pytest.mark.parametrize("repeats", ["repair", "renewal"])
def test_the_reserve_counts_repeat_claims(tmp_path, repeats, limit):
    usage = limit and {"unit": "miles", "limit": limit, "driven_by": "age"}
    part = Part("P", 1.6, 24, repeats=repeats)
    results, found, truth = analysed(tmp_path, part, 1500, 2, fleet={"limit": limit}, repeats=repeats, usage=usage)
    assert found["failures"] == found["fleet"]["claims"]["used"] > 0.99 * found["fleet"]["claims"]["rows"]
    assert found["reserve"]["failures"]["value"] == approx(truth["reserve"][0], rel=0.08)
    assert holds(found["forecast"][0]["failures"], truth["year"][0])
    assert holds(found["warranties"][0]["reliability"], truth["reliability"])
    assert "first claim" not in results["decision"]


def test_repaired_units_that_differ_keep_their_reliability_under_two_limits(tmp_path):
    part = Part("P", 1.3, 20, repeats="repair", unevenness=1)
    usage = {"unit": "miles", "limit": 36_000, "driven_by": "age"}
    _, found, truth = analysed(tmp_path, part, 1500, repeats="repair", usage=usage)
    assert found["warranties"][0]["reliability"]["value"] == approx(truth["reliability"], abs=0.05)


def test_units_that_differ_widen_the_interval(tmp_path):
    def width(unevenness):
        part = Part("P", 1, 20, repeats="repair", unevenness=unevenness)
        count = analysed(tmp_path, part, 500, fleet=ONE_LIMIT, repeats="repair")[1]["reserve"]["failures"]
        return (count["upper"] - count["lower"]) / count["value"]

    assert width(2) > 1.5 * width(0)


@pytest.mark.parametrize(("repeats", "is_doubted"), [(None, True), ("first", False)])
def test_later_claims_bring_a_warning_unless_the_job_chooses(tmp_path, repeats, is_doubted):
    _, found, _ = analysed(tmp_path, Part("P", 1, 30, repeats="repair"), 400, fleet=ONE_LIMIT, repeats=repeats)
    assert ("repeat-claims" in codes(found)) == is_doubted


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("job", "claims"), [("repeat-claims/renewal.yaml", 833), ("fleet-renewal-forecast/job.yaml", 1148)]
)
def test_replacements_fail_again_in_the_known_cases(job, claims):
    assert holds(
        reportgen.analyse(SHARED / "faults" / job).to_dict()["datasets"][0]["forecast"][-1]["failures"], claims
    )


@needs_shared
def test_a_forecast_of_first_claims_says_so_in_its_headline():
    assert "only each unit’s first claim" in reportgen.analyse(SHARED / "faults/repeat-claims/job.yaml").decision
