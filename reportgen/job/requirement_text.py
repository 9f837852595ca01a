"""These functions put a job's requirements into words, apart from any verdict on them."""

from collections.abc import Sequence

from reportgen.job.decisions import Requirement
from reportgen.text import abridged, capitalised, some_of
from reportgen.text.names import lowered
from reportgen.text.numbers import as_given
from reportgen.text.words import Words


def in_its_unit(requirement: Requirement, words: Words) -> Words:
    """Return `words` with the requirement's own unit in place of the data's, or unchanged if it names no unit.

    `words` holds a data set's unit and its word for what was measured, such as "life", and writes values with them.
    """
    unit = requirement.failure_rate.unit if requirement.failure_rate else requirement.written.unit
    return Words.of(words.life, unit, words.ageing) if unit else words


def required_quantity(requirement: Requirement, words: Words) -> str:
    """Return the name of what is required, such as B10 life or reliability at 500 hours.

    `words` supplies the unit, and the word for what was measured, as in "mean life" or "mean strength".
    """
    if requirement.is_a_rate:
        return "MTBF" if requirement.mtbf else "failure rate"
    if requirement.reliability:
        return f"reliability at {words.at(requirement.written.time)}" if requirement.at else "reliability"
    return f"B{as_given(requirement.b_life)} {words.life}" if requirement.b_life else f"mean {words.life}"


def requirement_in_words(requirement: Requirement, words: Words) -> str:
    """Return a requirement as a phrase, such as "B10 of at least 500 hours".

    The results store this phrase, and `verify` and the digest identify a requirement by it, so it must not change.
    """
    words = in_its_unit(requirement, words)
    quantity = f"B{as_given(requirement.b_life)}" if requirement.b_life else required_quantity(requirement, words)
    target = as_given(requirement.reliability) if requirement.reliability else words.given(requirement.written_target)
    return f"{capitalised(quantity)} of at {'most' if requirement.failure_rate else 'least'} {target}"


def not_evaluated(requirements: Sequence[Requirement], words: Words) -> str:
    """Return the sentence that lists the job's requirements which apply to no data set."""
    phrases = [
        f"“{abridged(requirement.name, 60)}” ({lowered(requirement_in_words(requirement, words))})"
        if requirement.name
        else f"“{requirement_in_words(requirement, words)}”"
        for requirement in requirements
    ]
    if len(phrases) == 1:
        return f"The requirement {phrases[0]} was not evaluated, because it applies to no data set."
    return f"The requirements {some_of(phrases, 3)} were not evaluated, because they apply to no data set."
