"""These helpers work out a stress's printed name and unit from the header of its column."""

import re

from reportgen.job.stresses import temperature_unit
from reportgen.stats.stress.relations import THERMAL
from reportgen.text import abridged

_LONGEST = 30
_UNITS = {"v": "V", "kv": "kV", "kv per mm": "kV/mm", "ma": "mA", "kn": "kN", "mpa": "MPa", "percent": "%", "pct": "%"}
_QUANTITIES = {
    "volts": ("voltage", "V"),
    "v": ("voltage", "V"),
    "kv": ("voltage", "kV"),
    "amps": ("current", "A"),
    "ma": ("current", "mA"),
    "watts": ("power", "W"),
    "mpa": ("stress", "MPa"),
    "kn": ("load", "kN"),
    "rpm": ("speed", "rpm"),
    "celsius": ("temperature", "°C"),
    "kelvin": ("temperature", "K"),
}
"""This gives the quantity and the unit for a header that is only a unit or an abbreviation."""
_COEFFICIENTS = {
    "power": "exponent",
    "coffin-manson": "swing exponent",
    "peck": "humidity exponent",
    "cycle-frequency": "frequency exponent",
}
_DEGREES = {"C": "°C", "F": "°F", "K": "K"}


def _name_and_unit(header: str) -> tuple[str, str]:
    """Return the name and the unit in a column's header, such as ("Voltage", "kV") for "Voltage_kv".

    The unit is either in brackets or a common unit at the end of the header. It is "" if the header has neither.
    """
    text = " ".join(header.replace("_", " ").split())
    text = re.sub(r"(?i)\btemp\b\.?", "temperature", text)
    if text.lower() in _QUANTITIES:
        return _QUANTITIES[text.lower()]
    if found := re.fullmatch(r"(.+?) ?[(\[]([^)\]]+)[)\]]", text):
        return found[1], found[2]
    for ending, unit in _UNITS.items():
        if text.lower().endswith(f" {ending}"):
            return text[: -len(ending) - 1], unit
    name, _, last = text.rpartition(" ")
    scale = temperature_unit(last) if "temp" in name.lower() else None
    if scale:
        return name, _DEGREES[scale]
    return f"Column {text}" if text.isdecimal() else text, ""


def name_of(header: str) -> str:
    """Return a stress's name for the middle of a sentence: without its unit, and abridged if it is long.

    The name is put in lower case unless it has a capital after its first letter, as "RH" does.
    """
    name = _name_and_unit(header)[0]
    name = _QUANTITIES.get(name.lower(), (name,))[0]
    return abridged(name.lower() if name[1:].islower() else name, _LONGEST)


def unit_of(header: str, stated: str | None) -> str:
    """Return a stress's unit: the one that the job has `stated`, or else the one in its column's header."""
    return abridged(_DEGREES.get(stated or "") or stated or _name_and_unit(header)[1], _LONGEST)


def coefficient_name(relation: str) -> str:
    """Return what a life-stress model's coefficient is called, such as "activation energy" for Arrhenius."""
    if relation in THERMAL:
        return "activation energy"
    return _COEFFICIENTS.get(relation, "coefficient")


def with_coefficient_unit(relation: str | None, text: str) -> str:
    """Return a coefficient's formatted value, followed by "eV" if it is an activation energy."""
    return f"{text}\u00a0eV" if relation in THERMAL else text
