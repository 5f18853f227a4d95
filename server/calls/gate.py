"""What every call passes: it is authenticated, held to a quota, and counted and logged once."""

import re
import threading
import time
from asyncio import CancelledError
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from taktline.model.errors import InputError
from taktline.model.wording import counted
from taktline.server.calls.call import Call
from taktline.server.errors import BusyError, CallerLeftError, CallError
from taktline.server.monitoring import logs, metrics
from taktline.server.security.access import Access, Caller

MOST_HEALTH_CALLS = 256
"""Anyone may make these, so they have a quota of their own and cannot use up the others'."""
MOST_LOGGED_PLACES = 5
_FIELD_PATH = re.compile(r"[a-z_]+(\[[0-9]+\]|\.[a-z_]+)*")
"""It ends before the key of a map, which is in quotes and is the caller's own text."""


class Gate:
    """Lets calls in, and records how they end."""

    def __init__(self, access: Access, most_streams: int) -> None:
        self._access = access
        self._streams = _Quota(most_streams, "open streams")
        self._health_calls = _Quota(MOST_HEALTH_CALLS, "open health calls")

    @contextmanager
    def admitted(self, call: Call, *, is_stream: bool) -> Iterator[Caller]:
        """Gives the caller, for as long as the call is being answered. Raises if it is refused."""
        logs.add_to_rows(**{name.replace("-", "_"): value for name, value in call.trace.items()})
        caller, is_health = Caller(""), call.method.startswith("Health/")
        # Probes come every few seconds, and would bury all else.
        log_routine = logs.debug if is_health else logs.info

        def record(log: Callable[..., None], event: str, code: str, **why: str) -> None:
            seconds = time.monotonic() - call.began
            metrics.CALLS.labels(call.method, code).inc()
            metrics.CALL_SECONDS.labels(call.method).observe(seconds)
            who = {"caller": caller.owner or None, "peer": call.peer}
            log(event, method=call.method, code=code, **who, **why, seconds=round(seconds, 3))

        def record_end(is_answered: bool) -> None:
            if is_answered:
                code, reason = "OK", "answered"
            elif call.is_past_deadline:
                code, reason = "DEADLINE_EXCEEDED", "the caller's deadline passed"
            else:
                code, reason = "CANCELLED", "it was cancelled, or its connection closed"
            record(log_routine, "call ended", code, reason=reason)

        try:
            with ExitStack() as held:
                if is_health:
                    held.enter_context(self._health_calls.one())
                else:
                    caller = self._access.caller(call.headers.get("authorization"), call.holder)
                    if is_stream:
                        held.enter_context(self._streams.one())
                if is_stream:
                    held.enter_context(metrics.STREAMS.track_inprogress())
                yield caller
        except (CallerLeftError, GeneratorExit, CancelledError):
            record_end(is_answered=False)
            raise
        except (InputError, CallError) as error:
            record(logs.warning, "call refused", code_of(error), reason=_reason_for(error))
            raise
        except Exception as error:
            cause = {"reason": "a fault of the server", "origin": logs.origin(error)}
            record(logs.error, "call failed", code_of(error), **cause)
            raise
        record_end(is_answered=call.is_open())


def code_of(error: Exception) -> str:
    """The name of the status that the caller gets for an error."""
    if isinstance(error, InputError):
        return "INVALID_ARGUMENT"
    return error.code if isinstance(error, CallError) else "INTERNAL"


def _reason_for(error: InputError | CallError) -> str:
    """The log's words for a refusal. They quote nothing: of faults, only the fields are named."""
    if isinstance(error, CallError):
        return error.logged_as or str(error)
    places = (_FIELD_PATH.match(fault.place) for fault in error.faults[:MOST_LOGGED_PLACES])
    fields = ", ".join(dict.fromkeys(place[0] if place else "the request" for place in places))
    return f"{counted(len(error.faults), 'fault')}, in {fields}"


class _Quota:
    def __init__(self, most: int, what: str) -> None:
        self._left = threading.Semaphore(most)
        self._refusal = f"the server is at its limit of {most:,} {what}. Try again shortly."

    @contextmanager
    def one(self) -> Iterator[None]:
        if not self._left.acquire(blocking=False):
            raise BusyError(self._refusal)
        try:
            yield
        finally:
            self._left.release()
