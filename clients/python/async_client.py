"""The asyncio client of a Taktline server."""

import asyncio
import inspect
from collections.abc import AsyncGenerator, Awaitable, Callable, Sequence
from contextlib import aclosing, suppress
from typing import Unpack

from taktline.clients.python.async_transport import AsyncTransport
from taktline.clients.python.attempts import CANCEL_SECONDS, Attempts
from taktline.clients.python.errors import ServerError
from taktline.clients.python.job_states import has_ended, study_of
from taktline.clients.python.requests import (
    Given,
    Labels,
    Listing,
    States,
    check_request,
    require_text,
    sequence_request,
    sequence_submission,
    submission,
)
from taktline.clients.python.streams import (
    JobChanges,
    UpdateT,
)
from taktline.model.options import Keywords
from taktline.v1 import service_pb2 as service
from taktline.v1.job_pb2 import Job
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import CheckResult, Solution
from taktline.v1.study_pb2 import Study, StudyResult
from taktline.wire.options import SequenceKeywords, options_of

Callback = Callable[[UpdateT], Awaitable[None] | None]


class AsyncClient(AsyncTransport):
    """`Client` for asyncio, with the same settings, calls and errors.

    It belongs to the event loop of its first call. A callback may be a coroutine function.
    Cancelling a task ends its solve or study; a `cancel` event does so and keeps the best so far.
    """

    async def solve(
        self,
        line: Line,
        *,
        on_incumbent: Callback[Solution] | None = None,
        cancel: asyncio.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> Solution:
        """Like `taktline.solve`. After a cancel it returns the best that has arrived."""
        if on_incumbent is None and cancel is None:
            request = service.SolveRequest(line=line, options=options_of(keywords))
            return (await self._call(self._stub.Solve, request, timeout)).solution
        stream = self.solve_stream(line, **keywords, cancel=cancel, timeout=timeout)
        return await _final(stream, on_incumbent)

    async def solve_stream(
        self,
        line: Line,
        *,
        cancel: asyncio.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> AsyncGenerator[Solution, None]:
        """Yields each better balance or bound, then the final solution. See `Client`."""
        request = service.SolveStreamRequest(line=line, options=options_of(keywords))
        async with aclosing(
            self._search(self._stub.SolveStream, request, cancel, timeout)
        ) as solutions:
            async for solution in solutions:
                yield solution

    async def sequence(
        self,
        line: Line,
        solution: Given = None,
        *,
        on_incumbent: Callback[Solution] | None = None,
        cancel: asyncio.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> Solution:
        """Like `taktline.sequence`. After a cancel it returns the best that has arrived."""
        if on_incumbent is None and cancel is None:
            request = sequence_request(service.SequenceRequest, line, solution, keywords)
            return (await self._call(self._stub.Sequence, request, timeout)).solution
        stream = self.sequence_stream(line, solution, **keywords, cancel=cancel, timeout=timeout)
        return await _final(stream, on_incumbent)

    async def sequence_stream(
        self,
        line: Line,
        solution: Given = None,
        *,
        cancel: asyncio.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> AsyncGenerator[Solution, None]:
        """Yields each better sequence or bound, then the final solution, like `solve_stream`."""
        request = sequence_request(service.SequenceStreamRequest, line, solution, keywords)
        async with aclosing(
            self._search(self._stub.SequenceStream, request, cancel, timeout)
        ) as solutions:
            async for update in solutions:
                yield update

    async def check(
        self,
        line: Line,
        solution: Solution,
        *,
        time_limit: float | None = None,
        timeout: float | None = None,
    ) -> CheckResult:
        """Like `taktline.check`."""
        request = check_request(line, solution, time_limit)
        return (await self._call(self._stub.Check, request, timeout)).result

    async def info(self, *, timeout: float | None = None) -> service.ServerInfo:
        """The server's version, its limits, and the rules that it knows."""
        request = service.GetServerInfoRequest()
        return (await self._call(self._stub.GetServerInfo, request, timeout)).info

    async def study(
        self,
        line: Line,
        study: Study,
        *,
        on_update: Callback[StudyResult] | None = None,
        cancel: asyncio.Event | None = None,
        **keywords: Unpack[Keywords],
    ) -> StudyResult:
        """Runs a study as a job, and waits for it. After a cancel it returns the cases so far."""
        job, shown = await self.submit(line, study=study, **keywords), StudyResult()
        try:
            async with aclosing(self.watch(job.id, cancel=cancel)) as changes:
                async for job in changes:
                    if on_update and job.study != shown:
                        await _finished(on_update(shown := job.study))
        except BaseException:
            if not self._closed:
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
        request = submission(line, study, request_id, labels, keywords)
        return (await self._call(self._stub.SubmitJob, request, timeout)).job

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
        request = sequence_submission(line, solution, request_id, labels, keywords)
        return (await self._call(self._stub.SubmitJob, request, timeout)).job

    async def get(self, job_id: str, *, timeout: float | None = None) -> Job:
        """The job as it stands, with its best result so far."""
        request = service.GetJobRequest(id=require_text(job_id, "id"))
        return (await self._call(self._stub.GetJob, request, timeout)).job

    async def find(self, request_id: str, *, timeout: float | None = None) -> Job:
        """Like `get`, for the job that was submitted with this request id."""
        request = service.GetJobRequest(request_id=require_text(request_id, "request_id"))
        return (await self._call(self._stub.GetJob, request, timeout)).job

    async def get_with_request(
        self, job_id: str, *, timeout: float | None = None
    ) -> tuple[Job, service.SubmitJobRequest]:
        """The job, and the request that made it."""
        request = service.GetJobRequest(id=require_text(job_id, "id"), with_request=True)
        response = await self._call(self._stub.GetJob, request, timeout)
        return response.job, response.request

    async def watch(
        self, job_id: str, *, cancel: asyncio.Event | None = None, timeout: float | None = None
    ) -> AsyncGenerator[Job, None]:
        """Yields the job as it stands, and as it changes, until it has ended. See `Client`."""
        changes = JobChanges(self._connection, job_id, timeout)
        async with aclosing(self._follow(self._stub.WatchJob, changes, cancel)) as jobs:
            async for job in jobs:
                yield job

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
        """The jobs with all these labels and any of these states. See `Client`."""
        listing = Listing(labels, states, limit)
        while not listing.complete:
            listing.add(await self._call(self._stub.ListJobs, listing.request, timeout))
        return listing.jobs

    async def cancel(self, job_id: str, *, timeout: float | None = None) -> Job:
        """Ends the job, which keeps its best result."""
        request = service.CancelJobRequest(id=require_text(job_id, "id"))
        return (await self._call(self._stub.CancelJob, request, timeout)).job

    async def delete(self, job_id: str, *, timeout: float | None = None) -> None:
        """Cancels the job, and removes it with its result."""
        request = service.DeleteJobRequest(id=require_text(job_id, "id"))
        attempts = Attempts(self._connection, request, timeout)
        with attempts.ignoring("NOT_FOUND"):
            await self._attempt(self._stub.DeleteJob, attempts)


async def _final(
    stream: AsyncGenerator[Solution, None], on_incumbent: Callback[Solution] | None
) -> Solution:
    async with aclosing(stream):
        async for solution in stream:
            if on_incumbent and not solution.stop_reason:
                await _finished(on_incumbent(solution))
    return solution


async def _finished(outcome: Awaitable[None] | None) -> None:
    if inspect.isawaitable(outcome):
        await outcome
