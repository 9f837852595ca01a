"""The overview is page one for several data sets, or for groups that differ. Each member has a row in its tables."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.doubts import FEW_FAILURES
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.key_results import KeyResult
from reportgen.text import counted, those_that_apply
from reportgen.text.names import lowered
from reportgen.text.numbers import MISSING, percent
from reportgen.wording.actions import after_a_pass, after_named_passes, on_failures_despite_a_pass
from reportgen.wording.advice import way_forward
from reportgen.wording.break_even import assumptions_in_brief
from reportgen.wording.estimates import level_of
from reportgen.wording.findings import Finding, as_findings
from reportgen.wording.grounds import reasons_for
from reportgen.wording.key_table import bounds_cell, result_label, result_name, show_result
from reportgen.wording.members import Member, by_text, named, short_name
from reportgen.wording.narrator import Narrator
from reportgen.wording.overview_headline import MOST_IN_FULL, overview_headline
from reportgen.wording.overview_members import Members
from reportgen.wording.requirements import shown
from reportgen.wording.summary import Summary
from reportgen.wording.table import Table
from reportgen.wording.table_of_tests import table_of_tests
from reportgen.wording.verdict_table import verdict_table
from reportgen.wording.warnings import doubts_for_the_reader, warning_on_a_page

_MOST_PARAGRAPHS = 6
_FEW_FAILURES_EACH = (
    f"There are fewer than {FEW_FAILURES} failures, so the estimates are imprecise and the fit is hard to test."
)
"""This warning quotes no count, so that several members can share it. Their counts are in a table."""


def overview_of(
    members: Members,
    *,
    comparison_text: str,
    data: str = "",
    alarms: Sequence[str] = (),
    first_steps: Sequence[str] = (),
    warnings: Sequence[str] = (),
    whole: bool = False,
    is_all_judged: bool = True,
    of_a_system: bool = False,
) -> Summary:
    """Return page one for several data sets or groups, the `members`, with the worst verdicts first.

    `data` describes the data set that groups belong to. Separate data sets are described one by one, and are never
    added up. `alarms`, `first_steps` and `warnings` hold for several members at once. `whole` is for a brief, which has
    no later sections, and so must print every warning here. `is_all_judged` is false if some requirement of the job was
    not judged. With `of_a_system`, the routine advice is left to the system.
    """
    kind = members.kind
    everyone = sorted(member.short_name for member in members.each)

    def paragraphs(named_texts: Sequence[tuple[str, str]], noun: str) -> list[Finding]:
        """Return a paragraph for each distinct text, under the names of the members that share it.

        If there are too many, a last paragraph counts the rest by their `noun`. A whole document has every warning.
        """
        findings = [
            Finding(f"Every {kind}" if sorted(names) == everyone and len(names) > 2 else named(names), text)
            for text, names in by_text(named_texts).items()
        ]
        return findings if whole and noun == "warning" else _first_few(findings, noun, whole)

    decision, *further = overview_headline(members, alarms, is_all_judged)
    reasons = _reasons(members.judged)
    if members.are_unlike:  # Their table describes the data, and each has a chapter.
        reasons = [(member.short_name, _basis_of_a_test(member)) for member in members.each]
    elif not data and len(members.each) <= MOST_IN_FULL:
        reasons = [(member.short_name, _data_and_reasons(member, reasons)) for member in members.each]
    comparison = as_findings([("Comparison", comparison_text if members.are_alternatives else "")])
    is_crowded = members.are_unlike or len(members.judged) > MOST_IN_FULL  # A table then has to do.
    fits = [] if is_crowded else paragraphs([(member.short_name, member.in_brief()) for member in members.each], "note")
    basis = [
        *as_findings([("Data", data)]),
        *paragraphs(reasons, "note"),
        *paragraphs([] if members.are_unlike else _notes(members.each), "note"),
        *comparison,
    ]
    actions = as_findings(("", text) for text in (*first_steps, *_on_the_comparison(members)))
    actions += paragraphs(_advice(members), "action")
    if not (actions or of_a_system):
        routine = [(member.short_name, member.routine_action()) for member in members.each]
        passed = after_named_passes([(member.short_name, judgement) for member, judgement in members.judged])
        actions = [Finding("", passed)] if passed else paragraphs(routine, "action")
    return Summary(
        decision=decision,
        further=" ".join(further),
        verdicts=verdict_table(members.each, kind.capitalize()) if members.judged else None,
        figures=_result_table(members),
        members=_member_table(members.each, kind),
        tests=table_of_tests(members.each) if members.are_unlike else None,
        basis=basis + fits if whole else basis,
        warnings=[*warnings, *_warnings(paragraphs(_doubts(members.each, warnings), "warning"))],
        model=[] if whole else fits,
        advice=actions,
    )


def _reasons(judged: Sequence[tuple[Member, Judgement]]) -> list[tuple[str, str]]:
    """Return the member's name and the brief basis of the verdict, for each judgement."""
    return [
        (
            member.short_name,
            " ".join(
                reasons_for(judgement, member.analysis.questions, member.words, beside_the_warnings=True, brief=True)
            ),
        )
        for member, judgement in judged
    ]


