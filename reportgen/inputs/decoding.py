"""This module decodes bytes into text, for job files and data files alike."""

import codecs
import re
from dataclasses import dataclass

from reportgen.errors import refuse
from reportgen.text import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GARBLED = re.compile("[^\\x00-\\x7f\\xa0]{4}|Ã[\\xa1-\\xbf]|â€")
"""This matches what another alphabet, or UTF-8, looks like when it is read as Windows-1252."""


@dataclass(frozen=True)
class Decoded:
    """A file's text, with plain newlines. `guessed` says that Windows-1252 was assumed, for want of anything better."""

    text: str
    encoding: str
    guessed: bool


def decode(content: bytes, file: object, encoding: str | None = None) -> Decoded:
    """Return a file's text with plain newlines, and its encoding. Refuse content that is not text.

    A byte-order mark decides the encoding, and then `encoding`. With neither, the content is UTF-16 if it looks so,
    else UTF-8 if it is valid, and else Windows-1252.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding) or _wide(content)
    guessed = False
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeError:
            if encoding:
                raise
            encoding = "windows-1252"
            guessed = True
            text = content.decode(encoding)
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        fix = "Save the file as UTF-8, or set `encoding` if it is a data file"
        raise refuse(file, line, f"this is not {quoted(encoding if not guessed else 'utf-8')} text", fix) from None
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise refuse(
            file, text.count("\n", 0, text.index("\0")) + 1, "this is not a text file", "Save it as UTF-8 text"
        )
    return Decoded(text, encoding or "utf-8", guessed)


def _wide(content: bytes) -> str | None:
    """Return the encoding of UTF-16 without a byte-order mark, which has a zero in every other byte, or else None."""
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def decode_job(content: bytes, file: object) -> str:
    """Return the text of a job file.

    A job cannot name its own encoding, so Windows-1252 is accepted only if the text then looks Western European.
    """
    decoded = decode(content, file)
    if decoded.guessed and (garbled := _GARBLED.search(decoded.text)):
        line = decoded.text.count("\n", 0, garbled.start()) + 1
        raise refuse(file, line, "this is neither UTF-8 nor Western European text", "Save it as UTF-8")
    return decoded.text
