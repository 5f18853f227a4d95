"""The main stage of a search: the fewest workers, or the proof that there is no balance."""

from functools import partial
from math import inf

from taktline.model.budget import Budget
from taktline.model.nearest import nearest_plan
from taktline.model.problem import Plan
from taktline.solver.case import Case
from taktline.solver.incumbent import Incumbent
from taktline.v1.solution_pb2 import ENGINE_CONSTRUCTION, ENGINE_CP_SAT, ENGINE_INTEGER_PROGRAM

MENDING_SHARE = 0.35
"""Of a rebalancing's time, if a search that is blind to moves may follow."""
MENDING_PATIENCE = 5e-4
"""Work for each block."""
BLIND_MOVES = 0.5
"""Such a search moves well over this share of the tasks, so under a lower cap it is of no use."""


def fewest_workers(case: Case, incumbent: Incumbent, budget: Budget) -> None:
    """Returns when the incumbent is settled, the budget ends, or the engines give up."""
    budget = budget.part(incumbent.is_settled)
    if budget.stopped():
        return
    if not case.has_heuristics:
        _search_exactly(case, incumbent, budget)
        return
    from taktline.solver.hybrid import search_together

    if case.is_rebalancing:
        anchor = case.goal.anchor
        if anchor.move_limit and anchor.max_moves < BLIND_MOVES * len(anchor.workers):
            _mend(case, incumbent, inf, budget)
            return
        patience = MENDING_PATIENCE * case.problem.blocks
        _mend(case, incumbent, patience, budget.sparing(1 - MENDING_SHARE))
        if anchor.move_limit:
            blind = budget.sparing(0.5).at_most(patience)
            search_together(case.engines, case.free, incumbent, case.threads, case.seed, blind)
            _mend(case, incumbent, inf, budget)
            return
    start = _start(case, incumbent)
    search_together(case.engines, case.free, incumbent, case.threads, case.seed, budget, start)


def _start(case: Case, incumbent: Incumbent) -> Plan | None:
    if incumbent.best:
        return incumbent.best.plan
    return nearest_plan(case.problem, case.wishes[0]) if case.wishes else None


def _mend(case: Case, incumbent: Incumbent, patience: float, budget: Budget) -> None:
    """Searches near the current balance."""
    from taktline.solver.exact_players import Proving
    from taktline.solver.refining_players import Mending
    from taktline.solver.rota import Player, Rota
    from taktline.solver.stall import Stall
    from taktline.solver.workbench import Workbench

    if budget.stopped():
        return
    start = _start(case, incumbent)
    assert start
    bench = Workbench(case.problem, case.goal.up_to("moves"), start, incumbent)
    if not bench.rank[0]:
        incumbent.offer(bench.current.plan, ENGINE_CONSTRUCTION)
    stall = Stall(bench.rank, [], lambda: patience)
    players: list[Player] = [Mending(bench, stall)]
    if ENGINE_CP_SAT in case.engines and (limit := case.goal.anchor.move_limit):
        players.append(Proving(case.problem, bench, incumbent, limit))
    Rota(players, budget.part(lambda: stall.has_come)).play_on(case.threads, case.seed)


def _search_exactly(case: Case, incumbent: Incumbent, budget: Budget) -> None:
    if ENGINE_INTEGER_PROGRAM in case.engines:
        from taktline.exact.integer_search import search_integer_program

        engine, search = ENGINE_INTEGER_PROGRAM, partial(search_integer_program)
    else:
        from taktline.exact.proof import search_whole_line

        engine, search = ENGINE_CP_SAT, partial(search_whole_line, work=budget.left())
    limit = case.goal.anchor.move_limit
    search(
        case.problem if limit else case.free,
        range(incumbent.bound, incumbent.to_beat),
        seed=case.seed,
        threads=case.threads,
        budget=budget,
        on_plan=lambda plan: incumbent.offer(plan, engine),
        on_bound=incumbent.prove,
        move_limit=limit,
    )
