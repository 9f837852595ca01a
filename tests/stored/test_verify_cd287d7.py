"""The dossiers of release cd287d7 verify, on this machine and as if on another."""

import os
import platform
from pathlib import Path

import pytest

from reportgen.dossier.verify import verify
from tests.helpers import run

DOSSIERS = sorted((Path(__file__).parent / "cd287d7/built").glob("*.pdf"))


@pytest.mark.parametrize("dossier", DOSSIERS, ids=lambda path: path.stem)
def test_it_verifies(dossier):
    outcome = verify(dossier)
    assert (outcome.differences, outcome.lapsed, outcome.figures > 100) == ([], [], True)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="Nehalem is a kernel for x86 processors")
@pytest.mark.parametrize("dossier", DOSSIERS, ids=lambda path: path.stem)
def test_it_verifies_under_another_blas_kernel(dossier):
    done = run("verify", dossier, env=os.environ | {"OPENBLAS_CORETYPE": "Nehalem"})
    assert (done.returncode, done.stderr, ": verified." in done.stdout) == (0, "", True)


@pytest.mark.parametrize(
    "dossier", [path for path in DOSSIERS if path.stem in ("stopped", "models", "watched")], ids=lambda path: path.stem
)
def test_it_verifies_with_other_random_numbers(dossier, monkeypatch):
    for module in "simulation.design", "likelihood.region":
        monkeypatch.setattr(f"reportgen.stats.{module}.SEED", 8)
    assert verify(dossier).status == 0
