"""The job calls of `taktline.v1.LineBalancerService`."""

import re
import threading
import time
from collections.abc import Iterator, Mapping

from google.protobuf.message import Message

from taktline.model.errors import Fault
from taktline.model.validation import unknown_fields
from taktline.server.calls import validation
from taktline.server.calls.call import Call
from taktline.server.errors import NoSuchJobError, UnauthenticatedError
from taktline.server.jobs.live import LiveJob, has_ended
from taktline.server.jobs.manager import JobManager
from taktline.server.limits import Limits
from taktline.server.security.access import GUEST, Caller
from taktline.v1 import service_pb2 as calls
from taktline.v1.job_pb2 import JobState

MOST_LABELS = 64
MOST_KEY_LENGTH = 256
"""The most characters of a request id, or of a label's key."""
MOST_VALUE_LENGTH = 1024
DEFAULT_PAGE = 100
LONGEST_PAGE = 1000
MOST_PAGE_BYTES = 2 << 20
"""A page stays well within the 4 MiB that a gRPC client takes by default."""
UPDATE_GAP_SECONDS = 0.002
"""The pause after an update to any watcher. Hundreds at once would keep other calls waiting."""

JobRequest = (
    calls.GetJobRequest | calls.WatchJobRequest | calls.CancelJobRequest | calls.DeleteJobRequest
)


class JobCalls:
    """Validates the job calls, and passes them to the manager with their caller."""

    def __init__(self, jobs: JobManager, limits: Limits) -> None:
        self._jobs = jobs
        self._limits = limits
        self._update_lock = threading.Lock()

    def submit(self, request: calls.SubmitJobRequest, caller: Caller, _: Call) -> Iterator[Message]:
        """Answers `SubmitJob`. A retry gets its job even if the server would no longer take it."""
        faults = _submission_faults(self._limits, request)
        if earlier := self._jobs.repeated(caller, request):
            validation.refuse_any(faults)
        else:
            validation.refuse_any(validation.limit_faults(self._limits, request))
            validation.refuse_any([*faults, *validation.job_faults(request)])
        yield calls.SubmitJobResponse(job=earlier or self._jobs.submit(caller, request))

    def get(self, request: calls.GetJobRequest, caller: Caller, _: Call) -> Iterator[Message]:
        """Answers `GetJob`, by the job's id or by its request id."""
        if not (job_id := _id_in(request)):
            _refuse_guest(caller)
            if not (job_id := self._jobs.store.id_for(caller.owners, request.request_id)):
                raise NoSuchJobError
        job = self._jobs.get(caller, job_id)
        submitted = self._jobs.store.request(job.id) if request.with_request else None
        yield calls.GetJobResponse(job=job, request=submitted)

    def watch(
        self, request: calls.WatchJobRequest, caller: Caller, call: Call
    ) -> Iterator[Message]:
        """Answers `WatchJob` with each version that the caller is ready for, and with the end."""
        found = self._jobs.find(caller, _id_in(request))
        if not isinstance(found, LiveJob):
            yield calls.WatchJobResponse(job=found)
            return
        call.on_end(found.wake)
        version = request.after_version
        while True:
            found.await_version(version, call.is_open)
            if not call.is_open():
                return
            with self._update_lock:
                update = calls.WatchJobResponse(job=self._jobs.with_position(found.as_saved()))
                time.sleep(UPDATE_GAP_SECONDS)
            yield update
            if has_ended(update.job):
                return
            version = update.job.version

    def list_jobs(
        self, request: calls.ListJobsRequest, caller: Caller, _: Call
    ) -> Iterator[Message]:
        """Answers `ListJobs` with one page."""
        validation.refuse_any(_listing_faults(request))
        _refuse_guest(caller)
        size = min(request.page_size or DEFAULT_PAGE, LONGEST_PAGE)
        before, states = int(request.page_token or 10**18), sorted(set(request.states))
        page, page_bytes = calls.ListJobsResponse(), 0
        for number, job in self._jobs.page(caller, before, size + 1, request.labels, states):
            page_bytes += job.ByteSize()
            if len(page.jobs) == size or (page.jobs and page_bytes > MOST_PAGE_BYTES):
                page.next_page_token = str(before)
                break
            page.jobs.append(job)
            before = number
        yield page

    def cancel(self, request: JobRequest, caller: Caller, _: Call) -> Iterator[Message]:
        """Answers `CancelJob`."""
        yield calls.CancelJobResponse(job=self._jobs.cancel(caller, _id_in(request)))

    def delete(self, request: JobRequest, caller: Caller, _: Call) -> Iterator[Message]:
        """Answers `DeleteJob`."""
        self._jobs.delete(caller, _id_in(request))
        yield calls.DeleteJobResponse()


def _refuse_guest(caller: Caller) -> None:
    if caller is GUEST:
        raise UnauthenticatedError(
            "only the user who runs this server can list and find its jobs, with its private "
            "token. Use the job's id, or have the server started with --token-file."
        )


def _id_in(request: JobRequest) -> str:
    """The id of the job that a well-formed request names, or "" if it gives a request id."""
    faults = list(unknown_fields(request))
    has_request_id = isinstance(request, calls.GetJobRequest) and request.request_id
    if request.id and has_request_id:
        faults.append(Fault("request_id", "stands in place of the id. Give only one of them."))
    elif not (request.id or has_request_id):
        faults.append(Fault("id", "the id of the job is missing."))
    validation.refuse_any(faults)
    return request.id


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
