"""This module gives each column its role: as the job says, else by its header, else by its values.

Whatever is unsure is put to the user, as a question or a doubt.
"""

import re

from reportgen.readers.columns.guess import SAMPLE_ROWS, Guess
from reportgen.readers.columns.lives import take_inspected, take_lives
from reportgen.readers.columns.look_alikes import as_inspections, refuse_look_alikes
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.relevance import is_irrelevant, is_named_as_a_serial, serial_among
from reportgen.readers.columns.status_words import is_flag, key_of, says_a_status
from reportgen.readers.columns.unused import Unused
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.recognition.counts import ask_about_exposure, ask_about_lots, take_lot_results
from reportgen.readers.recognition.degradation import refuse_degradation
from reportgen.readers.recognition.logs import take_ends_of_observation
from reportgen.readers.recognition.stoppages import (
    ask_about_work_orders,
    doubt_short_spells,
    refuse_downtimes,
    refuse_stoppages,
)
from reportgen.readers.sources.cells import Column
from reportgen.readers.table.body import Body

_VAGUE_COUNTS = ("n", "num", "number", "units")
_REPAIRS = re.compile(r"((number|no|num|n) (of )?)?(repairs|replacements|breakdowns|events)|repair count")
_WORK_ORDER = re.compile(r"((work|repair|service) )?(order|wo|ticket|job)( (no|nr|num|number|id|ref))?")


