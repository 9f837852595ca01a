"""Groups or data sets, tested against each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.stats.comparison import RatioTest, common_distribution, common_shape
from reportgen.stats.data.sample import Sample


@dataclass(frozen=True)
class Comparison:
    """`obstacle` is why they are not tested: units-differ, too-few or same-lives."""

    common_shape: RatioTest | None = None
    common_distribution: RatioTest | None = None
    obstacle: str | None = None

    @property
    def differ(self) -> bool:
        return self.common_distribution is not None and self.common_distribution.significant


def compare(samples: Sequence[Sample], assumed_shape: float | None = None) -> Comparison:
    lives = [sample.lives for sample in samples]
    return Comparison(common_shape(lives), common_distribution(lives, assumed_shape))


def compare_datasets(samples: Sequence[Sample | None], units: set[str | None]) -> Comparison | None:
    """A given model has no sample, and takes no part."""
    if len(samples) < 2:
        return None
    tested = [sample for sample in samples if sample]
    if len(units) > 1:
        return Comparison(obstacle="units-differ")
    if len(tested) < 2:
        return Comparison(obstacle="too-few")
    contents = {np.concatenate([s.lives.start, s.lives.end, s.lives.count]).tobytes() for s in tested}
    return Comparison(obstacle="same-lives") if len(contents) < len(tested) else compare(tested)
