"""Makes a hand-made balance valid with few moves. Unlike a solve, it saves no worker unasked."""

from collections.abc import Collection
from dataclasses import replace
from threading import Event

import numpy as np

from taktline.model.aims.current_plan import NOWHERE
from taktline.model.errors import Fault, InfeasibleError, InputError
from taktline.model.options import ENGINE_CHOICES, Options
from taktline.model.timetable import Seat, Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.wording import counted, worker_at
from taktline.solver.explain.no_balance import NoBalance
from taktline.solver.garbage import collection_paused
from taktline.solver.request.compile import FrozenError, Request, compile_request, review_given
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.request.validation import validate_request
from taktline.solver.results.reporter import Reporter
from taktline.solver.search.limits import SolveLimits
from taktline.solver.solve import LineSolver
from taktline.solver.stages.starts import first_incumbent
from taktline.solver.warm_up import warm_up
from taktline.v1.solution_pb2 import Balance, Solution, SolveStatus, StopReason


def repair(
    line: ValidLine,
    current: Balance,
    *,
    kept: Collection[str] = (),
    freed: Seat | None = None,
    is_thrifty: bool = True,
    time_limit: float = 2.0,
    cancel: Event | None = None,
) -> Solution:
    """A valid balance that differs little from the current one, found well before the limit.

    It adds a worker only where it finds no way to do without in about eight moves. A change of
    worker is a move too. Stations that it leaves alone keep their times. Without a balance, the
    solution is like that of `solve`.

    Args:
        line: The line as it is now.
        current: A station and a worker for some or all tasks. It may break any rule.
        kept: Ids of tasks that keep their station and worker.
        freed: A station's id and a worker's number there. That worker's tasks all go to others,
            and the result has one worker fewer, or else no balance.
        is_thrifty: Whether to try without another worker first.
        time_limit: Seconds of wall time, not counting a first compile of the kernels.
        cancel: Set it to stop the search and get the best so far.

    Raises:
        InputError: The balance is not one of this line, or has no such task or worker.
    """
    cancel = cancel or Event()
    options = Options(time_limit, current=current, frozen_tasks=list(kept), then=[])
    warm_up(cancel=cancel)
    limits = SolveLimits(options, cancel)
    try:
        with collection_paused():
            given = review_given(validate_request(line, options), options, limits.budget, cancel)
            today = Timetable(line, Solution(balance=given.starts[0]))
            request = compile_request(given, options, ENGINE_CHOICES["heuristic"])
            request = _with_crew(request, today, kept, freed)
            reporter = Reporter(given, request, limits)
            incumbent = first_incumbent(replace(request, preferences=[]), reporter.is_valid)
    except (InfeasibleError, FrozenError):  # A solve fails in the same way, and explains it.
        return LineSolver(line, options).run(None, cancel)
    is_too_few = bool(freed) and request.goal.crew < incumbent.bound
    if not (is_too_few or cancel.is_set()):
        from taktline.solver.engines.local_repair import repair_locally

        problem, goal, threads = request.problem, request.goal, request.threads
        # With an endless cycle, a task that needs a worker joins one and brings no new one.
        start = repaired_plan(problem._replace(cycle=2**62), request.preferences[0])
        repair_locally(
            problem,
            goal,
            start,
            incumbent,
            threads,
            limits.budget,
            may_hire=not freed,
            is_thrifty=is_thrifty,
        )
    if solution := reporter.update(incumbent):
        return limits.ended(solution)
    if is_too_few:
        solution = _too_few(incumbent.bound)
    else:
        no_balance = NoBalance(options, limits, None)
        solution = no_balance.after_search(line, request, incumbent, reporter.near_miss)
    assert given.changes
    solution.cycle_time = line.message.cycle_time
    solution.rebalancing.CopyFrom(given.changes.review)
    return solution


def _with_crew(
    request: Request, today: Timetable, kept: Collection[str], freed: Seat | None
) -> Request:
    """The request with today's workers as its goal's crew, less the freed one."""
    homes, crew = request.goal.today._replace(changes_are_moves=True), today.workers
    if freed:
        if freed not in today.crews:
            raise InputError([Fault("freed", f"{worker_at(*freed)} has no task in the balance")])
        for task in set(today.crews[freed]).intersection(kept):
            raise InputError([Fault("freed", f'task "{task}" is to stay with {worker_at(*freed)}')])
        station, number = request.names.position(freed[0]), freed[1] - 1
        is_theirs = (homes.homes.items == station) & (homes.workers == number)
        homes = homes._replace(workers=np.where(is_theirs, NOWHERE, homes.workers))
        crew -= today.copies.get(freed[0], 1)
    return replace(request, goal=request.goal._replace(today=homes, crew=crew))


def _too_few(bound: int) -> Solution:
    return Solution(
        status=SolveStatus.SOLVE_STATUS_INFEASIBLE,
        stop_reason=StopReason.STOP_REASON_PROOF,
        lower_bound=bound,
        explanation=f"the line needs at least {counted(bound, 'worker')}",
    )
