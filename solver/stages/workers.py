"""The main stage of a search: the fewest workers, or the proof that there is no balance."""

from functools import partial
from math import inf

from taktline.model.aims.workers import MOVES
from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.errors import InfeasibleError
from taktline.model.options import MOST_THREADS
from taktline.model.problem import Plan
from taktline.model.rules.legs import Legs
from taktline.model.weights import number
from taktline.solver.request.compile import Request
from taktline.solver.request.outdated import preferred_plan, repaired_plan
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.stages import tuning
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, ENGINE_CP_SAT, ENGINE_INTEGER_PROGRAM


def fewest_workers(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Searches until the incumbent is settled, the budget ends, or the engines give up."""
    budget = budget.part(incumbent.is_settled)
    if budget.stopped():
        return
    if not request.has_heuristics:
        _search_exactly(request, incumbent, budget)
        return
    from taktline.solver.engines.hybrid import hybrid_search

    if request.current:
        cap = request.problem.move_cap
        if cap and cap.most < tuning.FREE_SEARCH_MOVES * len(cap.stations.items):
            _repair(request, incumbent, inf, budget)
            return
        stall_work = tuning.REPAIR_STALL_WORK * request.problem.blocks
        _repair(request, incumbent, stall_work, budget.sparing(1 - tuning.REPAIR_SHARE))
        if cap:
            part = budget.sparing(tuning.FREE_SEARCH_SPARES).at_most(stall_work)
            hybrid_search(
                request.engines, request.free, incumbent, request.threads, request.seed, part
            )
            _repair(request, incumbent, inf, budget)
            return
    start = _start(request, incumbent) or _straight_start(request, incumbent, budget)
    hybrid_search(
        request.engines, request.free, incumbent, request.threads, request.seed, budget, start
    )


def _straight_start(request: Request, incumbent: Incumbent, budget: Budget) -> Plan | None:
    """On a long U with groups, the plan of a short search of the straight line.

    That is a plan of the U too. There the groups are kept by construction, and here only by repair.
    """
    from taktline.solver.engines.hybrid import hybrid_search

    problem = request.free
    has_ties = problem.tied_workers.items.size or problem.tied_stations.items.size
    if not has_ties or problem.blocks < tuning.FEWEST_BLOCKS_STARTED_STRAIGHT:
        return None
    line = request.line.with_cycle(number(problem.cycle * request.names.time_unit))
    Legs.straighten(line.message)
    try:
        straight, names = compile_line(line)
    except InfeasibleError:
        return None
    own = Incumbent(lower_bound(straight), straight.most_workers, enough=incumbent.enough)
    part = budget.sparing(1 - tuning.STRAIGHT_SHARE).part(own.is_settled)
    hybrid_search(request.engines, straight, own, request.threads, request.seed, part)
    balance = own.best and names.balance(own.best.plan)
    return balance and repaired_plan(problem, preferred_plan(balance, problem, request.names))


def _start(request: Request, incumbent: Incumbent) -> Plan | None:
    if incumbent.best:
        return incumbent.best.plan
    return repaired_plan(request.problem, request.preferences[0]) if request.preferences else None


def _repair(request: Request, incumbent: Incumbent, stall_work: float, budget: Budget) -> None:
    """Repairs the current balance and saves workers with few moves, until that stalls."""
    from taktline.solver.engines.cp_sat import WholeLineSearch
    from taktline.solver.engines.moves import Repair, Saving
    from taktline.solver.search.ranked_plan import RankedPlan
    from taktline.solver.search.scheduler import EngineScheduler, SearchEngine
    from taktline.solver.search.stall import Stall

    if budget.stopped():
        return
    start = _start(request, incumbent)
    assert start
    ranked = RankedPlan(request.problem, request.goal.up_to(MOVES), start, incumbent)
    if not ranked.rank[0]:
        incumbent.offer(ranked.current.plan, ENGINE_CONSTRUCTION)
    stall = Stall(ranked.rank, [], lambda: stall_work)
    saving = Saving(ranked, stall)
    engines: list[SearchEngine] = [Repair(ranked, stall), saving]
    if ENGINE_CP_SAT in request.engines and request.problem.move_cap:
        engines.append(WholeLineSearch(request.problem, ranked, incumbent))
    EngineScheduler(engines, budget.part(lambda: stall.is_reached and not saving.share())).run_on(
        request.threads, request.seed
    )


def _search_exactly(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    if ENGINE_INTEGER_PROGRAM in request.engines:
        from taktline.exact.mip.search import search_integer_program

        engine, search = ENGINE_INTEGER_PROGRAM, partial(search_integer_program)
    else:
        from taktline.exact.cpsat.whole_line import search_whole_line

        # Only a work limit is counted in work. On a fast machine, that would pass the clock.
        work = budget.work_left(MOST_THREADS)
        engine, search = ENGINE_CP_SAT, partial(search_whole_line, work=work)
    search(
        request.problem if request.problem.move_cap else request.free,
        range(incumbent.bound, incumbent.to_beat),
        seed=request.seed,
        threads=request.threads,
        budget=budget,
        on_plan=lambda plan: incumbent.offer(plan, engine),
        on_bound=incumbent.prove,
    )
