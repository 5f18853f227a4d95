"""One solve, from the start of its clock: validate, compile, bound, search, check."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from math import inf
from threading import Event
from time import monotonic

from taktline.model.bounds import lower_bound, refuse_overload
from taktline.model.budget import Budget
from taktline.model.errors import EngineKilledError, InfeasibleError, InputError
from taktline.solver.case import Case, FrozenError, compile_case, with_longest_cycle
from taktline.solver.changes import Changes
from taktline.solver.checking import with_times
from taktline.solver.incumbent import Incumbent
from taktline.solver.no_balance import NoBalance
from taktline.solver.options import Engines, Options, balance_of
from taktline.solver.patience import Patience, TooLateError
from taktline.solver.reporting import Reporter, since
from taktline.solver.stages import offer_starts, search
from taktline.solver.vetting import request_faults
from taktline.solver.watch import Watch
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

Listener = Callable[[Solution], None]


class Run:
    """One solve, from the start of its clock."""

    def __init__(self, line: Line, options: Options, engines: Engines, cancel: Event) -> None:
        self._line = line
        self._options = options
        self._engines = engines
        self._cancel = cancel
        self._for_cycle = options.workers is not None
        self._changes: Changes | None = None
        self._killed = ""
        """How an engine's process was killed, if one was."""
        self._began = monotonic()
        deadline = self._began + options.seconds
        self._budget = Budget(deadline, options.work_limit or inf, cancel.is_set)
        self._patience = Patience(deadline, cancel)

    def solution(
        self, listener: Listener | None, remedy: Callable[..., Solution] | None
    ) -> Solution:
        """`remedy` solves an eased line, to tell what would give this one a balance."""
        failure = partial(
            NoBalance,
            options=self._options,
            budget=self._budget,
            patience=self._patience,
            solve=remedy,
        )
        try:
            case, incumbent = self._prepared()
            solution = self._searched(case, incumbent, listener, failure(self._line))
        except InfeasibleError as proof:
            self._patience.owes_balance = False
            solution = failure(self._line).of_the_line(str(proof), proof.tasks)
        except FrozenError as proof:
            solution = failure(self._line).of_the_request(str(proof))
        except TooLateError:
            solution = failure(self._line).unknown(self._stop_reason(ran_out=True))
        if not solution.HasField("balance"):
            solution.cycle_time = 0 if self._for_cycle else self._line.cycle_time
            if self._changes:
                solution.rebalancing.CopyFrom(self._changes.review)
        solution.elapsed.CopyFrom(since(self._began))
        return solution

    def _prepared(self) -> tuple[Case, Incumbent]:
        wait_for, options = self._patience.wait_for, self._options
        self._patience.owes_balance = options.start is not None or options.current is not None
        of_line, of_options = wait_for(lambda: request_faults(self._line, options))
        if faults := of_line + of_options:
            raise InputError(faults)
        if self._for_cycle:
            self._line = wait_for(lambda: with_longest_cycle(self._line))
        starts = []
        if (start := balance_of(options.start)) is not None:
            starts.append(wait_for(lambda: with_times(self._line, start)))
        if (current := balance_of(options.current)) is not None:
            self._changes = wait_for(lambda: Changes(self._line, current))
            starts.append(self._changes.review.before)
        case = wait_for(lambda: compile_case(self._line, options, self._engines, starts))
        bound = wait_for(lambda: lower_bound(case.free))
        if not (options.frozen_tasks or options.frozen_stations):
            wait_for(lambda: refuse_overload(case.free, case.names, bound))
        most = min(case.problem.blocks, int(case.problem.places.sum()))
        return case, Incumbent(bound, min(most, options.workers or most), case.goal.anchor)

    def _searched(
        self, case: Case, incumbent: Incumbent, listener: Listener | None, failure: NoBalance
    ) -> Solution:
        reporter = Reporter(self._line, case, self._changes, self._began)
        watch = Watch(incumbent, reporter, self._patience, listener)
        self._patience.wait_for(
            lambda: offer_starts(case, incumbent, self._for_cycle, reporter.is_valid)
        )
        self._patience.owes_balance = incumbent.best is not None
        abandoned, ran_out = Event(), True
        budget = self._budget.part(abandoned.is_set)
        with ThreadPoolExecutor(1, "taktline") as pool, suppress(TooLateError):
            try:
                searching = pool.submit(self._search, case, incumbent, budget)
                ran_out = watch.follow(searching, self._budget)
            finally:
                abandoned.set()

        if solution := watch.best():
            proven = solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
            solution.stop_reason = self._stop_reason(ran_out, proven)
            solution.explanation = self._killed
            return solution
        names = case.names
        if incumbent.is_settled() and not incumbent.best:
            tasks = (task for block in incumbent.refuted for task in names.blocks.tasks[block])
            return failure.proven([names.task_ids[task] for task in tasks])
        if self._killed:
            return failure.killed(self._killed, incumbent.bound)
        overfull = [names.station(station) for station in incumbent.overfull]
        return failure.unknown(self._stop_reason(ran_out), incumbent.bound, overfull)

    def _search(self, case: Case, incumbent: Incumbent, budget: Budget) -> bool:
        try:
            return search(case, incumbent, self._for_cycle, budget)
        except EngineKilledError as error:
            self._killed = str(error)
            return False

    def _stop_reason(self, ran_out: bool, proven: bool = False) -> StopReason.ValueType:
        budget = self._budget
        if proven:
            return StopReason.STOP_REASON_PROOF
        if self._killed:
            return StopReason.STOP_REASON_ENGINE_KILLED
        if self._cancel.is_set():
            return StopReason.STOP_REASON_CANCELLED
        if not ran_out:
            return StopReason.STOP_REASON_EXHAUSTED
        if budget.work_limit - budget.work < budget.deadline - monotonic():
            return StopReason.STOP_REASON_WORK_LIMIT
        return StopReason.STOP_REASON_TIME_LIMIT
