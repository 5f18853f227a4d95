"""The cycles among which the shortest is sought, and the shortest that a plan needs.

A longer cycle can need more workers, since a station then has fewer copies and so less room. The
cycles therefore fall into *stretches*, in each of which every block needs the same copies
throughout. Only within a stretch does a plan for one cycle hold for all that are longer.
"""

from collections.abc import Iterable
from itertools import chain, pairwise
from math import gcd

import numpy as np

from taktline.model.problem import Plan, Problem, leaders
from taktline.model.problem.transition_times import RETURNING
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, number, ticks
from taktline.v1.solution_pb2 import Balance


def longest_useful_cycle(line: ValidLine, given: Iterable[Balance]) -> float:
    """One with room for all tasks in turn, and for the given balances if their times are kept."""
    tables = line.walks, line.setups
    way = sum(max(map(max, table.values()), default=0) for table in tables)
    longest = sum(line.durations) + way * len(line.durations)
    if line.has_transitions or line.message.rules.simultaneous:
        ends = (each.end for balance in given for each in balance.assignments)
        latest = max((end for end in ends if 0 <= end <= LARGEST_NUMBER), default=0)
        longest = max(longest, ticks(latest) + way)
    return min(number(max(longest, 1)), LARGEST_NUMBER)


def stretches_of(line: ValidLine, workers: int) -> list[range]:
    """In ticks and in rising order, up to the line's cycle. No earlier cycle has a balance."""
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
        """The longest up to this cycle. Where cycles are not in ticks, any can be."""
        if not (unit := self._unit):
            return cycle
        return max(-(-(cycle * span // unit * unit) // span) for span in self._spans)


def longest_group(problem: Problem) -> int:
    """The most time that `same_worker` gives one worker, or else that of the longest block."""
    return int(np.bincount(leaders(problem.same_worker, problem.blocks), problem.duration).max())


def fitted(problem: Problem, plan: Plan, stretch: range) -> tuple[int, Plan]:
    """The shortest cycle for the plan with the copies of that stretch, and the plan with those.

    The cycle is past the stretch if none in it has room. The problem may be of any cycle.
    """
    times, blocks = problem.transitions, np.arange(problem.blocks)
    alone = problem.duration + (times.at(RETURNING, blocks, blocks) if times else 0)
    extra = np.maximum(0, alone - 1) // stretch.start
    plan = problem._replace(extra_copies=extra).plan(*plan[:4])
    needed = end = plan.start + problem.duration
    if times:
        order = np.lexsort((plan.turn, end, plan.start, seats := plan.seats()))
        begins = np.flatnonzero(np.diff(seats[order], prepend=-1))
        first, last = order[begins], order[np.append(begins[1:], problem.blocks) - 1]
        needed = end.copy()
        needed[last] += np.maximum(0, times.at(RETURNING, last, first) - plan.start[first])
    return max(stretch.start, int((-(-needed // plan.copies)).max())), plan
