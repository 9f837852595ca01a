"""Hard data: how often chance makes another model look better, and how the test and bounds fare on intervals."""

from functools import partial

import numpy as np

import reportgen
from benchmarks.study import life_at, percent, publish, run, weibull
from benchmarks.verdicts import complete, lognormal, stopped_at_a_time, threshold, two_populations
from reportgen.stats.assessment.assess import assess
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context, clearly_better, fit_models


def told_better(draw, random):
    names = {model.name for model in clearly_better(fit_models(Context(Sample(draw(random)), 0.95))[0])}
    return bool(names & {"weibull-mixture", "weibull-3p"}), bool(names)


def inspected(lives, inspections, limits=np.inf):
    grid = np.concatenate([[0], inspections])
    last = np.broadcast_to(np.minimum(limits, grid[-1]), lives.shape)
    cell = np.minimum(np.searchsorted(grid, lives), grid.size - 1)
    return LifeData.from_rows(
        np.where(lives <= last, grid[cell - 1], last), np.where(lives <= last, grid[cell], np.inf)
    )


def shared_inspections(life, units, inspections, random):
    return inspected(life(random, units), np.array(inspections, dtype=float))


def warranty(life, units, random):
    return inspected(life(random, units) * 8, np.arange(1.0, 13), random.integers(1, 13, units))


def one_inspection_each(life, units, random):
    at = random.choice(np.arange(2.0, 24, 2), units)
    failed = life(random, units) <= at
    return LifeData.from_rows(np.where(failed, 0, at), np.where(failed, at, np.inf))


def own_inspections(life, units, random):
    lives, first = life(random, units), random.uniform(0, 5, units)
    end = first + 5 * np.ceil((lives - first) / 5)
    return LifeData.from_rows(np.maximum(end - 5, 0), end)


def irregular_inspections(life, units, random):
    lives, looks = life(random, units), np.cumsum(random.uniform(1, 7, (units, 5)), axis=1)
    ages = np.column_stack([np.zeros(units), looks, np.full(units, np.inf)])
    cell = (looks < lives[:, None]).sum(axis=1)
    return LifeData.from_rows(ages[np.arange(units), cell], ages[np.arange(units), cell + 1])


def exact_after_the_first_look(life, units, random):
    lives = life(random, units)
    return LifeData.from_rows(np.where(lives < 4, 0, lives), np.maximum(lives, 4))


def late_entry(life, units, random):
    lives, entry = life(random, units), np.maximum(random.uniform(-4, 12, units), 0)
    lives, entry = lives[lives > entry], entry[lives > entry]
    return LifeData.from_rows(np.minimum(lives, entry + 8), np.where(lives <= entry + 8, lives, np.inf), entry=entry)


INSPECTED = {
    "15 units, 5 shared inspections": partial(shared_inspections, units=15, inspections=[3, 6, 10, 15, 22]),
    "60 units, 5 shared inspections": partial(shared_inspections, units=60, inspections=[3, 6, 10, 15, 22]),
    "500 units, 12 shared inspections": partial(shared_inspections, units=500, inspections=range(2, 26, 2)),
    "3,000 units under warranty, by month": partial(warranty, units=3000),
    "100 units, one inspection each": partial(one_inspection_each, units=100),
    "100 units, each on its own schedule": partial(own_inspections, units=100),
    "100 units, each inspected at random times": partial(irregular_inspections, units=100),
    "60 units, exact but for those found at the first inspection": partial(exact_after_the_first_look, units=60),
    "25 units, late entry": partial(late_entry, units=25),
    "300 units, late entry": partial(late_entry, units=300),
}


def true_weibull(random, units):
    return weibull(random, units, 1.5)


def weak_fraction(random, units):
    return np.where(random.random(units) < 0.25, 2, 16) * random.weibull(2.5, units)


def rejected(design, life, random):
    verdict = assess(design(life, random=random)).verdict
    return None if verdict == "inconclusive" else verdict == "rejected"


def rounded_bound_holds(direction, random):
    rounding = Rounding(1.0, direction)
    recorded = LifeData(rounding.record(weibull(random, 400, 1.5)))
    fits = (reportgen.fit(data, confidence=0.8) for data in (rounding.intervals(recorded), recorded))
    return [fit.b_life(10).lower <= life_at(0.1, 1.5) for fit in fits]


def main():
    rows = (
        [
            label,
            *(
                percent(run(label, partial(rejected, design, life), count).mean())
                for life, count in ((true_weibull, 1000), (weak_fraction, 200))
            ),
        ]
        for label, design in INSPECTED.items()
    )
    publish("inspection", ["Data", "False alarms (1,000 samples)", "Finds a weak quarter (200)"], rows)

    truths = {
        "Weibull, 20 lives, shape 1.5": partial(complete, 20, 1.5),
        "Weibull, 20 lives, shape 4": partial(complete, 20, 4),
        "Weibull, 100 lives, shape 0.7": partial(complete, 100, 0.7),
        "Weibull, 100 lives, shape 1.5": partial(complete, 100, 1.5),
        "Weibull, 100 lives, shape 4": partial(complete, 100, 4),
        "Weibull, 100 units, half suspended": partial(stopped_at_a_time, 100, 0.5),
        "Lognormal, 45 lives": lognormal,
        "Threshold, 45 lives": threshold,
        "Two populations, 45 lives": two_populations,
    }
    results = (
        (label, run(label, partial(told_better, draw), 500 if "Weibull" in label else 200))
        for label, draw in truths.items()
    )
    rows = ([label, f"{len(found):,}", *map(percent, found.mean(axis=0))] for label, found in results)
    publish("better-models", ["Truth", "Samples", "A mixture or threshold is called better", "Any model is"], rows)

    rows = (
        [way, *map(percent, run(way, partial(rounded_bound_holds, way), 2000).mean(axis=0))]
        for way in ("up", "nearest", "down")
    )
    publish("rounding", ["Rounded", "With `rounding`", "Fitted as recorded"], rows)


if __name__ == "__main__":
    main()
