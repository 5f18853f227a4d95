"""When a failed call is made again. Every call can be: none does harm if it arrives twice."""

import math
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

import grpc
from google.protobuf.message import Message

from taktline.clients.python.connection import Connection
from taktline.clients.python.errors import ServerError
from taktline.clients.python.refusals import translate

FIRST_CONTACT_SECONDS = 2.0
"""How long to try an address that has never answered. It is more likely wrong than restarting."""
CALL_SECONDS = 15.0
"""How long to try a server that is busy, or has gone. A restart takes a few seconds."""
CANCEL_SECONDS = 1.0
"""For cancelling a study whose caller has left with an error."""
VERSION_SECONDS = 1.0
"""For asking a server that is too old which release it runs."""
FIRST_PAUSE = 0.1
LONGEST_PAUSE = 1.0
JITTER = 0.25
"""Pauses are longer by up to this share, so that clients turned away together return apart."""

# A server that is shutting down cancels the calls that it has not yet begun.
_LOST = ("UNAVAILABLE", "CANCELLED")
# The genetic search seeds the global generator, and counts on nobody else drawing from it.
_rng = random.SystemRandom()

RequestT = TypeVar("RequestT", bound=Message)


class Attempts(Generic[RequestT]):
    """The attempts at one call. Its `timeout` covers them all, and the pauses between."""

    retry_seconds = CALL_SECONDS

    def __init__(self, connection: Connection, request: RequestT, timeout: float | None) -> None:
        self.connection = connection
        self.request = request
        self._may_have_arrived = False
        self._deadline = math.inf if timeout is None else time.monotonic() + timeout
        self._failing_since = math.inf
        self._pause = FIRST_PAUSE

    @property
    def time_left(self) -> float | None:
        """Seconds until the call's timeout, or None if it has none."""
        return None if math.isinf(self._deadline) else self._deadline - time.monotonic()

    @property
    def may_repeat(self) -> bool:
        """Whether the call may be made again after a failure."""
        return True

    def answered(self) -> None:
        """Notes that the server has answered, so that the pauses start short again."""
        self.connection.has_answered = True
        self._failing_since, self._pause = math.inf, FIRST_PAUSE

    def pause_after(self, failure: grpc.RpcError) -> float:
        """The seconds until the next attempt. If there is to be none, raises the failure."""
        error = translate(failure, self.connection, self.request)
        if isinstance(error, ServerError) and self.may_repeat:
            now = time.monotonic()
            self._failing_since = min(self._failing_since, now)
            pause = self._next_pause(error) * _rng.uniform(1, 1 + JITTER)
            if now + pause < min(self._failing_since + self._seconds_to_try, self._deadline):
                return pause
        try:
            raise error from None
        finally:
            # Once Dask is imported, an error is pickled with its context, and gRPC's holds a lock.
            error.__context__ = None

    @contextmanager
    def ignoring(self, code: str) -> Iterator[None]:
        """Ignores a refusal that may be the work of an earlier attempt, whose answer was lost."""
        try:
            yield
        except ServerError as error:
            if not (error.code == code and self._may_have_arrived):
                raise

    def _next_pause(self, error: ServerError) -> float:
        if error.retry_after is not None:
            self.connection.has_answered = True
        elif error.code in _LOST:
            self._may_have_arrived = True
        else:
            return math.inf
        pause, self._pause = self._pause, min(2 * self._pause, LONGEST_PAUSE)
        return max(pause, error.retry_after or 0)

    @property
    def _seconds_to_try(self) -> float:
        if self.connection.retry_for is not None:
            return self.connection.retry_for
        return self.retry_seconds if self.connection.has_answered else FIRST_CONTACT_SECONDS
