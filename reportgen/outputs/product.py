"""What a job produces."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

FORMATS = ("pdf", "json", "html")


@dataclass(frozen=True)
class Product:
    """`inputs` has the hash of each file that was read, and `today` is set where the results depend on the day."""

    results: bytes
    verdict: str | None
    inputs: dict[Path, str | None]
    today: datetime.date | None
    content: dict[str, bytes]
    """By format."""
    notes: list[str]
    """What the user should be told about the documents."""
    doubts: list[str]
    """What in the data was read one way and could have been meant another."""
    advice: list[str]
    """The settings that bear on a requirement which is not met. The pages name none."""


def check_formats(formats: Collection[str]) -> tuple[str, ...]:
    """From a list, or from text such as "pdf,json"."""
    names = {name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)}
    if not names or not names <= set(FORMATS):
        raise ValueError(f"choose from {', '.join(FORMATS)}, with commas between them")
    return tuple(name for name in FORMATS if name in names)
