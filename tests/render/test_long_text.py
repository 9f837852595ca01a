"""Long text with no space in it wraps, wherever a user can put it."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest

import reportgen

pytestmark = pytest.mark.slow

RIGHT_MARGIN = 17 * 72 / 25.4


def token(name: str) -> str:
    """Return a very long word that ends in `name`."""
    return "Very_long_label_" * 9 + name


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed")
def test_no_word_passes_the_margin(write, tmp_path):
    lives = 100 * np.random.default_rng(1).weibull(2, 24)
    rows = [
        f"{life * (1 + 5 * (row % 2)):.2f},F,{token(f'm{row % 3 > 0}')},{token(f'g{row % 2}')}"
        for row, life in enumerate(lives)
    ]
    write(token("file.csv"), "\n".join(["time,status,mode,group", *rows]))
    stress = {"tested": 2, "use": 1, "relation": "power", "coefficient": 1, "unit": token("stress")}
    job = {key: token(key) for key in ("title", "organisation", "document", "notes", "accept_model", "signatures")}
    job |= {
        "template": "dossier",
        "unit": token("unit"),
        "product": {key: token(key) for key in ("name", "part", "revision")},
        "mission_times": [10],
        "requirements": [{"name": token("requirement"), "b_life": 10, "at_least": 5}],
        "datasets": [
            {"name": token("first"), "file": token("file.csv")},
            {"name": token("second"), "failures": lives[:8].round(2).tolist(), "stresses": [stress]},
        ],
    }
    (pdf,) = reportgen.build(write("job.yaml", json.dumps(job)), tmp_path, ["pdf"])
    boxes = subprocess.run(["pdftotext", "-bbox", pdf, "-"], capture_output=True, text=True, check=True).stdout
    outside = [
        (number, word)
        for number, page in enumerate(boxes.split("<page ")[1:], 1)
        for right, word in re.findall(r'xMax="([\d.]+)"[^>]*>([^<]*)', page)
        if float(right) > 612 - RIGHT_MARGIN + 3
    ]
    assert outside == []
    assert ">MET<" in boxes
