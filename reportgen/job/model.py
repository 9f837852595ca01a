"""What a job file may say."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from reportgen.errors import Problem
from reportgen.inputs.clock import today
from reportgen.inputs.files import Files
from reportgen.job.conflicts import conflicts
from reportgen.job.decisions import ForecastRequest, ReplacementCosts, Requirement
from reportgen.job.document import Document, Key
from reportgen.job.section import Section
from reportgen.job.sources import Acknowledged, ClaimsTable, DelayInDays, FleetTable, Origin, Shipments
from reportgen.job.stresses import StressSetting
from reportgen.job.templates import TEMPLATES, names_a_folder
from reportgen.job.values import (
    AnyCase,
    AsOf,
    BadValue,
    Cell,
    Confidence,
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
_AGEING = r"life|time|age\b|duration|distance|mileage|cycle|endurance|survival|remission|usage|hours"
_TABLE_KEYS = ("columns", "ignore", "failed", "suspended", "where", "reading", "date_format", "as_of", "repeats")
_FILE_KEYS = (*_TABLE_KEYS, "layout", "sheet", "encoding", "decimal", "cumulative", "all_failed", "as_read")
_FOR_BOTH_TABLES = ("encoding", "decimal", "date_format")
MOST_STRESSES = 6
_TO_GIVE_DATA = "Give `file`, or `shipments` and `claims`, or `failures` and `suspensions`, or `weibull`"


class Product(Section):
    name: Text | None = None
    part: Text | None = Field(None, description="Part number")
    revision: Text | None = None


class GivenWeibull(Section):
    shape: Shape
    scale: Positive


class RoundingRule(Section):
    """How the lives were rounded when they were recorded. They are then fitted as intervals."""

    step: Positive
    direction: Annotated[Literal["up", "nearest", "down"], AnyCase]
    suspensions: Annotated[Literal["exact", "rounded"], AnyCase] | None = Field(
        None, description="Whether the ages of suspensions were rounded too"
    )


class Choices(Section):
    """What the job says for all its data sets, and a data set may say for itself."""

    unit: Text | None = Field(None, description="Unit of the lives and times, such as hours")
    model: Annotated[ModelName, AnyCase] = Field(
        "weibull", description="The basis of every figure that a decision rests on"
    )
    method: Annotated[Literal["mle", "rry", "rrx"], AnyCase] = Field("mle", description="Estimator")
    bounds: Annotated[Literal["auto", "likelihood", "fisher"], AnyCase] = "auto"
    ranks: Annotated[Literal["median", "mean", "hazen", "kaplan-meier"], AnyCase] = Field(
        "median", description="Plotting positions, for plots and rank regression"
    )
    mission_times: Several[Positive] = Field([], max_length=MOST_TIMES)
    warranty_times: Several[Positive] = Field([], max_length=MOST_TIMES)
    ages: Several[Positive] = Field(
        [], max_length=MOST_AGES, description="Ages of units whose remaining life is wanted"
    )
    b_lives: Several[Percent] = Field([1, 10, 50], max_length=MOST_TIMES, description="Percents failed")
    requirements: Several[Requirement] = Field([], max_length=MOST_TIMES)
    accept_model: Text | None = Field(
        None, description="The reason why the model may decide requirements, whatever its test says"
    )
    forecast: ForecastRequest | None = None
    warranty: Positive | None = Field(None, description="No failure is recorded past this age")
    acknowledged: Acknowledged = Field({}, description="Months whose alarms are known, each with its reason")
    max_return_rate: Share | None = Field(None, description="Find the longest warranty that keeps returns under this")
    replacement: ReplacementCosts | None = Field(None, description="Find the best age for planned replacement")


class Dataset(Choices, Origin):
    name: Text | None = None
    notes: Several[Text] = Field([], description="Test conditions and the like, a paragraph each")
    failures: Several[NotNegative] | None = Field(None, description="Lives of failed units")
    suspensions: Several[NotNegative] | None = Field(None, description="Ages of units that had not failed")
    weibull: GivenWeibull | None = Field(None, description="A given model, in place of data")
    shipments: Shipments | None = None
    claims: ClaimsTable | None = None
    claim_delay_days: DelayInDays | None = Field(
        None, description="Percents of claims, each with the days within which they arrive. Default: from `reported`"
    )
    rounding: RoundingRule | None = None
    assumed_shape: Shape | None = Field(None, description="A shape known from experience, for Weibayes")
    stresses: Several[StressSetting] = Field([], max_length=MOST_STRESSES, description="Of an accelerated test")
    acceleration_factor: Positive | None = Field(None, description="Life at use over life on test, as assumed")

    failed: Several[Cell] = Field([], description="Status values that mean failed")
    suspended: Several[Cell] = Field([], description="Status values that mean suspended")
    layout: Annotated[Literal["table", "list", "nevada", "side-by-side"], AnyCase] | None = None
    reading: Annotated[Literal["interval", "end-of-period"], AnyCase] = Field(
        "interval", description="Of a Nevada chart"
    )
    as_of: AsOf | None = Field(None, description="The date up to which running units have run, or today")
    repeats: Annotated[Literal["first", "renewal", "separate", "repair"], AnyCase] | None = Field(
        None, description="What it means that a unit appears twice"
    )
    cumulative: Flag | None = Field(
        None, description="Whether counts, or a unit's successive times, are running totals"
    )
    all_failed: Flag = Field(False, description="The file holds only failures because every unit did fail")
    returns_only: Flag = Field(False, description="The data hold only the units that failed, out of more")

    @property
    def acknowledged_months(self) -> dict[str, str]:
        """Those that are listed bare, or under the data set's name."""
        own = self.acknowledged.get(self.name or "")
        months = {month: reason for month, reason in self.acknowledged.items() if isinstance(reason, str)}
        return months | (own if isinstance(own, dict) else {})

    @property
    def is_accelerated(self) -> bool:
        return bool(self.stresses or self.acceleration_factor)

    @property
    def stress_columns(self) -> dict[str, StressSetting]:
        return {stress.column: stress for stress in self.stresses if stress.column}

    def named_columns(self) -> list[str]:
        return [*super().named_columns(), *self.stress_columns]

    def tables(self) -> dict[Key, "Dataset"]:
        """Each table that it reads, by its keys below the data set's, as a data set that says only how to read it."""
        if self.shipments and self.claims:
            return {("shipments",): self._reading(self.shipments), ("claims",): self._reading(self.claims)}
        return {(): self} if self.file or self.database else {}

    def _reading(self, table: FleetTable) -> "Dataset":
        own = {key: getattr(table, key) for key in table.model_fields_set & Origin.model_fields.keys()}
        shared = {key: getattr(self, key) for key in _FOR_BOTH_TABLES}
        if table.database:
            del shared["encoding"]
        both = {"where": self.where | table.where, "as_read": [*self.as_read, *table.as_read]}
        return Dataset.model_construct(None, **(shared | own | both))

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        inline = self.failures or self.suspensions
        every = {"file": self.file, "database": self.database, "shipments": self.shipments, "failures": inline}
        sources = [name for name, given in (every | {"weibull": self.weibull}).items() if given]
        if bool(self.shipments) != bool(self.claims):
            raise BadValue("`shipments` and `claims` go together", "Give both")
        if not sources:
            raise BadValue("this data set has no data", _TO_GIVE_DATA)
        if len(sources) > 1:
            raise BadValue(f"this data set has both `{sources[0]}` and `{sources[1]}`", "Keep one of them")
        if self.shipments:
            return self._as_a_fleet()
        if self.claim_delay_days or self.columns.reported or self.columns.claim:
            raise BadValue("only claims have a delay, a `reported` date or a number", "Give `shipments` and `claims`")
        if not (self.file or self.database) and (keys := sorted(self.model_fields_set & set(_FILE_KEYS))):
            raise BadValue(f"`{keys[0]}` says how to read a file, and this data set has none", "Remove it", (keys[0],))
        if self.weibull and (
            keys := sorted(self.model_fields_set & {"rounding", "assumed_shape", "model", "returns_only"})
        ):
            raise BadValue(f"`{keys[0]}` has no meaning for a given model", "Remove it", (keys[0],))
        if self.layout == "list" and (keys := sorted(self.model_fields_set & set(_TABLE_KEYS))):
            raise BadValue(f"`{keys[0]}` needs a table, and the layout is list", "Remove one of the two", (keys[0],))
        if self.all_failed and self.returns_only:
            raise BadValue("`all_failed` and `returns_only` contradict each other", "Keep one", ("returns_only",))
        if both := {value.casefold() for value in self.failed} & {value.casefold() for value in self.suspended}:
            raise BadValue(f"{quoted(min(both))} is under both `failed` and `suspended`", "Keep one", ("suspended",))
        return self

    def _as_a_fleet(self) -> Self:
        unwanted = {*_FILE_KEYS, "rounding", "returns_only"} - {
            *_FOR_BOTH_TABLES,
            "where",
            "as_read",
            "as_of",
            "repeats",
        }
        if keys := sorted(self.model_fields_set & unwanted):
            fix = "Move it under one of the two" if keys[0] in Origin.model_fields else "Remove it"
            raise BadValue(f"`{keys[0]}` has no meaning beside `shipments` and `claims`", fix, (keys[0],))
        if self.as_of is None:
            raise BadValue("nothing says up to when the claims are known", "Set `as_of` to a date, or to `today`")
        return self


