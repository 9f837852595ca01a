"""This module implements `reportgen calc`."""

import json
import math
from typing import Annotated

import typer

from reportgen.cli.options import Json, positive, where
from reportgen.cli.terminal import show_json, show_table
from reportgen.text.numbers import as_given, number, probability, small

_PROPERTIES = ("mean", "variance", "sd", "median", "mode", "skewness")


def calc(
    shape: Annotated[float, typer.Option(metavar="B", callback=positive, help="The shape β.")],
    scale: Annotated[
        float,
        typer.Option(metavar="A", callback=positive, help="The characteristic life α (the scale, also written η)."),
    ],
    at: Annotated[
        list[float] | None,
        typer.Option(
            metavar="T",
            callback=where(lambda t: 0 <= t < math.inf, "a finite number of zero or more"),
            help="Evaluate the distribution at this time. You can repeat this option.",
        ),
    ] = None,
    quantile: Annotated[
        list[float] | None,
        typer.Option(
            metavar="P",
            callback=where(lambda p: 0 <= p < 1, "a probability of at least 0 and below 1"),
            help="Find the time by which this fraction has failed, such as 0.1 for the B10 life. "
            "You can repeat this option.",
        ),
    ] = None,
    moment: Annotated[
        list[float] | None,
        typer.Option(
            metavar="M",
            callback=where(lambda m: abs(m) < 1e6, "a number between -1e6 and 1e6"),
            help="Calculate the raw moment E(X^M). You can repeat this option.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Calculate the properties of a given Weibull distribution."""
    from reportgen.stats.base import finite
    from reportgen.stats.likelihood.weibull import Weibull

    weibull = Weibull(shape, scale)
    properties = {name: finite(getattr(weibull, name)) for name in _PROPERTIES}
    functions = {
        "density": weibull.density,
        "cdf": weibull.cdf,
        "reliability": weibull.reliability,
        "hazard": weibull.hazard,
    }
    times = [{"time": t} | {name: finite(float(function(t))) for name, function in functions.items()} for t in at or []]
    quantiles = [{"probability": p, "time": finite(float(weibull.quantile(p)))} for p in quantile or []]
    moments = [{"order": m, "value": finite(weibull.moment(m))} for m in moment or []]
    if as_json:
        document = {
            "shape": shape,
            "scale": scale,
            **properties,
            "at": times,
            "quantiles": quantiles,
            "moments": moments,
        }
        show_json(json.dumps(document, indent=2, allow_nan=False) + "\n")
        return
    rows = [("standard deviation" if name == "sd" else name, _shown(value)) for name, value in properties.items()]
    rows += [(f"quantile {as_given(row['probability'])}", _shown(row["time"])) for row in quantiles]
    rows += [(f"moment {as_given(row['order'])}", _shown(row["value"])) for row in moments]
    show_table((f"Weibull, shape {as_given(shape)}, characteristic life {as_given(scale)}", "Value"), rows)
    if times:
        show_table(
            ("Time", "Density", "Unreliability", "Reliability", "Hazard rate"),
            (
                (
                    as_given(t["time"]),
                    _shown(t["density"]),
                    small(t["cdf"], 6) if t["time"] else "0",
                    probability(t["reliability"]) if t["time"] else "1",
                    _shown(t["hazard"]),
                )
                for t in times
            ),
        )


def _shown(value: float | None) -> str:
    return "infinite or too large" if value is None else number(value, 6)
