"""The engines as one search: construct a draft, then let all threads take turns to improve it."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import numpy as np

from taktline.heuristics.first_plan import first_plan
from taktline.heuristics.simple_line import is_simple
from taktline.model.budget import Budget
from taktline.model.crews import largest_useful_crew
from taktline.model.problem import Problem
from taktline.solver.draft import Draft
from taktline.solver.exact_players import Proving, Reoptimizing
from taktline.solver.heuristic_players import (
    Annealing,
    Backcrossing,
    Beaming,
    Breeding,
    Constructing,
)
from taktline.solver.incumbent import Incumbent
from taktline.solver.options import Engines
from taktline.solver.rota import Player, Rota
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
    ENGINE_CP_SAT,
    ENGINE_GENETIC_SEARCH,
    ENGINE_LOCAL_SEARCH,
)


def search_together(
    engines: Engines,
    problem: Problem,
    incumbent: Incumbent,
    threads: int,
    seed: int,
    budget: Budget,
) -> None:
    """Returns when the budget ends, and raises what any thread raised."""
    if not (draft := _first_draft(problem, incumbent, budget)):
        return
    failed = False
    rota = Rota(_players(engines, problem, draft, incumbent), budget.part(lambda: failed))

    def play(thread: int) -> None:
        nonlocal failed
        try:
            rota.play(Random(f"{seed} {thread}"))
        except BaseException:
            failed = True
            raise

    with ThreadPoolExecutor(threads, "taktline") as pool:
        list(pool.map(play, range(threads)))


def _first_draft(problem: Problem, incumbent: Incumbent, budget: Budget) -> Draft | None:
    problem = problem._replace(places=np.minimum(problem.places, largest_useful_crew(problem)))
    plan = first_plan(problem, budget)
    return Draft(problem, plan, ENGINE_CONSTRUCTION, incumbent) if plan else None


def _players(
    engines: Engines, problem: Problem, draft: Draft, incumbent: Incumbent
) -> list[Player]:
    players: list[Player] = []
    if is_simple(problem):
        players += [Beaming(problem, draft, incumbent, backward) for backward in (False, True)]
    if ENGINE_LOCAL_SEARCH in engines:
        players.append(Annealing(draft, incumbent))
    if ENGINE_GENETIC_SEARCH in engines:
        players += [Backcrossing(draft, incumbent), Breeding(draft, incumbent)]
    if ENGINE_CP_SAT in engines:
        players += [Proving(problem, draft, incumbent), Reoptimizing(draft)]
    return [*players, Constructing(draft)]
