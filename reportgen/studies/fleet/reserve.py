"""A fleet's claims still to come: the reserve to the end of the warranty, and the forecast by calendar month."""

import datetime
import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.decisions import Forecast, Forecaster
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.results.declared.warranty import MonthAhead
from reportgen.stats.base import Estimate, sum_of_independent
from reportgen.stats.data.claims import Claims
from reportgen.stats.planning.forecast import observed_forecast
from reportgen.text.names import part_name

_MOST_MONTHS = 120


def reserve_of(claims: Claims, questions: Questions, evidence: Evidence) -> Forecast | None:
    """Return the claims still to come under the warranty on the units shipped, with their cost.

    If the life distribution is rejected, the nonparametric forecast takes its place. The result is None without a
    warranty or an estimate, and where the groups differ, because each group then has its own.
    """
    if questions.warranty == math.inf or evidence.has_only_lower_bounds or evidence.by_group:
        return None
    horizon = questions.warranty + (claims.lag + claims.delay.points[0].max() + 1) * claims.day
    forecaster = Forecaster.of(questions, evidence).without_new_units()
    if not forecaster.fleet.age.size:
        nothing = Estimate(0.0, 0, 0)
        return Forecast(horizon, nothing, forecaster.cost_of(nothing, horizon), 0, 0)
    reserve = forecaster.at(horizon)
    if reserve.has_its_own_model or not (evidence.choice.is_rejected and evidence.sample):
        return replace(reserve, within=forecaster.within(evidence.oldest, horizon) if reserve.failures.value else 1.0)
    count = observed_forecast(forecaster.fleet, evidence.sample.lives, horizon, questions.confidence)
    if count is None:
        return None
    return replace(reserve, failures=count, cost=forecaster.cost_of(count, horizon), observed=count)


def _forecast_apart(analysis: Analysis) -> list[Analysis]:
    """Return the analyses whose forecasts the report gives: those of the groups with claims, if the groups differ."""
    return [part.reported for part in analysis.parts_in_use if part.evidence.failures]


def groups_left_out(analysis: Analysis) -> list[str]:
    """Return the names of the groups that can still make claims, but have had none and so are in no total."""
    return [
        part_name(group.labels)
        for group in (analysis.groups if analysis.evidence.by_group else ())
        if not group.evidence.failures and (units := group.evidence.specifics.units_at_risk) and units.age.size
    ]


def reported_reserve(analysis: Analysis) -> Forecast | None:
    """Return the reserve that the report gives. Where the groups differ it is their total, if each of them has one."""
    parts = [part.answers.reserve for part in _forecast_apart(analysis)]
    known = [reserve for reserve in parts if reserve]
    if len(known) < len(parts) or len(known) < 2:
        return parts[0] if len(parts) == 1 else None
    costs = [reserve.cost for reserve in known if reserve.cost]
    count = sum_of_independent([reserve.failures for reserve in known])
    count = Estimate(count.value, math.floor(count.lower or 0), math.ceil(count.upper or 0))
    cost = sum_of_independent(costs) if len(costs) == len(known) else None
    return replace(known[0], failures=count, cost=cost, within=min(reserve.within for reserve in known))


def forecast_by_month(analysis: Analysis, as_of: datetime.date, day: float) -> list[MonthAhead]:
    """Return the claims that are expected in each calendar month after `as_of`, up to the furthest horizon.

    `day` is the length of a day in the unit of the data. The list is empty unless a model that fits gives a forecast.
    """
    parts = _forecast_apart(analysis)
    rows = [next(iter(part.answers.forecast), None) for part in parts]
    is_sound = [
        row and (row.has_its_own_model or not part.evidence.choice.is_rejected)
        for row, part in zip(rows, parts, strict=True)
    ]
    if not (parts and all(is_sound) and (asked := analysis.questions.forecast)):
        return []
    first = np.datetime64(as_of, "D") + 1
    months = first.astype("datetime64[M]") + np.arange(_MOST_MONTHS + 1)
    ends = (months[1:].astype("datetime64[D]") - first).astype(float)
    ends = ends[: np.searchsorted(ends, max(asked.horizons) / day - 3) + 1] * day  # Months differ by up to three days.
    counts, costs = np.zeros((2, ends.size))
    for part in parts:
        forecaster = Forecaster.of(part.questions, part.evidence)
        so_far = np.array([forecaster.counting.expected(end) for end in ends])
        price = math.nan if forecaster.price is None else forecaster.price
        prices = [forecaster.costs.mean(end) if forecaster.costs else price for end in ends]
        counts += np.maximum(np.diff(so_far, prepend=0), 0)
        costs += np.maximum(np.diff(so_far * prices, prepend=0), 0)
    return [
        MonthAhead(str(month), float(count), None if math.isnan(cost) else float(cost))
        for month, count, cost in zip(months, counts, costs, strict=False)
    ]
