"""`extends`: settings that many jobs share, written once."""

import os
import re
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.inputs.decoding import decode_job
from reportgen.inputs.files import LARGEST_JOB, Files
from reportgen.job.decisions import REQUIREMENT_KINDS
from reportgen.job.document import Document, Key, parse
from reportgen.job.templates import names_a_folder
from reportgen.text import quoted

_LONGEST_CHAIN = 10


def read_document(path: Path, content: bytes, files: Files, chain: tuple[str, ...] = ()) -> Document:
    """The file's settings, over those of the file that it extends."""
    document = parse(decode_job(content, path), str(path))
    name = document.value.pop("extends", None) if isinstance(document.value, dict) else None
    if name is None:
        return document

    def fault(cause: str, fix: str) -> InputError:
        return InputError([*document.problems, document.problem(("extends",), cause, fix)])

    if not isinstance(name, str):
        raise fault("`extends` takes the name of one file", "Let that file extend the next")
    shared_path, chain = path.parent / name, (*chain, os.path.normpath(path))
    if os.path.normpath(shared_path) in chain or len(chain) > _LONGEST_CHAIN:
        raise fault(
            f"extending {quoted(name)} leads in a circle, or through more than {_LONGEST_CHAIN} files",
            "Remove one `extends`",
        )
    if (shared_content := files.read(shared_path, LARGEST_JOB)) is None:
        raise fault(
            f"there is no file {quoted(shared_path, 200)} to extend", "Check its name; it starts at this file's folder"
        )
    shared = read_document(shared_path, shared_content, files, chain)
    if not isinstance(shared.value, dict | None):
        raise InputError([shared.problem((), "this file holds no settings", "Write keys with values, as in a job")])
    settings, merged = shared.value or {}, list[Key]()
    own_templates = names_a_folder(str(settings.get("template")), shared_path.parent, files)
    settings = _with_units(_rebased(settings, Path(name).parent, own_templates), document.value)
    value = _merged(settings, document.value, (), merged)
    places, problems = shared.places | document.places, shared.problems + document.problems
    inherits_merged = shared.merged_requirement and "requirements" not in document.value
    cut_texts = shared.cut_texts + document.cut_texts
    return Document(document.file, value, places, problems, bool(merged) or inherits_merged, cut_texts)


def _merged(shared: Any, own: Any, key: Key, merged_requirements: list[Key]) -> Any:
    """Mappings merge key by key. Anything else is replaced: a list, and a requirement that is complete by itself."""
    if not (isinstance(shared, dict) and isinstance(own, dict)):
        return own
    if key[-1:] == ("requirements",):
        if any(all(own.get(name) is not None for name in kind) for kind in REQUIREMENT_KINDS):
            return own
        merged_requirements.append(key)
    return shared | {
        name: _merged(shared.get(name), value, (*key, name), merged_requirements) for name, value in own.items()
    }


def _with_units(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Where the job sets another unit, the shared requirements keep theirs, unless the job gives the time too."""
    unit, requirements, changes = shared.get("unit"), shared.get("requirements"), own.get("requirements")
    has_own_time = isinstance(changes, dict) and changes.keys() & {"at", "at_least", "mean_life"}
    if isinstance(unit, str) and own.get("unit", unit) != unit and not has_own_time:
        for requirement in requirements if isinstance(requirements, list) else [requirements]:
            if isinstance(requirement, dict):
                requirement.setdefault("unit", unit)
    return shared


def _rebased(settings: dict[str, Any], folder: Path, own_templates: bool) -> dict[str, Any]:
    """A path in a shared file starts at that file's folder."""
    datasets = settings.get("datasets")
    tables = [own for own in (datasets if isinstance(datasets, list) else [datasets]) if isinstance(own, dict)]
    tables += [own[key] for own in tables for key in ("shipments", "claims") if isinstance(own.get(key), dict)]
    places = [(settings, "template_folder"), *((table, "file") for table in tables)]
    places += [(table, "database") for table in tables if not re.search(r"://|^\$\{", str(table.get("database")))]
    if own_templates:
        places.append((settings, "template"))
    for mapping, key in places:
        if isinstance(mapping.get(key), str) and folder != Path():
            mapping[key] = (folder / mapping[key]).as_posix()
    return settings
