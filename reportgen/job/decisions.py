"""These are the parts of a job that ask for a decision: requirements, forecasts, spares and the like."""

import math
from dataclasses import dataclass, fields
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from reportgen.job.rates import RateSetting
from reportgen.job.section import Section
from reportgen.job.values import (
    BadValue,
    Confidence,
    NotNegative,
    Percent,
    Positive,
    Several,
    Share,
    Text,
    parse_text,
    schema,
)
from reportgen.text import quoted

REQUIREMENT_KINDS = ({"reliability", "at"}, {"b_life", "at_least"}, {"mean_life"}, {"failure_rate"}, {"mtbf"})
"""The keys that make a complete requirement. For a pass-or-fail test, `reliability` is complete by itself."""
TO_WRITE_A_REQUIREMENT = (
    "Write {reliability: 0.99, at: 1500}, {b_life: 10, at_least: 2000}, {mean_life: 5000}, {mtbf: 5000} or "
    "{failure_rate: 400 FIT}"
)


class Requirement(Section):
    """A requirement gives `reliability` with `at`, `b_life` with `at_least`, `mean_life`, `failure_rate` or `mtbf`.

    For a pass-or-fail test, it gives `reliability` alone.
    """

    name: Text | None = Field(None, description="A label for the requirement, such as a clause of the specification.")
    reliability: Share | None = None
    at: Positive | None = None
    b_life: Percent | None = None
    at_least: Positive | None = None
    mean_life: Positive | None = None
    failure_rate: RateSetting | None = Field(
        None, description="The highest acceptable constant failure rate, such as 400 FIT or 1.5% per year."
    )
    mtbf: Positive | None = Field(
        None,
        description="The lowest acceptable MTBF: at a constant failure rate, or the instantaneous MTBF of repaired "
        "systems.",
    )
    unit: Text | None = Field(
        None,
        description="The unit of the requirement's time. Data in a different unit need a `duty` to demonstrate it.",
    )
    confidence: Confidence | None = Field(
        None, description="The one-sided confidence level. The default is the job's `confidence`."
    )

    _written: "Requirement | None" = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.model_fields_set - {"name", "confidence", "unit"} not in (*REQUIREMENT_KINDS, {"reliability"}):
            raise BadValue("this requirement is incomplete, or mixes two kinds", TO_WRITE_A_REQUIREMENT)
        if self.failure_rate and self.unit:
            raise BadValue("a `failure_rate` already has its unit", "Remove `unit`", ("unit",))
        return self

    def converted(self, amount: float) -> "Requirement":
        """Return the requirement in the unit of some data, of which `amount` goes into one of its own unit.

        A failure rate or an MTBF becomes a `mean_life`, so that a higher value is always better.
        """
        if self.failure_rate:
            times = {"mean_life": amount / self.failure_rate.per_period}
        else:
            times = {"at" if self.at else "at_least" if self.at_least else "mean_life": amount * self.time}
        converted = self.model_copy(update={**times, "unit": None})
        converted._written = self
        return converted

    @property
    def written(self) -> "Requirement":
        """Return the requirement as the job wrote it, before any conversion to the unit of the data."""
        return self._written or self

    def as_written(self, value: float) -> float:
        """Return a value that is on the scale of `target`, such as its bound, in the terms that the job used."""
        if self.failure_rate:
            return self.failure_rate.value * (self.target / value) if value else math.inf
        return value * (self.written.target / self.target) if self._written and not self.reliability else value

    @property
    def written_target(self) -> float:
        """Return the target as the job wrote it. For a failure rate, that is a value not to be exceeded."""
        return self.failure_rate.value if self.failure_rate else self.written.target

    @property
    def is_a_rate(self) -> bool:
        """Return whether the requirement is on a failure rate or an MTBF, and so assumes that the rate is constant."""
        return bool(self.failure_rate or self.mtbf)

    @property
    def is_pass_or_fail(self) -> bool:
        """Return whether the requirement is on the probability of passing a test, and names no time."""
        return bool(self.reliability and not self.at)

    def question(self, default_confidence: float) -> dict[str, Any]:
        """Return what the requirement asks, without its name, so that two can be compared.

        `default_confidence` is the job's confidence level, which applies if the requirement gives none.
        """
        return self.model_dump(exclude={"name"}) | {"confidence": self.confidence or default_confidence}

    @property
    def time(self) -> float:
        """Return the time that the requirement names: its mission time, its least B-life, or its least mean life."""
        return self.at or self.at_least or self.mean_life or self.mtbf or 0.0

    @property
    def target(self) -> float:
        """Return the value to be demonstrated: the reliability if the requirement has one, and otherwise the life."""
        return self.reliability or self.time

    @property
    def hazard(self) -> float:
        """Return the greatest cumulative hazard, −ln R, that is allowed at `time`.

        A mean life sets none, and gives 0.
        """
        return -math.log(self.reliability) if self.reliability else -math.log1p(-(self.b_life or 0) / 100)


class ForecastRequest(Section):
    horizons: Several[Positive] = Field(
        min_length=1,
        max_length=60,
        description="The lengths of time to forecast, counted from the end of the data, in the unit of the data.",
    )
    cost_per_failure: NotNegative | None = None
    new_units_per_period: NotNegative = Field(
        0, le=1e12, description="The number of new units that will be shipped at the start of each future period."
    )
    period: Positive = Field(1, description="The length of a shipping period, in the unit of the data.")


class SparesRequest(Section):
    lead_time: Positive = Field(description="The time from ordering a spare to receiving it, in the unit of the data.")
    service_level: Share = Field(
        0.95, description="The probability that the stock covers the demand over one lead time."
    )


class ReplacementCosts(Section):
    planned_cost: Positive
    unplanned_cost: Positive = Field(description="The total cost of a replacement after a failure.")

    @model_validator(mode="after")
    def _failure_costs_more(self) -> Self:
        if self.unplanned_cost <= self.planned_cost:
            raise BadValue(
                "`unplanned_cost` is not greater than `planned_cost`",
                "Give the total cost of a failure, including the replacement part",
            )
        return self


@dataclass(frozen=True)
class Acceptance:
    """The engineer's reason for accepting each part of the model, whatever its checks say, or None."""

    distribution: str | None = None
    relation: str | None = None
    path: str | None = None

    @classmethod
    def of(cls, accept_model: str | dict[str, str] | None) -> "Acceptance":
        """Return what a job's `accept_model` accepts. A plain reason accepts every part."""
        return cls(**accept_model) if isinstance(accept_model, dict) else cls(accept_model, accept_model, accept_model)


def _accept_model(value: Any) -> str | dict[str, str]:
    if not isinstance(value, dict):
        return parse_text(value)
    parts = [part.name for part in fields(Acceptance)]
    fix = 'Write {PART: "the reason"} for the distribution, the relation or the path, or a single reason in quotes'
    for part, reason in value.items():
        if part not in parts:
            raise BadValue(f"{quoted(part)} is not a part of the model that can be accepted", fix, (part,))
        if isinstance(reason, list | dict):
            raise BadValue(f"the reason under `{part}` must be text", fix, (part,))
    return {part: parse_text(reason) for part, reason in value.items() if reason is not None}


AcceptModel = Annotated[
    str | dict[str, str],
    BeforeValidator(_accept_model),
    schema(
        "string",
        "object",
        properties={part.name: {"type": "string"} for part in fields(Acceptance)},
        additionalProperties=False,
    ),
]
