"""The asyncio client of a Taktline server. Its calls are also those of `Client`."""

import inspect
import time
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing, suppress
from typing import Self, TypeVar, Unpack

from google.protobuf.message import Message

from taktline.clients.python import requests
from taktline.clients.python.attempts import WATCH_SECONDS, Attempts
from taktline.clients.python.connection import Connection, Settings
from taktline.clients.python.errors import ServerError
from taktline.clients.python.job_states import has_ended, study_of
from taktline.clients.python.requests import Given, Labels, States, require_text
from taktline.clients.python.transport import Cancel, ResponseT, Transport
from taktline.model.options import Keywords, SequenceKeywords
from taktline.v1 import service_pb2 as service
from taktline.v1.job_pb2 import Job
from taktline.v1.line_pb2 import Line
from taktline.v1.rotation_pb2 import Rotation
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import CheckResult, Solution, StopReason
from taktline.v1.study_pb2 import Study, StudyResult
from taktline.wire.address import DEFAULT_ADDRESS
from taktline.wire.background import cut_short
from taktline.wire.options import options_of

CANCEL_SECONDS = 1.0
"""How long to try to cancel a study whose caller has left with an error."""

UpdateT = TypeVar("UpdateT")
Callback = Callable[[UpdateT], object]


class AsyncClient:
    """`Client` for asyncio, with the same settings, calls and errors.

    It belongs to the event loop of its first call. A callback may be a coroutine function.
    Cancelling a task ends its solve or study; an `asyncio.Event` as `cancel` does so too, and keeps
    the best so far.
    """

    _transport_kind = Transport

    def __init__(self, address: str = DEFAULT_ADDRESS, **settings: Unpack[Settings]) -> None:
        self._connection = Connection(address, **settings)
        self._transport = self._transport_kind(self._connection)

    async def close(self) -> None:
        """Ends the connection, and with it this client's solves and watches. Its jobs go on."""
        await self._transport.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def solve(
        self,
        line: Line,
        *,
        on_incumbent: Callback[Solution] | None = None,
        cancel: Cancel = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> Solution:
        """Solves as `taktline.solve` does. After a cancel it returns the best so far."""
        if on_incumbent is None and cancel is None:
            request = service.SolveRequest(line=line, options=options_of(keywords))
            return (await self._call(request, service.SolveResponse, timeout)).solution
        stream = self.solve_stream(line, **keywords, cancel=cancel, timeout=timeout)
        return await self._final(stream, on_incumbent)

    def solve_stream(
        self,
        line: Line,
        *,
        cancel: Cancel = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> AsyncGenerator[Solution, None]:
        """Yields each better balance or bound, then the final solution: the one with a stop reason.

        The call starts with the iteration. Closing the generator stops the search.
        """
        request = service.SolveStreamRequest(line=line, options=options_of(keywords))
        return self._search(request, service.SolveStreamResponse, cancel, timeout)

    async def sequence(
        self,
        line: Line,
        solution: Given = None,
        *,
        on_incumbent: Callback[Solution] | None = None,
        cancel: Cancel = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> Solution:
        """Searches as `taktline.sequence` does. After a cancel it returns the best so far."""
        if on_incumbent is None and cancel is None:
            request = requests.sequence_request(service.SequenceRequest, line, solution, keywords)
            return (await self._call(request, service.SequenceResponse, timeout)).solution
        stream = self.sequence_stream(line, solution, **keywords, cancel=cancel, timeout=timeout)
        return await self._final(stream, on_incumbent)

    def sequence_stream(
        self,
        line: Line,
        solution: Given = None,
        *,
        cancel: Cancel = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> AsyncGenerator[Solution, None]:
        """Yields each better sequence or bound, then the final solution, like `solve_stream`."""
        request = requests.sequence_request(service.SequenceStreamRequest, line, solution, keywords)
        return self._search(request, service.SequenceStreamResponse, cancel, timeout)

    async def check(
        self,
        line: Line,
        solution: Solution,
        *,
        time_limit: float | None = None,
        timeout: float | None = None,
    ) -> CheckResult:
        """Checks a solution as `taktline.check` does."""
        request = requests.check_request(line, solution, time_limit)
        return (await self._call(request, service.CheckResponse, timeout)).result

    async def simulate(
        self,
        line: Line,
        solution: Given,
        *,
        workpieces: int | None = None,
        shift: float | None = None,
        seed: int = 0,
        timeout: float | None = None,
    ) -> Run:
        """Runs a balance as `taktline.simulate` does."""
        request = requests.simulate_request(line, solution, workpieces, shift, seed)
        return (await self._call(request, service.SimulateResponse, timeout)).run

    async def rotate(
        self,
        line: Line,
        solution: Given,
        periods: int,
        *,
        time_limit: float | None = None,
        timeout: float | None = None,
    ) -> Rotation:
        """Plans a rotation as `taktline.rotate` does."""
        request = requests.rotate_request(line, solution, periods, time_limit)
        return (await self._call(request, service.RotateResponse, timeout)).rotation

    async def info(self, *, timeout: float | None = None) -> service.ServerInfo:
        """The server's version, its limits, and the rules that it knows."""
        request = service.GetServerInfoRequest()
        return (await self._call(request, service.GetServerInfoResponse, timeout)).info

    async def study(
        self,
        line: Line,
        study: Study,
        *,
        on_update: Callback[StudyResult] | None = None,
        cancel: Cancel = None,
        **keywords: Unpack[Keywords],
    ) -> StudyResult:
        """Runs a study as a job, and waits for it. After a cancel it returns the cases so far."""
        job, shown = await self.submit(line, study=study, **keywords), StudyResult()
        try:
            async with aclosing(self.watch(job.id, cancel=cancel)) as changes:
                async for job in changes:
                    if on_update and job.study != shown:
                        await self._called_back(on_update(shown := job.study))
        except BaseException:
            with suppress(ServerError):
                await self.cancel(job.id, timeout=CANCEL_SECONDS)
            raise
        return study_of(job if has_ended(job) else await self.cancel(job.id))

    async def submit(
        self,
        line: Line,
        *,
        study: Study | None = None,
        request_id: str | None = None,
        labels: Labels = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> Job:
        """Stores a solve, or a study, as a job. The same `request_id` again gives the same job."""
        request = requests.submission(line, study, request_id, labels, keywords)
        return (await self._call(request, service.SubmitJobResponse, timeout)).job

    async def submit_sequence(
        self,
        line: Line,
        solution: Given = None,
        *,
        request_id: str | None = None,
        labels: Labels = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> Job:
        """Stores a search for a sequence as a job, as `submit` does a solve."""
        request = requests.sequence_submission(line, solution, request_id, labels, keywords)
        return (await self._call(request, service.SubmitJobResponse, timeout)).job

    async def get(self, job_id: str, *, timeout: float | None = None) -> Job:
        """The job as it stands, with its best result so far."""
        request = service.GetJobRequest(id=require_text(job_id, "id"))
        return (await self._call(request, service.GetJobResponse, timeout)).job

    async def find(self, request_id: str, *, timeout: float | None = None) -> Job:
        """The job that was submitted with this request id, as it stands."""
        request = service.GetJobRequest(request_id=require_text(request_id, "request_id"))
        return (await self._call(request, service.GetJobResponse, timeout)).job

    async def get_with_request(
        self, job_id: str, *, timeout: float | None = None
    ) -> tuple[Job, service.SubmitJobRequest]:
        """The job, and the request that made it."""
        request = service.GetJobRequest(id=require_text(job_id, "id"), with_request=True)
        response = await self._call(request, service.GetJobResponse, timeout)
        return response.job, response.request

    async def watch(
        self, job_id: str, *, cancel: Cancel = None, timeout: float | None = None
    ) -> AsyncGenerator[Job, None]:
        """Yields the job as it stands, and as it changes, until it has ended.

        It carries on after a restart of the server. `cancel` ends the watch, and not the job.
        """
        # No `after_version`: the job as it stands is what shows that the server is back.
        request, seen = service.WatchJobRequest(id=require_text(job_id, "id")), None
        attempts = Attempts(self._connection, timeout, WATCH_SECONDS)
        updates = self._transport.responses(request, service.WatchJobResponse, attempts, cancel)
        async with aclosing(updates):
            async for update in updates:
                if has_ended(update.job):
                    yield update.job
                    return
                if update.job.version != seen:
                    seen = update.job.version
                    yield update.job
        self._require_cancelled(cancel)

    async def wait(self, job_id: str, *, timeout: float | None = None) -> Job:
        """The job once it has ended."""
        [job] = [job async for job in self.watch(job_id, timeout=timeout) if has_ended(job)]
        return job

    async def list(
        self,
        *,
        labels: Labels = None,
        states: States = (),
        limit: int | None = None,
        timeout: float | None = None,
    ) -> Sequence[Job]:
        """The jobs with all these labels and any of these states, newest first, without balances.

        `timeout` is for each page.
        """
        request, jobs = requests.list_request(labels, states, limit), list[Job]()
        while True:
            page = await self._call(request, service.ListJobsResponse, timeout)
            jobs += page.jobs
            request.page_token = page.next_page_token
            if not page.next_page_token or (limit and len(jobs) >= limit):
                return jobs[:limit]

    async def cancel(self, job_id: str, *, timeout: float | None = None) -> Job:
        """Ends the job, which keeps its best result."""
        request = service.CancelJobRequest(id=require_text(job_id, "id"))
        return (await self._call(request, service.CancelJobResponse, timeout)).job

    async def delete(self, job_id: str, *, timeout: float | None = None) -> None:
        """Cancels the job, and removes it with its result."""
        request = service.DeleteJobRequest(id=require_text(job_id, "id"))
        attempts = Attempts(self._connection, timeout)
        try:
            async for _ in self._transport.responses(request, service.DeleteJobResponse, attempts):
                continue
        except ServerError as error:
            # An attempt whose answer was lost may have deleted it.
            if not (error.code == "NOT_FOUND" and attempts.may_have_arrived):
                raise

    async def _call(
        self, request: Message, kind: type[ResponseT], timeout: float | None
    ) -> ResponseT:
        attempts = Attempts(self._connection, timeout)
        [response] = [each async for each in self._transport.responses(request, kind, attempts)]
        return response

    async def _search(
        self,
        request: service.SolveStreamRequest | service.SequenceStreamRequest,
        kind: type[service.SolveStreamResponse | service.SequenceStreamResponse],
        cancel: Cancel,
        timeout: float | None,
    ) -> AsyncGenerator[Solution, None]:
        """Yields a search's solutions, and a final one even after a cancel."""
        attempts, started, best = Attempts(self._connection, timeout), time.monotonic(), None
        async with aclosing(self._transport.responses(request, kind, attempts, cancel)) as updates:
            async for update in updates:
                attempts.may_repeat = False  # A new search would begin with worse solutions.
                yield (best := update.solution)
                if update.is_final:
                    return
        self._require_cancelled(cancel)
        reason = StopReason.STOP_REASON_CANCELLED
        is_sequence = kind is service.SequenceStreamResponse
        yield cut_short(request.line, best, reason, started, is_sequence=is_sequence)

    def _require_cancelled(self, cancel: Cancel) -> None:
        """Only a cancel may end a stream before its last update."""
        if not (cancel and cancel.is_set()):
            address = self._connection.address
            raise ServerError(f"the server at {address} ended the stream early.", "INTERNAL")

    async def _final(
        self, stream: AsyncGenerator[Solution, None], on_incumbent: Callback[Solution] | None
    ) -> Solution:
        async with aclosing(stream):
            async for solution in stream:
                if on_incumbent and not solution.stop_reason:
                    await self._called_back(on_incumbent(solution))
        return solution

    async def _called_back(self, outcome: object) -> None:
        if inspect.isawaitable(outcome):
            await outcome
