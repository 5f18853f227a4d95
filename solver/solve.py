"""Balances a line: validate, compile, bound, search, check."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import inf
from threading import Event
from time import monotonic

from taktline.model.bounds import lower_bound, refuse_overload
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.errors import Fault, InfeasibleError, InputError
from taktline.model.problem import Problem
from taktline.model.validation import validate
from taktline.solver.incumbent import Incumbent
from taktline.solver.options import ENGINE_CHOICES, Engines, Options
from taktline.solver.patience import Patience, TooLateError
from taktline.solver.reporting import Reporter
from taktline.solver.warm_up import warm_up
from taktline.solver.watch import Watch
from taktline.v1 import solution_pb2
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, StopReason


def solve(
    line: Line,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    work_limit: float | None = None,
    engine: str = "hybrid",
    on_incumbent: Callable[[Solution], None] | None = None,
    cancel: Event | None = None,
    **aims: object,
) -> Solution:
    """The balance with the fewest workers that can be found within the limits.

    Args:
        line: The line to balance.
        time_limit: Seconds of wall time. 60 unless given, or none if there is a work limit.
        threads: How many to search with. One for each core unless given.
        seed: Seeds the search's random choices.
        work_limit: In units of roughly a second of one core, counted the same on every run. With
            one thread, the same line, seed and work limit give the same balance.
        engine: "hybrid" for all engines, "heuristic" for all but CP-SAT, "cp" for CP-SAT alone.
        on_incumbent: Called on this thread with each better balance or bound. The search goes on
            meanwhile; if it finds several, the next call gets the newest.
        cancel: Set it to stop the search and get the best so far.

    Raises:
        InputError: The line or an option is malformed. A line with no balance is not an error.
    """
    if engine not in ENGINE_CHOICES:
        choices = ", ".join(ENGINE_CHOICES)
        raise InputError([Fault("engine", f"must be one of {choices}, not {engine!r}")])
    return solve_with(
        ENGINE_CHOICES[engine],
        line,
        time_limit=time_limit,
        threads=threads,
        seed=seed,
        work_limit=work_limit,
        on_incumbent=on_incumbent,
        cancel=cancel,
    )


def solve_with(
    engines: Engines,
    line: Line,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    work_limit: float | None = None,
    on_incumbent: Callable[[Solution], None] | None = None,
    cancel: Event | None = None,
) -> Solution:
    """Like `solve`, with any set of engines. All but CP-SAT alone start from a construction."""
    options = Options(time_limit, threads, seed, work_limit)
    if faults := list(options.faults()):
        raise InputError(faults)
    if engines != ENGINE_CHOICES["cp"]:
        warm_up()

    began, cancel = monotonic(), cancel or Event()
    budget = Budget(began + options.seconds, work_limit or inf, cancel.is_set)
    patience = Patience(budget.deadline, cancel)
    reporter = Reporter(line, began)
    try:
        patience.wait_for(lambda: validate(line))
        problem, names = patience.wait_for(lambda: compile_line(line))
        bound = patience.wait_for(lambda: lower_bound(problem))
        patience.wait_for(lambda: refuse_overload(problem, names, bound))
    except InfeasibleError as proof:
        return reporter.without_balance(solution_pb2.STOP_REASON_PROOF, reason=str(proof))
    except TooLateError:
        return reporter.without_balance(_stop_reason(False, budget, cancel))

    incumbent = Incumbent(bound, most=min(problem.blocks, int(problem.places.sum())))
    watch = Watch(incumbent, names, reporter, patience, on_incumbent)
    abandoned = Event()
    until_settled = budget.part(lambda: incumbent.is_settled() or abandoned.is_set())
    with ThreadPoolExecutor(1, "taktline") as pool, suppress(TooLateError):
        try:
            searching = pool.submit(_search, engines, problem, incumbent, options, until_settled)
            watch.follow(searching, budget)
        finally:
            abandoned.set()

    if not watch.checked:
        proven = incumbent.is_settled() and not incumbent.best
        return reporter.without_balance(_stop_reason(proven, budget, cancel), incumbent.bound)
    solution = reporter.with_balance(watch.checked, incumbent.bound)
    solution.stop_reason = _stop_reason(solution.lower_bound == solution.workers, budget, cancel)
    return solution


def _search(
    engines: Engines, problem: Problem, incumbent: Incumbent, options: Options, budget: Budget
) -> None:
    if engines != ENGINE_CHOICES["cp"]:
        from taktline.solver.hybrid import search_together

        search_together(engines, problem, incumbent, options.thread_count, options.seed, budget)
        return
    from taktline.exact.proof import search_whole_line

    search_whole_line(
        problem,
        range(incumbent.bound, incumbent.to_beat),
        work=budget.left(),
        seed=options.seed,
        budget=budget,
        on_plan=lambda plan: incumbent.offer(plan, solution_pb2.ENGINE_CP_SAT),
        on_bound=incumbent.prove,
        threads=options.thread_count,
    )


def _stop_reason(proven: bool, budget: Budget, cancel: Event) -> StopReason.ValueType:
    if proven:
        return solution_pb2.STOP_REASON_PROOF
    if cancel.is_set():
        return solution_pb2.STOP_REASON_CANCELLED
    if budget.work >= budget.work_limit:
        return solution_pb2.STOP_REASON_WORK_LIMIT
    if budget.stopped():
        return solution_pb2.STOP_REASON_TIME_LIMIT
    return solution_pb2.STOP_REASON_EXHAUSTED
