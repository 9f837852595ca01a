import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reportgen
from reportgen import LifeData
from reportgen.stats.curve import Line
from reportgen.stats.data.descriptive import order_trend
from reportgen.stats.data.ranks import rank_failures
from reportgen.stats.data.rounding import coarse_grid
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.simulation.design import Design
from reportgen.stats.simulation.samples import Samples
from tests.helpers import START_LIVES, weibull_sample

STAGGERED = weibull_sample(3, 80, limit=np.random.default_rng(4).uniform(5, 200, 80))


def p_values(data):
    found = reportgen.assess(data)
    return [found.p_value, *(part.p_value for part in [*found.properties, *found.tests])]


def test_row_order_and_unit_of_time_change_no_verdict():
    moved = LifeData.from_rows(STAGGERED.start[::-1] * 3600, STAGGERED.end[::-1] * 3600)
    assert p_values(moved) == approx(p_values(STAGGERED), abs=1e-3)


def test_false_alarms_are_rare_and_p_values_spread_evenly():
    found = [reportgen.assess(weibull_sample(seed, 12)).p_value for seed in range(100)]
    assert stats.kstest(found, "uniform").pvalue > 0.01


def test_two_populations_are_rejected():
    random = np.random.default_rng(0)
    found = reportgen.assess(LifeData(np.where(random.random(45) < 0.4, 2, 20) * random.weibull(4, 45)))
    assert (found.verdict, found.p_value < 0.005) == ("rejected", True)


def test_under_five_failures_is_inconclusive_but_keeps_its_figures():
    found = reportgen.assess(LifeData([11.5, 23.1, 30.7, 55.2]))
    assert (found.verdict, found.p_value) == ("inconclusive", None)
    assert [part.verdict for part in found.properties] == ["not-applicable"] * 7
    assert found.properties[0].figures == approx({"percentile": 26.9})


def test_a_percentile_never_reached_does_not_apply():
    first = reportgen.assess(weibull_sample(1, 100, limit=40)).properties[0]
    assert (first.verdict, first.figures) == ("not-applicable", {"percentile": None})
    assert "63rd" in first.reason


def test_tied_points_of_property_3_are_moved_apart():
    sheet = reportgen.assess(LifeData([1, 2, 3, 5, 5, 5, 5, 8, 9])).worksheet
    assert sheet.life[list(sheet.slope_rows)].tolist() == [5, 8]


def test_the_tests_agree_with_scipy_on_a_complete_sample():
    data = LifeData(START_LIVES)
    fit, tests = reportgen.fit(data), reportgen.assess(data).tests
    fitted = stats.weibull_min(fit.shape.value, scale=fit.scale.value).cdf(START_LIVES)
    assert tests[1].statistic == approx(stats.kstest(fitted, "uniform").statistic)
    assert tests[2].statistic == approx(stats.chisquare(np.histogram(fitted, 9, (0, 1))[0]).statistic)


def test_the_simulations_rank_as_the_estimates_do():
    assert Samples.of(STAGGERED).rank[0] == approx(rank_failures(STAGGERED).rank)


def test_simulated_samples_keep_the_units_and_the_share_suspended():
    fit = reportgen.fit(STAGGERED)
    samples = next(Design.of(STAGGERED).batches(Line(WEIBULL, fit.shape.value, np.log(fit.scale.value))))
    assert (samples.failures + samples.survivors.sum(axis=1) == 80).all()
    assert samples.failures.mean() == approx(STAGGERED.failures, rel=0.08)


@pytest.mark.parametrize(
    "record", [np.ceil, np.rint, np.floor, lambda t: np.maximum(np.rint(t), 1), lambda t: np.floor(t) + 0.5]
)
def test_whole_months_are_not_mistaken_for_a_departure(record):
    found = reportgen.assess(LifeData(record(weibull_sample(0, 400, 1.2, 8).start)))
    assert (found.verdict, found.rounding.step) == ("consistent", 1)


@pytest.mark.parametrize(("unit", "decimals"), [(1, 0), (1 / 12, 4), (30.4375, 0), (730, 0)])
def test_the_grid_is_found_in_any_unit(unit, decimals):
    months = np.ceil(weibull_sample(2, 100, 1.5, 18).start)
    assert coarse_grid(LifeData(np.round(months * unit, decimals)))[0].step == approx(unit, rel=1e-3)


def test_fine_records_are_not_coarse():
    assert not coarse_grid(LifeData(START_LIVES))
    assert not coarse_grid(LifeData(np.round(weibull_sample(2, 100, 2, 5000).start)))


def test_a_huge_sample_is_judged_on_a_subsample():
    lives = weibull_sample(5, 50_000).start
    found = reportgen.assess(LifeData.from_rows(lives, lives, 10**7))
    assert 1800 < found.subsample < 2200


def test_a_trend_in_row_order_is_spearmans():
    lives = weibull_sample(6, 30).start * np.linspace(1, 6, 30)
    expected, found = stats.spearmanr(np.arange(30), lives), order_trend(LifeData(lives))
    assert (found.correlation, found.p_value) == approx((expected.statistic, expected.pvalue))
    assert order_trend(LifeData(np.sort(lives))) is None
