"""The doubts about a degradation path, including those that depend on what other paths would give."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.verdict_bounds import Bounded, from_curve
from reportgen.job.decisions import Requirement
from reportgen.stats.base import B10_HAZARD, finite
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.curve import Curve
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.data.sample import Sample
from reportgen.stats.degradation.checks import fits_about_as_well, greatest_bend
from reportgen.stats.degradation.paths import Path, PathFit
from reportgen.stats.degradation.sample import DegradationSample
from reportgen.stats.models.life_model import LifeModel
from reportgen.text import counted
from reportgen.text.numbers import in_letters, number, p_equals
from reportgen.text.words import Words

FARTHEST_ALONG_A_PATH = 6
"""A path is trusted up to this many times the duration of the test."""


def as_tested(evidence: Evidence) -> DegradationSample:
    """Return the sample of a degradation test, in test time."""
    assert evidence.sample is not None
    tested = evidence.sample.as_tested
    assert isinstance(tested, DegradationSample)
    return tested


def doubts_of_the_path(tested: DegradationSample) -> Iterator[Doubt]:
    """Yield the doubt that the path does not fit the readings, or that they are too few to tell."""
    name = tested.fit.path.name
    if tested.curvature is None:
        message = f"The {name} path cannot be tested, because fewer than two units have three readings that it uses."
        yield Doubt.of("path-untested", message=message)
    elif tested.is_a_misfit:
        message = (
            f"The {name} path does not fit, because the readings curve away from it "
            f"({p_equals(tested.curvature.p_value)}). The extrapolated lives may be far too long or too short."
        )
        yield Doubt.of("path-misfit", message=message)


@dataclass(frozen=True, eq=False)
class PathChecks:
    """The life analysis of a degradation test, repeated with other paths.

    `sample` is the one that the analysis fitted, which is at use conditions in an accelerated test. `model` is the life
    distribution in use. Each fit is made only when it is needed, and is then kept.
    """

    sample: Sample
    tested: DegradationSample
    model: LifeModel | None
    _curves: dict[tuple[str, Path], Curve | None] = field(default_factory=dict)
    _bends: dict[tuple[float, bool], PathFit] = field(default_factory=dict)

    @staticmethod
    def of(evidence: Evidence) -> "PathChecks":
        """Return the checks that the analysis of a degradation test has stored in its evidence."""
        assert isinstance(evidence.specifics.checks, PathChecks)
        return evidence.specifics.checks

    def _curve(self, model: LifeModel, fit: PathFit) -> Curve | None:
        """Return the model refitted to the pseudo-failure times of another path, or None if they have no such fit."""
        key = model.name, fit.path
        if key not in self._curves:
            self._curves[key] = None
            with contextlib.suppress(NoFit):
                other = self.sample.like(DegradationSample.of(fit))
                self._curves[key] = for_new_units(model.for_verdict(other), other.lives)
        return self._curves[key]

    def b10(self, model: LifeModel | None, fit: PathFit) -> float | None:
        """Return the B10 life by this model and this path, or None if there is no estimate."""
        if model is None or not fit.lives.failures:
            return None
        curve = model.curve if fit is self.tested.fit else self._curve(model, fit)
        return finite(curve.life(np.array([B10_HAZARD]))[0]) if curve else None

    def doubt(self, code: str, requirement: Requirement, level: float, modelled: Bounded) -> Doubt | None:
        """Return the doubt of this code if it stands against the model's bounds on a requirement, at this level."""
        age = max(requirement.time, modelled.value) if requirement.mean_life else requirement.time
        if code == "path-too-far" and exceeds(age, FARTHEST_ALONG_A_PATH * self.sample.oldest):
            return Doubt.of(code, message=lambda words: _too_far(words, age, self.sample.oldest))
        if code == "outright-failures" and modelled.lower >= requirement.target:
            return self._of_sudden_failures(requirement, level, age)
        if code == "path-matters" and not self.tested.is_a_misfit:
            passes, fails = modelled.lower >= requirement.target, modelled.upper < requirement.target
            others = self._plausible_paths(level, passes) if passes or fails else ()
            if other := next((fit for fit in others if self._turns(fit, requirement, level, modelled)), None):
                return Doubt.of(code, message=_another_path(other.path))
        return None

    def _of_sudden_failures(self, requirement: Requirement, level: float, age: float) -> Doubt | None:
        """Return a doubt if the requirement would be missed, were sudden failures to go on at their rate on test.

        The life data hold such failures only up to the end of the test, so the model understates them beyond it.
        """
        assert self.model is not None
        observed_until = self.sample.observed_until
        sudden = int((self.tested.fit.seen_instead & (observed_until > 0)).sum())
        further_hazard = sudden * np.maximum(age - observed_until, 0).mean() / observed_until.sum()
        if not further_hazard:
            return None
        if not requirement.mean_life:
            bound = self.model.verdict_curves[0].hazard_bound(np.array([age]), level)[0]
            if bound + further_hazard <= requirement.hazard:
                return None
        message = (
            f"{counted(sudden, 'unit')} failed suddenly, and not along a path. If such failures continued at the same "
            "rate after the test, a requirement would not be demonstrated."
        )
        return Doubt.of("outright-failures", message=message)

    def _plausible_paths(self, level: float, passes: bool) -> Iterator[PathFit]:
        """Yield the other paths that fit about as well, and then the path in use, bent as far as the readings allow.

        The bend is the one-sided confidence bound at `level`, on the side that is against the verdict.
        """
        fit, test = self.tested.fit, self.tested.curvature
        yield from (other for other in self.tested.other_fits if fits_about_as_well(other, fit))
        if test is None:
            return
        if (key := (level, passes)) not in self._bends:
            self._bends[key] = PathFit(fit.readings, fit.path.bent(greatest_bend(fit, test.pooled, level, passes)))
        if self._bends[key].path.bend:
            yield self._bends[key]

    def _turns(self, other: PathFit, requirement: Requirement, level: float, modelled: Bounded) -> bool:
        """Return whether another path would change a verdict of met or of not met."""
        assert self.model is not None
        passes = modelled.lower >= requirement.target
        curve = self._curve(self.model, other)
        if curve is None:  # With fewer units reaching the limit, a pass would stand.
            return not (passes and other.lives.failures < self.tested.lives.failures)
        bounded = from_curve(curve, requirement, level)
        return not (bounded.lower >= requirement.target if passes else bounded.upper < requirement.target)


def _too_far(words: Words, age: float, duration: float) -> str:
    return (
        f"A requirement depends on the paths at {words.seen(age)}, which is {number(age / duration, 3)} times the "
        f"{words.longest}. A degradation path is trusted only up to {in_letters(FARTHEST_ALONG_A_PATH)} times that "
        "value."
    )


def _another_path(path: Path) -> str:
    if not path.bend:
        return f"The {path.name} path fits the readings about as well or better, and would change a verdict."
    return (
        f"The readings cannot rule out a drift that {'speeds up' if path.bend > 0 else 'slows down'} relative to the "
        f"{path.name} path, by enough to change a verdict."
    )