def _basis_of_a_test(member: Narrator) -> str:
    """Return what one of several different tests assumes, and the reasons for its worst verdict unless it is met."""
    sentences = member.notes_in_brief()
    questions = member.analysis.questions
    if judgement := min(member.judgements, key=lambda judgement: judgement.standing, default=None):
        if judgement.verdict == "met" and not (judgement.grounds == "accepted" or judgement.overridden):
            sentences.append(assumptions_in_brief(judgement, questions.assumed_shape))
        else:
            sentences += reasons_for(judgement, questions, member.words, beside_the_warnings=True, brief=True)
    return " ".join(dict.fromkeys(filter(None, sentences)))


def _data_and_reasons(member: Narrator, reasons: Sequence[tuple[str, str]]) -> str:
    """Return one paragraph on a member's data, and on those of the named `reasons` for verdicts that are its own."""
    data = [text for _, text in member.data()[:1]]
    return " ".join(dict.fromkeys([*data, *(text for name, text in reasons if name == member.short_name)]))


def _on_the_comparison(members: Members) -> Iterator[str]:
    """Yield the action that follows from comparing the members, where they are alternatives and a test was made."""
    if not members.are_alternatives:
        return
    failing = [member.short_name for member, judgement in members.judged if judgement.verdict != "met"]
    passing = [member.short_name for member, _ in members.judged if member.short_name not in failing]
    if passing and failing:
        yield f"On this evidence, accept {named(passing)}, but not {named(failing)}."
    if members.p_value is None or members.judged:
        return
    (worst, result), (best, _) = members.ranked[0], members.ranked[-1]
    name = lowered(result_name(result, worst.words))
    if members.differ and (members.kind == "group" or len(members.each) > 2):
        yield (
            f"Investigate {worst.short_name} first, because it has the lowest estimate of the {name}. Find out "
            f"how its units differ from those of {best.short_name}, in how they are built and how they are used."
        )
    elif members.differ and result.is_a_reliability:
        most = percent(1 - (members.ranked[-1][1].estimate.lower or 0))
        yield (
            f"Prefer {best.short_name} for this duty, and check that the application can tolerate up to {most} of its "
            f"units failing by {best.words.at(result.at)}."
        )
    elif members.differ:
        yield f"Find out why {worst.short_name} and {best.short_name} differ, and compare them at the required mission."
    elif members.better_overall:
        yield (
            f"Prefer {members.better_overall.short_name} for its greater characteristic {worst.words.life}. Test more "
            "units "
            f"before claiming a difference in {name}."
        )
    else:
        yield f"Do not claim a difference in {name} from these data. Test more units if the decision depends on it."


def _advice(members: Members) -> list[tuple[str, str]]:
    """Return each recommended action with the name of its member. The advice on the requirements comes first."""
    worst_first = {member.name: member for member, _ in members.judged}.values()
    on_requirements = [advice for member in worst_first for advice in _on_its_requirements(member)]
    on_the_product = [(member.short_name, text) for member in members.each for text in member.actions()]
    on_a_pass = [  # Whoever signs for different tests must see what their chapters leave open.
        (member.short_name, on_failures_despite_a_pass(member.analysis, member.words))
        for member in members.each
        if members.are_unlike and after_a_pass(member.judgements) and not member.actions()
    ]
    return on_requirements + on_the_product + on_a_pass


def _first_few(findings: list[Finding], noun: str, whole: bool) -> list[Finding]:
    """Return the findings that page one has room for, and a last one that counts the rest by their `noun`.

    The count refers the reader to the later pages or, if this summary is the `whole` document, to the full report.
    """
    if len(findings) <= _MOST_PARAGRAPHS + 1:
        return findings
    more = counted(len(findings) - _MOST_PARAGRAPHS, f"more {noun}")
    elsewhere = "The full report has" if whole else "Later pages have"
    return [*findings[:_MOST_PARAGRAPHS], Finding("", f"{elsewhere} {more}.")]


