"""Whole products, and mission profiles, that are exactly on their requirement: how often they pass."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import stats

from benchmarks.study import percent, publish, run
from reportgen.inputs.files import Files
from reportgen.job.model import Job
from reportgen.pipeline import read_inputs
from reportgen.report.job_analysis import analyse_job
from reportgen.stats.acceleration.model import LifeStressModel
from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.stats.stress.relations import BOLTZMANN, Conditions, Stress

MISSION = 1000.0


@dataclass(frozen=True)
class Part:
    """A component with this true cumulative `hazard` over the mission.

    The `kind` of its test is weibull, trials, weibayes or pass. In the last three, so many failures are `expected`.
    """

    kind: str
    hazard: float
    expected: float = 0.0
    quantity: int = 1
    needed: int = 0

    @property
    def reliability(self):
        return stats.binom.sf((self.needed or self.quantity) - 1, self.quantity, math.exp(-self.hazard))

    def draw(self, random):
        if self.kind == "weibull":
            scale = MISSION / self.hazard**0.5
            lives, end = scale * random.weibull(2, 30), 0.85 * scale
            return {"failures": lives[lives < end].tolist(), "suspensions": [end] * int((lives >= end).sum())}
        shape = 3 if self.kind == "weibayes" else 1
        stretch = 1 if self.kind == "pass" else 1.5
        failing = -math.expm1(-self.hazard * stretch**shape)
        tested = max(round(self.expected / failing), 1)
        trials = {"tested": tested, "failed": int(random.binomial(tested, failing))}
        if self.kind == "pass":
            return {"trials": trials}
        return {"trials": trials | {"time": stretch * MISSION}, "assumed_shape": shape if shape > 1 else None}


SYSTEMS = {
    "2 Weibull components": [Part("weibull", 0.05)] * 2,
    "3 Weibull components, one used twice": [*[Part("weibull", 0.03)] * 2, Part("weibull", 0.02, 0, 2)],
    "A Weibull component, and one that seldom fails on test": [Part("weibull", 0.08), Part("trials", 0.004, 0.2)],
    "A Weibull 2-out-of-3 block, and trials": [Part("weibull", 0.15, 0, 3, 2), Part("trials", 0.01, 3)],
    "Trials of one component, used 4 times": [Part("trials", 0.01, 2.35, 4)],
    "2 trials, with 20 failures expected in each": [Part("trials", 0.02, 20)] * 2,
    "8 trials, with half a failure expected in each": [Part("trials", 0.005, 0.5)] * 8,
    "One weak component, and 3 that seldom fail on test": [Part("trials", 0.05, 4), *[Part("trials", 1e-4, 0.02)] * 3],
    "A 1-out-of-2 block of Weibayes trials, and a pass-or-fail test": [
        Part("weibayes", 0.2, 6, 2, 1),
        Part("pass", 0.005, 1.5),
    ],
    "A 2-out-of-4 block, with most units failing on test": [Part("trials", 0.7, 26, 4, 2)],
}


def job_for(parts, random):
    """The job for one sample of a system, whose requirement is its true reliability."""
    components = [
        {"dataset": f"Part {number}", "quantity": part.quantity, "needed": part.needed or None}
        for number, part in enumerate(parts)
    ]
    required = {"reliability": math.prod(part.reliability for part in parts), "at": MISSION, "confidence": 0.9}
    datasets = [{"name": f"Part {number}", **part.draw(random)} for number, part in enumerate(parts)]
    return Job.model_validate(
        {"unit": "hours", "datasets": datasets, "system": {"requirements": required, "components": components}}
    )


def system_trial(parts, random):
    job = job_for(parts, random)
    (judged,) = analyse_job(job, read_inputs(job, Files())).system.requirements
    bound, target = judged.judgement.bounded.lower, judged.judgement.requirement.target
    product = math.prod(math.exp(-part.of_the_block.upper) for part in judged.state.parts)
    return [judged.judgement.verdict == "met", bound >= target, product >= target, bound < product * (1 - 1e-12)]


PROFILES = {
    "70% at 30 °C and 30% at 55 °C": ((30, 55), (0.7, 0.3)),
    "98% at 10 °C and 2% at 80 °C": ((10, 80), (0.98, 0.02)),
}


def profile_trial(levels, shares, random):
    """Ten units at each of three temperatures. The truth has 0.63 eV and a shape of 1.4."""

    def ageing(celsius):
        return np.exp(0.63 / BOLTZMANN * (1 / 353.15 - 1 / (np.asarray(celsius) + 273.15)))

    temperatures = np.repeat([80.0, 100.0, 120.0], 10)
    lives = 1000 * random.weibull(1.4, temperatures.size) / ageing(temperatures)
    stress = Stress("Temperature", "arrhenius", levels[0], "C", profile=levels)
    tested = Sample(LifeData.from_rows(lives, lives, stress=temperatures[:, None]))
    model = LifeStressModel.of("weibull", AcceleratedSample.of(tested, Conditions((stress,), shares=shares)), "auto")
    b10 = np.array([-math.log(0.9)])
    truth = 1000 * b10[0] ** (1 / 1.4) / np.dot(shares, ageing(levels))
    lower, upper = (model.curve.life_bound(b10, level)[0] for level in (0.025, 0.975))
    return [model.curve.life_bound(b10, 0.1)[0] >= truth, lower <= truth <= upper]


def main():
    rows = []
    for label, parts in SYSTEMS.items():
        is_quick = all(part.kind != "weibull" for part in parts)
        results = run(label, partial(system_trial, parts), 1000 if is_quick else 300)
        rows.append([label, f"{len(results):,}", *map(percent, results[:, :3].mean(axis=0)), int(results[:, 3].sum())])
        print(rows[-1], flush=True)
    publish("systems", ["System", "Samples", "Met", "Bound passes", "Product of bounds", "Worse"], rows)
    rows = []
    for label, profile in PROFILES.items():
        results = run(label, partial(profile_trial, *profile), 500)
        rows.append([label, f"{len(results):,}", *map(percent, results.mean(axis=0))])
    publish("profiles", ["Profile", "Samples", "Passes", "95% CI holds the B10 life"], rows)


if __name__ == "__main__":
    main()
