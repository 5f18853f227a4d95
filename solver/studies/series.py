"""What the studies share whose cases follow from each other, and so run one at a time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from threading import Event
from time import monotonic
from typing import Unpack

from taktline.model.budget import Budget
from taktline.model.options import Keywords, Options, balance_of
from taktline.model.valid_line import ValidLine
from taktline.solver.cores import thread_count
from taktline.solver.request.given_balance import completed
from taktline.v1.line_pb2 import Line
from taktline.v1.run_pb2 import RunOptions
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason
from taktline.v1.study_pb2 import Study, StudyCase, StudyResult

LEAST_SECONDS = 0.05
FIRST_SHARE = 0.25
"""The share of the limits for the balance that a study starts from, if it is given none."""


@dataclass
class SerialStudy:
    """A study under way: its searches, its limits and its cases so far."""

    line: ValidLine
    study: Study
    keywords: Keywords
    solver: Callable[..., Solution]
    on_update: Callable[[StudyResult], None] | None
    cancel: Event
    cases: list[StudyCase] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.options = options = Options(**self.keywords)
        self.budget = Budget(
            monotonic() + options.seconds, options.work_limit or inf, self.cancel.is_set
        )
        self.threads = thread_count(options)
        self.run_options = RunOptions(seed=options.seed, shift=self.study.shift or None)
        self._told = -inf

    def solve(self, line: Line, share: float, **keywords: Unpack[Keywords]) -> Solution:
        """Solves with a share of what is left of the limits."""
        budget = self.budget
        seconds = max(share * (budget.deadline - monotonic()), LEAST_SECONDS)
        work = max(share * (budget.work_limit - budget.work), LEAST_SECONDS)
        limits: Keywords = {
            "time_limit": seconds if seconds < inf else None,
            "work_limit": work if work < inf else None,
        }
        budget.spend(limits["work_limit"] or 0)
        asked = {"then": ["level"], **{k: v for k, v in self.keywords.items() if v is not None}}
        return self.solver(
            line, **asked | limits | keywords, on_incumbent=lambda _: None, cancel=self.cancel
        )

    def today(self) -> Solution:
        """The current balance, which must be valid, or else the best that a first search finds."""
        if (current := balance_of(self.options.current)) is None:
            return self.solve(self.line.message, FIRST_SHARE)
        solution = completed(self.line, current)
        solution.status = SolveStatus.SOLVE_STATUS_FEASIBLE
        solution.stop_reason = StopReason.STOP_REASON_EXHAUSTED
        return solution

    def add(self, case: StudyCase) -> None:
        """Adds a finished case, and says so unless the caller has just been told."""
        self.cases.append(case)
        if self.on_update and monotonic() > self._told + LEAST_SECONDS * len(self.cases) ** 0.5:
            self.on_update(self.result())
            self._told = monotonic()

    def result(self) -> StudyResult:
        """The cases so far, by their values if they have any."""
        return StudyResult(kind=self.study.kind, cases=sorted(self.cases, key=lambda c: c.value))
