"""The data sets or groups that an overview covers, with how they rank and whether they differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.comparison import Comparison
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.key_results import KeyResult, chief_result
from reportgen.job.requirement_text import requirement_in_words
from reportgen.stats.base import SIGNIFICANCE
from reportgen.wording.key_table import result_name
from reportgen.wording.narrator import Narrator

Ranked = list[tuple[Narrator, KeyResult]]


@dataclass(frozen=True)
class Members:
    """Several data sets or groups that a page describes together, with the tests between them.

    `kind` is the noun for one of them, such as "group".
    """

    each: Sequence[Narrator]
    kind: str
    comparison: Comparison | None
    are_unlike: bool = False
    """Whether the job shows them to be different components or tests, whatever they were asked."""

    @cached_property
    def judged(self) -> list[tuple[Narrator, Judgement]]:
        """Return each verdict with its member, the worst first."""
        pairs = [(member, judgement) for member in self.each for judgement in member.analysis.answers.requirements]
        return sorted(pairs, key=lambda pair: pair[1].standing)

    @cached_property
    def are_alternatives(self) -> bool:
        """Return whether the members are in one unit and were asked the same questions, as rival designs would be.

        Otherwise they are taken for different components, which page one does not compare.
        """
        questions = {
            (
                member.words.unit,
                *member.analysis.questions.times,
                *(requirement_in_words(asked, member.words) for asked in member.analysis.questions.requirements),
            )
            for member in self.each
        }
        return len(questions) == 1 and not self.are_unlike

    def results(self, *kinds: str) -> list[tuple[Narrator, KeyResult | None]]:
        """Return each member with its chief result of these kinds, or with None if it has none."""
        return [
            (member, chief_result([result for result in member.key_results() if result.kind in kinds]))
            for member in self.each
        ]

    @cached_property
    def estimates(self) -> list[tuple[Narrator, KeyResult | None]]:
        """Return each member with its main estimate, which is never a count, since the members differ in size."""
        return self.results("mission", "warranty", "b-life", "mtbf")

    @cached_property
    def ranked(self) -> Ranked:
        """Return the members that have a main estimate, from the lowest up. It is empty unless two can be compared."""
        known = [(member, result) for member, result in self.estimates if result and result.estimate.value is not None]
        quantities = {(result_name(result, member.words), member.words.unit) for member, result in known}
        if len(known) < 2 or len(quantities) > 1 or self.are_unlike:
            return []
        return sorted(known, key=lambda pair: pair[1].estimate.value or 0)

    @property
    def unranked(self) -> list[tuple[Narrator, KeyResult | None]]:
        """Return the members that are not ranked, each with its main result if it has one."""
        return [pair for pair in self.estimates if not any(pair[0] is member for member, _ in self.ranked)]

    @property
    def p_value(self) -> float | None:
        """Return the p-value of the test at the ranked estimate's time, or for a B-life of the whole distribution."""
        if not (self.ranked and self.comparison):
            return None
        result = self.ranked[0][1]
        if result.is_a_reliability:
            return self.comparison.at(result.at).p_value
        distribution = self.comparison.common_distribution
        return distribution.p_value if distribution and result.kind == "b-life" else None

    @property
    def better_overall(self) -> Narrator | None:
        """Return the one of two members that has the significantly longer life under a common shape, or None."""
        if self.comparison is None or len(self.each) != 2:
            return None
        outlasts, scale = self.comparison.head_to_head.outlasts, self.comparison.common_scale
        if not (outlasts and outlasts.value and scale and scale.significant):
            return None
        return self.each[0 if outlasts.value > 0.5 else 1]

    @property
    def differ(self) -> bool:
        """Return whether the test on the ranked estimate finds a significant difference."""
        return self.p_value is not None and self.p_value < SIGNIFICANCE
