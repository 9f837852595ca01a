"""This module locates the program's own files, and identifies their exact state."""

import hashlib
from functools import cache
from pathlib import Path

from reportgen.version import __version__

PACKAGE = Path(__file__).parent.parent

BUILT_IN_TEMPLATES = PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"
"""The templates are inside the package when it is installed from a wheel, and beside it in a checkout."""


@cache
def program_files() -> dict[str, Path]:
    """Return the paths of the source files and built-in templates, by names that a checkout and a wheel share."""
    source = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    templates = {f"templates/{name}": BUILT_IN_TEMPLATES / name for name in template_names()}
    return dict(sorted((source | templates).items()))


@cache
def template_names() -> list[str]:
    """Return the sorted names of the built-in templates, style sheets and scripts, relative to their folder."""
    paths = (path for path in BUILT_IN_TEMPLATES.rglob("*") if path.suffix in (".j2", ".css", ".js"))
    return sorted(path.relative_to(BUILT_IN_TEMPLATES).as_posix() for path in paths)


@cache
def fingerprint() -> str:
    """Return the version with a hash of the program's files, which tells apart two states of the same version."""
    digest = hashlib.sha256()
    for name, path in program_files().items():
        digest.update(name.encode() + path.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:12]}"


def is_built_in_template(file: str) -> bool:
    """Return whether a file lies inside the folder of built-in templates."""
    return Path(file).is_relative_to(BUILT_IN_TEMPLATES)
