"""These are the parts of a job that make up the document around its statistics."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.job.section import Section
from reportgen.job.values import BadValue, Date, Text, parse_text
from reportgen.text import quoted

_NEVER_OMITTED = ("findings", "requirements", "matrix", "verdicts", "warnings", "caveats", "system", "assumed-values")


class Revision(Section):
    """One row of the document's revision table."""

    revision: Text
    date: Date | None = None
    by: Text | None = None
    change: Text | None = None


class AuthorsSection(Section):
    """A section in the author's own words. It has either a Markdown `file`, or Markdown as `text`."""

    title: Text
    file: Text | None = Field(None, description="A Markdown file in the job's folder.")
    text: Text | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (self.text is None):
            raise BadValue("a section needs exactly one of `file` and `text`", "Give one of them")
        return self


def _may_be_omitted(value: object) -> str:
    name = parse_text(value).lower()
    if name in _NEVER_OMITTED:
        cause = f"{quoted(value)} cannot be omitted, because every report must give its verdicts and their caveats"
        raise BadValue(cause, "Remove it from the list")
    return name


OptionalSection = Annotated[
    Literal[
        "contents", "signatures", "comparison", "summary", "assumptions", "bibliography", "provenance", "worksheets",
        "data", "acceleration", "fleet", "cohorts", "groups", "modes", "why", "fit", "properties", "models",
        "estimates", "bounds", "mission", "constant-rate", "remaining", "forecast", "replacement", "repairs", "systems",
        "lots", "factors", "causes", "usage", "reserve",
    ],
    BeforeValidator(_may_be_omitted),
]  # fmt: skip
