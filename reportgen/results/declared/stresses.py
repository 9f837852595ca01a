"""The stresses and the levels of an accelerated test."""

from dataclasses import dataclass

from reportgen.results.declared.estimates import ModelEstimate


@dataclass(frozen=True)
class Phase:
    """One phase of a mission profile."""

    level: float | None
    """The level of the stress in this phase. For Norris-Landzberg, each term has its own."""
    share: float
    """The fraction of the use that is spent in this phase."""


@dataclass(frozen=True)
class Term:
    """One term of the Norris-Landzberg model."""

    term: str
    """The term: swing, peak or cycles_per_day."""
    unit: str | None
    """The unit of its level."""
    tested: float
    """Its level on test."""
    use: float | None
    """Its level at use conditions, unless there is a mission profile."""
    profile: list[Phase]
    """Its level in each phase of a mission profile."""
    coefficient: float | None
    """Its assumed exponent, or for the peak, the activation energy in eV."""


@dataclass(frozen=True)
class Stress:
    """A stress of an accelerated test, with its life-stress relation."""

    name: str
    """The name of the stress."""
    relation: str
    """The life-stress model."""
    unit: str | None
    """The unit of the stress."""
    use: float | None
    """The level of the stress at use conditions. It is absent with a mission profile, and for Norris-Landzberg."""
    assumed: bool
    """Whether the coefficient was assumed and not fitted."""
    coefficient: ModelEstimate | None
    """The coefficient of the life-stress model. It is absent for Norris-Landzberg."""
    profile: list[Phase]
    """The phases of the mission profile."""
    terms: list[Term]
    """The three terms of the Norris-Landzberg model."""


@dataclass(frozen=True)
class StressLevel:
    """The units that were tested at one combination of stresses, with its acceleration factor."""

    stresses: list[float]
    """The level of each stress, in the order of the stresses. Norris-Landzberg gives one for each term."""
    units: int
    """The number of units tested."""
    failures: int
    """The number of those units that failed."""
    factor: ModelEstimate
    """The acceleration factor."""
