"""CP-SAT on the whole line, which is where its bounds, and its proofs, count."""

from collections.abc import Callable

import numpy as np

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.search import SearchOutcome, search
from taktline.exact.cpsat.variables import building_work, is_too_large
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import with_stations


def work_of(outcome: SearchOutcome, problem: Problem) -> float:
    """The work that a search took, with building its model."""
    building = tuning.LEAST_WORK if is_too_large(problem) else building_work(problem)
    return outcome.work * tuning.WORK_PER_DETERMINISTIC_SECOND + building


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
            return on_bound(workers.stop)
    outcome = search(
        problem,
        at_least=workers[0],
        at_most=workers[-1],
        work=work / tuning.WORK_PER_DETERMINISTIC_SECOND if np.isfinite(work) else None,
        seed=seed,
        workers=threads,
        presolve=presolve,
        shares_idle=shares_idle,
        stopped=budget.stopped,
        on_plan=on_plan,
        on_bound=on_bound,
    )
    budget.spend(work_of(outcome, problem))
    return on_bound(min(outcome.bound, workers.stop))
