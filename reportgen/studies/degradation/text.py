"""This module writes page one for a degradation test, in which few units fail, or none."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.job.degradation import Degradation
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.data.equal_ages import exceeds
from reportgen.stats.degradation.sample import DegradationSample
from reportgen.studies.degradation.checks import FARTHEST_ALONG_A_PATH, as_tested
from reportgen.studies.degradation.results import fitted_paths
from reportgen.text import counted
from reportgen.text.numbers import as_given, in_letters, number, p_equals, percent
from reportgen.wording.members import named, short_name
from reportgen.wording.narrator import Narrator

_TO_CONFIRM = "Confirm from the physics of the mechanism, or from a longer test, that the drift keeps to this path."


def criterion(settings: Degradation, direction: int) -> str:
    """Return the sentence that says when a unit has failed."""
    limit = f"{percent(settings.limit, 6)} of its first reading" if settings.relative else as_given(settings.limit)
    return f"A unit fails when “{short_name(settings.measurement)}” {'rises' if direction > 0 else 'falls'} to {limit}."


def _the_lives_of(count: int, units: int, are_all_the_rest: bool) -> str:
    """Return the start of the sentence on so many extrapolated lives, which follows one on all the `units`."""
    if count == units:
        return "Their lives are" if units > 1 else "Its life is"
    if count == 1:
        return "The life of one unit is"
    return f"The lives of the other {count:,} are" if are_all_the_rest else f"The lives of {count:,} units are"


@dataclass(frozen=True)
class DegradationNarrator(Narrator):
    """The writer of page one for a degradation test: what was seen, what is extrapolated, and along which path."""

    settings: Degradation

    @property
    def _tested(self) -> DegradationSample:
        return as_tested(self.analysis.evidence)

    @property
    def _path(self) -> str:
        return f"{self._tested.fit.path.name} path"

    def alerts(self) -> list[str]:
        """Return the headline's sentences on how many units crossed the limit, and on a path that does not fit."""
        misfit = f"The {self._path} does not fit the readings, so the estimates are not reliable."
        if self.analysis.questions.accepted.path:
            misfit = f"The {self._path} does not fit the readings, but is used with an engineering justification."
        reach = f"{in_letters(FARTHEST_ALONG_A_PATH)} times the {self.words.longest}"
        too_far = f"Any result beyond {reach} is only a rough guide."
        doubts = misfit * self._tested.is_a_misfit, too_far * self._reaches_too_far
        return [*doubts, self._what_was_seen(), self._extrapolation(), *super().alerts()]

    def _what_was_seen(self) -> str:
        """Return the sentence that counts the units that crossed the limit, and those that failed outright."""
        readings = self._tested.fit.readings
        units, crossed, outright = len(readings), int(readings.crossed.sum()), int(readings.failed_outright.sum())
        subject = f"Of the {units:,} units, {f'{crossed:,}' if crossed else 'none'}"
        if crossed == units:
            subject = "Both units" if units == 2 else f"All {units:,} units"
        if units == 1:
            outcome = "crossed" if crossed else "failed before it reached" if outright else "did not cross"
            return f"The only unit {outcome} the limit."
        return f"{subject} crossed the limit during the test{f', and {outright:,} failed outright' * bool(outright)}."

    def _extrapolation(self) -> str:
        """Return the sentences on how far the paths of the other units are extrapolated."""
        fit = self._tested.fit
        rest = ~fit.readings.seen.failed
        ratios = (fit.lives.end / np.maximum(fit.readings.last_time, 1e-300))[rest]
        never = int(np.isinf(ratios).sum())
        sentences = []
        if (ratios := ratios[np.isfinite(ratios)]).size:
            least, most = (number(ratio, 3 if ratio < 1.1 else 2) for ratio in (ratios.min(), ratios.max()))
            whose = _the_lives_of(ratios.size, rest.size, are_all_the_rest=not never)
            span = least if least == most else f"between {least} and {most}"
            sentences.append(f"{whose} extrapolated along the {self._path}, to {span} times the time on test.")
        if never:
            whose = "path of one unit never reaches" if never == 1 else f"paths of {never:,} units never reach"
            sentences.append(f"The {whose} the limit.")
        return " ".join(sentences)

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph on the test and its failure criterion.

        `by_group` says that the groups differ. The page then has no headline for all units, so what it would say of
        them is added here.
        """
        readings = self._tested.fit.readings
        sentences = [
            f"The test of {counted(len(readings), 'unit')} ran for {self.extent()}, "
            f"and gave {counted(readings.time.size, 'reading')}.",
            criterion(self.settings, readings.direction),
        ]
        if by_group:
            sentences += [self._what_was_seen(), self._extrapolation(), self._choice()]
        elif self.words.is_converted:
            sentences.append(
                f"At use conditions, the {self.words.longest} is {self.words.seen(self.analysis.evidence.oldest)}."
            )
        return [("Data", " ".join(filter(None, sentences)))]

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield the paragraph on the path, and then those on the life distribution."""
        caveat = " The confidence intervals assume that the path is right." if self.analysis.evidence.model else ""
        yield "Path", f"{self._choice()} {self._another_path()}{caveat}"
        yield from super().basis()

    def _why(self) -> str:
        """Return the phrase that says why this path is in use."""
        if self.settings.path:
            return "as specified"
        if self.analysis.questions.in_group:
            return "which fits the groups best as a whole"
        return "by default" if np.isnan(self._tested.fit.residual_sd) else "which fits best"

    def _choice(self) -> str:
        """Return the sentences that say why this path is in use, what it gives, and that it passes its test."""
        tested = self._tested
        text = (
            f"Each unit is fitted by the {self._path}, {self._why()}. "
            "The time at which its path reaches the limit is its pseudo-failure time."
        )
        if (test := tested.curvature) is None or tested.is_a_misfit:
            return text
        if test.p_value < SIGNIFICANCE:
            return f"{text} The readings curve away from the path, but too slightly to matter."
        return f"{text} The path passes the test for curvature ({p_equals(test.p_value)})."

    def _another_path(self) -> str:
        """Return the sentence on what the best of the other paths would give."""
        own, *others = fitted_paths(self.analysis)
        if not others:
            return "No other path can be fitted."
        other, words = others[0], self.words
        fit = "about as well" if other.fits_as_well else "less well"
        if (other.residual_sd or 0) < (own.residual_sd or 0):
            fit = "better"
        elif other.fits_as_well and other.p_value is not None and other.p_value < SIGNIFICANCE:
            fit = "about as closely, although it fails the test for curvature"
        subject = f"The {other.path} path fits {fit}, and would give"
        if own.b10 and other.b10:
            return f"{subject} a B10 {words.life} of {words.amount(other.b10)} instead of {words.amount(own.b10)}."
        first, own_first = (
            fit.lives.end.min(initial=np.inf, where=~fit.seen_instead)
            for fit in (self._tested.other_fits[0], self._tested.fit)
        )
        if np.isinf(first):
            return f"{subject} no unit a pseudo-failure time."
        instead = f" instead of {words.amount(own_first)}" if np.isfinite(own_first) else ""
        return f"{subject} a first pseudo-failure on test at {words.amount(first)}{instead}."

    @property
    def _reaches_too_far(self) -> bool:
        """Return whether the B10 life or a time that the job asks about lies beyond where a path is trusted."""
        analysis = self.analysis
        b10 = analysis.reported.answers.b10 if analysis.evidence.trusted_model and not self.judgements else None
        farthest = max([*analysis.questions.times, (b10 and b10.value) or 0])
        is_trusted = analysis.questions.accepted.path or not analysis.evidence.trusted_model
        return not is_trusted and exceeds(farthest, FARTHEST_ALONG_A_PATH * (analysis.evidence.oldest or 0))

    def first_step(self) -> str:
        """Return the advice on a path that does not fit or that reaches very far, unless a verdict has given it."""
        analysis = self.analysis
        if analysis.questions.accepted.path or any("path" in code for each in self.judgements for code in each.doubts):
            return ""
        if self._tested.is_a_misfit:
            return (
                "Do not plan with these estimates. Continue the test until more units reach the limit, or find a "
                "transformation of the readings that straightens their paths."
            )
        return _TO_CONFIRM * self._reaches_too_far

    def advice(self) -> Iterator[str]:
        """Yield the advice on any units that failed suddenly, and then that on the stress levels."""
        fit = self._tested.fit
        serials = [short_name(fit.readings.serials[unit]) for unit in np.flatnonzero(fit.seen_instead)]
        if serials and "failures" not in self.analysis.questions.documented:
            units = "units" if serials[1:] else "unit"
            yield f"Find out why the {units} {named(serials)} failed suddenly, because that is another failure mode."
        yield from super().advice()

    def notes(self) -> list[str]:
        """Return what an overview must say of the test: what was seen, and what depends on the path."""
        sentences = [self._what_was_seen(), self._extrapolation(), self._another_path()]
        return [" ".join(filter(None, sentences)), *super().notes()]

    def notes_in_brief(self) -> list[str]:
        """Return the note on the paths, with the conversion to use conditions if there is one."""
        return [self.notes()[0], *(super().notes_in_brief() if self.acceleration else ())]

    def row(self) -> tuple[str, str, str, str]:
        """Return this member's cells in an overview, in which only the units that were seen to fail are failures."""
        seen = self._tested.seen
        return f"{seen.failures:,} of {seen.units:,}", *super().row()[1:]
