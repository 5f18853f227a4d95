"""Merges `adjacent` chains into blocks, and finds the blocks that must stay together."""

from collections.abc import Iterable
from itertools import pairwise
from math import gcd
from typing import NamedTuple

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.graph import components
from taktline.model.problem.lists import Ints
from taktline.model.valid_line import ValidLine
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, TaskGroup

_BEYOND_ALL_COPIES = 1000


class Blocks(NamedTuple):
    """A line's blocks: each after its predecessors, and those of one station side by side."""

    tasks: list[list[int]]
    """For each block, its tasks in the order done."""
    block_of: dict[str, int]
    successors: list[list[int]]
    same_worker: list[list[int]]
    same_station: list[list[int]]
    waiting_loops: list[list[int]]
    """Blocks of length 0 that wait for each other. Each group starts when its last member does."""
    joint_loops: list[list[int]]
    """The same, on a line where such a block cannot simply start later: the engines see to it."""
    lengths: list[int]
    """For each block, in ticks, with the walks and setups inside it."""
    offsets: dict[str, int]
    """For each task of a chain, how long after its block it starts, in ticks."""
    time_unit: int
    """Ticks in one unit of the problem's time."""
    cycle: int
    duration: Ints
    """The cycle and the lengths, in that unit."""

    def scaled(self, limit: int, values: list[int], multiplied: bool) -> tuple[int, Ints, int]:
        """A worker's limit and the blocks' sums in the largest exact unit, and that unit.

        A limit that may be `multiplied` by a station's copies is not rounded.
        """
        sums = [sum([values[task] for task in tasks]) for tasks in self.tasks]
        return _scaled(limit, sums, [limit] if multiplied else [])


def merge_blocks(valid: ValidLine, time_unit: int | None = None) -> Blocks:
    """Raises InfeasibleError where chains and precedence contradict each other.

    `time_unit` must divide every time. It is the largest that is exact unless given.
    """
    line, durations, ids = valid.message, valid.durations, list(valid.tasks)
    chains = _chains(line, ids)
    chain_of = {ids[task]: chain for chain, tasks in enumerate(chains) for task in tasks}
    offsets, lengths = {}, []
    for tasks in chains:
        clock = 0
        for task, after in pairwise(tasks):
            clock += durations[task] + valid.between(ids[task], ids[after])
            offsets[ids[after]] = clock
        lengths.append(clock + durations[tasks[-1]])
    successors = _successors(valid, chains, chain_of, offsets)

    waiting = components(successors)
    loops = [group for group in waiting if len(group) > 1]
    for loop in loops:
        tasks = [task for chain in loop for task in chains[chain]]
        if any(lengths[chain] for chain in loop):
            names = [ids[task] for task in tasks]
            raise InfeasibleError(
                f"{listed('task', names)} wait for each other: "
                "an adjacent chain cannot pause for a task outside it",
                names,
            )

    alone: list[list[int]] = [[] for _ in chains]
    same_worker = components(_tied(alone, line.rules.same_worker, chain_of))
    together = [*line.rules.same_worker, *line.rules.same_station, *line.rules.simultaneous]
    same_station = components(_tied(successors, together, chain_of)) if together else waiting

    rank = {chain: k for k, chain in enumerate(chain for group in waiting for chain in group)}
    order = [chain for group in same_station for chain in sorted(group, key=rank.__getitem__)]
    number = {chain: block for block, chain in enumerate(order)}

    def renumbered(groups: list[list[int]]) -> list[list[int]]:
        return [sorted(number[chain] for chain in group) for group in groups if len(group) > 1]

    waiting_loops = renumbered(loops)
    following = [[number[successor] for successor in successors[chain]] for chain in order]
    lengths = [lengths[chain] for chain in order]
    others = [time_unit] if time_unit else _other_times(valid, offsets)
    cycle, duration, unit = _scaled(valid.cycle, lengths, others)
    is_joint = valid.has_transitions or bool(line.rules.simultaneous)
    return Blocks(
        tasks=[chains[chain] for chain in order],
        block_of={task: number[chain] for task, chain in chain_of.items()},
        successors=_straightened(following, waiting_loops) if loops else following,
        same_worker=renumbered(same_worker),
        same_station=renumbered(same_station),
        waiting_loops=[] if is_joint else waiting_loops,
        joint_loops=waiting_loops if is_joint else [],
        lengths=lengths,
        offsets=offsets,
        time_unit=unit,
        cycle=cycle,
        duration=duration,
    )


