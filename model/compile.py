"""Turns a well-formed line into the `Problem` that the engines search."""

from collections import defaultdict
from collections.abc import Iterable
from math import gcd

import numpy as np

from taktline.model.blocks import Blocks, merge_blocks
from taktline.model.contradictions import refuse_contradictions
from taktline.model.errors import InfeasibleError
from taktline.model.lists import Ints, Lists
from taktline.model.names import Names
from taktline.model.problem import Problem
from taktline.model.ranges import tightened
from taktline.model.suspects import task_ids
from taktline.model.weights import ticks, weigh
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, TaskGroup


def compile_line(line: Line) -> tuple[Problem, Names]:
    """Raises InfeasibleError where it takes no search to see that there is no balance."""
    durations, scores = weigh(line)
    blocks = merge_blocks(line, durations)
    count = len(blocks.tasks)
    cycle, duration, time_unit = _scaled(ticks(line.cycle_time), durations, blocks)
    if line.HasField("ergonomic_limit"):
        strain_limit, strain, strain_unit = _scaled(ticks(line.ergonomic_limit), scores, blocks)
    else:
        strain_limit, strain, strain_unit = _scaled(1, [0] * len(scores), blocks)

    zone_of = [task.zone for task in line.tasks]
    zone_number = {zone: k for k, zone in enumerate(dict.fromkeys(filter(None, zone_of)))}
    zones = [{zone_number[zone_of[t]] for t in tasks if zone_of[t]} for tasks in blocks.tasks]
    incompatible = [
        {zone_number[zone] for zone in group.zones if zone in zone_number}
        for group in line.rules.incompatible_zones
    ]
    shared = {zone for group in line.rules.shared_zones for zone in group.zones}

    names = Names(
        task_ids=[task.id for task in line.tasks],
        station_ids=[station.id for station in line.stations],
        zone_names=list(zone_number),
        durations=durations,
        blocks=blocks,
        time_unit=time_unit,
        strain_unit=strain_unit,
    )
    places = _places(line, count)
    successors = Lists.of(blocks.successors)
    problem = Problem(
        cycle=cycle,
        strain_limit=strain_limit,
        open_ended=not line.stations,
        places=places,
        duration=duration,
        strain=strain,
        predecessors=successors.inverse(count),
        successors=successors,
        zones=Lists.of(zones),
        first=np.zeros(count, np.int64),
        last=np.full(count, len(places) - 1),
        sites=_sites(line, places, names),
        same_worker=Lists.of(blocks.same_worker),
        same_station=Lists.of(blocks.same_station),
        different_workers=_groups(line.rules.different_workers, blocks),
        different_stations=_groups(line.rules.different_stations, blocks),
        incompatible_zones=Lists.of(incompatible).groups(),
        shared_zones=np.array([k for zone, k in zone_number.items() if zone in shared], np.int64),
    )
    refuse_contradictions(line, problem, names)
    return tightened(problem, names), names


def _scaled(limit: int, values: list[int], blocks: Blocks) -> tuple[int, Ints, int]:
    """A worker's limit and the blocks' sums in the largest unit that is exact, and that unit."""
    sums = [sum([values[task] for task in tasks]) for tasks in blocks.tasks]
    if not (unit := gcd(*sums)):
        return 1, np.array(sums, np.int64), limit
    if unit > limit:
        # No block fits. Keeping the limit above 0 spares everyone a division by it.
        return 1, np.array(sums, np.int64) // unit * 2, unit
    # Sums and starts are multiples of the unit, so what is rounded off the limit is of no use.
    return limit // unit, np.array(sums, np.int64) // unit, unit


def _places(line: Line, blocks: int) -> Ints:
    usual = line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
    places = [s.max_workers if s.HasField("max_workers") else usual for s in line.stations]
    if not any(places or [usual]):
        raise InfeasibleError("no station has a place for a worker")
    # No balance has a use for more stations, or more workers at one, than there are blocks.
    return np.minimum(np.array(places or [usual] * blocks, np.int64), blocks)


def _groups(groups: Iterable[TaskGroup], blocks: Blocks) -> Lists:
    return Lists.of([[blocks.block_of[task] for task in group.tasks] for group in groups]).groups()


def _sites(line: Line, places: Ints, names: Names) -> Lists:
    """The open stations that suit a block and all that must share its station."""
    number = {station.id: k for k, station in enumerate(line.stations)}
    open_stations = set(np.flatnonzero(places).tolist())
    offering = defaultdict(set)
    for k, station in enumerate(line.stations):
        for tool in station.tools:
            offering[tool].add(k)

    blocks = names.blocks
    group_of = {block: group for group in blocks.same_station for block in group}
    suitable: dict[int, set[int]] = {}
    for task in line.tasks:
        if not (task.tools or task.eligible_stations):
            continue
        limits = [offering[tool] for tool in task.tools]
        needs = [f"offers {listed('tool', task.tools)}"] if task.tools else []
        if task.eligible_stations:
            limits.append({number[name] for name in task.eligible_stations})
            needs.append("is among its eligible stations")
        if not (own := open_stations.intersection(*limits)):
            raise InfeasibleError(
                f'task "{task.id}" needs an open station that {" and ".join(needs)}; there is none',
                [task.id],
            )
        block = blocks.block_of[task.id]
        group = group_of.get(block, [block])
        suitable[group[0]] = suitable.get(group[0], own) & own
        if not suitable[group[0]]:
            raise InfeasibleError(
                f"{names.tasks(group)} must share a station, "
                "but their tools and eligible stations have none in common",
                task_ids(names, group),
            )
    leaders = (group_of.get(block, [block])[0] for block in range(len(blocks.tasks)))
    return Lists.of([sorted(suitable.get(leader, ())) for leader in leaders])
