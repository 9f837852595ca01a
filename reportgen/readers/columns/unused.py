"""A column with no role may be the status, a count, a date or the product under a name that we do not know."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from reportgen.errors import InputError
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.names import known_unit, unit_in
from reportgen.readers.columns.status import is_flag, says_suspended, word_meaning
from reportgen.readers.reading import Reading
from reportgen.text import listed, quoted

_BEFORE_SERVICE = "manufactur|built|build|made|produc|order|purchas"


@dataclass
class Unused:
    """`used` has the columns with a role, and `given` the roles that the job itself names."""

    used: dict[str, Guess]
    given: set[str]
    sample_is_whole: bool
    reading: Reading
    ask: Callable[..., InputError]

    def check(self, unused: list[Guess]) -> None:
        for guess in unused:
            self._status(guess)
            if not guess.empty:
                self.reading.unused_columns.append(guess.column.name)
                self._units(guess)
                self._numbers(guess)
                self._repeats(guess)
        self._dates([guess for guess in unused if guess.dates])

    @property
    def _all_failed(self) -> bool:
        return not self.used.keys() & {"status", "failures", "suspensions", "end", "removed", "mode"}

    def _could_be(self, guess: Guess, role: str, cause: str) -> InputError:
        time = f"time: {self.used['time']}, " if role == "removed" and "time" in self.used else ""
        return self.ask(cause, f"columns: {{{time}{role}: {guess}}}", f"ignore: [{guess}]")

    def _doubt(self, message: str) -> None:
        self.reading.doubts.append(("unused-column", message))

    def _status(self, guess: Guess) -> None:
        used, column, keys = self.used, guess.column, guess.keys
        if used.keys() & {"status", "failures", "suspensions", "end"}:
            return
        varies = keys - {"1"} or not self.sample_is_whole
        if self._all_failed and is_flag(keys) and varies and not guess.counts_the_rows:
            cause = f"{column} holds only {listed([quoted(key) for key in sorted(keys)])}, so it may be the status"
            raise self._could_be(guess, "status", cause)
        words = sorted(key for key in keys if len(key) > 1 and (word_meaning(key) or says_suspended(key)))
        if guess.holds_status_words or words:
            cause = f"{column} holds {quoted((words or sorted(keys))[0])}, so it may be the status"
        elif (guess.says("status|disposition") and not guess.empty) or (
            self._all_failed and guess.says("fail") and not (guess.numeric and "time" in guess.names)
        ):
            cause = f"no status was found, and the name of {column} suggests that it says which units failed"
        else:
            return
        settled = (
            ("removed" in used and used["removed"].says("fail"))
            or ("mode" in used and any(map(says_suspended, used["mode"].keys)))
            or ("time" in used and any(key.endswith("+") for key in used["time"].keys))
        )
        if not settled:
            role = "removed" if guess.dates else "mode" if "mode" in guess.names and "mode" not in used else "status"
            raise self._could_be(guess, role, cause)
        if guess.holds_status_words or guess.says("status|disposition"):
            self._doubt(f"Nothing is read from {column}. If it is the status, name it under `columns`.")

    def _units(self, guess: Guess) -> None:
        keys = guess.keys - {""}
        units = {known_unit(key) for key in keys}
        if len(units) > 1 and None not in units and (guess.says("unit|uom") or max(map(len, keys)) > 1):
            cause = f"{guess.column} shows that the lives are in different units"
            raise self.ask(cause, f"ignore: [{guess}]", fix="Convert them to one")

    def _numbers(self, guess: Guess) -> None:
        if not guess.numeric:
            return
        flag_beside_status = "status" in self.used and is_flag(guess.keys)
        if guess.says("susp|censor|surviv|running|unfailed") and not ("time" in guess.names or flag_beside_status):
            cause = f"{guess.column} may hold suspensions, which would be left out"
            fix = f"Name any `time`, the `failures` and the `suspensions` under `columns`, or set `ignore: [{guess}]`"
            raise self.ask(cause, f"ignore: [{guess}]", fix=fix)
        if "time" in guess.names and "time" not in self.used and self.used.keys() & {"failures", "suspensions"}:
            cause = f"{guess.column} may hold lives, which would be left out"
            fix = f"Name it as `time` or `failures` under `columns`, or set `ignore: [{guess}]`"
            raise self.ask(cause, f"ignore: [{guess}]", fix=fix)
        counted, unit = self.used.keys() & {"count", "failures", "suspensions"}, unit_in(guess.column.header)
        if re.match("(number|no|num|qty|quantity|count) of ", guess.words) and not (
            counted or unit or guess.keys == {"1"}
        ):
            raise self._could_be(guess, "count", f"{guess.column} may count the units in each row")
        if unit and guess.says("install") and "time" in self.used:
            self._doubt(f"The lives are read as they stand. If they are meter readings, first subtract {guess.column}.")

    def _repeats(self, guess: Guess) -> None:
        column, keys = guess.column, guess.keys
        if not 1 < len(keys) <= len(column.cells) / 2:
            return
        if "product" in guess.names:
            self._doubt(f"All rows are pooled, though {column} has several values. Use `where`, or make it the group.")
        elif self._all_failed and len(keys) <= 3 and "identifier" not in guess.names:
            self._doubt(f"Every row is read as a failure. If {column} is the status, name it under `columns`.")
        elif (
            "count" not in self.used
            and "1" in keys
            and all(map(str.isdecimal, keys))
            and not (guess.names or is_flag(keys))
        ):
            self._doubt(f"Every row is read as one unit. If {column} is a count, name it under `columns`.")

    def _dates(self, dated: list[Guess]) -> None:
        if "time" in self.used:
            time = self.used["time"].column
            ended = "removed" in self.used or any("removed" in guess.names for guess in dated)
            by_clock = not self.used["time"].says("odometer|mileage|distance") and (
                unit_in(time.header) not in ("km", "miles", "cycles", "revolutions")
            )
            if ended and by_clock and "time" not in self.given and any("installed" in guess.names for guess in dated):
                self._doubt(
                    f"The lives are read from {time}, not from the dates. "
                    "Name `time`, or `installed` and `removed`, under `columns`."
                )
        elif "installed" in self.used:
            for guess in dated:
                if "installed" not in guess.names and not guess.says(_BEFORE_SERVICE):
                    self._doubt(
                        f"The dates in {guess.column} are not used. If units left service then, "
                        "put every end in one column and add a status; otherwise set `ignore`."
                    )
