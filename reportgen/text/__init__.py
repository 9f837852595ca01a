"""These helpers write the small pieces of English that error messages and reports share."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

_PASSWORD = re.compile(
    r"(?im):/+[^\s:/]*:(?P<in_url>[^\n]+)(?=@)"
    r"|(?:password|passwd|passphrase|pwd|secret|token|api_?key)(?:=|%3d)(?P<option>\{[^}]*\}+|[^\s&;']+)"
)
"""This finds passwords in text that is not known to be a database address, such as a query or a mistyped value."""


def passwords_in(text: str) -> list[str]:
    """Return the passwords of any URLs or connection strings in the text."""
    return [match["in_url"] or match["option"] for match in _PASSWORD.finditer(text)]


def without_passwords(text: str) -> str:
    """Return the text with the password of each URL or connection string replaced by "***"."""

    def masked(match: re.Match[str]) -> str:
        return match[0].removesuffix(match["in_url"] or match["option"]) + "***"

    return _PASSWORD.sub(masked, text)


def quoted(text: object, most: int = 40) -> str:
    """Return a user's text for use in a message: in quotes, on one line, and without passwords.

    Text of more than `most` characters is cut short, and ends in an ellipsis.
    """
    text = without_passwords(" ".join(str(text).split())[:2000])
    return f"'{text}'" if len(text) <= most else f"'{text[: most - 1]}…'"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, such as "1 unit" or "1,200 units". Give `plural` if it is irregular."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], joint: str = "and") -> str:
    """Return one or more items as an English list, such as "a, b and c". `joint` is the word before the last item."""
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} {joint} {items[-1]}"


def some_of(items: Sequence[str], most: int, joint: str = "and") -> str:
    """Return an English list of the first `most` items and a count of the rest, such as "a, b and 3 more"."""
    return listed([*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items, joint)


def capitalised(text: str) -> str:
    """Return the text with a capital first letter.

    Unlike `str.capitalize`, this leaves a name such as Weibull inside the text alone.
    """
    return text[:1].upper() + text[1:]


def those_that_apply(sentences: Mapping[str, object]) -> str:
    """Return the sentences whose conditions are true, joined by spaces. Each sentence maps to its condition."""
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def abridged(name: str, most: int) -> str:
    """Return a name cut to `most` characters. The cut is in the middle, as long names tend to differ at their ends."""
    tail = (most - 1) // 2
    return name if len(name) <= most else name[: most - 1 - tail] + "…" + name[len(name) - tail :]


def unaccented(text: str) -> str:
    """Return the text without accents, so that "février" becomes "fevrier"."""
    return "".join(mark for mark in unicodedata.normalize("NFKD", text) if not unicodedata.combining(mark))


def in_ascii(text: str) -> str:
    """Return the text as a file name that any system can save.

    Accents are dropped. Each run of characters other than ASCII letters, digits, ".", "_" and "-" becomes "_".
    """
    return re.sub(r"[^A-Za-z0-9._-]+", "_", unaccented(text))


def folded(text: str) -> str:
    """Return text in the form in which it is compared: in lower case, with single spaces, and normalised to NFKC."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
