"""Merges `adjacent` chains into blocks, and finds the blocks that must stay together."""

from collections.abc import Iterable
from itertools import chain, pairwise
from math import gcd
from typing import NamedTuple

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.graph import components, with_arcs
from taktline.model.problem.lists import Ints, Lists
from taktline.model.valid_line import ValidLine
from taktline.model.wording import listed
from taktline.v1.line_pb2 import TaskGroup

_BEYOND_ALL_COPIES = 1000


class Blocks(NamedTuple):
    """A line's blocks: each after its predecessors, and those of one station side by side."""

    tasks: list[list[int]]
    """For each block, its tasks in the order done."""
    block_of: dict[str, int]
    owners: Ints
    """The block of each task: by id in `block_of`, and here in the tasks' order."""
    successors: Lists
    same_worker: list[list[int]]
    same_station: list[list[int]]
    waiting_loops: list[list[int]]
    """Blocks of length 0 that wait for each other. Each group starts when its last member does."""
    joint_loops: list[list[int]]
    """Waiting loops on a line where a block cannot simply start later. The engines see to them."""
    instant_tasks: list[int]
    """The tasks that must take no time, since precedence leads back through them."""
    lengths: list[int]
    """Each block's length in ticks, with the walks and setups inside it."""
    offsets: dict[str, int]
    """For each task of a chain, how long after its block it starts, in ticks."""
    time_unit: int
    """Ticks in one unit of the problem's time."""
    cycle: int
    duration: Ints
    """The cycle and the blocks' lengths, in the problem's unit of time."""

    def scaled(self, limit: int, values: list[int], others: list[int]) -> tuple[int, Ints, int]:
        """A limit and the blocks' sums in the largest unit that divides the others too, and it."""
        sums = np.zeros(len(self.tasks), np.int64)
        np.add.at(sums, self.owners, np.array(values, np.int64))
        return _scaled(limit, sums.tolist(), others)


def merge_blocks(valid: ValidLine, time_unit: int | None = None) -> Blocks:
    """Raises InfeasibleError where chains and precedence contradict each other.

    `time_unit` must divide every time. It is the largest that is exact unless given.
    """
    rules, ids = valid.message.rules, valid.columns.listed
    chains = _Chains(valid)
    arcs = chains.arcs()
    # On a U, the work between two tasks of one station may be done anywhere further on.
    workers, stations = (
        ((), ()) if valid.message.u_shaped else (rules.same_worker, rules.same_station)
    )
    together = chains.ties([*workers, *stations, *rules.simultaneous])
    same_station = components(with_arcs(arcs.rows(), together))
    ties = chains.ties(workers)
    same_worker = components(with_arcs([[] for _ in chains.tasks], ties)) if ties else []
    loops = _sort_by_waiting([group for group in same_station if len(group) > 1], arcs)
    chains.refuse_pauses(loops)

    order = list(chain.from_iterable(same_station))
    number = np.argsort(order)

    def renumbered(groups: list[list[int]]) -> list[list[int]]:
        return [sorted(number[group].tolist()) for group in groups if len(group) > 1]

    waiting_loops = renumbered(loops)
    successors = arcs.take(np.array(order)).renumbered(number)
    lengths = [chains.lengths[each] for each in order]
    others = [time_unit] if time_unit else _other_times(valid, chains.offsets)
    cycle, duration, unit = _scaled(valid.cycle, lengths, others)
    is_joint = valid.has_transitions or bool(rules.simultaneous)
    owners = number[chains.owners]
    return Blocks(
        tasks=[chains.tasks[each] for each in order],
        block_of=dict(zip(ids, owners.tolist(), strict=True)),
        owners=owners,
        successors=_straightened(successors, waiting_loops) if loops else successors,
        same_worker=renumbered(same_worker),
        same_station=renumbered(same_station),
        waiting_loops=[] if is_joint else waiting_loops,
        joint_loops=waiting_loops if is_joint else [],
        instant_tasks=[
            *chains.instant,
            *(t for loop in loops for k in loop for t in chains.tasks[k]),
        ],
        lengths=lengths,
        offsets=chains.offsets,
        time_unit=unit,
        cycle=cycle,
        duration=duration,
    )


