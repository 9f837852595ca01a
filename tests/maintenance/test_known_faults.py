"""The inputs that once got a believable wrong answer. The data are simulated."""

import json
from pathlib import Path

import pytest
import yaml
from pytest import approx

from tests.forked import run_forked
from tests.helpers import analysed, codes, page_of

FAULTS = Path(__file__).parent / "faults"


def fault(folder, name, **changes):
    """The results of a fault's job, with these keys changed."""
    job = yaml.safe_load((FAULTS / name / "job.yaml").read_text("utf-8"))
    keys = json.loads(json.dumps(job | job["datasets"][0] | changes, default=str))
    del keys["datasets"]
    return analysed(folder, FAULTS / name / keys.pop("file"), **keys)


@pytest.mark.slow
@pytest.mark.parametrize("suspended", [["retired"], []])
def test_retired_units_are_in_the_fit_and_not_in_the_forecast(tmp_path, suspended):
    found = fault(tmp_path, "retired", suspended=suspended)
    (forecast,) = found["forecast"]
    assert (found["suspensions"], forecast["running_units"], forecast["failures"]["upper"]) == (239, 0, 0)
    assert "No more failures are expected, because every unit has either" in page_of(tmp_path / "job.yaml")


def test_next_years_seals_include_the_replacements(tmp_path):
    found = fault(tmp_path, "renewal-forecast")
    failures = found["forecast"][0]["failures"]
    assert failures["value"] == approx(34, abs=1)
    assert failures["lower"] < 30 < 38 < failures["upper"]
    assert (found["replacement"]["running_units"], found["replacement"]["overdue_units"]) == (10, 3)
    assert "The forecast and its cost are for units that run to failure" in page_of(tmp_path / "job.yaml")


@pytest.mark.slow
def test_a_register_that_lost_its_early_failures(tmp_path):
    (doubt,) = [each for each in fault(tmp_path, "records-begin")["warnings"] if each["code"] == "records-begin"]
    assert "`records_began: 2012-01-01`" in doubt["message"]
    found = fault(tmp_path, "records-begin", records_began="2012-01-01")
    by_hand = analysed(tmp_path, FAULTS / "records-begin/by-hand.csv")
    assert found["fit"]["shape"]["value"] == approx(by_hand["fit"]["shape"]["value"], rel=1e-3)
    assert (found["forecast"][0]["failures"]["value"], "records-begin" in codes(found)) == (approx(361, abs=2), False)


def test_counts_by_period_are_doubted_without_growth(tmp_path):
    found = fault(tmp_path, "growth-counts-per-period")
    assert [each["code"] for each in found["warnings"] if "`growth: true`" in each["message"]] == ["counts-by-period"]
    assert "cannot be relied on until the warning" in page_of(tmp_path / "job.yaml")


@pytest.mark.parametrize("file", ["data.csv", "intervals.csv"])
def test_counts_by_period_show_growth(tmp_path, file):
    found = fault(tmp_path, "growth-counts-per-period", file=file, growth=True)
    repairs = found["repairs"]
    assert repairs["power_law"]["shape"]["value"] == approx(0.662, abs=5e-4)
    assert repairs["mtbf"]["value"] == approx(69.7, abs=0.05)
    assert (repairs["trend"]["verdict"], found["growth"]["verdict"], codes(found)) == ("improving", "improving", set())


@pytest.mark.parametrize("growth", [False, True])
def test_a_test_that_ends_at_a_failure_has_exact_bounds(tmp_path, growth):
    repairs = fault(tmp_path, "growth-bounds-ended-at-failure", growth=growth)["repairs"]
    shape, mtbf = repairs["power_law"]["shape"], repairs["mtbf"]
    assert [shape["lower"], shape["upper"], mtbf["lower"], mtbf["upper"]] == approx([0.454, 2.11, 58.8, 470], rel=2e-3)


def test_an_mtbf_is_judged_and_planned(tmp_path):
    found = fault(tmp_path, "mtbf-plan-and-requirement")
    (judged,) = found["requirements"]
    assert (judged["verdict"], judged["method"]) == ("met", "crow")
    assert judged["estimate"] == approx(found["repairs"]["mtbf"]["value"])
    plan = run_forked("plan", "--mtbf", 228, "--confidence", 0.8, "--failures", 2, "--json")
    assert json.loads(plan.stdout)["total_test_time"] == approx(975.6, abs=0.05)
