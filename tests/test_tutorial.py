"""The tutorial's commands print what the page shows, and lead to the dossier that its text describes."""

import json
import re

import openpyxl
import pytest

from scripts.tutorial import COLUMNS, PAGE, WORKBOOK, replay
from tests.forked import run_forked

pytestmark = pytest.mark.slow

TUTORIAL = PAGE.read_text("utf-8")


def test_the_tutorial_shows_real_output_and_ends_in_a_verified_dossier(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(COLUMNS))
    runs = []

    def run(*arguments, cwd):
        runs.append(run_forked(*arguments, cwd=cwd))
        return runs[-1]

    assert replay(TUTORIAL, tmp_path, run) == TUTORIAL, "Run `python -m scripts.tutorial`, and read the page again."

    # Rewriting the output cannot hide a change that would make the text around it untrue.
    assert [(done.args[0], done.returncode) for done in runs] == [
        ("fit", 1),
        ("fit", 0),
        ("init", 0),
        ("check", 0),
        ("check", 0),
        ("build", 0),
        ("build", 0),
        ("verify", 0),
    ]
    question, _, _, first_check, second_check, *_ = runs
    assert "Pulled" in question.stderr
    assert "Duct" in first_check.stderr
    assert second_check.stderr == ""
    (fans,) = json.loads((tmp_path / "build/fan-test.json").read_text("utf-8"))["datasets"]
    assert (fans["units"], fans["failures"], fans["suspensions"]) == (30, 14, 16)
    assert (fans["assessment"]["verdict"], fans["distribution"]["regime"]) == ("consistent", "wear-out")
    (requirement,) = fans["requirements"]
    assert (requirement["verdict"], round(requirement["estimate"], 2), round(requirement["bound"], 2)) == (
        "met",
        0.98,
        0.94,
    )


def test_the_rows_on_the_page_are_those_of_the_workbook():
    shown = [tuple(row.split(" | ")) for row in re.findall(r"^\| (F-\d+ .*) \|$", TUTORIAL, re.MULTILINE)]
    stored = {tuple(map(str, row)) for row in openpyxl.load_workbook(WORKBOOK).worksheets[0].values}
    assert len(shown) == 4
    assert set(shown) <= stored
