"""The cycles among which the shortest is sought.

A longer cycle can need more workers, since a station then has fewer copies and so less room. The
cycles therefore fall into *stretches*, in each of which every block needs the same copies
throughout. Only within a stretch does a plan for one cycle hold for all that are longer.
"""

from collections.abc import Iterable
from itertools import chain, pairwise
from math import gcd

import numpy as np

from taktline.model.problem import Problem, leaders
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, number, ticks
from taktline.v1.solution_pb2 import Balance


def longest_useful_cycle(line: ValidLine, given: Iterable[Balance]) -> float:
    """A cycle with room for all tasks in turn, and for any given times that must be kept."""
    tables = line.walks, line.setups
    way = sum(max(map(max, table.values()), default=0) for table in tables)
    longest = sum(line.durations) + way * len(line.durations)
    if line.has_transitions or line.message.rules.simultaneous:
        ends = (each.end for balance in given for each in balance.assignments)
        latest = max((end for end in ends if 0 <= end <= LARGEST_NUMBER), default=0)
        longest = max(longest, ticks(latest) + way)
    return min(number(max(longest, 1)), LARGEST_NUMBER)


def stretches_of(line: ValidLine, workers: int) -> list[range]:
    """The stretches up to the line's cycle, in ticks and rising. No shorter cycle has a balance."""
    singles = ([task] for task in line.tasks if task not in line.head)
    alone = {line.alone(block) for block in (*singles, *line.chains)}
    least = max(1, -(-sum(line.durations) // workers), -(-max(alone) // line.most_copies))
    changes = {-(-time // k) for time in alone for k in range(1, -(-time // least))}
    starts = [least, *sorted(cycle for cycle in changes if least < cycle <= line.cycle)]
    return [range(*ends) for ends in pairwise([*starts, line.cycle + 1])]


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
        self._unit = gcd(*line.durations, *chain.from_iterable(ways)) if needs_ticks(line) else 0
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
