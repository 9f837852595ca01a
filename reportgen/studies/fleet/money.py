"""These sentences and rows give a fleet's money: the reserve, the spend to date, and the costliest causes."""

from collections.abc import Sequence

from reportgen.analysis.decisions import Forecast, Forecaster
from reportgen.analysis.key_results import KeyResult
from reportgen.analysis.tree import Analysis
from reportgen.readers.fleet.record import FleetRecord
from reportgen.readers.labels import NOT_GIVEN
from reportgen.results.declared.warranty import Cause, Spend
from reportgen.stats.base import Estimate
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.warranty.costs import mean_cost
from reportgen.stats.warranty.prices import Prices
from reportgen.studies.fleet.alarms import value_name
from reportgen.studies.fleet.analysis import specifics_of
from reportgen.studies.fleet.reserve import groups_left_out, reported_reserve
from reportgen.text import some_of, those_that_apply
from reportgen.text.names import MODELS, a_model
from reportgen.text.numbers import amount_of_money, count_of_failures, percent
from reportgen.text.words import Words
from reportgen.wording.decisions import cost_interval
from reportgen.wording.estimates import level_of
from reportgen.wording.members import named, short_name

_MOST_CAUSES = 3
_FAR_APART = 1.3
"""Two models disagree if one expects over this many times the claims of the other."""


def unit_cost(amount: float | None) -> str:
    """Return the cost of one claim or one unit: to two decimals, or to two significant digits if it is smaller."""
    return amount_of_money(amount, 2) if amount is None or 0 < amount < 0.1 else f"{amount:,.2f}"


def counts_repeats(analysis: Analysis) -> bool:
    """Return whether the report's forecasts count a unit's later claims too."""
    return all(specifics_of(part).counts_repeats for part in analysis.parts_in_use if part.evidence.failures)


def scope_of(analysis: Analysis, record: FleetRecord | None) -> str:
    """Return the clause, with its comma, that says that a forecast leaves out repeat claims, or "" if it has them."""
    if counts_repeats(analysis):
        return ""
    if record and record.joined_by == "lot":
        return ", taking each claim to be a unit’s first and only claim"
    return ", counting only each unit’s first claim"


def reserve_in_the_headline(analysis: Analysis, words: Words, record: FleetRecord) -> str:
    """Return the sentence that gives the reserve, or says why there is none, for a fleet whose claims have costs."""
    if analysis.questions.warranty == float("inf") or not analysis.evidence.failures:
        return ""
    reserve = reported_reserve(analysis)
    if reserve is None or reserve.cost is None:
        why = "no claim has a usable cost" if reserve else "no model fits the claims, and they do not span the warranty"
        if analysis.evidence.has_only_lower_bounds:
            why = "there are too few claims to fit a model"
        return f"No reserve can be estimated, because {why}."
    left_out = [short_name(name) for name in groups_left_out(analysis)]
    unclaimed = f"{named(left_out)}, which {'has' if len(left_out) == 1 else 'have'} had no claims" if left_out else ""
    if left_out and not reserve.failures.value:
        return f"No reserve can be estimated, because further claims can come only from {unclaimed}."
    if not reserve.failures.value:
        return "No reserve is needed, because no further claim can arrive under the warranty."
    claims = count_of_failures(reserve.failures.value)
    scope, lacks_extreme_costs = scope_of(analysis, record), record.spend and record.spend.extreme
    beyond = ", by extrapolation" if reserve.extrapolated else ""
    return (
        f"The reserve for the rest of the warranty is about {words.money(reserve.cost.value, 3)} ({level_of(analysis)} "
        f"prediction interval {cost_interval(reserve.cost)}){beyond}, for about {claims} "
        f"claim{'' if claims == '1' else 's'}{scope}."
        + _by_other_models(analysis, reserve, words)
        + (" It leaves out some extreme costs." if lacks_extreme_costs else "")
        + (f" That is too low for the whole fleet, because it leaves out {unclaimed}." if left_out else "")
    )


def _by_other_models(analysis: Analysis, reserve: Forecast, words: Words) -> str:
    """Return the sentences that price the first claims which the life distributions expect, or "".

    The model in use is priced if the reserve has a model of its own, and the two disagree. A clearly better model is
    priced unless an alarm can explain why it fits better.
    """
    evidence, claims = analysis.evidence, reserve.failures.value
    if (
        evidence.by_group
        or evidence.choice.is_rejected
        or not (evidence.model and evidence.weibull.fit and claims and reserve.cost)
    ):
        return ""
    forecaster = Forecaster.of(analysis.questions, evidence).without_new_units()
    price = (reserve.cost.value or 0) / claims

    def expected(model: LifeModel) -> float:
        return forecaster.by_model(model).expected(analysis.questions.warranty)

    text = ""
    own = expected(evidence.model)
    is_fewer = own * _FAR_APART < claims and not counts_repeats(analysis)
    if reserve.has_its_own_model and (is_fewer or own > _FAR_APART * claims):
        text = (
            f" It comes from a separate model of the claims. The {MODELS[evidence.model.name]} behind the other "
            f"results would give about {count_of_failures(own)} first claims, or {words.money(own * price, 2)}, so the "
            "choice of model matters."
        )
    for better in () if evidence.specifics.alarms else evidence.choice.beaten_by[:1]:
        amount = words.money(expected(better.model) * price, 2)
        text += f" By {a_model(better.name)}, which fits better, the reserve would be roughly {amount}."
    return text


