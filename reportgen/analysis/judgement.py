"""A verdict on a requirement, and the one rule by which every kind of study reaches it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reportgen.analysis.break_even import BreakEvenShapes, BreakEvenValue
from reportgen.analysis.further_testing import FurtherTesting
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import Bounded
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import codes_that_block
from reportgen.job.decisions import Requirement
from reportgen.stats.codes import Doubt

WORST_FIRST = ("not-met", "not-shown", "met")
_NARROW_MARGIN = 0.05
NO_BOUNDS = Bounded("none", math.nan, math.nan, math.nan)


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """The verdict on one requirement, with the bounds, the estimate and the doubts that explain it.

    `bounded` holds the one-sided confidence bounds that decide. A doubt is a coded warning, and any in `doubts` keeps
    the requirement from being met. `not-shown` means not demonstrated: the data settle it neither way.
    """

    requirement: Requirement
    confidence: float
    bounded: Bounded
    grounds: str
    """Why the model decides (given, assumed, accepted, passed or constant-rate), or why it does not.

    In the second case it is no-model, unfit-as-read, or the code of the weightiest doubt against the model.
    """
    model: str | None
    estimate: float = math.nan
    estimated_by: str | None = None
    """The name of the model that gave the estimate, or `observed` for a nonparametric estimate."""
    beyond: bool = False
    """Whether the requirement's time lies beyond the data."""
    needs_model: bool = False
    """Whether the model's bound reaches the target, and the nonparametric bound does not."""
    nonparametric_lower: float = math.nan
    """The nonparametric lower bound, whether or not it decides."""
    has_failures: bool = True
    weibull_falls_short: bool = False
    """Whether another model demonstrates the requirement, and a Weibull that also fits would not."""
    weibull_is_sound: bool = False
    """Whether the data reject the model that the job names, and do not reject the Weibull."""
    better_model_misses: str | None = None
    """The name of a clearly better model whose estimate misses the target, where the reported estimate does not."""
    failures_on_either_side: int = 0
    """Where a nonparametric bound decides, the interval-censored failures that may lie before or after the time."""
    break_even_shapes: BreakEvenShapes | None = None
    break_even_values: tuple[BreakEvenValue, ...] = ()
    only_by_model: bool = False
    """Whether no nonparametric bound is possible, as when no unit was observed at the required conditions."""
    doubts: tuple[str, ...] = ()
    """The codes of the doubts without which the requirement would be met.

    A differing unit of time, and data that hold only returns, are listed whatever the bounds say.
    """
    brings: tuple[Doubt, ...] = ()
    """The doubts that this requirement raises, which may have no warning yet."""
    overridden: tuple[str, ...] = ()
    """The codes of the failed checks that `accept_model` overrides."""
    first_failure: tuple[float, float] | None = None
    """The earliest and the latest age of the first failure, where the model carries the verdict far below it."""
    further_testing: FurtherTesting | None = None
    """The advice on what would settle a requirement that is not demonstrated."""
    next_step: str = ""
    """The study's own advice on a requirement that is not met, in place of the advice for a life test."""
    group: str | None = None
    """Where the groups differ, this names the group that does worst, whose judgement this is."""

    @property
    def verdict(self) -> str:
        """Return met, not-met or not-shown, from the confidence bounds and the doubts."""
        return verdict_on(self.bounded.lower, self.bounded.upper, self.requirement.target, self.doubts)

    @property
    def estimate_misses(self) -> bool:
        """Return whether the estimate, or even the favourable bound, misses a target on which the data can speak."""
        misses = self.estimate < self.requirement.target and not shows_nothing(self.doubts)
        return misses or self.verdict == "not-met"

    @property
    def is_narrow(self) -> bool:
        """Return whether the requirement is met by under 5% of the required life, or of the allowed unreliability."""
        lower, target = self.bounded.lower, self.requirement.target
        margin = (lower - target) / (1 - target if self.requirement.reliability else target)
        return self.verdict == "met" and margin < _NARROW_MARGIN

    @property
    def is_marginal(self) -> bool:
        """Return whether a narrow pass says something of the product, as it does not after a test with no failures."""
        return self.is_narrow and self.has_failures

    @property
    def standing(self) -> tuple[int, float]:
        """Return a sort key that puts the worst verdict first, and then the estimate furthest below its target.

        Reliabilities are compared by the ratio of their unreliabilities. A missing estimate comes last.
        """
        ratio = self.estimate / self.requirement.target
        if self.requirement.reliability:
            ratio = (1 - self.requirement.target) / (1 - self.estimate) if self.estimate != 1 else math.inf
        return WORST_FIRST.index(self.verdict), math.inf if math.isnan(ratio) else ratio


def verdict_on(lower: float, upper: float, target: float, doubts: Sequence[str] = ()) -> str:
    """Return the verdict from one-sided confidence bounds and doubt codes. Every verdict is decided here.

    It is met if the lower bound reaches the target and no doubt stands. It is not-met if the upper bound misses the
    target, unless a doubt means that the data show nothing either way. Otherwise it is not-shown.
    """
    if lower >= target and not doubts:
        return "met"
    return "not-met" if upper < target and not shows_nothing(doubts) else "not-shown"


def shows_nothing(doubts: Iterable[str]) -> bool:
    """Return whether any of these doubt (warning) codes rules out both `met` and `not-met`.

    Such a doubt means that the data say nothing about a requirement, as when their unit of time is not the
    requirement's, or they hold only the failed units.
    """
    return not set(doubts).isdisjoint(codes_that_block(Blocks.ANY_VERDICT))


def worst_verdict(verdicts: Iterable[str]) -> str | None:
    """Return the worst of these verdicts (not-met, then not-shown, then met), or None if there are none."""
    return min(verdicts, key=WORST_FIRST.index, default=None)


def against_any_verdict(requirement: Requirement, questions: Questions) -> tuple[str, ...]:
    """Return the codes of the doubts by which the data say nothing about this requirement."""
    codes = tuple(code for code in questions.unsettled if shows_nothing([code]))
    return ("unit-differs", *codes) if requirement.unit else codes
