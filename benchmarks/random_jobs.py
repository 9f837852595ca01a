"""Random jobs, built in every format and checked: python -m benchmarks.random_jobs [FIRST_SEED LAST_SEED [FORMATS]]

No job may fail, every dossier must verify, and every verdict must follow from the numbers that stand beside it.
"""

import json
import sys
import tempfile
import traceback
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import reportgen
from benchmarks.study import publish
from reportgen.dossier.verify import verify
from reportgen.outputs.formats import FORMATS
from scripts.random_jobs import kind_of, write_job

JOBS = 312
WORST_FIRST = ("not-met", "not-shown", "met")


def contradictions_in_a_verdict(requirement):
    """Yield each way in which a requirement's verdict disagrees with its numbers."""
    sign = -1 if requirement["measure"] == "failure_rate" else 1
    bound, favourable = (requirement[key] for key in ("bound", "upper"))
    passes = bound is not None and sign * bound >= sign * requirement["target"]
    fails = favourable is not None and sign * favourable < sign * requirement["target"]
    verdict, doubts = requirement["verdict"], requirement["doubts"]
    if (verdict == "met") != (passes and not doubts):
        yield f"is {verdict}, with the bound {bound} and the doubts {doubts}"
    if (verdict == "not-met" and not fails) or (fails and verdict != "not-met" and not doubts):
        yield f"is {verdict}, with the favourable bound {favourable}"
    if None not in (bound, favourable) and sign * bound > sign * favourable:
        yield f"has the bounds {bound} and {favourable} in the wrong order"
    if requirement["margin"] is not None and (requirement["margin"] >= 0) != passes:
        yield f"has the margin {requirement['margin']} and the bound {bound}"


def nested(value, path="results"):
    """Yield every mapping in a JSON value, with its path."""
    if isinstance(value, dict):
        yield path, value
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield from nested(item, f"{path}.{key}")


def verdicts_in(results):
    """Return the verdicts that count towards the job's."""
    judged = [*results["datasets"], *filter(None, [results.get("system")])]
    return [requirement["verdict"] for part in judged for requirement in part["requirements"]]


def contradictions(results):
    """Yield each way in which a job's results disagree with themselves."""
    for path, value in nested(results):
        if {"verdict", "target", "bound"} <= value.keys():
            yield from (f"{path} ({value['requirement']}) {fault}" for fault in contradictions_in_a_verdict(value))
        elif None not in (value.get("lower"), value.get("upper")) and value["lower"] > value["upper"]:
            yield f"{path} has its bounds in the wrong order"
    worst = min(verdicts_in(results), key=WORST_FIRST.index, default=None)
    if results["verdict"] != worst:
        yield f"the job's verdict is {results['verdict']}, but its worst is {worst}"


def built_and_checked(seed, formats=FORMATS):
    """Build the job of this seed, and return its faults, and the counts of its reports, dossiers and verdicts."""
    faults, counts = [], Counter(jobs=1)
    with tempfile.TemporaryDirectory() as folder:
        job = write_job(Path(folder), seed)
        try:
            written = reportgen.build(job, Path(folder, "out"), formats)
            for path in written:
                if path.suffix == ".json" and "datasets" in (results := json.loads(path.read_text("utf-8"))):
                    faults += contradictions(results)
                    counts.update(["reports", *verdicts_in(results)])
                if path.suffix == ".pdf" and "template: dossier" in job.read_text("utf-8"):
                    outcome = verify(path)
                    faults += [*outcome.differences, *outcome.lapsed, *outcome.explained]
                    counts["dossiers"] += 1
        except reportgen.InputError as error:
            faults.append(f"refused: {error}")
        except Exception:
            faults.append(traceback.format_exc())
    return faults, counts


def main(first=0, last=JOBS - 1, formats=FORMATS):
    seeds = range(int(first), int(last) + 1)
    totals = defaultdict(Counter)
    with ProcessPoolExecutor() as pool:
        for seed, (faults, counts) in zip(
            seeds, pool.map(partial(built_and_checked, formats=formats), seeds), strict=True
        ):
            for row in kind_of(seed).replace("_", " ").capitalize(), "All":
                totals[row].update(counts, faults=len(faults))
            for fault in faults:
                print(f"Seed {seed}: {fault}", flush=True)
    totals["All"] = totals.pop("All")
    keys = "jobs", "dossiers", "met", "not-shown", "not-met", "faults"
    rows = [[kind, *(counts[key] for key in keys)] for kind, counts in totals.items()]
    if len(seeds) == JOBS and formats == FORMATS:
        publish("random-jobs", ["Kind", "Jobs", "Dossiers", "Met", "Not demonstrated", "Not met", "Faults"], rows)
    else:
        print(dict(totals["All"]))
    return 1 if totals["All"]["faults"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
