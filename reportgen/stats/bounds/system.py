"""The reliability of a system of independent components, with confidence bounds from the bounds of each.

The system is a series of blocks, so their cumulative hazards add. A block is n like components, of which k must work.
The bounds are combined as in `series.py`. `benchmarks/qualification.py` measures their risk.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from reportgen.stats.bounds.series import combined

_FAILURES = np.geomspace(1e-3, 1e5, 81)


@dataclass(frozen=True)
class Hazard:
    """A cumulative hazard, −ln R, with its one-sided confidence bounds.

    With no failure, the `value` is 0. Where there are failures and yet no estimate, it is NaN.
    """

    value: float
    lower: float
    upper: float

    def __add__(self, other: "Hazard") -> "Hazard":
        """Return the hazard of two blocks that share their data, and so their error."""
        return Hazard(self.value + other.value, self.lower + other.lower, self.upper + other.upper)

    def of_a_block(self, quantity: int, needed: int) -> "Hazard":
        """Return the hazard of `quantity` such components, of which `needed` must work."""
        return Hazard(*(block_hazard(each, quantity, needed) for each in (self.value, self.lower, self.upper)))

    @property
    def centre(self) -> float:
        """Return the value from which the upper bound is measured. With no estimate, it is the bound itself."""
        return self.upper if math.isnan(self.value) else min(self.value, self.upper)

    @property
    def uncertainty(self) -> float:
        """Return the distance from the `centre` to the upper bound."""
        return self.upper - self.centre if math.isfinite(self.centre) else 0.0

    def with_twice_the_data(self, level: float) -> "Hazard":
        """Return about what the bounds would be if the test were repeated, with the same outcome.

        A bound from no failures is halved. Any other is taken as the chi-square bound, at this one-sided `level`, of as
        many failures as would give its ratio to the estimate. Those failures are then doubled.
        """
        if not (self.centre and math.isfinite(self.upper) and self.uncertainty):
            return Hazard(self.value, self.lower, self.centre + self.uncertainty / 2)
        ratios = special.gammaincinv(_FAILURES + 1, level) / _FAILURES
        doubled = special.gammaincinv(2 * _FAILURES + 1, level) / (2 * _FAILURES)
        kept = np.interp(self.upper / self.centre, ratios[::-1], ((doubled - 1) / (ratios - 1))[::-1])
        return Hazard(self.value, self.lower, self.centre + self.uncertainty * float(kept))


def block_hazard(hazard: float, quantity: int, needed: int) -> float:
    """Return the cumulative hazard of a k-out-of-n block with no repair, from that of one of its components.

    The block fails when more than n − k components have failed, and that number is binomial.
    """
    if needed == quantity:
        return quantity * hazard
    failed = float(special.betainc(quantity - needed + 1, needed, -math.expm1(-hazard)))
    return math.inf if failed >= 1 else -math.log1p(-failed)


def in_series(terms: Sequence[Hazard]) -> Hazard:
    """Return the hazard of independent terms in series. Its upper bound is ΣH + √Σ(U − H)², which is at most ΣU."""
    upper = combined(np.array(sum(term.centre for term in terms)), [np.array(term.uncertainty) for term in terms], 1)
    centres = np.array([term.value if math.isfinite(term.value) else term.lower for term in terms])
    lowers = np.array([term.lower for term in terms])
    with np.errstate(invalid="ignore"):
        lower = np.fmax(combined(centres.sum(), np.maximum(centres - lowers, 0), 0), lowers.sum())
    return Hazard(sum(term.value for term in terms), float(lower), float(upper))


def contributions(blocks: Sequence[Hazard], terms: Sequence[Hazard]) -> list[float]:
    """Return the part of the system's upper bound that is due to each block. The parts add up to that bound.

    `terms` has, for each block, the sum of all the blocks that share its data.
    """
    if any(math.isinf(block.upper) for block in blocks):
        return [block.upper for block in blocks]
    products = [block.uncertainty * term.uncertainty for block, term in zip(blocks, terms, strict=True)]
    whole = math.sqrt(sum(products)) or 1.0
    return [block.centre + product / whole for block, product in zip(blocks, products, strict=True)]
