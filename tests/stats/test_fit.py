import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, optimize, special, stats

import reportgen
from reportgen import FitError, LifeData
from reportgen.stats.data.ranks import rank_failures
from reportgen.stats.likelihood.weibull import Weibull
from tests.helpers import START_LIVES, weibull_sample
from tests.references import LIVES, answers_for, as_intervals, data_of, names_in


def numbers(estimate):
    return estimate.value, estimate.lower, estimate.upper


def assert_agrees_with_r(fit, expected):
    assert (fit.shape.value, fit.scale.value, fit.loglik) == approx(
        [expected[k] for k in ("shape", "scale", "loglik")], rel=1e-6
    )
    assert (fit.shape.se, fit.scale.se) == approx((expected["shape_se"], expected["scale_se"]), rel=1e-5)
    at_time = fit.reliability(expected["reliability_time"])
    for name, found in {"shape": fit.shape, "scale": fit.scale, "b10": fit.b_life(10), "reliability": at_time}.items():
        assert numbers(found) == approx((expected[name], *expected[f"{name}_bounds"]), rel=1e-5), name


@pytest.mark.parametrize("name", names_in(LIVES))
def test_fits_and_profile_bounds_agree_with_r(name):
    assert_agrees_with_r(reportgen.fit(data_of(name), bounds="likelihood"), as_intervals(answers_for(name))["weibull"])


@pytest.mark.parametrize("data", [LifeData([16.2, 34.9]), LifeData([16.2, 34.1, 53.7, 75.3, 93.9], [93.9] * 7)])
def test_conditional_bounds_solve_lawless_integral(data):
    """The integral again, with SciPy's quadrature and none of our code."""
    times, r = data.start / 50, data.failures

    def weight(shape):
        return shape ** (r - 2) * np.prod(times[:r] ** shape) / np.sum(times**shape) ** r

    def average(function, upto=150):
        return (
            integrate.quad(lambda b: weight(b) * function(b), 0, upto, epsabs=0)[0]
            / integrate.quad(weight, 0, 150, epsabs=0)[0]
        )

    fit = reportgen.fit(data, confidence=0.9)
    assert fit.bounds == "conditional"
    assert [average(lambda _: 1, x) for x in (fit.shape.lower, fit.shape.upper)] == approx([0.05, 0.95], abs=1e-6)
    hazard = -math.log(fit.reliability(20).lower)
    assert average(lambda b: special.gammainc(r, hazard * np.sum((times / 0.4) ** b))) == approx(0.95, abs=1e-5)


@pytest.mark.parametrize("bounds", ["auto", "likelihood", "fisher"])
def test_a_bound_on_a_b_life_is_the_bound_on_reliability_there(bounds):
    fit = reportgen.fit(LifeData(START_LIVES), bounds=bounds)
    tolerance = 0.02 if bounds == "fisher" else 1e-7  # Fisher's two bounds are separate approximations.
    assert fit.reliability(fit.b_life(10).lower).lower == approx(0.9, abs=tolerance)


def test_fisher_bounds_are_normal_on_the_log_scale():
    fit = reportgen.fit(LifeData(START_LIVES), bounds="fisher")
    for part in fit.shape, fit.scale:
        assert part.upper == approx(part.value * math.exp(1.959964 * part.se / part.value))


@pytest.mark.parametrize(
    ("data", "bounds"),
    [
        (LifeData([11.3, 25.1, 38.9]), "conditional"),
        (LifeData([11.3, 25.1, 38.9], [38.9, 38.9]), "conditional"),
        (LifeData([11.3, 25.1, 38.9], [40]), "calibrated"),
        (LifeData([11.3, 25.1, 38.9, 38.9], [38.9]), "calibrated"),
        (LifeData([3, 5, 8, 9, 14, 17]), "calibrated"),
    ],
)
def test_bounds_are_called_exact_only_where_they_are(data, bounds):
    assert reportgen.fit(data).bounds == bounds


def test_johnson_ranks_by_hand():
    # 5 units. The failure at 20 ranks before the suspension there: steps of 1, 1, then (6 − 2)/(1 + 1) = 2.
    assert rank_failures(LifeData([10, 20, 40], [20, 30])).rank == approx([1, 2, 4])


