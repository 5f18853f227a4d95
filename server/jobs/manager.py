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
from taktline.solver.studies.cases import study_cases
from taktline.v1.job_pb2 import Job, JobState
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.options import keywords_of

MOST_NAME_LENGTH = 1000
"""Of a line's name as a job shows it, so that a page of jobs stays small."""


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

    def repeated(self, owner: str, request: SubmitJobRequest) -> Job | None:
        """The job that an earlier submission with this request id made."""
        if job_id := request.request_id and self.store.id_for(owner, request.request_id):
            with suppress(NoSuchJobError):  # It was deleted just now, which frees the request id.
                if _content(self.store.request(job_id)) == _content(request):
                    return self.get(owner, job_id)
                raise RequestIdTakenError(
                    f"this request id belongs to job {job_id}, which has another line, study, "
                    "solution or options. Give a new request id."
                )
        return None

    def submit(self, owner: str, request: SubmitJobRequest) -> Job:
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
            if earlier := self.repeated(owner, request):
                return earlier
            if self._resources.stopping.is_set():
                raise StoppingError
            self._resources.queue.require_room(owner)
            job.create_time.GetCurrentTime()
            self.store.add(owner, job, request)
            metrics.JOBS_SUBMITTED.inc()
            logs.info("job submitted", job=job.id, caller=owner)
            self._enqueue(self._saver.track(StoredJob(owner, job, 0.0)))
        return self.with_position(job)

    def get(self, owner: str, job_id: str) -> Job:
        """The job as last saved. Raises `NoSuchJobError` unless it is the owner's."""
        found = self.find(owner, job_id)
        return self.with_position(found.current()) if isinstance(found, LiveJob) else found

    def page(
        self, owner: str, before: int, size: int, labels: Mapping[str, str], states: Sequence[int]
    ) -> list[tuple[int, Job]]:
        """The numbers and summaries of the owner's jobs, newest first."""
        unsaved = {live.id: live.current() for live in self._saver.all() if live.cannot_be_saved}
        found = self.store.page(owner, before, size, labels, states, unsaved)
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

    def find(self, owner: str, job_id: str) -> LiveJob | Job:
        """The live job, or the stored one if it has ended."""
        if live := self._saver.find(owner, job_id):
            return live
        job = self.store.job(owner, job_id)
        if job.HasField("end_time"):
            return job
        with self._submitting:  # A list can show a job a moment before its submission returns.
            return self._saver.find(owner, job_id) or self.store.job(owner, job_id)

    def cancel(self, owner: str, job_id: str) -> Job:
        """Stops the job, and returns it once its end is saved."""
        live = self.find(owner, job_id)
        if not isinstance(live, LiveJob):
            return live
        with self._submitting:
            live.is_cancelled = True
            live.interrupt.set()
            if self._withdraw(live):
                end_job(live, JobState.JOB_STATE_CANCELLED)
        return live.await_end()

    def delete(self, owner: str, job_id: str) -> None:
        """Cancels the job, and removes it from the store."""
        with suppress(StoreError):  # Deleting may work where saving did not, and makes room.
            self.cancel(owner, job_id)
        live = self.find(owner, job_id)
        self.store.delete(job_id)
        if isinstance(live, LiveJob):
            self._saver.forget(live)
            live.publish(live.latest)
        logs.info("job deleted", job=job_id, caller=owner)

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
        """Whether the job was still waiting. If so, it will not run."""
        ticket = self._tickets.get(live.id)
        if was_waiting := bool(ticket and self._resources.queue.withdraw(ticket)):
            self._drop_ticket(live)
        return was_waiting

    def _drop_ticket(self, live: LiveJob) -> None:
        with self._tickets_changed:
            del self._tickets[live.id]
            self._tickets_changed.notify_all()


def _content(request: SubmitJobRequest) -> tuple[object, ...]:
    """Not its bytes, which differ with the order of a map, or with a default spelled out."""
    keywords = keywords_of(request.options)
    keywords["then"] = list(Options(**keywords).aims(request.line))
    line = _without_notes(request.line)
    return line, keywords, request.study, request.HasField("sequence"), request.sequence


def _without_notes(line: Line) -> Line:
    """Without what is only carried along. An MES may put the time of each try into a label."""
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
