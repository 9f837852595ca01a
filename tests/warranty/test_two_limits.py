"""Warranties that end at an age or at a mileage."""

import csv

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

import reportgen
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.stats.warranty.screening import usage_stop
from reportgen.studies.kinds import read_dataset
from scripts.simulated_vehicles import MONTH, Part
from tests.fleet.tables import left_out
from tests.helpers import SHARED, codes, needs_shared, page_of, run
from tests.render.pages import settings_in
from tests.warranty.vehicles import analysed, holds, job_of, remarks

PUMP = Part("Pump", 2.5, 95_000, "usage")
MILES = {"unit": "miles", "limit": 36_000}
BY_USAGE = MILES | {"driven_by": "usage"}


def edited(folder, change):
    """The results of the job in this folder, after `change` has edited the rows of its claims."""
    with (folder / "claims.csv").open() as file:
        rows = list(csv.DictReader(file))
    change(rows)
    with (folder / "claims.csv").open("w", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    return reportgen.analyse(folder / "vehicles.yaml").to_dict()["datasets"][0]


@pytest.mark.parametrize("part", [PUMP, Part("Radio", 0.8, 900)])
def test_the_life_and_the_usage_are_recovered(tmp_path, part):
    _, found, truth = analysed(tmp_path, part, 10_000, usage=MILES | {"driven_by": part.driven_by})
    usage = found["usage"]
    assert (usage["driven_by"], usage["other"]) == (part.driven_by, None)
    assert [holds(usage[key], value) for key, value in (("median_per_year", 13_000), ("sigma", 0.5))] == [True, True]
    assert holds(usage["shape"], part.shape)
    assert holds(found["warranties"][0]["reliability"], truth["reliability"])
    assert holds(found["reserve"]["cost"], truth["reserve"][1])


def test_the_mean_life_and_the_b_life_are_those_of_the_fitted_weibull(tmp_path):
    _, found, _ = analysed(tmp_path, Part("Belt", 2, 40), 1500, 3, usage=MILES | {"driven_by": "age"})
    shape, b10 = found["usage"]["shape"]["value"], found["b10"]["value"]
    life = stats.weibull_min(shape, scale=b10 / (-np.log(0.9)) ** (1 / shape))
    assert (found["mean_life"]["value"], found["warranties"][0]["reliability"]["value"]) == approx(
        (life.mean(), life.sf(36)), rel=1e-4
    )
    assert holds(found["mean_life"], stats.weibull_min(2, scale=40).mean())


def test_the_fit_matches_a_plain_maximisation_by_scipy(tmp_path):
    _, found, _ = analysed(tmp_path, PUMP, 3000, usage=BY_USAGE)
    claims = read_dataset(load_job(tmp_path / "vehicles.yaml", Files()), 0, Files()).sample.claims
    ages = np.minimum(claims.lots.age, 36 * MONTH)[:, None]
    z = np.linspace(-6, 6, 401)

    def minus_loglik(theta):
        shape, scale, median, sigma = np.exp(theta)
        life, rates = stats.weibull_min(shape, scale=scale), stats.lognorm(sigma, scale=median)
        miles = np.minimum(ages * median * np.exp(sigma * z), 36_000)
        unclaimed = integrate.trapezoid(np.exp(-((miles / scale) ** shape)) * stats.norm.pdf(z), z)
        of_claims = life.logpdf(claims.age * claims.rate) + rates.logpdf(claims.rate)
        return -of_claims.sum() - claims.unclaimed @ np.log(unclaimed)

    best = optimize.minimize(minus_loglik, np.log([2.5, 95_000, 35, 0.5]), method="BFGS").x
    shape, _, median, sigma = np.exp(best)
    fitted = [found["usage"][key]["value"] for key in ("shape", "median_per_year", "sigma")]
    assert fitted == approx([shape, 365.25 * median, sigma], rel=0.01)  # That is about a tenth of a standard error.


def test_an_unknown_driver_is_judged_on_the_less_favourable(tmp_path):
    job = {"requirements": [{"reliability": 0.775, "at": 36, "confidence": 0.9}]}
    known = analysed(tmp_path, PUMP, 10_000, job=job, usage=BY_USAGE)[0]
    results, found, _ = analysed(tmp_path, PUMP, 10_000, job=job)
    assert (known["verdict"], results["verdict"]) == ("met", "not-shown")
    assert (found["usage"]["driven_by"], "driver-unknown" in codes(found)) == ("age", True)
    assert found["usage"]["other"]["reliability"] == approx(
        known["datasets"][0]["warranties"][0]["reliability"], rel=1e-4
    )


def test_a_known_median_can_rule_a_driver_out(tmp_path):
    usage = analysed(tmp_path, PUMP, usage=MILES | {"median_per_year": 13_000})[1]["usage"]
    assert (usage["driven_by"], usage["other"], usage["median_per_year"]["lower"]) == ("usage", None, None)


def test_known_usage_rates_need_no_readings(tmp_path):
    _, truth = job_of(tmp_path, [PUMP], 10_000, usage=BY_USAGE | {"median_per_year": 13_000, "sigma": 0.5})
    found = edited(tmp_path, lambda rows: [row.update(Odometer="") for row in rows])
    assert holds(found["warranties"][0]["reliability"], truth["Pump"]["reliability"])


def test_odd_readings_are_counted_and_hardly_move_the_fit(tmp_path):
    clean = analysed(tmp_path, PUMP, usage=BY_USAGE)[1]

    def spoil(rows):
        for row, reading in zip(rows[-5:], ["0", "", "999999", "12", "36500"], strict=True):
            row["Odometer"] = reading

    found = edited(tmp_path, spoil)
    assert (remarks(found), left_out(found)) == ({"no-reading": 1, "odd-reading": 3}, {"beyond-usage-limit": 1})
    assert "odd-readings" in codes(found)
    assert found["usage"]["sigma"]["value"] == approx(clean["usage"]["sigma"]["value"], rel=0.03)


def test_a_limit_in_the_wrong_unit_is_doubted(tmp_path):
    assert "unmatched-rows" in codes(analysed(tmp_path, PUMP, usage=BY_USAGE | {"limit": 22_400})[1])
    assert "usage-edge" in codes(analysed(tmp_path, PUMP, usage=BY_USAGE | {"limit": 58_000})[1])


def test_too_few_claims_demonstrate_nothing(tmp_path):
    job = {"requirements": [{"reliability": 0.5, "at": 36}]}
    results, found, _ = analysed(tmp_path, Part("Rare", 1, 10_000), 2000, job=job)
    assert (results["verdict"], found["usage"], found["requirements"][0]["doubts"]) == (
        "not-shown",
        None,
        ["usage-unknown"],
    )


def test_readings_that_taper_off_do_not_stop():
    random = np.random.default_rng(0)
    ages = random.uniform(30, 1000, 400)
    miles = ages * 35 * random.lognormal(0, 0.5, 400)
    assert (usage_stop(miles, ages), usage_stop(miles[miles <= 24_000], ages[miles <= 24_000])) == (None, 24_000)


@needs_shared
def test_claims_that_stop_at_a_mileage_offer_the_setting():
    results = reportgen.analyse(SHARED / "faults/two-limit/job.yaml").to_dict()
    (warning,) = (each for each in results["datasets"][0]["warnings"] if each["code"] == "usage-edge")
    assert (results["verdict"], "usage: {unit: miles, limit: 36000}" in warning["message"]) == ("not-shown", True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"warranty": None}, "no limit on age"),
        ({"assumed_shape": 2}, "cannot be used with a limit on usage"),
        ({"usage": MILES | {"driven_by": "speed"}}, "Write age or usage"),
        ({"usage": MILES | {"driven_by": {"Pump": "age"}}}, "no `for_each`"),
        ({"factors": ["Dealer"]}, "`factors` names the column 'Dealer'"),
    ],
)
def test_settings_that_cannot_work_are_refused(tmp_path, keys, message):
    with pytest.raises(reportgen.InputError, match=message):
        analysed(tmp_path, PUMP, 200, **keys)


@pytest.mark.slow
def test_the_report_has_the_tables_of_the_trade_and_its_dossier_verifies(tmp_path):
    part = Part("Pump", 2.5, 95_000, "usage", worse={"East": 4}, causes={"Seal": (3, 1), "Shaft": (1, 9)})
    job = {"template": "dossier", "attach": "used-columns", "requirements": [{"reliability": 0.5, "at": 36}]}
    path, _ = job_of(tmp_path, [part], 2000, job=job, factors=["Plant"])
    text = page_of(path)
    for phrase in (
        "The costliest cause so far is “Shaft”",
        "claims per 1,000 units",
        "Pareto chart",
        "Forecast by month",
    ):
        assert phrase in text
    assert settings_in(text.partition("Provenance")[0]) == []
    (dossier,) = reportgen.build(path, tmp_path / "out", ["pdf"])
    assert run("verify", dossier).returncode == 0
