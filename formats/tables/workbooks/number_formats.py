"""What a workbook's number stands for, which only its format tells: a date, a time, a code."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache, partial

from taktline.formats.tables.cells.sheet import (
    Date,
    GroupedNumber,
    HoursAndMinutes,
    MinutesAndSeconds,
    Number,
    as_shown,
    cleaned,
)

NumberFormat = Callable[[float], str]
"""A number format makes a cell of a stored number."""

MILLISECONDS_A_DAY = 86_400_000
LAST_DAY = 2_958_465
"""A spreadsheet's calendar ends with the year 9999."""

# The formats that a workbook gives by number alone (ECMA-376 Part 1, 18.8.30), each as a code that
# is read alike. 27 to 36 and 50 to 58 are East Asian, and 59 to 81 are Thai.
_BUILT_IN = {
    number: code
    for code, numbers in {
        "#,##0": [*range(3, 9), *range(37, 45), 61, 62],
        "0%": [9, 10, 67, 68],
        "m-d": [*range(14, 18), 22, *range(27, 32), 36, 50, 51, 54, 57, 58, *range(71, 75), 77, 81],
        "h:mm": [18, 20, 32, 34, 52, 55, 75],
        "h:mm:ss": [19, 21, 33, 35, 46, 53, 56, 76, 79],
        "mm:ss": [45, 47, 78, 80],
    }.items()
    for number in numbers
}
_TIME_OR_DATE = {34, 35, 52, 53, 55, 56}
"""These formats are times in a Chinese edition of Excel, and dates in the others."""
_THAI_LETTERS = str.maketrans("วดปชนท", "dmyhms")

# Quoted and escaped text, colours and locales. `[h]`, `[m]` and `[s]` do count.
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[-+]')
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE)
_DIGIT_TOKENS = {"0", "#", "?", "general"}
_LONGEST_FORMAT = 255


@lru_cache(maxsize=1024)
def number_format(number: int, code: str | None) -> NumberFormat:
    """The format with a code such as `0.0 "s"` or `mm:ss`, or else the built-in of that number."""
    if code is None and number in _TIME_OR_DATE:
        return lambda days: _coded(_BUILT_IN[number])(days) if days < 1 else _date(days)
    return _coded(_BUILT_IN.get(number, "") if code is None else code)


@lru_cache(maxsize=1024)
def _coded(format_code: str) -> NumberFormat:
    format_code = format_code[:_LONGEST_FORMAT]
    code = _DECORATION.sub("", format_code.lower().translate(_THAI_LETTERS)).partition(";")[0]
    if re.search("[#?]|(?<![.,0])0", code) is None:
        if re.search("[dy]", code) or ("m" in code and not re.search("[hs[]", code)):
            return _date
        if re.search("[hms]", code):
            if "h" not in code:
                return partial(_time, MinutesAndSeconds)
            return partial(_time, str if "s" in code else HoursAndMinutes)
    if "%" in code:
        return _percentage
    if (suffix := _suffix(format_code)) == "%":  # As text, the sign does not multiply by 100.
        return lambda value: Number(f"{_digits(value)}%")
    width = len(code) if re.fullmatch("00+", code) else 0
    return partial(_number, GroupedNumber if "#,#" in code else Number, width, suffix)


def iso_cell(text: str, shown: NumberFormat) -> str:
    """The cell for a date or a time in ISO 8601, as which Strict Open XML stores them."""
    # A time without a date may stand on day 0 of any of the spreadsheets' calendars.
    clock = r"(?:1899-12-3[01]|1904-01-01)?T?([0-9]{2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?Z?"
    period = r"PT(?:([0-9]{1,9})H)?(?:([0-9]{1,9})M)?(?:([0-9]{1,9}(?:\.[0-9]+)?)S)?"
    if not (match := re.fullmatch(clock, text) or re.fullmatch(period, text)):
        return Date(text.partition("T")[0] or text)
    hours, minutes, seconds = (float(each or 0) for each in match.groups())
    days = (3600 * hours + 60 * minutes + seconds) * 1000 / MILLISECONDS_A_DAY
    cell = shown(days)
    return _time(str, days) if isinstance(cell, Number) else cell


def _suffix(format_code: str) -> str:
    """The text after a positive number's digits, unless the format scales it or has conditions."""
    tokens = _TOKEN.findall(format_code)
    if any(token.startswith(("[<", "[>", "[=")) for token in tokens):
        return ""
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    digits = [at for at, token in enumerate(tokens) if token.lower() in _DIGIT_TOKENS]
    after = tokens[digits[-1] + 1 :] if digits else []
    return "" if after[:1] == [","] else cleaned("".join(map(_literal, after)))


def _literal(token: str) -> str:
    if token.startswith("[$"):  # A currency's sign, which may be any text, and then its locale.
        return token[2:-1].partition("-")[0]
    if token.startswith(("[", "_", "*")):
        return ""
    return token[1:] if token.startswith("\\") else token.strip('"')


def _number(kind: type[Number], width: int, suffix: str, value: float) -> Number:
    cell = kind(_digits(value).zfill(width))
    if suffix or float(cell) != value:
        cell.stored, cell.suffix = float(value), suffix
    return cell


def _percentage(share: float) -> str:
    # Shares that a formula adds up may pass 100% in a digit that no spreadsheet shows.
    return Number("100%" if as_shown(share) == 1 else f"{Decimal(repr(share)).scaleb(2):f}%")


def _digits(value: float) -> str:
    return repr(value if value % 1 == 0 else as_shown(value)).removesuffix(".0")


def _date(days: float) -> str:
    if not 1 <= days <= LAST_DAY:
        return Date(_digits(days))
    # Excel's calendar has a 29 February 1900.
    return Date(date(1899, 12, 30) + timedelta(int(days) + (days < 60)))


def _time(kind: type[str], days: float) -> str:
    if not 0 <= days <= LAST_DAY:
        return Date(_digits(days))
    seconds, milliseconds = divmod(round(days * MILLISECONDS_A_DAY), 1000)
    fraction = f".{milliseconds:03}".rstrip("0").rstrip(".")
    return kind(f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}")


GENERAL = _coded("")
