"""This module compares a night's new failures with the number that earlier results predicted.

Claims that were held up, and then arrive together, are no surge. So the expected number covers all the time since the
last claim arrived, and a surge must stand out against the results of every recent night, and not only the last.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np
from scipy import special

from reportgen.batch.outlook import forecast_of
from reportgen.readers.columns.dates import DAYS_IN
from reportgen.studies.kinds import monitor_for
from reportgen.studies.monitor import Expectation, Stored, has_stopped
from reportgen.text import counted
from reportgen.text.numbers import expected_count
from reportgen.text.units import known_unit

_SHORTEST_DAYS = 7
"""At least this many days count as elapsed, because claims are booked in batches and a night may bring a week's."""
_DAYS_TO_LOOK_BACK = 14
"""A backlog is recognised even if it is loaded this long after new claims began to arrive again."""
_NOT_NEEDED = (
    *("cohorts", "returns", "factors", "models", "modes"),
    *("assessment", "threshold_assessment", "b_lives", "requirements"),
)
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


@dataclass(frozen=True)
class Baseline:
    """One data set's earlier results, against which its new failures are counted. `confidence` is their job's."""

    dataset: Stored
    confidence: float

    @property
    def key(self) -> tuple[str, datetime.date | None]:
        """Return the data set's name and date, which the parts of one job share."""
        return self.dataset["name"], _as_of(self.dataset)


@dataclass(frozen=True)
class Feed:
    """How claims were arriving at one date, over all the parts of a job.

    A rare part may go for months without a claim, so only the whole feed shows whether claims were being held up.
    `has_stopped` says that some part had the warning that its claims had stopped arriving.
    """

    last_arrival: datetime.date | None
    has_stopped: bool


Feeds = Mapping[tuple[str, datetime.date | None], Feed]
"""This has the state of a job's feed, by the `key` of a baseline."""


def feeds_in(baselines: Iterable[Baseline]) -> Feeds:
    """Return the state of the feed at each date, from the baselines of all the parts of one job."""
    by_key = defaultdict[tuple[str, datetime.date | None], list[Stored]](list)
    for baseline in baselines:
        by_key[baseline.key].append(baseline.dataset)
    return {key: _feed_of(parts) for key, parts in by_key.items()}


def _feed_of(parts: Sequence[Stored]) -> Feed:
    dates = filter(None, (monitor_for(part).last_arrival(part) for part in parts))
    return Feed(max(dates, default=None), any(map(has_stopped, parts)))


def baselines_from(earlier: Sequence[dict[str, Any]]) -> list[Baseline]:
    """Return the baselines in a job's `earlier` JSON results, the latest first.

    `earlier` ends with the results of the last digest. Older ones count only if their data end shortly before. The
    bulky parts of the results are left out, because the baselines of hundreds of parts are held at once.
    """
    latest = {dataset["name"]: dataset for dataset in earlier[-1]["datasets"]}

    def is_recent(dataset: Stored) -> bool:
        if (last := latest.get(dataset["name"])) is None or last is dataset:
            return last is dataset
        then, later = _as_of(dataset), _as_of(last)
        return bool(then and later and 0 <= (later - then).days <= _DAYS_TO_LOOK_BACK)

    return [
        Baseline({key: value for key, value in dataset.items() if key not in _NOT_NEEDED}, results["confidence"])
        for results in reversed(earlier)
        for dataset in filter(is_recent, results["datasets"])
    ]


def surge_since(baselines: Sequence[Baseline], after: dict[str, Any], feeds: Feeds) -> Surge | None:
    """Return the test of new failures for the data set whose count is the most surprising, even if not significantly.

    `after` is the job's latest JSON results. Data sets are paired with their baselines by name, and must have the same
    unit. The counts are those since the latest baseline, and the p-value is the greatest of all the baselines. The
    result is None if no data set's latest baseline gives an expected count.
    """
    surges = []
    for new in after["datasets"]:
        paired = (old for old in baselines if (old.dataset["name"], old.dataset["unit"]) == (new["name"], new["unit"]))
        tests = [_against(old, new, feeds) for old in paired]
        if tests and tests[0]:
            surges.append(replace(tests[0], p_value=max(test.p_value for test in tests if test)))
    return min(surges, key=lambda surge: surge.p_value, default=None)


def _as_of(dataset: Stored) -> datetime.date | None:
    """Return the date up to which a data set's units were observed, or None if its results have none."""
    date = (dataset["source"]["reading"] or {}).get("as_of")
    return datetime.date.fromisoformat(date) if date else None


def _against(baseline: Baseline, new: Stored, feeds: Feeds) -> Surge | None:
    """Return the test of one data set's new failures against a baseline, or None if the baseline expects nothing.

    By this project's own method, the count is negative binomial. Its variance allows for the uncertainty of the
    expected count, and for a further error of 20%.
    """
    old = baseline.dataset
    then, now = _as_of(old), _as_of(new)
    feed = _feed_of([old]) if has_stopped(old) else feeds[baseline.key]
    silent_days = (then - feed.last_arrival).days if then and feed.last_arrival else 0
    days = max((now - then).days + silent_days, _SHORTEST_DAYS) if then and now else None
    by_forecast = _by_the_forecast(baseline, new, days)
    by_rate = monitor_for(old).expected_in(days, old, silent_days) if days else None
    expectation = by_forecast or by_rate
    if feed.has_stopped and by_forecast:  # Missing claims lower the forecast, above all that of a new part.
        expectation = by_rate and max(by_rate, by_forecast, key=lambda candidate: candidate.failures)
    if expectation is None:
        return None
    # The forecast was not of the months that have been shipped since.
    later = [
        cohort["failures"] for cohort in new.get("cohorts", ()) if then and cohort["period"] > then.isoformat()[:7]
    ]
    failures = (new["failures"] or 0) - (old["failures"] or 0) - sum(later)
    expected = expectation.failures
    size = 1 / (expectation.relative_variance + _UNEVENNESS**2)
    p_value = float(special.betainc(failures, size, expected / (expected + size))) if failures > 0 else 1.0
    return Surge(failures, expected, p_value, monitor_for(new).event)


def _by_the_forecast(baseline: Baseline, new: Stored, days: int | None) -> Expectation | None:
    """Return the failures to expect in so many days, interpolated from the baseline's forecast, if it has one.

    Without dates, the time that has passed is taken from the oldest unit. The uncertainty is read from the forecast's
    prediction interval.
    """
    old = baseline.dataset
    if not (rows := forecast_of(old)):
        return None
    unit_days = DAYS_IN.get(known_unit(new["unit"] or "") or "")
    horizons, values = ([0, *(row[key] for row in rows)] for key in ("horizon", "failures"))
    elapsed = days / unit_days if days and unit_days else max((new["oldest"] or 0) - (old["oldest"] or 0), 0)
    elapsed = elapsed or horizons[1]
    expected = float(np.interp(elapsed, horizons, values)) * max(elapsed / horizons[-1], 1)
    reach = (rows[0]["upper"] - values[1]) / NormalDist().inv_cdf((1 + baseline.confidence) / 2)
    return Expectation(expected, min(max(reach**2 - values[1], 0) / max(values[1], 1e-9) ** 2, 1))
