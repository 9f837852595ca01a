"""A sample: the lives, and how they were observed."""

from dataclasses import dataclass
from functools import cached_property

from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.rounding import Rounding, coarse_grid


@dataclass(frozen=True, eq=False)
class Sample:
    """The lives of a data set, a group or a mode. `rounding` is how they were recorded, where the job says."""

    recorded: LifeData
    rounding: Rounding | None = None
    imputed: bool = False
    """Whether some suspensions stand at estimated ages. A test of fit would take those ages as evidence."""

    @cached_property
    def labelled(self) -> LifeData:
        """The lives to be fitted, row by row: a rounded failure is the interval in which it really lay."""
        return self.rounding.intervals(self.recorded) if self.rounding else self.recorded

    @property
    def lives(self) -> LifeData:
        """The same, with equal rows merged, and without their groups and modes."""
        return self.labelled.merged

    @cached_property
    def coarse(self) -> list[Rounding]:
        """The ways in which the lives may have been rounded, where that matters and the job does not say."""
        return coarse_grid(self.lives)

    @cached_property
    def variants(self) -> list["Sample"]:
        """The sample under each of those ways, or else just itself. A verdict must hold for them all."""
        return [Sample(self.recorded, rounding) for rounding in self.coarse] or [self]
