"""These sentences name the systems that stand out in a fleet, and say what to do about them."""

from collections.abc import Iterator, Sequence

from reportgen.studies.repairs.estimates import Repairs
from reportgen.studies.repairs.systems import System
from reportgen.text import listed
from reportgen.text.names import lowered
from reportgen.text.numbers import number, p_equals
from reportgen.wording.members import named, short_name

_MOST_IN_THE_HEADLINE = 3
_MOST_RANKED = 5
_WORTH_WATCHING = 0.25
"""An excess is mentioned if its adjusted p-value is under this."""


def _name(system: System, is_described: bool = False) -> str:
    remarks = [short_name(system.description or "") if is_described else "", "retired" if system.is_retired else ""]
    return short_name(system.name) + (f" ({', '.join(filter(None, remarks))})" if any(remarks) else "")


def _names(systems: Sequence[System]) -> list[str]:
    return list(map(_name, systems))


def _subject(systems: Sequence[System]) -> str:
    """Return the subject and the verb of a sentence on some systems. More than three are only counted."""
    if len(systems) > _MOST_IN_THE_HEADLINE:
        return f"{len(systems):,} systems are"
    return f"System {_names(systems)[0]} is" if len(systems) == 1 else f"Systems {listed(_names(systems))} are"


def frequently_repaired(repairs: Repairs) -> str:
    """Return the sentence on the systems that are repaired far more often than the rest, or "" if there is none."""
    frequent = repairs.each.frequent
    return f"{_subject(frequent)} repaired much more often than the rest." if frequent else ""


def nearest_to_frequent(repairs: Repairs) -> str:
    """Return the sentence on the system with the clearest excess of repairs, or "" if none has one to speak of."""
    nearest = min(repairs.each.worst, key=lambda system: system.p_value, default=None)
    if nearest is None or nearest.expected is None or nearest.p_value >= _WORTH_WATCHING:
        return ""
    return (
        f"The clearest excess is that of {_name(nearest)}, with {nearest.repairs:,} repairs against "
        f"{number(nearest.expected, 2)} expected (adjusted {p_equals(nearest.p_value)}), so it is worth watching."
    )


def deteriorating_systems(repairs: Repairs) -> str:
    """Return the sentence on the systems of a fleet whose own repair rates rise, or "" if there is none."""
    if repairs.systems == 1 or not (worsening := repairs.each.worsening):
        return ""
    if repairs.trend.verdict == "worsening":
        return f"That is clearest for {named(_names(worsening))}."
    return f"Even so, {lowered(_subject(worsening))} deteriorating."


def own_power_laws(repairs: Repairs) -> str:
    """Return the sentence on the systems that are forecast by themselves, or "" if there is none."""
    if repairs.split is None:
        return ""
    names = [short_name(repairs.function.histories.names[index]) for index in repairs.split.apart]
    laws = "has a power law of its own" if len(names) == 1 else "each have a power law of their own"
    return (
        f"For the MTBF and the demand ahead, {named(names)} {laws}, with no overhaul. Those results are therefore "
        "worse than the single curve of the whole fleet would give."
    )


def parts_in_words(repairs: Repairs) -> str:
    """Return the sentence on the number of parts that a repair uses, or "" if the records do not say."""
    used = repairs.parts_used
    return "" if used is None else f"A repair uses {number(used.mean(), 2, trim=True)} of the part on average."


def most_repairs(repairs: Repairs) -> str:
    """Return the list of the few systems with the most repairs, or "" if the fleet is too small to need one."""
    worst = repairs.each.worst[:_MOST_RANKED]
    if repairs.systems <= _MOST_IN_THE_HEADLINE or not worst or worst[0].repairs < 2:
        return ""
    descriptions_differ = len({system.description for system in worst}) == len(worst)
    counts = [f"{_name(system, descriptions_differ)} has {system.repairs:,}" for system in worst]
    return f"{listed(counts)}."


def advice_on_systems(repairs: Repairs) -> Iterator[str]:
    """Yield the actions on the systems in service that deteriorate, and on those that are repaired far more often."""
    if repairs.systems > 1 and (worsening := repairs.each.worsening):
        yield f"Inspect {named(_names(worsening))} first, and consider an overhaul or a replacement."
    if frequent := [system for system in repairs.each.frequent if not (system.is_retired or system.is_worsening)]:
        yield f"Examine the duty and maintenance of {named(_names(frequent))}, and look for a recurring fault."
