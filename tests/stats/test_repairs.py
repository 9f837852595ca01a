"""The estimators for repairable systems, against cases worked by hand and formulas written out."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import MeanFunction, difference, difference_p_value
from reportgen.stats.repairs.power_law import PowerLaw

Z = stats.norm.ppf(0.95)
ONE_SYSTEM = [0.4, 1.1, 2.9, 4.0, 5.5, 6.1, 7.7, 8.2, 8.9, 9.6]
UNEVEN_COUNTS = np.array([0, 1, 1, 2, 2, 3, 5, 8, 9, 14])


def histories(*systems):
    """Return systems that were observed from age 0 to 10, each given as the ages of its repairs."""
    system = np.repeat(np.arange(len(systems)), [len(ages) for ages in systems])
    repairs = system, np.concatenate(systems), np.ones(system.size)
    return Histories.of([""] * len(systems), np.zeros(len(systems)), np.full(len(systems), 10.0), repairs)


def random_ages(counts, seed):
    """Return so many repair ages for each system."""
    random = np.random.default_rng(seed)
    return [random.uniform(0, 10, count) for count in counts]


def mcf(*systems):
    return MeanFunction(histories(*systems))


def test_a_small_fleet_has_the_exact_poisson_bounds_on_its_mcf():
    # Two systems have 2 and 3 repairs by age 8. Their residuals are ±0.5, so the robust variance is 2 × (0.5 / 2)².
    found = mcf([1, 4, 9], [2, 3, 7]).at(8, 0.9)
    assert (found.value, found.se) == approx((2.5, np.sqrt(1 / 8)))
    assert (found.lower, found.upper) == approx(stats.chi2.ppf([0.05, 0.95], [10, 12]) / 2 / 2)


def test_with_no_repair_the_upper_bound_on_the_mcf_is_that_of_a_zero_count():
    found = mcf([6], [7], [8]).at(5, 0.9)
    assert (found.value, found.lower, stats.poisson.pmf(0, 3 * found.upper)) == approx((0, 0, 0.05))


def test_a_large_fleets_bounds_on_the_mcf_follow_the_spread_of_its_counts():
    found = mcf(*random_ages(UNEVEN_COUNTS, 1)).at(10, 0.9)
    mean, variance = UNEVEN_COUNTS.mean(), (stats.sem(UNEVEN_COUNTS) * stats.t.ppf(0.95, 9) / Z) ** 2
    count = mean**2 / variance
    assert found.se == approx(stats.sem(UNEVEN_COUNTS, ddof=0))
    assert (found.lower, found.upper) == approx(stats.gamma.ppf([0.05, 0.95], [count, count + 1], scale=mean / count))


def test_the_difference_of_two_mcfs_has_students_interval():
    other_counts = np.array([0, 0, 1, 1, 1, 2, 2, 4])
    found = difference(mcf(*random_ages(UNEVEN_COUNTS, 1)), mcf(*random_ages(other_counts, 2)), 10, 0.9)
    half_width = np.hypot(*(stats.t.ppf(0.95, c.size - 1) * stats.sem(c) for c in (UNEVEN_COUNTS, other_counts)))
    assert (found.lower, found.value, found.upper) == approx(4.5 - 1.375 + half_width * np.array([-1, 0, 1]))


@pytest.mark.parametrize("earlier_by", [1, 20])
def test_fleets_with_one_observation_period_are_compared_by_welchs_test(earlier_by):
    # The weights then reduce to each system's number of repairs, and to the area under its cumulative count.
    first = [ages / earlier_by for ages in random_ages(UNEVEN_COUNTS, 1)]
    second = random_ages([0, 0, 1, 1, 1, 2, 2, 4], 2)
    p_values = [
        stats.ttest_ind(list(map(score, first)), list(map(score, second)), equal_var=False).pvalue
        for score in (len, lambda ages: np.sum(10 - ages))
    ]
    assert difference_p_value(mcf(*first), mcf(*second)) == approx(2 * min(p_values))


def test_two_single_systems_are_compared_as_poisson_counts():
    # With 6 repairs against none, z = 6 / √6. Weighting early repairs gives a smaller z, as unequal weights must.
    found = difference_p_value(mcf([1, 2, 4, 5, 7, 9]), mcf([]))
    assert found == approx(2 * 2 * stats.norm.sf(np.sqrt(6)))


def test_the_power_law_of_one_system_by_hand():
    # With n repairs by T, β = n / Σ ln(T/t), scale = T / n^(1/β), and var(ln scale) = (1 + ln² n) / (n β²).
    ages = np.array(ONE_SYSTEM) ** 2 / 10
    shape, scale = PowerLaw(histories(ages)).parameters(0.9)
    beta = 10 / np.log(10 / ages).sum()
    log_scale_se = np.sqrt((1 + np.log(10) ** 2) / 10) / beta
    assert (shape.value, shape.se, scale.value) == approx((beta, beta / np.sqrt(10), 10 / 10 ** (1 / beta)))
    assert scale.se == approx(scale.value * log_scale_se)
    assert (scale.lower, scale.upper) == approx(scale.value * np.exp(np.array([-Z, Z]) * log_scale_se))


def test_the_power_laws_errors_allow_for_systems_that_differ():
    # With one observation period T, the MCF at T is the mean count m, independently of β, and scale = T / m^(1/β).
    systems = [ages if ages.size < 9 else ages / 5 for ages in random_ages(UNEVEN_COUNTS, 3)]
    shape, scale = PowerLaw(histories(*systems)).parameters(0.9)
    scores = np.array([np.sum(1 / shape.value + np.log(ages / 10)) for ages in systems])
    shape_se = np.sqrt(scores @ scores) * shape.value**2 / UNEVEN_COUNTS.sum()
    mean = UNEVEN_COUNTS.mean()
    log_scale_se = np.hypot(np.log(mean) * shape_se / shape.value, stats.sem(UNEVEN_COUNTS, ddof=0) / mean)
    assert (shape.se, scale.se) == approx((shape_se, scale.value * log_scale_se / shape.value))


def averaged_over_shapes(probability):
    """Return the mean of a function of β for ONE_SYSTEM, weighted by the likelihood β^n exp(−β Σ ln(T/t)) in ln β."""
    weight = stats.gamma(10, scale=1 / np.log(10 / np.array(ONE_SYSTEM)).sum())
    shapes = np.linspace(0.01, 8, 800)
    return integrate.trapezoid(probability(shapes) * weight.pdf(shapes), shapes)


def test_the_instantaneous_mtbf_has_the_bounds_of_the_integral_written_out():
    # Given β, the rate at T is β/T times the expected count, which is Gamma(n, 1).
    def below(mtbf):
        return averaged_over_shapes(lambda shape: stats.gamma.sf(10 / (shape * mtbf), 10))

    found = PowerLaw(histories(ONE_SYSTEM)).instantaneous_mtbf(0.9)
    bounds = [optimize.brentq(lambda mtbf, level=level: below(mtbf) - level, 0.1, 10) for level in (0.05, 0.95)]
    assert (found.lower, found.upper) == approx(bounds, rel=1e-3)


@pytest.mark.parametrize("running", [10, 3])
def test_systems_that_differ_widen_the_mtbf_only_as_far_as_some_are_retired(running):
    # The m running systems are a sample of the n observed, so their mean rate has the relative variance
    # c² (1/m − 1/n), where c² is that of the counts beyond Poisson's. It adds to the 1/N of N repairs.
    systems = random_ages(UNEVEN_COUNTS, 3)
    repairs, mean = UNEVEN_COUNTS.sum(), UNEVEN_COUNTS.mean()
    variance = 1 / repairs + (UNEVEN_COUNTS.var() - mean) / mean**2 * (1 / running - 1 / 10)
    shapes = stats.gamma(repairs, scale=1 / np.log(10 / np.concatenate(systems)).sum())
    grid = np.linspace(0.01, 4, 800)

    def below(mtbf):
        given_the_shape = stats.gamma.sf(1 / mtbf, 1 / variance, scale=variance * grid * mean / 10)
        return integrate.trapezoid(given_the_shape * shapes.pdf(grid), grid)

    found = PowerLaw(replace(histories(*systems), running=np.arange(10) < running)).instantaneous_mtbf(0.9)
    assert (below(found.lower), below(found.upper)) == approx((0.05, 0.95), abs=1e-4)


def test_the_forecast_of_repairs_has_the_bounds_of_the_integral_written_out():
    def at_most(count):
        return averaged_over_shapes(lambda shape: stats.nbinom.cdf(count, 10, 1 / 2**shape))

    _, (lower, upper) = PowerLaw(histories(ONE_SYSTEM)).predict(10, (0.05, 0.95))
    assert at_most(lower - 1) < 0.05 <= at_most(lower)
    assert at_most(upper - 1) < 0.95 <= at_most(upper)


def test_the_power_law_fits_poorly_where_scipys_cramer_von_mises_statistic_is_large():
    verdicts = []
    for in_a_burst in range(0, 30, 2):
        ages = np.append(np.linspace(0.2, 9.8, 30), np.linspace(3, 3.5, in_a_burst))
        law = PowerLaw(histories(ages))
        statistic = stats.cramervonmises((ages / 10) ** law.shape, "uniform").statistic - 1 / (12 * ages.size)
        assert law.fits_poorly == (statistic > 0.34)
        verdicts.append(law.fits_poorly)
    assert set(verdicts) == {False, True}