class _Chains:
    """The blocks before they are put in order: each task is in one chain, most of them alone."""

    def __init__(self, line: ValidLine) -> None:
        self._line = line
        ids, row, durations = line.columns.listed, line.columns.row, line.durations
        follower = {row[one]: row[other] for one, other in line.follower.items()}
        led = set(follower.values())
        self.tasks = [[task] for task in range(len(ids)) if task not in led]
        self.lengths = [durations[task] for (task,) in self.tasks]
        self.offsets: dict[str, int] = {}
        self.instant: list[int] = []
        for number, tasks in enumerate(self.tasks):
            while (last := tasks[-1]) in follower:
                tasks.append(task := follower[last])
                self.offsets[ids[task]] = self.lengths[number] + line.between(ids[last], ids[task])
                self.lengths[number] = self.offsets[ids[task]] + durations[task]
        self.owners = Lists.of(self.tasks).inverse(len(ids)).items

    def arcs(self) -> Lists:
        """For each chain, those that wait for it. Raises InfeasibleError for one out of order."""
        ids, (before, after) = self._line.columns.listed, self._line.columns.arcs
        start = np.zeros(len(ids), np.int64)
        start[self._line.columns.rows_of(list(self.offsets))] = list(self.offsets.values())
        end = start + self._line.durations
        inside = self.owners[before] == self.owners[after]
        if (wrong := np.flatnonzero(inside & (end[before] > start[after]))).size:
            first, second = before[wrong[0]], after[wrong[0]]
            raise InfeasibleError(
                f'task "{ids[second]}" follows "{ids[first]}", but an adjacent chain puts it first',
                [ids[task] for task in self.tasks[self.owners[first]]],
            )
        for first, second in np.transpose([before[inside], after[inside]]).tolist():
            own = self.tasks[self.owners[first]]
            self.instant += own[own.index(second) : own.index(first) + 1]
        outside = ~inside
        return Lists.of_pairs(
            self.owners[before[outside]], self.owners[after[outside]], len(self.tasks)
        )

    def ties(self, groups: Iterable[TaskGroup]) -> list[tuple[int, int]]:
        """Arcs both ways inside each group, which make it one component."""
        row, owners = self._line.columns.row, self.owners.tolist()
        chains = ([owners[row[task]] for task in group.tasks[:]] for group in groups)
        return [arc for tied in chains for pair in pairwise(tied) for arc in (pair, pair[::-1])]

    def refuse_pauses(self, loops: list[list[int]]) -> None:
        """Raises InfeasibleError unless all chains that wait for each other take no time."""
        for loop in loops:
            if any(self.lengths[each] for each in loop):
                ids = self._line.columns.listed
                names = [ids[task] for each in loop for task in self.tasks[each]]
                raise InfeasibleError(
                    f"{listed('task', names)} wait for each other: "
                    "an adjacent chain cannot pause for a task outside it",
                    names,
                )


def _sort_by_waiting(groups: list[list[int]], arcs: Lists) -> list[list[int]]:
    """Puts each group's chains after those that they wait for. Returns the loops among them."""
    members = np.array(sorted(chain.from_iterable(groups)), np.int64)
    number = np.full(len(arcs.sizes()), -1)
    number[members] = np.arange(len(members))
    chains = members.tolist()
    waiting = components(arcs.take(members).renumbered(number).rows())
    rank = {chains[member]: k for k, member in enumerate(chain.from_iterable(waiting))}
    for group in groups:
        group.sort(key=rank.__getitem__)
    return [[chains[member] for member in loop] for loop in waiting if len(loop) > 1]


def _other_times(line: ValidLine, offsets: dict[str, int]) -> list[int]:
    """The times, beside the blocks' lengths, that a start or a limit on it can be made of."""
    times = [offsets.get(t, 0) for group in line.message.rules.simultaneous for t in group.tasks]
    times += {
        time for table in (line.walks, line.setups) for both in table.values() for time in both
    }
    times += [*line.machine_time.values(), *(line.duration[task] for task in line.machine_time)]
    times.append(line.crossing_time)
    if line.message.people:
        times.append(int(np.gcd.reduce(line.staff.table.times)))
    if line.message.safety_deviations:
        return [1]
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


def _straightened(successors: Lists, loops: list[list[int]]) -> Lists:
    """Each loop as a path, which is entered at its first block and left at its last."""
    loop_of = {block: loop for loop in loops for block in loop}
    arcs: list[set[int]] = [set() for _ in successors.sizes()]
    for block, following in enumerate(successors.rows()):
        loop = loop_of.get(block, [block])
        arcs[loop[-1]] |= {loop_of.get(other, [other])[0] for other in following} - {loop[0]}
    for loop in loops:
        for one, other in pairwise(loop):
            arcs[one].add(other)
    return Lists.of([sorted(following) for following in arcs])
