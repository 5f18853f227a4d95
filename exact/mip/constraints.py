"""The rows of the paper's integer program: a function for each family, under the paper's number.

Starts lie on one axis for the whole line, on which station `i`, counted from 0, begins at
`i * cycle`. `adjacent` chains are blocks already.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise, permutations

from taktline.exact.mip.variables import IntegerVariables
from taktline.model.linear_program import Family, ProgramRow, RowTerms
from taktline.model.problem.lists import Lists

Rows = Iterator[ProgramRow]


def assignment(variables: IntegerVariables) -> Rows:
    """Each block has one worker."""
    for does in variables.does:
        yield ProgramRow(dict.fromkeys(does.values(), 1), "=", 1)


def cycle_time(variables: IntegerVariables) -> Rows:
    """A worker's load fits the cycle."""
    return _within(variables, variables.duration, variables.problem.cycle)


def workers_count(variables: IntegerVariables) -> Rows:
    """C5.2 alone would miss a worker whose blocks take no time."""
    for does, duration in zip(variables.does, variables.duration, strict=True):
        if not duration:
            for seat, chosen in does.items():
                yield ProgramRow({chosen: 1, variables.in_use[seat]: -1}, "<=", 0)


def station_begins(variables: IntegerVariables) -> Rows:
    """A block starts no sooner than its station's stretch of the axis."""
    cycle = variables.problem.cycle
    for block, start in enumerate(variables.start):
        yield ProgramRow({start: 1, **_position(variables, block, -cycle)}, ">=", 0)


def station_ends(variables: IntegerVariables) -> Rows:
    """A block ends within its station's stretch of the axis."""
    cycle = variables.problem.cycle
    for block, start in enumerate(variables.start):
        latest = cycle - variables.duration[block]
        yield ProgramRow({start: 1, **_position(variables, block, -cycle)}, "<=", latest)


def precedence(variables: IntegerVariables) -> Rows:
    """A block starts after its predecessors end."""
    start = variables.start
    for before, after in _arcs(variables):
        yield ProgramRow({start[after]: 1, start[before]: -1}, ">=", variables.duration[before])


def station_order(variables: IntegerVariables) -> Rows:
    """A block of length 0 keeps the order of stations, which its start does not always tell."""
    for before, after in _arcs(variables):
        if not (variables.duration[before] and variables.duration[after]):
            yield ProgramRow(
                _position(variables, after, 1) | _position(variables, before, -1), ">=", 0
            )


def worker_overlap(variables: IntegerVariables) -> Rows:
    """Two blocks of one worker come in one order or the other."""
    does = variables.does
    for station, rivals in enumerate(variables.rivals):
        seats = list(variables.seats([station]))
        for one, other in rivals:
            ordered = _ordered(variables, one, other)
            for seat in seats:
                yield ProgramRow({**ordered, does[one][seat]: -1, does[other][seat]: -1}, ">=", -1)


def numbered_workers(variables: IntegerVariables) -> Rows:
    """C5.6 and C5.8 for a large line. Blocks at different stations have an order in any case."""
    if not variables.is_condensed:
        return
    most, numbers = max(variables.places), []
    zones = [set(held) for held in variables.problem.held_zones.rows()]
    for block, does in enumerate(variables.does):
        numbers.append(variables.program.time(f"w_{block + 1}"))
        yield ProgramRow({numbers[-1]: 1} | {x: -1 - j for (_, j), x in does.items()}, "=", 0)
    for pair in variables.pairs:
        ways = _ordered(variables, *pair)
        for one, other in (
            () if most == 1 or zones[pair[0]] & zones[pair[1]] else permutations(pair)
        ):
            ways[is_lower := variables.flag("d", one, other)] = 1
            yield ProgramRow({numbers[one]: 1, numbers[other]: -1, is_lower: most}, "<=", most - 1)
        yield ProgramRow(ways, ">=", 1)


