"""These checks tell, mostly by header, whether a column is irrelevant, identifies units, or holds a condition."""

import re

from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.names import TEMPERATURE, unit_in
from reportgen.text.units import known_unit

_AN_OUTCOME = re.compile(
    r"\b(costs?|price|charges?|paid|usd|eur|gbp|kosten|preis|prix|cout|coût|coste|costo|custo|down ?time"
    r"|mttr|labou?r|(repair|lead) (time|hours|days)|to repair|ranks?|probability|percentile"
    r"|log(10)?|ln|cdf|(un)?reliability|(percent(age)?|pct) failed)\b"
)
_AN_ASIDE = re.compile(
    r"\b(comments?|notes?|remarks?|observations|description|bemerkung(en)?|kommentar"
    r"|ambient|room|unnamed|(created|modified|updated|exported|entered|printed|recorded) (on|at|date))\b"
)
_A_LABEL = re.compile(
    r"\b(serial|id|s n|sn|no|nr|number|index|idx|row|order|seq(uence)?|obs|specimen|sample|item|unit|part|lot|batch"
    r"|year|code|ref(erence)?|ticket|invoice|po|wo|job|claim|rma|vin|tag|asset|zip|postcode|phone|version|rev(ision)?"
    r"|test|firmware|operator|technician|inspector|engineer|name|rig|bench|station|stand|fixture|chamber|position|slot"
    r"|channel|socket|cavity|line|shift|site|plant|location|region|lat(itude)?|lon(gitude)?|customer|dealer|machine"
    r"|model|product|sku|replicate|rep|run|trial|bay|shelf|board|tray|wafer|port|lane|\w*nummer)\b"
)
_A_QUANTITY = re.compile(
    r"\b(size|counts?|qty|quantity|weights?|wt|freq\w*|occur\w*|cases|total|units|population|risk|(no|number) of"
    r"|ages?|times?|life|lives|duration|reading|meter|lower|upper|start|end|entry|tested|inspected|fail\w*)\b"
)
_A_COUNT = "occur|weight|wt|freq|cases|count|size|population|fleet|units|menge|anzahl|cantidad|nombre|quantit|aantal"
_A_CONDITION = re.compile(
    rf"\b({TEMPERATURE}|volt\w*|kv|current|load|stress|strain|pressure|humidity|rh|speed|rpm|torque|force|power|vibration"
    r"|kn|[kmg]pa|[pk]si|deg\w*|field|amplitude|diameter|thickness|length|width|height|mass|hardness"
    r"|(test|operating) conditions?|environment)\b"
)
_A_STRESS = re.compile(
    r"\b(temp(erature)?|volt(age|s)?|stress|humidity|load|pressure|conditions?|environment)( level)?$"
)
_A_STRESS_LEVEL = re.compile(
    r"[-+−]?\d[\d.,]* ?([°o] ?[cf]|deg ?[cf]|[km]?v( ?[ad]c|/mm)?|[kmg]pa|bar|psi|kn|nm|rpm|k?hz|kw|ma|% ?(rh)?)"
    r"|[-+−]?\d{2,3} ?c"
)
_A_SERIAL = re.compile(
    r"(.+ )?(serial|s n|sn|vin|seriennummer|serie)( (no|nr|num|number))?|id"
    r"|(unit|asset|equipment|device|item|machine|system|vehicle|engine|motor|pump|truck|aircraft|tail|turbine|tag"
    r"|component)( (id|no|nr|num|number|tag|name))?"
)
_A_PLACE_OR_PAPER = re.compile(r"\b(order|invoice|code|zip|rig|bench|station|position|slot|site|line)\b")
_A_BATCH = re.compile(
    r"\b(lot|batch|material|model|product|part|sku|type|operator|tech\w*|inspector|shift|customer|dealer|version"
    r"|firmware|rev\w*|year|comments?|notes?)\b"
)


def is_an_outcome(guess: Guess) -> bool:
    """Return whether the header names money, a downtime, or a result that is worked out from the life data."""
    return bool(_AN_OUTCOME.search(guess.words) or re.search(r"[$€£¥]|\b[FR]\(t\)", guess.column.header))


def is_beside_the_point(guess: Guess) -> bool:
    """Return whether a column's header names something that cannot be life data.

    That is money, a downtime, a result worked out from the life data, a percentage that is not a test condition, a
    remark, or a detail of the records such as "Created on".
    """
    is_a_share = guess.says(r"(percent(age)?|pct)\b") and not _A_CONDITION.search(guess.words)
    return is_an_outcome(guess) or is_a_share or bool(_AN_ASIDE.search(guess.words))


