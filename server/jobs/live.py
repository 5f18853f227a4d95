"""A job in memory, from its submission until its end is on disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from taktline.server.errors import StoppingError, StoreError
from taktline.server.jobs.store import StoredJob
from taktline.server.searches.stopwatch import Stopwatch
from taktline.v1.job_pb2 import Job


def has_ended(job: Job) -> bool:
    """Whether the job is done, cancelled or failed."""
    return job.HasField("end_time")


class LiveJob:
    """An unfinished job. Changes go to `latest`; callers see `saved`, which is on disk.

    No `Job` is ever changed in place, so any thread may read one.
    """

    def __init__(self, record: StoredJob, on_change: Callable[[], None]) -> None:
        self.id = record.job.id
        self.owner = record.owner
        self.saved = self.latest = record.job
        self.clock = Stopwatch(record.seconds_spent)
        self.interrupt = threading.Event()
        """Stops the search: for good if `is_cancelled`, or else until the server is back."""
        self.is_cancelled = False
        self._on_change = on_change
        self._save_error: str | None = None
        self._is_suspended = False
        self._changed = threading.Condition()

    @contextmanager
    def change(self) -> Iterator[Job]:
        """Gives a copy of the job to change, which becomes `latest` unless the job has ended."""
        with self._changed:
            job = Job()
            job.CopyFrom(self.latest)
            yield job
            job.version += 1
            if not has_ended(self.latest):
                self.latest = job
        self._on_change()

    def publish(self, job: Job) -> None:
        """Shows callers a version that has been saved."""
        with self._changed:
            self.saved, self._save_error = job, None
            self._changed.notify_all()

    def note_save_error(self, error: str) -> None:
        """Notes that the latest version could not be saved."""
        with self._changed:
            self._save_error = error
            self._changed.notify_all()

    def suspend(self) -> None:
        """Tells waiting callers that this server will publish nothing more of the job."""
        with self._changed:
            self._is_suspended = True
            self._changed.notify_all()

    def wake(self) -> None:
        """Makes waiting callers look again at whether they still want to wait."""
        with self._changed:
            self._changed.notify_all()

    @property
    def cannot_be_saved(self) -> bool:
        """Whether the last try to save the job's changes failed."""
        return self._save_error is not None

    def current(self) -> Job:
        """The saved job; or if changes cannot be saved, the latest, with an error that says so."""
        with self._changed:
            return self._with_save_error(self.latest if self._save_error else self.saved)

    def as_saved(self) -> Job:
        """The saved job, with an error if it is outdated. Watchers get it, as they trust an end."""
        with self._changed:
            return self._with_save_error(self.saved)

    def await_version(self, version: int, is_wanted: Callable[[], bool]) -> None:
        """Waits for another version or the end. Call `wake` when `is_wanted` turns false."""
        with self._changed:
            while self.saved.version == version and not has_ended(self.saved) and is_wanted():
                self._await_change()

    def await_end(self) -> Job:
        """Waits until the job's end has been saved, and returns the job."""
        with self._changed:
            self._save_error = None  # The disk may have room again; the next save will tell.
            while not has_ended(self.saved):
                self._await_change()
            return self.saved

    def _with_save_error(self, job: Job) -> Job:
        if not self._save_error:
            return job
        noted = Job()
        noted.CopyFrom(job)
        noted.error = f"{job.error} {self._save_error} Its newest changes wait in memory.".lstrip()
        return noted

    def _await_change(self) -> None:
        """Waits for a change of the job, or raises if that wait could be endless."""
        if self._save_error and has_ended(self.latest):
            raise StoreError(f"{self._save_error} The job has stopped, but that is not saved yet.")
        if self._is_suspended:
            raise StoppingError
        self._changed.wait()
