"""The one thread that saves running jobs, so that no search or caller waits for the disk."""

import threading
import time

from taktline.server.errors import StoreError
from taktline.server.jobs.live import LiveJob, has_ended
from taktline.server.jobs.store import Store, StoredJob
from taktline.server.monitoring import logs

HEARTBEAT_SECONDS = 0.5
"""A crash gives a job back at most so much of its time. Also the wait to retry a failed write."""
SECONDS_PER_DAY = 86_400


class JobSaver:
    """Holds the live jobs, saves their changes, and deletes expired jobs."""

    def __init__(self, store: Store, keep_days: float) -> None:
        self._store = store
        self._keep_seconds = keep_days * SECONDS_PER_DAY
        self._live: dict[str, LiveJob] = {}
        self._due = threading.Event()
        self._is_closing = False
        self._is_failing = False
        self._thread = threading.Thread(target=self._run, name="saver")
        self._thread.start()

    def track(self, record: StoredJob) -> LiveJob:
        """Makes a stored job live, so that its changes are saved from now on."""
        live = self._live[record.job.id] = LiveJob(record, self._due.set)
        return live

    def find(self, owner: str, job_id: str) -> LiveJob | None:
        """The live job with this id, if it is the owner's."""
        live = self._live.get(job_id)
        return live if live and live.owner == owner else None

    def all(self) -> list[LiveJob]:
        """The live jobs at this moment."""
        return list(self._live.copy().values())

    def forget(self, live: LiveJob) -> None:
        """Stops saving the job."""
        self._live.pop(live.id, None)

    def close(self) -> None:
        """Saves once more, and ends the thread."""
        self._is_closing = True
        self._due.set()
        self._thread.join()

    def _run(self) -> None:
        is_last = False
        while not is_last:
            self._due.wait(HEARTBEAT_SECONDS)
            self._due.clear()
            is_last = self._is_closing
            self._save()
            self._expire()

    def _save(self) -> None:
        jobs = self.all()
        unsaved = {live: live.latest for live in jobs if live.latest is not live.saved}
        spent = {
            live.id: live.clock.spent for live in jobs if live in unsaved or live.clock.is_running
        }
        if not spent:
            return
        try:
            self._store.update(unsaved.values(), spent)
        except StoreError as error:
            self._log_failure(error)
            for live in unsaved:
                live.note_save_error(str(error))
            return
        if self._is_failing:
            logs.info("job store works again")
            self._is_failing = False
        for live, latest in unsaved.items():
            live.publish(latest)
            if has_ended(latest):
                self.forget(live)

    def _expire(self) -> None:
        try:
            for job_id in self._store.expire(time.time() - self._keep_seconds):
                logs.info("job expired", job=job_id)
        except StoreError as error:
            self._log_failure(error)

    def _log_failure(self, error: StoreError) -> None:
        if not self._is_failing:
            logs.error("job store fails", cause=str(error))
        self._is_failing = True
