"""This module reads a single table of dated stoppages or work orders, which needs no register and no end rows."""

from dataclasses import replace

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import as_day
from reportgen.readers.columns.end_of_service import ends_observation, marked_as_retired, names_a_repair
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.relevance import is_an_outcome
from reportgen.readers.columns.status_words import key_of
from reportgen.readers.fleet.ledger import Ledger
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.layouts.dated import calendar_unit
from reportgen.readers.maintenance.cells import WORDS_FOR_A_ROW, Times
from reportgen.readers.maintenance.doubts import KINDS_OF_ORDERS, doubt_rows_left_out
from reportgen.readers.maintenance.orders import Assets, account_for_orders, asset_keys, histories_of
from reportgen.readers.maintenance.roles import Headers, take_the_roles_of_repairs
from reportgen.readers.reading import ReadContext
from reportgen.readers.recognition.stoppages import find_stoppages
from reportgen.readers.sources.cells import trimmed
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.stats.repairs.histories import Histories

_OF_AGES = {"time", "start", "end", "failures", "suspensions", "entry"}
_MANY_FALLS = 0.25


def roles_of_a_dated_log(table: WholeTable, pool: Pool) -> dict[str, int] | None:
    """Return the column index of each role if a repair log dates its stoppages, or None if its rows give ages.

    Rows give ages if they have a time, or a date of installation beside the date of repair. The job can overrule
    the second by naming the downtime.
    """
    if pool.taken.keys() & _OF_AGES:
        return None
    headers = Headers(table)
    taken = headers.taken
    if not taken.keys() & {"restored", "downtime"} and (stoppages := find_stoppages(pool)):
        taken.pop("installed", None)
        taken |= {role: guess.index for role, guess in stoppages.columns.items()}
    if "removed" in taken and taken.get("installed") == taken["removed"]:
        del taken["installed"]
    has_downtimes = taken.keys() & {"restored", "downtime", "quantity"} or headers.named("restored")
    ages = [guess for guess in headers.free if "time" in guess.names and guess.numeric and not is_an_outcome(guess)]
    is_installed = "installed" in taken or any("installed" in guess.names and guess.dates for guess in headers.free)
    as_numbers = [guess for guess in headers.named("removed") if has_downtimes or guess.says("date")]
    dated = [guess for guess in headers.free if guess.dates or guess in as_numbers]
    dates = len(dated) + len(taken.keys() & {"removed", "installed"})
    if dates and not (is_installed or has_downtimes):
        _ask_about_durations(ages, headers)
    if (
        not dates
        or (ages and not (has_downtimes or "removed" in taken))
        or (is_installed and dates > 1 and not has_downtimes)
    ):
        return None
    if dates == 1 and not taken.keys() & {"removed", "installed"}:
        taken["removed"] = dated[0].index
    take_the_roles_of_repairs(headers)
    headers.take("installed")
    _take_the_status(headers)
    _ask_for_the_machines(headers)
    headers.ask_about_the_rest()
    return taken


def _ask_about_durations(ages: list[Guess], headers: Headers) -> None:
    """Raise a question if a dated log's only times are durations that rise and fall, as downtimes do."""
    is_open = len(ages) == 1 and headers.body.spec.cumulative is None
    if is_open and ages[0].says("duration|min") and (np.diff(ages[0].values) < 0).mean() > _MANY_FALLS:
        cause = f"{ages[0].column} may hold the downtimes of dated stoppages, or the times between failures"
        raise headers.ask(
            cause, f"columns: {{downtime: {ages[0]}}}", f"columns: {{time: {ages[0]}}}\ncumulative: false"
        )


def _take_the_status(headers: Headers) -> None:
    """Take the column, if there is one, that marks some rows as the end of a machine's observation."""
    texts = [guess for guess in headers.free if not (guess.numeric or guess.dates)]
    for guess, keys in headers.keys_in([] if "status" in headers.taken else texts).items():
        if names_a_repair(keys) and any(ends_observation(key, headers.body.spec) for key in keys):
            headers.taken["status"] = guess.index
            return


