"""What `template` means: a built-in document, or a folder of the user's."""

from pathlib import Path

from reportgen.inputs.files import Files

TEMPLATES = ("sheet", "brief", "dossier")


def names_a_folder(template: str, folder: Path, files: Files) -> bool:
    """For a file in `folder`. Users may have a folder named brief, and it wins over the built-in document."""
    if template.lower() == "brief":
        return files.note_folder(folder / template)
    return template.lower() not in TEMPLATES
