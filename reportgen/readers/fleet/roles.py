"""This module decides which columns of a table of shipments or claims are read.

The names that the job gives come first, and the usual headers fill the other roles.
"""

import re

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.errors import InputError
from reportgen.readers.columns.dates import looks_like_date, rough_days
from reportgen.readers.columns.end_of_service import retired_words
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.names import roles_for, words_of
from reportgen.readers.columns.numbers import looks_numeric
from reportgen.readers.fleet.amounts import CURRENCY_HEADER
from reportgen.readers.maintenance.roles import Headers, asset_roles, work_order_roles
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import HEAD_ROWS, in_yaml
from reportgen.readers.table.body import Body
from reportgen.readers.whole import WholeTable
from reportgen.text import capitalised, quoted

_DATE = r"(?:date (?:of )?)?(?:{})(?: date| on| at| ts| timestamp)?"
_HEADERS = {
    "reported": re.compile(_DATE.format(r"claim(?:ed)?|report(?:ed)?|received|entered|filed|submitted|logged")),
    "serial": re.compile(r"serial(?: no| nr| num| number)?|s ?n|vin|unit id"),
    "claim": re.compile(r"(?:claim|rma|ticket|case)(?: id| no| nr| num| number)|rma"),
    "currency": re.compile(CURRENCY_HEADER),
    "line": re.compile(r"(?:claim )?line(?: no| nr| number| type| item)?|cost (?:type|element|category)"),
}
_USAGE = re.compile(r"\b(mileage|miles|odometer|km|kilomet(er|re)s|hours|hrs|cycles|usage)\b")
_NO_METER = re.compile(r"\b(labou?r|repair|work|travel|tow\w*|down\w*)\b")
_LINKS = ("serial", "installed")
_LONGEST_DELAY = 730
"""Hardly any claim arrives more days than this after its failure."""
_MEANINGS = {
    "installed": "the date of shipment",
    "removed": "the date of failure",
    "reported": "the date on which the claim arrived",
    "count": "the number of units",
    "serial": "the serial number",
    "mode": "the failure mode",
    "claim": "the claim’s number",
}


def _could_be(header: str, role: str) -> bool:
    """Return whether a header is one of the usual names for this role."""
    if role in _HEADERS:
        return bool(_HEADERS[role].fullmatch(words_of(header)))
    return bool(roles_for(header) & ({"count", "shipped"} if role == "count" else {role}))


def _candidates(body: Body, role: str, taken: dict[str, int]) -> list[int]:
    """Return the indexes of the unused columns that could have this role.

    A column that may hold the date of the claim is offered as the date of failure only if no other column is.
    """
    found = [index for index in unused(body, taken) if _could_be(body.headers[index], role)]
    if role in ("removed", "reported") and not is_uncorrected():
        found = [index for index in found if not _numbers_the_claims(body, index, taken)]
    if role == "removed":
        return [index for index in found if not _could_be(body.headers[index], "reported")] or found
    if role == "installed":
        return [index for index in found if not _holds_counts(body, index)]
    return found


def _numbers_the_claims(body: Body, index: int, taken: dict[str, int]) -> bool:
    """Return whether a column with a header such as Claim holds the claims' numbers, and not dates.

    A bare number can be a spreadsheet's date. It is one if it follows soon after the failure, or if no date is written.
    """
    columns = body.columns(range(len(body.headers)), Reading(), HEAD_ROWS)
    guess = Guess(columns[index])
    if guess.dates or guess.undated or guess.says(r"date|on\b|at\b|ts\b|timestamp"):
        return False
    if not (guess.day_numbers or guess.unix_times):
        return not guess.says(r"\w+ed\b") and (body.spec.date_format is None or guess.numeric)
    if "removed" not in taken:
        return any(Guess(column).dates for column in columns.values())
    failed, reported = rough_days([columns[taken["removed"]], columns[index]], body.spec.date_format)
    delays = (np.floor(reported) - np.floor(failed))[np.isfinite(reported - failed)]
    return bool(delays.size and ((delays < 0) | (delays > _LONGEST_DELAY)).mean() > 0.2)


def _holds_dates(body: Body, index: int) -> bool:
    return any(looks_like_date("".join(row.cells[index : index + 1])) for row in body.start.data)


def _holds_counts(body: Body, index: int) -> bool:
    """Return whether a column holds only numbers, and some are too short to be dates of five or eight digits."""
    cells = [row.cells[index] for row in body.start.data if "".join(row.cells[index : index + 1])]
    return bool(cells) and all(map(looks_numeric, cells)) and any(len(cell) < 5 for cell in cells)


def _guessed(body: Body, roles: tuple[str, ...], needed: str, known: dict[str, int] | None = None) -> dict[str, int]:
    """Return the column index of each role that the job names or that exactly one header suggests.

    Raise a question if several columns could have one role, or if no column has the `needed` role.
    """
    taken = {role: body.find(name, "columns") for role, name in body.spec.columns.given().items()} | (known or {})
    for role in (role for role in roles if role not in taken):
        found = _candidates(body, role, taken)
        if len(found) == 1:
            taken[role] = found[0]
        elif found or role == needed:
            cause = f"{'several columns could hold' if found else 'no header identifies'} {_MEANINGS[role]}"
            found = found or [index for index in unused(body, taken) if _holds_dates(body, index)]
            choices = [f"columns: {{{role}: {in_yaml(body.headers[index] or str(index + 1))}}}" for index in found]
            raise body.complaints.question(body.top_line, cause, *choices or [f"columns: {{{role}: NAME}}"])
    return taken


