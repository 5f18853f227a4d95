"""Builds a server from the flags of `taktline serve`, and runs it until it is stopped."""

import ctypes
import sys
import time
from contextlib import ExitStack, closing
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_data_path

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.serve import AccessFlags, CapacityFlags, HostFlags
from taktline.clients.cli.running.interrupts import stop_request
from taktline.formats.files.findings import refusal
from taktline.server.http.probes import metrics_route, probe_routes
from taktline.server.http.web_server import WebServer
from taktline.server.limits import Limits, parse_size
from taktline.server.listener import Server
from taktline.server.monitoring import logs
from taktline.server.monitoring.health import Health
from taktline.server.security.access import Access
from taktline.server.security.tls import Tls
from taktline.server.security.tokens import Tokens
from taktline.server.workers.pool import Pool
from taktline.server.workers.processes import Processes
from taktline.wire.address import Address

WATCH_SECONDS = 0.1
SWITCH_SECONDS = 0.001
"""A call needs the interpreter a dozen times, and waits this long each time for a busy thread."""
M_ARENA_MAX = -8
LONGEST_DRAIN = 86_400
LARGEST_MESSAGE = 2**31 - 1
"""What gRPC can count."""


def run(host: HostFlags, limit_flags: CapacityFlags, access_flags: AccessFlags) -> bool:
    """Runs a server until a signal has stopped it. Says whether all its jobs are saved."""
    address = Address.parse(host.listen, "listen")
    http = None if host.http is None else Address.parse(host.http, "http")
    limits, access, data = _limits(limit_flags), _access(access_flags), _data(host.data)
    access.guard(address, "listen")
    if not 0 <= host.drain <= LONGEST_DRAIN:
        raise refusal(f"must be from 0 to {LONGEST_DRAIN:,} seconds, not {host.drain:g}.", "drain")
    if host.log_level.lower() not in logs.LEVELS:
        raise refusal(
            f'must be one of {", ".join(logs.LEVELS)}, not "{host.log_level}".', "log_level"
        )
    _tune_process()
    log = logs.to_standard_error(host.log_level, hides_job_ids=access.is_private)
    with log, stop_request() as stop, ExitStack() as parts:
        pool, spare, health = _pool(host, limits), _spare(host, limits), Health()
        page = _metrics_page(host.metrics, access, health, parts)
        with Server(
            address,
            pool,
            http=http,
            spare=spare,
            data=data,
            limits=limits,
            access=access,
            health=health,
        ) as server:
            if not (access.is_secure or all(each.is_loopback for each in (address, http) if each)):
                logs.warning("listening beyond loopback without both TLS and authentication")
            while not stop.is_set():
                if server.await_workers(WATCH_SECONDS):
                    _announce(server, data, page)
                    break
            while not stop.is_set():
                time.sleep(WATCH_SECONDS)
            logs.info("stopping", drain_seconds=host.drain)
            if host.drain:
                _drain(server, host.drain)
        if unsaved := server.unsaved_jobs:
            logs.error("stopped, and the last changes of these jobs are lost", jobs=unsaved)
        else:
            logs.info("stopped")
    return not unsaved


def _announce(server: Server, data: Path, page: str | None) -> None:
    http = server.http_address and str(server.http_address)
    logs.info("serving", address=str(server.address), http=http, data=data, metrics=page)
    terminal.show([f"listening on {server.address}", *([f"HTTP on {http}"] if http else [])])


def _tune_process() -> None:
    sys.setswitchinterval(SWITCH_SECONDS)
    # glibc gives each thread a heap of its own, and each would keep the room of a large request.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_ARENA_MAX, 1)


def _drain(server: Server, seconds: float) -> None:
    """Goes on answering while callers move elsewhere. Another signal cuts that short."""
    until = time.monotonic() + seconds
    with stop_request() as enough:
        server.drain()
        while time.monotonic() < until and not enough.is_set():
            time.sleep(WATCH_SECONDS)


def _limits(flags: CapacityFlags) -> Limits:
    for place in ("max_time_limit", "keep_days"):
        if not getattr(flags, place) > 0:
            raise refusal(f"must be above 0, not {getattr(flags, place):g}.", place)
    message_bytes = parse_size(flags.max_message_size, "max_message_size")
    return Limits(
        queue=flags.max_queue,
        streams=flags.max_streams,
        message_bytes=min(message_bytes, LARGEST_MESSAGE),
        memory_bytes=parse_size(flags.max_memory, "max_memory"),
        values=flags.max_values,
        tasks=flags.max_tasks,
        stations=flags.max_stations,
        seconds=flags.max_time_limit,
        threads=flags.max_threads,
        keep_days=flags.keep_days,
    )


def _access(flags: AccessFlags) -> Access:
    files = (flags.tls_cert, flags.tls_key, flags.tls_ca)
    tls = Tls(*files) if any(files) else None
    return Access(tls, Tokens(flags.token_file) if flags.token_file else None, flags.insecure)


def _data(given: str | None) -> Path:
    if given == "":
        raise refusal("is empty. Give a folder.", "data")
    return Path(given or user_data_path("taktline"))


def _pool(host: HostFlags, limits: Limits) -> Pool:
    if host.dask is None:
        return Processes(host.processes, limits.memory_bytes)
    if not find_spec("distributed"):
        raise refusal("needs Dask, which is not installed: pip install 'taktline[cluster]'", "dask")
    from taktline.server.workers.cluster import Cluster

    return Cluster(host.dask, host.processes, limits.memory_bytes)


def _spare(host: HostFlags, limits: Limits) -> Pool | None:
    """The spare workers run on this machine, even where the others are a cluster's."""
    count = host.spare_processes
    return Processes(count, limits.memory_bytes, is_spare=True) if count else None


def _metrics_page(
    given: str | None, access: Access, health: Health, parts: ExitStack
) -> str | None:
    """Returns where it listens. On loopback it is open to all, as scrapers there expect."""
    if given is None:
        return None
    address = Address.parse(given, "metrics")
    access.guard(address, "metrics")
    is_open = address.is_loopback or access.insecure
    tls, tokens = (None, None) if is_open else (access.tls, access.tokens)
    page = parts.enter_context(closing(WebServer(address, "metrics", tls)))
    page.start([metrics_route(tokens), *probe_routes(health)])
    return str(page.address)
