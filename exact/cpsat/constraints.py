"""One function for each rule, named as in the checker.

Some are kept by the variables' very shape: `adjacent` chains are blocks, and a block has no
literal at a station that its `tools` or `eligible_stations` rule out, or at a place out of reach.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise

import numpy as np

from taktline.exact.cpsat.formula import Formula, Interval, Literal, Terms, Variable
from taktline.exact.cpsat.margins import seat_margins
from taktline.exact.cpsat.objective import moves
from taktline.exact.cpsat.rounds.gaps import keep_gaps
from taktline.exact.cpsat.rounds.loads import limit_loads
from taktline.exact.cpsat.rounds.pairs import BlockPairs
from taktline.exact.cpsat.variables import Choices, Variables
from taktline.model.problem import Feature, features_named_by
from taktline.model.problem.lists import Lists


def assignment(formula: Formula, variables: Variables) -> None:
    """Each block has one station, and one worker there."""
    for block, at in enumerate(variables.at):
        station = variables.station[block]
        formula.exactly_one(at.values())
        formula.equal(station, {there: number for number, there in at.items() if number})
        for number, there in at.items():
            if len(crew := variables.does[number]) > 1:
                formula.exactly_one([~there, *[own[block] for own in crew if block in own]])
        if variables.scheduled:
            parts = {station: variables.stride, variables.start[block]: 1}
            formula.equal(variables.moment[block], parts)


def cycle_time(formula: Formula, variables: Variables) -> None:
    """A worker's load fits the cycle. In a crew the starts imply that, but only much later."""
    for blocks, count in variables.seats():
        formula.within(variables.load(blocks), count, variables.cycle)


def places(formula: Formula, variables: Variables) -> None:
    """Unnamed places, and unlisted stations, are alike, so the first ones are used first."""
    named = variables.problem.named_places
    for in_use in () if named else variables.in_use:
        for earlier, later in pairwise(in_use):
            formula.implies(later, [earlier])
    if variables.problem.open_ended:
        manned = [formula.any_of(crew) if named else crew[0] for crew in variables.in_use if crew]
        for before, after in pairwise(manned):
            formula.implies(after, [before])


def precedence(formula: Formula, variables: Variables) -> None:
    """A block is at no earlier station than its predecessors, and starts after they end."""
    station, moment = variables.passage, variables.passing
    for after, predecessors in enumerate(variables.problem.predecessors.rows()):
        for before in predecessors:
            formula.linear({station[after]: 1, station[before]: -1}, least=0)
            if variables.scheduled:
                wait = variables.duration[before]
                apart = {moment[after]: 1, moment[before]: -1, **variables.lateness(before, -1)}
                formula.linear(apart, least=wait)


def worker_overlap(formula: Formula, variables: Variables) -> None:
    """A worker does one block at a time. On the shared axis, all with one number count as one."""
    by_number: dict[int, list[Interval]] = defaultdict(list)
    for block in _timed_blocks(variables):
        for number, does in variables.numbered[block].items():
            by_number[number].append(_interval(formula, variables, variables.moment, block, [does]))
    for intervals in by_number.values():
        formula.no_overlap(intervals)


def zone_overlap(formula: Formula, variables: Variables) -> None:
    """The blocks that hold a zone follow one another along the shared axis."""
    zones = variables.problem.held_zones.rows()
    partners = _partners(variables)
    holders: dict[int, dict[int, Interval]] = defaultdict(dict)
    for block in _timed_blocks(variables):
        if zones[block]:
            interval = _interval(formula, variables, variables.passing, block, [])
            for zone in zones[block]:
                holders[zone][block] = interval
    for held in holders.values():
        for blocks in _without_partners(list(held), partners):
            formula.no_overlap([held[block] for block in blocks])

    # Implied, but it finds a crowded zone before any start time is tried.
    for station, hosts in enumerate(variables.hosts):
        if variables.places[station] > 1 and not variables.leg:
            for in_zone in _by_kind(hosts, zones).values():
                in_turn = next(_without_partners(list(in_zone), partners))
                load = variables.load({block: in_zone[block] for block in in_turn})
                if sum(load.values()) > (cycle := variables.cycle):
                    formula.within(load, variables.extra_copies(station), cycle, spare=cycle)


