import contextlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys

import pytest

from reportgen import InputError
from reportgen.inputs.files import Files
from reportgen.job.load import load_job
from tests.cli.test_commands import modules_loaded_by
from tests.forked import run_forked
from tests.helpers import ROOT, pdf_text, run


def built(*options, formats="json,html"):
    done = run_forked("build", "jobs", "--format", formats, *options)
    assert done.returncode == 0, done.stderr
    return "".join(sorted({line.removeprefix("build/")[0] for line in done.stdout.split()}))


def history():
    with contextlib.closing(sqlite3.connect("build/history.sqlite")) as database:
        return "".join(job for (job,) in database.execute("SELECT job FROM results ORDER BY job"))


@pytest.mark.slow
def test_only_what_changed_is_built(fleet, write):
    assert built() == "abc"
    os.utime("jobs/a.csv", (2e9, 2e9))
    assert not modules_loaded_by("build", "jobs", "--format", "json,html") & {
        "numpy",
        "reportgen.job.model",
        "jinja2",
        "pebble",
    }
    before = os.stat("jobs/b.csv")  # noqa: PTH116
    write("jobs/b.csv", "time,status\n98,S\n300,S\n")
    os.utime("jobs/b.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    write("build/c.html", "damaged")
    assert built() == "bc"
    (fleet / "build/a.json").unlink()
    assert built() == "a"
    write("jobs/common/look/sections/summary.html.j2", "A new override")
    assert built() == "abc"
    assert built("--force", formats="json") == "abc"
    assert history() == "abbc"


def test_the_date_matters_only_with_as_of_today(fleet, write, monkeypatch):
    write("jobs/d.csv", "installed,failed\n2026-01-01,\n")
    write("jobs/d.yaml", "datasets: [{file: d.csv, as_of: today}]")
    assert (built(formats="json"), built(formats="json")) == ("abcd", "")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1790000000")
    assert built(formats="json") == "d"


def test_another_program_rebuilds(fleet):
    built(formats="json")
    record = fleet / "build/.reportgen/a.built"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"program": "0.0.1"}))
    assert built(formats="json") == "a"


def test_two_jobs_with_one_output_are_refused_before_anything_is_built(fleet, write):
    write("jobs/more/A.yml", "datasets: [{failures: 1}]")
    done = run_forked("build", "jobs")
    assert (done.returncode, "jobs/more/A.yml" in done.stderr, (fleet / "build").exists()) == (1, True, False)


@pytest.mark.slow
def test_the_same_bytes_whatever_the_workers_the_order_or_the_folder(fleet, write):
    write("jobs/c.yaml", "template: dossier\ndatasets: [{failures: [1.5, 2.7, 8.1]}]")
    run("build", "jobs", "--jobs", 2)
    shutil.copytree("jobs", "far/away")
    run("build", "c.yaml", "b.yaml", "a.yaml", "--jobs", 1, "--out", fleet / "other", cwd="far/away")
    for name in "a.pdf", "b.pdf", "c.pdf", "c.json":
        assert (fleet / "build" / name).read_bytes() == (fleet / "other" / name).read_bytes()


def test_extends_merges_and_names_the_file_at_fault(write):
    write("base/_a.yaml", "product: {name: Pump, part: 1}\nb_lives: [1, 2]\ntemplate: look\nmethod: rry")
    write("_b.yaml", "extends: base/_a.yaml\nproduct: {part: 2}")
    path = write("job.yaml", "extends: _b.yaml\nb_lives: [5]\nmethod:\ndatasets: [{failures: 1}]")
    job = load_job(path, Files())
    assert (job.product.name, job.product.part, job.b_lives, job.method, job.template) == (
        "Pump",
        "2",
        [5],
        "mle",
        "base/look",
    )
    for text, words in (
        ("\npapr: a4", r"_a\.yaml:2: the key 'papr' is unknown"),
        ("extends: ../job.yaml", "makes a loop"),
        ("extends: gone", "no file"),
    ):
        write("base/_a.yaml", text)
        with pytest.raises(InputError, match=words):
            load_job(path, Files())


