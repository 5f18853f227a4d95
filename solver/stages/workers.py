"""The main stage of a search: the fewest workers, or the proof that there is no balance."""

from functools import partial
from math import inf

from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.solver.request.compile import Request
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.search.incumbent import Incumbent
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, ENGINE_CP_SAT, ENGINE_INTEGER_PROGRAM

MENDING_SHARE = 0.35
"""Of a rebalancing's time, if a search that is blind to moves may follow."""
MENDING_PATIENCE = 5e-4
"""Work for each block."""
BLIND_MOVES = 0.5
"""Such a search moves well over this share of the tasks, so under a lower cap it is of no use."""


def fewest_workers(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    """Returns when the incumbent is settled, the budget ends, or the engines give up."""
    budget = budget.part(incumbent.is_settled)
    if budget.stopped():
        return
    if not request.has_heuristics:
        _search_exactly(request, incumbent, budget)
        return
    from taktline.solver.engines.hybrid import hybrid_search

    if request.is_rebalancing:
        cap = request.problem.move_cap
        if cap and cap.most < BLIND_MOVES * len(cap.stations.items):
            _mend(request, incumbent, inf, budget)
            return
        patience = MENDING_PATIENCE * request.problem.blocks
        _mend(request, incumbent, patience, budget.sparing(1 - MENDING_SHARE))
        if cap:
            blind = budget.sparing(0.5).at_most(patience)
            hybrid_search(
                request.engines, request.free, incumbent, request.threads, request.seed, blind
            )
            _mend(request, incumbent, inf, budget)
            return
    start = _start(request, incumbent)
    hybrid_search(
        request.engines, request.free, incumbent, request.threads, request.seed, budget, start
    )


def _start(request: Request, incumbent: Incumbent) -> Plan | None:
    if incumbent.best:
        return incumbent.best.plan
    return repaired_plan(request.problem, request.preferences[0]) if request.preferences else None


def _mend(request: Request, incumbent: Incumbent, patience: float, budget: Budget) -> None:
    """Searches near the current balance."""
    from taktline.solver.engines.cp_sat import WholeLineSearch
    from taktline.solver.engines.moves import Repair
    from taktline.solver.search.ranked_plan import RankedPlan
    from taktline.solver.search.scheduler import EngineScheduler, SearchEngine
    from taktline.solver.search.stall import Stall

    if budget.stopped():
        return
    start = _start(request, incumbent)
    assert start
    ranked = RankedPlan(request.problem, request.goal.up_to("moves"), start, incumbent)
    if not ranked.rank[0]:
        incumbent.offer(ranked.current.plan, ENGINE_CONSTRUCTION)
    stall = Stall(ranked.rank, [], lambda: patience)
    players: list[SearchEngine] = [Repair(ranked, stall)]
    if ENGINE_CP_SAT in request.engines and request.problem.move_cap:
        players.append(WholeLineSearch(request.problem, ranked, incumbent))
    EngineScheduler(players, budget.part(lambda: stall.has_come)).run_on(
        request.threads, request.seed
    )


def _search_exactly(request: Request, incumbent: Incumbent, budget: Budget) -> None:
    if ENGINE_INTEGER_PROGRAM in request.engines:
        from taktline.exact.mip.search import search_integer_program

        engine, search = ENGINE_INTEGER_PROGRAM, partial(search_integer_program)
    else:
        from taktline.exact.cpsat.whole_line import search_whole_line

        engine, search = ENGINE_CP_SAT, partial(search_whole_line, work=budget.left())
    search(
        request.problem if request.problem.move_cap else request.free,
        range(incumbent.bound, incumbent.to_beat),
        seed=request.seed,
        threads=request.threads,
        budget=budget,
        on_plan=lambda plan: incumbent.offer(plan, engine),
        on_bound=incumbent.prove,
    )
