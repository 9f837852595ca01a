"""Page one for one data set or group: the decision, what it rests on, the model, and what to do next."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.key_figures import key_figures
from reportgen.job.decisions import Requirement
from reportgen.stats.codes import Doubt
from reportgen.text import listed
from reportgen.wording.advice import chief_mode, further_advice, way_forward
from reportgen.wording.cohorts import about_the_alarms
from reportgen.wording.doubts import warning_on_a_page
from reportgen.wording.findings import Finding, about_the_model, basis
from reportgen.wording.headline import decision
from reportgen.wording.key_table import Table, key_table, lowered
from reportgen.wording.members import Member, by_text, short_name
from reportgen.wording.names import VERDICTS
from reportgen.wording.requirements import not_evaluated, reasons_for, requirement_in_words
from reportgen.wording.verdict_table import VerdictTable, verdict_table
from reportgen.wording.words import Words

_SAID_IN_THE_TEXT = ("no-failures", "no-finite-estimate", "given-model", "groups-differ")


@dataclass(frozen=True, kw_only=True)
class Opening:
    """`further` has the sentences that follow the decision in its box. `members` describes several side by side."""

    decision: str
    further: str
    verdicts: VerdictTable | None
    figures: Table | None
    members: Table | None = None
    basis: Sequence[Finding]
    warnings: Sequence[str]
    model: Sequence[Finding]
    advice: Sequence[Finding]


def as_findings(pairs: Iterable[tuple[str, str]]) -> list[Finding]:
    return [Finding(topic, text) for topic, text in pairs if text]


def opening_for(member: Member, whole: bool, data: Sequence[Finding] = ()) -> Opening:
    """`whole` is for a document with no later sections, to which anything could be left. `data` stands in for the
    description of the lives."""
    analysis, words = member.analysis, member.words
    figures, judgements = key_figures(analysis), analysis.answers.requirements
    first, *further = decision(analysis, figures, words)
    reasons = [" ".join(reasons_for(own, analysis.questions, words)) for own in judgements]
    ways = [way_forward(own, words) for own in judgements]
    others = [about_the_alarms(analysis.evidence.alarms), chief_mode(analysis, words), *further_advice(analysis, words)]
    on_verdicts = {code for judgement in judgements for code in judgement.doubts}
    doubts = (own for own in doubts_for_the_reader(analysis) if not own.inherited or own.code in on_verdicts)
    warnings = (warning_on_a_page(doubt, words) for doubt in doubts)
    rests_on = as_findings([*basis(analysis, words), *_of_each(analysis, reasons, "Requirement")])
    return Opening(
        decision=first,
        further=" ".join(further),
        verdicts=verdict_table([member], "") if judgements else None,
        figures=key_table(analysis, figures, words, whole),
        basis=[*data, *(own for own in rests_on if not (data and own.topic == "Data"))],
        warnings=list(dict.fromkeys(filter(None, warnings))),
        model=as_findings(about_the_model(analysis, words)),
        advice=as_findings([*_of_each(analysis, ways, ""), *(("", text) for text in others)]),
    )


def _of_each(analysis: Analysis, texts: Sequence[str], of_all: str) -> list[tuple[str, str]]:
    """A text for each requirement, said once for all that share it. The table of verdicts numbers them."""
    shared = by_text((str(number), text) for number, text in enumerate(texts, 1))
    names = [own.name for own in analysis.questions.requirements]

    def topic(numbers: list[str]) -> str:
        if len(numbers) == len(texts):
            return "Each requirement" if len(texts) > 1 else of_all
        if len(numbers) == 1:
            return short_name(names[int(numbers[0]) - 1] or f"Requirement {numbers[0]}")
        return f"Requirements {listed(numbers)}"

    return [(topic(numbers), text) for text, numbers in shared.items()]


def doubts_for_the_reader(analysis: Analysis) -> list[Doubt]:
    """Those about the model in front, and those that bear on a verdict, but none that the text has covered."""
    on_verdicts = {code for judgement in analysis.answers.requirements for code in judgement.doubts}
    doubts = {own.code: own for own in analysis.every_doubt if own.code in {*on_verdicts, "lower-tail"}}
    doubts = {code: own for code, own in doubts.items() if code not in {own.code for own in analysis.front.every_doubt}}
    disowned = analysis.evidence.choice.disowned
    covered = (*_SAID_IN_THE_TEXT, *(["poor-fit"] if disowned else []))
    covered += ("poor-fit", "better-model") * analysis.evidence.levels_disagree
    covered += ("scale-beyond-data",) * analysis.questions.of_claims
    if disowned and not analysis.stand_in:
        covered += ("extrapolation", "scale-beyond-data", "forecast-extrapolation", "steep-shape", "likelihood-bounds")
    return [
        Doubt.of(doubt.code, step=doubt.figures["step"]) if disowned and doubt.code == "coarse-times" else doubt
        for doubt in (*analysis.front.every_doubt, *doubts.values())
        if not doubt.pooled and doubt.code not in covered and (doubt.figures or doubt.code != "assumed-shape")
    ]


def with_unevaluated(
    opening: Opening, requirements: Sequence[Requirement], verdict: str | None, words: Words
) -> Opening:
    """Return page one with the job's requirements that apply to no data set in its headline and its table."""
    if not (requirements and verdict):
        return opening
    headline = f"Overall verdict: {VERDICTS[verdict]}. {not_evaluated(requirements, words)}"
    others = f"Apart from that, {lowered(opening.decision)}" if opening.verdicts else opening.decision
    labels = [": ".join(filter(None, [own.name, requirement_in_words(own, words)])) for own in requirements]
    table = opening.verdicts and replace(
        opening.verdicts, unevaluated=labels, lines=opening.verdicts.lines + len(labels)
    )
    return replace(opening, decision=headline, further=f"{others} {opening.further}".strip(), verdicts=table)
