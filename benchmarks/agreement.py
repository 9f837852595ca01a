"""Our figures beside the START sheet's, and beside R's on published data."""

import json

import numpy as np

import reportgen
from benchmarks.study import DOCS, publish
from reportgen.stats.assessment.trials import work_sheet
from reportgen.stats.data.descriptive import summarise
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.candidates import Context, fit_models

PUBLISHED = DOCS.parent.parent / "shared" / "data"


def start_sheet():
    data = reportgen.read_data(DOCS.parent / "configs/data/start-sheet.csv")
    summary, sheets = summarise(data), (work_sheet(data), work_sheet(data, model=(1.35, 12.38)))

    def line(name):
        return lambda sheet: (
            getattr(sheet, name).intercept.value,
            getattr(sheet, name).slope.value,
            getattr(sheet, name).slope.se,
        )

    rows = [
        ("Mean, median, sd", "11.19, 9.79, 7.85", lambda _: (summary.mean, summary.median, summary.sd), False),
        ("Quartiles", "3.99, 15.74", lambda _: (summary.q1, summary.q3), False),
        ("1: 63rd percentile", "13.53", lambda sheet: (sheet.percentile,), False),
        ("3: two-point slope", "1.3478", lambda sheet: (sheet.slope,), False),
        ("4: constant, slope, its se", "-3.40715, 1.35424, 0.03008", line("line"), False),
        ("4: S, R², α", "0.1774, 0.979, 12.378", lambda sheet: (sheet.line.s, sheet.line.r2, sheet.scale), False),
        (
            "5: mean, median, sd, α^β",
            "28.97, 21.77, 26.11, 29.860",
            lambda s: (s.powered.mean, s.powered.median, s.powered.sd, s.powered.expected_mean),
            True,
        ),
        ("7: probability plot's constant, slope, se", "-0.01131, 1.03051, 0.02049", line("probability_line"), True),
        ("7: score plot's constant, slope, se", "0.0408, 0.98886, 0.01974", line("score_line"), True),
    ]
    for label, printed, figures, rounded in rows:
        decimals = [len(text.partition(".")[2]) for text in printed.split(", ")]
        ours = [", ".join(f"{x:.{d}f}" for x, d in zip(figures(sheet), decimals, strict=True)) for sheet in sheets]
        yield [label, printed, ours[0], ours[1] if rounded else ""]


def against_r():
    def worst(pairs):
        return f"{max(abs(ours / theirs - 1) for ours, theirs in pairs):.0e}"

    for name, entry in json.loads((PUBLISHED / "reference.json").read_text("utf-8")).items():
        data, expected = (
            reportgen.read_data(PUBLISHED / entry["file"]),
            entry.get("readings", {}).get("interval", entry),
        )
        fit, r = reportgen.fit(data, bounds="likelihood"), expected["weibull"]
        estimates = {
            "shape": fit.shape,
            "scale": fit.scale,
            "b10": fit.b_life(10),
            "reliability": fit.reliability(r["reliability_time"]),
        }
        others = [model for model in fit_models(Context(Sample(data), 0.95))[0] if model.name in expected]
        yield [
            name,
            f"{data.failures:,} of {data.units:,}",
            f"{fit.shape.value:.6g}",
            f"{fit.scale.value:.6g}",
            worst(
                (parameter.value, expected[model.name][key])
                for model in others
                for key, parameter in model.parameters.items()
            ),
            worst((estimates[key].se, r[f"{key}_se"]) for key in ("shape", "scale")),
            worst(
                np.concatenate(
                    [np.column_stack([(e.lower, e.upper), r[f"{key}_bounds"]]) for key, e in estimates.items()]
                )
            ),
        ]


def main():
    publish("start-sheet", ["Figure", "Printed", "reportgen", "Given β = 1.35, α = 12.38"], start_sheet())
    if PUBLISHED.is_dir():
        publish("r", ["Data", "Failed", "Shape", "Scale", "Estimates", "Errors", "Bounds"], against_r())
    else:
        print("The published data in ../shared are not here, so the table of agreement with R is left as it is.")


if __name__ == "__main__":
    main()
