"""The scan of factors, and the forecast of the units with an alarm."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reportgen
from reportgen.batch.attention import Night, strongest_alarm_limit
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from reportgen.prepare import prepare
from scripts.simulated_vehicles import Part, Vehicles
from tests.fleet.tables import from_text, night, write_job
from tests.helpers import SHARED, codes, needs_shared
from tests.warranty.vehicles import analysed, holds, job_of, typed

ONE_LIMIT = {"limit": None}
BAD_PLANT = Part("P", 1.3, 700, worse={"East": 4})


def alarms(dataset):
    return [(value["column"], value["value"]) for value in dataset["factors"] if value["alarm"]]


def test_a_value_is_tested_by_the_binomial_share_of_its_claims(tmp_path):
    claims = [f"U{unit},2026-02-{1 + unit:02}" for unit in [*range(0, 24, 2), 1, 3]]
    first, _ = typed(tmp_path, " / ".join(["Serial,Failed", *claims]), {}, factors=["Plant"])["factors"]
    assert [first[key] for key in ("column", "value", "units", "failures", "expected")] == ["Plant", "A", 20, 12, 2]
    assert first["p_value"] == approx(stats.binom.sf(11, 14, 0.5), rel=0.03)
    assert (first["adjusted_p_value"], first["alarm"]) == (approx(4 * first["p_value"]), True)


def test_a_supplier_that_only_serves_a_bad_plant_is_not_blamed(tmp_path):
    path, _ = job_of(tmp_path, [BAD_PLANT], 8000, fleet=ONE_LIMIT, factors=["Plant", "Supplier"])
    vehicles = Vehicles(np.random.default_rng(2), 8000, None)
    plant, supplier = vehicles.columns["Plant"], vehicles.columns["Supplier"]
    vehicles.columns["Supplier"] = np.where(plant == "East", "Avon", supplier)
    truth = vehicles.write(tmp_path, [BAD_PLANT])["P"]
    results = reportgen.analyse(path).to_dict()
    found = results["datasets"][0]
    assert alarms(found) == [("Plant", "East")]
    assert "Alarm: units with Plant “East”" in results["decision"]
    assert any("also an excess for Supplier “Avon”" in warning["message"] for warning in found["warnings"])
    assert holds(found["reserve"]["failures"], truth["reserve"][0])


def test_the_forecast_allows_for_a_young_bad_month(tmp_path):
    _, found, truth = analysed(tmp_path, Part("P", 1.8, 300, worse={"2025-08": 25}), 10_000, fleet=ONE_LIMIT)
    assert [month["period"] for month in found["cohorts"] if month["alarm"]] == ["2025-08"]
    assert found["forecast"][0]["has_its_own_model"]
    assert holds(found["forecast"][0]["failures"], truth["year"][0])


@pytest.mark.slow
def test_a_defect_that_fades_does_not_multiply_the_wear_out_of_its_lot(tmp_path):
    wear = Part("Wear", 2.5, 110, repeats="repair")
    path, _ = job_of(tmp_path, [wear], 8000, fleet=ONE_LIMIT, repeats="repair")
    without = reportgen.analyse(path).to_dict()["datasets"][0]["reserve"]["failures"]["value"]
    sold = [line.split(",")[:2] for line in (tmp_path / "vehicles.csv").read_text().splitlines() if ",2025-10" in line]
    ages = np.ceil(np.random.default_rng(0).exponential(35, 70)).astype(int)
    with (tmp_path / "claims.csv").open("a") as claims:
        for (vin, day), age in zip(sold, ages, strict=False):
            claims.write(f"{vin},Wear,Dirt,{np.datetime64(day) + age},{np.datetime64(day) + age},{35 * age},400\n")
    found = reportgen.analyse(path).to_dict()["datasets"][0]
    assert ("bad-month" in codes(found), found["reserve"]["failures"]["value"]) == (True, approx(without, rel=0.05))


def test_a_strong_alarm_needs_attention_beside_a_stronger_one():
    cohorts = [{"p_value": p, "adjusted_p_value": p, "acknowledged": None} for p in (1e-40, 1e-30)]
    tonight = Night(None, {"datasets": [{"name": "P", "cohorts": cohorts}]}, [], [], "fleet")
    assert strongest_alarm_limit({"P": tonight}) == 0.1


def test_the_reserve_follows_a_product_that_was_improved(tmp_path):
    fixed = dict.fromkeys(np.arange("2025-01", "2026-07", dtype="datetime64[M]").astype(str), 0.25)
    _, found, truth = analysed(tmp_path, Part("P", 1.5, 110, worse=fixed), 10_000, fleet=ONE_LIMIT)
    assert "rate-changed" in codes(found)
    assert holds(found["reserve"]["failures"], truth["reserve"][0])


def test_a_rate_ratio_counts_only_the_ages_that_both_sides_have_reached(tmp_path):
    shipments = "Shipped,Qty,Supplier / 2025-08-01,100,Old / 2026-05-01,100,New"
    old = [f"2025-08-01,2025-{month:02}-{day}" for month in (8, 11, 12) for day in (10, 11, 12, 13)]
    found = from_text(
        tmp_path, shipments, " / ".join(["Shipped,Failed", *old, "2026-05-01,2026-05-09"]), factors=["Supplier"]
    )
    assert [value["ratio"] for value in found["factors"]] == approx([1 / 4, 4])


def test_a_factor_with_thousands_of_values_is_reported_and_dates_become_months(tmp_path):
    _, found, _ = analysed(tmp_path, Part("P", 1, 900), 2000, fleet=ONE_LIMIT, factors=["VIN", "Sale date"])
    assert any("'VIN' is not scanned, because it has 2,000" in warning["message"] for warning in found["warnings"])
    assert [value["value"] for value in found["factors"]] == [month["period"] for month in found["cohorts"]]


@pytest.mark.slow
@pytest.mark.parametrize("has_the_column", [True, False])
def test_claims_without_serial_numbers_need_the_factor_too(tmp_path, has_the_column):
    shipments = "Shipped,Qty,Plant / 2026-01-01,100,A / 2026-01-01,900,B"
    rows = ["Shipped,Failed,Plant", *(f"2026-01-01,2026-03-{day},{'aB'[day % 2]}" for day in range(10, 30))]
    claims = " / ".join(rows if has_the_column else [row.rpartition(",")[0] for row in rows])
    found = from_text(tmp_path, shipments, claims, factors=["Plant"])
    assert alarms(found) == [("Plant", "A")] * has_the_column
    assert ("factor-skipped" in codes(found)) != has_the_column


@pytest.mark.slow
@pytest.mark.parametrize("acknowledged", [{}, {"P": {"plant = East": "A known fault"}}])
def test_an_alarm_needs_attention_until_it_is_acknowledged(tmp_path, monkeypatch, acknowledged):
    monkeypatch.chdir(tmp_path)
    job = {"for_each": "Part", "acknowledged": acknowledged}
    job_of(tmp_path, [BAD_PLANT], fleet=ONE_LIMIT, job=job, factors=["Plant"])[0].rename("fleet.yaml")
    part = night()[1]["fleet-P"]
    assert (part["attention"], [alarm["value"] for alarm in part["alarms"]]) == (not acknowledged, ["East"])


def test_the_parts_share_one_table_of_vehicles(tmp_path):
    usage = {"unit": "miles", "limit": 36_000, "driven_by": {"a": "usage", "Z": "age"}}
    path, _ = job_of(tmp_path, [Part(name, 1, 300) for name in "AB"], 500, job={"for_each": "Part"}, usage=usage)
    preparation = prepare(load_job(path, Files()), Files())
    first, second = (part.extracts["datasets", 0, "shipments"] for part in preparation.each)
    assert first is second
    assert [part.job.datasets[0].usage.driven_by for part in preparation.each] == ["usage", None]
    assert preparation.notes == ["`driven_by` lists 'Z', but the data have no such part."]


def test_a_column_of_parts_under_another_header_is_not_taken_for_every_part(tmp_path):
    (tmp_path / "shipments.csv").write_text("Item,Shipped,Qty\nA,2026-01-01,10\nB,2026-01-01,900\n")
    (tmp_path / "claims.csv").write_text("Part,Shipped,Failed\nA,2026-01-01,2026-02-01\nB,2026-01-01,2026-03-01\n")
    with pytest.raises(reportgen.InputError, match="their column 'Item' names the parts"):
        prepare(load_job(write_job(tmp_path, for_each="Part"), Files()), Files())


@needs_shared
def test_groups_are_compared_by_rate():
    results = reportgen.analyse(SHARED / "faults/supplier-headline/job.yaml").to_dict()
    # BadCo has 46 claims in 1,320 units, and GoodCo has 258 in 19,800, at the same ages.
    assert results["decision"] == "At the same ages, BadCo has 2.7 times the claim rate of GoodCo."
    found = results["datasets"][0]
    assert found["reserve"]["cost"]["value"] == approx(
        sum(group["reserve"]["cost"]["value"] for group in found["groups"])
    )
