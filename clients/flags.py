"""The arguments that several commands share."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.v1.line_pb2 import Line

# The readers word the fault of an unreadable file themselves.
LineFile = Annotated[
    Path, Argument(metavar="LINE", readable=False, help="A .json, .json.xz or .alb file.")
]
CycleTime = Annotated[
    float | None, Option(metavar="C", help="The cycle time, in place of the file's.")
]
Stations = Annotated[
    str | None,
    Option(metavar="COUNT|ID,...", help="The stations of a line that lists none."),
]
WorkersPerStation = Annotated[
    int | None, Option(metavar="W", help="The places at a station that does not give its own.")
]
ErgonomicLimit = Annotated[
    float | None, Option(metavar="G", help="The most weighted score for one worker.")
]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON, and nothing else.")]


def flagged_line(
    path: Path,
    cycle_time: float | None,
    stations: str | None,
    workers_per_station: int | None,
    ergonomic_limit: float | None,
) -> "Line":
    from taktline.formats.lines import read_line

    return read_line(
        path,
        cycle_time=cycle_time,
        stations=None if stations is None else _stations(stations.strip()),
        workers_per_station=workers_per_station,
        ergonomic_limit=ergonomic_limit,
    )


def _stations(text: str) -> int | list[str]:
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+0-9.]*", text):
        message = f'"{text}" is neither a count such as 12 nor a list of ids such as S1,S2.'
        raise InputError([Fault("stations", message)])
    return [name.strip() for name in text.split(",")]
