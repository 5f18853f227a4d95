"""Values that the caller gives in place of a line file's own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any

from taktline.formats.files.limits import COUNTS, MOST_STATIONS
from taktline.formats.json.values import WrongValueError, text
from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.options import plain_number
from taktline.model.rules import SETTINGS
from taktline.model.rules.base import Setting
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, Model, Station, ZoneGroup

_SETTINGS = {setting.keyword: setting for setting in (*SETTINGS, Setting("drift", "drift"))}


@dataclass(frozen=True)
class Overrides:
    """None keeps what the file says. A fault's place is the name of the value here."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    """The numbers of the whole line, by the keywords that the rules declare."""
    stations: int | Sequence[str] | None = None
    station_tools: Mapping[str, Sequence[str]] | None = None
    incompatible_zones: Sequence[Sequence[str]] | None = None
    mix: Mapping[str, float] | None = None
    station_limits: Mapping[str, float] | None = None

    @staticmethod
    def taken_from(keywords: Mapping[str, Any]) -> tuple["Overrides", dict[str, Any]]:
        """The overrides among some keywords of `read_line`, and the keywords that are left."""
        left = dict(keywords)
        settings = {name: left.pop(name) for name in _SETTINGS if name in left}
        own = {each.name: left.pop(each.name, None) for each in fields(Overrides)[1:]}
        return Overrides(settings, **own), left

    def apply(self, line: Line) -> list[Fault]:
        """Changes the line, and returns the faults of the values that it cannot take."""
        faults = [
            *self._apply_stations(line),
            *self._apply_station_tools(line),
            *self._apply_incompatible_zones(line),
            *self._apply_mix(line),
            *self._apply_station_limits(line),
        ]
        for name, value in self.settings.items():
            if value is None:
                continue
            setting = _SETTINGS[name]
            try:
                setattr(line, setting.field, plain_number(value))
            except (TypeError, ValueError, OverflowError):
                kind = f"a whole number from 0 to {COUNTS[-1]:,}" if setting.whole else "a number"
                faults.append(Fault(name, f"this must be {kind}, but is {value!r}."))
        return faults

    def remarks(self, line: Line) -> Iterator[str]:
        """What the user may not expect of applying these values to the line."""
        equipped = [each.id for each in line.stations if each.tools]
        if replaced := [name for name in equipped if name in (self.station_tools or ())]:
            yield f"--station-tools replaces the file's tools of {listed('station', replaced)}."
        for name in self.station_limits or ():
            if not any(name in task.uses for task in line.tasks):
                yield f'no task uses "{name}", which --station-limit names.'
            elif own := [each.id for each in line.stations if name in each.limits]:
                yield f"--station-limit leaves the file's own limit of {listed('station', own)}."
        if self.mix and line.orders:
            yield "the orders say how many of each model are built, so --mix only names the models."
        if self.settings.get("drift") is not None:
            if not line.orders:
                yield "--drift has no effect on a line without orders."
            elif own := [each.id for each in line.stations if each.HasField("drift")]:
                yield f"--drift leaves the file's own drift of {listed('station', own)}."
        if not self.incompatible_zones:
            return
        if line.rules.incompatible_zones:
            yield "--incompatible-zones replaces the file's groups of incompatible zones."
        used = {task.zone for task in line.tasks}
        named = dict.fromkeys(str(zone) for group in self.incompatible_zones for zone in group)
        if unused := [zone for zone in named if zone not in used]:
            yield f"no task is in {listed('zone', unused)}, which --incompatible-zones names."

    def source(self, path: str, listed_stations: bool) -> str | None:
        """The name of the value that a field of the line came from, if not from the file."""
        if path.startswith("stations[") and not listed_stations:
            return "stations"
        if path.startswith("models") and self.mix:
            return "mix"
        if any(path == f'station_limits["{name}"]' for name in self.station_limits or ()):
            return "station_limits"
        given = (name for name, value in self.settings.items() if value is not None)
        return next((name for name in given if _SETTINGS[name].field == path), None)

    def _apply_stations(self, line: Line) -> Iterator[Fault]:
        if (stations := self.stations) is None:
            return
        if isinstance(stations, Integral):
            stations = int(stations)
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

    def _apply_station_tools(self, line: Line) -> Iterator[Fault]:
        if not self.station_tools:
            return
        if not line.stations:
            yield Fault("station_tools", "the line lists no stations. Name them with --stations.")
            return
        stations = Ids("station", line.stations)
        for name, tools in self.station_tools.items():
            try:
                if (row := stations.row.get(text(name))) is None:
                    yield stations.unknown("station_tools", "it names", text(name))
                else:
                    line.stations[row].tools[:] = _names(tools)
            except WrongValueError as error:
                yield Fault("station_tools", str(error))

    def _apply_incompatible_zones(self, line: Line) -> Iterator[Fault]:
        if not self.incompatible_zones:
            return
        try:
            groups = [ZoneGroup(zones=_names(zones)) for zones in self.incompatible_zones]
        except WrongValueError as error:
            yield Fault("incompatible_zones", str(error))
            return
        if any(len(set(group.zones)) < 2 for group in groups):
            yield Fault("incompatible_zones", "a group needs two zones or more, such as 1,9.")
        del line.rules.incompatible_zones[:]
        line.rules.incompatible_zones.extend(groups)

    def _apply_mix(self, line: Line) -> Iterator[Fault]:
        if not self.mix:
            return
        try:
            models = [Model(id=name, demand=demand) for name, demand in self.mix.items()]
        except (TypeError, ValueError, OverflowError):
            yield Fault("mix", f"this must give each model's id a number, but is {self.mix!r}.")
            return
        del line.models[:]
        line.models.extend(models)

    def _apply_station_limits(self, line: Line) -> Iterator[Fault]:
        limits = self.station_limits or {}
        try:
            line.station_limits.update(limits)
        except (TypeError, ValueError, OverflowError):
            yield Fault("station_limits", f"this must give each name a number, but is {limits!r}.")


def _names(names: Sequence[str]) -> list[str]:
    if isinstance(names, str):
        raise WrongValueError(f"this must hold lists of names, but holds {names!r}.")
    return [text(name) for name in names]
