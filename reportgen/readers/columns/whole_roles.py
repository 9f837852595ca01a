"""This module has what the choice of roles shares, in the tables that are read whole before any role is chosen."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from reportgen.errors import InputError
from reportgen.readers.columns.guess import Guess
from reportgen.readers.sources.cells import Column
from reportgen.readers.whole import WholeTable
from reportgen.text import listed

_MOST_CHOICES = 6


class WholeRoles:
    """The columns of a whole table, by index, while their roles are chosen.

    `taken` has the column of each role, and starts with the job's `columns`. `free` has the evidence about each column
    that the job neither names nor ignores, from its first `rows` rows, or from all if that is None. `picking` has the
    indexes of the columns that `where` names. `reserved` are the indexes of any other columns that the job names.
    """

    def __init__(self, table: WholeTable, rows: int | None = None, reserved: Sequence[int] = ()) -> None:
        self.body = body = table.first
        self.reading = table.reading
        self.spec = spec = body.spec
        self.columns = columns = table.columns(range(len(body.headers)))
        self.stresses = [columns[body.find(name, "stresses")] for name in spec.stress_columns]
        self.taken = {role: columns[body.find(name, "columns")] for role, name in spec.columns.given().items()}
        self.ignored = [columns[body.find(name, "ignore")] for name in spec.ignore]
        self.picking = {body.find(name, "where") for name in spec.where}
        named = {*self.stresses, *self.taken.values(), *self.ignored}
        self.free = {
            index: Guess(_top_of(column, rows), body.headers.count(column.header) == 1)
            for index, column in columns.items()
            if column not in named and index not in reserved
        }

    def _ask(self, cause: str, fix: str = "", *choices: str) -> InputError:
        return self.body.complaints.question(self.body.top_line, cause, *choices, fix=fix)

    def _refuse_two_meanings(self, used: list[Column]) -> None:
        """Raise an InputError if a column is listed twice among those that the job gives a meaning."""
        if twice := next((column for column in used if used.count(column) > 1), None):
            raise self._ask(f"the job gives {twice} two meanings", "Name a different column for each")

    def _pop(self, index: int) -> Column:
        del self.free[index]
        return self.columns[index]

    def _take(self, role: str, suits: Callable[[Guess], object]) -> bool:
        """Give a role to the one free column that suits it, unless it has one, and return whether it has one now."""
        if role not in self.taken and (
            found := [guess for guess in self.free.values() if suits(guess)][:_MOST_CHOICES]
        ):
            if found[1:]:
                cause = f"{listed([str(guess.column) for guess in found])} could each be the `{role}` column"
                raise self._ask(cause, "", *(f"columns: {{{role}: {guess}}}" for guess in found))
            self.taken[role] = self._pop(found[0].index)
        return role in self.taken


def _top_of(column: Column, rows: int | None) -> Column:
    return (
        column if rows is None else replace(column, cells=list(islice(column.cells, rows)), lines=column.lines[:rows])
    )