def _notes(members: Sequence[Narrator]) -> list[tuple[str, str]]:
    """Return the members' notes on the basis, each with a name: all the first notes, then all the second, and so on."""
    ranked = [(rank, member.short_name, note) for member in members for rank, note in enumerate(member.notes())]
    return [(name, note) for _, name, note in sorted(ranked, key=lambda entry: entry[0])]


def _on_its_requirements(member: Member) -> Iterator[tuple[str, str]]:
    """Yield each distinct advice on a member's requirements with the member's name, the worst verdict first.

    The name is followed by those of the requirements in brackets, unless the advice is for all of them.
    """
    judgements = sorted(member.judgements, key=lambda judgement: judgement.standing)
    names = [short_name(each.requirement.name or shown(each, member.words).figure) for each in judgements]
    texts = [way_forward(each, member.analysis.questions, member.words) for each in judgements]
    for text, sharing in by_text(zip(names, texts, strict=True)).items():
        yield member.short_name if len(set(texts)) == 1 else f"{member.short_name} ({named(sharing)})", text


def _doubts(members: Sequence[Member], shared_warnings: Sequence[str]) -> list[tuple[str, str]]:
    """Return each member's warnings with its name, leaving out the `shared_warnings` that the page has already.

    The warnings that block a verdict come first.
    """
    entries = []
    for member in members:
        on_verdicts = member.analysis.answers.doubts_on_verdicts
        for doubt in doubts_for_the_reader(member.analysis):
            text = _FEW_FAILURES_EACH if doubt.code == "few-failures" else warning_on_a_page(doubt, member.words)
            entries.append((doubt.code not in on_verdicts, member.short_name, text))
    return [
        (name, text) for _, name, text in sorted(entries, key=lambda entry: entry[0]) if text not in shared_warnings
    ]


def _warnings(findings: Sequence[Finding]) -> list[str]:
    """Return each finding as one line of warning, which starts with its topic if it has one."""
    return [f"{finding.topic}: {finding.text}" if finding.topic else finding.text for finding in findings]


def _result_table(members: Members) -> Table | None:
    """Return the table of each member's main estimate and forecast, or None if the verdicts say it all.

    Estimates that can be compared are ranked, from the highest down.
    """
    ranked = members.ranked
    estimates = [*reversed(ranked), *members.unranked]
    results = [(member, result) for member, result in estimates if not member.analysis.questions.requirements]
    results += [(member, result) for member, result in members.results("forecast") if result]
    if not results:
        return None
    notes = {
        "† This result is extrapolated beyond the data.": any(result and result.extrapolated for _, result in results),
        "Where there is no estimate, the bound is one-sided.": any(
            result
            and member.analysis.reported.evidence.has_only_lower_bounds
            and member.analysis.evidence.specifics.has_lives
            for member, result in results
        ),
        "A forecast has a prediction interval, and depends on the number of units in service.": any(
            result and result.kind == "forecast" for _, result in results
        ),
    }
    level = level_of(members.each[0].analysis)
    order = ", ranked from the highest estimate" if ranked and not members.judged else ""
    return Table(
        f"The results for each {members.kind}{order}, with {level} confidence intervals (CI).",
        (members.kind.capitalize(), "Result", "Estimate", f"{level} CI"),
        [_result_row(member, result) for member, result in results],
        those_that_apply(notes),
        texts=2,
    )


def _result_row(member: Member, result: KeyResult | None) -> tuple[str, str, str, str]:
    """Return a member's row in the table of results."""
    if result is None:
        return member.name, "No estimate", MISSING, MISSING
    return member.name, result_label(result, member.words), show_result(result)[0], bounds_cell(result)


def _member_table(members: Sequence[Narrator], kind: str) -> Table:
    """Return the table that gives each member's failures, goodness-of-fit result, model and Weibull shape."""
    rows = [(member.name, *member.row()) for member in members]
    note = "‡ This shape is assumed." if any(row[-1].endswith("‡") for row in rows) else ""
    head = kind.capitalize(), "Failures", "Goodness of fit", "Model", "Shape β"
    return Table(f"The data and the model of each {kind}.", head, rows, note)
