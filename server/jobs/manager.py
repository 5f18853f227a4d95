"""All of a server's jobs: it takes them in, queues them, and finds them for their owners."""

import threading
import uuid
from contextlib import suppress

from taktline.model.valid_line import ValidLine
from taktline.server.errors import NoSuchJobError, RequestIdTakenError, StoppingError, StoreError
from taktline.server.jobs.live import LiveJob
from taktline.server.jobs.running import end_job, run_job
from taktline.server.jobs.saver import Scribe
from taktline.server.jobs.store import Record, Store
from taktline.server.monitoring import logs, metrics
from taktline.server.searches.queue import Ticket
from taktline.server.searches.resources import Workshop
from taktline.solver.studies.cases import study_cases
from taktline.v1.job_pb2 import Job, JobState
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.wire.options import keywords_of

MOST_NAME_LENGTH = 1000
"""Of a line's name as a job shows it, so that a page of jobs stays small."""


class Board:
    """Queues the unfinished jobs of the store again as it opens."""

    def __init__(self, store: Store, workshop: Workshop) -> None:
        self.store = store
        self._workshop = workshop
        self._submitting = threading.Lock()
        self._tickets: dict[LiveJob, Ticket] = {}
        self._turn_over = threading.Condition()
        unfinished = store.unfinished()
        self._scribe = Scribe(store, workshop.limits.keep_days)
        for record in unfinished:
            live = self._scribe.adopt(record)
            if record.job.state == JobState.JOB_STATE_RUNNING:
                with live.change() as job:
                    job.state = JobState.JOB_STATE_QUEUED
            logs.info("job resumed", job=live.id, caller=live.owner)
            self._enqueue(live)

    def repeated(self, owner: str, request: SubmitJobRequest) -> Job | None:
        """The job that an earlier submission with this request id made."""
        if job_id := request.request_id and self.store.id_for(owner, request.request_id):
            with suppress(NoSuchJobError):  # It was deleted just now, which frees the request id.
                if _substance(self.store.request(job_id)) == _substance(request):
                    return self.get(owner, job_id)
                raise RequestIdTakenError(
                    f"this request id belongs to job {job_id}, which has another line, study or "
                    "options. Give a new request id."
                )
        return None

    def submit(self, owner: str, request: SubmitJobRequest) -> Job:
        job = Job(
            id=uuid.uuid4().hex,
            request_id=request.request_id,
            labels=request.labels,
            line_name=request.line.name[:MOST_NAME_LENGTH],
            state=JobState.JOB_STATE_QUEUED,
            version=1,
        )
        if request.HasField("study"):
            job.study.kind = request.study.kind
            job.study.cases.extend(study_cases(ValidLine(request.line), request.study))
        with self._submitting:
            if earlier := self.repeated(owner, request):
                return earlier
            if self._workshop.stopping.is_set():
                raise StoppingError
            self._workshop.queue.require_room()
            job.create_time.GetCurrentTime()
            self.store.add(owner, job, request)
            metrics.JOBS_SUBMITTED.inc()
            logs.info("job submitted", job=job.id, caller=owner)
            self._enqueue(self._scribe.adopt(Record(owner, job, 0.0)))
        return job

    def get(self, owner: str, job_id: str) -> Job:
        found = self.find(owner, job_id)
        return found.as_it_stands() if isinstance(found, LiveJob) else found

    def find(self, owner: str, job_id: str) -> LiveJob | Job:
        """A plain `Job` has ended."""
        if live := self._scribe.find(owner, job_id):
            return live
        job = self.store.job(owner, job_id)
        if job.HasField("end_time"):
            return job
        with self._submitting:  # A list can show a job a moment before its submission returns.
            return self._scribe.find(owner, job_id) or self.store.job(owner, job_id)

    def cancel(self, owner: str, job_id: str) -> Job:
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
        with suppress(StoreError):  # Deleting may work where saving did not, and makes room.
            self.cancel(owner, job_id)
        live = self.find(owner, job_id)
        self.store.delete(job_id)
        if isinstance(live, LiveJob):
            self._scribe.forget(live)
            live.publish(live.draft)
        logs.info("job deleted", job=job_id, caller=owner)

    def suspend(self) -> None:
        """Stops every job, saves its best for the next server, and lets its watchers go."""
        self._workshop.stopping.set()
        with self._submitting:
            jobs = self._scribe.all()
            for live in jobs:
                self._withdraw(live)
        for live in jobs:
            live.interrupt.set()
        with self._turn_over:
            self._turn_over.wait_for(lambda: not self._tickets)
        self._scribe.close()
        for live in jobs:
            live.suspend()

    close = suspend

    def _enqueue(self, live: LiveJob) -> None:
        def run() -> None:
            try:
                run_job(live, ticket, self.store, self._workshop)
            finally:
                self._tear_up(live)

        ticket = Ticket(lambda: threading.Thread(target=run, name="job").start())
        self._tickets[live] = ticket
        self._workshop.queue.add_job(ticket)

    def _withdraw(self, live: LiveJob) -> bool:
        """Whether the job was still waiting. If so, it will not run."""
        ticket = self._tickets.get(live)
        if was_waiting := bool(ticket and self._workshop.queue.withdraw(ticket)):
            self._tear_up(live)
        return was_waiting

    def _tear_up(self, live: LiveJob) -> None:
        with self._turn_over:
            del self._tickets[live]
            self._turn_over.notify_all()


def _substance(request: SubmitJobRequest) -> tuple[object, ...]:
    """Not its bytes, which differ with the order of a map, or with a default spelled out."""
    return request.line, keywords_of(request.options), request.study
