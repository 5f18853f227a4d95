"""A program that a trial starts, measures and kills, with the processes that it starts in turn."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

import psutil

HANG_SECONDS = 120.0
"""Seconds after which a wait counts as a hang. It allows for the one-time compile."""
POLL_SECONDS = 0.02

T = TypeVar("T")


class Footprint(NamedTuple):
    """The memory, threads and open files of a program with its descendants."""

    megabytes: int
    threads: int
    files: int


class Program:
    """Runs `python -m` with the arguments. All that it prints goes to `log`."""

    def __init__(self, arguments: Sequence[object], log: Path) -> None:
        self.log = log
        # The user's own settings could name real data, or another address.
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("TAKTLINE_") or name == "TAKTLINE_CACHE"
        }
        with log.open("wb") as output:
            self._popen = subprocess.Popen(
                [sys.executable, "-m", *map(str, arguments)],
                cwd=log.parent,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        self.pid = self._popen.pid
        self._process = psutil.Process(self.pid)
        self._orphans: list[psutil.Process] = []

    def printed(self) -> str:
        """What the program has printed. Raises if it has ended, since no more can then come."""
        text = self.log.read_text(errors="replace")
        if self._popen.poll() is not None:
            raise ChildProcessError(f"{self.log.stem} has ended, after this: {text[-500:]}")
        return text

    def descendants(self) -> list[psutil.Process]:
        """The processes that the program has started, directly or not."""
        with suppress(psutil.NoSuchProcess):
            return self._process.children(recursive=True)
        return []

    def cpu_seconds(self) -> float:
        """The CPU time of the program and its descendants, even of those that have ended."""
        return sum(self._each(lambda process: sum(process.cpu_times()[:4])))

    def footprint(self) -> Footprint:
        """Measures the program and its descendants now."""
        return Footprint(
            sum(self._each(lambda process: process.memory_info().rss)) >> 20,
            sum(self._each(psutil.Process.num_threads)),
            sum(self._each(lambda process: process.num_fds())),
        )

    def kill(self) -> None:
        """Sends `kill -9` to the program alone."""
        self._orphans += self.descendants()
        self._popen.kill()
        self._popen.wait()

    def orphans(self) -> list[psutil.Process]:
        """The processes that the program had started, and that still run after its kill."""
        return [process for process in self._orphans if _runs(process)]

    def end(self) -> None:
        """Kills the program and all that it started."""
        self.kill()
        for process in self.orphans():
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def _each(self, measure: Callable[[psutil.Process], T]) -> list[T]:
        measures = []
        for process in (self._process, *self.descendants()):
            with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
                measures.append(measure(process))
        return measures


def wait_for(condition: Callable[[], T | None], what: str) -> T:
    """The first true value that the condition gives."""
    deadline = time.monotonic() + HANG_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {HANG_SECONDS:.0f} s in vain for {what}")
        time.sleep(POLL_SECONDS)
    return value


def _runs(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
