"""Checks run in the server itself, so that they need not wait for a worker."""

import threading
import time
from collections.abc import Callable

from taktline.model.budget import Budget
from taktline.server.calls.deadline import CallDeadline
from taktline.server.calls.validation import one_at_a_time
from taktline.solver.checking.check import DEFAULT_TIME_LIMIT, check_within
from taktline.solver.checking.completion import is_complete
from taktline.v1.service_pb2 import CheckRequest
from taktline.v1.solution_pb2 import CheckResult

MOST_SEARCHES = 2
"""At once, for the times and workers that balances leave out. Each can take a core for seconds."""

_searches = threading.Semaphore(MOST_SEARCHES)


def verdict(
    request: CheckRequest, deadline: CallDeadline | None, interrupted: Callable[[], bool]
) -> CheckResult:
    """Checks the request's solution, within the call's deadline."""
    with one_at_a_time(request) if is_complete(request.solution.balance) else _searches:
        budget = Budget(time.monotonic() + DEFAULT_TIME_LIMIT, interrupted=interrupted)
        if deadline:
            budget.deadline = min(budget.deadline, deadline.stop_search)
        return check_within(request.line, request.solution, budget)
