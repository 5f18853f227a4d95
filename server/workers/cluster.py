"""Workers on a Dask cluster, which may come and go, as may its scheduler."""

import threading
from collections.abc import Callable
from contextlib import suppress

from distributed import Client

from taktline.model.errors import Fault, InputError
from taktline.server.monitoring import logs
from taktline.server.workers.cluster_worker import ClusterWorker
from taktline.server.workers.messages import Inbox, WorkerMessage
from taktline.server.workers.processes import MOST_BY_DEFAULT
from taktline.wire.address import Address

CONNECT_SECONDS = 5
CLOSE_SECONDS = 2
POLL_SECONDS = 0.5


class Cluster:
    """The `Pool` of a Dask cluster.

    Each Dask worker runs a search per thread, up to `processes`.
    """

    def __init__(self, scheduler: str, processes: int | None, memory_bytes: int) -> None:
        self._scheduler = _scheduler_address(scheduler)
        self._most_each = processes or MOST_BY_DEFAULT
        self._memory_bytes = memory_bytes
        self._workers: dict[str, ClusterWorker] = {}
        """The dict of workers is replaced and never changed, so that any thread can read it."""
        self._has_connected = False
        self._changed = threading.Condition()
        self._closed = threading.Event()
        self._supervisor = threading.Thread(target=self._keep, name="cluster", daemon=True)
        self._on_resize: Callable[[], None] = lambda: None

    @property
    def capacity(self) -> int:
        return sum(worker.places for worker in self._ready)

    def threads_each(self, searches: int) -> int:
        threads = [worker.threads for worker in self._ready] or [1]
        return max(1, min(sum(threads) // searches, *threads))

    def open(self, on_resize: Callable[[], None]) -> None:
        self._on_resize = on_resize
        self._supervisor.start()

    def await_ready(self, timeout: float) -> bool:
        """A cluster without workers counts as ready: searches wait until one joins."""
        with self._changed:
            self._changed.wait(timeout)
        if not self._has_connected:
            if self._supervisor.is_alive():
                return False
            message = f"no Dask scheduler answers at {self._scheduler}. Is it running?"
            raise InputError([Fault("dask", message)])
        workers = self._workers.values()
        obstacles = [worker.obstacle for worker in workers if worker.obstacle]
        if obstacles and len(obstacles) == len(workers):
            raise InputError([Fault("dask", obstacles[0])])
        return bool(self._ready) or not workers

    def begin(self, request: bytes) -> "_ClusterAttempt":
        return _ClusterAttempt(self, request)

    def place(self, request: bytes, inbox: Inbox) -> tuple[ClusterWorker, str] | None:
        """Gives the request to the worker with the most room, if any has some."""
        with self._changed:
            for worker in sorted(self._ready, key=lambda worker: -worker.free_places):
                if key := worker.take(request, inbox):
                    return worker, key
        return None

    def close(self) -> None:
        self._closed.set()
        if self._supervisor.is_alive():
            self._supervisor.join(CLOSE_SECONDS)

    @property
    def _ready(self) -> list[ClusterWorker]:
        return [worker for worker in self._workers.values() if worker.is_ready]

    def _keep(self) -> None:
        """Connects again whenever the scheduler is lost, unless there has never been one."""
        while not self._closed.is_set():
            # Dask has many errors for a scheduler that is not there, or is something else.
            with suppress(Exception), Client(self._scheduler, timeout=CONNECT_SECONDS) as client:
                self._follow(client)
            if not self._has_connected:
                return
            self._closed.wait(POLL_SECONDS)

    def _follow(self, client: Client) -> None:
        try:
            self._update_workers(client)
            self._has_connected = True
            logs.info("Dask scheduler reached", address=self._scheduler, workers=len(self._workers))
            while not self._closed.wait(POLL_SECONDS):
                self._update_workers(client)
        finally:
            if not self._closed.is_set():
                logs.warning("Dask scheduler lost", address=self._scheduler)
            self._drop_all_but({}, "was cut off from the scheduler")

    def _update_workers(self, client: Client) -> None:
        present: dict[str, int] = client.nthreads()
        self._drop_all_but(present, "left the cluster")
        joined = {
            address: ClusterWorker(client, address, threads, min(threads, self._most_each))
            for address, threads in present.items()
            if address not in self._workers
        }
        self._workers = self._workers | joined
        for worker in joined.values():
            arguments = (self._memory_bytes, self._announce)
            threading.Thread(
                target=worker.supervise, args=arguments, name="dask", daemon=True
            ).start()

    def _drop_all_but(self, present: dict[str, int], cause: str) -> None:
        for address, worker in self._workers.items():
            if address not in present:
                worker.lose(cause)
        staying = {address: each for address, each in self._workers.items() if not each.is_lost}
        if len(staying) < len(self._workers):
            self._workers = staying
            self._announce()

    def _announce(self) -> None:
        with self._changed:
            self._changed.notify_all()
        if not self._closed.is_set():
            self._on_resize()


class _ClusterAttempt:
    def __init__(self, cluster: Cluster, request: bytes) -> None:
        self._cluster = cluster
        self._request = request
        self._place: tuple[ClusterWorker, str] | None = None
        self._inbox = Inbox()

    def next_message(self, timeout: float) -> WorkerMessage | None:
        self._place = self._place or self._cluster.place(self._request, self._inbox)
        return self._inbox.next(timeout)

    def cancel(self) -> None:
        if self._place:
            worker, key = self._place
            worker.cancel(key)

    def close(self) -> None:
        if self._place:
            worker, key = self._place
            worker.abandon(key)


def _scheduler_address(text: str) -> str:
    """Dask would take an empty address as a request for a new cluster."""
    scheme, _, rest = text.rpartition("://")
    with suppress(InputError):
        if scheme in ("", "tcp", "tls"):
            return f"{scheme or 'tcp'}://{Address.parse(rest, 'dask')}"
    message = f'"{text}" is not a scheduler\'s address, such as tcp://127.0.0.1:8786.'
    raise InputError([Fault("dask", message)])
