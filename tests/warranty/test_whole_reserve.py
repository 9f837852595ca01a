"""The reserve of a fleet whose units are not all alike."""

import numpy as np
import pytest
from pytest import approx

import reportgen
from reportgen.batch.outlook import outlook
from tests.helpers import codes
from tests.warranty.vehicles import holds

AS_OF, WARRANTY, UNITS = np.datetime64("2025-12-31"), 730, 2000


def with_a_bad_month(month, shape, hazard, price=1000.0, **keys):
    """A job on 24 months whose usual claims cost 100, with the true costs of the claims to come."""
    random = np.random.default_rng(1)
    shipped = np.arange("2024-01", "2026-01", dtype="datetime64[M]").astype("datetime64[D]")
    date = np.repeat(shipped, UNITS)
    usual = random.exponential(WARRANTY / 0.02, date.size)
    defect = WARRANTY * (random.exponential(size=date.size) / hazard) ** (1 / shape)
    is_defect = (date == shipped[month]) & (defect < usual)
    age = np.where(is_defect, defect, usual).astype(int)
    cost = np.where(is_defect | (date == shipped[month]) & np.isnan(price), price, 100.0)
    is_past = (age <= WARRANTY) & (date + age <= AS_OF)
    claims = {
        "installed": date[is_past].astype(str).tolist(),
        "failed": (date + age)[is_past].astype(str).tolist(),
        "mode": np.where(is_defect, "Seal", "Trim")[is_past].tolist(),
        "cost": ["" if np.isnan(each) else str(each) for each in cost[is_past]],
    }
    dataset = {
        "as_of": str(AS_OF),
        "shipments": {"data": {"shipped": shipped.astype(str).tolist(), "quantity": [UNITS] * shipped.size}},
        "claims": {"data": claims, "columns": {"cost": "cost", "mode": "mode"}},
    }
    job = {"unit": "days", "warranty": WARRANTY, "datasets": [dataset | keys]}
    return job, cost[(age <= WARRANTY) & ~is_past]


def page_one(results):
    return " ".join(finding.text for finding in results._analysed.report.summary.basis)


@pytest.mark.slow
@pytest.mark.parametrize("bad_month", [(20, 1, 0.3), (1, 4, 0.15), (20, 1, 0.3, 10.0)])
def test_a_bad_month_is_priced_by_its_own_claims(bad_month):
    job, truth = with_a_bad_month(*bad_month)
    results = reportgen.analyse(job)
    reserve = results.to_dict()["datasets"][0]["reserve"]
    assert reserve["cost"]["value"] / reserve["failures"]["value"] == approx(truth.mean(), rel=0.1)
    assert holds(reserve["cost"], truth.sum()) >= holds(reserve["failures"], truth.size)
    assert "priced by their own claims" in page_one(results)
    assert "grows with age" not in page_one(results)


@pytest.mark.slow
def test_future_shipments_have_the_usual_price_and_leave_the_reserve_alone():
    job, _ = with_a_bad_month(20, 1, 0.3)
    none, many = (
        reportgen.analyse(job | {"forecast": {"horizons": [365], **new}}).to_dict()["datasets"][0]
        for new in ({}, {"new_units_per_period": 5000, "period": 30})
    )
    claims, cost = (
        many["forecast"][0][key]["value"] - none["forecast"][0][key]["value"] for key in ("failures", "cost")
    )
    assert (cost / claims, many["reserve"]) == (approx(100, rel=0.01), none["reserve"])


@pytest.mark.slow
def test_an_old_bad_month_does_not_set_the_price_under_an_assumed_shape():
    job, _ = with_a_bad_month(1, 4, 0.15, assumed_shape=1, accept_model="The physics requires it.")
    reserve = reportgen.analyse(job).to_dict()["datasets"][0]["reserve"]
    assert 100 < reserve["cost"]["value"] / reserve["failures"]["value"] < 200


def test_a_bad_month_with_no_known_cost_is_said_to_be_priced_like_the_others():
    results = reportgen.analyse(with_a_bad_month(20, 1, 0.3, np.nan)[0])
    reserve = results.to_dict()["datasets"][0]["reserve"]
    assert reserve["cost"]["value"] == approx(100 * reserve["failures"]["value"])
    assert "have no claim with a known cost" in page_one(results)


def with_an_unclaimed_group(of_the_others, of_the_new):
    """A job on three groups, of which New has had no claim. The arguments are the ranges of their ages in days."""
    random = np.random.default_rng(2)
    group = np.repeat(["A", "B", "New"], 1000)
    age = np.append(random.integers(*of_the_others, 2000), random.integers(*of_the_new, 1000))
    life = (np.repeat([2000, 5000, 1e9], 1000) * random.weibull(1.5, group.size)).astype(int) + 1
    serial, claimed = np.char.mod("S%d", np.arange(group.size)), life <= np.minimum(age, WARRANTY)
    shipments = {"serial": serial, "installed": (AS_OF - age).astype(str), "group": group}
    claims = {"serial": serial[claimed], "removed": (AS_OF - age + life)[claimed].astype(str)}
    claims["cost"] = random.integers(80, 200, claimed.sum())
    tables = {
        name: {"data": {key: cells.tolist() for key, cells in table.items()}, "columns": {key: key for key in table}}
        for name, table in (("shipments", shipments), ("claims", claims))
    }
    return {"unit": "days", "warranty": WARRANTY, "datasets": [tables | {"as_of": str(AS_OF)}]}


def test_a_reserve_names_the_group_that_it_leaves_out():
    results = reportgen.analyse(with_an_unclaimed_group((1, 900), (1, 40))).to_dict()
    (found,) = results["datasets"]
    assert "leaves out New, which has had no claims" in results["decision"]
    assert ("group-left-out" in codes(found), found["spend"]["per_unit"]) == (True, None)


def test_a_reserve_is_not_called_needless_while_an_unclaimed_group_is_under_warranty():
    decision = reportgen.analyse(with_an_unclaimed_group((800, 900), (1, 40))).decision
    assert decision.startswith("No reserve can be estimated, because further claims can come only from New")


def test_an_unclaimed_group_that_is_past_its_warranty_needs_no_reserve():
    (found,) = reportgen.analyse(with_an_unclaimed_group((1, 900), (800, 900))).to_dict()["datasets"]
    assert "group-left-out" not in codes(found)
    assert found["spend"]["per_unit"]["value"] == approx(
        (found["spend"]["to_date"] + found["reserve"]["cost"]["value"]) / 3000
    )


@pytest.mark.slow
def test_a_modelled_reserve_is_not_called_nonparametric():
    summary = reportgen.analyse(with_a_bad_month(20, 1, 0.3)[0])._analysed.report.summary
    assert "The results on reliability are Kaplan-Meier estimates" in summary.further
    assert (summary.figures.head[1], summary.figures.rows[-2][0]) == ("Estimate", "Reserve")


@pytest.mark.slow
def test_the_total_reserve_of_a_digest_names_a_part_that_lacks_a_group():
    documents = {
        name: reportgen.analyse(with_an_unclaimed_group(*ages)).to_dict()
        for name, ages in {"partial": ((1, 900), (1, 40)), "whole": ((1, 900), (800, 900))}.items()
    }
    assert [part["name"] for part in outlook(documents)["parts"] if part["lacks_a_group"]] == ["partial"]
