"""The values of a sweep, as they are typed: numbers, ranges and `none`."""

import math
import re
from decimal import Decimal
from functools import partial

from taktline.formats.files.findings import refusal
from taktline.solver.studies.validation import MOST_VALUES

_NUMBER = re.compile(r"[-+]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9]{1,2})?")
_refusal = partial(refusal, place="values")


def read_values(arguments: list[str]) -> list[float]:
    """Each argument is a list with commas. No limit is infinity."""
    items = (item.strip() for argument in arguments for item in argument.split(","))
    return [value for item in items for value in _values(item)]


def _values(item: str) -> list[float]:
    if item.lower() in ("none", "inf"):
        return [math.inf]
    parts = [part.strip() for part in item.split(":")]
    if len(parts) not in (1, 3) or not all(map(_NUMBER.fullmatch, parts)):
        raise _refusal(f'"{item}" is not a number, a range FROM:TO:STEP such as 50:70:5, or none.')
    if len(parts) == 1:
        return [float(item)]
    # In decimals, 0.1:0.3:0.1 reaches its end.
    first, last, step = map(Decimal, parts)
    if step <= 0 or last < first:
        raise _refusal(f'"{item}" must go up from FROM to TO, by a STEP above 0.')
    if (count := int((last - first) / step) + 1) > MOST_VALUES:
        raise _refusal(f'"{item}" has {count:,} values, but a sweep takes at most {MOST_VALUES}.')
    return [float(first + steps * step) for steps in range(count)]
