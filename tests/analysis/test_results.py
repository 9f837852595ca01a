import math

import numpy as np
from pytest import approx

from reportgen import LifeData
from tests.helpers import START_LIVES, analysed, codes, weibull_sample


def test_the_documented_keys(tmp_path):
    found = analysed(tmp_path, LifeData(START_LIVES), mission_times=[3], warranty_times=[100])
    assert (found["units"], found["failures"], found["suspensions"], found["outcome"]) == (45, 45, 0, "fit")
    assert set(found["summary"]) == {"mean", "median", "sd", "min", "max", "q1", "q3"}
    assert set(found["fit"]["shape"]) == {"value", "lower", "upper", "se"}
    assert found["fit"]["aic"] == approx(4 + 2 * 149.72869)
    assert found["distribution"]["regime"] == "wear-out"
    assert [part["number"] for part in found["assessment"]["properties"]] == [1, 2, 3, 4, 5, 6, 7]
    assert found["missions"][0]["reliability"]["value"] == approx(0.877211)
    assert found["missions"][0]["exponential"] == approx(math.exp(-3 * 45 / START_LIVES.sum()))
    assert [b["percent"] for b in found["b_lives"]] == [1, 10, 50]
    assert codes(found) == {"extrapolation"}


def test_a_given_model_has_no_bounds_and_an_exponential_of_equal_mean(tmp_path):
    found = analysed(tmp_path, weibull={"shape": 1.23, "scale": 11}, mission_times=[3])
    assert (found["outcome"], found["assessment"], found["units"]) == ("given", None, None)
    assert found["missions"][0]["reliability"] == {"value": approx(0.8169, abs=5e-5), "lower": None, "upper": None}
    assert found["missions"][0]["exponential"] == approx(0.7470, abs=5e-5)


def test_no_fit_says_why(tmp_path):
    for data, outcome in (LifeData([], [5, 9]), "no-failures"), (LifeData([9], [5]), "no-finite-estimate"):
        found = analysed(tmp_path, data)
        assert (found["outcome"], found["fit"], found["distribution"]) == (outcome, None, None)
        assert outcome in codes(found)


def test_whole_months_get_their_warning_and_no_exact_bound(tmp_path):
    for units, scale in (10, 12), (45, 24), (400, 60):
        found = analysed(tmp_path, LifeData(np.ceil(weibull_sample(1, units, 2, scale).start)))
        assert "coarse-times" in codes(found)
        assert found["fit"]["bounds"] == ("calibrated" if units < 400 else "likelihood")


def test_a_shape_whose_bounds_cover_one_tells_nothing(tmp_path):
    assert analysed(tmp_path, weibull_sample(1, 12, shape=1.1))["distribution"]["regime"] == "cannot-tell"


def test_a_trend_in_row_order_warns_and_changes_no_verdict(tmp_path):
    drifting = np.sort(START_LIVES).reshape(9, 5)[:, ::-1].ravel()
    found, ordered = (analysed(tmp_path, LifeData(lives)) for lives in (drifting, START_LIVES))
    assert codes(found) - codes(ordered) == {"row-order-trend"}
    assert found["assessment"] == ordered["assessment"]
