"""This module has the rules by which the digest monitors a fleet from night to night."""

import datetime
from collections.abc import Iterator
from typing import Any

from reportgen.readers.fleet.record import RECENT_DAYS
from reportgen.studies.fleet.alarms import alarm_in_brief, value_name
from reportgen.studies.monitor import Change, Expectation, Monitor, Stored, has_stopped
from reportgen.text import counted
from reportgen.text.numbers import expected_count


class FleetMonitor(Monitor):
    """The rules by which a batch's digest compares a fleet's stored JSON results with those of the previous run.

    A change in the model is not urgent here. Among hundreds of parts, some Weibull is rejected by chance every night,
    and B10 lies far beyond the warranty.
    """

    event = "claim"
    model_changes_are_urgent = False

    def recognises(self, results: Stored) -> bool:
        """Return whether these are the results of a whole fleet. Its groups are monitored as plain life data."""
        return bool(results.get("fleet") and not results.get("repairs"))

    def sizes(self, results: Stored) -> dict[str, int]:
        """Return the counts of shipped units and of claims, which should never fall from one run to the next.

        Claims that the analysis leaves out still count, so that a change of the warranty loses none. Only those dated
        after the data's end (`as_of`) do not.
        """
        shipments, claims = results["fleet"]["shipments"], results["fleet"]["claims"]
        later = sum(entry["rows"] for entry in claims["left_out"] if entry["kind"] == "after-as-of")
        return {"unit": shipments["units"], "claim": claims["rows"] - later}

    def alarms(self, results: Stored) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yield a sentence and the stored entry for each month of shipment, or value of a factor, with an alarm."""
        for cohort in results["cohorts"]:
            if cohort["alarm"]:
                yield alarm_in_brief(cohort["period"], cohort["failures"], cohort["expected"]), cohort
        for value in results.get("factors", ()):
            if value["alarm"]:
                claims = f"{counted(value['failures'], 'claim')}, against {expected_count(value['expected'])} expected"
                yield (
                    f"Units with {value_name(value['column'], value['value'])} have {claims}.",
                    value | {"period": None},
                )

    def changes(self, old: Stored, new: Stored) -> Iterator[Change]:
        """Yield a change if claims had stopped arriving, and that warning has now gone."""
        if has_stopped(old) and not has_stopped(new) and new["failures"] > old["failures"]:
            yield Change("doubt", "Claims are arriving again.")

    def last_arrival(self, results: Stored) -> datetime.date | None:
        """Return the date of the latest claim. It is None without claims, and in the results of earlier releases."""
        date = results["fleet"].get("last_claim")
        return datetime.date.fromisoformat(date) if date else None

    def expected_in(self, days: int, old: Stored, silent_days: int) -> Expectation | None:
        """Return the claims to expect in so many `days`, if they keep to their recent rate in the `old` results.

        If n claims arrived in the last `RECENT_DAYS`, that rate is n + 1 in those of the days that were not silent. As
        a Poisson count, it has a relative variance of 1 / (n + 1). There is no rate if all the days were silent.
        """
        claims = old["fleet"]["recent_claims"] + 1
        live_days = RECENT_DAYS - silent_days
        return Expectation(claims * days / live_days, 1 / claims) if live_days > 0 else None
