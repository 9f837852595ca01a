"""Which doubts stand against one requirement.

The table of doubts says what each code blocks, and what answers for it. A doubt of the data set stands against every
requirement, unless it has a condition here.
"""

import contextlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.analysis.constant_rate import at_a_constant_rate
from reportgen.analysis.doubts import FARTHEST
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.analysis.verdict_bounds import (
    NONPARAMETRIC,
    Bounded,
    by_model,
    from_curve,
    from_units,
    nonparametric_bounds,
    shows,
)
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS, codes_that_block
from reportgen.job.decisions import Acceptance, Requirement
from reportgen.stats.base import ABOVE_A_HALF
from reportgen.stats.bounds.series import for_new_units
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.observed import Observed
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Candidate

FEWEST_AT_RISK = 5
"""With fewer units at risk at some age, the data cannot show that the model holds there."""


@dataclass(frozen=True)
class Obstacles:
    """One requirement, with the evidence and the doubts that it is judged against.

    A doubt is a coded warning, and `doubts` holds the sample's by their codes. A requirement is decided by the model's
    confidence bounds or, if a doubt bars the model, by nonparametric bounds. Other doubts keep either kind from giving
    `met`. The methods say which doubts stand against this requirement, and their `deciding` is the pair of bounds that
    decides it. The job can lift some doubts by assuming the shape, or by giving an engineering reason under
    `accept_model`, which `questions.accepted` holds.
    """

    requirement: Requirement
    questions: Questions
    sample: Sample
    evidence: Evidence
    doubts: Mapping[str, Doubt]
    groups: Mapping[str, Evidence]
    """The evidence of each group that is pooled in the sample, by name."""

    @classmethod
    def of(
        cls,
        requirement: Requirement,
        questions: Questions,
        evidence: Evidence,
        doubts: Iterable[Doubt],
        groups: Mapping[str, Evidence],
    ) -> "Obstacles":
        """Return what a requirement is judged against. For a failure rate or an MTBF, the model is the exponential."""
        if requirement.is_a_rate:
            evidence = at_a_constant_rate(evidence, questions)
            groups = {name: at_a_constant_rate(group, questions) for name, group in groups.items()}
        assert evidence.sample is not None
        return cls(requirement, questions, evidence.sample, evidence, {doubt.code: doubt for doubt in doubts}, groups)

    @property
    def level(self) -> float:
        """Return the confidence level of the one-sided bounds on which the requirement is judged."""
        return self.questions.level_of(self.requirement)

    @cached_property
    def _lives_in_service(self) -> LifeData:
        """Return the life data without the units that were dead on arrival or never ran."""
        return self.sample.lives.in_service()

    @property
    def failures_on_either_side(self) -> int:
        """Return the number of interval-censored failures that may have come before or after the required time."""
        return 0 if self.requirement.mean_life else self.sample.observed.straddling(self.requirement.time)

    def standing(self, codes: Iterable[str]) -> list[Doubt]:
        """Return those of the sample's doubts that have these codes."""
        return [self.doubts[code] for code in codes if code in self.doubts]

    def is_far_beyond(self, oldest: float) -> bool:
        """Return whether the requirement's time is over `FARTHEST` (two) times the age `oldest`.

        `oldest` is where some data end, or would end. Beyond that multiple, only a model can reach the requirement.
        """
        return exceeds(self.requirement.time, FARTHEST * oldest)

    def against_the_model(self, modelled: Bounded, nonparametric: Bounded) -> list[Doubt]:
        """Return the doubts that bar the model from deciding, the weightiest first.

        `modelled` holds the model's confidence bounds, and `nonparametric` those that need no model. A requirement on a
        rate assumes its distribution, so only the doubts about a life-stress model count there.
        """
        if self.requirement.is_a_rate:
            pooled = [code for code in self._unanswered(Blocks.THE_MODEL) if code == "modes-pooled"]
            return [*self.against_the_conversion(), *self.standing(pooled)]
        codes = self._unanswered(Blocks.THE_MODEL, Blocks.THE_CONVERSION)
        return [doubt for code in codes if (doubt := self._about_the_model(code, modelled, nonparametric))]

    def against_the_conversion(self) -> list[Doubt]:
        """Return the doubts about converting an accelerated test's times to use conditions.

        A nonparametric bound is computed from the converted times, so these doubts stand against it too.
        """
        return self.standing(self._unanswered(Blocks.THE_CONVERSION))

    def against_any_bound(self, deciding: Bounded) -> list[Doubt]:
        """Return the doubts about the data themselves, from which neither kind of bound is safe."""
        codes = self._unanswered(Blocks.THE_CONVERSION, Blocks.MET)
        return [doubt for code in codes if (doubt := self._about_the_data(code, deciding))]

    def overridden(self, deciding: Bounded, nonparametric: Bounded) -> tuple[str, ...]:
        """Return the codes of the failed checks that would stand against these bounds without `accept_model`.

        The result is empty if the job accepts nothing. Two codes are no checks of their own, and are left out: that the
        model was not accepted, and a poor fit that comes only from the checks of a life-stress model.
        """
        if self.questions.accepted == Acceptance():
            return ()

        def codes(obstacles: Obstacles) -> list[str]:
            """Return the codes of the doubts that stand against the kind of bound that decides."""
            if deciding.method == NONPARAMETRIC:
                return [doubt.code for doubt in obstacles.against_the_conversion()]
            return [doubt.code for doubt in obstacles.against_the_model(deciding, nonparametric)]

        unaccepted = replace(self, questions=replace(self.questions, accepted=Acceptance()))
        not_separate_checks = ["model-not-accepted"]
        if self.evidence.fits_but_for_its_levels:
            not_separate_checks.append("poor-fit")
        still_standing = codes(self)
        return tuple(code for code in codes(unaccepted) if code not in (*still_standing, *not_separate_checks))

    def _unanswered(self, *blocks: Blocks) -> list[str]:
        """Return the codes that block any of these, unless `accept_model` or an assumed shape answers for them."""
        answers = {part for part, reason in vars(self.questions.accepted).items() if reason}
        if self.evidence.weibull.assumed:
            answers.add("assumed_shape")
        return [code for code in codes_that_block(*blocks) if answers.isdisjoint(DOUBTS[code].answered_by)]

    def _about_the_model(self, code: str, modelled: Bounded, nonparametric: Bounded) -> Doubt | None:
        """Return the doubt of this code if it stands against the model for this requirement, and else None.

        Each case below is a rule of this project's own. A code that matches no case stands if the sample raised it,
        or if the study's own checks do.
        """
        evidence = self.evidence
        requirement = self.requirement
        raised = self.doubts.get(code)
        lives = self._lives_in_service
        age = max(requirement.time, modelled.value) if requirement.mean_life else requirement.time
        passes = modelled.lower >= requirement.target
        match code:
            case "no-mean-life" if requirement.mean_life and modelled.value == math.inf:
                return Doubt.of(code)
            case "model-not-accepted" if not evidence.choice.tests:
                return Doubt.of(code, model=evidence.model_name)
            case "poor-fit" if self.questions.accepted.relation and evidence.fits_but_for_its_levels:
                return None
            case "model-untested" if any(test.verdict == "inconclusive" for test in evidence.choice.tests):
                return Doubt.of(code)
            case "few-watched-young" if "none-from-new" not in self.doubts:
                at_risk = self._fewest_at_risk(age)
                return Doubt.of(code, units=int(at_risk)) if at_risk < FEWEST_AT_RISK else None
            case "requirement-beyond-data" if exceeds(age, FARTHEST * lives.oldest):
                return Doubt.of(code, oldest=lives.oldest, age=age, is_a_mean=bool(requirement.mean_life))
            case "before-first-inspection" if FARTHEST * age < lives.end.min():
                could_be_earlier = (lives.start[lives.failed] < age).any()
                return Doubt.of(code, first=float(lives.end.min())) if could_be_earlier else None
            case "better-model" if raised:  # Every model that fits clearly better must give the same verdict.
                rivals = evidence.choice.beaten_by
                if modelled.upper < requirement.target:
                    return None if all(map(self._is_refuted_by, rivals)) else raised
                return raised if passes and not all(self._is_shown_by(rival) for rival in rivals) else None
            case "assumed-shape" if raised:  # So must a fitted shape that belies the assumed one.
                free = evidence.candidate(evidence.model_name)
                return raised if passes and raised.figures and not (free and self._is_shown_by(free)) else None
            case "observed-falls-short" if passes and nonparametric.upper < requirement.target:
                return Doubt.of(code)
        checks = evidence.specifics.checks
        return raised or (checks.doubt(code, requirement, self.level, modelled) if checks else None)

    def _about_the_data(self, code: str, deciding: Bounded) -> Doubt | None:
        """Return the doubt of this code if it stands against any bound for this requirement, and else None.

        Each case below is a rule of this project's own. A code that matches no case stands if the sample raised it.
        """
        raised = self.doubts.get(code)
        match code:
            case "group-falls-short" if short := self._groups_that_fall_short():
                return Doubt.of(code, groups=short)
            case "row-order-trend" if raised and not self._a_half_falls_short():
                return None
            case "failures-after-warranty" if raised and not self._is_touched_by_late_failures(raised):
                return None
            case "rate-rises" if not self.requirement.is_a_rate:
                return None
            case "stop-unknown":
                return Doubt.of(code) if code in deciding.turned_by else None
            case "found-at-readout" if deciding.lower >= self.requirement.target:
                return self._against_exact_readouts(deciding)
        return raised

    def _is_shown_by(self, candidate: Candidate) -> bool:
        """Return whether this candidate's lower confidence bound reaches the requirement's target."""
        return shows(candidate.model, self.requirement, self.level)

    def _is_refuted_by(self, candidate: Candidate) -> bool:
        """Return whether this candidate's upper confidence bound misses the requirement's target."""
        try:
            return by_model(candidate.model, self.sample, self.requirement, self.level).upper < self.requirement.target
        except NoFit:
            return False

    def _fewest_at_risk(self, age: float) -> float:
        """Return the smallest number at risk up to this age, for left-truncated data.

        Only the ages until half of the units had entered count, because later few are left since most have failed. The
        result is infinite if at least half of the units were observed from new.
        """
        lives = self._lives_in_service
        half_entered = float(np.quantile(lives.entry, 0.5, weights=lives.count, method="inverted_cdf"))
        if not half_entered:
            return math.inf
        until = min(age, half_entered)
        at_the_end = lives.count[(lives.entry < until) & (lives.last_seen >= until)].sum()
        return min(self.sample.observed.fewest_at_risk(until), float(at_the_end))

    def _is_touched_by_late_failures(self, doubt: Doubt) -> bool:
        """Return whether the failures after the warranty bear on the requirement.

        They say nothing of the ages within the warranty, unless they are so many that it seems wrongly given.
        """
        reaches_them = bool(self.requirement.mean_life) or self.requirement.time > self.questions.warranty
        weight: str = doubt.figures["weight"]
        return weight == "most" or (weight == "many" and reaches_them)

    def _against_exact_readouts(self, deciding: Bounded) -> Doubt | None:
        """Return a doubt if the requirement is met only by taking failures at the end of the test as exact.

        A failure that was recorded as the test ended may have come earlier. So with those failures as intervals, either
        the nonparametric bound or the deciding model's bound must still reach the target.
        """
        earlier = self.sample.with_readouts
        model = self.evidence.model
        asked = (self.requirement, self.level)
        if earlier is None:
            return None
        if not self.requirement.is_a_rate and from_units(earlier.observed, *asked).lower >= self.requirement.target:
            return None
        if model and deciding.method != NONPARAMETRIC:
            with contextlib.suppress(NoFit):
                curve = for_new_units(model.for_verdict(earlier), earlier.lives)
                if from_curve(curve, *asked).lower >= self.requirement.target:
                    return None
        recorded = self.sample.recorded
        return Doubt.of(
            "found-at-readout", failures=int(recorded.count[recorded.exact & ~earlier.recorded.exact].sum())
        )

    def _groups_that_fall_short(self) -> list[str]:
        """Return the names of the pooled groups whose own data speak against the target.

        Groups that cannot be shown to differ are not thereby alike. The more there are, the likelier it is that one
        looks poor by chance, and the surer the evidence must be.
        """
        level = min(self.level, 1 - 1 / max(len(self.groups), 2) + 1e-9)
        return [name for name, group in self.groups.items() if self._falls_short(group, level)]

    def _falls_short(self, group: Evidence, level: float) -> bool:
        """Return whether a group's upper confidence bound, at this one-sided level, is below the target.

        The nonparametric bound is tried first, and then that of the group's model if it has an estimate and fits.
        """
        sample = group.sample
        requirement = self.requirement
        assert sample is not None
        if nonparametric_bounds(sample, requirement, level).upper < requirement.target:
            return True
        try:
            model = None if group.has_only_lower_bounds or group.choice.poor_fit else group.model
            return model is not None and by_model(model, sample, requirement, level).upper < requirement.target
        except NoFit:
            return False

    def _a_half_falls_short(self) -> bool:
        """Return whether the first or the second half of the file's rows, taken alone, misses the target.

        Each half is judged on its nonparametric upper bound at 50% confidence, which is close to its point estimate.
        """
        lives = self.sample.labelled
        halves = (Observed(lives.take(rows)) for rows in np.array_split(np.arange(lives.start.size), 2))
        return any(from_units(half, self.requirement, ABOVE_A_HALF).upper < self.requirement.target for half in halves)
