"""The sample of an accelerated test, with its times converted to use conditions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.acceleration.checks import Checks, check
from reportgen.stats.base import Array
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.observed import NoNonparametricEstimate, Observed
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.data.sample import Sample
from reportgen.stats.likelihood.families import LOGNORMAL, WEIBULL
from reportgen.stats.stress.levels import Levels
from reportgen.stats.stress.relations import Conditions
from reportgen.stats.stress.study import StressStudy

FAMILIES = {"weibull": WEIBULL, "lognormal": LOGNORMAL, "exponential": WEIBULL}
"""The models whose life-stress coefficients can be fitted."""


def studies_of(levels: Levels) -> dict[str, StressStudy]:
    """Return a study of these stress levels for the Weibull, the lognormal and the exponential, by name.

    A study is a life-stress fit with its parametric bootstrap. Nothing is fitted until it is needed, unless a mission
    profile depends on the fitted coefficients.
    """
    return {
        name: _centred_on_its_profile(StressStudy(levels, family, 1.0 if name == "exponential" else None))
        for name, family in FAMILIES.items()
    }


def _centred_on_its_profile(study: StressStudy) -> StressStudy:
    """Return the study with any mission profile weighed by its own fitted coefficients, if it has a fit."""
    conditions = study.levels.conditions
    if not (conditions.shares and conditions.fitted):
        return study
    try:
        centred = conditions.centred(study.fit.coefficients.tolist())
    except NoFit:
        return study
    return replace(study, levels=Levels(study.levels.lives, centred))


def converting_model(name: str | None, conditions: Conditions) -> str:
    """Return the name of the distribution whose life-stress fit converts test times to use conditions.

    `name` is the life model in use, if any. The lognormal uses its own fit, and so does the exponential if `conditions`
    has coefficients to fit. Every other case uses the Weibull's. The same fit serves the checks of the life-stress
    model.
    """
    return name if name == "lognormal" or (name == "exponential" and conditions.fitted) else "weibull"


@dataclass(frozen=True, eq=False, kw_only=True)
class AcceleratedSample(Sample):
    """The sample of an accelerated test, converted to use conditions.

    To convert is to multiply each time by the acceleration factor of its stress level. `log_factors` holds the logs of
    those factors, and `tested` is the sample before conversion. `studies` holds the life-stress fit and bootstrap under
    each life distribution (weibull, lognormal and exponential), and `by` names the one that supplies any fitted
    coefficients. Questions about the records, such as their rounding, are passed to `tested`.
    """

    tested: Sample
    studies: Mapping[str, StressStudy]
    by: str
    log_factors: Array

    @classmethod
    def of(cls, tested: Sample, conditions: Conditions, by: str = "weibull") -> AcceleratedSample:
        """Return the tested sample converted to use conditions. Raises NoFit if a coefficient cannot be fitted."""
        return cls._from(tested, studies_of(Levels(tested.labelled, conditions)), by)

    @classmethod
    def _from(cls, tested: Sample, studies: Mapping[str, StressStudy], by: str) -> AcceleratedSample:
        levels = studies[by].levels
        log_factors = studies[by].fit.log_factors if levels.conditions.fitted else levels.known
        return cls(levels.converted(log_factors), tested=tested, studies=studies, by=by, log_factors=log_factors)

    def converted_by(self, model: str) -> AcceleratedSample:
        """Return the same test, converted by the life-stress fit of `model`: weibull, lognormal or exponential."""
        return self if model == self.by else self._from(self.tested, self.studies, model)

    def for_model(self, name: str | None) -> AcceleratedSample:
        """Return the sample converted by the life-stress fit that goes with the life model of this name.

        The lognormal has its own fit, and so does the exponential if any coefficient is fitted. Every other name, and
        None, borrows the Weibull's.
        """
        return self.converted_by(converting_model(name, self.levels.conditions))

    def like(self, tested: Sample) -> AcceleratedSample:
        """Return other data from the same test, converted by their own fit. Raises NoFit."""
        return self.of(tested, self.levels.conditions, self.by)

    @property
    def levels(self) -> Levels:
        """Return the test's stress levels."""
        return self.studies[self.by].levels

    @property
    def has_fitted_acceleration(self) -> bool:
        """Return whether any life-stress coefficient was fitted to the data."""
        return bool(self.levels.conditions.fitted)

    @property
    def as_tested(self) -> Sample:
        """Return the sample in test time."""
        return self.tested

    @property
    def has_pseudo_times(self) -> bool:
        """Return whether the times on test were read off fitted degradation paths."""
        return self.tested.has_pseudo_times

    @property
    def seen(self) -> LifeData:
        """Return the life data that were really observed, converted to use conditions."""
        if not self.has_pseudo_times:
            return self.labelled
        return Levels(self.tested.seen, self.levels.conditions).converted(self.log_factors)

    @property
    def observed_until(self) -> Array:
        """Return the time up to which each row's units were observed, converted to use conditions."""
        if not self.has_pseudo_times:
            return self.recorded.last_seen
        return np.asarray(self.tested.observed_until * np.exp(self.log_factors)[self.levels.of_row])

    @cached_property
    def checks(self) -> Checks:
        """Return the checks of the common shape and of the life-stress model. They are empty if there is no fit."""
        try:
            return check(self.studies[self.by])
        except NoFit:
            return Checks()

    def without_a_level(self, level: int) -> AcceleratedSample:
        """Return the test without one stress level and with all groups pooled, fitted anew. Raises NoFit."""
        return self.like(self.tested.pooled(self.levels.of_row != level))

    def of_group(self, group: int) -> AcceleratedSample:
        """Return the sample of one group, converted by its own fit. Raises NoFit."""
        return self.like(self.tested.of_group(group))

    @cached_property
    def coarse(self) -> list[Rounding]:
        """Return the ways in which the test times may have been rounded."""
        return self.tested.coarse

    @cached_property
    def variants(self) -> list[Sample]:
        """Return the converted sample under each way in which the test times may have been rounded (`coarse`)."""
        return [reading for code, reading in self.readings if code == "coarse-times"][: len(self.coarse)]

    @cached_property
    def readings(self) -> list[tuple[str | None, Sample]]:
        """Return each plausible interpretation of the test's records, as a pair of a warning code and a sample.

        The first is this sample itself, with the code None. Each other one, such as the times taken as rounded up, is
        converted by this sample's acceleration factors.
        """
        return [(code, self._read_as(reading) if code else self) for code, reading in self.tested.readings]

    @cached_property
    def with_readouts(self) -> AcceleratedSample | None:
        """Return the converted sample with the failures at the end of the test as intervals, or None if it has none.

        A failure that is recorded at the end of a test was probably found at the final inspection (read-out), and
        happened earlier.
        """
        tested = self.tested.with_readouts
        return self._read_as(tested) if tested else None

    def _read_as(self, tested: Sample) -> AcceleratedSample:
        """Return another reading converted by this sample's factors, because it may have no fit of its own."""
        levels = Levels(tested.labelled, self.levels.conditions)
        return replace(self, recorded=levels.converted(self.log_factors), tested=tested, studies=studies_of(levels))

    @cached_property
    def observed(self) -> Observed:
        """Return the nonparametric estimate of reliability at use conditions, with its confidence bounds.

        If a life-stress coefficient was fitted, the converted times depend on a model. The result is then a placeholder
        that has no estimate, and bounds of 0 and 1.
        """
        return NoNonparametricEstimate(self.lives) if self.has_fitted_acceleration else Observed(self.seen.merged)


def accelerated(sample: Sample | None) -> AcceleratedSample | None:
    """Return the sample if it comes from an accelerated test, and otherwise None."""
    return sample if isinstance(sample, AcceleratedSample) else None
