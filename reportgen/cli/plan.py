"""This module implements `reportgen plan`."""

import json
import math
from typing import Annotated

import typer

from reportgen.cli.options import Json, positive
from reportgen.cli.plan_for_a_rate import plan_for_a_rate
from reportgen.cli.terminal import show, show_json
from reportgen.text import counted, listed
from reportgen.text.numbers import as_given, number, percent, rounded_towards


def plan(
    reliability: Annotated[
        str | None, typer.Option(metavar="R", help="Demonstrate this reliability, such as 0.9 or 90%.")
    ] = None,
    mtbf: Annotated[
        float | None,
        typer.Option(metavar="M", callback=positive, help="Demonstrate this MTBF, at a constant failure rate."),
    ] = None,
    fit: Annotated[
        float | None,
        typer.Option(metavar="F", callback=positive, help="Demonstrate this failure rate in FIT (per 10⁹ hours)."),
    ] = None,
    confidence: Annotated[str, typer.Option(metavar="C", help="Use this one-sided confidence level.")] = "0.9",
    at: Annotated[
        float | None,
        typer.Option(metavar="T", callback=positive, help="Demonstrate the reliability at this mission time."),
    ] = None,
    shape: Annotated[
        float | None,
        typer.Option(
            metavar="B",
            callback=positive,
            help="Assume this Weibull shape β, so that a longer test can use fewer units.",
        ),
    ] = None,
    failures: Annotated[
        int, typer.Option(metavar="K", min=0, max=10**9, help="Allow this number of failures in the test.")
    ] = 0,
    test_time: Annotated[
        float | None,
        typer.Option(metavar="T", callback=positive, help="Find the sample size for this test time per unit."),
    ] = None,
    units: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=10**12, help="Find the test time per unit for this sample size."),
    ] = None,
    acceleration_factor: Annotated[
        float | None,
        typer.Option(
            metavar="F",
            callback=positive,
            help="Assume this acceleration factor (life in use divided by life on test).",
        ),
    ] = None,
    relation: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Calculate the acceleration factor from this life-stress model: arrhenius, eyring, "
            "power, exponential, coffin-manson or peck.",
        ),
    ] = None,
    coefficient: Annotated[
        float | None,
        typer.Option(metavar="E", help="Assume this coefficient for --relation, such as an activation energy in eV."),
    ] = None,
    tested: Annotated[
        float | None, typer.Option(metavar="S", help="Give the stress level of the test, for --relation.")
    ] = None,
    use: Annotated[
        float | None, typer.Option(metavar="S", help="Give the stress level in use, for --relation.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="U", help="Give the unit of a temperature, for --relation: C, K or F.")
    ] = None,
    true_reliability: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="Also calculate the probability that a product with this true reliability passes the test.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Find the sample size or test time for a demonstration test."""
    from reportgen.job.values import parse_confidence, parse_strict_share
    from reportgen.stats.planning.demonstration import plan_test

    if sum(target is not None for target in (reliability, mtbf, fit)) != 1:
        raise typer.BadParameter("a plan needs exactly one target. Give --reliability, --mtbf or --fit")
    try:
        wanted = None if reliability is None else parse_strict_share(reliability)
        level = parse_confidence(confidence)
        truth = None if true_reliability is None else parse_strict_share(true_reliability)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    factor = _factor(acceleration_factor, relation=relation, coefficient=coefficient, tested=tested, use=use, unit=unit)
    if units and test_time:
        raise typer.BadParameter(
            "--units and --test-time are both given. Give only one, and the other will be calculated"
        )
    if wanted is None:
        if at or shape or truth:
            raise typer.BadParameter("--at, --shape and --true-reliability apply only to a plan for --reliability")
        plan_for_a_rate(mtbf, fit, level, failures, test_time, units, factor, as_json)
        return
    if factor != 1 and not at:
        raise typer.BadParameter("an accelerated test needs a mission time. Give it with --at")
    is_traded = bool(units or (test_time and not math.isclose(test_time * factor, at or 0, rel_tol=1e-12)))
    if is_traded and not (at and shape):
        raise typer.BadParameter(
            "trading test time for units needs a mission time and an assumed shape. Give both --at and --shape"
        )
    if units and units <= failures:
        raise typer.BadParameter("the test allows every unit to fail. Give more --units than --failures")
    test = plan_test(wanted, level, at, shape, failures, test_time, units, factor)
    if test is None:
        raise typer.BadParameter(
            "the sample size or test time would be outside any practical range. Check the reliability, "
            "the shape and the times"
        )
    chance = truth and test.chance_of_passing(truth)
    if as_json:
        show_json(json.dumps(vars(test) | {"true_reliability": truth, "chance_of_passing": chance}, indent=2) + "\n")
        return
    length = (
        "one mission time"
        if test.test_time is None
        else as_given(test.test_time)
        if test.test_time in (test_time, at)
        else rounded_towards(test.test_time, up=True, digits=4)
    )
    outcome = "no unit fails" if not failures else f"no more than {counted(failures, 'unit fails', 'units fail')}"
    claim = f"a reliability of {as_given(test.reliability)}" + (f" at {as_given(at)}" if at else "")
    show(f"Test {counted(test.units, 'unit')} for {length} each.")
    show(f"If {outcome}, the test demonstrates {claim} with {percent(test.confidence, 4)} confidence.")
    assumed = []
    if is_traded:
        assumed.append(f"shape of {as_given(shape)}")
    if factor != 1:
        assumed.append(f"acceleration factor of {number(factor, trim=True)}")
    if assumed:
        show(f"This plan is valid only for the assumed {' and '.join(assumed)}.")
    if factor < 1:
        show(
            "The acceleration factor is below 1, so the test is milder than use conditions. Check that you intend this."
        )
    if truth:
        show(f"A product whose true reliability is {as_given(truth)} passes this test {percent(chance)} of the time.")


def _factor(given: float | None, **stress: str | float | None) -> float:
    """Return the acceleration factor: as `given`, or from a life-stress model and its two stresses, or else 1."""
    from pydantic import ValidationError

    from reportgen.analysis.acceleration import conditions_of
    from reportgen.job.stresses import NORRIS_LANDZBERG, StressSetting
    from reportgen.stats.stress.relations import LARGEST_LOG_FACTOR

    if all(value is None for value in stress.values()):
        return given or 1.0
    if given:
        raise typer.BadParameter("both --acceleration-factor and a life-stress model are given. Give only one of them")
    if str(stress["relation"]).lower() == NORRIS_LANDZBERG:
        raise typer.BadParameter(
            "the Norris-Landzberg model has too many values for --relation. Give its factor with --acceleration-factor"
        )
    if missing := [f"--{name}" for name, value in stress.items() if value is None and name != "unit"]:
        raise typer.BadParameter(f"the life-stress model is incomplete. Give {listed(missing)} as well")
    try:
        setting = StressSetting.model_validate(stress)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = getattr(fault.get("ctx", {}).get("error"), "cause", fault["msg"])
        raise typer.BadParameter(cause + (". Give --unit C, K or F" if "unit" in cause else "")) from None
    (model,) = conditions_of([setting]).stresses
    log_factor = float(model.log_factor(model.tested or 0, model.coefficient or 0))
    if not abs(log_factor) < LARGEST_LOG_FACTOR:
        raise typer.BadParameter(
            "the acceleration factor would be implausibly large or small. Check --coefficient, "
            "which is in eV for a temperature"
        )
    return math.exp(log_factor)