def unused(body: Body, taken: dict[str, int]) -> list[int]:
    """Return the indexes of the table's columns that are not read.

    `taken` maps each role (a column's meaning, such as "count") to its column's index. A column that the job names
    under `ignore`, or in its row filter `where`, is not returned.
    """
    known = {*taken.values(), *body.left_out}
    return [index for index in range(len(body.headers)) if index not in known]


def shipment_roles(table: WholeTable) -> dict[str, int]:
    """Return the column index of each role (a column's meaning) in a table of shipments.

    The job's `columns` come first, and the headers give the rest: "installed" (the date of shipment, which is
    required), "count" and "serial". Raise an InputError that offers settings if a role is unclear, or if each row would
    count as one unnamed unit although an unused column holds numbers.
    """
    body = table.first
    if body.spec.is_of_a_register:
        return asset_roles(table)
    taken = _guessed(body, ("installed", "count", "serial"), needed="installed") | _factors(body, body.spec.factors)
    if "count" not in taken and not is_uncorrected():
        _take_the_roles_of_assets(Headers(table, taken))
    numbers = [index for index in unused(body, taken) if _holds_counts(body, index)]
    if numbers and not taken.keys() & {"count", "serial"}:
        name = in_yaml(body.headers[numbers[0]] or str(numbers[0] + 1))
        cause = f"each row would be counted as one unit, but {name} holds numbers that may be quantities"
        raise body.complaints.question(body.top_line, cause, f"columns: {{count: {name}}}", f"ignore: [{name}]")
    return taken


def _take_the_roles_of_assets(headers: Headers) -> None:
    """Take the columns that name single units in the words of maintenance, and that say which units were retired."""
    names = [guess for guess in headers.named("serial") if len(guess.keys) == len(guess.column.cells)]
    if len(names) == 1:
        headers.taken.setdefault("serial", names[0].index)
    if "serial" in headers.taken:
        headers.take("removed", "retired")
        retired = retired_words(headers.body.spec) - {"sold"}
        if any(keys & retired for keys in headers.keys_in(headers.named("status")).values()):
            headers.take("status")


def _take_the_roles_of_orders(table: WholeTable) -> dict[str, int]:
    """Return the columns for the unit and the date of failure, where only the words of maintenance identify them.

    Claims that can be matched by their date of shipment are left as they are.
    """
    headers = Headers(table)
    taken = headers.taken
    if not (taken.keys() & {"serial", "installed"} or any(_candidates(table.first, role, taken) for role in _LINKS)):
        headers.take("serial")
    if not _candidates(table.first, "removed", taken):
        headers.take("removed")
    return taken


def _doubt_planned_work(table: WholeTable, taken: dict[str, int]) -> None:
    """Add a doubt if a column of the kind of work shows that some of the rows are not failures."""
    for cause, choices in Headers(table, taken).kinds_of_work(header="type|kind|category|class"):
        table.reading.doubt("unused-column", f"{capitalised(cause)}. Every row is counted as a failure.", *choices)


def claim_roles(table: WholeTable) -> dict[str, int]:
    """Return the column index of each role (a column's meaning) in a table of warranty claims.

    The job's `columns` come first, and the headers give the rest. "removed" is the date of failure, and is required.
    "installed" is the date of shipment, and "claim" the claim's number. The failure "mode" and the date of arrival
    ("reported") change the analysis. So if the job names any column, these two are read only if it names them too.
    "usage" is read wherever a header suggests it, so that a limit on usage cannot go unnoticed. Claims with no serial
    number may have the columns of the shipments' factors. Claims with a "cost" may have a "currency" and a "line".
    """
    body = table.first
    if body.spec.is_of_a_register:
        return work_order_roles(table)
    optional = () if body.spec.columns.given() else ("reported", "mode")
    roles = "removed", "installed", "serial", "claim", "count", *optional
    taken = _guessed(body, roles, "removed", None if is_uncorrected() else _take_the_roles_of_orders(table))
    if not is_uncorrected():
        _doubt_planned_work(table, taken)
    for role in ("currency", "line") if "cost" in taken else ():
        if found := _candidates(body, role, taken):
            taken.setdefault(role, found[0])
    if "serial" not in taken:
        taken |= _factors(body, list(filter(body.has, body.spec.factors)))
    meters = [index for index in unused(body, taken) if _USAGE.search(words_of(body.headers[index]))]
    meters = [index for index in meters if not _NO_METER.search(words_of(body.headers[index]))]
    return {"usage": meters[0]} | taken if meters else taken


def factor_role(name: str) -> str:
    """Return the role of the column that the job names under `factors`."""
    return f"factor {name}"


def _factors(body: Body, names: list[str]) -> dict[str, int]:
    """Return the column index of each of these factors, by its role. A factor must be named by its header."""
    found = {factor_role(name): body.find(name, "factors") for name in names}
    if number := next((name for name in names if name.isdecimal() and name not in body.headers), None):
        cause = f"`factors` names the column {number} by its number"
        raise InputError([body.problem(cause, "Give that column a header, and name it by that")])
    return found


def doubt_an_unread_delay(table: WholeTable, taken: dict[str, int]) -> None:
    """Add a doubt if a column seems to hold the dates on which the claims arrived, but is not read.

    `taken` maps each role (a column's meaning) to its index in the `table` of claims, and "reported" is the role of
    those dates. The doubt, a warning with the settings that would settle it, goes into `table.reading`.
    """
    if "reported" not in taken and (found := _candidates(table.first, "reported", taken)):
        name = table.first.headers[found[0]]
        cause = (
            f"The column {quoted(name)} seems to hold the dates on which claims were received, but it is not used. "
            "Without an allowance for the reporting delay, the reliability of the newest units is overestimated."
        )
        choices = f"columns: {{reported: {in_yaml(name)}}}", f"ignore: [{in_yaml(name)}]"
        table.reading.doubt("unused-column", cause, *choices)
