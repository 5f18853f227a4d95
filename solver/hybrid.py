"""The engines as one search: construct a draft, then let all threads take turns to improve it."""

import numpy as np

from taktline.heuristics.first_plan import first_plan
from taktline.heuristics.simple_line import is_simple
from taktline.model.budget import Budget
from taktline.model.crews import largest_useful_crew
from taktline.model.problem import Plan, Problem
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
from taktline.solver.refuting import Refuting
from taktline.solver.rota import Player, Rota
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
    ENGINE_CP_SAT,
    ENGINE_GENETIC_SEARCH,
    ENGINE_LOCAL_SEARCH,
)

HOPELESS = 1.5
"""Breakage for each worker of a start, from which construction does better."""


def search_together(
    engines: Engines,
    problem: Problem,
    incumbent: Incumbent,
    threads: int,
    seed: int,
    budget: Budget,
    start: Plan | None = None,
) -> None:
    """Returns when the budget ends. The start may be broken."""
    if not budget.stopped() and (draft := _first_draft(problem, start, incumbent, budget)):
        Rota(_players(engines, problem, draft, incumbent), budget).play_on(threads, seed)


def _first_draft(
    problem: Problem, start: Plan | None, incumbent: Incumbent, budget: Budget
) -> Draft | None:
    crew = max(largest_useful_crew(problem), int(start.worker.max()) + 1 if start else 0)
    problem = problem._replace(places=np.minimum(problem.places, crew))
    if start and (start.worker < problem.places[0 if problem.open_ended else start.station]).all():
        draft = Draft(problem, start, ENGINE_CONSTRUCTION, incumbent)
        if draft.current.score().broken < HOPELESS * start.workers:
            return draft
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
        players.append(Refuting(problem, draft, incumbent))
    return [*players, Constructing(draft)]
