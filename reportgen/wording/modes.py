"""These sentences say which failure mode causes the most failures, over the ages that the job asks about."""

from reportgen.analysis.modes import shares_of_the_modes
from reportgen.analysis.tree import Analysis
from reportgen.text import listed
from reportgen.text.names import part_name
from reportgen.text.numbers import percent
from reportgen.text.words import Words
from reportgen.wording.shape import what_it_shows

_SIMILAR_SHARE = 0.75
"""A failure mode ranks with the chief one if its share of the failures is over this fraction of that mode's."""
_FEWEST_TO_RANK = 3
_FOR_A_MODE = {
    "early failures": " Its failure rate falls with age, so look for manufacturing or installation defects.",
    "wear-out": " Its failure rate rises with age, so look for a cause of wear-out in the design.",
}


def age_of_interest(analysis: Analysis, words: Words) -> tuple[float, str]:
    """Return the age up to which the causes of failure matter most, and a phrase for that period.

    It is the time of a requirement that the estimate misses, or else the longest warranty, the longest mission, or the
    longest observed time. It is the last of these too if hardly any unit has failed by that age.
    """
    questions = analysis.questions
    missed = [
        judgement.requirement.time
        for judgement in analysis.answers.requirements
        if judgement.estimate < judgement.requirement.target
    ]
    oldest, sample = analysis.evidence.oldest or 0.0, analysis.evidence.sample
    age, period = oldest, f"up to {words.seen(oldest)}"
    if questions.warranty_times and not missed:
        age = max(questions.warranty_times)
        period = f"within {words.warranty(age)}"
    elif times := missed[:1] or questions.mission_times or [each.time for each in questions.requirements]:
        age = max(times)
        period = f"up to {words.at(age)}"
    if sample and age < oldest and sample.observed.failed_or_doubtful(age) < _FEWEST_TO_RANK:
        return oldest, f"up to {words.seen(oldest)}"
    return age, period


def chief_mode(analysis: Analysis, words: Words) -> str:
    """Return the sentence that names the failure mode that causes the most failures, or "" if there are no modes."""
    age, period = age_of_interest(analysis, words)
    shares = shares_of_the_modes(analysis, age) if age else []
    if not shares:
        commonest = _commonest_mode(analysis)
        return f"The failure mode {commonest[0]} accounts for {commonest[1]}." if commonest else ""
    mode, share = shares[0]
    amount = "nearly all" if share > 0.99 else f"an estimated {percent(share, 2)}"
    description = analysis.evidence.description
    failures = "failures in service" if description and description.dead_on_arrival else "failures"
    return f"The failure mode “{part_name(mode.labels)}” causes {amount} of the {failures} {period}."


def on_the_chief_mode(analysis: Analysis, words: Words) -> str:
    """Return the action on the failure mode that causes the most failures, or "" if there are no failure modes."""
    age, period = age_of_interest(analysis, words)
    shares = shares_of_the_modes(analysis, age) if age else []
    if not shares:
        commonest = _commonest_mode(analysis)
        return f"Address {commonest[0]} first, because it has caused the most failures." if commonest else ""
    mode, largest = shares[0]
    alike = [f"“{part_name(other.labels)}”" for other, share in shares if share > _SIMILAR_SHARE * largest]
    if len(alike) > 1:
        return f"Address {listed(alike)} together, because they cause similar shares of the failures {period}."
    regime = None if mode.evidence.weibull_is_rejected else what_it_shows(mode.evidence.weibull, words)
    text = f"Address “{part_name(mode.labels)}” first, because it causes the most failures {period}."
    later, _ = shares_of_the_modes(analysis, max(analysis.evidence.oldest or age, age))[0]
    text += _FOR_A_MODE.get(regime or "", "")
    return text if later is mode else f"{text} Over a longer life, “{part_name(later.labels)}” causes more failures."


def _commonest_mode(analysis: Analysis) -> tuple[str, str] | None:
    """Return the quoted name of the mode with the most recorded failures, and a phrase that counts them, or None.

    It serves where no model can give the shares at an age.
    """
    counts = sorted((mode.evidence.failures, part_name(mode.labels)) for mode in analysis.modes)
    if len(counts) < 2 or counts[-1][0] == counts[-2][0]:
        return None
    failures, name = counts[-1]
    return f"“{name}”", f"{failures:,} of the {analysis.evidence.failures:,} failures"
