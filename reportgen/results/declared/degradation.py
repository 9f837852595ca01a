"""The paths and the pseudo-failure times of a degradation test. Every time but a B10 life is at test conditions."""

from dataclasses import dataclass
from typing import Annotated

from reportgen.results.precision import MayBeZero, Precision


@dataclass(frozen=True, kw_only=True)
class DegradedUnit:
    """One unit of a degradation test."""

    serial: str
    """The serial number of the unit."""
    life: float | None
    """Its pseudo-failure time at test conditions. It is absent if the path never reaches the limit."""
    crossed: bool
    """Whether one of its readings reached the limit."""
    failed_outright: bool
    """Whether it was recorded as failed before any reading reached the limit."""
    from_its_path: bool
    """Whether its path gives its life. If not, it was seen to fail, and the life is when that was found."""
    observed_until: float
    """The time of its last reading, or at which it was found to have failed outright."""


@dataclass(frozen=True, kw_only=True)
class FittedPath:
    """One degradation path, fitted to every unit."""

    path: str
    """The name of the path."""
    residual_sd: Annotated[float | None, MayBeZero()]
    """The standard deviation of the readings about the path."""
    p_value: Annotated[float | None, Precision.SEARCHED, MayBeZero()]
    """The p-value of the test for curvature about the path."""
    fits_as_well: bool
    """Whether it is the path in use, or fits at least about as well."""
    b10: Annotated[float | None, Precision.SEARCHED]
    """The B10 life that the reported model gives with this path, at use conditions."""


@dataclass(frozen=True, kw_only=True)
class Degradation:
    """The path that turns the readings of a degradation test into lives."""

    measurement: str
    """The name of the measured quantity."""
    path: str
    """The path in use."""
    limit: float
    """The value at which a unit has failed."""
    relative: bool
    """Whether the readings and the limit are fractions of each unit's first reading."""
    direction: str
    """Whether a unit fails by rising or by falling to the limit."""
    duration: float
    """The longest time for which a unit was observed, at test conditions."""
    readings: int
    """The number of readings."""
    missing_readings: int | None
    """The number of readings that are missing from the table. It is absent for a group."""
    paths: list[FittedPath]
    """Each path that can be fitted, with the path in use first, and then the best."""
    units: list[DegradedUnit]
    """Each unit, in the order of the table."""
