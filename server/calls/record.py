"""How a call ended, for the log and the metrics."""

import time
from collections.abc import Callable

import grpc

from taktline.model.errors import InputError
from taktline.server.calls.deadline import ROUNDING_SHARE
from taktline.server.calls.statuses import code_of, reason_for
from taktline.server.errors import CallError, TooLargeError
from taktline.server.monitoring import logs, metrics

HEALTH = "/grpc.health.v1.Health/"


class CallRecord:
    """Made when a call begins. Whichever way it ends, it is counted and logged once."""

    def __init__(self, method: str, context: grpc.ServicerContext) -> None:
        self.caller: str | None = None
        self._name = method.rpartition(".")[2]
        self._context = context
        self._peer = context.peer()
        self._began = time.monotonic()
        # Probes come every few seconds, and would bury all else.
        self._log_routine = logs.debug if method.startswith(HEALTH) else logs.info

    def answered(self) -> None:
        """The handler has returned."""
        if self._context.is_active():
            self._note(self._log_routine, "call ended", "OK", reason="answered")
        else:
            self.left()

    def left(self) -> None:
        """The call was over before its answer."""
        if self._is_past_deadline:
            code, reason = "DEADLINE_EXCEEDED", "the caller's deadline passed"
        else:
            code, reason = "CANCELLED", "it was cancelled, or its connection closed"
        self._note(self._log_routine, "call ended", code, reason=reason)

    def failed(self, error: Exception) -> None:
        """The handler has raised."""
        if isinstance(error, TooLargeError) and self._is_past_deadline:
            self.left()
        elif isinstance(error, InputError | CallError):
            self._note(logs.warning, "call refused", code_of(error), reason=reason_for(error))
        else:
            cause = {"reason": "a fault of the server", "origin": logs.origin(error)}
            self._note(logs.error, "call failed", code_of(error), **cause)

    @property
    def _is_past_deadline(self) -> bool:
        """The caller's own comes a little sooner than the one that it sent."""
        return self._context.time_remaining() <= ROUNDING_SHARE * (time.monotonic() - self._began)

    def _note(self, log: Callable[..., None], event: str, code: str, **why: str) -> None:
        seconds = time.monotonic() - self._began
        metrics.CALLS.labels(self._name, code).inc()
        metrics.CALL_SECONDS.labels(self._name).observe(seconds)
        who = {"caller": self.caller, "peer": self._peer}
        log(event, method=self._name, code=code, **who, **why, seconds=round(seconds, 3))
