"""The calls, or the jobs, that wait for a worker. Their owners take turns."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count


@dataclass(eq=False)
class Ticket:
    """The place of one call or job in the queue, and then its hold on workers."""

    owner: str
    on_turn: Callable[[], None]
    """This callback announces the turn. The queue is locked meanwhile, so it must be quick."""
    may_be_short: bool = False
    """Whether the ticket is that of a call which may take a spare worker."""
    was_paused: bool = False
    """Whether the call has had to give up a spare worker, and so is known not to be short."""
    is_on_spare: bool = False
    workers: int = 1
    """The number of workers that the ticket holds, from its turn on."""
    threads: int = 0
    """The share of the cores for each of the ticket's workers."""
    since: float = field(default_factory=time.monotonic)
    """When the ticket's wait began, and later when its turn began."""


class WaitingList:
    """Gives the next turn to the oldest ticket of the owner whose last turn is longest ago."""

    def __init__(self) -> None:
        self._tickets: dict[str, deque[Ticket]] = {}
        self._last_turn: dict[str, int] = {}
        self._turns = count()

    def __len__(self) -> int:
        return sum(map(len, self._tickets.values()))

    def __iter__(self) -> Iterator[Ticket]:
        """Yields the tickets in the order that their turns will have if no others come."""
        lines = [iter(self._tickets[owner]) for owner in self._owners_in_turn()]
        while lines:
            heads = [(line, ticket) for line in lines if (ticket := next(line, None))]
            yield from (ticket for _, ticket in heads)
            lines = [line for line, _ in heads]

    def position(self, ticket: Ticket) -> int:
        """Where iterating would find the ticket, from 1; or 0 if it is not in the list."""
        own = self._tickets.get(ticket.owner)
        if not own or ticket not in own:
            return 0
        rounds, owners = own.index(ticket), self._owners_in_turn()
        rank = owners.index(ticket.owner)
        lengths = (len(self._tickets[owner]) for owner in owners)
        return sum(min(length, rounds + (row <= rank)) for row, length in enumerate(lengths))

    def counts(self) -> dict[str, int]:
        """The tickets of each owner who has any."""
        return {owner: len(tickets) for owner, tickets in self._tickets.items()}

    def add(self, ticket: Ticket) -> None:
        """A ticket that was paused goes before its owner's others, which came later."""
        own = self._tickets.setdefault(ticket.owner, deque())
        own.insert(0 if ticket.was_paused else len(own), ticket)

    def remove(self, ticket: Ticket) -> bool:
        """Removes the ticket, and says whether it was in the list."""
        own = self._tickets.get(ticket.owner)
        if not own or ticket not in own:
            return False
        own.remove(ticket)
        if not own:
            del self._tickets[ticket.owner]
        return True

    def take(self, ticket: Ticket) -> None:
        """Removes the ticket, and counts that as its owner's turn."""
        self.remove(ticket)
        self._last_turn[ticket.owner] = next(self._turns)

    def _owners_in_turn(self) -> list[str]:
        return sorted(self._tickets, key=lambda owner: self._last_turn.get(owner, -1))