@pytest.mark.parametrize("damage", ["later", "garbage"])
def test_a_history_that_cannot_be_used_is_left_as_it_is(fleet, write, damage):
    built(formats="json")
    with contextlib.closing(sqlite3.connect("build/history.sqlite")) as database:
        database.execute("PRAGMA user_version = 2")
    if damage == "garbage":
        write("build/history.sqlite", "not a database" * 99)
    before = (fleet / "build/history.sqlite").read_bytes()
    done = run_forked("build", "jobs", "--format", "json", "--force")
    assert (done.returncode, "history.sqlite" in done.stderr) == (1, True)
    assert (fleet / "build/history.sqlite").read_bytes() == before


@pytest.mark.slow
def test_the_digest_puts_what_broke_and_what_changed_first(fleet, write):
    def digest():
        run_forked("build", "jobs", "--digest")
        return json.loads((fleet / "build/digest.json").read_text())["jobs"]

    write("jobs/b <i>'%.yaml", "title: <script>\ndatasets: [{suspensions: 1}]")
    assert {job["status"] for job in digest()} == {"new"}
    good = (fleet / "build/c.pdf").read_bytes()
    write("jobs/b.csv", "time,status\n50,F\n200,S\n")
    run_forked("build", "jobs")  # A build with no digest must not hide its changes from the next one.
    write("jobs/c.csv", "time\noops\n")
    jobs = digest()
    assert [(job["name"][:2], job["status"]) for job in jobs] == [
        ("c", "failed"),
        ("b", "changed"),
        ("a", "unchanged"),
        ("b ", "unchanged"),
    ]
    assert [change["kind"] for change in jobs[1]["changes"]] == ["verdict", "failures"]
    assert jobs[0]["stale"]
    assert (fleet / "build/c.pdf").read_bytes() == good
    assert "STALE" in pdf_text(fleet / "build/digest.pdf")
    page = (fleet / "build/index.html").read_text()
    assert 'href="./b%20%3Ci%3E%27%25.pdf"' in page
    assert "<script>" not in page


def test_changes_in_requirements_and_in_b10():
    from reportgen.batch.changes import changes_between

    def results(b10, verdict, *codes):
        found = {
            "name": "A",
            "unit": "hours",
            "group_comparison": None,
            "outcome": "fit",
            "assessment": {"verdict": "consistent"},
            "units": 9,
            "failures": 9,
            "warnings": [{"code": code} for code in codes],
        }
        requirement = {"requirement": "B10 of at least 90", "confidence": 0.9, "verdict": verdict}
        return {
            "verdict": verdict,
            "datasets": [
                found | {"b10": {"value": b10, "lower": 0.8 * b10, "upper": 1.2 * b10}, "requirements": [requirement]}
            ],
        }

    assert changes_between(results(100, "met"), results(85, "met")) == []
    assert [change.kind for change in changes_between(results(100, "met"), results(79, "not-shown"))] == [
        "requirement",
        "b10",
    ]
    (change,) = changes_between(results(100, "met", "poor-fit"), results(79, "met", "poor-fit"))
    assert change.text.startswith("The B10 life of the rejected model fell to 79")

    def with_a_better_model(own_b10, better_b10):
        (better,) = results(better_b10, "met")["datasets"]
        rejected = results(own_b10, "met", "poor-fit")
        rejected["datasets"][0]["better_model"] = better
        return rejected

    assert changes_between(with_a_better_model(100, 50), with_a_better_model(60, 50)) == []
    (change,) = changes_between(with_a_better_model(100, 50), with_a_better_model(100, 30))
    assert (change.text.startswith("The B10 life fell to 30"), change.is_urgent) == (True, True)