def sequence(variables: IntegerVariables) -> Rows:
    """The big-M is the late finish of the one, less the early start of the other."""
    start, options, cycle = variables.start, variables.options, variables.problem.cycle
    for (one, other), before in variables.before.items():
        big = (options[one][-1] + 1 - options[other][0]) * cycle
        terms = {start[one]: 1, start[other]: -1, before: big}
        yield ProgramRow(terms, "<=", big - variables.duration[one])


def zone_overlap(variables: IntegerVariables) -> Rows:
    """Two blocks in one zone of a station come in one order or the other."""
    zones = [set(held) for held in variables.problem.held_zones.rows()]
    for station, rivals in enumerate(variables.rivals):
        if variables.places[station] == 1:
            continue
        for one, other in rivals:
            if zones[one] & zones[other]:
                both = variables.at(one, station, -1) | variables.at(other, station, -1)
                yield ProgramRow(_ordered(variables, one, other) | both, ">=", -1)


def ergonomic_limit(variables: IntegerVariables) -> Rows:
    """A worker's strain is within the limit."""
    problem = variables.problem
    if problem.strain.sum() > problem.strain_limit:
        yield from _within(variables, problem.strain.tolist(), problem.strain_limit)


def same_station(variables: IntegerVariables) -> Rows:
    """A group is at one station. Rows for the stations of either block keep both to shared ones."""
    for group in variables.problem.same_station.rows():
        for one, other in pairwise(group):
            for station in _stations(variables, [one, other]):
                yield ProgramRow(
                    variables.at(one, station) | variables.at(other, station, -1), "=", 0
                )


def same_worker(variables: IntegerVariables) -> Rows:
    """The blocks of a group have the same variables set."""
    does = variables.does
    for group in variables.problem.same_worker.rows():
        for pair in pairwise(group):
            for seat in variables.seats(_stations(variables, list(pair))):
                signs = zip(pair, (1, -1), strict=True)
                yield ProgramRow(
                    {does[h][seat]: sign for h, sign in signs if seat in does[h]}, "=", 0
                )


def different_stations(variables: IntegerVariables) -> Rows:
    """A station has at most one block of a group."""
    for group in variables.problem.different_stations.rows():
        for station in _stations(variables, group):
            yield ProgramRow(
                {x: 1 for block in group for x in variables.at(block, station)}, "<=", 1
            )


def different_workers(variables: IntegerVariables) -> Rows:
    """A worker has at most one block of a group."""
    does = variables.does
    for group in variables.problem.different_workers.rows():
        for seat in variables.seats(_stations(variables, group)):
            yield ProgramRow(
                {does[block][seat]: 1 for block in group if seat in does[block]}, "<=", 1
            )


def incompatible_zones(variables: IntegerVariables) -> Rows:
    """A worker works in at most one zone of a group."""
    problem = variables.problem
    return _limit_kinds(variables, "u", problem.zones, problem.incompatible_zones.rows(), 1)


def machines(variables: IntegerVariables) -> Rows:
    """A worker runs each machine that one of their blocks needs, and no more than the limit."""
    needs, most = variables.problem.machines, variables.problem.max_machines
    return _limit_kinds(variables, "m", needs, [sorted(set(needs.items.tolist()))], most)


def station_limits(variables: IntegerVariables) -> Rows:
    """What a station's blocks use is within each of its limits."""
    for uses, limits in variables.problem.station_limits:
        amounts = uses.tolist()
        for station, (hosts, limit) in enumerate(
            zip(variables.hosts, limits.tolist(), strict=True)
        ):
            if sum(amounts[block] for block in hosts) > limit:
                terms = {x: amounts[h] for h in hosts for x in variables.at(h, station)}
                yield ProgramRow(terms, "<=", limit)


