"""This is the part of a job that says how repeated measurements become lives."""

from typing import Annotated, Literal

from pydantic import Field

from reportgen.job.section import Section
from reportgen.job.values import AnyCase, Flag, Text, number_where, schema

PathName = Literal["linear", "exponential", "power", "logarithmic", "square-root"]
DEGRADATION_ROLES = ("serial", "time", "status", "group")
"""These are the keys of `columns` that a table of degradation measurements may have."""


class Degradation(Section):
    """The data are repeated measurements of each unit, which fails when its measurement reaches a limit."""

    measurement: Text = Field(description="The column of readings. With `layout: wide`, it is only their label.")
    limit: Annotated[float, number_where(lambda _: True, "a number"), schema("number")] = Field(
        description="The value at which a unit has failed."
    )
    relative: Flag = Field(
        False, description="Whether each unit's readings are divided by its first, so that the limit is a fraction."
    )
    path: Annotated[PathName, AnyCase] | None = Field(
        None, description="The degradation path. The default is the one that fits best."
    )
    direction: Annotated[Literal["rising", "falling"], AnyCase] | None = Field(
        None,
        description="Whether a unit fails by rising or by falling to the limit. It is needed only if the units move "
        "away from the limit.",
    )
