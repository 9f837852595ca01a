"""The two parts of a model of claims: the hazard in each stratum of units, and the fleet's usage rates.

The parameters of both lie along the last axis of one array, `theta`, with those of the hazard first.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.claims import ShippedLots

_NODES = np.linspace(-7, 5, 49)
"""The log usage rates over which a unit is averaged, in standard deviations. Heavy users make more of the claims, so
the fleet's median lies below theirs."""
_LEAST_SIGMA = 0.02


@dataclass(frozen=True)
class PiecewiseWeibull:
    """A cumulative hazard that is straight on Weibull paper between its `knots`. With none, it is a Weibull.

    Its argument x is an age or a usage, and the `knots` and the `pivot` are values of ln x. The parameters are the log
    cumulative hazard at the pivot, the log shape of each piece, and the log hazard ratio of each stratum after the
    first. With `has_own_modes`, each such stratum instead has a further Weibull of its own, as a lot with a defect
    has. Their heights take the place of the ratios, and their log shapes follow. If `own_modes_fade`, such a mode
    is instead A × (1 − exp(−x / s)), with the parameters ln A and ln s less the pivot.

    With `has_later_causes`, a second Weibull competes with the first. Its height and its log shape come last.
    """

    pivot: float
    strata: int
    knots: tuple[float, ...] = ()
    has_own_modes: bool = False
    own_modes_fade: bool = False
    has_later_causes: bool = False

    @property
    def size(self) -> int:
        """Return the number of parameters."""
        return 2 + len(self.knots) + (self.strata - 1) * (1 + self.has_own_modes) + 2 * self.has_later_causes

    def _shared(self, theta: Array, stratum: int, log_x: Array, is_later: bool) -> tuple[Array, Array]:
        """Return the log cumulative hazard of a kind of cause that all strata have, and its pieces' log shapes."""
        first, knots = (self.size - 2, ()) if is_later else (0, self.knots)
        total, log_shapes = theta[..., first, None], theta[..., first + 1 : first + 2 + len(knots)]
        if stratum and not self.has_own_modes:
            total = total + theta[..., len(self.knots) + 1 + stratum, None]
        for piece, ends in enumerate(pairwise([-math.inf, *knots, math.inf])):
            total = total + np.exp(log_shapes[..., piece, None]) * (np.clip(log_x, *ends) - np.clip(self.pivot, *ends))
        return np.minimum(total, 200), log_shapes

    def _own(self, theta: Array, stratum: int, log_x: Array) -> tuple[Array, Array]:
        """Return the log cumulative hazard of a stratum's own failure mode, and the log of dH / d(ln x)."""
        height, form = (theta[..., len(self.knots) + 1 + stratum + step, None] for step in (0, self.strata - 1))
        if self.own_modes_fade:
            log_z = np.clip(log_x - self.pivot - form, -200, 200)
            return height + np.log(-np.expm1(-np.exp(log_z))), height + log_z - np.exp(log_z)
        log_hazard = np.minimum(height + np.exp(form) * (log_x - self.pivot), 200)
        return log_hazard, log_hazard + form

    def at_logs(self, theta: Array, stratum: int, log_x: Array) -> Array:
        """Return the cumulative hazard of a stratum at each of the values along the last axis of `log_x`."""
        hazard = np.exp(self._shared(theta, stratum, log_x, is_later=False)[0])
        if self.has_later_causes:
            hazard += np.exp(self._shared(theta, stratum, log_x, is_later=True)[0])
        if stratum and self.has_own_modes:
            hazard += np.exp(self._own(theta, stratum, log_x)[0])
        return np.asarray(hazard)

    def cumulative(self, theta: Array, stratum: int, x: Array) -> Array:
        """Return the cumulative hazard at every element of `x`. The result has the leading axes of `theta` first."""
        with np.errstate(divide="ignore"):
            hazard = self.at_logs(theta, stratum, np.log(x.ravel()))
        return hazard.reshape(*theta.shape[:-1], *x.shape)

    def log_slope(self, theta: Array, stratum: int, log_x: Array, is_later: bool) -> Array:
        """Return the log of dH / d(ln x) for one kind of cause. A stratum's own failure mode is of the earlier kind."""
        log_hazard, log_shapes = self._shared(theta, stratum, log_x, is_later)
        slope = log_hazard + log_shapes[..., np.searchsorted(() if is_later else self.knots, log_x, side="right")]
        if stratum and self.has_own_modes and not is_later:
            slope = np.logaddexp(slope, self._own(theta, stratum, log_x)[1])
        return np.asarray(slope)

    def like(self, simpler: "PiecewiseWeibull", theta: Array) -> Array:
        """Return the parameters that bring this hazard close to a `simpler` one, which has no knots."""
        end = simpler.size - 2 * simpler.has_later_causes
        of_the_strata = theta[2:end]
        if self.has_own_modes and not simpler.has_own_modes:
            excess = theta[0] + np.log(np.maximum(np.expm1(of_the_strata), 0.1))
            of_the_strata = np.append(excess, np.full(excess.size, 0 if self.own_modes_fade else theta[1]))
        return np.concatenate([theta[:2], np.repeat(theta[1], len(self.knots)), of_the_strata, theta[end:]])


