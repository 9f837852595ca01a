"""This module reads units with a multiplier, as in "Thousands of cycles".

The multiplier stays in the unit, and the times stay as they are written.
"""

import re
from dataclasses import dataclass

from reportgen.readers.columns.names import BRACKETS, unit_in
from reportgen.text import folded
from reportgen.text.units import known_unit

_WORDS = {"ten": 1, "hundred": 2, "thousand": 3, "million": 6, "billion": 9}
_FOREIGN = {"tausend": 3, "tsd": 3, "milliers": 3, "millionen": 6, "mio": 6, "millones": 6, "mill": 6, "mln": 6}
_POWERS = {3: "thousand", 6: "million", 9: "billion"}
_IN_FIGURES = re.compile(r"(?<![\d.])(?:10 ?(?:\^|\*\*) ?(-?\d\d?)|1e\+?(-?\d\d?)|1((?:[,.' ]?0){2,}))(?![\d.]\d|\d)")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


@dataclass(frozen=True)
class Unit:
    """A unit that is 10**`power` times the unit `base`. `base` is None where only the multiplier is named."""

    power: int
    base: str | None

    def __str__(self) -> str:
        factor = _POWERS.get(self.power) or f"{10.0**self.power:,.{max(-self.power, 0)}f}"
        return f"{factor} {self.base}" if self.base else f"{factor}s"

    def contradicts(self, other: "Unit") -> bool:
        """Return whether two units differ in their multipliers, or name different base units."""
        return self.power != other.power or bool(self.base and other.base and self.base != other.base)


def unit_of(text: str) -> Unit | None:
    """Return the known unit, the multiplier, or both, that a header or a job's `unit` names.

    Return None for neither.
    """
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text[:200])
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    prefixed = next(filter(None, map(_with_prefix, words)), None)
    base = next(filter(None, (known_unit(word) for word in words if len(word) > 1 or word == "h")), None)
    power = sum(_WORDS.get(word.removesuffix("s"), _FOREIGN.get(word, 0)) for word in map(folded, words))
    power = power or _power_in_figures(text, base is not None) or (3 if base and {"k", "K"} & set(words) else 0)
    return prefixed or (Unit(power, base) if power or base else None)


def _with_prefix(word: str) -> Unit | None:
    """Return the unit of a word with a prefix, such as kcycles, Mrev or megacycles, or None for any other word."""
    for prefix, power in ("kilo", 3), ("mega", 6), ("k", 3), ("M", 6):
        start = word if prefix == "M" else word.lower()
        base = known_unit(word[len(prefix) :]) if start.startswith(prefix) and not known_unit(word) else None
        if base in ("cycles", "revolutions", "miles", "km", "hours") and word != "MH":
            return Unit(power, base)
    return None


def _power_in_figures(text: str, has_base: bool) -> int:
    """Return the exponent of a multiplier that is written in digits, such as 3 for "x1000", or 0 if there is none.

    A power of ten counts after a multiplication sign, when written as a power, or just before the unit. It does not
    count in "Hours at 100 V".
    """
    if re.search(r"(?<![\d,.])'?000'?s?\b", text):
        return 3
    for match in _IN_FIGURES.finditer(text.lower()):
        before, after = text[: match.start()].rstrip().lower(), text[match.end() :]
        unit_after = re.match(r"'?s?(?: of)?[ _]?([^\W\d_]+)", after)
        leads = unit_after and known_unit(unit_after[1]) and not re.search(r"\b(at|after|of|to|per)$", before)
        if re.search(r"(?:[x×*/·]|\bin)$", before) or leads or re.match(r"'?s\b", after) or (has_base and not match[3]):
            return int(match[1] or match[2] or match[3].count("0"))
    return 0


def unit_with_multiplier(header: str) -> str | None:
    """Return the unit that a header names, with any multiplier, such as "thousand cycles", or None if it names neither.

    If the header's brackets hold both the multiplier and the unit, as in "Life (1000 h)", their text is returned as it
    is written.
    """
    unit, written = unit_of(header), unit_in(header)
    if not (unit and unit.power):
        return written
    return written if written and unit.base and BRACKETS.search(header) and unit_of(written) == unit else str(unit)
