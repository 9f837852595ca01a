"""Tests of whether groups, or data sets, differ from each other."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reportgen.stats.base import SIGNIFICANCE, Estimate
from reportgen.stats.comparison import RatioTest, common_distribution, common_shape, separate_fits
from reportgen.stats.data.sample import Sample

MOST_GROUPS = 30
"""More groups than this are pooled without a test."""


@dataclass(frozen=True)
class HeadToHead:
    """A direct comparison of exactly two populations.

    `outlasts` is the probability that a unit of the first outlasts a unit of the second. `b10_ratio` is the first B10
    life divided by the second.
    """

    outlasts: Estimate | None = None
    b10_ratio: Estimate | None = None
    extrapolated: bool = False
    """Whether, in many such pairs, both units would outlast the observed times."""


@dataclass(frozen=True)
class EqualReliability:
    """The test of equal reliability at one time. `p_value` is None if some population has no confidence bounds."""

    time: float
    p_value: float | None

    @property
    def significant(self) -> bool:
        """Return whether the test was made, and found a difference at the 5% level."""
        return self.p_value is not None and self.p_value < SIGNIFICANCE


@dataclass(frozen=True)
class Comparison:
    """The tests of a common shape, of a common distribution, and of equal reliability at the job's times.

    `obstacle` says why no test was made: units-differ, too-few, same-lives, no-fit-at-use or no-lives.
    """

    common_shape: RatioTest | None = None
    common_distribution: RatioTest | None = None
    obstacle: str | None = None
    head_to_head: HeadToHead = field(default_factory=HeadToHead)
    missions: tuple[EqualReliability, ...] = ()
    warranties: tuple[EqualReliability, ...] = ()

    @property
    def common_scale(self) -> RatioTest | None:
        """Return the test of equal characteristic lives under a common shape, which lies between the other two tests.

        It is None unless those tests are nested and the shapes do not differ significantly.
        """
        shape, distribution = self.common_shape, self.common_distribution
        if shape is None or distribution is None or distribution.df != 2 * shape.df or shape.significant:
            return None
        return RatioTest.of(distribution.statistic / 2, shape.statistic / 2, shape.df)

    def at(self, time: float) -> EqualReliability:
        """Return the test of equal reliability at this time, which has no p-value if it was not made."""
        return next(
            (test for test in (*self.missions, *self.warranties) if test.time == time), EqualReliability(time, None)
        )

    @property
    def differ(self) -> bool:
        """Return whether the test of a common distribution was made, and found a significant difference."""
        return self.common_distribution is not None and self.common_distribution.significant


def count_groups(sample: Sample) -> int:
    """Return the number of groups that have units in the sample."""
    return len(sample.recorded.group.present()) if sample.recorded.group else 0


def compare_lives(samples: Sequence[Sample], assumed_shape: float | None = None) -> Comparison:
    """Test whether the samples could share a Weibull shape, and whether they could share a whole Weibull.

    Both are likelihood-ratio tests. With an `assumed_shape`, the second holds every sample's shape at that value. By
    default the shapes are fitted.
    """
    lives = [sample.lives for sample in samples]
    fits = separate_fits(lives)
    return Comparison(common_shape(lives, fits), common_distribution(lives, assumed_shape, fits))
