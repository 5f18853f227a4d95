"""The server's end of one worker process."""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress

import psutil

from taktline.server.workers import messages
from taktline.server.workers.messages import Inbox, Kind, WorkerMessage

# Without -P, a file in the server's working folder could stand in for a module.
COMMAND = (sys.executable, "-P", "-m", "taktline.server.workers.child")
EXIT_SECONDS = 0.2
"""A process closes its pipe a moment before it exits, and a kill then would hide its exit code."""


class WorkerProcess:
    """A child process that runs one search at a time. Late messages of earlier ones are ignored."""

    def __init__(self, niceness: int) -> None:
        # What a crash prints may quote the line, so it stays out of the server's log.
        self._process = subprocess.Popen(
            [*COMMAND, str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.pid = self._process.pid
        self._inbox: Inbox | None = None
        self._cause: str | None = None
        self._has_ended = False
        self._lock = threading.RLock()

    @property
    def resident_bytes(self) -> int:
        """The memory that the process holds, or 0 if it is gone."""
        try:
            return psutil.Process(self.pid).memory_info().rss
        except psutil.Error:
            return 0

    def take(self, request: bytes, inbox: Inbox) -> bool:
        """Sends a request, whose messages go to the inbox. Returns False if the process is gone."""
        with self._lock:
            if self._has_ended or not self._send(WorkerMessage(Kind.SOLVE, request)):
                return False
            self._inbox = inbox
            return True

    def cancel(self, inbox: Inbox) -> None:
        """Asks the search of this inbox to end, if it still runs."""
        with self._lock:
            if inbox is self._inbox:
                self._send(WorkerMessage(Kind.CANCEL))

    def abandon(self, inbox: Inbox, cause: str) -> None:
        """Kills the process, if it still runs the search of this inbox."""
        with self._lock:
            if inbox is self._inbox:
                self.kill(cause)

    def kill(self, cause: str) -> None:
        """Kills the process. The first cause given is the one that is reported."""
        self._cause = self._cause or cause
        self._process.kill()

    def listen(self) -> Iterator[WorkerMessage]:
        """Passes a search's messages to its inbox and yields the others, until the process ends."""
        assert self._process.stdout
        for message in messages.read(self._process.stdout):
            if not self._deliver(message):
                yield message

    def reap(self) -> str:
        """Waits for the process to end, tells its search of the loss, and returns the cause."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(EXIT_SECONDS)
        self._process.kill()
        code = self._process.wait()
        cause = self._cause or _in_words(code)
        with self._lock:
            self._has_ended = True
            self._deliver(messages.lost(cause))
            with suppress(OSError), self._process:
                pass  # Leaving the block closes the pipes.
        return cause

    def _deliver(self, message: WorkerMessage) -> bool:
        with self._lock:
            if not (inbox := self._inbox):
                return False
            if message.is_last:
                self._inbox = None
            inbox.put(message)
            return True

    def _send(self, message: WorkerMessage) -> bool:
        assert self._process.stdin
        try:
            messages.write(self._process.stdin, message)
        except OSError:
            return False
        return True


def _in_words(exit_code: int) -> str:
    if exit_code == messages.UNSETTLED_EXIT:
        return "was still busy after its search had ended"
    return f"ended with signal {-exit_code}" if exit_code < 0 else f"exited with {exit_code}"
