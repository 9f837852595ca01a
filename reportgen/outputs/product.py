"""This module defines what a job produces."""

import datetime
from dataclasses import dataclass
from pathlib import Path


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
    """This maps each output, such as `pdf` or `tables/forecast.csv`, to the bytes of its file."""
    notes: list[str]
    """The user should be told these things about the documents."""
    doubts: list[str]
    """Each message says what in the data was read one way and could have been meant another."""
    advice: list[str]
    """These messages name the settings that bear on a requirement which is not met. The pages name no settings."""
    decision: str = ""
    """This is the headline of page one."""
