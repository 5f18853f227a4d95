"""A problem and a mutable plan, laid out in arrays for the kernels.

A *seat* is a place at a station, manned or not. Each station keeps its blocks in one *queue*: taken
in that order, each block starts as soon as its worker, its zones and its predecessors let it. The
queue is a ring through `next` and `previous`, closed by one extra record per station.
"""

from itertools import permutations
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.decorators import expanded, inlined
from taktline.heuristics.kernels.rng import Rng, new_rng
from taktline.heuristics.state import tuning
from taktline.heuristics.state.round_tables import RoundTables, round_tables
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.staff_tables import StaffTables, staff_tables
from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.problem import Feature, Problem, leaders
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.staffing import ways_back

Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]

HANDLES = frozenset(
    {
        Feature.PRECEDENCE,
        Feature.ZONE_OVERLAP,
        Feature.ERGONOMIC_LIMIT,
        Feature.SITES,
        Feature.SAME_WORKER,
        Feature.SAME_STATION,
        Feature.DIFFERENT_WORKERS,
        Feature.DIFFERENT_STATIONS,
        Feature.INCOMPATIBLE_ZONES,
        Feature.TRANSITIONS,
        Feature.COPIES,
        Feature.REACH,
        Feature.SIMULTANEOUS,
        Feature.MACHINES,
        Feature.STATION_LIMITS,
        Feature.U_SHAPE,
        Feature.SAFETY_MARGIN,
        Feature.PEOPLE,
        Feature.FREEZES,
        Feature.MOVE_CAP,
    }
)
"""What a layout holds, and so construction, annealing and the genetic search keep to."""

LINKS = (
    "predecessors",
    "successors",
    "sites",
    "machines",
    "exclusive_zones",
    "incompatible_zones",
    "different_workers",
    "different_stations",
    "tied_workers",
    "tied_stations",
    "zones",
)
"""A block's lists. `exclusive_zones` are its zones that are incompatible with some other, and
`incompatible_zones` those others. Four lists have the blocks that it must be apart from, or with.
On a U, the links end with the zones over again, under their numbers on the way back."""

BLOCK = np.dtype(
    [
        *((name, np.int64) for name in ("duration", "strain", "clock", "mark", "start", "tail")),
        *((name, np.uint32) for name in ("next", "previous", "seat")),
        ("leg", np.int32),
        # `leader` is the first block of its same-worker group; its same-station group is a range.
        *(
            (name, np.int32)
            for name in ("station", "first", "last", "leader", "group", "group_end")
        ),
        *((name, np.uint32, (2,)) for name in (*LINKS, "uses")),
        # A bit for each place that it cannot take. `detour` is what its worker's round would save.
        *((name, np.int64) for name in ("out_of_reach", "extra_copies", "detour")),
        # In a rebalancing, what it costs to be at another station than `home`.
        ("home", np.int32),
        ("move_cost", np.float32),
        # With people, `duration`, `squares` and `extra_copies` are those on its present seat, and
        # `work` is the least duration. It is unfit if the team cannot do it, and short of one.
        *((name, np.int64) for name in ("work", "squares", "way_back")),
        *((name, np.int32) for name in ("is_unfit", "is_short")),
        *((name, np.int32, (2,)) for name in ("tasks", "barred_passages")),
    ],
    align=True,
)
SEAT = np.dtype(
    [
        *((name, np.int64) for name in ("load", "strain", "blocks", "machines", "clock")),
        *((name, np.int64) for name in ("station", "place_bit", "transition_time", "is_focused")),
        ("cost", "f8"),
        *((("strain_limit", np.int64), ("per_strain", np.float64))),
        # The load includes the safety `margin`, and `work` is the least that the blocks could take.
        *((name, np.int64) for name in ("work", "squares", "margin", "team", "is_short")),
    ]
)
STATION = np.dtype(
    [
        *((name, np.int64) for name in ("queue", "seats", "seats_end", "crew", "clashes")),
        *((name, np.int64) for name in ("places", "copies", "time", "most_copies")),
        # The blocks that their teams cannot do, those blocks' work, and the violation of that.
        *((("unfit", np.int64), ("unfit_work", np.int64), ("unfitness", np.float64))),
        # `per_copy` is the inverse of the copies, and `transition_cost` that of all its rounds.
        *((name, np.float64) for name in ("per_copy", "transition_cost", "new_transition_cost")),
        # `delay` is the violation that waiting adds to what the loads alone would have.
        # `overuse` is the violation of the station's own limits.
        *((name, np.float64) for name in ("penalty", "delay", "overuse")),
        # `price` is for each unit of time that is worked there; see `annealing.prices`.
        *((name, np.float64) for name in ("price", "priced_sweeps", "move_cost")),
    ]
)
USE = np.dtype([(name, np.int64) for name in ("name", "amount")])
# `per_unit` is the inverse of what a worker uses on average, so an excess counts as one of strain.
LIMIT = np.dtype([("most", "i8"), ("used", "i8"), ("per_unit", "f8")])
MOVE = np.dtype(
    [(name, np.int64) for name in ("block", "seat", "old_seat", "old_previous", "old_leg")]
)
# A block and its `mate` go to a partner for `one` and `two`, and their loads cost so much more.
EXCHANGE = np.dtype([*((name, np.int64) for name in ("mate", "one", "two")), ("cost", "f8")])
COUNTERS = np.dtype(
    [(name, np.int64) for name in ("epoch", "mark", "effort", "moves", "focused", "idle_people")]
)

