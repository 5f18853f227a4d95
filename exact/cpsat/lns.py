"""CP-SAT on one window of a plan. What it proves there says nothing of the line."""

from typing import NamedTuple

from taktline.exact.cpsat.search import search
from taktline.model.bounds.workers import packing
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan
from taktline.model.problem.ranges import tightened
from taktline.model.problem.windows import Window


class WindowOutcome(NamedTuple):
    """What CP-SAT made of a window."""

    plan: Plan | None
    finished: bool
    """The window had nothing more to give, so a larger one may be in reach."""


def reoptimize(
    window: Window, broken: bool, work: float, seed: int, budget: Budget
) -> WindowOutcome:
    """Makes a broken window valid; in a valid one, saves a worker or gathers the idle time."""
    try:
        problem = tightened(window.problem)
    except InfeasibleError:
        return WindowOutcome(None, finished=True)
    outcome = search(
        problem,
        budget,
        hint=window.plan,
        at_least=packing(problem),
        at_most=None if broken else window.plan.workers,
        any_plan=broken,
        gather_idle=not broken,
        work=work,
        seed=seed,
        presolve=True,
    )
    was_too_large = bool(problem.transitions) and not (outcome.plan or outcome.infeasible)
    return WindowOutcome(outcome.plan, finished=outcome.work < work and not was_too_large)
