"""This is the part of a job that gives a warranty its second limit, such as a mileage."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from reportgen.job.section import Section
from reportgen.job.values import BadValue, Positive, Text, schema
from reportgen.text import folded, quoted

DRIVERS = ("age", "usage")


def _driven_by(value: Any) -> str | dict[str, str]:
    """Parse `driven_by` into one driver, or into a driver for each part's name."""

    def driver(text: Any) -> str:
        if (name := str(text).strip().lower()) not in DRIVERS:
            raise BadValue(f"{quoted(text)} is not a driver of failures", "Write age or usage")
        return name

    return (
        {str(part).strip(): driver(text) for part, text in value.items()} if isinstance(value, dict) else driver(value)
    )


DrivenBy = Annotated[str | dict[str, str], BeforeValidator(_driven_by), schema("string", "object")]


class Usage(Section):
    """The warranty also ends at a limit on usage, which is known only for the units with a claim."""

    unit: Text = Field(description="The unit of usage, such as miles, km or operating hours.")
    limit: Positive = Field(le=1e12, description="The usage at which the warranty ends.")
    driven_by: DrivenBy | None = Field(
        None,
        description="Whether the part fails with age or with usage. With `for_each`, it may be given under each part's "
        "name. By default the report shows both, and judges on the less favourable.",
    )
    median_per_year: Positive | None = Field(
        None, le=1e12, description="The median usage in a year, if it is known. By default the claims give it."
    )
    sigma: Positive | None = Field(
        None, le=3, description="The standard deviation of the natural logarithm of the usage rate, if it is known."
    )

    def driver_of(self, part: str | None) -> str | None:
        """Return what drives the failures of the part with this name, or None if the job does not say."""
        if not isinstance(self.driven_by, dict):
            return self.driven_by
        return next((driver for name, driver in self.driven_by.items() if folded(name) == folded(part or "")), None)
