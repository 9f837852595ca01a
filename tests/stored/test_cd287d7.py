"""Jobs, programs, templates and stored files of release cd287d7 keep working."""

import json
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pypdf
import pytest
import typer
import yaml
from pytest import approx

import reportgen
from reportgen.batch.history import result_hash
from reportgen.cli import app
from tests.forked import run_forked
from tests.helpers import ROOT, page_of, pdf_text, run, strict_json, weibull_sample

JOBS, BUILT = (Path(__file__).parent / "cd287d7" / name for name in ("jobs", "built"))
NAMES = json.loads((BUILT / "names.json").read_text())
DOSSIERS = sorted(path.stem for path in BUILT.glob("*.pdf"))
SECTIONS = {
    "datasets": "Dataset",
    "columns": "Columns",
    "forecast": "ForecastRequest",
    "weibull": "GivenWeibull",
    "product": "Product",
    "replacement": "ReplacementCosts",
    "requirements": "Requirement",
    "rounding": "RoundingRule",
}


def stored(name):
    if name in DOSSIERS:
        return json.loads(pypdf.PdfReader(BUILT / f"{name}.pdf").attachments["results.json"][0])
    return json.loads((BUILT / f"{name}.json").read_text("utf-8"))


def keys_in(value, above=""):
    """The way to every key in a document, with lists passed over."""
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item, above)}
    if not isinstance(value, dict):
        return set()
    return {key for name, item in value.items() for key in {f"{above}.{name}", *keys_in(item, f"{above}.{name}")}}


def check_kept(then, now):
    """Every key is still there, with what no corrected method may move: the counts, and the Weibull's estimates."""
    assert keys_in(then) - keys_in(now) == set()
    for old, new in zip(then["datasets"], now["datasets"], strict=True):
        for key in "name", "unit", "units", "failures", "oldest", "outcome":
            assert new[key] == old[key]
        for key in ("shape", "scale") if old["fit"] else ():
            assert new["fit"][key]["value"] == approx(old["fit"][key]["value"])


def test_the_corpus_uses_every_job_key():
    used = set()
    for path in JOBS.glob("*.yaml"):
        for key in keys_in(yaml.safe_load(path.read_text("utf-8"))):
            *_, above, name = key.split(".")
            used.add((SECTIONS.get(above, "Job"), name))
    shared = set(NAMES["job_keys"]["Job"]) & set(NAMES["job_keys"]["Dataset"]) - {"notes"}
    used |= {(section, name) for _, name in used if name in shared for section in ("Job", "Dataset")}
    assert {(section, name) for section, names in NAMES["job_keys"].items() for name in names} - used == set()


def test_every_flag_python_name_and_template_file_is_still_there():
    commands = typer.main.get_command(app).commands
    for command, flags in NAMES["flags"].items():
        assert set(flags) <= {flag for parameter in commands[command].params for flag in parameter.opts}
    assert all(getattr(reportgen, name) for name in NAMES["python"])
    assert [name for name in NAMES["templates"] if not (ROOT / "templates" / name).is_file()] == []


@pytest.mark.slow
def test_the_next_night_builds_every_job_and_carries_on_the_history(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1770086400")
    shutil.copy(BUILT / "history.sqlite", tmp_path)
    flags = "--format", "json", "--jobs", 2, "--timeout", 300, "--force", "--depfile", "--digest", "--gate"
    assert run("build", JOBS, "--out", tmp_path, *flags).returncode == 3
    for name in *DOSSIERS, "sheet":
        check_kept(stored(name), strict_json((tmp_path / f"{name}.json").read_text("utf-8")))
    assert "stopped.csv" in (tmp_path / "stopped.d").read_text()

    then, now = stored("digest"), strict_json((tmp_path / "digest.json").read_text("utf-8"))
    assert keys_in(then) <= keys_in(now)
    assert (now["counts"]["unchanged"], now["missing"]) == (len(then["jobs"]), [])
    histories = []
    for folder in BUILT, tmp_path:
        with closing(sqlite3.connect(f"{(folder / 'history.sqlite').as_uri()}?mode=ro", uri=True)) as database:
            histories.append(database.execute("SELECT job, date, sha256, document FROM results ORDER BY id").fetchall())
    assert histories[1][: len(then["jobs"])] == histories[0]


def test_naming_the_revision_of_the_methods_adds_no_entry_to_a_history():
    with closing(sqlite3.connect(f"{(BUILT / 'history.sqlite').as_uri()}?mode=ro", uri=True)) as database:
        digest, document = database.execute("SELECT sha256, document FROM results").fetchone()
    assert result_hash(json.dumps(json.loads(document) | {"methods": 1}).encode()) == digest


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("calc", "calc --shape 2 --scale 800 --at 500 --quantile 0.1 --moment 2"),
        ("plan-units", "plan --reliability 0.9 --confidence 0.8 --at 1000 --shape 2 --failures 1 --test-time 2000"),
        ("plan-time", "plan --reliability 90% --at 1000 --shape 2 --units 5"),
    ],
)
def test_the_calculators_give_what_they_gave(name, command):
    now = strict_json(run_forked(*command.split(), "--json").stdout)
    for key, value in stored(name).items():
        assert now[key] == ([approx(row) for row in value] if isinstance(value, list) else approx(value))


