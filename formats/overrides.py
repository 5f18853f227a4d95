"""Values that the caller gives in place of a line file's own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from taktline.formats.json_values import COUNTS, WrongValueError, text
from taktline.model.errors import Fault
from taktline.v1.line_pb2 import Line, Station

MOST_STATIONS = 100_000
"""Far beyond any plant: a slip of the finger must not fill the memory."""

_FIELDS = {
    "cycle_time": "cycle_time",
    "workers_per_station": "max_workers_per_station",
    "ergonomic_limit": "ergonomic_limit",
}


@dataclass(frozen=True)
class Overrides:
    """None keeps what the file says. A fault's place is the name of the value here."""

    cycle_time: float | None = None
    stations: int | Sequence[str] | None = None
    workers_per_station: int | None = None
    ergonomic_limit: float | None = None

    def apply(self, line: Line) -> list[Fault]:
        """Changes the line, and returns the faults of the values that it cannot take."""
        faults = list(self._apply_stations(line))
        for name, field in _FIELDS.items():
            if (value := getattr(self, name)) is None:
                continue
            try:
                setattr(line, field, value)
            except (TypeError, ValueError, OverflowError):
                counted = name == "workers_per_station"
                kind = f"a whole number from 0 to {COUNTS[-1]:,}" if counted else "a number"
                faults.append(Fault(name, f"this must be {kind}, but is {value!r}."))
        return faults

    def source(self, path: str, listed_stations: bool) -> str | None:
        """The name of the value that a field of the line came from, if not from the file."""
        if path.startswith("stations[") and not listed_stations:
            return "stations"
        given = (name for name, field in _FIELDS.items() if field == path)
        return next((name for name in given if getattr(self, name) is not None), None)

    def _apply_stations(self, line: Line) -> Iterator[Fault]:
        if (stations := self.stations) is None:
            return
        count = stations if isinstance(stations, int) else len(stations)
        if line.stations:
            yield Fault("stations", "the line lists its own stations. Change them in the file.")
        elif isinstance(stations, str):
            yield Fault("stations", f"this must be a count or a list of ids, but is {stations!r}.")
        elif not 1 <= count <= MOST_STATIONS:
            yield Fault("stations", f"a line has 1 to {MOST_STATIONS:,} stations, not {count}.")
        else:
            ids = range(1, count + 1) if isinstance(stations, int) else stations
            try:
                line.stations.extend([Station(id=text(name)) for name in ids])
            except WrongValueError as error:
                yield Fault("stations", str(error))
