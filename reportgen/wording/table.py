"""This module has the form in which a table of text reaches a page or the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """A table holds text that is ready to print. The first cell of each row is the row's label."""

    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    quiet: bool = False
    """This is true if the last column is only for comparison, and is not an answer."""
    texts: int = 1
    """This many columns, from the left, hold words and not numbers."""
