"""The sections, sentences and values that a fleet gives to the templates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from reportgen.analysis.tree import Analysis
from reportgen.readers.columns.dates import DAYS_IN
from reportgen.stats.warranty.life import TwoLimitModel
from reportgen.stats.warranty.scan import MONTH, Exposure
from reportgen.studies.fleet.analysis import specifics_of
from reportgen.studies.fleet.cohorts import Cohorts
from reportgen.studies.fleet.money import counts_repeats
from reportgen.studies.fleet.text import forecast_model_in_words
from reportgen.studies.pages import OF_LIFE_DATA, USUAL_FIGURES, PageText, Section, shown

_MOST_COLUMNS = 7
_STEPS_IN_MONTHS = (1, 2, 3, 6, 12, 24)
_MOST_VALUES_SHOWN = 12
_POINTS = 60
_FORECAST_OF_LATE_CLAIMS = (
    "The forecast counts the claims that will be received within each period, including late claims for units that "
    "have already failed. It assumes that every other unit with no claim is still in service."
)
_TWO_LIMITS = (
    "Under the warranty’s two limits, the analysis assumes that each unit is used at a constant rate, that the rates "
    "are lognormal across the fleet, and that every failure within both limits brings a claim. It assumes that the "
    "units are independent, and that the same distribution holds beyond the limit on usage, where it cannot be checked."
)


def has_two_limits(analysis: Analysis) -> bool:
    """Return whether the results allow for a limit on usage."""
    return isinstance(analysis.evidence.model, TwoLimitModel)


def months_to_compare(analysis: Analysis) -> Cohorts | None:
    """Return the months of shipment, if there are several of them and some claims."""
    drivers = specifics_of(analysis).drivers
    return drivers.cohorts if drivers and len(drivers.cohorts.each) > 1 and analysis.evidence.failures else None


def sections_on_the_claims(analysis: Analysis) -> list[Section]:
    """Return the sections on the two tables of a whole fleet, and on what drives its claims."""
    specifics, has_claims = specifics_of(analysis), analysis.evidence.failures
    modes = specifics.claims.mode
    return shown(
        ("fleet", "Shipments and claims", True),
        ("cohorts", "Months of shipment", months_to_compare(analysis)),
        ("factors", "Factors", has_claims and specifics.claims.factors),
        ("causes", "Causes", modes and len(modes.present()) > 1),
    )


def page_text(analysis: Analysis, has_a_delay: bool) -> PageText:
    """Return what a fleet changes in the report's shared sections: the tables' labels and the notes on claims.

    Page one gets the chart of returns by month of shipment if there are several months, some claims, and no groups
    that differ.
    """
    has_returns = months_to_compare(analysis) and not analysis.evidence.by_group
    text = PageText(
        figures="studies/fleet.html.j2" if has_returns else USUAL_FIGURES,
        tables=("Shipments", "Claims"),
        not_replaced="" if counts_repeats(analysis) else "Units that fail from now on",
        note_on_modes=" For warranty claims, the modes are tested only if their shapes differ.",
    )
    if has_a_delay:
        text = replace(text, references=(*OF_LIFE_DATA, "kalbfleisch"), forecast_basis=_FORECAST_OF_LATE_CLAIMS)
    if model := specifics_of(analysis).model:
        text = replace(text, forecast_basis=f"{text.forecast_basis} {forecast_model_in_words(model)}")
        text = replace(text, spares_basis="The demand is the forecast number of claims.")
    if has_two_limits(analysis):
        text = replace(text, figures="studies/two-limits.html.j2", further_assumptions=_TWO_LIMITS, has_lives=False)
    return text


def returns_table(results: Mapping[str, Any], day: float) -> dict[str, Any] | None:
    """Return the returns per 1,000 with a row for each month of shipment, and at most 7 columns of ages."""
    cells = {
        (row["period"], round(row["age"] / day / DAYS_IN["months"])): row["per_thousand"] for row in results["returns"]
    }
    if not cells:
        return None
    oldest = max(months for _, months in cells)
    step = next(step for step in _STEPS_IN_MONTHS if oldest // step <= _MOST_COLUMNS)
    columns = range(step, oldest + 1, step)
    rows = [
        {"cohort": cohort, "cells": [cells.get((cohort["period"], months)) for months in columns]}
        for cohort in results["cohorts"]
        if (cohort["period"], step) in cells
    ]
    return {"months": list(columns), "rows": rows, "decimals": int(max(cells.values()) < 100)}


def factor_tables(results: Mapping[str, Any], analysis: Analysis) -> list[dict[str, Any]]:
    """Return each factor with its values, the most significant first. Beyond 12, only those with an excess are kept."""
    tables, drivers = [], specifics_of(analysis).drivers
    explained = drivers.explained if drivers else []
    for column in dict.fromkeys(row["column"] for row in results["factors"]):
        rows = [row for row in results["factors"] if row["column"] == column]
        rows.sort(key=lambda row: 1 if row["p_value"] is None else row["p_value"])
        rows = [row | {"overlaps": (column, row["value"]) in explained} for row in rows]
        kept = [row for place, row in enumerate(rows) if place < _MOST_VALUES_SHOWN or row["alarm"] or row["overlaps"]]
        tables.append({"column": column, "rows": kept, "more": len(rows) - len(kept)})
    return tables


def two_limit_plot(analysis: Analysis) -> dict[str, Any] | None:
    """Return the fitted and the observed fractions of units with a claim, and all failures under any other driver."""
    model = analysis.evidence.model
    if not isinstance(model, TwoLimitModel):
        return None
    every_age = np.linspace(0, analysis.questions.warranty, _POINTS)
    claims = specifics_of(analysis).claims.ending_a_life
    first = Exposure(claims)
    found, exposed = (table.sum(axis=0) for table in first.tables(MONTH))
    ages = every_age[1::3][every_age[1::3] <= (analysis.evidence.oldest or 0)]
    observed = np.append(0, np.cumsum(found / exposed))[np.searchsorted(first.ages, ages / claims.day, side="right")]
    other = analysis.alternative.evidence.model if analysis.alternative else None
    return {
        "age": every_age,
        "claimed": model.fitted.covered(every_age / claims.day),
        "observed_age": ages,
        "observed": observed,
        "other": -np.expm1(-other.curve.hazard(every_age)) if other else None,
    }