class Job(Choices):
    """A reportgen job: the data sets to analyse, and the questions to answer about them."""

    extends: Text | None = Field(None, description="A file of shared settings, which this job's own override")
    title: Text = "Weibull reliability report"
    product: Product | None = None
    organisation: Text | None = None
    date: Date = Field(default_factory=today, description="Default: SOURCE_DATE_EPOCH, else today")
    template: Text = Field("sheet", description="sheet, brief, dossier, or a folder whose files override the sheet's")
    template_folder: Text | None = Field(None, description="A folder whose files override those of `template`")
    document: Text | None = Field(None, description="Document number")
    notes: Several[Text] = Field([], description="Test conditions and the like, a paragraph each")
    signatures: Several[Text] = Field(
        ["Prepared by", "Reviewed by", "Approved by"], max_length=8, description="A dossier's blank signature lines"
    )
    paper: Annotated[Literal["letter", "a4"], AnyCase] = "letter"
    quantity: Text = Field("life", description="The report's word for what was measured")
    confidence: Confidence = Field(0.95, description="Two-sided; 0.95, 95 and 95% are the same")
    for_each: Text | None = Field(None, description="A column. Each of its values gets a report of its own")
    datasets: Several[Dataset] = Field(min_length=1)

    _folder: Path = PrivateAttr(default_factory=Path)
    _document: Document = PrivateAttr(default_factory=lambda: Document("job"))
    _names_a_folder: bool = PrivateAttr(default=False)

    @model_validator(mode="before")
    @classmethod
    def _product_by_name(cls, value: Any) -> Any:
        if isinstance(value, dict) and isinstance(value.get("product"), str):
            return value | {"product": {"name": value["product"]}}
        return value

    @model_validator(mode="after")
    def _complete_datasets(self) -> Self:
        """Give each data set a name of its own, and the job's choices where it makes none."""
        if self.template_folder and self.template.lower() not in TEMPLATES:
            fix = "Set `template` to sheet, brief or dossier"
            raise BadValue("`template` names a folder too", fix, ("template_folder",))
        if self.for_each and not any(dataset.tables() for dataset in self.datasets):
            raise BadValue("`for_each` names a column, and no data set has a table", "Remove it", ("for_each",))
        if "title" not in self.model_fields_set and all(dataset.repeats == "repair" for dataset in self.datasets):
            self.__dict__["title"] = "Report on repairs"
        taken = [dataset.name for dataset in self.datasets]
        for index, dataset in enumerate(self.datasets):
            for name in Choices.model_fields.keys() - dataset.model_fields_set:
                dataset.__dict__[name] = getattr(self, name)
            if dataset.assumed_shape and dataset.model not in ("weibull", "best"):
                cause = f"`assumed_shape` is a Weibull's, but the model is {dataset.model}"
                raise BadValue(cause, "Remove one of the two", ("datasets", index, "assumed_shape"))
            for key, cause, fix in conflicts(dataset):
                raise BadValue(cause, fix, ("datasets", index, key))
            if dataset.name is None:
                stem = Path(dataset.file).stem if dataset.file else "Claims" if dataset.claims else None
                dataset.name = taken[index] = stem if stem and stem not in taken else f"Data set {index + 1}"
            elif dataset.name in taken[:index]:
                raise BadValue(
                    f"two data sets are named {quoted(dataset.name)}", "Rename one", ("datasets", index, "name")
                )
        return self

    def placed(self, folder: Path, document: Document, files: Files) -> Self:
        self._folder, self._document = folder, replace(document, value=None)  # Its text may hold a password.
        self._names_a_folder = not self.template_folder and names_a_folder(self.template, folder, files)
        return self

    def with_settings(self, settings: dict[str, Any], datasets: list[int]) -> "Job":
        """Another job in this one's place. Its data sets come from those at these indexes, and keep their lines."""
        job, places = Job.model_validate(settings), {}
        for key, place in self._document.places.items():
            if len(key) < 2 or key[0] != "datasets":
                places[key] = place
            elif key[1] in datasets:
                places["datasets", datasets.index(int(key[1])), *key[2:]] = place
        job._folder, job._names_a_folder = self._folder, self._names_a_folder
        job._document = replace(self._document, places=places)
        return job

    @property
    def folder(self) -> Path:
        """Where the job's relative paths start."""
        return self._folder

    @property
    def own_templates(self) -> Path | None:
        """The folder whose files override the built-in templates."""
        folder = self.template if self._names_a_folder else self.template_folder
        return self.folder / folder if folder else None

    @property
    def kind(self) -> str:
        """Of document: one of the `TEMPLATES`."""
        return "sheet" if self._names_a_folder else self.template.lower()

    @property
    def ageing(self) -> bool:
        """False for a quantity such as strength, of which "wear-out" and "oldest" would be nonsense."""
        return bool(re.search(rf"\b({_AGEING})", self.quantity, re.IGNORECASE))

    @property
    def is_dossier(self) -> bool:
        return self.kind == "dossier"

    @property
    def has_merged_requirement(self) -> bool:
        """Whether some requirement has keys from both this job and a file that it extends."""
        return self._document.merged_requirement

    @property
    def cut_texts(self) -> list[Problem]:
        """The values that may have lost their ends to a comment."""
        return self._document.cut_texts

    def tables(self) -> dict[Key, Dataset]:
        """Every table that the job reads, by its place in the job."""
        return {
            ("datasets", index, *key): table
            for index, dataset in enumerate(self.datasets)
            for key, table in dataset.tables().items()
        }

    @property
    def needs_preparing(self) -> bool:
        """Whether it has parts or a database, so that its rows are fetched before it is built."""
        return bool(self.for_each or any(table.database for table in self.tables().values()))

    def problem(self, key: Key, cause: str, fix: str) -> Problem:
        return self._document.problem(key, cause, fix)
