"""The server's own workers: warm processes, each replaced when it ends."""

import json
import threading
from collections.abc import Callable

from taktline.model.errors import Fault, InputError
from taktline.server.limits import size_in_words
from taktline.server.monitoring import logs
from taktline.server.workers.in_process import share_of_this_machine
from taktline.server.workers.messages import Inbox, Kind, WorkerMessage
from taktline.server.workers.process import WorkerProcess

MOST_BY_DEFAULT = 8
"""Even an idle worker takes memory. With more cores than this, each search gets more threads."""
NICENESS = 5
"""The server must get a core at once, even while searches use them all."""
SPARE_NICENESS = 1
"""A short call goes before the long searches, but not before the server."""
MOST_FAILED_STARTS = 3
"""A server that has never had a worker gives up after so many failed starts in a row."""
REST_SECONDS = 1.0
"""The pause after a failed start, so that a lasting fault does not keep a core busy."""


class Processes:
    """The `Pool` of child processes, each with a cap on its memory."""

    def __init__(self, count: int | None, memory_bytes: int, *, is_spare: bool = False) -> None:
        # Two even on one core, so that a long job does not keep every other waiting.
        self.capacity = count or min(max(share_of_this_machine(1), 2), MOST_BY_DEFAULT)
        self.memory_bytes = memory_bytes
        self._is_spare = is_spare
        self._workers: set[WorkerProcess] = set()
        self._idle: list[WorkerProcess] = []
        self._warm_places: set[int] = set()
        self._obstacle: Fault | None = None
        self._changed = threading.Condition()
        self._closed = threading.Event()
        self._supervisors: list[threading.Thread] = []

    def threads_each(self, searches: int) -> int:
        return share_of_this_machine(searches)

    def open(self, on_resize: Callable[[], None]) -> None:
        for place in range(self.capacity):
            self._supervisors.append(
                threading.Thread(target=self._keep, args=(place,), name="supervisor")
            )
            self._supervisors[-1].start()
        on_resize()

    def await_ready(self, timeout: float) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._is_warm or self._obstacle, timeout)
            if self._obstacle:
                raise InputError([self._obstacle])
            return self._is_warm

    def begin(self, request: bytes) -> "_ProcessAttempt":
        return _ProcessAttempt(self, request)

    def acquire(self, timeout: float) -> WorkerProcess | None:
        """Takes an idle worker, or returns None if there is none within the timeout."""
        with self._changed:
            return self._idle.pop() if self._changed.wait_for(lambda: self._idle, timeout) else None

    def close(self) -> None:
        with self._changed:
            self._closed.set()
            for worker in self._workers:
                worker.kill("was stopped with the server")
        for supervisor in self._supervisors:
            supervisor.join()

    @property
    def _is_warm(self) -> bool:
        return len(self._warm_places) == self.capacity

    def _keep(self, place: int) -> None:
        """Keeps one place filled."""
        failed_starts = 0
        while not self._closed.wait(REST_SECONDS if failed_starts else 0):
            try:
                obstacle = self._run_worker(place)
            except OSError as error:
                obstacle = Fault("processes", f"a worker cannot start: {error.strerror}.")
            failed_starts = failed_starts + 1 if obstacle else 0
            if obstacle and not self._closed.is_set():
                logs.error("worker did not start", cause=obstacle.message)
            if failed_starts >= MOST_FAILED_STARTS:
                with self._changed:
                    self._obstacle = obstacle
                    self._changed.notify_all()

    def _run_worker(self, place: int) -> Fault | None:
        """Runs one process to its end. Returns what kept it from ever being ready, if anything."""
        worker = WorkerProcess(SPARE_NICENESS if self._is_spare else NICENESS)
        with self._changed:
            self._workers.add(worker)
        try:
            outcome = self._closed.is_set() or self._supervise(worker, place)
        finally:
            with self._changed:
                self._workers.remove(worker)
                self._idle = [each for each in self._idle if each is not worker]
            cause = worker.reap()
        if isinstance(outcome, Fault):
            return outcome
        if not outcome:
            return Fault("processes", f"a worker {cause} as it started.")
        if not self._closed.is_set():
            logs.info("worker replaced", pid=worker.pid, cause=cause)
        return None

    def _supervise(self, worker: WorkerProcess, place: int) -> bool | Fault:
        """Whether the worker came to be ready, or why not if that is known."""
        was_ready = False
        for message in worker.listen():
            if message.kind is Kind.COMPILING:
                if place == 0 and not self._is_spare:
                    logs.info("compiling the search, which happens once and takes under a minute")
            elif message.kind is Kind.FAILED:
                text = json.loads(message.payload)[0]
                return was_ready or Fault("processes", f"a worker cannot start: {text}")
            elif (size := worker.resident_bytes) > self.memory_bytes:
                worker.kill(self.over_cap)
                advice = f"an idle worker already takes {size_in_words(size)}. Allow more."
                return was_ready or Fault("max_memory", advice)
            else:
                if not was_ready:
                    logs.info("worker ready", pid=worker.pid)
                was_ready = True
                with self._changed:
                    self._idle.append(worker)
                    self._warm_places.add(place)
                    self._changed.notify_all()
        return was_ready

    @property
    def over_cap(self) -> str:
        """The cause to give when a worker is killed for its memory."""
        return f"passed its memory cap of {size_in_words(self.memory_bytes)}"


class _ProcessAttempt:
    def __init__(self, pool: Processes, request: bytes) -> None:
        self._pool = pool
        self._request = request
        self._worker: WorkerProcess | None = None
        self._inbox = Inbox()

    def next_message(self, timeout: float) -> WorkerMessage | None:
        if not self._worker:
            worker = self._pool.acquire(timeout)
            if not (worker and worker.take(self._request, self._inbox)):
                return None
            self._worker, self._request = worker, b""
            return WorkerMessage(Kind.STARTED)
        if self._worker.resident_bytes > self._pool.memory_bytes:
            self._worker.abandon(self._inbox, self._pool.over_cap)
        return self._inbox.next(timeout)

    def cancel(self) -> None:
        if self._worker:
            self._worker.cancel(self._inbox)

    def close(self) -> None:
        if self._worker:
            self._worker.abandon(self._inbox, "did not stop in time")
