"""This module lists the output formats, and says where each one is written.

An output is named by what follows NAME and a dot in its path, such as `pdf` or `tables/forecast.csv`.
"""

from collections.abc import Collection, Iterable
from pathlib import Path

from reportgen.text import listed, quoted

FORMATS = ("pdf", "json", "html", "xlsx", "csv", "png", "svg")
RENDERED = {"pdf", "html", "png", "svg"}
"""These formats need the templates and matplotlib."""
TABULAR = {"xlsx", "csv"}

TABLES = "tables"
FIGURES = "figures"
_FOLDERS = {"csv": TABLES, "png": FIGURES, "svg": FIGURES}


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


def format_of(output: str) -> str:
    """Return the format of an output, such as "csv" for `tables/forecast.csv`."""
    return output.rpartition(".")[2]


def targets(out: Path, name: str, formats: Iterable[str]) -> list[Path]:
    """Return the file or the folder in `out` to which the report `name` is written, for each of these formats."""
    return list(dict.fromkeys(out / f"{name}.{_FOLDERS.get(kind, kind)}" for kind in formats))


def folders(out: Path, name: str, formats: Iterable[str]) -> list[Path]:
    """Return those of the `targets` that are folders."""
    return targets(out, name, (kind for kind in formats if kind in _FOLDERS))


def files_in(folder: Path) -> set[Path]:
    """Return the files in a folder of tables or of figures that are of a type which reportgen writes there."""
    kinds = (kind for kind, ending in _FOLDERS.items() if folder.suffix == f".{ending}")
    return {path for kind in kinds for path in folder.glob(f"*.{kind}") if path.is_file()}
