"""What a kind of study knows about a data set, beyond what the life analysis finds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from reportgen.analysis.comparison import Comparison
from reportgen.analysis.verdict_bounds import Bounded
from reportgen.job.decisions import Requirement
from reportgen.stats.codes import Doubt
from reportgen.stats.data.sample import Sample
from reportgen.stats.planning.forecast import Fleet, PredictedCount
from reportgen.stats.warranty.costs import Costs


class OwnChecks(Protocol):
    """A study's own checks of whether its model may decide a requirement."""

    def doubt(self, code: str, requirement: Requirement, level: float, modelled: Bounded) -> Doubt | None:
        """Return the doubt of this code if the study raises it against the model's bounds, which are at `level`."""


class Counting(Protocol):
    """A method of forecasting a number of failures. A `horizon` is a length of further time."""

    def expected(self, horizon: float) -> float:
        """Return the number of failures that are expected within the horizon."""

    def predicted(self, horizon: float) -> PredictedCount:
        """Return that number with its predictive distribution."""

    def within(self, age: float, horizon: float) -> float:
        """Return the fraction of those failures that happen by this age of the unit."""

    def without_new_units(self) -> "Counting":
        """Return the same method for the units in service alone."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Specifics:
    """The facts about a kind of study that the shared steps and sentences depend on.

    The defaults are those of plain life data. A study keeps its own results in a subclass, which only that study reads.
    """

    units_without_lives: str = ""
    """What its units are called, in the plural, if they have no one time to failure, as repaired systems have none."""
    is_converted: bool = False
    """Whether the times were observed on a test, and converted to use conditions by a life-stress model."""
    conversion_is_rejected: bool = False
    """Whether the data reject that life-stress model."""
    has_histogram: bool = True
    """Whether the lives are observations of single units, so that a histogram of them means something."""
    alarms: tuple[Doubt, ...] = ()
    """The doubts that the reader must see first. Groups and failure modes do not inherit them."""
    doubts: tuple[Doubt, ...] = ()
    """The doubts that hold for every group and failure mode too."""
    checks: OwnChecks | None = None
    """The checks that depend on the requirement."""
    units_at_risk: Fleet | None = None
    """The units that a forecast is for, where those are not simply the suspended ones."""
    counting: Counting | None = None
    """The study's own forecast, where that of the life distribution would be wrong."""
    costs: Costs | None = None
    """The costs of the failures so far, which price a forecast."""
    forecast_scope: str = ""
    """The clause that says what a forecast counts, where the usual one does not hold."""
    compare: Callable[[Sequence[Sample], bool], Comparison] | None = None
    """The function that compares samples, where the usual tests do not hold. Its flag is true for groups."""

    @property
    def has_lives(self) -> bool:
        """Return whether each unit has one time to failure, as a repairable system does not.

        A study without such times names its units in `units_without_lives`, which is otherwise empty.
        """
        return not self.units_without_lives
