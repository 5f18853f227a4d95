"""Puts a cycle time in the unit of the tasks' times, and says what it came to."""

import math
import re
from contextlib import suppress
from statistics import median

from taktline.formats.reading.doubts import Answer, Doubt, asking
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.times.takt import Takt, TaktError, read_takt
from taktline.model.errors import Fault
from taktline.model.time_units import SECONDS, meant_unit, unit_named
from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS, number
from taktline.model.wording import amount, quoted


def convert_cycle(
    parsed: ParsedLine, cycle_time: float | str | None, time_unit: str | None, hints: Hints
) -> tuple[float | None, list[Fault]]:
    """The caller's cycle time as a number, and the faults of the two keywords.

    Where the caller gives none, a workbook's own is converted and put in the line.
    """
    if fault := _take_unit(parsed, time_unit):
        parsed.unread.add("cycle_time")
        return None, [Fault("time_unit", fault)]
    if cycle_time is None:
        _convert_setting(parsed, hints)
    if not isinstance(cycle_time, str):
        return cycle_time, []
    with suppress(ValueError):
        message = f"give {float(cycle_time)} as a number, or add its unit, as in 45s."
        parsed.unread.add("cycle_time")
        return None, [Fault("cycle_time", message)]
    try:
        takt = read_takt(cycle_time, hints.decimal, hints.clock)
        return _converted(takt, unit_named(parsed.line.time_unit), parsed, "", hints), []
    except TaktError as error:
        parsed.unread.add("cycle_time")
        return None, [Fault("cycle_time", error.args[0])]


def long_cycle_remark(line: ValidLine) -> str | None:
    """A warning, if the cycle has room for all of the line's work."""
    if len(line.message.tasks) < 2 or not line.cycle:
        return None
    work, cycle = sum(line.durations), line.cycle
    if not 0 < work <= cycle:
        return None
    return (
        f"all tasks together take {amount(work)}, so in a cycle of {amount(cycle)} one worker has "
        "time for everything. Are the two in the same unit? A cycle time may have its own, as in "
        "--cycle-time 45s."
    )


def _take_unit(parsed: ParsedLine, time_unit: str | None) -> str | None:
    """Gives the line its unit, and returns what is wrong with the caller's, if anything."""
    unit = unit_named(time_unit) if isinstance(time_unit, str) else None
    if time_unit is not None and not unit:
        return f'this must be {quoted(list(SECONDS), "or")}, but is "{time_unit}".'
    # A table's own unit counts before a setting: its 1:30 has been read as seconds.
    parsed.line.time_unit = meant_unit(parsed.time_unit, unit) or parsed.line.time_unit
    if unit not in (None, parsed.line.time_unit):
        return (
            f"the table gives its times in {parsed.time_unit}, not in {unit}. "
            "Leave this out, or change the unit in the table."
        )
    if unit:
        parsed.time_unit = None  # The caller vouches for the unit, so it is no longer in doubt.
    return None


def _convert_setting(parsed: ParsedLine, hints: Hints) -> None:
    if not (takt := parsed.takt):
        return
    place, unit = parsed.places["cycle_time"], unit_named(parsed.line.time_unit)
    if not unit and takt.written_unit and _suits_the_tasks(takt, takt.written_unit, parsed):
        unit = takt.written_unit
        message = f"the tasks' times are taken to be in {unit} too. If not, give --time-unit."
        parsed.note(place, message)
    try:
        parsed.line.cycle_time = _converted(takt, unit, parsed, place, hints)
    except TaktError as error:
        parsed.fault(place, error.args[0])
        parsed.unread.add("cycle_time")


def _suits_the_tasks(takt: Takt, unit: str, parsed: ParsedLine) -> bool:
    """A workbook that names a unit only once means it for all times, unless most would not fit."""
    return _usual_time(parsed) <= takt.time / SECONDS[unit]


def _usual_time(parsed: ParsedLine) -> float:
    times = [max([each.duration, *each.model_durations.values()]) for each in parsed.line.tasks]
    return median(times or [0])


def _converted(takt: Takt, unit: str | None, parsed: ParsedLine, place: str, hints: Hints) -> float:
    if takt.in_seconds and not unit:
        stated = parsed.line.time_unit
        cause = f'their unit "{stated}" is unknown' if stated else "the file does not give theirs"
        question = f'"{takt.text}" has to be put in the unit of the tasks\' times, but {cause}.'
        question += " A cycle time without a unit is taken to be in theirs."
        # The likeliest unit is the longest in which the usual task fits the cycle.
        units = sorted(SECONDS, key=lambda name: not _suits_the_tasks(takt, name, parsed))
        if _suits_the_tasks(takt, "min", parsed):
            units.insert(0, units.pop(units.index("min")))
        raise TaktError(asking([Doubt(question, [Answer("", {"time_unit": n}) for n in units])]))
    if parsed.time_unit == "min" and takt.in_seconds and _usual_time(parsed) > takt.time / 6:
        question = (
            f'in minutes, as the table says, most tasks take ten times "{takt.text}" or more.'
        )
        answers = {"cmin": "for hundredths of a minute", "min": "if that is so"}
        choices = [Answer(meaning, {"time_unit": name}) for name, meaning in answers.items()]
        raise TaktError(asking([Doubt(question, choices)]))
    if unit == "h" and not hints.clock and re.fullmatch("[0-9]+:[0-9]+", takt.text):
        raise TaktError(
            f'"{takt.text}" may have hours or minutes first, as the tasks\' times are in hours. '
            f"Write {takt.text}h or {takt.text}min."
        )
    exact = TICKS * (takt.time / SECONDS[unit] if unit and takt.in_seconds else takt.time)
    # A cycle that is longer than the takt, by however little, misses the demand.
    cycle = math.floor(exact)
    result = f"{amount(cycle)} {unit or ''}".rstrip()
    message = f'the cycle time "{takt.text}" is {result}{", rounded down" * (cycle != exact)}.'
    if not takt.in_seconds and "/" in takt.text:
        message += " That takes the working time to be in the tasks' unit. If it is not, give it "
        message += "its own, as in 480min/600."
    parsed.note(place, message)
    return number(cycle)
