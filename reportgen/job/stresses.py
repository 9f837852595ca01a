"""This module defines what a job says about a stress in an accelerated test."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from reportgen.job.section import Section
from reportgen.job.values import (
    AnyCase,
    BadValue,
    NotNegative,
    Positive,
    Text,
    number_where,
    parse_share,
    schema,
)
from reportgen.text import quoted

NORRIS_LANDZBERG = "norris-landzberg"
ABSOLUTE_ZERO = {"C": -273.15, "K": 0.0, "F": -459.67}
_THERMAL = ("arrhenius", "eyring")
_HIGHEST_ENERGY = 4.0
_MOST_PHASES = 50
_ROUNDING_OF_SHARES = 0.0011
"""Shares may miss 100% by this much, as three shares of 33.3% do."""
_LOWEST_PLAUSIBLE_KELVIN = 200
_NEEDS_A_POSITIVE_LEVEL = {
    "power": "the inverse power law",
    "coffin-manson": "the Coffin-Manson model",
    "peck": "the Peck model",
}
_TEMPERATURE = re.compile(r"(?:[°º]|deg(?:rees?)?\.?)?\s*(c(?:elsius)?|k(?:elvin)?|f(?:ahrenheit)?)", re.IGNORECASE)


def temperature_unit(text: str) -> str | None:
    """Return "C", "K" or "F" for any usual way of writing that unit, such as "°C" or "kelvin", and otherwise None."""
    found = _TEMPERATURE.fullmatch(text.strip())
    return found[1][0].upper() if found else None


def _share_of_a_phase(value: Any) -> float:
    if not 0 < (share := parse_share(value)) <= 1:
        raise BadValue(f"{quoted(value)} is out of range", "Write a share above 0% and up to 100%")
    return share


def _check_energy(energy: float, key: tuple[str, ...]) -> None:
    if energy > _HIGHEST_ENERGY:
        cause = f"an activation energy of {energy:g} eV is implausible, because most are between 0.2 and 2 eV"
        fix = "Check the decimal point and the unit (1 eV is 96.5 kJ/mol), or give an `acceleration_factor` instead"
        raise BadValue(cause, fix, key)


Number = Annotated[float, number_where(math.isfinite, "a number"), schema("number")]


class Cycle(Section):
    """The thermal cycle of the Norris-Landzberg model."""

    swing: Positive = Field(description="The difference between the highest and the lowest temperature.")
    peak: Number = Field(description="The highest temperature.")
    cycles_per_day: Positive


class CycleCoefficients(Section):
    """The constants of the Norris-Landzberg model, which depend on the solder."""

    swing: NotNegative = Field(description="The exponent of the temperature swing.")
    frequency: Number = Field(description="The exponent of the frequency in use divided by that on test.")
    energy: NotNegative = Field(description="The activation energy in eV.")

    @model_validator(mode="after")
    def _is_plausible(self) -> Self:
        _check_energy(self.energy, ("energy",))
        return self


def _number_or(section: type[Section], number: BeforeValidator) -> BeforeValidator:
    """Return a validator that reads a mapping as this `section`, and anything else as such a `number`."""
    check: Any = number.func
    return BeforeValidator(lambda value: section.model_validate(value) if isinstance(value, dict) else check(value))


_A_LEVEL = _number_or(Cycle, number_where(math.isfinite, "a number"))
Level = Annotated[float | Cycle, _A_LEVEL, schema("number", "object")]
Coefficient = Annotated[
    float | CycleCoefficients,
    _number_or(CycleCoefficients, number_where(lambda x: x >= 0, "a number of zero or more")),
    schema("number", "object", minimum=0),
]


class Phase(Section):
    """One phase of a mission profile: a stress level, and the share of the use that is spent at it."""

    level: Level
    share: Annotated[float, BeforeValidator(_share_of_a_phase), schema("number", "string")]


def _level_or_profile(value: Any) -> Any:
    """Parse `use`, which is one level, or a mission profile whose shares add up to 100%."""
    if not isinstance(value, list | tuple):
        check: Any = _A_LEVEL.func
        return check(value)
    if not 0 < len(value) <= _MOST_PHASES:
        raise BadValue(f"a mission profile must have from 1 to {_MOST_PHASES} phases", "Correct the list")
    phases = TypeAdapter(list[Phase]).validate_python(value)
    total = sum(phase.share for phase in phases)
    if abs(total - 1) > _ROUNDING_OF_SHARES:
        fix = "Give every phase of the product's use, each with a share such as 30%"
        raise BadValue(f"the shares of the mission profile add up to {100 * total:.4g}%, and not to 100%", fix)
    return phases


class StressSetting(Section):
    """A stress has either a `column` with each unit's level, or one `tested` level for all the units."""

    name: Text | None = Field(None, description="The name of the stress, such as junction temperature.")
    column: Text | None = None
    tested: Level | None = None
    relation: Annotated[
        Literal["arrhenius", "eyring", "power", "exponential", "coffin-manson", "peck", "norris-landzberg"], AnyCase
    ]
    unit: Text | None = Field(
        None,
        description="The unit of the stress. It must be C, K or F for arrhenius, eyring and norris-landzberg, "
        "and is only a label for the other models.",
    )
    use: Annotated[
        float | Cycle | list[Phase], BeforeValidator(_level_or_profile), schema("number", "object", "array")
    ] = Field(
        description="The stress level at use conditions, for which the results are reported. "
        "A mission profile is a list of phases, each with a `level` and a `share`."
    )
    coefficient: Coefficient | None = Field(
        None,
        description="An assumed coefficient, to use in place of a fitted one. For arrhenius and eyring, "
        "it is the activation energy in eV.",
    )
    source: Text | None = Field(None, description="The source of the assumed coefficient.")

    @property
    def shares(self) -> list[float]:
        """Return the share of each phase of the mission profile, or an empty list if `use` is a single level."""
        return [phase.share for phase in self.use] if isinstance(self.use, list) else []

    @property
    def use_levels(self) -> list[float | Cycle]:
        """Return the level in each phase of the mission profile, or else the single level of `use`."""
        return [phase.level for phase in self.use] if isinstance(self.use, list) else [self.use]

    @property
    def scale(self) -> str | None:
        """Return the scale, "C", "K" or "F", of a model that has an absolute temperature, and otherwise None.

        A thermal cycle with no unit is in Celsius, unless every peak is high enough to be in kelvins.
        """
        if self.relation == NORRIS_LANDZBERG and not self.unit:
            peaks = [level.peak for _, level in self._levels() if isinstance(level, Cycle)]
            return "C" if min(peaks, default=0) < _LOWEST_PLAUSIBLE_KELVIN else None
        return temperature_unit(self.unit or "") if self.relation in (*_THERMAL, NORRIS_LANDZBERG) else None

    @property
    def floor(self) -> tuple[float, str]:
        """Return the value that every stress level must exceed, and the error text for a level that does not."""
        if self.scale:
            zero = ABSOLUTE_ZERO[self.scale]
            return zero, f"is not above absolute zero, which is {zero:g} {self.scale}"
        if model := _NEEDS_A_POSITIVE_LEVEL.get(self.relation):
            return 0.0, f"is not above zero, which {model} requires"
        return -math.inf, ""

    def _levels(self) -> Iterator[tuple[str, float | Cycle]]:
        """Yield every level that the job writes for this stress, with its key."""
        yield from (("use", level) for level in self.use_levels)
        if self.tested is not None:
            yield "tested", self.tested

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.column is None) == (self.tested is None):
            raise BadValue(
                "a stress needs exactly one of `column` and `tested`",
                "Name the column of stress levels, or give the single level at which all units were tested",
            )
        self._check_the_form()
        if self.relation in (*_THERMAL, NORRIS_LANDZBERG) and not self.scale:
            cause = f"{quoted(self.unit)} is not a unit of temperature" if self.unit else "the temperature has no unit"
            raise BadValue(cause, "Set the `unit` of this stress to C, K or F", ("unit",) if self.unit else ())
        self._check_the_levels()
        if self.tested is not None and self.coefficient is None:
            cause = "a test at one stress level cannot show how life depends on the stress"
            raise BadValue(cause, "Give an assumed `coefficient`, such as an activation energy in eV", ("tested",))
        if self.source and self.coefficient is None:
            cause = "`source` is the source of an assumed `coefficient`, but this coefficient is fitted"
            raise BadValue(cause, "Remove `source`, or give the `coefficient`", ("source",))
        if self.relation in _THERMAL and isinstance(self.coefficient, float):
            _check_energy(self.coefficient, ("coefficient",))
        return self

    def _check_the_form(self) -> None:
        """Check that the levels and the coefficient are mappings for Norris-Landzberg, and otherwise numbers."""
        values = [*self._levels(), ("coefficient", self.coefficient)]
        if self.relation != NORRIS_LANDZBERG:
            if key := next((key for key, value in values if isinstance(value, Section)), None):
                fix = "Write one number, or set `relation: norris-landzberg`"
                raise BadValue(f"`{key}` must be a number in this life-stress model", fix, (key,))
        elif self.column or not all(isinstance(value, Section) for _, value in values):
            raise BadValue(
                "the Norris-Landzberg model needs three values in each of `tested`, `use` and `coefficient`",
                "Write the first two like {swing: 100, peak: 100, cycles_per_day: 48}, and the last like "
                "{swing: 1.9, frequency: 0.33, energy: 0.122}",
            )

    def _check_the_levels(self) -> None:
        floor, fault = self.floor
        for key, level in self._levels():
            value = level.peak if isinstance(level, Cycle) else level
            if value <= floor:
                raise BadValue(f"{value:g} {fault}", "Correct the stress level", (key,))
            if self.relation == "peck" and not 1 < value <= 100:
                cause = f"{value:g} is not a plausible relative humidity"
                raise BadValue(cause, "Write it as a percentage without the sign, such as 85", (key,))


def have_the_same_phases(stresses: Sequence[StressSetting]) -> bool:
    """Return whether the mission profiles of these stresses have the same shares in the same order."""
    return len({tuple(stress.shares) for stress in stresses if stress.shares}) <= 1
