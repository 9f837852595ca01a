"""This module applies `warranty`, the age past which no failure is recorded.

Without that setting, failures that stop abruptly at some age bring a doubt.
"""

from dataclasses import dataclass

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.reading import Reading
from reportgen.stats.base import Array
from reportgen.stats.data.equal_ages import with_equal_ages
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.warranty import dead_stop, until
from reportgen.text import counted


@dataclass(frozen=True, eq=False)
class Covered:
    """Life data that are censored at the end of any warranty.

    `late_failures` counts the failures that were recorded after the warranty, and are not failures in `lives`.
    """

    lives: LifeData
    late_failures: int = 0
    warranty_left: Array | None = None
    """For renewals, this is the age up to which each row's life is covered."""


def within_warranty(lives: LifeData, warranty: float, reading: Reading, began: Array | None = None) -> Covered:
    """Return the life data with each unit suspended where its warranty ends, at the age `warranty`.

    `began` is given only where failed parts were renewed, and has the unit's age at which each row's life began. A
    replacement has only the rest of its unit's warranty, and a life that began after the warranty is dropped. `began`
    is ignored for this when an earlier release's reading is reproduced (`is_uncorrected`). What was done is noted in
    `reading`.
    """
    left = None if began is None or is_uncorrected() else np.maximum(warranty - began, 0)
    within = until(lives, warranty if left is None else left)
    if lives.oldest > warranty or left is not None:
        reading.notes.append(
            "Failures after the warranty period are not analysed, "
            "so older units are suspended (right-censored) at the end of their warranty."
        )
    if late := lives.failures - within.failures:
        ages = lives.end if began is None else lives.end + began
        later = sorted(set(ages[lives.failed & ~within.failed].tolist()))
        listing = ", ".join(f"{age:.4g}" for age in later[:8]) + (" and later" if len(later) > 8 else "")
        reading.notes.append(f"This includes {counted(late, 'unit')} that failed later (at {listing}).")
    if left is None:
        return Covered(within, late)
    reading.notes.append("A replacement part is covered for the rest of the original unit’s warranty.")
    is_covered = left > warranty * 1e-9
    return Covered(with_equal_ages(within.take(is_covered)), late, left[is_covered])


def doubt_a_dead_stop(lives: LifeData, reading: Reading) -> None:
    """Add a doubt if failures stop abruptly at an age that many units have passed, as at a warranty's end."""
    if edge := dead_stop(lives):
        age = f"{edge.age:.3g}" if edge.age < 100 else f"{edge.age:.0f}"
        cause = (
            f"Failures stop abruptly at {' '.join(filter(None, [age, reading.unit]))}: older units have "
            f"{counted(edge.failures, 'failure') if edge.failures else 'no failures'}, where about "
            f"{edge.expected:,.0f} were expected. If the warranty ends at that age, later failures are not recorded, "
            "and the reliability of older units is greatly overestimated."
        )
        reading.doubt("warranty-edge", cause, f"warranty: {age}", "as_read: [warranty-edge]")