class Roles:
    """The choice of a role for each column of one table. A role is what a column means, such as "time" or "status".

    `body` is the table's data rows, and `spec` its data set's settings. `pool` tracks the choice: `taken` maps each
    role to its column's index, `free` has the columns with no role yet, and `guesses` has the evidence about every
    column, from its first rows. `running` says that the units are suspensions, unless the table has a status.

    A question is an InputError that offers the job settings which would answer it. A doubt is a warning with such
    settings, and is added to `reading`, the record of how the file was read.
    """

    def __init__(self, body: Body, reading: Reading, context: ReadContext, running: bool) -> None:
        self.reading = reading
        self.spec = body.spec
        self.running = running
        self.pool = Pool(body, context.columns_elsewhere)
        self.guesses = self.pool.guesses
        self.taken = self.pool.taken
        self.free = self.pool.free
        self.serial = self.taken.get("serial")
        """This column identifies the units. It has a role only where the job says what a repeat means."""
        self.ends: int | None = None
        """In a repair log, this column gives each system's end of observation in all that system's rows."""
        self.unread: list[Guess] = []
        """These columns have no role, and nothing accounts for them. They are judged once the life data are read."""
        self.unexplained: list[Guess] = []
        """These are the `unread` columns that may matter, going by their headers, and have no doubt yet."""
        self.unseen: list[int] = []
        """These unused columns have one value in the first rows, and may have other values further down."""

    def assign(self) -> dict[str, int]:
        """Choose the roles, and return the index of each role's column.

        The order of the steps matters, because each step can take only the columns that are still free. Any step may
        raise a question, add a doubt, or refuse a table that does not hold life data.
        """
        refuse_stoppages(self.pool)
        ask_about_work_orders(self.pool)
        refuse_degradation(self.pool)
        self.ends = take_ends_of_observation(self.pool)
        take_lives(self.pool, self.running)
        refuse_downtimes(self.pool)
        take_inspected(self.pool)
        take_lot_results(self.pool, self.reading)
        ask_about_lots(self.pool)
        self._status()
        ask_about_exposure(self.pool)
        self._failure_date()
        refuse_look_alikes(
            self.pool.used(), list(self.free.values()), set(self.spec.columns.given()), self.spec, self.pool.ask
        )
        self._count()
        self.pool.take("mode", self._modes(), choose=False)
        self.pool.take("entry", [index for index in self.pool.named("entry") if self.free[index].numeric])
        groups = self.pool.named("group")
        self.pool.take(
            "group",
            [index for index in groups if words_of(self.free[index].column.header) == "group"] or groups,
            choose=False,
        )
        self._serial()
        if self.spec.cumulative and not (self.spec.repeats or "count" in self.taken or self._has_tallies):
            fix = "Name the counts under `columns`, set `repeats` for a unit's successive times, or remove `cumulative`"
            raise self.pool.ask("`cumulative` is set, but no column of counts is read", fix=fix)
        doubt_short_spells(self.pool, self.reading)
        self._account_for_the_rest()
        return self.taken

    def check_unseen(self, columns: dict[int, Column]) -> None:
        """Add a doubt for each unused column that starts constant, but later has numbers, dates or statuses.

        `columns` must hold all the rows of the columns in `self.unseen`.
        """
        for guess, column in ((self.guesses[index], columns[index]) for index in self.unseen):
            others = [text for text in column.distinct()[0] if key_of(text) not in guess.keys | NOTHING][:SAMPLE_ROWS]
            later = Guess(Column(column.header, column.number, others, column.lines[: len(others)]))
            if others and (later.numeric or later.dates or any(map(says_a_status, later.keys))):
                cause = (
                    f"The analysis does not use {column}, "
                    "which is constant in the first rows but has other values further down."
                )
                self.reading.doubt(
                    "unused-column",
                    cause + " If the column is part of the life data, name it under `columns`.",
                    f"ignore: [{guess}]",
                )

    @property
    def order(self) -> int | None:
        """Return the index of the column that numbers the work orders in a repair log, or None."""
        named = (index for index, guess in self.free.items() if _WORK_ORDER.fullmatch(guess.words))
        return next(named, None) if self.spec.is_a_repair_log else None

    @property
    def status_is_known(self) -> bool:
        """Return whether the job or the table's title tells whether the units failed."""
        return self.running or self.spec.all_failed or self.spec.returns_only

    @property
    def _has_tallies(self) -> bool:
        """Return whether each row has a time, and counts the failures or suspensions at that time."""
        return "time" in self.taken and bool(self.taken.keys() & {"failures", "suspensions"})

    @property
    def has_two_rows_in_one(self) -> bool:
        """Return whether a row may hold both failures and suspensions, so that it stands for no single unit."""
        return self._has_tallies or self.taken.keys() >= {"failures", "suspensions"}

    def _account_for_the_rest(self) -> None:
        """Check the columns that got no role, and set `unread`, `unexplained` and `unseen` for the later checks."""
        unused = {index: guess for index, guess in self.free.items() if index not in self.pool.picked_by}
        explained = [guess for index, guess in unused.items() if index in self.pool.explained or index == self.serial]
        given = set(self.spec.columns.given())
        checks = Unused(
            self.pool.used(),
            given,
            explained,
            self.status_is_known,
            self.pool.sample_is_whole,
            self.reading,
            self.pool.ask,
        )
        self.unexplained = checks.check(list(unused.values()))
        self.unread = [guess for guess in unused.values() if guess not in explained and not guess.empty]
        if not self.pool.sample_is_whole:
            quiet = [index for index, guess in unused.items() if len(guess.keys) == 1 and guess not in explained]
            self.unseen = [index for index in quiet if not is_irrelevant(unused[index])]

    def _serial(self) -> None:
        """Look for the column that identifies the units, unless the job names it."""
        if self.serial is None and not self._has_tallies and (found := serial_among(list(self.free.values()))):
            self.serial = found.column.number - 1
        is_a_log = "status" in self.taken and "repair" in self.guesses[self.taken["status"]].keys
        if self.serial is None and (is_a_log or self.spec.is_a_repair_log):  # The log may be of one system.
            self.serial = next((index for index, guess in self.free.items() if is_named_as_a_serial(guess)), None)

    def _modes(self) -> list[int]:
        """Return the candidates for the failure mode.

        A failure code is a candidate only if no other column names the mode.
        """
        if "mode" in self.taken:
            return [self.taken["mode"]]
        named = self.pool.named("mode")
        return [index for index in named if not self.free[index].says("code")] or named

    def _status(self) -> None:
        """Take the column that says which units failed, or else the columns that count failures and suspensions."""
        taken, free = self.taken, self.free
        if "status" in taken or taken.keys() & {"failures", "suspensions"} - (
            {"failures", "suspensions"} if "time" in taken else set()
        ):
            return
        if "time" in taken and "count" not in taken:
            failures, suspensions = self.pool.with_numbers("failures"), self.pool.with_numbers("suspensions")
            tallies = any(
                not is_flag(free[index].keys)
                and words_of(free[index].column.header) not in ("failed", "failure", "fail")
                for index in failures
            )
            tallies = tallies and not any(guess.holds_status_words for guess in free.values())
            if (failures and suspensions) or tallies or taken.keys() & {"failures", "suspensions"}:
                self.pool.take("failures", failures)
                self.pool.take("suspensions", suspensions)
                return
        named = [
            index
            for index, guess in free.items()
            if guess.names & {"status", "failures", "suspensions"} and not guess.dates
        ]
        named = [index for index in named if not free[index].empty] or (
            [] if "installed" in taken or "end" in taken else named
        )
        telling = [index for index in named if free[index].holds_status_words or is_flag(free[index].keys)]
        told = {key_of(value) for value in [*self.spec.failed, *self.spec.suspended, *self.spec.retired]}
        unnamed = [
            index
            for index, guess in free.items()
            if not guess.names & {"mode", "group", "count"} and index not in self.pool.picked_by
        ]
        modes = [self.guesses[index] for index in self._modes()]
        said_otherwise = modes or "removed" in taken or any(free[index].says("fail") for index in self._removal_dates())
        told -= {key for guess in modes for key in guess.keys}
        by_content = [
            index
            for index in unnamed
            if (free[index].holds_status_words and not said_otherwise)
            or (told & free[index].keys and len(free[index].keys) <= len(told) + 1)
        ]
        self.pool.take("status", telling or by_content or named)

    def _removal_dates(self) -> list[int]:
        return [
            index
            for index, guess in self.free.items()
            if "removed" in guess.names
            and (guess.dates or guess.says(r"date|on\b") or (guess.undated and not guess.empty))
        ]

    def _failure_date(self) -> None:
        """Take a column of dates that stands beside the time, and says which units failed.

        If there is a status or a mode, only a date of failure is taken, so that they can be checked against it.
        """
        if "time" not in self.taken or self.taken.keys() & {"failures", "suspensions"}:
            return
        dates = self._removal_dates()
        if "status" in self.taken or self._modes():
            self.pool.take(
                "removed",
                [index for index in dates if self.free[index].says("fail") and self.free[index].dates],
                choose=False,
            )
        else:
            self.pool.take(
                "removed",
                [index for index in dates if not self.free[index].empty or self.free[index].says("fail")] or dates,
            )

    def _count(self) -> None:
        """Take the column that counts each row's units, or raise a question if it is unclear what a column counts."""
        if self.taken.keys() & {"failures", "suspensions"} and "count" not in self.taken:
            if counts := [
                index
                for index in self.pool.named("count")
                if self.free[index].numeric and not self.free[index].counts_the_rows
            ]:
                guess = self.free[counts[0]]
                cause = (
                    f"the table has a column of failures or suspensions, so it is not clear what {guess.column} counts"
                )
                choices = as_inspections(self.pool.used().get("time"), self.pool.used().get("failures"), [guess])
                choices = choices if self.taken.keys() <= {"time", "failures"} else []
                raise self.pool.ask(cause, *choices, f"ignore: [{guess}]")
            return
        candidates = self.pool.named("count")
        if self.spec.is_a_repair_log and "count" not in self.taken:
            candidates = self._counts_of_repairs(candidates)
        for index in list(candidates):
            guess = self.free[index]
            if words_of(guess.column.header) in _VAGUE_COUNTS and "count" not in self.taken:
                if not guess.numeric:
                    candidates.remove(index)
                elif len(guess.keys) == len(guess.column.cells[:SAMPLE_ROWS]) > 4 or guess.counts_the_rows:
                    cause = f"{guess.column} could be a count of units, or only a number that identifies each unit"
                    raise self.pool.ask(cause, f"columns: {{count: {guess}}}", f"ignore: [{guess}]")
        self.pool.take("count", candidates)

    def _counts_of_repairs(self, counts: list[int]) -> list[int]:
        """Return the columns of a repair log that count repairs.

        Raise a question if a quantity may count spare parts.
        """
        if named := [
            index for index, guess in self.free.items() if _REPAIRS.fullmatch(guess.words) and guess.holds_counts
        ]:
            return named
        for guess in (self.free[index] for index in counts):
            if guess.says("qty|quantity|pieces|pcs|units|stück") and guess.keys - NOTHING - {"1"}:
                cause = f"{guess.column} could count repairs, or the parts that were used in one repair"
                raise self.pool.ask(cause, f"columns: {{count: {guess}}}", f"ignore: [{guess}]")
        return counts
