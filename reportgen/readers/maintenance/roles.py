"""This module decides which columns of an asset register, or of a table of work orders or stoppages, are read.

The names that the job gives come first. Each other role has patterns for its header, in order of preference.
"""

import re
from collections.abc import Iterable, Iterator

from reportgen.errors import InputError
from reportgen.readers.columns.dates import is_no_date
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import looks_numeric
from reportgen.readers.columns.status_words import key_of
from reportgen.readers.fleet.amounts import CURRENCY_HEADER
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import HEAD_ROWS, in_yaml, offer
from reportgen.readers.whole import WholeTable
from reportgen.text import quoted, some_of

_WHEN = r"(?:date (?:of )?)?(?:{})(?: date| on| at| time| date ?time| ts| timestamp)?"
_ASSET = r"asset|equip(?:ment)?|machine|unit|system|vehicle|pump|compressor|functional location"
_NUMBER = r"id|no|nr|num|number|tag|code|ref"
_ORDER = r"(?:(?:work|repair|service|maintenance) )?(?:order|request)|w ?o|ticket|job|notification|claim"
_PATTERNS = {
    "serial": (
        rf"(?:{_ASSET}) ?(?:{_NUMBER})",
        rf"{_ASSET}|tag(?: no| number)?",
        rf"(?:serial|item)(?: (?:{_NUMBER}))?|s ?n|vin",
    ),
    "installed": (_WHEN.format(r"install(?:ed|ation)?|in service|commission(?:ed|ing)?|start ?up|ship(?:ped|ment)?"),),
    "retired": (
        _WHEN.format(
            r"retire(?:d|ment)?|decom(?:mission(?:ed|ing)?)?|deactivat(?:ed|ion)|scrap(?:ped)?|dispos(?:ed|al)"
        ),
    ),
    "left": (_WHEN.format(r"remov(?:ed|al)|out of service|end of service|withdrawn|end"),),
    "status": (r"(?:(?:asset|equipment|current|lifecycle|system) )?(?:status|state)",),
    "description": (rf"(?:(?:{_ASSET}) )?(?:description|name)(?: of .*)?",),
    "quantity": (r"(?:qty|quantity|parts used)(?: \w+)?",),
    "removed": (
        _WHEN.format(r"fail(?:ed|ure)?|breakdown|malfunction(?: start)?|stop(?:ped|page)?|down(?:time start)?|fault"),
        _WHEN.format(rf"(?:(?:{_ORDER}) )?(?:report(?:ed)?|raised|created?|open(?:ed)?|requested|logged|claim(?:ed)?)"),
        _WHEN.format(rf"date|{_ORDER}|repair|event|(?:act(?:ual)? |basic )?start(?:ed)?"),
    ),
    "restored": (_WHEN.format(r"restored|restart(?:ed)?|resumed|back in service|malfunction end|downtime end|up"),),
    "reported": (_WHEN.format(r"report(?:ed)?|claim(?:ed)?|received"),),
    "claim": (rf"(?:(?:work )?order|w ?o) ?(?:{_NUMBER})?", rf"(?:{_ORDER}) ?(?:{_NUMBER})?"),
    "currency": (CURRENCY_HEADER,),
    "downtime": (r"down ?time(?: \w+)?|(?:breakdown|outage|stop(?:page)?) dur(?:ation)?|(?:hours|minutes) down",),
}
_MEANINGS = {"serial": "the name of the asset", "removed": "the date of the failure", "installed": "the installation"}
_OF_DATES = ("installed", "retired", "left", "removed", "restored", "reported")
_NO_FAILURE = re.compile(
    r"\b(prevent(at)?ive|predictive|p[pd]?m( ?\d+)?|planned|scheduled|routine|inspection|calibration|lubrication"
    r"|project|modification|improvement|install(ed|ation)|commissioned|changeover|set ?up"
    r"|insp|cancell?ed|can|cncl|dlfl|rejected|void|duplicate)\b"
)
_NOT_A_KIND_OF_WORK = re.compile(r"\b(cause|mode|problem|failure|reason code|by|technician|shift|craft|department)\b")
_A_KIND_OF_WORK = rf"(?:{_ORDER}|work|maint(?:enance)?(?: activity)?) (?:type|class|kind|category)"
_A_FAILURE = re.compile(r"(c|e|b|r)m|bd|corr|emerg\w*|.*\b(corrective|breakdown|repair|failure|unplanned|reactive)\b.*")
_FREE_TEXT = r"desc|text|title|comment|note|remark"
_MOST_KINDS = 25
_MOST_WORDS = 6