def names_a_batch(guess: Guess) -> bool:
    """Return whether the header names something that many units share, and that cannot itself be repaired."""
    return bool(_A_BATCH.search(guess.words))


def is_surely_a_serial(guess: Guess) -> bool:
    """Return whether the header says serial number, S/N or VIN, and not just something like Unit or ID."""
    return guess.says(r"seri|s ?n\b|vin\b")


def is_irrelevant(guess: Guess) -> bool:
    """Return whether a column's header suggests that the analysis does not need the column.

    Such a header names a cost, a derived result or a remark, or else a label such as "Serial", "Rig" or "#". A label
    does not count if the header also names a quantity ("Lot size"), a unit, or a test condition.
    """
    header = guess.column.header
    words = guess.words
    if is_beside_the_point(guess):
        return True
    is_quantity = _A_QUANTITY.search(words) or (unit_of(header) and not guess.years)
    return header.strip() == "#" or bool(_A_LABEL.search(words) and not (is_quantity or is_condition(guess)))


def is_condition(guess: Guess) -> bool:
    """Return whether the header names a test condition or a measurement that is not in a unit of life.

    Examples are "Temperature" and "Gap (mm)". A unit of life is one of time or use, such as hours or km. A "Weight"
    counts only if its cells are not all whole numbers, because those could be frequencies.
    """
    header = guess.column.header
    if guess.says("weight") and not guess.holds_counts:
        return True
    return not unit_of(header) and bool(_A_CONDITION.search(guess.words) or unit_in(header))


def holds_levels(guess: Guess) -> bool:
    """Return whether a column seems to hold the levels of a stress.

    Numbers are levels if the header names a measurable condition, such as a temperature or a load, and they do not seem
    to count units. Text is taken for levels in three cases: every cell is like "85 °C", whatever the header; the header
    names a stress outright, a narrower list that suffices even for words such as Hot; or the header names a condition,
    and every cell is a number with a short suffix. Text that holds dates or statuses is not.
    """
    keys = guess.keys - {""}
    if guess.numeric:
        return is_condition(guess) and not may_count(guess)
    if guess.dates or guess.holds_status_words or not keys:
        return False
    return bool(
        all(map(_A_STRESS_LEVEL.fullmatch, keys))
        or _A_STRESS.search(guess.words)
        or (is_condition(guess) and all(re.fullmatch(r"[-+−]?\d[\d.,]*\D{1,12}", key) for key in keys))
    )


def may_count(guess: Guess) -> bool:
    """Return whether a column may count units.

    It must hold whole numbers that have a name for a count, or that are mostly ones with a few larger numbers. A
    measurement, such as a weight in grams, is not a count.
    """
    if not guess.holds_counts or is_condition(guess) or is_beside_the_point(guess):
        return False
    mostly_ones = 2 * (guess.values == 1).sum() > guess.values.size and (guess.values > len(guess.keys) + 1).any()
    return bool(mostly_ones or guess.says(_A_COUNT))


def serial_among(guesses: list[Guess]) -> Guess | None:
    """Return the one of these columns that identifies the units, as a serial number does, or None if no column does.

    A column that is headed as a serial number, a unit, a device or an item is preferred. Among equals, the first in
    which a value repeats is taken, or else the first.
    """
    naming = [guess for guess in guesses if _names_units(guess)]
    surest = [guess for guess in naming if is_surely_a_serial(guess) or guess.says("unit|device|item")]
    repeating = [guess for guess in surest or naming if len(guess.keys) < len(guess.column.cells)]
    return next(iter(repeating or surest or naming), None)


def is_named_as_a_serial(guess: Guess) -> bool:
    """Return whether the whole header is a usual name for a unit's identifier, such as Serial or Pump ID."""
    return bool(_A_SERIAL.fullmatch(guess.words))


def _names_units(guess: Guess) -> bool:
    """Return whether a column identifies units, by its header or by holding codes such as P-17 that mostly differ."""
    keys = guess.keys - {""}
    if guess.dates or not keys or may_count(guess) or all(map(known_unit, keys)):
        return False
    if is_named_as_a_serial(guess):
        return len(keys) > 1 or is_surely_a_serial(guess)
    coded = not guess.numeric and all(re.fullmatch(r"(?=.*\d)[\w./#-]{1,30}( [\w./#-]{1,10})?", key) for key in keys)
    is_something_else = names_a_batch(guess) or _A_PLACE_OR_PAPER.search(guess.words) or holds_levels(guess)
    return coded and 3 * len(keys) > len(guess.column.cells) and not is_something_else
