"""The one thread that saves running jobs, so that no search or caller waits for the disk."""

import threading
import time
from collections.abc import Collection

from taktline.server.errors import StoreError
from taktline.server.jobs.live import LiveJob, has_ended
from taktline.server.jobs.store import Store, StoredJob
from taktline.server.monitoring import logs
from taktline.server.monitoring.health import Health, Obstacle

HEARTBEAT_SECONDS = 0.5
"""A crash gives a job back at most so much of its time. A failed write is retried as often."""
RESERVE_FOR_ENDS = 0.5
"""The share of the reserve that ended jobs may use up. Deleting and the last save get the rest."""
SECONDS_PER_DAY = 86_400


class JobSaver:
    """Holds the live jobs, saves their changes, deletes expired jobs, and reports a full disk."""

    def __init__(self, store: Store, keep_days: float, health: Health) -> None:
        self._store = store
        self._health = health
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

    def find(self, owners: Collection[str], job_id: str) -> LiveJob | None:
        """The live job with this id, if it belongs to one of the owners."""
        live = self._live.get(job_id)
        return live if live and live.owner in owners else None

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
            of_jobs, of_store = self._save_all(is_last), self._tend_store()
            self._report(of_jobs or of_store)

    def _save_all(self, is_last: bool) -> StoreError | None:
        """An end that is lost makes its job run again, so ends may use the disk's reserve."""
        if is_last:
            return self._save(self.all(), reserve=1.0)
        jobs = self.all()
        ended = {live for live in jobs if has_ended(live.latest)}
        failure = self._save(ended, RESERVE_FOR_ENDS)
        return self._save([live for live in jobs if live not in ended], reserve=0.0) or failure

    def _save(self, jobs: Collection[LiveJob], reserve: float) -> StoreError | None:
        unsaved = {live: live.latest for live in jobs if live.latest is not live.saved}
        spent = {
            live.id: live.clock.spent for live in jobs if live in unsaved or live.clock.is_running
        }
        try:
            if spent:
                self._store.update(unsaved.values(), spent, reserve)
        except StoreError as error:
            for live, latest in unsaved.items():
                if reserve or not has_ended(latest):  # One that ended just now gets another try.
                    live.note_save_error(str(error))
            return error
        for live, latest in unsaved.items():
            live.publish(latest)
            if has_ended(latest):
                self.forget(live)
        return None

    def _tend_store(self) -> StoreError | None:
        """Deletes expired jobs, and looks whether there is room for new ones."""
        try:
            for job_id in self._store.expire(time.time() - self._keep_seconds):
                logs.info("job expired", job=job_id)
            self._store.probe()
        except StoreError as error:
            return error
        return None

    def _report(self, failure: StoreError | None) -> None:
        if bool(failure) == self._is_failing:
            return
        self._is_failing = bool(failure)
        self._health.report(Obstacle.STORE, self._is_failing)
        if failure:
            logs.error("job store fails", cause=str(failure))
        else:
            logs.info("job store works again")
