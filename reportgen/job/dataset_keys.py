"""What a job file may say of one data set."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from reportgen.job.choices import Choices
from reportgen.job.degradation import Degradation
from reportgen.job.rates import DutySetting
from reportgen.job.section import Section
from reportgen.job.sources import OTHER_NAMES, ClaimsTable, DelayInDays, Origin, Shipments
from reportgen.job.stresses import StressSetting
from reportgen.job.trials import MOST_TRIALS, TestRecord, Trial
from reportgen.job.values import (
    AnyCase,
    AsOf,
    AssumedFactor,
    AssumedShape,
    BadValue,
    Cell,
    Date,
    Flag,
    NotNegative,
    Positive,
    Several,
    Shape,
    Text,
)
from reportgen.job.warranty import Usage

MOST_STRESSES = 6
MOST_FACTORS = 20


class GivenWeibull(Section):
    shape: Shape
    scale: Positive


class RoundingRule(Section):
    """This says how the recorded times were rounded. They are then fitted as interval-censored data."""

    step: Positive
    direction: Annotated[Literal["up", "nearest", "down"], AnyCase]
    suspensions: Annotated[Literal["exact", "rounded"], AnyCase] | None = Field(
        None, description="Whether the times of the suspended units were also rounded."
    )


class DatasetKeys(Choices, Origin):
    """The keys of one data set. `Dataset` adds what follows from them, and checks them against each other."""

    name: Text | None = None
    notes: Several[Text] = Field(
        [], description="Notes to print in the report, such as test conditions. Each note is a paragraph."
    )
    test: TestRecord | None = Field(None, description="The method and the conditions of the test, for the report.")
    duty: DutySetting | None = Field(
        None, description="How much of this data set's unit the product uses, such as 8760 per year."
    )
    use_source: Text | None = Field(None, description="The source of the `duty`, and of the stresses' levels in `use`.")
    trials: Several[Trial] = Field(
        [], max_length=MOST_TRIALS, description="The lots on test, each with the number tested and the number failed."
    )
    failures: Several[NotNegative] | None = Field(None, description="The times to failure.")
    suspensions: Several[NotNegative] | None = Field(
        None, description="The times of the suspended (right-censored) units, which had not failed."
    )
    weibull: GivenWeibull | None = Field(
        None, description="The parameters of a known Weibull distribution, to use in place of data."
    )
    shipments: Shipments | None = None
    claims: ClaimsTable | None = None
    assets: Shipments | None = Field(None, description="Another name for `shipments`.")
    work_orders: ClaimsTable | None = Field(None, description="Another name for `claims`.")
    claim_delay_days: DelayInDays | None = Field(
        None,
        description="The reporting delay, as percentages of claims and the days within which they arrive. By default "
        "it is estimated from the `reported` column.",
    )
    usage: Usage | None = None
    factors: Several[Text] = Field(
        [],
        max_length=MOST_FACTORS,
        description="The columns of the shipments, such as the plant or the supplier, to scan for excess claims.",
    )
    rounding: RoundingRule | None = None
    stopped: Annotated[Literal["at-failure", "at-time"], AnyCase] | None = Field(
        None,
        description="Whether the test ended at a failure (Type II censoring) or at a time fixed in advance (Type I "
        "censoring).",
    )
    assumed_shape: AssumedShape | None = Field(
        None, description="A Weibull shape that is known from experience, for a Weibayes analysis."
    )
    stresses: Several[StressSetting] = Field(
        [], max_length=MOST_STRESSES, description="The stresses of an accelerated life test."
    )
    acceleration_factor: AssumedFactor | None = Field(
        None, description="An assumed acceleration factor, which is life in use divided by life on test."
    )
    degradation: Degradation | None = Field(
        None, description="The measurement and its limit, if the data are repeated readings and not times to failure."
    )

    failed: Several[Cell] = Field([], description="The values in the status column that mean a failure.")
    suspended: Several[Cell] = Field(
        [], description="The values in the status column that mean a suspended (right-censored) unit."
    )
    retired: Several[Cell] = Field(
        [], description="The values in the status column that mean a unit which left service without failing."
    )
    records_began: Date | None = Field(
        None, description="The date before which failures were not kept on record. Older units are left-truncated."
    )
    one_repair_a_day: Flag = Field(
        False, description="Set this to true if the work orders for one asset on one date are one repair."
    )
    growth: Flag = Field(False, description="Set this to true if the repair log is a reliability growth test.")
    layout: (
        Annotated[Literal["table", "list", "nevada", "side-by-side", "row-per-system", "trials", "wide"], AnyCase]
        | None
    ) = None
    reading: Annotated[Literal["interval", "end-of-period"], AnyCase] = Field(
        "interval",
        description="Whether the returns in a Nevada chart are interval-censored, "
        "or are treated as failures at the end of their period.",
    )
    as_of: AsOf | None = Field(
        None,
        description="The date on which the data end, or the word today. "
        "Units still in service are suspended on this date.",
    )
    repeats: Annotated[Literal["first", "renewal", "separate", "repair"], AnyCase] | None = Field(
        None,
        description="How to treat a unit that has several rows: use its first failure, renew it at each failure, "
        "treat the rows as separate units, or analyse them as repairs.",
    )
    cumulative: Flag | None = Field(
        None, description="Whether the counts, or the successive times of a unit, are cumulative."
    )
    all_failed: Flag = Field(
        False, description="Set this to true to confirm that the file has no suspensions because every unit failed."
    )
    returns_only: Flag = Field(
        False, description="Set this to true if the data list only the failed units of a larger population."
    )

    @model_validator(mode="before")
    @classmethod
    def _by_the_usual_keys(cls, value: Any) -> Any:
        """Put the tables under `shipments` and `claims`, if the job gives them by their other names."""
        if not isinstance(value, dict):
            return value
        value = dict(value)
        for other, usual in OTHER_NAMES.items():
            if value.get(other) is not None:
                if value.get(usual) is not None:
                    raise BadValue(f"`{other}` is another name for `{usual}`", "Remove one of them", (other,))
                value[usual] = value.pop(other)
        return value
