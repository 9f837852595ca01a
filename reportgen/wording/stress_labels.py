"""A stress's name and unit as the pages print them, from its column's header."""

import re

from reportgen.analysis.acceleration import StressEffect
from reportgen.job.stresses import temperature_unit
from reportgen.text import abridged

_LONGEST = 30
_UNITS = {"v": "V", "kv": "kV", "kv per mm": "kV/mm", "ma": "mA", "kn": "kN", "mpa": "MPa", "percent": "%", "pct": "%"}
_DEGREES = {"C": "°C", "F": "°F", "K": "K"}


def _parted(header: str) -> tuple[str, str]:
    """A unit stands in brackets, or is a usual one at the end."""
    text = " ".join(header.replace("_", " ").split())
    if found := re.fullmatch(r"(.+?) ?[(\[]([^)\]]+)[)\]]", text):
        return found[1], found[2]
    for ending, unit in _UNITS.items():
        if text.lower().endswith(f" {ending}"):
            return text[: -len(ending) - 1], unit
    name, _, last = text.rpartition(" ")
    scale = temperature_unit(last) if "temp" in name.lower() else None
    return (name, _DEGREES[scale]) if scale else (f"Column {text}" if text.isdecimal() else text, "")


def name_of(header: str) -> str:
    """For the middle of a sentence."""
    name = _parted(header)[0]
    return abridged(name.lower() if name[1:].islower() else name, _LONGEST)


def unit_of(stress: StressEffect) -> str:
    return abridged(_DEGREES.get(stress.unit or "") or stress.unit or _parted(stress.name)[1], _LONGEST)
