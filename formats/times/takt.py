"""A cycle time as people say it: `45s`, `1:30`, working time over demand, or a rate."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from taktline.formats.times.digits import EITHER, GROUPED, half_width
from taktline.model.time_units import HOURS_AND_MINUTES, SECONDS, unit_named

LONGEST_TAKT = 60

_NUMBER = r"[0-9]+(?:[.,][0-9]+|[ '\u2019][0-9]{3}(?![0-9]))*|[.,][0-9]+"
_WORD = r"[^\W\d_]+\.?"
_TERM = re.compile(rf"((?>{_NUMBER})) ?({_WORD})? ?")
_CLOCK = re.compile(rf"(?:([0-9]+):)?([0-9]+):([0-5][0-9](?:[.,][0-9]+)?) ?({_WORD})?")
_OVER = re.compile(r" ?[/÷] ?| (?:per|pro|par|por|je|in|an?|each|every|for) ")
_PER_HOUR = re.compile(r"(?<=[0-9]) ?[ujp]ph$")
"""These endings stand for units, jobs or pieces per hour."""

_PIECES = re.compile(
    r"(pcs?|pieces?|units?|parts?|items?|jobs?|cars?|vehicles?|garments?|pairs?|ea|cycles?"
    r"|stk?|stück|teile?|einheit(en)?|pièces?|unités?|piezas?|unidad(es)?|uds?)\.?"
)
_PERIODS = re.compile(
    r"\b(shift|day|week|month|year|schicht|tag|woche|jour|semaine|turno|d[ií]a|semana)s?\b"
)
_AVAILABILITY = re.compile(
    r" ?[*x\xd7] ?([0-9]{0,3}(?:[.,][0-9]+)?(?<=[0-9]))( ?%)?(?= ?/|$| per )"
)

_NEXT_SMALLER = {"h": "min", "min": "s"}
_FORMS = (
    "Give a number, a time such as 45s or 1:30, working time over demand such as 7.5h/500, "
    "or a rate such as 75/h."
)


class TaktError(Exception):
    """The message says what is wrong with the text, and the catcher knows where it is."""


@dataclass(frozen=True)
class Takt:
    """A cycle time, exactly, before it is put in the unit of the tasks' times."""

    text: str
    time: Fraction
    in_seconds: bool
    """This is false if the text has no unit, so that the time is in that of the tasks."""
    written_unit: str | None = None
    """The unit of a single time, such as a task's cell could hold too."""

    @classmethod
    def of(cls, text: str, time: Fraction, unit: str) -> "Takt":
        """The takt of a time in one unit."""
        return cls(text, time * SECONDS[unit], in_seconds=True, written_unit=unit)


def read_takt(
    text: str, decimal: str | None = None, clock: str | None = None, unit: str | None = None
) -> Takt:
    """`decimal` and `clock` are a table's hints. `unit` is that of a time which has none."""
    if len(text) > LONGEST_TAKT:
        raise TaktError(f"this is too long for a cycle time. {_FORMS}")
    return _TaktReader(text.strip(), decimal, clock, unit).read()


