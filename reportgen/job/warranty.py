"""This is the part of a job that gives a warranty its second limit, such as a mileage."""

from typing import Annotated, Literal

from pydantic import Field

from reportgen.job.section import Section
from reportgen.job.values import AnyCase, Positive, Text


class Usage(Section):
    """The warranty also ends at a limit on usage, which is known only for the units with a claim."""

    unit: Text = Field(description="The unit of usage, such as miles, km or operating hours.")
    limit: Positive = Field(le=1e12, description="The usage at which the warranty ends.")
    driven_by: Annotated[Literal["age", "usage"], AnyCase] | None = Field(
        None,
        description="Whether the part fails with age or with usage. By default the report shows both, and judges on "
        "the less favourable.",
    )
    median_per_year: Positive | None = Field(
        None, le=1e12, description="The median usage in a year, if it is known. By default the claims give it."
    )
    sigma: Positive | None = Field(
        None, le=3, description="The standard deviation of the natural logarithm of the usage rate, if it is known."
    )
