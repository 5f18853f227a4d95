"""Anneals one station alone, with the solver's kernels. Lists and CP-SAT fail on full stations.

A check does without it unless the kernels are compiled already, and never waits for a compile.
"""

from functools import cached_property
from threading import Lock

import numpy as np

from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem
from taktline.model.problem.lists import Lists
from taktline.model.problem.names import Names
from taktline.model.problem.reshaping import restricted
from taktline.model.rules.reach import MOST_PLACES
from taktline.model.station_work import StationWork
from taktline.model.timing import Schedule
from taktline.model.valid_line import ValidLine
from taktline.solver.checking import tuning
from taktline.solver.warm_up import kernels_are_compiled, warm_up


class StationAnnealer:
    """Anneals any station of a line. It loads nothing until a station needs it.

    Unless `takes_manned` is set, it leaves out the stations whose workers are all given.
    """

    def __init__(self, line: ValidLine, takes_manned: bool) -> None:
        self._line = line
        self._takes_manned = takes_manned
        self._lock = Lock()

    def takes(self, work: StationWork) -> bool:
        """Whether the station is one to anneal. One that splits an adjacent chain is not."""
        is_wanted = len(work.blocks) > tuning.FEW_BLOCKS and (
            self._takes_manned or not work.is_manned
        )
        if not is_wanted or work.pins or len(work.workers) > MOST_PLACES:
            return False
        with self._lock:
            if not self._compiled:
                return False
        blocks = self._compiled[1].blocks
        chains = (blocks.tasks[blocks.block_of[block.tasks[0]]] for block in work.blocks)
        return list(map(len, chains)) == [len(block.tasks) for block in work.blocks]

    def anneal(
        self, work: StationWork, start: Schedule, effort: float, budget: Budget
    ) -> dict[int, int]:
        """The best workers and order found for a station that it `takes`. They may break rules."""
        from taktline.heuristics.annealing.cooling import Cooling
        from taktline.heuristics.annealing.workers import Sweeps, anneal
        from taktline.heuristics.state.layout import new_layout
        from taktline.heuristics.state.scales import for_repair, scales_for

        blocks, problem = self._alone(work)
        crew = work.workers
        seat = {worker: at for at, worker in enumerate(crew)}
        turn = {block: turn for turn, block in enumerate(start.starts)}
        rows = [
            (0, seat.get(start.workers[k], start.workers[k] % len(crew)), turn[k], turn[k])
            for k in blocks
        ]
        plan = problem.plan(*np.array(rows, np.int64).T.copy())
        scales = for_repair(scales_for(problem))._replace(transition_cost=tuning.TRANSITION_COST)
        layout = new_layout(problem, scales, round(effort / tuning.FIRST_EFFORT))
        cooling = Cooling(tuning.HOT, tuning.COLD, effort)
        sweeps = Sweeps(penalty_rise=1.0)
        plan = anneal(layout, plan, cooling, budget, work.places * work.copies, sweeps=sweeps).plan
        order = np.lexsort((plan.turn, plan.start + problem.duration, plan.start))
        return {blocks[k]: crew[plan.worker[k]] for k in order.tolist()}

    def _alone(self, work: StationWork) -> tuple[list[int], Problem]:
        """The station as a problem, after the work's number of each of the problem's blocks."""
        assert self._compiled
        whole, names = self._compiled
        own = {names.blocks.block_of[block.tasks[0]]: k for k, block in enumerate(work.blocks)}
        station = min(names.position(work.station) or 0, whole.stations - 1)
        problem = restricted(whole, np.array(sorted(own), np.int64), range(station, station + 1))
        blocks, crew = [own[number] for number in sorted(own)], work.workers
        here, places = np.zeros_like(problem.first), np.array([min(work.places, len(crew))])
        problem = problem._replace(first=here, last=here, places=places)
        if any(bundle.reach for bundle in work.bundles):
            takers = (work.bundles[work.blocks[block].bundle].reach or crew for block in blocks)
            reach = Lists.of([list(map(crew.index, each)) for each in takers])
            problem = problem._replace(reach=reach, named_places=len(crew))
        return blocks, problem

    @cached_property
    def _compiled(self) -> tuple[Problem, Names] | None:
        try:
            return compile_line(self._line) if kernels_are_compiled() and warm_up() else None
        except InfeasibleError:
            return None
