"""The job calls of `taktline.v1.LineBalancerService`."""

import re
import threading
import time
from collections.abc import Iterator, Mapping

import grpc

from taktline.model.errors import Fault
from taktline.model.validation import unknown_fields
from taktline.server.calls import validation
from taktline.server.errors import NoSuchJobError
from taktline.server.jobs.live import LiveJob, has_ended
from taktline.server.jobs.manager import JobManager
from taktline.server.limits import Limits
from taktline.server.security.access import Access
from taktline.v1 import service_pb2 as calls
from taktline.v1.job_pb2 import JobState
from taktline.v1.service_pb2_grpc import LineBalancerServiceServicer

MOST_LABELS = 64
MOST_KEY_LENGTH = 256
"""Of a request id, or of a label's key."""
MOST_VALUE_LENGTH = 1024
DEFAULT_PAGE = 100
LONGEST_PAGE = 1000
MOST_PAGE_BYTES = 2 << 20
"""Well within the 4 MiB that a gRPC client takes by default."""
UPDATE_GAP_SECONDS = 0.002
"""Between updates to any two watchers. Hundreds at once would keep other calls waiting."""

JobRequest = (
    calls.GetJobRequest | calls.WatchJobRequest | calls.CancelJobRequest | calls.DeleteJobRequest
)


class JobServicer(LineBalancerServiceServicer):
    """Validates the job calls, and passes them to the manager for the caller's own jobs."""

    def __init__(self, jobs: JobManager, access: Access, limits: Limits) -> None:
        self._jobs = jobs
        self._access = access
        self._limits = limits
        self._update_lock = threading.Lock()

    def SubmitJob(
        self, request: calls.SubmitJobRequest, context: grpc.ServicerContext
    ) -> calls.SubmitJobResponse:
        owner = self._access.caller(context)
        # A retry must get its job even from a server that would no longer take it.
        if earlier := self._jobs.repeated(owner, request):
            validation.refuse_any(_submission_faults(self._limits, request))
            return calls.SubmitJobResponse(job=earlier)
        validation.refuse_any(validation.limit_faults(self._limits, request))
        faults = [*_submission_faults(self._limits, request), *validation.job_faults(request)]
        validation.refuse_any(faults)
        return calls.SubmitJobResponse(job=self._jobs.submit(owner, request))

    def GetJob(
        self, request: calls.GetJobRequest, context: grpc.ServicerContext
    ) -> calls.GetJobResponse:
        owner = self._owner_for(request, context)
        if not (job_id := request.id or self._jobs.store.id_for(owner, request.request_id)):
            raise NoSuchJobError
        job = self._jobs.get(owner, job_id)
        submitted = self._jobs.store.request(job.id) if request.with_request else None
        return calls.GetJobResponse(job=job, request=submitted)

    def WatchJob(
        self, request: calls.WatchJobRequest, context: grpc.ServicerContext
    ) -> Iterator[calls.WatchJobResponse]:
        found = self._jobs.find(self._owner_for(request, context), request.id)
        if not isinstance(found, LiveJob):
            yield calls.WatchJobResponse(job=found)
            return
        context.add_callback(found.wake)
        version = request.after_version
        while True:
            found.await_version(version, context.is_active)
            if not context.is_active():
                return
            with self._update_lock:
                update = calls.WatchJobResponse(job=self._jobs.with_position(found.as_saved()))
                time.sleep(UPDATE_GAP_SECONDS)
            yield update
            if has_ended(update.job):
                return
            version = update.job.version

    def ListJobs(
        self, request: calls.ListJobsRequest, context: grpc.ServicerContext
    ) -> calls.ListJobsResponse:
        owner = self._access.caller(context)
        validation.refuse_any(_listing_faults(request))
        size = min(request.page_size or DEFAULT_PAGE, LONGEST_PAGE)
        before, states = int(request.page_token or 10**18), sorted(set(request.states))
        found = self._jobs.page(owner, before, size + 1, request.labels, states)
        page, page_bytes = calls.ListJobsResponse(), 0
        for number, job in found:
            page_bytes += job.ByteSize()
            if len(page.jobs) == size or (page.jobs and page_bytes > MOST_PAGE_BYTES):
                page.next_page_token = str(before)
                break
            page.jobs.append(job)
            before = number
        return page

    def CancelJob(
        self, request: calls.CancelJobRequest, context: grpc.ServicerContext
    ) -> calls.CancelJobResponse:
        job = self._jobs.cancel(self._owner_for(request, context), request.id)
        return calls.CancelJobResponse(job=job)

    def DeleteJob(
        self, request: calls.DeleteJobRequest, context: grpc.ServicerContext
    ) -> calls.DeleteJobResponse:
        self._jobs.delete(self._owner_for(request, context), request.id)
        return calls.DeleteJobResponse()

    def _owner_for(self, request: JobRequest, context: grpc.ServicerContext) -> str:
        validation.refuse_any([*unknown_fields(request), *_id_faults(request)])
        return self._access.caller(context)


def _id_faults(request: JobRequest) -> Iterator[Fault]:
    has_request_id = isinstance(request, calls.GetJobRequest) and request.request_id
    if request.id and has_request_id:
        yield Fault("request_id", "stands in place of the id. Give only one of them.")
    elif not (request.id or has_request_id):
        yield Fault("id", "the id of the job is missing.")


def _submission_faults(limits: Limits, request: calls.SubmitJobRequest) -> Iterator[Fault]:
    yield from validation.quick_faults(limits, request)
    yield from _label_faults(request.labels)
    if len(request.request_id) > MOST_KEY_LENGTH:
        yield Fault("request_id", f"may have at most {MOST_KEY_LENGTH} characters.")


def _label_faults(labels: Mapping[str, str]) -> Iterator[Fault]:
    if len(labels) > MOST_LABELS:
        yield Fault("labels", f"there may be at most {MOST_LABELS}, not {len(labels):,}.")
        return
    if not all(0 < len(key) <= MOST_KEY_LENGTH for key in labels):
        yield Fault("labels", f"a key must have from 1 to {MOST_KEY_LENGTH} characters.")
    if any(len(value) > MOST_VALUE_LENGTH for value in labels.values()):
        yield Fault("labels", f"a value may have at most {MOST_VALUE_LENGTH:,} characters.")


def _listing_faults(request: calls.ListJobsRequest) -> Iterator[Fault]:
    yield from unknown_fields(request)
    yield from _label_faults(request.labels)
    if request.page_size < 0:
        yield Fault("page_size", f"must be 0 or more, not {request.page_size}.")
    if not re.fullmatch(r"[0-9]{0,18}", request.page_token):
        yield Fault("page_token", "is not the next_page_token of any page.")
    for state in set(request.states):
        if state == JobState.JOB_STATE_UNSPECIFIED or state not in JobState.values():
            yield Fault("states", f"{state} is not a state of a job.")
