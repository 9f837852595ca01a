"""How a test ended, and rejects that were found at a read-out. The bounds are worked out by hand."""

import math

import pytest
from pytest import approx
from scipy import stats

from reportgen import InputError
from tests.helpers import analysed, codes

BURN_IN = {"stresses": [{"tested": 125, "relation": "arrhenius", "unit": "C", "use": 55, "coefficient": 0.7}]}
FACTOR = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
CONSTANT_RATE = [{"assumed_shape": 1}, {"model": "exponential", "accept_model": "Usual for this part"}]
NINETY = {"reliability": 0.9, "at": 1000, "confidence": 0.9}


def least_mean_life(exposure, freedom, confidence):
    return 2 * exposure / stats.chi2(freedom).ppf(confidence)


@pytest.mark.slow
@pytest.mark.parametrize("model", CONSTANT_RATE)
@pytest.mark.parametrize(
    ("stopped", "freedom", "verdict"), [(None, 4, "not-shown"), ("at-time", 4, "not-shown"), ("at-failure", 2, "met")]
)
def test_a_reject_at_the_last_readout_counts_unless_it_stopped_the_test(tmp_path, model, stopped, freedom, verdict):
    asked = {"requirements": {"mean_life": 1e7, "confidence": 0.6}, "confidence": 0.8, "stopped": stopped}
    found = analysed(tmp_path, failures=[1000], suspensions=[1000] * 230, **BURN_IN, **model, **asked)
    (requirement,) = found["requirements"]
    assert (requirement["verdict"], "stop-unknown" in codes(found)) == (verdict, stopped is None)
    assert requirement["bound"] == approx(least_mean_life(231_000 * FACTOR, freedom, 0.6))
    assert found["mean_life"]["lower"] == approx(least_mean_life(231_000 * FACTOR, freedom, 0.9), rel=1e-4)
    assert 1e9 / least_mean_life(231_000 * FACTOR, 4, 0.6) == approx(112.75, abs=0.01)


@pytest.mark.parametrize("time", [999, 1000])
def test_one_failure_in_22_does_not_show_90_percent(tmp_path, time):
    found = analysed(tmp_path, failures=[time], suspensions=[1000] * 21, assumed_shape=2, requirements=NINETY)
    (requirement,) = found["requirements"]
    assert (requirement["verdict"], requirement["bound"]) == ("not-shown", approx(0.8379, abs=1e-4))


def test_a_reject_found_at_the_end_is_no_survivor_of_an_earlier_time(tmp_path):
    keys = {"failures": [1000], "suspensions": [1000] * 21, "requirements": NINETY | {"at": 900}}
    (requirement,) = analysed(tmp_path, **keys)["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["found-at-readout"])
    assert analysed(tmp_path, stopped="at-failure", **keys)["requirements"][0]["verdict"] == "met"


def test_several_rejects_at_the_end_are_judged_as_intervals_too(tmp_path):
    """With 4 of 10 failed, the chi-square bound on reliability is 0.450, and Clopper and Pearson's is 0.354."""
    keys = {"failures": [1000] * 4, "suspensions": [1000] * 6, "assumed_shape": 2}
    asked = [NINETY | {"reliability": target} for target in (0.35, 0.36)]
    passed, doubted = analysed(tmp_path, requirements=asked, **keys)["requirements"]
    assert (passed["verdict"], doubted["verdict"], doubted["doubts"]) == ("met", "not-shown", ["found-at-readout"])


def test_without_stopped_a_fitted_weibull_is_judged_under_both_endings(tmp_path):
    keys = {"failures": [310, 480, 620, 790, 905, 1000], "suspensions": [1000] * 14, "requirements": NINETY}
    bounds = {
        stopped: analysed(tmp_path, stopped=stopped, **keys)["requirements"][0]["bound"]
        for stopped in (None, "at-failure", "at-time")
    }
    assert bounds[None] == bounds["at-time"] < bounds["at-failure"]
    keys["requirements"] = NINETY | {"reliability": (bounds["at-time"] + bounds["at-failure"]) / 2}
    found = analysed(tmp_path, **keys)
    assert (found["requirements"][0]["doubts"], "stop-unknown" in codes(found)) == (["stop-unknown"], True)


def test_a_test_with_earlier_withdrawals_can_be_stopped_by_a_failure(tmp_path):
    keys = {"failures": [301, 799], "suspensions": [502, 799, 799], "assumed_shape": 1, "stopped": "at-failure"}
    found = analysed(tmp_path, requirements={"mean_life": 100, "confidence": 0.9}, **keys)
    assert found["requirements"][0]["bound"] == approx(least_mean_life(3200, 4, 0.9))


@pytest.mark.parametrize("failures", [[], [999]])
def test_a_test_that_ran_on_was_not_stopped_by_a_failure(tmp_path, failures):
    with pytest.raises(InputError, match=r"job.yaml:1: the test cannot have been stopped by a failure"):
        analysed(tmp_path, failures=failures, suspensions=[1000], stopped="at-failure")


def test_an_accepted_exponential_gives_a_bound_with_no_failure(tmp_path):
    keys = {"suspensions": [1000] * 150, "acceleration_factor": 60, "model": "exponential"}
    keys["requirements"] = {"mean_life": 5e6, "confidence": 0.6}
    found = analysed(tmp_path, accept_model="Usual for this part", **keys)
    (requirement,) = found["requirements"]
    assert (found["model"], requirement["verdict"]) == ("exponential", "met")
    assert requirement["bound"] == approx(least_mean_life(150_000 * 60, 2, 0.6))
    (unaccepted,) = analysed(tmp_path, **keys)["requirements"]
    assert (unaccepted["verdict"], unaccepted["doubts"][0]) == ("not-shown", "model-not-accepted")


@pytest.mark.parametrize("keys", [{}, {"rounding": {"step": 1, "direction": "nearest", "suspensions": "exact"}}])
def test_neither_another_lots_end_nor_fine_rounding_dates_a_reject(write, tmp_path, keys):
    file = write("lots.csv", "Hours,Status,Qty,Lot\n1000,S,5,A\n1008,F,2,B\n1008,S,3,B")
    asked = {"requirements": {"reliability": 0.87, "at": 500, "confidence": 0.9}, "stopped": "at-time"}
    (requirement,) = analysed(tmp_path, file, assumed_shape=2, **asked, **keys)["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["found-at-readout"])
