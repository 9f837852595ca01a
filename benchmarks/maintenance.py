"""Maintenance and growth: how often spares suffice, an MTBF passes wrongly, and lost failures are noticed."""

import sys
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.study import percent, publish, run
from reportgen.analysis.questions import Questions
from reportgen.job.model import Job
from reportgen.stats.data.late_records import late_start
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context
from reportgen.stats.planning.forecast import Fleet
from reportgen.stats.planning.renewal import RenewalForecast
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.late_records import late_start_of_repairs
from reportgen.stats.repairs.mean import MeanFunction
from reportgen.studies.repairs.analysis import analyse_repairs
from reportgen.studies.repairs.estimates import Methods, repairs_of


def questions(**keys):
    job = Job.model_validate({"confidence": 0.9, "datasets": [{"file": "log.csv", "repeats": "repair", **keys}]})
    asked = Questions.of(job, job.datasets[0])
    return replace(asked, requirements=tuple(each.converted(1) for each in asked.requirements))


def renewal_trial(positions, shape, observed, horizon, random):
    """Whether the 90% interval holds, and whether the stock for a 95% service level suffices."""
    failed_at = np.cumsum(random.weibull(shape, (positions, 40 + int(4 * (observed + horizon)))), axis=1)
    lives = np.diff(failed_at, prepend=0)[failed_at <= observed]
    ages = observed - np.where(failed_at <= observed, failed_at, 0).max(axis=1)
    if lives.size < 3:
        return None
    data = LifeData(lives, ages)
    model = Context(Sample(data), 0.9, "likelihood").fit("weibull").model
    demand = RenewalForecast(Fleet.running(data, 0, 1), model.working, model.region).predicted(horizon)
    actual = np.sum((failed_at > observed) & (failed_at <= observed + horizon))
    interval = demand.interval(0.9)
    return interval.lower <= actual <= interval.upper, actual <= demand.quantile(0.95), lives.size


def power_law_ages(random, expected, shape, entry, end):
    """The ages of one system's repairs between two ages, of which so many are expected."""
    return random.uniform(entry**shape, end**shape, random.poisson(expected)) ** (1 / shape)


def histories_of(entry, end, ages):
    system = np.repeat(np.arange(len(ages)), [each.size for each in ages])
    repairs = system, np.concatenate(ages), np.ones(system.size)
    return Histories.of(list(map(str, range(len(ages)))), np.array(entry, float), np.array(end, float), repairs)


def plant_trial(assets, repairs, spread, wears_out, random):
    """The records cover a time of 1, and the lead time is 0.1. Each asset has `repairs` in that time, on average."""
    entry = random.uniform(0, 3, assets)
    rates = repairs * random.choice([1, spread], assets) * 2 / (1 + spread)
    ages = [start + power_law_ages(random, rate, 1, 0, 1) for start, rate in zip(entry, rates, strict=True)]
    due = 0.1 * rates
    if wears_out:
        ages[0], due[0] = entry[0] + power_law_ages(random, 3 * repairs, 3, 0, 1), 3 * repairs * (1.1**3 - 1)
    asked = questions(forecast={"horizons": [0.1]}, spares={"lead_time": 0.1})
    analysis = analyse_repairs(MeanFunction(histories_of(entry, entry + 1, ages)), asked, [], Methods())
    if analysis.answers.spares is None:
        return None
    actual, interval = random.poisson(due.sum()), analysis.answers.forecast[0].failures
    trends = {system.index for system in repairs_of(analysis).each.tested if system.trend.verdict != "none-shown"}
    holds = interval.lower <= actual <= interval.upper
    return holds, actual <= analysis.answers.spares.stock, 0 in trends, bool(trends - {0} if wears_out else trends)


def ended_at_a_failure(failures, shape, systems, random):
    ages = [np.cumsum(random.exponential(size=failures)) ** (1 / shape) for _ in range(systems)]
    return histories_of([0] * systems, [each[-1] for each in ages], ages), 1


def ended_at_a_time(expected, shape, systems, random):
    ages = [power_law_ages(random, expected, shape, 0, 1) for _ in range(systems)]
    return histories_of([0] * systems, [1] * systems, ages), expected


def counted_by_period(expected, shape, periods, random):
    edges = np.linspace(0, 1, periods + 1)
    counts = random.poisson(expected * np.diff(edges**shape)) * 1.0
    some = counts > 0
    histories = histories_of([0], [1], [edges[1:][some]])
    return replace(histories, count=counts[some], since=edges[:-1][some]), expected


def mtbf_trial(draw, size, shape, parts, random):
    """Whether a requirement on the true instantaneous MTBF is met, and whether it is called not met."""
    histories, by_age_one = draw(size, shape, parts, random)
    truth = 1 / np.mean(by_age_one * shape * histories.end ** (shape - 1))
    asked = questions(requirements=[{"mtbf": truth}])
    (judgement,) = analyse_repairs(MeanFunction(histories), asked, [], Methods()).answers.requirements
    return judgement.verdict == "met", judgement.verdict == "not-met"


def lost_lives_trial(units, shape, began, random):
    """Units are installed over 60 years, and live about 55. The failures before the year `began` are lost."""
    installed, lives = random.uniform(0, 60, units), 55 * random.weibull(shape, units)
    kept = installed + lives >= began
    installed, lives = installed[kept], lives[kept]
    failed = installed + lives <= 60
    ages = np.minimum(lives, 60 - installed)
    return [late_start(installed, ages, (installed + lives)[failed], lives[failed]) is not None]


