"""Puts the service on its ports, and takes it off again."""

import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import grpc
from grpc_health.v1 import health_pb2_grpc
from grpc_health.v1.health import SERVICE_NAME as HEALTH_SERVICE
from grpc_reflection.v1alpha import reflection

from taktline.model.errors import Fault, InputError
from taktline.server.calls.gate import MOST_HEALTH_CALLS
from taktline.server.calls.service import Service
from taktline.server.http.json_calls import JsonCalls
from taktline.server.http.probes import probe_routes
from taktline.server.http.web_server import GRACE_SECONDS, WebServer
from taktline.server.jobs.manager import JobManager
from taktline.server.jobs.store import Store
from taktline.server.limits import Limits
from taktline.server.monitoring import logs
from taktline.server.monitoring.health import SERVICE, Health, Obstacle
from taktline.server.rpc.health import HealthService
from taktline.server.rpc.interceptor import CallInterceptor
from taktline.server.searches.resources import Resources
from taktline.server.security.access import Access
from taktline.server.workers.in_process import InProcess
from taktline.server.workers.pool import Pool
from taktline.v1.solution_pb2 import Solution
from taktline.wire.address import Address
from taktline.wire.channel import server_options
from taktline.wire.private_token import published

OTHER_CALLS = 1024
"""Room beside the streams and the queue, for running solves and for calls that answer at once."""


class Server:
    """Listens from its creation until the end of its `with` block.

    `workers` is a pool, or else a function like `taktline.solve` to run in this process.
    `spare` is a pool for short calls that find those busy. Without a folder for `data`, jobs last
    only as long as the server. With `http`, it offers the calls as JSON at that address too.
    """

    def __init__(
        self,
        address: Address,
        workers: Pool | Callable[..., Solution],
        *,
        http: Address | None = None,
        spare: Pool | None = None,
        data: Path | None = None,
        limits: Limits | None = None,
        access: Access | None = None,
        health: Health | None = None,
    ) -> None:
        limits, access = limits or Limits(), access or Access()
        access.guard(address, "listen")
        if http:
            access.guard(http, "http")
        pool = InProcess(workers) if callable(workers) else workers
        self._resources = Resources(pool, spare, limits)
        self._health = health or Health()
        with ExitStack() as parts:
            interceptor = CallInterceptor()
            self._server = _grpc_server(interceptor, limits, parts)
            bound = _bind(self._server, address, access)
            self.address = address._replace(port=bound[0].port)
            """The address with the port that the system chose, if 0 was asked for."""
            self._web = None
            if http:
                self._web = parts.enter_context(closing(WebServer(http, "http", access.tls)))
            self._token_files = parts.enter_context(ExitStack())
            if access.is_private:
                self._publish(bound, access.private_token)
            data = data or Path(parts.enter_context(TemporaryDirectory(prefix="taktline-")))
            store = parts.enter_context(closing(Store(data)))
            for each in self._resources.pools:
                parts.enter_context(closing(each)).open(self._resources.queue.advance)
            jobs = JobManager(store, self._resources, self._health)
            self._jobs = parts.enter_context(closing(jobs))
            interceptor.service = Service(self._resources, self._jobs, access)
            if self._web:
                self._offer_http(self._web, interceptor.service, access, parts)
            self._parts = parts.pop_all()
        health_pb2_grpc.add_HealthServicer_to_server(HealthService(self._health), self._server)
        services = (SERVICE, HEALTH_SERVICE, reflection.SERVICE_NAME)
        reflection.enable_server_reflection(services, self._server)
        self._server.start()
        if callable(workers):
            self._health.report(Obstacle.STARTING, False)

    @property
    def http_address(self) -> Address | None:
        """Where the server takes HTTP, if it does, with the port that the system chose."""
        return self._web.address if self._web else None

    @property
    def unsaved_jobs(self) -> list[str]:
        """The ids of the jobs whose last changes are lost, once the server has stopped."""
        return [live.id for live in self._jobs.unsaved()]

    def await_workers(self, timeout: float) -> bool:
        """Whether the workers are warm. Health says SERVING from then on; earlier solves wait."""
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
            if self._web:
                self._web.stop()
            self._token_files.close()
            self._resources.stopping.set()
            self._jobs.suspend()
            stopped.wait()

    def _offer_http(
        self, web: WebServer, service: Service, access: Access, parts: ExitStack
    ) -> None:
        most_calls = _most_calls(service.limits)
        threads = parts.enter_context(ThreadPoolExecutor(most_calls, thread_name_prefix="call"))
        parts.callback(web.close)  # Its calls end before the parts that they use.
        # With TLS or tokens a web page gets nowhere, and a proxy may pass on any host name.
        is_local = web.address.is_loopback and not (access.tls or access.tokens)
        calls = JsonCalls(service, threads, is_local=is_local)
        web.start([calls.route, *probe_routes(self._health)], most_calls)

    def _publish(self, addresses: list[Address], token: str) -> None:
        try:
            for address in addresses:
                self._token_files.enter_context(published(address, token))
        except (OSError, RuntimeError) as error:
            advice = "Set XDG_STATE_HOME to a folder of this user's, or give --token-file."
            logs.error("no private token, so nobody can list jobs", cause=str(error), advice=advice)


def _most_calls(limits: Limits) -> int:
    """Every call has a thread, made when first needed, so that none ever waits unseen for one."""
    return limits.streams + 2 * limits.queue + MOST_HEALTH_CALLS + OTHER_CALLS


def _grpc_server(interceptor: CallInterceptor, limits: Limits, parts: ExitStack) -> grpc.Server:
    most_calls = _most_calls(limits)
    return grpc.server(
        parts.enter_context(ThreadPoolExecutor(most_calls, thread_name_prefix="call")),
        interceptors=[interceptor],
        options=server_options(limits.message_bytes),
        maximum_concurrent_rpcs=most_calls,
    )


def _bind(server: grpc.Server, address: Address, access: Access) -> list[Address]:
    """Binds the addresses of localhost one by one, since gRPC would not say which it has got."""

    def bind(each: Address) -> Address:
        if not (tls := access.tls):
            return each._replace(port=server.add_insecure_port(str(each)))
        mutual = tls.asks_for_certificates
        credentials = grpc.ssl_server_credentials([tls.key_pair], tls.authority, mutual)
        return each._replace(port=server.add_secure_port(str(each), credentials))

    first, *others = address.on_loopback or [address]
    try:
        first = bind(first)
        others = [each._replace(port=first.port) for each in others]
        return [first, *(bind(each) for each in others if not _obstacle(each))]
    except RuntimeError:
        message = f"cannot listen on {address}: {_obstacle(first) or 'the system refused'}."
        raise InputError([Fault("listen", message)]) from None


def _obstacle(address: Address) -> str:
    """Why the system would not bind the address, if it would not. gRPC does not say."""
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # As gRPC does.
            probe.bind(address)
    except OSError as error:
        return str(error.strerror).lower()
    except (UnicodeError, TypeError):
        return "that is not a host name"
    return ""
