"""Shares the threads out among the engines, a turn at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from threading import Lock
from typing import Protocol

from taktline.model.budget import Budget


class Player(Protocol):
    """An engine, as the rota sees it."""

    @property
    def alone(self) -> bool:
        """Whether only one thread at a time can have a turn of it."""

    @property
    def wait(self) -> float:
        """The work that the others get to do before its first turn."""

    def share(self) -> float:
        """Its claim on the time, as things stand. 0 when it has nothing to try."""

    def turn(self, random: Random, budget: Budget) -> None:
        """Searches for a while. The budget's count is of all its turns."""


@dataclass
class _Account:
    player: Player
    budget: Budget
    playing: int = 0
    settled: float = 0.0
    debt: float = 0.0
    """Its work so far, each piece divided by the share that it had at the time."""


class Rota:
    """Gives the next turn to whoever has had least for their share."""

    def __init__(self, players: Sequence[Player], budget: Budget) -> None:
        self._accounts = [_Account(player, budget.part()) for player in players]
        self._budget = budget
        self._lock = Lock()

    def play(self, random: Random) -> None:
        """Takes turns on the calling thread, until the budget ends or nobody wants one."""
        while not self._budget.stopped() and (account := self._next()):
            try:
                account.player.turn(random, account.budget)
            finally:
                with self._lock:
                    account.playing -= 1

    def _next(self) -> _Account | None:
        with self._lock:
            willing = []
            for account in self._accounts:
                if (share := account.player.share()) > 0:
                    work = account.budget.work
                    account.debt += (work - account.settled) / share
                    account.settled = work
                    if not (account.playing and account.player.alone):
                        willing.append(account)
            due = [each for each in willing if each.player.wait <= self._budget.work] or willing
            if not due:
                return None
            chosen = min(due, key=lambda each: (each.debt, each.playing))
            chosen.playing += 1
            return chosen
