"""Page one of a report with a system, in which the product as a whole comes before its tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.judgement import worst_verdict
from reportgen.system.components import names, tested_in
from reportgen.system.state import Part
from reportgen.system.text import SystemNarrator
from reportgen.text import counted
from reportgen.text.names import VERDICTS, lowered
from reportgen.wording.actions import after_named_passes
from reportgen.wording.findings import Finding, as_findings
from reportgen.wording.overview_headline import notable_verdict, on_poor_fits, other_answers
from reportgen.wording.overview_members import Members
from reportgen.wording.summary import Summary
from reportgen.wording.table_of_tests import table_of_tests, verdicts_of
from reportgen.wording.verdict_table import TestRow, verdict_table
from reportgen.wording.verdicts import tally


def with_the_system(overview: Summary, system: SystemNarrator, members: Members, alarms: Sequence[str]) -> Summary:
    """Return the `overview` of the job's data sets, which are the `members`, changed to lead with their system."""
    answers = [*_answers(system, members), system.limit(), system.advice.best_further_test(), system.scope()]
    decision, *further = filter(None, [*answers, *other_answers(members, alarms), *on_poor_fits(members.each)])
    blocks = counted(len(system.analysis.structure.blocks), "component")
    product = TestRow(system.name, blocks, "", verdicts_of(system), "" if system.judgements else system.answer()[0])
    return replace(
        overview,
        decision=decision,
        further=" ".join(further),
        verdicts=verdict_table([*members.each, system], "Data set") if members.judged or system.judgements else None,
        tests=table_of_tests(members.each, product, _components_by_test(system)),
        basis=[*as_findings([(system.name, f"{system.structure()} {system.assumptions()}".strip())]), *overview.basis],
        warnings=[*system.warnings(), *overview.warnings],
        advice=_actions(system, members, overview.advice),
    )


def _actions(system: SystemNarrator, members: Members, of_the_tests: Sequence[Finding]) -> list[Finding]:
    """Return the actions on the product and on its tests. If the product passes, the open ones come first."""
    short, step = system.advice.on_short_tests(), system.advice.next_step()
    if any(judgement.verdict != "met" for judgement in system.judgements):
        return [*as_findings([(system.name, step), ("", short)]), *of_the_tests]
    if short or of_the_tests:
        return [*as_findings([("", short)]), *of_the_tests, Finding(system.name, step)]
    judged = [("the whole product", each) for each in system.judgements]
    judged += [(member.short_name, judgement) for member, judgement in members.judged]
    return [Finding("", f"{after_named_passes(judged)} {step}".strip())]


def _components_by_test(system: SystemNarrator) -> dict[str, str]:
    """Return the names of the components that each data set stands for, where they differ from its own."""
    by_test = defaultdict[str, list[Part]](list)
    for each in tested_in(system.analysis.focus, system.datasets):
        if each.part.block.name != each.dataset.name:
            by_test[each.dataset.name].append(each.part)
    return {test: names(parts) for test, parts in by_test.items()}


def _answers(system: SystemNarrator, members: Members) -> list[str]:
    """Return the verdicts on the product and on its tests. If a test does worse than the product, it comes first."""
    of_the_tests = [judgement.verdict for _, judgement in members.judged]
    if not of_the_tests:
        return system.answer()
    of_the_product = [judgement.verdict for judgement in system.judgements]
    overall = worst_verdict([*of_the_tests, *of_the_product])
    on_the_tests = f"In the separate tests, {lowered(tally(of_the_tests))}"
    if overall == "met" or overall in of_the_product:
        return [*system.answer(), on_the_tests, notable_verdict(members)]
    first = f"The overall verdict is “{VERDICTS[overall or '']}”. {notable_verdict(members)}"
    return [first, *system.answer(), on_the_tests if of_the_tests[1:] else ""]
