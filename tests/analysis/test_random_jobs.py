"""One random job of each kind. `python -m benchmarks.random_jobs` builds hundreds, in every format."""

import pytest

from benchmarks.random_jobs import built_and_checked, contradictions_in_a_verdict
from scripts.random_jobs import KINDS

MET = {"measure": "life", "target": 100, "bound": 120, "upper": 300, "margin": 20, "verdict": "met", "doubts": []}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(KINDS)), ids=KINDS)
def test_a_random_job_is_built_and_agrees_with_itself(seed):
    faults, counts = built_and_checked(seed, ["json", "csv"])
    assert (faults, counts["reports"] > 0) == ([], True)


@pytest.mark.parametrize(
    "change", [{"target": 150}, {"doubts": ["poor-fit"]}, {"verdict": "not-met"}, {"measure": "failure_rate"}]
)
def test_the_check_finds_a_verdict_that_contradicts_its_numbers(change):
    assert list(contradictions_in_a_verdict(MET)) == []
    assert list(contradictions_in_a_verdict(MET | change))
