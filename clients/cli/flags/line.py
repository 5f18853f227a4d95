"""The flags of every command that reads a line."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from taktline.clients.cli.flags.declaring import argument, flag, switch
from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.formats.lines import LineAndCrew
    from taktline.formats.reading.hints import HintKeywords
    from taktline.formats.solutions import SolutionAndPeople
    from taktline.model.valid_line import ValidLine


@dataclass(frozen=True)
class LineFlags:
    """The flags of a line, each named as the keyword of `read_line` that it sets."""

    cycle_time: str | None = flag(
        "C", "The cycle time, in place of the file's: 60, 45s, 1:30, 7.5h/500 or 75/h."
    )
    time_unit: str | None = flag(
        "s|min|h", "The unit of the tasks' times, if the file does not say."
    )
    in_order: bool = switch("Each task follows the one in the row before.")
    precedence: Path | None = flag("FILE", "A second table, which holds the precedence.")
    walks: Path | None = flag("FILE", "A second table, of times from zone to zone.")
    setups: Path | None = flag("FILE", "A second table, of times from task to task.")
    orders: Path | None = flag("FILE", "A table of the orders, with a row for each.")
    people: Path | None = flag("FILE", "A list of the people, or their skill matrix.")
    levels: str | None = flag(
        "LEVEL=PACE,...", "What the matrix means, as in 1=0,2=70%,3=100%; or pace, percent, times."
    )
    absent: list[str] | None = flag("ID,...", "The people who cannot work today. Repeatable.")
    variation: str | None = flag("10%", "How much a time varies that has no deviation of its own.")
    confidence: str | None = flag(
        "95%", "How sure each worker, not the line, must be to finish within the cycle."
    )
    buffer: int | None = flag("N", "An unpaced line, with N places after each station.")
    u_shaped: bool = switch("The workpiece comes back past the same stations.")
    crossing_time: float | None = flag("T", "On a U, a worker's time to change legs.")
    drift: float | None = flag("D", "How long past the cycle a worker may follow a workpiece.")
    stations: str | None = flag("COUNT|ID,...", "The stations of a line that lists none.")
    workers_per_station: int | None = flag(
        "W", "The places at a station that does not give its own."
    )
    ergonomic_limit: float | None = flag("G", "The most weighted score for one worker.")
    max_copies: int | None = flag(
        "K", "How often a station may be built, for tasks above the cycle."
    )
    max_machines: int | None = flag("M", "The most kinds of machine for one worker.")
    station_limits: list[str] | None = flag(
        "NAME=AMOUNT",
        "The most that a station's tasks may use of the name, as in rack=4. Repeatable.",
        "--station-limit",
    )
    station_tools: list[str] | None = flag("ID=TOOL,...", "What a station offers. Repeatable.")
    incompatible_zones: list[str] | None = flag(
        "ZONE,...", "No worker has tasks in two of them. Repeatable."
    )
    mix: list[str] | None = flag("NAME=DEMAND,...", "The models, each with a column of times.")
    columns: list[str] | None = flag(
        "FIELD=HEADER", "Which column holds what. Repeatable.", "--column"
    )
    sheets: list[str] | None = flag(
        "[ROLE=]NAME", "Which sheet holds the tasks, or the ROLE.", "--sheet"
    )
    total_volume: float | None = flag("N", "The total that a table's volumes are shares of.")
    decimal: str | None = flag(".|,", "The decimal mark, where 1,234 leaves it open.")
    clock: str | None = flag("m:ss|h:mm", "What a table's 1:30 was meant as.")
    encoding: str | None = flag("NAME", "The code page of a file that is not Unicode.")

    def given(self) -> dict[str, Any]:
        """The keywords of `read_line` that these flags set, with each file's whole path."""
        given = {name: value for name, value in self._keywords().items() if value or value == 0}
        given = {name: value for name, value in given.items() if value is not False}
        return {k: str(v.resolve()) if isinstance(v, Path) else v for k, v in given.items()}

    def _flags(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(LineFlags)}

    def _keywords(self) -> dict[str, Any]:
        # A flag that is not parsed below goes on as it is, under its own name.
        return self._flags() | {
            "cycle_time": None if self.cycle_time is None else _cycle_time(self.cycle_time),
            "stations": None if self.stations is None else _stations(self.stations.strip()),
            "station_tools": _station_tools(self.station_tools or []),
            "incompatible_zones": [_items(zones) for zones in self.incompatible_zones or []],
            "mix": _amounts("mix", "City=50,Trail=12.5", "the demand of model", self.mix),
            "station_limits": _amounts(
                "station_limits", "rack=4", "the limit of", self.station_limits
            ),
            "absent": [name for names in self.absent or [] for name in _items(names)],
            "variation": _share("variation", self.variation),
            "confidence": _share("confidence", self.confidence),
            "levels": _levels(self.levels),
            "u_shaped": self.u_shaped or None,
            **self._hints(),
        }

    def _hints(self) -> "HintKeywords":
        sheets = [each if "=" in each else f"tasks={each}" for each in self.sheets or []]
        return {
            "columns": _choices("columns", "duration=Time", self.columns or []),
            "sheets": _choices("sheets", "precedence=Links", sheets),
            "total_volume": self.total_volume,
            "decimal": self.decimal,
            "clock": self.clock,
            "encoding": self.encoding,
        }


