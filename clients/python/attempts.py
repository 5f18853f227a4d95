"""When a failed call is made again. Every call can be: none does harm if it arrives twice."""

import math
import random
import time

from taktline.clients.python.connection import Connection
from taktline.clients.python.errors import ServerError

FIRST_CONTACT_SECONDS = 2.0
"""How long to try an address that has never answered. It is more likely wrong than restarting."""
CALL_SECONDS = 15.0
"""How long to try a server that is busy, or has gone. A restart takes a few seconds."""
WATCH_SECONDS = 300.0
"""How long a watch waits for a server that has gone: enough for an upgrade or a reboot."""
FIRST_PAUSE = 0.1
LONGEST_PAUSE = 1.0
JITTER = 0.25
"""Pauses are longer by up to this share, so that clients turned away together return apart."""

# A server that is shutting down cancels the calls that it has not yet begun.
_LOST = ("UNAVAILABLE", "CANCELLED")
# The genetic search seeds the global generator, and counts on nobody else drawing from it.
_rng = random.SystemRandom()


class Attempts:
    """The attempts at one call. Its `timeout` covers them all, and the pauses between."""

    def __init__(
        self, connection: Connection, timeout: float | None, retry_seconds: float = CALL_SECONDS
    ) -> None:
        self.may_repeat = True
        self.may_have_arrived = False
        """Whether an attempt was lost, which the server may have carried out."""
        self._connection = connection
        self._retry_seconds = retry_seconds
        self._deadline = math.inf if timeout is None else time.monotonic() + timeout
        self._failing_since = math.inf
        self._pause = FIRST_PAUSE

    @property
    def time_left(self) -> float | None:
        """The seconds until the call's timeout, or None if it has none."""
        return None if math.isinf(self._deadline) else self._deadline - time.monotonic()

    def answered(self) -> None:
        """Notes that the server has answered, so that the pauses start short again."""
        self._connection.has_answered = True
        self._failing_since, self._pause = math.inf, FIRST_PAUSE

    def pause_after(self, error: ServerError) -> float:
        """The seconds until the next attempt. If there is to be none, raises the error."""
        if error.retry_after is not None:
            self._connection.has_answered = True
        elif error.code in _LOST:
            self.may_have_arrived = True
        else:
            raise error
        now, seconds = time.monotonic(), self._connection.retry_for
        if seconds is None:
            seconds = (
                self._retry_seconds if self._connection.has_answered else FIRST_CONTACT_SECONDS
            )
        self._failing_since = min(self._failing_since, now)
        pause = max(self._pause, error.retry_after or 0) * _rng.uniform(1, 1 + JITTER)
        self._pause = min(2 * self._pause, LONGEST_PAUSE)
        if not self.may_repeat or now + pause >= min(self._failing_since + seconds, self._deadline):
            raise error
        return pause
