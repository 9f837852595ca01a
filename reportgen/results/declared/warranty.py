"""The results that a fleet's claims give to the business: money, returns, causes, factors and usage."""

from dataclasses import dataclass

from reportgen.results.declared.estimates import Estimate, ModelEstimate, Prediction


@dataclass(frozen=True)
class Reserve:
    """All the claims still to come under the warranty, on the units already shipped."""

    failures: Prediction
    """The number of those claims."""
    cost: Prediction | None
    """Their cost."""


@dataclass(frozen=True)
class Spend:
    """The cost of a fleet's claims, from their own costs."""

    to_date: float
    """The cost of the claims so far, without any that are missing, negative or extreme."""
    left_out: float
    """The part of that cost which is on claims that the analysis leaves out."""
    per_claim: float | None
    """The mean cost of the claims in use."""
    per_unit_to_date: float
    """The cost so far, for each unit shipped."""
    per_unit: Prediction | None
    """The cost so far plus the reserve, for each unit shipped."""


@dataclass(frozen=True)
class MonthAhead:
    """The claims that are expected to arrive in one calendar month."""

    period: str
    """The month. The first one starts after the end of the data."""
    failures: float
    """The expected number of claims."""
    cost: float | None
    """Their expected cost."""


@dataclass(frozen=True)
class Returns:
    """The cumulative returns of one month of shipment, after a whole number of months in service."""

    period: str
    """The month of shipment."""
    age: float
    """The time in service."""
    per_thousand: float
    """The claims by that age for every 1,000 units, allowing for the reporting delay."""


@dataclass(frozen=True)
class Cause:
    """One failure mode of the claims, for a Pareto chart."""

    name: str
    """The failure mode."""
    failures: int
    """The number of claims so far."""
    cost: float | None
    """Their cost, if the claims have costs."""


@dataclass(frozen=True)
class Cohort:
    """One month of a fleet's shipments, with its failures beside those expected from the other months."""

    period: str
    """The month of shipment."""
    units: int
    """The number of units shipped in that month."""
    failures: int
    """The number of claims on those units."""
    expected: float | None
    """The number of claims expected, at the rate of the other months."""
    p_value: float | None
    """The p-value of the excess of claims."""
    adjusted_p_value: float | None
    """The p-value, adjusted for the number of months."""
    alarm: bool
    """Whether the month has significantly more claims than the others."""
    acknowledged: str | None
    """The job's note on the known cause of the alarm."""


@dataclass(frozen=True)
class Factor:
    """One value of a column of the shipments, with its claims beside those expected from the other values."""

    column: str
    """The factor, such as the plant."""
    value: str
    """The value of that factor."""
    units: int
    """The number of units shipped with that value."""
    failures: int
    """The number of claims on those units."""
    expected: float | None
    """The number of claims expected, at the rate of the other values at the same ages."""
    ratio: float | None
    """The claim rate over that of the other values, at the ages that both have reached."""
    p_value: float | None
    """The p-value of the excess of claims."""
    adjusted_p_value: float | None
    """The p-value, adjusted for the number of months and values."""
    alarm: bool
    """Whether the value has significantly more claims than the others."""
    acknowledged: str | None
    """The job's note on the known cause of the alarm."""


@dataclass(frozen=True)
class OtherDriver:
    """The main results if the other of age and usage drives the failures."""

    driven_by: str
    """The other driver, which is age or usage."""
    reliability: ModelEstimate
    """The reliability at the warranty's limit on age."""
    reserve: Reserve | None
    """The reserve."""


@dataclass(frozen=True, kw_only=True)
class Usage:
    """The fit under a warranty with a limit on usage."""

    unit: str
    """The unit of usage."""
    limit: float
    """The usage at which the warranty ends."""
    driven_by: str
    """What drives the failures in these results: age or usage. Unless the job says, it is the less favourable."""
    median_per_year: Estimate
    """The median usage in a year. It has no bounds if the job gives it."""
    sigma: Estimate
    """The standard deviation of the log usage rate. It has no bounds if the job gives it."""
    shape: Estimate | None
    """The Weibull shape, unless the Weibull is piecewise or some causes have their own."""
    claimed: float
    """The fraction of units that make a claim within both limits."""
    other: OtherDriver | None
    """The results for the other driver, if the job does not say which applies."""
