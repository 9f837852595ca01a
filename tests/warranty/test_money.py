"""Costs, the spend to date and the reserve."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import reportgen
from reportgen.stats.base import Estimate
from reportgen.stats.data.claims import Claims, ShippedLots
from reportgen.stats.data.delay import NO_DELAY
from reportgen.stats.warranty.costs import Costs
from reportgen.stats.warranty.scan import Exposure
from reportgen.stats.warranty.screening import extreme_costs
from reportgen.stats.warranty.strata import split_by_rate
from scripts.simulated_vehicles import Part, Vehicles
from tests.fleet.tables import left_out, night, stored
from tests.helpers import codes
from tests.warranty.vehicles import analysed, holds, job_of, remarks, typed

ONE_LIMIT = {"limit": None}


def priced(folder, costs, **dataset):
    rows = [f"U{unit},2026-0{2 + unit % 4}-1{unit % 10},{cost}" for unit, cost in enumerate(costs)]
    return typed(folder, " / ".join(["Serial,Failed,Cost", *rows]), {"cost": "Cost"}, **dataset)


def test_odd_costs_are_counted_and_stay_claims(tmp_path):
    found = priced(tmp_path, [100, 200, 300, 100, 200, 300, 0, "", "TBC", -50, 999999])
    assert remarks(found) == {"no-cost": 2, "negative-cost": 1, "zero-cost": 1, "extreme-cost": 1}
    assert {"odd-costs", "extreme-costs"} <= codes(found)
    assert (found["failures"], found["spend"]["to_date"], found["spend"]["per_unit_to_date"]) == (11, 1200, 30)
    assert found["reserve"]["cost"]["value"] == approx(found["reserve"]["failures"]["value"] * 1200 / 7)
    assert found["spend"]["per_unit"]["value"] == approx((1200 + found["reserve"]["cost"]["value"]) / 40)


def test_a_price_beside_a_column_of_costs_is_reported_as_unused(tmp_path):
    found = priced(tmp_path, [100] * 6, forecast={"horizons": [30], "cost_per_failure": 7})
    (row,) = found["forecast"]
    assert (row["cost"]["value"], "setting-unused" in codes(found)) == (approx(100 * row["failures"]["value"]), True)


def test_extreme_costs_can_be_confirmed(tmp_path):
    found = priced(tmp_path, [100] * 9 + [50_000], as_read=["extreme-costs"])
    assert (found["spend"]["to_date"], "extreme-costs" in codes(found)) == (50_900, False)


@pytest.mark.parametrize(
    "costs",
    [['"$1,200.50"', "$99.50", "($20.00)"], ['"1.200,50 €"', '"99,50 €"', '"-20,00 €"'], ["USD 1200.5", "99.5", "-20"]],
)
def test_costs_may_be_written_as_money(tmp_path, costs):
    found = priced(tmp_path, costs)
    assert (found["spend"]["to_date"], remarks(found)) == (1300, {"negative-cost": 1})


def test_two_currencies_are_refused(tmp_path):
    with pytest.raises(reportgen.InputError, match=r"claims.csv:3.*one currency"):
        priced(tmp_path, ["$100", "€100"])
    with pytest.raises(reportgen.InputError, match="'SEK' is not in 'EUR'"):
        typed(tmp_path, "Serial,Failed,Cost,Currency / U0,2026-02-01,9,EUR / U1,2026-03-01,90,SEK", {"cost": "Cost"})


def test_a_credit_note_on_the_same_unit_and_day_is_netted(tmp_path):
    claims = "Serial,Failed,Cost / U0,2026-02-01,-30 / U0,2026-02-01,100 / U1,2026-03-01,50 / U2,2026-03-05,-8"
    found = typed(tmp_path, claims, {"cost": "Cost"})
    assert (found["spend"]["to_date"], found["spend"]["per_claim"], remarks(found)) == (120, 60, {"negative-cost": 1})


@pytest.mark.parametrize("repeats", ["first", "repair"])
@pytest.mark.parametrize(("header", "spend"), [("Line", 260), ("Note", 180)])
def test_the_lines_of_a_claim_are_one_claim(tmp_path, repeats, header, spend):
    claims = f"""Serial,Failed,Cost,Cause,{header} / U0,2026-02-01,80,,Labour / U0,2026-02-01,80,,Travel
        / U0,2026-02-01,100,Seal,Parts"""
    found = typed(tmp_path, claims, {"cost": "Cost", "mode": "Cause"}, repeats=repeats)
    assert found["causes"] == [{"name": "Seal", "failures": 1, "cost": spend}]
    assert any("totalling 80." in warning["message"] for warning in found["warnings"]) == (header == "Note")


def test_a_rare_and_costly_kind_of_claim_is_not_extreme():
    costs = np.array([*np.linspace(50, 100, 200), *np.linspace(3000, 5000, 8), 999_999])
    assert costs[extreme_costs(costs)].tolist() == [999_999]


@pytest.mark.slow
@pytest.mark.parametrize("repeats", ["first", "repair"])
def test_a_costly_cause_that_wears_out_takes_over_the_reserve(tmp_path, repeats):
    early = Part("P", 0.6, 3000, repeats=repeats, cost=100, causes={"Trim": (1, 1)})
    late = Part("P", 3, 85, repeats=repeats, cost=1500, causes={"Gearbox": (1, 1)})
    path, _ = job_of(tmp_path, [early], fleet=ONE_LIMIT, repeats=repeats)
    vehicles = Vehicles(np.random.default_rng(3), 12_000, None, months=30)
    truth = vehicles.write(tmp_path, [early, replace(late, name="Q")])
    reserve = reportgen.analyse(path).to_dict()["datasets"][0]["reserve"]["cost"]
    actual = sum(each["reserve"][1] for each in truth.values())
    assert (holds(reserve, actual), reserve["value"]) == (True, approx(actual, rel=0.35))


def test_the_spend_has_every_payment_once(tmp_path):
    claims = """Serial,Failed,Cost,Cause / U0,2026-02-01,100,Seal / U0,2026-02-01,100,Seal / U0,2026-02-01,40,Seal
        / U0,2026-05-01,7,Seal / U1,2026-03-01,500,Shaft / U2,2026-03-09,1,Seal / U3,2026-08-01,900,Seal"""
    found = typed(tmp_path, claims, {"cost": "Cost", "mode": "Cause"})
    assert left_out(found) == {"after-as-of": 1, "duplicate": 1, "same-day": 1, "later-claim": 1}
    assert (found["spend"]["to_date"], found["spend"]["left_out"]) == (648, 7)
    assert found["causes"] == [
        {"name": "Shaft", "failures": 1, "cost": 500},
        {"name": "Seal", "failures": 2, "cost": 141},
    ]


def costs_of(ages, costs):
    lots = ShippedLots(np.array([1000.0, 500]), np.array([1e4, 1e4]), np.full(2, 1000.0), np.zeros(2))
    claims = Claims(lots, np.zeros(ages.size, int), ages, np.ones(ages.size), None, NO_DELAY, cost=costs)
    return Costs.of(claims, split_by_rate(claims, Exposure(claims).scan()), lambda strata, ages: 0 * ages)


def test_equal_costs_scale_the_interval_of_the_count():
    total = costs_of(np.arange(50.0), np.full(50, 10.0)).total(Estimate(100, 80, 125), 100, 0.95)
    assert (total.value, total.lower, total.upper) == approx((1000, 800, 1250))


def test_a_known_count_has_the_interval_of_a_sum_and_of_its_estimated_mean():
    costs = np.tile([90.0, 110.0], 200)
    total = costs_of(np.arange(400.0), costs).total(Estimate(400, 400, 400), 100, 0.95)
    reach = 1.966 * costs.std(ddof=1) * np.sqrt(400 + 400**2 / 400)
    assert (total.value - total.lower, total.upper - total.value) == approx((reach, reach), rel=0.01)


def test_future_claims_are_priced_by_past_claims_of_their_ages():
    ages = np.linspace(10, 990, 100)
    assert costs_of(ages, np.where(ages > 500, 1000.0, 10)).mean(1000) == approx(1000)


def test_the_months_add_up_to_the_forecast_and_the_reserve_to_the_longest(tmp_path):
    job = {"forecast": {"horizons": [12, 48]}}
    results, found, truth = analysed(tmp_path, Part("P", 1.5, 200), fleet=ONE_LIMIT | {"delay": 20}, job=job, seed=2)
    year, everything = found["forecast"]
    months = found["forecast_by_month"]
    assert (months[0]["period"], len(months)) == ("2026-07", 48)
    assert sum(month["cost"] for month in months[:12]) == approx(year["cost"]["value"], rel=0.005)
    assert found["reserve"]["cost"] == approx(everything["cost"])
    assert holds(found["reserve"]["cost"], truth["reserve"][1])
    assert results["decision"].startswith("The reserve")
    assert "counting only each unit’s first claim" in results["decision"]


def test_returns_per_thousand_are_the_claims_by_each_month_in_service(tmp_path):
    found = typed(tmp_path, "Serial,Failed / U0,2026-01-20 / U1,2026-03-10 / U2,2026-03-20", {})
    assert [row["per_thousand"] for row in found["returns"]] == approx([25, 25, 75, 75, 75])
    assert (found["returns"][1]["period"], found["returns"][1]["age"]) == ("2026-01", 2 * 30.4375)


@pytest.mark.slow
def test_the_digest_ranks_parts_by_their_own_costs_and_counts_each_vehicle_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parts = [Part("Frequent", 1, 400, cost=20), Part("Dear", 1, 2000, cost=2000)]
    path, _ = job_of(tmp_path, parts, 2000, fleet=ONE_LIMIT, job={"for_each": "Part"})
    path.rename("fleet.yaml")
    night()
    (fleet,) = stored("digest")["fleets"]
    assert ([part["name"] for part in fleet["parts"]], fleet["units"]) == (["fleet-Dear", "fleet-Frequent"], 2000)
    each = [stored(part["name"])["datasets"][0] for part in fleet["parts"]]
    assert [part["units"] for part in each] == [2000, 2000]
    assert fleet["reserve"]["cost"] == approx(sum(part["reserve"]["cost"]["value"] for part in each))
    assert fleet["spend"] == approx(sum(part["spend"]["to_date"] for part in each))
