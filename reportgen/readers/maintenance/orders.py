"""This module turns assets and their dated work orders into repair histories, and accounts for every work order."""

import datetime
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import DAYS_IN, as_date, as_day
from reportgen.readers.duplicates import earlier_rows
from reportgen.readers.fleet.arrivals import silence
from reportgen.readers.fleet.ledger import Ledger
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.maintenance.cells import Times
from reportgen.readers.reading import Reading
from reportgen.readers.records_began import doubt_lost_repairs, entry_ages
from reportgen.readers.sources.cells import in_yaml
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels
from reportgen.stats.repairs.histories import Histories, Outages, Parts
from reportgen.text import counted
from reportgen.text.dates import long_date

_LONGEST_DELAY = 7
"""A median delay of more days than this, from a failure to its report, leaves recent failures out of the data."""


@dataclass(frozen=True, eq=False)
class Assets:
    """The assets to analyse. `keys` are their names in the form in which names are compared.

    `installed` and `left` are in days since 1970. `installed` is None if no table gives it, and `left` is NaN unless
    the asset's observation ended on a known date.
    """

    keys: list[str]
    names: list[str]
    installed: Array | None
    left: Array
    is_retired: Array
    group: Labels | None
    descriptions: list[str] | None = None


def asset_keys(rows: Rows) -> list[str]:
    """Return each row's asset in the form in which assets are compared. Exports differ in a number's leading zeros."""
    return [name.lstrip("0") or "0" if name.isdecimal() else name for name in rows.names("serial")]


def account_for_orders(orders: Rows, times: Times, assets: Assets, spec: Dataset, now: float, ledger: Ledger) -> Array:
    """Leave out the work orders that cannot be repairs of these assets, and return each row's asset, or -1.

    `now` is the last day of the data. The checks run in order, so a row is counted under the first that applies.
    """
    day = np.floor(times.failed)
    places = {key: index for index, key in enumerate(assets.keys)}
    asset = np.array([places.get(name, -1) for name in asset_keys(orders)], dtype=int)
    ledger.set_aside("after-as-of", day > now)
    ledger.set_aside("no-date", np.isnan(day))
    ledger.set_aside("no-units", orders.count == 0)
    ledger.set_aside("no-shipment", asset < 0)
    if assets.installed is not None:
        ledger.set_aside("before-shipment", day < np.floor(assets.installed)[asset])
    if spec.records_began:
        ledger.set_aside("before-records", day < as_day(spec.records_began))
    ledger.set_aside("after-retirement", day > assets.left[asset])
    ledger.set_aside("duplicate", _repeats([*zip(orders.names("claim"), asset.tolist(), strict=True)], times, ledger))
    on_one_day = _repeats([*zip(map(str, day.tolist()), asset.tolist(), strict=True)], times, ledger)
    if spec.one_repair_a_day:
        ledger.set_aside("same-repair", on_one_day)
    else:
        ledger.remark("same-time", on_one_day)
    return asset


def _repeats(keys: list[tuple[str, int]], times: Times, ledger: Ledger) -> Array:
    """Return a mask of the rows in use whose key an earlier such row has. A key that starts blank never repeats.

    Of rows with one date, that with the longest downtime counts as the first.
    """
    order = np.lexsort((times.failed, -np.nan_to_num(times.hours_down), np.floor(times.failed)))
    return earlier_rows([key[0] and key for key in keys], order[ledger.kept[order]]) >= 0


