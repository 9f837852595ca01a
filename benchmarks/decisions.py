"""How often a product exactly at its requirement is passed, and how often a prediction interval holds."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.study import life_at, observe, percent, publish, run, weibull
from benchmarks.verdicts import complete, stopped_at_a_time
from reportgen.analysis.analyse import analyse
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import BY_COUNTING
from reportgen.job.model import Job
from reportgen.stats.codes import NoFit
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context, fit_model
from reportgen.stats.planning.forecast import Fleet, forecast

REQUIREMENT = {"reliability": 0.9, "at": life_at(0.1, 1.5), "confidence": 0.9}
ACCEPTED = Job.model_validate(
    {"requirements": [REQUIREMENT], "b_lives": [], "accept_model": "It is true", "datasets": [{"failures": [1]}]}
)

TESTS = {
    "5 units, all failed": partial(complete, 5, 1.5),
    "10 units, all failed": partial(complete, 10, 1.5),
    "45 units, all failed": partial(complete, 45, 1.5),
    "10 units, stopped at a time (70% failed)": partial(stopped_at_a_time, 10, 0.7),
    "10 units, stopped at a time (40% failed)": partial(stopped_at_a_time, 10, 0.4),
    "20 units, stopped at a time (50% failed)": partial(stopped_at_a_time, 20, 0.5),
    "20 units, stopped at a time (25% failed)": partial(stopped_at_a_time, 20, 0.25),
}


def passed(draw, random):
    """With the model left to earn its place, and with it accepted. The two differ only where it does not earn it."""
    sample, questions = Sample(draw(random)), Questions.of(ACCEPTED, ACCEPTED.datasets[0])
    (own,) = analyse(sample, replace(questions, accept_model=None)).answers.requirements
    (accepted,) = analyse(sample, questions).answers.requirements if own.bounded.method == BY_COUNTING else (own,)
    return own.verdict == "met", accepted.verdict == "met", own.verdict == "not-met"


def interval_holds(units, oldest, staggered, horizon, random):
    lives, ages = weibull(random, units, 1.5), random.uniform(0, oldest, units) if staggered else np.full(units, oldest)
    data = observe(lives, ages)
    try:
        model = fit_model("weibull", Context(Sample(data), 0.9)).model
    except NoFit:
        return None
    actual, fleet = np.sum((lives > ages) & (lives <= ages + horizon)), Fleet.running(data, 0, 1)
    intervals = (forecast(fleet, model.working, region, horizon, 0.9) for region in (model.region, None))
    return data.failures, *(interval.lower <= actual <= interval.upper for interval in intervals)


FLEETS = {
    "1,000 of staggered age; a third as long again": partial(interval_holds, 1000, 1.03, True, 0.34),
    "1,000 of staggered age; as long again": partial(interval_holds, 1000, 1.03, True, 1.03),
    "200 of one age; as long again": partial(interval_holds, 200, 1.66, False, 1.66),
    "30 of one age; half as long again": partial(interval_holds, 30, 6.6, False, 3.3),
}


def main():
    found = ((label, run(label, trial, 1000).mean(axis=0)) for label, trial in FLEETS.items())
    rows = ([label, f"{means[0]:.1f}", *map(percent, means[1:])] for label, means in found)
    publish(
        "prediction",
        ["Fleet and horizon (1,000 samples)", "Failures so far", "Interval holds", "If the fit were taken as exact"],
        rows,
    )
    rows = (
        [label, *map(percent, run(label, partial(passed, draw), 2000).mean(axis=0))] for label, draw in TESTS.items()
    )
    publish("requirements", ["Test (2,000 samples)", "Met", "Met, with `accept_model`", "Not met"], rows)


if __name__ == "__main__":
    main()
