"""What each column is: as the job says, else by its usual name, else by what it holds. Any doubt is put to the user."""

import re
from dataclasses import dataclass, field

from reportgen.errors import InputError, quoted
from reportgen.formatting import listed
from reportgen.readers.body import Body
from reportgen.readers.dates import looks_like_date
from reportgen.readers.names import folded, known_unit, roles_for, words_of
from reportgen.readers.numbers import NOTHING, looks_numeric
from reportgen.readers.reading import Reading
from reportgen.readers.status import is_flag, key_of, word_meaning
from reportgen.readers.table import Column

SAMPLE_ROWS = 2000
_LIVES = {"time", "start", "end", "installed", "failures", "suspensions"}
_VAGUE_COUNTS = ("n", "num", "number", "units")


@dataclass
class _Guess:
    """A column, with what its name and its first cells suggest."""

    column: Column
    names: frozenset[str] = field(init=False)
    keys: set[str] = field(init=False)

    def __post_init__(self) -> None:
        self.names = roles_for(self.column.header)
        self.keys = {key_of(cell) for cell in self.column.distinct()[0][:SAMPLE_ROWS]}
        filled = [cell.strip() for cell in self.column.cells[:SAMPLE_ROWS] if cell.strip().lower() not in NOTHING][:200]
        self.empty = not filled
        self.dates = 2 * sum(map(looks_like_date, filled)) > len(filled)
        self.day_numbers = all(re.fullmatch(r"[2-7]\d{4}(\.\d+)?|(19|20)\d{6}", cell) for cell in filled)
        if self.names & {"installed"} and not self.names & {"start", "shipped"}:
            self.dates = self.dates or (self.day_numbers and not self.empty)
        self.numeric = not self.dates and 2 * sum(map(looks_numeric, filled)) > len(filled)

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

    def __str__(self) -> str:
        return quoted(self.column.header.replace("'", "''"), 200) if self.column.header else str(self.column.number)