@dataclass(frozen=True)
class LineFile(LineFlags):
    """A line's file, with the flags that say how to read it."""

    path: Path = argument(
        "LINE", "A .csv, .tsv, .xlsx, .xls, .ods, .json, .alb, .IN2 or CSPLib file."
    )

    @property
    def files(self) -> dict[str, Path | None]:
        """The files that the line is read from, which no result may replace, by their names."""
        tables = {name: each for name, each in self._flags().items() if isinstance(each, Path)}
        spared = {f"the file of --{name}": table for name, table in tables.items()}
        return {"the line's own file": self.path, **spared}

    def read(self, *, needs_cycle: bool = True) -> "ValidLine":
        """Reads and validates the line, with these flags in place of the file's values."""
        from taktline.formats.lines import read_valid_line

        return read_valid_line(self.path, needs_cycle=needs_cycle, **self._keywords())

    def read_request(self, *, needs_cycle: bool = True) -> "LineAndCrew":
        """Reads the line of a file that may ask for the shortest cycle in place of giving one."""
        from taktline.formats.lines import read_request

        return read_request(self.path, needs_cycle=needs_cycle, **self._keywords())

    def read_solution(self, path: Path, line: "ValidLine") -> "SolutionAndPeople":
        """Reads a solution of the line, with the flags that say how to read a table."""
        from taktline.formats.solutions import read_solution_and_people

        return read_solution_and_people(path, line.message, **self._hints())

    def require_tasks(self, line: "ValidLine") -> None:
        """Raises `InputError` for a line that can only be put in sequence."""
        if not line.message.tasks:
            message = (
                "the line has orders but no tasks, so it has no balance. "
                "To find their launch order, use `taktline sequence`."
            )
            raise InputError([Fault(str(self.path), message)])


def _cycle_time(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _share(place: str, text: str | None) -> float | None:
    """Reads 10% or 0.1. A bare 10 may be either."""
    if text is None:
        return None
    with suppress(ArithmeticError, ValueError):
        share = Fraction(text.rstrip("% ").replace(",", "."))
        if "%" in text or share <= 2:
            return float(share / 100 if "%" in text else share)
    raise InputError([Fault(place, f'"{text}" is no share such as 10% or 0.1.')])


def _levels(text: str | None) -> Any:
    if text is None or "=" not in text:
        return text
    return {key: _share("levels", pace) for key, pace in _pairs("levels", "2=70%", _items(text))}


def _stations(text: str) -> int | list[str]:
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+0-9.]*", text):
        message = f'"{text}" is neither a count such as 12 nor a list of ids such as S1,S2.'
        raise InputError([Fault("stations", message)])
    return [name.strip() for name in text.split(",")]


def _station_tools(arguments: list[str]) -> dict[str, list[str]]:
    """`S2=lift,press,S3=lift`: a tool belongs to the station that was named last."""
    tools: dict[str, list[str]] = {}
    for text in arguments:
        parts = re.split(r",(?=[^,=]*=)", text)
        for station, offered in _pairs("station_tools", "S2=lift,press", parts):
            tools.setdefault(station, []).extend(_items(offered))
    return tools


def _amounts(place: str, example: str, what: str, arguments: list[str] | None) -> dict[str, float]:
    amounts: dict[str, float] = {}
    parts = [part for given in arguments or () for part in _items(given)]
    for name, amount in _pairs(place, example, parts):
        if name in amounts:
            raise InputError([Fault(place, f'{what} "{name}" is given twice.')])
        try:
            amounts[name] = float(amount.removesuffix("%"))
        except ValueError:
            message = f'{what} "{name}" must be a number, but is "{amount}".'
            raise InputError([Fault(place, message)]) from None
    return amounts


def _choices(place: str, example: str, arguments: list[str]) -> dict[str, list[str]]:
    choices: dict[str, list[str]] = {}
    for key, name in _pairs(place, example, arguments):
        field, colon, model = key.partition(":")
        key = re.sub("[- ]", "_", field.lower()) + colon + model.strip()
        choices.setdefault(key, []).append(name)
    return choices


def _pairs(place: str, example: str, parts: list[str]) -> Iterator[tuple[str, str]]:
    for part in parts:
        key, equals, value = part.partition("=")
        if not (equals and key.strip()):
            raise InputError([Fault(place, f'"{part}" is not of the form {example}.')])
        yield key.strip(), value.strip()


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]
