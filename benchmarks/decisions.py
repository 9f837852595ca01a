"""How often a prediction interval holds."""

from functools import partial

import numpy as np

from benchmarks.study import observe, percent, publish, run, weibull
from reportgen.stats.codes import NoFit
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context
from reportgen.stats.planning.forecast import Fleet, first_failures


def interval_holds(units, oldest, staggered, horizon, random):
    lives, ages = weibull(random, units, 1.5), random.uniform(0, oldest, units) if staggered else np.full(units, oldest)
    data = observe(lives, ages)
    try:
        model = Context(Sample(data), 0.9).fit("weibull").model
    except NoFit:
        return None
    actual, fleet = np.sum((lives > ages) & (lives <= ages + horizon)), Fleet.running(data, 0, 1)
    intervals = (first_failures(fleet, model.working, region, horizon).interval(0.9) for region in (model.region, None))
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


if __name__ == "__main__":
    main()
