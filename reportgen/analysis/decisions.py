"""Failure forecasts, the stock of spares, the longest affordable warranty, and the best age for planned replacement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.analysis.specifics import Counting
from reportgen.job.decisions import ForecastRequest
from reportgen.stats.base import Estimate
from reportgen.stats.codes import Doubt
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.planning.forecast import Fleet, PredictedCount, first_failures
from reportgen.stats.planning.renewal import RenewalForecast
from reportgen.stats.planning.replacement import Policy
from reportgen.stats.warranty.costs import Costs

LEAST_WITHIN_THE_DATA = 0.8
"""A forecast is an extrapolation if less than this share of it lies within the observed ages."""


@dataclass(frozen=True)
class Forecast:
    """The further failures that are expected within a horizon, and their cost, with prediction intervals."""

    horizon: float
    failures: Estimate
    cost: Estimate | None
    running_units: int
    new_units: float
    observed: Estimate | None = None
    """The nonparametric forecast, where the study can give one."""
    has_its_own_model: bool = False
    """Whether it comes from the study's own model, and so holds whatever the fit of the life distribution."""
    within: float = 1.0
    """The fraction of the failures that lies within the observed ages."""

    @property
    def extrapolated(self) -> bool:
        """Return whether too much of the forecast lies beyond the observed ages."""
        return self.within < LEAST_WITHIN_THE_DATA


@dataclass(frozen=True)
class Spares:
    """The `stock` that covers the demand over one lead time with the probability `service_level`."""

    lead_time: float
    service_level: float
    expected: float
    stock: int
    running_units: int
    within: float = 1.0
    """The fraction of the demand that lies within the observed ages."""


@dataclass(frozen=True)
class LongestWarranty:
    """The longest warranty that keeps returns under `max_return_rate`.

    `time` is the age at which the upper confidence bound on returns reaches that rate, and `estimate` is the age at
    which their point estimate does.
    """

    max_return_rate: float
    time: float | None
    estimate: float | None
    extrapolated: bool


def longest_warranty(questions: Questions, evidence: Evidence) -> LongestWarranty | None:
    """Return the longest warranty for the job's `max_return_rate`, or None without that key or a model.

    The rate is a fraction of units, and the warranty is the lower confidence bound on the B-life at that rate. A
    Weibull whose parameters the job gives has no sample and no bounds, so its B-life is used as it is.
    """
    rate = questions.max_return_rate
    sample = evidence.sample
    if not (rate and evidence.model):
        return None
    (life,) = evidence.model.b_lives([100 * rate], questions.confidence)
    if sample is None:
        return LongestWarranty(rate, life.value, life.value, extrapolated=False)
    return LongestWarranty(rate, life.lower, life.value, life.lower is None or life.lower > sample.lives.oldest)


@dataclass(frozen=True)
class ByLifeModel:
    """The forecast of first failures in a fleet, by a life distribution."""

    model: LifeModel
    fleet: Fleet

    def expected(self, horizon: float) -> float:
        """Return the number of failures that are expected within the horizon."""
        return self.fleet.expected(self.model.working, horizon)

    def predicted(self, horizon: float) -> PredictedCount:
        """Return that number with its predictive distribution."""
        return first_failures(self.fleet, self.model.working, self.model.region, horizon)

    def within(self, age: float, horizon: float) -> float:
        """Return the fraction of those failures that happen by this age of the unit."""
        return self.fleet.within(age, self.model.working, horizon)

    def without_new_units(self) -> "ByLifeModel":
        """Return the forecast for the units in service alone."""
        return replace(self, fleet=replace(self.fleet, shipped=0))


