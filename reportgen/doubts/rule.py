"""These types define the columns of the table of doubts."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.text.words import Words

Message = str | Callable[..., str]
"""A message is a sentence, or a function that makes one from the data set's `Words` and the doubt's values."""


class Blocks(Enum):
    """This says what a doubt prevents when a requirement is judged."""

    NOTHING = auto()
    THE_MODEL = auto()
    """The model may not decide, so the verdict is left to the nonparametric bound."""
    THE_CONVERSION = auto()
    """The conversion to use conditions is unsound, so neither the model nor the nonparametric bound gives `met`."""
    MET = auto()
    """No bound can give `met`, where the doubt bears on the requirement. `analysis/obstacles.py` says where."""
    MET_UNDER_ONE_READING = auto()
    """The records can be read in several ways, and `met` needs a bound that reaches the target under each.

    No code tests for this value. Such a doubt blocks only through its entry in `Sample.readings`, so it needs one.
    """
    ALWAYS_MET = auto()
    """No requirement is `met` until the doubt is settled."""
    ANY_VERDICT = auto()
    """The data say nothing about any requirement, so it is neither `met` nor `not-met`."""


def as_raised(words: Words, message: str | Callable[[Words], str]) -> str:
    """Return the text that came with a doubt (a coded warning), for a code that has no message in the table of doubts.

    A file reader or a study writes such a `message` itself. One that quotes a time is a function, which is called with
    the data set's `words` so that it can add the unit.
    """
    return message if isinstance(message, str) else message(words)


@dataclass(frozen=True)
class Rule:
    """A rule holds all that the program knows about one code of doubt."""

    message: Message = as_raised
    blocks: Blocks = Blocks.NOTHING
    answered_by: tuple[str, ...] = ()
    """These settings lift the block: a part that `accept_model` names, or `assumed_shape`."""
    setting: str = ""
    """This says how to resolve the doubt in the job. It goes to the terminal and the results, but to no page."""
    because: str = ""
    """This clause says why the model may not decide. It may hold {model} and {longest}."""
    effect: str = ""
    """This sentence says what the doubt means for a requirement whose verdict it blocks."""
    next_step: str = ""
    """This sentence says what the reader can do about the doubt, where further testing would not help."""
    on_a_page: Message | None = None
    """A page prints this in place of the message. An empty text keeps the doubt off the pages."""
    is_about_the_job: bool = False
    """This is true if the doubt concerns only the job's text, so that groups and failure modes do not inherit it."""
    is_about_one_fit: bool = False
    """This is true if the doubt concerns one model's results, and so does not hold for a fallback model."""
