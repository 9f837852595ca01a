"""This module implements `reportgen plan` for a target on a constant failure rate, as an MTBF or in FIT."""

import json
import math

import typer

from reportgen.cli.terminal import show, show_json
from reportgen.text import counted
from reportgen.text.numbers import as_given, number, percent, rounded_towards
from reportgen.text.units import HOURS_OF_A_FIT


def plan_for_a_rate(
    mtbf: float | None,
    fit: float | None,
    confidence: float,
    failures: int,
    test_time: float | None,
    units: int | None,
    factor: float,
    as_json: bool,
) -> None:
    """Print the total test time that demonstrates either `mtbf` or `fit`, if there are at most so many `failures`.

    Give `units` to find the time for each unit too, or `test_time` to find the units. `factor` is the acceleration
    factor.
    """
    from reportgen.stats.planning.demonstration import MOST_UNITS, exposure_needed

    mtbf = mtbf or HOURS_OF_A_FIT / (fit or 0)
    total = exposure_needed(mtbf, confidence, failures) / factor
    if not 1e-100 < total < 1e100 or (test_time and total / test_time > MOST_UNITS):
        raise typer.BadParameter("the test would be outside any practical range. Check the target and the times")
    if test_time:
        units = math.ceil(total / test_time)
    each = test_time or (units and total / units)
    if as_json:
        plan = {"mtbf": mtbf, "fit": fit, "confidence": confidence, "failures": failures, "total_test_time": total}
        show_json(
            json.dumps(plan | {"units": units, "test_time": each, "acceleration_factor": factor}, indent=2) + "\n"
        )
        return
    unit = " device-hours" if fit else ", in the unit of the MTBF"
    show(f"The total test time, added up over all units, is {rounded_towards(total, up=True, digits=6)}{unit}.")
    if units and each:
        length = as_given(test_time) if test_time else rounded_towards(each, up=True, digits=4)
        show(f"Test {counted(units, 'unit')} for {length}{' hours' if fit else ''} each.")
    outcome = f"are at most {failures:,} failures" if failures > 1 else "is at most 1 failure"
    claim = f"a failure rate of at most {as_given(fit)} FIT" if fit else f"an MTBF of at least {as_given(mtbf)}"
    show(
        f"If there {outcome if failures else 'is no failure'}, "
        f"the test demonstrates {claim} with {percent(confidence, 4)} confidence."
    )
    assumed = f" and an acceleration factor of {number(factor, trim=True)}" if factor != 1 else ""
    show(f"This plan assumes a constant failure rate{assumed}. It cannot reveal wear-out after the test's duration.")
    if failures:
        show("Replace or repair any unit that fails, or test the others for longer, so that the total is reached.")
