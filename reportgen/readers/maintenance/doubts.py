"""These checks report the rows that a maintenance analysis leaves out, and assets that should not be pooled."""

import numpy as np
from scipy import special

from reportgen.readers.columns.dates import DAYS_IN
from reportgen.readers.fleet.record import KINDS, Account, in_words
from reportgen.readers.maintenance.roles import Headers
from reportgen.readers.materiality import moves_the_answer
from reportgen.readers.reading import Reading
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.stats.repairs.histories import Histories
from reportgen.text import counted, listed

KINDS_OF_ORDERS = KINDS | {
    "no-shipment": "for an unknown asset",
    "before-shipment": "dated before the asset’s installation",
    "duplicate": "with the number and the asset of an earlier row",
}
KINDS_OF_ASSETS = KINDS | {
    "after-as-of": "installed after the end of the data",
    "no-date": "with no date of installation",
    "before-shipment": "retired before installation",
    "duplicate": "with the name of another",
}
"""These are the reasons to leave out a row or to remark on it, in the words of maintenance."""
_COULD_BE_REPAIRS = ("no-date", "no-shipment", "before-shipment", "after-retirement")
_FAULTY_ASSETS = ("no-name", "no-date", "before-shipment", "duplicate")
_MOST_ASSETS_LOST = 0.05
_MOST_ON_ONE_DAY = 0.05
_CHANCE = 0.001
_MOST_CLASSES = 20
_CLASSES_DIFFER = 0.01


def doubt_rows_left_out(assets: Account | None, orders: Account, reading: Reading, are_selected: bool = False) -> None:
    """Warn of the faulty rows that were left out, with a doubt that blocks `met` if they could move the results.

    If the assets `are_selected` by the job, the work orders of all other assets are unknown, and are no fault.
    """
    kinds = [kind for kind in _COULD_BE_REPAIRS if not (are_selected and kind == "no-shipment")]
    of_assets = assets.of_kinds(*_FAULTY_ASSETS) if assets else []
    noun = "work order" if assets else "row"
    faults = in_words(orders.of_kinds(*kinds, "before-records"), noun, KINDS_OF_ORDERS)
    if faults := faults + in_words(of_assets, "asset", KINDS_OF_ASSETS):
        lost_assets = assets and assets.units_of(*_FAULTY_ASSETS) > _MOST_ASSETS_LOST * assets.units
        if lost_assets or moves_the_answer(orders.units_of(*kinds), orders.units):
            cause = f"The analysis leaves out {listed(faults)}. Those rows could change the results."
            reading.doubt("unmatched-rows", cause)
        else:
            reading.remark("rows-left-out", f"The analysis leaves out {listed(faults)}.")
    if repeated := orders.units_of("duplicate"):
        reading.not_counted.append(f"{counted(repeated, 'row')} repeating the number of an earlier work order")
    if joined := orders.units_of("same-repair"):
        reading.not_counted.append(f"{counted(joined, noun)} for the same asset and date as another")
    if are_selected and (others := orders.units_of("no-shipment")):
        reading.not_counted.append(f"{counted(others, noun)} for assets that are not among those selected")
    if assets and (undated := assets.units_of("retired-undated")):
        cause = (
            f"The register has {counted(undated, 'retired asset')} with no date of retirement. Such an asset is "
            "observed only until its last work order, which overstates its repair rate."
        )
        reading.doubt("maybe-retired", cause)


def doubt_follow_up_orders(orders: Account, histories: Histories, reading: Reading) -> None:
    """Add a doubt if far more work orders share an asset and a date than chance would bring together."""
    repairs = histories.by_system(histories.count)
    days = np.maximum((histories.end - histories.entry) * DAYS_IN[reading.unit or "days"], 1)
    by_chance = float(np.sum(repairs + days * np.expm1(-repairs / days)))
    found = orders.units_of("same-time")
    if found > _MOST_ON_ONE_DAY * histories.events + by_chance and special.pdtrc(found - 1, by_chance) < _CHANCE:
        cause = (
            f"Of the {histories.events:,} work orders, {found:,} have the same asset and date as another, and each "
            "counts as a repair. If they follow up one breakdown, the MTBF is underestimated and the demand overstated."
        )
        reading.doubt("same-day-orders", cause, "one_repair_a_day: true", "as_read: [same-day-orders]")


def doubt_mixed_classes(register: WholeTable, roles: dict[str, int], kept: Array, histories: Histories) -> None:
    """Add a doubt if an unread column names classes of asset whose repair rates differ, by an analysis of variance."""
    exposure = histories.end - histories.entry
    if "group" in roles or not histories.events:
        return
    rates = np.sqrt(histories.by_system(histories.count)[exposure > 0] / exposure[exposure > 0])
    for guess in Headers(register, roles).free:
        if not guess.says(r"class|type|category|model|kind") or not 1 < len(guess.keys) <= _MOST_CLASSES:
            continue
        columns = (body.columns([guess.index], Reading())[guess.index].cells for body in register.bodies)
        cells = np.array([cell.strip().casefold() for column in columns for cell in column])[kept][exposure > 0]
        names, index, sizes = np.unique(cells, return_inverse=True, return_counts=True)
        means = (np.bincount(index, rates) / sizes)[index]
        between, within = np.sum((means - rates.mean()) ** 2), np.sum((rates - means) ** 2)
        if 1 < names.size < rates.size and within:
            freedom = names.size - 1, rates.size - names.size
            if special.fdtrc(*freedom, between / freedom[0] / (within / freedom[1])) < _CLASSES_DIFFER:
                cause = (
                    f"The repair rate differs among the kinds of asset in {guess.column}, but they are pooled. So an "
                    "asset may stand out only for its kind, and the spares are for all kinds together."
                )
                register.reading.doubt("unused-column", cause, f"columns: {{group: {guess}}}", f"ignore: [{guess}]")
