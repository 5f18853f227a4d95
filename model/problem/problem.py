"""A line and a balance as the engines see them: integer arrays, with no names."""

from collections.abc import Callable, Iterable
from enum import Enum, StrEnum, auto
from typing import Annotated, Literal, NamedTuple, get_type_hints

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem.joints import Joints
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.roster import NOBODY, Roster
from taktline.model.problem.spread import Spread
from taktline.model.problem.transition_times import TransitionTimes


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
    TRANSITIONS = auto()
    """Walks and setups."""
    COPIES = auto()
    REACH = auto()
    """Named places, which make the workers of a station differ."""
    SIMULTANEOUS = auto()
    MACHINES = auto()
    STATION_LIMITS = auto()
    U_SHAPE = auto()
    SAFETY_MARGIN = auto()
    PEOPLE = auto()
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
    reshapes_itself: bool = False
    """Whether the field's value is None or has the methods `restricted` and `mirrored`."""
    whole_line: bool = False
    """Whether the field is None for a part of the line, and for its mirror image."""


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
    """Each block's time, with the walks and setups inside it. With people it is the least: see
    `staffing` for the times of a plan."""
    tasks: Annotated[Lists, Column(BLOCK)]
    """Each block's tasks in the order done, by their rows in the line."""
    time_unit: Annotated[int, Column()]
    """The ticks in one unit of the problem's time."""
    open_ended: Annotated[bool, Column()]
    """The line lists no stations: they are all alike, and there are as many as needed."""
    places: Annotated[Ints, Column(STATION)]
    """The most workers in each copy; 0 where a station is closed."""
    first: Annotated[Ints, Column(BLOCK, STATION, opposite="last", end="first")]
    last: Annotated[Ints, Column(BLOCK, STATION, opposite="first", end="last")]
    """No valid balance has a block before its `first` station or after its `last`."""

    predecessors: Annotated[Lists, Column(BLOCK, BLOCK, Feature.PRECEDENCE, opposite="successors")]
    successors: Annotated[Lists, Column(BLOCK, BLOCK, Feature.PRECEDENCE, opposite="predecessors")]
    zones: Annotated[Lists, Column(BLOCK, feature=Feature.ZONE_OVERLAP)]
    """The zones of each block's tasks, whether or not it takes any time."""
    shared_zones: Annotated[Ints, Column()]
    """The zones in which blocks may overlap."""
    strain: Annotated[Ints, Column(BLOCK, feature=Feature.ERGONOMIC_LIMIT)]
    strain_limit: Annotated[int, Column()]
    """On a line without an ergonomic limit, this is 1 and every strain is 0."""
    strain_unit: Annotated[int, Column()]
    """The ticks in one unit of the problem's strain."""
    sites: Annotated[Lists, Column(BLOCK, STATION, Feature.SITES)]
    """In order, the stations that tools and eligibility allow. Empty for any."""
    same_worker: Annotated[Lists, Column(GROUP, BLOCK, Feature.SAME_WORKER)]
    """Each group is in order. No block is in two."""
    same_station: Annotated[Lists, Column(GROUP, BLOCK, Feature.SAME_STATION)]
    """Groups of consecutive blocks. Each `same_worker` group lies inside one, and so does every
    block on a path of precedence between two members. Members have the same range and sites."""
    tied_workers: Annotated[Lists, Column(GROUP, BLOCK, Feature.SAME_WORKER)]
    tied_stations: Annotated[Lists, Column(GROUP, BLOCK, Feature.SAME_STATION)]
    """On a U these take the place of the two above, where only joint blocks stay. They are the
    groups as given, and may span both legs."""
    different_workers: Annotated[Lists, Column(GROUP, BLOCK, Feature.DIFFERENT_WORKERS)]
    different_stations: Annotated[Lists, Column(GROUP, BLOCK, Feature.DIFFERENT_STATIONS)]
    incompatible_zones: Annotated[Lists, Column(GROUP, feature=Feature.INCOMPATIBLE_ZONES)]
    transitions: Annotated[
        TransitionTimes | None, Column(feature=Feature.TRANSITIONS, reshapes_itself=True)
    ]
    """With any, a worker's blocks follow one another, those of length 0 too, and the way from the
    last back to the first ends within the station's time of the first's start."""
    extra_copies: Annotated[Ints, Column(BLOCK, feature=Feature.COPIES)]
    """A station is built once more than the highest of its blocks'. Its time and its strain limit
    are then so many times as large. The sites keep to `max_copies`."""
    reach: Annotated[Lists, Column(BLOCK, feature=Feature.REACH)]
    """The numbers of the workers who can do the block. All are empty without named places."""
    named_places: Annotated[int, Column()]
    joints: Annotated[Joints | None, Column(feature=Feature.SIMULTANEOUS, reshapes_itself=True)]
    """Each pair is also in a `same_station` group, and if of two people in `different_workers`."""
    machines: Annotated[Lists, Column(BLOCK, feature=Feature.MACHINES)]
    """The machines of each block's tasks. All are empty on a line where the limit cannot bind."""
    max_machines: Annotated[int, Column()]
    uses: Annotated[Ints, Column(BLOCK, feature=Feature.STATION_LIMITS)]
    use_limits: Annotated[Ints, Column(STATION)]
    """These two tables have a column for each name whose limit a station could pass. A station
    without a limit has room for all the blocks."""
    usual_uses: Annotated[Ints, Column()]
    """For each of those names, about what one worker's blocks use on the whole line."""

    machine_run: Annotated[Ints, Column(BLOCK)]
    """The longest that one of the block's tasks takes with its machine's run, or 0."""
    u_shaped: Annotated[bool, Column(feature=Feature.U_SHAPE)]
    """A workpiece then makes two *passages* of each station, which are numbered along its way.
    Precedence orders those, and so narrows no block's `first` and `last`."""
    crossing_time: Annotated[int, Column()]
    barred_passages: Annotated[Ints, Column(BLOCK)]
    """On a U, how many of the first passages and of the last are ruled out by blocks elsewhere."""
    spread: Annotated[Spread | None, Column(feature=Feature.SAFETY_MARGIN)]
    squares: Annotated[Ints, Column(BLOCK)]
    """The sum of the `Spread`'s squares for each block. With people it is the least."""
    roster: Annotated[Roster | None, Column(feature=Feature.PEOPLE)]
    is_barred: Annotated[NDArray[np.bool_], Column(STATION)]
    """Whether a person may not stand at a station. It has no columns if all may stand anywhere."""
    max_copies: Annotated[Ints, Column(STATION)]
    """How often slow people may have a station built. It is 0 on a line without people."""
    frozen: Annotated[bool, Column(feature=Feature.FREEZES)] = False
    """Freezes have narrowed the ranges, which then say more than precedence and the sites do."""
    move_cap: Annotated[MoveCap | None, Column(feature=Feature.MOVE_CAP, whole_line=True)] = None

    @property
    def features(self) -> frozenset[Feature]:
        """The features whose columns hold anything."""
        return frozenset(
            column.feature
            for column, value in zip(COLUMNS.values(), self, strict=True)
            if column.feature and _holds_anything(value)
        ) | ({Feature.COPIES} if self.most_copies > 1 else set())

    @property
    def blocks(self) -> int:
        """The number of blocks."""
        return len(self.duration)

    @property
    def stations(self) -> int:
        """The number of stations."""
        return len(self.places)

    @property
    def seats(self) -> Ints:
        """For each station, how many numbers its workers can have. With named places that is more
        than may be manned."""
        return np.where(self.places > 0, self.named_places, 0) if self.named_places else self.places

    @property
    def worker_limits(self) -> list[tuple[Ints, int]]:
        """The blocks' times and their strains, each with the most that one worker may have."""
        return [(self.duration, self.cycle), (self.strain, self.strain_limit)]

    @property
    def station_limits(self) -> list[tuple[Ints, Ints]]:
        """The blocks' uses of each limited name, with the most that each station may have."""
        return list(zip(self.uses.T, self.use_limits.T, strict=True))

    @property
    def has_alike_stations(self) -> bool:
        """Whether the work of a station could as well be done at any other."""
        is_free = self.open_ended and not (self.frozen or self.sites.items.size or self.u_shaped)
        return is_free and self.places.min() == self.places.max()

    @property
    def most_copies(self) -> int:
        """The most copies that any station can come to have."""
        least = 1 + int(self.extra_copies.max(initial=0))
        return max(least, self.roster.most_copies) if self.roster else least

    @property
    def most_workers(self) -> int:
        """A number of workers that no plan exceeds."""
        most = min(self.blocks, int(self.places.sum())) * self.most_copies
        return min(most, len(self.roster.available)) if self.roster else most

    @property
    def largest_team(self) -> int:
        """The rows of a plan's `people`."""
        return self.roster.largest_team if self.roster else 0

    def plan(
        self,
        station: Ints,
        worker: Ints,
        start: Ints,
        turn: Ints | None = None,
        leg: Ints | None = None,
        people: Ints | None = None,
    ) -> "Plan":
        """The plan that these columns make. Without a `turn`, ties go by the blocks' numbers."""
        zeros = np.zeros_like(start)
        turn, leg = (zeros.copy() if each is None else each for each in (turn, leg))
        people = np.full((self.largest_team, self.blocks), NOBODY) if people is None else people
        needed = np.maximum(1 + self.extra_copies, (people != NOBODY).sum(axis=0))
        copies, long = np.ones(int(station.max(initial=0)) + 1, np.int64), needed > 1
        np.maximum.at(copies, station[long], needed[long])
        return Plan(station, worker, start, turn, copies[station], leg, people)

    def passages(self, plan: "Plan") -> Ints:
        """Where along the workpiece's way each block is done. Off a U, that is its station."""
        return np.where(plan.leg > 0, 2 * self.stations - 1 - plan.station, plan.station)

    def admits(self, plan: "Plan") -> bool:
        """Whether a plan that was put together from parts keeps precedence, with nobody twice."""
        links, passage = self.predecessors, self.passages(plan)
        if self.roster and len(np.unique(people := plan.working)) < len(people):
            return False
        return bool((passage[links.items] <= passage[links.owners()]).all())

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
    at a station that overruns the cycle, passes a limit, or has blocks together that must
    be apart.
    """

    station: Ints
    worker: Ints
    start: Ints
    turn: Ints
    """Of a worker's blocks with one start, that with the lower turn is done first. It only counts
    where there are transitions."""
    copies: Ints
    """The copies of each block's station."""
    leg: Ints
    """1 for a block on the way back of a U, and else 0."""
    people: Ints
    """The team of each block's worker, by `[copy, block]`, filled up with `NOBODY`. It has no rows
    on a line without people."""

    @staticmethod
    def simple(station: Ints, worker: Ints, start: Ints) -> "Plan":
        """A plan with no transitions, copies, legs or people. `Problem.plan` makes any."""
        zeros, nobody = np.zeros_like(start), np.zeros((0, len(start)), np.int64)
        return Plan(station, worker, start, zeros, zeros + 1, zeros.copy(), nobody)

    @staticmethod
    def filled(blocks: int, value: int, largest_team: int = 0) -> "Plan":
        """A plan to be filled in, with this value in each column but the legs and the people."""
        station, worker, start, turn, copies = np.full((5, blocks), value, np.int64)
        nobody = np.full((largest_team, blocks), NOBODY, np.int64)
        return Plan(station, worker, start, turn, copies, np.zeros(blocks, np.int64), nobody)

    @property
    def working(self) -> Ints:
        """The people of all workers."""
        teams = self.people[:, np.unique(self.seats(), return_index=True)[1]]
        return np.asarray(teams[teams != NOBODY])

    def mixed(self, is_own: NDArray[np.bool_], other: "Plan") -> "Plan":
        """These rows for the marked blocks, and the other plan's for the rest."""
        return Plan(*(np.where(is_own, *pair) for pair in zip(self, other, strict=True)))

    @property
    def workers(self) -> int:
        """The number of workers who have a block, in all copies of the stations."""
        return int(self.copies[np.unique(self.seats(), return_index=True)[1]].sum())

    def of_blocks(self, blocks: Ints) -> "Plan":
        """The rows of these blocks."""
        return Plan(*(column.take(blocks, axis=-1) for column in self))

    def seats(self) -> Ints:
        """For each block, a number that it shares with the other blocks of its worker alone."""
        return self.station * (int(self.worker.max(initial=0)) + 1) + self.worker


def leaders(groups: Lists, blocks: int) -> Ints:
    """For each block, the first of its group; for a block in no group, itself."""
    leader = np.arange(blocks)
    leader[groups.items] = groups.items[groups.starts[groups.owners()]]
    return leader


def group_sums(groups: Lists, sizes: Ints) -> Ints:
    """For each block that leads a group or is in none, the sum of its group's sizes; else 0."""
    sums = np.zeros_like(sizes)
    np.add.at(sums, leaders(groups, len(sizes)), sizes)
    return sums


def _holds_anything(value: object) -> bool:
    if isinstance(value, Lists):
        return value.items.size > 0
    return bool(value.any() if isinstance(value, np.ndarray) else value)
