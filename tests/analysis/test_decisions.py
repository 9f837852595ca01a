import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

import reportgen
from reportgen import InputError, LifeData
from tests.forked import run_forked
from tests.helpers import (
    START_LIVES,
    analysed,
    codes,
    page_of,
    strict_json,
    weibull_sample,
)
from tests.references import answers_for, as_intervals, data_of

START = LifeData(START_LIVES)
NINETY = {"reliability": 0.9, "at": 100, "confidence": 0.9}


def judged(folder, data, requirement=NINETY, **keys):
    return analysed(folder, data, requirements=[requirement], **keys)["requirements"][0]


def test_22_survivors_show_90_at_90_and_21_do_not(tmp_path):
    enough, short = (judged(tmp_path, LifeData([], [100] * units)) for units in (22, 21))
    assert (enough["verdict"], enough["bound"]) == ("met", approx(0.1 ** (1 / 22)))
    assert (short["verdict"], short["to_settle"][:16]) == ("not-shown", "Test 1 more unit")


def test_weibayes_trades_time_for_units(tmp_path):
    found = judged(tmp_path, LifeData([], [200] * 6), assumed_shape=2)
    assert (found["verdict"], found["bound"]) == ("met", approx(0.1 ** (1 / 24)))


def test_the_three_verdicts_follow_the_exact_one_sided_bounds(tmp_path):
    life = reportgen.fit(START, confidence=0.8).b_life(10)
    for target, verdict in (
        (life.lower * 0.999, "met"),
        (life.lower * 1.001, "not-shown"),
        (life.upper * 1.001, "not-met"),
    ):
        found = judged(
            tmp_path, START, {"b_life": 10, "at_least": target, "confidence": 0.9}, bounds="fisher", method="rry"
        )
        assert (found["verdict"], found["bound"], found["margin"]) == (
            verdict,
            approx(life.lower),
            approx(life.lower - target),
        )
        assert judged(tmp_path, START, NINETY | {"at": target})["verdict"] == verdict


def test_the_bound_that_is_printed_is_the_one_that_is_judged(tmp_path):
    data, asked = (
        weibull_sample(2, 12, limit=110),
        [NINETY | {"at": 15}, {"b_life": 10, "at_least": 9, "confidence": 0.9}],
    )
    found = analysed(tmp_path, data, requirements=asked, confidence=0.8, mission_times=[15])
    printed = [found["missions"][0]["reliability"]["lower"], found["b10"]["lower"]]
    assert [requirement["bound"] for requirement in found["requirements"]] == approx(printed, rel=1e-6)
    assert found["requirements"][0]["method"] == found["fit"]["bounds"] == found["bounds"] == "calibrated"
    assert printed[0] < reportgen.fit(data, confidence=0.8, bounds="likelihood").reliability(15).lower - 0.005


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "at", "keys"),
    [
        (LifeData(np.r_[weibull_sample(1, 25, 4, 2).start, weibull_sample(2, 25, 4, 30).start]), 1, {}),
        (weibull_sample(1, 400, limit=20), 41, {}),
        (LifeData([11.5, 23.1, 30.7]), 1, {}),
        (START, 1, {"model": "lognormal"}),
    ],
    ids=["rejected", "too far", "too few", "another model"],
)
def test_a_model_that_has_not_earned_it_decides_only_if_accepted(tmp_path, data, at, keys):
    assert judged(tmp_path, data, NINETY | {"at": at}, **keys)["method"] == "distribution-free"
    accepted = judged(tmp_path, data, NINETY | {"at": at}, accept_model="Known from the last design", **keys)
    assert accepted["method"] != "distribution-free"
    assert "Known from the last design" in page_of(tmp_path / "job.yaml")


def test_a_b_life_with_no_model_is_bounded_by_counting(tmp_path):
    found = judged(
        tmp_path, LifeData([150], [100] * 10 + [200] * 21 + [120]), {"b_life": 10, "at_least": 110, "confidence": 0.9}
    )
    assert (found["verdict"], found["bound"]) == ("met", approx(150))


def test_a_given_model_shows_nothing(tmp_path):
    found = judged(tmp_path, None, weibull={"shape": 3, "scale": 1e6})
    assert (found["verdict"], found["bound"]) == ("not-shown", None)


@pytest.mark.slow
def test_coarse_lives_are_judged_on_the_least_favourable_rounding(tmp_path):
    months, wanted = LifeData(np.ceil(weibull_sample(1, 400, 1.5, 12).start)), NINETY | {"at": 3}
    stated = [
        judged(tmp_path, months, wanted, rounding={"step": 1, "direction": way}, accept_model="x")
        for way in ("up", "down")
    ]
    assert judged(tmp_path, months, wanted)["bound"] == approx(stated[0]["bound"])
    assert stated[0]["bound"] < stated[1]["bound"]


@pytest.mark.slow
def test_groups_that_differ_are_judged_and_forecast_one_by_one(write, tmp_path):
    rows = [
        f"{min(t, 900)},{'F' if t < 900 else 'S'},{name}"
        for name, scale in (("good", 1000), ("bad", 90))
        for t in weibull_sample(3, 40, 3, scale).start
    ]
    path = write("lives.csv", "time,status,supplier\n" + "\n".join(rows))
    found = analysed(tmp_path, path, requirements=[NINETY], forecast={"horizons": [50]})
    assert [group["requirements"][0]["verdict"] for group in found["groups"]] == ["not-met", "met"]
    assert (found["requirements"][0]["verdict"], found["forecast"], len(found["groups"][1]["forecast"])) == (
        "not-met",
        [],
        1,
    )
    assert "is not met by bad, and is met by good." in page_of(tmp_path / "job.yaml")


