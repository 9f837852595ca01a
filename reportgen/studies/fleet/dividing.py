"""Which shipments and claims belong to each part, and what holds for the whole fleet."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.parts.cutting import Cutter
from reportgen.parts.dividing import NO_ROWS, Division, Share, as_shares, rows_by_text, rows_by_value
from reportgen.parts.strays import doubts_of_strays, named_strays
from reportgen.readers.columns.dates import as_day
from reportgen.readers.fleet.arrivals import Waits, silence
from reportgen.readers.fleet.read import last_day
from reportgen.readers.fleet.roles import unused
from reportgen.readers.labels import Serials
from reportgen.readers.sources.cells import trimmed
from reportgen.stats.base import Array
from reportgen.stats.data.delay import estimate_delay
from reportgen.studies.monitor import CLAIMS_HAVE_STOPPED
from reportgen.text import counted, folded, listed, quoted

_MOST_STRAYS = 0.02
"""Rows that are in no part bring an alert, and not just a note, if they exceed this share of their table."""


_DAYS_TO_SPEAK_OF_SHIPMENTS = 60


def divide_fleet(spec: Dataset, shipments: Cutter, claims: Cutter) -> Division:
    """Return the rows of shipments and claims that belong to each part that had been shipped by the data's end.

    A part is one value of the job's `for_each` column, such as a part number, and gets a report of its own. `shipments`
    and `claims` hold the whole tables. If the claims lack that column (`claims.by` is None), their serial numbers give
    their parts. If the shipments lack it, every unit belongs to every part that has a claim.

    Rows that are in no part (strays) bring a note, or an alert if they are many. Unless the job gives the reporting
    delay, it is estimated from all the claims together, and is passed to each part whose own claims do not contradict
    it.
    """
    now = as_day(last_day(spec))
    shipped = _every_unit(shipments, claims) if shipments.by is None else rows_by_value(shipments)
    division = Division()
    if (blank := shipped.pop("", NO_ROWS)).size:
        messages = division.alerts if blank.size > _MOST_STRAYS * shipments.lines.size else division.notes
        messages.append(f"The reports leave out {counted(blank.size, 'shipment')} with no part name.")
    shipped = {value: rows for value, rows in shipped.items() if not (shipments.days["installed"][rows] > now).all()}
    claimed = _by_serial(shipments, claims) if claims.by is None else _respelt(rows_by_value(claims), list(shipped))
    failed, reported = claims.days["removed"], claims.days["reported"]
    has_arrived = ~(np.fmax(failed, reported) > now)
    arrived = {value: int(has_arrived[rows].sum()) for value, rows in claimed.items()}
    strays = +Counter({value: count for value, count in arrived.items() if value not in shipped})
    if total := strays.total():
        messages = division.alerts if total > max(3, _MOST_STRAYS * failed.size) else division.notes
        which = listed(named_strays(strays))
        why = "with no part name" if set(strays) == {""} else f"whose part has no shipment: {which}"
        messages.append(f"The reports leave out {counted(total, 'claim')} {why}.")
    sizes = {value: arrived.get(value, 0) for value in shipped}
    shares = as_shares(sizes if sum(sizes.values()) > total else {value: rows.size for value, rows in shipped.items()})
    doubts = doubts_of_strays(strays, sizes, shares)
    division.alerts += _silences(shipments, claims, now)

    named = spec.usage.driven_by if spec.usage and isinstance(spec.usage.driven_by, dict) else {}
    known = set(map(folded, shipped))
    if unknown := [quoted(name) for name in named if folded(name) not in known]:
        division.notes.append(f"`driven_by` lists {listed(unknown)}, but the data have no such part.")

    waits = Waits.of(failed, reported, now)
    is_to_estimate = waits.taken.size and not (spec.claim_delay_days or spec.is_a_repair_log)
    pooled = estimate_delay(waits.taken, waits.longest) if is_to_estimate else None
    pooled = pooled if pooled and waits.can_show(pooled) else None
    usage = spec.usage.model_dump(exclude={"driven_by"} if named else None) if spec.usage else None
    drivers = {folded(name): driver for name, driver in reversed(named.items())}
    for value, rows in shipped.items():
        part_claims = claimed.get(value, NO_ROWS)
        part_waits = Waits.of(failed[part_claims], reported[part_claims], now)
        delay = pooled.days if pooled and not pooled.is_belied_by(part_waits.taken, part_waits.longest) else None
        settings: dict[str, Any] = {"claim_delay_days": delay} if delay else {}
        if usage:
            settings["usage"] = usage | {"driven_by": usage.get("driven_by") or drivers.get(folded(value))}
        division.shares[value] = Share(
            {("shipments",): rows, ("claims",): part_claims}, settings, {("claims",): doubts.get(value)}
        )
    return division


def column_of_parts(shipments: Cutter, claims: Cutter) -> str | None:
    """Return the header of an unused column of the shipments whose first rows mostly hold the claims' part names."""
    parts, body = set(map(folded, rows_by_value(claims))) - {""}, shipments.body
    for index in unused(body, shipments.roles):
        cells = [folded("".join(row.cells[index : index + 1])) for row in body.start.data]
        if 2 * sum(cell in parts for cell in cells) > len(cells):
            return body.headers[index] or str(index + 1)
    return None


