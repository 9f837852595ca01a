"""This module advises on a name that is not known: a key, a value, a column, a sheet or a template."""

import re
from collections.abc import Sequence

from reportgen.text import listed, quoted

_MOST_LISTED = 12
_EXAMPLES = 5
_LETTERS_FOR_TWO_SLIPS = 8


def advice_for_unknown(name: str, known: Sequence[str], plural: str, otherwise: str = "") -> str:
    """Return the fix for a `name` that is not among the `known` names, of which there must be at least one.

    A known name is suggested only if it is close. Otherwise a short list is given whole. A long list is replaced by
    the advice `otherwise`, or by a few examples. `plural` says what the names are, such as "columns".
    """
    if meant := close_spelling(name, known):
        return f"Write {quoted(meant)} if that is what you meant"
    if len(known) <= _MOST_LISTED:
        return f"Use {listed([quoted(choice) for choice in known], 'or')}"
    examples = listed([quoted(choice) for choice in known[:_EXAMPLES]], "or")
    return otherwise or f"Use one of the {len(known):,} {plural}, such as {examples}"


def close_spelling(name: str, known: Sequence[str]) -> str | None:
    """Return the known name that `name` is a misspelling of, or None if no name is close or several are equally close.

    Case and punctuation are ignored. A name is close if it has one typing slip (two in a long name), or if it only
    lacks its last words. A different number is not a slip, because Sheet3 is not a misspelling of Sheet1.
    """
    words = _words(name)
    typed = "".join(words)
    allowed = 2 if len(typed) >= _LETTERS_FOR_TWO_SLIPS else 1 if len(typed) > 2 else 0
    slips = {
        choice: _slips(typed, letters)
        for choice in known
        if abs(len(letters := "".join(_words(choice))) - len(typed)) <= allowed
        and re.findall(r"\d+", letters) == re.findall(r"\d+", typed)
    }
    fewest = min([allowed, *slips.values()])
    close = [choice for choice, count in slips.items() if count == fewest]
    close = close or [choice for choice in known if _words(choice)[: len(words)] == words]
    return close[0] if words and len(close) == 1 else None


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name[:100].casefold())


def _slips(typed: str, meant: str) -> int:
    """Return the fewest insertions, deletions, replacements and swaps of neighbours that turn one text into another."""
    table = [[row + column for column in range(len(meant) + 1)] for row in range(len(typed) + 1)]
    for row, letter in enumerate(typed, 1):
        for column, other in enumerate(meant, 1):
            ways = [table[row - 1][column] + 1, table[row][column - 1] + 1]
            ways.append(table[row - 1][column - 1] + (letter != other))
            if row > 1 and column > 1 and (typed[row - 2], letter) == (other, meant[column - 2]):
                ways.append(table[row - 2][column - 2] + 1)
            table[row][column] = min(ways)
    return table[-1][-1]
