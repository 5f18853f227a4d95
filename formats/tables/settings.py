"""A sheet with a name and a value in each row."""

import re
from contextlib import suppress
from fractions import Fraction
from math import isfinite
from typing import Any

from taktline.formats.files.findings import Findings
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, header_unit, is_numeric
from taktline.formats.tables.cells.order_words import yes
from taktline.formats.tables.cells.quoting import read_text
from taktline.formats.tables.cells.rule_fields import SETTING_NAMES
from taktline.formats.tables.cells.sheet import CellError, Number, Row, Sheet, require_usable, shown
from taktline.formats.tables.cells.synonyms import SETTINGS
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.columns.station_limits import LIMIT_PREFIX, name_in
from taktline.formats.times.takt import Takt, TaktError, read_takt
from taktline.model.rules import SETTINGS as RULE_SETTINGS
from taktline.model.spelling import Speller
from taktline.model.time_units import unit_named

_WHOLE = {setting.field for setting in RULE_SETTINGS if setting.whole} | {"buffer"}


def named_rows(sheet: Sheet) -> list[tuple[str | None, Row]]:
    """Each row, with the setting that its first cell names."""
    return [(_setting_named(_first(row)), row) for row in sheet.rows]


def _setting_named(cell: str) -> str | None:
    limited = name_in(cell, LIMIT_PREFIX)
    return next(iter(SETTINGS.fields(cell)), None) if limited is None else LIMIT_PREFIX + limited


def read_settings(sheet: Sheet, hints: Hints, parsed: ParsedLine) -> float | None:
    """Puts the settings in the line, and returns the total volume if the sheet gives one."""
    values: dict[str, Any] = {}
    for name, row in named_rows(sheet):
        place = sheet.place(row)
        if name is None:
            _unknown(row, place, parsed)
        elif name in values:
            parsed.fault(place, f"{name} is given twice. Keep one.")
        elif name != "heading" and _value(row) and not _is_heading(row):
            parsed.places[name] = place
            value = values[name] = read_setting(name, row, place, hints, parsed, takes_takt=True)
            if value is None:
                parsed.unread.add(name)
            elif isinstance(value, Takt):
                parsed.takt = value
            elif name.startswith(LIMIT_PREFIX):
                parsed.line.station_limits[name.removeprefix(LIMIT_PREFIX)] = value
            elif name != "total_volume":
                setattr(parsed.line, name, value)
            if name == "drift" and (unit := _unit(row)):
                parsed.drift_units[place] = unit
    if values:
        parsed.note(sheet.place(), f"took {', '.join(values)}.")
    return values.get("total_volume")


def read_setting(
    name: str, row: Row, place: str, hints: Hints, findings: Findings, *, takes_takt: bool = False
) -> Any:
    """The value in the setting's row, or None after reporting its fault.

    With `takes_takt`, a cycle time that is more than a number is a `Takt`.
    """
    numbers = NumberReader([_value(row)], "", hints)
    try:
        if name == "cycle_time":
            times = TimeReader([_value(row)], (), numbers, hints)
            return _cycle(row, hints) if takes_takt else times.read(_value(row))
        if name in ("name", "time_unit"):
            return read_text(_value(row))
        readers = {"u_shaped": yes, "variation": numbers.share}
        return readers.get(name, numbers.count if name in _WHOLE else numbers.plain)(_value(row))
    except (CellError, TaktError) as error:
        findings.fault(place, f"{name} {error}")
        return None


def _cycle(row: Row, hints: Hints) -> Takt | float:
    """The cycle time's unit may stand in the cell, its format, the next cell or the name."""
    cell, beside = _value(row), row.cells.get(min(row.cells) + 2, "")
    require_usable(cell)
    suffix = cell.suffix if isinstance(cell, Number) else ""
    unit = _unit(row)
    if not is_numeric(cell):
        return read_takt(cell, hints.decimal, hints.clock, unit)
    times = TimeReader([cell], [unit or ""], NumberReader([cell], "", hints), hints)
    time = times.read(cell)
    if not (isfinite(time) and time > 0):
        return time
    is_bare = cell[-1].isdigit() and not times.has_clocks
    decimal = "." if isinstance(cell, Number) else hints.decimal
    for words in (suffix, beside, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", _first(row))):
        if is_bare and words and not any(map(str.isdigit, words)):
            with suppress(TaktError):  # They may be a remark, and no unit such as pcs/h.
                return read_takt(f"{cell} {words}", decimal)
    if not times.unit:
        return time
    return Takt.of(f"{cell} {times.unit}" if is_bare else cell, Fraction(repr(time)), times.unit)


def _unknown(row: Row, place: str, findings: Findings) -> None:
    """A misspelt limit would be a rule lost, but an author or a date is harmless."""
    name = _first(row)
    guessed = [each for each in SETTING_NAMES if each != "drift"]  # Drafted is no slip for it.
    if _value(row) and (guess := Speller(guessed).suggestion(folded(name))) and len(name) > 5:
        findings.fault(place, f"there is no setting {shown(name)}.{guess}")
    else:
        findings.note(place, f"skipped {shown(name)}, which is none of {', '.join(SETTING_NAMES)}.")


def _unit(row: Row) -> str | None:
    return unit_named(row.cells.get(min(row.cells) + 2, "")) or header_unit(_first(row))


def _is_heading(row: Row) -> bool:
    return (_first(row), _value(row)) in (("Name", "Value"), ("Name", "Wert"), ("Nom", "Valeur"))


def _first(row: Row) -> str:
    return row.cells[min(row.cells)]


def _value(row: Row) -> str:
    return row.cells.get(min(row.cells) + 1, "")
