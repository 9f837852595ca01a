"""The test of equal reliability at one time, against a likelihood-ratio test that is written out."""

import numpy as np
import pytest
from scipy import optimize, stats

from reportgen import LifeData
from reportgen.stats.bounds.choose import bounded_line
from reportgen.stats.data.observed import Observed
from reportgen.stats.equal_reliability import NestedBounds, p_of_equal_reliability
from reportgen.stats.likelihood.line import LineFit
from tests.helpers import weibull_sample


def by_weibull(lives, time):
    return NestedBounds.of_a_model(bounded_line(LineFit.of(lives), "likelihood"), [time])[0]


def loglik(lives, log_shape, log_hazard, time):
    """Return the log-likelihood of the Weibull that has this cumulative hazard at `time`."""
    shape = np.exp(log_shape)
    model = stats.weibull_min(shape, scale=time / np.exp(log_hazard / shape))
    return lives.count @ np.where(lives.failed, model.logpdf(lives.start), model.logsf(lives.start))


@pytest.mark.parametrize("scales", [(100, 120), (100, 190), (100, 130, 160)])
def test_with_likelihood_ratio_bounds_it_is_the_likelihood_ratio_test(scales):
    samples = [weibull_sample(seed, 25, 1.5 + seed / 2, scale, limit=200) for seed, scale in enumerate(scales)]
    time = 60

    def most_likely(lives):
        def cost(x):
            return -sum(loglik(sample, log_shape, x[0], time) for sample, log_shape in zip(lives, x[1:], strict=True))

        return -optimize.minimize(cost, [-1.0, *[0.5] * len(lives)]).fun

    statistic = 2 * (sum(most_likely([lives]) for lives in samples) - most_likely(samples))
    p_value = p_of_equal_reliability([by_weibull(lives, time) for lives in samples])
    assert stats.chi2.isf(p_value, len(samples) - 1) == pytest.approx(statistic, rel=0.02, abs=0.02)


def test_distributions_that_cross_at_the_time_do_not_differ_there():
    quantiles = -np.log1p(-(np.arange(200) + 0.5) / 200)
    samples = [LifeData(100 * quantiles ** (1 / shape)) for shape in (1, 4)]
    assert p_of_equal_reliability([by_weibull(lives, 100) for lives in samples]) > 0.9
    assert p_of_equal_reliability([by_weibull(lives, 40) for lives in samples]) < 1e-6


@pytest.mark.parametrize(("failures", "differ"), [(2, False), (15, True)])
def test_nonparametric_bounds_agree_with_fishers_exact_test(failures, differ):
    samples = LifeData([], [100] * 30), LifeData(np.linspace(10, 90, failures), [100] * (30 - failures))
    p_value = p_of_equal_reliability([NestedBounds.nonparametric(Observed(lives), [100])[0] for lives in samples])
    assert (p_value < 0.05) == (stats.fisher_exact([[0, 30], [failures, 30 - failures]]).pvalue < 0.05) == differ


def test_beyond_the_data_nonparametric_bounds_show_no_difference():
    samples = LifeData([], [100] * 30), LifeData(np.linspace(10, 90, 15), [500] * 15)
    assert p_of_equal_reliability([NestedBounds.nonparametric(Observed(lives), [400])[0] for lives in samples]) > 0.9


@pytest.mark.parametrize("seed", range(5))
def test_the_narrowed_search_among_many_populations_finds_the_least_sum(seed):
    """Bounds that are linear in the deviate give the weighted sum of squares about the weighted mean."""
    random = np.random.default_rng(seed)
    errors = random.uniform(0.1, 1, 1000 if seed == 0 else 30)
    centres, deviates = random.normal(0, errors), np.array([0.01, 1, 2, 3])
    bounds = [NestedBounds(c - e * deviates, c + e * deviates) for c, e in zip(centres, errors, strict=True)]
    least = np.sum(((centres - np.average(centres, weights=errors**-2)) / errors) ** 2)
    assert p_of_equal_reliability(bounds) == pytest.approx(stats.chi2.sf(least, errors.size - 1), rel=1e-3)