def _ask_for_the_machines(headers: Headers) -> None:
    """Raise a question if no column names the machines, and some column could."""
    if "serial" in headers.taken:
        return
    others = [guess for guess in headers.free if not (guess.dates or is_an_outcome(guess))]
    possible = [
        guess
        for guess, keys in headers.keys_in(others).items()
        if len(keys) > 1 and len(guess.keys) < len(guess.column.cells)
    ]
    if possible:
        cause = "`repeats` needs a column that identifies the systems, unless all rows belong to one system"
        choices = [f"columns: {{serial: {guess}}}" for guess in possible[:6]]
        ignoring = f"ignore: [{', '.join(map(str, possible[:50]))}]"
        raise headers.ask(cause, *choices, ignoring)


def read_dated_log(table: WholeTable, roles: dict[str, int], context: ReadContext) -> Histories:
    """Return the histories of the machines that a dated log names. Bad input raises InputError."""
    spec, reading, complaints = table.first.spec, table.reading, table.first.complaints
    rows = replace(Rows.of(table, roles), words=WORDS_FOR_A_ROW)
    times = Times.of(table, rows)
    calendar_unit(spec.unit, reading, complaints)
    reading.as_of = context.as_of
    now = as_day(context.as_of) if context.as_of else np.inf
    is_an_end, is_retired = _ends(rows, spec)
    assets = _assets(rows, np.where(is_an_end & (times.failed <= now), times.failed, np.nan), is_retired)
    ledger = Ledger(rows)
    ledger.kept = ~is_an_end
    asset = account_for_orders(rows, times, assets, spec, now, ledger)
    if not ledger.kept.any():
        fix = "Check the dates, `as_of` and `records_began`"
        raise complaints.question(reading.header_line, "no row is a repair within the period observed", fix=fix)
    for entry in ledger.left_out:
        reading.skip(f"rows {KINDS_OF_ORDERS[entry.kind]}", rows.columns["removed"].lines[ledger.rows_of[entry.kind]])
        reading.rows -= entry.rows
    doubt_rows_left_out(None, ledger.close(), reading)
    histories = histories_of(rows, times, assets, asset, ledger.kept, spec, reading)
    if not histories.exposure:
        fix = "Set `records_began` and `as_of` to the first and the last day of the records"
        raise complaints.question(reading.header_line, "the log covers no length of time", fix=fix)
    if not context.as_of:
        reading.notes.append("Each machine is observed until its last entry. If the records run on, set `as_of`.")
    reading.notes.append("A machine that never stopped is not in this log, so it is not in the results.")
    return histories


def _ends(rows: Rows, spec: Dataset) -> tuple[Array, Array]:
    """Return a mask of the rows that end a machine's observation, and a mask of those that retire it."""
    if "status" not in rows.columns:
        return np.zeros(rows.count.size, dtype=bool), np.zeros(rows.count.size, dtype=bool)
    values, index = rows.columns["status"].distinct()
    is_an_end = np.array([ends_observation(key_of(value), spec) for value in values])[index]
    return is_an_end, marked_as_retired(rows.columns["status"], spec)


def _assets(rows: Rows, ended: Array, retires: Array) -> Assets:
    """Return the machines that the rows name. `ended` has the time of each row that ends an observation, or NaN."""
    is_named = "serial" in rows.columns
    names = np.array(asset_keys(rows))
    has_a_machine = (names != "") | (not is_named)
    keys, first, machine = np.unique(names[has_a_machine], return_index=True, return_inverse=True)
    first = np.flatnonzero(has_a_machine)[first]

    def greatest(values: Array) -> Array:
        found = np.full(keys.size, np.nan)
        np.fmax.at(found, machine, values[has_a_machine])
        return found

    installed = -greatest(-rows.days["installed"])
    group = rows.labels("group")
    return Assets(
        keys=keys.tolist(),
        names=[trimmed(rows.columns["serial"].cells[row]) if is_named else "The system" for row in first.tolist()],
        installed=None if np.isnan(installed).any() else installed,
        left=greatest(ended),
        is_retired=greatest(retires * 1.0) > 0,
        group=group and group.take(first),
    )
