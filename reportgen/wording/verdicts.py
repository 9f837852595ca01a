"""These sentences give the verdicts on requirements in the headline, with the confidence bound that decides each."""

from collections.abc import Sequence

from reportgen.analysis.judgement import Judgement, shows_nothing
from reportgen.analysis.tree import Analysis
from reportgen.analysis.verdict_bounds import NONPARAMETRIC
from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.job.requirement_text import requirement_in_words
from reportgen.text import capitalised, counted, listed
from reportgen.text.names import MODELS, VERDICTS, lowered
from reportgen.text.numbers import MISSING, as_given, percent
from reportgen.text.words import Words, with_unit
from reportgen.wording.grounds import kind_of_bound
from reportgen.wording.members import short_name
from reportgen.wording.obstacles import obstacle_in_words
from reportgen.wording.requirements import NO_BOUND, shown

_BY_DESIGN = "The narrow margin reflects the size of this zero-failure test, and not a weakness of the product."


def on_requirements(analysis: Analysis, words: Words) -> list[str]:
    """Return the decision on the requirements, and the sentences that explain it. There are none without requirements.

    Of several requirements, the sentences explain the one that does worst, or else any narrow pass.
    """
    judgements = analysis.answers.requirements
    if not judgements:
        return []
    worst = min(judgements, key=lambda judgement: judgement.standing)
    failing = [judgement for judgement in judgements if judgement.verdict != "met"]
    assumption = shape_assumed(judgements, analysis)
    if len(judgements) == 1:
        return verdict_in_full("The requirement", worst, analysis, words, assumption)
    if len(failing) == 1:
        rest = "other requirement is" if len(judgements) == 2 else f"other {len(judgements) - 1} requirements are"
        verdict = verdict_in_full(_label(worst, judgements, words), worst, analysis, words, assumption)
        return [*verdict, f"The {rest} met."]
    decision = tally([judgement.verdict for judgement in judgements]).removesuffix(".") + f"{assumption}."
    explained = worst if failing else next((judgement for judgement in judgements if judgement.is_marginal), None)
    if explained is None:
        return [decision]
    return [decision, *verdict_in_full(_label(explained, judgements, words), explained, analysis, words)]


def shape_assumed(judgements: Sequence[Judgement], analysis: Analysis) -> str:
    """Return the phrase, with its comma, that qualifies verdicts which rest on an assumed Weibull shape, or ""."""
    if not any(judgement.grounds == "assumed" for judgement in judgements):
        return ""
    return f", assuming a Weibull shape of {as_given(analysis.questions.assumed_shape)}"


def _label(judgement: Judgement, judgements: Sequence[Judgement], words: Words) -> str:
    """Return a requirement's number in the table of verdicts, with its name or else with what it asks."""
    number = next(number for number, other in enumerate(judgements, 1) if other is judgement)
    requirement = judgement.requirement
    description = (
        short_name(requirement.name) if requirement.name else lowered(requirement_in_words(requirement, words))
    )
    return f"Requirement {number} ({description})"


def verdict_in_full(
    subject: str, judgement: Judgement, analysis: Analysis, words: Words, assumption: str = ""
) -> list[str]:
    """Return the sentence that gives one verdict with its deciding bound, and any sentence that explains it.

    `subject` names the requirement, and `assumption` is a phrase that qualifies the verdict.
    """
    verdict = f"{subject} is {VERDICTS[judgement.verdict]}{', but only narrowly' if judgement.is_marginal else ''}"
    if reason := _without_a_bound(judgement, analysis, words):
        return [f"{verdict}, because {reason}.", _on_the_estimate(judgement, analysis, words)]
    printed = shown(judgement, words)
    level = percent(judgement.confidence, 4)
    bound, upper, target = (with_unit(x, printed.unit) for x in (printed.bound, printed.upper, printed.target))
    reaching, missing, side = ("most", "least", "above") if printed.is_a_ceiling else ("least", "most", "below")
    opening = f"{verdict}{assumption}:"
    if not judgement.has_failures and analysis.evidence.description and analysis.evidence.description.units:
        opening += f" with no failures in {counted(analysis.evidence.description.units, 'unit')},"
    if judgement.verdict == "met":
        reaches = f"the {printed.figure} is at {reaching} {bound} with {level} confidence, against a required {target}"
        is_extrapolated = judgement.beyond and judgement.grounds in ("passed", "accepted", "two-limit")
        if is_extrapolated and not (judgement.requirement.mean_life or words.is_converted or words.is_pseudo):
            reaches += ", by extrapolation"
        return [f"{opening} {reaches}.", _BY_DESIGN if judgement.is_narrow and not judgement.has_failures else ""]
    if judgement.verdict == "not-met":
        falls_short = (
            f"the {printed.figure} is at {missing} {upper} with {level} confidence, against a required {target}"
        )
        return [f"{opening} {falls_short}.", _on_the_estimate(judgement, analysis, words)]
    if code := next((code for code in judgement.doubts if code in ("rate-rises", "few-repairs")), None):
        return [f"{verdict}, because it assumes a constant failure rate, and {DOUBTS[code].because}."]
    if judgement.bounded.lower >= judgement.requirement.target:
        return [
            f"{verdict}, because of a warning about the data.",
            f"Otherwise it would be met: the {printed.figure} is at {reaching} {bound} with {level} confidence, "
            f"against a required {target}.",
        ]
    return [
        f"{opening} the {level} {printed.side} confidence bound on the {printed.figure} is {bound}, which is "
        f"{side} the required {target}.",
        _on_the_barred_model(judgement, words) or _on_the_estimate(judgement, analysis, words),
    ]


