"""From estimates to decisions: requirements, forecasts, the longest warranty, and when to replace."""

import math

import numpy as np

from reportgen.analysis import requirements
from reportgen.analysis.results import Caution, Forecast, LongestWarranty, Population
from reportgen.analysis.subject import Basis, Subject
from reportgen.job.model import Dataset
from reportgen.stats.base import Estimate
from reportgen.stats.forecast import Fleet, forecast
from reportgen.stats.lifedata import LifeData
from reportgen.stats.likelihood import maximise
from reportgen.stats.models.lines import region_of
from reportgen.stats.region import Region, RegionCurve
from reportgen.stats.replacement import best_replacement
from reportgen.stats.terms import Terms

_CHART_POINTS = 10


def decide(found: Population, spec: Dataset, confidence: float, basis: Basis | None, subject: Subject | None) -> None:
    """A given model has no subject."""
    if found.by_group:
        found.requirements = [requirements.for_groups(found.groups, index) for index in range(len(spec.requirements))]
        return
    found.requirements = [
        requirements.judge(found, subject, basis, wanted)
        if subject
        else requirements.for_given_model(found, wanted, confidence)
        for wanted in spec.requirements
    ]
    if spec.max_return_rate and basis:
        life = basis.curve.b_lives([100 * spec.max_return_rate], confidence)[0]
        longest = life.value if subject is None else life.lower
        found.longest_warranty = LongestWarranty(
            spec.max_return_rate,
            longest,
            life.value,
            bool(subject and (longest is None or longest > subject.lives.oldest)),
        )
    if basis is None or found.one_sided:
        for code, wanted in ("no-forecast", spec.forecast), ("no-replacement-age", spec.replacement):
            if wanted:
                found.warnings.append(Caution(code, f"With no estimate there is {code.replace('-', ' ')}."))
        return
    if spec.forecast:
        _forecast(found, spec, confidence, basis, subject.lives if subject else None)
    if spec.replacement:
        _replacement(found, spec, basis)


def _region(basis: Basis, lives: LifeData | None, spec: Dataset) -> Region | None:
    if isinstance(basis.working, RegionCurve):
        return basis.working.region
    if basis.models:
        return basis.models[0].region
    return region_of(maximise(Terms.of(lives), fixed_shape=spec.assumed_shape)) if lives else None


def _forecast(found: Population, spec: Dataset, confidence: float, basis: Basis, lives: LifeData | None) -> None:
    asked = spec.forecast
    assert asked is not None
    fleet = Fleet.running(lives, asked.new_units_per_period, asked.period)
    if not (fleet.age.size or fleet.shipped):
        message = "No unit is still running and none is to be shipped, so there is nothing to forecast."
        found.warnings.append(Caution("no-forecast", message))
        return
    region, furthest = _region(basis, lives, spec), max(asked.horizons)
    curve = RegionCurve(region) if region and spec.method != "mle" else basis.working
    steps = np.linspace(0, furthest, _CHART_POINTS + 1)[1:].tolist()

    def at(horizon: float) -> Forecast:
        failures, price = forecast(fleet, curve, region, horizon, confidence), asked.cost_per_failure
        cost = (
            None
            if price is None
            else Estimate(*(price * (count or 0) for count in (failures.value, failures.lower, failures.upper)))
        )
        return Forecast(horizon, failures, cost, int(fleet.count.sum()), fleet.shipped * fleet.periods(horizon))

    known = {horizon: at(horizon) for horizon in sorted({*asked.horizons, *steps})}
    found.forecast, found.forecast_curve = [known[horizon] for horizon in asked.horizons], list(known.values())
    if found.oldest:
        within = fleet.within(found.oldest, curve, furthest)
        if within < 0.8:
            share = 100 - 5 * math.floor(20 * within + 0.5)
            message = (
                f"{'All or nearly all' if share == 100 else f'About {share}%'} of the failures forecast "
                "would come at ages beyond "
                "the data, where only the model speaks."
            )
            found.warnings.append(Caution("forecast-extrapolation", message))


def _replacement(found: Population, spec: Dataset, basis: Basis) -> None:
    assert spec.replacement is not None
    parts = found.modes if basis.name == "modes" else [found]
    if not found.words.ageing:
        reason = f"the {found.words.lives} are not ages"
    elif not any(part.distribution and part.distribution.regime == "wear-out" for part in parts):
        reason = "the data do not show wear-out"
    elif found.poor_fit:
        reason = "it would rest on a rejected model"
    else:
        found.replacement = best_replacement(
            basis.curve, spec.replacement.planned_cost, spec.replacement.unplanned_cost
        )
        reason = "at these costs, none is cheaper than running to failure"
    if found.replacement is None:
        found.warnings.append(Caution("no-replacement-age", f"No replacement age is given, because {reason}."))
