"""Who gets the next free worker. Calls and jobs take turns, so that neither starves the other.

Spare workers are for calls that find the others busy. Nobody can tell beforehand whether a call is
short, so each may try, and one that is still searching after a while gives way to the next.
"""

import threading
import time
from collections import Counter, deque

from taktline.server.errors import BusyError
from taktline.server.monitoring import metrics
from taktline.server.searches.waiting import Ticket, WaitingList
from taktline.server.workers.pool import Pool

SHORT_SECONDS = 1.0
"""How long a call is sure to keep a spare worker."""


class Queue:
    """Gives free workers to waiting calls and jobs, and shares them evenly among owners."""

    def __init__(self, pool: Pool, spares: int, most_waiting: int) -> None:
        self._pool = pool
        self._free_spares = spares
        self._most_waiting = most_waiting
        self._calls, self._jobs = WaitingList(), WaitingList()
        self._waiting_lists = deque([self._calls, self._jobs])
        self._running: set[Ticket] = set()
        self._lock = threading.RLock()

    @property
    def has_free_worker(self) -> bool:
        """Whether the pool has a worker that no ticket holds."""
        with self._lock:
            return self._busy < self._pool.capacity

    def require_room(self, owner: str) -> None:
        """Raises `BusyError` if the queue is full, unless others have the owner's share of it."""
        with self._lock:
            if self._waiting < self._most_waiting or self.has_free_worker:
                return
            counts = Counter(self._calls.counts()) + Counter(self._jobs.counts())
            share = self._most_waiting // len({owner, *counts})
            if counts[owner] >= share or self._waiting >= 2 * self._most_waiting:
                raise BusyError(
                    f"the queue is full: every worker is busy, and {self._waiting:,} "
                    "solves and jobs wait. Try again shortly."
                )

    def add_call(self, ticket: Ticket) -> None:
        """Queues a call's ticket. Raises `BusyError` if it is new, and there is no room for it."""
        with self._lock:
            if not (ticket.was_paused or (ticket.may_be_short and self._free_spares)):
                self.require_room(ticket.owner)
            self._calls.add(ticket)
            self.advance()

    def add_job(self, ticket: Ticket) -> None:
        """Queues a stored job's ticket, and never refuses. Require room before storing one."""
        with self._lock:
            self._jobs.add(ticket)
            self.advance()

    def position(self, ticket: Ticket) -> int:
        """A job's position among the waiting jobs, from 1, or 0 if it does not wait."""
        with self._lock:
            return self._jobs.position(ticket)

    def must_give_way(self, ticket: Ticket) -> bool:
        """Whether the ticket has had its time on a spare worker, and another call waits to try."""
        if not ticket.is_on_spare or time.monotonic() < ticket.since + SHORT_SECONDS:
            return False
        with self._lock:
            return any(each.may_be_short and not each.was_paused for each in self._calls)

    def withdraw(self, ticket: Ticket) -> bool:
        """Takes the ticket out of the queue, and says whether it was still waiting there."""
        with self._lock:
            if was_waiting := self._calls.remove(ticket) or self._jobs.remove(ticket):
                self.advance()
            return was_waiting

    def leave(self, ticket: Ticket) -> None:
        """Gives up the ticket's workers, or its wait for them."""
        with self._lock:
            if ticket.is_on_spare:
                ticket.is_on_spare = False
                self._free_spares += 1
            elif ticket in self._running:
                self._running.remove(ticket)
            else:
                self.withdraw(ticket)
            self.advance()

    def resize(self, ticket: Ticket, busy: int, wanted: int) -> int:
        """Lends a running ticket idle workers, and takes back those that others wait for.

        It keeps its `busy` workers, and always one. Returns how many it now holds.
        """
        with self._lock:
            idle = self._pool.capacity - self._busy - self._waiting
            ticket.workers = max(1, busy, min(wanted, ticket.workers + idle))
            ticket.threads = self._threads_each
            self.advance()
            return ticket.workers

    def advance(self) -> None:
        """Hands out the workers that are free."""
        with self._lock:
            while self._waiting and self.has_free_worker:
                self._waiting_lists.rotate()
                if ticket := next(iter(self._waiting_lists[0]), None):
                    self._running.add(ticket)
                    self._admit(ticket, self._waiting_lists[0])
            while self._free_spares and (ticket := self._next_for_spare()):
                self._free_spares -= 1
                ticket.is_on_spare = True
                self._admit(ticket, self._calls)
            metrics.WAITING.set(self._waiting)
            metrics.BUSY_WORKERS.set(self._busy)
            metrics.WORKERS.set(self._pool.capacity)

    def _next_for_spare(self) -> Ticket | None:
        candidates = (ticket for ticket in self._calls if ticket.may_be_short)
        return min(candidates, key=lambda ticket: ticket.was_paused, default=None)

    def _admit(self, ticket: Ticket, waiting: WaitingList) -> None:
        waiting.take(ticket)
        kind, now = "job" if waiting is self._jobs else "call", time.monotonic()
        metrics.QUEUE_SECONDS.labels(kind).observe(now - ticket.since)
        ticket.since = now
        ticket.threads = 1 if ticket.is_on_spare else self._threads_each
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