def _without_a_bound(judgement: Judgement, analysis: Analysis, words: Words) -> str:
    """Return the clause that says why no confidence bound can be set beside the target, or "" if one can."""
    printed = shown(judgement, words)
    if judgement.grounds == "returns-only":
        return "the data include only the units that failed"
    if judgement.requirement.unit:
        return f"it is stated in {judgement.requirement.unit} and the data are in {words.unit}"
    if shows_nothing(judgement.doubts):
        return "it may be in a different unit from the data"
    if judgement.grounds == "given":
        return "the model is given without any data to support it"
    if printed.bound != NO_BOUND or judgement.verdict == "not-met":
        return ""
    if obstacle := obstacle_in_words(judgement.grounds, judgement.model, words):
        return obstacle if judgement.only_by_model else f"{obstacle}, and the data give no nonparametric bound"
    description = analysis.evidence.description
    if description and description.dead_on_arrival and judgement.bounded.method != NONPARAMETRIC:
        return "the fraction that is dead on arrival may alone exceed what the requirement allows"
    if judgement.beyond and not judgement.requirement.mean_life:
        longest = words.seen(analysis.evidence.oldest)
        return f"no unit has reached {words.at(judgement.requirement.time)} (the {words.longest} is {longest})"
    return f"there are too few units for a {percent(judgement.confidence, 4)} {printed.side} confidence bound"


def _on_the_barred_model(judgement: Judgement, words: Words) -> str:
    """Return the sentence that says why a model which would meet the requirement may not decide it, or ""."""
    is_barred = judgement.grounds in judgement.doubts and DOUBTS[judgement.grounds].blocks is Blocks.THE_MODEL
    if not is_barred:
        return ""
    because = obstacle_in_words(judgement.grounds, judgement.model, words)
    return f"This is a {kind_of_bound(judgement)}. The model’s bound would pass, but is not used, because {because}."


def _on_the_estimate(judgement: Judgement, analysis: Analysis, words: Words) -> str:
    """Return the sentence that sets the point estimate of a requirement that is not met beside its target, or ""."""
    printed = shown(judgement, words)
    if printed.estimate == MISSING or shows_nothing(judgement.doubts) or judgement.estimated_by is None:
        return ""
    requirement = judgement.requirement
    source = "nonparametric" if judgement.estimated_by == "observed" else MODELS[judgement.estimated_by]
    is_plain = requirement.is_pass_or_fail or (judgement.bounded.method != NONPARAMETRIC and printed.bound != NO_BOUND)
    subject = "the estimate" if is_plain else f"the {source} estimate"
    estimate = with_unit(printed.estimate, printed.unit)
    if (
        judgement.estimated_by != "observed"
        and not requirement.is_a_rate
        and analysis.evidence.is_beyond(requirement.at or judgement.estimate)
    ):
        estimate += ", by extrapolation"
    if judgement.estimated_by == "observed" and judgement.failures_on_either_side:
        estimate += ", by interpolation between inspections"
    if printed.bound in (NO_BOUND, MISSING):
        target = with_unit(printed.target, printed.unit)
        return f"{capitalised(subject)} of the {printed.figure} is {estimate}, against a required {target}."
    if judgement.estimate < requirement.target:
        side = "above" if printed.is_a_ceiling else "below"
        also = "" if judgement.verdict == "not-met" else f", which is also {side} the target"
        return f"{capitalised(subject)} is {estimate}{also}."
    return f"Although {subject} is {estimate}, an estimate alone does not demonstrate a requirement."


def count_of_verdicts(verdicts: Sequence[str]) -> str:
    """Return a sentence that counts verdicts by kind, such as "Of the 5 verdicts, 3 are met and 2 are not met."."""
    if len(set(verdicts)) == 1:
        return f"{'Both' if len(verdicts) == 2 else f'All {len(verdicts)}'} verdicts are “{VERDICTS[verdicts[0]]}”."
    return f"Of the {len(verdicts)} verdicts, {_counts(verdicts)}."


def _counts(verdicts: Sequence[str]) -> str:
    """Return the clause that counts verdicts by kind, such as "2 are met and 1 is not demonstrated"."""
    counts = {words: verdicts.count(verdict) for verdict, words in VERDICTS.items()}
    return listed([f"{count} {'is' if count == 1 else 'are'} {words}" for words, count in counts.items() if count])


def tally(verdicts: Sequence[str]) -> str:
    """Return the sentence that sums up the verdicts on one data set's requirements.

    An example is "Of 3 requirements, 2 are met and 1 is not demonstrated."
    """
    total = len(verdicts)
    if total == 1:
        return f"The requirement is {VERDICTS[verdicts[0]]}."
    if set(verdicts) == {"met"}:
        return "Both requirements are met." if total == 2 else f"All {total} requirements are met."
    if len(set(verdicts)) == 1:
        subject = "Neither requirement" if total == 2 else f"Not one of the {total} requirements"
        return f"{subject} is {'met' if verdicts[0] == 'not-met' else 'demonstrated'}."
    return f"Of {total} requirements, {_counts(verdicts)}."
