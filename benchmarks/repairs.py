"""Repaired systems: how often a trend is claimed, how often the intervals hold, and the cost of a large log."""

import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.study import percent, publish, run
from reportgen.stats.base import Estimate
from reportgen.stats.codes import NoFit
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import MeanFunction, difference_p_value, repaired_most
from reportgen.stats.repairs.trend import laplace
from reportgen.studies.repairs.estimates import power_law_of

HORIZON, AGE = 0.25, 0.5


@dataclass(frozen=True)
class Fleet:
    """Watches end at ages from 0.5 to 1.5, and the average system has `repairs` by the age 1.

    The rates of a `spread` of 4 are fourfold apart, half and half. `at_once` is the mean number of repairs in a visit.
    """

    systems: int
    repairs: float
    spread: float = 1
    shape: float = 1
    at_once: float = 1
    latest_entry: float = 0

    def draw(self, random):
        """The histories, and each system's visits by the age 1."""
        rates = random.choice([1, self.spread], self.systems) * 2 / (1 + self.spread) * self.repairs / self.at_once
        end = random.uniform(0.5, 1.5, self.systems)
        entry = random.uniform(0, self.latest_entry, self.systems) * (np.arange(self.systems) % 2)
        before, after = entry**self.shape, end**self.shape
        system = np.repeat(np.arange(self.systems), random.poisson(rates * (after - before)))
        ages = random.uniform(before[system], after[system]) ** (1 / self.shape)
        repairs = system, ages, 1.0 + random.poisson(self.at_once - 1, ages.size)
        return Histories.of(list(map(str, range(self.systems))), entry, end, repairs), rates


def trial(fleet, random):
    histories, rates = fleet.draw(random)
    law, function, end, shape = power_law_of(histories), MeanFunction(histories), histories.end, fleet.shape
    visits = random.poisson(rates @ ((end + HORIZON) ** shape - end**shape))
    now = fleet.at_once * np.mean(rates * shape * end ** (shape - 1))
    try:
        truths = [
            (
                Estimate(None, *law.predict(HORIZON, (0.05, 0.95))[1]),
                visits + random.poisson((fleet.at_once - 1) * visits),
            ),
            (law.instantaneous_mtbf(0.9), 1 / now),
            (function.at(AGE, 0.9), fleet.repairs * AGE**shape),
        ]
    except NoFit:
        return None
    chance = difference_p_value(function, MeanFunction(fleet.draw(random)[0]))
    held = [(own.lower or 0) <= truth <= (own.upper or np.inf) for own, truth in truths]
    return [
        laplace(histories).verdict != "none-shown",
        *held,
        law.fits_poorly,
        repaired_most(function)[1].min() < 0.05,
        (chance or 1) < 0.05,
    ]


FLEETS = {
    "1 system, 10 repairs": Fleet(1, 10),
    "1 system, 60 repairs": Fleet(1, 60),
    "5 alike, 6 repairs each": Fleet(5, 6),
    "5, fourfold apart": Fleet(5, 6, spread=4),
    "12 alike, 6 repairs each": Fleet(12, 6),
    "12, fourfold apart": Fleet(12, 6, spread=4),
    "60 alike, 2 repairs each": Fleet(60, 2),
    "60, fourfold apart": Fleet(60, 2, spread=4),
    "60, fourfold apart, 20 repairs each": Fleet(60, 20, spread=4),
    "30, fourfold apart, half entering late": Fleet(30, 6, spread=4, latest_entry=0.5),
    "30, with 2 repairs at a time": Fleet(30, 6, at_once=2),
    "30, fourfold apart, with a shape of 1.5": Fleet(30, 3, spread=4, shape=1.5),
}


def study():
    results = {label: run(label, partial(trial, fleet), 2000) for label, fleet in FLEETS.items()}
    header = [
        "Systems",
        "Trend claimed",
        "Forecast holds",
        "MTBF holds",
        "Mean holds",
        "Misfit",
        "A system stands out",
        "Two fleets differ",
    ]
    publish("repairs", header, [[label, *map(percent, own.mean(axis=0))] for label, own in results.items()])


def speed():
    from benchmarks.speed import BUILD, best_of, small_jobs

    histories, _ = Fleet(100_000, 10.05, spread=4, shape=1.2).draw(np.random.default_rng(0))
    systems = np.append(histories.system, np.arange(histories.systems))
    hours, order = 20_000 * np.append(histories.age, histories.end), np.argsort(systems, kind="stable")
    rows = (f"M{systems[at]},{hours[at]:.1f},{'repair' if at < histories.events else 'end'}\n" for at in order.tolist())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "log.csv").write_text("system,hours,event\n" + "".join(rows))
        (folder / "log.yaml").write_text(
            "forecast: {horizons: [1000, 5000]}\ndatasets: [{file: log.csv, repeats: repair}]"
        )
        jobs = small_jobs(folder, 1)[1][0], folder / "log.yaml"
        (small, _), (seconds, memory) = best_of(3, *([*BUILD, folder / "out", job] for job in jobs))
    row = [
        f"{histories.systems:,}",
        f"{histories.events:,}",
        f"{seconds:.1f} s",
        f"{seconds / small:.1f}",
        f"{memory:.0f} MB",
    ]
    publish(
        "repairs",
        ["Systems", "Repairs", "Time", "Against a report of 45 lives", "Peak memory"],
        [row],
        "performance.md",
    )


if __name__ == "__main__":
    speed() if sys.argv[1:] == ["speed"] else study()
