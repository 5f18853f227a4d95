"""Values that the caller gives in place of a line file's own."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field, fields
from functools import partial
from operator import index
from statistics import NormalDist
from typing import Any

from taktline.formats.files.limits import COUNTS, MOST_STATIONS
from taktline.formats.json.values import WrongValueError, text
from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.options import plain_number
from taktline.model.rules import SETTINGS
from taktline.model.rules.base import Setting
from taktline.model.rules.legs import Legs
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, Model, Station, ZoneGroup

_OF_A_RUN = (Setting("drift", "drift"), Setting("buffer", "buffer", whole=True))
_SETTINGS = {setting.keyword: setting for setting in (*SETTINGS, *_OF_A_RUN)}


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
    confidence: float | None = None
    u_shaped: bool | None = None
    absent: Sequence[str] | None = None

    @staticmethod
    def taken_from(keywords: Mapping[str, Any]) -> tuple["Overrides", dict[str, Any]]:
        """The overrides among some keywords of `read_line`, and the keywords that are left."""
        left = dict(keywords)
        settings = {name: left.pop(name) for name in _SETTINGS if name in left}
        own = {each.name: left.pop(each.name, None) for each in fields(Overrides)[1:]}
        return Overrides(settings, **own), left

    def apply(self, line: Line) -> list[Fault]:
        """Changes the line, and returns the faults of the values that it cannot take."""
        faults = []
        steps = [(name, getattr(self, name), *step) for name, step in _STEPS.items()]
        for name, value in self.settings.items():
            form = (
                f"a whole number from 0 to {COUNTS[-1]:,}" if _SETTINGS[name].whole else "a number"
            )
            steps.append((name, value, partial(_set_number, _SETTINGS[name].field), form))
        for name, value, change, form in steps:
            try:
                if value is not None:
                    change(line, value)
            except WrongValueError as error:
                faults.append(Fault(name, str(error)))
            except (TypeError, ValueError, OverflowError, AttributeError):
                faults.append(Fault(name, f"this must be {form}, but is {value!r}."))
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
        varies = line.variation or self.settings.get("variation")
        if self.confidence and not (varies or any(task.deviation for task in line.tasks)):
            yield "--confidence has no effect, as no time varies. Give --variation."
        if self.settings.get("drift") is not None:
            if not line.orders:
                yield "--drift has no effect on the balance of a line without orders."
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


def _set_number(field: str, line: Line, value: object) -> None:
    setattr(line, field, plain_number(value))


def _set_stations(line: Line, stations: int | Sequence[str]) -> None:
    if line.stations:
        raise WrongValueError("the line lists its own stations. Change them in the file.")
    if isinstance(stations, str):
        raise TypeError
    count = len(stations) if isinstance(stations, Sized) else index(stations)
    if not 1 <= count <= MOST_STATIONS:
        raise WrongValueError(f"a line has 1 to {MOST_STATIONS:,} stations, not {count}.")
    ids = stations if isinstance(stations, Sized) else range(1, count + 1)
    line.stations.extend([Station(id=text(name)) for name in ids])


def _set_station_tools(line: Line, offers: Mapping[str, Sequence[str]]) -> None:
    if offers and not line.stations:
        raise WrongValueError("the line lists no stations. Name them with --stations.")
    stations = Ids("station", line.stations)
    for name, tools in offers.items():
        if (row := stations.row.get(text(name))) is None:
            raise WrongValueError(stations.unknown("", "it names", text(name)).message)
        line.stations[row].tools[:] = _names(tools)


def _set_incompatible_zones(line: Line, groups: Sequence[Sequence[str]]) -> None:
    if given := [ZoneGroup(zones=_names(zones)) for zones in groups]:
        del line.rules.incompatible_zones[:]
        line.rules.incompatible_zones.extend(given)
    if any(len(set(group.zones)) < 2 for group in given):
        raise WrongValueError("a group needs two zones or more, such as 1,9.")


def _set_mix(line: Line, mix: Mapping[str, float]) -> None:
    if models := [Model(id=name, demand=demand) for name, demand in mix.items()]:
        del line.models[:]
        line.models.extend(models)


def _set_station_limits(line: Line, limits: Mapping[str, float]) -> None:
    line.station_limits.update(limits)


def _set_confidence(line: Line, confidence: float) -> None:
    """The deviations are rounded up to the three decimals that tables give."""
    if not 0.5 <= confidence < 1:
        raise ValueError
    line.safety_deviations = math.ceil(1000 * NormalDist().inv_cdf(confidence)) / 1000


def _set_shape(line: Line, u_shaped: bool) -> None:
    line.u_shaped = u_shaped
    if not u_shaped:
        Legs.straighten(line)


def _set_absent(line: Line, absent: Sequence[str]) -> None:
    if absent and not line.people:
        raise WrongValueError("the line has no people. Give them with --people FILE.")
    people = Ids("person", line.people)
    for name in _names(absent):
        if name not in people.row:
            raise WrongValueError(people.unknown("", "it names", name).message)
        line.people[people.row[name]].absent = True


_STEPS: dict[str, tuple[Callable[[Line, Any], None], str]] = {
    "stations": (_set_stations, "a count or a list of ids"),
    "station_tools": (_set_station_tools, "a list of tools for each station's id"),
    "incompatible_zones": (_set_incompatible_zones, "lists of zones"),
    "mix": (_set_mix, "a number for each model's id"),
    "station_limits": (_set_station_limits, "a number for each name"),
    "confidence": (_set_confidence, "a share from 50% to below 100%"),
    "u_shaped": (_set_shape, "True or False"),
    "absent": (_set_absent, "a list of ids"),
}
"""How each value is put in the line, and the form that it must have."""


def _names(names: Sequence[str]) -> list[str]:
    if isinstance(names, str):
        raise WrongValueError(f"this must hold lists of names, but holds {names!r}.")
    return [text(name) for name in names]
