"""Numbers, times and shares as people type them."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from string import ascii_letters

from taktline.formats.files.limits import COUNTS
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.sheet import (
    CellError,
    HoursAndMinutes,
    MinutesAndSeconds,
    Number,
    as_shown,
    require_usable,
    shown,
)
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.times.digits import EITHER, GROUPED, half_width
from taktline.model.time_units import MINUTES_AND_SECONDS, UNIT_OF, unit_named

LONGEST_NUMBER = 60

_PLAIN = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_DECIMAL_MARK = re.compile(r"[-+]?[0-9]*([.,])[0-9]+\s*[%a-z]*")
_CLOCK = re.compile(r"(?:([0-9]{1,9}):)?([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([A-Za-z]+)\.?")
_PART_OF_TOTAL = re.compile(r"(.+?) ?(?:/| (?:out of|of|von|sur|de) ) ?(.+)")
_TIMES_SIGN = re.compile(r"^[x\xd7] ?| ?[x\xd7]$", re.IGNORECASE)
_POSSESSIVE = re.compile(r"(?<=\w)['\u2019]s\b")
_SCALE = re.compile(r"/ ?(10+)(?![0-9])|\b(10+)ths?\b|\b0[.,](0*1)(?![0-9])")
"""A scale is written as in `1/100 min`, `min/100 pcs`, `100ths of a minute` and `0.01 min`."""
_HUNDREDTHS = re.compile(r"\b(cent[ie]|hund[re]|honderd)\w*( \w+){0,2} ?min")
_FRACTIONS = re.compile(
    r"\b((ten|hundred|thousand)ths?|\w+iemes|(dec|centes|mill?es)im(as|os|i)|\w+[ns]tel)\b"
)
_IN_BRACKETS = re.compile(r"[(\[\uff08] ?(\w+)\.? ?[)\]\uff09]")
_MINUTES_AND_SECONDS = re.compile(r"(\bm(m|in\w*)?( \w{1,3})? |分 ?)(s(s|e[ckg]\w*)?\b|秒)")
_SCALED_UNITS = {("min", 100): "cmin", ("s", 1000): "ms", ("h", 100_000): "tmu"}
_IN_MINUTES = {"sam", "smv"}
"""These stand for standard allowed minutes and standard minute value."""


class NumberReader:
    """Reads the numbers of one table. Those with a clear decimal mark decide for the rest."""

    def __init__(self, cells: Iterable[str], separator: str, hints: Hints) -> None:
        self._given = hints.decimal
        typed = {cell for cell in cells if type(cell) is str and len(cell) <= LONGEST_NUMBER}
        matches = (_DECIMAL_MARK.fullmatch(cell) for cell in typed if not _is_either(cell))
        marks = {match[1] for match in matches if match} or ({"."} if separator == "," else set())
        self._mark = self._given or (marks.pop() if len(marks) == 1 else None)

    def plain(self, cell: str) -> float:
        """A number without a unit. Raises `CellError` for anything else."""
        require_usable(cell)
        text = _normal(cell)
        if isinstance(cell, Number) and not cell.endswith("%"):
            return float(cell) if cell.stored is None else cell.stored
        if either := EITHER.fullmatch(text):
            return self._either(text, either[1])
        if _PLAIN.fullmatch(text):
            return self._decimal(cell, text)
        if grouped := GROUPED.fullmatch(text):
            return self._decimal(cell, text.replace(grouped[1], ""))
        raise CellError(f"holds {shown(cell)}, which is not a number.")

    def optional(self, cell: str) -> float | None:
        """Reads a plain number, or None for a dash. `NaN` or `n/a` is a missing figure."""
        return None if is_blank(cell) and not any(map(str.isalpha, cell)) else self.plain(cell)

    def count(self, cell: str) -> int:
        """A whole number. Raises `CellError` for anything else."""
        number = as_shown(self.plain(cell))
        if not number.is_integer() or int(number) not in COUNTS:
            raise CellError(f"holds {shown(cell)}, which is not a whole number such as 2.")
        return int(number)

    def share(self, cell: str) -> float:
        """Reads a share, which may be written as 0.3, 30% or 300/1000."""
        require_usable(cell)
        text = _normal(cell)
        if text.endswith("%"):
            return ratio(self.plain(type(cell)(text[:-1].strip())), 100)
        if match := _PART_OF_TOTAL.fullmatch(text):
            return ratio(self.plain(match[1]), self.plain(match[2]))
        return self.plain(cell)

    def frequency(self, cell: str) -> float | None:
        """Reads 4 or 4x, or for a task that only some units need, 0.25, 25% or 1/4."""
        if is_blank(cell):
            return None
        count = self.share(_TIMES_SIGN.sub("", cell) if type(cell) is str else cell)
        if not 0 <= count < 1e9:
            raise CellError(f"holds {shown(cell)}, which is not how often a task is done.")
        return capped_share(count)

    def _decimal(self, cell: str, text: str) -> float:
        if self._given and {".": ",", ",": "."}[self._given] in text:
            raise CellError(
                f'holds {shown(cell)}, but --decimal says that the mark is "{self._given}".'
            )
        return float(text.replace(",", "."))

    def _either(self, text: str, mark: str) -> float:
        small, large = float(text.replace(",", ".")), float(text.replace(mark, ""))
        if mark == self._mark:
            return small
        if self._given:
            return large
        raise CellError(
            f'holds "{text}", which may be {small:g} or {large:g}. '
            'Name the decimal mark with --decimal "," or --decimal ".".'
        )


class TimeReader:
    """Reads times that belong together, and so must share their unit."""

    def __init__(
        self, cells: Iterable[str], headers: Iterable[str], numbers: NumberReader, hints: Hints
    ):
        self._numbers, self._clock = numbers, hints.clock
        cells = list(cells)
        clocks = [match for cell in cells if ":" in cell and (match := _CLOCK.fullmatch(cell))]
        # Typed as 1:30, a time is saved as 01:30:00. So are all the others of its column.
        self._never_seconds = all(match[1] and not _seconds(match) for match in clocks)
        headers = list(headers)
        self._stated, self._implied = _stated_unit(headers), unit_of_headers(headers)
        self._unit: str | None = None
        # Under `min.sec`, 1.30 is typed for 1:30.
        names_both = any(map(_names_minutes_and_seconds, headers))
        self._is_dotted = names_both and not clocks and not all(map(str.isdecimal, cells))
        self.has_clocks = bool(clocks) or self._is_dotted

    @property
    def unit(self) -> str | None:
        """The unit of the times that have been read, if a header or a cell gave one."""
        return self._unit or self._implied

    def read(self, cell: str) -> float:
        """A number, `12 s` or `1:30`. Raises `CellError` if its unit is not that of the others."""
        require_usable(cell)
        text = _normal(cell)
        if ":" in text and (clock := _CLOCK.fullmatch(text)):
            self._require_unit(cell, "s")
            return self._from_clock(cell, clock)
        if (match := _WITH_UNIT.fullmatch(text)) and match[2].lower() in UNIT_OF:
            self._require_unit(cell, UNIT_OF[match[2].lower()])
            return self._numbers.plain(match[1])
        number = self._numbers.plain(cell)
        if self._is_dotted and not _format_unit(cell):
            minutes, seconds = divmod(round(100 * number, 6), 100)
            if seconds >= 60:
                raise CellError(
                    f"holds {shown(cell)}, which is not minutes and seconds as in 1.30."
                )
            self._require_unit(cell, "s")
            return 60 * minutes + seconds
        if number and (unit := _format_unit(cell) or self._stated):
            self._require_unit(cell, unit)
        return number

    def _require_unit(self, cell: str, unit: str) -> None:
        self._unit = self._unit or unit
        if unit != self._unit:
            raise CellError(
                f"holds {shown(cell)}, in {unit}, but a time before it is in {self._unit}. "
                "Give all times in one unit."
            )

    def _from_clock(self, cell: str, clock: re.Match[str]) -> float:
        hours, minutes = int(clock[1] or 0), int(clock[2])
        seconds = 3600 * hours + 60 * minutes + _seconds(clock)
        padded = self._never_seconds and not isinstance(cell, MinutesAndSeconds)
        doubtful = isinstance(cell, HoursAndMinutes) or padded or hours
        if clock[1] is None:
            if self._clock is None and self._stated == "h":
                raise CellError(
                    f"holds {shown(cell)} under a header that speaks of hours. "
                    "Give --clock m:ss or --clock h:mm."
                )
            return float(seconds * (1 if self._clock in (None, MINUTES_AND_SECONDS) else 60))
        if not (doubtful and seconds and seconds % 60 == 0):
            return float(seconds)
        if self._clock is None:
            raise CellError(
                f"holds {hours}:{minutes:02} as hours and minutes, which is what a spreadsheet "
                f"makes of minutes and seconds. Give --clock m:ss for {seconds / 60} s, "
                f"or --clock h:mm for {seconds} s."
            )
        return float(seconds / 60 if self._clock == MINUTES_AND_SECONDS else seconds)


def header_unit(header: str) -> str | None:
    """The unit of time that a header names, if it names just one."""
    words = folded(_POSSESSIVE.sub("", header)).split()
    # Alone in brackets, any name of a unit is one. But an m may be metres, and Std a standard.
    alone = {*_IN_BRACKETS.findall(header[: 2 * LONGEST_NUMBER].casefold())} - {"m", "std"}
    units = {*map(UNIT_OF.get, words), *map(unit_named, alone)} - {None}
    unit = units.pop() if len(units) == 1 else None
    if unit in (None, "min") and _HUNDREDTHS.search(" ".join(words)):
        return "cmin"
    if _FRACTIONS.search(" ".join(words)):
        return None  # Tenths of a second are no seconds.
    if unit and (scale := _SCALE.search(header[: 2 * LONGEST_NUMBER])):
        parts = 10 ** len(scale[3]) if scale[3] else int(scale[1] or scale[2])
        return _SCALED_UNITS.get((unit, parts))
    return unit


def unit_of_headers(headers: list[str]) -> str | None:
    """The one unit that the headers name, or that a name such as SMV implies."""
    words = {word for header in headers for word in folded(header).split()}
    is_implied = words & _IN_MINUTES and words.isdisjoint(UNIT_OF)
    return _stated_unit(headers) or ("min" if is_implied else None)


def _names_minutes_and_seconds(header: str) -> bool:
    units = map(unit_named, re.findall(r"\w+", header))
    return ("min", "s") in pairwise(units) or bool(_MINUTES_AND_SECONDS.search(folded(header)))


def _stated_unit(headers: list[str]) -> str | None:
    stated = set(map(header_unit, headers)) - {None}
    return stated.pop() if len(stated) == 1 else None


def ratio(part: float, total: float) -> float:
    """Divides the decimal forms, so that 33.3% is 0.333 to the last digit."""
    if not (0 < total < math.inf and abs(part) < total * 1e100):
        raise CellError(f"gives {part:g} out of {total:g}, which is no share.")
    return float(Fraction(repr(part)) / Fraction(repr(total)))


def capped_share(share: float) -> float:
    """Shares that a formula adds up may pass 1 in a digit that no spreadsheet shows."""
    return min(share, 1.0) if as_shown(share) == 1 else share


def is_numeric(cell: str) -> bool:
    """Whether somebody meant it as a number or a time."""
    text = _normal(cell)
    if (match := _WITH_UNIT.fullmatch(text)) and match[2].lower() in UNIT_OF:
        text = match[1]
    return any(pattern.fullmatch(text) for pattern in (_PLAIN, GROUPED, _CLOCK))


def _format_unit(cell: str) -> str | None:
    """The unit of a number that is shown as `12 s` or `0.4 min/pc`."""
    suffix = cell.suffix if isinstance(cell, Number) else ""
    first = re.split(r"[/ ]", suffix.strip("()[] "))[0]
    if first == "m" or not (unit := unit_named(first)):  # Alone, an m may be metres.
        return None
    return header_unit(suffix) if _SCALE.search(suffix) else unit


def _is_either(cell: str) -> bool:
    return EITHER.fullmatch(cell.rstrip(f"% {ascii_letters}")) is not None


def _normal(cell: str) -> str:
    if len(cell) > LONGEST_NUMBER:
        return ""
    if cell.isascii():
        return cell
    return half_width(cell).replace("\u2212", "-")


def _seconds(clock: re.Match[str]) -> Fraction:
    return Fraction(clock[3].replace(",", "."))
