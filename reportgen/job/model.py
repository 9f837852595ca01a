"""What a job file may say."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, PrivateAttr, model_validator

from reportgen.errors import Problem
from reportgen.inputs.clock import today
from reportgen.inputs.files import Files
from reportgen.job.decisions import ForecastRequest, ReplacementCosts, Requirement
from reportgen.job.document import Document, Key
from reportgen.job.section import Section
from reportgen.job.templates import TEMPLATES, names_a_folder
from reportgen.job.values import (
    AnyCase,
    AsOf,
    BadValue,
    Cell,
    Confidence,
    Date,
    Decimal,
    Encoding,
    Flag,
    NotNegative,
    OneOrMore,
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

ConfirmableDoubt = Literal["missing-value", "unread-numbers", "unread-sheet", "hidden-rows", "uncalculated-formulas"]
CONFIRMABLE_DOUBTS = get_args(ConfirmableDoubt)
"""The doubts about reading that `as_read` settles. Each of the others has a setting of its own."""

MOST_TIMES = 100
MOST_AGES = 20
_AGEING = r"life|time|age\b|duration|distance|mileage|cycle|endurance|survival|remission|usage|hours"
_TABLE_KEYS = ("columns", "ignore", "failed", "suspended", "where", "reading", "date_format", "as_of", "repeats")
_FILE_KEYS = (*_TABLE_KEYS, "layout", "sheet", "encoding", "decimal", "cumulative", "all_failed", "as_read")


class Product(Section):
    name: Text | None = None
    part: Text | None = Field(None, description="Part number")
    revision: Text | None = None


class GivenWeibull(Section):
    shape: Shape
    scale: Positive


class Columns(Section):
    """Each is a column's header, or its number counted from 1."""

    time: Text | None = Field(None, description="Life, or age so far")
    status: Text | None = None
    count: Text | None = None
    mode: Text | None = Field(None, description="Failure mode")
    group: Text | None = None
    entry: Text | None = Field(None, description="Age when observation began")
    start: Text | None = Field(None, description="Age at the last inspection before the failure")
    end: Text | None = Field(None, description="Age at the inspection that found the failure")
    installed: Text | None = Field(None, description="Date of entering service")
    removed: Text | None = Field(None, description="Date of failure or removal")
    failures: Text | None = Field(None, description="Lives of failed units; beside `time`, their number")
    suspensions: Text | None = Field(None, description="Ages of running units; beside `time`, their number")

    inspected: Text | None = Field(None, description="Units inspected at `time`, of which `failures` had failed")
    serial: Text | None = Field(None, description="The name of the unit, for `repeats`")

    def given(self) -> dict[str, str]:
        return self.model_dump(exclude_none=True)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = self.given()
        for one, others in _EXCLUSIVE.items():
            if one in given and (other := next((name for name in others if name in given), None)):
                raise BadValue(f"`{one}` and `{other}` cannot be used together", "Keep one of them")
        return self


_EXCLUSIVE = {
    "time": ("start", "end", "installed"),
    "installed": ("start", "end", "failures", "suspensions"),
    "failures": ("start", "end", "status", "removed"),
    "suspensions": ("start", "end", "status", "removed"),
    "removed": ("start", "end"),
    "inspected": ("start", "end", "installed", "removed", "status", "suspensions", "count"),
}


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
    max_return_rate: Share | None = Field(None, description="Find the longest warranty that keeps returns under this")
    replacement: ReplacementCosts | None = Field(None, description="Find the best age for planned replacement")


class Dataset(Choices):
    name: Text | None = None
    notes: Several[Text] = Field([], description="Test conditions and the like, a paragraph each")
    file: Text | None = Field(None, description="Data file, relative to the job file")
    failures: Several[NotNegative] | None = Field(None, description="Lives of failed units")
    suspensions: Several[NotNegative] | None = Field(None, description="Ages of units that had not failed")
    weibull: GivenWeibull | None = Field(None, description="A given model, in place of data")
    rounding: RoundingRule | None = None
    assumed_shape: Shape | None = Field(None, description="A shape known from experience, for Weibayes")

    columns: Columns = Field(default_factory=lambda: Columns.model_construct())
    ignore: Several[Text] = Field([], description="Columns to leave unread, whatever they seem to hold")
    failed: Several[Cell] = Field([], description="Status values that mean failed")
    suspended: Several[Cell] = Field([], description="Status values that mean suspended")
    where: dict[str, Several[Cell]] = Field(
        {}, description="Read only the rows that have these values in these columns"
    )
    layout: Annotated[Literal["table", "list", "nevada", "side-by-side"], AnyCase] | None = None
    reading: Annotated[Literal["interval", "end-of-period"], AnyCase] = Field(
        "interval", description="Of a Nevada chart"
    )
    sheet: OneOrMore | None = Field(None, description="A workbook's sheet, by name or number; or several, read as one")
    encoding: Encoding | None = None
    decimal: Decimal | None = None
    date_format: Text | None = Field(None, description="Such as %d/%m/%Y")
    as_of: AsOf | None = Field(None, description="The date up to which running units have run, or today")
    repeats: Annotated[Literal["first", "renewal", "separate"], AnyCase] | None = Field(
        None, description="What it means that a unit appears twice"
    )
    cumulative: Flag | None = Field(
        None, description="Whether counts, or a unit's successive times, are running totals"
    )
    all_failed: Flag = Field(False, description="The file holds only failures because every unit did fail")
    returns_only: Flag = Field(False, description="The data hold only the units that failed, out of more")
    as_read: Several[Annotated[ConfirmableDoubt, AnyCase]] = Field(
        [], description="The codes of doubts that were checked: the file is meant as it is read"
    )

    @property
    def sheets(self) -> list[str]:
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet or []

    def named_columns(self) -> list[str]:
        return [*self.columns.given().values(), *self.where]

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        inline = self.failures or self.suspensions
        sources = [
            name for name, given in (("file", self.file), ("failures", inline), ("weibull", self.weibull)) if given
        ]
        if not sources:
            raise BadValue("this data set has no data", "Give `file`, or `failures` and `suspensions`, or `weibull`")
        if len(sources) > 1:
            raise BadValue(f"this data set has both `{sources[0]}` and `{sources[1]}`", "Keep one of them")
        if not self.file and (keys := sorted(self.model_fields_set & set(_FILE_KEYS))):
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
        taken = [dataset.name for dataset in self.datasets]
        for index, dataset in enumerate(self.datasets):
            for name in Choices.model_fields.keys() - dataset.model_fields_set:
                dataset.__dict__[name] = getattr(self, name)
            if dataset.assumed_shape and dataset.model not in ("weibull", "best"):
                cause = f"`assumed_shape` is a Weibull's, but the model is {dataset.model}"
                raise BadValue(cause, "Remove one of the two", ("datasets", index, "assumed_shape"))
            if dataset.name is None:
                stem = Path(dataset.file).stem if dataset.file else None
                dataset.name = taken[index] = stem if stem and stem not in taken else f"Data set {index + 1}"
            elif dataset.name in taken[:index]:
                raise BadValue(
                    f"two data sets are named {quoted(dataset.name)}", "Rename one", ("datasets", index, "name")
                )
        return self

    def placed(self, folder: Path, document: Document, files: Files) -> Self:
        self._folder, self._document = folder, document
        self._names_a_folder = not self.template_folder and names_a_folder(self.template, folder, files)
        return self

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

    def problem(self, key: Key, cause: str, fix: str) -> Problem:
        return self._document.problem(key, cause, fix)