def money_rows(
    analysis: Analysis, results: Sequence[KeyResult], spend: Spend | None, words: Words
) -> list[tuple[str, ...]]:
    """Return the rows for page one's table: the cost of each forecast, the reserve, and the cost for each unit."""
    currency = f" ({words.currency})" if words.currency else ""
    other = analysis.alternative
    rows: list[tuple[str, ...]] = []

    def add(label: str, cost: Estimate | None, beside: Forecast | None) -> None:
        if cost:
            compared = amount_of_money(beside.cost.value, 3) if beside and beside.cost else ""
            rows.append((label, amount_of_money(cost.value, 3), cost_interval(cost), compared))

    for result in results if spend else ():
        if result.kind == "forecast":
            beside = next((row for row in other.answers.forecast if row.horizon == result.at), None) if other else None
            add(f"Cost in {words.ahead(result.at)}{currency}", result.cost, beside)
    reserve, beside = reported_reserve(analysis), other.answers.reserve if other else None
    if reserve and (spend or analysis.questions.forecast):
        mark = "†" if reserve.extrapolated else ""
        value, lower, upper = map(count_of_failures, vars(reserve.failures).values())
        compared = count_of_failures(beside.failures.value) if beside else ""
        rows.append((f"Claims to the end of the warranty{mark}", value, f"{lower} to {upper}", compared))
        add(f"Reserve{currency}{mark}", reserve.cost, beside)
    if spend and spend.per_unit:
        value, lower, upper = map(unit_cost, vars(spend.per_unit).values())
        rows.append((f"Spend and reserve per unit{currency}", value, f"{lower} to {upper}"))
    return rows


def spend_in_words(spend: Spend, analysis: Analysis, words: Words) -> str:
    """Return the paragraph on the spend to date, and on how the future claims are priced."""
    costs = specifics_of(analysis).costs
    reserve = reported_reserve(analysis)
    usual = costs.prices[0] if costs else None
    worst, excess = _costliest_excess(analysis)
    currency = f"\u00a0{words.currency}" if words.currency else ""
    sentences = {
        f"The spend to date is {words.money(round(spend.to_date), 12)}, or "
        f"{unit_cost(spend.per_unit_to_date)}{currency} per unit shipped.": True,
        f"That includes {words.money(round(spend.left_out), 12)} on claims that the analysis leaves out, and does not "
        "forecast.": spend.left_out,
        f"The mean cost of a claim is {unit_cost(spend.per_claim)}{currency}.": spend.per_claim is not None,
        f"The excess claims of {worst} have cost about {words.money(excess, 2)} so far.": excess,
        "Some of the units that the warnings name have claims of a different cost or cause, and are priced by their "
        "own claims so far.": costs and len(costs.prices) > 1,
        "Some of the units that the warnings name have no claim with a known cost. They are priced like the others, so "
        "the reserve is wrong if their claims cost more or less.": costs and costs.lacks_a_stratum,
        f"The share of {_later_causes(usual)} grows with age, and the reserve allows for that.": usual and usual.later,
        "Costs change with the age at failure, so future claims are priced by the past claims nearest in age.": usual
        and usual.change_with_age
        and not usual.later,
        "Much of the reserve is for ages that no unit has reached. Its interval does not allow for a new failure mode "
        "or for higher costs there, so it may be far too low.": reserve and reserve.extrapolated,
    }
    return those_that_apply(sentences)


def _costliest_excess(analysis: Analysis) -> tuple[str, float]:
    """Return the name of the factor's value with the most excess claims, and the cost of that excess, or else 0."""
    specifics = specifics_of(analysis)
    alarms = specifics.drivers.factor_alarms if specifics.drivers else []
    if not (alarms and specifics.costs):
        return "", 0
    worst = alarms[0]
    claims, factors = specifics.costs.claims, specifics.costs.claims.factors
    assert factors is not None
    factor = factors.columns.index(worst.column)
    has_it = factors.claimed[:, factor] == factors.names[factor].index(worst.value)
    own, others = (mean_cost(claims.take(rows)) if rows.any() else 0 for rows in (has_it, ~has_it))
    expected = worst.failures / worst.ratio if worst.ratio else 0
    return value_name(worst.column, worst.value), max(worst.failures * own - expected * others, 0)


def _later_causes(prices: Prices | None) -> str:
    """Return the names of the causes whose share of the claims grows with age, or "" if there is none."""
    if not (prices and prices.later and prices.claims.mode):
        return ""
    modes = prices.claims.mode
    return some_of([f"“{short_name(modes.names[index])}”" for index in modes.present() if prices.later.modes[index]], 3)


def _share_of(cause: Cause, causes: Sequence[Cause]) -> str:
    """Return a cause's share of the cost, if that is known, and of the claims."""
    claims = f"{percent(cause.failures / sum(each.failures for each in causes), 2)} of the claims"
    total = sum(each.cost or 0 for each in causes)
    return f"{percent((cause.cost or 0) / total, 2)} of the cost and {claims}" if total else claims


def cause_in_the_headline(causes: Sequence[Cause]) -> str:
    """Return the sentence that names the cause with the greatest cost so far, or else the most claims, or ""."""
    if len(causes) < 2:
        return ""
    first = causes[0]
    if first.name == NOT_GIVEN:
        return f"Claims with no recorded cause make up {_share_of(first, causes)} so far."
    kind = "costliest" if first.cost else "most frequent"
    return f"The {kind} cause so far is “{short_name(first.name)}”, with {_share_of(first, causes)}."


def causes_in_words(causes: Sequence[Cause]) -> str:
    """Return the sentence on the causes that follow the first, which the headline names."""
    following = [f"“{short_name(cause.name)}” has {_share_of(cause, causes)}" for cause in causes[1:_MOST_CAUSES]]
    return f"{'; '.join(following)}." if following else ""
