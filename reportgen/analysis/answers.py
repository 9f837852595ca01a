"""The answers to a job's questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.constant_rate import ConstantRate, constant_rate_of
from reportgen.analysis.decisions import (
    Forecast,
    LongestWarranty,
    Spares,
    doubts_of_extrapolation,
    forecast_failures,
    longest_warranty,
    plan_replacement,
    plan_spares,
)
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.reliability import (
    AtTime,
    BLife,
    IfShape,
    doubts_of_disagreement,
    if_shapes_were_assumed,
    lives_at,
    reliability_table,
    under_each_model,
)
from reportgen.analysis.return_limit import ReturnLimit, judge_the_return_limit
from reportgen.analysis.whole_life import Remaining, mean_is_extrapolated, remaining_lives
from reportgen.stats.base import Estimate
from reportgen.stats.codes import Doubt
from reportgen.stats.planning.replacement import Policy


@dataclass(frozen=True, kw_only=True)
class Answers:
    """The results that a job asks of one data set, group or failure mode, by the model in use."""

    reliability: Mapping[float, AtTime]
    """The reliability at the job's times and at some round times. It is empty if the job asks for no time."""
    missions: tuple[AtTime, ...]
    warranties: tuple[AtTime, ...]
    b_lives: tuple[BLife, ...]
    b10: Estimate | None
    mean_life: Estimate | None
    mean_life_extrapolated: bool
    remaining: tuple[Remaining, ...]
    missions_by_model: Mapping[str, list[float]]
    """The reliability at the mission times under each candidate model, by the model's name."""
    if_shapes: tuple[IfShape, ...]
    constant_rate: ConstantRate | None
    requirements: tuple[Judgement, ...]
    return_limit: ReturnLimit | None
    longest_warranty: LongestWarranty | None
    forecast: tuple[Forecast, ...]
    reserve: Forecast | None = None
    """The claims still to come under the warranty on the units already shipped, which only a fleet has."""
    spares: Spares | None
    replacement: Policy | None
    doubts: tuple[Doubt, ...]
    """The doubts that only these answers bring. The doubts about the evidence are in `Analysis.doubts`."""

    @property
    def doubts_on_verdicts(self) -> set[str]:
        """Return the codes of the doubts that keep some requirement from being met."""
        return {code for judgement in self.requirements for code in judgement.doubts}

    @property
    def has_units_to_forecast(self) -> bool:
        """Return whether there is a forecast, other than the zero of a fleet that is wholly retired."""
        return bool(self.forecast) and all(doubt.code != "no-forecast" for doubt in self.doubts)


def answer(
    questions: Questions,
    evidence: Evidence,
    doubts: Sequence[Doubt],
    judgements: tuple[Judgement, ...] = (),
    groups: Mapping[str, Evidence] | None = None,
) -> Answers:
    """Return the reliabilities, B-lives, mean life, forecasts and other results that a job asks of one population.

    `judgements` are the verdicts already reached on the requirements, and are stored as they are. `doubts` are the
    caveats already raised, which the answers do not repeat. Where the groups differ (`by_group`), the forecast, the
    longest warranty and the replacement age are left to each group. The model is checked against the nonparametric
    estimate only if the pages show it, which they do not where the groups differ or a better (`fallback`) model
    replaces it. `groups` holds the evidence of each pooled group, by name.
    """
    confidence = questions.confidence
    decisions = questions.without_decisions() if evidence.by_group else questions
    table = reliability_table(questions, evidence) if questions.times else {}
    lives = lives_at([*questions.b_lives, 10], evidence, confidence)
    forecast, forecast_doubts = forecast_failures(decisions, evidence)
    spares, spares_doubts = plan_spares(decisions, evidence)
    forecast_doubts += doubts_of_extrapolation(forecast, spares)
    replacement, replacement_doubts = plan_replacement(decisions, evidence)
    return_limit = judge_the_return_limit(decisions, evidence, doubts, groups or {})
    brought = _new_doubts(judgements, doubts)
    known = {doubt.code for doubt in (*doubts, *brought)}
    brought += [doubt for doubt in (return_limit.brings if return_limit else ()) if doubt.code not in known]
    mean_life = evidence.model.mean(confidence) if evidence.model else None
    is_shown = not (evidence.by_group or evidence.choice.fallback)
    disagreement = doubts_of_disagreement([table[time] for time in questions.times]) if is_shown else []
    return Answers(
        reliability=table,
        missions=tuple(table[time] for time in questions.mission_times),
        warranties=tuple(table[time] for time in questions.warranty_times),
        b_lives=tuple(lives[percent] for percent in questions.b_lives) if lives else (),
        b10=lives[10].life if lives else None,
        mean_life=mean_life,
        mean_life_extrapolated=mean_life is not None and mean_is_extrapolated(evidence),
        remaining=remaining_lives(questions, evidence),
        missions_by_model=under_each_model(questions.mission_times, evidence),
        if_shapes=if_shapes_were_assumed(evidence, confidence),
        constant_rate=constant_rate_of(evidence, questions),
        requirements=judgements,
        return_limit=return_limit,
        longest_warranty=longest_warranty(decisions, evidence),
        forecast=forecast,
        spares=spares,
        replacement=replacement,
        doubts=(*brought, *disagreement, *forecast_doubts, *spares_doubts, *replacement_doubts),
    )


def _new_doubts(judgements: Sequence[Judgement], known: Sequence[Doubt]) -> list[Doubt]:
    """Return the doubts that the requirements bring and that are not yet `known`, with each code once.

    A judgement that was taken from a group is skipped, because that group lists the doubts itself.
    """
    brought = {
        doubt.code: doubt for judgement in reversed(judgements) if not judgement.group for doubt in judgement.brings
    }
    return [doubt for code, doubt in reversed(brought.items()) if code not in {raised.code for raised in known}]
