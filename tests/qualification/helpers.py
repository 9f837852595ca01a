"""What the tests of product qualification share."""

import json

import pytest

from reportgen import InputError
from tests.helpers import results_of

HEAT = {"tested": 125, "relation": "arrhenius", "unit": "C", "use": 55, "coefficient": 0.7}


def job_in(folder, **keys):
    """Write a job with these keys, and return its path."""
    path = folder / "job.yaml"
    path.write_text(json.dumps(keys, indent=1))
    return path


def refusal(folder, **keys):
    """The message with which a job is refused."""
    with pytest.raises(InputError) as raised:
        results_of(job_in(folder, **keys))
    return str(raised.value)


def lots(*failed, tested=77, time=1000):
    return [
        {"lot": f"L{number}", "tested": tested, "failed": count, "time": time} for number, count in enumerate(failed, 1)
    ]
