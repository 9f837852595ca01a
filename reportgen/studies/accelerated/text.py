"""This module writes page one for an accelerated test."""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.analysis.acceleration import Acceleration
from reportgen.studies.accelerated.checks import checks_passed, odd_level
from reportgen.studies.accelerated.levels import acceleration_of
from reportgen.studies.accelerated.tables import answer_without
from reportgen.text.numbers import number
from reportgen.text.words import with_unit
from reportgen.wording.acceleration import (
    assumption,
    equivalent_test,
    in_brief,
    relations,
    tested_range,
    to_confirm,
)
from reportgen.wording.findings import data_in_words
from reportgen.wording.narrator import Narrator


class AcceleratedNarrator(Narrator):
    """The writer of page one for an accelerated test: at which conditions the results hold, and what that assumes.

    A life-stress model converts the times on test to use conditions. Two checks test it: that the stress levels share a
    shape, and that their lives follow it. `rejected` names the checks that fail. `odd_level` is then the level in
    doubt, which is the most to blame, and `singled_out` says that the data point to it alone. Paragraphs are pairs of a
    topic and a text.
    """

    @property
    def acceleration(self) -> Acceleration:
        """Return the analysis's life-stress model, with its test levels and its checks."""
        return acceleration_of(self.analysis)

    @property
    def _relations(self) -> str:
        """Return the sentences that name the life-stress model of each stress."""
        return relations(self.acceleration, self.analysis.questions.confidence)

    def alerts(self) -> list[str]:
        """Return the headline's sentences on what the conversion assumes or, if a check fails, on that failure.

        A failure is followed by the result without the level in doubt. `accepted.relation` is the engineer's reason, if
        the job gives one, for using the life-stress model regardless.
        """
        if not self.acceleration.rejected:
            return [assumption(self.acceleration)]
        failed = "The life-stress model fails its checks, so the results at use conditions are not reliable."
        if self.analysis.questions.accepted.relation:
            failed = "The life-stress model fails its checks, but is used with an engineering justification."
        return [failed, answer_without(self.analysis, self.words)]

    def alternative_heading(self) -> str:
        """Return the heading for the results without the level that is in doubt."""
        acceleration = self.acceleration
        if acceleration.odd_level is None:
            return ""
        return f"Without {in_brief(acceleration, acceleration.levels[acceleration.odd_level].stresses)}"

    def data(self, by_group: bool = False) -> list[tuple[str, str]]:
        """Return the paragraph that counts the units, and gives the test's conditions and duration.

        `by_group` says that the groups differ and are reported apart, in which case no time is converted.
        """
        acceleration, words = self.acceleration, self.words
        data, sample = self.analysis.evidence.description, self.analysis.evidence.sample
        assert data is not None
        assert sample is not None
        levels = len(acceleration.levels)
        where = f" at {tested_range(acceleration, acceleration.levels)}" if acceleration.stresses else ""
        if levels > 1:
            where = f" at {levels} stress levels ({where.removeprefix(' at ')})"
        duration = with_unit(number(sample.as_tested.oldest, 6, trim=True), words.unit)
        test = f"The test ran{where} for up to {duration}."
        if not by_group:
            test += f" At use conditions, the longest equivalent test time is {words.seen(data.oldest)}."
        return [("Data", data_in_words(replace(data, summary=None), words, test))]

    def basis(self) -> Iterator[tuple[str, str]]:
        """Yield the paragraph on the life-stress model, and then those on the distribution.

        What the conversion assumes is added here if a failed check took its place in the headline.
        """
        acceleration = self.acceleration
        not_in_the_headline = assumption(acceleration) if acceleration.rejected else ""
        yield "Life-stress model", f"{self._relations} {not_in_the_headline}".strip()
        yield from super().basis()

    def checks(self) -> list[tuple[str, str]]:
        """Return the paragraph on the checks that pass, or none if there is no point estimate.

        A check that fails has a warning instead.
        """
        return (
            []
            if self.analysis.evidence.has_only_lower_bounds
            else [("Stress levels", checks_passed(self.acceleration))]
        )

    def advice(self) -> Iterator[str]:
        """Yield what to do about the levels and the assumptions, and how long a further test must run.

        The last is given where more units surviving to a required time would demonstrate it (`more-survivors`). It
        converts that time to the harshest level.
        """
        acceleration, words, documented = self.acceleration, self.words, self.analysis.questions.documented
        if acceleration.rejected:
            where = f"at {odd_level(acceleration)}" if acceleration.singled_out else "at each level"
            examined = "units" if words.is_pseudo else "failures"
            yield f"Examine the {examined} {where}. Exclude any level that has a different failure mechanism."
        elif "failures" not in documented and any(doubt.code == "levels-in-doubt" for doubt in self.analysis.doubts):
            yield "Before relying on this result, confirm by failure analysis that all levels have the same mechanism."
        elif (action := to_confirm(acceleration)) and "acceleration" not in documented:
            yield action
        elif self.analysis.evidence.failures and "failures" not in documented:
            subject = "the drift on test has" if words.is_pseudo else "the failures on test have"
            yield f"Confirm by failure analysis that {subject} the mechanism that is expected in use."
        times = [
            judgement.requirement.time
            for judgement in self.analysis.answers.requirements
            if judgement.further_testing and judgement.further_testing.code == "more-survivors"
        ]
        if time := max(times, default=0):
            yield equivalent_test(acceleration, time, words)

    def extent(self) -> str:
        """Return the duration of the test, with its stress levels."""
        acceleration, sample = self.acceleration, self.analysis.evidence.sample
        assert sample is not None
        duration = f"up to {with_unit(number(sample.as_tested.oldest, 6, trim=True), self.words.unit)}"
        return f"{duration} at {tested_range(acceleration, acceleration.levels)}" if acceleration.stresses else duration