def ergonomic_limit(formula: Formula, variables: Variables) -> None:
    """A worker's strain is within the limit."""
    strain = variables.problem.strain.tolist()
    if variables.teams and (roster := variables.problem.roster):
        for person, blocks in _by_person(variables.teams.by).items():
            if sum((carried := _carried(blocks, strain)).values()) > (
                limit := int(roster.strain_limits[person])
            ):
                copies = formula.integer(1, variables.problem.most_copies, 1)
                formula.linear({**carried, copies: -limit}, most=0)
                for block, by in blocks.items() if variables.copies else ():
                    formula.linear({copies: 1, variables.copies[block]: -1}, most=0, only_if=by)
    if sum(strain) <= variables.problem.strain_limit:
        return
    for blocks, count in variables.seats():
        formula.within(_carried(blocks, strain), count, variables.problem.strain_limit)


def station_limits(formula: Formula, variables: Variables) -> None:
    """What a station's blocks use is within each of its limits."""
    for uses, limits in variables.problem.station_limits:
        amounts = uses.tolist()
        for blocks, limit in zip(variables.hosts, limits.tolist(), strict=True):
            if sum((carried := _carried(blocks, amounts)).values()) > limit:
                formula.linear(carried, most=limit)


def same_worker(formula: Formula, variables: Variables) -> None:
    """A worker has all of a group, or none of it."""
    problem = variables.problem
    for group, stations in _groups(
        problem.same_worker.followed_by(problem.tied_workers), variables
    ):
        _all_or_none(formula, group, (blocks for s in stations for blocks in variables.does[s]))


def same_station(formula: Formula, variables: Variables) -> None:
    """A station has all of a group, or none of it."""
    problem = variables.problem
    for group, stations in _groups(
        problem.same_station.followed_by(problem.tied_stations), variables
    ):
        _all_or_none(formula, group, (variables.hosts[station] for station in stations))


def different_workers(formula: Formula, variables: Variables) -> None:
    """A worker has at most one block of a group."""
    for group, stations in _groups(variables.problem.different_workers, variables):
        _one_each(formula, group, (blocks for s in stations for blocks in variables.does[s]))


def different_stations(formula: Formula, variables: Variables) -> None:
    """A station has at most one block of a group."""
    for group, stations in _groups(variables.problem.different_stations, variables):
        _one_each(formula, group, (variables.hosts[station] for station in stations))


def incompatible_zones(formula: Formula, variables: Variables) -> None:
    """A worker works in at most one zone of a group."""
    groups = variables.problem.incompatible_zones.rows()
    if not groups:
        return
    concerned = {zone for group in groups for zone in group}
    zones = [[zone for zone in row if zone in concerned] for row in variables.problem.zones.rows()]
    for crew in variables.does:
        for blocks in crew:
            works_in = {
                zone: formula.any_of(list(in_zone.values()))
                for zone, in_zone in _by_kind(blocks, zones).items()
            }
            for group in groups:
                formula.at_most_one([works_in[zone] for zone in group if zone in works_in])


def transitions(formula: Formula, variables: Variables) -> None:
    """A worker has the time to get from each block to the next, and from the last to the first."""
    if times := variables.problem.transitions:
        pairs = BlockPairs(formula, variables, times)
        keep_gaps(formula, variables, pairs)
        limit_loads(formula, variables, pairs)


def copies(formula: Formula, variables: Variables) -> None:
    """A block ends within as many cycles as its station has copies."""
    for block, own in enumerate(variables.copies):
        for station, there in variables.at[block].items():
            extra = variables.extra_copies(station)
            formula.linear({**extra, own: -1}, least=-1, most=-1, only_if=there)
    for block in range(len(variables.start)) if variables.copies or variables.delay else ():
        end, limit = variables.overrun(
            block, {variables.start[block]: 1, **variables.lateness(block)}
        )
        formula.linear(end, most=limit - variables.duration[block])


