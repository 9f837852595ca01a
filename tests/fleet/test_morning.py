"""What the digest asks attention for, night by night."""

import numpy as np
import pytest
from scipy import stats

from reportgen.batch.attention import discoveries
from reportgen.batch.changes import changes_between
from scripts.simulated_fleet import Fleet, Part, write_csv
from tests.batch.test_faults import start_with
from tests.fleet.tables import AS_OF, TWO_PARTS, night, stored, write_job
from tests.forked import run_forked
from tests.helpers import ROOT, pdf_text, results_of, run

pytestmark = pytest.mark.slow

FLEET = Fleet([Part("Sound", monthly=300), Part("Bad", monthly=100, bad_month="2025-01", how_bad=15)])


def asking(jobs):
    return {name: [change["kind"] for change in job["changes"]] for name, job in jobs.items() if job["attention"]}


@pytest.fixture
def replay(here):
    def replay(as_of, spoil=lambda tables: tables, **keys):
        write_csv(here, spoil(FLEET.tables(as_of)))
        write_job(here, dataset={"as_of": as_of}, for_each="Part", forecast={"horizons": [3, 12]}, **keys)
        return night()[1]

    return replay


def test_an_alarm_asks_for_attention_until_it_is_acknowledged(replay):
    assert asking(replay("2026-05-31")) == {"fleet-Bad": ["cohort"]}
    assert "January 2025" in pdf_text("build/digest.pdf")
    (fleet,) = stored("digest")["fleets"]
    each = [stored(name)["datasets"][0]["forecast"][1]["failures"]["value"] for name in ("fleet-Sound", "fleet-Bad")]
    assert [part["name"] for part in fleet["parts"]] == ["fleet-Sound", "fleet-Bad"]
    assert fleet["forecast"][1]["failures"] == pytest.approx(sum(each))

    jobs = replay("2026-06-15")
    assert (list(asking(jobs)), jobs["fleet-Sound"]["changes"][-1]["kind"]) == (["fleet-Bad"], "failures")
    assert asking(replay("2026-06-16", acknowledged={"Bad": {"2025-01": "Recalled"}})) == {}
    cohorts = stored("fleet-Bad")["datasets"][0]["cohorts"]
    assert [(own["period"], own["acknowledged"]) for own in cohorts if own["alarm"]] == [("2025-01", "Recalled")]


def test_a_surge_lost_rows_a_silence_and_a_part_that_has_left(replay):
    def only_sound(tables, claims=lambda rows: rows):
        tables = {name: [row for row in rows if row[0] != "Bad"] for name, rows in tables.items()}
        return tables | {"claims": [tables["claims"][0], *claims(tables["claims"][1:])]}

    replay("2026-03-01")
    lots = [str(day) for day in FLEET.lots["Sound"][0][70:100]]
    surge = [["Sound", day, "2026-02-25", "2026-03-02", "Seal"] for day in lots]
    jobs = replay("2026-03-02", lambda tables: only_sound(tables, lambda rows: rows + surge))
    assert "forecast" in asking(jobs)["fleet-Sound"]
    assert (stored("digest")["missing"], stored("fleet-Bad")["title"].endswith("Bad")) == (["fleet-Bad"], True)
    assert asking(replay("2026-03-03", only_sound))["fleet-Sound"][0] == "data-shrank"
    jobs = replay(
        "2026-06-30", lambda tables: only_sound(tables, lambda rows: [r for r in rows if r[3] < "2026-03-04"])
    )
    assert "stopped arriving" in next(iter(jobs.values()))["reasons"][0]


