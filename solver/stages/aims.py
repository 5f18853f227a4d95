"""The last stage of a search: fewer moves, and then the second aims, one after another."""

from dataclasses import replace
from functools import partial
from math import inf
from time import monotonic

from taktline.model.aims.evenness import LEVEL
from taktline.model.aims.goal import Goal, PlanAim
from taktline.model.aims.overload import OVERLOAD
from taktline.model.aims.stations import STATIONS
from taktline.model.aims.workers import MOVES
from taktline.model.budget import Budget
from taktline.solver.request.compile import Request
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.stages import tuning
from taktline.solver.stages.tuning import AimEffort
from taktline.solver.stages.workers import fewest_workers
from taktline.v1.solution_pb2 import ENGINE_CP_SAT, ENGINE_LOCAL_SEARCH

_EFFORTS = {LEVEL: tuning.LIGHT_EFFORT, OVERLOAD: tuning.OVERLOAD_EFFORT}


def share_of_time(request: Request, whole: float) -> float:
    """The share of the search's `whole` time that is kept for moves and the second aims."""
    aims = request.goal.aims[1:]
    if OVERLOAD in aims and whole * (1 - tuning.MOST_AIMS_SHARE) > tuning.AMPLE_WORKERS_TIME:
        return min(1 - tuning.AMPLE_WORKERS_TIME / whole, tuning.MOST_OVERLOAD_SHARE)
    return min(sum(_effort(aim).share for aim in aims), tuning.MOST_AIMS_SHARE)


def pursue_second_aims(
    request: Request, incumbent: Incumbent, budget: Budget, whole: float
) -> None:
    """Improves the incumbent's plan, which must exist, for each aim in turn.

    Levelling takes no more than its share of the `whole` time, even if more is left.
    """
    assert incumbent.best
    aims, incumbent.extra_workers = (
        request.goal.aims[1 + request.fewest_moves :],
        request.extra_workers,
    )
    for position, aim in enumerate(aims):
        effort = _effort(aim)
        own = effort.share / sum(_effort(each).share for each in aims[position:])
        part = budget.sparing(1 - own)
        if effort is tuning.LIGHT_EFFORT:
            part = part.at_most(max(effort.share * whole * request.threads, tuning.LEAST_LEVELLING))
            if budget.deadline < inf:  # CP-SAT's work can take several times the seconds.
                part.deadline = monotonic() + max(effort.share * whole, tuning.LEAST_LEVELLING)
        crew = incumbent.best.plan.workers
        is_free = crew > incumbent.best.workers or request.fewest_moves
        goal = request.goal.up_to(aim)._replace(crew=crew if is_free else 0)
        if OVERLOAD in goal.aims:
            _pursue_with_sequence(request, goal, incumbent, part)
        elif crew < incumbent.largest_crew and aim.takes_extra_workers:
            _pursue(request, goal, incumbent, part.sparing(0.5))
            _spend_workers(request, goal._replace(crew=incumbent.largest_crew), incumbent, part)
        else:
            _pursue(request, goal, incumbent, part)


