"""The flags of every command that reads a line."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.formats.lines import LineAndCrew
    from taktline.formats.reading.hints import HintKeywords
    from taktline.model.valid_line import ValidLine
    from taktline.v1.solution_pb2 import Solution

# The readers word the fault of an unreadable file themselves.
LineFile = Annotated[
    Path,
    Argument(
        metavar="LINE",
        readable=False,
        help="A .csv, .tsv, .xlsx, .json, .alb, .IN2 or CSPLib file.",
    ),
]


@dataclass(frozen=True)
class LineFlags:
    """Each is named as the keyword of `read_line` that it sets."""

    cycle_time: Annotated[
        str | None,
        Option(
            metavar="C",
            help="The cycle time, in place of the file's: 60, 45s, 1:30, 7.5h/500 or 75/h.",
        ),
    ] = None
    time_unit: Annotated[
        str | None,
        Option(metavar="s|min|h", help="The unit of the tasks' times, if the file does not say."),
    ] = None
    in_order: Annotated[
        bool, Option("--in-order", help="Each task follows the one in the row before.")
    ] = False
    precedence: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="A second table, which holds the precedence."),
    ] = None
    walks: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="A second table, of times from zone to zone."),
    ] = None
    setups: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="A second table, of times from task to task."),
    ] = None
    orders: Annotated[
        Path | None,
        Option(metavar="FILE", readable=False, help="A table of the orders, with a row for each."),
    ] = None
    drift: Annotated[
        float | None,
        Option(metavar="D", help="How long past the cycle a worker may follow a workpiece."),
    ] = None
    stations: Annotated[
        str | None, Option(metavar="COUNT|ID,...", help="The stations of a line that lists none.")
    ] = None
    workers_per_station: Annotated[
        int | None, Option(metavar="W", help="The places at a station that does not give its own.")
    ] = None
    ergonomic_limit: Annotated[
        float | None, Option(metavar="G", help="The most weighted score for one worker.")
    ] = None
    max_copies: Annotated[
        int | None,
        Option(metavar="K", help="How often a station may be built, for tasks above the cycle."),
    ] = None
    max_machines: Annotated[
        int | None, Option(metavar="M", help="The most kinds of machine for one worker.")
    ] = None
    station_limits: Annotated[
        list[str] | None,
        Option(
            "--station-limit",
            metavar="NAME=AMOUNT",
            help="The most that a station's tasks may use of the name, as in rack=4. Repeatable.",
        ),
    ] = None
    station_tools: Annotated[
        list[str] | None, Option(metavar="ID=TOOL,...", help="What a station offers. Repeatable.")
    ] = None
    incompatible_zones: Annotated[
        list[str] | None,
        Option(metavar="ZONE,...", help="No worker has tasks in two of them. Repeatable."),
    ] = None
    mix: Annotated[
        list[str] | None,
        Option(metavar="NAME=DEMAND,...", help="The models, each with a column of times."),
    ] = None
    columns: Annotated[
        list[str] | None,
        Option("--column", metavar="FIELD=HEADER", help="Which column holds what. Repeatable."),
    ] = None
    sheets: Annotated[
        list[str] | None,
        Option("--sheet", metavar="[ROLE=]NAME", help="Which sheet holds the tasks, or the ROLE."),
    ] = None
    total_volume: Annotated[
        float | None, Option(metavar="N", help="The total that a table's volumes are shares of.")
    ] = None
    decimal: Annotated[
        str | None, Option(metavar=".|,", help="The decimal mark, where 1,234 leaves it open.")
    ] = None
    clock: Annotated[
        str | None, Option(metavar="m:ss|h:mm", help="What a table's 1:30 was meant as.")
    ] = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The code page of a file that is not Unicode.")
    ] = None

    def read(self, path: Path, *, needs_cycle: bool = True) -> "ValidLine":
        """Reads and validates the line, with these flags in place of the file's values."""
        from taktline.formats.lines import read_valid_line

        return read_valid_line(path, needs_cycle=needs_cycle, **self._keywords())

    def read_request(self, path: Path, *, needs_cycle: bool = True) -> "LineAndCrew":
        """Like `read`, but the file may ask for the shortest cycle in place of giving one."""
        from taktline.formats.lines import read_request

        return read_request(path, needs_cycle=needs_cycle, **self._keywords())

    def given(self) -> dict[str, Any]:
        """The keywords of `read_line` that these flags set, with each file's whole path."""
        given = {name: value for name, value in self._keywords().items() if value or value == 0}
        given = {name: value for name, value in given.items() if value is not False}
        return {k: str(v.resolve()) if isinstance(v, Path) else v for k, v in given.items()}

    def _keywords(self) -> dict[str, Any]:
        # A flag that is not parsed below goes on as it is, under its own name.
        return asdict(self) | {
            "cycle_time": None if self.cycle_time is None else _cycle_time(self.cycle_time),
            "stations": None if self.stations is None else _stations(self.stations.strip()),
            "station_tools": _station_tools(self.station_tools or []),
            "incompatible_zones": [_items(zones) for zones in self.incompatible_zones or []],
            "mix": _amounts("mix", "City=50,Trail=12.5", "the demand of model", self.mix),
            "station_limits": _amounts(
                "station_limits", "rack=4", "the limit of", self.station_limits
            ),
            **self._hints(),
        }

    def read_solution(self, path: Path, line: "ValidLine") -> "Solution":
        """Reads a solution of the line, with the flags that say how to read a table."""
        from taktline.formats.solutions import read_solution

        return read_solution(path, line.message, **self._hints())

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


def _cycle_time(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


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
    for argument in arguments:
        parts = re.split(r",(?=[^,=]*=)", argument)
        for station, offered in _pairs("station_tools", "S2=lift,press", parts):
            tools.setdefault(station, []).extend(_items(offered))
    return tools


def _amounts(flag: str, example: str, what: str, arguments: list[str] | None) -> dict[str, float]:
    amounts: dict[str, float] = {}
    parts = [part for argument in arguments or () for part in _items(argument)]
    for name, amount in _pairs(flag, example, parts):
        if name in amounts:
            raise InputError([Fault(flag, f'{what} "{name}" is given twice.')])
        try:
            amounts[name] = float(amount.removesuffix("%"))
        except ValueError:
            message = f'{what} "{name}" must be a number, but is "{amount}".'
            raise InputError([Fault(flag, message)]) from None
    return amounts


def _choices(flag: str, example: str, arguments: list[str]) -> dict[str, list[str]]:
    choices: dict[str, list[str]] = {}
    for key, name in _pairs(flag, example, arguments):
        field, colon, model = key.partition(":")
        key = re.sub("[- ]", "_", field.lower()) + colon + model.strip()
        choices.setdefault(key, []).append(name)
    return choices


def _pairs(flag: str, example: str, parts: list[str]) -> Iterator[tuple[str, str]]:
    for part in parts:
        key, equals, value = part.partition("=")
        if not (equals and key.strip()):
            raise InputError([Fault(flag, f'"{part}" is not of the form {example}.')])
        yield key.strip(), value.strip()


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]
