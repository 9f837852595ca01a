"""Recomputing a dossier from its attachments. The PDF is untrusted: nothing else is read, and no template is run."""

import io
import json
import logging
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pypdf

from reportgen.analysis.job import analyse_job
from reportgen.dossier import JOB, RESULTS
from reportgen.errors import InputError, refuse
from reportgen.inputs.files import LARGEST_DATA, Files, FilesInMemory, sha256
from reportgen.job.load import load_job
from reportgen.readers import read_dataset
from reportgen.results.document import FORMAT, plain, results_of
from reportgen.text import quoted
from reportgen.wording.report import Report

TOLERANCE = 1e-6

_MOST_ATTACHMENTS = 200
_PAGES_SEARCHED = 8


@dataclass(frozen=True)
class Verification:
    data_files: int
    figures: int
    differences: list[str]
    notes: list[str]


def verify(path: Path) -> Verification:
    content = Files().read(path)
    if content is None:
        raise refuse(path, None, "there is no such file", "Check its name")
    attached, last_pages = _open(content, path)
    stored = _stored_results(attached, path)
    differences = list(_against_the_pages(attached, last_pages))
    notes: list[str] = []
    try:
        files = FilesInMemory({Path(name): data for name, data in attached.items()})
        job = load_job(Path(JOB), files)
        loaded = [read_dataset(job, index, files) for index in range(len(job.datasets))]
    except InputError as error:
        return Verification(
            0, 0, [*differences, *(f"the attachments cannot be read: {problem}" for problem in error.problems)], notes
        )
    fresh = plain(results_of(Report.of(job, loaded, analyse_job(job, loaded))))
    if stored.pop("version", None) != fresh["version"]:
        notes.append(f"The dossier was made by another version than this one, {fresh['version']}.")
    for was, now in zip(stored["datasets"], fresh["datasets"], strict=False):
        recorded, source = (was.get("source") or {}).get("attached") or {}, now["source"]
        if (recorded.get("file"), recorded.get("sha256")) != (source["file"], source["sha256"]):
            differences.append(
                f"{source['file']}: its SHA-256 is {source['sha256']}, but the results record {recorded.get('sha256')}"
            )
    pairs = list(_leaves(stored, fresh, "results"))
    differences += [
        f"{where}: stored {_short(was)}, recomputed {_short(now)}" for where, was, now in pairs if not _agree(was, now)
    ]
    return Verification(len({data.source.file for data in loaded if data.source.file}), len(pairs), differences, notes)


def _not_a_dossier(path: Path, why: str) -> InputError:
    return refuse(path, None, f"this is not a dossier: {why}", "Name a PDF that was built with `template: dossier`")


def _open(content: bytes, path: Path) -> tuple[dict[str, bytes], str]:
    """The attachments, and the text of the last pages without its spaces."""
    attached: dict[str, bytes] = {}
    limits: dict[str, Any] = dict.fromkeys(
        ("maximum_declared_stream_length", "zlib_maximum_output_length", "stream_decoding_work_maximum_length"),
        LARGEST_DATA,
    )
    logger = logging.getLogger("pypdf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with pypdf.apply_configuration(**limits):
            reader = pypdf.PdfReader(io.BytesIO(content))
            for attachment in reader.attachment_list:
                name, data = attachment.name, attachment.content
                if attached.setdefault(name, data) != data:
                    raise _not_a_dossier(path, f"two different attachments are named {quoted(name)}")
                if len(attached) > _MOST_ATTACHMENTS or sum(map(len, attached.values())) > 2 * LARGEST_DATA:
                    raise _not_a_dossier(
                        path, f"its attachments pass the limit of {_MOST_ATTACHMENTS} files or 1,000 MB"
                    )
        pages = reader.pages[-_PAGES_SEARCHED:] if RESULTS in attached else []
        return attached, "".join("".join(page.extract_text().split()) for page in pages)
    except InputError:
        raise
    except Exception:  # A damaged PDF can make pypdf raise nearly anything.
        raise _not_a_dossier(path, "it cannot be read as a PDF") from None
    finally:
        logger.setLevel(level)


def _stored_results(attached: dict[str, bytes], path: Path) -> dict[str, Any]:
    if missing := [name for name in (JOB, RESULTS) if name not in attached]:
        raise _not_a_dossier(path, f"it has no attachment named {missing[0]}")
    try:
        stored: dict[str, Any] = json.loads(attached[RESULTS])
        sound = (
            all(isinstance(dataset["source"].get("attached") or {}, dict) for dataset in stored["datasets"])
            and stored["datasets"][0]
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        sound = False
    if not sound:
        raise _not_a_dossier(path, f"{RESULTS} does not hold results")
    if stored.get("format") != FORMAT:
        raise refuse(
            path, None, f"its results have format {quoted(stored.get('format'))}", "Verify it with a later reportgen"
        )
    return stored


def _against_the_pages(attached: dict[str, bytes], text: str) -> Iterator[str]:
    for name in JOB, RESULTS:
        printed = re.findall(re.escape(name) + "([0-9a-f]{64})", text)
        if not printed:
            yield (
                f"{name}: the last {_PAGES_SEARCHED} pages do not print its SHA-256, so nothing ties it to the pages. "
                "Get the whole dossier, or build it with a template that keeps the table of attached files"
            )
        elif sha256(attached[name]) not in printed:
            yield f"{name}: its SHA-256 is {sha256(attached[name])}, but the last page prints {printed[-1]}"


def _leaves(stored: Any, fresh: Any, where: str) -> Iterator[tuple[str, Any, Any]]:
    """Each stored value with its recomputed one. Keys that a later version adds are not asked of an earlier dossier."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored:
            if key not in (
                "source",
                "message",
                "reason",
                "to_settle",
            ):  # Checked by hash; and wording, which may be bettered.
                yield from _leaves(stored[key], fresh.get(key, "nothing"), f"{where}.{key}")
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        for index, pair in enumerate(zip(stored, fresh, strict=True)):
            yield from _leaves(*pair, f"{where}[{index}]")
    else:
        yield where, stored, fresh


def _agree(stored: Any, fresh: Any) -> bool:
    if not (isinstance(fresh, float) and type(stored) in (int, float) and abs(stored) < 1e308):
        return bool(stored == fresh)
    return math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=1e-300 if fresh else 1e-12)


def _short(value: Any) -> str:
    return (
        f"a list of {len(value)}"
        if isinstance(value, list)
        else "a mapping"
        if isinstance(value, dict)
        else repr(value)[:60]
    )
