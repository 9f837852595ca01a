"""What release 12ad3e4 stored keeps opening, and `verify` names each `met` of it that was wrong."""

import json
import shutil
from pathlib import Path

import pytest

from reportgen.batch.history import History
from reportgen.dossier.verify import verify
from tests.forked import run_forked
from tests.stored.test_cd287d7 import keys_in

JOBS, BUILT = (Path(__file__).parent / "12ad3e4" / name for name in ("jobs", "built"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["accelerated", "fleet-A", "repairs"])
def test_a_right_dossier_verifies(name):
    outcome = verify(BUILT / f"{name}.pdf")
    revised = [line.partition(":")[0] for lines in outcome.explained.values() for line in lines]
    assert (outcome.status, outcome.figures > 200) == (0, True)
    # The accepted lognormal is now tested, and these lives are Weibull.
    assert revised == (["results.datasets[1].warnings[poor-fit]"] if name == "accelerated" else [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lapsed"),
    [
        ("burn-in", ["burn-in: Mean life of at least 1×10⁷ hours is now not demonstrated"]),
        ("cells", ["cells: B10", "cells, Cell 1: B10", "cells, Cell 2: B10", "cells, Cell 3: B10"]),
        (
            "warranty",
            [
                "Failures after it: Reliability at 24",
                "Renewals: Reliability at 12 months of at least 0.58 is now not met",
            ],
        ),
    ],
)
def test_a_dossier_with_a_wrong_met_is_intact_and_has_status_3(name, lapsed):
    outcome = verify(BUILT / f"{name}.pdf")
    assert (outcome.status, [line[: len(start)] for line, start in zip(outcome.lapsed, lapsed, strict=True)]) == (
        3,
        lapsed,
    )


def test_results_that_were_revised_are_explained():
    outcome = verify(BUILT / "revised.pdf")
    revised = " ".join(line for lines in outcome.explained.values() for line in lines)
    assert (outcome.status, outcome.differences) == (0, [])
    for key in "[0].model", "[1].missions[0].extrapolated", "[2].assessment.simulations", "distribution_free":
        assert key in revised


def test_an_unused_requirement_is_listed_and_leaves_the_status_alone():
    done = run_forked("verify", BUILT / "unused.pdf")
    assert (done.returncode, "requirement-unused: The requirement “Ten years”" in done.stdout) == (0, True)


@pytest.mark.slow
def test_the_next_night_carries_on_the_history_and_keeps_every_key(tmp_path):
    shutil.copy(BUILT / "history.sqlite", tmp_path)
    jobs = [JOBS / f"{name}.yaml" for name in ("burn-in", "fleet", "repairs")]
    assert run_forked("build", *jobs, "--out", tmp_path, "--format", "json", "--digest", "--jobs", 1).returncode == 0
    for name in "burn-in", "fleet-A", "repairs":
        now, then = sorted(History(tmp_path).recent(name, 10, None), key=lambda entry: -entry.document["methods"])
        assert (then.document["methods"], keys_in(then.document) - keys_in(now.document)) == (5, set())
    for name in "digest.json", "fleet.parts.json":
        then, now = (json.loads((folder / name).read_text("utf-8")) for folder in (BUILT, tmp_path))
        assert keys_in(then) - keys_in(now) == set()
