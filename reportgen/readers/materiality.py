"""This module says when questionable rows are enough to matter."""

import math

FEWEST_LATE_CLAIMS = 5


def moves_the_answer(claims: float, failures: float) -> bool:
    """Return whether so many questionable warranty claims could move an estimate that is based on so many `failures`.

    `claims` counts the claims, or rows, that may have been wrongly left out or wrongly counted, such as those that
    match no shipment. It must exceed both half the Poisson standard error of the number of failures, sqrt(failures) /
    2, and 2% of that number.
    """
    return claims > max(math.sqrt(failures) / 2, 0.02 * failures)
