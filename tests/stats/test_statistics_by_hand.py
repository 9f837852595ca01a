"""Test statistics and their p-values, against cases worked by hand and formulas written out."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from reportgen import LifeData
from reportgen.stats.acceleration.checks import Checks, check
from reportgen.stats.acceleration.comparison import compare_at_use
from reportgen.stats.assessment.any_model import ModelTest
from reportgen.stats.assessment.calibrate import Calibration
from reportgen.stats.assessment.goodness import goodness
from reportgen.stats.assessment.inspected import Inspected
from reportgen.stats.assessment.threshold import less_fitted_thresholds
from reportgen.stats.comparison import RatioTest, common_distribution, common_shape
from reportgen.stats.curve import Line
from reportgen.stats.data.claims import Claims, ShippedLots
from reportgen.stats.data.delay import NO_DELAY, Delay
from reportgen.stats.data.sample import Sample
from reportgen.stats.data.screening import Residuals
from reportgen.stats.data.warranty import dead_stop
from reportgen.stats.likelihood.families import WEIBULL
from reportgen.stats.likelihood.line import LineFit
from reportgen.stats.simulation.samples import Samples
from reportgen.stats.simulation.schedule import Schedule
from reportgen.stats.stress.levels import Levels
from reportgen.stats.stress.relations import Conditions, Stress
from reportgen.stats.stress.study import StressStudy
from reportgen.stats.warranty.scan import MONTH, Exposure


def against_the_unit_exponential(data, late=False):
    """Return the goodness-of-fit statistics of the data against F(t) = 1 − exp(−t)."""
    with np.errstate(all="ignore"):
        found = goodness(Samples.of(data), np.ones(1), np.zeros(1), 0, late)
    return {name: values[0] for name, values in found.items()}


@pytest.mark.parametrize("times", [[0.1, 0.2, 0.5, 0.9], [0.9, 1.5, 2.0, 3.0]], ids=["above", "below"])
def test_kolmogorov_smirnov_finds_the_largest_gap_on_either_side(times):
    found = against_the_unit_exponential(LifeData(times))
    assert found["kolmogorov-smirnov"] == approx(stats.kstest(times, "expon").statistic)


def test_with_suspensions_the_distances_are_those_of_the_kaplan_meier_estimate():
    # The estimate rises to 1/5, 1 − (4/5)(2/3) and 1 − (4/5)(2/3)(1/2). The largest gap is just before 1.5.
    found = against_the_unit_exponential(LifeData([0.3, 1.5, 2.0], [0.8, 2.5]))
    edges = stats.expon.cdf([0, 0.3, 1.5, 2.0])
    area = sum(
        integrate.quad(lambda fitted, step=step: (step - fitted) ** 2 / (fitted * (1 - fitted)), low, high)[0]
        for step, low, high in zip([0, 1 / 5, 7 / 15], edges, edges[1:], strict=False)
    )
    assert found == approx({"anderson-darling": 5 * area, "kolmogorov-smirnov": edges[2] - 1 / 5})


def test_with_left_truncation_the_distances_are_those_of_the_time_on_test():
    # The time at risk by each failure is 2 × 0.2, then 0.2 + 1 + 0.5, then 3. It is scaled by r + 1/2.
    data = LifeData.from_rows([0.2, 1, 2.3], [0.2, 1, 2.3], entry=[0, 0, 0.5])
    uniform = np.array([0.4, 1.7, 3]) / 3.5
    anderson_darling = -3 - np.mean([1, 3, 5] * np.log(uniform * (1 - uniform[::-1])))
    assert against_the_unit_exponential(data, late=True) == approx(
        {"anderson-darling": anderson_darling, "kolmogorov-smirnov": stats.kstest(uniform, "uniform").statistic}
    )


def test_with_shared_inspections_the_largest_gap_is_that_of_the_life_table():
    data = LifeData.from_rows([0, 1, 2, 3, 4], [1, 2, 3, 4, np.inf], [12, 2, 3, 13, 10])
    mle = LineFit.of(data).mle
    line = Line(WEIBULL, mle.shape, mle.log_scale)
    schedule = Schedule.of(data, [line])
    with np.errstate(all="ignore"):
        found = Inspected(schedule, schedule.observed[None], line).tests()
    gaps = np.array([12, 14, 17, 30]) / 40 - stats.weibull_min.cdf([1, 2, 3, 4], mle.shape, scale=np.exp(mle.log_scale))
    assert found["kolmogorov-smirnov"] == approx([np.abs(gaps).max()], rel=1e-4)


def test_with_shared_inspections_anderson_darling_is_a_sum_over_the_life_table():
    # It is n Σ gap² ΔF / (F R). F is the fit at an inspection, and R is the mean of the reliabilities at the
    # interval's ends, which keeps the last term finite.
    data = LifeData.from_rows([0, 1, 2, 3, 4], [1, 2, 3, 4, np.inf], [12, 2, 3, 13, 10])
    mle = LineFit.of(data).mle
    line = Line(WEIBULL, mle.shape, mle.log_scale)
    schedule = Schedule.of(data, [line])
    with np.errstate(all="ignore"):
        found = Inspected(schedule, schedule.observed[None], line).tests()
    life = stats.weibull_min(mle.shape, scale=np.exp(mle.log_scale))
    ends = np.arange(1, 5)
    gaps = np.array([12, 14, 17, 30]) / 40 - life.cdf(ends)
    before, after = life.sf(ends - 1), life.sf(ends)
    terms = gaps**2 * (before - after) / (life.cdf(ends) * (before + after) / 2)
    assert found["anderson-darling"] == approx([40 * terms.sum()], rel=1e-4)


@pytest.mark.parametrize(("worst", "share"), [(0, 1 / 9), (1, 4 / 9), (2, 4 / 9)])
def test_each_of_the_last_twelve_months_gets_four_times_an_older_months_false_alarms(worst, share):
    # Of the months 0, 1 and 12, only the first is older. One of three equal lots has 9 of the 13 claims.
    lots = ShippedLots(np.array([400, 370, 35]), np.full(3, 1000.0), np.full(3, np.inf), np.array([0.0, 1, 12]))
    claims = np.where(np.arange(3) == worst, 9.0, 2.0)
    found = Exposure(Claims(lots, np.arange(3), np.full(3, 10), claims, None, NO_DELAY)).scan().factors[MONTH]
    p_value = stats.binom.sf(8, 13, 1 / 3)
    assert found.p_value[worst] == approx(p_value, rel=0.03)  # The tail is a saddlepoint approximation.
    assert found.adjusted[worst] == approx(found.p_value[worst] / share)
    assert found.alarm[worst] == (p_value < 0.05 * share)


def test_a_bootstrap_p_value_is_the_real_samples_rank():
    # The real sample comes first. It is the second largest of ten, and one of the three smallest.
    calibration = Calibration(
        {
            "anderson-darling": np.array([8.0, 9, 0, 1, 2, 3, 4, 5, 6, 7]),
            "score_slope": np.array([2.0, 3, 0, 1, 4, 5, 6, 7, 8, 9]),
        }
    )
    assert (calibration.p_value("anderson-darling"), calibration.p_value("score_slope")) == approx((0.2, 2 * 0.3))
    # Its smaller p-value, 0.2, is matched by the largest of the first statistic and by both ends of the second.
    assert calibration.p_value("anderson-darling", "score_slope") == approx(0.4)


def test_an_accelerated_tests_checks_share_the_false_alarms_two_to_two_to_one():
    checks = Checks(common_shape=RatioTest(0, 1, 0.1), relation=RatioTest(0, 1, 0.19))
    assert checks.together(0.36) == approx({"shape": 1 - 0.9**5, "relation": 1 - 0.9**5, "properties": 1 - 0.8**5})
    assert checks.together(None) == approx({"shape": 1 - 0.9**3, "relation": 1 - 0.9**3})


def test_several_tests_of_one_model_are_combined_by_sidaks_rule():
    together = ModelTest.of_all([ModelTest.at(p_value, 100) for p_value in (0.5, 0.02, 0.3)])
    assert (together.verdict, together.p_value) == ("consistent", approx(1 - 0.98**3))


def test_comparisons_have_a_degree_of_freedom_for_each_parameter_that_is_shared():
    samples = [LifeData([3, 5, 9, 12]), LifeData([4, 8, 15, 16]), LifeData([7, 9, 20, 31])]
    with_one_unfailed = [*samples, LifeData([], [10, 10])]
    tests = common_shape(samples), common_distribution(samples), common_distribution(with_one_unfailed)
    assert [test.df for test in tests] == [2, 4, 3]
    assert [test.p_value for test in tests] == approx([stats.chi2.sf(test.statistic, test.df) for test in tests])


def test_the_screening_tests_are_the_f_test_of_peto_scores_and_the_poisson_deviance():
    level = np.repeat([0, 1, 2], 4)
    times = [1, 2, 4, 7, 3, 5, 8, 10, 6, 9, 11, 12]
    residuals = Residuals.of(LifeData(times), np.zeros(12, dtype=int))
    hazard = np.cumsum(1 / np.arange(12, 0, -1))[np.subtract(times, 1)].reshape(3, 4)
    f_test = stats.f_oneway(*np.exp(-hazard)).pvalue
    deviance = stats.power_divergence([4, 4, 4], hazard.sum(axis=1), lambda_="log-likelihood").pvalue
    assert residuals.p_of_levels(level) == approx(max(f_test, deviance))


def test_failures_that_stop_at_a_warrantys_end_are_set_against_the_rate_before_it():
    # From age 6 to 12, 60 units fail in 6,000 + 10 × (1 + 2 + ... + 6) units of time. 1,000 then run to 24.
    data = LifeData(np.repeat(np.arange(1, 13), 10), [30] * 1000)
    edge = dead_stop(data)
    assert (edge.age, edge.failures, edge.expected) == (12, 0, approx(60 / 6210 * 12_000))
    assert dead_stop(LifeData(np.repeat(np.arange(1, 31), 10), [30] * 1000)) is None


def test_a_stated_delay_is_contradicted_by_slower_claims_but_not_by_truncated_ones():
    delay = Delay({50.0: 20.0, 90.0: 60.0})
    delays = np.array([delay.within(share) for share in np.linspace(0.0025, 0.9975, 200)])
    unlimited, early = np.full(200, 5000), delays[delays <= 15]
    assert not delay.is_belied_by(delays, unlimited)
    assert delay.is_belied_by(2 * delays, unlimited)
    assert not delay.is_belied_by(early, np.full(early.size, 15))


def test_the_screening_tests_of_a_trend_are_a_correlation_and_a_log_rank_score():
    times, values = np.array([2, 1, 5, 3, 4, 8, 6, 7]), np.arange(8.0)
    residuals = Residuals.of(LifeData(times), np.zeros(8, dtype=int))
    hazard = np.cumsum(1 / np.arange(8, 0, -1))[times - 1]
    centred = values - np.average(values, weights=hazard)
    log_rank = stats.chi2.sf(centred.sum() ** 2 / (hazard @ centred**2), 1)
    assert residuals.p_of_trend(values) == approx(max(log_rank, stats.pearsonr(values, np.exp(-hazard)).pvalue))


def test_fractions_dead_on_arrival_add_a_binomial_likelihood_ratio():
    times = [3, 5, 9, 12, 14, 20]
    found = common_distribution([LifeData([*times, 0]), LifeData([*times, 0, 0, 0, 0, 0])])
    g_test = stats.chi2_contingency([[1, 6], [5, 6]], correction=False, lambda_="log-likelihood")
    assert (found.statistic, found.df) == approx((g_test.statistic, 3))


def test_with_no_stress_the_comparison_at_use_conditions_is_the_ordinary_one():
    samples = [LifeData([3, 5, 9, 12], [15]), LifeData([14, 18, 25, 26, 40])]
    at_use = compare_at_use([Sample(data) for data in samples], one_relation=False)
    for found, wanted in zip(at_use, (common_shape(samples), common_distribution(samples)), strict=True):
        assert (found.statistic, found.df) == approx((wanted.statistic, wanted.df))


def test_a_stress_level_with_no_failure_has_the_chance_that_every_failure_avoids_it():
    # After conversion, the level with no failure has 2 × 15 of the 40 units of time on test.
    lives = LifeData.from_rows([1, 2, 3, 4, 15], [1, 2, 3, 4, np.inf], stress=np.array([[1.0], [1], [1], [1], [2]]))
    levels = Levels(lives, Conditions((Stress("volts", "power", use=1, coefficient=1),)))
    assert check(StressStudy(levels, WEIBULL, fixed_shape=1.0)).relation.p_value == approx((1 - 30 / 40) ** 4)


def test_a_simulated_samples_threshold_is_the_one_near_scipys_maximum():
    times = stats.weibull_min.ppf((np.arange(40) + 0.5) / 40, 3)
    shifted = less_fitted_thresholds(Samples.of(LifeData(times + 2)), Line(WEIBULL, 3.0, 0.0))
    _, threshold, _ = stats.weibull_min.fit(times, 3, loc=0, scale=1)
    assert shifted.life[0, 0] == approx(np.log(times[0] - threshold), abs=0.25)  # Half a step of the search's grid.
