"""Puts the service on a port, and takes it off again."""

import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import grpc
from grpc_health.v1 import health, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from taktline.model.errors import Fault, InputError
from taktline.server.calls.interceptor import MOST_HEALTH_CALLS, CallInterceptor
from taktline.server.calls.servicer import Servicer
from taktline.server.jobs.manager import JobManager
from taktline.server.jobs.store import Store
from taktline.server.limits import Limits
from taktline.server.monitoring.health import SERVICE, Health, Obstacle
from taktline.server.searches.resources import Resources
from taktline.server.security.access import Access
from taktline.server.workers.in_process import InProcess
from taktline.server.workers.pool import Pool
from taktline.v1.service_pb2_grpc import add_LineBalancerServiceServicer_to_server
from taktline.v1.solution_pb2 import Solution
from taktline.wire.address import Address
from taktline.wire.channel import server_options

OTHER_CALLS = 1024
"""Room beside the streams and the queue, for running solves and for calls that answer at once."""
GRACE_SECONDS = 5.0
"""For open calls to send their best when the server stops."""


class Server:
    """Listens from its creation until the end of its `with` block.

    `workers` is a pool, or else a function like `taktline.solve` to run in this process.
    `spare` is a pool for short calls that find those busy. Without a folder for `data`, jobs last
    only as long as the server.
    """

    def __init__(
        self,
        address: Address,
        workers: Pool | Callable[..., Solution],
        *,
        spare: Pool | None = None,
        data: Path | None = None,
        limits: Limits | None = None,
        access: Access | None = None,
        health: Health | None = None,
    ) -> None:
        limits, access = limits or Limits(), access or Access()
        access.guard(address, "listen")
        pool = InProcess(workers) if callable(workers) else workers
        self._resources = Resources(pool, spare, limits)
        self._health = health or Health()
        with ExitStack() as parts:
            self._server = _grpc_server(limits, access, parts)
            self.address = _bind(self._server, address, access)
            """With the port that the system chose, if 0 was asked for."""
            data = data or Path(parts.enter_context(TemporaryDirectory(prefix="taktline-")))
            store = parts.enter_context(closing(Store(data)))
            for each in self._resources.pools:
                parts.enter_context(closing(each)).open(self._resources.queue.advance)
            jobs = JobManager(store, self._resources, self._health)
            self._jobs = parts.enter_context(closing(jobs))
            self._offer(Servicer(self._resources, self._jobs, access))
            self._parts = parts.pop_all()
        self._server.start()
        if callable(workers):
            self._health.report(Obstacle.STARTING, False)

    @property
    def unsaved_jobs(self) -> list[str]:
        """Once it has stopped: the ids of the jobs whose last changes are lost."""
        return [live.id for live in self._jobs.unsaved()]

    def await_workers(self, timeout: float) -> bool:
        """Whether they are warm. Health says SERVING from then on; earlier solves just wait."""
        if ready := all(pool.await_ready(timeout) for pool in self._resources.pools):
            self._health.report(Obstacle.STARTING, False)
        return ready

    def drain(self) -> None:
        """Turns health to NOT_SERVING, so that callers go elsewhere. Calls are still answered."""
        self._health.report(Obstacle.STOPPING, True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._parts:
            self._health.stop()
            stopped = self._server.stop(GRACE_SECONDS)
            self._resources.stopping.set()
            self._jobs.suspend()
            stopped.wait()

    def _offer(self, servicer: Servicer) -> None:
        add_LineBalancerServiceServicer_to_server(servicer, self._server)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, self._server)
        services = (SERVICE, health.SERVICE_NAME, reflection.SERVICE_NAME)
        reflection.enable_server_reflection(services, self._server)


def _grpc_server(limits: Limits, access: Access, parts: ExitStack) -> grpc.Server:
    # Every call has a thread, made when first needed, so that none ever waits unseen for one.
    most_calls = limits.streams + 2 * limits.queue + MOST_HEALTH_CALLS + OTHER_CALLS
    return grpc.server(
        parts.enter_context(ThreadPoolExecutor(most_calls, thread_name_prefix="call")),
        interceptors=[CallInterceptor(access, limits)],
        options=server_options(limits.message_bytes),
        maximum_concurrent_rpcs=most_calls,
    )


def _bind(server: grpc.Server, address: Address, access: Access) -> Address:
    try:
        if access.tls:
            port = server.add_secure_port(str(address), access.tls.credentials)
        else:
            port = server.add_insecure_port(str(address))
    except RuntimeError:
        message = f"cannot listen on {address}: {_obstacle(address)}."
        raise InputError([Fault("listen", message)]) from None
    return address._replace(port=port)


def _obstacle(address: Address) -> str:
    """gRPC does not say why it could not bind, so ask the system."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            probe.bind(address)
    except OSError as error:
        return str(error.strerror).lower()
    except (UnicodeError, TypeError):
        return "that is not a host name"
    return "the system refused"
