"""This module defines what a job produces, and the formats that it can be written in."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from reportgen.text import listed, quoted

FORMATS = ("pdf", "json", "html")


@dataclass(frozen=True)
class Product:
    """Everything that one job's build produces.

    `inputs` has the hash of each file that was read, and `today` is set only if the results depend on the day.

    `results` is the JSON results document. `verdict` is the worst verdict on any requirement, or None if there is none.
    A file that was looked for and not found has None in `inputs`.
    """

    results: bytes
    verdict: str | None
    inputs: dict[Path, str | None]
    today: datetime.date | None
    content: dict[str, bytes]
    """This maps each format, such as "pdf", to the bytes of its file."""
    notes: list[str]
    """The user should be told these things about the documents."""
    doubts: list[str]
    """Each message says what in the data was read one way and could have been meant another."""
    advice: list[str]
    """These messages name the settings that bear on a requirement which is not met. The pages name no settings."""
    decision: str = ""
    """This is the headline of page one."""


def check_formats(formats: Collection[str]) -> tuple[str, ...]:
    """Return the named formats in the order of `FORMATS`, from a list or from text such as "pdf,json".

    Raise `ValueError` if there is none, or if one is unknown.
    """
    names = {name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)}
    unknown = sorted(names - set(FORMATS))
    if unknown or not names:
        found = f"{quoted(unknown[0])} is not a format" if unknown else "no format is given"
        raise ValueError(f"{found}. Choose from {listed(FORMATS)}, with commas between them")
    return tuple(name for name in FORMATS if name in names)