def _other_times(line: ValidLine, offsets: dict[str, int]) -> list[int]:
    """Beside the blocks' lengths, all that a start or a limit on it can be made of."""
    times = [offsets.get(t, 0) for group in line.message.rules.simultaneous for t in group.tasks]
    times += {
        time for table in (line.walks, line.setups) for both in table.values() for time in both
    }
    # A station's time is a multiple of the cycle, and the way back links a start to the next one.
    return [*times, line.cycle] if line.has_transitions or line.most_copies > 1 else times


def _scaled(limit: int, sums: list[int], others: list[int]) -> tuple[int, Ints, int]:
    """The limit and the sums in the largest unit that divides the sums and the others."""
    if not (unit := gcd(*sums, *others)):
        return 1, np.array(sums, np.int64), limit
    if unit > limit:
        # No block fits. Keeping the limit above 0 spares everyone a division by it.
        return 1, np.array(sums, np.int64) // unit * (2 if limit else _BEYOND_ALL_COPIES), unit
    # Sums and starts are multiples of the unit, so what is rounded off the limit is of no use.
    return limit // unit, np.array(sums, np.int64) // unit, unit


def _chains(line: Line, ids: list[str]) -> list[list[int]]:
    """Every task in exactly one chain, most of them alone."""
    index = {name: task for task, name in enumerate(ids)}
    follower = {
        index[one]: index[other]
        for group in line.rules.adjacent
        for one, other in pairwise(group.tasks)
    }
    led = set(follower.values())
    chains = [[task] for task in range(len(ids)) if task not in led]
    for chain in chains:
        while chain[-1] in follower:
            chain.append(follower[chain[-1]])
    return chains


def _successors(
    line: ValidLine, chains: list[list[int]], chain_of: dict[str, int], offsets: dict[str, int]
) -> list[list[int]]:
    tasks, durations = list(line.tasks.values()), line.durations
    successors: list[list[int]] = [[] for _ in chains]
    for chain, members in enumerate(chains):
        ends = {tasks[t].id: offsets.get(tasks[t].id, 0) + durations[t] for t in members}
        for task in members:
            start = ends[tasks[task].id] - durations[task]
            for name in tasks[task].predecessors:
                if name not in ends:
                    following = successors[chain_of[name]]
                    if not following or following[-1] != chain:
                        following.append(chain)
                elif ends[name] > start:
                    raise InfeasibleError(
                        f'task "{tasks[task].id}" follows "{name}", '
                        "but an adjacent chain puts it first",
                        ends,
                    )
    return successors


def _tied(
    arcs: list[list[int]], groups: Iterable[TaskGroup], chain_of: dict[str, int]
) -> list[list[int]]:
    """The graph with arcs both ways inside each group, which makes it one component."""
    tied = [list(following) for following in arcs]
    for group in groups:
        for one, other in pairwise(chain_of[name] for name in group.tasks):
            tied[one].append(other)
            tied[other].append(one)
    return tied


def _straightened(successors: list[list[int]], loops: list[list[int]]) -> list[list[int]]:
    """Each loop as a path, which is entered at its first block and left at its last."""
    loop_of = {block: loop for loop in loops for block in loop}
    arcs: list[set[int]] = [set() for _ in successors]
    for block, following in enumerate(successors):
        loop = loop_of.get(block, [block])
        arcs[loop[-1]] |= {loop_of.get(other, [other])[0] for other in following} - {loop[0]}
    for loop in loops:
        for one, other in pairwise(loop):
            arcs[one].add(other)
    return [sorted(following) for following in arcs]