def symmetry(variables: IntegerVariables) -> Rows:
    """Workers are alike, and so are unlisted stations: it is enough to try the first ones."""
    in_use = variables.in_use
    for (station, worker), working in in_use.items():
        if worker:
            yield ProgramRow({in_use[station, worker - 1]: 1, working: -1}, ">=", 0)
        elif station and variables.problem.open_ended:
            yield ProgramRow({in_use[station - 1, 0]: 1, working: -1}, ">=", 0)


FAMILIES: dict[Family, Callable[[IntegerVariables], Rows]] = {
    Family("C5_1", "each block has one worker"): assignment,
    Family("C5_2", "a worker's load fits the cycle", "time"): cycle_time,
    Family("C5_2b", "a worker counts even if their blocks take no time"): workers_count,
    Family("C5_3", "a block starts once its station does", "time"): station_begins,
    Family("C5_4", "a block ends by the time its station does", "time"): station_ends,
    Family("C5_5", "a block starts after its predecessors end", "time"): precedence,
    Family("C5_5b", "blocks that take no time keep the order of stations"): station_order,
    Family("C5_6", "one worker's blocks have an order"): worker_overlap,
    Family(
        "ORDER", "blocks have an order, or d_h_l: h's worker w_h is below l's"
    ): numbered_workers,
    Family("C5_7", "blocks keep that order", "time"): sequence,
    Family("C5_8", "blocks in one zone of a station have an order"): zone_overlap,
    Family("C5_9", "a worker's strain is within the limit", "strain"): ergonomic_limit,
    Family("C5_10", "same_station"): same_station,
    Family("C5_11", "same_worker"): same_worker,
    Family("C5_12", "different_stations"): different_stations,
    Family("C5_13", "different_workers"): different_workers,
    Family("ZONES", "incompatible_zones"): incompatible_zones,
    Family("MACHINES", "m_i_j_k says that worker j of station i runs a k-th machine"): machines,
    Family("LIMITS", "station_limits, each in the largest unit that is exact"): station_limits,
    Family("C5_15", "the first workers are used first"): symmetry,
}


def _within(variables: IntegerVariables, amounts: list[int], limit: int) -> Rows:
    for seat, working in variables.in_use.items():
        carried = {variables.does[h][seat]: amounts[h] for h in variables.hosts[seat[0]]}
        yield ProgramRow({**carried, working: -limit}, "<=", 0)


def _limit_kinds(
    variables: IntegerVariables, letter: str, kinds: Lists, groups: list[list[int]], most: int
) -> Rows:
    """Keeps each worker to at most so many of each group of zones, or of machines."""
    rows = kinds.rows()
    for seat in variables.in_use:
        blocks_of = defaultdict(list)
        for block in variables.hosts[seat[0]]:
            for kind in rows[block]:
                blocks_of[kind].append(block)
        present = ([kind for kind in group if kind in blocks_of] for group in groups)
        binding = [group for group in present if len(group) > most]
        has = {kind: variables.flag(letter, *seat, kind) for kind in sorted(set().union(*binding))}
        for kind, flag in has.items():
            for block in blocks_of[kind]:
                yield ProgramRow({variables.does[block][seat]: 1, flag: -1}, "<=", 0)
        for group in binding:
            yield ProgramRow({has[kind]: 1 for kind in group}, "<=", most)


def _position(variables: IntegerVariables, block: int, factor: int) -> RowTerms:
    """The number of the block's station, times the factor."""
    return {chosen: factor * station for (station, _), chosen in variables.does[block].items()}


def _ordered(variables: IntegerVariables, one: int, other: int) -> RowTerms:
    return {variables.before[one, other]: 1, variables.before[other, one]: 1}


def _arcs(variables: IntegerVariables) -> Iterator[tuple[int, int]]:
    for after, predecessors in enumerate(variables.problem.predecessors.rows()):
        yield from ((before, after) for before in predecessors)


def _stations(variables: IntegerVariables, blocks: list[int]) -> list[int]:
    return sorted({station for block in blocks for station in variables.options[block]})
