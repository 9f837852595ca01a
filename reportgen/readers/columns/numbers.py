"""This module parses numbers as people write them.

They may have decimal commas, thousands separators, or a plus for a suspension.
"""

import re
import struct
from dataclasses import dataclass

import numpy as np
from pydantic_core import from_json

from reportgen.job.values import LARGEST, SMALLEST
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Complaints, Stored, trimmed
from reportgen.readers.sources.packed import END, in_texts
from reportgen.stats.base import Array
from reportgen.text import quoted
from reportgen.text.units import known_unit

LARGEST_COUNT = 10**12

NOTHING = frozenset({"", "*", "-", "–", "—", "na", "n/a", "null", "none", "."})
"""People write these in a cell that has no value."""
ENDLESS = frozenset({"inf", "infinity", "∞"})

_SPACES = " '’\u00a0\u202f\u2009"
_FULL_WIDTH = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_LIKE_A_NUMBER = re.compile(
    rf"""(?:="|')?[-+−]?[.,]?\d[\d.,{_SPACES}]*(?:[eE][-+]?\d+)?(?: ?(?P<unit>[^\W\d]+\.?))? ?\+?"?"""
)
_OF_A_STATUS = re.compile(r"(?i)fail|susp|censor|surviv|run|service|\bok\b")
_RANGE = re.compile(r"\s*\d[\d.,]* ?(-|–|to) ?\d[\d.,]*\s*")
_ERROR_VALUE = re.compile(r"#[A-Z/0]+[!?]|#N/A|#NV|#{3,}|Err:\d+")