@pytest.mark.slow
def test_the_makefile_in_the_docs_rebuilds_exactly_what_is_stale(fleet, write):
    text = (ROOT / "docs/make.md").read_text("utf-8").split("```make\n")[1].split("```")[0]
    write("Makefile", text.encode())
    odd = "jobs/odd $x #1 50% a=b c:d [e].csv"
    write(odd, "time\n1\n")
    write("jobs/b.yaml", json.dumps({"datasets": [{"file": odd[5:]}]}))
    write("jobs/with space.yaml", "datasets: [{file: a.csv}]")
    environment = os.environ | {"PATH": f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}", "MAKEFLAGS": ""}  # noqa: PTH120

    def made():
        done = subprocess.run(
            ["make", "-j2", "all", "build/with space.pdf"], env=environment, capture_output=True, text=True
        )
        return done.returncode, "".join(
            sorted(line.split("jobs/")[1][0] for line in done.stdout.splitlines() if line.startswith("reportgen"))
        )

    assert (made(), made()) == ((0, "abcw"), (0, ""))
    write(odd, "time\n2\n")
    assert made() == (0, "b")
    (fleet / "jobs/a.csv").touch()
    assert (made(), made()) == ((0, "aw"), (0, ""))
    write("jobs/common/look/base.html.j2", "<html><head></head><body>new</body></html>")
    assert made() == (0, "ac")
    (fleet / odd).unlink()
    assert made() == (2, "b")
    assert (fleet / "build/b.pdf").exists()


@pytest.mark.parametrize("source", ["docs", "project"])
def test_a_report_without_its_rules_is_stale(write, tmp_path, source):
    in_docs = (ROOT / "docs/make.md").read_text("utf-8").split("```make\n")[1].split("```")[0]
    write("Makefile", in_docs.encode() if source == "docs" else (ROOT / "Makefile").read_bytes())
    for name in "pyproject.toml", "venv/.run", "jobs/a b.yaml", "configs/a b.yaml", "build/a b.pdf":
        os.utime(write(name, ""), (1e9, 1e9))

    def stale():
        command = ["make", "--question", "VENV=venv", "build/a b.pdf"]
        return subprocess.run(command, cwd=tmp_path, env=os.environ | {"MAKEFLAGS": ""}).returncode

    assert stale() == 1
    write("build/a b.d", "")
    assert stale() == 0


def test_a_build_renews_the_rules_for_make_or_removes_them(fleet, write):
    rules = fleet / "build/a.d"
    run_forked("build", "jobs/a.yaml", "--format", "json", "--depfile")
    write("jobs/a.yaml", "datasets: [{file: c.csv}]")
    assert built(formats="json") == "abc"
    assert ("jobs/c.csv" in rules.read_text(), list(fleet.glob("build/*.d"))) == (True, [rules])
    run_forked("build", "a.yaml", "--format", "json", "--force", "--out", "../build", cwd="jobs")
    assert not rules.exists()


@pytest.mark.slow
def test_doubts_about_the_reading_reach_the_terminal_and_the_digest(fleet, write):
    write("jobs/a.csv", "time\n3\n\n5\n9\n")
    assert "jobs/a.yaml: warning: Line 3 is empty" in run_forked("build", "jobs", "--format", "json").stderr
    run_forked("build", "jobs", "--format", "json", "--digest")
    text = pdf_text(fleet / "build/digest.pdf")
    assert "1 job has warnings" in text
    assert "Line 3 is empty" in text
    assert "Requirements" in text  # In one piece.


@pytest.mark.slow
def test_a_clash_of_names_fails_the_check_and_the_digest(fleet, write):
    run_forked("build", "jobs", "--format", "json", "--digest")
    write("jobs/more/A.yml", "datasets: [{failures: 1}]")
    for done in run_forked("check", "jobs"), run_forked("build", "jobs", "--format", "json", "--digest"):
        assert (done.returncode, "jobs/more/A.yml would write the same" in done.stderr) == (1, True)
    assert json.loads((fleet / "build/digest.json").read_text())["counts"]["failed"] == 4
    assert "would write the same" in pdf_text(fleet / "build/digest.pdf")


def test_the_digest_never_overwrites_a_job(fleet, write):
    job = write("build/digest.json", '{"datasets": [{"failures": 1}]}')
    assert (run_forked("build", job, "--digest").returncode, "datasets" in json.loads(job.read_text())) == (1, True)
