import pkgutil
import re
import typing

import numpy as np
import pytest
from pytest import approx

from reportgen import LifeData
from reportgen.analysis.plots import histogram
from reportgen.job.choices import ModelName
from reportgen.stats.models import catalogue
from reportgen.text.names import MODELS
from tests.forked import run_forked
from tests.helpers import (
    ROOT,
    analysed,
    codes,
    page_of,
    strict_json,
    weibull_sample,
)
from tests.references import HARD_CASES, answers_for, names_in

MUST_SAY = {
    "few-failures-many-running.csv": ["1.943", "1,352", "extrapolations"],
    "only-failure-is-last.csv": ["likelihood has no maximum", "assumed shape"],
    "heavy-ties.csv": ["1.809", "40.07", "distinct values", "mixture is not fitted"],
    "defective-subpopulation.csv": ["0.2002", "these values should not be used", "0.674%", "0.4960", "28.37"],
    "location-runs-to-first-failure.csv": ["6.684", "697.5", "estimates are imprecise", "rises without limit"],
    "small-sample-known-shape.csv": ["4.624", "4,476", "estimates are imprecise"],
    "flat-likelihood.csv": ["2.126", "1,563"],
    "intervals-across-decades.csv": ["0.6531", "73.39", "estimates are imprecise"],
    "inspection-counts-with-removals.csv": ["2.135", "11.03", "Of 593 units, 325 failed"],
    "intervals-from-zero-and-exact.csv": ["1.219", "83.93"],
    "no-failures.csv": ["No distribution can be fitted", "3,178"],
    "huge-times-steep-shape.csv": ["95.70", "unusually high"],
    "one-failure-others-outlast-it.csv": ["1.876", "3,989", "says very little about the Weibull shape"],
    "failure-at-time-zero.csv": ["1.466", "413.6", "dead on arrival"],
}


@pytest.mark.slow
@pytest.mark.parametrize("name", names_in(HARD_CASES))
def test_every_hard_case(tmp_path, name):
    expected = answers_for(name, HARD_CASES)
    found = analysed(tmp_path, expected["path"], mission_times=[720])
    assert [found[key] for key in ("units", "failures", "outcome")] == [
        expected[key] for key in ("units", "failures", "outcome")
    ]
    fit = found["fit"] and (found["fit"]["shape"]["value"], found["fit"]["scale"]["value"], found["fit"]["loglik"])
    assert fit == (expected["shape"] and approx((expected["shape"], expected["scale"], expected["loglik"]), rel=1e-6))
    assert len(found["models"]) + len(found["unfitted_models"]) == 7
    assert all(bound is None or 0 <= bound <= 1 for bound in found["missions"][0]["reliability"].values())
    text = page_of(tmp_path / "job.yaml")
    assert [words for words in MUST_SAY.get(name, []) if words not in text] == []
    assert not re.search(r"\b(None|nan|inf|not shown)\b", text)


def test_the_hard_cases_special_figures(tmp_path):
    def case(name, **keys):
        return analysed(tmp_path, answers_for(f"{name}.csv", HARD_CASES)["path"], **keys)

    far = case("few-failures-many-running", mission_times=[720], confidence=0.9, bounds="likelihood")
    far = far["missions"][0]["reliability"]
    assert (far["lower"], far["upper"]) == approx((1.56080043e-08, 0.980241024), rel=1e-5)
    for method, scale in ("mle", 4320.50063), ("rry", 4641.35143), ("rrx", 4641.35143):
        fit = case("small-sample-known-shape", assumed_shape=3, method=method)["fit"]
        assert (fit["shape"]["value"], fit["scale"]["value"]) == approx((3, scale))
    none = case("no-failures", assumed_shape=2, mission_times=[1000])
    assert (none["outcome"], none["fit"]["scale"]["value"]) == ("no-failures", None)
    assert none["fit"]["scale"]["lower"] == approx(3177.68754)
    assert none["missions"][0]["distribution_free"]["lower"] == approx(0.05 ** (1 / 12))
    assert "weibull-3p" not in [model["name"] for model in case("location-runs-to-first-failure")["models"]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *((name, "modes") for name in ("two-modes", "shock-absorbers", "device-g")),
        *((name, "groups") for name in ("three-groups", "insulating-fluid")),
    ],
)
def test_modes_and_groups_agree_with_r(tmp_path, name, kind):
    expected = answers_for(name)[kind]
    time = next(iter(expected.values()))["weibull"]["reliability_time"]
    found = analysed(tmp_path, answers_for(name)["path"], bounds="likelihood", mission_times=[time], b_lives=[10])
    assert [part["name"] for part in found[kind]] == list(expected)
    for part, weibull in zip(found[kind], (entry["weibull"] for entry in expected.values()), strict=True):
        estimates = {
            **part["fit"],
            "b10": part["b_lives"][0]["life"],
            "reliability": part["missions"][0]["reliability"],
        }
        for key in "shape", "scale", "b10", "reliability":
            assert [estimates[key][end] for end in ("value", "lower", "upper")] == approx(
                [weibull[key], *weibull[f"{key}_bounds"]], rel=1e-5
            )
        assert (part["fit"]["shape"]["se"], part["fit"]["scale"]["se"]) == approx(
            (weibull["shape_se"], weibull["scale_se"]), rel=1e-5
        )
    product = np.prod([part["missions"][0]["reliability"]["value"] for part in found[kind]])
    assert (
        (found["model"] == "modes")
        == (name in ("two-modes", "device-g"))
        == (found["missions"][0]["reliability"]["value"] == approx(product))
    )
    if kind == "groups":
        text = page_of(tmp_path / "job.yaml")
        assert "The groups differ significantly" in text.partition("Basis")[0]
        assert "this report gives no pooled estimate" in text
        assert "0.4237" not in text


