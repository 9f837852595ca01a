"""What a job asks of one data set."""

import math
from dataclasses import dataclass, replace

from reportgen.job.dataset import Dataset
from reportgen.job.decisions import Acceptance, ForecastRequest, ReplacementCosts, Requirement, SparesRequest
from reportgen.job.model import Job
from reportgen.stats.base import ABOVE_A_HALF

_AMPLE_FAILURES = 20


@dataclass(frozen=True, kw_only=True)
class Questions:
    """What a job asks of one data set, and by which methods. Most fields are the job's keys of the same name.

    `ageing` is false where the data are not ages, but strengths or the like.

    The decisions are the requirements, the forecast, the spares, the longest warranty and the replacement age.
    `in_group` and `of_a_mode` say that the questions are for a group or a failure mode of the data set.
    `is_one_of_many` marks a fleet, of which hundreds may be analysed in one night.
    """

    confidence: float
    ageing: bool
    model: str
    method: str
    bounds: str
    ranks: str
    assumed_shape: float | None
    accepted: Acceptance
    mission_times: tuple[float, ...]
    warranty_times: tuple[float, ...]
    ages: tuple[float, ...]
    b_lives: tuple[float, ...]
    names_its_b_lives: bool = False
    """Whether the job chose the B-lives, so that they are a question and not just the usual table."""
    requirements: tuple[Requirement, ...]
    """A requirement here has a `unit` only if that differs from the unit of the data."""
    forecast: ForecastRequest | None
    spares: SparesRequest | None
    max_return_rate: float | None
    replacement: ReplacementCosts | None
    warranty: float
    """The age past which no failure is recorded. It is infinite if there is no warranty."""
    unsettled: tuple[str, ...] = ()
    """The codes of the doubts about reading that could change a verdict. They hold for each group too."""
    in_field: bool = False
    """Whether the job or its file shows that the units are in service, and not on test."""
    is_near_term: bool = False
    """Whether the data end with a warranty, so that page one keeps to the ages and horizons near them."""
    is_one_of_many: bool = False
    """Whether hundreds of such data sets are built in a night, so that their failure modes must be cheap to analyse."""
    in_group: bool = False
    of_a_mode: bool = False
    asks_for_a_rate: bool = False
    """Whether some requirement of the data set is on a failure rate or an MTBF."""
    asks_only_for_a_rate: bool = False
    """Whether every requirement is on a rate, and the job asks nothing else of the data set."""
    documented: frozenset[str] = frozenset()
    """Which of shape, acceleration and failures the job explains, by a source or by the test's observations."""
    per_billion_hours: float | None = None
    per_year: float | None = None
    """How much of the data's unit goes into 10⁹ hours, and into a year. Each is None if it is unknown."""
    skips_the_test_of_fit: bool = False
    """Whether this is a failure mode that no answer depends on, so that its Weibull is not tested."""

    @classmethod
    def of(cls, job: Job, dataset: Dataset) -> "Questions":
        """Return what the job asks of this data set.

        `warranty_times` are the ages at which to report returns. If the job gives none, they default to the length of
        its `warranty`, if it has one.
        """
        return cls(
            confidence=job.confidence,
            ageing=job.ageing,
            model=dataset.model,
            method=dataset.method,
            bounds=dataset.bounds,
            ranks=dataset.ranks,
            assumed_shape=dataset.assumed_shape,
            accepted=Acceptance.of(dataset.accept_model),
            mission_times=tuple(dataset.mission_times),
            warranty_times=tuple(dataset.warranty_times or ([dataset.warranty] if dataset.warranty else [])),
            ages=tuple(dataset.ages),
            b_lives=tuple(dataset.b_lives),
            names_its_b_lives=dataset.b_lives != Dataset.model_fields["b_lives"].default,
            requirements=tuple(dataset.requirements),
            asks_for_a_rate=any(requirement.is_a_rate for requirement in dataset.requirements),
            asks_only_for_a_rate=dataset.asks_only_for_a_rate,
            documented=_documented(dataset),
            forecast=dataset.forecast,
            spares=dataset.spares,
            max_return_rate=dataset.max_return_rate,
            replacement=dataset.replacement,
            warranty=dataset.warranty or math.inf,
        )

    @property
    def times(self) -> list[float]:
        """Return every time at which the reliability is asked for: the mission times, then the warranty times."""
        return [*self.mission_times, *self.warranty_times]

    @property
    def is_about_a_constant_rate(self) -> bool:
        """Return whether a rate is all that is asked, and is taken to be constant, so that no other model matters."""
        return self.asks_only_for_a_rate and self.assumed_shape == 1

    @property
    def brief(self) -> bool:
        """Return whether this is a failure mode within a group or a fleet, which gets a cheaper analysis.

        There can be hundreds of such modes, and a report shows little of each.
        """
        return (self.in_group or self.is_one_of_many) and self.of_a_mode

    @property
    def named_model(self) -> str | None:
        """Return the name of the model that the job insists on in place of the Weibull, or None.

        The setting `best` names no model: it lets a clearly better one replace a rejected Weibull.
        """
        return None if self.model in ("weibull", "best") else self.model

    def confidence_of(self, requirement: Requirement) -> float:
        """Return the confidence that a requirement asks for, which by default is the job's."""
        return requirement.confidence or self.confidence

    def level_of(self, requirement: Requirement) -> float:
        """Return the level of the one-sided bounds on which a requirement is judged. It is always above a half.

        That is the requirement's confidence, raised where necessary so that the lower bound stays below the upper one.
        """
        return max(self.confidence_of(requirement), ABOVE_A_HALF)

    def without_decisions(self) -> "Questions":
        """Return these questions without requirements, forecast, spares, longest warranty and replacement age."""
        return replace(self, requirements=(), forecast=None, spares=None, max_return_rate=None, replacement=None)

    def for_mode(self, modes_differ: bool, failures: int) -> "Questions":
        """Return the questions for one failure mode, which gets a two-parameter Weibull and no decisions.

        `modes_differ` says that the modes' shapes differ significantly, so that the data set's results may follow the
        modes' own fits. Otherwise no answer depends on those fits, and hundreds of fleets cannot afford to simulate
        them. So a fleet's mode then skips its goodness-of-fit test and, if it has 20 or more `failures`, its `auto`
        bounds become likelihood-ratio bounds.
        """
        mode = replace(self, model="weibull", assumed_shape=None, ages=(), of_a_mode=True, asks_for_a_rate=False)
        mode = mode.without_decisions()
        if modes_differ or not self.is_one_of_many:
            return mode
        is_ample = self.bounds == "auto" and failures >= _AMPLE_FAILURES
        return replace(mode, skips_the_test_of_fit=True, bounds="likelihood" if is_ample else self.bounds)

    def for_share(self, share: float) -> "Questions":
        """Return the questions for a group with this share of the units, and so of the shipments to come."""
        if self.forecast is None:
            return self
        shipped = self.forecast.new_units_per_period * share
        return replace(self, forecast=self.forecast.model_copy(update={"new_units_per_period": shipped}))


def _documented(dataset: Dataset) -> frozenset[str]:
    """Return what the job already explains, so that a report need not advise its reader to find that out."""
    factor, shape = dataset.acceleration_factor, dataset.assumed_shape
    assumed = [stress for stress in dataset.stresses if stress.coefficient is not None]
    explained = {
        "shape": shape and shape.source,
        "acceleration": factor.source if factor else assumed and all(stress.source for stress in assumed),
        "failures": dataset.test and dataset.test.observations,
    }
    return frozenset(name for name, is_explained in explained.items() if is_explained)
