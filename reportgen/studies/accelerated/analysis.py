"""The steps of the life analysis that differ for an accelerated test."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.comparison import Comparison
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement, shows_nothing
from reportgen.analysis.model_test import GoodnessOfFit
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.questions import Questions
from reportgen.analysis.tree import Analysis
from reportgen.analysis.weibull import WeibullEstimate
from reportgen.stats.acceleration.comparison import compare_at_use
from reportgen.stats.acceleration.model import LifeStressModel, context_for
from reportgen.stats.acceleration.properties import assess_levels
from reportgen.stats.acceleration.sample import AcceleratedSample
from reportgen.stats.assessment.any_model import ModelTest, assess_model
from reportgen.stats.assessment.result import Assessment
from reportgen.stats.base import SIGNIFICANCE
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context
from reportgen.stats.models.life_model import LifeModel
from reportgen.studies.accelerated.break_even import break_even_values
from reportgen.studies.accelerated.doubts import doubt_of_a_narrow_check, doubts_of_acceleration
from reportgen.studies.accelerated.levels import AcceleratedSpecifics, describe_acceleration


class AcceleratedAnalysis(LifeAnalysis):
    """The steps of the life analysis for an accelerated test, whose times are converted to use conditions.

    A life-stress model, such as Arrhenius, converts them. Its coefficients are assumed by the job or fitted
    (`has_fitted_acceleration`). A level is one combination of test stresses. With several levels, two checks test the
    life-stress model: that the levels share a shape, and that their lives follow it. A doubt is a coded warning.
    """

    def analyse(self, sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
        """Return the analysis at use conditions. `input_doubts` are the doubts about the job and its data file.

        If a check fails, `odd_level` is the level most to blame. The analysis without that level is then added as
        `alternative`, for comparison only, unless the results are given by group.
        """
        analysis = super().analyse(sample, questions, input_doubts)
        specifics = analysis.evidence.specifics_as(AcceleratedSpecifics)
        level = specifics.acceleration.odd_level
        if level is None or analysis.evidence.by_group:
            return analysis
        return replace(analysis, alternative=super().analyse(specifics.sample.without_a_level(level), questions))

    def context(self, sample: Sample, confidence: float, bounds: str = "auto") -> Context:
        """Return the context in which each model is fitted together with the coefficients that are not assumed.

        `confidence` is two-sided. `bounds` is the job's method for confidence bounds, where `auto` lets the data
        choose.
        """
        return context_for(sample, confidence, bounds)

    def estimate_weibull(self, context: Context, questions: Questions) -> WeibullEstimate:
        """Return the Weibull at use conditions. Its bounds allow for any fitted coefficients."""
        if not context.sample.has_fitted_acceleration:
            return super().estimate_weibull(context, questions)
        try:
            model = LifeStressModel.of("weibull", _converted(context.sample), questions.bounds)
        except NoFit as error:  # The exponential needs fewer failures.
            return WeibullEstimate("no-finite-estimate", reason=error.reason)
        return WeibullEstimate("fit", model.as_a_fit(questions.confidence), model)

    def assess(self, sample: Sample, simulations: int) -> Assessment:
        """Return the Weibull's goodness-of-fit test, which with several levels includes the life-stress model's checks.

        `simulations` limits the bootstrap samples only for a single level. Several levels share one simulation with the
        confidence bounds.
        """
        converted = _converted(sample)
        return assess_levels(converted) if len(converted.levels) > 1 else super().assess(sample, simulations)

    def goodness_of_fit(self, model: LifeModel, sample: Sample, also: Assessment | None) -> GoodnessOfFit:
        """Return the goodness-of-fit test of a model other than the usual Weibull, on the times that it converts.

        With several levels, this test and the checks of the life-stress model share one 5% significance level, as for
        the Weibull. `p_values["properties"]` is the adjusted p-value of the distribution alone. With one level, a
        Weibull of fixed shape must `also` pass the test of a Weibull with a free shape. For other models `also` is
        None.
        """
        converted = _converted(sample).for_model(model.name)
        test = assess_model(model, converted)
        if test.p_value is None or len(converted.levels) <= 1:
            return GoodnessOfFit.of(test, also)
        p_values = converted.checks.together(test.p_value)
        whole = ModelTest.at(min(p_values.values()), test.simulations)
        return GoodnessOfFit(whole, p_values["properties"] < SIGNIFICANCE)

    def with_specifics(self, evidence: Evidence, questions: Questions) -> Evidence:
        """Return the evidence with the times as the model in use converts them, and with the life-stress model.

        A distribution that fits poorly usually gives way to a better one, or to the nonparametric estimate. Where the
        life-stress model is fitted or rejected, the converted times are not observations that could replace the fit. So
        the distribution is then kept, and not marked as rejected.
        """
        assert evidence.assessment is not None
        sample = _converted(evidence.sample).for_model(evidence.model_name)
        choice = evidence.choice
        fit = choice.candidate or evidence.weibull.fit
        loglik = fit.loglik if fit and evidence.model_name != "modes" else None
        acceleration = describe_acceleration(sample, questions, loglik, evidence.assessment)
        if acceleration.is_fitted or acceleration.rejected:
            choice = replace(choice, is_rejected=False, fallback=None, rejected_rivals=())
        specifics = AcceleratedSpecifics(
            is_converted=True,
            conversion_is_rejected=bool(acceleration.rejected),
            has_histogram=False,
            doubts=(
                *doubts_of_acceleration(acceleration, sample),
                *doubt_of_a_narrow_check(acceleration, sample, choice.model),
            ),
            compare=_compare_at_use if sample.has_fitted_acceleration else None,
            acceleration=acceleration,
            sample=sample,
        )
        return replace(evidence, sample=sample, description=self.describe(sample), choice=choice, specifics=specifics)

    def judge(
        self, questions: Questions, evidence: Evidence, doubts: Sequence[Doubt], groups: Mapping[str, Evidence]
    ) -> tuple[Judgement, ...]:
        """Return the verdicts, each with the assumed coefficients or factor at which its bound just meets the target.

        `groups` holds the evidence of each pooled group, by name. There are no such break-even values if a doubt means
        that the data say nothing about the requirement, as when its unit of time differs.
        """
        judgements = []
        for judgement in super().judge(questions, evidence, doubts, groups):
            case = Obstacles.of(judgement.requirement, questions, evidence, (), groups)
            values = () if shows_nothing(judgement.doubts) else break_even_values(case, judgement.grounds)
            judgements.append(replace(judgement, break_even_values=values))
        return tuple(judgements)


def _compare_at_use(samples: Sequence[Sample], as_groups: bool) -> Comparison:
    """Test samples against each other, allowing for fitted coefficients. Groups are taken to share theirs."""
    shape, distribution = compare_at_use(samples, one_relation=as_groups)
    return Comparison(shape, distribution, None if distribution else "no-fit-at-use")


def _converted(sample: Sample | None) -> AcceleratedSample:
    """Return a sample of this study as its own type."""
    assert isinstance(sample, AcceleratedSample)
    return sample
