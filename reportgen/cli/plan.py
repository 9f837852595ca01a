"""`reportgen plan`."""

import json
import math
from typing import Annotated

import typer

from reportgen.cli.options import Json, positive
from reportgen.cli.terminal import show, show_json
from reportgen.text import counted
from reportgen.wording.numbers import as_given, number, percent


def plan(
    reliability: Annotated[str, typer.Option(metavar="R", help="The reliability to show, such as 0.9 or 90%.")],
    confidence: Annotated[str, typer.Option(metavar="C", help="One-sided.")] = "0.9",
    at: Annotated[float | None, typer.Option(metavar="T", callback=positive, help="The mission time.")] = None,
    shape: Annotated[
        float | None, typer.Option(metavar="B", callback=positive, help="The assumed Weibull shape.")
    ] = None,
    failures: Annotated[int, typer.Option(metavar="K", min=0, max=10**9, help="Failures allowed.")] = 0,
    test_time: Annotated[
        float | None, typer.Option(metavar="T", callback=positive, help="Find the units for this time.")
    ] = None,
    units: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=10**12, help="Find the time for these units.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Units or test time for a demonstration test."""
    from reportgen.job.values import parse_confidence, parse_strict_share
    from reportgen.stats.planning.demonstration import plan_test

    try:
        wanted, level = parse_strict_share(reliability), parse_confidence(confidence)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    if units and test_time:
        raise typer.BadParameter("give the units or the test time, and the other is worked out")
    if (units or test_time not in (None, at)) and not (at and shape):
        raise typer.BadParameter("trading test time for units needs the mission time (--at) and an assumed --shape")
    if units and units <= failures:
        raise typer.BadParameter("there must be more units than failures allowed")
    test = plan_test(wanted, level, at, shape, failures, test_time, units)
    if test is None:
        raise typer.BadParameter("no test that could be run would show this")
    if as_json:
        show_json(json.dumps(vars(test), indent=2) + "\n")
        return
    length = (
        "the mission"
        if test.test_time is None
        else as_given(test.test_time)
        if units is None
        else _rounded_up(test.test_time)
    )
    outcome = "none fails" if not failures else f"no more than {failures:,} fail{'s' * (failures == 1)}"
    claim = f"a reliability of {as_given(test.reliability)}" + (f" at {as_given(at)}" if at else "")
    show(f"Test {counted(test.units, 'unit')} for {length} each.")
    show(f"If {outcome}, that shows {claim} with {percent(test.confidence, 4)} confidence.")
    if shape and test.test_time != at:
        show(f"This rests on the assumed shape of {as_given(shape)}.")


def _rounded_up(time: float) -> str:
    step = 10.0 ** (math.floor(math.log10(time)) - 3)
    return number(math.ceil(time / step) * step)
