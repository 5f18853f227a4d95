"""Searches on threads of this process: inside a Dask worker, and for tests and benchmarks."""

import threading
from collections.abc import Callable

from taktline.server.workers.messages import Inbox, Kind, WorkerMessage
from taktline.server.workers.solving import Solve, Solver, run_request
from taktline.solver.cores import usable_cores
from taktline.solver.sequence import sequence


class InProcess:
    """The `Pool` that runs each search on a thread."""

    def __init__(self, solve: Solve, capacity: int = 64, sequence: Solve = sequence) -> None:
        self.capacity = capacity
        self._solver = Solver(solve, sequence)

    def threads_each(self, searches: int) -> int:
        return share_of_this_machine(searches)

    def open(self, on_resize: Callable[[], None]) -> None:
        on_resize()

    def await_ready(self, timeout: float) -> bool:
        return True

    def begin(self, request: bytes) -> "ThreadAttempt":
        return ThreadAttempt(self._solver, request)

    def close(self) -> None:
        """Does nothing, since the pool's threads end with their attempts."""


class ThreadAttempt:
    """A `WorkerAttempt` on a thread. It can be cancelled, but not ended by force."""

    def __init__(self, solver: Solver, request: bytes) -> None:
        self._messages = Inbox()
        self._messages.put(WorkerMessage(Kind.STARTED))
        self._cancel = threading.Event()
        arguments = (solver, request, self._messages.put, self._cancel)
        threading.Thread(target=run_request, args=arguments, name="search").start()

    def next_message(self, timeout: float) -> WorkerMessage | None:
        return self._messages.next(timeout)

    def cancel(self) -> None:
        self._cancel.set()

    close = cancel


def share_of_this_machine(searches: int) -> int:
    """The threads for each of so many searches on this machine's cores."""
    return max(1, usable_cores() // searches)
