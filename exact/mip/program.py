"""Puts the integer program of the paper's section 5 together."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from taktline.exact.mip.constraints import FAMILIES
from taktline.exact.mip.variables import IntegerVariables, Timed
from taktline.model.linear_program import Family, LinearProgram, ProgramRow
from taktline.model.problem import Feature, MoveCap, Problem, features_named_by, leaders
from taktline.model.problem.lists import Lists

HANDLES = features_named_by(FAMILIES.values()) | {Feature.SITES, Feature.FREEZES, Feature.MOVE_CAP}
"""The features that the program handles. Sites and freezes only narrow a block's variables."""
_CREWS_IN_TURN_HANDLES = frozenset(
    {
        Feature.PRECEDENCE,
        Feature.ZONE_OVERLAP,
        Feature.ERGONOMIC_LIMIT,
        Feature.SAME_WORKER,
        Feature.SAME_STATION,
        Feature.DIFFERENT_WORKERS,
        Feature.DIFFERENT_STATIONS,
        Feature.INCOMPATIBLE_ZONES,
    }
)


def integer_program(problem: Problem, timed: Timed, may_condense: bool = False) -> IntegerVariables:
    """The variables, with their `program`. Raises `TooLargeError` before it takes much memory."""
    program = LinearProgram()
    variables = IntegerVariables(program, problem, timed, may_condense)
    program.objective = list(variables.in_use.values())
    for family, rows in FAMILIES.items():
        program.add(family, rows(variables))
    return variables


def limit_workers(program: LinearProgram, workers: range) -> None:
    """Adds the rows that keep the workers in the range."""
    count = dict.fromkeys(program.objective, 1)
    rows = [ProgramRow(count, ">=", workers[0]), ProgramRow(count, "<=", workers[-1])]
    program.add(Family("WORKERS", "the workers lie in the range asked for"), iter(rows))


def limit_moves(variables: IntegerVariables, move_cap: MoveCap) -> None:
    """Adds the row that keeps the moves within the cap."""
    current, most = move_cap
    moves = {
        chosen: len(stations) - stations.count(station)
        for does, stations in zip(variables.does, current.rows(), strict=True)
        for (station, _), chosen in does.items()
    }
    variables.program.add(
        Family("MOVES", "the cap on moves"), iter([ProgramRow(moves, "<=", most)])
    )


def enough_workers(problem: Problem) -> int:
    """If the line has any balance, it has one with at most so many. The program grows with this."""
    if not (problem.open_ended and problem.features <= _CREWS_IN_TURN_HANDLES):
        return problem.blocks
    return sum(_crews_in_turn(problem))


def _crews_in_turn(problem: Problem) -> Iterator[int]:
    """Lone workers take the blocks in order. A `same_station` group gets a station to itself."""
    leader = leaders(problem.same_station, problem.blocks).tolist()
    sizes = np.stack([problem.duration, problem.strain], axis=1)
    full = np.array([problem.cycle, problem.strain_limit])
    room, held = None, set[int]()
    rivalries = _rivalries(problem)
    for block, members in groupby(range(problem.blocks), leader.__getitem__):
        if (count := len(list(members))) > 1:
            room = None
            yield min(count, int(problem.places[0]))
            continue
        if room is None or (sizes[block] > room).any() or held & rivalries[block]:
            room, held = full, set()
            yield 1
        room, held = room - sizes[block], held | rivalries[block]


def _rivalries(problem: Problem) -> list[set[int]]:
    """For each block, the numbers of the groups that may keep it from sharing a worker."""
    blocks_in = problem.zones.inverse(int(problem.zones.items.max(initial=0)) + 1).rows()
    by_zones = [
        [block for zone in group for block in blocks_in[zone]]
        for group in problem.incompatible_zones.rows()
    ]
    groups = [*problem.different_workers.rows(), *problem.different_stations.rows(), *by_zones]
    return list(map(set, Lists.of(groups).inverse(problem.blocks).rows()))
