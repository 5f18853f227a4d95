"""The cycles among which the shortest is sought.

A longer cycle can need more workers, since a station then has fewer copies and so less room. The
cycles therefore fall into *stretches*, in each of which every block needs the same copies
throughout. Only within a stretch does a plan for one cycle hold for all that are longer.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from math import gcd

import numpy as np

from taktline.model.errors import Fault, InputError
from taktline.model.problem import Problem, leaders
from taktline.model.problem.staffing import TooManyTeamsError, gradings
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, number, ticks
from taktline.v1.solution_pb2 import Balance


def longest_useful_cycle(line: ValidLine, given: Iterable[Balance]) -> float:
    """A cycle with room for all tasks in turn, and for any given times that must be kept."""
    line, way = line.slowest, line.longest_way
    longest = sum(line.durations) + way * len(line.durations) + line.margin(line.tasks)
    longest += max(line.machine_time.values(), default=0)
    if line.has_transitions or line.message.rules.simultaneous:
        ends = (each.end for balance in given for each in balance.assignments)
        latest = max((end for end in ends if 0 <= end <= LARGEST_NUMBER), default=0)
        longest = max(longest, ticks(latest) + way)
    return min(number(max(longest, 1)), LARGEST_NUMBER)


def stretches_of(line: ValidLine, workers: int) -> list[range]:
    """The stretches up to the line's cycle, in ticks and rising. No shorter cycle has a balance."""
    singles = ([task] for task in line.tasks if task not in line.head)
    blocks, quickest, most = [*singles, *line.chains], line.quickest, line.most_copies
    alone = set(map(quickest.alone, blocks))
    least = max(1, -(-sum(quickest.durations) // workers), -(-max(alone) // most))
    if line.message.people and most > 1:
        long = (block for block in blocks if line.slowest.alone(block) > least)
        alone = {time for block in long for time in _alone_with_any_team(line, block)}
    changes = {-(-time // k) for time in alone for k in range(1, min(most, -(-time // least)))}
    starts = [least, *sorted(cycle for cycle in changes if least < cycle <= line.cycle)]
    return [range(*ends) for ends in pairwise([*starts, line.cycle + 1])]


def _alone_with_any_team(line: ValidLine, block: Sequence[str]) -> list[int]:
    """The time that a block needs by itself, for each way in which a team can time it."""
    table, rows = line.staff.table, line.columns.rows_of(block)
    grades = table.grades[table.column[rows]].T
    try:
        teams = gradings(map(tuple, grades[(grades >= 0).all(axis=1)].tolist()), line.most_copies)
    except TooManyTeamsError:
        cause = f'too many different people can share the chain of task "{block[0]}" among copies'
        advice = "Give a cycle time, or allow fewer copies"
        raise InputError([Fault("workers", f"{cause}. {advice}")]) from None
    return [line.alone(block, table.times[table.starts[rows] + each].tolist()) for each in teams]


def needs_ticks(line: ValidLine) -> bool:
    """Whether rounds can make the shortest cycle a fraction of the tasks' and the walks' unit.

    Workers who wait for each other may need, say, 25 seconds for two workpieces.
    """
    return line.has_transitions and max(line.listed_places.values() or [line.usual_places]) > 1


class TightCycles:
    """The cycles that can be the shortest of a plan, other than the first of a stretch.

    Such a cycle is filled by a closed chain of tasks and transitions. The chain spans a workpiece
    of each copy for every worker's return that it takes, and at most once more for the station.
    """

    def __init__(self, line: ValidLine, workers: int) -> None:
        ways = (*line.walks.values(), *line.setups.values())
        times = line.staff.table.times.tolist() if line.message.people else line.durations
        times = [
            *times,
            *chain.from_iterable(ways),
            line.crossing_time,
            *line.machine_time.values(),
        ]
        self._unit = gcd(*times) if needs_ticks(line) and not line.message.safety_deviations else 0
        returns = min(workers, len(line.durations) * line.most_copies)
        self._spans = range(1, returns + line.most_copies + 1)

    def at_most(self, cycle: int) -> int:
        """The longest tight cycle up to this one. Where cycles are not in ticks, all are tight."""
        if not (unit := self._unit):
            return cycle
        return max(-(-(cycle * span // unit * unit) // span) for span in self._spans)


def longest_group(problem: Problem) -> int:
    """The most time that `same_worker` gives one worker, or else that of the longest block."""
    return int(np.bincount(leaders(problem.same_worker, problem.blocks), problem.duration).max())
