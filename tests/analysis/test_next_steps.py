"""What a verdict rests on, the advice that follows it, and the model whose figures the pages give."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen import LifeData
from reportgen.stats.curve import Line
from reportgen.stats.data.observed import Observed
from reportgen.stats.likelihood.contour import contour
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.planning.projection import after_waiting
from reportgen.wording.warnings import without_settings
from tests.helpers import ROOT, START_LIVES, analysed, page_of, weibull_sample

NINETY = {"reliability": 0.9, "at": 100, "confidence": 0.9}


def judged(folder, data, requirement=NINETY, **keys):
    return analysed(folder, data, requirements=[requirement], **keys)["requirements"][0]


@pytest.mark.parametrize(("units", "age", "side"), [(6, 200, "below"), (60, 70, "above")])
def test_the_shape_at_which_a_verdict_turns(tmp_path, units, age, side):
    """With no failure, the bound is on its target where units × (age/100)^shape × −ln 0.9 = −ln 0.1."""
    turn = math.log(math.log(0.1) / math.log(0.9) / units) / math.log(age / 100)
    found = judged(tmp_path, LifeData([], [age] * units), assumed_shape=2)
    assert (found["verdict"], found["turning_shapes"]) == ("met", {"below": None, "above": None, side: approx(turn)})
    beyond = turn * (0.99 if side == "below" else 1.01)
    assert judged(tmp_path, LifeData([], [age] * units), assumed_shape=beyond)["verdict"] == "not-shown"


def test_no_failure_is_no_estimate(tmp_path):
    found = judged(tmp_path, LifeData([], [100] * 22))
    assert (found["estimate"], found["estimated_by"]) == (None, None)


def test_an_estimate_that_misses_is_given_and_brings_no_call_for_more_units(tmp_path):
    data = weibull_sample(2, 800, 2, 1000, limit=100)
    found = analysed(tmp_path, data, requirements=[{"b_life": 10, "at_least": 5000}])
    (requirement,) = found["requirements"]
    assert (requirement["method"], requirement["estimated_by"]) == ("distribution-free", "weibull")
    assert requirement["estimate"] == approx(found["b10"]["value"])
    assert "is unlikely to help" in requirement["to_settle"]
    assert "even chance" not in requirement["to_settle"]


def test_a_young_fleet_is_told_how_long_to_wait_and_that_wait_is_enough(tmp_path):
    """The 22nd oldest unit is 39 old, so it needs 61 more to reach the required 100."""
    ages = np.arange(1.0, 61)
    advice = judged(tmp_path, LifeData([], ages), unit="days")["to_settle"]
    wait = float(advice.partition("about ")[2].split()[0])
    assert "running units have had" in advice
    assert 61 <= wait < 61 * 1.2
    assert judged(tmp_path, LifeData([], ages + wait))["verdict"] == "met"


@pytest.mark.slow
def test_the_wait_of_a_fleet_with_failures_is_about_what_its_true_future_needs(tmp_path):
    ages, requirement = np.linspace(5, 100, 20000), {"b_life": 10, "at_least": 300, "confidence": 0.9}
    first = judged(tmp_path, weibull_sample(4, 20000, 2, 1500, limit=ages), requirement)
    assert (first["verdict"], first["estimate"] > 300) == ("not-shown", True)
    wait = float(first["to_settle"].partition("about ")[2].split()[0])
    assert 50 <= wait <= 150  # The model may not decide before the oldest unit is 150.
    assert judged(tmp_path, weibull_sample(4, 20000, 2, 1500, limit=ages + 2 * wait), requirement)["verdict"] == "met"


def test_a_projection_keeps_every_unit_and_fails_as_many_as_expected():
    data = LifeData([5], np.repeat([10.0, 50.0], 500))
    later = after_waiting(data, Line(WEIBULL, 2, math.log(100)), 30)
    expected = sum(500 * -math.expm1((age / 100) ** 2 - ((age + 30) / 100) ** 2) for age in (10, 50))
    assert (later.units, later.failures, later.oldest) == (1001, 1 + round(expected), 80)


def test_the_observed_life_is_where_the_estimate_falls_to_the_share():
    observed = Observed(LifeData([10, 20, 30], [40] * 7))
    assert [observed.life(share) for share in (0.95, 0.9, 0.85, 0.7, 0.6)] == [10, 10, 20, 30, None]
    assert Observed(LifeData.from_rows([0, 100], [100, np.inf], [2, 8])).life(0.9) == approx(50)


def test_a_contour_lies_where_the_likelihood_ratio_has_its_critical_value():
    mle = LineFit.of(LifeData(START_LIVES)).mle
    log_scales, shapes = contour(mle, 0.9)
    heights = stats.weibull_min.logpdf(START_LIVES[:, None], shapes, scale=np.exp(log_scales)).sum(axis=0)
    assert 2 * (mle.loglik - heights) == approx(stats.chi2.ppf(0.9, 2), abs=1e-3)
    assert shapes.min() < mle.shape < shapes.max()


@pytest.mark.slow
def test_the_pages_of_a_rejected_weibull_give_what_best_would_and_the_results_keep_both(tmp_path):
    data, asked = ROOT / "configs/data/not-weibull.csv", {"mission_times": [20000]}
    best, found = analysed(tmp_path, data, model="best", **asked), analysed(tmp_path, data, **asked)
    assert (found["model"], best["better_model"]) == ("weibull", None)
    assert found["better_model"] == {key: best[key] for key in found["better_model"]}
    better, rejected = (f"{own['missions'][0]['reliability']['value']:.4f}" for own in (best, found))
    lead = page_of(tmp_path / "job.yaml").partition("Table 1")[0]
    assert (better in lead, rejected in lead) == (True, False)
    assert analysed(tmp_path, data, accept_model="Known", **asked)["better_model"] is None


@pytest.mark.parametrize(
    ("message", "on_the_page"),
    [
        ("Rows are pooled. Set `where: {a: 1.5}`, or `ignore: [a. b]`.", "Rows are pooled."),
        ("'a`b. c' is not used. `where` can pick one. It has 2.5 levels.", "'a`b. c' is not used. It has 2.5 levels."),
    ],
)
def test_only_the_sentences_that_name_a_setting_leave_the_page(message, on_the_page):
    assert without_settings(message) == on_the_page


def test_a_verdict_that_turns_on_the_accepted_model_says_so(tmp_path):
    data, keys = (
        LifeData(np.random.default_rng(1).lognormal(4, 0.5, 23)),
        {"model": "lognormal", "accept_model": "Known"},
    )
    weibull, lognormal = (judged(tmp_path, data, {"b_life": 10, "at_least": 1}, **own) for own in ({}, keys))
    between = {"b_life": 10, "at_least": (weibull["bound"] + lognormal["bound"]) / 2}
    found = judged(tmp_path, data, between, **keys)
    assert (
        found["verdict"],
        "two-parameter Weibull" in found["reason"],
        "two-parameter Weibull" in lognormal["reason"],
    ) == (
        "met",
        True,
        False,
    )