def test_a_fleets_total_says_which_parts_it_lacks_and_which_are_from_an_earlier_night(here):
    def with_unreadable(*parts):
        tables = TWO_PARTS.tables(AS_OF)
        tables["shipments"] += [[part, "2026-06-01", "some"] for part in parts]
        write_csv(here, tables)
        night()
        (fleet,) = stored("digest")["fleets"]
        return fleet["left_out"], pdf_text("build/digest.pdf").partition("fleet: all parts ")[2]

    write_job(here, for_each="Part")
    left_out, text = with_unreadable("A", "B")
    assert left_out == ["fleet-A", "fleet-B"]
    assert text.startswith("No part has results, so there is no total.")
    assert "Units" not in text

    left_out, text = with_unreadable("A")
    units = sum(row[2] for row in TWO_PARTS.tables(AS_OF)["shipments"] if row[0] == "B")
    assert left_out == ["fleet-A"]
    assert text.startswith(f"These totals cover 1 of 2 parts, with 0 failures in {units} units.")
    assert "The totals leave out the 1 part with no results: A." in text
    assert "STALE" not in text

    (here / "build/fleet-B.json").unlink()
    assert "STALE All of these results are from an earlier run." in with_unreadable("A", "B")[1]
    left_out, text = with_unreadable("B")
    assert (left_out, text.startswith("These totals cover 2 parts, with"), "no results" in text) == ([], True, False)
    assert "STALE Some of these results" in text


def test_the_correction_over_the_fleet_is_benjamini_and_hochbergs():
    p_values = np.append(np.random.default_rng(1).random(195), [1e-5, 4e-4, 1e-3, 0.004, 0.02])
    accepted = p_values <= discoveries(dict(enumerate(p_values)))
    assert accepted.tolist() == (stats.false_discovery_control(p_values) <= 0.1).tolist()
    assert 0 < accepted.sum() < (p_values < 0.05).sum()


def test_a_verdict_that_turns_when_groups_split_is_a_change(write):
    def results(weak_scale):
        lives = -np.log1p(-(np.arange(30) + 0.5) / 30)
        rows = [f"{scale * life**0.4:.2f},{name}" for name, scale in (("N", 100), ("S", weak_scale)) for life in lives]
        write("lives.csv", "\n".join(["time,group", *rows]))
        return results_of(
            write("job.yaml", "requirements: [{reliability: 0.7, at: 40}]\ndatasets: [{file: lives.csv}]")
        )

    before, after = results(101), results(35)
    assert (before["verdict"], after["verdict"]) == ("met", "not-met")
    (urgent,) = (change for change in changes_between(before, after) if change.is_urgent)
    assert (urgent.kind, "not met (was met)" in urgent.text) == ("requirement", True)


def test_a_run_with_no_jobs_does_not_leave_yesterdays_digest(here, write):
    job = write("jobs/a.yaml", "datasets: [{suspensions: [1]}]")
    run_forked("build", "jobs", "--digest", "--format", "json")
    job.unlink()
    assert run_forked("build", "jobs", "--digest", "--format", "json").returncode == 1
    digest = stored("digest")
    assert (digest["jobs"], digest["missing"], len(digest["problems"])) == ([], ["a"], 1)


def test_a_missing_job_is_not_taken_for_a_part_of_a_failed_job_with_a_similar_name(here, write):
    write("jobs/pump.yaml", "datasets: [{suspensions: [1]}]")
    old = write("jobs/pump-old.yaml", "datasets: [{suspensions: [2]}]")
    run_forked("build", "jobs", "--digest", "--format", "json")
    old.unlink()
    write("jobs/pump.yaml", "datasets: [{file: gone.csv}]")
    run_forked("build", "jobs", "--digest", "--format", "json")
    digest = stored("digest")
    assert [(job["name"], job["status"]) for job in digest["jobs"]] == [("pump", "failed")]
    assert (digest["missing"], digest["fleets"]) == (["pump-old"], [])


def test_the_digest_does_not_depend_on_which_part_finishes_first(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1790000000")
    backwards = "run.build_locally = lambda tasks, *rest, build=run.build_locally: build(tasks[::-1], *rest)"
    arguments = "build", ROOT / "configs/nightly-fleet.yaml", "--format", "json", "--digest", "--jobs", 1, "--out"
    with start_with(backwards, *arguments, tmp_path / "a") as build:
        run(*arguments, tmp_path / "b")
        build.communicate()
    assert (tmp_path / "a/digest.json").read_text() == (tmp_path / "b/digest.json").read_text()
