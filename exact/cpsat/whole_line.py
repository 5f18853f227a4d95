"""CP-SAT on the whole line, which is where its bounds, and its proofs, count."""

from collections.abc import Callable

import numpy as np

from taktline.exact.cpsat.search import Outcome, search, size
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import with_stations

WORK_PER_DETERMINISTIC_SECOND = 1.5
WORK_PER_CHOICE = 2e-5
"""For building the model, which CP-SAT's own clock leaves out."""


def work_of(outcome: Outcome, problem: Problem) -> float:
    return outcome.work * WORK_PER_DETERMINISTIC_SECOND + WORK_PER_CHOICE * size(problem)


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
) -> None:
    """Looks for a plan with so many workers. A bound past the range says that there is none."""
    if problem.open_ended:
        # Fewer workers can need more stations, but never more than one each.
        problem = with_stations(problem, workers[-1])
        if (problem.last < problem.first).any():
            return on_bound(workers.stop)
    outcome = search(
        problem,
        at_least=workers[0],
        at_most=workers[-1],
        work=work / WORK_PER_DETERMINISTIC_SECOND if np.isfinite(work) else None,
        seed=seed,
        workers=threads,
        presolve=presolve,
        stopped=budget.stopped,
        on_plan=on_plan,
        on_bound=on_bound,
    )
    budget.spend(work_of(outcome, problem))
    return on_bound(min(outcome.bound, workers.stop))
