"""One JSON value as the value of a field, by the proto3 JSON mapping."""

import json
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.duration_pb2 import Duration

from taktline.formats.files.limits import COUNTS
from taktline.model.spelling import Speller

LONGEST_SHOWN = 40

_QUOTED_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?|NaN|-?Infinity")


class WrongValueError(Exception):
    """The message says what is wrong, and the catcher knows where."""


def converter(field: Any) -> Callable[[Any], Any] | None:
    """What reads one value of the field, or None if that is a message with fields of its own."""
    if field.enum_type:
        return partial(_choice, {value.name: value.number for value in field.enum_type.values})
    if field.message_type:
        return _duration if field.message_type is Duration.DESCRIPTOR else None
    return _SCALARS[field.type]


def mismatch(expected: str, value: Any, advice: str = "") -> WrongValueError:
    """The error that says what was expected, and shows what was found."""
    if isinstance(value, tuple | dict | list):
        found = "a list" if isinstance(value, list) else "an object"
    else:
        found = str(value) if type(value) is Decimal else json.dumps(value, ensure_ascii=False)
    found = f"{found[:LONGEST_SHOWN]}..." if len(found) > LONGEST_SHOWN else found
    return WrongValueError(f"this must be {expected}, but is {found}.{advice}")


def text(value: Any) -> str:
    """A string, or a whole number as one. Raises `WrongValueError` for anything else."""
    if type(value) is str:
        if not value.isascii() and re.search("[\ud800-\udfff]", value):
            raise WrongValueError(f"{value[:LONGEST_SHOWN]!a} holds half of a Unicode character.")
        return value
    if type(value) in (int, Decimal):
        return str(value)
    # 1.10 and 1.1 are one number, but may well be two ids.
    raise mismatch("text", value, " Put it in quotes." if type(value) is float else "")


def _number(value: Any, expected: str = "a plain number such as 12.5") -> float:
    if type(value) in (float, Decimal) or (type(value) is str and _QUOTED_NUMBER.fullmatch(value)):
        return float(value)
    raise mismatch(expected, value)


def _count(value: Any) -> int:
    if not (number := _number(value, "a whole number")).is_integer():
        raise mismatch("a whole number", value)
    if int(number) not in COUNTS:
        raise mismatch(f"from 0 to {COUNTS[-1]:,}", value)
    return int(number)


def _truth(value: Any) -> bool:
    if type(value) is bool:
        return value
    raise mismatch("true or false", value)


def _choice(numbers: dict[str, int], value: Any) -> int:
    if type(value) is Decimal and value in numbers.values():
        return int(value)
    if type(value) is str and value in numbers:
        return numbers[value]
    suggestion = Speller(numbers).suggestion(value) if type(value) is str else ""
    raise mismatch(f"one of {', '.join(numbers)}", value, suggestion)


def _duration(value: Any) -> Duration:
    duration = Duration()
    try:
        duration.FromJsonString(value)
    except (ValueError, OverflowError):
        raise mismatch('a duration such as "1.5s"', value) from None
    return duration


_SCALARS: dict[int, Callable[[Any], Any]] = {
    FieldDescriptor.TYPE_STRING: text,
    FieldDescriptor.TYPE_DOUBLE: _number,
    FieldDescriptor.TYPE_INT32: _count,
    FieldDescriptor.TYPE_BOOL: _truth,
}
