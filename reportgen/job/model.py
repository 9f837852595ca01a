"""These models define what a job file may say."""

from dataclasses import replace
from itertools import chain, count
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from reportgen.errors import Problem
from reportgen.inputs.clock import today
from reportgen.inputs.files import Files
from reportgen.job.choices import Choices
from reportgen.job.conflicts import conflicts
from reportgen.job.dataset import Dataset
from reportgen.job.decisions import TO_WRITE_A_REQUIREMENT, Requirement
from reportgen.job.document import Document, Key
from reportgen.job.front_matter import AuthorsSection, OptionalSection, Revision
from reportgen.job.quantity import is_an_age
from reportgen.job.section import Section
from reportgen.job.system import System
from reportgen.job.templates import TEMPLATES, names_a_folder
from reportgen.job.values import (
    AnyCase,
    BadValue,
    Confidence,
    Date,
    Several,
    Text,
)
from reportgen.text import quoted

MOST_DATASETS = 1000

_USUAL_TITLE = "Weibull reliability report"
_TITLE_FOR_REPAIRS = "Report on repairs"
_TITLE_FOR_GROWTH = "Reliability growth test"
_TITLE_WITHOUT_A_MODEL = "Reliability report"
DEFAULT_TITLES = (_USUAL_TITLE, _TITLE_FOR_REPAIRS, _TITLE_FOR_GROWTH, _TITLE_WITHOUT_A_MODEL)


class Product(Section):
    name: Text | None = None
    part: Text | None = Field(None, description="The product's part number.")
    revision: Text | None = None