def lost_repairs_trial(assets, shape, latest_installation, began, random):
    """The data end at a time of 1, by which an asset that was there from the start has 20 repairs."""
    installed = random.uniform(0, latest_installation, assets)
    ages = [power_law_ages(random, 20 * (1 - start) ** shape, shape, 0, 1 - start) for start in installed]
    ages = [each[start + each >= began] for start, each in zip(installed, ages, strict=True)]
    return [late_start_of_repairs(histories_of(0 * installed, 1 - installed, ages), installed) is not None]


RENEWALS = [(10, 2.5, 9, 3), (10, 2.5, 9, 0.75), (3, 2.5, 3, 3), (1, 1.5, 8, 4), (20, 0.7, 3, 2), (100, 1, 1, 1)]
RENEWALS += [(200, 3, 0.5, 1), (10, 6, 4, 2), (5, 2, 6, 12)]
PLANTS = {
    "10 assets, 2 repairs each": (10, 2, 1, False),
    "30 assets, 10 repairs each": (30, 10, 1, False),
    "30 assets, 10 each, fourfold apart": (30, 10, 4, False),
    "30 assets, 10 each, one wears out": (30, 10, 1, True),
    "8 assets, 6 each, one wears out": (8, 6, 1, True),
}
TESTS = {
    "Ends at failure 3, shape 0.6": (ended_at_a_failure, 3, 0.6, 1),
    "Ends at failure 6, shape 0.6": (ended_at_a_failure, 6, 0.6, 1),
    "Ends at failure 6, shape 1": (ended_at_a_failure, 6, 1, 1),
    "Ends at failure 6, shape 2": (ended_at_a_failure, 6, 2, 1),
    "Ends at failure 30, shape 0.6": (ended_at_a_failure, 30, 0.6, 1),
    "Ends at a time, 3 expected, shape 1": (ended_at_a_time, 3, 1, 1),
    "Ends at a time, 6 expected, shape 0.6": (ended_at_a_time, 6, 0.6, 1),
    "Ends at a time, 6 expected, shape 1": (ended_at_a_time, 6, 1, 1),
    "Ends at a time, 3 expected, shape 2": (ended_at_a_time, 3, 2, 1),
    "Ends at a time, 6 expected, shape 2": (ended_at_a_time, 6, 2, 1),
    "Ends at a time, 30 expected, shape 2": (ended_at_a_time, 30, 2, 1),
    "3 systems, 2 expected of each, shape 1": (ended_at_a_time, 2, 1, 3),
    "3 systems, each ends at failure 2, shape 1": (ended_at_a_failure, 2, 1, 3),
    "12 systems, 5 expected of each, shape 1.5": (ended_at_a_time, 5, 1.5, 12),
    "4 periods, 8 expected, shape 0.6": (counted_by_period, 8, 0.6, 4),
    "6 periods, 60 expected, shape 0.6": (counted_by_period, 60, 0.6, 6),
}
REGISTERS = {
    "2,000 units, shape 3, complete": (lost_lives_trial, 2000, 3, 0),
    "200 units, shape 0.7, complete": (lost_lives_trial, 200, 0.7, 0),
    "2,000 units, shape 3, only the last 15 of 60 years": (lost_lives_trial, 2000, 3, 45),
    "200 units, shape 3, only the last 15 of 60 years": (lost_lives_trial, 200, 3, 45),
    "20 repaired assets, shape 1, complete": (lost_repairs_trial, 20, 1, 0.8, 0),
    "20 installed together, shape 2.5, complete": (lost_repairs_trial, 20, 2.5, 0, 0),
    "20 repaired assets, shape 1, only the last half": (lost_repairs_trial, 20, 1, 0.8, 0.5),
    "20 installed together, shape 1, only the last half": (lost_repairs_trial, 20, 1, 0, 0.5),
}


def renewals():
    rows = []
    for case in RENEWALS:
        holds, suffices, failures = run(f"renewals {case}", partial(renewal_trial, *case), 1000).mean(axis=0)
        rows.append([*case, round(failures), percent(holds), percent(suffices)])
    header = ["Positions", "Shape", "Observed for", "Horizon", "Failures seen", "Interval holds", "Stock suffices"]
    publish("renewals", header, rows)


def plants():
    rows = []
    for name, case in PLANTS.items():
        holds, suffices, found, false = map(percent, run(name, partial(plant_trial, *case), 1000).mean(axis=0))
        rows.append([name, holds, suffices, found if case[-1] else "", false])
    publish("plant-spares", ["Plant", "Interval holds", "Stock suffices", "Wear is found", "False trend"], rows)


def risk():
    shares = {name: run(name, partial(mtbf_trial, *case), 4000).mean(axis=0) for name, case in TESTS.items()}
    publish("mtbf-risk", ["Test", "Met", "Not met"], [[name, *map(percent, each)] for name, each in shares.items()])


def lost():
    rows = [[name, percent(run(name, partial(*case), 1000).mean())] for name, case in REGISTERS.items()]
    publish("lost-failures", ["Register", "Doubt raised"], rows)


if __name__ == "__main__":
    for study in renewals, plants, risk, lost:
        if study.__name__ in sys.argv[1:] or not sys.argv[1:]:
            study()