@given(
    seed=st.integers(0, 999),
    shape=st.floats(0.05, 200),
    unit=st.sampled_from([1e-9, 1.0, 1e15]),
    share=st.floats(0.3, 0.99),
)
def test_any_unit_of_time_and_any_shape(seed, shape, unit, share):
    data = weibull_sample(seed, 30, shape, 1.0, Weibull(shape, 1).quantile(share))
    moved = LifeData.from_rows(data.start[::-1] * unit, data.end[::-1] * unit)
    before, after = reportgen.fit(data), reportgen.fit(moved)
    assert numbers(after.shape) == approx(numbers(before.shape), rel=1e-6)
    assert np.divide(numbers(after.b_life(10)), unit) == approx(numbers(before.b_life(10)), rel=1e-5)
    assert before.shape.lower < before.shape.value < before.shape.upper


@pytest.mark.parametrize("method", ["mle", "rry", "rrx"])
def test_counts_equal_repeated_rows(method):
    start, end, count = np.array([[410, 980, 1200, 1500], [410, 980, 1200, np.inf], [2, 1, 3, 6]])
    grouped = reportgen.fit(LifeData.from_rows(start, end, count), method)
    repeated = reportgen.fit(LifeData.from_rows(np.repeat(start, [2, 1, 3, 6]), np.repeat(end, [2, 1, 3, 6])), method)
    assert numbers(grouped.scale) + numbers(grouped.shape) == approx(numbers(repeated.scale) + numbers(repeated.shape))


def test_a_few_early_failures_in_a_huge_old_fleet():
    fit = reportgen.fit(LifeData.from_rows([10, 11, 1e6], [10, 11, np.inf], [1, 1, 1000]))
    assert fit.reliability(1e6).value == approx(1000 / 1002, abs=1e-4)


def test_binning_a_large_sample_leaves_its_bounds_alone():
    data = weibull_sample(1, 60_000, limit=np.random.default_rng(2).uniform(1, 200, 60_000))
    fit = reportgen.fit(data)

    def loglik(shape, scale):
        return stats.weibull_min.logpdf(data.start[data.failed], shape, 0, scale).sum() - np.sum(
            (data.start[~data.failed] / scale) ** shape
        )

    best = optimize.minimize_scalar(lambda scale: -loglik(fit.shape.lower, scale), bounds=(90, 110))
    assert fit.loglik + best.fun == approx(1.920729, abs=0.02)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (LifeData([], [5, 6]), "no unit failed"),
        (LifeData([9], [5, 9]), "at a single value"),
        (LifeData([7, 7, 7]), "at a single value"),
        (LifeData([0, 0], [4]), "no unit failed"),
    ],
)
def test_no_estimate_is_an_error_with_its_reason(data, reason):
    with pytest.raises(FitError, match=reason):
        reportgen.fit(data)


def test_dead_on_arrival_is_left_out_of_the_fit_and_counted_in_reliability():
    alive, with_dead = LifeData(START_LIVES), LifeData([0, *START_LIVES], [0, 0, 0, 0])
    fit = reportgen.fit(with_dead, confidence=0.9)
    assert fit.shape.value == approx(reportgen.fit(alive).shape.value)
    assert fit.reliability(3).value == approx(reportgen.fit(alive).reliability(3).value * 49 / 50)
    working = reportgen.fit(alive, confidence=0.9).reliability(3)
    moves = math.log(working.value / working.lower), math.log(49 / 50 / stats.beta.ppf(0.05, 49, 2))
    assert fit.reliability(3).lower == approx(fit.reliability(3).value * math.exp(-math.hypot(*moves)))
    assert fit.reliability(fit.b_life(30).lower).lower == approx(0.7)
    assert fit.reliability(fit.b_life(10).value).value == approx(0.9)
    assert fit.b_life(1).value == 0


@pytest.mark.parametrize("lives", [[-1], [math.nan], [math.inf]])
def test_impossible_lives_are_refused(lives):
    with pytest.raises(ValueError, match="finite number"):
        LifeData(lives)


@pytest.mark.parametrize("shape", [0.3, 1, 2, 3.6, 200])
def test_moments_agree_with_scipy(shape):
    ours, theirs = Weibull(shape, 800), stats.weibull_min(shape, scale=800)
    assert (ours.mean, ours.variance, ours.skewness, ours.median) == approx(
        (*theirs.stats("mvs"), theirs.median()), rel=1e-5
    )
    assert (ours.moment(3), ours.density(790), ours.hazard(790)) == approx(
        (theirs.moment(3), theirs.pdf(790), theirs.pdf(790) / theirs.sf(790))
    )


def test_the_skewness_series_joins_the_exact_formula():
    assert Weibull(1001, 1).skewness == approx(Weibull(999, 1).skewness, abs=1e-4)


@pytest.mark.parametrize("function", [reportgen.fit, reportgen.assess])
def test_a_plain_list_is_refused_with_the_way_to_give_it(function):
    with pytest.raises(TypeError, match=r"a list. Pass LifeData\("):
        function([1, 2])
