"""Each answer uses the same units, model and doubts as the answers beside it."""

import numpy as np
import pytest
from pytest import approx

import reportgen
from reportgen.analysis.key_results import key_results
from reportgen.dossier.comparing import compare_results
from reportgen.results.reported import b10_to_print
from reportgen.results.revisions import revisions_since


def analysed(*tables, **job):
    return reportgen.analyse({"unit": "hours", "datasets": [{"data": table} for table in tables]} | job)


@pytest.mark.slow
def test_a_poor_group_blocks_the_return_limit_as_it_blocks_a_requirement():
    rows = []
    for group, units, failures in ("A", 400, 3), ("B", 400, 3), ("C", 400, 3), ("D", 30, 2):
        rows += [(211.3 + 170.7 * index + 7.1 * (len(rows) + index), "failed", group, 1) for index in range(failures)]
        rows.append((1000, "suspended", group, units - failures))
    table = dict(zip(("time", "status", "group", "count"), map(list, zip(*rows, strict=True)), strict=True))
    results = analysed(table, warranty_times=[1000], max_return_rate=0.02)
    (found,) = results.datasets
    assert (found.group_comparison.differ, found.longest_warranty.verdict) == (False, "not-shown")
    assert "group-falls-short" in [warning.code for warning in found.warnings]


@pytest.mark.parametrize(
    ("retired", "advice"), [(10, "the 50 running units"), (57, "Collect more"), (60, "more units")]
)
def test_retired_units_do_not_age_while_one_waits(retired, advice):
    ages = np.random.default_rng(1).uniform(200, 900, 60).round(1).tolist()
    table = {"time": ages, "status": ["retired"] * retired + ["suspended"] * (60 - retired)}
    requirement = {"reliability": 0.95, "at": 1000, "confidence": 0.9}
    results = analysed(table, requirements=[requirement], forecast={"horizons": [100]})
    to_settle = results.datasets[0].requirements[0].to_settle
    assert advice in to_settle
    if retired == 10:  # A success run needs 45 units, so the 45th oldest running unit must reach the required time.
        assert 1 <= float(to_settle.partition("about ")[2].split()[0]) / (1000 - sorted(ages[10:])[-45]) < 1.2


def test_the_b10_ratio_is_that_of_the_lives_that_the_report_prints():
    random = np.random.default_rng(3)
    lives = 500 + 300 * random.weibull(1.1, 80), 900 * random.weibull(3.5, 80)
    datasets = [{"name": name, "data": {"time": sorted(each.round(2))}} for name, each in zip("AB", lives, strict=True)]
    results = analysed(datasets=datasets).to_dict()
    first, second = (b10_to_print(dataset)["value"] for dataset in results["datasets"])
    ratio = results["comparison"]["b10_ratio"]
    assert results["datasets"][0]["better_model"]
    assert (ratio["value"], ratio["lower"] < 1 < ratio["upper"]) == (approx(first / second), True)


@pytest.mark.parametrize("accepted", [{}, {"accept_model": "The physics requires it."}])
def test_the_tables_and_the_digest_use_a_poor_fit_only_if_the_job_accepts_it(accepted):
    times = np.repeat([100, 1000], 40) * np.random.default_rng(2).weibull(4, 80)
    results = analysed(datasets=[{"data": {"time": sorted(times.round(2))}, **accepted}])
    (found,) = results.to_dict()["datasets"]
    assert found["estimates_withheld"] == (not accepted)
    assert (b10_to_print(found) == found["b10"]) == bool(accepted)
    assert not results.table("b_lives")[0]["model_rejected"]
    del found["estimates_withheld"]  # An earlier release has only the warning.
    assert b10_to_print(found) != found["b10"]


@pytest.mark.parametrize(("horizon", "is_beyond"), [(50, False), (3000, True)])
def test_a_forecast_and_the_demand_for_spares_are_each_judged_as_an_extrapolation(horizon, is_beyond):
    random = np.random.default_rng(4)
    life, age = 3000 * random.weibull(2, 300), random.uniform(100, 1500, 300)
    table = {"time": np.minimum(life, age).round(1), "status": np.where(life < age, "failed", "suspended")}
    results = analysed(table, forecast={"horizons": [horizon]}, spares={"lead_time": 2000, "service_level": 0.95})
    (message,) = (each.message for each in results.datasets[0].warnings if each.code == "forecast-extrapolation")
    *_, forecast = key_results(results._analysed.report.datasets[0].analysis)
    assert "of the demand for spares" in message
    assert (forecast.extrapolated, "of the forecast failures" in message) == (is_beyond, is_beyond)


def test_a_unit_is_the_same_in_the_singular_and_the_plural():
    datasets = [
        {"name": unit, "unit": unit, "failures": (scale * np.random.default_rng(5).weibull(3, 30)).round(1).tolist()}
        for unit, scale in (("widget", 1000), ("widgets", 3000))
    ]
    results = analysed(unit="widgets", datasets=datasets, requirements=[{"b_life": 10, "at_least": 100}])
    assert (results.verdict, results.comparison.differ) == ("met", True)


def test_a_comparison_that_an_earlier_release_did_not_make_is_explained():
    fresh = {"comparison": {"common_distribution": {"statistic": 20.0, "df": 2, "p_value": 5e-5}, "differ": True}}
    stored = {"comparison": {"common_distribution": None, "differ": False}}
    rest = {"verdict": None, "datasets": []}
    assert compare_results(stored | rest, fresh | rest, revisions_since(5)).differences == []
    assert len(compare_results(fresh | rest, stored | rest, revisions_since(5)).differences) >= 1
