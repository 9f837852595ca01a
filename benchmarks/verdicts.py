"""How often the assessment rejects a true Weibull, and how often it finds a real departure."""

from functools import partial

import numpy as np

from benchmarks.study import life_at, observe, percent, publish, run, weibull
from reportgen.stats.assessment.assess import assess
from reportgen.stats.data.lifedata import LifeData


def complete(units, shape, random):
    return LifeData(weibull(random, units, shape))


def stopped_at_a_time(units, share, random):
    return observe(weibull(random, units, 1.5), life_at(share, 1.5))


def stopped_at_a_failure(units, failures, random):
    lives = weibull(random, units, 1.5)
    return observe(lives, np.sort(lives)[failures - 1])


def staggered(units, oldest, random):
    return observe(weibull(random, units, 1.5), random.uniform(0, oldest, units))


def whole_months(units, shape, record, limit, random):
    lives = weibull(random, units, shape)
    return LifeData(record(lives[lives <= limit]), np.full(np.sum(lives > limit), limit))


def lognormal(random):
    return LifeData(random.lognormal(2.1, 0.9, 45))


def threshold(random):
    return LifeData(10 + weibull(random, 45, 1.35))


def two_populations(random):
    return LifeData(np.where(random.random(45) < 0.4, 2, 20) * random.weibull(4, 45))


def rejected(draw, random):
    assessment = assess(draw(random))
    if assessment.verdict == "inconclusive":
        return None
    return assessment.verdict == "rejected", assessment.tests[0].p_value < 0.05


def row(label, draw, samples):
    results = run(label, partial(rejected, draw), samples)
    return [label, f"{len(results):,}", *map(percent, results.mean(axis=0))]


def main():
    header = ["Samples", "Rejected", "By Anderson-Darling alone"]
    departures = {
        "Lognormal": lognormal,
        "Threshold of 10 under Weibull(1.35, 12)": threshold,
        "Two populations (40% at a tenth of the life)": two_populations,
    }
    publish("power", ["45 complete lives", *header], (row(label, draw, 2000) for label, draw in departures.items()))

    observed = {
        "45 units, stopped at a time (50% failed)": partial(stopped_at_a_time, 45, 0.5),
        "200 units, stopped at a time (7% failed)": partial(stopped_at_a_time, 200, 0.07),
        "30 units, stopped at the 12th failure": partial(stopped_at_a_failure, 30, 12),
        "60 units of staggered age (55% failed)": partial(staggered, 60, 24),
        "300 units of staggered age (7% failed)": partial(staggered, 300, 4),
        "45 lives in whole months, rounded up": partial(whole_months, 45, 1.5, np.ceil, np.inf),
        "45 lives in whole months, to the nearest": partial(whole_months, 45, 1.5, np.rint, np.inf),
        "400 lives in whole months, rounded up": partial(whole_months, 400, 1.5, np.ceil, np.inf),
        "400 lives in whole months, to the nearest": partial(whole_months, 400, 1.5, np.rint, np.inf),
        "400 lives in whole months, rounded down": partial(whole_months, 400, 1.5, np.floor, np.inf),
        "200 units in whole months, rounded up, stopped at 9": partial(whole_months, 200, 1.5, np.ceil, 9),
    }
    rows = (row(label, draw, 600 if "months" in label else 1000) for label, draw in observed.items())
    publish("false-alarms-observed", ["True Weibull, shape 1.5", *header], rows)

    rows = (
        row(f"{units} lives, shape {shape}", partial(complete, units, shape), 2000)
        for units in (10, 45, 500)
        for shape in (0.5, 1.35, 5)
    )
    publish("false-alarms", ["True Weibull, complete", *header], rows)


if __name__ == "__main__":
    main()