@dataclass(frozen=True)
class Forecaster:
    """A method of counting and the units at risk, from which a forecast is made for any horizon.

    The `costs` of the failures so far give its cost, or else the job's `price` for one failure does.
    """

    counting: Counting
    fleet: Fleet
    price: float | None
    costs: Costs | None
    confidence: float
    has_its_own_model: bool = False

    @classmethod
    def of(cls, questions: Questions, evidence: Evidence) -> "Forecaster":
        """Return the forecaster for a job's questions, from evidence that has a model.

        The units at risk are those that the kind of study supplies, such as a fleet's units with no claim, or else the
        running units and the planned shipments. For renewed units under a warranty, `warranty_left` gives the age at
        which each one's cover ends. A forecast always uses the maximum-likelihood fit, whatever the job's estimator.
        """
        asked = questions.forecast or ForecastRequest.model_construct(horizons=[])
        model, sample, specifics = evidence.model, evidence.sample, evidence.specifics
        assert model is not None
        lives, warranty_left = (sample.labelled, sample.warranty_left) if sample else (None, None)
        fleet = specifics.units_at_risk or Fleet.running(
            lives, asked.new_units_per_period, asked.period, questions.warranty, warranty_left
        )
        model = model if questions.method == "mle" else model.at_likeliest()
        counting = specifics.counting or ByLifeModel(model, fleet)
        is_own = specifics.counting is not None
        forecaster = cls(counting, fleet, asked.cost_per_failure, specifics.costs, questions.confidence, is_own)
        return forecaster.with_replacements() if sample and sample.is_renewed else forecaster

    def with_replacements(self) -> "Forecaster":
        """Return the forecaster that also counts the failures of replacements. A study's own model is kept."""
        if not isinstance(self.counting, ByLifeModel):
            return self
        model = self.counting.model
        return replace(self, counting=RenewalForecast(self.fleet, model.working, model.region))

    def by_model(self, model: LifeModel) -> Counting:
        """Return the count of the same failures by another life distribution."""
        if isinstance(self.counting, RenewalForecast):
            return RenewalForecast(self.fleet, model.working, None)
        return ByLifeModel(model, self.fleet)

    def without_new_units(self) -> "Forecaster":
        """Return the forecaster for the units in service alone."""
        counting, costs = self.counting.without_new_units(), self.costs and self.costs.without_new_units()
        return replace(self, counting=counting, fleet=replace(self.fleet, shipped=0), costs=costs)

    def within(self, oldest: float | None, horizon: float) -> float:
        """Return the fraction of a forecast that lies within the longest observed time, or 1 if there is none."""
        return self.counting.within(oldest, horizon) if oldest else 1.0

    def cost_of(self, count: Estimate, horizon: float) -> Estimate | None:
        """Return the cost of the failures that are forecast for a horizon, or None if no cost is known."""
        return self.costs.total(count, horizon, self.confidence) if self.costs else priced(count, self.price)

    def at(self, horizon: float) -> Forecast:
        """Return the forecast of the failures, and of their cost, from now until this horizon.

        `horizon` is a length of further time, in the unit of the data, and not an age.
        """
        fleet = self.fleet
        failures = self.counting.predicted(horizon).interval(self.confidence)
        new_units = fleet.shipped * fleet.periods(horizon)
        row = Forecast(horizon, failures, self.cost_of(failures, horizon), fleet.running_units, new_units)
        return replace(row, has_its_own_model=self.has_its_own_model)


def priced(count: Estimate, price: float | None) -> Estimate | None:
    """Return the cost of a count of failures with its bounds, or None without a price. A missing value costs 0."""
    if price is None:
        return None
    return Estimate(*(price * (number or 0) for number in (count.value, count.lower, count.upper)))


def forecast_failures(questions: Questions, evidence: Evidence) -> tuple[tuple[Forecast, ...], list[Doubt]]:
    """Return the forecast at each of the job's horizons, and the doubts about it.

    Where there is no estimate or no unit at risk, there is no forecast, and a doubt gives the cause.

    A horizon is a length of further time, and a doubt is a coded warning. `has_only_lower_bounds` means that there is
    no point estimate, as when no unit failed. If every suspended unit was retired, the forecast is zero.
    """
    if questions.forecast is None:
        return (), []
    if evidence.has_only_lower_bounds:
        return (), [Doubt.of("no-forecast", cause="no-estimate")]
    forecaster = Forecaster.of(questions, evidence)
    horizons = questions.forecast.horizons
    fleet = forecaster.fleet
    if not (fleet.age.size or fleet.shipped):
        cause, none = _why_no_unit_is_at_risk(evidence), Estimate(0.0, 0, 0)
        zeros = tuple(Forecast(horizon, none, priced(none, forecaster.price), 0, 0) for horizon in horizons)
        return zeros if cause == "retired" else (), [Doubt.of("no-forecast", cause=cause)]
    rows = (replace(forecaster.at(horizon), within=forecaster.within(evidence.oldest, horizon)) for horizon in horizons)
    return tuple(rows), []