MOST_CANDIDATES, MOST_EXCHANGES = 64, 512
"""The sizes of the buffers from which annealing chooses one move."""


class Layout(NamedTuple):
    """All that the kernels read and change while they search one problem."""

    scales: CostScales
    blocks: Records
    seats: Records
    stations: Records
    """The last station is an extra one, with one seat, for the blocks that are not placed yet."""
    links: NDArray[np.uint32]
    zone_clocks: Ints
    zone_counts: NDArray[np.int32]
    """For each seat, how many of its blocks are in each exclusive zone."""
    machine_counts: NDArray[np.int32]
    """For each seat, how many of its blocks need each machine."""
    max_machines: int
    uses: Records
    """What the blocks use of the stations' limits. Each block has a span of these."""
    limits: Records
    """For each station, a record for each limited name."""
    copy_counts: NDArray[np.int32]
    """For each station, how many of its blocks need so many extra copies."""
    has_places: bool
    """Whether the places are named, so that the seats of a station differ."""
    has_rounds: bool
    """Whether there are transitions or joints, which it takes `rounds` to schedule."""
    rounds: RoundTables
    is_u: bool
    zone_links: int
    """The links of all blocks' zones on one leg."""
    has_people: bool
    staff: StaffTables
    is_varying: bool
    """Whether a block adds more to some seats than to others, as with people or a margin."""
    square_unit: int
    moves: Records
    """The changes of seat that are being tried."""
    candidates: Ints
    exchanges: Records
    focus: Ints
    """The seats of `annealing.focus`, as many as the counters say."""
    counters: Records
    """One record with the latest epoch and mark of `queues`, the effort, and other counts."""
    rng: Rng
    appends: bool = False
    """Construction puts a block last in its queue if it fits there, so that its order counts."""


@expanded
def linked(layout: Layout, span: Record) -> NDArray[np.uint32]:
    """One of a block's lists."""
    return layout.links[span[0] : span[1]]


@inlined
def block_count(layout: Layout) -> int:
    """The number of blocks, without the records that close the queues."""
    return len(layout.blocks) - len(layout.stations)


@inlined
def station_count(layout: Layout) -> int:
    """The number of stations, which is also the index of the one for unplaced blocks."""
    return len(layout.stations) - 1