@pytest.mark.slow
@pytest.mark.parametrize("model", [name for name in typing.get_args(ModelName) if name != "best"])
def test_the_jobs_model_carries_every_figure(tmp_path, model):
    random = np.random.default_rng(8)
    lives = np.r_[20 + 15 * random.weibull(2, 40), 30 + 90 * random.weibull(3, 30)]
    data = LifeData(lives, [260] * 25) if model not in ("weibull-3p", "normal") else LifeData(lives[:40])
    found = analysed(tmp_path, data, model=model, mission_times=[40], warranty_times=[40], b_lives=[10])
    own = next(entry for entry in found["models"] if entry["name"] == model)
    at, life = found["missions"][0]["reliability"], found["b_lives"][0]["life"]
    assert found["model"] == model
    assert at["lower"] < at["value"] == approx(own["missions"][0]["reliability"])
    assert at["value"] < at["upper"]
    assert at == found["warranties"][0]["reliability"]
    assert life["lower"] < life["value"] < life["upper"]
    assert "not shown" not in page_of(tmp_path / "job.yaml")


def test_the_job_and_the_wording_know_every_model():
    names = {module.name.replace("_", "-") for module in pkgutil.iter_modules(catalogue.__path__)}
    of_two_limits = {f"{form}-in-{driver}" for form in ("weibull", "piecewise") for driver in ("age", "usage")}
    assert set(typing.get_args(ModelName)) - {"best"} == names == set(MODELS) - {"modes", "power-law"} - of_two_limits


def test_a_model_that_cannot_be_fitted_says_so_and_stops_nothing(tmp_path):
    found = analysed(tmp_path, weibull_sample(1, 8), model="weibull-mixture")
    assert (found["model"], "model-not-fitted" in codes(found)) == ("weibull", True)


def test_rounding_is_fitted_as_intervals_and_is_no_threshold(tmp_path):
    months = LifeData(np.ceil(weibull_sample(3, 400, 1.2, 6).start))
    stated, unstated = analysed(tmp_path, months, rounding={"step": 1, "direction": "up"}), analysed(tmp_path, months)
    assert stated["fit"]["shape"]["lower"] < 1.2 < stated["fit"]["shape"]["upper"] < unstated["fit"]["shape"]["value"]
    assert stated["assessment"]["verdict"] == "consistent"
    assert not codes(stated) & {"coarse-times", "heavy-ties"}
    assert not any(model["better"] for model in unstated["models"])


@pytest.mark.slow
def test_a_rejection_names_the_cause_and_a_clean_sample_stays_short():
    text = page_of(ROOT / "configs/not-weibull.yaml")
    assert re.search("A Weibull mixture fits clearly better.*two subpopulations.*ranks the models by the Akaike", text)
    assert "ranks the models" not in page_of(ROOT / "configs/start-sheet.yaml")


def test_the_calculator():
    found = strict_json(
        run_forked("calc", "--shape", 2, "--scale", 800, "--at", 500, "--quantile", 0.5, "--moment", 2, "--json").stdout
    )
    assert found["at"][0] == approx(
        {"time": 500, "density": 0.00105724, "cdf": 0.323366, "reliability": 0.676634, "hazard": 1 / 640}, rel=1e-5
    )
    assert (found["mean"], found["mode"], found["skewness"]) == approx((400 * np.pi**0.5, 800 / 2**0.5, 0.6311107))
    assert (found["quantiles"][0]["time"], found["moments"][0]["value"]) == approx((found["median"], 640_000))
    assert "infinite" in run_forked("calc", "--shape", 0.5, "--scale", 1, "--at", 0).stdout
    assert run_forked("calc", "--shape", 2, "--scale", 1, "--quantile", 10).returncode == 2


def test_a_life_next_to_zero_does_not_start_the_histogram_below_zero():
    assert histogram(LifeData([1e-15, 200, 400, 500, 900]), None, None).edges[0] == 0
