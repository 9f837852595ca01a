"""The figures of the START sheet and of the warranty column."""

import numpy as np
import pytest
from pytest import approx

import reportgen
from reportgen import LifeData
from reportgen.stats.assessment.trials import work_sheet
from reportgen.stats.data.descriptive import summarise
from reportgen.stats.likelihood.weibull import Weibull
from tests.helpers import START_LIVES

START = LifeData(START_LIVES)


@pytest.fixture(scope="module")
def assessment():
    return reportgen.assess(START)


def test_descriptive_statistics():
    found = summarise(START)
    assert (found.mean, found.median, found.sd) == approx((11.1897, 9.7943, 7.8456), abs=5e-5)
    assert (found.q1, found.q3, found.min, found.max) == approx((3.99275, 15.73975, 0.8997, 34.0658))


def test_the_figures_of_each_property(assessment):
    assert [found.figures for found in assessment.properties] == [
        approx({"percentile": 13.5261}),
        approx({"r2": 0.9792}, abs=5e-5),
        approx({"slope": 1.3862}, abs=5e-5),
        approx({"intercept": -3.40715, "slope": 1.35424, "scale": 12.37783}, abs=5e-6),
        approx({"mean": 29.317, "sd": 26.488, "expected_mean": 30.179}, abs=5e-4),
        approx({"probability_r2": 0.983, "score_r2": 0.983}, abs=5e-4),
        approx({"probability_slope": 1.03223, "score_slope": 0.98560}, abs=5e-6),
    ]
    assert assessment.verdict == "consistent"
    assert {found.verdict for found in assessment.properties} == {"holds"}


def test_the_regression_printouts(assessment):
    sheet = assessment.worksheet
    assert (sheet.line.intercept.se, sheet.line.slope.se, sheet.line.s) == approx((0.06856, 0.03008, 0.17742), abs=5e-6)
    assert (sheet.line.intercept.t, sheet.line.slope.t) == approx((-49.69, 45.02), abs=0.011)
    assert (sheet.probability_line.intercept.value, sheet.probability_line.slope.se) == approx(
        (-0.01229, 0.02054), abs=5e-6
    )
    assert (sheet.score_line.intercept.value, sheet.score_line.slope.se) == approx((0.07091, 0.01961), abs=5e-6)
    assert sheet.powered.median == approx(21.980, abs=5e-4)
    assert (sheet.median_rank[0], sheet.y[0], sheet.x[0]) == approx((0.0154, -4.1644, -0.10566), abs=5e-5)


def test_the_sheets_rounded_parameters_give_its_printed_figures():
    sheet = work_sheet(START, model=(1.35, 12.38))
    y = sheet.powered
    assert (y.mean, y.median, y.sd, y.expected_mean) == approx((28.97, 21.77, 26.11, 29.86), abs=0.006)
    for line, printed in (
        (sheet.probability_line, (-0.01131, 0.01177, 1.03051, 0.02049, 0.03881)),
        (sheet.score_line, (0.04080, 0.26870, 0.98886, 0.01974, 1.027)),
    ):
        assert (line.intercept.value, line.intercept.se, line.slope.value, line.slope.se, line.s) == approx(
            printed, rel=5e-4, abs=5e-5
        )
    assert Weibull(1.35, 12.38).quantile(sheet.median_rank[0]) == approx(0.566, abs=5e-4)


def test_maximum_likelihood_and_anderson_darling(assessment):
    fit = reportgen.fit(START)
    assert (fit.shape.value, fit.scale.value) == approx((1.438452, 12.324539), rel=3e-6)
    assert assessment.tests[0].statistic == approx(0.4444, abs=5e-5)
    assert assessment.tests[0].p_value == approx(0.29, abs=0.02)


def test_rank_regression_in_both_directions():
    on_y, on_x = reportgen.fit(START, "rry"), reportgen.fit(START, "rrx")
    assert (on_y.shape.value, on_y.scale.value) == approx((1.35424, 12.37783), abs=5e-6)
    assert on_y.shape.value / on_x.shape.value == approx(0.9792, abs=5e-5)  # The two slopes differ by R².
    assert on_y.loglik < reportgen.fit(START).loglik


def test_the_sheets_opening_example():
    weibull = Weibull(1.23, 11)
    assert weibull.reliability(3) == approx(0.8169, abs=5e-5)
    assert weibull.mean == approx(10.28, abs=5e-3)
    assert Weibull(1, 10).reliability(3) == approx(0.7408, abs=5e-5)
    assert Weibull(1, weibull.mean).reliability(3) == approx(0.7470, abs=5e-5)


def test_the_warranty_column():
    failed = Weibull(3.084, 8472).cdf(np.array([50, 100, 500, 1000, 1500, 2000, 3000, 4000]))
    assert [float(f"{x:.3g}") for x in failed] == [
        1.34e-7,
        1.13e-6,
        1.62e-4,
        1.37e-3,
        4.79e-3,
        1.16e-2,
        3.99e-2,
        9.41e-2,
    ]
