"""The plan that all threads refine, ranked by a goal. It may start out broken."""

from random import Random
from threading import Lock

import numpy as np

from taktline.heuristics.arranging import arrange
from taktline.heuristics.layout import new_layout
from taktline.heuristics.rates import rates_for
from taktline.heuristics.scored import Scored
from taktline.model.crews import largest_useful_crew
from taktline.model.goal import Goal
from taktline.model.problem import Plan, Problem
from taktline.model.windows import Window, cut_window, stretch_around, with_stations
from taktline.solver.incumbent import Incumbent
from taktline.v1.solution_pb2 import Engine


class Workbench:
    """Unlike a `Draft` it never takes a step back, and so has no use for leases."""

    def __init__(self, problem: Problem, goal: Goal, plan: Plan, incumbent: Incumbent) -> None:
        if problem.open_ended:
            problem = with_stations(problem, int(plan.station.max()) + 1)
        plan = goal.anchor.aligned(plan, problem.places)
        numbers = np.concatenate((plan.worker, goal.anchor.workers))
        crew = max(largest_useful_crew(problem), int(numbers.max()) + 1)
        self.problem = problem._replace(places=np.minimum(problem.places, crew))
        self.goal = goal
        self.rates = rates_for(problem)
        self.current = arrange(new_layout(self.problem, self.rates), plan)
        self.rank = self._rank(self.current)
        """Its breakage, and then the figures of the goal."""
        self._incumbent = incumbent
        self._lock = Lock()

    def window(self, centre: int, blocks: int, random: Random) -> tuple[Window, Scored]:
        """One of about so many blocks, and the plan that it was cut from."""
        base = self.current
        sizes = np.maximum(np.bincount(base.plan.station, minlength=self.problem.stations), 1)
        stations = stretch_around(centre, sizes.tolist(), [True] * len(sizes), blocks, random)
        return cut_window(self.problem, base.plan, stations), base

    def submit(self, window: Window, part: Scored, engine: Engine.ValueType) -> bool:
        """Takes a plan of a window if it is no worse. Says whether it was better."""
        with self._lock:
            if not window.still_holds(self.current.plan):
                return False
            return self._consider(self.current.pasted(window, part), engine)

    def offer(self, plan: Plan, engine: Engine.ValueType) -> bool:
        """Like `submit`, for a plan of the whole line."""
        plan = self.goal.anchor.aligned(plan, self.problem.places)
        if (plan.worker >= self.problem.places[plan.station]).any():
            return False
        scored = arrange(new_layout(self.problem, self.rates), plan)
        with self._lock:
            return self._consider(scored, engine)

    def _consider(self, scored: Scored, engine: Engine.ValueType) -> bool:
        rank, before = self._rank(scored), self.rank
        if rank <= before:
            self.current, self.rank = scored, rank
            self._incumbent.overfull = scored.broken_stations().tolist()
        if rank < before and not rank[0]:
            self._incumbent.offer(scored.plan, engine)
        return rank < before

    def _rank(self, scored: Scored) -> list[float]:
        return [scored.score().broken, *self.goal.rank(scored.plan)]
