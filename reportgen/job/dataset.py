"""What a job file may say of one data set."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from reportgen.job.decisions import AcceptModel, ForecastRequest, ReplacementCosts, Requirement, SparesRequest
from reportgen.job.degradation import Degradation
from reportgen.job.document import Key
from reportgen.job.section import Section
from reportgen.job.sources import (
    FAILURES_AFTER_WARRANTY,
    OTHER_NAMES,
    Acknowledged,
    ClaimsTable,
    DelayInDays,
    FleetTable,
    Origin,
    Shipments,
)
from reportgen.job.stresses import StressSetting
from reportgen.job.trials import MOST_TRIALS, TestRecord, Trial, check_trials
from reportgen.job.usage import DutySetting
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
    Percent,
    Positive,
    Several,
    Shape,
    Share,
    Text,
)
from reportgen.job.warranty import Usage
from reportgen.text import quoted

ModelName = Literal[
    "weibull",
    "best",
    "exponential",
    "lognormal",
    "loglogistic",
    "weibull-3p",
    "weibull-mixture",
    "limited-failure",
    "normal",
]

MOST_TIMES = 100
MOST_AGES = 20
MOST_STRESSES = 6
MOST_FACTORS = 20
_OF_ANY_RECORDS = ("where", "as_of", "repeats", "retired", "records_began", "one_repair_a_day")
_TABLE_KEYS = (*_OF_ANY_RECORDS, "columns", "ignore", "failed", "suspended", "reading", "date_format", "growth")
_FILE_KEYS = (*_TABLE_KEYS, "layout", "sheet", "encoding", "decimal", "cumulative", "all_failed", "as_read")
_FOR_BOTH_TABLES = ("encoding", "decimal", "date_format")
_TO_GIVE_DATA = "Give `file`, or `shipments` and `claims`, or `failures` and `suspensions`, or `trials`, or `weibull`"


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


class Choices(Section):
    """What the job says for all its data sets, and a data set may say for itself."""

    unit: Text | None = Field(
        None, description="The unit of every time in the data and the job, such as hours or cycles."
    )
    model: Annotated[ModelName, AnyCase] = Field(
        "weibull",
        description="The life distribution that is used for estimates and verdicts. With best, a clearly better "
        "model replaces a rejected Weibull.",
    )
    method: Annotated[Literal["mle", "rry", "rrx"], AnyCase] = Field(
        "mle",
        description="The estimation method: maximum likelihood (mle), or rank regression on Y (rry) or on X (rrx).",
    )
    bounds: Annotated[Literal["auto", "likelihood", "fisher"], AnyCase] = Field(
        "auto",
        description="The method for confidence intervals: chosen to suit the data, likelihood ratio, or Fisher matrix.",
    )
    ranks: Annotated[Literal["median", "mean", "hazen", "kaplan-meier"], AnyCase] = Field(
        "median", description="The plotting positions for probability plots and rank regression."
    )
    mission_times: Several[Positive] = Field(
        [], max_length=MOST_TIMES, description="The times at which to estimate the reliability."
    )
    warranty_times: Several[Positive] = Field(
        [], max_length=MOST_TIMES, description="The warranty periods for which to estimate the fraction that fails."
    )
    ages: Several[Positive] = Field(
        [], max_length=MOST_AGES, description="The ages at which to estimate the remaining life of a surviving unit."
    )
    b_lives: Several[Percent] = Field(
        [1, 10, 50],
        max_length=MOST_TIMES,
        description="The B-lives to estimate, each as a cumulative percent failed. For example, 10 gives B10.",
    )
    requirements: Several[Requirement] = Field(
        [], max_length=MOST_TIMES, description="The reliability requirements to judge."
    )
    accept_model: AcceptModel | None = Field(
        None,
        description="Your reason for using the model to judge requirements even if it fails its checks. Give one "
        "reason, or one for each part of the model.",
    )
    forecast: ForecastRequest | None = None
    spares: SparesRequest | None = Field(None, description="The terms from which to find the stock of spares to hold.")
    warranty: Positive | None = Field(
        None, description="The length of the warranty. Failures after this age are not recorded in the data."
    )
    acknowledged: Acknowledged = Field(
        {},
        description="The months of shipment, or values such as Plant=East, whose alarms are known, each with a reason.",
    )
    max_return_rate: Share | None = Field(
        None, description="The highest acceptable fraction of units returned under warranty, such as 2%."
    )
    replacement: ReplacementCosts | None = Field(
        None, description="The costs from which to find the optimum age for preventive replacement."
    )


class Dataset(Choices, Origin):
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

    _is_of_a_register: bool = PrivateAttr(default=False)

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

    @property
    def acknowledged_months(self) -> dict[str, str]:
        """Return the reason for each acknowledged month that is listed directly, or under this data set's name.

        The job's `acknowledged` lists months of shipment, as YYYY-MM, whose alarms for excess claims are already known.
        It maps a month to its reason, or a name to such a mapping.
        """
        under_its_name = self.acknowledged.get(self.name or "")
        months = {month: reason for month, reason in self.acknowledged.items() if isinstance(reason, str)}
        return months | (under_its_name if isinstance(under_its_name, dict) else {})

    @property
    def accepted_parts(self) -> list[str]:
        """Return the parts of the model, such as "distribution" or "relation", that `accept_model` names.

        With that key an engineer accepts the model whatever its checks say. It holds a reason for each part, or a
        single reason for the whole model. A single reason, or none, gives an empty list.
        """
        return list(self.accept_model) if isinstance(self.accept_model, dict) else []

    @property
    def is_accelerated(self) -> bool:
        """Return whether the data come from an accelerated test, with stresses or an acceleration factor."""
        return bool(self.stresses or self.acceleration_factor)

    @property
    def is_a_repair_log(self) -> bool:
        """Return whether the rows are repairs of repairable systems, and not life data or warranty claims."""
        return self.repeats == "repair" and not (self.claims and self._asks_about_a_warranty)

    @property
    def _asks_about_a_warranty(self) -> bool:
        """Return whether two tables come with a setting that only the analysis of warranty claims can use."""
        terms = self.warranty, self.warranty_times, self.usage, self.claim_delay_days, self.max_return_rate
        to_come = self.forecast and self.forecast.new_units_per_period, self.shipments and self.shipments.sales_lag
        is_on_life = any(not requirement.is_a_rate for requirement in self.requirements)
        return bool(any(terms) or any(to_come) or self.factors or self.acknowledged or is_on_life)

    @property
    def is_of_a_register(self) -> bool:
        """Return whether this is one of the `tables` of a repair analysis: an asset register, or its work orders."""
        return self._is_of_a_register

    @property
    def asks_about_running_units(self) -> bool:
        """Return whether some answer depends on which units are still in service."""
        return bool(self.forecast or self.spares or self.replacement)

    @property
    def asks_only_for_a_rate(self) -> bool:
        """Return whether it has requirements, all on a failure rate or an MTBF, and no other question."""
        times = self.mission_times, self.warranty_times, self.warranty, self.ages, "b_lives" in self.model_fields_set
        is_more_asked = any(times) or self.max_return_rate or self.asks_about_running_units
        return bool(self.requirements) and all(each.is_a_rate for each in self.requirements) and not is_more_asked

    @property
    def holds_counts(self) -> bool:
        """Return whether the data count failures, in trials or in a time in service, and give no times to failure.

        A requirement with no time says that a table holds the results of a pass-or-fail test.
        """
        asks_for_a_pass = any(requirement.is_pass_or_fail for requirement in self.requirements)
        is_open = bool(self.file or self.database) and not (self.layout or self.columns.time or self.degradation)
        return bool(self.trials or self.layout == "trials" or self.columns.exposure or (asks_for_a_pass and is_open))

    @property
    def stress_columns(self) -> dict[str, StressSetting]:
        """Return the stresses that are read from a column of the file, by the name of that column."""
        return {stress.column: stress for stress in self.stresses if stress.column}

    def named_columns(self) -> list[str]:
        """Return the columns that the job names, including those that hold stresses or degradation readings."""
        measured = [self.degradation.measurement] if self.degradation and self.layout != "wide" else []
        return [*super().named_columns(), *self.stress_columns, *measured, *self.factors]

    def tables(self) -> dict[Key, "Dataset"]:
        """Return each table that the data set reads, as a data set that says how to read that table.

        The keys are paths below the data set: `("shipments",)` and `("claims",)` for a fleet, and `()` for a single
        file or query. Data that are written in the job, and a given model, have no table.
        """
        if self.shipments and self.claims:
            return {("shipments",): self._reading(self.shipments), ("claims",): self._reading(self.claims)}
        return {(): self} if self.file or self.database else {}

    def may_be_empty(self, table: Key) -> bool:
        """Return whether one of the data set's `tables` is allowed to have no row.

        `table` is a key of `tables()`. Only the warranty claims can be empty, and only if the job sets their
        `may_be_empty`, to say that nothing has failed yet.
        """
        return table == ("claims",) and self.claims is not None and self.claims.may_be_empty

    def _reading(self, table: FleetTable) -> "Dataset":
        """Return a data set that says only how to read the shipments or the claims.

        The table's own keys override the encoding, decimal mark and date format that are given for both tables. The two
        levels of `where` and of `as_read` are combined.
        """
        of_the_table = {key: getattr(table, key) for key in table.model_fields_set & Origin.model_fields.keys()}
        shared = {key: getattr(self, key) for key in _FOR_BOTH_TABLES}
        if table.database:
            del shared["encoding"]
        both = {"where": self.where | table.where, "as_read": [*self.as_read, *table.as_read]}
        bearing_on_roles = {key: getattr(self, key) for key in ("factors", "retired", "spares")}
        spec = Dataset.model_construct(None, **bearing_on_roles | shared | of_the_table | both)
        spec._is_of_a_register = self.is_a_repair_log
        return spec

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        """Check that the data set has exactly one source of data, and no key that contradicts it, or raise BadValue."""
        inline = self.failures or self.suspensions
        every = {"file": self.file, "database": self.database, "shipments": self.shipments, "failures": inline}
        sources = [name for name, given in (every | {"trials": self.trials, "weibull": self.weibull}).items() if given]
        if bool(self.shipments) != bool(self.claims):
            cause = "this data set has only one of `shipments` and `claims`, or of `assets` and `work_orders`"
            raise BadValue(cause, "Give both tables")
        if not sources:
            raise BadValue("this data set has no data", _TO_GIVE_DATA)
        if len(sources) > 1:
            raise BadValue(f"this data set has both `{sources[0]}` and `{sources[1]}`", "Remove one of them")
        check_trials(self.trials)
        if self.shipments:
            return self._as_a_fleet()
        if self.claim_delay_days or self.columns.reported or self.columns.claim:
            raise BadValue(
                "`claim_delay_days` and the columns `reported` and `claim` apply only to a table of warranty claims",
                "Give `shipments` and `claims`, or remove the setting",
            )
        of_claims = {
            "usage": self.usage or self.columns.usage,
            "factors": self.factors,
            "cost": self.columns.cost,
            "line": self.columns.line,
        }
        if key := next((key for key, given in of_claims.items() if given), None):
            fix = "Give `shipments` and `claims`, or remove the setting"
            raise BadValue(f"`{key}` applies only to a data set of shipments and warranty claims", fix)
        of_a_file = set(_FILE_KEYS) - ({"as_read"} if self.as_read == [FAILURES_AFTER_WARRANTY] else set())
        if not (self.file or self.database) and (keys := sorted(self.model_fields_set & of_a_file)):
            raise BadValue(
                f"`{keys[0]}` says how to read a file, but this data set has no file", "Remove it", (keys[0],)
            )
        if self.weibull and (
            keys := sorted(self.model_fields_set & {"rounding", "assumed_shape", "model", "returns_only"})
        ):
            raise BadValue(f"`{keys[0]}` does not apply when `weibull` gives the parameters", "Remove it", (keys[0],))
        if self.layout == "list" and (keys := sorted(self.model_fields_set & set(_TABLE_KEYS))):
            raise BadValue(
                f"`{keys[0]}` applies only to a table, but the job sets `layout: list`",
                "Remove one of them",
                (keys[0],),
            )
        if self.growth and self.repeats is None:
            self.repeats = "repair"
        if self.all_failed and self.returns_only:
            raise BadValue(
                "`all_failed` and `returns_only` contradict each other", "Remove one of them", ("returns_only",)
            )
        for key in "suspended", "retired":
            if both := set(map(str.casefold, self.failed)) & set(map(str.casefold, getattr(self, key))):
                cause = f"{quoted(min(both))} is listed under both `failed` and `{key}`"
                raise BadValue(cause, "Remove one of them", (key,))
        return self

    def _as_a_fleet(self) -> Self:
        """Check that shipments and claims come with `as_of`, and with no key that only a single table can have."""
        unwanted = {*_FILE_KEYS, "rounding", "returns_only"} - {*_FOR_BOTH_TABLES, *_OF_ANY_RECORDS, "as_read"}
        if keys := sorted(self.model_fields_set & unwanted):
            fix = "Move it under `shipments` or `claims`" if keys[0] in Origin.model_fields else "Remove it"
            raise BadValue(
                f"`{keys[0]}` does not apply to a data set that has `shipments` and `claims`", fix, (keys[0],)
            )
        if self.as_of is None:
            raise BadValue(
                "the job does not give the date on which the data end", "Set `as_of` to a date, or to `today`"
            )
        return self
