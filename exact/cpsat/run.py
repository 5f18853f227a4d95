"""One run of CP-SAT, on a thread of its own so that the caller can leave at any moment."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread

from ortools.sat.python.cp_model_helper import (
    CpSolverResponse,
    SatParameters,
    SolutionCallback,
    SolveWrapper,
)

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formulation import Formulation
from taktline.model.budget import Budget
from taktline.model.problem import Plan


def run(
    formulation: Formulation,
    parameters: SatParameters,
    budget: Budget,
    on_plan: Callable[[Plan], None],
    on_bound: Callable[[float], None] = lambda objective: None,
) -> CpSolverResponse | None:
    """CP-SAT's response, or None if it was left behind. The callables run on this thread."""
    news: SimpleQueue[Plan | float | None] = SimpleQueue()
    response: Future[CpSolverResponse] = Future()
    response.add_done_callback(lambda _: news.put(None))
    solver = SolveWrapper()
    solver.set_parameters(parameters)
    solver.add_best_bound_callback(news.put)

    def solve() -> None:
        listener = _PlanCallback(formulation, news.put)
        solver.add_solution_callback(listener)
        try:
            response.set_result(solver.solve(formulation.proto))  # type: ignore[no-untyped-call]
        except Exception as error:
            response.set_exception(error)
        finally:
            solver.clear_solution_callback(listener)

    def halt() -> None:
        # A stop that arrives before the search has begun is lost.
        while not response.done():
            solver.stop_search()
            wait([response], tuning.POLL_SECONDS)

    def pass_on(item: Plan | float | None) -> None:
        if isinstance(item, Plan):
            on_plan(item)
        elif item is not None:
            on_bound(item)

    Thread(target=solve, name="cp-sat", daemon=False).start()
    try:
        while not (response.done() or budget.stopped()):
            with suppress(Empty):
                pass_on(news.get(timeout=tuning.POLL_SECONDS))
    finally:
        if not response.done():
            Thread(target=halt, name="cp-sat halt", daemon=False).start()
    finished = wait([response], tuning.STOP_SECONDS).done
    for _ in range(news.qsize()):
        pass_on(news.get())
    if not finished:
        return None
    budget.spend(response.result().deterministic_time * tuning.WORK_PER_DETERMINISTIC_SECOND)
    return response.result()


class _PlanCallback(SolutionCallback):
    def __init__(self, formulation: Formulation, on_plan: Callable[[Plan | None], None]) -> None:
        super().__init__()
        self._variables = formulation.variables
        self._on_plan = on_plan

    def OnSolutionCallback(self) -> None:  # noqa: N802
        self._on_plan(self._variables.plan(self.SolutionIntegerValue))
