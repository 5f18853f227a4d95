"""One call, as a front describes it to the service."""

import re
import threading
import time
import uuid
from collections.abc import Callable, Mapping

ROUNDING_SHARE = 0.04
"""A gRPC client rounds its timeout up by as much as 1%, and may resend one that is 3% longer."""
_TRACE_FORMS = {
    "x-request-id": re.compile(r"[ -~]{1,128}"),
    "traceparent": re.compile(r"[0-9a-f]{2}-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}(-[!-~]{1,64})?"),
}


class Call:
    """A call from its beginning. Its front calls `end` however it ends.

    Args:
        method: The service and the method, such as "LineBalancerService/Solve".
        headers: The request's headers, by their names in lower case.
        peer: Where the call comes from, for the log.
        holder: Whom a verified client certificate names, or "" without one.
        seconds: The time until the caller's deadline, or infinity.
    """

    def __init__(
        self, method: str, headers: Mapping[str, str], peer: str, holder: str, seconds: float
    ) -> None:
        self.method, self.headers, self.peer, self.holder = method, headers, peer, holder
        self.name = method.rpartition("/")[2]
        """The method without its service, such as "Solve"."""
        self.began = time.monotonic()
        self.deadline = self.began + seconds * (1 - ROUNDING_SHARE)
        """When the caller may give up, on the monotonic clock."""
        self.trace = {"x-request-id": str(uuid.uuid4())} | {
            name: headers[name]
            for name, form in _TRACE_FORMS.items()
            if form.fullmatch(headers.get(name, ""))
        }
        """The headers by which the caller finds the call in the log. The front sends them back."""
        self.ended = threading.Event()
        self._on_end: Callable[[], None] = lambda: None

    @property
    def is_past_deadline(self) -> bool:
        """Whether the caller's deadline has passed."""
        return time.monotonic() >= self.deadline

    def is_open(self) -> bool:
        """Whether the caller still waits for an answer."""
        return not self.ended.is_set()

    def on_end(self, callback: Callable[[], None]) -> None:
        """Sets the one callback of the call's end. It may be called twice."""
        self._on_end = callback
        if self.ended.is_set():
            callback()

    def end(self) -> None:
        """Notes that the call has been answered, cancelled or dropped, or has timed out."""
        self.ended.set()
        self._on_end()
