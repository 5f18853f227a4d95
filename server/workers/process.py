"""The server's end of one worker process."""

import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress

import psutil

from taktline.server.workers import messages
from taktline.server.workers.messages import Kind, Report

# Without -P, a file in the server's working folder could stand in for a module.
COMMAND = (sys.executable, "-P", "-m", "taktline.server.workers.child")

Inbox = queue.SimpleQueue[Report]


class WorkerProcess:
    """It works for one inbox at a time. What comes too late from an earlier one is ignored."""

    def __init__(self) -> None:
        # What a crash prints may quote the line, so it stays out of the server's log.
        self._process = subprocess.Popen(
            COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self.pid = self._process.pid
        self._inbox: Inbox | None = None
        self._fate: str | None = None
        self._has_ended = False
        self._lock = threading.RLock()

    @property
    def resident_bytes(self) -> int:
        try:
            return psutil.Process(self.pid).memory_info().rss
        except psutil.Error:
            return 0

    def take(self, request: bytes, inbox: Inbox) -> bool:
        """False if the process is gone."""
        with self._lock:
            if self._has_ended or not self._send(Report(Kind.SOLVE, request)):
                return False
            self._inbox = inbox
            return True

    def cancel(self, inbox: Inbox) -> None:
        with self._lock:
            if inbox is self._inbox:
                self._send(Report(Kind.CANCEL))

    def abandon(self, inbox: Inbox, fate: str) -> None:
        with self._lock:
            if inbox is self._inbox:
                self.kill(fate)

    def kill(self, fate: str) -> None:
        self._fate = self._fate or fate
        self._process.kill()

    def listen(self) -> Iterator[Report]:
        """Passes a search's reports to its inbox and yields the others, until the process ends."""
        assert self._process.stdout
        for report in messages.read(self._process.stdout):
            if not self._deliver(report):
                yield report

    def bury(self) -> str:
        """Tells a search that it has lost its worker, and returns how."""
        self._process.kill()
        code = self._process.wait()
        fate = self._fate or _in_words(code)
        with self._lock:
            self._has_ended = True
            self._deliver(messages.lost(fate))
            with suppress(OSError), self._process:
                pass  # Leaving the block closes the pipes.
        return fate

    def _deliver(self, report: Report) -> bool:
        with self._lock:
            if not (inbox := self._inbox):
                return False
            if report.is_last:
                self._inbox = None
            inbox.put(report)
            return True

    def _send(self, order: Report) -> bool:
        assert self._process.stdin
        try:
            messages.write(self._process.stdin, order)
        except OSError:
            return False
        return True


def _in_words(exit_code: int) -> str:
    if exit_code == messages.UNSETTLED_EXIT:
        return "was still busy after its search had ended"
    return f"ended with signal {-exit_code}" if exit_code < 0 else f"exited with {exit_code}"
