"""The parts of a job that ask for a decision."""

import math
from typing import Self

from pydantic import Field, model_validator

from reportgen.job.section import Section
from reportgen.job.values import BadValue, Confidence, NotNegative, Percent, Positive, Several, Share, Text

REQUIREMENT_KINDS = ({"reliability", "at"}, {"b_life", "at_least"}, {"mean_life"})


class Requirement(Section):
    """`reliability` with `at`, or `b_life` with `at_least`, or `mean_life`."""

    name: Text | None = Field(None, description="Such as a clause of the specification")
    reliability: Share | None = None
    at: Positive | None = None
    b_life: Percent | None = None
    at_least: Positive | None = None
    mean_life: Positive | None = None
    unit: Text | None = Field(None, description="Of its time. Lives in another unit cannot meet it")
    confidence: Confidence | None = Field(None, description="One-sided. Default: the job's")

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.model_fields_set - {"name", "confidence", "unit"} not in REQUIREMENT_KINDS:
            fix = "Write {reliability: 0.99, at: 1500}, {b_life: 10, at_least: 2000} or {mean_life: 5000}"
            raise BadValue("this requirement is incomplete, or mixes two kinds", fix)
        return self

    @property
    def time(self) -> float:
        return self.at or self.at_least or self.mean_life or 0.0

    @property
    def target(self) -> float:
        """The reliability or the life to be reached."""
        return self.reliability or self.time

    @property
    def hazard(self) -> float:
        """The greatest cumulative hazard allowed at the time. A mean life has none."""
        return -math.log(self.reliability) if self.reliability else -math.log1p(-(self.b_life or 0) / 100)


class ForecastRequest(Section):
    horizons: Several[Positive] = Field(min_length=1, max_length=60, description="Times from now, in the data's unit")
    cost_per_failure: NotNegative | None = None
    new_units_per_period: NotNegative = Field(0, le=1e12, description="Shipped at the start of each period, from now")
    period: Positive = Field(1, description="The length of a period, in the data's unit")


class ReplacementCosts(Section):
    planned_cost: Positive
    unplanned_cost: Positive = Field(description="The whole cost of a replacement after a failure")

    @model_validator(mode="after")
    def _failure_costs_more(self) -> Self:
        if self.unplanned_cost <= self.planned_cost:
            raise BadValue(
                "`unplanned_cost` is no more than `planned_cost`", "Give the whole cost of a failure, the part included"
            )
        return self
