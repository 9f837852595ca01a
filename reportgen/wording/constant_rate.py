"""These texts give a constant failure rate as FIT, as an annualised failure rate and as an MTBF."""

from dataclasses import dataclass

from reportgen.analysis.constant_rate import ConstantRate
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Estimate
from reportgen.text import capitalised, counted, those_that_apply
from reportgen.text.numbers import MISSING, digits_to_tell_apart, number_and_interval, percent, written_out
from reportgen.text.units import known_unit
from reportgen.text.words import Words, between, with_unit
from reportgen.wording.estimates import level_of
from reportgen.wording.table import Table

_DIGITS = 3
_MOST_FIT = 1e5
"""A higher rate than this is not usually given in FIT."""


@dataclass(frozen=True)
class RateForm:
    """One way of stating a failure rate: its `name`, its `unit`, and the `estimate` in that unit."""

    name: str
    unit: str | None
    estimate: Estimate

    @property
    def label(self) -> str:
        """Return the name with its unit, for a table or an axis."""
        return capitalised(self.name) + (f" ({self.unit})" if self.unit else "")

    def _texts(self) -> tuple[str, ...]:
        """Return the estimate and its limits. Large values are written out, so that all three look alike."""
        estimate = self.estimate
        digits = _DIGITS + digits_to_tell_apart(estimate.lower, estimate.upper) - 4
        if (estimate.upper or 0) < 1e4:
            return number_and_interval(estimate, _DIGITS)
        return tuple(written_out(each, digits) for each in (estimate.value, estimate.lower, estimate.upper))

    def cells(self) -> tuple[str, str]:
        """Return the estimate and its confidence interval, or with no failures, a dash and the one-sided bound."""
        estimate = self.estimate
        if estimate.value is None:
            return MISSING, f"{'≤' if estimate.upper else '≥'} {written_out(estimate.upper or estimate.lower, _DIGITS)}"
        value, lower, upper = self._texts()
        return value, f"{lower} to {upper}"

    def in_words(self, confidence: float) -> str:
        """Return a clause such as "the failure rate is 56 FIT (95% CI 1.4 to 311)"."""
        level, estimate = percent(confidence, 4), self.estimate
        if estimate.value is None:
            side, bound = ("most", estimate.upper) if estimate.upper else ("least", estimate.lower)
            limit = with_unit(written_out(bound, _DIGITS), self.unit)
            return f"the {self.name} is at {side} {limit} with {level} confidence"
        value, lower, upper = self._texts()
        return f"the {self.name} is {with_unit(value, self.unit)}{between(lower, upper, f'{level} CI ')}"


def _times(estimate: Estimate, factor: float) -> Estimate:
    return Estimate(*(each and each * factor for each in (estimate.value, estimate.lower, estimate.upper)))


def rate_forms(rate: ConstantRate, words: Words, like: ConstantRate | None = None) -> list[RateForm]:
    """Return the forms in which to state a rate, the most usual first and the MTBF last.

    FIT comes first for a low rate in hours. A group gets the same forms as the whole data set, which is `like`.
    """
    whole = like or rate
    forms = []
    if rate.annual:
        is_a_percentage = whole.annual and (whole.annual.value or 0) < 1
        unit, factor = ("% per year", 100) if is_a_percentage else ("per year", 1)
        forms.append(RateForm("annualised failure rate", unit, _times(rate.annual, factor)))
    if rate.fit and whole.fit and (whole.fit.value or whole.fit.upper or 0) < _MOST_FIT:
        place = 0 if known_unit(words.unit or "") == "hours" else len(forms)
        forms.insert(place, RateForm("failure rate", "FIT", rate.fit))
    if not forms:
        forms.append(RateForm("failure rate", f"per million {words.unit or 'units of time'}", _times(rate.rate, 1e6)))
    return [*forms, RateForm("MTBF", words.unit, rate.mtbf)]


def exposure_in_words(rate: ConstantRate, words: Words) -> str:
    """Return a phrase such as "1 failure in 17,940,000 device-hours at use conditions"."""
    failures = counted(rate.failures, "failure") if rate.failures else "no failures"
    where = " at use conditions" if words.is_converted else ""
    return f"{failures} in {with_unit(written_out(rate.exposure), words.exposure)}{where}"


def bounds_heading(failures: int, confidence: float) -> str:
    """Return the heading of a column of confidence intervals, which with no failures holds one-sided bounds."""
    return f"{percent(confidence, 4)} {'CI' if failures else 'bound'}"


def rate_table(rate: ConstantRate, words: Words, confidence: float) -> Table:
    """Return the table of a constant failure rate in each of its forms."""
    forms = rate_forms(rate, words)
    units = [form.unit or "" for form in forms]
    notes = {
        "FIT is failures in 10⁹ hours.": "FIT" in units,
        f"A year is {words.seen(rate.per_year)}.": rate.annual and known_unit(words.unit or "") != "years",
        "With no failures, there is only a one-sided confidence bound.": not rate.failures,
        "The MTBF is the reciprocal of the rate, and is not a service life.": True,
    }
    return Table(
        f"Constant failure rate, from {exposure_in_words(rate, words)}.",
        ("", "Estimate", bounds_heading(rate.failures, confidence)),
        [(form.label, *form.cells()) for form in forms],
        those_that_apply(notes),
    )


def table_of_groups(analysis: Analysis, words: Words) -> Table | None:
    """Return the table of each group's exposure and failure rate, with their totals, or None if there are no groups."""
    whole = analysis.answers.constant_rate
    if whole is None or not analysis.groups:
        return None

    def row(name: str, part: Analysis) -> tuple[str, ...]:
        rate, data = part.answers.constant_rate, part.evidence.description
        assert data is not None
        cells = (written_out(rate.exposure), *rate_forms(rate, words, whole)[0].cells()) if rate else (MISSING,) * 3
        return name, f"{data.units:,}", f"{data.failures:,}", *cells

    exposure = capitalised(words.exposure) + " in use" * words.is_converted
    level = level_of(analysis)
    has_a_bound = any(not group.evidence.failures for group in analysis.groups)
    return Table(
        "The failure rate of each group.",
        ("Group", "Units", "Failed", exposure, rate_forms(whole, words)[0].label, f"{level} CI"),
        [*(row(group.labels[0], group) for group in analysis.groups), row("All units", analysis)],
        "With no failures, the bound is one-sided." if has_a_bound else "",
    )
