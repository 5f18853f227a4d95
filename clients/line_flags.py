"""The flags of every command that reads a line."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from taktline.model.errors import Fault, InputError

if TYPE_CHECKING:
    from taktline.v1.line_pb2 import Line
    from taktline.v1.solution_pb2 import Solution

# The readers word the fault of an unreadable file themselves.
LineFile = Annotated[
    Path, Argument(metavar="LINE", readable=False, help="A .json, .json.xz or .alb file.")
]


@dataclass(frozen=True)
class LineFlags:
    cycle_time: Annotated[
        float | None, Option(metavar="C", help="The cycle time, in place of the file's.")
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

    def read(self, path: Path, *, needs_cycle: bool = True) -> "Line":
        from taktline.formats.lines import read_line

        return read_line(
            path,
            cycle_time=self.cycle_time,
            stations=None if self.stations is None else _stations(self.stations.strip()),
            workers_per_station=self.workers_per_station,
            ergonomic_limit=self.ergonomic_limit,
            needs_cycle=needs_cycle,
        )

    def read_solution(self, path: Path, line: "Line") -> "Solution":
        from taktline.formats.solutions import read_solution

        return read_solution(path, line)


def _stations(text: str) -> int | list[str]:
    if re.fullmatch(r"[-+]?[0-9]{1,18}", text):
        return int(text)
    if re.fullmatch(r"[-+0-9.]*", text):
        message = f'"{text}" is neither a count such as 12 nor a list of ids such as S1,S2.'
        raise InputError([Fault("stations", message)])
    return [name.strip() for name in text.split(",")]