def reach(formula: Formula, variables: Variables) -> None:
    """Any of the named places may be manned, but no more of them than the station allows."""
    if variables.problem.named_places:
        for in_use, most in zip(variables.in_use, variables.problem.places.tolist(), strict=True):
            formula.at_most(most, in_use)


def simultaneous(formula: Formula, variables: Variables) -> None:
    """Joint blocks start a fixed time apart. Their station and workers are other rules' groups."""
    if (joints := variables.problem.joints) and variables.scheduled:
        for one, other, lag, _, *leads in np.transpose(joints).tolist():
            delays: Terms = Counter()
            for block, lead, sign in zip((one, other), leads, (-1, 1), strict=True):
                for flag, timing in (
                    variables.teams.timings[block].items() if variables.teams else ()
                ):
                    delays[flag] += sign * timing.delays[lead]
            for time in (variables.start, variables.passing):
                formula.linear({time[other]: 1, time[one]: -1, **delays}, least=lag, most=lag)


def machines(formula: Formula, variables: Variables) -> None:
    """A worker runs each machine that one of their blocks needs, and no more than the limit."""
    problem = variables.problem
    needs = problem.machines.rows()
    for crew in variables.does if problem.machines.items.size else ():
        for blocks in crew:
            if len(users := _by_kind(blocks, needs).values()) > problem.max_machines:
                runs = (formula.any_of(list(own.values())) for own in users)
                formula.at_most(problem.max_machines, runs)


def safety_margin(formula: Formula, variables: Variables) -> None:
    """A worker's load fits the station's time with their margin. `transitions` adds the ways."""
    for (blocks, count), margin in zip(
        variables.seats(), seat_margins(formula, variables), strict=False
    ):
        load = variables.load(blocks) | variables.delays(blocks) | {margin: 1}
        formula.within(load, count, variables.cycle)


def people(formula: Formula, variables: Variables) -> None:
    """A worker is a person for each copy, and nobody is two. They do the worker's blocks."""
    problem, hint = variables.problem, variables.hint
    if not (teams := variables.teams):
        return
    for station, crew in enumerate(variables.does):
        barred = set(np.flatnonzero(problem.is_barred[station]).tolist())
        for worker, (blocks, count) in enumerate(zip(crew, variables.counts[station], strict=True)):
            hinted = hint.people[:, (hint.station == station) & (hint.worker == worker)]
            able = sorted({person for block in blocks for person in teams.by[block]} - barred)
            variables.on_seat.append(on := {each: formula.flag(each in hinted) for each in able})
            heads = dict.fromkeys(on.values(), 1) | {flag: -n for flag, n in count.items()}
            formula.linear(heads, least=0, most=0)
            for block, does in blocks.items():
                _same_people(formula, does, on, teams.by[block])
        if extra := variables.extra_copies(station):
            formula.linear(extra, most=int(problem.max_copies[station]) - 1)
    for seats in _by_person(variables.on_seat).values():
        formula.at_most_one(list(seats.values()))
    for block, by in enumerate(teams.by):
        size, limit = ({variables.copies[block]: -1}, 0) if variables.copies else ({}, 1)
        formula.linear(dict.fromkeys(by.values(), 1) | size, least=limit, most=limit)
    for person, blocks in _by_person(teams.by).items():
        times = {
            by: variables.duration[k] + teams.own_delays[k][person] for k, by in blocks.items()
        }
        formula.linear(times, most=variables.longest)


def move_cap(formula: Formula, variables: Variables) -> None:
    """No more tasks than the cap leave their current station."""
    if cap := variables.problem.move_cap:
        formula.linear(moves(variables, cap.stations), most=cap.most)


CONSTRAINTS = (
    assignment,
    cycle_time,
    places,
    precedence,
    worker_overlap,
    zone_overlap,
    ergonomic_limit,
    same_worker,
    same_station,
    different_workers,
    different_stations,
    incompatible_zones,
    transitions,
    copies,
    reach,
    simultaneous,
    machines,
    station_limits,
    safety_margin,
    people,
    move_cap,
)
HANDLES = features_named_by(CONSTRAINTS) | {Feature.SITES, Feature.FREEZES, Feature.U_SHAPE}
"""The features that the model handles. Sites and freezes only narrow a block's stations, and a U
only parts its `passage` from its station."""


