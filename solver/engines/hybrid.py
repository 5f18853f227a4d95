"""The engines as one search: construct a shared, then let all threads take turns to improve it."""

import numpy as np

from taktline.heuristics.beam.simple_line import is_simple
from taktline.heuristics.construction.first_plan import first_plan
from taktline.model.budget import Budget
from taktline.model.options import Engines
from taktline.model.problem import Plan, Problem
from taktline.solver.engines.annealing import (
    Annealing,
    BeamSearch,
    Construction,
    GeneticSearch,
    WindowCrossover,
)
from taktline.solver.engines.cp_sat import WholeLineSearch, WindowLns
from taktline.solver.engines.infeasibility import InfeasibilityProof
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

HOPELESS = 1.5
"""Breakage for each worker of a start, from which construction does better."""


def hybrid_search(
    engines: Engines,
    problem: Problem,
    incumbent: Incumbent,
    threads: int,
    seed: int,
    budget: Budget,
    start: Plan | None = None,
) -> None:
    """Returns when the budget ends. The start may be broken."""
    if not budget.stopped() and (shared := _first_draft(problem, start, incumbent, budget)):
        EngineScheduler(_players(engines, problem, shared, incumbent), budget).run_on(threads, seed)


def _first_draft(
    problem: Problem, start: Plan | None, incumbent: Incumbent, budget: Budget
) -> SharedPlan | None:
    crew = max(largest_useful_crew(problem), int(start.worker.max()) + 1 if start else 0)
    problem = problem._replace(places=np.minimum(problem.places, crew))
    if start and (start.worker < problem.places[0 if problem.open_ended else start.station]).all():
        shared = SharedPlan(problem, start, ENGINE_CONSTRUCTION, incumbent)
        if shared.current.score().broken < HOPELESS * start.workers:
            return shared
    plan = first_plan(problem, budget)
    return SharedPlan(problem, plan, ENGINE_CONSTRUCTION, incumbent) if plan else None


def _players(
    engines: Engines, problem: Problem, shared: SharedPlan, incumbent: Incumbent
) -> list[SearchEngine]:
    players: list[SearchEngine] = []
    if is_simple(problem):
        players += [BeamSearch(problem, shared, incumbent, backward) for backward in (False, True)]
    if ENGINE_LOCAL_SEARCH in engines:
        players.append(Annealing(shared, incumbent))
    if ENGINE_GENETIC_SEARCH in engines:
        players += [WindowCrossover(shared, incumbent), GeneticSearch(shared, incumbent)]
    if ENGINE_CP_SAT in engines:
        players += [WholeLineSearch(problem, shared, incumbent), WindowLns(shared)]
        players.append(InfeasibilityProof(problem, shared, incumbent))
    return [*players, Construction(shared)]
