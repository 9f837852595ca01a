"""Where the program's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).parent

BUILT_IN_TEMPLATES = PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"
"""Inside the package when it is installed from a wheel, and beside it in a checkout."""
