"""The headline of an overview, which answers the job's questions for several data sets or groups at once."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.judgement import WORST_FIRST, Judgement, worst_verdict
from reportgen.analysis.key_results import KeyResult
from reportgen.job.requirement_text import requirement_in_words
from reportgen.text import listed, some_of, those_that_apply
from reportgen.text.names import VERDICTS, lowered
from reportgen.text.numbers import count_of_failures, p_equals, percent
from reportgen.text.words import with_unit
from reportgen.wording.decisions import forecast_scope
from reportgen.wording.key_table import result_name, show_result
from reportgen.wording.members import Member, by_text, named
from reportgen.wording.narrator import Narrator
from reportgen.wording.overview_members import Members
from reportgen.wording.verdicts import count_of_verdicts, shape_assumed, tally, verdict_in_full
from reportgen.wording.warnings import LEVELS_DISAGREE

MOST_IN_FULL = 4
"""The results of more members than this are left to the tables."""
_MOST_NAMED_IN_FULL = 6
"""With more members than this, some names are left out, so the verdicts are counted too."""
_SEPARATELY = "Each data set is judged separately, so this report does not give the reliability of a whole product."
_LIMIT = {
    "not-met": "are predicted to exceed the limit for {}",
    "not-shown": "are not demonstrated to stay under the limit for {}",
    "met": "stay under the limit for {}",
}


def overview_headline(members: Members, alarms: Sequence[str], is_all_judged: bool) -> list[str]:
    """Return the sentences of an overview's headline, in the same order as for one data set. The first is the decision.

    `is_all_judged` is false if some requirement of the job was not judged. The worst of the members' verdicts is then
    not the overall verdict, and is not given as such.
    """
    answers = [
        *_on_requirements(members, is_all_judged),
        *other_answers(members, alarms),
        *([] if members.judged else _on_estimates(members)),
        _SEPARATELY if members.kind == "data set" and not (members.judged or members.ranked) else "",
    ]
    return list(filter(None, [*answers, _on_conditions(members.each), *on_poor_fits(members.each)]))


def other_answers(members: Members, alarms: Sequence[str]) -> list[str]:
    """Return the sentences on the limit on returns, the alarms, the replacement ages, the spares and the forecasts."""
    return [
        _on_the_return_limit(members),
        *alarms,
        _on_replacement(members),
        *_on_spares(members),
        *_on_forecasts(members),
    ]


def _on_requirements(members: Members, is_all_judged: bool) -> list[str]:
    """Return which members meet their requirements, the worst result or a narrow pass, and the verdicts' scope.

    Alternatives share their requirements, so the decision names those that pass. Components each have their own, so the
    decision is the overall verdict.
    """
    if not members.judged:
        return []
    verdicts = [judgement.verdict for _, judgement in members.judged]
    overall = f"The overall verdict is “{VERDICTS[verdicts[0]]}”." if is_all_judged else ""
    if members.are_alternatives:
        scope = "Each data set is judged separately, and not as a part of one product."
        if members.kind == "group":
            scope = "The groups differ significantly, so each is judged separately."
        return [_who_meets_them(members), notable_verdict(members), overall if len(set(verdicts)) > 1 else "", scope]
    if verdicts[0] != "met":
        return [f"{overall} {notable_verdict(members)}".strip(), tally(verdicts) if verdicts[1:] else "", _SEPARATELY]
    decision = tally(verdicts) if verdicts[1:] else f"The requirement on {members.judged[0][0].short_name} is met."
    return [decision, notable_verdict(members), _SEPARATELY]


def notable_verdict(members: Members) -> str:
    """Return the sentence on the worst verdict, or on a narrow pass if all are met, or "" if all are clearly met."""
    for member, judgement in members.judged:
        if judgement.verdict != "met" or judgement.is_marginal:
            subject = f"For {member.short_name}, {_which(member, judgement)}"
            assumption = shape_assumed([judgement], member.analysis)
            return verdict_in_full(subject, judgement, member.analysis, member.words, assumption)[0]
    return ""


def _which(member: Member, judgement: Judgement) -> str:
    """Return "the requirement", with what it asks if the member has several."""
    if len(member.analysis.answers.requirements) == 1:
        return "the requirement"
    return f"the requirement for a {lowered(requirement_in_words(judgement.requirement, member.words))}"


def _who_meets_them(members: Members) -> str:
    """Return the decision that says which members meet their requirements and which do not, with any "no" first.

    A member with several requirements is listed under the worst of its verdicts.
    """
    judged = [member for member in members.each if member.analysis.answers.requirements]
    verdicts = [judgement.verdict for _, judgement in members.judged]
    asked = {requirement_in_words(judgement.requirement, member.words) for member, judgement in members.judged}
    subject, verb = (f"The requirement ({lowered(*asked)})", "is") if len(asked) == 1 else ("The requirements", "are")
    if set(verdicts) == {"met"}:
        return f"{subject} {verb} met by {_all_of(judged, members.each, members.kind)}."
    names = _names_by_worst_verdict(judged)
    counts = count_of_verdicts(verdicts)
    if len(verdicts) > len(judged):  # Some member has several requirements.
        if names["met"]:
            others = named(names["not-met"] + names["not-shown"])
            return f"The full set of requirements is met by {named(names['met'])}, but not by {others}. {counts}"
        return f"No {members.kind} meets all of its requirements. {counts}"
    clauses = [
        f"{verb} {VERDICTS[verdict]} {'for' if verdict == 'not-shown' else 'by'} {named(names[verdict])}"
        for verdict in WORST_FIRST
        if names[verdict]
    ]
    sentence = f"{subject} {_joined(clauses)}."
    return f"{sentence} {counts}" if len(judged) > _MOST_NAMED_IN_FULL else sentence


def _joined(clauses: Sequence[str]) -> str:
    """Return clauses that may each hold a list, joined so that the lists stay apart."""
    if len(clauses) <= 2:
        return ", and ".join(clauses)
    return f"{'; '.join(clauses[:-1])}; and {clauses[-1]}"


def _names_by_worst_verdict(members: Sequence[Member]) -> dict[str, list[str]]:
    """Return, for every possible verdict, the names of the members for which it is the worst verdict."""
    worst = [
        (member.short_name, worst_verdict(judgement.verdict for judgement in member.analysis.answers.requirements))
        for member in members
    ]
    return {verdict: [name for name, its_worst in worst if its_worst == verdict] for verdict in VERDICTS}


def _all_of(some: Sequence[Member], members: Sequence[Member], kind: str) -> str:
    """Return "all 5 groups" or the like if `some` are all the members and not just two. Otherwise list their names."""
    if len(some) < len(members) or len(some) == 2:
        return named([member.short_name for member in some])
    return f"all {len(some)} {kind}s"


def _on_the_return_limit(members: Members) -> str:
    """Return the sentence that says which members keep to the limit on returns, or "" if none has such a limit."""
    limits = [(member, limit) for member in members.each if (limit := member.analysis.reported.answers.return_limit)]
    if not limits:
        return ""
    rates = {percent(limit.rate, 6) for _, limit in limits}
    clauses = [
        text.format(named(names))
        for verdict, text in _LIMIT.items()
        if (names := [member.short_name for member, limit in limits if limit.verdict == verdict])
    ]
    if len(rates) == 1:
        clauses[0] = clauses[0].replace("the limit", f"the limit of {rates.pop()}", 1)
    return f"Returns within the warranty {_joined(clauses)}."


def _on_replacement(members: Members) -> str:
    """Return the sentences that give each member's best replacement age, or "" if the job does not ask for it."""
    asked = [member for member in members.each if member.analysis.questions.replacement]
    policies = [(member, member.analysis.reported.answers.replacement) for member in asked]
    ages = [f"{member.words.amount(policy.age, 3)} for {member.short_name}" for member, policy in policies if policy]
    without = [member.short_name for member, policy in policies if not policy]
    sentences = {
        f"The most economical age for preventive replacement is {listed(ages or [''])}.": ages,
        f"The data do not support preventive replacement for {named(without or [''])}.": without,
    }
    return those_that_apply(sentences)


