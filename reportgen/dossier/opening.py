"""Opening a dossier: its attachments, and the hashes that tie them to its pages. The PDF is untrusted."""

import io
import json
import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pypdf
from pypdf.generic import NameObject, StreamObject

from reportgen.analysis.judgement import WORST_FIRST
from reportgen.dossier import JOB, RESULTS
from reportgen.errors import InputError, refuse
from reportgen.inputs.files import LARGEST_DATA, Files, sha256
from reportgen.results.declared.job import FORMAT
from reportgen.results.reported import with_requirements
from reportgen.text import quoted

_MOST_ATTACHMENTS = 200
_PAGES_SEARCHED = 8


@dataclass(frozen=True)
class Dossier:
    """The attachments of a dossier by name, and the results among them as parsed data."""

    attached: dict[str, bytes]
    results: dict[str, Any]
    untied: list[str]
    """A sentence for each way in which the job or the results fail to match the hashes on the pages."""


def open_dossier(path: Path) -> Dossier:
    """Return the attachments and results of a dossier, a PDF that carries its own job, data and results.

    InputError is raised if the file is missing or is not a dossier. The job and the results are checked against the
    hashes that the pages print, and each mismatch gets a sentence in the result's `untied`.
    """
    content = Files().read(path)
    if content is None:
        raise refuse(path, None, "there is no such file", "Check the file name")
    attached, last_pages = _open(content, path)
    results = _stored_results(attached, path)
    return Dossier(attached, results, list(_against_the_pages(attached, last_pages)))


def _not_a_dossier(path: Path, why: str) -> InputError:
    """Return the error for a file that is not a dossier, with the reason `why`."""
    return refuse(
        path, None, f"this is not a dossier, because {why}", "Name a PDF that was built with `template: dossier`"
    )


def _open(content: bytes, path: Path) -> tuple[dict[str, bytes], str]:
    """Return a PDF's attachments by name, and the text of its last pages in lower case and without spaces.

    The PDF is untrusted, so the number and the size of its attachments are limited. Any fault raises InputError.
    """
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
                        path, f"its attachments exceed the limit of {_MOST_ATTACHMENTS} files or 1,000 MB"
                    )
        pages = reader.pages[-_PAGES_SEARCHED:] if RESULTS in attached else []
        return attached, _text_back_to_the_hashes(pages, attached)
    except InputError:
        raise
    except (pypdf.errors.DependencyError, pypdf.errors.FileNotDecryptedError):
        raise refuse(
            path,
            None,
            "the PDF is encrypted, but reportgen does not encrypt a dossier",
            "Verify the original, unencrypted file",
        ) from None
    except Exception:  # A damaged PDF can make pypdf raise nearly anything.
        raise _not_a_dossier(path, "it cannot be read as a PDF") from None
    finally:
        logger.setLevel(level)


def _text_back_to_the_hashes(pages: Sequence[pypdf.PageObject], attached: dict[str, bytes]) -> str:
    """Return the text from the last page back to where the hashes of the job and the results are both found.

    The text is in lower case and has no spaces. Reading a page is slow, and the last page usually prints both hashes.
    """
    wanted = [name + sha256(attached[name]) for name in (JOB, RESULTS) if name in attached]
    text = ""
    for page in reversed(pages):
        text = "".join(_text_of(page).split()).lower() + text
        if all(line in text for line in wanted):
            break
    return text


def _text_of(page: pypdf.PageObject) -> str:
    """Return the text of a page, after correcting the font encodings that pypdf would misread.

    A font that lacks a glyph gets an encoding of its own, which pypdf takes to have one byte for each character. Its
    codes really have two bytes, like those of every other composite font here, and its table maps them to the text.
    """
    resources: Any = page.get("/Resources", {})
    fonts = resources.get_object().get("/Font") if resources else None
    for font in (reference.get_object() for reference in (fonts.get_object().values() if fonts else ())):
        if font.get("/Subtype") == "/Type0" and isinstance(font["/Encoding"], StreamObject):
            font[NameObject("/Encoding")] = NameObject("/Identity-H")
    return page.extract_text()


def _stored_results(attached: dict[str, bytes], path: Path) -> dict[str, Any]:
    """Return the attached results as parsed data.

    InputError is raised if the job or the results are missing, or if the results are malformed or of another format.
    """
    if missing := [name for name in (JOB, RESULTS) if name not in attached]:
        raise _not_a_dossier(path, f"it has no attachment named {missing[0]}")
    try:
        stored: dict[str, Any] = json.loads(attached[RESULTS])
        if stored.get("format", FORMAT) != FORMAT:
            cause = f"the dossier's results have format {quoted(stored['format'])}, which this version cannot read"
            raise refuse(path, None, cause, "Verify it with a later version of reportgen")
        sound = "format" in stored and bool(stored["datasets"]) and all(map(_is_sound, stored["datasets"]))
        sound = sound and all(_has_verdicts(judged) for judged in with_requirements(stored))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        sound = False
    if not sound:
        raise _not_a_dossier(path, f"{RESULTS} does not contain valid results")
    return stored


def _is_sound(dataset: Any) -> bool:
    """Return whether the entries of a stored data set that `verify` reads by name have the right types.

    Any other fault shows up later as a difference. A missing key raises an error, which the caller catches.
    """
    sources = [dataset["source"], *(dataset["source"].get(table) or {} for table in ("shipments", "claims"))]
    return (
        all(isinstance(source.get("attached") or {}, dict) for source in sources)
        and all(isinstance(dataset[key], list) for key in ("warnings", "requirements", "groups", "modes"))
        and all(isinstance(warning[key], str) for warning in dataset["warnings"] for key in ("code", "message"))
        and _has_verdicts(dataset)
        and all(isinstance(part["name"], str) and _is_sound(part) for part in dataset["groups"] + dataset["modes"])
    )


def _has_verdicts(judged: Any) -> bool:
    requirements = judged["requirements"]
    return isinstance(requirements, list) and all(requirement["verdict"] in WORST_FIRST for requirement in requirements)


def _against_the_pages(attached: dict[str, bytes], text: str) -> Iterator[str]:
    """Yield a sentence if the pages' `text` lacks the SHA-256 of the job or of the results, or prints another."""
    for name in JOB, RESULTS:
        printed = re.findall(re.escape(name) + "([0-9a-f]{64})", text)
        if not printed:
            yield (
                f"{name}: the last {_PAGES_SEARCHED} pages do not print its SHA-256, so nothing ties this file to "
                "the pages. Ask for the complete dossier, or build it with a template that keeps the table of "
                "attached files"
            )
        elif sha256(attached[name]) not in printed:
            yield f"{name}: its SHA-256 is {sha256(attached[name])}, but the pages print {printed[-1]}"
