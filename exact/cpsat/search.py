"""Searches a problem, be it a whole line or a window, with CP-SAT."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import CpSolverStatus

from taktline.exact.cpsat.formula import AbandonedError
from taktline.exact.cpsat.formulation import formulate
from taktline.exact.cpsat.parameters import parameters
from taktline.exact.cpsat.run import run
from taktline.exact.cpsat.variables import size
from taktline.model.problem import Plan, Problem

__all__ = ["SearchOutcome", "search", "size"]


class SearchOutcome(NamedTuple):
    """What a search found and proved."""

    plan: Plan | None
    """The best valid plan found, which may be the hint over again."""
    bound: int
    """No plan has at least `at_least` workers and fewer than this."""
    infeasible: bool
    """No plan has from `at_least` to `at_most` workers."""
    work: float
    """CP-SAT's deterministic time."""


def search(
    problem: Problem,
    *,
    hint: Plan | None = None,
    at_least: int = 0,
    at_most: int | None = None,
    gather_idle: bool = False,
    shares_idle: bool = True,
    work: float | None = None,
    seed: int = 0,
    workers: int = 1,
    presolve: bool = True,
    confirm: bool = True,
    stopped: Callable[[], bool],
    on_plan: Callable[[Plan], None] | None = None,
    on_bound: Callable[[int], None] | None = None,
) -> SearchOutcome:
    """Looks for the plan with the fewest workers, from `at_least` to `at_most`.

    The hint may be broken. With `gather_idle`, ties go to the plan whose lightest worker has least
    to do. `workers` are CP-SAT's threads; with one, and a limit on `work`, every run is the same.
    `shares_idle` adds `objective.share_idle_time`, which changes no answer.

    Presolve can lose solutions. With `confirm`, a bound or an infeasibility counts only once a run
    without presolve has found it too, out of the same `work`; `presolve=False` needs just one run.
    The callables are called on the caller's thread.
    """
    possible = problem.most_workers
    most = possible if at_most is None else min(at_most, possible)
    runs = _SearchRuns(
        problem, hint, at_least, shares_idle, work, seed, workers, stopped, on_plan, on_bound
    )

    trusted = not (presolve and confirm)
    bound = runs.bound(most, gather_idle=gather_idle, presolve=presolve, trusted=trusted)
    if not trusted and bound > at_least:
        bound = runs.bound(bound - 1, gather_idle=False, presolve=False, trusted=True)
    if bound > possible and at_most is not None:
        bound = max(bound, at_most + 1)
    return SearchOutcome(runs.best, bound, bound > most, runs.spent)


@dataclass
class _SearchRuns:
    """What the runs of one search share: their budget, their listeners and the best so far."""

    problem: Problem
    hint: Plan | None
    at_least: int
    shares_idle: bool
    work: float | None
    seed: int
    workers: int
    stopped: Callable[[], bool]
    on_plan: Callable[[Plan], None] | None
    on_bound: Callable[[int], None] | None
    best: Plan | None = None
    spent: float = 0.0
    announced: int = 0

    def bound(self, at_most: int, *, gather_idle: bool, presolve: bool, trusted: bool) -> int:
        """Runs CP-SAT once, and returns its bound: above `at_most` if it finds that too few."""
        if at_most < self.at_least:
            return self.at_least
        work = None if self.work is None else self.work - self.spent
        if work is not None and work <= 0:
            return self.at_least
        try:
            formulation = formulate(
                self.problem,
                hint=self.hint,
                at_least=self.at_least,
                at_most=at_most,
                gather_idle=gather_idle,
                stopped=self.stopped,
                shares_idle=self.shares_idle,
            )
        except AbandonedError:
            return self.at_least

        bound = self.at_least

        def raise_bound(objective: float) -> None:
            nonlocal bound
            if math.isfinite(objective):
                bound = max(bound, min(int(objective) // formulation.worker_weight, at_most + 1))
                if trusted:
                    self._announce(bound)

        response = run(
            formulation,
            parameters(workers=self.workers, seed=self.seed, work=work, presolve=presolve),
            stopped=self.stopped,
            on_plan=self._keep,
            on_bound=raise_bound,
        )
        if response is not None:
            self.spent += response.deterministic_time
            if response.status == CpSolverStatus.INFEASIBLE:
                raise_bound((at_most + 1) * formulation.worker_weight)
            elif response.status != CpSolverStatus.MODEL_INVALID:  # Its sums could overflow.
                raise_bound(response.best_objective_bound)
        return bound

    def _keep(self, plan: Plan) -> None:
        self.best = plan
        if self.on_plan:
            self.on_plan(plan)

    def _announce(self, bound: int) -> None:
        if self.on_bound and bound > max(self.at_least, self.announced):
            self.announced = bound
            self.on_bound(bound)
