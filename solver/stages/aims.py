"""The last stage of a search: fewer moves, and then the second aims, one after another."""

from math import inf
from time import monotonic

from taktline.model.aims.goal import FIGURES_OF, Goal
from taktline.model.budget import Budget
from taktline.solver.request.compile import Request
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.stages import tuning
from taktline.solver.stages.tuning import AimEffort
from taktline.v1.solution_pb2 import ENGINE_CP_SAT, ENGINE_LOCAL_SEARCH


def share_of_time(request: Request) -> float:
    """The share of the search's time that is kept for moves and the second aims."""
    return min(sum(_effort(aim).share for aim in request.goal.aims[1:]), tuning.MOST_AIMS_SHARE)


def pursue_second_aims(
    request: Request, incumbent: Incumbent, budget: Budget, whole: float
) -> None:
    """Improves the incumbent's plan, which must exist, for each aim in turn.

    Levelling takes no more than its share of the `whole` time, even if more is left.
    """
    aims = request.goal.aims[1:]
    for position, aim in enumerate(aims):
        effort, goal = _effort(aim), request.goal.up_to(aim)
        own = effort.share / sum(_effort(each).share for each in aims[position:])
        part = budget.sparing(1 - own)
        if effort is tuning.LIGHT_EFFORT:
            part = part.at_most(max(effort.share * whole * request.threads, tuning.LEAST_LEVELLING))
            if budget.deadline < inf:  # CP-SAT's work can take several times the seconds.
                part.deadline = monotonic() + max(effort.share * whole, tuning.LEAST_LEVELLING)
        most_blocks = (
            effort.most_blocks if request.has_heuristics else tuning.MOST_BLOCKS_WITHOUT_HEURISTICS
        )
        has_cp_sat = ENGINE_CP_SAT in request.engines or not request.has_heuristics
        exact = has_cp_sat and request.problem.blocks <= most_blocks
        # CP-SAT levels a tiny line sooner than annealing stalls.
        if request.has_heuristics and not (exact and effort is tuning.LIGHT_EFFORT):
            _anneal(request, goal, incumbent, effort, part)
        if exact:
            _solve_exactly(request, goal, incumbent, effort, part)


def _effort(aim: str) -> AimEffort:
    return tuning.LIGHT_EFFORT if aim == "level" else tuning.FULL_EFFORT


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
    from taktline.solver.engines.levelling import Levelling, LoadLevelling, is_uneven
    from taktline.solver.engines.moves import MoveReduction
    from taktline.solver.engines.stations import StationReduction
    from taktline.solver.search.ranked_plan import RankedPlan
    from taktline.solver.search.scheduler import EngineScheduler
    from taktline.solver.search.stall import Stall

    assert incumbent.best
    if budget.stopped():
        return
    ranked = RankedPlan(request.problem, goal, incumbent.best.plan, incumbent)
    if ranked.rank[0]:  # The kernels find no schedule for some that CP-SAT or the caller gave.
        return
    aim, blocks = goal.aims[-1], request.problem.blocks

    def stall_work() -> float:
        worth_more = aim == "level" and blocks > effort.most_blocks
        if worth_more and is_uneven(ranked.problem, goal, ranked.current.plan):
            return tuning.UNEVEN_STALL_WORK * blocks
        return max(effort.stall_work * blocks, tuning.LEAST_STALL_WORK)

    stall = Stall(ranked.rank, [0, *_floor(request, goal, incumbent)], stall_work)
    by_aim = {"moves": MoveReduction, "level": LoadLevelling, "stations": StationReduction}
    engine = by_aim.get(aim, Levelling)(ranked, stall)
    EngineScheduler([engine], budget.part(lambda: stall.is_reached)).run_on(
        request.threads, request.seed
    )
    incumbent.replace_plan(ranked.current.plan, ENGINE_LOCAL_SEARCH)


def _solve_exactly(
    request: Request, goal: Goal, incumbent: Incumbent, effort: AimEffort, budget: Budget
) -> None:
    for figure in FIGURES_OF[goal.aims[-1]]:
        assert incumbent.best
        plan = goal.today.aligned(incumbent.best.plan, request.problem)
        floor = goal.floors(request.problem, incumbent.best.workers)[figure]
        if goal.figures(plan)[figure] <= floor or budget.stopped():
            continue
        from taktline.exact.cpsat.aims import lower

        proof_work = (effort if request.has_heuristics else tuning.FULL_EFFORT).proof_work
        work = min(proof_work, budget.left())
        if better := lower(request.problem, goal, figure, plan, work, request.seed, budget):
            incumbent.replace_plan(better, ENGINE_CP_SAT)