def _same_people(formula: Formula, does: Literal, on_seat: Choices, by: Choices) -> None:
    for person in on_seat.keys() | by.keys():
        for one, other in ((on_seat, by), (by, on_seat)):
            if person in one:
                formula.at_least_one(
                    [~does, ~one[person], *([other[person]] if person in other else [])]
                )


def _by_person(choices: list[Choices]) -> dict[int, Choices]:
    """Each person's literals, by the block or the seat that they are of."""
    by_person: dict[int, Choices] = defaultdict(dict)
    for number, own in enumerate(choices):
        for person, flag in own.items():
            by_person[person][number] = flag
    return by_person


def _interval(
    formula: Formula, variables: Variables, axis: list[Variable], block: int, only_if: list[Literal]
) -> Interval:
    """The block's time on an axis. One that takes none overlaps nothing."""
    if not variables.duration[block] and variables.teams:
        timings = variables.teams.timings[block]
        takes_time = formula.any_of([flag for flag in timings if timings[flag].delays[-1]])
        only_if = [formula.both(takes_time, *only_if) if only_if else takes_time]
    delay = variables.delay.get(block)
    return formula.interval(axis[block], variables.duration[block], only_if or None, delay)


def _carried(blocks: Choices, amounts: list[int]) -> Terms:
    return {chosen: amounts[block] for block, chosen in blocks.items() if amounts[block]}


def _partners(variables: Variables) -> dict[int, set[int]]:
    """For each joint block, those that may share a zone with it."""
    partners: dict[int, set[int]] = defaultdict(set)
    if joints := variables.problem.joints:
        for one, other in zip(joints.one.tolist(), joints.other.tolist(), strict=True):
            partners[one].add(other)
            partners[other].add(one)
    return dict(partners)


def _without_partners(blocks: list[int], partners: dict[int, set[int]]) -> Iterator[list[int]]:
    """Sets of the blocks with no partners in them. Any other two blocks are together in one."""
    among = set(blocks)
    joint = [block for block in blocks if block in partners and partners[block] & among]
    lone = [block for block in blocks if block not in joint]
    layers: list[list[int]] = [[]]
    for block in joint:
        if all(partners[block].intersection(layer) for layer in layers):
            layers.append([])
        next(layer for layer in layers if partners[block].isdisjoint(layer)).append(block)
    yield from (lone + layer for layer in layers)
    for layer, later in combinations(layers, 2):
        for block in later:
            yield [block, *(other for other in layer if other not in partners[block])]


def _timed_blocks(variables: Variables) -> Iterator[int]:
    """The blocks that take time and may meet others. `no_overlap` would not ignore length 0."""
    for block, numbered in enumerate(variables.numbered):
        if numbered and (variables.duration[block] or block in variables.delay):
            yield block


def _by_kind(blocks: Choices, kinds: list[list[int]]) -> dict[int, Choices]:
    """The blocks under each of their zones, or of their machines."""
    by_kind: dict[int, Choices] = defaultdict(dict)
    for block, chosen in blocks.items():
        for kind in kinds[block]:
            by_kind[kind][block] = chosen
    return by_kind


def _groups(groups: Lists, variables: Variables) -> Iterator[tuple[list[int], list[int]]]:
    """Each group, with the stations that may take any of it."""
    for group in groups.rows():
        yield group, sorted({station for block in group for station in variables.at[block]})


def _all_or_none(formula: Formula, group: list[int], takers: Iterable[Choices]) -> None:
    ring = list(pairwise([*group, group[0]]))
    for blocks in takers:
        for one, other in ring:
            if one in blocks:
                formula.at_least_one([~blocks[one], *([blocks[other]] if other in blocks else [])])


def _one_each(formula: Formula, group: list[int], takers: Iterable[Choices]) -> None:
    for blocks in takers:
        formula.at_most_one([blocks[block] for block in group if block in blocks])
