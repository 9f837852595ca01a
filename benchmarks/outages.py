"""Fleets whose claims are held up and then arrive together: how many parts ask for attention on that night."""

import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.fleets import AS_OF, JOB, varied_parts
from benchmarks.study import publish
from reportgen.batch.attention import Night, surges
from reportgen.batch.planning import plan
from reportgen.batch.surges import baselines_from
from reportgen.batch.task import Task, attempt
from scripts.simulated_fleet import DAY, Fleet, write_csv

PARTS = 100
TODAY = np.datetime64(AS_OF)


def _results(task):
    return task.value, json.loads(attempt(task).results)


def night(fleet, as_of, last_claim, pool):
    """Every part's results on a day, with only the claims that had arrived by the day `last_claim`."""
    tables = fleet.tables(str(as_of))
    header, *claims = tables["claims"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_csv(folder, tables | {"claims": [header, *(row for row in claims if row[3] <= str(last_claim))]})
        (folder / "fleet.yaml").write_text(JOB.format(as_of=as_of, more=""))
        return dict(pool.map(_results, plan([Task(folder / "fleet.yaml", ("json",))], []).tasks))


def with_more_claims(results, before, times):
    """A part's results, as if the new claims were so many times as many."""
    (new,), (old,) = results["datasets"], before["datasets"]
    return results | {"datasets": [new | {"failures": old["failures"] + times * (new["failures"] - old["failures"])}]}


def without_forecast(results):
    return results | {"datasets": [dataset | {"forecast": [], "better_model": None} for dataset in results["datasets"]]}


def surging(before, after):
    return set(
        surges({part: Night(before[part], after[part], [], baselines_from([before[part]]), "") for part in after})
    )


def main():
    fleet, rows = Fleet(varied_parts(11, PARTS), 11), []
    with ProcessPoolExecutor() as pool:
        after = night(fleet, TODAY, TODAY, pool)
        for days in 7, 14, 30, 60, 120:
            before = night(fleet, TODAY - DAY, TODAY - days * DAY, pool)
            backlog = {
                part: after[part]["datasets"][0]["failures"] - before[part]["datasets"][0]["failures"] for part in after
            }
            busy = [part for part in after if backlog[part] >= 5]
            found = sum(
                part in surging(before, after | {part: with_more_claims(after[part], before[part], 5)}) for part in busy
            )
            plain = {part: without_forecast(results) for part, results in before.items()}
            false = len(surging(before, after)), len(surging(plain, after))
            rows.append([days, f"{sum(backlog.values()):,}", *false, f"{found} of {len(busy)}"])
    header = ["Days held up", "Claims in the backlog", "False surges", "Without a forecast", "Fivefold surges found"]
    publish("fleet-outages", header, rows)


if __name__ == "__main__":
    main()
