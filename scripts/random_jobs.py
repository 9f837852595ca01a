"""Seeded random jobs that combine the kinds of analysis with each other and with the settings of a report.

    python -m scripts.random_jobs FOLDER SEED...

writes each job with its simulated data into a folder of its own. Every job is valid. Its data may be too few for an
answer, and its requirements lie on either side of the truth.
"""

import csv
import json
import math
import sys
from pathlib import Path

import numpy as np
import yaml

from scripts.simulated_vehicles import AS_OF, Part, Vehicles

BOLTZMANN = 8.617333e-5
PRODUCTS = ("Pump", "Valve", "Relay", "Bearing", "Fan", "Seal", "Actuator", "Inverter")


def rounded(value):
    """Return a number with two significant digits, as an engineer would write it in a job."""
    value = float(f"{value:.2g}")
    return int(value) if value >= 10 else value


class Maker:
    """The maker of one job. Each method that is named in `KINDS` writes some data, and returns their data set."""

    def __init__(self, folder, seed):
        self.folder = folder
        self.random = np.random.default_rng([34, seed])
        self.job = {}

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, probability):
        return self.random.random() < probability

    def some(self, probability, **keys):
        """Return each of these keys with this probability."""
        return {key: value for key, value in keys.items() if self.chance(probability)}

    def table(self, name, rows):
        """Write rows, which are dicts, to a new CSV file, and return its name."""
        name = f"{name}-{len(list(self.folder.glob('*.csv'))) + 1}.csv"
        with (self.folder / name).open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
        return name

    def requirements(self, shape, scale):
        """Return one or two requirements on life, of which a Weibull with these parameters would meet most."""
        b10 = rounded(scale * 0.105 ** (1 / shape) * self.pick(0.2, 0.4, 0.7, 1.5))
        choices = [{"reliability": 0.9, "at": b10}, {"b_life": 10, "at_least": b10}]
        choices += [{"reliability": 0.95, "at": rounded(b10 / 2)}, {"mean_life": rounded(scale * self.pick(0.4, 1.2))}]
        chosen = self.random.choice(len(choices), self.pick(1, 1, 2), replace=False)
        return [choices[index] | self.some(0.6, confidence=self.pick(0.8, 0.9)) for index in chosen]

    def life_test(self):
        shape, scale, units = self.pick(0.8, 1.3, 2, 3.5), self.pick(900, 4000, 26000), self.pick(8, 20, 45, 150)
        end = rounded(scale * self.pick(0.5, 1, 1.5, 6))
        step = end / 8 if end < 2 * scale and self.chance(0.25) else 0
        has_groups, has_modes, ratio = self.chance(0.3), self.chance(0.2), self.pick(1, 2.5)
        rows = []
        for unit in range(units):
            life = scale * (ratio if has_groups and unit % 2 else 1) * self.random.weibull(shape) + 0.1
            if step:
                start = min(life // step * step, end)
                row = {"Start": f"{start:g}", "End": f"{start + step:g}" if life < end else ""}
            else:
                row = {"Hours": f"{min(life, end):.1f}", "Status": "failed" if life < end else "suspended"}
            row |= {"Group": ("North", "South")[unit % 2]} if has_groups else {}
            rows.append(row | ({"Failure mode": self.pick("Leak", "Wear") if life < end else ""} if has_modes else {}))
        keys = self.pick({}, {}, {}, {"model": "best"}, {"model": "lognormal"}, {"assumed_shape": shape})
        keys |= self.some(0.7, requirements=self.requirements(shape, scale), mission_times=[rounded(scale / 5)])
        keys |= self.some(0.15, bounds="likelihood", ages=[rounded(scale / 3)])
        keys |= self.some(0.2, replacement={"planned_cost": 300, "unplanned_cost": 2400})
        return {"file": self.table("lives", rows), "unit": "hours"} | keys

    def units_in_service(self):
        shape, scale, renews = self.pick(1, 1.8, 3), self.pick(600, 1500), self.chance(0.5)
        rows = []
        for unit in range(self.pick(25, 80, 300)):
            age, end = 0, int(self.random.uniform(100, 1400))
            while (age := age + 1 + int(scale * self.random.weibull(shape))) < end:
                rows.append({"Serial": f"U{unit}", "Days": age, "Status": "failed"})
                if not renews:
                    break
            else:
                rows.append({"Serial": f"U{unit}", "Days": end, "Status": "retired" if self.chance(0.1) else "running"})
        keys = {"forecast": {"horizons": [90, 365], "cost_per_failure": 800}}
        keys |= {"repeats": "renewal", "cumulative": True} if renews else {}
        keys |= self.some(0.5, spares={"lead_time": 60}, replacement={"planned_cost": 200, "unplanned_cost": 1500})
        keys |= self.some(0.3, requirements=self.requirements(shape, scale))
        return {"file": self.table("service", rows), "unit": "days"} | keys

    def _arrhenius(self, energy, celsius, use=55):
        return math.exp(energy / BOLTZMANN * (1 / (use + 273.15) - 1 / (celsius + 273.15)))

    def _temperature(self, **keys):
        use = self.pick(55, 55, [{"level": 50, "share": "70%"}, {"level": 65, "share": "30%"}])
        return {"relation": "arrhenius", "unit": "C", "use": use} | keys

    def accelerated_test(self):
        shape, scale, energy = self.pick(1.2, 2, 3), self.pick(40_000, 120_000), self.pick(0.5, 0.7)
        levels = self.pick((85, 105, 125), (95, 125), (125,))
        end = rounded(1.2 * scale / self._arrhenius(energy, levels[0]))
        rows = []
        for celsius in levels * self.pick(10, 25):
            life = scale / self._arrhenius(energy, celsius) * self.random.weibull(shape) + 0.1
            status = "failed" if life < end else "suspended"
            rows.append({"Temperature (°C)": celsius, "Hours": f"{min(life, end):.1f}", "Status": status})
        assumed = {"coefficient": energy, "source": "Report TR-7"} if len(levels) == 1 or self.chance(0.2) else {}
        keys = {"stresses": [self._temperature(column="Temperature (°C)", **assumed)]}
        keys |= self.some(0.8, requirements=self.requirements(shape, scale), mission_times=[rounded(scale / 8)])
        return {"file": self.table("accelerated", rows), "unit": "hours"} | keys | self.some(0.15, model="lognormal")

    def degradation_test(self):
        path, scale, levels = self.pick("linear", "exponential"), self.pick(6000, 15_000), self.pick((55,), (75, 95))
        rows = []
        for unit, celsius in enumerate(levels * self.pick(8, 16)):
            life = scale / self._arrhenius(0.3, celsius) * math.exp(0.25 * self.random.normal())
            for hours in range(0, 4001, 500):
                level = max(1 - 0.3 * hours / life, 0.05) if path == "linear" else 0.7 ** (hours / life)
                row = {
                    "Unit": f"D{unit}",
                    "Hours": hours,
                    "Output (W)": f"{50 * level + self.random.normal(0, 0.1):.2f}",
                }
                rows.append(row | ({"Temperature (°C)": celsius} if len(levels) > 1 else {}))
        limit = self.pick({"limit": 35}, {"limit": 0.7, "relative": True})
        keys = {"degradation": {"measurement": "Output (W)"} | limit | self.some(0.6, path=path)}
        keys |= {"stresses": [self._temperature(column="Temperature (°C)")]} if len(levels) > 1 else {}
        keys |= self.some(0.85, requirements=self.requirements(4.5, scale))
        columns = {"serial": "Unit", "time": "Hours"}
        return {"file": self.table("readings", rows), "unit": "hours", "columns": columns} | keys

    def lots_on_test(self):
        mean = self.pick(0.1, 0.5, 2)
        lots = [
            {"lot": f"L{lot + 1}", "tested": 77, "failed": int(self.random.poisson(mean)), "time": 1000}
            for lot in range(self.pick(1, 3, 4))
        ]
        stresses = [self._temperature(tested=125, coefficient=0.7, source="Supplier's report")]
        keys = self.pick({"stresses": stresses}, {"acceleration_factor": {"value": 60, "source": "Report TR-9"}})
        requirement = self.pick({"failure_rate": f"{self.pick(100, 400, 1500)} FIT"}, {"mtbf": 2_000_000})
        return {"unit": "hours", "trials": lots, "requirements": [requirement | {"confidence": 0.6}]} | keys

    def pass_or_fail_test(self):
        results = self.random.random(self.pick(22, 45, 120)) < self.pick(0, 0.02, 0.15)
        rows = [{"Serial": f"T{unit}", "Result": "Fail" if failed else "Pass"} for unit, failed in enumerate(results)]
        keys = self.pick(
            {"file": self.table("trials", rows)}, {"trials": {"tested": len(rows), "failed": int(results.sum())}}
        )
        return keys | {"requirements": [{"reliability": self.pick(0.9, 0.95), "confidence": 0.9}]}

    def exposure(self):
        rows = []
        for model in range(self.pick(3, 8)):
            days = int(self.random.uniform(20_000, 400_000))
            failures = self.random.poisson(days * 4e-5 * self.pick(1, 1, 1, 3))
            rows.append({"Model": f"M{model + 1}", "Unit days": days, "Failures": failures})
        keys = {"unit": "days", "columns": {"exposure": "Unit days", "failures": "Failures", "group": "Model"}}
        requirements = [{"failure_rate": f"{self.pick(1.5, 3, 6)}% per year"}]
        return {"file": self.table("exposure", rows)} | keys | self.some(0.7, requirements=requirements)

    def _events(self, shape, expected, end):
        """Return the ages of a power-law NHPP that has so many events, on average, by the age `end`."""
        return np.sort(end * self.random.random(self.random.poisson(expected)) ** (1 / shape))

    def repair_log(self):
        shape, expected, has_groups = self.pick(0.7, 1, 1.8), self.pick(2, 6), self.chance(0.3)
        rows = []
        for system in range(self.pick(4, 12, 30)):
            end = int(self.random.uniform(8000, 20_000))
            events = [
                (int(age) + 1, "repair") for age in self._events(shape, expected * (end / 15_000) ** shape, end - 2)
            ]
            site = {"Site": ("Coast", "Inland")[system % 2]} if has_groups else {}
            rows += [
                {"System": f"K{system}", "Hours": age, "Event": event} | site for age, event in [*events, (end, "end")]
            ]
        keys = {
            "unit": "hours",
            "repeats": "repair",
            "columns": {"serial": "System"} | ({"group": "Site"} if has_groups else {}),
        }
        keys |= self.some(0.5, forecast={"horizons": [2000], "cost_per_failure": 2600}, spares={"lead_time": 1000})
        requirements = [{"mtbf": rounded(15_000 / expected / shape * self.pick(0.4, 0.8, 2)), "confidence": 0.9}]
        return {"file": self.table("repairs", rows)} | keys | self.some(0.5, requirements=requirements)

    def growth_test(self):
        shape, expected, end = self.pick(0.5, 0.7, 1), self.pick(12, 40), 3000
        ages = self._events(shape, expected, end - 1) + 0.1
        if self.chance(0.3):
            counts = np.histogram(ages, range(0, end + 1, 500))[0]
            rows = [
                {"Start": 500 * period, "End": 500 * period + 500, "Count": count}
                for period, count in enumerate(counts)
            ]
        else:
            rows = [{"Test hours": f"{age:.1f}", "Event": "failure"} for age in ages]
            rows += [{"Test hours": end, "Event": "end"}] if self.chance(0.7) else []
        requirements = [{"mtbf": rounded(end / expected / shape * self.pick(0.5, 0.9, 2)), "confidence": 0.8}]
        keys = {"unit": "hours", "growth": True} | self.some(0.85, requirements=requirements)
        return {"file": self.table("growth", rows)} | keys

    def asset_register(self):
        assets, orders, start = [], [], np.datetime64("2021-01-01")
        for asset in range(self.pick(8, 30)):
            installed = start - int(self.random.uniform(-600, 2500))
            assets.append({"Asset ID": f"P-{asset + 101}", "Installed": installed, "Status": "In service"})
            first = max(installed, start) + 1
            days = int((AS_OF - first).astype(int))
            shape, rate = (2.5, 3) if asset == 0 and self.chance(0.5) else (1, self.pick(0.6, 1))
            for day in np.unique(self._events(shape, rate * days / 365, days).astype(int)):
                downtime = f"{self.random.lognormal(1.5, 0.7):.1f}"
                orders.append({"Date reported": first + day, "Asset ID": f"P-{asset + 101}", "Downtime (h)": downtime})
        orders.sort(key=lambda order: order["Date reported"])
        orders = [{"Work order": f"WO-{5000 + number}"} | order for number, order in enumerate(orders)]
        keys = {"assets": {"file": self.table("assets", assets)}, "work_orders": {"file": self.table("orders", orders)}}
        keys |= {"unit": "days", "repeats": "repair", "records_began": str(start), "as_of": str(AS_OF)}
        keys |= self.some(0.7, forecast={"horizons": [90], "cost_per_failure": 1800}, spares={"lead_time": 90})
        return keys | self.some(0.3, requirements=[{"mtbf": self.pick(200, 600), "confidence": 0.9}])

    def warranty_claims(self):
        limit, repeats = self.pick(None, 36_000), self.pick("first", "renewal", "repair")
        vehicles = Vehicles(self.random, self.pick(1500, 5000), limit, self.pick(20, 48), delay=self.pick(0, 20))
        parts = []
        for name in ("Water pump", "Radio")[: self.pick(1, 1, 1, 2)]:
            worse = self.pick({}, {}, {"East": 3}, {"2025-06": 5})
            causes = self.pick({"Wear": (1, 1)}, {"Leak": (2, 1), "Noise": (1, 3)})
            shape, scale = self.pick((0.8, 900), (1, 400), (2, 110))
            parts.append(Part(name, shape, scale, repeats=repeats, worse=worse, causes=causes))
        vehicles.write(self.folder, parts)
        self.job |= {"for_each": "Part"} if len(parts) > 1 else {}
        keys = vehicles.job(repeats=repeats, **self.some(0.5, factors=["Plant", "Supplier"]))["datasets"][0]
        keys |= {"unit": "months", "forecast": {"horizons": [12]}}
        keys |= {} if limit else self.some(0.3, max_return_rate=self.pick("5%", "15%"))
        return keys | self.some(0.3, requirements=[{"reliability": self.pick(0.9, 0.97), "at": 24, "confidence": 0.9}])

    def product(self):
        """Return the tests of some components, and give the job the system that they make up."""
        kinds = ["lots_on_test", self.pick("life_test", "accelerated_test", "degradation_test"), "pass_or_fail_test"]
        datasets = [
            getattr(self, kind)() | {"name": name}
            for kind, name in zip(kinds, ("Controller", "Motor", "Drop test"), strict=True)
        ]
        datasets[0] |= {"duty": "8760 per year", "use_source": "Specification PS-1"}
        datasets[1] |= {"duty": f"{self.pick(30, 200)} per year", "use_source": "Specification PS-1"}
        redundancy = self.pick({}, {"quantity": 2}, {"quantity": 3, "needed": 2})
        components = [{"dataset": "Controller"}, {"dataset": "Motor"} | redundancy, {"dataset": "Drop test"}]
        supply = {"name": "Power supply", "failure_rate": "250 FIT", "duty": "8760 per year", "source": "Data sheet"}
        self.job["system"] = {
            "unit": "years",
            "requirements": [{"reliability": self.pick(0.7, 0.85, 0.95), "at": 5, "confidence": 0.9}],
            "components": components + ([supply] if self.chance(0.5) else []),
        }
        return datasets

    def mixture_of_tests(self):
        kinds = self.random.choice(KINDS[:-3], self.pick(2, 3))
        return [getattr(self, kind)() | {"name": f"Test {letter}"} for kind, letter in zip(kinds, "ABC", strict=False)]

    def document(self):
        """Return the keys that say what kind of document it is, and what its author adds."""
        name = self.pick(*PRODUCTS)
        keys = {"product": {"name": f"{name} (simulated data)", "part": f"{self.random.integers(1000, 9999)}-A"}}
        keys |= {"template": self.pick("sheet", "brief", "dossier", "dossier"), "date": "2026-07-01", "currency": "USD"}
        keys |= self.some(0.4, paper="a4", confidence=0.9, organisation="Reliability engineering")
        keys |= self.some(
            0.15, notes=["The data are simulated."], omit=[self.pick("worksheets", "data", "bibliography")]
        )
        if keys["template"] == "dossier":
            keys |= {"attach": self.pick("all", "used-columns"), "document": "QD-1"}
            keys |= self.some(
                0.3, sections=[{"title": "Scope", "text": f"The tests cover the *{name.lower()}* alone."}]
            )
        return keys


KINDS = (
    *("life_test", "units_in_service", "accelerated_test", "degradation_test", "lots_on_test", "pass_or_fail_test"),
    *("exposure", "repair_log", "growth_test", "asset_register", "warranty_claims", "product", "mixture_of_tests"),
)
"""The seeds take these in turn. The last three make a whole job, and the others can share one."""


def kind_of(seed):
    return KINDS[seed % len(KINDS)]


def write_job(folder, seed):
    """Write the job of this seed and its data into an empty folder, and return the job's path."""
    maker = Maker(folder, seed)
    made = getattr(maker, kind_of(seed))()
    datasets = made if isinstance(made, list) else [{"name": kind_of(seed).replace("_", " ").capitalize()} | made]
    job = maker.document() | maker.job | {"datasets": datasets}
    path = folder / f"job-{seed}.yaml"
    path.write_text(yaml.safe_dump(json.loads(json.dumps(job)), sort_keys=False, allow_unicode=True), "utf-8")
    return path


if __name__ == "__main__":
    for number in sys.argv[2:]:
        own_folder = Path(sys.argv[1], number)
        own_folder.mkdir(parents=True)
        print(write_job(own_folder, int(number)))
