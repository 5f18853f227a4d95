"""The one interface of all kinds of workers."""

from collections.abc import Callable
from typing import Protocol

from taktline.server.workers.messages import WorkerMessage


class WorkerAttempt(Protocol):
    """One worker's try at a request. It sends STARTED, any incumbents, and a last message."""

    def next_message(self, timeout: float) -> WorkerMessage | None:
        """The worker's next message, or None if there is none within the timeout."""

    def cancel(self) -> None:
        """Asks the search to end, and to send its best."""

    def close(self) -> None:
        """Frees the worker, by force if it still searches and force is possible."""


class Pool(Protocol):
    """The workers that a server's searches run on."""

    @property
    def capacity(self) -> int:
        """How many searches can run at once."""

    def threads_each(self, searches: int) -> int:
        """A fair share of the cores, while so many searches run."""

    def open(self, on_resize: Callable[[], None]) -> None:
        """Starts to warm the workers. `on_resize` is called whenever the capacity has changed."""

    def await_ready(self, timeout: float) -> bool:
        """Whether the workers are warm. Raises `InputError` if they never will be."""

    def begin(self, request: bytes) -> WorkerAttempt:
        """Takes a `SubmitJobRequest` for a solve or a sequence, and returns at once."""

    def close(self) -> None:
        """Stops the workers."""
