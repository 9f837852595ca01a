"""This module builds page one's table of results for repairable systems."""

from collections.abc import Sequence

from reportgen.analysis.decisions import Forecast
from reportgen.analysis.key_results import KeyResult
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.studies.repairs.estimates import repairs_of
from reportgen.text import counted, those_that_apply
from reportgen.text.numbers import MISSING, number_and_interval, probability
from reportgen.text.words import Words
from reportgen.wording.answer_rows import spares_rows
from reportgen.wording.estimates import level_of
from reportgen.wording.key_table import bounds_cell, result_label, show_result
from reportgen.wording.table import Table


def furthest_forecast(analysis: Analysis) -> Forecast | None:
    """Return the forecast at the longest horizon, or None if there is no forecast."""
    return max(analysis.answers.forecast, key=lambda forecast: forecast.horizon, default=None)


def result_table(analysis: Analysis, words: Words, further: Sequence[tuple[str, Estimate]]) -> Table | None:
    """Return the table of the instantaneous MTBF, the cumulative MTBF, any `further` rows and the MCF, or None.

    The mean cumulative function (MCF) is given at up to six ages. Where some earlier ages were not observed, it has no
    nonparametric estimate, so the power-law NHPP's value is given with a dagger.
    """

    def row(label: str, estimate: Estimate) -> tuple[str, str, str]:
        value, lower, upper = number_and_interval(estimate, 3)
        return label, value, f"{lower} to {upper}" if MISSING not in (lower, upper) else MISSING

    repairs = repairs_of(analysis)
    unit = words.in_brackets
    rows = [row(f"Instantaneous MTBF{unit}", repairs.mtbf)] if repairs.mtbf else []
    if repairs.average_mtbf:
        rows.append(row(f"Cumulative MTBF{unit}", Estimate(repairs.average_mtbf)))
    rows += [row(label, estimate) for label, estimate in further]
    if repairs.downtime:
        rows.append(("Availability so far", probability(repairs.downtime.availability), MISSING))
    forecast = furthest_forecast(analysis)
    if forecast:
        result = KeyResult("forecast", forecast.horizon, forecast.failures)
        rows.insert(0, (result_label(result, words), show_result(result)[0], bounds_cell(result)))
    rows[:0] = spares_rows(analysis, words)
    points = repairs.mean[:6]
    for point in points:
        label = f"MCF at {words.at(point.time)}"
        if point.repairs.value is None and point.power_law is not None:
            rows.append(row(f"{label}†", Estimate(point.power_law)))
        else:
            rows.append(row(label, point.repairs))
    notes = {
        f"The interval for {words.event}s is a prediction interval.": forecast,
        f"The instantaneous MTBF excludes {counted(repairs.retired, 'retired system')}.": repairs.mtbf
        and repairs.retired,
        "The mean cumulative function (MCF) is the mean number of repairs per system since new.": repairs.mean,
        "†\u00a0This value comes from the power-law NHPP, because not every earlier age was observed.": any(
            point.repairs.value is None and point.power_law is not None for point in points
        ),
    }
    level = level_of(analysis)
    title = f"Main results, with {level} confidence intervals (CI)."
    return Table(title, ["", "Estimate", f"{level} CI"], rows, those_that_apply(notes)) if rows else None
