"""This module finds the rows that sum up a table or remark on it, and are not life data."""

import re

from reportgen.readers.columns.dates import looks_like_date
from reportgen.readers.columns.names import roles_for, words_of
from reportgen.readers.columns.status_words import key_of, word_meaning
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Block, Row
from reportgen.readers.table.header import is_value
from reportgen.stats.base import Array
from reportgen.text.units import known_unit

TOTAL_MARK = "total|sum|gesamt"
"""Every label of a total holds one of these words."""

_TOTAL = re.compile(r"(.+ )?(grand ?|sub ?)?totals?|sum|(gesamt|zwischen)?summe|(ins)?gesamt")
_TOTAL_OF = re.compile(r"(?:(?:grand |sub ?)?totals?|sum) (?:of |for )?(.+)")
_STATISTIC = re.compile(
    r"(mean|average|avg|median|min(imum)?|max(imum)?|characteristic|b\d\d?(?= life))( life| time| age| hours| cycles)?"
    r"|st(an)?d(ard)? ?(dev(iation)?)?|sd|count|variance|sample size|mt[bt]f"
    r"|mittelwert|durchschnitt|standardabweichung|anzahl"
)
_SYMBOL = re.compile(r"n|(weibull )?(beta|eta|β|η|shape|scale)")
"""These labels may name a statistic, or just as well a unit."""
_TALLY = re.compile(r"\d+ (rows?|records?)( affected| selected| returned| found| exported)?|page \d+ of \d+")
LAST_ROWS = 30


def _is_tally(text: str) -> bool:
    """Return whether a text counts rows or pages, as "25 rows selected" does."""
    return bool(_TALLY.fullmatch(text.lower().strip("(). ")))


def _is_a_life(row: Row) -> bool:
    """Return whether a row is a unit, whatever its label: it has a value and a status, or it has a date."""
    rest = row.filled[1:]
    status = any(word_meaning(key_of(cell)) is not None for cell in rest)
    return (status and any(map(is_value, rest))) or any(map(looks_like_date, rest))


def is_total(block: Block, index: int) -> bool:
    """Return whether the row at `index` is labelled as a total, and does not look like a unit.

    A label that the row above or below shares is a name, such as a supplier's, and not a total.
    """
    row = block.row(index)
    label = words_of(row.filled[0])
    total_of = _TOTAL_OF.fullmatch(label)
    if not (
        _TOTAL.fullmatch(label) or (total_of and (known_unit(total_of[1]) or roles_for(total_of[1]) - {"identifier"}))
    ):
        return False
    beside = [block.row(neighbour) for neighbour in (index - 1, index + 1) if 0 <= neighbour < block.lines.size]
    return not _is_a_life(row) and not any(
        other.filled[:1] == row.filled[:1] and list(map(bool, other.cells)) == list(map(bool, row.cells))
        for other in beside
    )


def drop_footer(block: Block, keep: Array, reading: Reading) -> None:
    """Set `keep` to false for the rows of a footer at the end of the block, and note them in `reading`.

    A footer has rows that are labelled as a statistic, a count of rows, or notes that an empty row sets apart. A lone
    row labelled like N or Beta could be a unit, so it is kept and brings a doubt.

    `block` holds the table's last rows, and `keep` is the mask of its data rows, which is changed in place. `reading`
    is the record of how the file was read, and a doubt is a warning in it.
    """
    rows = [block.row(index) for index in range(max(keep.size - LAST_ROWS, 0), keep.size)]
    notes: list[int] = []
    symbols: list[int] = []

    def drop(offsets: list[int], reason: str) -> None:
        keep[[-from_end for from_end in offsets]] = False
        dropped = sorted(rows[-from_end] for from_end in offsets)
        # A statistic's first number may be the sample size. Its other numbers must not pass for a list of lives.
        reading.set_aside(reason, dropped if "note" in reason else [Row(row.line, row.filled[:2]) for row in dropped])
        offsets.clear()

    for from_end, row in enumerate(reversed(rows), 1):
        label = words_of(row.cells[0])
        alone = block.columns[0].count(block.columns[0][-from_end]) == 1 and not _is_a_life(row)
        if not row.filled:
            drop(notes, "a note below the table")
            drop(symbols, "a summary statistic")
        elif not keep[-from_end]:
            drop(symbols, "a summary statistic")
        elif _is_tally(" ".join(row.filled)):
            drop([from_end], "a note below the table")
        elif alone and _STATISTIC.fullmatch(label):
            symbols.append(from_end)
            drop(symbols, "a summary statistic")
        elif alone and _SYMBOL.fullmatch(label):
            symbols.append(from_end)
        elif (
            re.match(r"[^\W\d]|[*©]", row.filled[0])
            and not any(map(is_value, row.filled))
            and (len(" ".join(row.filled).split()) > len(row.filled) or row.filled[0].endswith(":"))
        ):
            notes.append(from_end)
        else:
            break
    if len(symbols) > 1:
        drop(symbols, "a summary statistic")
    for row in (rows[-from_end] for from_end in symbols):
        message = f"Line {row.line} is treated as a unit named '{row.cells[0]}', but it may be a summary statistic."
        reading.doubt("missing-value", message)
