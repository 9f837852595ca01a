"""What each column is: as the job says, else by its usual name, else by what it holds. Any doubt is put to the user."""

from collections import Counter

from reportgen.errors import InputError
from reportgen.readers.columns.guess import SAMPLE_ROWS, Guess
from reportgen.readers.columns.look_alikes import (
    as_inspections,
    ask_for_lives,
    refuse_look_alikes,
    refuse_missing_ages,
    runs_down,
)
from reportgen.readers.columns.names import unit_in, words_of
from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.columns.relevance import is_irrelevant, may_count, serial_among
from reportgen.readers.columns.status import is_flag, key_of, says_a_status
from reportgen.readers.columns.unused import Unused
from reportgen.readers.reading import Occasion, Reading
from reportgen.readers.sources.cells import Column
from reportgen.readers.table.body import Body
from reportgen.text import listed

_LIVES = {"time", "start", "end", "installed", "failures", "suspensions"}
_VAGUE_COUNTS = ("n", "num", "number", "units")


class Roles:
    """`running` says that the units are suspensions, unless the table has a status."""

    def __init__(self, body: Body, reading: Reading, occasion: Occasion, running: bool) -> None:
        self.body, self.reading, self.spec, self.running = body, reading, body.spec, running
        sample = body.columns(range(len(body.headers)), Reading(), SAMPLE_ROWS)
        self.sample_is_whole = sample[0].lines.size < SAMPLE_ROWS
        self.taken = {role: body.find(name, "columns") for role, name in self.spec.columns.given().items()}
        spoken_for = {*self.taken.values(), *(body.find(name, "ignore") for name in self.spec.ignore)}
        self.picked_by = {body.find(name, "where") for name in self.spec.where}
        spellings = Counter(map(words_of, body.headers))
        self.guesses = {at: Guess(column, spellings[words_of(column.header)] == 1) for at, column in sample.items()}
        self.explained = {body.find(name, "columns") for name in occasion.columns_elsewhere if body.has(name)}
        """Unused columns that need no doubt."""
        self.serial = self.taken.get("serial")
        """The column that names the units. It has a role only where the job says what a repeat means."""
        self.unseen: list[int] = []
        """The unused columns that have one value in the sample, and may have others below it."""
        self.free = {at: guess for at, guess in self.guesses.items() if at not in spoken_for}

    def assign(self) -> dict[str, int]:
        """Each role, with the index of its column."""
        self._lives()
        self._inspected()
        self._status()
        self._failure_date()
        refuse_look_alikes(self._used(), list(self.free.values()), set(self.spec.columns.given()), self.spec, self._ask)
        self._count()
        self._take("mode", self._modes(), choose=False)
        self._take("entry", [at for at in self._named("entry") if self.free[at].numeric])
        groups = self._named("group")
        self._take(
            "group", [at for at in groups if words_of(self.free[at].column.header) == "group"] or groups, choose=False
        )
        self._serial()
        if self.spec.cumulative and not (self.spec.repeats or "count" in self.taken or self._has_tallies):
            fix = "Name the counts under `columns`, set `repeats` for a unit's successive times, or remove `cumulative`"
            raise self._ask("`cumulative` is set, but no counts are read", fix=fix)
        self._account_for_the_rest()
        return self.taken

    def check_unseen(self, columns: dict[int, Column]) -> None:
        for guess, column in ((self.guesses[at], columns[at]) for at in self.unseen):
            others = [text for text in column.distinct()[0] if key_of(text) not in guess.keys | NOTHING][:SAMPLE_ROWS]
            later = Guess(Column(column.header, column.number, others, column.lines[: len(others)]))
            if others and (later.numeric or later.dates or any(map(says_a_status, later.keys))):
                cause = f"Nothing is read from {column}, which has other values further down than in its first rows."
                self.reading.doubt(
                    "unused-column", cause + " It may need a role under `columns`.", f"ignore: [{guess}]"
                )

    @property
    def _has_tallies(self) -> bool:
        return "time" in self.taken and bool(self.taken.keys() & {"failures", "suspensions"})

    def _used(self) -> dict[str, Guess]:
        return {role: self.guesses[at] for role, at in self.taken.items()}

    def _account_for_the_rest(self) -> None:
        unused = {at: guess for at, guess in self.free.items() if at not in self.picked_by}
        explained = [guess for at, guess in unused.items() if at in self.explained or at == self.serial]
        known = self.running or self.spec.all_failed or self.spec.returns_only
        given = set(self.spec.columns.given())
        Unused(self._used(), given, explained, known, self.sample_is_whole, self.reading, self._ask).check(
            list(unused.values())
        )
        if not self.sample_is_whole:
            quiet = [at for at, guess in unused.items() if len(guess.keys) == 1 and guess not in explained]
            self.unseen = [at for at in quiet if not is_irrelevant(unused[at])]

    def _serial(self) -> None:
        if self.serial is None and not self._has_tallies and (found := serial_among(list(self.free.values()))):
            self.serial = found.column.number - 1
        if self.spec.repeats in ("first", "renewal") and not self._take(
            "serial", [self.serial] if self.serial is not None else []
        ):
            choices = [f"columns: {{serial: {guess}}}" for guess in self.free.values() if not guess.empty][:6]
            fix = "Name it with `columns: {serial: NAME}`"
            raise self._ask("`repeats` needs the column that names the units", *choices, fix=fix)

    def _inspected(self) -> None:
        """Beside a time and the failures found, the units that were looked at."""
        if "inspected" in self.taken:
            self._require("time", self._with_numbers("time"))
            self._require("failures", self._with_numbers("failures"))
        elif "time" in self.taken and not self.taken.keys() & {"status", "suspensions", "count"}:
            failures = [self.taken["failures"]] if "failures" in self.taken else self._with_numbers("failures")
            inspected = [at for at in self._named("inspected") if self.free[at].holds_counts]
            if len(failures) == len(inspected) == 1 and not self._with_numbers("suspensions"):
                found, units = self.guesses[failures[0]], self.free[inspected[0]]
                all_fail = runs_down(units, found) and units.values[0] == found.values.sum() and len(units.keys) > 1
                if found.is_at_most(units) and self._take("failures", failures):
                    self._take("inspected", [] if all_fail else inspected)
                    self.explained.update(inspected)

    def _named(self, role: str) -> list[int]:
        return [at for at, guess in self.free.items() if role in guess.names]

    def _modes(self) -> list[int]:
        """A failure code is the mode only where no column names it."""
        if "mode" in self.taken:
            return [self.taken["mode"]]
        named = self._named("mode")
        return [at for at in named if not self.free[at].says("code")] or named

    def _ask(self, cause: str, *choices: str, fix: str = "") -> InputError:
        line = (self.body.header or self.body.start.data[0]).line
        return self.body.complaints.question(line, cause, *choices, fix=fix)

    def _take(self, role: str, candidates: list[int], choose: bool = True) -> bool:
        """Give the role to the only candidate. Among several the user must choose, or else none is used."""
        if role not in self.taken and len(candidates) > 1 and choose:
            guesses = [self.free[at] for at in candidates[:8]]
            choices = ask_for_lives(guesses) if role == "time" else [f"columns: {{{role}: {own}}}" for own in guesses]
            raise self._ask(f"the columns {listed(list(map(str, guesses)))} could each be the {role}", *choices)
        if role not in self.taken and len(candidates) == 1:
            self.taken[role] = candidates[0]
            del self.free[candidates[0]]
        return role in self.taken

    def _with_numbers(self, role: str) -> list[int]:
        return [at for at in self._named(role) if self.free[at].numeric or self.free[at].empty]

    def _with_dates(self, role: str) -> list[int]:
        named = self._named(role)
        free = self.free
        if dated := [at for at in named if free[at].dates]:
            return dated + [at for at in named if free[at].empty and free[at].says("fail")]
        as_numbers = [at for at in named if free[at].day_numbers or free[at].unix_times]
        return as_numbers or [at for at in named if free[at].may_be_dates]

    def _installed(self) -> list[int]:
        """Beside a column named for the second date, a first date need not be one that we can read."""
        named = [at for at in self._named("installed") if not self.free[at].empty]
        paired = any(self.free[at].may_be_dates for at in self._named("removed"))
        return [at for at in named if self.free[at].dates] or [
            at for at in named if paired and self.free[at].may_be_dates
        ]

    def _take_two_columns(self, times: list[int]) -> bool:
        """Failure times beside suspension times."""
        free = self.free
        others = [
            at
            for at in self._with_numbers("suspensions")
            if (free[at].says("time|age") or unit_in(free[at].column.header))
            and not (free[at].numeric and is_flag(free[at].keys))
        ]
        if len(times) != 1 or len(others) != 1 or not free[times[0]].says("fail|ttf"):
            return False
        if any(at not in others for at in self._named("status")):
            return False
        failures, suspensions = free[times[0]], free[others[0]]
        if suspensions.says("censoring") and "" not in failures.keys | suspensions.keys:
            raise self._ask(
                f"every row has both {failures.column} and {suspensions.column}, so it could be one unit or two",
                f"columns: {{failures: {failures}, suspensions: {suspensions}}}",
                fix="If two, name `failures` and `suspensions` under `columns`. If one, keep only its earlier time",
            )
        return self._take("failures", times) and self._take("suspensions", others)

    def _take_bounds(self) -> bool:
        """Under names such as "Hours lower" or L and U, which mean bounds only as a pair."""
        lower, upper = self._with_numbers("lower"), self._with_numbers("upper")
        if not (len(lower) == len(upper) == 1):
            return False
        first, second = self.free[lower[0]], self.free[upper[0]]
        in_order = first.is_at_most(second) or (first.says("lower") and second.says("upper"))
        return in_order and self._take("start", lower) and self._take("end", upper)

    def _lives(self) -> None:
        taken = self.taken
        if not taken.keys() & (_LIVES | {"removed", "inspected"}):
            if self._with_numbers("start") and self._with_numbers("end"):
                self._take("start", self._with_numbers("start"))
            elif times := [at for at in self._named("time") if self.free[at].numeric]:
                telling = [at for at in times if not self.free[at].counts_the_rows]
                if not self._take_two_columns(telling or times):
                    self._take("time", telling or times)
                    refuse_missing_ages(self.guesses[taken["time"]], list(self.free.values()), self._ask)
            elif self._take_bounds():
                return
            elif not (self._take_two_columns(self._with_numbers("time")) or self._take("installed", self._installed())):
                flags = [at for at, guess in self.free.items() if guess.keys <= {"0", "1"}]
                for role in "failures", "suspensions":
                    self._take(role, [at for at in self._with_numbers(role) if at not in flags])
                if not taken.keys() & _LIVES:
                    self._take("time", self._only_numbers())
        if taken.keys() & {"start", "end"}:
            self._require("start", self._with_numbers("start"))
            self._require("end", self._with_numbers("end"))
        elif taken.keys() & {"installed", "removed"} and "time" not in taken:
            self._require("installed", self._with_dates("installed"))
            if not self.running or self._with_dates("removed"):
                self._require("removed", self._with_dates("removed"))
        elif "time" in taken and "entry" not in taken and (starts := self._with_numbers("start")):
            start, time = self.free[starts[0]], taken["time"] + 1
            cause = f"{start.column} could be the age at entry, or the last inspection before a failure"
            raise self._ask(
                cause, f"columns: {{entry: {start}}}", f"columns: {{start: {start}, end: {time}}}", f"ignore: [{start}]"
            )
        elif not taken.keys() & {"time", "inspected"}:
            for role in "failures", "suspensions":
                self._take(role, self._with_numbers(role))

    def _require(self, role: str, candidates: list[int]) -> None:
        if not self._take(role, candidates):
            choices = [f"columns: {{{role}: {guess}}}" for guess in self.free.values() if guess.dates or guess.numeric]
            raise self._ask(
                f"no column has a usual name for `{role}`",
                *choices[:6],
                fix=f"Name it with `columns: {{{role}: NAME}}`",
            )

    def _only_numbers(self) -> list[int]:
        """With no known name to go by, the lives are the one column of numbers that could be nothing else."""
        free = self.free
        if (
            len(free) == 1
            and not self.taken
            and not any(guess.dates or guess.names & {"count"} for guess in free.values())
        ):
            return list(free)
        if named := self._named("time"):
            return named
        numeric = [at for at, guess in free.items() if guess.numeric and at not in self.picked_by]
        if self.body.header is None and len(numeric) > 1:
            cause = "the file has no header, and several columns of numbers"
            fix = 'Set `layout: list` if all are lives, `decimal: ","` for decimal commas, or number the `columns`'
            raise self._ask(
                cause,
                "layout: list",
                "columns: {time: 1}",
                *['decimal: ","'] * (self.body.table.separator == "," and not self.spec.decimal),
                fix=fix,
            )
        if any("shipped" in guess.names for guess in free.values()) and len(numeric) > 1:
            fix = "Set `layout: nevada` for a warranty chart, or name the lives under `columns`"
            raise self._ask("this may be a Nevada chart", "layout: nevada", fix=fix)
        likely = [
            at for at in numeric if not (free[at].names - {"end"} or free[at].counts_the_rows or is_flag(free[at].keys))
        ]
        likely = [at for at in likely if not (is_irrelevant(free[at]) or may_count(free[at]))] or likely
        dated = [str(guess) for guess in free.values() if guess.dates or guess.unix_times]
        if not likely or len(dated) > 1:
            choices = [f"columns: {{installed: {dated[0]}, removed: {dated[1]}}}"] if len(dated) > 1 else []
            choices += ask_for_lives([free[at] for at in numeric[:6]])
            fix = (
                ""
                if choices
                else "Under `columns`, name the `time`, or `start` and `end`, or `installed` and `removed`"
            )
            raise self._ask("no column has a usual name for the lives", *choices, fix=fix)
        return likely

    def _status(self) -> None:
        taken, free = self.taken, self.free
        if "status" in taken or taken.keys() & {"failures", "suspensions"} - (
            {"failures", "suspensions"} if "time" in taken else set()
        ):
            return
        if "time" in taken and "count" not in taken:
            failures, suspensions = self._with_numbers("failures"), self._with_numbers("suspensions")
            tallies = any(
                not is_flag(free[at].keys) and words_of(free[at].column.header) not in ("failed", "failure", "fail")
                for at in failures
            )
            if (failures and suspensions) or tallies or taken.keys() & {"failures", "suspensions"}:
                self._take("failures", failures)
                self._take("suspensions", suspensions)
                return
        named = [
            at for at, guess in free.items() if guess.names & {"status", "failures", "suspensions"} and not guess.dates
        ]
        named = [at for at in named if not free[at].empty] or ([] if "installed" in taken or "end" in taken else named)
        telling = [at for at in named if free[at].holds_status_words or is_flag(free[at].keys)]
        told = {key_of(value) for value in [*self.spec.failed, *self.spec.suspended]}
        unnamed = [
            at
            for at, guess in free.items()
            if not guess.names & {"mode", "group", "count"} and at not in self.picked_by
        ]
        modes = [self.guesses[at] for at in self._modes()]
        said_otherwise = modes or "removed" in taken or any(free[at].says("fail") for at in self._removal_dates())
        told -= {key for guess in modes for key in guess.keys}
        by_content = [
            at
            for at in unnamed
            if (free[at].holds_status_words and not said_otherwise)
            or (told & free[at].keys and len(free[at].keys) <= len(told) + 1)
        ]
        self._take("status", telling or by_content or named)

    def _removal_dates(self) -> list[int]:
        return [
            at
            for at, guess in self.free.items()
            if "removed" in guess.names
            and (guess.dates or guess.says(r"date|on\b") or (guess.undated and not guess.empty))
        ]

    def _failure_date(self) -> None:
        """Beside the lives, a date says which units failed. A status or a mode is checked against a failure date."""
        if "time" not in self.taken or self.taken.keys() & {"failures", "suspensions"}:
            return
        dates = self._removal_dates()
        if "status" in self.taken or self._modes():
            self._take(
                "removed", [at for at in dates if self.free[at].says("fail") and self.free[at].dates], choose=False
            )
        else:
            self._take(
                "removed", [at for at in dates if not self.free[at].empty or self.free[at].says("fail")] or dates
            )

    def _count(self) -> None:
        if self.taken.keys() & {"failures", "suspensions"} and "count" not in self.taken:
            if counts := [
                at for at in self._named("count") if self.free[at].numeric and not self.free[at].counts_the_rows
            ]:
                guess = self.free[counts[0]]
                cause = f"it is not clear what {guess.column} counts, beside a column of failures or suspensions"
                choices = as_inspections(self._used().get("time"), self._used().get("failures"), [guess])
                choices = choices * (self.taken.keys() <= {"time", "failures"})
                raise self._ask(cause, *choices, f"ignore: [{guess}]")
            return
        candidates = self._named("count")
        for at in list(candidates):
            guess = self.free[at]
            if words_of(guess.column.header) in _VAGUE_COUNTS and "count" not in self.taken:
                if not guess.numeric:
                    candidates.remove(at)
                elif len(guess.keys) == len(guess.column.cells[:SAMPLE_ROWS]) > 4 or guess.counts_the_rows:
                    cause = f"{guess.column} could count units or merely number them"
                    raise self._ask(cause, f"columns: {{count: {guess}}}", f"ignore: [{guess}]")
        self._take("count", candidates)
