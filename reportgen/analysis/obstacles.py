"""The doubts that could turn the verdict on a requirement. Any other warning is harmless to it.

Some are about the model, and leave the verdict to the bound with no model. The others are about the data, and no bound
is safe from them.
"""

import contextlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import BY_COUNTING, Bounded, by_counting, by_model, from_curve, from_units, shows
from reportgen.job.decisions import Acceptance, Requirement
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.data.observed import Observed
from reportgen.stats.data.sample import Sample

OF_THE_LIFE_STRESS_MODEL = ("relation-rejected", "shapes-differ", "modes-pooled")
"""The doubts for which the `relation` of `accept_model` answers."""
FEWEST_WATCHED = 5
"""With fewer units under watch at some age, the data cannot show that the model holds there."""


@dataclass(frozen=True)
class Obstacles:
    """One requirement, at a one-sided `level`, against the evidence of a sample and its `doubts` by their codes."""

    requirement: Requirement
    level: float
    questions: Questions
    sample: Sample
    evidence: Evidence
    doubts: Mapping[str, Doubt]

    def standing(self, *codes: str) -> list[Doubt]:
        return [self.doubts[code] for code in codes if code in self.doubts]

    def is_far_beyond(self, oldest: float) -> bool:
        return exceeds(self.requirement.time, FARTHEST * oldest)

    def against_the_model(self, modelled: Bounded, counted: Bounded) -> Iterator[Doubt]:
        """The weightiest first. `accept_model` answers for all but a model that is absent or plainly wrong here."""
        evidence, target, accepted = self.evidence, self.requirement.target, self.questions.accepted
        yield from self.standing("model-not-fitted")
        yield from self.against_the_conversion()
        if self.requirement.mean_life and modelled.value == math.inf:
            yield Doubt.of("no-mean-life")
        if not accepted.distribution:
            if not evidence.choice.tests:
                yield Doubt.of("model-not-accepted", model=evidence.model_name)
            if not (accepted.relation and evidence.fits_but_for_its_levels):
                yield from self.standing("poor-fit")
            if not evidence.weibull.assumed:
                yield from self._for_lack_of_data(modelled)
            yield from self.standing("modes-differ")
        if not accepted.relation:
            yield from self.standing("modes-pooled")
        if not accepted.distribution and modelled.lower >= target:
            yield from self._from_rivals()
        if counted.upper < target <= modelled.lower:
            yield Doubt.of("observed-falls-short")

    def against_the_conversion(self) -> list[Doubt]:
        """Return the doubts about an accelerated test's conversion to use, on which a nonparametric bound rests too."""
        rejected = () if self.questions.accepted.relation else ("relation-rejected", "shapes-differ")
        return self.standing("life-grows-with-stress", *rejected)

    def overridden(self, deciding: Bounded, counted: Bounded) -> tuple[str, ...]:
        """Return the codes of the failed checks that would stand against these bounds without `accept_model`."""
        if self.questions.accepted == Acceptance():
            return ()

        def codes(case: Obstacles) -> list[str]:
            if deciding.method == BY_COUNTING:
                return [doubt.code for doubt in case.against_the_conversion()]
            return [doubt.code for doubt in case.against_the_model(deciding, counted)]

        unaccepted = replace(self, questions=replace(self.questions, accepted=Acceptance()))
        no_checks_of_their_own = ["model-not-accepted"]
        if self.evidence.fits_but_for_its_levels:
            no_checks_of_their_own.append("poor-fit")
        still_standing = codes(self)
        return tuple(code for code in codes(unaccepted) if code not in (*still_standing, *no_checks_of_their_own))

    def _for_lack_of_data(self, modelled: Bounded) -> Iterator[Doubt]:
        """An assumed shape answers for these."""
        lives, time = self.sample.lives.in_service(), self.requirement.time
        age = max(time, modelled.value) if self.requirement.mean_life else time
        if any(test.verdict == "inconclusive" for test in self.evidence.choice.tests):
            yield Doubt.of("model-untested")
        if "none-from-new" in self.doubts:
            yield self.doubts["none-from-new"]
        elif (watched := self._fewest_watched(age)) < FEWEST_WATCHED:
            yield Doubt.of("few-watched-young", units=int(watched))
        if exceeds(age, FARTHEST * lives.oldest):
            yield Doubt.of("requirement-beyond-data", oldest=lives.oldest)
        if FARTHEST * age < lives.end.min() and (lives.start[lives.failed] < age).any():
            yield Doubt.of("before-first-inspection", first=float(lives.end.min()))

    def _fewest_watched(self, age: float) -> float:
        """Up to this age, and only until half of the units had entered: later, few are left because most failed."""
        lives = self.sample.lives.in_service()
        half_entered = float(np.quantile(lives.entry, 0.5, weights=lives.count, method="inverted_cdf"))
        if not half_entered:
            return math.inf
        until = min(age, half_entered)
        at_the_end = lives.count[(lives.entry < until) & (lives.last_seen >= until)].sum()
        return min(self.sample.observed.fewest_watched(until), float(at_the_end))

    def _from_rivals(self) -> Iterator[Doubt]:
        """A model that fits clearly better must show the requirement too. So must a shape that belies the assumed."""
        evidence, assumed, asked = self.evidence, self.doubts.get("assumed-shape"), (self.requirement, self.level)
        if "better-model" in self.doubts and not all(shows(rival.model, *asked) for rival in evidence.choice.beaten_by):
            yield self.doubts["better-model"]
        free = evidence.candidate(evidence.model_name)
        if assumed and assumed.figures and not (free and shows(free.model, *asked)):
            yield assumed

    def against_any_bound(self, deciding: Bounded) -> Iterator[Doubt]:
        """Yield the doubts about the data themselves."""
        yield from self.against_the_conversion()
        yield from self._against_pooling()
        yield from self._against_the_warranty()
        if "stop-unknown" in deciding.turned_by:
            yield Doubt.of("stop-unknown")
        if deciding.lower >= self.requirement.target:
            yield from self._against_exact_readouts(deciding)

    def _against_the_warranty(self) -> Iterator[Doubt]:
        """Failures after the warranty say nothing of the ages within it, unless they show that it is wrongly given."""
        for doubt in self.standing("failures-after-warranty"):
            reaches_them = self.requirement.mean_life or self.requirement.time > self.questions.warranty
            weight = doubt.figures["weight"]
            if weight == "most" or (weight == "many" and reaches_them):
                yield doubt

    def _against_exact_readouts(self, deciding: Bounded) -> Iterator[Doubt]:
        """A failure that was recorded as the test ended may have come earlier, so the bound must hold then too."""
        earlier, model, asked = self.sample.with_readouts, self.evidence.model, (self.requirement, self.level)
        if earlier is None or from_units(earlier.observed, *asked).lower >= self.requirement.target:
            return
        if model and deciding.method != BY_COUNTING:
            with contextlib.suppress(NoFit):
                curve = for_new_units(model.for_verdict(earlier), earlier.lives)
                if from_curve(curve, *asked).lower >= self.requirement.target:
                    return
        recorded = self.sample.recorded
        yield Doubt.of("found-at-readout", failures=int(recorded.count[recorded.exact & ~earlier.recorded.exact].sum()))

    def _against_pooling(self) -> Iterator[Doubt]:
        """Groups that cannot be shown to differ are not thereby alike, so each one's own data must allow the target.

        The more there are, the likelier it is that one looks poor by chance, and the surer the evidence must be.
        """
        yield from self.standing("too-many-groups")
        parts = self.evidence.groups.parts if self.evidence.groups else ()
        level = min(self.level, 1 - 1 / max(len(parts), 2) + 1e-9)
        if short := [part.labels[0] for part in parts if self._falls_short(part.analysis.evidence, level)]:
            yield Doubt.of("group-falls-short", groups=short)
        if "row-order-trend" in self.doubts and self._a_half_falls_short():
            yield self.doubts["row-order-trend"]

    def _falls_short(self, group: Evidence, level: float) -> bool:
        sample, requirement = group.sample, self.requirement
        assert sample is not None
        if by_counting(sample, requirement, level).upper < requirement.target:
            return True
        try:
            model = None if group.one_sided or group.choice.poor_fit else group.model
            return model is not None and by_model(model, sample, requirement, level).upper < requirement.target
        except NoFit:
            return False

    def _a_half_falls_short(self) -> bool:
        """Of the rows, in the order of the file."""
        lives = self.sample.labelled
        halves = (Observed(lives.take(rows)) for rows in np.array_split(np.arange(lives.start.size), 2))
        return any(from_units(half, self.requirement, 0.5 + 1e-9).upper < self.requirement.target for half in halves)
