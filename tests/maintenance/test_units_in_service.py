"""Which units a forecast is for, the failures of their replacements, and the stock of spares."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.helpers import analysed, codes, page_of
from tests.readers.helpers import outcome

AHEAD = {"forecast": {"horizons": [10]}, "as_of": "2026-01-01"}
DATED = "Serial,Installed,Removed,Status|a,2025-01-01,2025-03-01,failed|b,2025-01-01,{}|c,2025-01-01,,{}"


def running(found):
    lives = found.loaded.lives
    return int(lives.count[lives.is_running].sum())


@pytest.mark.parametrize(
    ("text", "settings", "units", "doubts"),
    [
        (DATED.format("2025-04-01,Scrapped", "running"), {}, 1, ()),
        (DATED.format("2025-04-01,Mothballed", "running"), {"retired": ["mothballed"]}, 1, ()),
        (DATED.format("2025-04-01,suspended", "suspended"), {}, 2, ("maybe-retired",)),
        (DATED.format("2025-04-01,suspended", "suspended"), {"retired": ["suspended"]}, 1, ()),
        (DATED.format("2025-04-01,suspended", "suspended"), {"as_read": ["maybe-retired"]}, 2, ()),
        (DATED.format("2025-12-20,suspended", "suspended"), {}, 2, ()),
        (DATED.format("2025-04-01,running", "running"), {}, 2, ()),
        (DATED.format(",retired", "running"), {}, 1, ("missing-value",)),
        (DATED.format(",sold", "sold"), {"suspended": ["sold"]}, 2, ()),
        (DATED.format("2025-04-01,scrapped", "running"), {"failed": ["scrapped"]}, 1, ()),
        ("Hours,Status|5,F|6,Sold|7,S", {}, 1, ()),
        ("Hours,Status|5,F|6,Preventive|7,S", {"suspended": ["Preventive"]}, 2, ("maybe-retired",)),
        ("Hours,Status,Mode|5,F,Wear|6,F,Misuse|7,S,", {"suspended": ["Misuse"]}, 1, ()),
        ("Asset,Days,Status|a,5,F|a,9,running|b,4,F|b,6,retired", {"repeats": "renewal"}, 1, ()),
        ("Asset,Days,Status|a,5,F|a,5,running|b,4,F|b,6,running", {"repeats": "renewal"}, 2, ()),
        ("Asset,Days,Status|a,5,F|a,9,running|b,4,F|b,6,F", {"repeats": "renewal"}, 2, ("maybe-retired",)),
        (
            "Asset,Installed,Removed,Status|a,2025-01-01,2025-12-01,OK|a,2025-12-01,,OK|b,2025-01-01,2025-02-01,F"
            "|b,2025-02-01,,OK",
            {"repeats": "renewal"},
            2,
            (),
        ),
    ],
)
def test_the_units_in_service(text, settings, units, doubts):
    found = outcome(text, **AHEAD, **settings)
    assert (running(found), found.codes) == (units, doubts), found.text


def test_retirement_is_not_asked_about_where_no_answer_depends_on_it():
    assert outcome(DATED.format("2025-04-01,suspended", "suspended"), as_of="2026-01-01").codes == ()


def test_two_failures_on_one_day_are_one_renewal():
    text = "Asset,Installed,Failed|a,2025-01-01,2025-01-11|a,2025-01-01,2025-01-11|a,2025-01-01,"
    found = outcome(text, repeats="renewal", as_of="2025-01-31", columns={"serial": "Asset"})
    assert found.lives == "10F 20S"
    assert found.loaded.source.reading.not_counted == ["1 further failure of a unit on the same date"]


def test_records_began_truncates_and_reports_an_earlier_failure():
    text = "Installed,Failed|2025-01-01,2025-01-06|2025-01-01,2025-01-21|2025-01-01,|2025-01-21,"
    found = outcome(text, as_of="2025-01-31", records_began="2025-01-11")
    assert (found.lives, found.codes) == ("10S 20F@10 30S@10", ("rows-left-out",))
    assert "1 row with a failure before the records began, first on line 2" in found.text


def test_records_began_in_a_dated_repair_log():
    text = "Unit,Installed,Failed|a,2025-01-01,2025-01-06|a,2025-01-01,2025-01-21|b,2025-01-21,"
    found = outcome(text, repeats="repair", as_of="2025-01-31", records_began="2025-01-11")
    assert (found.lives, found.codes) == ("10-30:20 0-10:", ("rows-left-out",))


@pytest.mark.parametrize(
    ("text", "words"),
    [("Hours|5|6", "no column of installation dates"), ("Installed,Failed|2020-01-01,2020-02-01", "every row ends")],
)
def test_records_began_that_cannot_apply(text, words):
    assert words in outcome(text, records_began="2025-01-01").text


def given(folder, shape, lead_time, units, level=0.95):
    """The spares for so many new units of a known Weibull with a scale of 1."""
    forecast = {"horizons": [lead_time], "new_units_per_period": units, "period": 10 * lead_time}
    spares = {"lead_time": lead_time, "service_level": level}
    return analysed(folder, weibull={"shape": shape, "scale": 1}, forecast=forecast, spares=spares)["spares"]


@pytest.mark.parametrize(("lead_time", "units"), [(0.002, 10), (0.5, 10), (4, 3), (200, 2)])
def test_a_constant_rate_needs_poissons_stock(tmp_path, lead_time, units):
    found = given(tmp_path, 1, lead_time, units)
    assert found["expected"] == approx(lead_time * units, rel=5e-3)
    assert found["stock"] == approx(stats.poisson.ppf(0.95, lead_time * units), rel=5e-3)


@pytest.mark.parametrize(("shape", "lead_time"), [(0.6, 3), (2.5, 0.8), (2.5, 6), (8, 2)])
def test_the_demand_agrees_with_a_simulation(tmp_path, shape, lead_time):
    lives = np.random.default_rng(1).weibull(shape, (4000, 6, 40))
    demand = (np.cumsum(lives, axis=2) <= lead_time).sum(axis=(1, 2))
    found = given(tmp_path, shape, lead_time, 6)
    assert found["expected"] == approx(demand.mean(), rel=0.02)
    assert found["stock"] == approx(np.quantile(demand, 0.95), abs=1)


@pytest.mark.parametrize(("failures", "suspensions"), [([], [5, 6]), ([3, 5, 6, 9], [])])
def test_no_stock_is_given_without_an_estimate_or_a_unit(tmp_path, failures, suspensions):
    found = analysed(tmp_path, failures=failures, suspensions=suspensions, spares={"lead_time": 1})
    assert (found["spares"], "no-spares" in codes(found)) == (None, True)
    assert "No stock of spares" in page_of(tmp_path / "job.yaml")
