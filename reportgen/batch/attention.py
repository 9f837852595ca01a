"""Deciding which reports need someone's attention today.

Among many parts, whatever can happen by chance happens to some part every night. So the false discovery rate is
controlled across all the jobs.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.batch.changes import alarms_of
from reportgen.batch.surges import Baseline, Surge, feeds_in, surge_since
from reportgen.results.reported import with_requirements
from reportgen.studies.monitor import CLAIMS_HAVE_STOPPED, STOPPED_FEED, Change
from reportgen.text import some_of

FALSE_DISCOVERIES = 0.1
_UNFORESEEN = 0.025
"""A surge needs a p-value of at most this, however few jobs there are."""
_WHILE_CLAIMS_ARE_MISSING = "Missing claims can cause a false alarm, so check this again when they have arrived."


@dataclass(frozen=True)
class Night:
    """A job's JSON results at the last digest (`before`) and now (`after`), and the changes between them.

    The digest is the summary of a run, usually a nightly one. `before` is None if no digest has shown results of the
    job. `baselines` are the recent results against which new failures are counted. `feed` names the job whose tables
    the data come from, so it is the same for all the parts of a job with `for_each`.
    """

    before: dict[str, Any] | None
    after: dict[str, Any]
    changes: list[Change]
    baselines: list[Baseline]
    feed: str


def discoveries(p_values: Mapping[str, float]) -> float:
    """Return the greatest p-value that the Benjamini-Hochberg procedure calls a discovery, or -1 for none.

    The false discovery rate is 10%, which is the project's own choice. The keys of `p_values` only name the tests.
    """
    ordered = sorted(p_values.values())
    return max((p for rank, p in enumerate(ordered, 1) if p <= FALSE_DISCOVERIES * rank / len(ordered)), default=-1)


def strongest_alarm_limit(nights: Mapping[str, Night]) -> float:
    """Return the greatest adjusted p-value at which a month's alarm needs attention, or -1 if none does.

    The limit is the critical value of `discoveries`, applied to each data set's worst month or factor that is not
    acknowledged.

    `nights` has each job's latest JSON results, as `after`. A cohort is the units shipped in one month, and an alarm
    says that they have too many failures. The user acknowledges a known alarm in the job. `discoveries` is the
    Benjamini-Hochberg procedure, which controls the false discovery rate across all the jobs.
    """
    worst = {}
    for name, night in nights.items():
        for dataset in night.after["datasets"]:
            compared = *dataset.get("cohorts", ()), *dataset.get("factors", ())
            tested = [cohort for cohort in compared if cohort["p_value"] is not None]
            if open_months := [cohort["adjusted_p_value"] for cohort in tested if not cohort["acknowledged"]]:
                worst[f"{name}/{dataset['name']}"] = min(open_months)
    greatest = discoveries(worst)
    found = sum(p_value <= greatest for p_value in worst.values())
    return FALSE_DISCOVERIES * found / len(worst) if found else -1


def surges(nights: Mapping[str, Night]) -> dict[str, Surge]:
    """Return the surge of each job that has significantly more new failures than expected, by the job's name.

    The test allows for the number of jobs through `discoveries`, and never accepts a p-value above 2.5%.

    `nights` has each job's results at the last digest and now, and a job with no earlier results is not tested.
    `discoveries` is the Benjamini-Hochberg procedure.
    """
    by_feed = defaultdict[str, list[Baseline]](list)
    for night in nights.values():
        by_feed[night.feed] += night.baselines
    feeds = {feed: feeds_in(baselines) for feed, baselines in by_feed.items()}
    by_job = {
        name: surge
        for name, night in nights.items()
        if (surge := surge_since(night.baselines, night.after, feeds[night.feed]))
    }
    limit = min(discoveries({name: surge.p_value for name, surge in by_job.items()}), _UNFORESEEN)
    return {name: surge for name, surge in by_job.items() if surge.p_value <= limit}


def alarms_in(results: dict[str, Any], limit: float) -> list[dict[str, Any]]:
    """Return the alarms in a job's JSON `results`, each with its text and whether it needs attention.

    An alarm says that the units shipped in one month (a cohort) have too many failures. It needs attention if the job
    does not list it as acknowledged, and its adjusted p-value is at most `limit`, which comes from
    `strongest_alarm_limit`. A report's second bad month is judged by the same limit as its worst.
    """
    return [
        {"text": text, **cohort, "attention": not cohort["acknowledged"] and cohort["adjusted_p_value"] <= limit}
        for text, cohort in alarms_of(results).values()
    ]


def reasons_for_attention(night: Night, alarms: list[dict[str, Any]], alerts: Sequence[str]) -> list[str]:
    """Return the sentences that say why a job needs attention today, or an empty list.

    An alarm, or claims that have stopped arriving, need attention on every night that they last. An urgent change needs
    it only on the night that it happens, and so does a first report with a requirement that is not met.

    `night` has the job's JSON results at the last nightly run and now, and the changes between them. `alarms` are its
    months of shipment with too many failures, as `alarms_in` returns them. `alerts` are those about the whole job that
    this report is a part of. If one says that claims have stopped arriving, the part does not repeat it.
    """
    warnings = (warning for dataset in night.after["datasets"] for warning in dataset["warnings"])
    reasons = [change.text for change in night.changes if change.is_urgent]
    stopped = [warning["message"] for warning in warnings if warning["code"] == STOPPED_FEED]
    if not has_lost_its_claims(alerts):
        reasons += [f"{CLAIMS_HAVE_STOPPED}. {message.partition('. ')[0]}." for message in stopped]
    if strong := [alarm["text"] for alarm in alarms if alarm["attention"]]:
        reasons += [*strong, _WHILE_CLAIMS_ARE_MISSING] if stopped or has_lost_its_claims(alerts) else strong
    if night.before is None and night.after["verdict"] == "not-met":
        reasons.append(f"A requirement is not met: {some_of(_not_met(night.after), 3)}.")
    return list(dict.fromkeys(reasons))


def _not_met(results: dict[str, Any]) -> list[str]:
    """Return each requirement that is not met in words, with the name of its data set if the job has several."""
    judged = with_requirements(results)
    several = len(judged) > 1
    return [
        requirement["requirement"] + (f" ({dataset['name']})" if several else "")
        for dataset in judged
        for requirement in dataset["requirements"]
        if requirement["verdict"] == "not-met"
    ]


def has_lost_its_claims(alerts: Sequence[str]) -> bool:
    """Return whether one of the alerts about a whole job with `for_each` says that its claims have stopped arriving."""
    return any(alert.startswith(CLAIMS_HAVE_STOPPED) for alert in alerts)
