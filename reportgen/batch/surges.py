"""Comparing a night's new failures with what the last results led one to expect."""

import datetime
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from scipy import special

from reportgen.batch.outlook import forecast_of
from reportgen.readers.columns.dates import DAYS_IN
from reportgen.readers.columns.names import known_unit
from reportgen.studies.kinds import monitor_for
from reportgen.text import counted
from reportgen.text.numbers import expected_count

_SHORTEST_DAYS = 7
"""At least this many days count as elapsed, because claims are booked in batches and a night may bring a week's."""
_UNEVENNESS = 0.2
"""The relative error of taking failures to come evenly between a forecast's horizons."""


@dataclass(frozen=True)
class Surge:
    """A count of new failures, the count that was expected, and the probability of at least as many.

    `noun` is the study's word for a failure.
    """

    failures: int
    expected: float
    p_value: float
    noun: str

    @property
    def text(self) -> str:
        """Return the sentence that gives the new failures and the expected number."""
        return (
            f"The data have {counted(self.failures, f'new {self.noun}')}, "
            f"against {expected_count(self.expected)} expected."
        )


def surge_between(before: dict[str, Any], after: dict[str, Any]) -> Surge | None:
    """Return the test of new failures for the data set whose count is the most surprising, even if not significantly.

    `before` and `after` are a job's earlier and latest JSON results. Data sets are paired by name, and must have the
    same unit. The expected count comes from the earlier results, usually from their forecast. The result is None if
    they give no expected count for any data set.
    """
    earlier = {dataset["name"]: dataset for dataset in before["datasets"]}
    pairs = ((earlier[new["name"]], new) for new in after["datasets"] if new["name"] in earlier)
    surges = (_of_one(old, new, before["confidence"]) for old, new in pairs if old["unit"] == new["unit"])
    return min(filter(None, surges), key=lambda surge: surge.p_value, default=None)


def _as_of(dataset: dict[str, Any]) -> datetime.date | None:
    """Return the date up to which a data set's units were observed, or None if its results have none."""
    date = (dataset["source"]["reading"] or {}).get("as_of")
    return datetime.date.fromisoformat(date) if date else None


def _of_one(old: dict[str, Any], new: dict[str, Any], confidence: float) -> Surge | None:
    """Return the test of one data set's new failures against its earlier results, or None if they expect nothing.

    The expected count is interpolated from the earlier forecast, or else comes from the study's monitor. By this
    project's own method, the count is negative binomial. Its variance allows for the forecast's uncertainty, which is
    read from the prediction interval at `confidence`, and for a further error of 20%.
    """
    then = _as_of(old)
    now = _as_of(new)
    unit_days = DAYS_IN.get(known_unit(new["unit"] or "") or "")
    rows = forecast_of(old)
    days = max((now - then).days, _SHORTEST_DAYS) if then and now else None
    if rows:
        horizons, values = ([0, *(row[key] for row in rows)] for key in ("horizon", "failures"))
        elapsed = days / unit_days if days and unit_days else max((new["oldest"] or 0) - (old["oldest"] or 0), 0)
        elapsed = elapsed or horizons[1]
        expected = float(np.interp(elapsed, horizons, values)) * max(elapsed / horizons[-1], 1)
        reach = (rows[0]["upper"] - values[1]) / NormalDist().inv_cdf((1 + confidence) / 2)
        relative_variance = min(max(reach**2 - values[1], 0) / max(values[1], 1e-9) ** 2, 1)
    elif days and (expectation := monitor_for(old).expected_in(days, old)):
        expected, relative_variance = expectation.failures, expectation.relative_variance
    else:
        return None
    # The forecast was not of the months that have been shipped since.
    later = [
        cohort["failures"] for cohort in new.get("cohorts", ()) if then and cohort["period"] > then.isoformat()[:7]
    ]
    failures = (new["failures"] or 0) - (old["failures"] or 0) - sum(later)
    size = 1 / (relative_variance + _UNEVENNESS**2)
    p_value = float(special.betainc(failures, size, expected / (expected + size))) if failures > 0 else 1.0
    return Surge(failures, expected, p_value, monitor_for(new).event)