def _on_spares(members: Members) -> Iterator[str]:
    """Yield the sentences that give each member's stock of spares, and name the members that have none."""
    asked = [member for member in members.each if member.analysis.questions.spares]
    stocks = [(member.short_name, member.analysis.reported.answers.spares) for member in asked]
    if known := [f"{spares.stock:,} for {name}" for name, spares in stocks if spares]:
        yield f"The stock of spares to hold is {some_of(known, _MOST_NAMED_IN_FULL)}."
    if unknown := [name for name, spares in stocks if not spares]:
        yield f"No stock of spares is given for {named(unknown)}."


def _on_forecasts(members: Members) -> Iterator[str]:
    """Yield the forecast: the total over the groups of one data set, or else that of each data set, if they are few."""
    results = members.results("forecast")
    asked = [(member, result) for member, result in results if result]
    known = [(member, result) for member, result in asked if result.estimate.value is not None]
    unfitted = [
        member.short_name
        for member, result in results
        if member.analysis.questions.forecast and member.analysis.evidence.has_only_lower_bounds and not result
    ]
    if members.kind == "group" and known and len(known) == len(asked) and not unfitted:
        member, result = known[0]
        total = count_of_failures(sum(result.estimate.value or 0 for _, result in known))
        events = f"{member.words.event}s in {member.words.ahead(result.at)}"
        yield f"The expected number of {events} is about {total} for all groups together."
    elif 0 < len(known) <= MOST_IN_FULL:
        counts = [
            f"{show_result(result)[0]} {member.words.event}s in {member.words.ahead(result.at)} for {member.short_name}"
            for member, result in known
        ]
        yield f"The forecast is about {listed(counts)}."
    if unknown := [member.short_name for member, result in asked if result.estimate.value is None]:
        yield f"No forecast can be made for {named(unknown)}, because no model fits the data."
    if unfitted:
        yield f"No forecast can be made for {named(unfitted)}, because the data give no estimate of life."
    scopes = by_text(
        (member.short_name, forecast_scope(member.analysis, member.words))
        for member, _ in known
        if member.analysis.evidence.specifics.has_lives
    )
    for scope, names in scopes.items():
        yield f"{scope}." if len(scopes) == 1 else f"For {named(names)}, {lowered(scope)}."


