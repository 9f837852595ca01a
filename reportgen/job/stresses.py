"""This module defines what a job says about a stress in an accelerated test."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.job.section import Section
from reportgen.job.values import AnyCase, BadValue, NotNegative, Text, number_where, schema
from reportgen.text import quoted

_THERMAL = ("arrhenius", "eyring")
_HIGHEST_ENERGY = 4.0
Level = Annotated[float, number_where(math.isfinite, "a number"), schema("number")]
ABSOLUTE_ZERO = {"C": -273.15, "K": 0.0, "F": -459.67}
_TEMPERATURE = re.compile(r"(?:[°º]|deg(?:rees?)?\.?)?\s*(c(?:elsius)?|k(?:elvin)?|f(?:ahrenheit)?)", re.IGNORECASE)


def temperature_unit(text: str) -> str | None:
    """Return "C", "K" or "F" for any usual way of writing that unit, such as "°C" or "kelvin", and otherwise None."""
    found = _TEMPERATURE.fullmatch(text.strip())
    return found[1][0].upper() if found else None


class StressSetting(Section):
    """A stress has either a `column` with each unit's level, or one `tested` level for all the units."""

    column: Text | None = None
    tested: Level | None = None
    relation: Annotated[Literal["arrhenius", "eyring", "power", "exponential"], AnyCase]
    unit: Text | None = Field(
        None,
        description="The unit of the stress. It must be C, K or F for arrhenius and eyring, "
        "and is only a label for the other models.",
    )
    use: Level = Field(description="The stress level at use conditions, for which the results are reported.")
    coefficient: NotNegative | None = Field(
        None,
        description="An assumed coefficient, to use in place of a fitted one. For arrhenius and eyring, "
        "it is the activation energy in eV.",
    )

    @property
    def scale(self) -> str | None:
        """Return the temperature scale, "C", "K" or "F", under an Arrhenius or Eyring model, and otherwise None."""
        return temperature_unit(self.unit or "") if self.relation in _THERMAL else None

    @property
    def floor(self) -> tuple[float, str]:
        """Return the value that every stress level must exceed, and the error text for a level that does not."""
        if self.scale:
            zero = ABSOLUTE_ZERO[self.scale]
            return zero, f"is not above absolute zero, which is {zero:g} {self.scale}"
        return (
            (0.0, "is not above zero, which the inverse power law requires")
            if self.relation == "power"
            else (-math.inf, "")
        )

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.column is None) == (self.tested is None):
            raise BadValue(
                "a stress needs exactly one of `column` and `tested`",
                "Name the column of stress levels, or give the single level at which all units were tested",
            )
        if self.relation in _THERMAL and not self.scale:
            cause = f"{quoted(self.unit)} is not a unit of temperature" if self.unit else "the temperature has no unit"
            raise BadValue(cause, "Set the `unit` of this stress to C, K or F", ("unit",) if self.unit else ())
        floor, fault = self.floor
        for key, level in ("use", self.use), ("tested", self.tested):
            if level is not None and level <= floor:
                raise BadValue(f"{level:g} {fault}", "Correct the stress level", (key,))
        if self.tested is not None and self.coefficient is None:
            cause = "a test at one stress level cannot show how life depends on the stress"
            raise BadValue(cause, "Give an assumed `coefficient`, such as an activation energy in eV", ("tested",))
        if self.relation in _THERMAL and (self.coefficient or 0) > _HIGHEST_ENERGY:
            cause = (
                f"an activation energy of {self.coefficient:g} eV is implausible, because most are between 0.2 and 2 eV"
            )
            fix = "Check the decimal point and the unit (1 eV is 96.5 kJ/mol), or give an `acceleration_factor` instead"
            raise BadValue(cause, fix, ("coefficient",))
        return self
