"""Write the simulated data of the example jobs: python -m scripts.example_data"""

from pathlib import Path

import numpy as np

from scripts import simulated_vehicles as vehicles
from scripts.simulated_fleet import Fleet, Part, write_sqlite

DATA = Path(__file__).parent.parent / "configs" / "data"


def write(name, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    (DATA / name).write_text("\n".join(lines) + "\n", "utf-8")


def rig_test(random, shape, scale, limits):
    lives = np.round(scale * random.weibull(shape, len(limits)), 1)
    return [
        (life, "failed") if life <= limit else (limit, "suspended") for life, limit in zip(lives, limits, strict=True)
    ]


def suspended_test(random):
    write("suspended-test.csv", "time,status", rig_test(random, 2.2, 4200, np.repeat([2400, 3200, 4000], 20)))


def not_weibull(random):
    weak = random.random(80) < 0.3
    lives = np.where(weak, 30_000 * random.weibull(2.5, 80), 190_000 * random.weibull(5, 80))
    write("not-weibull.csv", "time", [(round(life),) for life in lives])


def two_suppliers(random):
    rows = []
    for supplier, shape, scale in ("North", 3.0, 5200), ("South", 2.4, 3300):
        tested = rig_test(random, shape, scale, np.full(30, 5000))
        rows += [(f"{supplier[0]}-{number:02}", supplier, *unit) for number, unit in enumerate(tested, 1)]
    write("two-suppliers.csv", "Serial,Supplier,Life (h),Status", rows)


def fleet_warranty(random):
    months = [f"{2025 + month // 12}-{month % 12 + 1:02}" for month in range(15)]
    rows = []
    for first, month in enumerate(months[:-1]):
        shipped = int(random.integers(70, 110)) * 10
        ages = np.ceil(150 * random.weibull(1.6, shipped))
        rows.append((month, shipped, *[""] * first, *(np.sum(ages == age) for age in range(1, len(months) - first))))
    write("fleet-warranty.csv", ",".join(["Ship month", "Shipped", *months[1:]]), rows)


def accelerated_test(random):
    rows = []
    for celsius, volts, units in (85, 500, 40), (85, 600, 20), (105, 500, 20), (105, 600, 20):
        factor = np.exp(0.8 / 8.617e-5 * (1 / 328.15 - 1 / (celsius + 273.15))) * (volts / 400) ** 6
        rows += [(celsius, volts, *unit) for unit in rig_test(random, 2.2, 260_000 / factor, np.full(units, 3000))]
    write("accelerated-test.csv", "Temperature (°C),Voltage (V),Life (h),Status", rows)


def repaired_systems(random):
    rows = []
    for number in range(1, 25):
        site, hours = "Coast" if number % 2 else "Inland", round(random.uniform(14_000, 30_000))
        expected = (hours / 9000) ** 1.6 * (1.7 if site == "Coast" else 1) * (3.5 if number == 11 else 1)
        ages = np.sort(hours * random.random(random.poisson(expected)) ** (1 / 1.6))
        rows += [(f"K-{number:02}", site, round(age), "repair") for age in ages] + [
            (f"K-{number:02}", site, hours, "end")
        ]
    write("repaired-systems.csv", "Compressor,Site,Hours,Event", rows)


def degradation_test(random):
    rows = []
    for celsius in 85, 100, 115:
        factor = np.exp(0.45 / 8.617e-5 * (1 / 338.15 - 1 / (celsius + 273.15)))
        for number in range(1, 11):
            life, flux = 52_000 * random.weibull(5) / factor, random.normal(1200, 25)
            for hours in range(0, 6001, 500):
                reading = flux * 0.7 ** (hours / life) * (1 + random.normal(0, 0.003))
                rows.append([f"M{celsius}-{number:02}", celsius, hours, f"{reading:.1f}"])
    rows[45][-1] = ""  # One reading was missed.
    write("degradation-test.csv", "Module,Case temperature (°C),Hours,Luminous flux (lm)", rows)


def nightly_fleet():
    causes = ("Seal", "Bearing")
    parts = [
        Part("Pump-100", 1.8, 0.025, 420, "2023-07", bad_month="2025-10", how_bad=9, causes=causes),
        Part("Pump-200", 0.9, 0.04, 1500, "2025-09", causes=causes),
        Part("Valve-20", 1.2, 0.015, 350, "2023-07", bad_month="2024-09", how_bad=8),
        Part("Motor-7", 2.5, 0.02, 150, "2023-07", causes=("Winding", "Bearing")),
        Part("Bracket-3", 1.0, 0.0001, 25, "2023-07"),
    ]
    tables = Fleet(parts).tables("2026-06-30")
    tables["claims"].append(["Motor-7", "2021-03-02", "2025-11-18", "2025-12-01", "Winding"])  # It has no shipment.
    write_sqlite(DATA / "fleet.sqlite", tables)


def vehicle_warranty(random):
    parts = [
        vehicles.Part(
            "Water pump",
            2.4,
            100_000,
            "usage",
            "renewal",
            380,
            causes={"Seal leak": (6, 1), "Bearing": (3, 1.4), "Impeller": (1, 1.2)},
        ),
        vehicles.Part(
            "Harness",
            1.4,
            420,
            "age",
            "renewal",
            240,
            worse={"East": 4},
            causes={"Connector": (6, 0.5), "Chafing": (3, 4), "Corrosion": (1, 1.5)},
        ),
        vehicles.Part("Radio", 0.8, 1500, "age", "renewal", 90, causes={"Software": (7, 0.5), "Display": (3, 3)}),
    ]
    vehicles.Vehicles(random, 5000, months=42, delay=14).write(DATA, parts, ("vehicles.csv", "vehicle-claims.csv"))


def plant_maintenance(random):
    """Thirty pumps, whose work orders are on record from 2021. One wears out, and one has always failed often."""
    first, began, last = (np.datetime64(day) for day in ("2008-01-01", "2021-01-01", "2026-06-30"))
    assets, orders = [], []
    for number in range(101, 131):
        name, installed = f"P-{number}", first + int(random.integers(0, 5500))
        retired = last - int(random.integers(200, 1200)) if number % 9 == 0 else None
        start = max(installed, began)
        days = int(((retired or last) - start) / np.timedelta64(1, "D"))
        count = random.poisson(days / 240 * {107: 3.5, 121: 3.2}.get(number, 1))
        repairs = days * random.random(count) ** (1 / 3.5 if number == 107 else 1)
        assets.append((name, "Process pump", installed, "Retired" if retired else "In service", retired or ""))
        orders += [(start + int(day), name, "Corrective", round(random.lognormal(1.6, 0.7), 1)) for day in repairs]
        orders += [(start + day, name, "Preventive", 2.0) for day in range(number, days, 365)]
    write("assets.csv", "Asset ID,Description,Installed,Status,Retired on", assets)
    rows = [(f"WO-{5000 + index}", *order) for index, order in enumerate(sorted(orders))]
    write("work-orders.csv", "Work order,Date reported,Asset ID,Work type,Downtime (h)", rows)


def growth_test(random):
    times = 4 * np.cumsum(random.exponential(size=100)) ** (1 / 0.55)
    rows = [(round(time, 1), "failure") for time in times[times < 2000]]
    write("growth-test.csv", "Test hours,Event", [*rows, (2000, "end")])


if __name__ == "__main__":
    for seed, example in enumerate(
        [
            suspended_test,
            not_weibull,
            two_suppliers,
            fleet_warranty,
            accelerated_test,
            repaired_systems,
            degradation_test,
            vehicle_warranty,
            plant_maintenance,
            growth_test,
        ]
    ):
        example(np.random.default_rng(seed))
    nightly_fleet()
