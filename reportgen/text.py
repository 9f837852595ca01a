"""Small pieces of English that errors and reports share."""

from collections.abc import Mapping, Sequence


def quoted(text: object, most: int = 40) -> str:
    """Users' text inside a message: in quotes, on one line, and not too long."""
    text = " ".join(str(text).split())
    return f"'{text}'" if len(text) <= most else f"'{text[: most - 1]}…'"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], joint: str = "and") -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} {joint} {items[-1]}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves a name such as Weibull inside the text alone."""
    return text[:1].upper() + text[1:]


def those_that_apply(sentences: Mapping[str, object]) -> str:
    """From sentences, each with its condition."""
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def abridged(name: str, most: int) -> str:
    """Cut in the middle, since long names tend to differ at their ends."""
    tail = (most - 1) // 2
    return name if len(name) <= most else name[: most - 1 - tail] + "…" + name[len(name) - tail :]
