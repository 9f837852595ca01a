"""The power-law NHPP (Crow-AMSAA model), with its instantaneous MTBF and its forecast of repairs.

The mean cumulative number of repairs is (t/scale)^shape. A shape below 1 is reliability growth, and a shape above 1 is
deterioration. For the model, see Minitab's methods and formulas for the parametric growth curve. With N repairs at ages
t_j, and E(β) = Σ(end^β − entry^β) over the systems, the estimates solve:

    N/β + Σ ln t_j = N E'(β) / E(β)
    scale^β = E(β) / N

The allowance for systems that differ, and the intervals for the MTBF and the forecast, are this project's own.
`benchmarks/repairs.py` measures their coverage. Ages are divided by the greatest, so that no power of them overflows.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate, Parameter, exp, finite
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.numerics.roots import solve_increasing
from reportgen.stats.repairs.gamma_mixture import GammaMixture
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import ENOUGH_SYSTEMS

_MOST_REPAIRS = 10**12
_LOG_SHAPES = (-5.0, 5.0)
_GRID = np.linspace(-5, 5, 31)
"""The shapes over which intervals are averaged, in standard errors of the log shape from its estimate."""
_MISFIT, _VISIBLE_GAP = 0.34, 0.05
"""The 1% critical value of the Cramér-von Mises statistic for a fitted shape, and the smallest gap that matters."""


@dataclass(frozen=True, eq=False)
class PowerLaw:
    """The maximum-likelihood fit of one power-law NHPP (Crow-AMSAA model) to all the repairable systems.

    The mean cumulative number of repairs per system is (t/scale)^β, with the shape β. A visit is all the repairs of one
    system at one age. A running system is one that is not retired. A `confidence` is two-sided.
    """

    histories: Histories

    bounds: ClassVar[str] = "integrated-power-law"
    """The method of the confidence bounds on the MTBF."""
    fewest_visits: ClassVar[int] = 3

    @cached_property
    def _unit(self) -> float:
        return float(self.histories.end.max())

    @cached_property
    def _log_ages(self) -> Array:
        """Return each visit's log relative age. A repair at age zero is put at half the least step between ages."""
        ages = self.histories.age
        steps = np.diff(ages, prepend=0, append=self._unit)
        return np.asarray(np.log(np.maximum(ages, steps[steps > 0].min() / 2) / self._unit))

    def _exposure(self, shape: float, power: int = 0, further: float = 0) -> Array:
        """Return each system's end^shape − entry^shape, or its derivative of order `power` with respect to the shape.

        With `further`, the period runs from the system's end for that much longer.
        """
        ends = self.histories.end + further, self.histories.end if further else self.histories.entry
        last, first = (np.where(age > 0, (age / self._unit) ** shape, 0) for age in ends)
        if power:
            last, first = (
                term * np.log(np.maximum(age / self._unit, 1e-300)) ** power
                for term, age in zip((last, first), ends, strict=True)
            )
        return np.asarray(last - first)

    def _of_the_ages(self, shape: float) -> tuple[float, float, float]:
        """Return what the repairs' ages add to the log-likelihood, its derivative, and minus its second derivative."""
        events, logs = self.histories.events, float(self.histories.count @ self._log_ages)
        return events * math.log(shape / self._unit) + (shape - 1) * logs, events / shape + logs, events / shape**2

    def _slopes(self, shape: float) -> tuple[float, float]:
        """Return the first derivative of the profile log-likelihood in the shape, and minus the second derivative."""
        whole, first, second = (self._exposure(shape, power).sum() for power in range(3))
        events = self.histories.events
        _, slope, information = self._of_the_ages(shape)
        return slope - events * first / whole, information + events * (second / whole - (first / whole) ** 2)

    def _profile(self, shape: float) -> float:
        """Return the log-likelihood at this shape, with the scale at its best value for that shape."""
        events = self.histories.events
        return events * (math.log(events / self._exposure(shape).sum()) - 1) + self._of_the_ages(shape)[0]

    @cached_property
    def shape(self) -> float:
        """Return the maximum-likelihood shape. Raises NoFit with too few visits, or with no maximum."""
        histories = self.histories
        if (
            histories.age.size < self.fewest_visits
            or histories.ends_observation.all()
            or not (histories.end > histories.entry).any()
        ):
            raise NoFit(Reason.NO_MAXIMUM)

        def score(log_shape: Array) -> tuple[Array, Array]:
            slope, information = self._slopes(math.exp(log_shape))
            return np.asarray(-slope), np.asarray(information * math.exp(log_shape))

        shape = math.exp(solve_increasing(score, 0.0, _LOG_SHAPES))
        if not 0 < shape < math.inf:
            raise NoFit(Reason.NO_MAXIMUM)
        return shape

    @property
    def loglik(self) -> float:
        """Return the maximum log-likelihood."""
        return self._profile(self.shape)

    @cached_property
    def _log_scale(self) -> float:
        return math.log(self._unit) + math.log(self._exposure(self.shape).sum() / self.histories.events) / self.shape

    def mean(self, ages: Array) -> Array:
        """Return the fitted mean cumulative number of repairs per system at each age, (t/scale)^shape."""
        with np.errstate(all="ignore"):
            return np.asarray(np.exp(self.shape * (np.log(ages) - self._log_scale)))

    def mtbf_at(self, ages: Array) -> Array:
        """Return the fitted instantaneous MTBF of one system at each age."""
        return np.asarray(ages / self.mean(ages) / self.shape)

    @cached_property
    def _expected(self) -> Array:
        """Return the number of repairs that the fit expects of each system in its observation period."""
        exposure = self._exposure(self.shape)
        return np.asarray(self.histories.events * exposure / exposure.sum())

    @cached_property
    def _widening(self) -> tuple[float, float]:
        """Return the factors that inflate the variances of the shape and of the total count.

        Each is the robust (sandwich) variance over the Poisson variance, and at least 1. That allows for systems that
        differ and for simultaneous repairs. In a small fleet, both are `Histories.overdispersion`.
        """
        histories, shape = self.histories, self.shape
        surplus = histories.by_system(histories.count) - self._expected
        if histories.systems < ENOUGH_SYSTEMS:
            return histories.overdispersion, histories.overdispersion
        whole = self._exposure(shape).sum()
        slopes = self._exposure(shape, 1)
        scores = (
            histories.by_system(histories.count * (1 / shape + self._log_ages))
            - (histories.events * slopes + surplus * slopes.sum()) / whole
        )
        of_the_shape = scores @ scores / self._slopes(shape)[1]
        of_the_count = surplus @ surplus / histories.events
        return max(float(of_the_shape), 1), max(float(of_the_count), 1)

    @cached_property
    def _log_shape_error(self) -> float:
        return math.sqrt(self._widening[0] / self._slopes(self.shape)[1]) / self.shape

    def _shape_bounds(self, confidence: float) -> tuple[float | None, float | None]:
        """Return the likelihood-ratio bounds on the shape."""
        shape, max_loglik = self.shape, self.loglik
        z = float(special.ndtri((1 + confidence) / 2))

        def bound(side: int) -> float | None:
            def excess(log_shape: Array) -> tuple[Array, Array]:
                trial = math.exp(log_shape)
                root = np.sign(trial - shape) * np.sqrt(
                    2 * max(max_loglik - self._profile(trial), 0) / self._widening[0]
                )
                return root - side * z, -self._slopes(trial)[0] * trial / self._widening[0] / root

            start = math.log(shape) + side * z * self._log_shape_error
            return finite(math.exp(solve_increasing(excess, start, _LOG_SHAPES, 1e-9)))

        return bound(-1), bound(1)

    def parameters(self, confidence: float) -> tuple[Parameter, Parameter]:
        """Return the shape and the scale, with their confidence intervals and standard errors.

        The scale has Fisher-matrix bounds on its logarithm. The bounds of both are widened where the systems differ, or
        where repairs come several at once.
        """
        shape, z = self.shape, float(special.ndtri((1 + confidence) / 2))
        centre = self._exposure(shape, 1).sum() / self._exposure(shape).sum() + math.log(self._unit)
        log_scale_se = math.hypot(
            (centre - self._log_scale) * self._log_shape_error,
            math.sqrt(self._widening[1] / self.histories.events) / shape,
        )
        scale, lower, upper = (finite(exp(self._log_scale + side * z * log_scale_se)) for side in (0, -1, 1))
        of_the_shape = Parameter(shape, *self._shape_bounds(confidence), shape * self._log_shape_error)
        return of_the_shape, Parameter(scale, lower, upper, scale and scale * log_scale_se)

    @cached_property
    def _shapes(self) -> tuple[list[float], Array]:
        """Return a grid of shapes around the estimate, and weights in proportion to their likelihood."""
        overdispersion = self.histories.overdispersion
        error = math.sqrt(overdispersion / self._slopes(self.shape)[1]) / self.shape
        shapes = np.exp(np.clip(math.log(self.shape) + error * _GRID, *_LOG_SHAPES)).tolist()
        return shapes, special.softmax(np.array(list(map(self._profile, shapes))) / overdispersion)

    def _total(self, terms: Callable[[float], Array]) -> tuple[float, Array, float]:
        """Return the estimate of a sum over these particular systems, such as the sum of their present repair rates.

        `terms` gives each system's term for a shape. The results are the estimate, the same sum at each of `_shapes`,
        and the relative variance that differences between the systems add. That variance is small, because a system
        with many repairs also counts for much in the estimate.
        """
        histories, shape = self.histories, self.shape
        expected = self._expected
        with np.errstate(all="ignore"):
            value, moved, *values = (
                histories.events * terms(trial).sum() / self._exposure(trial).sum()
                for trial in (shape, shape * 1.0001, *self._shapes[0])
            )
            slopes = self._exposure(shape, 1)
            whole = self._exposure(shape).sum()
            pull_on_the_shape = (histories.events * slopes - expected * slopes.sum()) / whole / self._slopes(shape)[1]
            pull = expected / histories.events + np.log(moved / value) / (0.0001 * shape) * pull_on_the_shape
            misplaced = terms(shape) / terms(shape).sum() - pull
        found = histories.by_system(histories.count)
        spread = max(
            float(np.sum((found - expected) ** 2 - histories.overdispersion * found) / (expected @ expected)), 0
        )
        return (
            float(value),
            np.clip(np.nan_to_num(values, nan=1e300), 1e-300, 1e300),
            spread * float(misplaced @ misplaced),
        )

    def present_rate(self) -> GammaMixture:
        """Return the sum of the running systems' repair rates, (β/scale)(t/scale)^(β − 1), at their last ages.

        At each shape it has a gamma distribution, and those are averaged in proportion to the shapes' likelihood.
        """
        histories = self.histories
        ends = histories.running * histories.end / self._unit
        rate, rates, uneven = self._total(lambda shape: np.where(ends > 0, shape * ends ** (shape - 1), 0))
        sizes = np.full(rates.size, 1 / (histories.overdispersion / histories.events + uneven))
        return GammaMixture(rate / self._unit, rates / self._unit, sizes, self._shapes[1])

    def instantaneous_mtbf(self, confidence: float, is_for_a_verdict: bool = False) -> Estimate | None:
        """Return the reciprocal of the running systems' mean repair rate with its interval, or None if none runs.

        A verdict's lower bound allows for one more repair, or it would pass too often with few of them.
        """
        if not (running := np.count_nonzero(self.histories.running * self.histories.end)):
            return None
        rate = self.present_rate()
        higher = rate.with_one_more_event() if is_for_a_verdict else rate
        bounds = higher.quantile((1 + confidence) / 2), rate.quantile((1 - confidence) / 2)
        with np.errstate(divide="ignore"):
            return Estimate(*map(finite, running / np.append(rate.value, bounds)))

    def chance_of_an_mtbf(self, mtbf: float, ages: Array) -> Array:
        """Return the confidence that a single system's instantaneous MTBF is at least `mtbf` at each age."""
        events, (shapes, weights) = self.histories.events, self._shapes
        with np.errstate(over="ignore"):
            rates = [shape * (ages / self._unit) ** (shape - 1) / self._exposure(shape).sum() for shape in shapes]
        return np.asarray(weights @ special.gammainc(events, self._unit / mtbf / np.array(rates)))

    def future_mean(self, horizon: float) -> GammaMixture:
        """Return the mean of the Poisson count of repairs, if each running system runs for `horizon` longer.

        At each shape it has a gamma distribution, whose relative variance has three terms: several repairs may come at
        one visit (`overdispersion`), the rate is estimated from only so many repairs (`events`), and the systems may
        differ in their rates (`uneven`).
        """
        histories = self.histories
        value, means, uneven = self._total(lambda shape: histories.running * self._exposure(shape, further=horizon))
        sizes = 1 / ((histories.overdispersion - 1) / means + histories.overdispersion / histories.events + uneven)
        return GammaMixture(value, means, sizes, self._shapes[1])

    def predict(self, horizon: float, levels: Sequence[float]) -> tuple[float | None, list[int]]:
        """Return the repairs expected of the running systems in the further time `horizon`, and their quantiles.

        At each shape the count is negative binomial. There is no estimate if no system is running, or if the count is
        absurdly large.
        """
        mean = self.future_mean(horizon)
        if not 0 < mean.value < _MOST_REPAIRS:
            return None, []
        return mean.value, [mean.count_quantile(level) for level in levels]

    def within_the_data(self, horizon: float) -> float:
        """Return the fraction of the repairs forecast for `horizon` that fall at ages up to the oldest system's."""
        ages = self.histories.end
        now, later = (ages + np.array([[0], [horizon]]))[:, self.histories.running.astype(bool)] / ages.max()
        expected = later**self.shape - now**self.shape
        return float((np.minimum(later, 1) ** self.shape - now**self.shape).sum() / expected.sum())

    @cached_property
    def fits_poorly(self) -> bool:
        """Return whether the repair ages depart from the power law both significantly and visibly.

        Under the model, the fraction u of a system's expected repairs that precedes each repair is uniform. The fit is
        poor if the Cramér-von Mises sum Σ(u_i − (i − 1/2)/n)² exceeds 0.34, and the largest of those gaps exceeds 0.05.

        A repair that ends its system's observation has no u. If there are any such repairs, the mean gap is subtracted
        first.
        """
        histories = self.histories
        inside = ~histories.ends_observation
        before = (histories.entry / self._unit)[histories.system[inside]] ** self.shape
        share = np.sort(
            (np.exp(self.shape * self._log_ages[inside]) - before)
            / self._exposure(self.shape)[histories.system[inside]]
        )
        gaps = share - (np.arange(share.size) + 0.5) / share.size
        if histories.ends_observation.any():  # Repairs that end an observation period shift the fit, and have no u.
            gaps -= gaps.mean()
        return bool(gaps @ gaps > _MISFIT and np.abs(gaps).max() > _VISIBLE_GAP)
