"""The advice on further testing can be followed, and does not rest on a model that the data speak against."""

import json
import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reportgen
from reportgen import LifeData
from reportgen.stats.bounds.system import Hazard
from reportgen.stats.curve import Line
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.planning.replacement import best_replacement
from scripts.random_jobs import write_job
from tests.helpers import analysed, page_of, results_of, weibull_sample


def numbers_in(pattern, text):
    return [float(each.replace(",", "")) for each in re.search(pattern, text).groups()]


def advice_on(folder, data, requirement, **keys):
    return analysed(folder, data, requirements=[requirement], **keys)["requirements"][0]["to_settle"]


def exposure(write, hours, failures):
    return {"data": write("a.csv", f"Hours,Failures\n{hours},{failures}\n"), "unit": "hours"} | {
        "columns": {"exposure": "Hours", "failures": "Failures"}
    }


def test_further_exposure_allows_for_the_failures_that_it_will_bring(write, tmp_path):
    text = advice_on(tmp_path, requirement={"mtbf": 22_000, "confidence": 0.95}, **exposure(write, 932_000, 35))
    more, allowed = numbers_in(r"Accumulate ([\d,]+)\s.*at most (\d+) further failures", text)
    assert 2 * (932_000 + more) / stats.chi2.ppf(0.95, 2 * (35 + allowed) + 2) == approx(22_000, rel=0.01)
    assert stats.poisson.cdf(allowed, more * 35 / 932_000) == approx(0.52, abs=0.04)
    assert "the chance of that is about 50%" in text


def test_a_run_with_no_failure_is_still_advised_where_it_has_a_fair_chance(write, tmp_path):
    text = advice_on(tmp_path, requirement={"mtbf": 1000, "confidence": 0.9}, **exposure(write, 3000, 1))
    (more,) = numbers_in(r"Accumulate ([\d,]+)\s.* If there is no further failure", text)
    assert more == approx(1000 * stats.chi2.ppf(0.9, 4) / 2 - 3000, abs=1)
    assert math.exp(-more / 3000) == approx(0.7, abs=0.05)
    assert "about 70%" in text


@pytest.mark.parametrize(("tested", "failed"), [(60, 4), (100, 7), (80, 5)])
def test_further_trials_allow_for_the_failures_that_they_will_bring(tmp_path, tested, failed):
    requirement = {"reliability": 0.92, "confidence": 0.9}
    text = advice_on(tmp_path, None, requirement, trials={"tested": tested, "failed": failed})
    more, allowed = numbers_in(r"Test ([\d,]+) more units. If at most (\d+) of them", text)
    assert (
        stats.binom.cdf(failed + allowed, tested + more, 0.08)
        <= 0.1
        < stats.binom.cdf(failed + allowed, tested + more - 1, 0.08)
    )
    assert 0.5 <= stats.binom.cdf(allowed, more, failed / tested) < 0.6
    assert text.startswith("Improve the design margin") == (more > 3 * tested)


def test_a_mean_life_with_no_failure_needs_a_longer_run(tmp_path):
    requirement = {"mean_life": 360, "confidence": 0.9}
    text = advice_on(tmp_path, LifeData([], [450] * 8), requirement, unit="hours")
    (age,) = numbers_in(r"Extend the test until 8 units have reached (\d+)", text)
    verdicts = [
        analysed(tmp_path, LifeData([], [each] * 8), requirements=[requirement])["requirements"][0]["verdict"]
        for each in (age - 1, age)
    ]
    assert verdicts == ["not-shown", "met"]


@pytest.mark.parametrize(("target", "is_open"), [(0.9, True), (0.95, False)])
def test_a_time_between_two_inspections(write, tmp_path, target, is_open):
    """Of 45 units, 4 had failed by 500 hours and 14 by 1,000, so the estimate at 700 lies from 0.689 to 0.911."""
    file = write("a.csv", "start,end,count\n0,500,4\n500,1000,10\n1000,2000,16\n2000,4000,10\n4000,,5\n")
    requirements = [{"reliability": target, "at": 700}]
    (found,) = analysed(tmp_path, file, unit="hours", model="lognormal", requirements=requirements)["requirements"]
    assert "10 may have come before or after 700" in found["reason"]
    assert "the estimate is interpolated" in found["reason"]
    assert found["to_settle"].startswith("Inspect the units of a further test at 700") == is_open


