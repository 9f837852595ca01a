"""This module writes the make rules that list what a report depends on."""

import contextlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from reportgen.batch.record import Record
from reportgen.batch.task import Task
from reportgen.errors import InputError, refuse
from reportgen.installation.layout import program_files
from reportgen.outputs.formats import targets
from reportgen.text import quoted

_EVERY_RUN = "reportgen-as-of-today"


def _escaped(path: Path, target: bool = False) -> str:
    """Return a path as make needs it written, or refuse a name that make cannot express."""
    name = (path.absolute() if str(path).startswith(("~", ".")) and len(path.parts) == 1 else path).as_posix()
    if re.search(r"[;|\\\x00-\x1f]|[) &]$", name):
        raise refuse(
            path,
            None,
            f"make cannot handle the file name {quoted(path.name)}",
            "Rename the file, or build without --depfile",
        )
    name = re.sub(r"[ #:*?\[\]]", r"\\\g<0>", name).replace("$", "$$").replace("=", "$(strip =)")
    return name.replace("%", r"\%") if target else name


def rules(task: Task, record: Record, out: Path) -> bytes:
    """Return the make rules for one task's reports in the folder `out`.

    A folder of tables or of figures is a target, and so is each file in it. The folder also depends on its files, so
    that make notices if one is deleted.
    """
    files = record.files(task, out)
    outputs = list(dict.fromkeys([*targets(out, task.name, task.formats), *files]))
    contents = [f"{_escaped(path.parent, target=True)}: {_escaped(path)}\n" for path in files if path.parent != out]
    return rules_for(outputs, task, [record]) + os.fsencode("".join(contents))


def rules_for(
    outputs: list[Path], task: Task, records: list[Record], also: Sequence[Path] = (), always: bool = False
) -> bytes:
    """Return make rules by which `outputs` depend on the task's inputs, on the files in `also`, and on the program.

    The outputs are rebuilt on every run if `always` is true, or if they depend on the date or on a live database. Each
    input also has an empty rule, so that deleting one brings a build and not make's own complaint.

    `records` are the build records that list the inputs. An input that was looked for and not found is replaced by the
    nearest folder above it, which changes when the file appears.
    """
    inputs = list(task.origin.files)
    for name, digest in {name: digest for record in records for name, digest in record.inputs.items()}.items():
        path = task.job.parent / name
        # A template that is not overridden today may be tomorrow. Its folder changes then.
        inputs.append(path if digest else next(folder for folder in path.parents if folder.is_dir()))
    inputs = list(dict.fromkeys([*inputs, *also, *program_files().values()]))
    heads = " ".join(_escaped(path, target=True) for path in outputs)
    lines = [" \\\n  ".join([f"{heads}:", *map(_escaped, inputs)])]
    if always or task.origin.is_live or any(record.today for record in records):
        lines += [f"{heads}: {_EVERY_RUN}", f".PHONY: {_EVERY_RUN}"]
    return os.fsencode("\n".join([*lines, *(f"{_escaped(path, target=True)}:" for path in inputs), ""]))


def renewed(old: bytes, task: Task, record: Record, out: Path) -> bytes | None:
    """Return the task's new make rules, to replace the `old` text of its NAME.d, or None if they cannot replace it.

    `record` lists the inputs of the build that has just ended, and `out` is the output folder. The result is None if
    the new rules would not cover the old targets, as after a build of fewer formats or from another folder, or if make
    cannot express a file's name.
    """
    with contextlib.suppress(InputError):
        new = rules(task, record, out)
        if _targets(old) <= _targets(new):
            return new
    return None


def _targets(text: bytes) -> set[bytes]:
    return set(re.split(rb"(?<!\\) ", text.partition(b": \\\n")[0]))