def _value(member: Member, result: KeyResult) -> str:
    """Return a member's estimate with its unit."""
    return with_unit(show_result(result)[0], None if result.is_a_reliability else member.words.unit)


def _on_estimates(members: Members) -> Iterator[str]:
    """Yield the comparison of the members' main estimates, or each member's own answer if they cannot be compared."""
    if not members.ranked:
        if len(members.each) > MOST_IN_FULL:
            yield f"Each of the {len(members.each)} {members.kind}s has its own result, and they are not compared."
            return
        yield from (f"{member.short_name}: {member.summary(False).decision}" for member in members.each)
        return
    yield from _on_the_difference(members)
    if unknown := [member.short_name for member, _ in members.unranked]:
        yield f"There is no point estimate for {named(unknown)}."


def _on_the_difference(members: Members) -> Iterator[str]:
    """Yield what the tests show of a difference in the main estimate, and then the lowest and the highest estimate."""
    (low_member, lowest), (high_member, highest) = members.ranked[0], members.ranked[-1]
    low = f"{_value(low_member, lowest)} for {low_member.short_name}"
    high = f"{_value(high_member, highest)} for {high_member.short_name}"
    name = lowered(result_name(lowest, low_member.words))
    span = f"are {high} and {low}" if len(members.ranked) == 2 else f"range from {low} to {high}"
    p_value = p_equals(members.p_value)
    if members.p_value is None:
        yield f"The estimates of the {name} {span}, but no test of that difference could be made."
    elif members.differ and lowest.is_a_reliability and len(members.each) == 2:
        yield f"The {name} is significantly higher for {high_member.short_name} ({p_value}): the estimates {span}."
    elif members.differ and lowest.is_a_reliability:
        yield f"The {members.kind}s differ significantly in {name} ({p_value}): the estimates {span}."
    else:
        if members.differ:
            yield f"The {members.kind}s differ significantly in distribution ({p_value})."
        else:
            quantity = name if lowest.is_a_reliability else "distribution"
            yield f"The data do not show a difference in {quantity} ({p_value}){_but_overall(members)}."
        yield f"The estimates of the {name} {span}."


def _but_overall(members: Members) -> str:
    """Return the clause that the distributions differ as a whole, or would under a common shape, or "" if neither."""
    assert members.comparison is not None
    distribution, scale = members.comparison.common_distribution, members.comparison.common_scale
    words = members.each[0].words
    if scale and members.better_overall:
        greater = f"{'longer' if words.ageing else 'higher'} characteristic {words.life}"
        p_value = p_equals(scale.p_value)
        return (
            f", but {members.better_overall.short_name} has a significantly {greater} ({p_value}, with a common shape)"
        )
    if distribution and distribution.significant:
        return f", although the distributions as a whole do differ ({p_equals(distribution.p_value)})"
    return ""


def _on_conditions(members: Sequence[Narrator]) -> str:
    """Return the sentence that says that the results of accelerated tests hold at use conditions, or ""."""
    conditions = {member.conditions() for member in members} - {""}
    if not conditions:
        return ""
    where = lowered(conditions.pop()) if len(conditions) == 1 else "at use conditions"
    return f"The results of accelerated testing apply {where}."


def on_poor_fits(members: Sequence[Member]) -> Iterator[str]:
    """Yield the sentences that name the members whose stress levels disagree, or whose model does not fit."""
    disagree = [
        member.short_name for member in members if LEVELS_DISAGREE & {doubt.code for doubt in member.analysis.doubts}
    ]
    misfits = [
        member.short_name
        for member in members
        if member.short_name not in disagree and member.analysis.reported.evidence.choice.poor_fit
    ]
    if disagree:
        yield f"The life-stress model fails its checks for {named(disagree)}."
    if misfits:
        yield f"The fitted distribution does not pass its goodness-of-fit test for {named(misfits)}."
