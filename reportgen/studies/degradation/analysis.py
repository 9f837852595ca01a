"""The step of the life analysis that differs for a degradation test."""

from dataclasses import replace

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.questions import Questions
from reportgen.studies.degradation.checks import PathChecks, as_tested, doubts_of_the_path


class DegradationAnalysis(LifeAnalysis):
    """The life analysis of pseudo-failure times, with the doubts about the path that gave them."""

    def with_specifics(self, evidence: Evidence, questions: Questions) -> Evidence:
        """Return the evidence with the checks of the path. Groups inherit the doubts about its fit."""
        evidence = super().with_specifics(evidence, questions)
        tested = as_tested(evidence)
        assert evidence.sample is not None
        specifics = replace(
            evidence.specifics,
            doubts=(*doubts_of_the_path(tested), *evidence.specifics.doubts),
            checks=PathChecks(evidence.sample, tested, evidence.model),
        )
        return replace(evidence, specifics=specifics)
