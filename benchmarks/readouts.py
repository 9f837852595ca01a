"""How often a product exactly on its requirement is passed at 90%, where rejects are recorded at a read-out's time."""

from functools import partial

import numpy as np
from scipy import stats

from benchmarks.promise import WEIBULL, Cell, rows
from benchmarks.study import SCALE, publish
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample

EXPONENTIAL = stats.expon(scale=SCALE)


def read_out(units, shares, truth, random):
    """The units are checked when these shares are due to have failed. A reject is recorded as failing at its check."""
    checks = truth.ppf(shares)
    found = np.searchsorted(checks, truth.rvs(size=units, random_state=random))
    rejects = checks[found[found < checks.size]]
    return Sample(LifeData(rejects, np.full(units - rejects.size, checks[-1])))


def stopped_at_a_failure(units, failures, truth, random):
    lives = np.sort(truth.rvs(size=units, random_state=random))
    return Sample(LifeData(lives[:failures], np.full(units - failures, lives[failures - 1])).as_stopped("at-failure"))


def cells():
    """The first two have the sizes at which one reject only just passes, if it is counted as none."""
    for model, truth, keys in (
        ("Assumed shape", WEIBULL, {"assumed_shape": 1.5}),
        ("`exponential`", EXPONENTIAL, {"model": "exponential"}),
    ):
        for label, draw, mean in (
            ("22 units, read at the required time", partial(read_out, 22, [0.1]), False),
            ("231 units, read at 1% failed; mean life", partial(read_out, 231, [0.01]), True),
            ("77 units, read at 5.1% failed", partial(read_out, 77, [0.051]), False),
            ("10 units, read at 56% failed", partial(read_out, 10, [0.56]), False),
            ("5 units, read at 66% failed; mean life", partial(read_out, 5, [0.66]), True),
            ("45 units, 3 read-outs up to 20% failed", partial(read_out, 45, [0.03, 0.1, 0.2]), False),
            ("20 units, `stopped: at-failure` at the 3rd", partial(stopped_at_a_failure, 20, 3), False),
        ):
            yield Cell(label, model, draw, truth, keys, mean)


def main():
    publish("readouts", *rows(cells()))


if __name__ == "__main__":
    main()
