"""The tables of a system's chapter, and the data of its figures."""

import math
from typing import Any

import numpy as np

from reportgen.stats.base import Estimate
from reportgen.system.analysis import reliabilities
from reportgen.system.components import tested_in
from reportgen.system.state import Part
from reportgen.system.text import SystemNarrator
from reportgen.text import those_that_apply
from reportgen.text.numbers import (
    MISSING,
    number,
    number_and_interval,
    percent,
    probability,
    probability_and_interval,
    rounded_towards,
)
from reportgen.text.words import with_unit
from reportgen.wording.requirements import NO_BOUND, shown
from reportgen.wording.table import Table

_MOST_CHARTED = 12
_LARGEST_FACTOR = 1000
_POINTS_ON_THE_CURVE = 30


def system_pages(system: SystemNarrator) -> dict[str, Any]:
    """Return what the templates get as `report.system`, beside the system's results."""
    state = system.analysis.focus
    return {
        "name": system.name,
        "requirements": system.verdicts,
        "structure": system.structure(),
        "assumptions": system.assumptions(),
        "moment": system.words.at(state.time),
        "level": state.level,
        "components_table": _components(system),
        "results_table": _results(system),
        "chart": _chart(system),
        "curve": _curve(system),
        "words": system.words,
    }


def _components(system: SystemNarrator) -> Table:
    """Return the table of each component's use, basis and reliability, at the time that page one explains."""
    state, worst = system.analysis.focus, system.analysis.worst
    is_met = worst is not None and worst.judgement.verdict == "met"
    constant = [each.part for each in tested_in(state, system.datasets) if each.has_a_constant_rate]

    def row(part: Part, share: float | None, contribution: float) -> tuple[str, ...]:
        block, hazard, judgement = part.block, part.of_the_block, part.judgement
        quantity = f"{block.quantity:,}" if block.needed == block.quantity else f"{block.needed} of {block.quantity}"
        use = with_unit(number(block.duty * state.time, 6, trim=True), block.unit) if block.duty else "1 demand"
        basis = shown(judgement, system.words).basis if judgement else "assumed rate"
        basis = "constant rate" if part in constant else basis
        factor = worst.break_even([part]) if worst else None
        bound = NO_BOUND if math.isinf(hazard.upper) else probability(math.exp(-hazard.upper))
        return (
            block.name,
            basis + (f" ({judgement.group})" if judgement and judgement.group else ""),
            quantity,
            use,
            probability(math.exp(-hazard.value)) if hazard.value > 0 else MISSING,
            bound if judgement and judgement.grounds != "given" else MISSING,
            MISSING if share is None else _share(share),
            _share(contribution / state.hazard.upper) if 0 < state.hazard.upper < math.inf else MISSING,
            *(
                [rounded_towards(factor, up=False) if factor < _LARGEST_FACTOR else f"> {_LARGEST_FACTOR:,}"]
                if factor
                else []
            ),
        )

    value, lower, _ = reliabilities(state)
    total = (probability(value) if value > 0 else MISSING, probability(lower) if lower else NO_BOUND)
    notes = {
        "The reliability in each row is that of the whole quantity.": any(
            part.block.quantity > 1 for part in state.parts
        ),
        "A share is a fraction of the product’s risk, measured as its cumulative hazard, −ln R.": True,
        "The verdict would change if the hazard of each unit in one row rose by its break-even factor.": is_met,
        "A component with a dash for its reliability has no estimate, and counts only in the bound.": any(
            part.hazard.value == 0 for part in state.parts
        ),
    }
    return Table(
        f"The components at {system.words.at(state.time)}. Each bound is one-sided, at {percent(state.level, 4)}.",
        (
            "Component",
            "Method",
            "Quantity",
            "Use of each",
            "Reliability",
            "Lower bound",
            "Share of the estimate",
            "Share of the bound",
            *["Break-even factor"] * is_met,
        ),
        [
            *map(row, state.parts, state.shares, state.contributions),
            (system.name, "combined", "", "", *total, *[""] * (2 + is_met)),
        ],
        those_that_apply(notes),
        texts=2,
    )


def _share(share: float) -> str:
    return "< 1%" if 0 < share < 0.005 else f"{share:.0%}"


def _results(system: SystemNarrator) -> Table:
    """Return the table of the product's reliability at each mission time, and its B10 life."""
    analysis, words = system.analysis, system.words

    def cells(estimate: Estimate, texts: tuple[str, str, str]) -> tuple[str, str]:
        value, lower, upper = texts
        if not estimate.lower:
            return value, "no lower bound"
        return value, f"≥ {lower}" if estimate.upper is None else f"{lower} to {upper}"

    rows = [
        (f"Reliability at {words.at(time)}", *cells(reliability, probability_and_interval(reliability)))
        for time, reliability in analysis.missions.items()
    ]
    label = f"B10 life{words.in_brackets}"
    rows.append((label, *cells(analysis.b10, number_and_interval(analysis.b10, 3))))
    is_one_sided = not analysis.has_an_estimate
    head = "", "Estimate", f"{percent(analysis.confidence, 4)} {'bound' if is_one_sided else 'CI'}"
    has_demands = any(block.duty is None for block in analysis.structure.blocks)
    notes = {
        "With no failures, there is only a one-sided confidence bound.": is_one_sided,
        "B10 has no lower bound, because the pass-or-fail results alone leave room for 10% to fail.": (
            has_demands and analysis.b10.lower == 0
        ),
    }
    return Table("The whole product.", head, rows, those_that_apply(notes))


def _chart(system: SystemNarrator) -> dict[str, Any] | None:
    """Return each block's estimated risk and its part of the bound, the largest first. There must be a bound."""
    state = system.analysis.focus
    if len(state.parts) == 1 or not 0 < state.hazard.upper < math.inf:
        return None
    ranked = sorted(zip(state.parts, state.contributions, strict=True), key=lambda pair: -pair[1])[:_MOST_CHARTED]
    return {
        "names": [part.block.name for part, _ in ranked],
        "estimates": [
            np.nan_to_num(min(part.of_the_block.value, bound)) / state.hazard.upper for part, bound in ranked
        ],
        "bounds": [bound / state.hazard.upper for _, bound in ranked],
    }


def _curve(system: SystemNarrator) -> dict[str, Any] | None:
    """Return the product's reliability and its lower bound against time, with the requirements that lie on them."""
    analysis = system.analysis
    level = analysis.focus.level
    times = analysis.longest.time * np.linspace(1e-3, 1.2, _POINTS_ON_THE_CURVE)
    values, lowers, _ = np.array([reliabilities(analysis.state_at(time, level)) for time in times.tolist()]).T
    requirements = [
        (judgement.requirement.time, math.exp(-judgement.requirement.hazard))
        for judgement in system.judgements
        if judgement.confidence == level and not judgement.requirement.is_a_rate
    ]
    curve = {"times": times, "values": values, "lowers": np.where(lowers > 0, lowers, np.nan), "required": requirements}
    return curve if lowers.any() else None
