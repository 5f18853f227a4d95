"""The search that repairs a hand-made balance where it is broken, and leaves the rest alone."""

from math import inf
from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.aims.goal import Goal
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import WindowResult
from taktline.solver.engines.moves import MoveReduction
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.scheduler import EngineScheduler
from taktline.solver.search.stall import Stall
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH


def repair_locally(
    problem: Problem,
    goal: Goal,
    start: Plan,
    incumbent: Incumbent,
    threads: int,
    budget: Budget,
    *,
    may_hire: bool,
) -> None:
    """Offers one valid plan, with the goal's crew if it finds that soon or may not hire."""
    unheard, blocks = Incumbent(0, 0), min(problem.blocks, tuning.LOCAL_REPAIR_WINDOWS[1])
    ranked, trial = RankedPlan(problem, goal, start, unheard), budget
    if may_hire:
        faults = max(1, len(ranked.current.broken_stations()))
        cap = len(goal.today.moved(start)) + tuning.MOVES_BEFORE_HIRING * faults
        capped = goal._replace(today=goal.today._replace(max_moves=cap))
        ranked = RankedPlan(problem, capped, start, unheard)
        work = tuning.WORK_BEFORE_HIRING * blocks * faults * (goal.crew >= incumbent.bound)
        trial = budget.sparing(tuning.HIRING_SHARE).at_most(work)

    def has_crew() -> bool:
        return ranked.rank[:3] == [0, 0, goal.crew]

    EngineScheduler([LocalRepair(ranked, hires=False)], trial.part(has_crew)).run_on(threads, 0)
    if may_hire and any(ranked.rank[:2]):
        ranked = RankedPlan(problem, goal, start, unheard)
        until_valid = budget.part(lambda: not ranked.rank[0])
        EngineScheduler([LocalRepair(ranked, hires=True)], until_valid).run_on(threads, 0)
    if ranked.rank[0]:
        incumbent.least_broken = unheard.least_broken
    elif may_hire or has_crew():
        plan = ranked.current.plan
        ranked = RankedPlan(problem, goal._replace(crew=int(ranked.rank[2])), plan, unheard)
        stall = Stall(ranked.rank, [*ranked.rank[:3], 0, 0], lambda: tuning.UNDOING_WORK * blocks)
        until_stalled = budget.part(lambda: stall.is_reached)
        EngineScheduler([MoveReduction(ranked, stall)], until_stalled).run_on(threads, 0)
        incumbent.offer(ranked.current.plan, ENGINE_LOCAL_SEARCH)


class LocalRepair(MoveReduction):
    """Repairs the broken stations, and then empties the seats that are not manned today."""

    def __init__(self, ranked: RankedPlan, hires: bool) -> None:
        super().__init__(ranked, Stall(ranked.rank, [], lambda: inf))
        self._hires = hires

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        if (broken := base.broken_stations()).size:
            centre, evicted = self._least_searched(broken), None
        elif self._ranked.spare_moves < 0:
            return super()._attempt(base, random, budget)
        else:
            # Without a new seat, it is a station's copies that have added workers.
            newcomers = self._on_new_seats(base.plan)
            evicted = random.choice(newcomers.tolist() or range(len(base.plan.station)))
            centre = base.plan.station[evicted]
        blocks = log_uniform(*tuning.LOCAL_REPAIR_WINDOWS, random)
        window = self._related_window(base, centre, blocks, random)
        spare = self._ranked.spare_moves
        return window, self._anneal_window(window, spare, random, budget, evicted, self._hires)

    def _overrule(self, new: Plan, current: Plan) -> bool | None:
        """Refuses to save one of today's workers in place of the one who is to go."""
        before, after = (
            len(set(each.seats()[self._on_new_seats(each)])) for each in (current, new)
        )
        return False if new.workers < current.workers and after >= before > 0 else None

    def _on_new_seats(self, plan: Plan) -> Ints:
        """The blocks on the seats that have no task in the current plan."""
        today, stride = self._ranked.goal.today, 2**32
        manned = today.homes.items * stride + today.workers
        return np.flatnonzero(~np.isin(plan.station * stride + plan.worker, manned))
