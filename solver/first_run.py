"""A solve that finds the kernels not compiled yet. CP-SAT needs none, and answers meanwhile."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from time import monotonic

from taktline.model.options import ENGINE_CHOICES, Engines, Options, rank
from taktline.model.valid_line import ValidLine
from taktline.solver.explain.no_balance import Remedy
from taktline.solver.results.watch import Listener
from taktline.solver.warm_up import compile_in_background, warm_up
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

PROOF_SECONDS = 4.0
"""For CP-SAT alone to prove its answer. Beyond that it would mostly hold up the compile."""
MOST_TASKS_TRIED = 400
"""CP-SAT alone proves little of a larger line, and takes long to stop."""
MOST_TASKS_LEVELLED = 50
"""Up to here CP-SAT alone levels the loads about as well as the heuristics do."""
MOST_TASKS_WITH_AIMS = 12
"""For moves, and the other aims. On 30 tasks CP-SAT alone can move half as many again."""

_CP_SAT = ENGINE_CHOICES["cp"]
_OPTIMAL, _INFEASIBLE = SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_INFEASIBLE

Run = Callable[[ValidLine, Options, Engines, Remedy | None, Listener | None, Event], Solution]
"""One solve, from the start of its clock."""


class FirstRun:
    """Call `prepare`, and then `solve`. The time limit is for the second alone."""

    def __init__(
        self, run: Run, line: ValidLine, options: Options, engines: Engines, remedy: Remedy | None
    ) -> None:
        self._run = run
        self._line = line
        self._options = options
        self._engines = engines
        self._remedy = remedy
        self._early: Solution | None = None
        self._is_answered = False
        self._told: object = None

    def prepare(
        self, listener: Listener | None, cancel: Event, on_compile: Callable[[], None] | None
    ) -> None:
        """Returns once CP-SAT has the answer, the kernels are loaded, or it is cancelled."""
        # A work limit promises the same balance on every run, the first included.
        may_try = self._engines >= _CP_SAT and not self._options.work_limit
        line = self._line.message
        may_try &= not replace(self._options, engine="cp").needs_kernels(line)
        if may_try and len(line.tasks) <= MOST_TASKS_TRIED:
            compile_in_background()
            self._try_cp_sat(listener, cancel)
        if not self._is_answered and not warm_up(on_compile, cancel):
            self._engines = _CP_SAT  # A cancelled run still gives the bounds, and a valid start.

    def solve(self, on_incumbent: Listener | None, cancel: Event) -> Solution:
        """CP-SAT's answer, or else the better of its balance and that of the usual search."""
        if self._early and self._is_answered:
            if self._early.HasField("balance"):
                self._tell(on_incumbent, self._early)
            return self._early
        solution = self._run(
            self._line,
            self._options,
            self._engines,
            None if cancel.is_set() else self._remedy,
            lambda found: self._tell(on_incumbent, combined(self._early, found)),
            cancel,
        )
        return combined(self._early, solution)

    def _try_cp_sat(self, listener: Listener | None, cancel: Event) -> None:
        options, stop = self._options, _UnlessProven(cancel, monotonic() + PROOF_SECONDS)
        may_answer = len(self._line.message.tasks) <= _most_tasks_answered(
            options, self._line.message
        )

        def on_incumbent(solution: Solution) -> None:
            if solution.status == _OPTIMAL:
                stop.deadline = float("inf") if may_answer else 0.0
            self._tell(listener, solution)

        def remedy(line: Line, **keywords: object) -> Solution:
            assert self._remedy
            return self._remedy(line, **keywords | {"engine": "cp"})

        options = replace(options, time_limit=max(options.seconds, PROOF_SECONDS))
        own_remedy = remedy if self._remedy else None
        self._early = self._run(self._line, options, _CP_SAT, own_remedy, on_incumbent, stop)
        is_proven = self._early.status == _INFEASIBLE or (
            self._early.status == _OPTIMAL and may_answer
        )
        self._is_answered = cancel.is_set() or (is_proven and not stop.has_expired)

    def _tell(self, listener: Listener | None, solution: Solution) -> None:
        news = rank(solution), solution.lower_bound, solution.cycle_time_bound
        if listener and news != self._told:
            self._told = news
            listener(solution)


def _most_tasks_answered(options: Options, line: Line) -> int:
    """A proof is of the workers alone. On a larger line, what ranks next needs the heuristics."""
    if options.current is not None or set(options.aims(line)) - {"level"}:
        return MOST_TASKS_WITH_AIMS
    return MOST_TASKS_LEVELLED if options.aims(line) else MOST_TASKS_TRIED


class _UnlessProven(Event):
    """A cancel that also comes by itself at a deadline, which a proof can lift."""

    def __init__(self, cancel: Event, deadline: float) -> None:
        super().__init__()
        self.deadline = deadline
        self.has_expired = False
        self._cancel = cancel

    def is_set(self) -> bool:
        self.has_expired |= monotonic() > self.deadline
        return self.has_expired or self._cancel.is_set()


def combined(early: Solution | None, late: Solution) -> Solution:
    """The better balance of two runs of one request, with the higher bounds and the late clock."""
    if early is None or not early.HasField("balance"):
        return early if early and early.status == _INFEASIBLE != late.status else late
    solution = Solution()
    solution.CopyFrom(min(late, early, key=rank))
    # A bound on the workers holds for its own cycle only.
    alike = [each for each in (early, late) if each.cycle_time == solution.cycle_time]
    solution.lower_bound = max(each.lower_bound for each in alike)
    solution.cycle_time_bound = max(early.cycle_time_bound, late.cycle_time_bound)
    if solution.cycle_time_bound:
        is_proven = solution.cycle_time_bound >= solution.cycle_time
    else:
        is_proven = solution.lower_bound >= solution.workers
    solution.status = _OPTIMAL if is_proven else SolveStatus.SOLVE_STATUS_FEASIBLE
    solution.stop_reason = late.stop_reason
    if is_proven and late.stop_reason:
        solution.stop_reason = StopReason.STOP_REASON_PROOF
    solution.elapsed.CopyFrom(late.elapsed)
    return solution
