"""This module reads an asset register and its work orders as the histories of repairable systems."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from reportgen.errors import InputError
from reportgen.inputs.files import Files
from reportgen.job.dataset import Dataset
from reportgen.job.model import Job
from reportgen.readers.columns.dates import as_date, as_day
from reportgen.readers.columns.end_of_service import marked_as_retired, may_be_retired
from reportgen.readers.columns.status_words import key_of
from reportgen.readers.duplicates import earlier_rows
from reportgen.readers.fetching import Extracts, fetch
from reportgen.readers.fleet.amounts import check_the_currency
from reportgen.readers.fleet.ledger import Ledger
from reportgen.readers.fleet.read import last_day, terms_of
from reportgen.readers.fleet.record import RECENT_DAYS, FleetRecord
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.maintenance.cells import WORDS_FOR_A_ROW, Times
from reportgen.readers.maintenance.doubts import doubt_follow_up_orders, doubt_mixed_classes, doubt_rows_left_out
from reportgen.readers.maintenance.orders import Assets, account_for_orders, asset_keys, histories_of
from reportgen.readers.maintenance.roles import asset_roles, work_order_roles
from reportgen.readers.reading import Reading, Source
from reportgen.readers.sources.cells import in_yaml, trimmed
from reportgen.readers.whole import IF_NO_CLAIMS, WholeTable
from reportgen.stats.base import Array
from reportgen.stats.repairs.histories import Histories
from reportgen.text import counted, quoted, some_of
from reportgen.text.units import known_unit

_PADDING = re.compile(r"^(?=\d{12,}$)0+(?=\d)")
"""Some systems pad an asset's number with zeros to a long fixed width, which makes it hard to read."""


def read_register(job: Job, index: int, files: Files, extracts: Extracts | None) -> tuple[Histories, Source]:
    """Read and join the assets and the work orders of the data set at `index`. Bad input raises InputError.

    The source records how the tables were read, which rows were left out, and every doubt.
    """
    spec, key = job.datasets[index], ("datasets", index)
    now = terms_of(job, index).now
    reading = Reading("fleet", as_of=last_day(spec), unit=known_unit(spec.unit or "days"))
    of_assets, of_orders = spec.tables().values()
    fetched_assets, fetched_orders = (
        fetch(job, (*key, *name), table, files, extracts) for name, table in spec.tables().items()
    )
    errors = []
    try:
        with fetched_assets.blamed():
            register = WholeTable.of(fetched_assets, of_assets)
            roles = asset_roles(register)
            asset_ledger = Ledger(replace(Rows.of(register, roles), words=WORDS_FOR_A_ROW))
            assets = _assets(asset_ledger, register, spec, now, reading)
    except InputError as error:
        errors.append(error)
    try:
        with fetched_orders.blamed():
            table = WholeTable.of(fetched_orders, of_orders, spec.may_be_empty(("claims",)), if_empty=IF_NO_CLAIMS)
            orders = replace(Rows.of(table, work_order_roles(table)), words=WORDS_FOR_A_ROW)
            times = Times.of(table, orders)
            if orders.cost is not None and orders.cost.size:
                check_the_currency(
                    orders.columns["cost"], orders.columns.get("currency"), job.currency, table.first.complaints
                )
    except InputError as error:
        errors.append(error)
    if errors:
        raise InputError.joined(errors)

    def refusal(at: str, cause: str, fix: str) -> InputError:
        return InputError([job.problem((*key, at), cause, fix)])

    if not assets.keys:
        raise refusal("as_of", f"no asset was in service by {reading.as_of}", "Check `as_of` and the assets' dates")
    ledger = Ledger(orders)
    asset = account_for_orders(orders, times, assets, spec, now, ledger)
    if asset.size and (asset < 0).all() and not of_assets.where:
        names = (quoted(rows.columns["serial"].name) for rows in (orders, asset_ledger.rows))
        cause = "no name under {} in the work orders is found under {} in the register".format(*names)
        cause += f" (compare {quoted(orders.columns['serial'].cells[0])} with {quoted(assets.names[0])})"
        raise refusal("claims", cause, "In each table, name the column that they share as `serial`, under `columns`")
    histories = histories_of(orders, times, assets, asset, ledger.kept, spec, reading)
    if not histories.exposure:
        fix = "Check `as_of`, `records_began` and the assets' dates"
        raise refusal("shipments", "no asset was observed for any length of time", fix)

    doubt_mixed_classes(register, roles, asset_ledger.kept, histories)
    for name, each in ("assets", register), ("work orders", table):
        each.reading.close(each.first.spec.as_read)
        reading.doubts += [replace(doubt, cause=f"In the {name}: {doubt.cause}") for doubt in each.reading.doubts]
    accounts = asset_ledger.close(), ledger.close()
    doubt_rows_left_out(*accounts, reading, are_selected=bool(of_assets.where))
    doubt_follow_up_orders(accounts[1], histories, reading)
    reading.close({*of_assets.as_read, *of_orders.as_read})
    days = orders.days["removed"][ledger.kept]
    record = FleetRecord(
        as_of=last_day(spec),
        joined_by="serial",
        recent_claims=int((days > now - RECENT_DAYS).sum()),
        last_claim=as_date(days.max()) if days.size else None,
        shipments=accounts[0],
        claims=accounts[1],
    )
    sources = fetched_assets.source(register.reading), fetched_orders.source(table.reading)
    return histories, Source(reading=reading, shipments=sources[0], claims=sources[1], fleet=record)


