"""How often the assessment rejects a true Weibull, and how often it finds a real departure."""

from functools import partial

import numpy as np

from benchmarks.study import life_at, observe, percent, publish, run, weibull
from reportgen.stats.assessment.assess import assess, assess_less
from reportgen.stats.codes import NoFit
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context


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


def partly_dated(units, share, own_dates, random):
    """Inspected every 4 until 24, but a share of the failures are dated exactly."""
    lives, phase = weibull(random, units, 1.5), random.uniform(0, 4, units) * own_dates
    before = np.floor((lives - phase) / 4) * 4 + phase
    start, end = np.where(random.random(units) < share, lives, [np.maximum(before, 0), before + 4])
    running = lives > 24 + phase
    return LifeData.from_rows(np.where(running, 24 + phase, start), np.where(running, np.inf, end))


def dead_on_arrival(random):
    return LifeData(weibull(random, 45, 1.5) * (random.random(45) > 0.05))


def lognormal(random):
    return LifeData(random.lognormal(2.1, 0.9, 45))


def threshold(random):
    return LifeData(10 + weibull(random, 45, 1.35))


def two_populations(random):
    return LifeData(np.where(random.random(45) < 0.4, 2, 20) * random.weibull(4, 45))


def assess_less_threshold(data):
    try:
        return assess_less(Context(Sample(data), 0.95).fit("weibull-3p").parameters["threshold"].value, data)
    except NoFit:
        return None


def rejected(draw, judge, random):
    assessment = judge(draw(random))
    if assessment is None or assessment.verdict == "inconclusive":
        return None
    return assessment.verdict == "rejected", assessment.tests[0].p_value < 0.05


def row(label, draw, samples):
    results = run(label, partial(rejected, draw, assess_less_threshold if "less their" in label else assess), samples)
    return [label, f"{len(results):,}", *map(percent, results.mean(axis=0))]


def main():
    header = ["Samples", "Rejected", "By Anderson-Darling alone"]
    departures = {
        "Lognormal": lognormal,
        "Threshold of 10 under Weibull(1.35, 12)": threshold,
        "Two populations (40% at a tenth of the life)": two_populations,
    }
    publish(
        "power",
        ["45 complete lives", *header],
        (row(label, draw, 500 if "Two" in label else 2000) for label, draw in departures.items()),
    )

    observed = {
        "45 units, stopped at a time (50% failed)": partial(stopped_at_a_time, 45, 0.5),
        "200 units, stopped at a time (7% failed)": partial(stopped_at_a_time, 200, 0.07),
        "30 units, stopped at the 12th failure": partial(stopped_at_a_failure, 30, 12),
        "60 units of staggered age (55% failed)": partial(staggered, 60, 24),
        "300 units of staggered age (7% failed)": partial(staggered, 300, 4),
        "60 units inspected together, 20% of failures dated": partial(partly_dated, 60, 0.2, False),
        "60 units inspected on their own dates, 30% of failures dated": partial(partly_dated, 60, 0.3, True),
        "100 units inspected on their own dates, 85% of failures dated": partial(partly_dated, 100, 0.85, True),
        "45 lives, 5% dead on arrival": dead_on_arrival,
        "45 lives less their fitted threshold": threshold,
        "45 lives in whole months, rounded up": partial(whole_months, 45, 1.5, np.ceil, np.inf),
        "45 lives in whole months, to the nearest": partial(whole_months, 45, 1.5, np.rint, np.inf),
        "400 lives in whole months, rounded up": partial(whole_months, 400, 1.5, np.ceil, np.inf),
        "400 lives in whole months, to the nearest": partial(whole_months, 400, 1.5, np.rint, np.inf),
        "400 lives in whole months, rounded down": partial(whole_months, 400, 1.5, np.floor, np.inf),
        "200 units in whole months, rounded up, stopped at 9": partial(whole_months, 200, 1.5, np.ceil, 9),
    }
    rows = (row(label, draw, 400 if "months" in label or "less" in label else 1000) for label, draw in observed.items())
    publish("false-alarms-observed", ["True Weibull, shape 1.5", *header], rows)

    sizes = (10, 0.5), (10, 5), (45, 1.35), (45, 5), (500, 1.35)
    rows = (row(f"{units} lives, shape {shape}", partial(complete, units, shape), 1000) for units, shape in sizes)
    publish("false-alarms", ["True Weibull, complete", *header], rows)


if __name__ == "__main__":
    main()
