"""These sentences report a weak subpopulation, and recommend what to do about it."""

import math
from dataclasses import dataclass

from reportgen.analysis.tree import Analysis
from reportgen.text.numbers import percent
from reportgen.text.words import Words
from reportgen.wording.models import has_a_loose_split

_MUCH_WEAKER = 5
"""A mixture has a weak subpopulation if the minority's characteristic life is this many times shorter, or more."""
_SCREENED_OUT = 0.9


@dataclass(frozen=True)
class WeakUnits:
    """A minority of weak units, with the Weibull of their times to failure."""

    fraction: float
    shape: float
    scale: float

    @property
    def screen(self) -> float:
        """Return the age by which the fraction `_SCREENED_OUT` of the weak units has failed."""
        return float(self.scale * (-math.log1p(-_SCREENED_OUT)) ** (1 / self.shape))


def weak_units(analysis: Analysis) -> WeakUnits | None:
    """Return the weak subpopulation of the reported model, or None if that model has none or does not fit."""
    choice = analysis.reported.evidence.choice
    model = choice.candidate
    if model is None or choice.poor_fit or has_a_loose_split(model):
        return None
    values = {name: parameter.value or math.nan for name, parameter in model.parameters.items()}
    if "fraction" in values:
        weak = WeakUnits(values["fraction"], values["shape"], values["scale"])
    elif "weight_1" in values and values["scale_2"] >= _MUCH_WEAKER * values["scale_1"]:
        weak = WeakUnits(values["weight_1"], values["shape_1"], values["scale_1"])
    else:
        return None
    return weak if weak.fraction < 0.5 else None


def weak_units_in_words(analysis: Analysis) -> str:
    """Return the headline's sentence on a weak subpopulation, or ""."""
    weak = weak_units(analysis)
    return f"About {percent(weak.fraction)} of the units form a weak subpopulation." if weak else ""


def on_weak_units(analysis: Analysis, words: Words) -> str:
    """Return the action on a weak subpopulation, with the burn-in that would remove most of it, or ""."""
    if (weak := weak_units(analysis)) is None:
        return ""
    age = words.amount(weak.screen, 2)
    screen = f"a burn-in equivalent to about {age} of use" if words.ageing else f"a proof test at about {age}"
    return (
        "Analyse the early failures to find what distinguishes the weak units, such as a lot or a supplier, and remove "
        f"that cause. Until then, it would take {screen} to screen out {percent(_SCREENED_OUT)} of those units."
    )
