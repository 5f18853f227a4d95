"""The engines as one search: construct a plan, then let all threads take turns to improve it."""

import numpy as np

from taktline.heuristics.beam.lone_line import is_lone
from taktline.heuristics.beam.rounds import has_lone_rounds
from taktline.heuristics.beam.simple_line import is_simple
from taktline.heuristics.construction.first_plan import first_plan
from taktline.model.budget import Budget
from taktline.model.options import Engines
from taktline.model.problem import Plan, Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.annealing import Annealing
from taktline.solver.engines.beam import (
    ALL_ENDS,
    BeamProof,
    Beams,
    BeamSearch,
    LoneBeams,
    PeopleProof,
    RoundSearch,
    ThriftyBeams,
)
from taktline.solver.engines.cp_sat import WholeLineSearch, WindowLns
from taktline.solver.engines.crossing_bound import CrossingBound
from taktline.solver.engines.forced_moves import ForcedMove
from taktline.solver.engines.full_line import FullLineRepair
from taktline.solver.engines.genetic import GeneticSearch
from taktline.solver.engines.infeasibility import InfeasibilityProof
from taktline.solver.engines.packing_bound import PackingBound, suits_packing_bound
from taktline.solver.engines.removal import WorkerRemoval
from taktline.solver.engines.repacking import Repacking, has_long_lone_blocks
from taktline.solver.engines.resampling import Resampling
from taktline.solver.search.crews import largest_useful_crew
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.scheduler import EngineScheduler, NamedEngine
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION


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
    if budget.stopped() or not (shared := _first_shared_plan(problem, start, incumbent, budget)):
        return
    chosen = [
        each for each in _suitable_engines(problem, shared, incumbent) if each.name in engines
    ]
    scheduler = EngineScheduler(chosen, budget)
    scheduler.run_on(threads, seed)
    for engine, usage in zip(chosen, scheduler.usages, strict=True):
        incumbent.count(engine.name, usage.turns, usage.gains, usage.budget.work)


def _first_shared_plan(
    problem: Problem, start: Plan | None, incumbent: Incumbent, budget: Budget
) -> SharedPlan | None:
    crew = max(largest_useful_crew(problem), int(start.worker.max()) + 1 if start else 0)
    problem = problem._replace(places=np.minimum(problem.places, crew))
    if start and (start.worker < problem.seats[0 if problem.open_ended else start.station]).all():
        shared = SharedPlan(problem, start, ENGINE_CONSTRUCTION, incumbent)
        if shared.current.score().broken < tuning.MOST_START_BREAKAGE * start.workers:
            shared.was_given = True
            return shared
    plan = first_plan(problem, budget)
    return SharedPlan(problem, plan, ENGINE_CONSTRUCTION, incumbent) if plan else None


def _suitable_engines(
    problem: Problem, shared: SharedPlan, incumbent: Incumbent
) -> list[NamedEngine]:
    suitable: list[NamedEngine] = []
    beams = Beams(problem, shared) if is_simple(problem) else None
    if beams and problem.places.max() == 1:
        suitable.append(BeamProof(beams, shared, incumbent))
    if beams := LoneBeams(problem, shared) if is_lone(problem) else beams:
        suitable += [BeamSearch(beams, ends, shared, incumbent) for ends in ALL_ENDS]
    if beams and not problem.roster:
        suitable += [ThriftyBeams(beams, ends, shared, incumbent) for ends in ALL_ENDS[:2]]
    if problem.roster and is_lone(problem) and problem.places.max() == 1:
        suitable.append(PeopleProof(problem, shared, incumbent))
    if has_lone_rounds(problem):
        suitable += [RoundSearch(problem, shared, incumbent, back) for back in (False, True)]
    if suits_packing_bound(problem):
        suitable.append(packing := PackingBound(problem, shared, incumbent))
        if has_long_lone_blocks(problem):
            suitable.append(CrossingBound(problem, packing, incumbent))
    if has_long_lone_blocks(problem._replace(u_shaped=False)):
        suitable.append(Repacking(problem, shared, incumbent))
    annealers = Annealing, FullLineRepair, Resampling, ForcedMove, WorkerRemoval
    suitable += [each(problem, shared, incumbent) for each in annealers]
    suitable.append(GeneticSearch(problem, shared, incumbent, beams))
    exact = WholeLineSearch, WindowLns, InfeasibilityProof
    return suitable + [each(problem, shared, incumbent) for each in exact]
