"""Checks run in the server itself, so that they need not wait for a worker."""

import time
from collections.abc import Callable

from taktline.model.budget import Budget
from taktline.server.calls.deadline import CallDeadline
from taktline.server.calls.validation import turn_to_check
from taktline.solver.checking.check import DEFAULT_TIME_LIMIT, check_within
from taktline.v1.service_pb2 import CheckRequest
from taktline.v1.solution_pb2 import CheckResult
from taktline.wire.options import time_limit_of


def verdict(
    request: CheckRequest, deadline: CallDeadline | None, interrupted: Callable[[], bool]
) -> CheckResult:
    """Checks the request's solution, within its time limit and the call's deadline."""
    seconds = time_limit_of(request) or DEFAULT_TIME_LIMIT
    with turn_to_check(request, request.solution.balance):
        budget = Budget(time.monotonic() + seconds, interrupted=interrupted)
        if deadline:
            budget.deadline = min(budget.deadline, deadline.stop_search)
        return check_within(request.line, request.solution, budget)
