"""Simulated degradation tests, with lives that are known exactly."""

import numpy as np
import pytest

from reportgen import InputError
from tests.helpers import analysed

TIMES = np.arange(0, 1001, 100.0)
LIVES = np.round(3000 * (-np.log1p(-(np.arange(12) * 5 % 12 + 0.7) / 12.4)) ** (1 / 4), 3)
"""These are the median ranks of a Weibull with a shape of 4, in no order. Its B10 life is about 1,700."""
DRIFT = {"measurement": "Drift", "limit": 10}


def straight(times, life):
    return 2 + 8 * times / life


def rows_of(path=straight, lives=LIVES, times=TIMES, noise=0.0, seed=0):
    random = np.random.default_rng(seed)
    return [
        [f"U{unit}", time, value + noise * random.normal()]
        for unit, life in enumerate(lives)
        for time, value in zip(times, path(times, life), strict=True)
    ]


def written(folder, rows, header="Serial,Hours,Drift"):
    path = folder / "drift.csv"
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n", "utf-8")
    return path


def degraded(folder, rows, header="Serial,Hours,Drift", settings=(), **keys):
    """The results of the data set. Its job is left in the folder."""
    return analysed(folder, written(folder, rows, header), degradation=DRIFT | dict(settings), **keys)


def refusal(*arguments, **keys):
    with pytest.raises(InputError) as raised:
        degraded(*arguments, **keys)
    return str(raised.value)


def lives_in(found):
    return [unit["life"] for unit in found["degradation"]["units"]]


def b10_of(life):
    return {"b_life": 10, "at_least": life, "confidence": 0.9}
