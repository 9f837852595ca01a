"""These checks concern the costs, the usage readings and the repeat claims in a fleet's tables."""

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.fleet.join import Joined
from reportgen.readers.fleet.record import in_words
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.materiality import FEWEST_LATE_CLAIMS, moves_the_answer
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import in_yaml
from reportgen.stats.warranty.screening import implausible_readings, usage_stop
from reportgen.text import counted, listed, quoted
from reportgen.text.numbers import amount_of_money

_UNITS = {"km": "km", "kilo": "km", "mile": "miles", "hour": "hours", "hrs": "hours", "cycle": "cycles"}
"""These words in a header suggest the unit to offer. It is only a label, so a wrong guess changes no result."""
_MOST_LATER_CLAIMS = 0.05
_MOST_BEYOND_THE_LIMIT = 0.1


def doubt_the_costs(joined: Joined, reading: Reading) -> None:
    """Add a warning for the claims whose costs are missing or negative, and others for other odd costs."""
    account, spend = joined.of_claims, joined.spend
    if spend is None:
        return
    if faults := in_words(account.of_kinds("no-cost", "negative-cost"), "claim"):
        credits = f" The negative costs total {amount_of_money(spend.negative, 7)}." if spend.negative else ""
        reading.remark(
            "odd-costs",
            f"The spend and the mean cost leave out {listed(faults)}.{credits} Those rows still count as claims.",
        )
    if moves_the_answer(free := account.units_of("zero-cost"), account.units):
        reading.remark(
            "odd-costs",
            f"The cost is zero for {counted(free, 'claim')}, and is taken as it stands. If those claims have not been "
            "priced yet, the reserve is too low, and their costs should be left blank.",
        )
    if spend.duplicated:
        reading.remark(
            "odd-costs",
            f"The spend leaves out {listed(in_words(account.of_kinds('duplicate'), 'row'))}, totalling "
            f"{amount_of_money(spend.duplicated, 7)}. If they are separate lines of their claims, the spend and the "
            "reserve are too low. Name any column that tells such lines apart, as in `columns: {line: NAME}`.",
        )
    if spend.extreme:
        which = listed(in_words(account.of_kinds("extreme-cost"), "claim") or ["some extreme costs"])
        reading.doubt(
            "extreme-costs",
            f"The spend and the mean cost leave out {which}, totalling {amount_of_money(spend.extreme, 7)}. If that "
            "amount is genuine, the spend and the reserve are too low.",
        )


def doubt_the_readings(joined: Joined, reading: Reading) -> None:
    """Add a warning for usage readings that cannot be used, and a doubt if many lie beyond the limit on usage."""
    account = joined.of_claims
    if faults := in_words(account.of_kinds("no-reading", "odd-reading"), "claim"):
        reading.remark("odd-readings", f"Only the age is used for {listed(faults)}.")
    beyond = account.units_of("beyond-usage-limit")
    if beyond > max(FEWEST_LATE_CLAIMS, _MOST_BEYOND_THE_LIMIT * account.units):
        cause = (
            f"{beyond:,} claims are left out because they lie beyond the limit on usage, and {account.units:,} lie "
            "within it. The limit may be wrong, or may be in a different unit from the readings."
        )
        reading.doubt("unmatched-rows", cause)


def doubt_a_usage_stop(spec: Dataset, claims: Rows, joined: Joined, reading: Reading) -> None:
    """Add a doubt if the usage readings stop at a round number, and the job gives no limit or a much higher one."""
    if claims.usage is None:
        return
    rows = joined.rows[joined.claims.lots.is_shipped[joined.claims.lot]]
    ages = joined.claims.age[np.isin(joined.rows, rows)]
    readings = np.where(implausible_readings(claims.usage[rows], ages), np.nan, claims.usage[rows])
    limit = usage_stop(readings, ages)
    if limit is None or (spec.usage and limit > 0.8 * spec.usage.limit):
        return
    column = claims.columns["usage"].name
    cause = (
        f"The readings in {quoted(column)} stop abruptly at {limit:,.0f}. If the warranty ends there, the failures of "
        "heavily used units are not recorded, and reliability is overestimated."
    )
    named = (unit for word, unit in _UNITS.items() if word in column.casefold())
    unit = in_yaml(spec.usage.unit) if spec.usage else next(named, "km" if limit >= 80_000 else "miles")
    reading.doubt("usage-edge", cause, f"usage: {{unit: {unit}, limit: {limit:.0f}}}", "as_read: [usage-edge]")


def doubt_later_claims(spec: Dataset, joined: Joined, reading: Reading) -> None:
    """Add a warning if many claims are left out because their units had already failed, unless the job says so."""
    later, first = joined.of_claims.units_of("later-claim"), joined.of_claims.units
    if spec.repeats is None and moves_the_answer(later, first) and later > _MOST_LATER_CLAIMS * first:
        cause = (
            f"Only each unit’s first claim is counted, which leaves out {counted(later, 'later claim')} beside "
            f"{first:,} first claims. Any forecast or reserve is therefore too low for all claims."
        )
        reading.doubt("repeat-claims", cause, "repeats: repair", "repeats: renewal", "repeats: first")
