"""Forecasts of failures, against cases worked by hand."""

import numpy as np
from pytest import approx
from scipy import stats

from reportgen import LifeData
from reportgen.stats.curve import Line
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.models.measures import share_of_mean_beyond
from reportgen.stats.planning.forecast import Fleet, first_failures, observed_forecast

# 40 of 1,000 older units failed at age 5, and the rest have reached age 20.
HISTORY = LifeData.from_rows([5, 20], [5, np.inf], [40, 960])
EXPONENTIAL = Line(WEIBULL, 1.0, np.log(10))


def running(age, units):
    return Fleet.running(LifeData.from_rows([age], [np.inf], units), shipped=0, period=1)


def test_the_nonparametric_forecast_by_hand():
    # 3,000 units will pass age 5, so each failure stands for 3. The extra one, at age 10, stands for 3,000 / 960.
    found = observed_forecast(running(2, 3000), HISTORY, 8, 0.9)
    mean, variance = 120, 120 + 40 * 3**2 + (3000 / 960) ** 2
    assert found.value == approx(mean)
    assert (found.lower, found.upper) == stats.nbinom.interval(0.9, mean**2 / (variance - mean), mean / variance)


def test_there_is_no_nonparametric_forecast_beyond_the_ages_observed():
    assert observed_forecast(running(2, 3000), HISTORY, 19, 0.9) is None


def test_the_fraction_of_a_forecast_that_comes_by_an_age():
    assert running(2, 100).within(5, EXPONENTIAL, 8) == approx(np.expm1(-0.3) / np.expm1(-0.8))


def test_the_fraction_of_an_exponentials_mean_beyond_an_age_is_its_reliability_there():
    assert share_of_mean_beyond(EXPONENTIAL, 20) == approx(np.exp(-2), abs=0.005)


def test_a_new_unit_that_is_dead_on_arrival_cannot_fail_again():
    # 2 of 10 units were dead. Of 100 new ones, 20 will be dead, and the other 80 will run for one mean life.
    fleet = Fleet.running(LifeData.from_rows([0, 5], [0, 5], [2, 8]), shipped=100, period=10)
    assert first_failures(fleet, EXPONENTIAL, None, 10).expected == approx(20 + 80 * (1 - np.exp(-1)))