def test_fit_init_and_check(tmp_path):
    arguments = "data/stopped.csv", "--mission", 300, "--warranty", 500, "--set", "method=rry", "--json"
    check_kept(stored("fit"), strict_json(run_forked("fit", *arguments, cwd=JOBS).stdout))
    job = tmp_path / "job.yaml"
    assert run_forked("init", JOBS / "data/stopped.csv", "--out", job, "--set", "method=rry").returncode == 0
    assert run_forked("check", job, JOBS).returncode == 0


def test_a_python_program(tmp_path):
    (dataset,) = stored("stopped")["datasets"]
    data = reportgen.read_data(path=JOBS / "data/stopped.csv", unit="hours")
    assert (data.units, data.failures, data.suspensions) == (24, dataset["failures"], dataset["suspensions"])
    fit = reportgen.fit(data=data, method="mle", confidence=0.9, bounds="likelihood")
    assert (fit.method, fit.bounds) == ("mle", "likelihood")
    assert (fit.loglik, fit.aic) == approx((dataset["fit"]["loglik"], dataset["fit"]["aic"]))
    for now, then in (
        (fit.shape, dataset["fit"]["shape"]),
        (fit.scale, dataset["fit"]["scale"]),
        (fit.reliability(time=300), dataset["missions"][0]["reliability"]),
        (fit.b_life(percent=10), dataset["b10"]),
    ):
        assert {key: getattr(now, key) for key in then} == approx(then)

    assessment = reportgen.assess(data=data)
    assert (assessment.verdict, 0.05 < assessment.p_value <= 1) == ("consistent", True)
    assert [part.number for part in assessment.properties] == [1, 2, 3, 4, 5, 6, 7]
    assert assessment.tests[0].statistic == approx(dataset["assessment"]["tests"][0]["statistic"])
    too_few = reportgen.assess(reportgen.LifeData(failures=[3, 8], suspensions=[9]))
    assert too_few.reason == too_few.properties[0].reason == "a goodness-of-fit test needs at least 5 failures"

    with pytest.raises(reportgen.FitError, match="no unit failed in service"):
        reportgen.fit(reportgen.LifeData(suspensions=[9]))
    with pytest.raises(reportgen.InputError) as refusal:
        reportgen.build(tmp_path / "absent.yaml")
    (problem,) = refusal.value.problems
    assert (Path(problem.file).name, problem.line, bool(problem.cause and problem.fix)) == ("absent.yaml", None, True)


@pytest.mark.slow
def test_own_templates(tmp_path):
    pdf, page = reportgen.build(job=JOBS / "sheet.yaml", out=tmp_path, formats=("pdf", "html"))
    text, shape = pdf_text(pdf), stored("sheet")["datasets"][1]["fit"]["shape"]["value"]
    assert "Own masthead for Bracket, on letter paper, by rrx." in text
    assert f"Own estimates for Workbook: 9 of 12 failed, shape {round(shape, 2)} by rrx" in text
    assert "#7a1f1f" in page.read_text("utf-8")
    (dossier,) = reportgen.build(JOBS / "stopped.yaml", tmp_path, ["html"])
    assert "Signed for Test works" in dossier.read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "copied",
    [
        ["."],
        ["sections"],
        ["sheet.html.j2", "dossier.html.j2", "outline.html.j2", "part.html.j2", "base.html.j2"],
        ["macros.html.j2", "judgements.html.j2", "side-by-side.html.j2", "sections/cover.html.j2"],
    ],
    ids=["all", "sections", "frames", "macros"],
)
def test_a_folder_of_copies_of_that_releases_templates(tmp_path, copied):
    command = ["git", "-C", ROOT, "archive", "cd287d7", *(f"templates/{name}" for name in copied)]
    if not shutil.which("git") or (archive := subprocess.run(command, capture_output=True)).returncode:
        pytest.skip("the release's templates come from git's history, which is not here")
    subprocess.run(["tar", "-x", "-C", tmp_path], input=archive.stdout, check=True)
    failures = weibull_sample(1, 12).start.tolist()
    job = {"template_folder": "templates", "mission_times": [20], "requirements": [{"b_life": 10, "at_least": 1}]}
    datasets = [{"failures": failures}, {"suspensions": [30] * 40}]
    for template, count in ("sheet", 1), ("dossier", 2):
        (tmp_path / "job.yaml").write_text(json.dumps(job | {"template": template, "datasets": datasets[:count]}))
        text = page_of(tmp_path / "job.yaml")
        assert "The requirement is met" in text
        assert f"{reportgen.fit(reportgen.LifeData(failures)).reliability(20).value:.4f}" in text