class _TaktReader:
    def __init__(self, text: str, decimal: str | None, clock: str | None, unit: str | None) -> None:
        self._text, self._clock, self._unit = text, clock, unit
        self._words = _PER_HOUR.sub("/h", " ".join(half_width(text).lower().split()))
        clear = [each for each in re.findall(_NUMBER, self._words) if not GROUPED.fullmatch(each)]
        marks = set("".join(clear)) & set(".,")
        self._mark = marks.pop() if len(marks) == 1 else decimal

    def read(self) -> Takt:
        if not (given := _AVAILABILITY.search(self._words)):
            return self._at_full_availability()
        share = Fraction(given[1].replace(",", ".")) / (100 if given[2] else 1)
        if not 0 < share <= 1:
            raise self._error("has a factor that is no availability, such as 0.85 or 85%.")
        self._words = _AVAILABILITY.sub("", self._words, count=1)
        takt = self._at_full_availability()
        return replace(takt, time=takt.time * share)

    def _at_full_availability(self) -> Takt:
        if period := _PERIODS.search(self._words):
            raise self._error(
                f'leaves open how much working time "{period[0]}" means. '
                "Give the working time over the demand, such as 7.5h/500."
            )
        match _OVER.split(self._words):
            case [time]:
                return self._one_piece(time)
            case [time, piece] if _PIECES.fullmatch(piece):
                return self._one_piece(time)
            case [demand, time] if unit_named(time):
                return self._shared(f"1 {time}", demand)
            case [demand, time] if _has_unit(time) or _PIECES.search(demand):
                return self._shared(time, demand)
            case [time, demand]:
                return self._shared(time, demand)
        raise self._unknown()

    def _one_piece(self, words: str) -> Takt:
        time, unit = self._time(words)
        return Takt.of(self._text, time, unit) if unit else Takt(self._text, time, False)

    def _shared(self, working_time: str, demand: str) -> Takt:
        if re.fullmatch("[0-9]+:[0-9]+", working_time) and not self._clock:
            raise self._error(
                f"leaves open whether {working_time} has hours or minutes first. "
                f"Write {working_time}h or {working_time}min."
            )
        time, unit = self._time(working_time)
        term = _TERM.fullmatch(demand)
        if not term or (term[2] and not _PIECES.fullmatch(term[2])):
            raise self._unknown()
        if not (pieces := self._number(term[1], self._mark)):
            raise self._error("has a demand of 0.")
        return Takt(self._text, time * (SECONDS[unit] if unit else 1) / pieces, bool(unit))

    def _time(self, words: str) -> tuple[Fraction, str | None]:
        """The time that the words give, and its unit."""
        if clock := _CLOCK.fullmatch(words):
            return self._from_clock(clock), "s"
        terms = _TERM.findall(words)
        if not terms or _TERM.sub("", words):
            raise self._unknown()
        # As in a plain cycle time, a point is a decimal point.
        numbers = [
            self._number(number, self._mark or ("." if "." in number else None))
            for number, _ in terms
        ]
        if len(terms) == 1 and not terms[0][1]:
            return numbers[0], self._unit
        units = [unit_named(word) for _, word in terms]
        if not terms[-1][1] and re.fullmatch("[0-5][0-9]", terms[-1][0]):  # 7h30
            units[-1] = _NEXT_SMALLER.get(units[-2] or "")
        sizes = [SECONDS[unit] for unit in units if unit]
        if len(sizes) < len(terms) or any(first <= second for first, second in pairwise(sizes)):
            raise self._unknown()
        if len(terms) == 1:
            return numbers[0], units[0]
        return sum((n * size for n, size in zip(numbers, sizes, strict=True)), Fraction()), "s"

    def _from_clock(self, clock: re.Match[str]) -> Fraction:
        unit = unit_named(clock[4]) if clock[4] else None
        if (clock[4] and unit not in _NEXT_SMALLER) or (clock[1] and int(clock[2]) > 59):
            raise self._unknown()
        seconds = 3600 * int(clock[1] or 0) + 60 * int(clock[2])
        time = seconds + Fraction(clock[3].replace(",", "."))
        hours_first = unit == "h" if unit else self._clock == HOURS_AND_MINUTES
        return time * 60 if hours_first and not clock[1] else time

    def _number(self, digits: str, mark: str | None) -> Fraction:
        if either := EITHER.fullmatch(digits):
            small, large = digits.replace(",", "."), digits.replace(either[1], "")
            if mark is None:
                decimal = digits.rstrip("0").rstrip(".,") if digits[-1] == "0" else f"{digits}0"
                raise self._error(
                    f"leaves open whether {digits} is a thousand and more. "
                    f"Write {large} or {decimal}."
                )
            return Fraction(small if either[1] == mark else large)
        if grouped := GROUPED.fullmatch(digits):
            digits = digits.replace(grouped[1], "")
        if not re.fullmatch("[0-9]*[.,]?[0-9]+", digits):
            raise self._unknown()
        return Fraction(digits.replace(",", "."))

    def _unknown(self) -> TaktError:
        return self._error(f"is not a cycle time. {_FORMS}")

    def _error(self, message: str) -> TaktError:
        return TaktError(f'"{self._text}" {message}')


def _has_unit(words: str) -> bool:
    return ":" in words or any(map(unit_named, re.findall(_WORD, words)))
