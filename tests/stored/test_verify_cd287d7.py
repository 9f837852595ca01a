"""The dossiers of release cd287d7 verify, as if on another machine than the one that built them."""

import os
import platform
import re
from pathlib import Path

import pytest

from reportgen.dossier.verify import verify
from tests.helpers import run

pytestmark = pytest.mark.slow

BUILT = Path(__file__).parent / "cd287d7/built"
ANOTHER_KERNEL = {"OPENBLAS_CORETYPE": "Nehalem"} if platform.machine() == "x86_64" else {}


@pytest.mark.parametrize("dossier", sorted(BUILT.glob("*.pdf")), ids=lambda path: path.stem)
def test_it_verifies_under_another_blas_kernel(dossier):
    done = run("verify", dossier, env=os.environ | ANOTHER_KERNEL)
    assert (done.returncode, done.stderr, ": verified." in done.stdout) == (0, "", True)
    assert int(re.search(r"([\d,]+) values recomputed", done.stdout)[1].replace(",", "")) > 100


@pytest.mark.parametrize("name", ["stopped", "models", "watched"])
def test_it_verifies_with_other_random_numbers(name, monkeypatch):
    for module in "simulation.design", "likelihood.region":
        monkeypatch.setattr(f"reportgen.stats.{module}.SEED", 8)
    assert verify(BUILT / f"{name}.pdf").status == 0
