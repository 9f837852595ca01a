import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from reportgen import LifeData
from tests.helpers import analysed, codes, page_of

LIVES = np.random.default_rng(4).normal(500, 60, 30)


def normal_in(results):
    (model,) = (model for model in results["models"] if model["name"] == "normal")
    return model["parameters"]["mu"], model["parameters"]["sigma"], model["loglik"]


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_complete_sample_gives_its_mean_and_standard_deviation(tmp_path, unit):
    lives = unit * LIVES
    results = analysed(tmp_path, LifeData(lives), model="normal", mission_times=[400 * unit, 1e9 * unit])
    (mu, sigma, loglik), fitted = normal_in(results), stats.norm(lives.mean(), lives.std())
    assert (mu["value"], sigma["value"], loglik) == approx((lives.mean(), lives.std(), fitted.logpdf(lives).sum()))
    assert (mu["se"], sigma["se"]) == approx((lives.std() / 30**0.5, lives.std() / 60**0.5), rel=1e-5)
    assert [at["reliability"]["value"] for at in results["missions"]] == approx([fitted.sf(400 * unit), 0])
    assert (results["model"], results["b10"]["value"]) == ("normal", approx(fitted.ppf(0.1)))
    assert "negative-lives" not in codes(results)


def test_suspensions_and_intervals_agree_with_scipy(tmp_path, write):
    exact, running, by, between = [410.5, 480.2, 530.8, 555.1], [520.0, 600.0], 450.0, (460.0, 540.0)
    rows = [*((t, t) for t in exact), *((t, "") for t in running), (0, by), between]
    file = write("lives.csv", "start,end\n" + "\n".join(f"{start},{end}" for start, end in rows))
    mu, sigma, _ = normal_in(analysed(tmp_path, file, model="normal"))
    expected = stats.norm.fit(stats.CensoredData(exact, right=running, left=[by], interval=[between]))
    assert (mu["value"], sigma["value"]) == approx(expected, rel=1e-5)


def test_late_entry_agrees_with_a_direct_search(tmp_path, write):
    lives = LIVES[LIVES > 450]
    file = write("lives.csv", "time,entry\n" + "\n".join(f"{life},{450 * (at % 2)}" for at, life in enumerate(lives)))
    best = optimize.minimize(
        lambda x: lives.size // 2 * stats.norm.logsf(450, *x) - stats.norm.logpdf(lives, *x).sum(),
        [500, 50],
        method="Nelder-Mead",
    )
    mu, sigma, loglik = normal_in(analysed(tmp_path, file, model="normal"))
    assert (mu["value"], sigma["value"], loglik) == approx((*best.x, -best.fun), rel=1e-5)


def test_a_verdict_has_the_exact_tolerance_bound_and_needs_the_model_accepted(tmp_path):
    lives, keys = LIVES[:8], {"model": "normal", "requirements": [{"b_life": 10, "at_least": 300, "confidence": 0.9}]}
    distance = stats.nct.ppf(0.9, 7, stats.norm.ppf(0.9) * 8**0.5) / 8**0.5 * lives.std(ddof=1)
    (accepted,) = analysed(tmp_path, LifeData(lives), accept_model="Wear", **keys)["requirements"]
    assert lives.mean() - accepted["bound"] == approx(distance, rel=0.04)
    assert analysed(tmp_path, LifeData(lives), **keys)["requirements"][0]["method"] == "distribution-free"


def test_forecast_and_replacement_follow_the_model(tmp_path):
    data = LifeData(LIVES[LIVES < 520] - 330, [190] * 12)
    costs = {"planned_cost": 1, "unplanned_cost": 5}
    results = analysed(tmp_path, data, model="normal", forecast={"horizons": [30]}, replacement=costs)
    life = stats.norm(*(part["value"] for part in normal_in(results)[:2]))
    failures = results["forecast"][0]["failures"]
    assert failures["lower"] < failures["value"] == approx(12 * (1 - life.sf(220) / life.sf(190)))
    assert failures["value"] < failures["upper"]
    best = optimize.minimize_scalar(
        lambda t: (life.sf(t) + 5 * life.cdf(t)) / integrate.quad(life.sf, 0, t)[0], bounds=(1, 400)
    )
    assert results["replacement"]["age"] == approx(best.x, rel=1e-3)


def test_lives_below_zero_are_owned_up_to(tmp_path):
    results = analysed(tmp_path, LifeData([1, 2, 4, 7, 15, 40, 130]), model="normal")
    assert ("negative-lives" in codes(results), results["b10"]["value"]) == (True, 0)
    assert "B10 life is zero, because by this model" in page_of(tmp_path / "job.yaml")


def test_it_is_fitted_only_when_named(tmp_path):
    results = analysed(tmp_path, LifeData(LIVES))
    assert "normal" not in [model["name"] for model in results["models"] + results["unfitted_models"]]
    assert analysed(tmp_path, LifeData([], [5, 9]), model="normal")["unfitted_models"][-1]["name"] == "normal"
