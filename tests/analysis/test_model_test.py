"""The goodness-of-fit test of the model in use. benchmarks/model_test.py measures its error rates."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen import LifeData
from reportgen.stats.assessment import any_model
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context
from tests.helpers import analysed, codes, page_of, weibull_sample

SHARES = (np.arange(80) + 0.5) / 80


def verdict_on(name, data):
    sample = Sample(data)
    return any_model.assess_model(Context(sample, 0.95).fit(name).model, sample)


@pytest.mark.parametrize(
    ("name", "truth", "other"),
    [
        ("exponential", stats.expon(), stats.weibull_min(1.7)),
        ("lognormal", stats.lognorm(0.8), stats.weibull_min(1.5)),
        ("loglogistic", stats.fisk(2.5), stats.uniform(0, 1)),
        ("normal", stats.norm(10, 2), stats.lognorm(0.8)),
    ],
)
def test_a_models_own_quantiles_pass_and_anothers_do_not(name, truth, other):
    assert verdict_on(name, LifeData(truth.ppf(SHARES))).p_value > 0.9
    assert verdict_on(name, LifeData(other.ppf(SHARES))).rejected


def test_with_one_degree_of_freedom_it_agrees_with_pearsons_chi_square():
    """The exponential at two inspections is a test that two conditional shares, 150/1000 and 160/850, are equal."""
    data = LifeData.from_rows([0, 1, 2], [1, 2, np.inf], [150, 160, 690])
    expected = stats.chi2_contingency([[150, 850], [160, 690]], correction=False).pvalue
    assert verdict_on("exponential", data).p_value == approx(expected, abs=0.015)
    assert verdict_on("lognormal", data).verdict == "inconclusive"


def test_the_weibulls_test_is_its_assessment_and_costs_nothing_more(tmp_path, monkeypatch):
    monkeypatch.delattr(any_model, "_p_value")
    found = analysed(tmp_path, weibull_sample(1, 30))
    assert found["model_test"].items() >= {key: found["assessment"][key] for key in ("verdict", "p_value")}.items()


def test_a_wrong_assumed_shape_is_rejected(tmp_path):
    data = LifeData(stats.weibull_min(3).ppf(SHARES))
    verdicts = [analysed(tmp_path, data, assumed_shape=shape)["model_test"]["verdict"] for shape in (3, 1.5)]
    assert verdicts == ["consistent", "rejected"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "verdict"), [(stats.weibull_min(1.8, 4, 7), "consistent"), (stats.t(3, 30, 2), "rejected")]
)
def test_whole_numbers_alone_do_not_reject_a_threshold(tmp_path, truth, verdict):
    data = LifeData(np.ceil(truth.ppf((np.arange(300) + 0.5) / 300)))
    assert analysed(tmp_path, data, model="weibull-3p")["model_test"]["verdict"] == verdict


def test_a_given_model_has_no_test(tmp_path):
    assert analysed(tmp_path, weibull={"shape": 2, "scale": 9})["model_test"] is None


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, {"model": "weibull-mixture", "accept_model": "Two plants"}])
def test_a_mixture_that_misses_the_data_is_on_page_one(write, tmp_path, keys):
    """Three populations of 150 failures each, among 20,000 units."""
    shares = (np.arange(150) + 0.5) / 150
    lives = np.concatenate([stats.weibull_min(6, scale=scale).ppf(shares) for scale in (10, 60, 300)])
    rows = [*(f"{life:.5f},F,1" for life in lives), "500,S,19550"]
    file = write("lives.csv", "\n".join(["Days,Status,Qty", *rows]))
    found = analysed(tmp_path, file, mission_times=[25, 38, 80, 190], template="brief", **keys)
    page = page_of(tmp_path / "job.yaml")
    assert (found["model_test"]["verdict"], found["better_model"]) == ("rejected", None)
    if keys:
        assert "The goodness-of-fit test rejects the Weibull mixture" in page
        assert "observed-disagrees" in codes(found)
        assert "The two confidence intervals do not overlap" in page
    else:
        assert "does not fit the data, and nor does a Weibull mixture" in page
        assert "is 0.9850" in page


def test_an_assumed_shape_is_doubted_where_the_data_have_no_shape_of_their_own(write, tmp_path):
    """With a shape of 2, under 3% of the failures by 1,000 hours would come by 168 hours. Here all 12 do."""
    file = write("lives.csv", "Start,End,Qty\n0,168,12\n1000,,219")
    found = analysed(tmp_path, file, assumed_shape=2, requirements={"reliability": 0.99, "at": 150})
    (requirement,) = found["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["assumed-shape"])
    assert "With the assumed shape, the goodness-of-fit test rejects the model" in page_of(tmp_path / "job.yaml")
