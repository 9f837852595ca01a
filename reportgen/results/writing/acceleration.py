"""Writing the life-stress model of an accelerated test."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.acceleration import NORRIS_LANDZBERG_TERMS, Acceleration, StressEffect
from reportgen.job.stresses import NORRIS_LANDZBERG
from reportgen.results.declared import job as declared
from reportgen.results.declared.estimates import ModelEstimate, SimulatedRatioTest
from reportgen.results.declared.stresses import Phase, Stress, StressLevel, Term
from reportgen.results.writing.estimates import estimate, ratio_test


def acceleration(found: Acceleration, without: declared.WithoutALevel | None = None) -> declared.Acceleration:
    """Return a life-stress model with its test levels and its checks. `without` leaves out the level in doubt."""
    return declared.Acceleration(
        stresses=list(_stresses(found)),
        levels=[
            StressLevel(level.stresses, level.units, level.failures, estimate(ModelEstimate, level.factor))
            for level in found.levels
        ],
        loglik=found.loglik,
        common_shape=ratio_test(SimulatedRatioTest, found.common_shape),
        relation_test=ratio_test(SimulatedRatioTest, found.relation_test),
        rejected=found.rejected,
        odd_level=found.odd_level,
        without=without,
    )


def _stresses(found: Acceleration) -> Iterator[Stress]:
    """Yield each of the job's stresses. The three terms of a Norris-Landzberg model make one stress."""
    terms = list[Term]()
    for stress, tested in zip(found.stresses, found.levels[0].stresses, strict=True):
        use = None if stress.profile else stress.use
        profile = _profile(stress, found.shares)
        if not stress.part_of:
            coefficient = estimate(ModelEstimate, stress.coefficient)
            yield Stress(stress.name, stress.relation, stress.unit, use, stress.assumed, coefficient, profile, [])
            continue
        name = NORRIS_LANDZBERG_TERMS[stress.relation]
        terms.append(Term(name, stress.unit, tested, use, profile, stress.coefficient.value))
        if len(terms) == len(NORRIS_LANDZBERG_TERMS):
            shares = [Phase(None, phase.share) for phase in profile]
            yield Stress(stress.part_of, NORRIS_LANDZBERG, terms[0].unit, None, True, None, shares, terms)
            terms = []


def _profile(stress: StressEffect, shares: Sequence[float]) -> list[Phase]:
    return list(map(Phase, stress.profile, shares))
