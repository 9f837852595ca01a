"""The likelihood around its maximum, for a model with any number of parameters."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import SEED, Array
from reportgen.stats.likelihood.line import LOG_SHAPE_LIMITS, Likelihood, MaximumLikelihood
from reportgen.stats.numerics.roots import solve_increasing
from reportgen.stats.numerics.search import Loglik

_DRAWS = 4000
_FREEDOM = 4
LOG_TIMES = (-700.0, 700.0)
_NO_HAZARD = -300.0


@dataclass(frozen=True, eq=False)
class Region:
    """A model's log-likelihood and cumulative hazard as functions of its parameters, with their estimate `theta`.

    `hazard` takes parameters along the last axis and log times, and gives the cumulative hazard at each time. `limits`
    has a row of lower and a row of upper limits on the parameters. `others` holds any further local maxima.
    """

    loglik: Loglik
    hazard: Callable[[Array, Array], Array]
    theta: Array
    covariance: Array
    limits: Array
    others: list[Array] = field(default_factory=list)

    @cached_property
    def max_loglik(self) -> float:
        """Return the log-likelihood at the estimate."""
        return float(self.loglik(self.theta))

    @cached_property
    def axes(self) -> Array:
        """Return the Cholesky factor of the covariance. Its columns are independent steps of one standard error."""
        return np.linalg.cholesky(self.covariance)

    @cached_property
    def draws(self) -> tuple[Array, Array, Array]:
        """Return seeded random parameters, their log-likelihoods and their importance weights.

        The draws come from a wide multivariate t distribution around the estimate. Each weight is proportional to the
        likelihood over that distribution's density, so the weighted draws are a sample from the likelihood itself.
        """
        random = np.random.default_rng(SEED)
        size = self.theta.size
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

    def resampled(self, size: int) -> Array:
        """Return so many equally likely vectors of parameters, drawn in proportion to their likelihood."""
        theta, _, weight = self.draws
        return np.asarray(theta[np.searchsorted(np.cumsum(weight), (np.arange(size) + 0.5) / size)])

    def log_hazard(self, theta: Array, log_time: Array) -> Array:
        """Return the log of the cumulative hazard at each log time, clipped so that it is always finite."""
        with np.errstate(all="ignore"):
            return np.asarray(
                np.clip(np.nan_to_num(np.log(self.hazard(theta, log_time)), nan=_NO_HAZARD), _NO_HAZARD, 300)
            )

    def log_life(self, theta: Array, log_hazard: Array | float) -> Array:
        """Return, for each row of `theta`, the log time at this log cumulative hazard. It is ∞ if never reached."""

        def excess(log_time: Array) -> tuple[Array, Array]:
            here, beyond = self.log_hazard(theta, log_time[:, None] + np.array([0.0, 1e-6])).T
            return here - log_hazard, (beyond - here) / 1e-6

        return solve_increasing(excess, np.zeros(len(theta)), LOG_TIMES, 1e-12)

    def extreme(self, quantity: Callable[[Array], Array], root: float) -> Array:
        """Return the parameters with 2(ln L_max − ln L) ≤ root² that maximise `quantity`, or minimise it if root < 0.

        `quantity` maps parameter vectors to values. `root` is the critical value of the signed root of the likelihood
        ratio, such as 1.96 for an upper 97.5% bound and −1.96 for a lower one.

        The quantity's extreme value is its likelihood-ratio confidence bound. The allowed region may be far from an
        ellipse, so the search starts from the best of the random draws.
        """
        from scipy.optimize import minimize

        side = np.sign(root)
        floor = self.max_loglik - root**2 / 2
        theta, loglik, _ = self.draws
        known = np.array([self.theta, *self.others])
        allowed = np.concatenate([known[self.loglik(known) >= floor], theta[loglik >= floor]])
        start = allowed[np.argmax(np.nan_to_num(side * quantity(allowed), nan=-np.inf))]
        moves = np.concatenate([np.eye(start.size), -np.eye(start.size)]) * 1e-5
        scale = np.sqrt(np.diag(self.covariance))

        def with_gradient(
            function: Callable[[Array], Array],
        ) -> tuple[Callable[[Array], float], Callable[[Array], Array]]:
            def value(x: Array) -> Array:
                return np.nan_to_num(function(start + x * scale), nan=-1e10, neginf=-1e10)

            return lambda x: float(value(x)), lambda x: np.subtract(*np.split(value(x + moves), 2)) / 2e-5

        objective, objective_gradient = with_gradient(lambda trial: -side * quantity(trial))
        slack, slack_gradient = with_gradient(lambda trial: self.loglik(trial) - floor)
        best = np.zeros(start.size)

        def keep(x: Array) -> None:
            if slack(x) > -1e-5 and objective(x) < objective(best):
                best[:] = x

        with np.errstate(all="ignore"):
            for _ in range(3):
                result = minimize(
                    objective,
                    best.copy(),
                    method="SLSQP",
                    jac=objective_gradient,
                    bounds=((self.limits - start) / scale).T,
                    constraints={"type": "ineq", "fun": slack, "jac": slack_gradient},
                    callback=keep,
                    options={"ftol": 1e-9, "maxiter": 150},
                )
                keep(result.x)
                if result.success:
                    break
                keep(_last_inside(slack, best, result.x))
        return np.asarray(start + best * scale)


def _last_inside(slack: Callable[[Array], float], inside: Array, outside: Array) -> Array:
    """Return the last point on the way from `inside` to `outside` that meets the constraint, by bisection."""
    for _ in range(30):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if slack(middle) >= 0 else (inside, middle)
    return inside


def region_of(mle: MaximumLikelihood) -> Region:
    """Return the log-likelihood and cumulative hazard of a fitted line, as functions of its parameters.

    The line is the distribution on probability paper, z = height + shape × (ln t − pivot), where the pivot is a
    reference log time and the height is z there. z is the ordinate of the probability plot, ln(−ln R) for the Weibull.
    The parameters are the height and, unless it is fixed, the log of the shape.
    """
    likelihood = Likelihood(mle.likelihood.family, mle.likelihood.terms.manageable())
    size = 1 if mle.shape_is_fixed else 2

    def line(theta: Array) -> tuple[Array, Array]:
        return theta[..., 0], np.exp(theta[..., 1]) if size == 2 else np.asarray(mle.shape)

    def loglik(theta: Array) -> Array:
        height, shape = line(theta)
        return likelihood.at(shape, mle.pivot, height).value

    def hazard(theta: Array, log_time: Array) -> Array:
        height, shape = line(theta)
        return np.negative(
            likelihood.family.log_survival(height[..., None] + shape[..., None] * (log_time - mle.pivot))[0]
        )

    to_log = np.array([1, 1 / mle.shape])
    theta = np.array([mle.height, np.log(mle.shape)])
    limits = np.array([[-np.inf, LOG_SHAPE_LIMITS[0]], [np.inf, LOG_SHAPE_LIMITS[1]]])
    return Region(
        loglik, hazard, theta[:size], (mle.covariance * np.outer(to_log, to_log))[:size, :size], limits[:, :size]
    )