@dataclass(frozen=True)
class UsageRates:
    """The lognormal distribution of the units' daily usage, and the `limit` on usage at which a warranty ends.

    `log_median` and `sigma` are starting values, or the values themselves where they are not fitted. The last
    parameters in `theta` are the changes that are fitted: to the log median, and to the log of sigma. The default, with
    no limit, gives every unit the rate 1.
    """

    limit: float = math.inf
    drives_failures: bool = False
    log_median: float = 0.0
    sigma: float = 0.0
    fits_the_median: bool = False
    fits_sigma: bool = False

    @classmethod
    def of(
        cls, limit: float, drives_failures: bool, seen: Array, median: float | None, sigma: float | None
    ) -> "UsageRates":
        """Return the distribution with any known `median` and `sigma`. The log rates `seen` start the rest."""
        spread = sigma or float(seen.std())
        centre = math.log(median) if median else float(seen.mean())
        return cls(
            limit, drives_failures, centre, max(spread, _LEAST_SIGMA), not median, spread > _LEAST_SIGMA and not sigma
        )

    @property
    def size(self) -> int:
        """Return the number of fitted parameters."""
        return self.fits_the_median + self.fits_sigma

    @cached_property
    def nodes(self) -> Array:
        """Return the usage rates over which a unit is averaged. They stay fixed, so that the likelihood is smooth."""
        return np.exp(self.log_median + self.sigma * _NODES) if self.sigma else np.ones(1)

    def parameters(self, theta: Array) -> tuple[Array, Array]:
        """Return the log median and sigma, with an axis of length one at the end."""
        unchanged = np.zeros((*theta.shape[:-1], 1))
        shift = theta[..., -self.size, None] if self.fits_the_median else unchanged
        stretch = theta[..., -1:] if self.fits_sigma else unchanged
        return self.log_median + self.sigma * shift, self.sigma * np.exp(stretch)

    def weights(self, theta: Array) -> Array:
        """Return the fraction of the units at each of the `nodes`."""
        log_median, sigma = self.parameters(theta)
        return np.asarray(special.softmax(-(((np.log(self.nodes) - log_median) / (sigma + 1e-300)) ** 2) / 2, axis=-1))

    def wear(self, rate: Array) -> Array:
        """Return how much x, the age or the usage that drives the failures, grows in a day at each usage rate."""
        return rate if self.drives_failures else np.ones(rate.shape)

    def wear_of_lots(self, lots: ShippedLots) -> Array:
        """Return the daily growth of x for each lot, as a column. It holds only for the lots of replacements."""
        return self.wear(np.ones(lots.age.size) if lots.rate is None else lots.rate)[:, None]

    def covered_x(self, ages: Array) -> Array:
        """Return x at each age, or at the limit on usage if that comes first, with a column for each of the `nodes`."""
        return np.minimum(ages[:, None], self.limit / self.nodes) * self.wear(self.nodes)

    def is_covered(self, ages: Array) -> Array:
        """Return, for each age and each of the `nodes`, the fraction of the node's units that is within the limit."""
        step = self.sigma * (_NODES[1] - _NODES[0])
        return np.asarray(np.clip(np.log(self.limit / ages[:, None] / self.nodes) / step + 0.5, 1e-300, 1))
