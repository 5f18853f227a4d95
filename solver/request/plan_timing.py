"""Times a plan anew, keeping its workers and its order of work."""

from collections import defaultdict
from functools import cache

import numpy as np

from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.transition_times import FORWARD, RETURNING
from taktline.model.timing import Timing


def without_waits(problem: Problem, plan: Plan) -> Plan:
    """Keeps the order of the plan's starts as far as precedence allows, and closes all gaps."""
    timing, turn, seats = _timing(problem, plan), plan.start.tolist(), plan.seats().tolist()
    for block, waits in enumerate(timing.waits):
        turn[block] = max([turn[block], *(turn[before] for before in waits)])
    order = sorted(range(problem.blocks), key=turn.__getitem__)
    return _with_starts(
        problem, plan, timing.in_one_pass({block: seats[block] for block in order}).starts
    )


class CycleFit:
    """Finds the shortest cycle that a plan can have. The problem may be of any cycle.

    A plan's own starts will not do: a worker who waits begins late enough to be back in time, and
    so the round seems to fill whichever cycle it was timed for.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        timing, orders = _timing(problem, plan), defaultdict[int, dict[int, int]](dict)
        stations, workers = plan.station.tolist(), plan.worker.tolist()
        for block in _by_start(problem, plan).tolist():
            orders[stations[block]][block] = workers[block]
        self._loose = {
            station: timing.earliest(own) or timing.in_one_pass(own)
            for station, own in orders.items()
        }
        self._lengths = {station: each.length for station, each in self._loose.items()}
        self._timing, self._shortest = timing, cache(timing.shortest)

    def __call__(self, stretch: range) -> tuple[int, Plan]:
        """The shortest cycle with the copies of a stretch, and the plan as it then is.

        The cycle is past the stretch if none in it has room.
        """
        problem, blocks = self._problem, np.arange(self._problem.blocks)
        back = problem.transitions.at(RETURNING, blocks, blocks) if problem.transitions else 0
        extra = np.maximum(0, problem.duration + back - 1) // stretch.start
        plan = problem._replace(extra_copies=extra).plan(*self._plan[:4])
        copies = dict(zip(plan.station.tolist(), plan.copies.tolist(), strict=True))
        ends = (-(-each.end // copies[station]) for station, each in self._loose.items())
        cycle, starts = max(stretch.start, *ends), {}
        for station in sorted(copies, key=lambda at: -self._lengths[at] / copies[at]):
            schedule, time = self._loose[station], cycle * copies[station]
            if self._lengths[station] > time and cycle in stretch:
                schedule = self._timing.earliest(schedule.workers, time) or self._shortest(schedule)
                cycle = max(cycle, -(-schedule.length // copies[station]))
            starts.update(schedule.starts)
        return cycle, _with_starts(problem, plan, starts)


def _with_starts(problem: Problem, plan: Plan, starts: dict[int, int]) -> Plan:
    """The plan with starts that are given in the order of work, which settles its turns too."""
    start, turn, order = np.zeros_like(plan.start), np.zeros_like(plan.turn), list(starts)
    start[order], turn[order] = list(starts.values()), np.arange(len(order))
    return plan._replace(start=start, turn=turn if problem.transitions else np.zeros_like(turn))


def _by_start(problem: Problem, plan: Plan) -> Ints:
    return np.lexsort((plan.turn, plan.start + problem.duration, plan.start))


def _timing(problem: Problem, plan: Plan) -> Timing:
    """The timing of all stations. It knows only the ways that the plan's rounds take."""
    station = plan.station.tolist()
    joints: dict[int, dict[int, int]] = defaultdict(dict)
    for one, other, lag in np.transpose(problem.joints[:3]).tolist() if problem.joints else ():
        joints[other][one], joints[one][other] = lag, -lag
    timing = Timing(
        durations=problem.duration.tolist(),
        zones=[
            [(at, k) for k in own]
            for at, own in zip(station, problem.held_zones.rows(), strict=True)
        ],
        waits=[
            [before for before in own if station[before] == at]
            for at, own in zip(station, problem.predecessors.rows(), strict=True)
        ],
        joints=joints,
        partners={(one, other) for one, own in joints.items() for other in own},
    )
    if not problem.transitions:
        return timing
    order, seats = _by_start(problem, plan), plan.seats()
    order = order[np.argsort(seats[order], kind="stable")]
    following, firsts = np.roll(order, -1), np.flatnonzero(np.diff(seats[order], prepend=-1))
    following[firsts - 1] = order[np.roll(firsts, 1)]
    ways = np.zeros((2, problem.blocks), np.int64)
    ways[:, order] = [problem.transitions.at(way, order, following) for way in (FORWARD, RETURNING)]
    onward = ways.tolist()
    return timing._replace(way=lambda one, _, returning: int(onward[returning][one]))
