"""Workbooks, and the folders of tables and figures, are rebuilt and replaced as a PDF is."""

import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from reportgen import InputError
from reportgen.outputs import writing
from tests.forked import run_forked
from tests.helpers import ROOT

pytestmark = pytest.mark.slow

JOB = "template: brief\ndatasets: [{name: A, failures: [1, 2, 4]}%s]"
SECOND = ", {name: B, failures: [2, 3, 7]}"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def is_built(formats="xlsx,csv,svg"):
    done = run_forked("build", "a.yaml", "--format", formats)
    assert done.returncode == 0, done.stderr
    return bool(done.stdout)


def names_in(folder):
    return sorted(path.name for path in Path("build", folder).iterdir())


def test_a_missing_damaged_or_stray_file_brings_a_rebuild(write):
    write("a.yaml", JOB % "")
    assert (is_built(), is_built(), is_built("csv")) == (True, False, False)
    good = {path: path.read_bytes() for path in Path("build").glob("a.*/*")} | {
        Path("build/a.xlsx"): Path("build/a.xlsx").read_bytes()
    }
    for harm in (
        Path("build/a.tables/reliability.csv").unlink,
        lambda: write("build/a.figures/probability-plot.svg", "damaged"),
        lambda: write("build/a.xlsx", "damaged"),
        lambda: write("build/a.tables/old.csv", "stray"),
    ):
        harm()
        assert is_built()
    assert {path: path.read_bytes() for path in (*Path("build").glob("a.*/*"), Path("build/a.xlsx"))} == good


def test_a_rebuilt_jobs_folders_keep_no_table_or_figure_of_the_earlier_build(write):
    write("a.yaml", JOB % SECOND)
    is_built("csv,png")
    assert ("comparisons.csv" in names_in("a.tables"), names_in("a.figures")[0]) == (True, "a-probability-plot.png")
    write("build/a.figures/talk.pptx", "The user's own file.")
    write("build/a.tables/.reportgen-draft-1-1", "A killed build left this.")
    write("a.yaml", JOB % "")
    is_built("csv,svg")
    assert names_in("a.figures") == ["probability-plot.svg", "talk.pptx"]
    assert [name for name in names_in("a.tables") if name.startswith((".", "comparisons"))] == []


def test_a_write_that_fails_leaves_the_earlier_build_whole(write, monkeypatch):
    folder = write("a.tables/kept.csv", "old").parent
    write("a.tables/obsolete.csv", "old")

    def replace(draft, path):
        if path.name == "last.csv":
            raise OSError(28, "No space left on device")
        draft.replace(path)

    monkeypatch.setattr(writing, "_replace", replace)
    with pytest.raises(InputError, match="No space"):
        writing.write_all({folder / f"{name}.csv": b"new" for name in ("kept", "added", "last")}, [folder])
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"kept.csv": "old", "obsolete.csv": "old"}


@pytest.mark.parametrize("source", ["file: a.xlsx", "failures: [1, 2]"])
def test_a_users_workbook_is_never_overwritten(write, source):
    book = openpyxl.Workbook()
    for row in ["time", "status"], [5, "S"]:
        book.active.append(row)
    book.save("a.xlsx")
    before = Path("a.xlsx").read_bytes()
    done = run_forked("build", write("a.yaml", f"datasets: [{{{source}}}]"), "--format", "xlsx", "--out", ".")
    assert (done.returncode, "overwrit" in done.stderr, Path("a.xlsx").read_bytes()) == (1, True, before)


def test_the_make_rule_in_the_docs_rebuilds_a_workbook_or_a_figure_when_it_is_stale(write):
    write("Makefile", (ROOT / "docs/make.md").read_text("utf-8").split("```make\n")[3].split("```")[0].encode())
    write("jobs/pump.yaml", "template: brief\ndatasets: [{file: pump.csv}]")
    write("jobs/pump.csv", "time,status\n1,F\n2,F\n4,F\n5,S\n")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "MAKEFLAGS": ""}

    def is_made():
        return (
            "reportgen build"
            in subprocess.run(["make"], env=environment, capture_output=True, text=True, check=True).stdout
        )

    assert (is_made(), is_made()) == (True, False)
    write("jobs/pump.csv", "time,status\n1,F\n2,F\n4,F\n6,S\n")
    assert (is_made(), is_made()) == (True, False)
    Path("build/pump.figures/probability-plot.png").unlink()
    assert (is_made(), names_in("pump.figures")) == (True, ["probability-plot.png"])