def _assets(ledger: Ledger, register: WholeTable, spec: Dataset, now: int, reading: Reading) -> Assets:
    """Return the assets that can be analysed, and account for the other rows of the register."""
    rows = ledger.rows
    keys, installed, left = asset_keys(rows), rows.days["installed"], rows.days["removed"]
    if (several := rows.count > 1).any():
        fix = "Give each asset a row, or set `warranty` to analyse shipments by lot"
        register.first.complaints.add(rows.columns["count"], several, "the row stands for {} assets", fix)
        register.first.complaints.check()
    ledger.set_aside("no-name", np.array([not key for key in keys]))
    ledger.set_aside("after-as-of", installed > now)
    ledger.set_aside("no-date", np.isnan(installed) & ("installed" in rows.columns))
    ledger.set_aside("before-shipment", left < installed)
    order = np.lexsort((-np.nan_to_num(left, nan=np.inf), installed))
    ledger.set_aside("duplicate", earlier_rows(keys, order[ledger.kept[order]]) >= 0)
    is_undated = _retired_by_status(ledger, spec, reading) & np.isnan(left)
    ledger.remark("retired-undated", is_undated)
    if spec.records_began:
        ledger.remark("retired-before-records", left < as_day(spec.records_began))
    kept, group, described = ledger.kept, rows.labels("group"), rows.columns.get("description")
    return Assets(
        keys=list(compress(keys, kept)),
        names=[_PADDING.sub("", trimmed(name)) for name in compress(rows.columns["serial"].cells, kept)],
        installed=installed[kept] if "installed" in rows.columns else None,
        left=np.where(left <= now, left, np.nan)[kept],
        is_retired=((left <= now) | is_undated)[kept],
        group=group and group.take(kept),
        descriptions=list(map(trimmed, compress(described.cells, kept))) if described else None,
    )


def _retired_by_status(ledger: Ledger, spec: Dataset, reading: Reading) -> Array:
    """Return a mask of the assets whose status says retired, and doubt any undated status that may mean the same."""
    rows = ledger.rows
    if "status" not in rows.columns:
        return np.zeros(rows.count.size, dtype=bool)
    values, index = rows.columns["status"].distinct()
    is_retired = marked_as_retired(rows.columns["status"], spec)
    is_unclear = np.array([may_be_retired(key_of(value)) for value in values])[index]
    is_unclear &= 2 * np.bincount(index)[index] <= index.size  # The status of most assets means in service.
    if (is_unclear := is_unclear & ~is_retired & ledger.kept & np.isnan(rows.days["removed"])).any():
        names = sorted({values[value] for value in index[is_unclear]})
        cause = (
            f"The status {some_of(list(map(quoted, names)), 6, 'or')}, of {counted(int(is_unclear.sum()), 'asset')}, "
            "is taken to mean in service. If it means retired, the MTBF and the forecast are wrong."
        )
        choice = f"retired: [{', '.join(map(in_yaml, names[:6]))}]"
        reading.doubt("maybe-retired", cause, choice, "as_read: [maybe-retired]")
    return np.asarray(is_retired)
