"""A job in memory, from its submission until its end is on disk."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from taktline.server.errors import StoppingError, StoreError
from taktline.server.jobs.store import Record
from taktline.server.searches.stopwatch import Stopwatch
from taktline.v1.job_pb2 import Job


def has_ended(job: Job) -> bool:
    return job.HasField("end_time")


class LiveJob:
    """Changes go to a draft, and callers see a draft only once it is on disk.

    No `Job` is ever changed in place, so any thread may read one.
    """

    def __init__(self, record: Record, on_draft: Callable[[], None]) -> None:
        self.id = record.job.id
        self.owner = record.owner
        self.saved = self.draft = record.job
        self.clock = Stopwatch(record.seconds_spent)
        self.interrupt = threading.Event()
        """Stops the search: for good if `is_cancelled`, or else until the server is back."""
        self.is_cancelled = False
        self._on_draft = on_draft
        self._trouble: str | None = None
        self._is_suspended = False
        self._changed = threading.Condition()

    @contextmanager
    def change(self) -> Iterator[Job]:
        with self._changed:
            job = Job()
            job.CopyFrom(self.draft)
            yield job
            job.version += 1
            if not has_ended(self.draft):
                self.draft = job
        self._on_draft()

    def publish(self, job: Job) -> None:
        with self._changed:
            self.saved, self._trouble = job, None
            self._changed.notify_all()

    def hold_back(self, trouble: str) -> None:
        """Takes note that the draft could not be saved."""
        with self._changed:
            self._trouble = trouble
            self._changed.notify_all()

    def suspend(self) -> None:
        """Nothing more will be published by this server."""
        with self._changed:
            self._is_suspended = True
            self._changed.notify_all()

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    def as_it_stands(self) -> Job:
        with self._changed:
            if not self._trouble:
                return self.saved
            job = Job()
            job.CopyFrom(self.saved)
            job.error = f"{self._trouble} Newer results wait in memory."
            return job

    def await_news(self, version: int, is_wanted: Callable[[], bool]) -> None:
        """Waits for another version or the end. Call `wake` when the news is no longer wanted."""
        with self._changed:
            while self.saved.version == version and not has_ended(self.saved) and is_wanted():
                self._await_change()

    def await_end(self) -> Job:
        with self._changed:
            self._trouble = None  # The disk may have room again; the next save will tell.
            while not has_ended(self.saved):
                self._await_change()
            return self.saved

    def _await_change(self) -> None:
        """Raises where the wait could be endless."""
        if self._trouble and has_ended(self.draft):
            raise StoreError(f"{self._trouble} The job has stopped, but that is not saved yet.")
        if self._is_suspended:
            raise StoppingError
        self._changed.wait()
