"""The tables of a degradation test: its paths side by side, and its units."""

import numpy as np

from reportgen.analysis.tree import Analysis
from reportgen.stats.degradation.paths import PATHS, PathFit
from reportgen.studies.degradation.results import fitted_paths
from reportgen.text import capitalised, listed, those_that_apply
from reportgen.text.numbers import MISSING, number, p_value
from reportgen.text.words import Words
from reportgen.wording.table import Table

MOST_UNITS_LISTED = 50
_SCALES = {
    "linear": "y against t",
    "exponential": "ln y against t",
    "power": "ln y against ln t",
    "logarithmic": "y against ln t",
    "square-root": "y against √t",
}


def table_of_paths(analysis: Analysis, words: Words) -> Table:
    """Return the table of every path's fit, with the B10 life that it would give if there is one."""
    paths = fitted_paths(analysis)
    has_b10 = any(path.b10 for path in paths)
    rows = [
        [capitalised(path.path), _SCALES[path.path], number(path.residual_sd, 3), p_value(path.p_value)]
        + [number(path.b10)] * has_b10
        for path in paths
    ]
    unfitted = [name for name in PATHS if name not in [path.path for path in paths]]
    notes = {
        "The residual standard deviation (SD) is on the scale of the readings y.": True,
        "A p-value under 0.05 shows that the readings curve away from the path.": True,
        f"B10 is the B10 {words.life}{' at use conditions' * words.is_converted}{words.in_brackets}.": has_b10,
        f"No {listed(unfitted or [''], 'or')} path can be fitted to these readings.": unfitted,
    }
    head = ["Path", "Straight line", "SD", "p"] + ["B10"] * has_b10
    return Table("The degradation paths. The first is in use.", head, rows, those_that_apply(notes), texts=2)


def table_of_units(fit: PathFit, words: Words) -> Table:
    """Return the table of the units with the shortest lives, each with its last reading and how its life was found."""
    readings = fit.readings
    units = np.argsort(fit.lives.end, kind="stable")[:MOST_UNITS_LISTED].tolist()
    rows = [[readings.serials[unit], *_outcome(fit, unit)] for unit in units]
    title = f"The {words.lives} at test conditions" if words.is_converted else f"The {words.lives}"
    notes = {
        "A plus sign marks a unit that is suspended at its last reading.": any(row[-1].endswith("+") for row in rows),
        "A range is the interval in which a unit was seen to fail.": fit.seen_instead[units].any(),
        f"Only the {len(units)} shortest of the {len(readings):,} lives are listed.": len(readings) > len(units),
    }
    head = ["Unit", "Outcome", "Last reading", "Life"]
    return Table(f"{title}{words.in_brackets}.", head, rows, those_that_apply(notes), texts=2)


def _outcome(fit: PathFit, unit: int) -> tuple[str, str, str]:
    """Return what became of a unit, its last reading and its life."""
    readings = fit.readings
    _, values = readings.of_unit(unit)
    last = number(values[-1]) if values.size else MISSING
    start, end = fit.lives.start[unit], fit.lives.end[unit]
    outcome = "crossed" if readings.crossed[unit] else "failed outright" if readings.failed_outright[unit] else ""
    if np.isinf(end):
        return outcome or "no drift to the limit", last, f"{number(start, 6, trim=True)}+"
    if start < end:
        return outcome, last, f"{number(start, 6, trim=True)}–{number(end, 6, trim=True)}"
    return outcome or ("extrapolated" if end > readings.last_time[unit] else "path crosses"), last, number(end)
