"""These are the kinds of value in a job file. Each is converted from the text that was typed."""

import datetime
import math
import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, WithJsonSchema

from reportgen.text import quoted
from reportgen.text.units import hours_in

T = TypeVar("T")

SMALLEST, LARGEST = 1e-100, 1e100
"""Every time lies between these, so that its square is still a number."""


class BadValue(ValueError):
    """A value that a field cannot take. `key` leads from the field to the part that is wrong."""

    def __init__(self, cause: str, fix: str, key: tuple[str | int, ...] = ()) -> None:
        super().__init__(f"{cause}. {fix}")
        self.cause = cause
        self.fix = fix
        self.key = key


def parse_number(value: Any) -> float:
    """Return a value as a finite number, or raise `BadValue`."""
    if isinstance(value, list | dict) or value is None:
        raise BadValue("the value must be a single number", "Write a number such as 1500")
    try:
        number = float(value)
    except (TypeError, ValueError):
        fix = "Write it like 1500, 2.5 or 1e4, with no comma or unit"
        if (found := re.fullmatch(r"([\d.]+) ?([a-z]+)", str(value))) and hours_in(found[2]):
            fix += f". A requirement takes its unit separately, as `unit: {found[2]}`"
        raise BadValue(f"{quoted(value)} is not a number", fix) from None
    if not math.isfinite(number):
        raise BadValue(f"{quoted(value)} is not a finite number", "Write a number such as 1500")
    return number


def number_where(holds: Callable[[float], bool], wanted: str) -> BeforeValidator:
    """Return a validator that accepts a number for which `holds` is true.

    `wanted` describes such a number, for the error. Any number but zero must also have a size from 1e-100 to 1e100.
    """

    def check(value: Any) -> float:
        number = parse_number(value)
        if not holds(number):
            raise BadValue(f"{quoted(value)} is out of range", f"Write {wanted}")
        if number and not SMALLEST <= abs(number) <= LARGEST:
            raise BadValue(
                f"{quoted(value)} is outside the supported range of 1e-100 to 1e100",
                "Express the value in another unit",
            )
        return number

    return BeforeValidator(check)


def parse_share(value: Any) -> float:
    """Return a fraction or a percent as a fraction, so that 0.95, 95 and "95%" all give 0.95.

    A number above 1 is taken as a percent. The range is not checked.
    """
    text = str(value).strip()
    number = parse_number(text.removesuffix("%") if text.endswith("%") else value)
    return float(f"{number / 100:.15g}") if text.endswith("%") or number > 1 else number


def parse_strict_share(value: Any) -> float:
    """Return a fraction or a percent as a fraction strictly between 0 and 1, or raise `BadValue`."""
    share = parse_share(value)
    if not 1e-12 <= share <= 1 - 1e-12:
        raise BadValue(
            f"{quoted(value)} is out of range",
            "Write a fraction between 0 and 1, such as 0.99, or a percentage, such as 2%",
        )
    return share


def parse_confidence(value: Any) -> float:
    """Return a confidence level as a fraction from 0.5 to 0.9999, or raise `BadValue`. It may be given as a percent."""
    share = parse_share(value)
    if not 0.5 <= share <= 0.9999:
        raise BadValue(
            f"a confidence of {quoted(value)} is out of range",
            "Write a confidence level from 50% to 99.99%, such as 0.95",
        )
    return share


def parse_date(value: Any) -> datetime.date:
    """Return a date that is written year first, such as 2026-03-31, or raise `BadValue`. A time of day is ignored."""
    if isinstance(value, datetime.date):
        return value
    try:
        if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)([ T][\d:.]+Z?)?", str(value).strip()):
            return datetime.date(int(match[1]), int(match[2]), int(match[3]))
    except ValueError:
        pass
    raise BadValue(f"{quoted(value)} is not a date", "Write the year, month and day, such as 2026-03-31")


def parse_text(value: Any) -> str:
    """Return a value as text without the spaces around it. Raise `BadValue` if it is empty, a list or a mapping."""
    if isinstance(value, list | dict):
        raise BadValue(
            "the value must be text, but it is a list or a mapping",
            "Put quotes around any text that contains a colon or starts with a bracket",
        )
    if value is None or not str(value).strip():
        raise BadValue("the value is empty", "Give a value, or remove the key")
    return str(value).strip()


def _flag(value: Any) -> bool:
    answers = {"true": True, "yes": True, "false": False, "no": False}
    if str(value).strip().lower() not in answers:
        raise BadValue(f"{quoted(value)} is neither true nor false", "Write true or false")
    return answers[str(value).strip().lower()]


def _one_or_more(value: Any) -> str | list[str]:
    texts = [parse_text(item) for item in (value or [None] if isinstance(value, list | tuple) else [value])]
    return texts[0] if len(texts) == 1 else texts