def fewest_changes(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Finds the valid plan that is nearest to the current one, however many workers it has.

    A later plan may have more workers than an earlier one, so only the last is given out.
    """
    most, goal = incumbent.most, request.goal.up_to(MOVES)._replace(crew=incumbent.most)
    own = Incumbent(incumbent.bound, most, goal.today, enough=most)
    own.free_workers, own.engine_counts = most, incumbent.engine_counts
    if incumbent.best:
        own.offer(incumbent.best.plan, incumbent.best.engine)
    fewest_workers(replace(request, goal=goal), own, budget)
    if own.best:
        _pursue(request, goal, own, budget)
        incumbent.offer(own.best.plan, own.best.engine, is_preferred=True)
    incumbent.least_broken, incumbent.refuted = own.least_broken, own.refuted or incumbent.refuted
    incumbent.moves_needed = own.moves_needed
    incumbent.prove(own.bound)


def _effort(aim: PlanAim) -> AimEffort:
    return _EFFORTS.get(aim, tuning.FULL_EFFORT)


def _pursue(request: Request, goal: Goal, incumbent: Incumbent, budget: Budget) -> None:
    effort, has_heuristics = _effort(goal.aims[-1]), request.has_heuristics
    most_blocks = effort.most_blocks if has_heuristics else tuning.MOST_BLOCKS_WITHOUT_HEURISTICS
    has_cp_sat = ENGINE_CP_SAT in request.engines or not has_heuristics
    exact = has_cp_sat and request.problem.blocks <= most_blocks
    # CP-SAT levels a tiny line sooner than annealing stalls.
    if has_heuristics and not (exact and effort is tuning.LIGHT_EFFORT):
        _anneal(request, goal, incumbent, effort, budget)
    if exact:
        _solve_exactly(request, goal, incumbent, effort, budget)


def _pursue_with_sequence(
    request: Request, goal: Goal, incumbent: Incumbent, budget: Budget
) -> None:
    """Pursues overload, or a later aim whose plan is kept only if the overload is no higher."""
    if budget.stopped():
        return
    from taktline.solver.stages.overload import keep_sequence, least_overload

    assert incumbent.best
    if goal.aims[-1] is OVERLOAD:
        least_overload(request, goal, incumbent, budget)
        return
    branch = incumbent.branch(incumbent.best.plan)
    _pursue(request, goal.without(OVERLOAD), branch, budget)
    assert branch.best
    keep_sequence(request, incumbent, branch.best.plan)


def _spend_workers(request: Request, goal: Goal, incumbent: Incumbent, budget: Budget) -> None:
    """Pursues the aim again with the extra workers, and keeps them if they help."""
    if budget.stopped():
        return
    from taktline.solver.engines.extra_workers import with_extra_workers

    assert incumbent.best
    plan, needs = incumbent.best.plan, partial(goal.aims[-1].needs, goal)
    branch = incumbent.branch(
        with_extra_workers(request.problem, goal.today, plan, goal.crew, needs, budget)
    )
    _pursue(request, goal, branch, budget)
    assert branch.best
    if goal.rank(branch.best.plan) < goal.rank(plan):
        incumbent.replace_plan(branch.best.plan, ENGINE_LOCAL_SEARCH)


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
        worth_more = aim is LEVEL and blocks > effort.most_blocks
        if worth_more and is_uneven(ranked.problem, goal, ranked.current.plan):
            return tuning.UNEVEN_STALL_WORK * blocks
        return max(effort.stall_work * blocks, tuning.LEAST_STALL_WORK)

    earlier = goal.without(aim).rank(incumbent.best.plan)
    floors = aim.floors(goal, request.problem, incumbent.best.plan.workers)
    stall = Stall(ranked.rank, [0, *earlier, *floors], stall_work)
    by_aim = {MOVES: MoveReduction, LEVEL: LoadLevelling, STATIONS: StationReduction}
    engine = by_aim.get(aim, Levelling)(ranked, stall)
    EngineScheduler([engine], budget.part(lambda: stall.is_reached)).run_on(
        request.threads, request.seed
    )
    incumbent.replace_plan(ranked.current.plan, ENGINE_LOCAL_SEARCH)


def _solve_exactly(
    request: Request, goal: Goal, incumbent: Incumbent, effort: AimEffort, budget: Budget
) -> None:
    aim = goal.aims[-1]
    for at, figure in enumerate(aim.figures):
        assert incumbent.best
        plan = goal.today.aligned(incumbent.best.plan, request.problem)
        value = aim.values(goal, plan, goal.measures.totals(plan))[at]
        if value <= aim.floors(goal, request.problem, plan.workers)[at] or budget.stopped():
            continue
        from taktline.exact.cpsat.aims import lower

        proof_work = (effort if request.has_heuristics else tuning.FULL_EFFORT).proof_work
        work = min(proof_work, budget.left())
        if better := lower(request.problem, goal, figure, plan, work, request.seed, budget):
            incumbent.replace_plan(better, ENGINE_CP_SAT)
