"""A sample: life data together with how they were observed and recorded."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.claims import Claims
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.observed import Observed
from reportgen.stats.data.rounding import (
    HEAVY_TIES,
    Rounding,
    coarse_grid,
    found_at_inspections,
    found_at_readouts,
    tied_share,
)

_FEWEST_FOR_TIES, _MANY_LIVES = 5, 100
_MOST_READOUTS = 100


@dataclass(frozen=True, eq=False)
class Sample:
    """The life data of a data set, a group or a failure mode, with how they were recorded.

    `recorded` holds the times as they were written down. `rounding` is how they were rounded, or None if the job does
    not say. `lives` is the data to be fitted, after allowing for that rounding.
    """

    recorded: LifeData
    rounding: Rounding | None = None
    imputed: bool = False
    """Whether some suspension times are estimates. A goodness-of-fit test would mistake those times for evidence."""
    claims: Claims | None = None
    """The lots and warranty claims from which the life data were derived, for a fleet."""
    whole: tuple[Sample, int] | None = None
    """For a group, the sample that it belongs to and its index there."""
    warranty_left: Array | None = None
    """For renewals under a warranty, the age up to which each row is covered."""
    is_renewed: bool = False
    """Whether each failed unit is replaced by a new one, which can fail too."""

    @classmethod
    def of_claims(cls, claims: Claims) -> Sample:
        """Return the sample that a fleet's lots and warranty claims give."""
        return cls(claims.ending_a_life.lives(), claims.ending_a_life.rounding, claims=claims)

    @property
    def as_tested(self) -> Sample:
        """Return this sample itself. An accelerated test overrides this, to return its times at the test stresses."""
        return self

    @property
    def has_fitted_acceleration(self) -> bool:
        """Return False, because no fitted life-stress model converted these times to use conditions."""
        return False

    @property
    def has_pseudo_times(self) -> bool:
        """Return False, because the times to failure were observed, and not read off a fitted degradation path."""
        return False

    @property
    def seen(self) -> LifeData:
        """Return the life data that were really observed, row by row. Only they give a nonparametric estimate."""
        return self.labelled

    @property
    def observed_until(self) -> Array:
        """Return the time up to which each row's units were observed."""
        return self.recorded.last_seen

    @property
    def oldest(self) -> float:
        """Return the longest time for which any unit was observed."""
        return float(self.observed_until.max(initial=0))

    def like(self, tested: Sample) -> Sample:
        """Return other data from the same test as this sample has its own. An accelerated test converts them."""
        return tested

    def pooled(self, rows: Array) -> Sample:
        """Return the sample of the rows in this mask, without their groups."""
        rest = self.recorded.take(rows)
        columns = rest.start, rest.end, rest.count, rest.entry
        return replace(
            self, recorded=LifeData.from_rows(*columns, rest.mode, None, rest.stress, rest.stopped), whole=None
        )

    def of_group(self, group: int) -> Sample:
        """Return the sample of the group with this index."""
        assert self.recorded.group is not None
        if self.claims:
            return Sample.of_claims(self.claims.of_group(group))
        rows = self.recorded.group.index == group
        warranty_left = None if self.warranty_left is None else self.warranty_left[rows]
        return replace(self, recorded=self.recorded.take(rows), whole=(self, group), warranty_left=warranty_left)

    @cached_property
    def labelled(self) -> LifeData:
        """Return the life data to be fitted, row by row and with their groups and failure modes.

        A rounded failure becomes the interval in which it really lay. The exception is a `centred` rounding, whose
        records already lie at the centres of their intervals and are fitted as exact.
        """
        return self.rounding.intervals(self.recorded) if self.rounding and not self.rounding.centred else self.recorded

    @property
    def lives(self) -> LifeData:
        """Return the life data to be fitted, with equal rows merged and without their groups and failure modes."""
        return self.labelled.merged

    @cached_property
    def coarse(self) -> list[Rounding]:
        """Return the ways in which the times may have been rounded, where that matters and the job does not say.

        The list is empty unless the failure times lie on a grid, such as whole months, that is coarse enough to affect
        a fit.
        """
        return [] if self.rounding else coarse_grid(self.lives)

    @cached_property
    def variants(self) -> list[Sample]:
        """Return a copy of the sample for each way in which its times may have been rounded, as `coarse` lists them."""
        return [Sample(self.recorded, rounding) for rounding in self.coarse]

    @cached_property
    def heavy_ties(self) -> bool:
        """Return whether so many failures are tied that their times cannot be taken as exact.

        That takes at least five exact failures, of which 30% or more repeat another's time. Among 100 or more different
        times, as in field data that are kept in whole days, ties come by chance and do no harm. With a stated rounding
        the ties are explained, and the result is False.
        """
        if self.rounding:
            return False
        working = self.lives.in_service()
        tied = working.count[working.exact].sum() >= _FEWEST_FOR_TIES and tied_share(working) >= HEAVY_TIES
        return bool(tied and np.unique(working.start[working.exact]).size < _MANY_LIVES)

    @property
    def _fills_its_grid(self) -> bool:
        """Return whether the failures occupy most of the grid's steps in their range.

        Rounded times do. Inspections at 24, 168 and 504 hours do not.
        """
        lives = np.unique(self.lives.start[self.lives.exact & (self.lives.end > 0)])
        return bool(self.coarse) and 2 * lives.size > np.ptp(lives) / self.coarse[0].step

    @property
    def suspensions_may_be_rounded(self) -> bool:
        """Return whether the suspension times are all multiples of the stated rounding's step, so may be rounded too.

        The result is False if no rounding is stated, or if it already says whether suspension times were rounded.
        """
        rounding = self.rounding
        return bool(rounding and rounding.suspensions is None and rounding.suspensions_on_grid(self.recorded))

    @cached_property
    def readings(self) -> list[tuple[str | None, Sample]]:
        """Return each plausible interpretation (reading) of the records, as a pair of a warning code and a sample.

        A requirement must be met under every reading. The first is the sample itself, with the code None. The others
        take the times as rounded ("coarse-times"), the suspension times as rounded too (that code, or
        "rounded-suspensions" if the rounding is stated), tied failures as found at inspections ("heavy-ties"), or the
        test as stopped at a fixed time and not at its last failure ("stop-unknown").

        Suspensions at a single age mark the end of a test, which is not rounded. Ties that fill most steps of a grid
        are put down to rounding, not to inspections. A group also gets the interpretations of the whole sample, because
        its own rows may be too few to suggest them.
        """
        recorded = self.recorded
        others = [("coarse-times", variant) for variant in self.variants]
        code, rounding = ("coarse-times", self.coarse[0]) if self.coarse else ("rounded-suspensions", self.rounding)
        if rounding and rounding.suspensions is None and rounding.suspensions_on_grid(recorded) > 1:
            others.append((code, Sample(recorded, replace(rounding, suspensions=True))))
        if self.heavy_ties and not self._fills_its_grid:
            others.append(("heavy-ties", Sample(found_at_inspections(recorded))))
        if self.whole:
            whole, group = self.whole
            known = {"stop-unknown", *(code for code, _ in others)}
            others += [
                (code, reading.of_group(group)) for code, reading in whole.readings if code and code not in known
            ]
        if self.lives.has_an_unknown_stop:
            others.append(("stop-unknown", Sample(recorded.as_stopped("at-time"))))
        return [(None, self), *others]

    @cached_property
    def with_readouts(self) -> Sample | None:
        """Return the sample with the failures at the end of its test as intervals, or None if it has no such failures.

        Such failures were probably found at a read-out, an inspection of the units, and happened earlier. The result is
        also None for warranty claims, and for a stated rounding whose step exceeds 1% of the longest observed time.
        Such long steps already stand for the read-outs, while short steps say nothing about them.
        """
        if self.claims or (self.rounding and self.rounding.step * _MOST_READOUTS > self.recorded.oldest):
            return None
        lives = found_at_readouts(self.recorded)
        return Sample(lives, self.rounding) if lives else None

    @cached_property
    def observed(self) -> Observed:
        """Return the nonparametric estimate of reliability, with its confidence bounds."""
        return Observed(self.seen.merged)
