"""What one process shares among its reports must change none of them, and must be cleaned up."""

import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import reportgen
from reportgen.render import pdf
from tests.helpers import ROOT

pytestmark = pytest.mark.slow


def test_shared_fonts_and_style_sheets_do_not_change_a_pdf(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1780000000")
    jobs = [ROOT / f"configs/{name}.yaml" for name in ("start-sheet", "two-suppliers", "fleet-brief")]
    shared = [reportgen.build(job, tmp_path / "shared", ["pdf"])[0].read_bytes() for job in jobs]
    monkeypatch.setattr(pdf, "_shared_fonts", pdf._new_fonts)
    monkeypatch.setattr(pdf, "_STYLE_ELEMENT", re.compile("<no such element>"))
    separate = [reportgen.build(job, tmp_path / "separate", ["pdf"])[0].read_bytes() for job in jobs]
    assert shared == separate


@pytest.mark.parametrize(
    "program",
    [["-m", "reportgen", "build", "job.yaml"], ["-c", "import reportgen; reportgen.build('job.yaml', 'out')"]],
    ids=["command", "host"],
)
def test_a_process_ends_quietly_and_leaves_no_temporary_fonts(
    program: list[str], write: Callable[..., Path], tmp_path: Path
) -> None:
    write("job.yaml", "datasets: [{suspensions: [1]}]")
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    environment = os.environ | {"TMPDIR": str(scratch)}
    done = subprocess.run([sys.executable, *program], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0
    assert "Exception" not in done.stderr
    assert list(scratch.iterdir()) == []
