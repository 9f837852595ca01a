"""The mean life, the life left, one population against another, `ranks`, and `model: best`."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

from reportgen import LifeData
from reportgen.stats.likelihood.line import LineFit
from tests.helpers import START_LIVES, analysed, codes, page_of, results_of, weibull_sample

STOPPED = weibull_sample(5, 30, 2, limit=110)


def ends(estimate):
    return [estimate["lower"], estimate["upper"]]


def profile(data, scale_for):
    """The greatest log-likelihood among Weibulls whose scale follows from their shape."""

    def cost(shape):
        life = stats.weibull_min(shape, scale=scale_for(shape))
        return -life.logpdf(data.start[data.failed]).sum() - life.logsf(data.start[~data.failed]).sum()

    return -optimize.minimize_scalar(cost, bounds=(0.5, 6)).fun


def test_the_mean_and_the_life_left_have_the_profile_likelihoods_bounds(tmp_path):
    found = analysed(tmp_path, STOPPED, bounds="likelihood", confidence=0.9, ages=[60], mission_times=[20])
    life = stats.weibull_min(found["fit"]["shape"]["value"], scale=found["fit"]["scale"]["value"])
    (left,) = found["remaining"]
    further = left["missions"][0]["reliability"]
    assert (found["mean_life"]["value"], further["value"]) == approx((life.mean(), life.sf(80) / life.sf(60)))
    assert (left["age"], left["median"]["value"]) == approx((60, life.isf(life.sf(60) / 2) - 60))
    scales = [
        *(lambda b, mean=mean: mean / special.gamma(1 + 1 / b) for mean in ends(found["mean_life"])),
        *(lambda b, r=r: ((80**b - 60**b) / -math.log(r)) ** (1 / b) for r in ends(further)),
        *(lambda b, m=m: (((60 + m) ** b - 60**b) / math.log(2)) ** (1 / b) for m in ends(left["median"])),
    ]
    drops = [found["fit"]["loglik"] - profile(STOPPED, scale) for scale in scales]
    assert drops == approx([stats.chi2.ppf(0.9, 1) / 2] * 6, rel=0.01)
    assert "Median remaining life at time 60" in page_of(tmp_path / "job.yaml")


def test_fishers_bounds_on_the_mean_are_the_delta_methods(tmp_path):
    found, fit = map(analysed(tmp_path, STOPPED, bounds="fisher").get, ("mean_life", "fit"))
    assert found["lower"] * found["upper"] == approx(found["value"] ** 2)
    covariance, shape = LineFit.of(STOPPED).mle.covariance, fit["shape"]["value"]
    at_pivot = math.log(fit["scale"]["value"]) - LineFit.of(STOPPED).mle.pivot
    slopes = -np.array([1, at_pivot + special.digamma(1 + 1 / shape) / shape]) / shape
    assert math.log(found["upper"] / found["value"]) == approx(
        1.959964 * math.sqrt(slopes @ covariance @ slopes), rel=1e-4
    )


def test_an_exponential_has_the_chi_square_mean_and_no_memory(tmp_path):
    found = analysed(tmp_path, STOPPED, model="exponential", ages=[500], mission_times=[20])
    twice, failures = 2 * STOPPED.start.sum(), STOPPED.failures
    assert ends(found["mean_life"]) == approx(twice / stats.chi2.ppf([0.975, 0.025], [2 * failures + 2, 2 * failures]))
    assert found["remaining"][0]["missions"][0]["reliability"] == approx(found["missions"][0]["reliability"])
    assert (found["mean_life_extrapolated"], found["remaining"][0]["extrapolated"]) == (True, True)


def test_a_normal_mean_has_students_bounds(tmp_path):
    lives = np.random.default_rng(1).normal(100, 10, 9)
    found = analysed(tmp_path, LifeData(lives), model="normal")
    assert ends(found["mean_life"]) == approx(stats.ttest_1samp(lives, 0).confidence_interval(), abs=0.3)
    assert not found["mean_life_extrapolated"]


def test_units_dead_on_arrival_lower_the_mean_and_every_b_life_on_the_page(tmp_path):
    found = analysed(tmp_path, LifeData([0] * 5 + [*START_LIVES[:40]]), b_lives=[10])
    assert found["mean_life"]["value"] == approx(found["distribution"]["mean"] * 40 / 45)
    assert found["mean_life"]["lower"] < found["mean_life"]["value"] < found["mean_life"]["upper"]
    table = page_of(tmp_path / "job.yaml").partition("Method β α B10")[2].split()
    assert (found["b10"]["value"], table[4], table[11], table[18]) == (0, "0", "0", "0")


def test_a_population_that_may_never_fail_has_no_mean(tmp_path):
    data, asked = LifeData(weibull_sample(2, 25, 1.5, 20).start, [90] * 200), [{"mean_life": 500}]
    found = analysed(tmp_path, data, model="limited-failure", accept_model="x", requirements=asked, b_lives=[])
    assert (found["mean_life"], found["requirements"][0]["verdict"]) == (None, "not-shown")
    assert found["requirements"][0]["doubts"] == ["no-mean-life"]


@pytest.mark.slow
def test_a_mean_life_requirement_follows_the_printed_bound_unless_it_lies_far_beyond_the_data(tmp_path):
    lower = analysed(tmp_path, STOPPED, confidence=0.8)["mean_life"]["lower"]
    asked = [{"mean_life": lower * factor, "confidence": 0.9} for factor in (0.999, 1.001, 3)]
    found = analysed(tmp_path, STOPPED, requirements=asked)["requirements"]
    assert [own["verdict"] for own in found[:2]] == ["met", "not-shown"]
    assert (found[0]["measure"], found[0]["requirement"][:21]) == ("life", "Mean life of at least")
    (early,) = analysed(tmp_path, weibull_sample(1, 400, limit=20), requirements=[{"mean_life": 30}])["requirements"]
    assert (early["verdict"], early["doubts"], early["bound"] < 20) == ("not-shown", ["requirement-beyond-data"], True)


@pytest.mark.slow
def test_the_product_of_modes_has_a_mean_and_bounds_near_the_joint_likelihoods(tmp_path, write):
    lives = np.array([weibull_sample(1, 150, 0.8, 300).start, weibull_sample(2, 150, 4, 120).start])
    rows = [f"{life},{'AB'[mode]}" for life, mode in zip(lives.min(axis=0), lives.argmin(axis=0), strict=True)]
    path = write("modes.csv", "\n".join(["time,mode", *rows]))
    found, joint = (
        analysed(tmp_path, path, bounds=way, b_lives=[], mission_times=[80]) for way in ("auto", "likelihood")
    )
    modes = [
        stats.weibull_min(own["fit"]["shape"]["value"], scale=own["fit"]["scale"]["value"]) for own in found["modes"]
    ]
    assert (found["model"], found["bounds"], joint["bounds"]) == ("modes", "combined", "likelihood")
    assert found["mean_life"]["value"] == approx(integrate.quad(lambda t: modes[0].sf(t) * modes[1].sf(t), 0, 500)[0])
    assert ends(found["mean_life"]) == approx(ends(joint["mean_life"]), rel=0.01)
    assert ends(found["b10"]) == approx(ends(joint["b10"]), rel=0.08)
    assert found["missions"][0]["reliability"] == approx(joint["missions"][0]["reliability"], abs=0.005)


def test_one_exponential_against_another(write):
    first, second = weibull_sample(1, 60, 1, 200).start, weibull_sample(2, 40, 1, 100).start
    sets = [{"name": name, "failures": lives.tolist()} for name, lives in (("A", first), ("B", second))]
    job = write("job.yaml", json.dumps({"model": "exponential", "datasets": sets}))
    found = results_of(job)["comparison"]
    ratio = first.mean() / second.mean() / np.array([1, *stats.f.ppf([0.975, 0.025], 120, 80)])
    assert list(found["b10_ratio"].values()) == approx(ratio, rel=0.005)
    assert list(found["outlasts"].values()) == approx(ratio / (1 + ratio), abs=0.002)
    assert f"a unit of A outlasts a unit of B is {found['outlasts']['value']:.0%}" in page_of(job)


def test_given_models_are_compared_without_bounds(write):
    sets = [{"weibull": {"shape": 3, "scale": scale}} for scale in (2, 1)]
    found = results_of(write("job.yaml", json.dumps({"datasets": sets})))["comparison"]
    assert found["outlasts"] == {"value": approx(8 / 9, abs=1e-4), "lower": None, "upper": None}
    assert found["b10_ratio"] == {"value": approx(2), "lower": None, "upper": None}


@pytest.mark.parametrize(
    ("ranks", "shares"),
    [
        ("median", [0.7 / 4.4, 1.7 / 4.4, 2.7 / 4.4, 3.7 / 4.4]),
        ("mean", [0.2, 0.4, 0.6, 0.8]),
        ("hazen", [0.125, 0.375, 0.625, 0.875]),
        ("kaplan-meier", [0.25, 0.5, 0.75, 0.975]),
    ],
)
def test_rank_regression_follows_the_ranks(tmp_path, ranks, shares):
    lives = [11.5, 23.1, 30.7, 55.2]
    found = analysed(tmp_path, LifeData(lives), method="rry", ranks=ranks)
    assert found["fit"]["shape"]["value"] == approx(
        np.polyfit(np.log(lives), np.log(-np.log1p(-np.array(shares))), 1)[0]
    )


def test_the_best_model_is_the_weibull_until_that_is_rejected_and_beaten(tmp_path):
    assert analysed(tmp_path, LifeData(START_LIVES), model="best")["model"] == "weibull"
    data = LifeData(np.random.default_rng(3).lognormal(5, 1, 150))
    asked = [{"reliability": 0.9, "at": 2, "confidence": 0.9}, {"reliability": 0.999, "at": 2, "confidence": 0.9}]
    assert analysed(tmp_path, data)["model"] == "weibull"
    found = analysed(tmp_path, data, model="best", requirements=asked)
    assert (found["model"], "poor-fit" in codes(found)) == ("lognormal", False)
    assert [(own["verdict"], own["doubts"]) for own in found["requirements"]] == [
        ("met", []),
        ("not-shown", ["model-not-accepted"]),
    ]
    accepted = analysed(tmp_path, data, model="best", requirements=asked[1], accept_model="Fatigue")
    assert accepted["requirements"][0]["verdict"] == "met"
