"""The analysis of a sample of life data. Each step is a function of the steps before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from reportgen.analysis.answers import Answers, answer
from reportgen.analysis.choice import Models
from reportgen.analysis.description import Description, describe
from reportgen.analysis.doubts import find_doubts
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.groups import split_groups, verdicts_of_the_worst
from reportgen.analysis.inheritance import doubts_to_inherit, with_input_doubts
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.model_test import GoodnessOfFit
from reportgen.analysis.modes import split_modes
from reportgen.analysis.questions import Questions
from reportgen.analysis.ranking import rank_models
from reportgen.analysis.requirements import judge_requirements
from reportgen.analysis.tree import Analysis
from reportgen.analysis.weibull import WeibullEstimate, assess_weibull, estimate_weibull
from reportgen.stats.assessment.any_model import assess_model
from reportgen.stats.assessment.assess import assess
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.codes import Doubt
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context
from reportgen.stats.models.life_model import LifeModel


@dataclass(frozen=True)
class Examination:
    """The evidence of a sample, with the analyses of its groups and failure modes, before any question is answered."""

    evidence: Evidence
    groups: tuple[Analysis, ...]
    modes: tuple[Analysis, ...]


class LifeAnalysis:
    """The steps that lead from a sample to its answers.

    A study of life data calls `analyse`. It may override the steps from `describe` onwards in a subclass.

    `questions` is what the job asks, and by which methods. The evidence is the sample's fits and tests, with the chosen
    model. A doubt is a coded caveat, which becomes a warning and can block a verdict. `input_doubts` are those about
    the job and the data file, or those that a group inherits from its data set. The seven properties are the checks of
    a Weibull's fit in Romeu's START sheet, such as a straight probability plot. A parametric bootstrap combines them
    into one goodness-of-fit test.
    """

    def analyse(self, sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
        """Return the analysis of a sample: its evidence, its doubts, its verdicts and its other answers.

        Where a likelihood-ratio test shows that the groups differ (`by_group`), each requirement gets the verdict of
        the group that does worst. Where the data reject the chosen model and a clearly better one fits, the result's
        `fallback` holds the analysis by that better model.
        """
        examined = self.examine(sample, questions, input_doubts)
        evidence = examined.evidence
        doubts = with_input_doubts(input_doubts, find_doubts(evidence, questions))
        groups = {group.labels[0]: group.evidence for group in examined.groups}
        if evidence.by_group:
            judgements = verdicts_of_the_worst(examined.groups)
        else:
            judgements = self.judge(questions, evidence, doubts, groups)
        answers = self.answer(questions, evidence, doubts, judgements, groups)
        analysis = Analysis(questions, evidence, doubts, answers, groups=examined.groups, modes=examined.modes)
        return replace(analysis, fallback=self._with_the_fallback_model(analysis, input_doubts, groups))

    def examine(self, sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Examination:
        """Fit and test the models, choose one, and analyse the sample's groups and failure modes.

        `input_doubts` do not affect the fits. They are only passed down to the groups and the failure modes.
        """
        context = self.context(sample, questions.confidence, questions.bounds)
        weibull = self.estimate_weibull(context, questions)
        assessment = assess_weibull(context, questions, self.assess)
        ranking = rank_models(context, questions, assessment, self.context)
        modes = split_modes(sample, questions, LifeAnalysis().analyse)  # A mode's lives are plain life data.
        models = Models(ranking, weibull, assessment, self.goodness_of_fit, modes.in_series if modes else None)
        evidence = Evidence(
            weibull,
            models.choose(questions),
            sample=sample,
            description=self.describe(sample),
            ranking=ranking,
            assessment=assessment,
            ranks=questions.ranks,
            competing_modes=modes.competing if modes else None,
            mode_shape_test=modes.shape_test if modes else None,
        )
        evidence = self.with_specifics(evidence, questions)
        inherited = doubts_to_inherit(input_doubts, evidence)
        groups, comparison = split_groups(evidence, sample, questions, partial(self.analyse, input_doubts=inherited))
        evidence = replace(evidence, group_comparison=comparison)
        return Examination(evidence, groups, modes.inheriting(inherited) if modes else ())

    def _with_the_fallback_model(
        self, analysis: Analysis, input_doubts: Sequence[Doubt], groups: Mapping[str, Evidence]
    ) -> Analysis | None:
        """Return the analysis by the fallback model, which replaces a rejected model on the pages.

        The fallback model judges no requirement. The result is None if there is no such model, or if the groups differ.
        """
        choice = analysis.evidence.choice.fallback
        if choice is None or analysis.evidence.by_group:
            return None
        questions = replace(analysis.questions, model="best")
        evidence = replace(analysis.evidence, choice=choice)
        doubts = with_input_doubts(input_doubts, find_doubts(evidence, questions))
        answers = self.answer(questions, evidence, doubts, (), groups)
        return replace(analysis, questions=questions, evidence=evidence, doubts=doubts, answers=answers)

    def describe(self, sample: Sample) -> Description:
        """Return the counts and descriptive statistics of a sample."""
        return describe(sample)

    def context(self, sample: Sample, confidence: float, bounds: str = "auto") -> Context:
        """Return the sample with the settings, and the cache of shared work, that every candidate model is fitted from.

        `confidence` is two-sided. `bounds` is the job's method for confidence bounds, where `auto` lets the data
        choose.
        """
        return Context(sample, confidence, bounds)

    def estimate_weibull(self, context: Context, questions: Questions) -> WeibullEstimate:
        """Return the Weibull fit, by the job's estimator and with the job's assumed shape if it has one."""
        return estimate_weibull(context, questions)

    def assess(self, sample: Sample, simulations: int) -> Assessment:
        """Test the fit of a Weibull by the seven properties, against at most this many simulated samples."""
        return assess(sample.recorded, sample.rounding, simulations)

    def goodness_of_fit(self, model: LifeModel, sample: Sample, also: Assessment | None) -> GoodnessOfFit:
        """Return the goodness-of-fit test of any model other than a two-parameter Weibull with a fitted shape.

        For a Weibull of fixed shape, such as the exponential, `also` is the seven-property test of the Weibull with a
        free shape, which must pass as well. For any other model it is None.
        """
        return GoodnessOfFit.of(assess_model(model, sample), also)

    def with_specifics(self, evidence: Evidence, questions: Questions) -> Evidence:
        """Return the evidence unchanged. A subclass adds the results of its kind of study, as `evidence.specifics`.

        This step runs after the model is chosen, and before the groups are analysed.
        """
        return evidence

    def judge(
        self, questions: Questions, evidence: Evidence, doubts: Sequence[Doubt], groups: Mapping[str, Evidence]
    ) -> tuple[Judgement, ...]:
        """Return the verdict on each requirement. `groups` holds the evidence of each pooled group, by name."""
        return judge_requirements(questions, evidence, doubts, groups)

    def answer(
        self,
        questions: Questions,
        evidence: Evidence,
        doubts: Sequence[Doubt],
        judgements: tuple[Judgement, ...],
        groups: Mapping[str, Evidence],
    ) -> Answers:
        """Return the reliabilities, B-lives, forecasts and other results that the job asks for.

        `judgements` are the verdicts on the requirements, which are stored among the answers as they are. `doubts` are
        those already raised, which the answers do not repeat. `groups` holds the evidence of each pooled group.
        """
        return answer(questions, evidence, doubts, judgements, groups)
