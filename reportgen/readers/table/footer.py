"""Rows that sum up a table or remark on it, and are not lives."""

import re

from reportgen.readers.columns.dates import looks_like_date
from reportgen.readers.columns.names import known_unit, roles_for, words_of
from reportgen.readers.columns.status import key_of, word_meaning
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Block, Row
from reportgen.readers.table.header import is_value
from reportgen.stats.base import Array

TOTAL_MARK = "total|sum|gesamt"
"""Every label of a total holds one of these."""

_TOTAL = re.compile(r"(.+ )?(grand ?|sub ?)?totals?|sum|(gesamt|zwischen)?summe|(ins)?gesamt")
_TOTAL_OF = re.compile(r"(?:(?:grand |sub ?)?totals?|sum) (?:of |for )?(.+)")
_STATISTIC = re.compile(
    r"(mean|average|avg|median|min(imum)?|max(imum)?|characteristic|b\d\d?(?= life))( life| time| age| hours| cycles)?"
    r"|st(an)?d(ard)? ?(dev(iation)?)?|sd|count|variance|sample size|mt[bt]f"
    r"|mittelwert|durchschnitt|standardabweichung|anzahl"
)
_SYMBOL = re.compile(r"n|(weibull )?(beta|eta|β|η|shape|scale)")
"""A statistic, or just as well a unit's name."""
_TALLY = re.compile(r"\d+ (rows?|records?)( affected| selected| returned| found| exported)?|page \d+ of \d+")
LAST_ROWS = 30


def _is_tally(text: str) -> bool:
    return bool(_TALLY.fullmatch(text.lower().strip("(). ")))


def _is_a_life(row: Row) -> bool:
    """Whatever its label, a row with a value and a status, or with a date, is a unit."""
    rest = row.filled[1:]
    status = any(word_meaning(key_of(cell)) is not None for cell in rest)
    return (status and any(map(is_value, rest))) or any(map(looks_like_date, rest))


def is_total(block: Block, index: int) -> bool:
    """A label that the next or the last row shares is a name, such as a supplier's."""
    row = block.row(index)
    label = words_of(row.filled[0])
    of = _TOTAL_OF.fullmatch(label)
    if not (_TOTAL.fullmatch(label) or (of and (known_unit(of[1]) or roles_for(of[1]) - {"identifier"}))):
        return False
    beside = [block.row(at) for at in (index - 1, index + 1) if 0 <= at < block.lines.size]
    return not _is_a_life(row) and not any(
        other.filled[:1] == row.filled[:1] and list(map(bool, other.cells)) == list(map(bool, row.cells))
        for other in beside
    )


def drop_footer(block: Block, keep: Array, reading: Reading) -> None:
    """Below the data: rows labelled as a statistic, a count of rows, and notes that an empty row sets apart."""
    rows = [block.row(at) for at in range(max(keep.size - LAST_ROWS, 0), keep.size)]
    notes: list[int] = []
    symbols: list[int] = []

    def drop(backs: list[int], reason: str) -> None:
        keep[[-back for back in backs]] = False
        dropped = sorted(rows[-back] for back in backs)
        # A statistic's first figure may be the size of the sample. Its others are no list of lives.
        reading.set_aside(reason, dropped if "note" in reason else [Row(row.line, row.filled[:2]) for row in dropped])
        backs.clear()

    for back, row in enumerate(reversed(rows), 1):
        label = words_of(row.cells[0])
        alone = block.columns[0].count(block.columns[0][-back]) == 1 and not _is_a_life(row)
        if not row.filled:
            drop(notes, "a note below the table")
            drop(symbols, "a summary statistic")
        elif not keep[-back]:
            drop(symbols, "a summary statistic")
        elif _is_tally(" ".join(row.filled)):
            drop([back], "a note below the table")
        elif alone and _STATISTIC.fullmatch(label):
            symbols.append(back)
            drop(symbols, "a summary statistic")
        elif alone and _SYMBOL.fullmatch(label):
            symbols.append(back)
        elif (
            re.match(r"[^\W\d]|[*©]", row.filled[0])
            and not any(map(is_value, row.filled))
            and (len(" ".join(row.filled).split()) > len(row.filled) or row.filled[0].endswith(":"))
        ):
            notes.append(back)
        else:
            break
    if len(symbols) > 1:
        drop(symbols, "a summary statistic")
    for row in (rows[-back] for back in symbols):
        message = f"Line {row.line} is read as a unit named '{row.cells[0]}'. If it is a statistic, remove it."
        reading.doubt("missing-value", message)