def _is_headed(guess: Guess, pattern: str) -> bool:
    """Return whether a column's header matches a pattern, with or without spaces, as REPORTDATE and Report date do."""
    return bool(re.fullmatch(pattern.replace(" ?", "").replace(" ", ""), guess.words.replace(" ", "")))


def is_headed_as_a_date(guess: Guess) -> bool:
    """Return whether a column has a usual header for a date in a maintenance log, and not that of an order's number."""
    patterns = (pattern for role in ("installed", "removed", "restored", "reported") for pattern in _PATTERNS[role])
    return any(_is_headed(guess, pattern) for pattern in patterns) and not _is_headed(guess, _ORDER)


class Headers:
    """The columns of one maintenance table, with the roles that have been `taken` so far, by index.

    If the data set has two tables, `key` is the job's key under which this table's settings go.
    """

    def __init__(self, table: WholeTable, taken: dict[str, int] | None = None, key: str = "") -> None:
        self.bodies = table.bodies
        self.body = body = table.first
        self.key = key
        named = {role: body.find(name, "columns") for role, name in body.spec.columns.given().items()}
        self.taken = named if taken is None else taken
        first_rows = body.columns(range(len(body.headers)), Reading(), HEAD_ROWS)
        self.guesses = {index: Guess(column) for index, column in first_rows.items()}
        self._values: dict[int, dict[str, str]] = {}

    @property
    def free(self) -> list[Guess]:
        """Return the columns that have no role, and that the job neither ignores nor selects rows by."""
        known = {*self.taken.values(), *self.body.left_out}
        return [guess for index, guess in self.guesses.items() if index not in known]

    def values_in(self, guesses: Iterable[Guess]) -> dict[Guess, dict[str, str]]:
        """Return the distinct values, by their keys, of each of these columns that has only a few in the whole table.

        A guess knows only the first rows of the first sheet. Here every row is read, for all the columns at once.
        """
        guesses = [guess for guess in guesses if len(guess.keys) <= _MOST_KINDS]
        unread = [guess.index for guess in guesses if guess.index not in self._values]
        for body in self.bodies if unread else ():
            for index, column in body.columns(unread, Reading()).items():
                self._values.setdefault(index, {}).update((key_of(value), value) for value in column.distinct()[0])
        return {guess: self._values[guess.index] for guess in guesses if len(self._values[guess.index]) <= _MOST_KINDS}

    def keys_in(self, guesses: list[Guess]) -> dict[Guess, set[str]]:
        """Return the keys of each of these columns: all of them if there are few, or else those in the first rows."""
        values = self.values_in(guesses)
        return {guess: set(values.get(guess, guess.keys)) for guess in guesses}

    def ask(self, cause: str, *choices: str) -> InputError:
        """Return an error that puts a question about the table's columns. Each choice is a setting that answers it."""
        fix = f"{offer(choices)}, under `{self.key}`" if self.key else ""
        return self.body.complaints.question(self.body.top_line, cause, *choices, fix=fix)

    def named(self, pattern: str) -> list[Guess]:
        """Return the free columns whose headers match the first of a role's patterns that any header matches."""
        suitable = [guess for guess in self.free if self._suits(guess, pattern)]
        matches = ([guess for guess in suitable if _is_headed(guess, each)] for each in _PATTERNS[pattern])
        return next(filter(None, matches), [])

    @staticmethod
    def _suits(guess: Guess, pattern: str) -> bool:
        if pattern in _OF_DATES:
            if not guess.column.cells:
                return not _is_headed(guess, _ORDER)
            if guess.undated:
                return pattern in ("retired", "left", "restored")
            return guess.dates or guess.day_numbers or guess.unix_times
        return not guess.dates

    def take(self, role: str, *patterns: str, needed: bool = False) -> None:
        """Give a role to the column whose header suggests it. Raise a question if several do, or if it is `needed`."""
        if role in self.taken:
            return
        found = next(filter(None, map(self.named, patterns or (role,))), [])
        if len(found) == 1:
            self.taken[role] = found[0].index
        elif found or needed:
            meaning = _MEANINGS.get(role, f"`{role}`") if patterns[:1] != ("retired",) else "the date of retirement"
            cause = f"{'several columns could hold' if found else 'no header identifies'} {meaning}"
            found = found or [guess for guess in self.free if guess.dates == (role in _OF_DATES) and not guess.empty]
            choices = [f"columns: {{{role}: {guess}}}" for guess in found[:6]] or [f"columns: {{{role}: NAME}}"]
            raise self.ask(cause, *choices)

    def kinds_of_work(self, header: str = "") -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield the cause and the choices for each unread column by which some rows may not be failures.

        A column of the kind of work must hold only known words for a failure, if it has several values. Any other must
        hold no word for planned or cancelled work. With a pattern as `header`, only columns with such a word count.
        """
        has_a_kind = any(_is_headed(guess, _A_KIND_OF_WORK) for guess in self.guesses.values())

        def may_tell(guess: Guess) -> bool:
            is_an_aside = _NOT_A_KIND_OF_WORK.search(guess.words) or (has_a_kind and guess.says(_FREE_TEXT))
            is_excluded = guess.numeric or guess.dates or is_an_aside or not guess.says(header)
            return _is_headed(guess, _A_KIND_OF_WORK) or not is_excluded

        for guess, by_key in self.values_in(filter(may_tell, self.free)).items():
            values = sorted(by_key.values())
            failures = [value for value in values if not is_planned_work(value)]
            if _is_headed(guess, _A_KIND_OF_WORK) and len(values) > 1 and not header:
                failures = [value for value in failures if _A_FAILURE.fullmatch(words_of(value))]
            if len(failures) < len(values):
                others = some_of(
                    [quoted(value) if value else "a blank" for value in values if value not in failures], 8
                )
                selection = f"where: {{{guess}: [{', '.join(map(in_yaml, failures)) or 'VALUE'}]}}"
                yield (
                    f"{guess.column} holds {others}, so some rows may not be failures",
                    (selection, f"ignore: [{guess}]"),
                )

    def _quantities(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield the cause and the choices for an unread column of quantities, if the job asks for spares."""
        is_open = self.body.spec.spares and not self.taken.keys() & {"quantity", "count"}
        for guess, keys in self.keys_in(self.named("quantity") if is_open else []).items():
            if (guess.numeric or guess.empty) and any(map(looks_numeric, keys - {"1"})):
                cause = f"{guess.column} may count the parts that a repair uses, but one spare is assumed for each"
                yield cause, (f"columns: {{quantity: {guess}}}", f"ignore: [{guess}]")

    def ask_about_the_rest(self) -> None:
        """Raise a question for each unread column that could change what counts as a failure, or as a spare."""
        complaints = self.body.complaints
        for cause, choices in [*self.kinds_of_work(), *self._quantities()]:
            complaints.problems = self.ask(cause, *choices).problems
        complaints.check()