def histories_of(
    orders: Rows, times: Times, assets: Assets, asset: Array, used: Array, spec: Dataset, reading: Reading
) -> Histories:
    """Return the repair histories, in the reading's unit, from the work orders in the mask `used`.

    An asset is observed from its installation, or from `records_began` if that is later. It is observed until it was
    retired, or else until the reading's `as_of`. Where that date is unknown, it is observed until its last work order.
    """
    days_in_the_unit = DAYS_IN[reading.unit or "days"]
    system, failed = asset[used], times.failed[used]
    now = as_day(reading.as_of) if reading.as_of else failed.max()
    installed = assets.installed
    if installed is None:
        installed = np.full(len(assets.keys), _start_of_the_records(failed, now, spec.records_began, reading))
    else:
        reading.notes.append(f"Ages are calendar {reading.unit} since installation.")
    runs_on = ~assets.is_retired & (reading.as_of is not None)
    last_seen = np.where(np.isnan(assets.left), np.where(runs_on, now, installed), assets.left)
    np.maximum.at(last_seen, system, failed)
    end = np.maximum(last_seen - installed, 0) / days_in_the_unit
    entry = np.zeros(end.size)
    if spec.records_began and assets.installed is not None:
        entry = np.minimum(entry_ages(installed / days_in_the_unit, spec.records_began, reading), end)
    ages = np.clip((failed - installed[system]) / days_in_the_unit, entry[system], end[system])
    repairs = system, ages, orders.count[used]
    histories = Histories.of(assets.names, entry, end, repairs, assets.group, ~assets.is_retired)
    if assets.installed is not None and not spec.records_began:
        doubt_lost_repairs(histories, installed / days_in_the_unit, reading)
    if reading.as_of and not assets.is_retired.all():
        _doubt_a_silence(failed, now, reading)
    _doubt_a_delay(orders, used, reading)
    outages = None
    if orders.columns.keys() & {"restored", "downtime"}:
        outages = Outages(system, ages, times.hours_down[used], 24 * days_in_the_unit)
    costs = parts = None
    numbers = [(number or row, int(asset[row])) for row, number in enumerate(orders.names("claim"))]
    jobs = list(zip(np.floor(times.failed).tolist(), asset.tolist(), strict=True)) if spec.one_repair_a_day else numbers
    if orders.cost is not None:
        costs = np.bincount(system, np.nan_to_num(_of_each_repair(orders.cost, numbers, jobs, used)), end.size)
    if times.quantity is not None:
        parts = Parts(system, _of_each_repair(times.quantity, numbers, jobs, used) / orders.count[used])
    return replace(histories, outages=outages, costs=costs, parts=parts, descriptions=assets.descriptions)


def _start_of_the_records(failed: Array, now: float, began: datetime.date | None, reading: Reading) -> float:
    """Return the day from which to count time where no installation is dated, and note it.

    Without `records_began`, the unbiased estimate is one mean gap before the first entry.
    """
    if began or not failed.size:
        start = float(as_day(began) if began else now)
        how = "when the records began"
    else:
        start = float(np.floor(failed.min() - (now - failed.min()) / failed.size))
        how = "which is one mean gap between entries before the first. If the true date is known, set `records_began`"
    reading.notes.append(
        f"No installation is dated, so every system is taken to be in service throughout, and its age is counted in "
        f"calendar {reading.unit} from {long_date(as_date(start))}, {how}."
    )
    return start


def _of_each_repair(amounts: Array, orders: Sequence[object], repairs: Sequence[object], used: Array) -> Array:
    """Return the amount of each repair in the mask `used`, which is NaN if none of its rows has one.

    Each row belongs to one of the work `orders`, and that to one of the `repairs`. The rows of a repair are added
    up. Equal amounts in one work order count once, since exports repeat a total on every line.
    """
    repair_of: dict[object, object] = {}
    for row in np.argsort(~used, kind="stable").tolist():
        repair_of.setdefault(orders[row], repairs[row])
    lines = defaultdict[object, set[tuple[object, float]]](set)
    for row in np.flatnonzero(np.isfinite(amounts)).tolist():
        lines[repair_of[orders[row]]].add((orders[row], float(amounts[row])))
    totals = {repair: math.fsum(amount for _, amount in rows) for repair, rows in lines.items()}
    return np.array([totals.get(repair, np.nan) for repair in compress(repairs, used)])


def _doubt_a_silence(failed: Array, now: float, reading: Reading) -> None:
    if found := silence(np.floor(failed), now):
        cause = (
            f"The last repair is dated {long_date(found.last)}, and about {found.missed:,} more were expected by the "
            "end of the data. If the export ends earlier, the MTBF is overestimated, the trend is wrong, and any "
            "forecast or stock of spares is too low."
        )
        reading.doubt("claims-stopped", cause, f"as_of: {found.last}", "as_read: [claims-stopped]")


def _doubt_a_delay(orders: Rows, used: Array, reading: Reading) -> None:
    delays = (orders.days["reported"] - orders.days["removed"])[used]
    if np.isfinite(delays).any() and (delay := round(np.nanmedian(delays))) > _LONGEST_DELAY:
        cause = (
            f"Half of the failures are reported over {counted(delay, 'day')} later, so the latest are missing from the "
            "data, and the MTBF is overestimated."
        )
        dated_by_report = f"columns: {{removed: {in_yaml(orders.columns['reported'].name)}}}"
        reading.doubt("claim-delay", cause, dated_by_report)
