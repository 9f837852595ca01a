"""This module writes the tables of counts: their results, and their lots or groups."""

from dataclasses import replace

import numpy as np

from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Array, Estimate
from reportgen.studies.counts.data import Counts, specifics_of
from reportgen.text import capitalised, those_that_apply
from reportgen.text.numbers import (
    MISSING,
    as_given,
    number,
    probability,
    probability_and_interval,
    written_out,
)
from reportgen.text.words import Words
from reportgen.wording.constant_rate import RateForm, bounds_heading, rate_forms, rate_table
from reportgen.wording.estimates import level_of
from reportgen.wording.table import Table

MOST_ROWS = 60


def _reliability_cells(estimate: Estimate) -> tuple[str, str]:
    if estimate.value is None:
        return MISSING, f"≥ {probability(estimate.lower)}"
    value, lower, upper = probability_and_interval(estimate)
    return value, f"{lower} to {upper}"


def results_table(analysis: Analysis, words: Words) -> Table | None:
    """Return the table of the failure rate and the reliabilities, or of the probability of passing the test.

    A test that every unit passed needs none beside a verdict, which gives its only result.
    """
    answers, confidence, failures = analysis.answers, analysis.questions.confidence, analysis.evidence.failures
    if (passing := specifics_of(analysis).passing) and (failures or not answers.requirements):
        head = "", "Estimate", bounds_heading(failures, confidence)
        return Table(
            "The probability that a unit passes the test.", head, [("Reliability", *_reliability_cells(passing))]
        )
    if answers.constant_rate is None:
        return None
    table = rate_table(answers.constant_rate, words, confidence)
    times = {row.time: row for row in (*answers.missions, *answers.warranties)}.values()
    rows = [
        (f"Reliability at {words.at(row.time)}{'†' * row.extrapolated}", *_reliability_cells(row.reliability))
        for row in times
    ]
    shape = analysis.questions.assumed_shape
    if shape not in (None, 1) and not analysis.questions.asks_for_a_rate:  # The job says that the rate is not constant.
        table = Table("The reliability at the job’s times.", table.head, [])
    notes = {
        table.note: table.note,
        f"Each reliability assumes a Weibull shape of {as_given(shape)}.": rows and shape not in (None, 1),
        "† This result is extrapolated beyond the duration of the test.": any(row.extrapolated for row in times),
    }
    return replace(table, rows=[*table.rows, *rows], note=those_that_apply(notes)) if table.rows or rows else None


def _span(values: Array, digits: int) -> str:
    """Return the one value that these rows share, or their range."""
    ends = dict.fromkeys(number(float(value), digits, trim=True) for value in (values.min(), values.max()))
    return " to ".join(ends)


def _trial_columns(counts: Counts, words: Words) -> dict[str, str]:
    """Return the cells of one row of the table of lots, by their headings."""
    lots = counts.lots
    cells = {"Tested": f"{lots.units:,}", "Failed": f"{lots.total_failures:,}"}
    if lots.time is None:
        return cells
    cells[f"Duration{words.in_brackets}"] = _span(lots.time, 6)
    cells[capitalised(words.exposure)] = written_out(float(lots.exposures.sum()), 6)
    if counts.conditions:
        cells["Acceleration factor"] = _span(np.exp(counts.log_factors), 4)
        cells[f"{capitalised(words.exposure)} in use"] = written_out(float(counts.at_use.exposures.sum()))
    return cells


def lots_table(analysis: Analysis, words: Words) -> Table | None:
    """Return the table of a test's lots with their totals, or of the groups in service ranked by failure rate.

    The result is None where page one already says all that a single row would.
    """
    counts = specifics_of(analysis).counts
    if not analysis.groups and (counts.is_exposure or counts.is_pass_or_fail):
        return None
    if counts.is_exposure:
        return _ranking(analysis, words)
    names = counts.lots.labels.names
    labels = sorted(counts.ranking[:MOST_ROWS])
    rows = [(names[label], *_trial_columns(counts.of_a_label(label), words).values()) for label in labels]
    totals = _trial_columns(counts, words)
    notes = {
        f"Only the {MOST_ROWS} lots that did worst are listed.": counts.ranking[MOST_ROWS:],
        "Where over a tenth of a lot failed, its failed units count for only part of the test.": (
            counts.lots.has_many_failures and not counts.is_pass_or_fail
        ),
    }
    rows += [("All lots", *totals.values())] if labels[1:] else []
    return Table("The lots on test.", ("Lot", *totals), rows, those_that_apply(notes))


def forms_of(part: Analysis, whole: Analysis, words: Words) -> list[RateForm]:
    """Return a group's rate in the most usual form for its data set, and its MTBF. With no exposure, it has neither."""
    rate = part.answers.constant_rate
    forms = rate_forms(rate, words, whole.answers.constant_rate) if rate else []
    return forms[:1] + forms[-1:]


def _ranking(analysis: Analysis, words: Words) -> Table:
    counts = specifics_of(analysis).counts
    outliers = {counts.lots.labels.names[label] for label in counts.outliers}

    def row(name: str, part: Analysis) -> tuple[str, ...]:
        exposure = float(specifics_of(part).counts.at_use.exposures.sum())
        forms = forms_of(part, analysis, words)
        cells = (*forms[0].cells(), forms[1].cells()[0]) if forms else (MISSING,) * 3
        return name + "*" * (name in outliers), written_out(exposure, 7), f"{part.evidence.failures:,}", *cells

    groups = analysis.groups[:MOST_ROWS]
    rate, mtbf = forms_of(analysis, analysis, words)
    level = level_of(analysis)
    notes = {
        "* This group has significantly more failures than the others predict.": outliers,
        "Groups whose intervals overlap widely may be in this order by chance.": True,
        "With no failures, the bound is one-sided.": any(not part.evidence.failures for part in (*groups, analysis)),
        f"Only the highest {MOST_ROWS} of the {len(counts.ranking):,} rates are listed.": counts.ranking[MOST_ROWS:],
    }
    return Table(
        "The failure rate of each group, ranked from the highest.",
        ("Group", capitalised(words.exposure), "Failures", rate.label, f"{level} CI", mtbf.label),
        [*(row(group.labels[0], group) for group in groups), row("All units", analysis)],
        those_that_apply(notes),
    )