def _every_unit(shipments: Cutter, claims: Cutter) -> dict[str, Array]:
    """Return all the rows of the shipments for each part that the claims name, under its most frequent spelling."""
    by_size = sorted(rows_by_value(claims).items(), key=lambda entry: (entry[1].size, entry[0]))
    spellings = {folded(value): value for value, _ in by_size if value}
    return dict.fromkeys(spellings.values(), np.arange(shipments.lines.size))


def _respelt(claimed: dict[str, Array], shipped: list[str]) -> dict[str, Array]:
    """Return the rows of claims by part, with each part's name spelt as the shipments spell it.

    A name may differ in case or spacing, provided that it matches exactly one shipped part.
    """
    spellings = defaultdict[str, list[str]](list)
    merged = dict[str, Array]()
    for value in shipped:
        spellings[folded(value)].append(value)
    for value, rows in claimed.items():
        meant = spellings[folded(value)][0] if len(spellings[folded(value)]) == 1 else value
        merged[meant] = np.append(merged.get(meant, NO_ROWS), rows)
    return merged


def _by_serial(shipments: Cutter, claims: Cutter) -> dict[str, Array]:
    """Return the rows of claims by part, for claims that name only a serial number.

    A claim goes under the empty name if its serial number was never shipped, or belongs to several parts.
    """
    assert shipments.by is not None

    def serials(cutter: Cutter) -> Sequence[str]:
        """Return the serial number in each row of a table."""
        return Serials.of("", cutter.columns[cutter.roles["serial"]], np.arange(cutter.lines.size)).names

    claimed = serials(claims)
    parts = dict[str, str]()
    wanted = set(claimed) - {""}
    for serial, part in zip(serials(shipments), shipments.columns[shipments.by].cells, strict=True):
        if serial in wanted and parts.setdefault(serial, trimmed(part)) != trimmed(part):
            parts[serial] = ""
    return rows_by_text([parts.get(serial, "") for serial in claimed], np.arange(len(claimed)))


def _silences(shipments: Cutter, claims: Cutter, now: int) -> list[str]:
    """Return an alert if the claims have stopped arriving, and another if the shipments recently have.

    The whole fleet shows that a table has stopped long before any one part does. Shipments that stopped more than 60
    days ago bring no alert, and `as_read: claims-stopped` silences both alerts.
    """
    if "claims-stopped" in claims.spec.as_read:
        return []
    alerts = []
    if found := silence(np.fmax(claims.days["removed"], claims.days["reported"]), now):
        alerts.append(
            f"{CLAIMS_HAVE_STOPPED}: the last claim is dated {found.last}, and about {found.missed:,} more "
            "were expected since then. If claims are missing, the reliability of every part is overestimated."
        )
    if (found := silence(shipments.days["installed"], now)) and found.days <= _DAYS_TO_SPEAK_OF_SHIPMENTS:
        alerts.append(f"Shipment records have stopped arriving: the last shipment is dated {found.last}.")
    return alerts
