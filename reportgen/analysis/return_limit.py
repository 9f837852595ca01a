"""The verdict on whether the returns within the warranty stay under `max_return_rate`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement, shows_nothing
from reportgen.analysis.obstacles import Obstacles
from reportgen.analysis.questions import Questions
from reportgen.analysis.requirements import judge, judge_without_a_sample
from reportgen.analysis.verdict_bounds import from_curve
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.job.decisions import Requirement
from reportgen.stats.codes import Doubt
from reportgen.stats.data.sample import Sample


@dataclass(frozen=True)
class ReturnLimit:
    """The verdict (met, not-met or not-shown) on a return `rate` at the longest warranty `time`.

    `judgement` treats the limit as a requirement on the reliability at that time.
    """

    rate: float
    time: float
    verdict: str
    judgement: Judgement
    exceeded: tuple[float, float] | None = None
    """An age within the warranty and the fraction failed by then, if the nonparametric estimate is clearly too high."""

    @property
    def brings(self) -> list[Doubt]:
        """Return the doubts about the data that leave the limit not demonstrated, and so need a warning."""
        doubts = self.judgement.brings if self.verdict == "not-shown" else ()
        return [doubt for doubt in doubts if DOUBTS[doubt.code].blocks is Blocks.MET]


def judge_the_return_limit(
    questions: Questions, evidence: Evidence, doubts: Sequence[Doubt], groups: Mapping[str, Evidence]
) -> ReturnLimit | None:
    """Return the verdict on the limit on returns, or None unless the job has both a limit and a warranty time.

    The limit is met only as a requirement would be, so every doubt that can block a requirement can block it. It is
    not met if the lower confidence limit on the returns exceeds it, by the nonparametric estimate or by the reported
    model. That holds even where the model is extrapolated too far to give a pass, because the report's own prediction
    then says "no". The limits are those of the report's two-sided interval, as for the longest warranty.
    `groups` holds the evidence of each pooled group, by name. Data that are not life data get no verdict.
    """
    rate, time = questions.max_return_rate, max(questions.warranty_times, default=0)
    if not (rate and time) or (evidence.has_data and evidence.sample is None):
        return None
    level = evidence.level_of_bounds(questions.confidence)
    requirement = Requirement.model_construct(reliability=1 - rate, at=time, confidence=level)
    if evidence.sample is None:
        judgement = judge_without_a_sample(requirement, questions, evidence, "given", "given-model")
        return ReturnLimit(rate, time, judgement.verdict, judgement)
    judgement = judge(Obstacles.of(requirement, questions, evidence, doubts, groups))
    model = None if evidence.specifics.conversion_is_rejected else evidence.trusted_model
    verdict = judgement.verdict
    if shows_nothing(doubt.code for doubt in doubts):
        return ReturnLimit(rate, time, "not-shown", judgement)
    if exceeded := _already_exceeded(evidence.sample, requirement, level):
        return ReturnLimit(rate, time, "not-met", judgement, exceeded)
    if verdict == "not-shown" and model and from_curve(model.curve, requirement, level).upper < requirement.target:
        verdict = "not-met"
    return ReturnLimit(rate, time, verdict, judgement)


def _already_exceeded(sample: Sample, requirement: Requirement, level: float) -> tuple[float, float] | None:
    """Return the last observed age in the warranty and the fraction failed by then, if that is clearly over the limit.

    Times that were converted from an accelerated test are not observed returns, and give None.
    """
    age = min(requirement.time, sample.lives.oldest)
    reliability = sample.observed.value(age)
    if sample.as_tested is not sample or reliability is None:
        return None
    return (age, 1 - reliability) if sample.observed.upper(age, level) < requirement.target else None
