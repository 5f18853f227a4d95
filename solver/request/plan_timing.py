"""Times a plan anew, keeping its workers and its order of work."""

from collections import defaultdict
from functools import cache

import numpy as np

from taktline.model.problem import Plan, Problem
from taktline.model.problem.rounds import busy_times, by_start, ways_onward
from taktline.model.problem.staffing import needs_alone, staffed
from taktline.model.timing import Timing


def without_waits(problem: Problem, plan: Plan) -> Plan:
    """Keeps the order of the plan's starts as far as precedence allows, and closes all gaps."""
    timing, turn, seats = (
        _timing(staffed(problem, plan), plan),
        plan.start.tolist(),
        plan.seats().tolist(),
    )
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
        self._alone = needs_alone(problem, plan)
        self._busy = np.maximum(self._alone, busy_times(problem, plan) if problem.spread else 0)
        self._problem, self._plan = (problem := staffed(problem, plan)), plan
        timing, orders = _timing(problem, plan), defaultdict[int, dict[int, int]](dict)
        stations, workers = plan.station.tolist(), plan.worker.tolist()
        for block in by_start(problem, plan).tolist():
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
        problem, plan = self._problem, self._plan
        if not problem.roster:  # People are there for so many copies, and no others.
            extra = np.maximum(0, self._alone - 1) // stretch.start
            plan = problem._replace(extra_copies=extra).plan(*plan[:4], plan.leg)
        copies = dict(zip(plan.station.tolist(), plan.copies.tolist(), strict=True))
        ends = (-(-each.end // copies[station]) for station, each in self._loose.items())
        cycle, starts = max(stretch.start, *ends, -int((-self._busy // plan.copies).min())), {}
        for station in sorted(copies, key=lambda at: -self._lengths[at] / copies[at]):
            schedule, time = self._loose[station], cycle * copies[station]
            if self._lengths[station] > time and cycle in stretch:
                schedule = self._timing.earliest(schedule.workers, time) or self._shortest(schedule)
                cycle = max(cycle, -(-schedule.length // copies[station]))
            starts.update(schedule.starts)
        needing = plan.station[np.maximum(self._alone, 1) > (plan.copies - 1) * cycle]
        if not np.isin(plan.station, needing).all():
            cycle = max(cycle, stretch.stop)
        return cycle, _with_starts(problem, plan, starts)


def _with_starts(problem: Problem, plan: Plan, starts: dict[int, int]) -> Plan:
    """The plan with starts that are given in the order of work, which settles its turns too."""
    start, turn, order = np.zeros_like(plan.start), np.zeros_like(plan.turn), list(starts)
    start[order], turn[order] = list(starts.values()), np.arange(len(order))
    return plan._replace(start=start, turn=turn if problem.transitions else np.zeros_like(turn))


def _timing(problem: Problem, plan: Plan) -> Timing:
    """The timing of all stations. It knows only the ways that the plan's rounds take."""
    station = problem.passages(plan).tolist()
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
    onward = ways_onward(problem, plan).tolist()
    return timing._replace(way=lambda one, *_: int(onward[one]))
