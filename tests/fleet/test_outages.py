"""Claims that are held up, and then arrive together, are no surge. A real surge among them still is."""

import pytest

from reportgen.batch.changes import changes_between
from scripts.simulated_fleet import Fleet, Part, write_csv
from tests.fleet.tables import night, stored, write_job

pytestmark = pytest.mark.slow

FLEET = Fleet([Part("Busy", monthly=2500), Part("Rare", monthly=250)], seed=2)
LAST_CLAIM = "2026-05-15"


@pytest.fixture
def replay(here):
    def replay(as_of, has_arrived=lambda day: True, extra=(), **keys):
        tables = FLEET.tables(as_of)
        header, *claims = tables["claims"]
        write_csv(here, tables | {"claims": [header, *(row for row in claims if has_arrived(row[3])), *extra]})
        write_job(here, dataset={"as_of": as_of}, for_each="Part", **keys)
        jobs = night()[1]
        return {name: job["reasons"] for name, job in jobs.items() if job["attention"]}, jobs

    return replay


@pytest.mark.parametrize("keys", [{"forecast": {"horizons": [3]}}, {"requirements": [{"reliability": 0.9, "at": 6}]}])
def test_the_backlog_after_an_outage_asks_for_no_attention(replay, keys):
    assert replay(LAST_CLAIM, **keys)[0] == {}
    assert list(replay("2026-06-29", lambda day: day <= LAST_CLAIM, **keys)[0]) == ["fleet"]
    asking, jobs = replay("2026-06-30", **keys)
    assert asking == {}
    assert "Claims are arriving again." in [change["text"] for change in jobs["fleet-Busy"]["changes"]]


def test_a_backlog_that_is_loaded_after_the_feed_has_resumed_is_no_surge(replay):
    keys = {"forecast": {"horizons": [3]}}
    replay("2026-06-24", lambda day: day <= LAST_CLAIM, **keys)
    replay("2026-06-29", lambda day: day <= LAST_CLAIM or day > "2026-06-24", **keys)
    assert replay("2026-06-30", **keys)[0] == {}


def test_rows_that_were_lost_for_a_night_are_no_surge_when_they_return(replay):
    replay("2026-06-28")
    assert "lost rows" in replay("2026-06-29", lambda day: not day.startswith("2025"))[0]["fleet-Busy"][0]
    assert replay("2026-06-30")[0] == {}


def test_a_real_surge_within_a_backlog_is_found(replay):
    keys = {"forecast": {"horizons": [3]}}
    replay("2026-06-29", lambda day: day <= LAST_CLAIM, **keys)
    surge = [["Rare", str(day), "2026-06-10", "2026-06-20", "Seal"] for day in FLEET.lots["Rare"][0][100:160]]
    asking, _ = replay("2026-06-30", extra=surge, **keys)
    assert (list(asking), "new claims, against" in asking["fleet-Rare"][0]) == (["fleet-Rare"], True)


def test_a_new_parts_forecast_falls_during_an_outage_and_its_backlog_is_still_no_surge(here):
    tables = Fleet([Part("New", shape=1.4, returned=0.04, monthly=9000, first="2025-12")]).tables("2026-06-30")
    header, *claims = tables["claims"]
    for as_of, last_claim in ("2026-06-29", "2026-05-01"), ("2026-06-30", "2026-06-30"):
        write_csv(here, tables | {"claims": [header, *(row for row in claims if row[3] <= last_claim)]})
        write_job(here, dataset={"as_of": as_of}, forecast={"horizons": [3]})
        job = night()[1]["fleet"]
    assert (job["status"], job["reasons"]) == ("changed", [])


def test_a_requirement_that_the_backlog_takes_below_its_target_asks_for_attention(replay):
    replay("2026-06-29", lambda day: day <= LAST_CLAIM, requirements=[{"reliability": 0.9, "at": 24}])
    before = stored("fleet-Busy")
    replay("2026-06-30", requirements=[{"reliability": 0.9, "at": 24}])
    after = stored("fleet-Busy")
    after["datasets"][0]["requirements"][0] |= {"verdict": "not-shown", "margin": -0.001}
    (urgent,) = (change for change in changes_between(before, after | {"verdict": "not-shown"}) if change.is_urgent)
    assert urgent.text.endswith("not demonstrated, now that the claims have arrived.")
