"""The results for a product as a whole."""

from dataclasses import dataclass

from reportgen.results.declared.answers import Requirement
from reportgen.results.declared.estimates import ModelEstimate


@dataclass(frozen=True)
class SystemMission:
    """The reliability of the product at one time."""

    time: float
    """The mission time."""
    reliability: ModelEstimate
    """The probability that the product survives to that time."""


@dataclass(frozen=True, kw_only=True)
class Component:
    """One component of the product, or one block of like components."""

    name: str
    """The name of the component."""
    tested_in: str | None
    """The name of its data set. It is absent for a supplier's rate, which is an assumption."""
    quantity: int
    """How many of them the product has."""
    needed: int
    """How many of them must work."""
    duty: float | None
    """How much of the component's unit goes into one of the product's. A pass-or-fail test has none."""
    share: float | None
    """Its fraction of the product's estimated cumulative hazard at the longest time."""


@dataclass(frozen=True, kw_only=True)
class System:
    """The reliability of the product, from that of its components."""

    unit: str | None
    """The unit of the product's times."""
    missions: list[SystemMission]
    """The reliability at each mission time."""
    b10: ModelEstimate
    """The product's B10 life."""
    requirements: list[Requirement]
    """The verdict on each of the product's requirements."""
    components: list[Component]
    """The components, in the order of the job."""
    limited_by: str
    """The component that lowers the confidence bound on the product's reliability most."""
