"""Writing the answers to a job's questions, and the verdicts on its requirements."""

from reportgen.analysis.constant_rate import ConstantRate
from reportgen.analysis.decisions import Forecast, LongestWarranty, Spares
from reportgen.analysis.reliability import AtTime, BLife
from reportgen.analysis.return_limit import ReturnLimit
from reportgen.analysis.whole_life import Remaining
from reportgen.results.declared import answers as declared
from reportgen.results.declared.estimates import Estimate, ModelEstimate, Prediction
from reportgen.results.writing.estimates import estimate
from reportgen.stats.planning.replacement import Policy
from reportgen.wording.requirements import Verdict


def mission(found: AtTime) -> declared.Mission:
    """Return the reliability at one time, by the model and by the nonparametric estimate."""
    bound = found.distribution_free
    return declared.Mission(
        time=found.time,
        reliability=estimate(ModelEstimate, found.reliability),
        unreliability=estimate(ModelEstimate, found.unreliability),
        exponential=found.exponential,
        extrapolated=found.extrapolated,
        distribution_free=declared.DistributionFree(bound.lower, bound.units, bound.failures) if bound else None,
        observed=estimate(Estimate, found.observed),
    )


def b_life(found: BLife) -> declared.BLife:
    """Return the age by which a percentage of units fail."""
    return declared.BLife(found.percent, estimate(ModelEstimate, found.life), found.extrapolated)


def remaining_life(found: Remaining) -> declared.RemainingLife:
    """Return the median remaining life at an age, and the conditional reliability over each mission."""
    missions = [
        declared.FurtherMission(further.time, estimate(ModelEstimate, further.reliability), further.extrapolated)
        for further in found.missions
    ]
    return declared.RemainingLife(found.age, estimate(ModelEstimate, found.median), found.extrapolated, missions)


def requirement(judged: Verdict) -> declared.Requirement:
    """Return a requirement with its verdict, and the bounds and doubts that lead to that verdict."""
    shapes = judged.turning_shapes
    return declared.Requirement(
        name=judged.name,
        requirement=judged.requirement,
        measure=judged.measure,
        unit=judged.unit,
        target=judged.target,
        confidence=judged.confidence,
        verdict=judged.verdict,
        estimate=judged.estimate,
        estimated_by=judged.estimated_by,
        bound=judged.bound,
        upper=judged.upper,
        margin=judged.margin,
        method=judged.method,
        reason=judged.reason,
        to_settle=judged.to_settle,
        turning_shapes=declared.BreakEvenShapes(shapes.below, shapes.above) if shapes else None,
        turning_acceleration=[
            declared.BreakEvenAcceleration(point.stress, point.value) for point in judged.turning_acceleration
        ],
        doubts=list(judged.doubts),
        overridden=list(judged.overridden),
    )


def constant_rate(found: ConstantRate) -> declared.ConstantRate:
    """Return a constant failure rate in each of its usual forms."""
    return declared.ConstantRate(
        exposure=found.exposure,
        failures=found.failures,
        rate=estimate(ModelEstimate, found.rate),
        mtbf=estimate(ModelEstimate, found.mtbf),
        fit=estimate(ModelEstimate, found.fit),
        annual=estimate(ModelEstimate, found.annual),
    )


def forecast(found: Forecast) -> declared.Forecast:
    """Return the further failures within one horizon, and their cost."""
    return declared.Forecast(
        horizon=found.horizon,
        failures=estimate(Prediction, found.failures),
        cost=estimate(Prediction, found.cost),
        running_units=found.running_units,
        new_units=found.new_units,
        observed=estimate(Estimate, found.observed),
        has_its_own_model=found.has_its_own_model,
    )


def spares(found: Spares) -> declared.Spares:
    """Return the stock of spares, with the demand that it covers."""
    return declared.Spares(found.lead_time, found.service_level, found.expected, found.stock, found.running_units)


def longest_warranty(found: LongestWarranty | None, limit: ReturnLimit | None) -> declared.LongestWarranty | None:
    """Return the longest warranty that keeps to the job's return rate, and the verdict on the warranty that it has."""
    if found is None:
        return None
    verdict = limit.verdict if limit else None
    return declared.LongestWarranty(found.max_return_rate, found.time, found.estimate, found.extrapolated, verdict)


def replacement(policy: Policy) -> declared.Replacement:
    """Return the best age of replacement, and what it saves."""
    costs = policy.cost_rate, policy.run_to_failure_cost_rate, policy.saving
    return declared.Replacement(policy.age, *costs, policy.running_units, policy.overdue_units)
