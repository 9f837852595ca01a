"""These checks ask whether a column with no role is a status, a count, a date or a product under an unknown name."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from reportgen.errors import InputError
from reportgen.readers.columns.dates import is_no_date
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.leftovers import as_counts, could_bound_the_time
from reportgen.readers.columns.look_alikes import as_inspections
from reportgen.readers.columns.names import unit_in
from reportgen.readers.columns.relevance import (
    holds_levels,
    is_beside_the_point,
    is_condition,
    is_irrelevant,
    may_count,
)
from reportgen.readers.columns.status_words import is_flag, is_no_failure, says_a_status, says_suspended
from reportgen.readers.reading import Reading
from reportgen.text import listed, quoted
from reportgen.text.units import known_unit

_OF_A_FAILURE = r"fault|defect|repair|replac|symptom|claim|rma\b|fehler|schaden"
_OF_A_REMOVAL = r"reasons?\b|(removal|replacement|event) (type|code|cause|category)|\w*grund\b|motif|motivo"
_NO_LIFE = r"down ?time|mttr|labou?r|(repair|lead) (time|hours|days)|to repair|costs?\b|price|log ?(10|e)?\b|ln\b|cdf"
_BEFORE_SERVICE = "manufactur|built|build|made|produc|order|purchas"
_JULIAN_1950, _JULIAN_2100 = 2_433_282, 2_488_070
_MOST_RISING_COUNTS = 4
"""Counts of failures may happen to run 1, 2, 3 for so many rows."""


def _looks_like_a_label(guess: Guess) -> bool:
    """Return whether a column with no name for a time holds the first few whole numbers, each of them many times."""
    is_unnamed = not (guess.names or guess.has_a_unit_of_life)
    levels = len(guess.keys)
    return is_unnamed and guess.holds_counts and 4 * levels <= guess.values.size and not (guess.values > levels).any()


def _has_two_words(guess: Guess) -> bool:
    """Return whether a column holds two words and nothing else, as a status in any language does."""
    return len(guess.keys - {""}) == len(guess.keys) == 2 and not (guess.numeric or guess.dates or is_irrelevant(guess))


@dataclass
class Unused:
    """The checks on a table's columns that have no role, meaning that they are not read as time, status or the like.

    `used` maps each role to its column, and `given` has the roles that the job itself names. `explained` has the
    columns that identify the units, or that another data set reads. `status_is_known` says that the job or the table's
    title tells whether the units failed. `sample_is_whole` says that the rows examined are the whole table.

    `ask` makes a question: an InputError that offers the job settings which would answer it. A doubt is a warning with
    such settings, and is added to `reading`, the record of how the file was read.
    """

    used: dict[str, Guess]
    given: set[str]
    explained: list[Guess]
    status_is_known: bool
    sample_is_whole: bool
    reading: Reading
    ask: Callable[..., InputError]

    def check(self, unused: list[Guess]) -> list[Guess]:
        """Check each unused column by itself, which may raise a question or add a doubt.

        Return the columns that brought neither, but may still matter.

        The names of the columns that are not empty are noted in `reading`. Among the new doubts, those that offer a
        column of exactly two words as the status come first.
        """
        self._odd_lives(any(guess.dates for guess in unused))
        unexplained = []
        earlier_doubts = len(self.reading.doubts)
        for guess in unused:
            doubts = len(self.reading.doubts)
            self._counts_of_failures(guess, unused)
            self._status(guess, unused)
            if not guess.empty:
                self.reading.unused_columns.append(guess.column.name)
                self._units(guess)
                self._numbers(guess)
                if self._may_be_reasons(guess):
                    self._doubt_reasons(guess)
                else:
                    self._few_values(guess)
                self._only_for_some(guess)
            if doubts == len(self.reading.doubts) and guess not in self.explained and self._may_matter(guess):
                unexplained.append(guess)
        likeliest = [f"columns: {{status: {guess}}}" for guess in unused if _has_two_words(guess)]
        raised = self.reading.doubts[earlier_doubts:]
        self.reading.doubts[earlier_doubts:] = sorted(raised, key=lambda doubt: doubt.choices[0] not in likeliest)
        self._dates([guess for guess in unexplained if guess.dates])
        return unexplained

    @property
    def _all_failed(self) -> bool:
        """Return whether every row will be read as a failure, only because nothing gives its status."""
        return not (
            self.status_is_known or self.used.keys() & {"status", "failures", "suspensions", "end", "removed", "mode"}
        )

    def _may_matter(self, guess: Guess) -> bool:
        """Return whether an unused column may belong to the life data.

        Even a label may, if it holds what these data lack: counts, units inspected, or failure dates.
        """
        time = self.used.get("time")
        if not is_irrelevant(guess) or (time and could_bound_the_time(guess, time, surely=True)):
            return True
        if is_beside_the_point(guess):
            return False
        failures = None if self.used.keys() & {"suspensions", "inspected"} else self.used.get("failures")
        inspected = as_inspections(self.used.get("time"), failures, [guess])
        return bool(inspected) or ("count" not in self.used and may_count(guess)) or (guess.dates and self._all_failed)

    def _could_be(self, guess: Guess, role: str, cause: str) -> InputError:
        """Return a question that offers to give the column this role, or to ignore it."""
        time = f"time: {self.used['time']}, " if role == "removed" and "time" in self.used else ""
        return self.ask(cause, f"columns: {{{time}{role}: {guess}}}", f"ignore: [{guess}]")

    def _doubt(self, guess: Guess, cause: str, *choices: str) -> None:
        self.reading.doubt("unused-column", cause, *choices, f"ignore: [{guess}]")

    def _counts_of_failures(self, guess: Guess, others: list[Guess]) -> None:
        """Raise a question if a column beside the time seems to count or to number the failures."""
        time = self.used.get("time")
        counts = guess.holds_counts and guess.says("fail") and not (is_flag(guess.keys) or guess.names - {"identifier"})
        if time and counts and self.used.keys() <= {"time", "group", "entry"} and not time.has_plus:
            if guess.counts_the_rows and guess.values.size > _MOST_RISING_COUNTS:
                cause = (
                    f"{guess.column} numbers the failures, "
                    "which may belong to separate units or to one repairable system"
                )
                raise self.ask(cause, f"ignore: [{guess}]", f"repeats: repair\nignore: [{guess}]")
            inspections = as_inspections(time, guess, [other for other in others if other is not guess])
            choices = f"columns: {{time: {time}, failures: {guess}}}", f"ignore: [{guess}]"
            raise self.ask(f"{guess.column} may count the failures at each time", *inspections, *choices)

    def _status(self, guess: Guess, others: list[Guess]) -> None:
        """Raise a question if no status is read and this column may be one.

        If something else already says which units failed, add at most a doubt.
        """
        used = self.used
        column, keys = guess.column, guess.keys
        if used.keys() & {"status", "failures", "suspensions", "end"}:
            return
        varies = keys - {"1"} or not self.sample_is_whole
        if self._all_failed and is_flag(keys) and varies and not (guess.counts_the_rows or is_beside_the_point(guess)):
            cause = f"{column} holds only {listed([quoted(key) for key in sorted(keys)])}, so it may be the status"
            raise self._could_be(guess, "status", cause)
        words = sorted(key for key in keys if says_a_status(key))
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
            or ("time" in used and used["time"].has_plus)
        )
        rivals = [other for other in others if _has_two_words(other)] if is_beside_the_point(guess) else []
        if not settled and rivals and not guess.holds_status_words:
            choices = (f"columns: {{status: {column}}}" for column in (*rivals[:3], guess))
            raise self.ask(f"{cause}, unless {rivals[0].column} is", *choices, f"ignore: [{guess}]")
        if not settled:
            role = "removed" if guess.dates else "mode" if "mode" in guess.names and "mode" not in used else "status"
            raise self._could_be(guess, role, cause)
        if guess.holds_status_words or guess.says("status|disposition"):
            self._doubt(
                guess,
                f"The analysis does not use {column}, which may say which units failed.",
                f"columns: {{status: {guess}}}",
            )

    def _units(self, guess: Guess) -> None:
        """Raise a question if a column shows that the rows give their times in different units."""
        keys = guess.keys - {""}
        units = {known_unit(key) for key in keys}
        if len(units) > 1 and None not in units and (guess.says("unit|uom") or max(map(len, keys)) > 1):
            cause = f"{guess.column} shows that the times are in different units"
            raise self.ask(
                cause,
                fix=f"Convert the times to one unit, or set `ignore: [{guess}]` if the column describes something else",
            )

    def _with_suspensions(self, guess: Guess) -> list[str]:
        """Return the setting, if any, that reads a column as suspensions.

        They are counts if the table has a time and counts of failures, and otherwise ages beside the failure times.
        """
        time, failures = self.used.get("time"), self.used.get("failures") or self.used.get("status")
        if time and failures and failures.holds_counts:
            return [f"columns: {{time: {time}, failures: {failures}, suspensions: {guess}}}"]
        lives = None if "status" in self.used else failures or time
        return [f"columns: {{failures: {lives}, suspensions: {guess}}}"] if lives else []

    def _numbers(self, guess: Guess) -> None:
        """Raise a question if a numeric column's header suggests suspensions, times or counts that would be left out.

        Add a doubt if it suggests a meter reading at installation.
        """
        if not guess.numeric:
            return
        flag_beside_status = "status" in self.used and is_flag(guess.keys)
        if guess.says("susp|censor|surviv|running|unfailed") and not ("time" in guess.names or flag_beside_status):
            cause = f"{guess.column} may hold suspensions, which would be left out"
            raise self.ask(cause, *self._with_suspensions(guess), f"ignore: [{guess}]")
        if "time" in guess.names and "time" not in self.used and self.used.keys() & {"failures", "suspensions"}:
            cause = f"{guess.column} may hold times to failure, which would be left out"
            roles = ["time"] if "failures" in self.used else ["time", "failures"]
            raise self.ask(cause, *(f"columns: {{{role}: {guess}}}" for role in roles), f"ignore: [{guess}]")
        counted = self.used.keys() & {"count", "failures", "suspensions"}
        unit = unit_in(guess.column.header)
        if re.match("(number|no|num|qty|quantity|count) of ", guess.words) and not (
            counted or unit or guess.keys == {"1"}
        ):
            raise self._could_be(guess, "count", f"{guess.column} may count the units in each row")
        if unit and guess.says("install") and "time" in self.used:
            self._doubt(
                guess,
                "The times are treated as ages. If they are meter readings, "
                f"the ages are too high by the values in {guess.column}.",
            )

    def _odd_lives(self, has_dates: bool) -> None:
        """Add a doubt if the column that was guessed to be the time looks like a cost, a date or a label."""
        time = self.used.get("time")
        if time is None or "time" in self.given:
            return
        if "time" not in time.names and time.says(_NO_LIFE):
            cause = f"The times are taken from {time.column}, although its name suggests that it holds something else."
        elif ((time.values > _JULIAN_1950) & (time.values < _JULIAN_2100)).all():
            cause = (
                f"The times are taken from {time.column}, although its numbers look like Julian dates rather than ages."
            )
        elif has_dates and _looks_like_a_label(time):
            cause = (
                f"The times are taken from {time.column} rather than from the dates, "
                "although its few small numbers may be labels."
            )
        else:
            return
        self.reading.doubt("unused-column", cause, f"columns: {{time: {time}}}")

    def _may_be_reasons(self, guess: Guess) -> bool:
        """Return whether a column may say why units left service, while all that left are read as failures."""
        time, removed = self.used.get("time"), self.used.get("removed")
        if self.status_is_known or self.used.keys() & {"status", "mode", "failures", "suspensions", "end"}:
            return False
        if (removed and removed.says("fail")) or (time and time.has_plus):
            return False
        if guess.numeric or guess.dates or guess in self.explained:
            return False
        return any(map(is_no_failure, guess.keys)) or (guess.says(_OF_A_REMOVAL) and len(guess.keys - {""}) > 1)

    def _doubt_reasons(self, guess: Guess) -> None:
        cause = (
            "Every unit that left service is treated as a failure, "
            f"but {guess.column} suggests that some may not have failed."
        )
        self._doubt(guess, cause, f"columns: {{mode: {guess}}}")

    def _few_values(self, guess: Guess) -> None:
        """Add a doubt if a column with few distinct values may name different products, or may be the status."""
        column, keys = guess.column, guess.keys
        if not 1 < len(keys) <= len(column.cells) / 2 or guess in self.explained:
            return
        is_a_label = is_irrelevant(guess) and not guess.says("code|test|run|claim")
        is_a_condition = is_condition(guess) or holds_levels(guess)
        if "product" in guess.names:
            cause = (
                f"All rows are pooled, although {column} has several values and may identify different products. Use "
                "`where` to select one value."
            )
            as_group = [] if "group" in self.used else [f"columns: {{group: {guess}}}"]
            self._doubt(guess, cause, *as_group)
        elif self._all_failed and len(keys) <= 3 and not (is_a_label or is_a_condition or guess.dates):
            counts = as_counts(guess, self.used) if guess.holds_counts else []
            cause = (
                f"Every row is treated as a failure, but {column} may be the status{' or a count' if counts else ''}."
            )
            self._doubt(guess, cause, f"columns: {{status: {guess}}}", *counts)

    def _only_for_some(self, guess: Guess) -> None:
        """Add a doubt if every row is read as a failure, but a column about failures has blanks or zeros."""
        lacks = "blanks" if "" in guess.keys else "zeros" if "0" in guess.keys and guess.says("cost") else None
        if self._all_failed and lacks and guess.says(_OF_A_FAILURE) and not guess.dates:
            cause = (
                f"Every row is treated as a failure, but {guess.column} has {lacks}, so some units may not have "
                "failed. To mark them as suspensions, add a `status` column."
            )
            self._doubt(guess, cause)

    def _dates(self, dated: list[Guess]) -> None:
        """Add a doubt for unused columns of dates that may say when units failed or left service."""
        if "time" in self.used:
            self._dates_beside_lives(dated, self.used["time"])
        elif "installed" in self.used:
            for guess in dated:
                if "installed" not in guess.names and not guess.says(_BEFORE_SERVICE):
                    cause = (
                        f"The dates in {guess.column} are not used, although units may have left service on those "
                        "dates. If so, put every end date in one column and add a `status` column."
                    )
                    self._doubt(guess, cause)

    def _dates_beside_lives(self, dated: list[Guess], time: Guess) -> None:
        """Add a doubt if dates beside the time may say which units failed, or could give the ages instead."""
        for guess in dated if self._all_failed else ():
            if any(map(is_no_date, guess.keys)) and not time.has_plus:
                cause = f"Every row is treated as a failure, but only some rows have a date in {guess.column}."
                self._doubt(guess, cause, f"columns: {{time: {time}, removed: {guess}}}")
        starts = [guess for guess in dated if "installed" in guess.names]
        ends = (
            [self.used["removed"]] if "removed" in self.used else [guess for guess in dated if "removed" in guess.names]
        )
        by_clock = not time.says("odometer|mileage|distance") and (
            unit_in(time.column.header) not in ("km", "miles", "cycles", "revolutions")
        )
        if starts and ends and by_clock and "time" not in self.given:
            self.reading.doubt(
                "unused-column",
                f"The times are taken from {time.column}, although the dates could also give each unit’s age.",
                f"columns: {{time: {time}}}",
                f"columns: {{installed: {starts[0]}, removed: {ends[0]}}}",
            )
