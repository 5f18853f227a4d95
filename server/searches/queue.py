"""Who gets the next free worker. Calls and jobs take turns, so that neither starves the other."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from taktline.server.errors import BusyError
from taktline.server.monitoring import metrics
from taktline.server.workers.pool import Pool


@dataclass(eq=False)
class Ticket:
    """The place of one call or job in the queue, and then its hold on workers."""

    on_turn: Callable[[], None]
    """Called with the queue locked, so it must be quick."""
    workers: int = 1
    """Those that it holds, from its turn on."""
    threads: int = 0
    """The share of the cores for each of them."""


class Queue:
    """Gives free workers to waiting calls and jobs, each kind in order of arrival."""

    def __init__(self, pool: Pool, most_waiting: int) -> None:
        self._pool = pool
        self._most_waiting = most_waiting
        self._calls: deque[Ticket] = deque()
        self._jobs: deque[Ticket] = deque()
        self._waiting_lists = deque([self._calls, self._jobs])
        self._running: set[Ticket] = set()
        self._lock = threading.RLock()

    @property
    def has_free_worker(self) -> bool:
        """Whether the pool has a worker that no ticket holds."""
        with self._lock:
            return self._busy < self._pool.capacity

    def require_room(self) -> None:
        """Raises `BusyError` if the queue is full."""
        with self._lock:
            if self._waiting >= self._most_waiting and not self.has_free_worker:
                raise BusyError(
                    f"the queue is full: every worker is busy, and {self._waiting:,} "
                    "solves and jobs wait. Try again shortly."
                )

    def add_call(self, ticket: Ticket) -> None:
        """Queues a call's ticket. Raises `BusyError` if the queue is full."""
        with self._lock:
            self.require_room()
            self._calls.append(ticket)
            self.advance()

    def add_job(self, ticket: Ticket) -> None:
        """Queues a stored job's ticket, and never refuses. Require room before storing one."""
        with self._lock:
            self._jobs.append(ticket)
            self.advance()

    def withdraw(self, ticket: Ticket) -> bool:
        """Whether the ticket was still waiting. If so, its turn never comes."""
        with self._lock:
            for waiting in self._waiting_lists:
                if ticket in waiting:
                    waiting.remove(ticket)
                    self.advance()
                    return True
            return False

    def leave(self, ticket: Ticket) -> None:
        """Gives up the ticket's workers, or its wait for them."""
        with self._lock:
            self.withdraw(ticket)
            self._running.discard(ticket)
            self.advance()

    def resize(self, ticket: Ticket, busy: int, wanted: int) -> int:
        """Lends a running ticket idle workers, and takes back those that others wait for.

        It keeps its `busy` workers, and always one. Returns how many it now holds.
        """
        with self._lock:
            spare = self._pool.capacity - self._busy - self._waiting
            ticket.workers = max(1, busy, min(wanted, ticket.workers + spare))
            ticket.threads = self._threads_each
            self.advance()
            return ticket.workers

    def advance(self) -> None:
        """Hands out the workers that are free."""
        with self._lock:
            while self._waiting and self.has_free_worker:
                self._waiting_lists.rotate()
                if waiting := self._waiting_lists[0]:
                    self._admit(waiting.popleft())
            metrics.WAITING.set(self._waiting)
            metrics.BUSY_WORKERS.set(self._busy)
            metrics.WORKERS.set(self._pool.capacity)

    def _admit(self, ticket: Ticket) -> None:
        self._running.add(ticket)
        ticket.threads = self._threads_each
        ticket.on_turn()

    @property
    def _threads_each(self) -> int:
        searches = min(self._busy + self._waiting, self._pool.capacity)
        return self._pool.threads_each(max(searches, 1))

    @property
    def _waiting(self) -> int:
        return len(self._calls) + len(self._jobs)

    @property
    def _busy(self) -> int:
        return sum(ticket.workers for ticket in self._running)