def is_planned_work(value: str) -> bool:
    """Return whether a short cell, such as "PM" or "Cancelled", says that a work order is not for a failure."""
    words = words_of(value)
    return len(words.split()) <= _MOST_WORDS and bool(_NO_FAILURE.search(words)) and "not planned" not in words


def asset_roles(table: WholeTable) -> dict[str, int]:
    """Return the column index of each role in an asset register. Its "removed" is the date of retirement."""
    headers = Headers(table, key="assets")
    headers.take("serial", needed=True)
    headers.take("removed", "retired", "left")
    headers.take("installed", needed=any(guess.dates for guess in headers.free))
    headers.take("status")
    for guess in headers.named("description")[:1]:
        headers.taken["description"] = guess.index
    if "removed" not in headers.taken:
        _ask_about_retirement_dates(headers)
    return headers.taken


def _ask_about_retirement_dates(headers: Headers) -> None:
    """Raise a question if an unread column has dates for only a few assets, as dates of retirement would."""
    for guess in headers.free:
        if guess.dates and 2 * sum(map(is_no_date, guess.column.cells)) > len(guess.column.cells):
            cause = f"{guess.column} has dates for only some assets, so it may say when they were retired"
            raise headers.ask(cause, f"columns: {{removed: {guess}}}", f"ignore: [{guess}]")


def work_order_roles(table: WholeTable) -> dict[str, int]:
    """Return the column index of each role in the work orders of a register, and ask about any planned work."""
    headers = Headers(table, key="work_orders")
    headers.take("serial", needed=True)
    take_the_roles_of_repairs(headers)
    for guess in headers.named("currency")[:1] if "cost" in headers.taken else ():
        headers.taken["currency"] = guess.index
    headers.ask_about_the_rest()
    return headers.taken


def take_the_roles_of_repairs(headers: Headers) -> None:
    """Choose the columns that work orders and stoppages have in common.

    "removed" is the date of the failure, "restored" that of the return to service, and "claim" the work order's number.
    """
    taken = headers.taken
    if "reported" in taken and "removed" not in taken:
        taken["removed"] = taken.pop("reported")
    headers.take("serial")
    headers.take("removed", needed=True)
    if "downtime" not in taken:
        headers.take("restored")
    if "restored" not in taken:
        headers.take("downtime")
    numbers = [guess for guess in headers.named("claim") if any(map(str.isdigit, "".join(guess.keys)))]
    for role, found in ("claim", numbers), ("reported", headers.named("reported")):
        if len(found) == 1:
            taken.setdefault(role, found[0].index)
