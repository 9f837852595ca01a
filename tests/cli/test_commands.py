import subprocess
import sys

import pytest
from pytest import approx

from tests.forked import run_forked
from tests.helpers import ROOT, run, strict_json

START = ROOT / "configs/data/start-sheet.csv"


def test_fit_prints_the_results_document():
    found = strict_json(run("fit", START, "--mission", 3, "--json", "--set", "method=rry").stdout)
    assert found["format"] == 1
    assert found["datasets"][0]["fit"]["shape"]["value"] == approx(1.35424, abs=5e-6)


def test_the_terminal_gets_users_text_as_typed_and_no_escape_codes():
    shown = run_forked("fit", START, "--set", "unit=x[/red]\x1b[2J").stdout
    assert "x[/red]\\x1b[2J" in shown
    assert "\x1b" not in shown


def test_a_bad_job_is_status_1_and_stops_no_other(write, tmp_path):
    bad, good = (
        write("bad.yaml", "datasets:\n  - file: gone.csv\n"),
        write("good.yaml", "datasets: [{failures: [1, 2]}]"),
    )
    done = run("build", bad, good, "--format", "json", cwd=tmp_path)
    assert done.returncode == 1
    assert "bad.yaml:2: there is no file" in done.stderr
    assert [path.name for path in (tmp_path / "build").glob("[!.]*.json")] == ["good.json"]


def test_the_headline_is_printed_only_for_one_named_job(write, tmp_path):
    write("job.yaml", "requirements: [{name: Clause 1, reliability: 0.9, at: 1}]\ndatasets: [{failures: [1, 2]}]")

    def build(*arguments):
        return run_forked("build", "--format", "json", *arguments, cwd=tmp_path)

    first = build("job.yaml")
    headline = strict_json((tmp_path / "build/job.json").read_text("utf-8"))["decision"].replace("\u00a0", " ")
    assert (first.stdout, f"job.yaml: {headline}\n" in first.stderr) == ("build/job.json\n", True)
    assert headline in build("job.yaml", "--gate").stderr
    for quiet in ["job.yaml"], ["job.yaml", "--force", "--depfile"], [".", "--force"]:
        assert headline not in build(*quiet).stderr


def test_wrong_usage_is_status_2():
    for arguments in ["build"], ["build", "a.yaml", "--format", "docx"], ["fit", START, "--mission", "-1"]:
        assert run(*arguments).returncode == 2


def modules_loaded_by(*arguments, cwd=None):
    code = (
        "import sys, atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr)); import reportgen.__main__"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True, check=True, cwd=cwd
    )
    return set(done.stderr.split())


def test_heavy_libraries_load_only_when_needed():
    assert not modules_loaded_by("--help") & {"numpy", "pydantic", "matplotlib", "weasyprint"}
    assert not modules_loaded_by("fit", START) & {"matplotlib", "weasyprint", "scipy.stats"}


@pytest.mark.slow
def test_a_single_job_leaves_the_drawing_libraries_to_its_second_process(write, tmp_path):
    job = write("job.yaml", "datasets: [{failures: [30, 52, 71, 95, 120]}]")
    assert not modules_loaded_by("build", job, "--jobs", 2, cwd=tmp_path) & {"matplotlib", "weasyprint"}
    assert (tmp_path / "build/job.pdf").exists()
