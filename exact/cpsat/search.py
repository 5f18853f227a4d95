"""Searches a problem, be it a whole line or a window, with CP-SAT."""

from collections.abc import Callable
from contextlib import suppress
from math import inf, isfinite
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import CpSolverStatus

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formula import AbandonedError
from taktline.exact.cpsat.formulation import formulate
from taktline.exact.cpsat.parameters import parameters
from taktline.exact.cpsat.run import run
from taktline.exact.cpsat.variables import building_work, is_too_large
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem


class SearchOutcome(NamedTuple):
    """What a search found and proved."""

    plan: Plan | None
    """The best valid plan found, which may be the hint over again."""
    bound: int
    """No plan has at least `at_least` workers and fewer than this."""
    infeasible: bool
    """No plan has from `at_least` to `at_most` workers."""
    work: float
    """The work of the search, without that of building its model."""


def search(
    problem: Problem,
    budget: Budget,
    *,
    hint: Plan | None = None,
    at_least: int = 0,
    at_most: int | None = None,
    any_plan: bool = False,
    gather_idle: bool = False,
    shares_idle: bool = True,
    work: float = inf,
    seed: int = 0,
    threads: int = 1,
    presolve: bool = False,
    on_plan: Callable[[Plan], None] = lambda plan: None,
    on_bound: Callable[[int], None] = lambda bound: None,
) -> SearchOutcome:
    """Looks for the plan with the fewest workers, from `at_least` to `at_most`, or for `any_plan`.

    The hint may be broken. With `gather_idle`, ties go to the plan whose lightest worker has least
    to do. `shares_idle` adds `objective.share_idle_time`, which changes no answer. With one thread
    and a limit on `work`, every run is the same. Presolve can lose solutions, so with it no bound
    and no infeasibility is proven. The callables are called on the caller's thread.
    """
    at_most = problem.most_workers if at_most is None else at_most
    most = min(at_most, problem.most_workers)
    best, bound, spent = None, at_least, 0.0

    def keep(plan: Plan) -> None:
        nonlocal best
        on_plan(best := plan)

    def prove(workers: float) -> None:
        nonlocal bound
        if isfinite(workers) and (proven := at_most + 1 if workers > most else workers) > bound:
            on_bound(bound := int(proven))

    budget.spend(tuning.LEAST_WORK if is_too_large(problem) else building_work(problem))
    if most < at_least:
        prove(at_least)
    elif work > 0:
        with suppress(AbandonedError):
            formulation = formulate(
                problem, hint, range(at_least, most + 1), budget.stopped, gather_idle, shares_idle
            )
            weight, seconds = formulation.worker_weight, work / tuning.WORK_PER_DETERMINISTIC_SECOND
            response = run(
                formulation,
                parameters(workers=threads, seed=seed, work=seconds, presolve=presolve),
                own := budget.part(lambda: any_plan and best is not None),
                on_plan=keep,
                on_bound=lambda objective: prove(objective // weight),
            )
            spent = own.work
            if response and response.status == CpSolverStatus.INFEASIBLE:
                prove(most + 1)
            # The sums of an invalid model could overflow.
            elif response and response.status != CpSolverStatus.MODEL_INVALID:
                prove(response.best_objective_bound // weight)
    return SearchOutcome(best, bound, bound > most, spent)
