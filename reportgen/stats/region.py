"""Likelihood-ratio bounds for a model with any number of parameters."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import SEED, Array
from reportgen.stats.curve import Curve
from reportgen.stats.roots import solve_increasing
from reportgen.stats.search import Loglik

_DRAWS = 4000
_FREEDOM = 4
_LOG_TIMES = (-700.0, 700.0)
_NO_HAZARD = -300.0


@dataclass(frozen=True, eq=False)
class Region:
    """A model's parameters around their estimate.

    `hazard` takes parameters along the last axis and log times, and gives the cumulative hazard at each time.
    `others` holds any further maxima, as rows.
    """

    loglik: Loglik
    hazard: Callable[[Array, Array], Array]
    theta: Array
    covariance: Array
    limits: Array
    others: list[Array] = field(default_factory=list)

    @cached_property
    def top(self) -> float:
        return float(self.loglik(self.theta))

    @cached_property
    def axes(self) -> Array:
        return np.linalg.cholesky(self.covariance)

    @cached_property
    def draws(self) -> tuple[Array, Array, Array]:
        """Seeded parameters from a wide t distribution: the draws, their log-likelihoods, and weights that make them
        a sample from the likelihood itself."""
        random, size = np.random.default_rng(SEED), self.theta.size
        spread = random.standard_normal((_DRAWS // 2, size)) / np.sqrt(
            random.chisquare(_FREEDOM, (_DRAWS // 2, 1)) / _FREEDOM
        )
        spread = np.concatenate([spread, -spread])
        theta = self.theta + 1.15 * spread @ self.axes.T
        inside = ((theta >= self.limits[0]) & (theta <= self.limits[1])).all(axis=1)
        theta, spread = theta[inside], spread[inside]
        with np.errstate(all="ignore"):
            loglik = np.concatenate([self.loglik(part) for part in np.array_split(theta, 40)])
        loglik = np.nan_to_num(loglik, nan=-np.inf, neginf=-np.inf)
        log_weight = loglik + (_FREEDOM + size) / 2 * np.log1p(np.vecdot(spread, spread) / _FREEDOM)
        return theta, loglik, special.softmax(log_weight)

    def log_hazard(self, theta: Array, log_time: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(
                np.clip(np.nan_to_num(np.log(self.hazard(theta, log_time)), nan=_NO_HAZARD), _NO_HAZARD, 300)
            )

    def log_life(self, theta: Array, log_hazard: float) -> Array:
        """For each row of parameters, where the cumulative hazard reaches this value. It may never do so."""

        def excess(log_time: Array) -> tuple[Array, Array]:
            here, beyond = self.log_hazard(theta, log_time[:, None] + np.array([0.0, 1e-6])).T
            return here - log_hazard, (beyond - here) / 1e-6

        return solve_increasing(excess, np.zeros(len(theta)), _LOG_TIMES, 1e-12)

    def extreme(self, log_time: float, level: float) -> Array:
        """The parameters that give the greatest hazard at a time (or the least, for a level under a half), among those
        that the likelihood ratio allows. The region may be far from an ellipse, so the search starts from a draw."""
        from scipy.optimize import minimize

        side, floor = np.sign(level - 0.5), self.top - special.ndtri(level) ** 2 / 2
        theta, loglik, _ = self.draws
        known = np.array([self.theta, *self.others])
        allowed = np.concatenate([known[self.loglik(known) >= floor], theta[loglik >= floor]])
        at = np.array([log_time])
        start = allowed[np.argmax(side * self.log_hazard(allowed, at)[:, 0])]
        moves = np.concatenate([np.eye(start.size), -np.eye(start.size)]) * 1e-5
        scale = np.sqrt(np.diag(self.covariance))

        def with_gradient(
            function: Callable[[Array], Array],
        ) -> tuple[Callable[[Array], float], Callable[[Array], Array]]:
            def value(x: Array) -> Array:
                return np.nan_to_num(function(start + x * scale), nan=-1e10, neginf=-1e10)

            return lambda x: float(value(x)), lambda x: np.subtract(*np.split(value(x + moves), 2)) / 2e-5

        aim, aim_gradient = with_gradient(lambda trial: -side * self.log_hazard(trial, at)[..., 0])
        room, room_gradient = with_gradient(lambda trial: self.loglik(trial) - floor)
        best = np.zeros(start.size)

        def keep(x: Array) -> None:
            if room(x) > -1e-5 and aim(x) < aim(best):
                best[:] = x

        with np.errstate(all="ignore"):
            for _ in range(3):
                result = minimize(
                    aim,
                    best.copy(),
                    method="SLSQP",
                    jac=aim_gradient,
                    bounds=((self.limits - start) / scale).T,
                    constraints={"type": "ineq", "fun": room, "jac": room_gradient},
                    callback=keep,
                    options={"ftol": 1e-9, "maxiter": 150},
                )
                keep(result.x)
                if result.success:
                    break
                keep(_last_inside(room, best, result.x))
        return np.asarray(start + best * scale)


def _last_inside(room: Callable[[Array], float], inside: Array, outside: Array) -> Array:
    for _ in range(30):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if room(middle) >= 0 else (inside, middle)
    return inside


@dataclass(frozen=True)
class RegionCurve(Curve):
    region: Region

    def hazard(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            hazard = self.region.hazard(self.region.theta, np.log(np.ravel(times)))
        return np.where(times > 0, hazard.reshape(times.shape), 0.0)

    def life(self, hazards: Array) -> Array:
        return np.exp([self.region.log_life(self.region.theta[None], np.log(hazard))[0] for hazard in hazards])

    def hazard_bound(self, times: Array, level: float) -> Array:
        return self._envelope(times, times, level)

    def band(self, times: Array, confidence: float) -> Array:
        """Parameters that are extreme at one time are nearly so at its neighbours, so a few serve a whole plot."""
        anchors, level = times[np.linspace(1, times.size - 1, 7).astype(int)], self.upper_level(confidence)
        return np.array(
            [self.hazard(times), self._envelope(times, anchors, 1 - level), self._envelope(times, anchors, level)]
        )

    def _envelope(self, times: Array, anchors: Array, level: float) -> Array:
        region = self.region
        theta = np.array([region.theta, *(region.extreme(np.log(time), level) for time in anchors if time > 0)])
        with np.errstate(all="ignore"):
            hazard = region.hazard(theta, np.log(times))
        return np.where(times > 0, hazard.max(axis=0) if level > 0.5 else hazard.min(axis=0), 0.0)

    def life_bound(self, hazards: Array, level: float) -> Array:
        return np.exp([self._log_life_bound(np.log(hazard), level) for hazard in hazards])

    def _log_life_bound(self, log_hazard: float, level: float) -> float:
        """The life under the parameters that are extreme at that life: each round can only move it further out."""
        region = self.region
        log_life = float(region.log_life(region.theta[None], log_hazard)[0])
        for _ in range(20):
            theta = region.extreme(min(log_life, _LOG_TIMES[1]), 1 - level)
            before, log_life = log_life, float(region.log_life(theta[None], log_hazard)[0])
            if not np.isfinite(log_life) or abs(log_life - before) < 1e-4:
                break
        return log_life
