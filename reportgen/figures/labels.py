"""The text on figures: how ticks and axes are labelled, and how text is made to fit."""

import math
import re
from collections.abc import Sequence

import numpy as np

from reportgen.figures.style import TEXT_SIZE, Data
from reportgen.installation.metrics import text_width
from reportgen.text import abridged
from reportgen.text.numbers import number, power_of_ten

_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_LETTERS = 200


def shorten(text: str, room: float, size: float = TEXT_SIZE) -> str:
    """Return the text as one printable line, cut in the middle if it is wider than `room` points."""
    text = " ".join(_UNPRINTABLE.sub(" ", text).split())
    for letters in range(min(len(text), _MOST_LETTERS), 1, -1):
        cut = abridged(text, letters)
        if text_width(cut, size) <= room:
            return cut
    return abridged(text, 2)


def wrap(text: str, room: float) -> str:
    """Return the text broken into lines of at most `room` points. A word that is wider than that is shortened."""
    lines: list[str] = []
    for word in (shorten(word, room) for word in text.split(" ")):
        if lines and text_width(f"{lines[-1]} {word}", TEXT_SIZE) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(lines)


def tick_label(value: float) -> str:
    """Return a number as it is written beside a tick."""
    if 1e-7 < value < 1e-4:
        return f"{value:.12f}".rstrip("0")
    return number(value, 10, trim=True).removeprefix("1×")


def tick_labels(ticks: Sequence[float]) -> list[str]:
    """Return the labels for an axis's ticks. Powers of ten that go past ten million are all written as powers."""
    if min(ticks, default=0) > 0 and max(ticks) > 1e7 and np.allclose(np.log10(ticks), np.rint(np.log10(ticks))):
        return [power_of_ten(round(math.log10(tick))) for tick in ticks]
    return [tick_label(tick) for tick in ticks]


def in_unit(label: str, dataset: Data) -> str:
    """Return an axis label followed by the data set's unit, if it has one."""
    return f"{label} ({shorten(dataset['unit'], 90)})" if dataset["unit"] else label


def life_label(dataset: Data) -> str:
    """Return the label for an axis of the measured quantity, such as "Life (hours)"."""
    life = dataset["words"]["life"]
    return in_unit(shorten(life[:1].upper() + life[1:], 100), dataset)
