"""The words that depend on what was measured, and estimates put into them."""

import re
from dataclasses import dataclass

from reportgen import formatting
from reportgen.readers.reading import Reading
from reportgen.stats.base import Estimate

_AGEING = r"life|time|age\b|duration|distance|mileage|cycle|endurance|survival|remission|usage|hours"
_COUNTABLE = r"(second|minute|hour|day|week|month|year|cycle|mile|kilomet(re|er)|revolution|operation|start)s"

METHODS = {
    "mle": "maximum likelihood",
    "rry": "rank regression on Y",
    "rrx": "rank regression on X",
    "weibayes": "Weibayes",
    "given": "given",
}
BOUNDS = {
    "conditional": "exact conditional bounds",
    "likelihood": "likelihood-ratio bounds",
    "fisher": "Fisher-matrix bounds",
    "chi-square": "chi-square bounds",
    "calibrated": "likelihood-ratio bounds, calibrated by simulation",
    "weibayes": "Weibayes bounds",
    "distribution-free": "distribution-free bounds",
    "none": "no bounds",
}
MODELS = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "loglogistic": "loglogistic",
    "weibull-3p": "three-parameter Weibull",
    "weibull-mixture": "Weibull mixture",
    "limited-failure": "limited-failure model",
    "modes": "combined modes",
}
TESTS = {
    "broken-line": "Broken line",
    "anderson-darling": "Anderson-Darling",
    "kolmogorov-smirnov": "Kolmogorov-Smirnov",
    "chi-square": "Chi-square",
}
PROPERTIES = {
    1: "63rd percentile near α",
    2: "Weibull plot has no bend",
    3: "Two-point slope near β",
    4: "Regression near rough values",
    5: "Power transform exponential",
    6: "Probability, score plots straight",
    7: "Both plots have slope 1",
}


def _singular(unit: str) -> str:
    return unit[:-1] if re.fullmatch(_COUNTABLE, unit, re.IGNORECASE) else unit


def with_unit(text: str, unit: str | None) -> str:
    if not unit or text == formatting.MISSING:
        return text
    return f"{text} {_singular(unit) if text == '1' else unit}"


@dataclass(frozen=True)
class Words:
    """`ageing` is false for a quantity such as strength, of which "wear-out" and "oldest" would be nonsense."""

    unit: str | None
    one_unit: str | None
    life: str
    lives: str
    time: str
    ageing: bool

    @classmethod
    def of(cls, quantity: str, unit: str | None) -> "Words":
        ageing = bool(re.search(rf"\b({_AGEING})", quantity, re.IGNORECASE))
        plural = quantity[:-2] + "ves" if quantity.endswith("life") else f"{quantity} values"
        return cls(unit, unit and _singular(unit), quantity, plural, "time" if ageing else "level", ageing)

    def moment(self, text: str) -> str:
        """A point on the scale of life, to follow "at" or "by": 500 hours, or time 500 where there is no unit."""
        return with_unit(text, self.unit) if self.unit else f"{self.time}\u00a0{text}"

    def at(self, value: float) -> str:
        return self.moment(formatting.as_given(value))

    def given(self, value: float | None) -> str:
        return with_unit(formatting.as_given(value), self.unit)

    def amount(self, value: float | None, digits: int = 4) -> str:
        return with_unit(formatting.number(value, digits), self.unit)

    def parameter(self, name: str, value: float | None) -> str:
        return self.amount(value) if name.startswith(("scale", "threshold")) else formatting.number(value)

    def seen(self, value: float | None) -> str:
        """A life in the data."""
        return with_unit(formatting.number(value, 6, trim=True), self.unit)

    def estimate(self, estimate: Estimate, label: str = "", unit: bool = True) -> str:
        digits = formatting.digits_to_tell_apart(estimate.lower, estimate.upper)
        value, lower, upper = (formatting.number(x, digits) for x in (estimate.value, estimate.lower, estimate.upper))
        return with_unit(value, self.unit if unit else None) + between(lower, upper, label)


def between(lower: str, upper: str, label: str = "") -> str:
    """Bounds in brackets, to follow a value."""
    if lower == upper == formatting.MISSING:
        return ""
    if upper == formatting.MISSING:
        return f" (at least {lower}, with no upper bound)"
    if lower == formatting.MISSING:
        return f" (at most {upper}, with no lower bound)"
    return f" ({label}{lower} to {upper})"


def reliability(estimate: Estimate) -> str:
    value, lower, upper = (formatting.probability(x) for x in (estimate.value, estimate.lower, estimate.upper))
    return value if value == lower == upper else value + between(lower, upper)


_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars"}


def reading_in_words(reading: Reading) -> list[str]:
    """How a file was read, as sentences."""

    def quoted(names: list[str], joint: str = "and") -> str:
        shown = [f"“{name}”" if name else "a blank" for name in names[:10]]
        return formatting.listed(shown + [f"{len(names) - 10} more"] * (len(names) > 10), joint)

    kind = f"sheet “{reading.sheet}”" if reading.sheet else f"{(reading.encoding or '').upper()} text"
    if reading.separator:
        kind += f", split at {_SEPARATORS.get(reading.separator, repr(reading.separator))}"
    kind += ", with decimal commas" if reading.decimal == "," else ""
    chart = " of a Nevada chart" if reading.layout == "nevada" else ""
    sentences = [f"{formatting.counted(reading.rows, 'row')}{chart} from {kind}."]
    if reading.columns:
        sentences.append(f"Columns: {', '.join(f'{role} is “{name}”' for role, name in reading.columns.items())}.")
    if reading.unused_columns:
        sentences.append(f"Not used: {quoted(reading.unused_columns)}.")
    sentences += [
        f"{meaning}: {quoted(values, 'or')}."
        for meaning, values in (("Failed", reading.failed), ("Suspended", reading.suspended))
        if values
    ]
    sentences += [f"Dates are written {reading.date_format}."] * bool(reading.date_format)
    sentences += [f"Running units end on {reading.as_of}."] * bool(reading.as_of)
    for skipped in reading.skipped:
        lines = formatting.listed([str(line) for line in skipped.lines[:5]] + ["more"] * (skipped.rows > 5))
        place = (
            "" if skipped.reason.startswith("not picked") else f" ({'line' if skipped.rows == 1 else 'lines'} {lines})"
        )
        sentences.append(
            f"Skipped {formatting.counted(skipped.rows, 'row')}{place}: {skipped.reason.replace('`', '')}."
        )
    return sentences + reading.notes
