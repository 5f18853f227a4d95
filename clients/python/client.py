"""The Python client of a Taktline server."""

import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from typing import Unpack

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
)
from taktline.clients.python.transport import Transport
from taktline.model.options import Keywords
from taktline.v1 import service_pb2 as service
from taktline.v1.job_pb2 import Job
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import CheckResult, Solution
from taktline.v1.study_pb2 import Study, StudyResult
from taktline.wire.options import SequenceKeywords, options_of


class Client(Transport):
    """Calls the server at `HOST:PORT`. Any number of threads may share a client.

    Malformed input raises the `InputError` that it would in-process. All else that fails raises
    `ServerError`. A call's `timeout` is its gRPC deadline in seconds, over all its attempts; a
    solve answers just before it.

    Args:
        tls: Encrypt, and trust the public authorities, or those of `SSL_CERT_FILE`. Each of the
            three files implies it.
        tls_ca: A PEM file of the authorities to trust in their place.
        tls_cert: A PEM file of the client's certificate.
        tls_key: A PEM file of that certificate's key.
        token: The bearer token. `TAKTLINE_TOKEN` unless given; "" for none.
        insecure: Send the token beyond loopback even without TLS.
        retry_for: Seconds to go on trying a server that is away or busy. Unless given: 2 if it has
            never answered, and else 15, or 300 for a watch.
    """

    def solve(
        self,
        line: Line,
        *,
        on_incumbent: Callable[[Solution], None] | None = None,
        cancel: threading.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> Solution:
        """Like `taktline.solve`. After a cancel it returns the best that has arrived."""
        if on_incumbent is None and cancel is None:
            request = service.SolveRequest(line=line, options=options_of(keywords))
            return self._call(self._stub.Solve, request, timeout).solution
        stream = self.solve_stream(line, **keywords, cancel=cancel, timeout=timeout)
        return _final(stream, on_incumbent)

    def solve_stream(
        self,
        line: Line,
        *,
        cancel: threading.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[Keywords],
    ) -> Generator[Solution, None, None]:
        """Yields each better balance or bound, then the final solution: the one with a stop reason.

        The call starts with the iteration. Closing the generator stops the search.
        """
        request = service.SolveStreamRequest(line=line, options=options_of(keywords))
        yield from self._search(self._stub.SolveStream, request, cancel, timeout)

    def sequence(
        self,
        line: Line,
        solution: Given = None,
        *,
        on_incumbent: Callable[[Solution], None] | None = None,
        cancel: threading.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> Solution:
        """Like `taktline.sequence`. After a cancel it returns the best that has arrived."""
        if on_incumbent is None and cancel is None:
            request = sequence_request(service.SequenceRequest, line, solution, keywords)
            return self._call(self._stub.Sequence, request, timeout).solution
        stream = self.sequence_stream(line, solution, **keywords, cancel=cancel, timeout=timeout)
        return _final(stream, on_incumbent)

    def sequence_stream(
        self,
        line: Line,
        solution: Given = None,
        *,
        cancel: threading.Event | None = None,
        timeout: float | None = None,
        **keywords: Unpack[SequenceKeywords],
    ) -> Generator[Solution, None, None]:
        """Yields each better sequence or bound, then the final solution, like `solve_stream`."""
        request = sequence_request(service.SequenceStreamRequest, line, solution, keywords)
        yield from self._search(self._stub.SequenceStream, request, cancel, timeout)

    def check(
        self,
        line: Line,
        solution: Solution,
        *,
        time_limit: float | None = None,
        timeout: float | None = None,
    ) -> CheckResult:
        """Like `taktline.check`."""
        request = check_request(line, solution, time_limit)
        return self._call(self._stub.Check, request, timeout).result

    def info(self, *, timeout: float | None = None) -> service.ServerInfo:
        """The server's version, its limits, and the rules that it knows."""
        return self._call(self._stub.GetServerInfo, service.GetServerInfoRequest(), timeout).info

    def study(
        self,
        line: Line,
        study: Study,
        *,
        on_update: Callable[[StudyResult], None] | None = None,
        cancel: threading.Event | None = None,
        **keywords: Unpack[Keywords],
    ) -> StudyResult:
        """Runs a study as a job, and waits for it. After a cancel it returns the cases so far."""
        job, shown = self.submit(line, study=study, **keywords), StudyResult()
        try:
            with closing(self.watch(job.id, cancel=cancel)) as changes:
                for job in changes:
                    if on_update and job.study != shown:
                        on_update(shown := job.study)
        except BaseException:
            if not self._closed:
                with suppress(ServerError):
                    self.cancel(job.id, timeout=CANCEL_SECONDS)
            raise
        return study_of(job if has_ended(job) else self.cancel(job.id))

    def submit(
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
        return self._call(self._stub.SubmitJob, request, timeout).job

    def submit_sequence(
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
        return self._call(self._stub.SubmitJob, request, timeout).job

    def get(self, job_id: str, *, timeout: float | None = None) -> Job:
        """The job as it stands, with its best result so far."""
        request = service.GetJobRequest(id=require_text(job_id, "id"))
        return self._call(self._stub.GetJob, request, timeout).job

    def find(self, request_id: str, *, timeout: float | None = None) -> Job:
        """Like `get`, for the job that was submitted with this request id."""
        request = service.GetJobRequest(request_id=require_text(request_id, "request_id"))
        return self._call(self._stub.GetJob, request, timeout).job

    def get_with_request(
        self, job_id: str, *, timeout: float | None = None
    ) -> tuple[Job, service.SubmitJobRequest]:
        """The job, and the request that made it."""
        request = service.GetJobRequest(id=require_text(job_id, "id"), with_request=True)
        response = self._call(self._stub.GetJob, request, timeout)
        return response.job, response.request

    def watch(
        self, job_id: str, *, cancel: threading.Event | None = None, timeout: float | None = None
    ) -> Generator[Job, None, None]:
        """Yields the job as it stands, and as it changes, until it has ended.

        It carries on after a restart of the server. `cancel` ends the watch, and not the job.
        """
        changes = JobChanges(self._connection, job_id, timeout)
        return self._follow(self._stub.WatchJob, changes, cancel)

    def wait(self, job_id: str, *, timeout: float | None = None) -> Job:
        """The job once it has ended."""
        return next(filter(has_ended, self.watch(job_id, timeout=timeout)))

    def list(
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
        listing = Listing(labels, states, limit)
        while not listing.complete:
            listing.add(self._call(self._stub.ListJobs, listing.request, timeout))
        return listing.jobs

    def cancel(self, job_id: str, *, timeout: float | None = None) -> Job:
        """Ends the job, which keeps its best result."""
        request = service.CancelJobRequest(id=require_text(job_id, "id"))
        return self._call(self._stub.CancelJob, request, timeout).job

    def delete(self, job_id: str, *, timeout: float | None = None) -> None:
        """Cancels the job, and removes it with its result."""
        request = service.DeleteJobRequest(id=require_text(job_id, "id"))
        attempts = Attempts(self._connection, request, timeout)
        with attempts.ignoring("NOT_FOUND"):
            self._attempt(self._stub.DeleteJob, attempts)


def _final(
    stream: Generator[Solution, None, None], on_incumbent: Callable[[Solution], None] | None
) -> Solution:
    with closing(stream):
        for solution in stream:
            if on_incumbent and not solution.stop_reason:
                on_incumbent(solution)
    return solution