def test_a_rejected_model_is_not_offered_a_justification(write):
    lives = np.round(100 * (-np.log1p(-(np.arange(120) + 0.5) / 120)) ** (1 / 3), 2).tolist()
    dataset = {"failures": lives, "model": "lognormal", "requirements": [{"reliability": 0.99, "at": 10}]}
    text = page_of(write("job.yaml", json.dumps({"template": "brief", "datasets": [dataset]})))
    assert "because the lognormal does not pass its goodness-of-fit test" in text
    assert "Repeat the analysis with the Weibull" in text
    assert "these data would be sufficient" not in text


def test_two_prices_of_a_failure_are_told_apart(write):
    lives = weibull_sample(1, 60, shape=3, limit=110)
    dataset = {"failures": lives.start[lives.failed].tolist(), "suspensions": [40, 50, 60, 110, 110]}
    dataset |= {"replacement": {"planned_cost": 200, "unplanned_cost": 1500}}
    for price in 800, 1500:
        dataset["forecast"] = {"horizons": [50], "cost_per_failure": price}
        text = page_of(write("job.yaml", json.dumps({"template": "brief", "datasets": [dataset]})))
        assert ("specified for the forecast alone" in text) == (price == 800)


@pytest.mark.parametrize(("units", "failures"), [(22, 0), (22, 1), (50, 3), (400, 40)])
def test_a_repeated_test_has_the_bound_of_twice_the_counts(units, failures):
    def upper(times):
        return -math.log1p(-stats.beta.ppf(0.9, times * failures + 1, times * (units - failures)))

    hazard = Hazard(-math.log1p(-failures / units), 0, upper(1))
    assert hazard.with_twice_the_data(0.9).upper == approx(upper(2), rel=0.003)


@pytest.mark.slow
def test_a_better_model_qualifies_the_reserve_and_the_advice_to_wait(tmp_path):
    """The fitted mixture gives this fleet about 510 further claims at 448 each, and a reliability just under 0.9."""
    text = page_of(write_job(tmp_path, 1011))
    (reserve,) = numbers_in(r"By a Weibull mixture, which fits better, the reserve would be roughly ([\d,]+)", text)
    assert reserve == approx(510 * 448, rel=0.03)
    assert "so further data may never demonstrate the requirement" in text


def test_a_system_just_short_of_significance_is_named(tmp_path):
    assert "that of P-101, with 13 repairs against 4.8 expected" in page_of(write_job(tmp_path, 1010))


@pytest.mark.slow
def test_a_weibull_refutes_no_requirement_that_a_better_model_leaves_open(tmp_path):
    """The radio's Weibull rules out 0.97 at 24 months, beyond the data. A better model levels off near that value."""
    paths = reportgen.build(write_job(tmp_path, 2012), tmp_path / "out", ["json"])
    results = json.loads(next(path for path in paths if path.name.endswith("Radio.json")).read_text("utf-8"))
    (requirement,) = results["datasets"][0]["requirements"]
    assert (requirement["verdict"], requirement["method"]) == ("not-shown", "distribution-free")
    assert "another model fits better" in requirement["reason"]


@pytest.mark.parametrize(
    ("seed", "sentence"),
    [
        (2010, "Make design changes of greater effect, or review the target."),
        (4024, "The trend test shows none, but the rate of the fitted model falls with age."),
        (4010, "So is that of M7."),
        pytest.param(4016, "is not met, assuming a Weibull shape of 0.8", marks=pytest.mark.slow),
        (2011, "P-101 has a power law of its own"),
        pytest.param(
            2013, "The use in 1 year is 8,760 hours for Controller and 30 hours for Motor.", marks=pytest.mark.slow
        ),
        (2028, "The pooled groups are North (10 of 10 failed) and South (9 of 10 failed)."),
        pytest.param(2004, "is too near to 1 for these data to measure", marks=pytest.mark.slow),
    ],
)
def test_page_one_gives_what_its_answer_depends_on(tmp_path, seed, sentence):
    assert sentence in " ".join(page_of(write_job(tmp_path, seed)).split())


def test_a_rejected_growth_model_refutes_no_target_that_the_later_failures_allow(tmp_path):
    """This test had 12 failures in its first 1,100 hours, and 2 in the next 1,400, against a target of 710 hours."""
    (requirement,) = results_of(write_job(tmp_path, 3011))["datasets"][0]["requirements"]
    assert requirement["verdict"] == "not-shown"
    assert requirement["upper"] > requirement["target"] > requirement["estimate"]


def test_the_cost_curve_rises_at_ages_before_any_failure():
    """Where no unit fails, the cost for each unit of time is that of a planned replacement, divided by its age."""
    policy = best_replacement(Line(WEIBULL, 12, math.log(1000)), planned=300, unplanned=2400)
    assert policy.cost_rates[:10] == approx(300 / policy.ages[:10], rel=1e-4)
