"""The server's end of one Dask worker."""

import platform
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Any
from uuid import uuid4

from distributed import Client, Future

from taktline.server.monitoring import logs
from taktline.server.workers import dask_actor, messages
from taktline.server.workers.dask_actor import CALL_SECONDS, SILENCE_SECONDS, UnusableWorkerError
from taktline.server.workers.messages import Inbox


class ClusterWorker:
    """Sets up a `SearchActor` on the worker, and relays its messages until either side is gone."""

    def __init__(self, client: Client, address: str, threads: int, places: int) -> None:
        self.address, self.threads, self.places = address, threads, places
        self.is_ready = self.is_lost = False
        self.obstacle: str | None = None
        """Why the worker cannot search, if it cannot."""
        self._client = client
        self._actor: Any = None
        self._inboxes: dict[str, Inbox] = {}
        self._tasks: dict[str, Future] = {}
        self._commands = ThreadPoolExecutor(1, "commands")  # Dask keeps no order among calls.
        self._lock = threading.RLock()

    @property
    def free_places(self) -> int:
        """The number of further searches that the worker can take now."""
        return self.places - len(self._inboxes) if self.is_ready else 0

    def take(self, request: bytes, inbox: Inbox) -> str | None:
        """Starts a search and returns its key, or returns None if there is no room for it."""
        key = f"taktline-search-{uuid4().hex}"

        def begin() -> None:
            self._call("expect", key, request)
            self._tasks[key] = self._submit(key, "search", key)

        with self._lock:
            if not self.free_places:
                return None
            self._inboxes[key] = inbox
            self._enqueue(begin)
        return key

    def cancel(self, key: str) -> None:
        """Asks a search to end, and to send its best."""
        self._enqueue(lambda: self._call("cancel", key))

    def abandon(self, key: str) -> None:
        """Ends a search by force, and frees its place."""

        def end() -> None:
            self._tasks.pop(key).release()
            self._call("abandon", key)

        with self._lock:
            self._inboxes.pop(key, None)
            self._enqueue(end)

    def lose(self, cause: str) -> None:
        """Marks the worker as lost, and tells its searches. If it lives, it is set up anew."""
        with self._lock:
            self.is_ready, self.is_lost = False, True
            while self._inboxes:
                self._inboxes.popitem()[1].put(messages.lost(cause))
            self._commands.shutdown(wait=False, cancel_futures=True)

    def supervise(self, memory_bytes: int, on_change: Callable[[], None]) -> None:
        """Runs until the worker is lost, or proves unfit."""
        try:
            self._set_up(memory_bytes)
            on_change()
            while not self.is_lost:
                for key, message in self._call("collect"):
                    if inbox := self._inboxes.get(key):
                        inbox.put(message)
        except UnusableWorkerError as error:
            self.obstacle = f"the Dask worker at {self.address} cannot search: {error}."
            logs.error("Dask worker is unfit", cause=self.obstacle)
        except Exception:  # Dask has many errors for a worker or a scheduler that has gone.
            self.lose("stopped answering")
        on_change()
        with suppress(Exception):
            self._client.cancel(list(self._tasks.values()))

    def _require_same_python(self) -> None:
        """Tasks travel as bytecode, which crashes any other Python. This question goes by name."""
        own = platform.python_version()
        versions = {
            "it": self._client.run(platform.python_version, workers=[self.address])[self.address],
            "its scheduler": self._client.run_on_scheduler(platform.python_version),
        }
        for who, other in versions.items():
            if other.split(".")[:2] != own.split(".")[:2]:
                raise UnusableWorkerError(f"{who} runs Python {other}, and the server runs {own}")

    def _set_up(self, memory_bytes: int) -> None:
        self._require_same_python()
        key = f"taktline-actor-{uuid4().hex}"
        settings = (version("taktline"), self.places, memory_bytes)
        self._tasks[key] = task = self._submit(key, "SearchActor", *settings, actor=True)
        # It takes its turn behind the cluster's other work, however long that is.
        while not (self.is_lost or task.done()):
            with suppress(TimeoutError):
                task.exception(CALL_SECONDS)
        if task.status == "error":
            raise UnusableWorkerError(task.exception())
        self._actor = task.result(SILENCE_SECONDS)
        while not (self.is_lost or self._call("is_warm")):
            continue
        with self._lock:
            if not self.is_lost:
                self.is_ready = True
                logs.info("Dask worker ready", address=self.address, searches=self.places)

    def _submit(self, key: str, name: str, *arguments: object, actor: bool = False) -> Future:
        # Dask sends a nested function whole, so the scheduler need not have Taktline.
        def run(path: str, *arguments: object) -> object:
            return resolve_name(path)(*arguments)

        path = f"{dask_actor.__name__}:{name}"
        return self._client.submit(
            run, path, *arguments, key=key, workers=self.address, actor=actor
        )

    def _call(self, method: str, *arguments: object) -> Any:
        return getattr(self._actor, method)(*arguments).result(SILENCE_SECONDS)

    def _enqueue(self, command: Callable[[], object]) -> None:
        def run() -> None:
            try:
                command()
            except Exception:
                self.lose("stopped answering")

        with self._lock:
            if not self.is_lost:
                self._commands.submit(run)