class Roles:
    def __init__(self, body: Body, reading: Reading) -> None:
        self.body, self.reading, self.spec = body, reading, body.spec
        sample = body.columns(range(len(body.headers)), Reading(), SAMPLE_ROWS)
        self.sample_is_whole = sample[0].lines.size < SAMPLE_ROWS
        self.taken = {role: body.find(name, "columns") for role, name in self.spec.columns.given().items()}
        spoken_for = {*self.taken.values(), *(body.find(name, "ignore") for name in self.spec.ignore)}
        self.picked_by = {body.find(name, "where") for name in self.spec.where}
        self.free = {at: _Guess(column) for at, column in sample.items() if at not in spoken_for}

    def assign(self) -> dict[str, int]:
        """Each role, with the index of its column."""
        self._lives()
        self._status()
        self._count()
        self._take("mode", self._named("mode"), choose=False)
        self._take("entry", [at for at in self._named("entry") if self.free[at].numeric])
        groups = self._named("group")
        self._take(
            "group", [at for at in groups if words_of(self.free[at].column.header) == "group"] or groups, choose=False
        )
        self._check_the_rest()
        return self.taken

    def _named(self, role: str) -> list[int]:
        return [at for at, guess in self.free.items() if role in guess.names]

    def _ask(self, cause: str, *choices: str, fix: str = "") -> InputError:
        line = (self.body.header or self.body.start.data[0]).line
        return self.body.complaints.question(line, cause, *choices, fix=fix)

    def _take(self, role: str, candidates: list[int], choose: bool = True) -> bool:
        """Give the role to the only candidate. Among several the user must choose, or else none is used."""
        if role not in self.taken and len(candidates) > 1 and choose:
            names = [str(self.free[at]) for at in candidates[:8]]
            names = names if len(set(names)) == len(names) else [str(at + 1) for at in candidates[:8]]
            raise self._ask(
                f"the columns {listed(names)} could each be the {role}",
                *(f"columns: {{{role}: {name}}}" for name in names),
            )
        if role not in self.taken and len(candidates) == 1:
            self.taken[role] = candidates[0]
            del self.free[candidates[0]]
        return role in self.taken

    def _with_numbers(self, role: str) -> list[int]:
        return [at for at in self._named(role) if self.free[at].numeric or self.free[at].empty]

    def _with_dates(self, role: str) -> list[int]:
        named = self._named(role)
        return [at for at in named if self.free[at].dates] or [at for at in named if self.free[at].day_numbers]

    def _lives(self) -> None:
        taken = self.taken
        if not taken.keys() & (_LIVES | {"removed"}):
            if self._with_numbers("start") and self._with_numbers("end"):
                self._take("start", self._with_numbers("start"))
            elif times := [at for at in self._named("time") if self.free[at].numeric]:
                telling = [at for at in times if not self.free[at].counts_the_rows]
                self._take("time", telling or times)
            elif not self._take("installed", [at for at in self._named("installed") if self.free[at].dates]):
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
            self._require("removed", self._with_dates("removed"))
        elif "time" in taken and "entry" not in taken and (starts := self._with_numbers("start")):
            start, time = self.free[starts[0]], taken["time"] + 1
            cause = f"{start.column} could be the age at entry, or the last inspection before a failure"
            raise self._ask(
                cause, f"columns: {{entry: {start}}}", f"columns: {{start: {start}, end: {time}}}", f"ignore: [{start}]"
            )
        elif "time" not in taken:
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
                *['decimal: ","'] * (self.body.table.separator == ","),
                fix=fix,
            )
        if any("shipped" in guess.names for guess in free.values()) and len(numeric) > 1:
            fix = "Set `layout: nevada` for a warranty chart, or name the lives under `columns`"
            raise self._ask("this may be a Nevada chart", "layout: nevada", fix=fix)
        likely = [
            at for at in numeric if not (free[at].names - {"end"} or free[at].counts_the_rows or is_flag(free[at].keys))
        ]
        if not likely:
            dated = [str(guess) for guess in free.values() if guess.dates]
            choices = [f"columns: {{installed: {dated[0]}, removed: {dated[1]}}}"] if len(dated) > 1 else []
            choices += [f"columns: {{time: {free[at]}}}" for at in numeric[:6]]
            fix = "Name it with `columns: {time: NAME}`, or name `installed` and `removed` for dates"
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
        by_content = [
            at
            for at in unnamed
            if free[at].holds_status_words or (told & free[at].keys and len(free[at].keys) <= len(told) + 1)
        ]
        if not self._take("status", telling or by_content or named) and "time" in taken and not self._named("mode"):
            self._take("removed", [at for at in self._named("removed") if free[at].dates])

    def _count(self) -> None:
        if self.taken.keys() & {"failures", "suspensions"} and "count" not in self.taken:
            if counts := [
                at for at in self._named("count") if self.free[at].numeric and not self.free[at].counts_the_rows
            ]:
                guess = self.free[counts[0]]
                cause = f"it is not clear what {guess.column} counts, beside a column of failures or suspensions"
                raise self._ask(
                    cause, f"ignore: [{guess}]", fix="Give one row for each life, status and count, or set `ignore`"
                )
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

    def _check_the_rest(self) -> None:
        """An unused column may be the status, a count or the product under a name that we do not know."""
        unexplained = not self.taken.keys() & {"status", "failures", "suspensions", "end", "removed", "mode"}
        for at, guess in self.free.items():
            column, keys = guess.column, guess.keys
            if guess.empty or at in self.picked_by:
                continue
            self.reading.unused_columns.append(column.name)
            if (
                len(units := {known_unit(key) for key in keys}) > 1
                and None not in units
                and "unit" in folded(column.header)
            ):
                raise self._ask(
                    f"{column} shows that the lives are in different units",
                    f"ignore: [{guess}]",
                    fix="Convert them to one",
                )
            if (
                unexplained
                and is_flag(keys)
                and (keys - {"1"} or not self.sample_is_whole)
                and not guess.counts_the_rows
            ):
                cause = f"{column} holds only {listed([quoted(key) for key in sorted(keys)])}, so it may be the status"
                raise self._ask(cause, f"columns: {{status: {guess}}}", f"ignore: [{guess}]")
            repeats = 1 < len(keys) <= len(column.cells) / 2
            if "product" in guess.names and repeats:
                self._doubt(
                    f"All rows are pooled, though {column} has several values. Use `where`, or make it the group."
                )
            elif unexplained and repeats and len(keys) <= 3 and "identifier" not in guess.names:
                self._doubt(f"Every row is read as a failure. If {column} is the status, name it under `columns`.")
            elif (
                "count" not in self.taken
                and repeats
                and "1" in keys
                and all(map(str.isdecimal, keys))
                and not guess.names
                and not is_flag(keys)
            ):
                self._doubt(f"Every row is read as one unit. If {column} is a count, name it under `columns`.")

    def _doubt(self, message: str) -> None:
        self.reading.doubts.append(("unused-column", message))
