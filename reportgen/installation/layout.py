"""Where the program's own files are, and which state of the program they are."""

import hashlib
from functools import cache
from pathlib import Path

from reportgen.version import __version__

PACKAGE = Path(__file__).parent.parent

BUILT_IN_TEMPLATES = PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"
"""Inside the package when it is installed from a wheel, and beside it in a checkout."""


@cache
def program_files() -> dict[str, Path]:
    """The source and the built-in templates, by a name that is the same in a checkout and in a wheel."""
    source = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    templates = {f"templates/{name}": BUILT_IN_TEMPLATES / name for name in template_names()}
    return dict(sorted((source | templates).items()))


@cache
def template_names() -> list[str]:
    paths = (path for path in BUILT_IN_TEMPLATES.rglob("*") if path.suffix in (".j2", ".css"))
    return sorted(path.relative_to(BUILT_IN_TEMPLATES).as_posix() for path in paths)


@cache
def fingerprint() -> str:
    """The version, with a hash that tells apart two states of the program that carry the same one."""
    digest = hashlib.sha256()
    for name, path in program_files().items():
        digest.update(name.encode() + path.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:12]}"


def is_built_in_template(file: str) -> bool:
    """Return whether a file lies inside the folder of built-in templates."""
    return Path(file).is_relative_to(BUILT_IN_TEMPLATES)