def _grammar(point: str, comma: str) -> re.Pattern[str]:
    """Return the pattern of a number with `point` as its decimal mark and `comma` as a thousands separator."""
    whole = rf"\d*|[1-9]\d{{0,2}}(?:[{comma}{_SPACES}]\d{{3}})+|[1-9]\d?(?:[{comma}]\d\d)+[{comma}]\d{{3}}"
    return re.compile(rf"[-+]?(?=[{point}]?\d)(?:{whole})(?:[{point}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def looks_numeric(cell: str) -> bool:
    """Return whether a cell looks like a number, with either decimal mark. A known unit or a plus may follow it."""
    match = _LIKE_A_NUMBER.fullmatch(cell[:80].translate(_FULL_WIDTH))
    return bool(match and (not match["unit"] or known_unit(match["unit"])))


def is_error_value(cell: str) -> bool:
    """Return whether a cell holds a spreadsheet error, such as #N/A or #DIV/0!."""
    return bool(_ERROR_VALUE.fullmatch(cell))


def complain_of_errors(column: Column, rows: Array, complaints: Complaints) -> None:
    """Record a problem for each cell in the mask `rows`, saying that it holds a spreadsheet error."""
    complaints.add(
        column, rows, "{} is a spreadsheet error", "Correct or recalculate the formula, and save the file again"
    )


def number_and_unit(cell: str) -> tuple[str, str | None]:
    """Return the text of the number in a cell, and the known unit that follows it, if any."""
    text = (
        trimmed(cell)
        .translate(_FULL_WIDTH)
        .removeprefix('="')
        .removeprefix("'")
        .removesuffix('"')
        .replace("−", "-")
        .removesuffix("+")
        .rstrip()
    )
    suffix = re.search(r"(?<=[\d ])[^\W\d]+\.?$", text[:80])
    unit = known_unit(suffix[0]) if suffix else None
    return (text[: suffix.start()].rstrip(), unit) if suffix and unit else (text, None)


def decimal_mark(columns: list[Column], separator: str | None, complaints: Complaints) -> str:
    """Return the decimal mark, "." or ",", of the first number in these columns that can be read in only one way.

    The mark is "." if no number has one. Numbers that a workbook or database stores as numbers (`Stored`) are no
    evidence. If there are only numbers such as 1,500 or 1.500, the other cells and the file's column `separator` (None
    if it has none) may show that the mark is ".". Otherwise raise an InputError, made by `complaints`, that asks for
    the job's `decimal`.
    """
    doubtful: list[tuple[Column, int, str]] = []
    plain = False
    for column in columns:
        if not any("." in text or "," in text for text in in_texts(column.cells)):
            continue
        marked = unmarked = False
        for row, cell in enumerate(column.cells):
            if "." not in cell and "," not in cell:
                unmarked = unmarked or bool(cell.strip())
            elif not isinstance(cell, Stored):
                text = number_and_unit(cell)[0]
                fits = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
                if len(fits) == 1:
                    return fits[0]
                if fits and ("." in text or "," in text):
                    marked = True
                    doubtful.append((column, row, text))
        plain = plain or (marked and unmarked)
    if not doubtful:
        return "."
    padded = plain and any(text.endswith("0") for _, _, text in doubtful)  # 900 beside 1,500 is not three decimals.
    marks = {mark for _, _, text in doubtful for mark in ".," if mark in text}
    thousands = marks == {","} and separator == "," and padded
    three_decimals = marks == {"."} and separator != ";" and not padded and (separator == "," or not plain)
    if thousands or three_decimals:
        return "."
    column, row, text = doubtful[0]
    cause = f"{column}: the mark in {quoted(text)} could be a decimal mark or a thousands separator"
    raise complaints.question(int(column.lines[row]), cause, 'decimal: "."', 'decimal: ","')


@dataclass(frozen=True, eq=False)
class Numbers:
    """The parsed cells of a column.

    `value` is NaN for a blank or faulty cell. `plus` marks cells that end in a plus.
    """

    value: Array
    plus: Array
    blank: Array


@dataclass
class NumberReader:
    """A parser for columns of numbers with one decimal mark. It adds each faulty cell to `complaints`.

    Nothing is raised: the caller raises the `complaints` together. `reading` is the record of how the file was read,
    which learns the unit from a cell such as "120 h". A trailing plus, as in "120+", marks a suspension.
    """

    decimal: str
    complaints: Complaints
    reading: Reading

    def times(self, column: Column, blank: bool = False, plus: bool = False, endless: bool = False) -> Numbers:
        """Parse a column of ages, and complain of any that are negative, infinite or out of range.

        `blank` allows empty cells, `plus` allows a trailing plus, and `endless` reads "inf" as a blank.
        """
        numbers = self._read(column, NOTHING | (ENDLESS if endless else set()), blank)
        value = numbers.value
        add = self.complaints.add
        add(
            column,
            np.isinf(value),
            "{} is not finite",
            "Enter a unit that is still running as a suspension at its current age",
        )
        add(column, value < 0, "{} is negative", "Enter a time of zero or more")
        outside = np.isfinite(value) & ((value > LARGEST) | ((value > 0) & (value < SMALLEST)))
        add(
            column,
            outside,
            "{} is outside the supported range of 1e-100 to 1e100",
            "Correct the value, or use another unit",
        )
        if not plus:
            add(
                column,
                numbers.plus,
                "{} ends in a plus sign, which cannot mark a suspension in this column",
                "Remove the plus sign",
            )
        return numbers

    def signed(self, column: Column) -> Numbers:
        """Parse a column that may hold numbers of either sign, and blanks."""
        return self._read(column, NOTHING, blank_allowed=True)

    def counts(self, column: Column, blank: bool = False) -> Numbers:
        """Parse a column of counts, and complain of any that is not a whole number from 0 to 10^12.

        `blank` allows empty cells.
        """
        numbers = self._read(column, NOTHING, blank)
        value = numbers.value
        add = self.complaints.add
        add(column, value > LARGEST_COUNT, "{} exceeds the limit of 10^12 for a count", "Correct the count")
        bad = (value < 0) | (np.floor(value) < value) | numbers.plus
        add(column, bad, "{} is not a count", "Write a whole number of units, zero or more")
        return numbers

    def _read(self, column: Column, nothing: frozenset[str], blank_allowed: bool) -> Numbers:
        """Parse a column's cells, and complain of those that are not numbers. A cell in `nothing` is a blank."""
        size = len(column.cells)
        if self.decimal == "." and (value := _plain_floats(column)) is not None:
            return Numbers(value, np.zeros(size, dtype=bool), np.zeros(size, dtype=bool))
        value = np.full(size, np.nan)
        plus = np.zeros(size, dtype=bool)
        blank = np.zeros(size, dtype=bool)
        error = np.zeros(size, dtype=bool)
        other_unit = np.zeros(size, dtype=bool)
        grammar = _GRAMMARS[self.decimal]
        to_plain = str.maketrans({**dict.fromkeys(_SPACES + ".,"), self.decimal: "."})
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Stored):
                value[row], plus[row] = float(cell.removesuffix("+")), cell.endswith("+")
            elif grammar.fullmatch(cell):
                value[row] = float(cell.translate(to_plain))
            elif trimmed(cell).lower() in nothing:
                blank[row] = True
            else:
                text, unit = number_and_unit(cell)
                if grammar.fullmatch(text):
                    value[row], plus[row] = float(text.translate(to_plain)), cell.rstrip().endswith("+")
                elif text.lower().lstrip("+-") in ENDLESS:
                    value[row] = np.inf
                error[row] = is_error_value(text)
                self.reading.unit = self.reading.unit or unit
                other_unit[row] = unit is not None and unit != self.reading.unit
        add = self.complaints.add
        complain_of_errors(column, error, self.complaints)
        add(column, other_unit, f"{{}} is not in {self.reading.unit}", "Give every time in the same unit")
        example = "1500 or 12" + self.decimal + "5"
        unread = np.isnan(value) & ~blank & ~error
        worded, ranged = np.zeros((2, size), dtype=bool)
        for row in np.flatnonzero(unread)[:1000]:
            worded[row] = _OF_A_STATUS.search(column.cells[row][:200]) is not None
            ranged[row] = _RANGE.fullmatch(column.cells[row][:200]) is not None
        add(column, ranged, "{} is a range", "Give the limits of an interval in two columns, headed Start and End")
        add(
            column,
            worded,
            "{} is not a number",
            "Give each unit a row with its age, and put its status in another column",
        )
        add(column, unread & ~worded & ~ranged, "{} is not a number", f"Write it like {example}")
        if not blank_allowed:
            add(
                column,
                blank,
                "the value is missing",
                "Fill in the value, using the current age for a unit that is still running",
            )
        return Numbers(value, plus, blank)


def _plain_floats(column: Column) -> Array | None:
    """Return a column's values by a quick method if it holds only ordinary finite numbers, and otherwise None."""
    try:
        value = np.concatenate([_floats_in(text.encode("utf-8", "replace")) for text in in_texts(column.cells)])
    except (ValueError, OverflowError, struct.error):
        return None
    return value if value.size == len(column.cells) and np.isfinite(value).all() else None


def _floats_in(cells: bytes) -> Array:
    """Return the numbers in a block of packed cells, or raise ValueError if a cell is not a plain number.

    The JSON parser gives the same values as `float`, and is several times as fast.
    """
    end = END.encode()
    if cells.translate(None, b"0123456789.eE+- " + end):
        raise ValueError
    first = cells.partition(end)[0] + end
    if cells + end == first * (copies := len(cells) // len(first) + 1):
        return np.full(copies, float(first[:-1]))
    try:
        numbers = from_json(b"[%s]" % cells.replace(end, b","))
    except ValueError:  # Such as 007 or .5
        numbers = list(map(float, cells.split(end)))
    return np.frombuffer(struct.pack(f"{len(numbers)}d", *numbers))
