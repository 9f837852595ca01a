"""The decisions, as findings."""

from collections.abc import Iterator

from reportgen.analysis.analyse import Analysis
from reportgen.analysis.doubts import FEW_FAILURES
from reportgen.text import listed
from reportgen.wording.numbers import amount_of_money, count_of_failures, number, percent
from reportgen.wording.requirements import tally
from reportgen.wording.words import Words


def decision_findings(analysis: Analysis, words: Words) -> Iterator[tuple[str, str]]:
    evidence, answers, confidence = analysis.evidence, analysis.answers, analysis.questions.confidence
    poor = " (poor fit)" if evidence.choice.poor_fit else ""
    if answers.requirements:
        yield "Requirements", tally([judgement.verdict for judgement in answers.requirements])
    if longest := answers.longest_warranty:
        rate, level = (
            percent(longest.max_return_rate, 6),
            percent(confidence if evidence.one_sided else (1 + confidence) / 2, 5),
        )
        surely = "" if evidence.sample is None else f", with {level} one-sided confidence,"
        if longest.time is None:
            yield "Longest warranty" + poor, f"By this model, returns never reach {rate}, at any length of warranty."
        elif longest.time == 0:
            yield "Longest warranty" + poor, f"No warranty, however short, is shown to keep returns under {rate}."
        else:
            beyond = ", which lies beyond the data" if longest.extrapolated else ""
            yield (
                "Longest warranty" + poor,
                f"Returns stay under {rate}{surely} up to {words.moment(number(longest.time))}{beyond}.",
            )
    if answers.forecast:
        last = max(answers.forecast, key=lambda row: row.horizon)
        count, fleet = last.failures, [f"the {last.running_units:,} units still running"] * bool(last.running_units)
        fleet += [f"{last.new_units:,.0f} yet to be shipped"] * bool(last.new_units)
        text = (
            f"In the next {words.given(last.horizon)}, "
            f"expect {count_of_failures(count.value)} failures among {listed(fleet)} "
            f"({percent(confidence, 4)} prediction interval {count.lower:,.0f} to {count.upper:,.0f})."
        )
        if cost := last.cost:
            text += (
                f" They would cost {amount_of_money(cost.value)} ({amount_of_money(cost.lower)} to "
                f"{amount_of_money(cost.upper)})."
            )
        yield "Forecast" + poor, text
    if policy := answers.replacement:
        beyond = " That age lies beyond the data." if evidence.oldest and policy.age > evidence.oldest else ""
        if 0 < evidence.failures < FEW_FAILURES:
            beyond += " With so few failures, take it as a rough guide."
        yield (
            "Replacement",
            f"Replacing units at {words.moment(number(policy.age, 3))} costs least: "
            f"{percent(policy.saving, 2)} less than running them to failure.{beyond}",
        )
