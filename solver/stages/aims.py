"""The last stage of a search: fewer moves, and then the second aims, one after another."""

from math import inf
from time import monotonic
from typing import NamedTuple

from taktline.model.aims.goal import FIGURES_OF, Goal
from taktline.model.budget import Budget
from taktline.solver.request.compile import Request
from taktline.solver.search.incumbent import Incumbent
from taktline.v1.solution_pb2 import ENGINE_CP_SAT, ENGINE_LOCAL_SEARCH


class AimEffort(NamedTuple):
    """How hard an aim is pursued."""

    share: float
    """Of the whole search's time, which the search for fewer workers must leave to it."""
    patience: float
    """Work for each block; see `Stall`."""
    most_blocks: int
    proof_work: float
    """Up to so many blocks, CP-SAT has so much work for each figure, beside the heuristics."""


LIGHT = AimEffort(share=0.04, patience=1e-4, most_blocks=12, proof_work=0.06)
"""For levelling, which every solve does unasked."""
KEEN = AimEffort(share=0.25, patience=4e-3, most_blocks=50, proof_work=2.0)
LEAST_LEVELLING = 1.0
"""The work and the seconds that levelling may have, however short the time limit."""
LEAST_PATIENCE = 0.003
RAGGED_PATIENCE = 0.06
"""For each block, while loads that could be level are far from it."""
MOST_BLOCKS_WITHOUT_HEURISTICS = 400


def share_of_time(request: Request) -> float:
    return min(sum(_effort(aim).share for aim in request.goal.aims[1:]), 0.5)


def pursue_second_aims(
    request: Request, incumbent: Incumbent, budget: Budget, whole: float
) -> None:
    """Needs a best plan. LoadLevelling takes no more than its share of the `whole` time, ever."""
    aims = request.goal.aims[1:]
    for position, aim in enumerate(aims):
        effort, goal = _effort(aim), request.goal.up_to(aim)
        own = effort.share / sum(_effort(each).share for each in aims[position:])
        part = budget.sparing(1 - own)
        if effort is LIGHT:
            part = part.at_most(max(effort.share * whole * request.threads, LEAST_LEVELLING))
            if budget.deadline < inf:  # CP-SAT's work can take several times the seconds.
                part.deadline = monotonic() + max(effort.share * whole, LEAST_LEVELLING)
        most_blocks = (
            effort.most_blocks if request.has_heuristics else MOST_BLOCKS_WITHOUT_HEURISTICS
        )
        has_cp_sat = ENGINE_CP_SAT in request.engines or not request.has_heuristics
        exact = has_cp_sat and request.problem.blocks <= most_blocks
        # CP-SAT levels a tiny line sooner than annealing stalls.
        if request.has_heuristics and not (exact and effort is LIGHT):
            _anneal(request, goal, incumbent, effort, part)
        if exact:
            _prove(request, goal, incumbent, effort, part)


def _effort(aim: str) -> AimEffort:
    return LIGHT if aim == "level" else KEEN


def _floor(request: Request, goal: Goal, incumbent: Incumbent) -> list[float]:
    """The best rank that there could be, with the earlier aims as they are."""
    assert incumbent.best
    floors = goal.floors(request.problem, incumbent.best.workers)
    figures, own = goal.figures(incumbent.best.plan), list(FIGURES_OF[goal.aims[-1]])
    figures[own] = floors[own]
    return list(figures[goal.order].tolist())


def _anneal(
    request: Request, goal: Goal, incumbent: Incumbent, effort: AimEffort, budget: Budget
) -> None:
    from taktline.solver.engines.levelling import Levelling, LoadLevelling, is_ragged
    from taktline.solver.engines.moves import MoveReduction, StationReduction
    from taktline.solver.search.ranked_plan import RankedPlan
    from taktline.solver.search.scheduler import EngineScheduler
    from taktline.solver.search.stall import Stall

    assert incumbent.best
    if budget.stopped():
        return
    ranked = RankedPlan(request.problem, goal, incumbent.best.plan, incumbent)
    aim, blocks = goal.aims[-1], request.problem.blocks

    def patience() -> float:
        worth_more = aim == "level" and blocks > effort.most_blocks
        if worth_more and is_ragged(ranked.problem, goal, ranked.current.plan):
            return RAGGED_PATIENCE * blocks
        return max(effort.patience * blocks, LEAST_PATIENCE)

    stall = Stall(ranked.rank, [0, *_floor(request, goal, incumbent)], patience)
    players = {"moves": MoveReduction, "level": LoadLevelling, "stations": StationReduction}
    player = players.get(aim, Levelling)(ranked, stall)
    EngineScheduler([player], budget.part(lambda: stall.has_come)).run_on(
        request.threads, request.seed
    )
    incumbent.polish(ranked.current.plan, ENGINE_LOCAL_SEARCH)


def _prove(
    request: Request, goal: Goal, incumbent: Incumbent, effort: AimEffort, budget: Budget
) -> None:
    for figure in FIGURES_OF[goal.aims[-1]]:
        assert incumbent.best
        plan = goal.today.aligned(incumbent.best.plan, request.problem.places)
        floor = goal.floors(request.problem, incumbent.best.workers)[figure]
        if goal.figures(plan)[figure] <= floor or budget.stopped():
            continue
        from taktline.exact.cpsat.aims import lower

        work = min(effort.proof_work if request.has_heuristics else KEEN.proof_work, budget.left())
        if better := lower(request.problem, goal, figure, plan, work, request.seed, budget):
            incumbent.polish(better, ENGINE_CP_SAT)
