"""The analysis of a data set, with those of its groups and failure modes as its children."""

from dataclasses import dataclass
from itertools import compress

from reportgen.analysis.answers import Answers
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.stats.codes import Doubt


@dataclass(frozen=True)
class Analysis:
    """One data set, group or failure mode: what was asked of it, what is known, what is in doubt, and the answers.

    A doubt is a coded warning. The evidence is the fits and tests, with the chosen model. If the data reject that model
    and a clearly better one fits, `fallback` is the same analysis by the better model.
    """

    questions: Questions
    evidence: Evidence
    doubts: tuple[Doubt, ...]
    """The doubts about the evidence. `answers.doubts` has those that only the answers bring."""
    answers: Answers
    labels: tuple[str, ...] = ()
    """The name of a group or a failure mode in the data, or the names of several rare modes that are pooled."""
    groups: tuple["Analysis", ...] = ()
    modes: tuple["Analysis", ...] = ()
    fallback: "Analysis | None" = None
    """The analysis by a better model, where the model in use is rejected. It judges no requirement."""
    alternative: "Analysis | None" = None
    """The same analysis without some data that are in doubt, for the reader to compare. No verdict rests on it."""

    @property
    def reported(self) -> "Analysis":
        """Return the analysis whose results the pages give: that of the fallback model if any, and else this one."""
        return self.fallback or self

    @property
    def parts_in_use(self) -> tuple["Analysis", ...]:
        """Return the analyses that count each unit once: those of the groups if they differ, and else this one."""
        return self.groups if self.evidence.by_group else (self,)

    @property
    def every_doubt(self) -> tuple[Doubt, ...]:
        """Return the doubts about the evidence, and then those about the answers."""
        return *self.doubts, *self.answers.doubts

    @property
    def modes_in_service(self) -> list["Analysis"]:
        """Return the failure modes, without any whose units were all dead on arrival."""
        competing = self.evidence.competing_modes
        return list(compress(self.modes, competing.in_service)) if competing else []