def _why_no_unit_is_at_risk(evidence: Evidence) -> str:
    """Return the code of the reason why no unit can fail: no-units, retired or warranty-over."""
    suspensions = evidence.description.suspensions if evidence.description else 0
    if not suspensions:
        return "no-units"
    return "retired" if evidence.sample and evidence.sample.recorded.retired == suspensions else "warranty-over"


def doubts_of_extrapolation(forecast: Sequence[Forecast], spares: Spares | None) -> list[Doubt]:
    """Return a doubt if the furthest forecast, or the demand for spares, is an extrapolation.

    By this project's own rule, that is so if under 80% of it lies within the observed ages.
    """
    furthest = max(forecast, key=lambda row: row.horizon, default=None)
    within = furthest.within if furthest and furthest.extrapolated else None
    spares_within = spares.within if spares and spares.within < LEAST_WITHIN_THE_DATA else None
    if within is None and spares_within is None:
        return []
    return [Doubt.of("forecast-extrapolation", within=within, spares_within=spares_within)]


def plan_spares(questions: Questions, evidence: Evidence) -> tuple[Spares | None, list[Doubt]]:
    """Return the stock of spares that the job asks for, or else a doubt that says why there is none.

    A spare replaces a failed unit and can fail too, so the demand counts renewals whatever the job's `repeats`.
    """
    if (asked := questions.spares) is None:
        return None, []
    if evidence.has_only_lower_bounds:
        return None, [Doubt.of("no-spares", cause="no-estimate")]
    forecaster = Forecaster.of(questions, evidence).with_replacements()
    fleet = forecaster.fleet
    if not (fleet.age.size or fleet.shipped):
        return None, [Doubt.of("no-spares", cause="no-units")]
    if evidence.choice.is_rejected and not forecaster.has_its_own_model:
        return None, [Doubt.of("no-spares", cause="poor-fit")]
    demand = forecaster.counting.predicted(asked.lead_time)
    stock = demand.quantile(asked.service_level)
    within = forecaster.within(evidence.oldest, asked.lead_time)
    return Spares(asked.lead_time, asked.service_level, demand.expected, stock, fleet.running_units, within), []


def plan_replacement(questions: Questions, evidence: Evidence) -> tuple[Policy | None, list[Doubt]]:
    """Return the age-replacement policy of least cost, or else a doubt (a coded warning) that says why there is none.

    A policy needs a point estimate, and data that are ages: `questions.ageing` is false for a quantity such as
    strength. The failure rate must also rise with age: `wears_out` says that the Weibull shape, or some failure mode's,
    is above 1, by its lower confidence bound if it was fitted. Lastly, the model must not fail its goodness-of-fit
    test, and the policy must cost less than running to failure. A job that gives no replacement costs gets neither a
    policy nor a doubt.
    """
    costs = questions.replacement
    choice = evidence.choice
    if costs is None:
        return None, []
    if choice.model is None or evidence.has_only_lower_bounds:
        cause = "no-estimate"
    elif not questions.ageing:
        cause = "not-ages"
    elif not choice.wears_out:
        cause = "no-wear-out"
    elif choice.poor_fit:
        cause = "poor-fit"
    elif policy := choice.model.best_replacement(costs.planned_cost, costs.unplanned_cost):
        fleet = Forecaster.of(questions, evidence).fleet
        overdue = round(fleet.count[fleet.age > policy.age].sum())
        return replace(policy, running_units=fleet.running_units, overdue_units=overdue), []
    else:
        cause = "no-saving"
    return None, [Doubt.of("no-replacement-age", cause=cause)]
