"""The engines as one search: construct a plan, then let all threads take turns to improve it."""

import numpy as np

from taktline.heuristics.beam.rounds import has_lone_rounds
from taktline.heuristics.beam.simple_line import is_simple
from taktline.heuristics.construction.first_plan import first_plan
from taktline.model.budget import Budget
from taktline.model.options import Engines
from taktline.model.problem import Plan, Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.annealing import Annealing
from taktline.solver.engines.beam import ALL_ENDS, Beams, BeamSearch, RoundSearch
from taktline.solver.engines.construction import Construction
from taktline.solver.engines.cp_sat import WholeLineSearch, WindowLns
from taktline.solver.engines.forced_moves import ForcedMove
from taktline.solver.engines.full_line import FullLineRepair
from taktline.solver.engines.genetic import GeneticSearch, WindowCrossover
from taktline.solver.engines.infeasibility import InfeasibilityProof
from taktline.solver.engines.packing_bound import PackingBound, suits_packing_bound
from taktline.solver.engines.removal import WorkerRemoval
from taktline.solver.engines.resampling import Resampling
from taktline.solver.search.crews import largest_useful_crew
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.scheduler import EngineScheduler, SearchEngine
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
    ENGINE_CP_SAT,
    ENGINE_GENETIC_SEARCH,
    ENGINE_LOCAL_SEARCH,
)


def hybrid_search(
    engines: Engines,
    problem: Problem,
    incumbent: Incumbent,
    threads: int,
    seed: int,
    budget: Budget,
    start: Plan | None = None,
) -> None:
    """Searches for fewer workers until the budget ends. The start may be broken."""
    if not budget.stopped() and (shared := _first_shared_plan(problem, start, incumbent, budget)):
        EngineScheduler(_search_engines(engines, problem, shared, incumbent), budget).run_on(
            threads, seed
        )


def _first_shared_plan(
    problem: Problem, start: Plan | None, incumbent: Incumbent, budget: Budget
) -> SharedPlan | None:
    crew = max(largest_useful_crew(problem), int(start.worker.max()) + 1 if start else 0)
    problem = problem._replace(places=np.minimum(problem.places, crew))
    if start and (start.worker < problem.seats[0 if problem.open_ended else start.station]).all():
        shared = SharedPlan(problem, start, ENGINE_CONSTRUCTION, incumbent)
        if shared.current.score().broken < tuning.MOST_START_BREAKAGE * start.workers:
            return shared
    plan = first_plan(problem, budget)
    return SharedPlan(problem, plan, ENGINE_CONSTRUCTION, incumbent) if plan else None


def _search_engines(
    engines: Engines, problem: Problem, shared: SharedPlan, incumbent: Incumbent
) -> list[SearchEngine]:
    chosen: list[SearchEngine] = []
    if beams := Beams(problem, shared) if is_simple(problem) else None:
        chosen += [BeamSearch(beams, ends, shared, incumbent) for ends in ALL_ENDS]
    if has_lone_rounds(problem):
        chosen += [RoundSearch(problem, shared, incumbent, backward) for backward in (False, True)]
    if suits_packing_bound(problem):
        chosen.append(PackingBound(problem, shared, incumbent))
    if ENGINE_LOCAL_SEARCH in engines:
        chosen += [Annealing(shared, incumbent), FullLineRepair(shared, incumbent)]
        chosen += [Resampling(shared, incumbent.bound), ForcedMove(shared)]
        chosen.append(WorkerRemoval(shared, incumbent))
    if ENGINE_GENETIC_SEARCH in engines:
        chosen += [WindowCrossover(shared, incumbent), GeneticSearch(shared, incumbent, beams)]
    if ENGINE_CP_SAT in engines:
        chosen += [WholeLineSearch(problem, shared, incumbent), WindowLns(shared)]
        chosen.append(InfeasibilityProof(problem, shared, incumbent))
    return [*chosen, Construction(shared)]
