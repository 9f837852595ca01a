"""The decisions, as findings."""

from collections.abc import Iterator

from reportgen.analysis.cautions import FEW_FAILURES
from reportgen.analysis.results import Population
from reportgen.formatting import amount_of_money, count_of_failures, listed, number, percent

VERDICTS = {"met": "met", "not-met": "not met", "not-shown": "not shown"}


def tally(verdicts: list[str]) -> str:
    """Such as "2 are met and 1 is not shown"."""
    total = len(verdicts)
    if total == 1:
        return f"The requirement is {VERDICTS[verdicts[0]]}."
    if set(verdicts) == {"met"}:
        return "Both requirements are met." if total == 2 else f"All {total} requirements are met."
    if len(set(verdicts)) == 1:
        subject = "Neither requirement" if total == 2 else f"Not one of the {total} requirements"
        return f"{subject} is {'met' if verdicts[0] == 'not-met' else 'shown to be met'}."
    parts = [
        f"{count} {'is' if count == 1 else 'are'} {words}"
        for verdict, words in VERDICTS.items()
        if (count := verdicts.count(verdict))
    ]
    return f"Of {len(verdicts)} requirements, {listed(parts)}."


def decision_findings(found: Population, confidence: float) -> Iterator[tuple[str, str]]:
    words, poor = found.words, " (poor fit)" if found.poor_fit else ""
    if found.requirements:
        yield "Requirements", tally([judgement.verdict for judgement in found.requirements])
    if longest := found.longest_warranty:
        rate, level = (
            percent(longest.max_return_rate, 6),
            percent(confidence if found.one_sided else (1 + confidence) / 2, 5),
        )
        surely = "" if found.outcome == "given" else f", with {level} one-sided confidence,"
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
    if found.forecast:
        last = max(found.forecast, key=lambda row: row.horizon)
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
    if policy := found.replacement:
        beyond = " That age lies beyond the data." if found.oldest and policy.age > found.oldest else ""
        if found.failures and found.failures < FEW_FAILURES:
            beyond += " With so few failures, take it as a rough guide."
        yield (
            "Replacement",
            f"Replacing units at {words.moment(number(policy.age, 3))} costs least: "
            f"{percent(policy.saving, 2)} less than running them to failure.{beyond}",
        )
