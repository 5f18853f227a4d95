"""Searches on threads of this process: inside a Dask worker, and for tests and benchmarks."""

import queue
import threading
from collections.abc import Callable

from taktline.server.workers.messages import Kind, Report
from taktline.server.workers.solving import Solve, run_errand
from taktline.solver.cores import usable_cores


class InProcess:
    def __init__(self, solve: Solve, capacity: int = 64) -> None:
        self.capacity = capacity
        self._solve = solve

    def threads_each(self, searches: int) -> int:
        return share_of_this_machine(searches)

    def open(self, on_resize: Callable[[], None]) -> None:
        on_resize()

    def await_ready(self, timeout: float) -> bool:
        return True

    def begin(self, request: bytes) -> "ThreadAttempt":
        return ThreadAttempt(self._solve, request)

    def close(self) -> None:
        """Its threads end with their attempts."""


class ThreadAttempt:
    def __init__(self, solve: Solve, request: bytes) -> None:
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._reports.put(Report(Kind.STARTED))
        self._cancel = threading.Event()
        errand = (solve, request, self._reports.put, self._cancel)
        threading.Thread(target=run_errand, args=errand, name="errand").start()

    def next_report(self, timeout: float) -> Report | None:
        try:
            return self._reports.get(timeout=timeout)
        except queue.Empty:
            return None

    def cancel(self) -> None:
        self._cancel.set()

    close = cancel


def share_of_this_machine(searches: int) -> int:
    return max(1, usable_cores() // searches)
