"""All of a server's jobs: it takes them in, queues them, and finds them for their owners."""

import threading
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress

from taktline.model.options import Options
from taktline.model.valid_line import ValidLine
from taktline.server.errors import NoSuchJobError, RequestIdTakenError, StoppingError, StoreError
from taktline.server.jobs.live import LiveJob
from taktline.server.jobs.running import end_job, run_job
from taktline.server.jobs.saver import JobSaver
from taktline.server.jobs.store import Store, StoredJob
from taktline.server.monitoring import logs, metrics
from taktline.server.monitoring.health import Health
from taktline.server.searches.resources import Resources
from taktline.server.searches.waiting import Ticket
from taktline.server.security.access import GUEST, Caller
from taktline.solver.studies.cases import study_cases
from taktline.v1.job_pb2 import Job, JobState
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.options import keywords_of

MOST_NAME_LENGTH = 1000
"""A job shows at most so much of its line's name, so that a page of jobs stays small."""


class JobManager:
    """Submits, finds, cancels and deletes jobs. It first queues the store's unfinished ones."""

    def __init__(self, store: Store, resources: Resources, health: Health) -> None:
        self.store = store
        self._resources = resources
        self._submitting = threading.Lock()
        self._tickets: dict[str, Ticket] = {}
        self._tickets_changed = threading.Condition()
        unfinished = store.unfinished()
        self._saver = JobSaver(store, resources.limits.keep_days, health)
        for record in unfinished:
            live = self._saver.track(record)
            if record.job.state == JobState.JOB_STATE_RUNNING:
                with live.change() as job:
                    job.state = JobState.JOB_STATE_QUEUED
            logs.info("job resumed", job=live.id, caller=live.owner)
            self._enqueue(live)

    def repeated(self, caller: Caller, request: SubmitJobRequest) -> Job | None:
        """The job that an earlier submission with this request id made."""
        owners = (caller.owner, *caller.retries)
        if job_id := request.request_id and self.store.id_for(owners, request.request_id):
            with suppress(NoSuchJobError):  # It was deleted just now, which frees the request id.
                if _content(self.store.request(job_id)) == _content(request):
                    return self.get(caller, job_id)
                job = "a job" if caller is GUEST else f"job {job_id}"  # It may be another guest's.
                raise RequestIdTakenError(
                    f"this request id belongs to {job}, which has another line, study, "
                    "solution or options. Give a new request id."
                )
        return None

    def submit(self, caller: Caller, request: SubmitJobRequest) -> Job:
        """Stores and queues a valid request, or returns the job of its request id."""
        job = Job(
            id=uuid.uuid4().hex,
            request_id=request.request_id,
            labels=request.labels,
            line_name=request.line.name[:MOST_NAME_LENGTH],
            state=JobState.JOB_STATE_QUEUED,
            version=1,
            is_sequence=request.HasField("sequence"),
        )
        if request.HasField("study"):
            job.study.kind = request.study.kind
            job.study.cases.extend(study_cases(ValidLine(request.line), request.study))
        with self._submitting:
            if earlier := self.repeated(caller, request):
                return earlier
            if self._resources.stopping.is_set():
                raise StoppingError
            self._resources.queue.require_room(caller.owner)
            job.create_time.GetCurrentTime()
            self.store.add(caller.owner, job, request)
            metrics.JOBS_SUBMITTED.inc()
            logs.info("job submitted", job=job.id, caller=caller.owner)
            self._enqueue(self._saver.track(StoredJob(caller.owner, job, 0.0)))
        return self.with_position(job)

    def get(self, caller: Caller, job_id: str) -> Job:
        """The job as last saved. Raises `NoSuchJobError` unless the caller reaches it."""
        found = self.find(caller, job_id)
        return self.with_position(found.current()) if isinstance(found, LiveJob) else found

    def page(
        self,
        caller: Caller,
        before: int,
        size: int,
        labels: Mapping[str, str],
        states: Sequence[int],
    ) -> list[tuple[int, Job]]:
        """The numbers and summaries of the jobs that the caller reaches, newest first."""
        unsaved = {live.id: live.current() for live in self._saver.all() if live.cannot_be_saved}
        found = self.store.page(caller.owners, before, size, labels, states, unsaved)
        return [(number, self.with_position(job)) for number, job in found]

    def with_position(self, job: Job) -> Job:
        """The job; or if it waits, a copy with its position, which is never stored."""
        ticket = self._tickets.get(job.id)
        if not (ticket and job.state == JobState.JOB_STATE_QUEUED):
            return job
        placed = Job(queue_position=self._resources.queue.position(ticket))
        placed.MergeFrom(job)
        return placed

    def unsaved(self) -> list[LiveJob]:
        """The jobs whose latest changes are not on disk."""
        return [live for live in self._saver.all() if live.latest is not live.saved]

    def find(self, caller: Caller, job_id: str) -> LiveJob | Job:
        """The live job, or the stored one if it has ended."""
        if live := self._saver.find(caller.owners, job_id):
            return live
        job = self.store.job(caller.owners, job_id)
        if job.HasField("end_time"):
            return job
        with self._submitting:  # A list can show a job a moment before its submission returns.
            return self._saver.find(caller.owners, job_id) or self.store.job(caller.owners, job_id)

    def cancel(self, caller: Caller, job_id: str) -> Job:
        """Stops the job, and returns it once its end is saved."""
        live = self.find(caller, job_id)
        if not isinstance(live, LiveJob):
            return live
        with self._submitting:
            live.is_cancelled = True
            live.interrupt.set()
            if self._withdraw(live):
                end_job(live, JobState.JOB_STATE_CANCELLED)
        return live.await_end()

    def delete(self, caller: Caller, job_id: str) -> None:
        """Cancels the job, and removes it from the store."""
        with suppress(StoreError):  # Deleting may work where saving did not, and makes room.
            self.cancel(caller, job_id)
        live = self.find(caller, job_id)
        self.store.delete(job_id)
        if isinstance(live, LiveJob):
            self._saver.forget(live)
            live.publish(live.latest)
        logs.info("job deleted", job=job_id, caller=caller.owner)

    def suspend(self) -> None:
        """Stops every job, saves its best for the next server, and lets its watchers go."""
        self._resources.stopping.set()
        with self._submitting:
            jobs = self._saver.all()
            for live in jobs:
                self._withdraw(live)
        for live in jobs:
            live.interrupt.set()
        with self._tickets_changed:
            self._tickets_changed.wait_for(lambda: not self._tickets)
        self._saver.close()
        for live in jobs:
            live.suspend()

    close = suspend

    def _enqueue(self, live: LiveJob) -> None:
        def run() -> None:
            try:
                run_job(live, ticket, self.store, self._resources)
            finally:
                self._drop_ticket(live)

        ticket = Ticket(live.owner, lambda: threading.Thread(target=run, name="job").start())
        self._tickets[live.id] = ticket
        self._resources.queue.add_job(ticket)

    def _withdraw(self, live: LiveJob) -> bool:
        """Takes the job out of the queue, and says whether it was still waiting there."""
        ticket = self._tickets.get(live.id)
        if was_waiting := bool(ticket and self._resources.queue.withdraw(ticket)):
            self._drop_ticket(live)
        return was_waiting

    def _drop_ticket(self, live: LiveJob) -> None:
        with self._tickets_changed:
            del self._tickets[live.id]
            self._tickets_changed.notify_all()


def _content(request: SubmitJobRequest) -> tuple[object, ...]:
    """What a repeated request must match. Its bytes may differ, as with the order of a map."""
    keywords = keywords_of(request.options)
    keywords["then"] = list(Options(**keywords).aims(request.line))
    line = _without_notes(request.line)
    return line, keywords, request.study, request.HasField("sequence"), request.sequence


def _without_notes(line: Line) -> Line:
    """The line without what it only carries along. An MES may label each try with its time."""
    bare = Line()
    bare.CopyFrom(line)
    bare.ClearField("labels")
    bare.ClearField("time_unit")
    for task in bare.tasks:
        task.ClearField("labels")
        task.ClearField("description")
    for order in (*bare.orders, *bare.launched):
        order.ClearField("labels")
    return bare
