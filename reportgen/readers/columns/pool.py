"""This module keeps track of a table's columns while their roles are chosen."""

from collections import Counter
from collections.abc import Collection

from reportgen.errors import InputError
from reportgen.readers.columns.guess import SAMPLE_ROWS, Guess
from reportgen.readers.columns.look_alikes import ask_for_lives
from reportgen.readers.columns.names import words_of
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import offer
from reportgen.readers.table.body import Body
from reportgen.text import listed


class Pool:
    """A table's columns, by index, while their roles are chosen.

    A role is what a column means, such as "time", "status" or "count". `guesses` has the evidence about every column,
    from its header and first rows, and `sample_is_whole` says that those rows are the whole table. `taken` maps each
    role to its column's index, and starts with the job's `columns`. `free` has the columns that can still get a role.
    `picked_by` has the columns that the job's row filter `where` names. `explained` has the unused columns that need no
    warning, starting with those that another data set reads (`read_elsewhere`).

    A question is an InputError that offers the job settings which would answer it.
    """

    def __init__(self, body: Body, read_elsewhere: Collection[str]) -> None:
        self.body = body
        self.spec = body.spec
        sample = body.columns(range(len(body.headers)), Reading(), SAMPLE_ROWS)
        self.sample_is_whole = sample[0].lines.size < SAMPLE_ROWS
        spellings = Counter(map(words_of, body.headers))
        self.guesses = {
            index: Guess(column, spellings[words_of(column.header)] == 1) for index, column in sample.items()
        }
        self.taken = {role: body.find(name, "columns") for role, name in self.spec.columns.given().items()}
        self.stresses = [body.find(name, "stresses") for name in self.spec.stress_columns]
        spoken_for = {*self.taken.values(), *self.stresses, *(body.find(name, "ignore") for name in self.spec.ignore)}
        self.free = {index: guess for index, guess in self.guesses.items() if index not in spoken_for}
        self.picked_by = {body.find(name, "where") for name in self.spec.where}
        self.explained = {body.find(name, "columns") for name in read_elsewhere if body.has(name)}

    def used(self) -> dict[str, Guess]:
        """Return the column of each role that has been taken so far."""
        return {role: self.guesses[index] for role, index in self.taken.items()}

    def named(self, role: str) -> list[int]:
        """Return the indexes of the free columns whose headers are usual names for this role."""
        return [index for index, guess in self.free.items() if role in guess.names]

    def ask(self, cause: str, *choices: str, fix: str = "") -> InputError:
        """Return an error that puts a question about this table's columns. Each choice is a setting that answers it.

        `cause` says what is unclear. `fix` is the advice to print, which by default offers the choices.
        """
        return self.body.complaints.question(self.body.top_line, cause, *choices, fix=fix)

    def take(self, role: str, candidates: list[int], choose: bool = True) -> bool:
        """Give the role to the only candidate, unless the role is taken already. Return whether it now has a column.

        With several candidates, raise a question if `choose` is true, and otherwise use none of them.
        """
        if role not in self.taken and len(candidates) > 1 and choose:
            guesses = [self.free[index] for index in candidates[:8]]
            names = listed(list(map(str, guesses)))
            if role == "time":
                raise self._ask_for_the_ages(names, ask_for_lives(guesses))
            choices = (f"columns: {{{role}: {guess}}}" for guess in guesses)
            raise self.ask(f"the columns {names} could each be the `{role}` column", *choices)
        if role not in self.taken and len(candidates) == 1:
            self.taken[role] = candidates[0]
            del self.free[candidates[0]]
        return role in self.taken

    def _ask_for_the_ages(self, names: str, choices: list[str]) -> InputError:
        """Return a question about how the columns with these `names` give the ages, which explains any intervals."""
        fix = offer(choices)
        if any(choice.startswith("columns: {start:") for choice in choices):
            fix += ". Choose `start` and `end` if each failure was found between two inspections"
        return self.ask(f"it is not clear how the columns {names} give the ages of the units", *choices, fix=fix)

    def with_numbers(self, role: str) -> list[int]:
        """Return the indexes of the free columns that are named for this role, and hold numbers or are empty."""
        return [index for index in self.named(role) if self.free[index].numeric or self.free[index].empty]

    def with_dates(self, role: str) -> list[int]:
        """Return the indexes of the free columns that are named for this role, and are likeliest to hold dates.

        Written dates come first, with any empty column that is named for failures. Failing those, day numbers or Unix
        times will do, and then any column that may hold dates.
        """
        named = self.named(role)
        free = self.free
        if dated := [index for index in named if free[index].dates]:
            return dated + [index for index in named if free[index].empty and free[index].says("fail")]
        as_numbers = [index for index in named if free[index].day_numbers or free[index].unix_times]
        return as_numbers or [index for index in named if free[index].may_be_dates]

    def require(self, role: str, candidates: list[int]) -> None:
        """Give the role to the only candidate, as `take` does, but raise a question if no column gets it."""
        if not self.take(role, candidates):
            free = self.free.values()
            dated = [guess for guess in free if guess.dates and role in ("installed", "removed")]
            choices = [f"columns: {{{role}: {guess}}}" for guess in dated or [guess for guess in free if guess.numeric]]
            fix = "" if choices else f"Name the column with `columns: {{{role}: NAME}}`"
            raise self.ask(f"no header identifies the `{role}` column", *choices[:6], fix=fix)
