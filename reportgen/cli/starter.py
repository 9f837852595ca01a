"""A commented job for a data file, as `reportgen init` writes it."""

import json
import os
import re
from pathlib import Path
from typing import Any

from reportgen.cli.choices import meaning_of
from reportgen.errors import InputError, Problem
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.document import Document
from reportgen.job.load import job_for_data, validate, with_one_data_set
from reportgen.readers.columns.multipliers import unit_of, unit_with_multiplier
from reportgen.readers.columns.names import roles_for
from reportgen.readers.reading import Reading, ReadingDoubt
from reportgen.readers.sources.formats import unpacked
from reportgen.readers.tables import body_of, open_tables
from reportgen.studies.base import Study
from reportgen.studies.kinds import kind_of, read_dataset
from reportgen.text import listed

_JOB = """\
# This is a reportgen job. Build its report with `reportgen build` and the name of this file.
# Only `datasets` is required. To use an optional setting, remove its # and the next space, and edit its value.
title: {title}
{unit}
confidence: 0.95                # This is the level of the two-sided confidence intervals.
{questions}

# These settings make a dossier, which is the report that you sign and send to a customer.
# template: dossier             # The other templates are sheet, which is the default, and brief, which has one page.
attach: used-columns            # A dossier then carries only the columns that the analysis uses.
# product: {{name: P-200 pump, part: 7731-A, revision: B}}
# organisation: Reliability engineering
# customer: Example Motors
# document: QD-0001
# notes:                        # Keep the quotes, because YAML gives a colon a meaning of its own.
#   - "Test conditions: state them here."
#   - "Failure criterion: state it here."

datasets:
  - name: {title}
{reading}
"""


def _scalar(value: Any) -> str:
    """Return a value as YAML on one line.

    Plain words need no quotes. Other text is written as a JSON string, which is valid YAML too.
    """
    if isinstance(value, str) and re.fullmatch(r"\w[\w./-]*( \w[\w./-]*)*", value) and value.lower() != "null":
        return value
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(key)}: {_scalar(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_scalar, value)) + "]"
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in json.dumps(value, ensure_ascii=False))


def _comment(text: str) -> str:
    """Return text as a YAML comment on one line, with a space for each character that cannot be printed."""
    return "# " + "".join(c if c.isprintable() else " " for c in text)


def starter_job(data: Path, job_folder: Path, settings: dict[str, Any]) -> tuple[str, list[Problem]]:
    """Return the YAML text of a first job for the data file `data`, and the problems met in reading that file.

    `job_folder` is where the job will be saved, so that it can name the file by a relative path. `settings` are job
    keys from the command line. They are used to read the file, and those of a data set are written into the job. Each
    problem is also written there, as a comment marked CHOOSE or OPEN. Invalid settings, or a `data` that is not a file,
    raise InputError.
    """
    job = job_for_data(data, settings)
    questions = list[Problem]()
    unit = settings.get("unit")
    lines = [
        f"{key}: {_scalar(value)}"
        for key, value in settings.items()
        if key in type(job.datasets[0]).model_fields and key != "unit"
    ]
    starter = kind_of(job.datasets[0]).starter
    lines += [hint for key, hint in starter.hints.items() if key not in settings]
    try:
        study = read_dataset(job, 0, Files())
        lines += _as_read(study, settings)
        unit = study.unit
    except InputError as error:
        questions = error.problems
        if not data.is_file():
            raise
        lines += [line for question in questions for line in _marked(question)]
    text = _JOB.format(
        title=_scalar(data.stem.strip() or "Life data"),
        unit=f"unit: {_scalar(unit)}" if unit else _suggested_unit(data, job.datasets[0]),
        questions=starter.questions,
        reading="\n".join(_indented([_file(data, job_folder), *lines], 4)),
    )
    return text, questions


