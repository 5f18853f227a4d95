"""The main stage of a search: the fewest workers, or the proof that there is no balance."""

from functools import partial
from math import inf

from taktline.model.aims.workers import MOVES
from taktline.model.budget import Budget
from taktline.model.options import MOST_THREADS
from taktline.model.problem import Plan
from taktline.solver.request.compile import Request
from taktline.solver.request.outdated import repaired_plan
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
    start = _start(request, incumbent)
    hybrid_search(
        request.engines, request.free, incumbent, request.threads, request.seed, budget, start
    )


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
