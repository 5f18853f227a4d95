"""What a workbook's number stands for, which only its format tells: a date, a time, a code."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial

from openpyxl.utils.datetime import from_excel

from taktline.formats.tables.sheet import (
    Date,
    GroupedNumber,
    HoursAndMinutes,
    MinutesAndSeconds,
    Number,
)

MILLISECONDS_A_DAY = 86_400_000
LAST_DAY = 2_958_465
"""That of the year 9999, where a spreadsheet's calendar ends."""

# Quoted and escaped text, colours and locales. `[h]`, `[m]` and `[s]` do count.
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[-+]')
_LONGEST_FORMAT = 255


def number_cell(value: float, number_format: str) -> str:
    return _reader(number_format)(value)


@lru_cache(maxsize=1024)
def _reader(number_format: str) -> Callable[[float], str]:
    code = _DECORATION.sub("", number_format[:_LONGEST_FORMAT].lower()).partition(";")[0]
    if re.search("[#?]|(?<![.,0])0", code) is None:
        if re.search("[dy]", code) or ("m" in code and not re.search("[hs[]", code)):
            return _date
        if re.search("[hms]", code):
            if "h" not in code:
                return partial(_time, MinutesAndSeconds)
            return partial(_time, str if "s" in code else HoursAndMinutes)
    if "%" in code:
        return lambda value: Number(f"{Decimal(repr(value)).scaleb(2):f}%")
    if re.fullmatch("00+", code):
        return lambda value: Number(_digits(value).zfill(len(code)))
    if "#,#" in code:
        return lambda value: GroupedNumber(_digits(value))
    return lambda value: Number(_digits(value))


def _digits(value: float) -> str:
    return repr(value).removesuffix(".0")


def _date(days: float) -> str:
    return Date(f"{from_excel(days):%Y-%m-%d}" if 1 <= days <= LAST_DAY else _digits(days))


def _time(kind: type[str], days: float) -> str:
    if not 0 <= days <= LAST_DAY:
        return Date(_digits(days))
    seconds, milliseconds = divmod(round(days * MILLISECONDS_A_DAY), 1000)
    fraction = f".{milliseconds:03}".rstrip("0").rstrip(".")
    return kind(f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}")