@pytest.mark.parametrize(
    "requirement",
    [
        "{reliability: 1, at: 5}",
        "{reliability: 0.9, at: -5}",
        "{reliability: 0.9, at_least: 5}",
        "{reliability: 0.9, at: 1,500}",
    ],
)
def test_an_impossible_requirement_is_an_error_with_its_line(write, requirement):
    with pytest.raises(InputError, match=r"job\.yaml:3: "):
        reportgen.build(write("job.yaml", f"datasets: [{{failures: [1, 2]}}]\nrequirements:\n- {requirement}"))


def predicted_by_integration(data, horizon, confidence):
    """A Poisson count, averaged over a fine grid of Weibulls in proportion to their likelihood."""
    shape, height = np.exp(np.linspace(-1.5, 2.3, 150))[:, None, None], np.linspace(-8, -1, 150)[:, None]

    def hazard(time):
        return np.exp(height) * (time / 1000) ** shape

    rate = np.log(shape * hazard(data.start) / data.start) * data.failed
    weight = special.softmax((rate - hazard(data.start)) @ data.count)
    means = -np.expm1(hazard(data.start) - hazard(data.start + horizon)) @ (data.count * ~data.failed)
    below = [np.sum(weight * stats.poisson.cdf(count, means)) for count in range(30)]
    return np.searchsorted(below, [(1 - confidence) / 2, (1 + confidence) / 2]).tolist()


def test_a_forecasts_bounds_allow_for_the_uncertain_fit(tmp_path):
    data = LifeData([180, 420, 610, 850, 990], np.linspace(100, 1500, 400))
    (row,) = analysed(tmp_path, data, confidence=0.9, forecast={"horizons": [600]})["forecast"]
    assert [row["failures"]["lower"], row["failures"]["upper"]] == predicted_by_integration(data, 600, 0.9)


def test_the_bearing_cage_forecast(tmp_path):
    found = analysed(
        tmp_path,
        answers_for("bearing-cage")["path"],
        confidence=0.9,
        forecast={"horizons": [300], "cost_per_failure": 10},
    )
    failures = found["forecast"][0]["failures"]
    assert failures["value"] == approx(5.05821, rel=1e-5)
    assert [failures["lower"], failures["upper"]] == predicted_by_integration(data_of("bearing-cage"), 300, 0.9)
    assert found["forecast"][0]["cost"] == approx({key: 10 * value for key, value in failures.items()})


@pytest.mark.slow
@pytest.mark.parametrize("name", ["suspended", "compressor-warranty", "nevada-three-months"])
def test_the_warranty_forecasts(tmp_path, name):
    for expected in as_intervals(answers_for(name))["forecasts"]:
        asked = {key: expected[key] for key in ("horizons", "new_units_per_period")}
        found = analysed(tmp_path, answers_for(name)["path"], forecast=asked)["forecast"]
        assert [row["failures"]["value"] for row in found] == approx(expected["expected_failures"], rel=1e-5)


def test_a_given_models_forecast_is_binomial(tmp_path):
    asked = {"horizons": [1], "new_units_per_period": 200}
    failures = analysed(tmp_path, weibull={"shape": 1, "scale": 2}, forecast=asked)["forecast"][0]["failures"]
    chance = 1 - math.exp(-0.5)
    assert list(failures.values()) == approx([200 * chance, *stats.binom.interval(0.95, 200, chance)])


def test_the_longest_warranty_is_where_the_bound_on_returns_reaches_the_rate(tmp_path):
    longest = analysed(tmp_path, START, max_return_rate="2%")["longest_warranty"]["time"]
    assert reportgen.fit(START).reliability(longest).lower == approx(0.98)


def test_the_best_replacement_age_agrees_with_scipy(tmp_path):
    life = stats.weibull_min(2.5, scale=1000)
    best = optimize.minimize_scalar(
        lambda t: (life.sf(t) + 5 * life.cdf(t)) / integrate.quad(life.sf, 0, t)[0], bounds=(1, 2000)
    )
    costs = {"planned_cost": 1, "unplanned_cost": 5}
    policy = analysed(tmp_path, weibull={"shape": 2.5, "scale": 1000}, replacement=costs)["replacement"]
    assert (policy["age"], policy["cost_rate"], policy["run_to_failure_cost_rate"]) == approx(
        (best.x, best.fun, 5 / life.mean()), rel=1e-3
    )
    assert "no-replacement-age" in codes(analysed(tmp_path, weibull_sample(1, 12, 1.1), replacement=costs))


def test_plans():
    def plan(*arguments):
        return strict_json(run_forked("plan", "--reliability", "90%", "--json", *arguments).stdout)

    assert (plan()["units"], plan("--failures", 1)["units"]) == (22, 38)
    assert plan("--at", 100, "--shape", 2, "--test-time", 200)["units"] == 6
    assert plan("--at", 100, "--shape", 2, "--units", 5)["test_time"] == approx(
        100 * (math.log(0.1) / 5 / math.log(0.9)) ** 0.5
    )
    assert run_forked("plan", "--reliability", 0.9, "--units", 5).returncode == 2


@pytest.mark.slow
def test_the_gate(write, tmp_path):
    for units, status in (21, 3), (22, 0), (22, 0), (21, 3), (21, 3):  # A repeat is up to date, and keeps its status.
        job = write("job.yaml", json.dumps({"requirements": [NINETY], "datasets": [{"suspensions": [100] * units}]}))
        assert run_forked("build", job, "--gate", "--format", "json", cwd=tmp_path).returncode == status
