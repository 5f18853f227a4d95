"""What the streams mean: which updates are new, when they end, and when they may resume."""

import time
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from taktline.clients.python.attempts import Attempts, RequestT
from taktline.clients.python.connection import Connection
from taktline.clients.python.errors import ServerError
from taktline.clients.python.job_states import has_ended
from taktline.clients.python.requests import require_text
from taktline.v1.job_pb2 import Job
from taktline.v1.service_pb2 import (
    SequenceStreamRequest,
    SequenceStreamResponse,
    SolveStreamRequest,
    SolveStreamResponse,
    WatchJobRequest,
    WatchJobResponse,
)
from taktline.v1.solution_pb2 import Solution, StopReason
from taktline.wire.background import cut_short

WATCH_SECONDS = 300.0
"""How long a watch waits for a server that has gone: enough for an upgrade or a reboot."""

ResponseT = TypeVar("ResponseT")
UpdateT = TypeVar("UpdateT")
SearchRequestT = TypeVar("SearchRequestT", bound=SolveStreamRequest | SequenceStreamRequest)
SearchResponseT = TypeVar("SearchResponseT", bound=SolveStreamResponse | SequenceStreamResponse)


class Stream(Attempts[RequestT], ABC, Generic[RequestT, ResponseT, UpdateT]):
    """The attempts at a streaming call, and what it has received."""

    ended = False
    """Whether the last update has come."""

    def receive(self, response: ResponseT) -> UpdateT | None:
        """The update in a response, or None if it has been seen before."""
        self.answered()
        return self._update_in(response)

    @abstractmethod
    def _update_in(self, response: ResponseT) -> UpdateT | None: ...

    def broken_off(self) -> ServerError:
        """The error for a stream that ended before its last update."""
        message = f"the server at {self.connection.address} ended the stream without a result."
        return ServerError(message, "INTERNAL")


class Incumbents(Stream[SearchRequestT, SearchResponseT, Solution]):
    """The stream of a search: each better solution, and then the final one."""

    def __init__(
        self, connection: Connection, request: SearchRequestT, timeout: float | None
    ) -> None:
        super().__init__(connection, request, timeout)
        self._started = time.monotonic()
        self._best: Solution | None = None

    @property
    def may_repeat(self) -> bool:
        """A new search would begin with worse solutions than those already given out."""
        return self._best is None

    def _update_in(self, response: SearchResponseT) -> Solution:
        self._best, self.ended = response.solution, response.is_final
        return response.solution

    def cancelled(self) -> Solution:
        """The final solution of a search that the caller has left."""
        line, reason = self.request.line, StopReason.STOP_REASON_CANCELLED
        is_sequence = isinstance(self.request, SequenceStreamRequest)
        return cut_short(line, self._best, reason, self._started, is_sequence=is_sequence)


class JobChanges(Stream[WatchJobRequest, WatchJobResponse, Job]):
    """The stream of a watch: each version of a job, until it ends."""

    retry_seconds = WATCH_SECONDS

    def __init__(self, connection: Connection, job_id: str, timeout: float | None) -> None:
        # No `after_version`: the job as it stands is what shows that the server is back.
        super().__init__(connection, WatchJobRequest(id=require_text(job_id, "id")), timeout)
        self._version: int | None = None

    def _update_in(self, response: WatchJobResponse) -> Job | None:
        job, seen = response.job, self._version
        self._version, self.ended = job.version, has_ended(job)
        return job if self.ended or job.version != seen else None