def _percent(value: Any) -> float:
    number = parse_number(re.sub(r"^[Bb]|\s*%$", "", value) if isinstance(value, str) else value)
    if not 1e-9 <= number < 100:
        raise BadValue(f"{quoted(value)} is out of range", "Write a percentage between 0 and 100, such as 10 for B10")
    return number


def _as_of(value: Any) -> datetime.date | str:
    return "today" if str(value).strip().lower() == "today" else parse_date(value)


def _encoding(value: Any) -> str:
    try:
        b"a".decode(name := parse_text(value), "ignore")
    except (LookupError, ValueError):
        raise BadValue(
            f"{quoted(value)} is not a known encoding", "Name an encoding such as utf-8 or windows-1250"
        ) from None
    return name


def _decimal(value: Any) -> str:
    marks = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
    if str(value).lower() not in marks:
        raise BadValue(f"{quoted(value)} is not a decimal mark", 'Write "." or ",", in quotes')
    return marks[str(value).lower()]


class Assumed(float):
    """A number that the job assumes, with the `source` of that assumption if the job names one."""

    source: str | None = None


def _assumed(number: BeforeValidator) -> PlainValidator:
    """Return a validator for a number that may also be written as {value, source}. `number` checks the value."""
    check: Any = number.func

    def parse(value: Any) -> Assumed:
        given = value if isinstance(value, dict) else {"value": value}
        if "value" not in given or given.keys() - {"value", "source"}:
            raise BadValue("the only keys here are `value` and `source`", "Write {value: 2, source: Test report 14}")
        assumed = Assumed(check(given["value"]))
        assumed.source = None if given.get("source") is None else parse_text(given["source"])
        return assumed

    return PlainValidator(parse)


_AS_WRITTEN = PlainSerializer(
    lambda assumed: {"value": float(assumed), "source": assumed.source} if assumed.source else float(assumed)
)


def schema(*types: str, **more: Any) -> WithJsonSchema:
    """Return an annotation with the JSON types that an editor should accept, where they are wider than the field's."""
    return WithJsonSchema({"type": list(types), **more})


AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)

Text = Annotated[str, BeforeValidator(parse_text), schema("string", "number", "boolean")]
OneOrMore = Annotated[str | list[str], BeforeValidator(_one_or_more), schema("string", "number", "array")]
Flag = Annotated[bool, BeforeValidator(_flag)]
_ABOVE_ZERO = number_where(lambda x: x > 0, "a number above zero")
_A_SHAPE = number_where(lambda x: 0.01 <= x <= 10_000, "a shape from 0.01 to 10000")
Positive = Annotated[float, _ABOVE_ZERO, schema("number", exclusiveMinimum=0)]
NotNegative = Annotated[float, number_where(lambda x: x >= 0, "a number of zero or more"), schema("number", minimum=0)]
Shape = Annotated[float, _A_SHAPE, schema("number", minimum=0.01, maximum=10_000)]
AssumedShape = Annotated[
    Assumed, _assumed(_A_SHAPE), _AS_WRITTEN, schema("number", "object", minimum=0.01, maximum=10_000)
]
AssumedFactor = Annotated[Assumed, _assumed(_ABOVE_ZERO), _AS_WRITTEN, schema("number", "object", exclusiveMinimum=0)]
Count = Annotated[
    int,
    number_where(lambda x: 0 <= x <= 1e12 and x.is_integer(), "a whole number, zero or more"),
    schema("integer", minimum=0),
]
PositiveCount = Annotated[
    int,
    number_where(lambda x: 1 <= x <= 1e12 and x.is_integer(), "a whole number, 1 or more"),
    schema("integer", minimum=1),
]
Confidence = Annotated[float, BeforeValidator(parse_confidence), schema("number", "string")]
Share = Annotated[float, BeforeValidator(parse_strict_share), schema("number", "string")]
Percent = Annotated[float, BeforeValidator(_percent), schema("number", "string")]
Date = Annotated[datetime.date, BeforeValidator(parse_date)]
AsOf = Annotated[datetime.date | Literal["today"], BeforeValidator(_as_of)]
Cell = Annotated[
    str,
    BeforeValidator(lambda value: "" if value in ("", None) else parse_text(value)),
    schema("string", "number", "boolean"),
]
"""This is a value as it stands in a data file, so it may be blank."""
Encoding = Annotated[str, BeforeValidator(_encoding)]
Decimal = Annotated[str, BeforeValidator(_decimal), schema("string", enum=[".", ",", "point", "comma"])]
Several = Annotated[list[T], BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])]
"""This is a list in which a single value may be written without brackets."""
