"""What one analysis works on, and what its decisions rest on."""

from dataclasses import dataclass, field
from functools import cached_property

from reportgen.job.model import Dataset
from reportgen.stats.curve import Curve
from reportgen.stats.lifedata import LifeData
from reportgen.stats.models.base import FittedModel
from reportgen.stats.rounding import Rounding, coarse_grid


@dataclass(frozen=True)
class Subject:
    """The lives of a data set, a group or a mode, as they were recorded, with the job's questions about them."""

    recorded: LifeData
    rounding: Rounding | None
    spec: Dataset
    confidence: float
    imputed: bool = False
    """Whether some suspensions stand at estimated ages. A test of fit would take those ages as evidence."""

    @cached_property
    def labelled(self) -> LifeData:
        """The lives to be fitted, row by row."""
        return self.rounding.intervals(self.recorded) if self.rounding else self.recorded

    @property
    def lives(self) -> LifeData:
        return self.labelled.merged

    @cached_property
    def coarse(self) -> list[Rounding]:
        """The ways in which the lives may have been rounded, where that matters and the job does not say."""
        return coarse_grid(self.lives)


@dataclass(frozen=True)
class Basis:
    """The model behind reliability, B-lives, requirements and forecasts.

    `working` is for the units that worked on arrival, and `curve` for all new units.
    """

    name: str
    working: Curve
    curve: Curve
    models: list[FittedModel] = field(default_factory=list)
    """The fitted model, or one for each mode; none where the shape is given or assumed."""
