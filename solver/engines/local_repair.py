"""The search that repairs a hand-made balance where it is broken, and leaves the rest alone."""

from math import inf
from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.aims.current_plan import UNCAPPED
from taktline.model.aims.goal import Goal
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.windows import cut_window
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import WindowResult
from taktline.solver.engines.moves import MoveReduction
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.related_stations import roomy_stations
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
    is_thrifty: bool,
) -> None:
    """Offers one valid plan. It keeps the crew if it must, or if it is thrifty and soon can."""
    unheard, blocks = Incumbent(0, 0), min(problem.blocks, tuning.LOCAL_REPAIR_WINDOWS[1])

    def search(goal: Goal, plan: Plan, budget: Budget, hires: bool = False) -> RankedPlan:
        """Searches until the plan is valid and within the goal's cap, and has its crew or hires."""
        ranked = RankedPlan(problem, goal, plan, unheard)
        stall = Stall(ranked.rank, [0, 0, inf if hires else goal.crew, inf], lambda: inf)
        EngineScheduler([LocalRepair(ranked, stall, hires)], budget).run_on(threads, 0)
        return ranked

    if may_hire:
        faults = max(1, len(RankedPlan(problem, goal, start, unheard).current.broken_stations()))
        cap = len(goal.today.moved(start)) + tuning.MOVES_BEFORE_HIRING * faults
        is_worth_a_try = is_thrifty and goal.crew >= incumbent.bound
        work = tuning.WORK_BEFORE_HIRING * blocks * faults * is_worth_a_try
        capped = goal._replace(today=goal.today._replace(max_moves=cap))
        ranked = search(capped, start, budget.sparing(tuning.HIRING_SHARE).at_most(work))
        if any(ranked.rank[:2]):
            ranked = search(goal, start, budget, hires=True)
    else:
        ranked = search(goal, start, budget)
    breakage, _, workers, *_ = ranked.rank
    if breakage:
        incumbent.least_broken = unheard.least_broken
    elif may_hire or workers == goal.crew:
        ranked = RankedPlan(problem, goal._replace(crew=int(workers)), ranked.current.plan, unheard)
        stall = Stall(ranked.rank, [0, 0, workers, 0, 0], lambda: tuning.UNDOING_WORK * blocks)
        EngineScheduler([LocalRepair(ranked, stall, hires=False)], budget).run_on(threads, 0)
        incumbent.offer(ranked.current.plan, ENGINE_LOCAL_SEARCH)


class LocalRepair(MoveReduction):
    """Repairs broken stations, empties new seats down to the goal's crew, and takes moves back."""

    reduction_windows = tuning.UNDOING_WINDOWS

    def __init__(self, ranked: RankedPlan, stall: Stall, hires: bool) -> None:
        super().__init__(ranked, stall)
        self._hires = hires

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        if (broken := base.broken_stations()).size:
            centre, evicted = self._least_searched(broken), None
        elif self._ranked.spare_moves < 0 or base.plan.workers <= self._ranked.goal.crew:
            return super()._attempt(base, random, budget)
        else:
            # Without a new seat, it is a station's copies that have added workers.
            newcomers = self._on_new_seats(base.plan)
            evicted = random.choice(newcomers.tolist() or range(len(base.plan.station)))
            centre = base.plan.station[evicted]
        if evicted is None and random.random() < tuning.FEW_STATIONS_CHANCE:
            stations = roomy_stations(self._ranked.problem, base.plan, centre, self._hires, random)
            window = cut_window(self._ranked.problem, base.plan, stations)
        else:
            blocks = log_uniform(*tuning.LOCAL_REPAIR_WINDOWS, random)
            window = self._related_window(base, centre, blocks, random)
        spare = self._ranked.spare_moves
        part = self._anneal_window(window, spare, random, budget, evicted, self._hires)
        # Under a cap, moves that only make a fault smaller are seldom part of the fewest.
        mends = len(part.broken_stations()) < np.isin(broken, window.stations).sum()
        is_capped = self._ranked.goal.today.max_moves < UNCAPPED
        return window, None if broken.size and is_capped and not mends else part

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
