"""Simulated vehicles and their warranty claims, with the true answers, for the example, the tests and the benchmarks.

Every vehicle has every part. The warranty ends at 36 months or, if the fleet has a `limit`, at that many miles.
"""

import csv
from dataclasses import dataclass, field

import numpy as np

MONTH = 30.4375
AS_OF = np.datetime64("2026-06-30")
WARRANTY = 36
FACTORS = {
    "Plant": ("East", "North", "South", "West"),
    "Supplier": ("Avon", "Brook", "Cole"),
    "Shift": ("Day", "Night"),
}


@dataclass(frozen=True)
class Part:
    """A part whose `scale` is in months, or in miles if usage drives its failures.

    `worse` multiplies the hazard for a value of a factor, or for a month of sale. `unevenness` is the relative variance
    of the hazard among vehicles. `causes` gives each cause its share of the claims and its multiple of the median cost.
    """

    name: str
    shape: float
    scale: float
    driven_by: str = "age"
    repeats: str = "first"
    cost: float = 400
    cost_sigma: float = 0.5
    worse: dict = field(default_factory=dict)
    unevenness: float = 0
    causes: dict = field(default_factory=lambda: {"Wear": (1, 1)})


class Vehicles:
    """A fleet that was sold evenly over so many `months`, with lognormal usage rates."""

    def __init__(self, random, count, limit=36_000, months=48, median=13_000, sigma=0.5, delay=0):
        self.random, self.limit, self.delay = random, limit, delay
        self.days = random.integers(1, round(months * MONTH), count)
        self.per_month = median / 12 * np.exp(sigma * random.normal(size=count))
        self.columns = {"VIN": np.char.mod("V%06d", np.arange(count)), "Sale date": (AS_OF - self.days).astype(str)}
        self.columns |= {name: random.choice(values, count) for name, values in FACTORS.items()}

    def claims(self, part):
        """Return the rows of the claims that have arrived, and the truth about those that are still to come."""
        random, count = self.random, self.days.size
        ratio = random.gamma(1 / part.unevenness, part.unevenness, count) if part.unevenness else np.ones(count)
        labels = [self.columns["Sale date"].astype("U7"), *(self.columns[name] for name in FACTORS)]
        for value, multiple in part.worse.items():
            ratio = ratio * np.where(np.any([column == value for column in labels], axis=0), multiple, 1)
        scale = part.scale / ratio ** (1 / part.shape) / (self.per_month if part.driven_by == "usage" else 1)
        unit, months = self._failures(part, scale)

        failed = np.rint(months * MONTH).astype(int) - self.days[unit]
        arrives = failed + np.rint(self.delay * random.lognormal(0, 0.6, unit.size)).astype(int)
        shares, multiples = np.array(list(part.causes.values()), dtype=float).T
        cause = random.choice(len(shares), unit.size, p=shares / shares.sum())
        cost = np.round(part.cost * multiples[cause] * random.lognormal(0, part.cost_sigma, unit.size), 2)
        columns = (
            *(self.columns["VIN"][unit], np.full(unit.size, part.name), np.array(list(part.causes))[cause]),
            *((AS_OF + failed).astype(str), (AS_OF + arrives).astype(str)),
            *(np.rint(months * self.per_month[unit]).astype(int), cost),
        )
        within_a_year = (arrives > 0) & (arrives <= 12 * MONTH)
        truth = {
            "reliability": np.exp(-((WARRANTY / scale) ** part.shape)).mean(),
            "year": (within_a_year.sum(), cost[within_a_year].sum()),
            "reserve": ((arrives > 0).sum(), cost[arrives > 0].sum()),
        }
        return list(zip(*(column[arrives <= 0].tolist() for column in columns), strict=True)), truth

    def _failures(self, part, scale):
        """Return the vehicle and the age in months of each failure that the warranty covers."""
        covered = np.minimum(WARRANTY, (self.limit or np.inf) / self.per_month)
        unit, age, found = np.arange(scale.size), np.zeros(scale.size), []
        while unit.size and not (found and part.repeats == "first"):
            step = self.random.exponential(size=unit.size)
            if part.repeats == "repair":
                age = scale[unit] * ((age / scale[unit]) ** part.shape + step) ** (1 / part.shape)
            else:
                age = age + scale[unit] * step ** (1 / part.shape)
            unit, age = unit[age <= covered[unit]], age[age <= covered[unit]]
            found.append((unit, age))
        return map(np.concatenate, zip(*found, strict=True))

    def write(self, folder, parts, names=("vehicles.csv", "claims.csv")):
        """Write the two tables into a folder, and return the truth about each part by its name."""
        simulated = {part.name: self.claims(part) for part in parts}
        claims = sorted((row for rows, _ in simulated.values() for row in rows), key=lambda row: row[4])
        header = "VIN", "Part", "Cause", "Repair date", "Claim date", "Odometer", "Cost"
        vehicles = zip(*(column.tolist() for column in self.columns.values()), strict=True)
        for name, rows in zip(names, ([tuple(self.columns), *vehicles], [header, *claims]), strict=True):
            with (folder / name).open("w", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)
        return {name: truth for name, (_, truth) in simulated.items()}

    def job(self, **keys):
        """Return a job for the tables that `write` makes. `keys` go into its data set, and None removes a key."""
        columns = {"serial": "VIN", "removed": "Repair date", "reported": "Claim date", "cost": "Cost"}
        dataset = {
            "shipments": {"file": "vehicles.csv", "columns": {"serial": "VIN", "installed": "Sale date"}},
            "claims": {"file": "claims.csv", "columns": columns | {"usage": "Odometer", "mode": "Cause"}},
            "as_of": str(AS_OF),
            "warranty": WARRANTY,
            "usage": self.limit and {"unit": "miles", "limit": self.limit},
        }
        dataset = {key: value for key, value in (dataset | keys).items() if value is not None}
        return {"unit": "months", "currency": "USD", "forecast": {"horizons": [12]}, "datasets": [dataset]}
