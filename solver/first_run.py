"""A solve for which the kernels are not compiled yet, or not worth loading. CP-SAT needs none."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from time import monotonic

from taktline.model.merging import merged, news_in
from taktline.model.options import Options
from taktline.solver.results.watch import Listener
from taktline.solver.warm_up import compile_in_background, warm_up
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus

PROOF_SECONDS, WARM_PROOF_SECONDS = 4.0, 0.5
"""The time that CP-SAT alone has for a proof. More would mostly hold up the compile, or take longer
than loading the kernels."""
MOST_TASKS_TRIED = 400
"""CP-SAT alone proves little of a larger line, and takes long to stop."""
MOST_TASKS_LEVELLED = 50
"""Up to here CP-SAT alone levels the loads about as well as the heuristics do."""
MOST_TASKS_WITH_AIMS = 12
"""The limit with moves or other aims. On 30 tasks CP-SAT alone can move half as many again."""

_OPTIMAL, _INFEASIBLE = SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_INFEASIBLE

Run = Callable[[Options, Listener | None, Event], Solution]
"""One solve of the line, from the start of its clock."""


class FirstRun:
    """Answers with CP-SAT if it can, or else waits for the kernels. Only `run` has a time limit."""

    def __init__(self, line: Line, options: Options, solve: Run, is_warm: bool) -> None:
        self._is_warm = is_warm
        self._line = line
        self._options = options
        self._solve = solve
        self._early: Solution | None = None
        self._is_answered = False
        self._told: object = None

    def prepare(
        self, listener: Listener | None, cancel: Event, on_compile: Callable[[], None] | None
    ) -> None:
        """Returns once CP-SAT has the answer, the kernels are loaded, or it is cancelled."""
        # A work limit promises the same balance on every run, the first included.
        may_try = self._options.engine == "hybrid" and not self._options.work_limit
        by_cp_sat = replace(self._options, engine="cp")
        may_try &= not by_cp_sat.needs_kernels(self._line)
        if may_try and len(self._line.tasks) <= MOST_TASKS_TRIED:
            if not self._is_warm:
                compile_in_background()
            self._try_cp_sat(by_cp_sat, listener, cancel)
        if not self._is_answered and not warm_up(on_compile, cancel):
            self._options = by_cp_sat  # A cancelled run still gives the bounds, and a valid start.

    def run(self, on_incumbent: Listener | None, cancel: Event) -> Solution:
        """CP-SAT's answer, or else the better of its balance and that of the usual search."""
        if self._early and self._is_answered:
            if self._early.HasField("balance"):
                self._tell(on_incumbent, self._early)
            return self._early

        def tell(found: Solution) -> None:
            self._tell(on_incumbent, merged(self._early, found))

        return merged(self._early, self._solve(self._options, tell, cancel))

    def _try_cp_sat(self, options: Options, listener: Listener | None, cancel: Event) -> None:
        seconds = WARM_PROOF_SECONDS if self._is_warm else PROOF_SECONDS
        stop = _UnlessProven(cancel, monotonic() + seconds)
        may_answer = len(self._line.tasks) <= _most_tasks_answered(options, self._line)

        def on_incumbent(solution: Solution) -> None:
            if solution.status == _OPTIMAL:
                stop.deadline = float("inf") if may_answer else 0.0
            self._tell(listener, solution)

        options = replace(options, time_limit=max(options.seconds, seconds))
        self._early = self._solve(options, on_incumbent, stop)
        is_proven = self._early.status == _INFEASIBLE or (
            self._early.status == _OPTIMAL and may_answer
        )
        self._is_answered = cancel.is_set() or (is_proven and not stop.has_expired)

    def _tell(self, listener: Listener | None, solution: Solution) -> None:
        if listener and (news := news_in(solution)) != self._told:
            self._told = news
            listener(solution)


def _most_tasks_answered(options: Options, line: Line) -> int:
    """The most tasks on which CP-SAT answers alone. Beyond, the later aims need the heuristics."""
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
