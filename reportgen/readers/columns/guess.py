"""What a column's name and its first cells suggest."""

import re

from reportgen.readers.columns.dates import is_no_date, looks_like_date
from reportgen.readers.columns.names import roles_for, words_of
from reportgen.readers.columns.numbers import NOTHING, looks_numeric
from reportgen.readers.columns.status import is_flag, key_of, word_meaning
from reportgen.readers.sources.cells import Column
from reportgen.text import quoted

SAMPLE_ROWS = 2000


class Guess:
    def __init__(self, column: Column) -> None:
        self.column, self.names, self.words = column, roles_for(column.header), words_of(column.header)
        self.keys = {key_of(cell) for cell in column.distinct()[0][:SAMPLE_ROWS]}
        filled = [cell.strip() for cell in column.cells[:SAMPLE_ROWS] if cell.strip().lower() not in NOTHING]
        dated = [cell for cell in filled if not is_no_date(cell)][:200]
        filled = filled[:200]
        self.empty, self.undated = not filled, not dated
        self.dates = 2 * sum(map(looks_like_date, dated)) > len(dated)
        self.day_numbers = all(re.fullmatch(r"[2-7]\d{4}(\.\d+)?|(19|20)\d{6}", cell) for cell in dated)
        self.years = bool(dated) and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in dated)
        if self.names & {"installed"} and not self.names & {"start", "shipped"}:
            self.dates = self.dates or (self.day_numbers and not self.undated)
        self.numeric = not self.dates and 2 * sum(map(looks_numeric, filled)) > len(filled)

    def says(self, pattern: str) -> bool:
        """Whether a word of the header starts so."""
        return bool(re.search(rf"\b(?:{pattern})", self.words))

    @property
    def counts_the_rows(self) -> bool:
        cells = [cell.strip() for cell in self.column.cells[:SAMPLE_ROWS]]
        return len(cells) > 2 and any(cells == [str(at + first) for at in range(len(cells))] for first in (0, 1))

    @property
    def holds_status_words(self) -> bool:
        if len(self.keys) > 12:
            return False
        meanings = [word_meaning(key) for key in self.keys]
        return (any(meanings) and False in meanings and meanings.count(None) <= 3) or (
            None not in meanings and self.keys != {"c"}
        )

    @property
    def may_be_dates(self) -> bool:
        """For a column named as a date: its cells are nothing else, though they may be in a form we cannot read."""
        return self.dates or self.years or not (self.numeric or is_flag(self.keys) or self.holds_status_words)

    def __str__(self) -> str:
        return quoted(self.column.header.replace("'", "''"), 200) if self.column.header else str(self.column.number)
