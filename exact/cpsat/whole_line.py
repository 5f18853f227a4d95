"""CP-SAT on the whole line, which is where its bounds, and its proofs, count."""

from collections.abc import Callable
from functools import partial

from taktline.exact.cpsat.search import search
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import with_stations


def search_whole_line(
    problem: Problem,
    workers: range,
    work: float,
    seed: int,
    budget: Budget,
    on_plan: Callable[[Plan], None],
    on_bound: Callable[[int], None],
    threads: int = 1,
    presolve: bool = True,
    shares_idle: bool = True,
) -> None:
    """Looks for a plan with so many workers. A bound past the range says that there is none."""
    if problem.open_ended:
        # Fewer workers can need more stations, but never more than one each.
        problem = with_stations(problem, min(workers[-1], problem.blocks))
        if (problem.last < problem.first).any():
            on_bound(workers.stop)
            return
    most, ask = workers[-1], partial(search, problem, budget, at_least=workers[0], on_plan=on_plan)
    ask = partial(ask, seed=seed, threads=threads, shares_idle=shares_idle)
    if presolve:
        # Presolve can lose solutions, so its bound only says how far a run without it must look.
        claimed = ask(at_most=most, work=work, presolve=True)
        most, work = claimed.bound - 1, work - claimed.work
    ask(at_most=most, work=work, on_bound=on_bound)
