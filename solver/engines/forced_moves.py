"""The engine that repairs a station by forcing one of its blocks to go elsewhere."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.state.scales import for_repair
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan, Problem, leaders
from taktline.model.problem.ranges import options, tightened
from taktline.model.problem.roster import NOBODY
from taktline.solver.engines import tuning
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.search.sampling import log_uniform, weighted_order
from taktline.v1.solution_pb2 import Engine


class ForcedMove(SharedPlanEngine):
    """Holds a block at another station, with all that precedence takes along, and anneals the rest.

    Annealing alone moves no block past a predecessor, nor into a worse clash than its own.
    """

    name = Engine.ENGINE_FORCED_MOVE
    start_after = tuning.FORCED_MOVE_START

    def share(self) -> float:
        broken = len(self._shared.current.broken_stations())
        return tuning.FORCED_MOVE_SHARE / broken if broken else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        shared = self._shared
        blocks = int(log_uniform(*tuning.FORCED_MOVE_WINDOWS, random))
        with shared.lease(shared.broken_first(random), blocks, random) as lease:
            window = lease.window
            budget.spend(tuning.RANGES_WORK_PER_BLOCK * window.problem.blocks)
            is_broken = lease.base.stations[window.stations, 0] > 0
            if not (held := _with_one_held(window.problem, window.plan, is_broken, random)):
                return False
            cooling = Cooling(HOT, COLD, tuning.FORCED_MOVE_WORK_PER_BLOCK * held.blocks)
            start, scales = (held, _in_range(held, window.plan)), for_repair(shared.scales)
            return self._anneal(lease, start, scales, cooling, random, budget)


def _with_one_held(
    problem: Problem, plan: Plan, is_broken: np.ndarray, random: Random
) -> Problem | None:
    """Narrows a block of a broken station to another one. Few choices make a block likelier."""
    blocks = np.flatnonzero(is_broken[plan.station])
    others = options(problem)[blocks]
    others[np.arange(len(blocks)), plan.station[blocks]] = False
    if not (movable := np.flatnonzero(others.any(axis=1))).size:
        return None
    pick = movable[weighted_order(others[movable].sum(axis=1) ** -2.0, random)[0]]
    station = random.choice(np.flatnonzero(others[pick]))
    leader = leaders(problem.same_station, problem.blocks)
    first, last = np.where(leader == leader[blocks[pick]], station, (problem.first, problem.last))
    try:
        return tightened(problem._replace(first=first, last=last))
    except InfeasibleError:
        return None


def _in_range(problem: Problem, plan: Plan) -> Plan:
    """Puts each block at the nearest station of its range. The starts only give their order."""
    if problem.u_shaped:
        return repaired_plan(problem, plan)
    station = plan.station.clip(problem.first, problem.last)
    order = np.lexsort((plan.turn, plan.start, plan.station)).argsort()
    people = np.where(station == plan.station, plan.people, NOBODY)
    return problem.plan(station, plan.worker % problem.seats[station], order, people=people)