class Job(Choices):
    """A reportgen job: the data sets to analyse, and the questions to answer about them."""

    extends: Text | None = Field(None, description="A file of shared settings. The job's own settings override them.")
    title: Text = _USUAL_TITLE
    product: Product | None = None
    organisation: Text | None = None
    customer: Text | None = None
    logo: Text | None = Field(None, description="A picture for the top of the first page, as PNG, JPEG or SVG.")
    date: Date = Field(
        default_factory=today,
        description="The date of the report. The default is SOURCE_DATE_EPOCH if that is set, or else today.",
    )
    template: Text = Field(
        "sheet",
        description="The kind of report: sheet, brief or dossier. "
        "It can also be a folder of templates that override those of the sheet.",
    )
    template_folder: Text | None = Field(
        None, description="A folder of templates that override those of the report that `template` names."
    )
    document: Text | None = Field(None, description="The document number of the report.")
    notes: Several[Text] = Field(
        [], description="Notes to print in the report, such as test conditions. Each note is a paragraph."
    )
    revisions: Several[Revision] = Field([], max_length=100, description="The revision history of the document.")
    references: Several[Text] = Field(
        [], max_length=100, description="The documents that the report refers to, such as the test plan."
    )
    sections: Several[AuthorsSection] = Field([], max_length=50, description="Your own sections, in Markdown.")
    conclusion: Text | None = Field(None, description="Your own conclusion, which is printed as the author's.")
    omit: Several[OptionalSection] = Field([], description="The sections to leave out of the report.")
    attach: Annotated[Literal["all", "used-columns"], AnyCase] = Field(
        "all", description="Whether a dossier attaches every column of its data, or only those that the analysis uses."
    )
    signatures: Several[Text] = Field(
        ["Prepared by", "Reviewed by", "Approved by"],
        max_length=8,
        description="The labels of a dossier's blank signature lines.",
    )
    paper: Annotated[Literal["letter", "a4"], AnyCase] = "letter"
    quantity: Text = Field("life", description="The name of the measured quantity, such as life or strength.")
    currency: Text | None = Field(None, description="The currency of every cost, such as USD. Nothing is converted.")
    confidence: Confidence = Field(
        0.95, description="The level of the two-sided confidence intervals. Write it as 0.95, 95 or 95%."
    )
    for_each: Text | None = Field(
        None, description="The name of a column. Each value in that column gets a separate report."
    )
    datasets: Several[Dataset] = Field(min_length=1, max_length=MOST_DATASETS)
    system: System | None = Field(None, description="The product as a whole, with the data sets as its components.")

    _folder: Path = PrivateAttr(default_factory=Path)
    _document: Document = PrivateAttr(default_factory=lambda: Document("job"))
    _names_a_folder: bool = PrivateAttr(default=False)

    @model_validator(mode="before")
    @classmethod
    def _product_by_name(cls, value: Any) -> Any:
        if isinstance(value, dict) and isinstance(value.get("product"), str):
            return value | {"product": {"name": value["product"]}}
        return value

    @field_validator("datasets", mode="before")
    @classmethod
    def _within_the_limit(cls, value: Any) -> Any:
        """Refuse too many data sets before any of them is examined."""
        if isinstance(value, list | tuple) and len(value) > MOST_DATASETS:
            raise BadValue(
                f"the job has {len(value):,} data sets, and the limit is {MOST_DATASETS:,}",
                "Divide them among several jobs, or put them in one table and use `for_each`",
            )
        return value

    @model_validator(mode="after")
    def _complete_datasets(self) -> Self:
        """Give each data set a unique name, and the job's choices where it makes none.

        Refuse settings that conflict.
        """
        if self.template_folder and self.template.lower() not in TEMPLATES:
            fix = "Set `template` to sheet, brief or dossier"
            raise BadValue(
                "`template_folder` is set, so `template` must name a built-in report", fix, ("template_folder",)
            )
        if self.for_each and not any(dataset.tables() for dataset in self.datasets):
            raise BadValue(
                "`for_each` names a column, but no data set is read from a file or a database",
                "Remove `for_each`",
                ("for_each",),
            )
        taken = [dataset.name for dataset in self.datasets]
        for index, dataset in enumerate(self.datasets):
            for name in Choices.model_fields.keys() - dataset.model_fields_set:
                dataset.__dict__[name] = getattr(self, name)
            if dataset.assumed_shape and dataset.model not in ("weibull", "best"):
                cause = f"`assumed_shape` is a Weibull shape, but the model is {dataset.model}"
                raise BadValue(
                    cause, "Remove `assumed_shape`, or set `model: weibull`", ("datasets", index, "assumed_shape")
                )
            for number, requirement in enumerate(dataset.requirements):
                if requirement.is_pass_or_fail and not dataset.holds_counts:
                    cause = "this requirement is incomplete, because only a pass-or-fail test needs no time"
                    raise BadValue(cause, TO_WRITE_A_REQUIREMENT, self.key_of_a_requirement(index, number))
            for key, cause, fix in conflicts(dataset):
                raise BadValue(cause, fix, ("datasets", index, key))
            if dataset.name is None:
                stem = Path(dataset.file).stem if dataset.file else "Claims" if dataset.claims else None
                stem = "Work orders" if dataset.claims and dataset.is_a_repair_log else stem
                names = chain([stem] if stem else [], (f"Data set {number}" for number in count(index + 1)))
                dataset.name = taken[index] = next(name for name in names if name not in taken)
            elif dataset.name in taken[:index]:
                raise BadValue(
                    f"two data sets are named {quoted(dataset.name)}",
                    "Give each data set a different name",
                    ("datasets", index, "name"),
                )
        if "title" not in self.model_fields_set:
            self.__dict__["title"] = self._default_title()
        if self.system:
            self.system.check_against(self.datasets)
        return self

    def _default_title(self) -> str:
        if all(dataset.is_a_repair_log for dataset in self.datasets):
            return _TITLE_FOR_GROWTH if all(dataset.growth for dataset in self.datasets) else _TITLE_FOR_REPAIRS
        has_no_weibull = all(dataset.holds_counts for dataset in self.datasets)
        return _TITLE_WITHOUT_A_MODEL if self.system or has_no_weibull else _USUAL_TITLE

    def placed(self, folder: Path, document: Document, files: Files) -> Self:
        """Record where the job file is and on which lines its keys stand, and return the job itself.

        Relative paths start at `folder`, and `document` is the parsed YAML. This also decides whether `template` names
        a folder of the user's templates, which override the built-in sheet's, or a built-in document (sheet, brief or
        dossier). For that, `files` may look for a folder named brief.

        `template_folder` is another key of the job, and names a folder that overrides whichever built-in document
        `template` names. So with that key, `template` is never a folder.
        """
        self._folder = folder
        self._document = replace(document, value=None)  # Its text may hold a password.
        self._names_a_folder = not self.template_folder and names_a_folder(self.template, folder, files)
        return self

    def with_settings(self, settings: dict[str, Any], datasets: list[int]) -> "Job":
        """Return a new job with these settings, which has this job's folder and points errors at this job's lines.

        `datasets` gives, for each data set of the new job, the index of the data set here that it comes from.
        """
        job = Job.model_validate(settings)
        places = {}
        for key, place in self._document.places.items():
            if len(key) < 2 or key[0] != "datasets":
                places[key] = place
            elif key[1] in datasets:
                places["datasets", datasets.index(int(key[1])), *key[2:]] = place
        job._folder = self._folder
        job._names_a_folder = self._names_a_folder
        job._document = replace(self._document, places=places)
        return job

    @property
    def folder(self) -> Path:
        """Return the folder at which the job's relative paths start."""
        return self._folder

    @property
    def own_templates(self) -> Path | None:
        """Return the user's folder whose files override the built-in templates, or None if the job has none.

        A job names it with `template`, in place of a built-in document, or with `template_folder`, beside one.
        """
        folder = self.template if self._names_a_folder else self.template_folder
        return self.folder / folder if folder else None

    @property
    def kind(self) -> str:
        """Return the kind of built-in document that the report is: "sheet", "brief" or "dossier".

        The job's `template` names one of these, or else a folder of the user's templates, which builds on the sheet.
        """
        return "sheet" if self._names_a_folder else self.template.lower()

    @property
    def ageing(self) -> bool:
        """Return whether the measured quantity is an age.

        It is not for a quantity such as strength, of which "wear-out" and "oldest" would be nonsense.
        """
        return is_an_age(self.quantity, [dataset.unit for dataset in self.datasets if dataset.unit])

    @property
    def unused_requirements(self) -> list[Requirement]:
        """Return the job's requirements that no data set is judged on, because each data set has a list of its own.

        Requirements are compared by what they ask, and not by name. So one that a data set repeats in its own list is
        used.
        """
        judged = [
            requirement.question(self.confidence) for dataset in self.datasets for requirement in dataset.requirements
        ]
        return [requirement for requirement in self.requirements if requirement.question(self.confidence) not in judged]

    def is_shared(self, key: str) -> bool:
        """Return whether a top-level key is written in a file of shared settings, and not in the job file itself.

        A job inherits such a file through `extends`, so the setting is only a default. A key that is not set gives
        False.
        """
        file, _ = self._document.places.get((key,), (self._document.file, None))
        return file != self._document.file

    @property
    def has_an_overview(self) -> bool:
        """Return whether page one is about several data sets or a system, so that each data set has a chapter."""
        return len(self.datasets) > 1 or self.system is not None

    @property
    def is_dossier(self) -> bool:
        """Return whether the report is a dossier, the kind of document that attaches its job and data."""
        return self.kind == "dossier"

    @property
    def has_merged_requirement(self) -> bool:
        """Return whether some requirement has keys from both this job and a file that it extends."""
        return self._document.merged_requirement

    @property
    def cut_texts(self) -> list[Problem]:
        """Return a problem for each text value whose end YAML may have taken for a comment, at a #."""
        return self._document.cut_texts

    def tables(self) -> dict[Key, Dataset]:
        """Return every table that the job reads from a file or database, as a data set that says how to read it.

        Each key is the table's path in the job, such as ("datasets", 0). A data set of shipments and warranty claims
        has two tables, whose paths end in "shipments" and "claims".
        """
        return {
            ("datasets", index, *key): table
            for index, dataset in enumerate(self.datasets)
            for key, table in dataset.tables().items()
        }

    @property
    def needs_preparing(self) -> bool:
        """Return whether the job has `for_each` or a database, so that its rows must be fetched before it is built.

        `for_each` names a column, and asks for a separate report on each of its values. `prepare` does the fetching.
        """
        return bool(self.for_each or any(table.database for table in self.tables().values()))

    def key_of_the_unit(self, index: int) -> Key:
        """Return the key that sets the unit of the data set at `index`: its own `unit`, or else the job's."""
        return ("datasets", index, "unit") if "unit" in self.datasets[index].model_fields_set else ("unit",)

    def key_of_a_requirement(self, index: int, number: int) -> Key:
        """Return the key of a requirement on the data set at `index`: in its own list, or else in the job's."""
        owner = ("datasets", index) if "requirements" in self.datasets[index].model_fields_set else ()
        return (*owner, "requirements", number)

    def problem(self, key: Key, cause: str, fix: str) -> Problem:
        """Return a `Problem` that points at the file and line where this key of the job is written."""
        return self._document.problem(key, cause, fix)
