"""A line and a balance as the engines see them: integer arrays, with no names."""

from collections.abc import Callable, Iterable
from enum import Enum, StrEnum, auto
from typing import Annotated, Literal, NamedTuple, get_type_hints

import numpy as np

from taktline.model.problem.lists import Ints, Lists


class Feature(StrEnum):
    """Something that a problem may have, beyond blocks that take time and stations that do them.

    Each engine, short cut and bound declares the features that it handles, and is not used on a
    problem with any other. A rule's feature has the rule's name.
    """

    PRECEDENCE = auto()
    ZONE_OVERLAP = auto()
    ERGONOMIC_LIMIT = auto()
    SITES = auto()
    """Tools and eligible stations."""
    SAME_WORKER = auto()
    SAME_STATION = auto()
    DIFFERENT_WORKERS = auto()
    DIFFERENT_STATIONS = auto()
    INCOMPATIBLE_ZONES = auto()
    MACHINES = auto()
    FREEZES = auto()
    MOVE_CAP = auto()


def features_named_by(functions: Iterable[Callable[..., object]]) -> frozenset[Feature]:
    """The features that have a function of their name among these."""
    names = {function.__name__ for function in functions}
    return frozenset(feature for feature in Feature if feature in names)


class Axis(Enum):
    """What the rows or the items of a column are."""

    BLOCK = auto()
    STATION = auto()
    GROUP = auto()


BLOCK, STATION, GROUP = Axis


class Column(NamedTuple):
    """What a field of `Problem` is indexed by and points to. `reshaping` needs no more."""

    by: Axis | None = None
    to: Axis | None = None
    feature: Feature | None = None
    """The problem has this feature if the column holds anything."""
    opposite: str = ""
    """The column that takes this one's place when the line is read from its end."""
    end: Literal["", "first", "last"] = ""
    """Which end of a range of stations it is."""
    whole_line: bool = False
    """It does not hold for a part of the line, or for its mirror image, and is None there."""


class MoveCap(NamedTuple):
    """A limit on the tasks that leave their current station."""

    stations: Lists
    """For each block, the current station of each of its tasks that has one."""
    most: int


class Problem(NamedTuple):
    """A line, or a window of one, compiled.

    Blocks, stations and zones are numbered from 0, and a block comes after all its predecessors.
    Times are whole multiples of the largest unit that divides every duration; so is strain.
    """

    cycle: Annotated[int, Column()]
    duration: Annotated[Ints, Column(BLOCK)]
    open_ended: Annotated[bool, Column()]
    """The line lists no stations: they are all alike, and there are as many as needed."""
    places: Annotated[Ints, Column(STATION)]
    """0 where a station is closed."""
    first: Annotated[Ints, Column(BLOCK, STATION, opposite="last", end="first")]
    last: Annotated[Ints, Column(BLOCK, STATION, opposite="first", end="last")]
    """No valid balance has a block before its `first` station or after its `last`."""

    predecessors: Annotated[Lists, Column(BLOCK, BLOCK, Feature.PRECEDENCE, opposite="successors")]
    successors: Annotated[Lists, Column(BLOCK, BLOCK, Feature.PRECEDENCE, opposite="predecessors")]
    zones: Annotated[Lists, Column(BLOCK, feature=Feature.ZONE_OVERLAP)]
    """Those of a block's tasks, whether or not it takes any time."""
    shared_zones: Annotated[Ints, Column()]
    """The zones in which blocks may overlap."""
    strain: Annotated[Ints, Column(BLOCK, feature=Feature.ERGONOMIC_LIMIT)]
    strain_limit: Annotated[int, Column()]
    """On a line without an ergonomic limit, this is 1 and every strain is 0."""
    strain_unit: Annotated[int, Column()]
    """In ticks."""
    sites: Annotated[Lists, Column(BLOCK, STATION, Feature.SITES)]
    """In order, the stations that tools and eligibility allow. Empty for any."""
    same_worker: Annotated[Lists, Column(GROUP, BLOCK, Feature.SAME_WORKER)]
    """Each group is in order. No block is in two."""
    same_station: Annotated[Lists, Column(GROUP, BLOCK, Feature.SAME_STATION)]
    """Groups of consecutive blocks. Each `same_worker` group lies inside one, and so does every
    block on a path of precedence between two members. Members have the same range and sites."""
    different_workers: Annotated[Lists, Column(GROUP, BLOCK, Feature.DIFFERENT_WORKERS)]
    different_stations: Annotated[Lists, Column(GROUP, BLOCK, Feature.DIFFERENT_STATIONS)]
    incompatible_zones: Annotated[Lists, Column(GROUP, feature=Feature.INCOMPATIBLE_ZONES)]
    machines: Annotated[Lists, Column(BLOCK, feature=Feature.MACHINES)]
    """Those of a block's tasks. All are empty on a line where the limit cannot bind."""
    max_machines: Annotated[int, Column()]

    frozen: Annotated[bool, Column(feature=Feature.FREEZES)] = False
    """Freezes have narrowed the ranges, which then say more than precedence and the sites do."""
    move_cap: Annotated[MoveCap | None, Column(feature=Feature.MOVE_CAP, whole_line=True)] = None

    @property
    def features(self) -> frozenset[Feature]:
        """Those whose columns hold anything."""
        return frozenset(
            column.feature
            for column, value in zip(COLUMNS.values(), self, strict=True)
            if column.feature and _holds_anything(value)
        )

    @property
    def blocks(self) -> int:
        """How many there are."""
        return len(self.duration)

    @property
    def stations(self) -> int:
        """How many there are."""
        return len(self.places)

    @property
    def held_zones(self) -> Lists:
        """For each block, the zones that no other may use while it runs."""
        if not self.shared_zones.size:
            return self.zones
        number = np.arange(max(self.zones.items.max(initial=0), self.shared_zones.max()) + 1)
        number[self.shared_zones] = -1
        return self.zones.renumbered(number)


COLUMNS: dict[str, Column] = {
    name: hint.__metadata__[0]
    for name, hint in get_type_hints(Problem, include_extras=True).items()
}


class Plan(NamedTuple):
    """For each block, its station, its worker there (from 0) and its start.

    A plan always keeps the order of stations, the blocks' ranges and sites, the places,
    `same_worker` and `same_station`; its starts keep precedence and overlap nothing. It is *broken*
    at a station that overruns the cycle, passes a limit on a worker, or has blocks together that
    must be apart.
    """

    station: Ints
    worker: Ints
    start: Ints

    @property
    def workers(self) -> int:
        """How many have a block."""
        return len(np.unique(self.seats()))

    def seats(self) -> Ints:
        """For each block, a number that it shares with the other blocks of its worker alone."""
        return self.station * (int(self.worker.max(initial=0)) + 1) + self.worker


def leaders(groups: Lists, blocks: int) -> Ints:
    """For each block, the first of its group; for a block in no group, itself."""
    leader = np.arange(blocks)
    leader[groups.items] = groups.items[groups.starts[groups.owners()]]
    return leader


def _holds_anything(value: object) -> bool:
    if isinstance(value, Lists):
        return value.items.size > 0
    return bool(value.any() if isinstance(value, np.ndarray) else value)
