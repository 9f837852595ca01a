"""This module decides what each column means, in a table that counts failures."""

from collections.abc import Collection

from reportgen.readers.columns.guess import PASSES, Guess
from reportgen.readers.columns.relevance import (
    holds_levels,
    is_beside_the_point,
    is_irrelevant,
    is_named_as_a_serial,
    serial_among,
)
from reportgen.readers.columns.status_words import is_flag
from reportgen.readers.columns.whole_roles import WholeRoles
from reportgen.readers.sources.cells import Column
from reportgen.readers.whole import WholeTable

_ROLES = ("exposure", "time", "inspected", "failures", "status", "count", "serial", "group")


class LotRoles(WholeRoles):
    """The roles of the columns of trials, of pass-or-fail results, or of exposure and counts.

    The job's `columns` come first, and the headers decide the rest.
    """

    def __init__(self, table: WholeTable) -> None:
        super().__init__(table)
        self.free = {index: guess for index, guess in self.free.items() if index not in self.picking}

    def assign(self, read_elsewhere: Collection[str]) -> dict[str, Column]:
        """Return the column of each role, and record the unused columns, with a doubt for each that may matter.

        `read_elsewhere` names the columns that the job's other data sets read. InputError is raised if the table has no
        results, or if several columns could hold them.
        """
        if other := next((role for role in self.taken if role not in _ROLES), None):
            raise self._ask(f"data that count failures have no `{other}` column", "Remove it from `columns`")
        # A column of results such as 1/77 is also `inspected`, and any column may label the rows.
        roles = self.taken.keys() - {"inspected", "serial", "group"}
        self._refuse_two_meanings([*self.stresses, *(self.taken[role] for role in sorted(roles))])
        if "exposure" not in self.taken:
            self._results()
        self._labels()
        self.reading.unused_columns = [column.name for column in self.ignored]
        for guess in (guess for guess in self.free.values() if not guess.empty):
            self.reading.unused_columns.append(guess.column.name)
            if self._may_matter(guess) and guess.column.header not in read_elsewhere:
                cause = (
                    f"The analysis does not use {guess.column}, so it pools rows that may have been tested differently."
                )
                self.reading.doubt("unused-column", cause, f"where: {{{guess}: VALUE}}", f"ignore: [{guess}]")
        return self.taken

    def _results(self) -> None:
        """Take the columns of the units tested and their failures, or else that of each unit's result."""
        if "status" not in self.taken and self._lots():
            if not any(requirement.is_pass_or_fail for requirement in self.spec.requirements):
                self._take("time", lambda guess: "time" in guess.names and guess.numeric)
            return
        is_found = self._take("status", lambda guess: guess.holds_status_words) or self._take(
            "status", lambda guess: "status" in guess.names or ("failures" in guess.names and is_flag(guess.keys))
        )
        if not is_found:
            fix = "Name them with `columns: {inspected: NAME, failures: NAME}`, or with `columns: {status: NAME}`"
            raise self._ask("no header identifies the units tested and failed, or each unit's result", fix)
        if "time" in self.taken or self._needs_a_time():
            cause = "each row has a unit's time and its status, so these are life data and not trials"
            raise self._ask(cause, "Remove `layout: trials`")
        if not self._take("count", lambda guess: "count" in guess.names and guess.holds_counts):
            self._serials()

    def _needs_a_time(self) -> bool:
        """Return whether the job asks about a time, and the table has a column of times."""
        spec = self.spec
        is_asked = spec.is_accelerated or not all(requirement.is_pass_or_fail for requirement in spec.requirements)
        return is_asked and any("time" in guess.names and guess.numeric for guess in self.free.values())

    def _lots(self) -> bool:
        """Take the columns that count the units tested and their failures, and return whether there are such."""
        fractions = [guess for guess in self.free.values() if guess.fractions is not None and not guess.dates]
        if not self.taken.keys() & {"inspected", "failures"} and len(fractions) == 1:
            return self._fractions(fractions[0])
        has_failures = "failures" in self.taken or any("failures" in guess.names for guess in self.free.values())
        return (
            has_failures
            and (
                self._take("inspected", lambda guess: "inspected" in guess.names and guess.numeric)
                or self._take("inspected", lambda guess: guess.says("samples|devices") and guess.holds_counts)
                or self._take("inspected", lambda guess: "count" in guess.names and guess.holds_counts)
            )
            and self._take("failures", lambda guess: "failures" in guess.names)
        )

    def _fractions(self, results: Guess) -> bool:
        if results.may_count_passes:
            cause = f"it is not clear that {results.column} holds failures out of units tested"
            raise self._ask(cause, "Give the units tested and the failures in two columns, headed Tested and Failed")
        self.taken["failures"] = self.taken["inspected"] = self._pop(results.index)
        return True

    def _serials(self) -> None:
        """Take the column that names the units, so that a unit with several rows counts once."""
        free = list(self.free.values())
        named = (guess for guess in free if guess.says(r"(sample|specimen|dut)( (id|no|number))?$"))
        if "serial" not in self.taken and (found := serial_among(free) or next(named, None)):
            self.taken["serial"] = self._pop(found.index)

    def _labels(self) -> None:
        """Take the column that names the lots or groups. For exposure, any column of names will do."""
        names = [guess for guess in self.free.values() if not (is_beside_the_point(guess) or guess.empty)]
        found = [guess for guess in names if guess.names & {"group", "product"}]
        found += [guess for guess in names if guess.says(r"(lot|batch)( (id|no|number|code))?$")]
        if "status" not in self.taken:
            texts = (guess for guess in names if not (guess.numeric or guess.dates or holds_levels(guess)))
            found += [guess for guess in texts if "exposure" in self.taken or is_named_as_a_serial(guess)]
        varied = [guess for guess in found if len(guess.keys) > 1] or found
        if "group" not in self.taken and varied:
            self.taken["group"] = self._pop(varied[0].index)

    def _may_matter(self, guess: Guess) -> bool:
        """Return whether an unused column may tell apart rows that should not be pooled, as a stress level does."""
        if len(guess.keys) == 1 or guess.dates or guess.counts_the_rows:
            return False
        if "exposure" in self.taken or guess.says(f"{PASSES}|(device|total|unit) (hours|cycles)"):
            return holds_levels(guess)
        return guess.words in ("test", "test name") or not is_irrelevant(guess)
