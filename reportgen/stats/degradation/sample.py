"""The sample of a degradation test, whose life data are pseudo-failure times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.data.sample import Sample
from reportgen.stats.degradation.checks import Curvature, curvature, is_a_misfit
from reportgen.stats.degradation.paths import PATHS, Path, PathFit, can_be_fitted
from reportgen.stats.degradation.readings import Readings

_SAME_FIT = 1e-9


def fits_of(readings: Readings) -> list[PathFit]:
    """Return every path that can be fitted to the readings, the one with the smallest residuals first.

    Paths that fit equally well but for rounding keep their usual order, and a path with no residuals comes last.
    """
    fits = [PathFit(readings, path) for path in PATHS.values() if can_be_fitted(readings, path)]
    rounding = _SAME_FIT * np.abs(readings.value).max()
    return sorted(fits, key=lambda fit: np.inf if np.isnan(fit.residual_sd) else max(fit.residual_sd, rounding))


@dataclass(frozen=True, eq=False, kw_only=True)
class DegradationSample(Sample):
    """A sample whose `recorded` times are those at which each unit's fitted path reaches the limit.

    The times are computed, so they are never taken to be rounded, or to have been found at inspections.
    """

    fit: PathFit
    every_fit: Sequence[PathFit] = ()
    """The result of `fits_of` for these readings, if it is known already."""

    @classmethod
    def of(cls, fit: PathFit, every_fit: Sequence[PathFit] = ()) -> DegradationSample:
        """Return the sample of the pseudo-failure times that this fit gives."""
        lives = fit.lives.as_stopped("at-time") if fit.lives.suspensions else fit.lives
        return cls(lives, fit=fit, every_fit=every_fit)

    @property
    def has_pseudo_times(self) -> bool:
        """Return True, because the times to failure were read off the fitted paths."""
        return True

    @property
    def seen(self) -> LifeData:
        """Return the life data that the readings show without any path."""
        return self.fit.readings.seen

    @property
    def observed_until(self) -> Array:
        """Return the time up to which each unit was observed."""
        return self.fit.readings.observed_until

    def pooled(self, rows: Array) -> DegradationSample:
        """Return the sample of the units in this mask, with the same path and without their groups."""
        return self.of(PathFit(replace(self.fit.readings.take(rows), group=None), self.fit.path))

    def of_group(self, group: int) -> DegradationSample:
        """Return the sample of the group with this index, which has the same path."""
        assert self.recorded.group is not None
        return self.of(PathFit(self.fit.readings.take(self.recorded.group.index == group), self.fit.path))

    @cached_property
    def coarse(self) -> list[Rounding]:
        """Return no way in which the times may have been rounded."""
        return []

    @cached_property
    def heavy_ties(self) -> bool:
        """Return False, because equal times come from equal readings, and not from inspections."""
        return False

    @cached_property
    def with_readouts(self) -> None:
        """Return None, because no pseudo-failure time was found at a read-out."""
        return

    @cached_property
    def curvature(self) -> Curvature | None:
        """Return the test for curvature about the path, or None if the readings are too few."""
        return curvature(self.fit)

    @cached_property
    def p_values(self) -> dict[Path, float]:
        """Return the p-value of that test for every path that can be fitted and tested."""
        tests = {self.fit.path: self.curvature} | {fit.path: curvature(fit) for fit in self.other_fits}
        return {path: test.p_value for path, test in tests.items() if test}

    @cached_property
    def is_a_misfit(self) -> bool:
        """Return whether the readings clearly curve away from the path."""
        return is_a_misfit(self.fit, self.curvature)

    @cached_property
    def other_fits(self) -> list[PathFit]:
        """Return the other paths that can be fitted, the best first."""
        return [fit for fit in self.every_fit or fits_of(self.fit.readings) if fit.path != self.fit.path]
