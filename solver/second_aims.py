"""The last stage of a search: fewer moves, and then the second aims, one after another."""

from math import inf
from time import monotonic
from typing import NamedTuple

from taktline.model.budget import Budget
from taktline.model.goal import FIGURES_OF, Goal
from taktline.solver.case import Case
from taktline.solver.incumbent import Incumbent
from taktline.v1.solution_pb2 import ENGINE_CP_SAT, ENGINE_LOCAL_SEARCH


class Zeal(NamedTuple):
    """How hard an aim is pursued."""

    share: float
    """Of the whole search's time, which the search for fewer workers must leave to it."""
    patience: float
    """Work for each block; see `Stall`."""
    most_blocks: int
    proof_work: float
    """Up to so many blocks, CP-SAT has so much work for each figure, beside the heuristics."""


LIGHT = Zeal(share=0.04, patience=1e-4, most_blocks=12, proof_work=0.06)
"""For levelling, which every solve does unasked."""
KEEN = Zeal(share=0.25, patience=4e-3, most_blocks=50, proof_work=2.0)
LEAST_LEVELLING = 1.0
"""The work and the seconds that levelling may have, however short the time limit."""
LEAST_PATIENCE = 0.003
RAGGED_PATIENCE = 0.06
"""For each block, while loads that could be level are far from it."""
MOST_BLOCKS_WITHOUT_HEURISTICS = 400


def share_of_time(case: Case) -> float:
    return min(sum(_zeal(aim).share for aim in case.goal.aims[1:]), 0.5)


def pursue_second_aims(case: Case, incumbent: Incumbent, budget: Budget, whole: float) -> None:
    """Needs a best plan. Levelling takes no more than its share of the `whole` time, ever."""
    aims = case.goal.aims[1:]
    for position, aim in enumerate(aims):
        zeal, goal = _zeal(aim), case.goal.up_to(aim)
        own = zeal.share / sum(_zeal(each).share for each in aims[position:])
        part = budget.sparing(1 - own)
        if zeal is LIGHT:
            part = part.at_most(max(zeal.share * whole * case.threads, LEAST_LEVELLING))
            if budget.deadline < inf:  # CP-SAT's work can take several times the seconds.
                part.deadline = monotonic() + max(zeal.share * whole, LEAST_LEVELLING)
        most_blocks = zeal.most_blocks if case.has_heuristics else MOST_BLOCKS_WITHOUT_HEURISTICS
        has_cp_sat = ENGINE_CP_SAT in case.engines or not case.has_heuristics
        exact = has_cp_sat and case.problem.blocks <= most_blocks
        # CP-SAT levels a tiny line sooner than annealing stalls.
        if case.has_heuristics and not (exact and zeal is LIGHT):
            _anneal(case, goal, incumbent, zeal, part)
        if exact:
            _prove(case, goal, incumbent, zeal, part)


def _zeal(aim: str) -> Zeal:
    return LIGHT if aim == "level" else KEEN


def _floor(case: Case, goal: Goal, incumbent: Incumbent) -> list[float]:
    """The best rank that there could be, with the earlier aims as they are."""
    assert incumbent.best
    floors = goal.floors(case.problem, incumbent.best.workers)
    figures, own = goal.figures(incumbent.best.plan), list(FIGURES_OF[goal.aims[-1]])
    figures[own] = floors[own]
    return list(figures[goal.order].tolist())


def _anneal(case: Case, goal: Goal, incumbent: Incumbent, zeal: Zeal, budget: Budget) -> None:
    from taktline.solver.evening import Evening, Levelling, is_ragged
    from taktline.solver.refining_players import Closing, Homing
    from taktline.solver.rota import Rota
    from taktline.solver.stall import Stall
    from taktline.solver.workbench import Workbench

    assert incumbent.best
    if budget.stopped():
        return
    bench = Workbench(case.problem, goal, incumbent.best.plan, incumbent)
    aim, blocks = goal.aims[-1], case.problem.blocks

    def patience() -> float:
        worth_more = aim == "level" and blocks > zeal.most_blocks
        if worth_more and is_ragged(bench.problem, goal, bench.current.plan):
            return RAGGED_PATIENCE * blocks
        return max(zeal.patience * blocks, LEAST_PATIENCE)

    stall = Stall(bench.rank, [0, *_floor(case, goal, incumbent)], patience)
    players = {"moves": Homing, "level": Levelling, "stations": Closing}
    player = players.get(aim, Evening)(bench, stall)
    Rota([player], budget.part(lambda: stall.has_come)).play_on(case.threads, case.seed)
    incumbent.polish(bench.current.plan, ENGINE_LOCAL_SEARCH)


def _prove(case: Case, goal: Goal, incumbent: Incumbent, zeal: Zeal, budget: Budget) -> None:
    for figure in FIGURES_OF[goal.aims[-1]]:
        assert incumbent.best
        plan = goal.anchor.aligned(incumbent.best.plan, case.problem.places)
        floor = goal.floors(case.problem, incumbent.best.workers)[figure]
        if goal.figures(plan)[figure] <= floor or budget.stopped():
            continue
        from taktline.exact.refining import lower

        work = min(zeal.proof_work if case.has_heuristics else KEEN.proof_work, budget.left())
        if better := lower(case.problem, goal, figure, plan, work, case.seed, budget):
            incumbent.polish(better, ENGINE_CP_SAT)
