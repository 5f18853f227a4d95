"""Shares the threads out among the engines, a turn at a time."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from random import Random
from threading import Lock
from typing import Protocol

from taktline.model.budget import Budget

TURN_WORK = 1e-3
"""What it takes to cut a window out and to paste it back."""
MOST_FAVOUR = 4.0
"""A turn that pays multiplies its engine's share by this."""
HALF_LIFE = 0.1
"""The favour halves with each such part of the whole search's work that it spends for nothing."""


class SearchEngine(Protocol):
    """An engine, as the rota sees it."""

    @property
    def alone(self) -> bool:
        """Whether only one thread at a time can have a turn of it."""

    @property
    def wait(self) -> float:
        """The work that the others get to do before its first turn."""

    def share(self) -> float:
        """Its claim on the time, as things stand. 0 when it has nothing to try."""

    def turn(self, random: Random, budget: Budget) -> bool:
        """Searches for a while, and says whether that paid. The budget counts all its turns."""


@dataclass
class _Account:
    player: SearchEngine
    budget: Budget
    playing: int = 0
    favour: float = 1.0
    settled: float = 0.0
    debt: float = 0.0
    """Its work so far, each piece divided by the share that it had at the time."""


class EngineScheduler:
    """Gives the next turn to whoever has had least for their share, favouring those who yield."""

    def __init__(self, players: Sequence[SearchEngine], budget: Budget) -> None:
        self._failed = False
        self._budget = budget.part(lambda: self._failed)
        self._accounts = [_Account(player, self._budget.part()) for player in players]
        self._lock = Lock()

    def run_on(self, threads: int, seed: int) -> None:
        """Raises what any thread raised."""

        def play(thread: int) -> None:
            try:
                self.play(Random(f"{seed} {thread}"))
            except BaseException:
                self._failed = True
                raise

        with ThreadPoolExecutor(threads, "taktline") as pool:
            list(pool.map(play, range(threads)))

    def play(self, random: Random) -> None:
        """Takes turns on the calling thread, until the budget ends or nobody wants one."""
        while not self._budget.stopped() and (account := self._next()):
            paid = account.player.turn(random, account.budget)
            with self._lock:
                self._settle(account)
                account.playing -= 1
                if paid:
                    account.favour = MOST_FAVOUR

    def _settle(self, account: _Account) -> None:
        work = account.budget.work - account.settled
        account.settled += work
        if work and (share := account.player.share()):
            account.debt += work / (share * account.favour)
            account.favour = max(1.0, account.favour / 2 ** (work / self._budget.work / HALF_LIFE))

    def _next(self) -> _Account | None:
        with self._lock:
            willing = []
            for account in self._accounts:
                self._settle(account)
                if account.player.share() and not (account.playing and account.player.alone):
                    willing.append(account)
            due = [each for each in willing if each.player.wait <= self._budget.work] or willing
            if not due:
                return None
            chosen = min(due, key=lambda each: (each.debt, each.playing))
            chosen.playing += 1
            return chosen