def new_layout(problem: Problem, scales: CostScales, seed: int = 0) -> Layout:
    """A layout with room for the problem. `clear` or `arrange` it before use."""
    count = problem.blocks
    places = np.append(problem.seats, 1)
    stations = np.zeros(len(places), STATION)
    stations["queue"] = count + np.arange(len(places))
    stations["seats_end"] = np.cumsum(places)
    stations["seats"] = stations["seats_end"] - places
    stations["places"] = np.append(problem.places, 1)
    seats = np.zeros(places.sum(), SEAT)
    seats["station"] = np.repeat(np.arange(len(places)), places)

    blocks = np.zeros(count + len(places), BLOCK)
    real = blocks[:count]
    for name in ("duration", "strain", "first", "last", "extra_copies"):
        real[name] = getattr(problem, name)
    if problem.named_places:
        seats["place_bit"][:-1] = (
            1 << (np.arange(len(seats)) - stations["seats"][seats["station"]])[:-1]
        )
        real["out_of_reach"] = ~problem.reach.bits()
    real["work"], real["squares"] = problem.duration, problem.squares
    if problem.roster:
        real["tasks"] = np.column_stack((problem.tasks.starts[:-1], problem.tasks.starts[1:]))
        real["way_back"] = ways_back(problem)
        stations["most_copies"] = problem.most_copies
        stations["most_copies"][:-1] = problem.max_copies.clip(1, problem.most_copies)
    if problem.u_shaped:
        real["barred_passages"] = problem.barred_passages
    real["leader"] = leaders(problem.same_worker, count)
    real["group"] = group = leaders(problem.same_station, count)
    real["group_end"] = np.searchsorted(group, group, side="right")

    lists, exclusive_count = _lists(problem)
    offset = 0
    for name, rows in zip(LINKS, lists, strict=True):
        real[name][:, 0] = offset + rows.starts[:-1]
        real[name][:, 1] = offset + rows.starts[1:]
        offset += len(rows.items)

    zones, links = problem.zones.items.max(initial=0) + 1, [rows.items for rows in lists]
    links += [links[-1] + zones] * problem.u_shaped
    users, names = np.nonzero(problem.uses)
    uses = np.zeros(len(users), USE)
    uses["name"], uses["amount"] = names, problem.uses[users, names]
    real["uses"] = np.searchsorted(users, np.arange(count)[:, None] + (0, 1))
    limits = np.zeros((len(places), problem.uses.shape[1]), LIMIT)
    limits["most"][:-1], limits["per_unit"] = problem.use_limits, 1 / problem.usual_uses

    return Layout(
        scales=scales,
        blocks=blocks,
        seats=seats,
        stations=stations,
        links=np.concatenate(links).astype(np.uint32),
        zone_clocks=np.zeros(zones * (1 + problem.u_shaped), np.int64),
        zone_counts=np.zeros((len(seats), exclusive_count), np.int32),
        machine_counts=np.zeros((len(seats), problem.machines.items.max(initial=-1) + 1), np.int32),
        max_machines=problem.max_machines,
        uses=uses,
        limits=limits,
        copy_counts=np.zeros((len(places), problem.most_copies), np.int32),
        has_places=bool(problem.named_places),
        has_rounds=bool(problem.transitions or problem.joints),
        rounds=round_tables(problem, len(seats)),
        is_u=problem.u_shaped,
        zone_links=len(links[-1]),
        has_people=bool(problem.roster),
        staff=staff_tables(problem, len(seats)),
        is_varying=bool(problem.roster or problem.spread),
        square_unit=problem.spread.unit if problem.spread else 1,
        moves=np.zeros(count + 1, MOVE),
        candidates=np.zeros(MOST_CANDIDATES, np.int64),
        exchanges=np.zeros(MOST_EXCHANGES, EXCHANGE),
        focus=np.zeros(len(seats), np.int64),
        counters=np.zeros(1, COUNTERS),
        rng=new_rng(seed),
    )


def charge_moves(layout: Layout, homes: Lists, cost: float) -> None:
    """Sets a cost for each task that is not at today's station. Call it before `arrange`."""
    layout.blocks["home"][homes.owners()] = homes.items
    layout.blocks["move_cost"][: len(homes.starts) - 1] = cost * homes.sizes()


def charge_transfers(layout: Layout, today: CurrentPlan, move_cost: float) -> None:
    """Sets the costs of people who are not where they are today, given that of a task's move."""
    if (people := layout.staff.people).size and today.people.size:
        people["home_station"], people["home_worker"] = today.people
        people["transfer_cost"] = tuning.TRANSFER_PER_MOVE * move_cost
        people["newcomer_cost"] = tuning.NEWCOMER_PER_MOVE * move_cost


def _lists(problem: Problem) -> tuple[list[Lists], int]:
    """The lists named in LINKS, and how many exclusive zones there are."""
    count, groups = problem.blocks, problem.incompatible_zones
    exclusive = np.unique(groups.items)
    number_of = np.full(max(exclusive.max(initial=0), problem.zones.items.max(initial=0)) + 1, -1)
    number_of[exclusive] = np.arange(len(exclusive))
    own = problem.zones.renumbered(number_of)
    opposed = _others(groups.renumbered(number_of), len(exclusive)).take(own.items)
    return [
        problem.predecessors,
        problem.successors,
        problem.sites,
        problem.machines,
        own,
        Lists(opposed.starts[own.starts], opposed.items),
        _others(problem.different_workers, count),
        _others(problem.different_stations, count),
        _others(problem.tied_workers, count),
        _others(problem.tied_stations, count),
        problem.held_zones,
    ], len(exclusive)


def _others(groups: Lists, count: int) -> Lists:
    """For each of `count` members, those that it shares a group with."""
    pairs = [pair for group in groups.rows() for pair in permutations(group, 2)]
    one, other = np.array(pairs, np.int64).reshape(-1, 2).T
    return Lists.grouped(one, other, count)