def starter_job_for_a_register(
    assets: Path, work_orders: Path, job_folder: Path, settings: dict[str, Any]
) -> tuple[str, list[Problem]]:
    """Return the text of a first job for an asset register and its work orders, and the problems met in reading them.

    The other arguments are those of `starter_job`. Each question stands under the table whose settings answer it.
    """
    files = {"assets": assets, "work_orders": work_orders}
    keys = {"repeats": "repair", "as_of": "today", "unit": "days"} | settings
    tables = {key: {"file": str(path)} for key, path in files.items()}
    job = validate(Document(str(assets), with_one_data_set(keys | tables)), Path(), Files())
    under: dict[str, list[str]] = {key: [_file(path, job_folder)] for key, path in files.items()}
    lines = [f"{key}: {_scalar(value)}" for key, value in keys.items() if key in Dataset.model_fields and key != "unit"]
    if "as_of" not in settings:
        lines.append("# CHECK: set `as_of` to the date of the export. A later date gives too few spares.")
    lines += ["# CHECK: if the export has no work orders from before some date, add:", "# records_began: YYYY-MM-DD"]
    questions = list[Problem]()
    try:
        study = read_dataset(job, 0, Files())
        lines.append(f"# The files were read as {study.read_as()}.")
        assert study.source.reading is not None
        for doubt in study.source.reading.doubts:
            key = next((key for key in files if doubt.cause.startswith(f"In the {key.replace('_', ' ')}:")), "")
            under.get(key, lines).extend(_to_check(doubt))
    except InputError as error:
        questions = error.problems
        if not all(map(Path.is_file, files.values())):
            raise
        for question in questions:
            tables_of_it = [key for key, path in files.items() if question.file == str(path)]
            named = [key for key in tables_of_it if f"`{key}`" in question.fix]
            for key in named or tables_of_it or [""]:
                under.get(key, lines).extend(_marked(question))
    for key, table in under.items():
        lines += [f"{key}:", *_indented(table, 2)]
    reading = "\n".join(_indented(lines, 4))
    unit = f"unit: {_scalar(keys['unit'])}"
    asked = kind_of(job.datasets[0]).starter.questions
    return _JOB.format(title="Maintenance records", unit=unit, questions=asked, reading=reading), questions


def _file(data: Path, job_folder: Path) -> str:
    return f"file: {_scalar(Path(os.path.relpath(data, job_folder)).as_posix())}"


def _indented(lines: list[str], spaces: int) -> list[str]:
    return [" " * spaces + line for line in lines]


def _to_check(doubt: ReadingDoubt) -> list[str]:
    """Return a doubt as comments, with its choices if it has any."""
    text = f"CHECK: {doubt.cause}"
    return _to_choose(text, doubt.choices) if doubt.choices else [_comment(text)]


def _suggested_unit(data: Path, spec: Dataset) -> str:
    """Return a comment that suggests `unit`: the unit that a header of the file names, or else hours."""
    try:
        content = unpacked(data.read_bytes(), str(data))
        headers = body_of(open_tables(content, str(data), spec, Reading()).tables[0], str(data), spec).headers
    except (InputError, OSError):
        headers = []
    of_times = [header for header in headers if "time" in roles_for(header)] or filter(unit_of, headers)
    units = dict.fromkeys(filter(None, map(unit_with_multiplier, of_times)))
    first, *others = map(_scalar, units or ["hours"])
    return f"# unit: {first}" + (f"  # The headers also name {listed(others)}." if others else "")


def _marked(problem: Problem) -> list[str]:
    """Return a problem as comments: a question with its choices, or else what must be done about the file."""
    if problem.parts:
        heading = f"Answer the next {len(problem.parts)} questions separately. You may repeat `failed` and `suspended`."
        asked = (_to_choose(f"CHOOSE: {part.cause}.", part.choices) for part in problem.parts)
        return [_comment(heading), *(line for lines in asked for line in lines)]
    cause = f"on line {problem.line}, {problem.cause}" if problem.line else problem.cause
    if problem.choices:
        return _to_choose(f"CHOOSE: {cause}.", problem.choices)
    return [_comment(f"OPEN: {cause}."), _comment(f"{problem.fix}.")]


def _to_choose(text: str, choices: tuple[str, ...]) -> list[str]:
    """Return comment lines that ask a question and offer its choices, of which the user uncomments one."""
    lines = [_comment(text), "# Remove the # and the space after it from the choice that is true:"]
    for index, choice in enumerate(choices):
        if index:
            lines.append("#   or")
        for line in choice.split("\n"):
            meaning = meaning_of(line)
            lines.append(_comment(f"{line}  # {meaning}" if meaning else line))
    return lines


def _as_read(study: Study, settings: dict[str, Any]) -> list[str]:
    """Return the settings that pin down how the file was read, followed by comments on what was found.

    With these settings, a later change to the file cannot change its reading unnoticed. If the reading raised a doubt,
    nothing is pinned, because naming a column could silence that doubt.
    """
    reading = study.source.reading
    assert reading is not None
    pinned = {} if reading.doubts else reading.as_settings()
    lines = [f"{key}: {_scalar(value)}" for key, value in pinned.items() if key not in settings]
    lines.append(f"# The file was read as {study.read_as()}.")
    for label, values in (
        ("Status values read as failures", reading.failed),
        ("Status values read as suspensions (right-censored)", reading.suspended),
        ("Columns that are not used", reading.unused_columns),
    ):
        if values:
            lines.append(_comment(f"{label}: {_scalar(values)}"))
    return (
        lines
        + [_comment(note) for note in reading.notes]
        + [line for doubt in reading.doubts for line in _to_check(doubt)]
    )
